"""Estimate state-dependent rates from a log of calls, as section 9 of Whitt's paper proposes.

Each rate is the number of events that were seen in a state, over the time that was spent in that state:

    λ_k      arrivals that found k in the system, over the time with k in the system
    μ_k      calls finished with k in the system, over the time that agents worked with k in the system
    α_{k,j}  hang-ups by the j-th caller from the end of a queue of k, over the time with a queue of k
"""

from __future__ import annotations

from bisect import bisect_left

import numpy as np
from numpy.typing import ArrayLike

from xlqueue.errors import OutOfRangeError
from xlqueue.fitting.columns import as_column
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.groups import sum_by
from xlqueue.queueing.model import MAX_AGENTS
from xlqueue.queueing.steady.solution import ratio
from xlqueue.queueing.steady.whitt.state_rates import MAX_WAITING_ROOM, StateRates, require_whole_number

# The mean queue that the number of agents implies may differ from the log's by this share of the log's,
# plus this many callers.
_RELATIVE_QUEUE_TOLERANCE = 0.25
_ABSOLUTE_QUEUE_TOLERANCE = 0.01


def estimate_rates(
    arrived: ArrayLike, answered: ArrayLike, left: ArrayLike, agents: int, *, pooled: bool = False
) -> StateRates:
    """Estimate the state-dependent rates of a period with steady demand and a steady number of agents.

    Each rate is the events seen in a state over the time spent in it, and the waiting room is the longest
    queue seen. Calls that left as they arrived never entered, so balking and blocking show as lower
    arrival rates.

    Parameters
    ----------
    arrived
        The time at which each call arrived, in seconds from any fixed moment.
    answered
        The time at which each call was answered, or NaN if it hung up first.
    left
        The time at which each call ended or hung up.
    agents
        The number of agents on duty throughout.
    pooled
        Whether to estimate abandonment only by the place from the end of the queue, and not also by the
        queue's length. That needs fewer calls.

    Returns
    -------
    A `StateRates`, with rates per second, for `solve_states`.

    Examples
    --------
    >>> estimate_rates([0, 50, 200, 400], [0, 100, 200, 400], [100, 150, 300, 500], agents=1).waiting_room
    1
    """
    require_whole_number("agents", agents, 1, MAX_AGENTS)
    arrivals, answers, departures = _entering_calls(arrived, answered, left)
    was_served = ~np.isnan(answers)
    ends_of_waits = np.where(was_served, answers, departures)
    waited = ends_of_waits > arrivals

    # After the last arrival the log shows only the system emptying, so the period ends there.
    end = arrivals[-1]
    duration = end - arrivals[0]
    system = _CallsPresent(arrivals, departures, end)
    queue = _CallsPresent(arrivals[waited], ends_of_waits[waited], end)
    room = max(system.peak - int(agents), queue.peak)
    if room > MAX_WAITING_ROOM:
        raise OutOfRangeError(
            f"The queue reaches {room:,} callers. Give a log with {MAX_WAITING_ROOM:,} at most."
        )

    time_in_state = system.seconds_by_count(int(agents) + room)
    time_by_queue_length = queue.seconds_by_count(room)[1:]
    _check_agents(agents, time_in_state, time_by_queue_length, duration)
    arrival = _arrival_rates(system, time_in_state, duration)
    service = _service_rates(system, was_served, time_in_state, agents)
    hang_ups = queue.exits_by_place(~was_served[waited], room)
    abandonment = _abandonment_rates(hang_ups, time_by_queue_length, pooled=pooled)
    return StateRates(
        agents=agents, waiting_room=room, arrival=arrival, service=service, abandonment=abandonment
    )


class _CallsPresent:
    """The number of calls that are in the system, or in its queue, as it changes over a period."""

    def __init__(self, entries: Floats, exits: Floats, end: float) -> None:
        """Record how the number of calls present changes at each entry and exit up to `end`, and its `peak`.

        `entries` and `exits` have each call's times in seconds, in order of entry. At one moment, exits come
        first.
        """
        # Exits come first among events of one moment, as a call must leave before another takes its place.
        times = np.concatenate((exits, entries))
        events = np.argsort(times, kind="stable")
        events = events[times[events] <= end]

        #: These four arrays have an item for each event, in order of time.
        self._is_entry = events >= len(exits)
        self._call = np.where(self._is_entry, events - len(exits), events)
        self._count_after = np.cumsum(np.where(self._is_entry, 1, -1))
        self._seconds_to_next = np.diff(times[events], append=end)
        #: The most calls that are ever present at once.
        self.peak = int(self._count_after.max(initial=0))

    def seconds_by_count(self, most: int) -> Floats:
        """Return the seconds for which 0, 1, … `most` calls were present, from the first entry to the end."""
        return sum_by(self._count_after, self._seconds_to_next, group_count=most + 1)

    def counts_before_entries(self) -> Ints:
        """Return the number of calls present just before each entry, in order of time."""
        return self._count_after[self._is_entry] - 1

    def counts_before_exits(self, is_chosen: Bools) -> Ints:
        """Return the number of calls present just before each chosen call's exit, counting that call.

        `is_chosen` has a flag for each call. The counts are in order of time, and leave out exits after the
        period's end.
        """
        is_chosen_exit = ~self._is_entry & is_chosen[self._call]
        return self._count_after[is_chosen_exit] + 1

    def exits_by_place(self, is_chosen: Bools, room: int) -> Floats:
        """Count the exits of the calls that `is_chosen` flags, in a `room` × `room` matrix.

        Row k − 1 and column j − 1 count the exits of the j-th call from the back of the queue, when k were
        present.
        """
        counts = np.zeros((room, room))
        # Calls are numbered in order of entry, so this list stays sorted.
        present: list[int] = []
        for call, is_entry in zip(self._call.tolist(), self._is_entry.tolist(), strict=True):
            if is_entry:
                present.append(call)
                continue
            calls_ahead = bisect_left(present, call)
            if is_chosen[call]:
                calls_behind = len(present) - calls_ahead - 1
                counts[len(present) - 1, calls_behind] += 1
            del present[calls_ahead]
        return counts


def _entering_calls(
    arrived: ArrayLike, answered: ArrayLike, left: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    """Return the arrival, answer and leaving times of the calls that stayed any time, in order of arrival.

    The answer time is NaN for a hang-up. Raise `OutOfRangeError` if a call's times are missing or out of
    order, or if the calls kept do not have two different arrival times.
    """
    arrivals = as_column("arrived", arrived)
    answers = as_column("answered", answered, len(arrivals))
    departures = as_column("left", left, len(arrivals))

    # Every comparison with NaN is false, so a call that was never answered is not out of order.
    is_answer_out_of_order = (answers < arrivals) | (answers > departures)
    has_both_ends = np.isfinite(arrivals) & np.isfinite(departures)
    is_valid = has_both_ends & (arrivals <= departures) & ~is_answer_out_of_order
    if not is_valid.all():
        call = np.flatnonzero(~is_valid)[0]
        raise OutOfRangeError(
            f"Call {call + 1:,} arrived at {arrivals[call]:g}, was answered at {answers[call]:g} and left at "
            f"{departures[call]:g}. Give times in that order, with answered as NaN for a call that hung up."
        )

    entered = np.flatnonzero(departures > arrivals)
    order = entered[np.argsort(arrivals[entered], kind="stable")]
    if len(order) < 2 or arrivals[order[0]] == arrivals[order[-1]]:
        raise OutOfRangeError("The calls do not arrive over any length of time. Give a longer log.")
    return arrivals[order], answers[order], departures[order]


def _check_agents(agents: int, time_in_state: Floats, time_by_queue_length: Floats, duration: float) -> None:
    """Raise `OutOfRangeError` unless the log's mean queue is near the mean number of calls beyond `agents`.

    The arrays hold the seconds with 0, 1, … in the system, and with 1, 2, … waiting, out of `duration`. Near
    is within the share _RELATIVE_QUEUE_TOLERANCE of the log's mean queue, plus _ABSOLUTE_QUEUE_TOLERANCE
    callers.
    """
    queue_lengths = np.arange(1, len(time_by_queue_length) + 1)
    logged = time_by_queue_length @ queue_lengths / duration
    calls_beyond_agents = np.maximum(np.arange(len(time_in_state)) - agents, 0)
    implied = time_in_state @ calls_beyond_agents / duration
    if abs(logged - implied) > _RELATIVE_QUEUE_TOLERANCE * logged + _ABSOLUTE_QUEUE_TOLERANCE:
        raise OutOfRangeError(
            f"On average {logged:.3g} callers are waiting, but with this many agents {implied:.3g} would be. "
            "Give the agents who were taking calls, and a period in which their number held steady."
        )


def _arrival_rates(system: _CallsPresent, time_in_state: Floats, duration: float) -> Floats:
    """Return the arrivals per second while there were 0, 1, … calls in the system.

    `time_in_state` has the seconds spent with each number. A number with no time gets the overall rate, over
    `duration` seconds. The first arrival is not counted.
    """
    # The first arrival only starts the clock.
    arrivals = sum_by(system.counts_before_entries()[1:], group_count=len(time_in_state))
    overall_rate = arrivals.sum() / duration
    return np.where(time_in_state > 0, ratio(arrivals, time_in_state), overall_rate)


def _service_rates(system: _CallsPresent, was_served: Bools, time_in_state: Floats, agents: int) -> Floats:
    """Return the calls that one busy agent finishes per second, with 0, 1, … calls in the system.

    `time_in_state` has the seconds spent with each number, and `was_served` flags the answered calls. A
    number with no time worked or no finished call of its own takes the overall rate. Raise `OutOfRangeError`
    if no answered call finished.
    """
    completions = sum_by(system.counts_before_exits(was_served), group_count=len(time_in_state))
    if not completions.any():
        raise OutOfRangeError("No answered call ended before the last call arrived. Give a longer log.")
    busy_agents = np.minimum(np.arange(len(time_in_state)), agents)
    seconds_worked = time_in_state * busy_agents
    overall_rate = completions.sum() / seconds_worked.sum()
    has_evidence = (completions > 0) & (seconds_worked > 0)
    return np.where(has_evidence, ratio(completions, seconds_worked), overall_rate)


def _abandonment_rates(hang_ups: Floats, time_by_queue_length: Floats, *, pooled: bool) -> Floats:
    """Return hang-ups per second by the queue's length k (rows) and the place j from its back (columns).

    `hang_ups` has the counts on those axes, and `time_by_queue_length` the seconds with 1, 2, … waiting. If
    `pooled`, return one rate for each place j, over the time with j or more waiting. A rate with no time is
    0.
    """
    if not pooled:
        return ratio(hang_ups, time_by_queue_length[:, None])
    # Place j from the end is taken whenever the queue has j callers or more.
    time_place_is_taken = time_by_queue_length[::-1].cumsum()[::-1]
    return ratio(hang_ups.sum(axis=0), time_place_is_taken)
