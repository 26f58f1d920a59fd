"""Describe a plan's sheets of totals, of intervals and of problems."""

from collections.abc import Iterator, Mapping

from xlqueue.messages import Wording
from xlqueue.output_columns import INTERVALS_SHEET
from xlqueue.planning.plan.over_time import period_labels
from xlqueue.planning.plan.plan import Plan
from xlqueue.planning.plan.totals import PlanTotals, Totals
from xlqueue.report import style
from xlqueue.report.columns import Columns, OutputColumn, Values, declared_columns
from xlqueue.report.interval_table import for_sheet, users_columns
from xlqueue.report.plan.summary import MOST_QUEUES
from xlqueue.report.plan.tables import interval_values
from xlqueue.report.sheets import Highlight, TableSheet

#: In characters, since a reason runs to a few sentences.
_REASON_WIDTH = 150


def total_sheets(plan_totals: PlanTotals) -> Iterator[TableSheet]:
    """Yield whichever of a plan's sheets of totals apply, in this order.

    By queue needs more than `MOST_QUEUES` queues, the most that Summary shows. By month needs
    `plan_totals.has_months`. By day needs several days, and By queue and day needs several of both.
    """
    plan = plan_totals.plan
    queues = plan.intervals.queues
    days = plan_totals.timeline.days
    if len(queues) > MOST_QUEUES:
        yield _total_sheet("By queue", plan, {"queue": queues}, plan_totals.by_queue)
    if plan_totals.has_months:
        months = {"month": period_labels(days, "month")}
        yield _total_sheet("By month", plan, months, plan_totals.by_period("month"))
    if len(days) > 1:
        yield _total_sheet("By day", plan, {"day": days.labels()}, plan_totals.by_period("day"))
    if len(days) > 1 and len(queues) > 1:
        yield _total_sheet("By queue and day", plan, *labelled_by_queue_and_day(plan_totals))


def labelled_by_queue_and_day(plan_totals: PlanTotals) -> tuple[dict[str, Values], Totals]:
    """Return a pair: the labels "queue" and "day", and the plan's totals, each as columns by name.

    There is a row for each day on which a queue has planned intervals, sorted by queue and then by day.
    """
    queue_index, day_index, totals = plan_totals.by_queue_and_day()
    queues = plan_totals.plan.intervals.queues
    days = plan_totals.timeline.days.labels()
    labels: dict[str, Values] = {
        "queue": [queues[index] for index in queue_index],
        "day": [days[index] for index in day_index],
    }
    return labels, totals


def _total_sheet(name: str, plan: Plan, labels: Mapping[str, Values], totals: Totals) -> TableSheet:
    """Return a sheet called `name` with the columns `labels`, which stay in view, and then every total.

    The totals of blocking are left out unless the plan has a limit on lines.
    """
    shown = {key: totals[key] for key in totals if plan.has_line_limit or not key.endswith("p_block")}
    return TableSheet(name, declared_columns({**labels, **shown}), frozen_columns=len(labels))


def interval_sheets(plan: Plan, wording: Wording) -> Iterator[TableSheet]:
    """Yield the sheet Intervals, and then the sheet Problems if some rows could not be planned.

    Intervals has each input row's results and note, then the input's unused columns. Unplanned rows are red.
    """
    values = interval_values(plan, wording)
    values["limited_by"] = [limit.replace("_", " ") for limit in plan.limited_by]
    # Notes are wide, so they go after the numbers.
    values["note"] = values.pop("note")
    labels, results = for_sheet(values)
    ours = [*labels, *results]
    unplanned = Highlight("agents", None, style.RED, style.CREAM, column_count=len(ours))
    yield TableSheet(
        INTERVALS_SHEET,
        [*ours, *users_columns(plan.intervals, [column.heading for column in ours])],
        frozen_columns=len(labels),
        highlights=[unplanned] if plan.problems else [],
    )
    if plan.problems:
        yield _problem_sheet(plan, labels, wording)


def _problem_sheet(plan: Plan, labels: Columns, wording: Wording) -> TableSheet:
    """Return the sheet Problems: each unplanned row's number on the sheet Intervals, its labels, and why.

    `labels` are the columns of queue and start, with a value for every row of the input.
    """
    rows = list(plan.problems)
    reasons = OutputColumn("Why it was not planned", wording.word_all(plan.problems.values()))
    # A sheet counts its rows from 1, and the first is the header.
    row_numbers = OutputColumn("Row of Intervals", [row + 2 for row in rows])
    return TableSheet(
        "Problems",
        [row_numbers, *(column.take(rows) for column in labels), reasons],
        widths={reasons.name: _REASON_WIDTH},
        tab_colour=style.RED,
    )
