"""Describe the figures and the short tables on a plan's first sheet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.output_columns import ShownAs
from xlqueue.planning.plan.over_time import period_labels
from xlqueue.planning.plan.totals import PlanTotals, Totals
from xlqueue.planning.wording import queue_name
from xlqueue.report.columns import OutputColumn
from xlqueue.report.sheets import Headline, PagePart, SectionHeading, ShortTable

#: The first column is two of the others wide, so that six headline figures share the page evenly.
WIDTHS = (21, *[10.5] * 10)
MOST_QUEUES = 8
MOST_PERIODS = 14
#: From this total up, decimals are noise, and may not fit.
_LARGE_TOTAL = 1000

_PLAN_COLUMNS = (
    "calls",
    "agent_hours",
    "scheduled_hours",
    "fte",
    "peak_agents",
    "service_level",
    "abandon",
    "asa",
    "occupancy",
    "erlang_c_agent_hours",
)
_ROSTER_COLUMNS = (
    "scheduled_hours",
    "rostered_hours",
    "hours_under",
    "hours_over",
    "roster_service_level",
    "roster_abandon",
    "roster_asa",
)


@dataclass(frozen=True)
class _Breakdown:
    """A plan's totals for some of its queues or periods, with the heading of their table."""

    heading: str
    labels: OutputColumn
    #: The first entries belong to the labels, and any others are not shown.
    totals: Totals


def headlines(plan_totals: PlanTotals) -> list[Headline]:
    """List the plan's hours, FTE and peak, and its service, or its backlog if all the work is deferred."""
    names = ["agent_hours", "scheduled_hours", "fte", "peak_agents"]
    if plan_totals.plan.demand.is_deferred.all():
        names += ["occupancy", "peak_backlog"]
    else:
        names += ["service_level", "abandon"]
    return [_headline(plan_totals, name) for name in names if name in plan_totals.overall]


def _headline(plan_totals: PlanTotals, name: str) -> Headline:
    """Return the named overall total as a large figure, or as a dash if it is unknown."""
    value = plan_totals.overall[name]
    column = _total_column(plan_totals, name, np.array([value]))
    return Headline(column.heading, value if np.isfinite(value) else "–", column.number_format)


def summary_tables(plan_totals: PlanTotals) -> Iterator[PagePart]:
    """Yield the headed tables of the plan by queue and by period, and of what any roster achieves."""
    plan = plan_totals.plan
    plan_columns = list(_PLAN_COLUMNS)
    roster_columns = list(_ROSTER_COLUMNS)
    if plan.has_line_limit:
        # Service level says nothing of blocking, so that takes the place of ASA, which other sheets have.
        plan_columns[plan_columns.index("asa")] = "p_block"
        roster_columns.append("roster_p_block")

    breakdowns = _breakdowns(plan_totals)
    for breakdown in breakdowns:
        yield SectionHeading(breakdown.heading)
        yield _table_with_total(plan_totals, breakdown, plan_columns)
    if plan.roster:
        yield SectionHeading("What the roster achieves, after shrinkage")
        yield _table_with_total(plan_totals, breakdowns[0], roster_columns)


def _breakdowns(plan_totals: PlanTotals) -> list[_Breakdown]:
    """List the totals by queue and by period where there are several, or else one with no rows."""
    breakdowns = []
    if len(plan_totals.plan.intervals.queues) > 1:
        breakdowns.append(_by_queue(plan_totals))
    if len(plan_totals.timeline.days) > 1:
        breakdowns.append(_by_period(plan_totals))
    return breakdowns or [_Breakdown("In all", OutputColumn("", []), plan_totals.by_queue)]


def _by_queue(plan_totals: PlanTotals) -> _Breakdown:
    """Return the totals of every queue, or of the largest if the page has no room for all."""
    queues = plan_totals.plan.intervals.queues
    heading = "By queue"
    shown = list(range(len(queues)))
    if len(queues) > MOST_QUEUES:
        shown = plan_totals.largest_queues(MOST_QUEUES)
        heading = f"By queue: the largest {len(shown)} of {len(queues):,}"
    labels = OutputColumn.declared("queue", [queue_name(queues[index]) for index in shown])
    return _Breakdown(heading, labels, {name: values[shown] for name, values in plan_totals.by_queue.items()})


def _by_period(plan_totals: PlanTotals) -> _Breakdown:
    """Return the totals by the shortest period that fits the page, or by month if the input was totals."""
    days = plan_totals.timeline.days
    is_monthly = plan_totals.is_from_totals and plan_totals.has_months
    period = "month" if is_monthly else days.shortest_period(MOST_PERIODS)
    labels = period_labels(days, period)
    heading = f"By {period}"
    if len(labels) > MOST_PERIODS:
        heading = f"By {period}: the first {MOST_PERIODS} of {len(labels):,}"
    return _Breakdown(
        heading, OutputColumn.declared(period, labels[:MOST_PERIODS]), plan_totals.by_period(period)
    )


def _table_with_total(plan_totals: PlanTotals, breakdown: _Breakdown, names: Sequence[str]) -> ShortTable:
    """Return a table of the named totals, with a row for each label and a last one for the whole plan."""
    labels = breakdown.labels
    columns = [replace(labels, values=[*labels.values, "Total"])]
    for name in names:
        values = np.append(breakdown.totals[name][: len(labels.values)], plan_totals.overall[name])
        columns.append(_total_column(plan_totals, name, values))
    return ShortTable(columns, ends_with_total=True)


def _total_column(plan_totals: PlanTotals, name: str, values: Floats) -> OutputColumn:
    """Return a column of the named total, without decimals if that is large over the whole plan."""
    column = OutputColumn.declared(name, values)
    # All the columns of hours go by one total, so that they show alike.
    overall = plan_totals.overall["scheduled_hours" if "hours" in name else name]
    return replace(column, shown_as=ShownAs.WHOLE) if overall >= _LARGE_TOTAL else column
