"""Section 9 of the paper: each rate is the events seen in a state, over the time spent in it."""

from bisect import bisect_left

import numpy as np
from numpy.typing import ArrayLike

from xlqueue.errors import OutOfRangeError
from xlqueue.fitting.columns import as_column
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.groups import sum_by
from xlqueue.queueing.model import MAX_AGENTS
from xlqueue.queueing.steady.solution import ratio
from xlqueue.queueing.steady.whitt.state_rates import MAX_WAITING_ROOM, StateRates, require_whole

# How far the mean queue may stray from what the agents imply, beside its length plus a little.
_MISMATCH, _SLACK = 0.25, 0.01


def estimate_rates(
    arrived: ArrayLike, answered: ArrayLike, left: ArrayLike, agents: int, *, pooled: bool = False
) -> StateRates:
    """The state-dependent rates of a period with steady demand and a steady number of agents.

    Calls that left as they arrived never entered, so balking and blocking show as lower arrival rates.

    Parameters
    ----------
    arrived, answered, left
        The times in seconds at which each call arrived, was answered (NaN if it hung up first) and left.
    agents
        The agents on duty throughout.
    pooled
        Whether abandonment is α_j over all lengths of the queue, in place of α_{k,j}.

    Returns
    -------
    Rates per second, for `solve_states`.

    Examples
    --------
    >>> estimate_rates([0, 50, 200, 400], [0, 100, 200, 400], [100, 150, 300, 500], agents=1).waiting_room
    1
    """
    require_whole("agents", agents, 1, MAX_AGENTS)
    arrivals, answers, departures = _entering_calls(arrived, answered, left)
    served = ~np.isnan(answers)
    # After the last arrival the log shows only the system emptying.
    end = arrivals[-1]
    system = _Count(arrivals, departures, end)
    waits_end = np.where(served, answers, departures)
    waited = waits_end > arrivals
    queue = _Count(arrivals[waited], waits_end[waited], end)
    room = max(system.most - int(agents), queue.most)
    if room > MAX_WAITING_ROOM:
        raise OutOfRangeError(
            f"The queue reaches {room:,} callers. Give a log with {MAX_WAITING_ROOM:,} at most."
        )

    states = np.arange(int(agents) + room + 1)
    time_in, time_with = system.time_at(len(states)), queue.time_at(room + 1)[1:]
    span = end - arrivals[0]
    _check_agents(time_with @ np.arange(1, room + 1) / span, time_in @ np.maximum(states - agents, 0) / span)
    births = sum_by(system.found_by_entries[1:], group_count=len(states))
    completions = sum_by(system.found_by_exits(served), group_count=len(states))
    if not completions.any():
        raise OutOfRangeError("No answered call ended before the last call arrived. Give a longer log.")
    work = time_in * np.minimum(states, agents)
    # A state with no evidence of its own takes the overall rate.
    arrival = np.where(time_in > 0, ratio(births, time_in), births.sum() / span)
    service = np.where(completions * work > 0, ratio(completions, work), completions.sum() / work.sum())

    hang_ups = queue.exits_by_place(~served[waited], room)
    if pooled:
        abandonment = ratio(hang_ups.sum(axis=0), time_with[::-1].cumsum()[::-1])
    else:
        abandonment = ratio(hang_ups, time_with[:, None])
    return StateRates(
        agents=agents, waiting_room=room, arrival=arrival, service=service, abandonment=abandonment
    )


class _Count:
    """How many calls are between their entry and their exit, until `end`. Entries are in order."""

    def __init__(self, entries: Floats, exits: Floats, end: float) -> None:
        self._calls = len(entries)
        # Exits come first among events of one moment, as a call must leave before another takes its place.
        times = np.concatenate((exits, entries))
        order = np.argsort(times, kind="stable")
        self._events = order[times[order] <= end]
        self._is_entry = self._events >= self._calls
        self._lasting = np.diff(times[self._events], append=end)
        self._after = np.cumsum(np.where(self._is_entry, 1, -1))
        self.most = int(self._after.max(initial=0))

    def time_at(self, size: int) -> Floats:
        return sum_by(self._after, self._lasting, group_count=size)

    @property
    def found_by_entries(self) -> Ints:
        return self._after[self._is_entry] - 1

    def found_by_exits(self, chosen: Bools) -> Ints:
        exits = ~self._is_entry
        return self._after[exits][chosen[self._events[exits]]] + 1

    def exits_by_place(self, chosen: Bools, room: int) -> Floats:
        """The chosen calls' exits, by how many were present and by their place from the end."""
        counts = np.zeros((room, room))
        present: list[int] = []
        for event in self._events.tolist():
            if event >= self._calls:
                present.append(event - self._calls)
                continue
            ahead = bisect_left(present, event)
            if chosen[event]:
                counts[len(present) - 1, len(present) - ahead - 1] += 1
            del present[ahead]
        return counts


def _entering_calls(
    arrived: ArrayLike, answered: ArrayLike, left: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    arrivals = as_column("arrived", arrived)
    answers, departures = (
        as_column("answered", answered, len(arrivals)),
        as_column("left", left, len(arrivals)),
    )
    in_order = (arrivals <= departures) & ~(answers < arrivals) & ~(answers > departures)
    wrong = np.flatnonzero(~(in_order & np.isfinite(arrivals) & np.isfinite(departures)))
    if len(wrong):
        call = wrong[0]
        raise OutOfRangeError(
            f"Call {call + 1:,} arrived at {arrivals[call]:g}, was answered at {answers[call]:g} and left at "
            f"{departures[call]:g}. Give times in that order, with answered as NaN for a call that hung up."
        )
    entered = np.flatnonzero(departures > arrivals)
    order = entered[np.argsort(arrivals[entered], kind="stable")]
    if len(order) < 2 or arrivals[order[0]] == arrivals[order[-1]]:
        raise OutOfRangeError("The calls do not arrive over any length of time. Give a longer log.")
    return arrivals[order], answers[order], departures[order]


def _check_agents(logged: float, implied: float) -> None:
    if abs(logged - implied) > _MISMATCH * logged + _SLACK:
        raise OutOfRangeError(
            f"On average {logged:.3g} callers are waiting, but with this many agents {implied:.3g} would be. "
            "Give the agents who were taking calls, and a period in which their number held steady."
        )
