"""A finished roster, written to a file."""

from pathlib import Path
from typing import Any

from xlqueue.messages import AnyMessage, Wording
from xlqueue.planning.shifts.schedule import Schedule
from xlqueue.planning.shifts.summary import findings, overall_totals, queue_totals, what_was_assumed
from xlqueue.report.columns import OutputColumn
from xlqueue.report.output import json_head, write_output
from xlqueue.report.plan.tables import records
from xlqueue.report.shifts.tables import cover_table, shift_table


def write_shifts(
    path: Path,
    source: Path,
    schedule: Schedule,
    warnings: list[AnyMessage],
    wording: Wording,
    by_interval: bool,
) -> None:
    """A report and JSON hold both the shifts and the intervals. CSV holds the one that is asked for."""

    def book() -> Any:
        from xlqueue.report.shifts.book import shifts_book

        return shifts_book(schedule, source, warnings, wording)

    def head() -> dict[str, object]:
        return json_head(schedule.plan, source, what_was_assumed(schedule), warnings, wording) | {
            "findings": wording.word_all(findings(schedule)),
            "totals": overall_totals(schedule),
            "queues": records({"queue": schedule.plan.intervals.queues}, queue_totals(schedule)),
            "shifts": records({each.name: each.cells() for each in shift_table(schedule)}, {}),
        }

    def table() -> list[OutputColumn]:
        """Build the rows of a CSV or JSON file."""
        if path.suffix.lower() == ".csv" and not by_interval:
            return shift_table(schedule)
        return cover_table(schedule, wording)

    write_output(path, table, book, head)
