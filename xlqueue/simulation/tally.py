"""Total what became of simulated calls, and let `Solution` derive the measures as it does for formulas.

Both simulators keep the totals that `contributions` names. The steady simulator adds these:

    reneged_wait     the seconds waited by callers who reneged
    queue            the callers whom each call found waiting
    queue_samples    the calls that `queue` is summed over
    work             the seconds that agents spent on calls and other work
    seconds          the time simulated
    attempts         the calls simulated
    NAME_squared     the sum of squares, for answered_wait, reneged_wait and queue
"""

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady.solution import Solution, ratio
from xlqueue.simulation.switchboard import CallResults

#: Totals by name. All are arrays of one shape.
Sums = dict[str, Floats]


def contributions(
    results: CallResults, within: Floats | float, short_abandon: float
) -> dict[str, Floats | Bools]:
    """Return, by the name of each total, an array of what each call adds to it.

    The arrays flag the calls that were blocked, answered, balked, reneged or delayed, those in time, and the
    short abandons. "answered_wait" has each answered call's seconds of waiting, and 0 for the others. A call
    is in time if it waits at most `within` seconds, and a short abandon if its caller reneges in under
    `short_abandon` seconds.
    """
    in_time = results.wait <= within
    is_short_abandon = results.reneged & (results.wait < short_abandon)
    return {
        "blocked": results.blocked,
        "answered": results.answered,
        "balked": results.balked,
        "reneged": results.reneged,
        "delayed": results.offered_wait > 0,
        "offered_in_time": (results.offered_wait <= within) & ~results.blocked,
        "answered_in_time": results.answered & in_time,
        "reneged_in_time": results.reneged & in_time,
        "reneged_short": is_short_abandon,
        "reneged_short_in_time": is_short_abandon & in_time,
        "answered_wait": results.wait * results.answered,
    }


def count_calls(sums: Sums) -> Floats:
    """Return the sum of the blocked, answered, balked and reneged calls, in the shape of those totals."""
    return sums["blocked"] + sums["answered"] + sums["balked"] + sums["reneged"]


class Tally(Solution):
    """The measures of simulated calls, each an array with the shape of the totals.

    Waits were compared only with the queue's `within` and `short_abandon`. So the methods that take
    `seconds` ignore it, and answer for `within`. Offered calls are those that were not blocked.
    """

    def __init__(self, queue: Queue, agents: Floats, sums: Sums) -> None:
        """Wrap the named totals of a simulation of `queue`, so that the measures can be read from them.

        `agents` is the calls or chats that can be in progress at once, and only occupancy reads it.
        """
        super().__init__(queue, agents)
        self._sums = sums
        self._offered = sums["answered"] + sums["balked"] + sums["reneged"]

    def _share(self, name: str) -> Floats:
        """Return the named total as a share of the calls that were not blocked, or 0 where there are none."""
        return ratio(self._sums[name], self._offered)

    def _mean(self, name: str, over: str) -> Floats:
        """Return the named total divided by the total `over`, or 0 where that is 0."""
        return ratio(self._sums[name], self._sums[over])

    def _variance(self, name: str, over: str) -> Floats:
        """Return the population variance of the terms of the named total, or 0 where there are none.

        The total `over` counts the terms, and the total "NAME_squared" has the sum of their squares.
        """
        mean_square = self._mean(f"{name}_squared", over)
        return np.maximum(mean_square - self._mean(name, over) ** 2, 0.0)

    @property
    def p_block(self) -> Floats:
        """Return the share of all calls that found every line busy."""
        return ratio(self._sums["blocked"], self._sums["blocked"] + self._offered)

    @property
    def p_wait(self) -> Floats:
        """Return the share of the calls that were not blocked that found every agent busy."""
        return self._share("delayed")

    @property
    def p_balk(self) -> Floats:
        """Return the share of the calls that were not blocked that hung up at once, rather than wait."""
        return self._share("balked")

    @property
    def answered(self) -> Floats:
        """Return the share of the calls that were not blocked that were answered."""
        return self._share("answered")

    @property
    def reneged(self) -> Floats:
        """Return the share of the calls that were not blocked that joined the queue and then hung up."""
        return self._share("reneged")

    def answered_by(self, seconds: Floats) -> Floats:
        """Return the share of the calls that were not blocked that were answered in time.

        `seconds` is ignored, since the simulation compared waits only with the queue's answer time, `within`.
        """
        return self._share("answered_in_time")

    def abandoned_by(self, seconds: Floats) -> Floats:
        """Return the share of the callers who hung up in the queue that did so within the answer time.

        `seconds` is ignored, since the simulation compared waits only with the queue's answer time, `within`.
        """
        return self._mean("reneged_in_time", over="reneged")

    def virtual_by(self, seconds: Floats) -> Floats:
        """Return the share of the calls that were not blocked for which an agent was free in time.

        It counts whether or not the caller stayed. `seconds` is ignored, since the simulation compared waits
        only with the queue's answer time, `within`.
        """
        return self._share("offered_in_time")

    def _short_abandons(self, until: Floats | None = None) -> Floats:
        """Return the share of unblocked calls that balked, or hung up in under `short_abandon` seconds.

        It is 0 if the model has no `short_abandon`. If `until` is not None, only hang-ups within the queue's
        answer time count. The value of `until` is ignored.
        """
        if not self.queue.model.short_abandon:
            return np.zeros_like(self._offered)
        name = "reneged_short" if until is None else "reneged_short_in_time"
        return self.p_balk + self._share(name)

    @property
    def wait_served_mean(self) -> Floats:
        """Return the mean wait of the answered calls, in seconds."""
        return self._mean("answered_wait", over="answered")

    @property
    def wait_served_var(self) -> Floats:
        """Return the variance of the waits of the answered calls, in seconds squared."""
        return self._variance("answered_wait", over="answered")

    @property
    def wait_abandoned_mean(self) -> Floats:
        """Return the mean wait of the callers who reneged, in seconds."""
        return self._mean("reneged_wait", over="reneged")

    @property
    def wait_abandoned_var(self) -> Floats:
        """Return the variance of the waits of the callers who reneged, in seconds squared."""
        return self._variance("reneged_wait", over="reneged")

    @property
    def queue_mean(self) -> Floats:
        """Return the mean number of callers waiting."""
        return self._mean("queue", over="queue_samples")

    @property
    def queue_var(self) -> Floats:
        """Return the variance of the number of callers waiting."""
        return self._variance("queue", over="queue_samples")

    @property
    def busy_mean(self) -> Floats:
        """Return the mean number of calls, chats and jobs of other work in progress."""
        return self._mean("work", over="seconds")
