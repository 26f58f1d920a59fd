"""Follow what each row of a demand hands to the next, before the demand is split into batches.

This module keeps the state between rounds of staffing.
`xlqueue.queueing.varying.carry_over` has the mathematics, and explains the terms.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.planning.demand.demand import Demand
from xlqueue.planning.demand.steps import steps_of
from xlqueue.queueing.model import MAX_AGENTS, Carried, Queue
from xlqueue.queueing.staffing.guess import guess_agents
from xlqueue.queueing.staffing.guess_correction import FEWEST_INTERVALS, can_correct, correct_guess
from xlqueue.queueing.staffing.limits import Bounds, bounds_of, take_bounds
from xlqueue.queueing.varying.carry_over.chain import SETTLED_CALLERS, SurplusChain
from xlqueue.queueing.varying.carry_over.equivalent_queue import relative_impatience, saturating_load
from xlqueue.queueing.varying.carry_over.offered import Steps, offered_load, slice_edges
from xlqueue.queueing.varying.carry_over.surplus import TransientIntervals, surplus_pace
from xlqueue.queueing.varying.forecast_error import kinds_of_day
from xlqueue.units import SECONDS_A_MINUTE

#: Staffing allows for this many more callers, so that a change which is too small to follow cannot break it.
_EXTRA_CALLERS = 10 * SETTLED_CALLERS
#: Kinds of day are followed together in sets of about this many steps in all, which bounds the memory.
_STEPS_AT_ONCE = 100_000


class CarryOver:
    """The rows of one demand in order of time, with what the latest agents hand from each to the next.

    The public methods take and return an entry for each row of the demand. Private arrays have an entry
    for each step in time instead, on their last axis. A row is two steps if a warm-up passes through it.
    """

    def __init__(self, demand: Demand, wanted: Bools, overtime: bool = False) -> None:
        """Put the wanted rows in order of time, and work out their offered load, with no agents known yet.

        Only the queues or grid columns in which some row has carry_over are followed. With `overtime`, agents
        who go off duty finish their calls on top of those who stay.
        """
        steps = _steps_that_carry_over(demand, wanted)
        self._demand = demand
        self._steps = steps
        #: The step that gives each row its answer; 0 for a row that is not followed.
        self._step_of_row = np.zeros(len(demand), dtype=np.intp)
        self._step_of_row[steps.rows[~steps.is_warm_up]] = np.flatnonzero(~steps.is_warm_up)

        in_order = demand.take(steps.rows)
        self._has_calls = in_order["calls"] > 0
        # An interval with no calls has no handle time of its own, but earlier calls go on in it.
        own_aht = np.where(self._has_calls, in_order["aht"], 1.0)
        aht = own_aht[self._latest_marked(self._has_calls)]
        in_order = in_order.with_own(aht=aht)
        every_step = np.ones(len(steps), dtype=bool)
        #: The sets of steps that share a model: their positions, and their demand.
        self._batches = [(positions, in_order.take(positions)) for positions in in_order.batches(every_step)]

        self._carried = self._with_no_surplus(in_order, overtime)
        self._chains = _chains(steps, aht, day_count=len(self._carried.chances))
        #: The places that each step was last followed with; NaN before the first time.
        self._places = np.full(len(steps), np.nan)

        # The rest have a row for each kind of day. The first three are kept until a step's places change.
        by_day_and_step = self._carried.factors.shape
        self._impatience = np.zeros(by_day_and_step)
        self._pace = np.zeros(by_day_and_step)
        self._saturating_load = np.zeros(by_day_and_step)
        #: The surplus, and the calls in progress, at the start of each step when it was last staffed.
        self._staffed_surplus = np.zeros(by_day_and_step)
        self._staffed_talking = np.zeros(by_day_and_step)

    def rough_agents(self) -> Floats:
        """Return a guess at the whole agents that each row of the demand needs, for staffing to start from.

        From `FEWEST_INTERVALS` intervals up, this also updates the stored callers who carry over, to refine
        the guess.
        """
        agents = np.zeros(len(self._steps))
        for positions, queue, bounds in self._batches_with_calls():
            with np.errstate(all="ignore"):
                guess = np.nan_to_num(guess_agents(queue, bounds))
            agents[positions] = np.clip(guess, 1.0, MAX_AGENTS)
        if len(agents) >= FEWEST_INTERVALS:
            self._update_surplus(agents, roughly=True)
            for positions, queue, bounds in self._batches_with_calls():
                if can_correct(queue):
                    agents[positions] = correct_guess(queue, bounds, agents[positions])
        return np.ceil(agents)[self._step_of_row]

    def after(self, agents: Floats) -> Demand:
        """Return a copy of the demand whose `carried` has the load and callers that each row inherits.

        `agents` has the agents on the phones in every row. The stored state is updated for them.
        """
        self._update_surplus(agents[self._steps.rows])
        return replace(self._demand, carried=self._carried.take(self._step_of_row))

    def for_staffing(self, agents: Floats, leeway: Floats) -> tuple[Demand, Bools]:
        """Return the demand for the next round of staffing, and a mark on each row to staff again.

        `agents` are the latest answers. `leeway` is how far each row's need could move, in agents, before
        its answer changes; NaN for a row that is not yet staffed. One more caller at the start never takes
        more than one more agent. So a row is marked if the callers handed to it have changed by more than
        its leeway since it was last staffed, and the caller must then staff it.
        """
        rows = self._steps.rows
        needs_agents = self._has_calls & ~self._steps.is_warm_up & self._demand.carries_over[rows]
        has_answer = needs_agents & ~np.isnan(agents + leeway)[rows]
        step_leeway = np.where(has_answer, leeway[rows], np.inf) + _EXTRA_CALLERS / 2
        # A row that is about to be staffed again must not pass on the shortfall of its old agents.
        most_change = step_leeway / self._carried.chances[:, None]
        # Before any row is staffed, the agents are too rough to be worth following closely.
        is_first_round = bool(np.isinf(step_leeway).all())
        self._update_surplus(agents[rows], most_change, roughly=is_first_round)

        is_stale = np.zeros(len(agents), dtype=bool)
        is_stale[rows[self._mark_stale_steps(step_leeway)]] = True
        cautious_surplus = self._carried.surplus + _EXTRA_CALLERS
        carried = replace(self._carried, surplus=cautious_surplus, likely_agents=agents[rows])
        return replace(self._demand, carried=carried.take(self._step_of_row)), is_stale

    def _latest_marked(self, is_marked: Bools) -> Ints:
        """Return, for each interval in order of time, the position of the latest marked one at or before it.

        The search goes back no further than an interval that starts with an empty system, whose position is
        returned if none is marked.
        """
        is_candidate = is_marked | self._steps.starts_empty
        return np.maximum.accumulate(np.where(is_candidate, np.arange(len(is_marked)), 0))

    def _with_no_surplus(self, in_order: Demand, overtime: bool) -> Carried:
        """Return what is carried into each interval before agents are known: the load with unlimited agents.

        It includes the levels of volume that stand for a forecast error, and their chances. The callers
        beyond that load, and the agents, are all 0. `in_order` has the intervals in order of time, any
        warm-up included, and `overtime` is only recorded.
        """
        steps = self._steps
        aht = in_order["aht"]
        load = in_order["calls"] * aht / (SECONDS_A_MINUTE * in_order["minutes"])
        edges = slice_edges(steps.seconds, aht)
        shapes = in_order["aht_shape"]
        offered = np.zeros(edges.shape)
        for shape in {batch.shared("aht_shape") for _, batch in self._batches}:
            offered += offered_load(steps, edges, load * (shapes == shape), aht, shape)
        factors, chances = kinds_of_day(in_order["forecast_error"], load)
        return Carried(
            offered=offered,
            elapsed=edges * steps.seconds / aht,
            factors=factors,
            surplus=np.zeros(factors.shape),
            places_before=np.zeros(len(steps)),
            chances=chances,
            overtime=overtime,
            likely_agents=np.zeros(len(steps)),
        )

    def _batches_with_calls(self) -> Iterator[tuple[Ints, Queue, Bounds]]:
        """Yield the intervals that have calls, for each batch of intervals that share a model.

        Each tuple has their positions in order of time, their `Queue` with what is now carried into it, and
        the limits on their measures.
        """
        for positions, batch in self._batches:
            busy = np.flatnonzero(self._has_calls[positions])
            queue = replace(batch.queue.take(busy), carried=self._carried.take(positions[busy]))
            bounds = bounds_of(batch.limits, len(positions))
            yield positions[busy], queue, take_bounds(bounds, busy)

    def _mark_stale_steps(self, leeway: Floats) -> Bools:
        """Return a mark on each interval, in order of time, that must be staffed again.

        That is one whose callers at the start have changed since its last staffing by more than its `leeway`,
        on average over the levels of forecast error. The present callers are recorded as staffed for in the
        marked intervals, and in those with an infinite `leeway`.
        """
        carried = self._carried
        present = carried.offered[0] * carried.factors + carried.surplus
        talking = np.minimum(present, carried.places_before)
        surplus_change = np.abs(carried.surplus - self._staffed_surplus)
        talking_change = np.abs(talking - self._staffed_talking)
        # The calls in progress matter apart from the surplus only where they may outnumber the places.
        talking_change *= np.maximum(talking, self._staffed_talking) > self._places - 1
        is_stale = carried.chances @ np.maximum(surplus_change, talking_change) > leeway

        is_renewed = is_stale | np.isinf(leeway)
        np.copyto(self._staffed_surplus, carried.surplus, where=is_renewed)
        np.copyto(self._staffed_talking, talking, where=is_renewed)
        return is_stale

    def _update_surplus(
        self, agents: Floats, most_change: Floats | float = np.inf, *, roughly: bool = False
    ) -> None:
        """Recompute and store each interval's surplus: the callers at its start beyond the offered load.

        `agents` has an entry for each interval in order of time. Each interval hands on as if its surplus
        were within `most_change` callers of what it was staffed for. `roughly` stops after one step of
        Newton's method.
        """
        carried = self._carried
        places = self._places_of(agents)
        places_before = np.where(self._steps.starts_empty, 0.0, np.roll(places, 1))
        has_changed = (places != self._places) | (places_before != carried.places_before)
        self._update_parameters(places, has_changed)

        low = self._staffed_surplus - most_change
        high = self._staffed_surplus + most_change
        surplus = np.empty(carried.surplus.shape)
        for days, chain in self._chains:
            found = chain.solve(
                self._transient_intervals(days, places, places_before),
                has_changed=np.tile(has_changed, len(days)),
                low=low[days].ravel(),
                high=high[days].ravel(),
                roughly=roughly,
            )
            surplus[days] = found.reshape(len(days), -1)
        self._carried = replace(carried, surplus=surplus, places_before=places_before)
        self._places = places

    def _places_of(self, agents: Floats) -> Floats:
        """Return how many calls or chats `agents` can have in progress at once, for each interval in order.

        NaN agents count as so many that hardly anyone waits. An interval with neither calls nor agents keeps
        the number of the last open one, whose agents stay to clear the queue.
        """
        places = np.zeros(len(agents))
        for positions, batch in self._batches:
            places[positions] = batch.queue.places(agents[positions])
        # A row with no answer is taken to have so many that hardly anyone waits.
        plenty = 1.5 * self._carried.offered.max(axis=0) + 5
        places = np.where(np.isnan(places), plenty, places)
        # At closing time, those on duty clear the queue.
        is_open = self._has_calls | (agents > 0)
        return places[self._latest_marked(is_open)]

    def _update_parameters(self, places: Floats, has_changed: Bools) -> None:
        """Recompute and store three parameters of each changed interval, at every level of forecast error.

        They are how fast waiting callers are lost relative to how fast calls end, the load at which callers
        who never leave fill every agent, and the factor by which the shape of handle times speeds up the
        queue's changes. `places` has the calls that each interval can have in progress at once.
        """
        carried = self._carried
        day_count = len(carried.chances)
        for positions, batch in self._batches:
            changed_rows = np.flatnonzero(has_changed[positions])
            # These three have an entry for each pair of a kind of day and a changed step.
            batch_row = np.tile(changed_rows, day_count)
            day = np.arange(day_count).repeat(len(changed_rows))
            step = positions[batch_row]

            queue = batch.queue.take(batch_row)
            load_at_end = carried.offered[-1, step] * carried.factors[day, step]
            impatience = relative_impatience(queue, places[step], load_at_end)
            self._impatience[day, step] = impatience
            self._saturating_load[day, step] = saturating_load(queue, places[step])
            self._pace[day, step] = surplus_pace(queue.model.aht_shape, impatience)

    def _transient_intervals(self, days: Ints, places: Floats, places_before: Floats) -> TransientIntervals:
        """Return all the intervals as the carry-over solver takes them, repeated for each of `days` in turn.

        `days` are indices of levels of forecast error, each of which scales the offered load. `places` and
        `places_before` are the calls that can be in progress at once in each interval and in the one before.
        """
        carried = self._carried
        by_edge = (len(carried.offered), len(days) * len(places))
        offered = carried.offered[:, None] * carried.factors[days]
        elapsed = carried.elapsed[:, None] * self._pace[days]
        return TransientIntervals(
            offered=offered.reshape(by_edge),
            elapsed=elapsed.reshape(by_edge),
            places=np.tile(places, len(days)),
            places_before=np.tile(places_before, len(days)),
            impatience=self._impatience[days].ravel(),
            saturating_load=self._saturating_load[days].ravel(),
            overtime=carried.overtime,
        )


def _steps_that_carry_over(demand: Demand, wanted: Bools) -> Steps:
    """Return the wanted rows in order of time, but only the sequences in which some row has carry_over.

    A sequence begins with an empty system, and is one queue of a file or an unbroken part of a grid's column.
    It includes any rows of warm-up.
    """
    steps = steps_of(demand, wanted)
    run = np.cumsum(steps.starts_empty)
    runs_that_carry = run[demand.carries_over[steps.rows]]
    return steps.take(np.isin(run, runs_that_carry))


def _chains(steps: Steps, aht: Floats, day_count: int) -> list[tuple[Ints, SurplusChain]]:
    """Split `day_count` levels of forecast error into sets, and return each set's indices with its solver.

    The solver follows the callers who carry over through all of `steps`, once for each level in the set. A
    set has at most about `_STEPS_AT_ONCE` intervals in all, but at least one level. `aht` is each interval's
    handle time in seconds, which sets how fast those callers fade over a gap.
    """
    previous_end = np.roll(steps.start + steps.seconds, 1)
    gap_seconds = np.maximum(steps.start - previous_end, 0.0)
    # Over a gap between two steps, the surplus fades at the rate at which calls end.
    share_kept = np.where(steps.starts_empty, 0.0, np.exp(-gap_seconds / np.roll(aht, 1)))
    set_count = min(day_count * len(steps) // _STEPS_AT_ONCE + 1, day_count)
    sets_of_days = np.array_split(np.arange(day_count), set_count)
    return [(days, SurplusChain(np.tile(share_kept, len(days)))) for days in sets_of_days]
