"""Add up a plan: as a whole, by queue or by period. Every average is weighted by calls."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.planning.demand.outcome import Outcome
from xlqueue.planning.plan.plan import Plan
from xlqueue.timeline.days import WORKING_DAYS, Period
from xlqueue.timeline.timeline import Timeline

#: By the name of each figure, an entry for each group. It is NaN where a group has nothing to measure.
Totals = dict[str, Floats]


@dataclass(frozen=True)
class RowGroups:
    """Some rows of a file, each in a group. The methods take a value for every row of the file.

    They give a result for each group, which is NaN where no row of the group has a value.
    """

    #: The rows that count.
    timeline: Timeline
    #: The group of each of those rows, from 0 up.
    index: Ints
    count: int

    def sum(self, values: Floats) -> Floats:
        """Return each group's sum, given a value for every row of the file.

        NaN values are left out, and a group that has no others gives NaN.
        """
        values = values[self.timeline.rows]
        is_known = ~np.isnan(values)
        sums = np.bincount(self.index[is_known], values[is_known], self.count)
        has_value = np.bincount(self.index[is_known], minlength=self.count) > 0
        return np.where(has_value, sums, np.nan)

    def mean(self, values: Floats, weights: Floats) -> Floats:
        """Return each group's weighted mean, given a value and a weight for every row of the file.

        A row with no positive weight counts for nothing, even if it is inf. A group of only such rows gives
        NaN. A NaN value with a positive weight counts as 0, unless the group has no other value.
        """
        weights = np.where(weights > 0, weights, np.nan)
        return self.sum(values * weights) / self.sum(weights)

    def highest(self, values: Floats) -> Floats:
        """Return each group's highest value, or NaN if it has none, given one for every row of the file."""
        return self._highest_of_own_rows(values[self.timeline.rows])

    def peak(self, values: Floats, of_all_groups: bool = False) -> Floats:
        """Return each group's highest sum of values over its rows that are under way at one time.

        `values` has an entry for every row of the file, and NaN and inf count as 0. With `of_all_groups`, the
        rows of other groups that are under way then are added too.
        """
        own_values = np.nan_to_num(values[self.timeline.rows], posinf=0)
        sums = self.timeline.slots.sum_under_way(own_values, None if of_all_groups else self.index)
        return self._highest_of_own_rows(sums)

    def _highest_of_own_rows(self, values: Floats) -> Floats:
        """Return each group's highest value, or NaN if it has none.

        `values` has an entry for only the rows of `timeline`, and not for every row of the file.
        """
        highest = np.full(self.count, np.nan)
        np.fmax.at(highest, self.index, values)
        return highest


class PlanTotals:
    """The totals of a plan, such as its hours, FTE and service level. Unplanned rows count in none."""

    def __init__(self, plan: Plan) -> None:
        """Keep a plan and the timeline of its planned rows. Each total is worked out when first asked for."""
        self.plan = plan
        #: The rows that were planned.
        self.timeline = plan.intervals.timeline.take(plan.planned)

    @cached_property
    def full_time_hours(self) -> float:
        """Return the paid hours of one full-timer over the whole plan, or NaN if its length is unknown."""
        timeline = self.timeline
        return self.plan.settings.fte_hours * timeline.length_in_days / timeline.days.open_days_a_week

    @cached_property
    def overall(self) -> dict[str, float]:
        """Return each total over all queues and days by name, such as "calls", "fte" or "service_level"."""
        one_group = RowGroups(self.timeline, np.zeros(len(self.timeline), dtype=np.intp), 1)
        totals = self._add_up(one_group, self.full_time_hours)
        return {name: float(values[0]) for name, values in totals.items()}

    @cached_property
    def queue_groups(self) -> RowGroups:
        """Return the planned rows, grouped by queue."""
        return RowGroups(self.timeline, self.timeline.queue, len(self.plan.intervals.queues))

    @cached_property
    def by_queue(self) -> Totals:
        """Return each total by name, such as "calls" or "fte", as an array with an entry for each queue."""
        return self._add_up(self.queue_groups, self.full_time_hours)

    def largest_queues(self, most: int) -> list[int]:
        """List at most `most` queues by index, those with most agent hours first, and none unplanned."""
        hours = self.by_queue["agent_hours"]
        count = min(most, int(np.isfinite(hours).sum()))
        return np.argsort(-hours, kind="stable")[:count].tolist()

    def by_period(self, period: Period) -> Totals:
        """Return each total by name, with an entry for each period that has a planned row, in order."""
        return self._add_up(period_groups(self.timeline, period), self._full_time_hours_in(period))

    def by_queue_and_day(self) -> tuple[Ints, Ints, Totals]:
        """Return the totals of each pair of a queue and a day that has a planned row, by queue and then day.

        The three results are the pairs' queue indices, their days' positions in `timeline.days`, and an array
        for each total by name.
        """
        day_count = len(self.timeline.days)
        pair_of_row = self.timeline.queue * day_count + self.timeline.day_index
        pairs, index = np.unique(pair_of_row, return_inverse=True)
        queue, day = np.divmod(pairs, day_count)
        groups = RowGroups(self.timeline, index, len(pairs))
        return queue, day, self._add_up(groups, self._full_time_hours_in("day")[day])

    @property
    def has_months(self) -> bool:
        """Tell whether to show totals by month.

        That needs real dates, and either several months or a file that held totals for days, weeks or months.
        """
        days = self.timeline.days
        return days.are_dated and (self.is_from_totals or days.period_index("month")[-1] > 0)

    @property
    def is_from_totals(self) -> bool:
        """Tell whether the file held totals for days, weeks or months, and not intervals.

        That is so if the settings name a profile, the history by which such totals are spread.
        """
        return "profile" in self.plan.demand.options[0]

    def _full_time_hours_in(self, period: Period) -> Floats:
        """Return one full-timer's paid hours in each day, week, month or year that has a planned row.

        A day has a fifth of the weekly hours. A longer period has the weekly hours times its planned days,
        over the days that are open in a week. All are NaN if the plan's length in days is unknown.
        """
        days = self.timeline.days
        days_in_period = np.bincount(days.period_index(period))
        weeks = days_in_period / (WORKING_DAYS if period == "day" else days.open_days_a_week)
        hours_a_week = np.nan if np.isnan(self.full_time_hours) else self.plan.settings.fte_hours
        return weeks * hours_a_week

    def _add_up(self, groups: RowGroups, full_time_hours: Floats | float) -> Totals:
        """Return each total by name, with an entry for each group, given one full-timer's paid hours in each.

        They are the calls, hours, FTE, peak agents, service measures weighted by calls, and Erlang C's hours
        and FTE. Those of a roster and of work other than calls are added where the plan has them.
        """
        plan = self.plan
        hours = plan.intervals.hours
        scheduled_hours = groups.sum(plan.scheduled * hours)
        totals = {
            "calls": groups.sum(plan.intervals.calls),
            "agent_hours": groups.sum(plan.agents * hours),
            "scheduled_hours": scheduled_hours,
            "fte": scheduled_hours / full_time_hours,
            "peak_agents": groups.peak(plan.agents),
            "peak_scheduled": groups.peak(plan.scheduled),
            **_mean_service(groups, plan.outcome),
            "occupancy": groups.mean(plan.outcome.occupancy, plan.intervals.calls),
            **_erlang_c_totals(groups, plan, full_time_hours),
        }
        if plan.roster:
            totals["rostered_hours"] = groups.sum(plan.demand.rostered * hours)
            totals["hours_over"] = groups.sum(np.maximum(plan.over_under, 0) * hours)
            totals["hours_under"] = groups.sum(np.maximum(-plan.over_under, 0) * hours)
            for name, values in _mean_service(groups, plan.roster).items():
                totals[f"roster_{name}"] = values
        return totals | _back_office_totals(groups, plan)


def period_groups(timeline: Timeline, period: Period) -> RowGroups:
    """Group a timeline's rows by their day, week, month or year, in order of time."""
    period_of_day = timeline.days.period_index(period)
    return RowGroups(timeline, period_of_day[timeline.day_index], int(period_of_day[-1]) + 1)


def peak_backlog(groups: RowGroups, backlog: Floats) -> Floats:
    """Return the most items that wait at once in each group's queues together.

    It is NaN where no row has a backlog, and inf where one has no end.
    """
    # The peak counts NaN and inf as 0, and the highest row brings them back.
    return np.maximum(groups.peak(backlog), groups.highest(backlog))


def _mean_service(groups: RowGroups, outcome: Outcome) -> Totals:
    """Return each group's service level, abandonment, ASA and blocking, each over the calls it counts."""
    return {
        "service_level": groups.mean(outcome.service_level, outcome.judged),
        "abandon": groups.mean(outcome.abandon, outcome.counted),
        "asa": groups.mean(outcome.asa, outcome.answered),
        "p_block": groups.mean(outcome.p_block, outcome.attempts),
    }


def _erlang_c_totals(groups: RowGroups, plan: Plan, full_time_hours: Floats | float) -> Totals:
    """Return the agent hours, scheduled hours and FTE that Erlang C asks for in each group, by name.

    They are NaN for a group in which Erlang C has no answer for some row. `full_time_hours` are one
    full-timer's paid hours in each group.
    """
    hours = plan.intervals.hours
    # A sum that left out the rows for which Erlang C has no answer would flatter it.
    lacks_an_answer = groups.sum(np.isnan(plan.erlang_c_agents).astype(float)) > 0
    agent_hours = np.where(lacks_an_answer, np.nan, groups.sum(plan.erlang_c_agents * hours))
    scheduled_hours = np.where(lacks_an_answer, np.nan, groups.sum(plan.erlang_c_scheduled * hours))
    return {
        "erlang_c_agent_hours": agent_hours,
        "erlang_c_scheduled_hours": scheduled_hours,
        "erlang_c_fte": scheduled_hours / full_time_hours,
    }


def _back_office_totals(groups: RowGroups, plan: Plan) -> Totals:
    """Return each group's totals for work other than calls, by name, or none if the plan has no such work.

    "other_work" sums the jobs done between calls, "peak_backlog" is the most items waiting, and "oldest_item"
    is the greatest age in seconds. A roster has the same after "roster_", and "roster_in_time", the share of
    items that it finishes in time.
    """
    totals = {}
    for name, values in plan.back_office_columns.items():
        if name.endswith("other_work"):
            totals[name] = groups.sum(values)
        elif name.endswith("backlog"):
            totals[name.replace("backlog", "peak_backlog")] = peak_backlog(groups, values)
        else:
            totals[name] = groups.highest(values)
    if plan.roster and "roster_backlog" in plan.back_office_columns:
        # A queue with no roster has no items in time, and must not count as late either.
        has_roster = ~np.isnan(plan.roster.service_level)
        items = plan.intervals.calls * (plan.demand.is_deferred & has_roster)
        totals["roster_in_time"] = groups.mean(plan.roster.service_level, items)
    return totals
