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
    """List the large figures for the top of a plan's Summary sheet, leaving out totals that it lacks.

    They are agent hours, scheduled hours, FTE and peak agents, then service level and abandonment. If all the
    work is deferred, occupancy and peak backlog replace the last two.
    """
    names = ["agent_hours", "scheduled_hours", "fte", "peak_agents"]
    if plan_totals.plan.demand.is_deferred.all():
        names += ["occupancy", "peak_backlog"]
    else:
        names += ["service_level", "abandon"]
    return [_headline(plan_totals, name) for name in names if name in plan_totals.overall]


def _headline(plan_totals: PlanTotals, name: str) -> Headline:
    """Return the plan's overall total `name` with its caption and format. It is a dash if not finite."""
    value = plan_totals.overall[name]
    column = _total_column(plan_totals, name, np.array([value]))
    return Headline(column.heading, value if np.isfinite(value) else "–", column.number_format)


def summary_tables(plan_totals: PlanTotals) -> Iterator[PagePart]:
    """Yield a heading and a table for each breakdown of a plan's totals on the sheet Summary.

    They are by queue if there are several, by period if there are several days, or else only in all. With a
    roster, a last table gives what it achieves, broken down as the first. A limit on lines adds blocking.
    """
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
    """List a plan's totals by queue if there are several queues, then by period if there are several days.

    If neither applies, list one breakdown headed "In all" that has no labels, so only the total row is shown.
    """
    breakdowns = []
    if len(plan_totals.plan.intervals.queues) > 1:
        breakdowns.append(_by_queue(plan_totals))
    if len(plan_totals.timeline.days) > 1:
        breakdowns.append(_by_period(plan_totals))
    return breakdowns or [_Breakdown("In all", OutputColumn("", []), plan_totals.by_queue)]


def _by_queue(plan_totals: PlanTotals) -> _Breakdown:
    """Return a heading, the queues' names and their totals, for a table on the sheet Summary.

    With more than `MOST_QUEUES` queues, only that many are kept, those with the most agent hours first.
    """
    queues = plan_totals.plan.intervals.queues
    heading = "By queue"
    shown = list(range(len(queues)))
    if len(queues) > MOST_QUEUES:
        shown = plan_totals.largest_queues(MOST_QUEUES)
        heading = f"By queue: the largest {len(shown)} of {len(queues):,}"
    labels = OutputColumn.declared("queue", [queue_name(queues[index]) for index in shown])
    return _Breakdown(heading, labels, {name: values[shown] for name, values in plan_totals.by_queue.items()})


def _by_period(plan_totals: PlanTotals) -> _Breakdown:
    """Return a heading, labels and a plan's totals by day, week, month or year, for the sheet Summary.

    The period is the shortest that gives at most `MOST_PERIODS` rows, or the month if the input held dated
    totals and not intervals. Only the first `MOST_PERIODS` get labels, and the heading says so if there are
    more.
    """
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
    """Return a table with a row for each label of `breakdown`, and a last row "Total" for the whole plan.

    Its columns are the labels, and then the totals that `names` lists.
    """
    labels = breakdown.labels
    columns = [replace(labels, values=[*labels.values, "Total"])]
    for name in names:
        values = np.append(breakdown.totals[name][: len(labels.values)], plan_totals.overall[name])
        columns.append(_total_column(plan_totals, name, values))
    return ShortTable(columns, ends_with_total=True)


def _total_column(plan_totals: PlanTotals, name: str, values: Floats) -> OutputColumn:
    """Return `values` as a column with the heading and format declared for the total `name`.

    It shows no decimals if that total over the whole plan is `_LARGE_TOTAL` or more. Every total of hours is
    judged by the scheduled hours.
    """
    column = OutputColumn.declared(name, values)
    # All the columns of hours go by one total, so that they show alike.
    overall = plan_totals.overall["scheduled_hours" if "hours" in name else name]
    return replace(column, shown_as=ShownAs.WHOLE) if overall >= _LARGE_TOTAL else column
