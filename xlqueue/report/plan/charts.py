"""Describe a plan's charts: of the whole plan, of its busiest day, and of its largest queues."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.planning.plan.over_time import TimeSeries, plan_over_time
from xlqueue.planning.plan.totals import PlanTotals
from xlqueue.planning.wording import long_day, queue_name
from xlqueue.report import style
from xlqueue.report.charts import Axis, Chart, ChartPoints, Trace, service_level_axis
from xlqueue.report.columns import OutputColumn, declared_columns
from xlqueue.report.sheets import BlankRow, ChartRow, PageBreak, PagePart, PageTitle
from xlqueue.timeline.timeline import Timeline

MOST_QUEUES = 10
#: More bars than this would be hairlines.
MOST_BARS = 110
#: An axis that ends below this may have steps of less than one.
_SMALL_AXIS = 10


@dataclass(frozen=True)
class ChartedPart:
    """A part of a plan over time, from which its charts are made."""

    #: What the part is, such as "all queues" or a queue's name.
    subject: str
    over_time: TimeSeries

    @cached_property
    def points(self) -> ChartPoints:
        """Return this part of a plan as points to chart: a label for each step of time, and every series.

        Their subject names the part and the step. The labels are padded with a space on each side.
        """
        # LibreOffice shows as many labels as fit, so the spaces keep them apart.
        labels = [f"\N{EN SPACE}{label}\N{EN SPACE}" for label in self.over_time.labels]
        subject = f"{self.subject}, {self.over_time.step}"
        return ChartPoints(OutputColumn("Point", labels), declared_columns(self.over_time.series), subject)

    def calls_and_agents(self) -> Chart:
        """Return a chart of calls over time, with the agents to schedule as a line on a right-hand axis.

        Calls are bars, or an area if there are more than `MOST_BARS` points. A second line shows any roster,
        or else the agents needed on the phones if they differ from those to schedule.
        """
        points = self.points
        calls = Trace("Calls", "calls", style.PALE_BLUE, "bars" if len(points) <= MOST_BARS else "area")
        agents = [Trace("Agents to schedule", "scheduled", style.NAVY)]
        if "rostered" in points:
            agents.append(Trace("On the roster", "rostered", style.ORANGE))
        elif not np.array_equal(points["agents"], points["scheduled"], equal_nan=True):
            agents.append(Trace("Needed on the phones", "agents", style.GREEN))
        return Chart(
            f"Calls and agents: {points.subject}",
            points,
            [calls],
            _axis_of_counts(self.over_time.calls_unit, points["calls"]),
            right_traces=agents,
            right_axis=_axis_of_counts(self.over_time.agents_unit, points["scheduled"]),
            cycle=self.over_time.cycle,
        )

    def service(self) -> Chart:
        """Return a chart of the service level over time, with its target and with any roster's level.

        If there is a backlog and no service level, as with deferred work alone, it charts the backlog
        instead.
        """
        points = self.points
        if "backlog" in points and np.isnan(points["service_level"]).all():
            return self._backlog()
        traces = [
            Trace("With this plan", "service_level", style.GREEN),
            Trace("Target", "target", style.GREY, "dashed"),
        ]
        axis = service_level_axis(points["target"])
        if "roster_service_level" in points:
            traces.append(Trace("With the roster", "roster_service_level", style.ORANGE))
            axis = service_level_axis(points["target"], points["roster_service_level"])
        return Chart(f"Service level: {points.subject}", points, traces, axis, cycle=self.over_time.cycle)

    def _backlog(self) -> Chart:
        """Return a chart of the deferred items waiting over time, and of the oldest's age in hours."""
        return Chart(
            f"Backlog: {self.points.subject}",
            self.points,
            [Trace("Items waiting", "backlog", style.PALE_BLUE, "area")],
            Axis("Items"),
            right_traces=[Trace("Oldest item", "oldest_hours", style.ORANGE)],
            right_axis=Axis("Hours", style.GENERAL),
            cycle=self.over_time.cycle,
        )


def _axis_of_counts(title: str, values: Floats) -> Axis:
    """Return an axis from 0 in whole numbers, or with fractions if all values are below `_SMALL_AXIS`."""
    return Axis(title, style.GENERAL if np.nanmax(values) < _SMALL_AXIS else style.WHOLE)


def charted_parts(plan_totals: PlanTotals) -> list[ChartedPart]:
    """List the parts of a plan that get charts, each with its name and its series over time.

    First is the whole plan. Next is the day with most calls, if there are several days of several intervals.
    Last, if there are several queues, are up to `MOST_QUEUES` of them, with the most agent hours first.
    """
    return [
        ChartedPart(subject, plan_over_time(plan_totals.plan, timeline))
        for subject, timeline in _subjects_and_rows(plan_totals)
    ]


def _subjects_and_rows(plan_totals: PlanTotals) -> Iterator[tuple[str, Timeline]]:
    """Yield the name and the planned rows of each part of a plan that gets charts.

    First is the whole plan. Next is the day with most calls, if there are several days of several intervals.
    Last, if there are several queues, are up to `MOST_QUEUES` of them, with the most agent hours first.
    """
    timeline = plan_totals.timeline
    intervals = plan_totals.plan.intervals
    has_several_queues = len(intervals.queues) > 1
    yield "all queues" if has_several_queues else "the whole plan", timeline

    days = timeline.days.labels()
    has_days_of_several_intervals = timeline.slots.count > len(days)
    if len(days) > 1 and has_days_of_several_intervals:
        busiest = int(np.bincount(timeline.day_index, intervals.calls[timeline.rows]).argmax())
        name = long_day(days[busiest]) or "no date"
        yield f"the busiest day ({name})", timeline.take(timeline.day_index == busiest)
    if has_several_queues:
        for queue in plan_totals.largest_queues(MOST_QUEUES):
            yield queue_name(intervals.queues[queue]), timeline.take(timeline.queue == queue)


def chart_page(parts: Sequence[ChartedPart], queue_count: int) -> Iterator[PagePart]:
    """Yield the contents of a plan's sheet Charts: its title, then two charts for each of `parts`.

    One is of calls and agents, and the other of service. Two parts go on each printed page. If `queue_count`
    is over `MOST_QUEUES`, the subtitle says that only the largest queues are charted.
    """
    subtitle = "The numbers behind them are on the sheet Chart data."
    if queue_count > MOST_QUEUES:
        subtitle = f"The {MOST_QUEUES} largest queues have charts of their own. {subtitle}"
    yield PageTitle("Charts", subtitle)
    for number, part in enumerate(parts):
        if number and number % 2 == 0:
            yield PageBreak()
        yield ChartRow([part.calls_and_agents()], rows=19)
        yield ChartRow([part.service()], rows=14)
        yield BlankRow()
