"""The M/GI/s/r+GI queue itself, first come first served.

No later call can overtake a caller, so his fate is settled when he arrives: he is offered the moment
at which the next agent comes free, and takes it if his patience lasts. A heap of the agents' next free
times is therefore the whole state, and there is no list of events to keep.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from heapq import heappop, heappush, heapreplace

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.queueing.distributions import Law

#: Calls handled at a time. This bounds memory, and keeps the arrays in the processor's cache.
CHUNK = 16_384
DEFAULT_SEED = 1
#: The patience of a caller who hangs up on finding every agent busy.
BALKS = 0.0
#: Stands in for endless patience, so that a caller whom no agent will ever reach is not answered.
ENDLESS = 1e30
#: The start that a blocked call is given.
BLOCKED = -math.inf


def draw_patience(law: Law | None, balk: float, rng: np.random.Generator, size: int) -> Floats:
    patience = np.clip(law.sample(rng, size), math.ulp(0), ENDLESS) if law else np.full(size, ENDLESS)
    return np.where(rng.random(size) < balk, BALKS, patience) if balk else patience


def draw_relative_handle_times(shape: Law | None, rng: np.random.Generator, size: int) -> Floats:
    return shape.sample(rng, size) if shape else rng.standard_exponential(size)


@dataclass(frozen=True)
class CallResults:
    """What became of some calls. Each was blocked, answered, balked or reneged."""

    #: The wait of a caller who never hangs up; −inf for a blocked call.
    offered_wait: Floats
    #: The time spent in the queue, however it ended.
    wait: Floats
    blocked: Bools
    answered: Bools
    balked: Bools
    reneged: Bools


class Switchboard:
    """Agents and their queue. Offer it calls in the order of their arrival.

    `roster` holds the times at which the number of agents changes, with the new numbers, in order.
    No call is cut short by a change. With `overtime`, that generator picks the agents who leave.
    """

    def __init__(
        self,
        free_at: Iterable[float],
        roster: Iterable[tuple[float, int]] = (),
        overtime: np.random.Generator | None = None,
    ) -> None:
        self._overtime = overtime
        self._free_at = sorted(free_at) or [math.inf]
        self._roster = iter(roster)
        self._change = next(self._roster, None)
        self._off_duty: list[float] = []
        self._leaving: list[float] = []

    def offer(self, arrivals: Floats, handle_times: Floats, patience: Floats, room: Floats) -> CallResults:
        """`room` is the number of places to wait when each call arrives."""
        hang_ups = arrivals + patience
        places = np.where(np.isfinite(room), room, -1).astype(np.intp)
        # A buffer hands out Python numbers faster than an array or a list made from one.
        calls = zip(arrivals.data, handle_times.data, hang_ups.data, places.data, strict=True)
        starts = np.fromiter(self._starts(calls), float, len(arrivals))
        blocked = starts == BLOCKED
        hung_up = starts > hang_ups
        balked = hung_up & (patience == BALKS)
        offered_wait = starts - arrivals
        wait = np.where(hung_up, patience, np.maximum(offered_wait, 0.0))
        return CallResults(offered_wait, wait, blocked, ~(blocked | hung_up), balked, hung_up & ~balked)

    def _starts(self, calls: Iterable[tuple[float, float, float, int]]) -> Iterator[float]:
        """When an agent is free for each call. All the time goes here, so it is one flat loop."""
        free_at, leaving = self._free_at, self._leaving
        change_at = self._change[0] if self._change else math.nan
        for arrival, handle_time, hang_up, places in calls:
            start = free_at[0]
            while start >= change_at or arrival >= change_at:
                change_at = self._change_shift()
                start = free_at[0]
            if start <= arrival:
                heapreplace(free_at, arrival + handle_time)
                yield arrival
                continue
            if places >= 0:
                # Those who have left the queue are struck off only when their places are needed.
                taken = len(leaving)
                while taken > places and leaving[0] <= arrival:
                    heappop(leaving)
                    taken -= 1
                if taken < places:
                    heappush(leaving, start if start <= hang_up else hang_up)
                elif taken and leaving[0] <= arrival:
                    heapreplace(leaving, start if start <= hang_up else hang_up)
                else:
                    yield BLOCKED
                    continue
            if start <= hang_up:
                heapreplace(free_at, start + handle_time)
            yield start

    def _change_shift(self) -> float:
        """Make the roster's next change, and return the time of the one after; NaN if there is none."""
        assert self._change
        now, agents = self._change
        if self._overtime:
            staying = self._all_but_the_leavers(now, agents, self._overtime)
        else:
            staying = self._last_to_finish(now, agents)
        starting = [now] * (agents - len(staying))
        self._free_at[:] = sorted(starting + staying) or [math.inf]
        self._change = next(self._roster, None)
        return self._change[0] if self._change else math.nan

    def _last_to_finish(self, now: float, agents: int) -> list[float]:
        """Whoever is free first leaves: no call is answered while as many are in progress as are rostered."""
        busy_until = sorted(end for end in self._free_at + self._off_duty if now < end < math.inf)
        surplus = max(len(busy_until) - agents, 0)
        self._off_duty = busy_until[:surplus]
        return busy_until[surplus:]

    def _all_but_the_leavers(self, now: float, agents: int, rng: np.random.Generator) -> list[float]:
        """Particular agents leave, and finish their calls in their own time while the others answer more."""
        present = [max(end, now) for end in self._free_at if end < math.inf]
        return rng.permutation(present)[:agents].tolist()
