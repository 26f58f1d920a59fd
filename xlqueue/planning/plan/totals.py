"""A plan added up, by queue or by period. Every average is weighted by calls."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.planning.demand.outcome import Outcome
from xlqueue.planning.plan.plan import Plan
from xlqueue.planning.timeline import WORKING_DAYS, Timeline, Unit

#: For each figure, an entry for each group. NaN where a group has nothing to measure.
Totals = dict[str, Floats]


@dataclass(frozen=True)
class Groups:
    """Each planned row's group, from 0 up to `count`."""

    rows: Ints
    index: Ints
    count: int

    def sum(self, values: Floats) -> Floats:
        """Of the values that are known; NaN where none is."""
        values = values[self.rows]
        known = ~np.isnan(values)
        sums = np.bincount(self.index[known], values[known], self.count)
        return np.where(np.bincount(self.index[known], minlength=self.count) > 0, sums, np.nan)

    def mean(self, values: Floats, weights: Floats) -> Floats:
        weights = np.where(weights > 0, weights, np.nan)
        return self.sum(values * weights) / self.sum(weights)

    def highest(self, of_rows: Floats) -> Floats:
        """Unlike the others, this takes a value for each of `rows` only."""
        highest = np.full(self.count, np.nan)
        np.fmax.at(highest, self.index, of_rows)
        return highest


class PlanTotals:
    """The totals of a plan. Rows that could not be planned count in none."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.timeline = Timeline.of(plan.intervals, np.flatnonzero(plan.planned))
        self.queue_index = plan.intervals.queue_index[self.timeline.rows].astype(np.intp)

    @cached_property
    def full_time_hours(self) -> float:
        """The paid hours of one full-timer over the whole plan."""
        timeline = self.timeline
        return self.plan.settings.fte_hours * timeline.length_in_days / timeline.days_a_week

    @cached_property
    def overall(self) -> dict[str, float]:
        totals = self._totals(np.zeros_like(self.queue_index), 1, self.full_time_hours)
        return {name: float(values[0]) for name, values in totals.items()}

    @cached_property
    def by_queue(self) -> Totals:
        return self._totals(self.queue_index, len(self.plan.intervals.queues), self.full_time_hours)

    def largest_queues(self, count: int) -> list[int]:
        """At most so many of the queues that have a planned row, by agent hours."""
        hours = self.by_queue["agent_hours"]
        return np.argsort(-hours, kind="stable")[: min(count, int(np.isfinite(hours).sum()))].tolist()

    def by_period(self, unit: Unit) -> Totals:
        periods = self.timeline.periods(unit)
        return self._totals(periods[self.timeline.day], periods[-1] + 1, self._paid_hours(unit))

    @property
    def has_months(self) -> bool:
        """Whether totals by month are wanted: where there are several, or the input was totals too."""
        return self.timeline.is_dated and (self.is_from_totals or self.timeline.periods("month")[-1] > 0)

    @property
    def is_from_totals(self) -> bool:
        return "profile" in self.plan.demand.options[0]

    def by_queue_and_day(self) -> tuple[Ints, Ints, Totals]:
        """The queue and the day of each group, and its totals."""
        days = self.timeline.dates
        pairs, index = np.unique(self.queue_index * len(days) + self.timeline.day, return_inverse=True)
        queue, day = np.divmod(pairs, len(days))
        return queue, day, self._totals(index, len(pairs), self._paid_hours("day")[day])

    def _paid_hours(self, unit: Unit) -> Floats:
        """A day is one shift. A longer period is its share of a week, however many shifts cover it."""
        days = np.bincount(self.timeline.periods(unit))
        weeks = days / (WORKING_DAYS if unit == "day" else self.timeline.days_a_week)
        return weeks * (np.nan if np.isnan(self.full_time_hours) else self.plan.settings.fte_hours)

    def _totals(self, index: Ints, count: int, paid_hours: Floats | float) -> Totals:
        plan, rows = self.plan, self.timeline.rows
        groups, hours = Groups(rows, index, count), plan.intervals.minutes / 60
        scheduled_hours = groups.sum(plan.scheduled * hours)
        totals = {
            "calls": groups.sum(plan.intervals.calls),
            "agent_hours": groups.sum(plan.agents * hours),
            "scheduled_hours": scheduled_hours,
            "fte": scheduled_hours / paid_hours,
            "peak_agents": groups.highest(self.timeline.at_once(plan.agents[rows], index)),
            "peak_scheduled": groups.highest(self.timeline.at_once(plan.scheduled[rows], index)),
            **_service(groups, plan.outcome),
            "occupancy": groups.mean(plan.outcome.occupancy, plan.intervals.calls),
        }
        # A sum that left out the rows for which Erlang C has no answer would flatter it.
        whole = np.where(groups.sum(np.isnan(plan.erlang_c_agents) * 1.0) > 0, np.nan, 1.0)
        totals["erlang_c_agent_hours"] = whole * groups.sum(plan.erlang_c_agents * hours)
        totals["erlang_c_scheduled_hours"] = whole * groups.sum(plan.erlang_c_scheduled * hours)
        totals["erlang_c_fte"] = totals["erlang_c_scheduled_hours"] / paid_hours
        if plan.roster:
            totals["rostered_hours"] = groups.sum(plan.intervals.rostered * hours)
            totals["hours_over"] = groups.sum(np.maximum(plan.over_under, 0) * hours)
            totals["hours_under"] = groups.sum(np.maximum(-plan.over_under, 0) * hours)
            totals |= {f"roster_{name}": values for name, values in _service(groups, plan.roster).items()}
        for name, values in plan.further.items():
            if name.endswith("other_work"):
                totals[name] = groups.sum(values)
            elif name.endswith("backlog"):
                totals[name.replace("backlog", "peak_backlog")] = peak_backlog(values, groups, self.timeline)
            else:
                totals[name] = groups.highest(values[rows])
        if "roster_backlog" in plan.further and plan.roster:
            items = plan.intervals.calls * plan.deferred
            totals["roster_in_time"] = groups.mean(plan.roster.service_level, items)
        return totals


def peak_backlog(backlog: Floats, groups: Groups, timeline: Timeline) -> Floats:
    """Of a group's queues together. NaN where none has a backlog, and inf where one has no end."""
    of_rows = backlog[groups.rows]
    at_once = timeline.at_once(np.nan_to_num(of_rows, posinf=0), groups.index)
    return np.maximum(groups.highest(at_once), groups.highest(of_rows))


def _service(groups: Groups, outcome: Outcome) -> Totals:
    return {
        "service_level": groups.mean(outcome.service_level, outcome.judged),
        "abandon": groups.mean(outcome.abandon, outcome.counted),
        "asa": groups.mean(outcome.asa, outcome.answered),
        "p_block": groups.mean(outcome.p_block, outcome.attempts),
    }
