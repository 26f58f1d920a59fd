"""A finished plan, written to a file."""

from pathlib import Path
from typing import Any

from xlqueue.messages import AnyMessage, Wording
from xlqueue.planning.plan.plan import Plan
from xlqueue.planning.plan.summary import assumptions
from xlqueue.planning.plan.totals import PlanTotals
from xlqueue.planning.plan.views import period_labels
from xlqueue.progress import Advance
from xlqueue.report.columns import OutputColumn
from xlqueue.report.output import json_head, write_output
from xlqueue.report.plan.tables import interval_columns, records, with_the_users


def plan_table(made: Plan, wording: Wording) -> list[OutputColumn]:
    return with_the_users(interval_columns(made, wording), made)


def write_plan(
    path: Path,
    source: Path,
    plan_totals: PlanTotals,
    warnings: list[AnyMessage],
    wording: Wording,
    advance: Advance | None = None,
) -> None:
    made = plan_totals.plan

    def book() -> Any:
        # openpyxl is slow to import, and CSV and JSON do without it.
        from xlqueue.report.plan.book import plan_book

        return plan_book(plan_totals, source, warnings, wording)

    def head() -> dict[str, object]:
        return json_head(made, source, assumptions(plan_totals), warnings, wording) | {
            "totals": plan_totals.overall,
            "queues": records({"queue": made.intervals.queues}, plan_totals.by_queue),
            "days": records({"day": plan_totals.timeline.day_labels()}, plan_totals.by_period("day")),
            "months": records(
                {"month": period_labels(plan_totals.timeline, "month")}, plan_totals.by_period("month")
            )
            if plan_totals.has_months
            else [],
        }

    write_output(path, lambda: plan_table(made, wording), book, head, advance)
