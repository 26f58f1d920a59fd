"""Simulate the M/GI/s/r+GI queue, first come first served, with a number of agents that may change.

No later call can overtake a caller, so each call's outcome is settled when it arrives. The caller is offered
the moment at which the next agent comes free, and takes it if their patience lasts. A heap of the agents'
next free times is therefore the whole state, and there is no list of events to keep. This is the
Kiefer-Wolfowitz recursion, with callers who hang up.
"""

import math
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush, heapreplace

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.simulation.calls import SimulatedCalls
from xlqueue.simulation.switchboard import (
    BLOCKED,
    UNLIMITED_ROOM,
    CallResults,
    OfferedCall,
    Switchboard,
    one_by_one,
    results_of,
)


class FirstComeSwitchboard(Switchboard):
    """Agents who each take one call at a time, from one queue, in the order of arrival."""

    def __init__(
        self,
        free_at: Iterable[float],
        roster: Iterable[tuple[float, int]] = (),
        overtime_rng: np.random.Generator | None = None,
    ) -> None:
        """Start with an agent for each time in `free_at`, which is when that agent is first free.

        `roster` holds the times at which the number of agents changes, in order, each with the new number.
        No call is cut short by a change. Given `overtime_rng`, it picks the agents who leave, and they finish
        their calls on top of the roster's number. Otherwise whoever is free first leaves.
        """
        self._overtime_rng = overtime_rng
        #: A heap of the times at which the agents on duty are next free.
        self._free_at = _as_heap(free_at)
        self._roster = iter(roster)
        self._next_change = next(self._roster, None)
        #: When the calls end of the agents who are to leave as they finish. A later shift may keep them.
        self._leavers_free_at: list[float] = []
        #: A heap of the times at which callers leave the queue, kept only while the room is limited.
        self._queue_exits: list[float] = []

    def offer(self, calls: SimulatedCalls, room: Floats) -> CallResults:
        """Simulate the next calls, first come first served, and return each one's wait and outcome.

        The outcome is blocked, answered, balked or reneged. `room` has the size of the waiting room when each
        call arrives, which is inf for no limit. The agents and the queue keep their new state for the next
        calls.
        """
        return results_of(calls, self._start_times(one_by_one(calls, room)))

    def _start_times(self, calls: Iterable[OfferedCall]) -> Iterator[float]:
        """Yield the time at which an agent is free for each call, or BLOCKED if the waiting room is full.

        The time is yielded even if the caller hangs up before it, but only an answered call occupies the
        agent. The roster's changes are made as they fall due. Nearly all of a simulation's time goes here, so
        it is one flat loop over local variables.
        """
        free_at = self._free_at
        queue_exits = self._queue_exits
        change_at = self._next_change_time()
        for arrival, handle_time, hang_up, room in calls:
            start = free_at[0]
            while start >= change_at or arrival >= change_at:
                self._change_shift()
                change_at = self._next_change_time()
                start = free_at[0]
            if start <= arrival:
                heapreplace(free_at, arrival + handle_time)
                yield arrival
                continue
            if room != UNLIMITED_ROOM:
                # Calling min() here would slow the loop by a fifth.
                exit_time = start if start <= hang_up else hang_up
                # Callers who have left are struck off only when their places are needed, which saves a tenth.
                taken = len(queue_exits)
                while taken > room and queue_exits[0] <= arrival:
                    heappop(queue_exits)
                    taken -= 1
                if taken < room:
                    heappush(queue_exits, exit_time)
                elif taken and queue_exits[0] <= arrival:
                    heapreplace(queue_exits, exit_time)
                else:
                    yield BLOCKED
                    continue
            if start <= hang_up:
                heapreplace(free_at, start + handle_time)
            yield start

    def _next_change_time(self) -> float:
        """Return the time of the roster's next change, or else NaN, which not even inf reaches."""
        if self._next_change is None:
            return math.nan
        time, _ = self._next_change
        return time

    def _change_shift(self) -> None:
        """Make the roster's next change in the number of agents, and move on to the change after it.

        The heap of the agents' free times is rebuilt in place. New agents are free from the time of the
        change. Those who leave are picked at random in overtime, and are otherwise the first to be free.
        """
        assert self._next_change
        now, agents = self._next_change
        if self._overtime_rng is None:
            staying = self._release_first_to_finish(now, agents)
        else:
            staying = self._release_at_random(now, agents, self._overtime_rng)
        idle = [now] * (agents - len(staying))
        # The loop holds this very list, so it is changed in place.
        self._free_at[:] = _as_heap(idle + staying)
        self._next_change = next(self._roster, None)

    def _release_first_to_finish(self, now: float, agents: int) -> list[float]:
        """Return when each busy agent who stays is next free: at most `agents`, in rising order.

        Of all who are busy at `now`, earlier leavers included, those who finish last stay. The others' times
        replace `_leavers_free_at`. No call is then answered while `agents` calls or more are in progress.
        """
        everyone = self._free_at + self._leavers_free_at
        busy_until = sorted(end for end in everyone if now < end < math.inf)
        surplus = max(len(busy_until) - agents, 0)
        self._leavers_free_at = busy_until[:surplus]
        return busy_until[surplus:]

    def _release_at_random(self, now: float, agents: int, rng: np.random.Generator) -> list[float]:
        """Pick at most `agents` of those on duty at random to stay, and return when each is next free.

        An idle agent's time is `now`. The others are not returned: they finish their calls in overtime, and
        so hold up nobody.
        """
        on_duty = [max(end, now) for end in self._free_at if end < math.inf]
        return rng.permutation(on_duty)[:agents].tolist()


def _as_heap(free_at: Iterable[float]) -> list[float]:
    """Return agents' free times as a heap. With no agents it holds inf, so that it always has a top."""
    return sorted(free_at) or [math.inf]
