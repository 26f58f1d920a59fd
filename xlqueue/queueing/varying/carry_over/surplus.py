"""The callers present beyond the offered load: those who wait, less those who would still be talking
had they not hung up.

With N callers present, the queue is taken to look like the steady queue that has N on average. That
one's load is a = N − (1 − r)Q, where Q wait and each hangs up r times as fast as a call ends. Callers
leave at rate a/AHT, so the surplus D over the offered load m follows AHT × D′ = m − a. Q comes from
Garnett, Mandelbaum and Reiman's diffusion limit. It shapes only the path: a steady load ends at a = m.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cache, cached_property, lru_cache
from typing import Any, NamedTuple, Self

import numpy as np
from scipy import special

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.deadline import check_deadline
from xlqueue.queueing.distributions import Law
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady.dispatch import never_leaving

_MOST_IMPATIENCE = 9.0
# The table's axes: the fourth root of r, and the asinh of the callers beyond the places, in deviations.
_IMPATIENCE_STEP = _MOST_IMPATIENCE**0.25 / 127
_LEAST_CROWDING, _CROWDING_STEP, _CROWDINGS = -2.5, 0.05, 211
_WAITS = np.geomspace(1e-3, 1e5, 200)
#: Callers. A hand-over that changes by less has settled.
SETTLED = 2e-6
# Deviations by which the like load may trail the offered load before that needs a correction.
_USUAL_LAG = 0.3
_MOST_STEPS = 10_000


def impatience(queue: Queue, places: Floats, load: Floats) -> Floats:
    """r, for the wait at which as many are lost as chance and any overload at this load would lose."""
    model, rates = queue.model, np.zeros(len(queue))
    lost = np.maximum(1 - places / np.maximum(load, 1e-9), 0.0) + 0.3 / np.sqrt(places + 1)
    for rows, law in queue.by_law():
        if not law:
            # Those who balk are lost while there is a queue, and it is then about 1 / (balk + 1/√s) long.
            rates[rows] = model.balk * places[rows] * (model.balk + 1 / np.sqrt(places[rows] + 1))
            continue
        staying, waited = _staying_and_waited(law)
        gone = 1 - (1 - model.balk) * staying
        # No more are lost than ever leave. `most_load` holds back the rest.
        share = np.minimum(lost[rows], gone[-1] * (1 if gone[-1] > 0.999 else 0.9))
        waited = (1 - model.balk) * np.interp(share, gone, waited) * queue.patience_scale[rows]
        rates[rows] = share * queue.aht[rows] / (waited + 1e-9)
    rates = np.maximum(rates, lost * places / (queue.room(places) + 1e-9)) * (1 - model.retry)
    # Very impatient callers keep a steady queue pressed against the agents, and a changing one less so.
    return np.minimum(np.minimum(rates, np.sqrt(rates)), _MOST_IMPATIENCE)


def most_load(queue: Queue, places: Floats) -> Floats:
    """The load at which the callers who never leave fill every place; inf if there is none."""
    staying = never_leaving(queue) * (not queue.model.has_line_limit)
    return np.divide(places, staying, out=np.full(len(queue), np.inf), where=staying > 0)


def pace(shape: Law | None, impatience: Floats) -> Floats:
    """How many times as fast the surplus moves as with exponential handle times.

    Where nobody hangs up, a long steady queue is (1 + scv) / 2 times as long at the same load. A backlog
    grows and clears at one rate for any shape, so the surplus that stands for it must move that much slower.
    """
    return np.where(impatience > 0, 1.0, 2 / (1 + shape.scv) if shape else 1.0)


@lru_cache(maxsize=16)
def _staying_and_waited(law: Law) -> tuple[Floats, Floats]:
    return law.survival(_WAITS), law.limited_mean(_WAITS)


def _normal_hazard(x: Floats) -> Floats:
    return np.sqrt(2 / np.pi) / special.erfcx(x / np.sqrt(2))


@cache
def _waiting_times_idle(precision: np.dtype[np.floating]) -> tuple[Floats, Floats]:
    """The mean queue times the mean idle places, over the places, by impatience and then by crowding.

    With it comes the rise from each entry to the next.
    """
    table, crowding = [], _LEAST_CROWDING + _CROWDING_STEP * np.arange(_CROWDINGS)
    for rate in (np.arange(128) * _IMPATIENCE_STEP) ** 4 + 1e-9:
        root = np.sqrt(rate)
        spare = np.sinh(np.linspace(np.arcsinh(160 / root), -np.arcsinh(140), 400)) * root / 20
        hazard = _normal_hazard(spare / root)
        waiting = (hazard - spare / root) / root / (1 + root * hazard / _normal_hazard(-spare))
        idle = spare + rate * waiting
        table.append(np.interp(crowding, np.arcsinh(waiting - idle), np.maximum(waiting * idle, 0.0)))
    products = np.ravel(table).astype(precision)
    return products, np.diff(products)


class EquivalentSteadyQueue(NamedTuple):
    """For each interval, the steady queue that has a given number of callers on average."""

    places: Floats
    #: 1 − r.
    patience: Floats
    #: Where the table's entries for this r start.
    entry: Ints
    #: `most_load` where only some callers leave, and else inf.
    ceiling: Floats

    @classmethod
    def of(cls, places: Floats, impatience: Floats, most_load: Floats) -> Self:
        row = np.rint(np.sqrt(np.sqrt(impatience)) / _IMPATIENCE_STEP).astype(np.intp)
        return cls(places, 1 - impatience, row * _CROWDINGS, np.where(impatience > 0, most_load, np.inf))

    def take(self, rows: Ints) -> Self:
        return type(self)(self.places[rows], self.patience[rows], self.entry[rows], self.ceiling[rows])

    def waiting(self, present: Floats) -> tuple[Floats, Floats]:
        """The mean queue, and that plus the mean idle places."""
        beyond, size = present - self.places, np.minimum(present, self.places).clip(1e-9, np.inf)
        at = (np.arcsinh(beyond / np.sqrt(size)) - _LEAST_CROWDING) / _CROWDING_STEP
        below = np.floor(at.clip(0, _CROWDINGS - 1.001, out=at))
        (products, rises), entry = _waiting_times_idle(at.dtype), below.astype(np.intp) + self.entry
        product = products.take(entry) + (at - below) * rises.take(entry)
        # The queue less the idle places is known, and now so is their product.
        both = np.sqrt(beyond**2 + 4 * size * product) + 1e-12
        return (beyond + both) / 2, both

    def load(self, present: Floats) -> Floats:
        load = present - self.patience * self.waiting(present)[0]
        return np.minimum(load, self.backlogged(present)[0]) if self.has_ceiling else load

    @property
    def has_ceiling(self) -> bool:
        return bool(self.ceiling.min(initial=np.inf) < np.inf)

    def backlogged(self, present: Floats) -> tuple[Floats, Floats]:
        """A bound on the load, and about its slope. Those who stay form a queue of about 1 / (1 − ρ)."""
        depth = np.hypot(np.maximum(present - self.places, 0.0), 2 * np.sqrt(self.places + 1))
        return self.ceiling * depth / (depth + 1), (self.ceiling / (depth + 1) ** 2).clip(1e-6, 10.0)


@dataclass(frozen=True)
class TransientIntervals:
    """Intervals on their way from start to end. The last axis of each array is the interval."""

    #: At the edges of the slices.
    offered: Floats
    #: The time to each edge, in handle times, times the `pace`.
    elapsed: Floats
    places: Floats
    #: Those of the interval before.
    places_before: Floats
    impatience: Floats
    most_load: Floats
    #: Whether agents who leave take their calls with them.
    overtime: bool

    def astype(self, precision: type[np.floating]) -> Self:
        return self._with_each(lambda values: values.astype(precision, copy=False))

    def take(self, rows: Ints) -> Self:
        return self._with_each(lambda values: values.take(rows, axis=-1))

    def _with_each(self, change: Callable[[Floats], Any]) -> Self:
        return replace(self, **{each.name: change(getattr(self, each.name)) for each in fields(self)[:-1]})

    @cached_property
    def like_queue(self) -> EquivalentSteadyQueue:
        return EquivalentSteadyQueue.of(self.places, self.impatience, self.most_load)

    def follow(self, surplus: Floats) -> tuple[Floats, Floats]:
        """The surplus at each edge, from that handed over; and about what share of a change in it lasts."""
        talking = np.clip(self.offered[0] + surplus, 0.0, self.places_before)
        if self.overtime:
            leaving = talking * np.maximum(1 - self.places / np.maximum(self.places_before, 1e-9), 0.0)
            surplus, talking = surplus - leaving, talking - leaving
        path, fading, patience = [surplus], np.zeros_like(surplus), self.like_queue.patience
        for edge in range(1, len(self.offered)):
            load, length = (
                (self.offered[edge - 1] + self.offered[edge]) / 2,
                self.elapsed[edge] - self.elapsed[edge - 1],
            )
            waiting, both = self.like_queue.waiting(load + surplus)
            # The queue grows by about waiting / both with each further caller.
            pull = (1 - patience * waiting / both).clip(1e-6, np.inf)
            # Where agents have left, callers beyond the places may be talking, and these do not hang up.
            unplaced = (talking * np.exp(length / 2 - self.elapsed[edge]) - self.places).clip(0.0, np.inf)
            change = patience * (waiting - np.minimum(unplaced, waiting)) - surplus
            decay = -pull * length
            step = -change * np.expm1(decay) / pull
            if self.like_queue.has_ceiling:
                bound, slope = self.like_queue.backlogged(load + surplus)
                backlog_step = (bound - load) * np.expm1(-slope * length) / slope
                decay, step = (
                    np.where(backlog_step > step, -slope * length, decay),
                    np.maximum(backlog_step, step),
                )
            surplus = surplus + step
            path.append(surplus)
            fading += decay
        return np.array(path), np.exp(fading)

    def present(self, surplus: Floats) -> Floats:
        """At each edge, the mean number of callers in the steady queue that is like this one."""
        present = np.maximum(self.offered + self.follow(surplus)[0], 0.0)
        if (self.impatience >= 1).all():
            return present
        # Patient callers have a long tail of queues. Until that has grown, more of them wait than it implies.
        behind = self.offered - self.like_queue.load(present)
        beyond_usual = np.maximum(behind - _USUAL_LAG * np.sqrt(self.places), 0.0)
        return present + np.maximum(1 - self.impatience, 0.0) * beyond_usual


class Chain:
    """Intervals that each hand the share `kept` of their surplus to the next.

    Each depends on all before it, so Newton's method finds them together. It keeps its last trials, and
    when a few intervals' agents change, it follows only those that this reaches.
    """

    def __init__(self, kept: Floats) -> None:
        self._kept = kept
        self._surplus, self._starts, self._ends, self._slopes = np.zeros((4, len(kept)))

    def surplus(
        self, passage: TransientIntervals, changed: Bools, low: Floats, high: Floats, roughly: bool
    ) -> Floats:
        """At each start. Beyond `low` or `high`, an interval hands on as if it had got just that.

        `roughly` takes a single step of Newton's method.
        """
        starts, ends, slopes, is_new = self._starts, self._ends, self._slopes, changed
        for _ in range(_MOST_STEPS):
            check_deadline()
            start = np.minimum(np.maximum(self._surplus, low), high)
            moved = np.flatnonzero(is_new | _differ(start, starts))
            path, lasting = (passage if len(moved) == len(start) else passage.take(moved)).follow(
                start[moved]
            )
            np.divide(path[-1] - ends[moved], start[moved] - starts[moved], out=lasting, where=~is_new[moved])
            starts[moved], ends[moved], slopes[moved] = start[moved], path[-1], np.clip(lasting, 0.0, 1.0)
            slope, before = slopes * (start == self._surplus), self._surplus
            self._surplus = _recur(
                *(self._kept * np.roll(each, 1) for each in (slope, ends - slope * starts))
            )
            if roughly or not _differ(self._surplus, before).any():
                return self._surplus
            is_new = np.zeros(len(start), dtype=bool)
        raise ArithmeticError("The carry-over did not settle.")


def _differ(surplus: Floats, other: Floats) -> Bools:
    return np.abs(surplus - other) > SETTLED * (1 + 1e-6 * np.abs(surplus))


def _recur(factor: Floats, term: Floats) -> Floats:
    """x[i] = factor[i] × x[i − 1] + term[i], by doubling the reach of each."""
    reach = 1
    while reach < len(term) and factor[reach:].max() > 1e-12:
        term[reach:] += factor[reach:] * term[:-reach]
        factor[reach:] = factor[reach:] * factor[:-reach]
        reach *= 2
    return term
