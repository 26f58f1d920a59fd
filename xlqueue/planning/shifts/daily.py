"""Find a roster that meets the target over each day as a whole, with a floor under each interval."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.planning.demand import questions
from xlqueue.planning.demand.batches import solve_rows
from xlqueue.planning.demand.demand import Demand
from xlqueue.planning.demand.outcome import Outcome, outcome_of
from xlqueue.planning.plan.plan import Plan
from xlqueue.planning.shifts.queue_hours import QueueHours
from xlqueue.queueing.staffing.limits import BOUNDED, counting_blocked
from xlqueue.rostering.formulation import DailyTarget
from xlqueue.rostering.roster import Budget, NoCoverError, Roster, choose_shifts, whole_agents
from xlqueue.rostering.shift import Shift
from xlqueue.units import SECONDS_A_DAY

#: Where no floor is given, no interval's service level may be under this, or under its target if lower.
DEFAULT_FLOOR = 0.6
#: An agent who raises the service level by less than this is of no more use.
_LEAST_GAIN = 1e-6
#: How many times a roster that proves to be short is chosen again.
_MOST_RETRIES = 5
_ROUNDING = 1e-7


class Shortfalls(NamedTuple):
    """Where a roster fails a daily target, with an entry for each open interval."""

    #: Whether the interval is under its floor, or breaks another limit of its own.
    is_too_low: Bools
    #: By how many calls answered in time the interval's whole day misses the target, or 0.
    calls_short: Floats

    @property
    def is_at_fault(self) -> Bools:
        """Mark the intervals that are too low themselves, or that lie in a day that misses."""
        return self.is_too_low | (self.calls_short > 0)


def misses_a_limit(demand: Demand, outcome: Outcome) -> Bools:
    """Mark the rows with calls that miss their target, or pass a limit such as max_abandon or max_asa.

    In a row with no max_block, blocked calls count as late and lost, as they do in staffing.
    """
    measures = counting_blocked(vars(outcome), demand["max_block"])
    misses = np.zeros(len(demand), dtype=bool)
    for limit, name in BOUNDED.items():
        excess = measures[name] - demand[limit]
        # The target is the only lower bound.
        misses |= (-excess if limit == "target" else excess) > _ROUNDING
    return misses & (demand["calls"] > 0)


class DailySearch:
    """The search for one team's cheapest roster under a daily target.

    The integer programme gets a table of how many more calls each further agent answers in time. With
    carry-over an interval also depends on the agents before it, so the table is only close. Each roster is
    therefore measured in full, and is chosen again with a stiffer target if it falls short.
    """

    def __init__(self, plan: Plan, queue_hours: QueueHours, floor: float | None) -> None:
        """Find the agents that each open interval needs for its floor, and tabulate what further ones gain.

        `floor` is the lowest service level allowed in any interval. None means `DEFAULT_FLOOR`, or the target
        if that is lower. The gain is in calls answered in time.
        """
        demand = plan.demand
        floors = np.minimum(demand["target"], DEFAULT_FLOOR) if floor is None else np.full(len(demand), floor)
        self._demand = demand
        self._demand_at_floor = demand.with_own(target=floors)
        self._queue_hours = queue_hours
        #: Marks this team's planned rows, among all the plan's.
        self._wanted = np.zeros(len(demand), dtype=bool)
        self._wanted[queue_hours.rows] = plan.planned[queue_hours.rows]
        #: The day of each open interval, from 0.
        self._day = queue_hours.hours.start // SECONDS_A_DAY

        for_floor = solve_rows(self._demand_at_floor, questions.staff, self._wanted).columns["scheduled"]
        for_floor = np.where(np.isnan(for_floor), plan.scheduled, for_floor)
        #: The fewest agents that each open interval may have on shift.
        self._need = whole_agents(queue_hours.highest(for_floor))
        self._target = self._tabulate_gains(queue_hours.highest(plan.scheduled))

    def best_roster(self, shifts: Sequence[Shift], budget: Budget, covering: Roster | None) -> Roster:
        """Return the cheapest roster found that meets the target over each day, and each interval's floor.

        One that proves short is chosen again up to `_MOST_RETRIES` times, so the result may still be short.
        `covering`, if given, meets the target in every interval, and is returned instead if it holds and is
        cheaper or the other is short. Raise NoCoverError if the shifts allow no first roster.
        """
        hours = self._queue_hours.hours
        intervals_in_day = np.bincount(self._day)[self._day]
        need = self._need
        target = self._target
        roster = choose_shifts(hours, need, shifts, budget, target)
        first_bound = roster.bound
        for retry in range(1, _MOST_RETRIES + 1):
            shortfalls = self.shortfalls(roster)
            if not shortfalls.is_at_fault.any():
                break
            raised_need = np.where(shortfalls.is_too_low, roster.cover + 1, need)
            more_calls = retry * shortfalls.calls_short / intervals_in_day
            target = target.after(raised_need - need, more_calls)
            need = raised_need
            budget.extend(len(hours))
            try:
                roster = choose_shifts(hours, need, shifts, budget, target)
            except NoCoverError:
                break
        if covering and self._holds(covering) and (covering.cost < roster.cost or not self._holds(roster)):
            roster = covering
        return replace(roster, bound=min(first_bound, roster.cost))

    def shortfalls(self, roster: Roster) -> Shortfalls:
        """Return, for each open interval, whether a roster leaves it too low, and its day's shortfall.

        Too low is under the least service level or agents allowed, or past another limit. The shortfall is
        the further calls that the whole day must answer in time to meet the target, or 0.
        """
        outcome = self._outcome(roster.cover)
        breaks_a_limit = self._queue_hours.sums(misses_a_limit(self._demand_at_floor, outcome)) > 0
        calls_short = -np.bincount(self._day, self._surplus_calls(outcome))[self._day]
        return Shortfalls(
            is_too_low=breaks_a_limit | (roster.cover < self._need),
            calls_short=np.where(calls_short > _ROUNDING, calls_short, 0.0),
        )

    def _holds(self, roster: Roster) -> bool:
        """Tell whether a roster meets each day's target, and each interval's minimum service and limits."""
        return not self.shortfalls(roster).is_at_fault.any()

    def _outcome(self, cover: Floats) -> Outcome:
        """Return the service in every row of the plan, given the agents on shift in each open interval.

        `cover` is before shrinkage. Rows other than the planned ones of this search are NaN.
        """
        scheduled = np.zeros(len(self._demand))
        scheduled[self._queue_hours.rows] = cover[self._queue_hours.interval]
        return outcome_of(self._demand, self._demand.on_the_phones(scheduled), self._wanted)

    def _surplus_calls(self, outcome: Outcome) -> Floats:
        """Return the calls answered in time in each open interval, less those that its target asks for."""
        demand = self._demand
        # Blocked calls count as late, unless blocking has a limit of its own.
        share_let_in = 1 - np.where(np.isnan(demand["max_block"]), outcome.p_block, 0.0)
        calls = np.divide(outcome.judged, share_let_in, out=outcome.attempts.copy(), where=share_let_in > 0)
        return self._queue_hours.sums(calls * (outcome.service_level * share_let_in - demand["target"]))

    def _tabulate_gains(self, for_own_target: Floats) -> DailyTarget:
        """Return each open interval's shortfall at its fewest agents allowed, and each further agent's gain.

        Both are in calls answered in time, and the shortfall is against the target. Agents are added until no
        interval gains and each has at least `for_own_target`, the agents with which it meets the target
        alone.
        """
        least_gain = _LEAST_GAIN * self._queue_hours.sums(self._demand["calls"] * self._wanted)
        cover = self._need
        surplus_at_floor = self._surplus_calls(self._outcome(cover))
        surplus = surplus_at_floor
        gains: list[Floats] = []
        while not gains or gains[-1].any() or (cover < for_own_target).any():
            cover = cover + 1
            next_surplus = self._surplus_calls(self._outcome(cover))
            gain = next_surplus - surplus
            gains.append(np.where(gain > least_gain, gain, 0.0))
            surplus = next_surplus
        return DailyTarget(shortfall=-surplus_at_floor, gains=np.column_stack(gains))
