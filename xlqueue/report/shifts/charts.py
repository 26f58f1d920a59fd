"""Describe a schedule's charts: for each of its largest days, the shifts, the cover and the service level."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.planning.shifts.schedule import Schedule, Team
from xlqueue.planning.shifts.wording import time_of_day
from xlqueue.planning.wording import queue_name, shortened
from xlqueue.report import style
from xlqueue.report.charts import Axis, Chart, ChartPoints, Trace, chart_title, service_level_axis
from xlqueue.report.columns import OutputColumn
from xlqueue.report.sheets import ChartRow, PageBreak, PagePart, PageTitle
from xlqueue.units import HOURS_A_DAY, SECONDS_A_DAY

MOST_DAYS = 14
_MOST_TIME_LABELS = 16
#: A shift's name is cut to this many characters beside its bar.
_LONGEST_NAME = 20
#: Heights in rows of the sheet. A chart of shifts has a row for each bar, and these for its title and axis.
_TITLE_ROWS = 2
_ROWS_BESIDE_BARS = 6
_COVER_ROWS = 16
_ROWS_A_PRINTED_PAGE = 72
#: The stretches of a shift's bar, from midnight on. The first is unpainted, and reaches to its start.
_STRETCHES = (
    Trace("", "Lead-in", None, "bars", is_in_legend=False),
    Trace("At work", "Before the break", style.BLUE, "bars"),
    Trace("Break", "Break", style.ORANGE, "bars"),
    Trace("At work again", "After the break", style.BLUE, "bars", is_in_legend=False),
)


@dataclass(frozen=True)
class RosterDay:
    """One day of one queue: its intervals, and the shifts that start in it."""

    #: The queue and the day, as far as they have names.
    subject: str
    intervals: ChartPoints
    shifts: ChartPoints

    def cover(self) -> Chart:
        """Return a chart of the agents on shift in each interval as bars, with those required as a line."""
        traces = [
            Trace("On shift", "Cover", style.PALE_BLUE, "bars"),
            Trace("Required by each interval's own target", "Need", style.NAVY),
        ]
        return self._by_interval("Cover against need", traces, Axis("Agents", style.GENERAL))

    def service_level(self) -> Chart:
        """Return a chart of the service level that the shifts give in each interval, against its target."""
        traces = [
            Trace("With these shifts", "Achieved", style.GREEN),
            Trace("Target", "Aim", style.GREY, "dashed"),
        ]
        axis = service_level_axis(self.intervals["Achieved"], self.intervals["Aim"])
        return self._by_interval("Service level", traces, axis)

    def shift_bars(self) -> Chart:
        """Return a Gantt chart with a bar for each of the day's shifts, and its break in another colour.

        The axis of time spans the shifts in whole hours. There is a legend only if some shift has a break.
        """
        # Excel counts time in days. The small allowance stops rounding error from adding an hour.
        starts = self.shifts["Lead-in"]
        ends = np.sum([self.shifts[stretch.series] for stretch in _STRETCHES], axis=0)
        first_hour = math.floor(HOURS_A_DAY * starts.min() + 1e-9)
        last_hour = math.ceil(HOURS_A_DAY * ends.max() - 1e-9)
        hours_a_step = math.ceil((last_hour - first_hour) / _MOST_TIME_LABELS)
        axis = Axis(
            number_format=style.TIME,
            low=first_hour / HOURS_A_DAY,
            high=last_hour / HOURS_A_DAY,
            step=hours_a_step / HOURS_A_DAY,
        )
        has_breaks = bool(self.shifts["Break"].any())
        title = chart_title("Shifts", self.subject)
        return Chart(title, self.shifts, _STRETCHES, axis, form="gantt", has_legend=has_breaks)

    def _by_interval(self, what: str, traces: list[Trace], axis: Axis) -> Chart:
        """Return a chart of `traces` over the day's intervals, titled by `what` and by the queue and day.

        Its labels are a whole number of hours apart, if the day starts on the hour.
        """
        hours = [label[:2] for label in self.intervals.labels.values]
        return Chart(
            chart_title(what, self.subject), self.intervals, traces, axis, cycle=hours.count(hours[0])
        )


def roster_days(schedule: Schedule) -> list[RosterDay]:
    """List the points to chart for the `MOST_DAYS` pairs of a queue and a day with the most paid hours.

    Each has a title, the day's intervals and the shifts that start in it. They are in order of queue, then
    day.
    """
    days = []
    for team, day in _largest_days(schedule):
        queue = schedule.plan.intervals.queues[team.queue_hours.queue]
        names = (queue_name(queue) if queue else "", team.queue_hours.day_name(day))
        subject = ", ".join(name for name in names if name)
        days.append(RosterDay(subject, _interval_points(schedule, team, day), _shift_points(team, day)))
    return days


def _largest_days(schedule: Schedule) -> list[tuple[Team, int]]:
    """List up to `MOST_DAYS` pairs of a team (one queue's roster) and a day, those with the most paid hours.

    A day counts from 0 at the team's first, and has the hours of the shifts that start in it. Days with none
    are left out. The pairs are in order of team and then day, and not of size.
    """
    hours_by_team_and_day = {}
    for number, team in enumerate(schedule.teams):
        roster = team.roster
        hours = np.bincount(_day_of(team, roster.placed.start), roster.hours_an_agent * roster.agents)
        for day in np.flatnonzero(hours).tolist():
            hours_by_team_and_day[number, day] = hours[day]
    largest_first = sorted(hours_by_team_and_day, key=lambda key: -hours_by_team_and_day[key])
    return [(schedule.teams[number], day) for number, day in sorted(largest_first[:MOST_DAYS])]


def _day_of(team: Team, seconds: Ints) -> Ints:
    """Return the day, counted from 0, on which each of some times in one queue's roster is charted.

    `seconds` count from the midnight that begins the first day. If the queue's open hours span 24 hours or
    less in all, as one night does, every time gets the day on which they begin.
    """
    hours = team.queue_hours.hours
    if hours.end[-1] - hours.start[0] <= SECONDS_A_DAY:
        return np.full_like(seconds, hours.start[0] // SECONDS_A_DAY)
    return seconds // SECONDS_A_DAY


def _interval_points(schedule: Schedule, team: Team, day: int) -> ChartPoints:
    """Return a point, labelled by its time, for each interval of one queue's roster on a day counted from 0.

    The series are "Need" (agents required), "Cover" (agents on shift), "Achieved" (the service level, or NaN
    with no calls) and "Aim" (its target).
    """
    plan = schedule.plan
    queue_hours = team.queue_hours
    is_that_day = _day_of(team, queue_hours.hours.start) == day

    def by_interval(by_row: Floats) -> Floats:
        """Return a value for each of the day's intervals, given one for every row of the file."""
        values = np.full(len(is_that_day), np.nan)
        values[queue_hours.interval] = by_row[queue_hours.rows]
        return values[is_that_day]

    achieved = np.where(plan.intervals.calls > 0, schedule.outcome.service_level, np.nan)
    series = [
        OutputColumn("Need", by_interval(plan.scheduled)),
        OutputColumn("Cover", team.roster.cover[is_that_day]),
        OutputColumn("Achieved", by_interval(achieved), style.PERCENT),
        OutputColumn("Aim", by_interval(plan.demand["target"]), style.PERCENT),
    ]
    labels = [time_of_day(start) for start in queue_hours.hours.start[is_that_day]]
    return ChartPoints(OutputColumn("Point", labels), series)


def _shift_points(team: Team, day: int) -> ChartPoints:
    """Return a point for each shift of one queue's roster that starts on a day, counted from 0.

    A label is such as "5 × Early at 08:00". The four series are lengths in days, to be stacked as a bar: from
    midnight to the start, before the break, the break, and after it.
    """
    starting = np.flatnonzero(_day_of(team, team.roster.placed.start) == day)
    placed = team.roster.placed.take(starting)
    labels = []
    for agents, kind, start in zip(team.roster.agents[starting], placed.kind, placed.start, strict=True):
        # A shift with no name of its own is named by its whole text, which starts with its length.
        name, _, _ = team.shifts[kind].name.partition(";")
        labels.append(f"{agents:,.0f} × {shortened(name, _LONGEST_NAME)} at {time_of_day(start)}")
    midnight = placed.start.min() // SECONDS_A_DAY * SECONDS_A_DAY
    times = (placed.start, placed.break_start, placed.break_end, placed.end)
    lengths = np.diff(times, axis=0, prepend=midnight) / SECONDS_A_DAY
    series = [
        OutputColumn(stretch.series, length, style.DURATION)
        for stretch, length in zip(_STRETCHES, lengths, strict=True)
    ]
    return ChartPoints(OutputColumn("Point", labels), series)


def timeline_page(days: Sequence[RosterDay]) -> Iterator[PagePart]:
    """Yield the parts of the sheet Timeline: its title, and then the charts of each day.

    A day has a Gantt chart of its shifts. Under that are its agents on shift against those required and, if
    it has calls, its service level. Page breaks keep a day's charts together.
    """
    subtitle = "A bar is one shift, with its number of agents. The sheet Shifts has them all."
    if len(days) == MOST_DAYS:
        subtitle = f"These are the {MOST_DAYS} days with the most paid hours. {subtitle}"
    yield PageTitle("Timeline", subtitle)
    rows_on_page = _TITLE_ROWS
    for number, day in enumerate(days):
        bar_rows = _ROWS_BESIDE_BARS + len(day.shifts)
        if number and rows_on_page + bar_rows + _COVER_ROWS > _ROWS_A_PRINTED_PAGE:
            yield PageBreak()
            rows_on_page = 0
        yield ChartRow([day.shift_bars()], bar_rows)
        has_calls = not np.isnan(day.intervals["Achieved"]).all()
        yield ChartRow([day.cover(), day.service_level()] if has_calls else [day.cover()], _COVER_ROWS)
        rows_on_page += bar_rows + _COVER_ROWS
