"""A plan over time, in few enough points to chart: by interval, or by day, week or month."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.planning.plan.totals import Groups, PlanTotals, Totals, peak_backlog
from xlqueue.planning.timeline import Timeline, Unit
from xlqueue.planning.wording import clock_text, long_day, short_day

MOST_INTERVALS = 1440
MOST_DAYS_BY_INTERVAL = 8
MOST_PERIODS = 110


@dataclass(frozen=True)
class View:
    """`series` has calls, agents, scheduled, service_level and target, and any roster's or backlog's."""

    step: str
    labels: list[str]
    calls_unit: str
    agents_unit: str
    series: Totals
    #: The points in an hour, a day or a week: labels so far apart read best.
    cycle: int


def view_of(plan_totals: PlanTotals, among: Bools) -> View:
    """Of some of the planned rows."""
    timeline = Timeline.of(plan_totals.plan.intervals, plan_totals.timeline.rows[among])
    days, has_times = len(timeline.dates), (plan_totals.plan.intervals.time[timeline.rows] >= 0).any()
    if days == 1 or (has_times and days <= MOST_DAYS_BY_INTERVAL and timeline.slot.max() < MOST_INTERVALS):
        return _by_interval(plan_totals, timeline)
    return _by_period(plan_totals, timeline, timeline.finest_unit(MOST_PERIODS))


def _by_interval(plan_totals: PlanTotals, timeline: Timeline) -> View:
    plan, rows = plan_totals.plan, timeline.rows
    groups = Groups(rows, timeline.slot, int(timeline.slot.max()) + 1)
    minutes = plan.intervals.minutes[rows]

    def at_once(values: Floats) -> Floats:
        sums = groups.highest(timeline.at_once(np.nan_to_num(values[rows]), np.zeros_like(rows)))
        return np.where(np.isnan(groups.sum(values)), np.nan, sums)

    series = {"calls": at_once(plan.intervals.calls * minutes.min() / plan.intervals.minutes)}
    series |= {name: at_once(values) for name, values in _staff(plan_totals).items()} | _service(
        plan_totals, groups, timeline
    )
    firsts = np.unique(timeline.slot, return_index=True)[1][:MOST_INTERVALS]
    days, day_labels = timeline.day[firsts], timeline.day_labels()
    several = len(day_labels) > 1
    labels = [
        f"{short_day(day_labels[day]) if several else ''} {clock_text(time) if time >= 0 else number}".strip()
        for number, (day, time) in enumerate(
            zip(days, plan.intervals.time[rows[firsts]].tolist(), strict=True), 1
        )
    ]
    per_day = np.bincount(days)
    same_each_day = len(per_day) > 2 and (per_day[:-1] == per_day[0]).all()
    cycle = int(per_day[0]) if same_each_day else max(round(60 / minutes.min()), 1)
    return View(
        "by interval" if len(firsts) == groups.count else f"first {len(firsts):,} intervals",
        labels,
        f"Calls in {minutes.min():.6g} min",
        "Agents",
        {name: values[: len(firsts)] for name, values in series.items()},
        cycle,
    )


def _by_period(plan_totals: PlanTotals, timeline: Timeline, unit: Unit) -> View:
    """Daily averages, so that a short week or month makes no dip."""
    intervals, periods = plan_totals.plan.intervals, timeline.periods(unit)
    groups, days = Groups(timeline.rows, periods[timeline.day], int(periods[-1]) + 1), np.bincount(periods)
    series = {"calls": groups.sum(intervals.calls) / days}
    series |= {
        name: groups.sum(each * intervals.minutes / 60) / days for name, each in _staff(plan_totals).items()
    }
    labels = [_short_label(first, unit) for first, _ in _ends(timeline, periods)]
    cycle = len(np.unique(timeline.weekdays)) if unit == "day" and len(labels) > 14 else 1
    return View(
        f"by {unit}",
        labels,
        "Calls a day",
        "Hours a day",
        series | _service(plan_totals, groups, timeline),
        cycle,
    )


def _staff(plan_totals: PlanTotals) -> Totals:
    plan = plan_totals.plan
    staff = {"agents": plan.agents, "scheduled": plan.scheduled}
    return staff | {"rostered": plan.intervals.rostered} if plan.roster else staff


def _service(plan_totals: PlanTotals, groups: Groups, timeline: Timeline) -> Totals:
    outcome, roster = plan_totals.plan.outcome, plan_totals.plan.roster
    series = {
        "service_level": groups.mean(outcome.service_level, outcome.judged),
        "target": groups.mean(plan_totals.plan.demand["target"], outcome.judged),
    }
    if "backlog" in (further := plan_totals.plan.further):
        series["backlog"] = peak_backlog(further["backlog"], groups, timeline)
        series["oldest_hours"] = groups.highest(further["oldest_item"][groups.rows]) / 3600
    if roster:
        series["roster_service_level"] = groups.mean(roster.service_level, roster.judged)
    return series


def period_labels(timeline: Timeline, unit: Unit) -> list[date | str]:
    """What to call each period in a table."""
    ends = _ends(timeline, timeline.periods(unit))
    if unit == "day":
        return [first or "No date" for first, _ in ends]
    if unit == "week":
        return [" – ".join(dict.fromkeys((short_day(first)[4:], long_day(last)[4:]))) for first, last in ends]
    return [_short_label(first, unit) for first, _ in ends]


def _ends(timeline: Timeline, periods: Ints) -> list[tuple[date | str, date | str]]:
    days, firsts = timeline.day_labels(), np.unique(periods, return_index=True)[1].tolist()
    return [
        (days[first], days[stop - 1]) for first, stop in zip(firsts, [*firsts[1:], len(days)], strict=True)
    ]


def _short_label(day: date | str, unit: Unit) -> str:
    if unit == "day" or isinstance(day, str):
        return short_day(day)
    return {"week": f"{day.day} {day:%b %Y}", "month": f"{day:%b %Y}", "year": str(day.year)}[unit]
