"""A finished simulation, written to a file."""

from pathlib import Path
from typing import Any

from xlqueue.messages import Wording
from xlqueue.planning.simulation.simulated_plan import SimulatedPlan
from xlqueue.planning.simulation.summary import findings, queue_totals, warnings_about, what_was_assumed
from xlqueue.report.columns import OutputColumn
from xlqueue.report.output import json_head, write_output
from xlqueue.report.plan.tables import records, with_the_users
from xlqueue.report.simulation.tables import simulation_columns


def simulation_table(check: SimulatedPlan, wording: Wording) -> list[OutputColumn]:
    return with_the_users(simulation_columns(check, wording), check.plan)


def write_simulation(path: Path, source: Path, check: SimulatedPlan, wording: Wording) -> None:
    def book() -> Any:
        from xlqueue.report.simulation.book import simulation_book

        return simulation_book(check, source, wording)

    def head() -> dict[str, object]:
        return json_head(check.plan, source, what_was_assumed(check), warnings_about(check), wording) | {
            "days": check.days,
            "findings": wording.word_all(findings(check)),
            "queues": records({"queue": check.plan.intervals.queues}, queue_totals(check)),
        }

    write_output(path, lambda: simulation_table(check, wording), book, head)
