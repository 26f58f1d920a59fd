"""Follow the surplus of callers over the offered load through one interval.

The surplus D is the callers who wait, less those who would still be talking had they not hung up. With
N = m + D present at an offered load m, callers leave at the rate a / AHT, where a = N − (1 − r)Q is the load
of the equivalent steady queue (`equivalent_queue.py`). So

    AHT × D′ = m − a = (1 − r)Q − D.

A steady load ends at a = m, so the approximation in Q shapes only the path. Over each slice of time the
right side is taken to be linear in D, and the equation is solved exactly: the exponential Euler method.

With g the right side at a slice's start, −k its slope against D, and h the slice's length in AHTs,

    the change in D over the slice = g × (1 − e^(−kh)) / k.

Q is the mean number waiting, and each of them hangs up r times as fast as a call ends. See also "Carry-over"
in docs/model.md.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.queueing.distributions import Law
from xlqueue.queueing.varying.carry_over.equivalent_queue import EquivalentSteadyQueue

#: The load a may trail m by this many times √s before it needs a correction. It was tuned on simulated days.
_USUAL_LAG = 0.3


def surplus_pace(shape: Law | None, impatience: Floats) -> Floats:
    """Return how many times as fast a backlog of callers is taken to move as with exponential handle times.

    It is 2 / (1 + the scv of `shape`) where `impatience` is 0, and 1 elsewhere or with no shape. Where nobody
    hangs up, a long steady queue is (1 + scv) / 2 times as long at the same load. A real backlog grows and
    clears at one rate for any shape, so the surplus that stands for it must move that much slower.
    """
    with_no_abandons = 2 / (1 + shape.scv) if shape else 1.0
    return np.where(impatience > 0, 1.0, with_no_abandons)


@dataclass(frozen=True)
class TransientIntervals:
    """Intervals whose offered load changes from start to end. The last axis of each array is the interval."""

    #: m, in Erlangs, with a row for each edge of the slices.
    offered: Floats
    #: The time from the start to each edge, in AHTs, times the `surplus_pace`.
    elapsed: Floats
    #: s, the calls that can be in progress.
    places: Floats
    #: The places of the interval before; 0 where a run starts.
    places_before: Floats
    #: r, from `relative_impatience`.
    impatience: Floats
    #: In Erlangs, from the function of the same name.
    saturating_load: Floats
    #: Whether agents who leave take their calls with them.
    overtime: bool

    def astype(self, precision: type[np.floating]) -> Self:
        """Return these intervals with every array in the given floating-point type."""
        return self._map_arrays(lambda values: values.astype(precision, copy=False))

    def take(self, rows: Ints) -> Self:
        """Return only the intervals at the given positions."""
        return self._map_arrays(lambda values: values.take(rows, axis=-1))

    def _map_arrays(self, change: Callable[[Floats], Any]) -> Self:
        """Return a copy in which `change` has been applied to every array."""
        names = [field.name for field in fields(self) if field.name != "overtime"]
        return replace(self, **{name: change(getattr(self, name)) for name in names})

    @cached_property
    def equivalent_queue(self) -> EquivalentSteadyQueue:
        """Return the map from each interval's mean callers present to the steady load that has so many."""
        return EquivalentSteadyQueue.of(self.places, self.impatience, self.saturating_load)

    def follow(self, surplus: Floats) -> tuple[Floats, Floats]:
        """Follow `surplus`, the callers present beyond the offered load, from each interval's start to end.

        Return it at each edge of the time slices, on the axes (edge, interval), and about what share of a
        small change at the start is left at the end. With `overtime`, agents who leave first take their calls
        out of it.
        """
        talking = np.clip(self.offered[0] + surplus, 0.0, self.places_before)
        if self.overtime:
            share_off_duty = np.maximum(1 - self.places / np.maximum(self.places_before, 1e-9), 0.0)
            taken_away = talking * share_off_duty
            surplus = surplus - taken_away
            talking = talking - taken_away
        path = [surplus]
        log_share_left = np.zeros_like(surplus)
        for edge in range(1, len(self.offered)):
            change, log_decay = self._cross_slice(edge, surplus, talking)
            surplus = surplus + change
            path.append(surplus)
            log_share_left += log_decay
        return np.array(path), np.exp(log_share_left)

    def _cross_slice(self, edge: int, surplus: Floats, talking_at_start: Floats) -> tuple[Floats, Floats]:
        """Return the change in `surplus` over the time slice that ends at `edge`, and the log of its decay.

        The surplus is the callers present beyond the offered load. The decay is the share of a small change
        in it that is left at the end of the slice. `talking_at_start` is the calls that were in progress when
        the interval began.
        """
        queue = self.equivalent_queue
        offered = (self.offered[edge - 1] + self.offered[edge]) / 2
        length = self.elapsed[edge] - self.elapsed[edge - 1]
        present = offered + surplus
        waiting, waiting_plus_idle = queue.queue_length(present)
        # Q grows by about Q / (Q + I) with each further caller, which gives the slope of a against N.
        slope = (1 - queue.patience * waiting / waiting_plus_idle).clip(1e-6, np.inf)
        # Where agents have left, callers beyond the places may be talking, and these do not hang up.
        still_talking = talking_at_start * np.exp(length / 2 - self.elapsed[edge])
        talking_beyond_places = (still_talking - self.places).clip(0.0, np.inf)
        drift = queue.patience * (waiting - np.minimum(talking_beyond_places, waiting)) - surplus
        log_decay = -slope * length
        change = -drift * np.expm1(log_decay) / slope
        if not queue.has_ceiling:
            return change, log_decay

        # The callers who never leave may hold the load lower, and then the surplus grows faster.
        backlog_load, backlog_slope = queue.load_of_backlog(present)
        backlog_log_decay = -backlog_slope * length
        backlog_change = (backlog_load - offered) * np.expm1(backlog_log_decay) / backlog_slope
        log_decay = np.where(backlog_change > change, backlog_log_decay, log_decay)
        return np.maximum(backlog_change, change), log_decay

    def callers_present(self, surplus: Floats) -> Floats:
        """Return the mean callers present at each edge of the time slices, on the axes (edge, interval).

        `surplus` is the callers beyond the offered load at each interval's start. Where callers hang up more
        slowly than calls end, the result is raised if the steady load that matches it trails the offered load
        by more than _USUAL_LAG × √places.
        """
        path, _ = self.follow(surplus)
        present = np.maximum(self.offered + path, 0.0)
        if (self.impatience >= 1).all():
            return present
        # Patient callers have a long tail of queues. Until that has grown, more of them wait than it implies.
        lag = self.offered - self.equivalent_queue.load(present)
        unusual_lag = np.maximum(lag - _USUAL_LAG * np.sqrt(self.places), 0.0)
        return present + np.maximum(1 - self.impatience, 0.0) * unusual_lag
