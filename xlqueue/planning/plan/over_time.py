"""Follow a plan over time in few enough points to chart: by interval, or by day, week, month or year."""

from dataclasses import dataclass

import numpy as np

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.planning.plan.plan import Plan
from xlqueue.planning.plan.totals import RowGroups, Totals, peak_backlog, period_groups
from xlqueue.planning.wording import long_day, short_day
from xlqueue.timeline.days import DayLabel, Days, Period, clock_text
from xlqueue.timeline.timeline import Timeline
from xlqueue.units import DAYS_A_WEEK, MINUTES_AN_HOUR, SECONDS_AN_HOUR

MOST_INTERVALS = 1440
MOST_DAYS_BY_INTERVAL = 8
MOST_PERIODS = 110


@dataclass(frozen=True)
class TimeSeries:
    """A plan's figures at some points in time."""

    #: What each point is, such as "by interval" or "by week".
    step: str
    labels: list[str]
    #: What the calls and the agents are counted in, for the titles of axes.
    calls_unit: str
    agents_unit: str
    #: By name, a value for each point: calls, agents, scheduled, service_level and target, and those of
    #: any roster or backlog.
    series: Totals
    #: The points in an hour, a day or a week. Labels that are so far apart read best.
    cycle: int


def plan_over_time(plan: Plan, timeline: Timeline) -> TimeSeries:
    """Return labelled series to chart, such as calls, agents and service level, for the rows of `timeline`.

    There is a point for each interval if there is one day, or if the rows have times of day and are within
    `MOST_DAYS_BY_INTERVAL` days and `MOST_INTERVALS` starts. Otherwise there is one for each day, week, month
    or year: the shortest that gives at most `MOST_PERIODS` points.
    """
    day_count = len(timeline.days)
    is_short = day_count <= MOST_DAYS_BY_INTERVAL and timeline.slots.count <= MOST_INTERVALS
    if day_count == 1 or (is_short and timeline.has_time.any()):
        return _by_interval(plan, timeline)
    return _by_period(plan, timeline, timeline.days.shortest_period(MOST_PERIODS))


def _by_interval(plan: Plan, timeline: Timeline) -> TimeSeries:
    """Return series of calls, agents and service, with a point for each moment at which an interval starts.

    All queues are added together, and calls are scaled to the length of the shortest interval. Only the first
    `MOST_INTERVALS` points are kept.
    """
    groups = RowGroups(timeline, timeline.slots.first, timeline.slots.count)
    shortest_minutes = plan.intervals.minutes[timeline.rows].min()
    amounts = {"calls": plan.intervals.calls * shortest_minutes / plan.intervals.minutes, **_agents(plan)}
    series = {}
    for name, values in amounts.items():
        has_value = ~np.isnan(groups.sum(values))
        series[name] = np.where(has_value, groups.peak(values, of_all_groups=True), np.nan)
    series |= _service(plan, groups)

    _, first_in_slot = np.unique(timeline.slots.first, return_index=True)
    points = first_in_slot[:MOST_INTERVALS]
    points_by_day = np.bincount(timeline.day_index[points])
    has_like_days = len(points_by_day) > 2 and (points_by_day[:-1] == points_by_day[0]).all()
    points_an_hour = max(round(MINUTES_AN_HOUR / shortest_minutes), 1)
    return TimeSeries(
        step="by interval" if len(points) == groups.count else f"first {len(points):,} intervals",
        labels=_interval_labels(timeline, points),
        calls_unit=f"Calls in {shortest_minutes:.6g} min",
        agents_unit="Agents",
        series={name: values[: len(points)] for name, values in series.items()},
        cycle=int(points_by_day[0]) if has_like_days else points_an_hour,
    )


def _interval_labels(timeline: Timeline, positions: Ints) -> list[str]:
    """Return a label for each row at `positions`, such as "08:30", or "Mon 2 Mar 08:30" among several days.

    A row with no time of day has its number among `positions` instead, from 1.
    """
    days = timeline.days.labels()
    labels = []
    for number, position in enumerate(positions.tolist(), 1):
        day = short_day(days[timeline.day_index[position]]) if len(days) > 1 else ""
        time = timeline.time[position]
        labels.append(f"{day} {number if np.isnan(time) else clock_text(int(time))}".strip())
    return labels


def _by_period(plan: Plan, timeline: Timeline, period: Period) -> TimeSeries:
    """Return series of calls, agents' hours and service, with a point for each day, week, month or year.

    Calls and hours are means for a day, over all queues, so that a short period makes no dip.
    """
    days = timeline.days
    groups = period_groups(timeline, period)
    days_in_period = np.bincount(days.period_index(period))
    series = {"calls": groups.sum(plan.intervals.calls) / days_in_period}
    for name, agents in _agents(plan).items():
        series[name] = groups.sum(agents * plan.intervals.hours) / days_in_period
    labels = [_short_label(first, period) for first, _ in _first_and_last_days(days, period)]
    is_over_two_weeks_of_days = period == "day" and len(labels) > 2 * DAYS_A_WEEK
    return TimeSeries(
        step=f"by {period}",
        labels=labels,
        calls_unit="Calls a day",
        agents_unit="Hours a day",
        series=series | _service(plan, groups),
        cycle=len(np.unique(days.weekdays)) if is_over_two_weeks_of_days else 1,
    )


def _agents(plan: Plan) -> dict[str, Floats]:
    """Return each row's "agents" on the phones, those "scheduled", and with a roster those "rostered"."""
    agents = {"agents": plan.agents, "scheduled": plan.scheduled}
    if plan.roster:
        agents["rostered"] = plan.demand.rostered
    return agents


def _service(plan: Plan, groups: RowGroups) -> Totals:
    """Return each group's "service_level" and "target", as means weighted by calls.

    Work that can wait adds the peak "backlog" in items and "oldest_hours", the greatest age of an item. A
    roster adds "roster_service_level".
    """
    series = {
        "service_level": groups.mean(plan.outcome.service_level, plan.outcome.judged),
        "target": groups.mean(plan.demand["target"], plan.outcome.judged),
    }
    if "backlog" in plan.back_office_columns:
        series["backlog"] = peak_backlog(groups, plan.back_office_columns["backlog"])
        series["oldest_hours"] = groups.highest(plan.back_office_columns["oldest_item"]) / SECONDS_AN_HOUR
    if plan.roster:
        series["roster_service_level"] = groups.mean(plan.roster.service_level, plan.roster.judged)
    return series


def period_labels(days: Days, period: Period) -> list[DayLabel]:
    """Return what a table calls each period: a date, or text such as "2 Mar – 8 Mar 2026" or "Mar 2026"."""
    ends = _first_and_last_days(days, period)
    if period == "day":
        return [first or "No date" for first, _ in ends]
    if period == "week":
        after_weekday = len("Mon ")
        return [
            f"{short_day(first)[after_weekday:]} – {long_day(last)[after_weekday:]}" for first, last in ends
        ]
    return [_short_label(first, period) for first, _ in ends]


def _first_and_last_days(days: Days, period: Period) -> list[tuple[DayLabel, DayLabel]]:
    """Return the first and the last of the given days in each period."""
    labels = days.labels()
    _, firsts = np.unique(days.period_index(period), return_index=True)
    lasts = np.append(firsts[1:], len(labels)) - 1
    return [(labels[first], labels[last]) for first, last in zip(firsts, lasts, strict=True)]


def _short_label(first_day: DayLabel, period: Period) -> str:
    """Name a period by its first day: "Mon 2 Mar" for a day, "2 Mar 2026" for a week, "Mar 2026" or "2026".

    A day that is already text stays as it is.
    """
    if period == "day" or isinstance(first_day, str):
        return short_day(first_day)
    if period == "week":
        return f"{first_day.day} {first_day:%b %Y}"
    return f"{first_day:%b %Y}" if period == "month" else str(first_day.year)
