"""What carries over from row to row of a whole demand, before it is split into batches."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.planning.demand.demand import Demand
from xlqueue.queueing.chat_and_blending import conflicts
from xlqueue.queueing.model import MAX_AGENTS, Carried, Queue
from xlqueue.queueing.staffing.guess import guess_agents
from xlqueue.queueing.staffing.limits import bounds_of, margins, take
from xlqueue.queueing.varying.carry_over.offered import offered_load, slice_edges
from xlqueue.queueing.varying.carry_over.surplus import (
    SETTLED,
    Chain,
    TransientIntervals,
    impatience,
    most_load,
    pace,
)
from xlqueue.queueing.varying.forecast_error import kinds_of_day

#: Callers. Staffing allows for this many more, so that a change which is too small to follow cannot break it.
_ALLOWANCE = 10 * SETTLED
_PILOT_ROWS = 64
_LONG_RANGE = 16 * _PILOT_ROWS
_STEPS_AT_ONCE = 100_000


class CarryOver:
    """Inside, every array has an entry for each step in time, and not for each row."""

    def __init__(self, demand: Demand, wanted: Bools, overtime: bool = False) -> None:
        assert demand.days
        self._demand, steps = demand, demand.days(demand, wanted)
        run = np.cumsum(steps.starts_empty)
        self._steps = steps = steps.take(np.isin(run, run[demand.carries_over[steps.rows]]))
        self._step_of_row = np.zeros(len(demand), dtype=np.intp)
        self._step_of_row[steps.rows[~steps.is_warm_up]] = np.flatnonzero(~steps.is_warm_up)

        in_order = demand.take(steps.rows)
        self._has_calls = in_order["calls"] > 0
        # An interval with no calls has no handle time of its own, but earlier calls go on in it.
        aht = np.where(self._has_calls, in_order["aht"], 1.0)[self._latest(self._has_calls)]
        in_order = in_order.with_own(aht=aht)
        self._batches = [(at, in_order.take(at)) for at in in_order.batches(np.ones(len(steps), dtype=bool))]
        edges, load = slice_edges(steps.seconds, aht), in_order["calls"] * aht / (60 * in_order["minutes"])
        shapes = in_order["aht_shape"]
        offered = sum(
            offered_load(steps, edges, load * (shapes == shape), aht, shape)
            for shape in {batch.shared("aht_shape") for _, batch in self._batches}
        )
        assert isinstance(offered, np.ndarray)
        gaps = np.maximum(steps.start - np.roll(steps.start + steps.seconds, 1), 0.0)
        kept = np.where(steps.starts_empty, 0.0, np.exp(-gaps / np.roll(aht, 1)))
        factors, chances = kinds_of_day(in_order["forecast_error"], load)
        elapsed, nothing = edges * steps.seconds / aht, np.zeros(factors.shape)
        self._carried = Carried(offered, elapsed, factors, nothing, nothing[0], chances, overtime, nothing[0])
        kinds = np.array_split(np.arange(len(chances)), min(factors.size // _STEPS_AT_ONCE + 1, len(chances)))
        self._chains = [(days, Chain(np.tile(kept, len(days)))) for days in kinds]
        self._impatience, self._pace, self._most_load = np.zeros((3, *factors.shape))
        self._places = np.full(len(steps), np.nan)
        #: The surplus, and the calls in progress, that each step was last staffed for.
        self._staffed_for = np.zeros((2, *factors.shape))

    def _latest(self, marked: Bools) -> Ints:
        """For each step, the last one up to it in its run that is marked, or else the run's first."""
        return np.maximum.accumulate(np.arange(len(marked)) * (marked | self._steps.starts_empty))

    def rough_agents(self) -> Floats:
        agents = np.zeros(len(self._steps))
        for at, queue, bounds in self._busy_batches():
            with np.errstate(all="ignore"):
                agents[at] = np.clip(np.nan_to_num(guess_agents(queue, bounds)), 1.0, MAX_AGENTS)
        if len(agents) >= _LONG_RANGE:
            self._follow(agents, np.array(np.inf), roughly=True)
            for at, queue, bounds in self._busy_batches():
                if len(at) >= _LONG_RANGE and queue.model.method == "exact" and not conflicts(queue):
                    agents[at] = _corrected(queue, bounds, agents[at])
        return np.ceil(agents)[self._step_of_row]

    def _busy_batches(self) -> Iterator[tuple[Ints, Queue, dict[str, Floats]]]:
        for at, batch in self._batches:
            busy = np.flatnonzero(self._has_calls[at])
            queue = replace(batch.queue.take(busy), carried=self._carried.take(at[busy]))
            yield at[busy], queue, take(bounds_of(batch.limits, len(at)), busy)

    def after(self, agents: Floats) -> Demand:
        """The demand, with what these agents hand to each row."""
        self._follow(agents[self._steps.rows], np.array(np.inf))
        return replace(self._demand, carried=self._carried.take(self._step_of_row))

    def for_staffing(self, agents: Floats, leeway: Floats) -> tuple[Demand, Bools]:
        """Likewise, and the rows whose need may have moved by more than their leeway since last named here.

        One more caller at the start never takes more than one more agent.
        """
        rows = self._steps.rows
        is_staffed = self._has_calls & ~self._steps.is_warm_up & self._demand.carries_over[rows]
        leeway = (
            np.where(is_staffed & ~np.isnan(agents + leeway)[rows], leeway[rows], np.inf) + _ALLOWANCE / 2
        )
        # A row that is about to be staffed again must not pass on the shortfall of its old agents.
        # Before any row is staffed, the agents are too rough to be worth following closely.
        self._follow(
            agents[rows], leeway / self._carried.chances[:, None], roughly=bool(np.isinf(leeway).all())
        )
        carried = self._carried
        talking = np.minimum(carried.offered[0] * carried.factors + carried.surplus, carried.places_before)
        handed = np.array([carried.surplus, talking])
        change = np.abs(handed - self._staffed_for)
        change[1] *= np.maximum(talking, self._staffed_for[1]) > self._places - 1
        moved = carried.chances @ change.max(axis=0) > leeway
        np.copyto(self._staffed_for, handed, where=moved | np.isinf(leeway))
        moved_rows = np.zeros(len(agents), dtype=bool)
        moved_rows[rows[moved]] = True
        carried = replace(carried, surplus=carried.surplus + _ALLOWANCE, likely_agents=agents[rows])
        carried = carried.take(self._step_of_row)
        return replace(self._demand, carried=carried), moved_rows

    def _follow(self, agents: Floats, reach: Floats, roughly: bool = False) -> None:
        """Bring the surplus up to date for these agents.

        Each step hands on as if its surplus were within `reach` of what it was staffed for.
        """
        carried, places = self._carried, np.zeros(len(agents))
        for at, batch in self._batches:
            places[at] = batch.queue.places(agents[at])
        # A row with no answer is taken to have plenty. At closing time, those on duty clear the queue.
        places = np.where(np.isnan(places), 1.5 * carried.offered.max(axis=0) + 5, places)
        places = places[self._latest(self._has_calls | (agents > 0))]
        before, surplus = np.where(self._steps.starts_empty, 0.0, np.roll(places, 1)), carried.surplus.copy()
        changed = (places != self._places) | (before != carried.places_before)
        for at, batch in self._batches:
            new = np.tile(np.flatnonzero(changed[at]), len(carried.chances))
            day, step = np.arange(len(carried.chances)).repeat(changed[at].sum()), at[new]
            load = carried.offered[-1, step] * carried.factors[day, step]
            queue = batch.queue.take(new)
            self._impatience[day, step] = rates = impatience(queue, places[step], load)
            self._most_load[day, step] = most_load(queue, places[step])
            self._pace[day, step] = pace(queue.model.aht_shape, rates)
        low, high = self._staffed_for[0] - reach, self._staffed_for[0] + reach
        for days, chain in self._chains:
            passage, bounds = self._passage(days, places, before), (low[days].ravel(), high[days].ravel())
            found = chain.surplus(passage, np.tile(changed, len(days)), *bounds, roughly)
            surplus[days] = found.reshape(len(days), -1)
        self._carried, self._places = replace(carried, surplus=surplus, places_before=before), places

    def _passage(self, days: Ints, places: Floats, before: Floats) -> TransientIntervals:
        """Every step on each of these kinds of day, one day after another."""
        carried, rates = self._carried, self._impatience[days].ravel()
        offered = (carried.offered[:, None] * carried.factors[days]).reshape(-1, len(rates))
        elapsed = (carried.elapsed[:, None] * self._pace[days]).reshape(offered.shape)
        places, before = np.tile(places, len(days)), np.tile(before, len(days))
        return TransientIntervals(
            offered, elapsed, places, before, rates, self._most_load[days].ravel(), carried.overtime
        )


def _corrected(queue: Queue, bounds: dict[str, Floats], guess: Floats) -> Floats:
    """The errors of a few rows correct the guess, by the size and the rise of the load."""
    assert queue.carried
    root, rise = np.sqrt(guess), queue.carried.offered[-1] - queue.carried.offered[0]
    slope, surplus = np.tanh(rise / (4 * root)), queue.carried.chances @ queue.carried.surplus
    shapes = (1, root, slope, slope**2, np.log(queue.aht))
    terms = np.array(
        [root**0, *(root * each for each in shapes), rise, rise * slope, surplus, surplus * slope]
    )
    pilot = np.argsort(guess)[np.linspace(0, len(queue) - 1, _PILOT_ROWS).astype(np.intp)]
    twice, fewer = np.tile(pilot, 2), np.maximum(guess[pilot] - 1, 0.5)
    low, high = (
        margins(queue.take(twice), np.append(fewer, fewer + 2), take(bounds, twice))
        .min(axis=0)
        .reshape(2, -1)
    )
    with np.errstate(all="ignore"):
        errors = fewer - 2 * low / (high - low) - guess[pilot]
    # A margin that is flat or endless says nothing of how far off the answer is.
    errors = np.where(np.abs(errors) < 3 * root[pilot], errors, 0.0)
    return np.maximum(guess + np.linalg.lstsq(terms[:, pilot].T, errors, rcond=None)[0] @ terms, 1.0)
