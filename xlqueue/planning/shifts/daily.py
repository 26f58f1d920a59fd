"""A roster that meets the target over each day, with a floor under each interval."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.planning.demand import questions
from xlqueue.planning.demand.batches import solve_rows
from xlqueue.planning.demand.demand import Demand
from xlqueue.planning.demand.outcome import Outcome, outcome_of
from xlqueue.planning.demand.staffed import on_the_phones
from xlqueue.planning.plan.plan import Plan
from xlqueue.planning.shifts.queue_hours import QueueHours
from xlqueue.queueing.staffing.limits import BOUNDED, counting_blocked
from xlqueue.rostering.formulation import DailyTarget
from xlqueue.rostering.roster import Budget, NoCoverError, Roster, choose_shifts, whole_agents
from xlqueue.rostering.shift import Shift
from xlqueue.units import SECONDS_A_DAY

DEFAULT_FLOOR = 0.6
#: An agent who raises the service level by less than this is of no more use.
_LEAST_GAIN = 1e-6
_MOST_ROUNDS = 6
_ROUNDING = 1e-7


def misses_a_limit(demand: Demand, outcome: Outcome) -> Bools:
    """The rows with calls whose outcome breaks one of their limits, judged as staffing judges it."""
    found = counting_blocked(vars(outcome), demand["max_block"])
    excess = [
        (found[name] - demand[limit]) * (-1 if limit == "target" else 1) for limit, name in BOUNDED.items()
    ]
    return (np.array(excess) > _ROUNDING).any(axis=0) & (demand["calls"] > 0)


def _with_floor(demand: Demand, floor: float | None) -> Demand:
    target = np.minimum(demand["target"], DEFAULT_FLOOR) if floor is None else np.full(len(demand), floor)
    return demand.with_own(target=target)


class DailySearch:
    """The programme is given a table of each interval's service, and its roster is then judged in full."""

    def __init__(self, plan: Plan, queue_hours: QueueHours, floor: float | None) -> None:
        self._demand, self._queue_hours, self._floored = (
            plan.demand,
            queue_hours,
            _with_floor(plan.demand, floor),
        )
        self._wanted = np.zeros(len(plan.demand), dtype=bool)
        self._wanted[queue_hours.rows] = plan.planned[queue_hours.rows]
        self._day = queue_hours.hours.start // SECONDS_A_DAY
        least = solve_rows(self._floored, questions.staff, self._wanted).columns["scheduled"]
        self._need = whole_agents(queue_hours.highest(np.where(np.isnan(least), plan.scheduled, least)))
        self._target = self._tabulate(queue_hours.highest(plan.scheduled))

    def best(self, shifts: Sequence[Shift], budget: Budget, covering: Roster | None) -> Roster:
        """`covering` meets the target in every interval, and is the one to beat."""
        need, target, hours = self._need, self._target, self._queue_hours.hours
        roster = first = choose_shifts(hours, need, shifts, budget, target)
        # With carry-over an interval depends on the agents before it, so the table is only close.
        for attempt in range(1, _MOST_ROUNDS):
            too_low, calls_short = self.faults(roster.cover)
            if not (too_low.any() or calls_short.any()):
                break
            raised = np.where(too_low, roster.cover + 1, need)
            share = attempt * calls_short / np.bincount(self._day)[self._day]
            need, target = raised, target.after(raised - need, share)
            budget.extend(len(hours))
            try:
                roster = choose_shifts(hours, need, shifts, budget, target)
            except NoCoverError:
                break
        if covering and self.holds(covering) and (covering.cost < roster.cost or not self.holds(roster)):
            roster = covering
        return replace(roster, bound=min(first.bound, roster.cost))

    def holds(self, roster: Roster) -> bool:
        return not any(map(np.any, self.faults(roster.cover)))

    def faults(self, cover: Floats) -> tuple[Bools, Floats]:
        """For each interval: whether it breaks a limit of its own, and by how many calls its day misses."""
        outcome = self._outcome(cover)
        too_low = self._queue_hours.sums(misses_a_limit(self._floored, outcome)) > 0
        short = -np.bincount(self._day, self._surplus(outcome))[self._day]
        return too_low | (cover < self._need), np.where(short > _ROUNDING, short, 0.0)

    def _outcome(self, cover: Floats) -> Outcome:
        scheduled = np.zeros(len(self._demand))
        scheduled[self._queue_hours.rows] = cover[self._queue_hours.interval]
        return outcome_of(self._demand, on_the_phones(self._demand, scheduled), self._wanted)

    def _surplus(self, outcome: Outcome) -> Floats:
        """The calls answered in time in each interval, less those that its target asks for."""
        demand = self._demand
        let_in = 1 - np.where(np.isnan(demand["max_block"]), outcome.p_block, 0.0)
        calls = np.divide(outcome.judged, let_in, out=outcome.attempts.copy(), where=let_in > 0)
        return self._queue_hours.sums(calls * (outcome.service_level * let_in - demand["target"]))

    def _tabulate(self, for_the_target: Floats) -> DailyTarget:
        least_gain = _LEAST_GAIN * self._queue_hours.sums(self._demand["calls"] * self._wanted)
        first = last = self._surplus(self._outcome(cover := self._need))
        gains: list[Floats] = []
        while not gains or gains[-1].any() or (cover < for_the_target).any():
            surplus = self._surplus(self._outcome(cover := cover + 1))
            gains.append(np.where(surplus - last > least_gain, surplus - last, 0.0))
            last = surplus
        return DailyTarget(-first, np.column_stack(gains))
