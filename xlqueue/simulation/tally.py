"""Totals over simulated calls, from which `Solution` derives the measures as it does for formulas."""

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady.solution import Solution, ratio
from xlqueue.simulation.switchboard import CallResults

#: Totals by name. All are arrays of one shape.
Sums = dict[str, Floats]


def contributions(fates: CallResults, within: Floats | float, short_abandon: float) -> dict[str, np.ndarray]:
    """What each call adds to the totals behind the planner's measures."""
    in_time = fates.wait <= within
    short = fates.reneged & (fates.wait < short_abandon)
    return {
        "blocked": fates.blocked,
        "answered": fates.answered,
        "balked": fates.balked,
        "reneged": fates.reneged,
        "delayed": fates.offered_wait > 0,
        "offered_in_time": (fates.offered_wait <= within) & ~fates.blocked,
        "answered_in_time": fates.answered & in_time,
        "reneged_in_time": fates.reneged & in_time,
        "reneged_short": short,
        "reneged_short_in_time": short & in_time,
        "answered_wait": fates.wait * fates.answered,
    }


class Tally(Solution):
    """The measures of simulated calls. It knows their waits only against `within` and `short_abandon`."""

    def __init__(self, queue: Queue, agents: Floats, sums: Sums) -> None:
        super().__init__(queue, agents)
        self._sums = sums
        self._offered = sums["answered"] + sums["balked"] + sums["reneged"]

    def _share(self, name: str) -> Floats:
        return ratio(self._sums[name], self._offered)

    def _mean(self, name: str, over: str) -> Floats:
        return ratio(self._sums[name], self._sums[over])

    def _variance(self, name: str, over: str) -> Floats:
        return np.maximum(self._mean(f"{name}_squared", over) - self._mean(name, over) ** 2, 0.0)

    @property
    def p_block(self) -> Floats:
        return ratio(self._sums["blocked"], self._sums["blocked"] + self._offered)

    @property
    def p_wait(self) -> Floats:
        return self._share("delayed")

    @property
    def p_balk(self) -> Floats:
        return self._share("balked")

    @property
    def answered(self) -> Floats:
        return self._share("answered")

    @property
    def reneged(self) -> Floats:
        return self._share("reneged")

    def answered_by(self, seconds: Floats) -> Floats:
        return self._share("answered_in_time")

    def abandoned_by(self, seconds: Floats) -> Floats:
        return self._mean("reneged_in_time", "reneged")

    def virtual_by(self, seconds: Floats) -> Floats:
        return self._share("offered_in_time")

    def _short_abandons(self, until: Floats | None = None) -> Floats:
        if not self.queue.model.short_abandon:
            return np.zeros_like(self._offered)
        return self.p_balk + self._share("reneged_short" if until is None else "reneged_short_in_time")

    @property
    def wait_served_mean(self) -> Floats:
        return self._mean("answered_wait", "answered")

    @property
    def wait_served_var(self) -> Floats:
        return self._variance("answered_wait", "answered")

    @property
    def wait_abandoned_mean(self) -> Floats:
        return self._mean("reneged_wait", "reneged")

    @property
    def wait_abandoned_var(self) -> Floats:
        return self._variance("reneged_wait", "reneged")

    @property
    def queue_mean(self) -> Floats:
        return self._mean("queue", "looks")

    @property
    def queue_var(self) -> Floats:
        return self._variance("queue", "looks")

    @property
    def busy_mean(self) -> Floats:
        return self._mean("work", "seconds")
