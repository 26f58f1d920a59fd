"""The need and the placements of shifts as integer programmes: one for each part that can be solved apart."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.rostering.placing import OpenHours, place, ranges, too_many_ways
from xlqueue.rostering.programme import TOLERANCE, Programme, matrix_of
from xlqueue.rostering.shift import Shift
from xlqueue.units import SECONDS_A_DAY

#: Of one part's matrix: about five months round the clock in quarter-hours, with three shifts.
MOST_ENTRIES = 6_000_000


@dataclass(frozen=True)
class DailyTarget:
    """Each day's intervals must together answer as many calls in time as their targets ask."""

    #: For each interval, how many calls too few are answered in time with just the agents needed.
    shortfall: Floats
    #: A row for each interval: the further calls answered in time by each further agent, then zeros.
    gains: Floats

    def after(self, agents: Floats, more_calls: Floats) -> "DailyTarget":
        """With so many more agents needed in each interval, and so many more calls to answer in time."""
        width = self.gains.shape[1]
        steps = np.minimum(np.arange(width) + agents.astype(np.intp)[:, None], width)
        gains = np.take_along_axis(np.pad(self.gains, ((0, 0), (0, 1))), steps, axis=1)
        return DailyTarget(self.shortfall + more_calls - (self.gains - gains).sum(axis=1), gains)


class Part(NamedTuple):
    """Places in `CoveringProblem.intervals`, and in `CoveringProblem.placed`."""

    rows: Ints
    columns: Ints


class CoveringProblem:
    def __init__(
        self, hours: OpenHours, need: Floats, shifts: Sequence[Shift], daily: DailyTarget | None
    ) -> None:
        matters = need > 0 if daily is None else (need > 0) | daily.gains.any(axis=1)
        #: The intervals in which agents are of any use.
        self.intervals = np.flatnonzero(matters)
        self._hours, self._need, self._shifts, self._daily = hours, need, shifts, daily
        placed = place(hours, shifts)
        self.fitting = frozenset(np.unique(placed.kind).tolist())
        spans = np.append(0, np.cumsum(np.tile(matters, 2)))[hours.spans(placed)]
        useful = np.flatnonzero((spans[1] > spans[0]) | (spans[3] > spans[2]))
        self.placed, self._spans = placed.take(useful), spans[:, useful]
        self._most = np.array([shift.most for shift in shifts])[self.placed.kind]
        #: Placements of one kind on one day share a number, and their cap if they have one.
        self._cap = self.placed.start // SECONDS_A_DAY * len(shifts) + self.placed.kind
        self._day = hours.start[self.intervals] // SECONDS_A_DAY

    def parts(self) -> Iterator[Part]:
        """Intervals belong together where a shift, a cap or a daily target joins them."""
        count, first = len(self.intervals), self._spans[0] % max(len(self.intervals), 1)
        if not count:
            return
        size, stop = 2 * count + 1, self._spans[3]
        crossing = np.bincount(self._spans[0], minlength=size) - np.bincount(stop - 1, minlength=size)
        joined, capped = np.flatnonzero(np.cumsum(crossing)), self._most < math.inf
        links = [(joined % count, (joined + 1) % count), _chain(first[capped], self._cap[capped])]
        if self._daily:
            links.append(_chain(np.arange(count), self._day))
        ends = np.concatenate(links, axis=1)
        graph = sparse.csr_array((np.ones(ends.shape[1]), ends.astype(np.int32)), shape=(count, count))
        number, part = connected_components(graph, directed=False)
        yield from map(Part, _grouped(part, number), _grouped(part[first], number))

    def check_size(self, part: Part) -> None:
        if np.diff(self._spans[:, part.columns], axis=0)[::2].sum() > MOST_ENTRIES:
            raise too_many_ways()

    def programme(self, part: Part) -> Programme:
        """Its rows are the cover of each interval, then any daily target's, then the caps."""
        placed, intervals = self.placed.take(part.columns), self.intervals[part.rows]
        cover, (caps, most) = self._cover(part), self._caps(part.columns)
        cost = placed.paid_hours * np.array([shift.cost for shift in self._shifts])[placed.kind]
        steps = self._steps(intervals)
        count, more = len(cost), len(steps.interval)
        used = matrix_of(-np.ones(more), steps.interval, np.arange(more), (len(intervals), more))
        blocks = [[cover, used], [None, steps.matrix], [caps, None]]
        return Programme(
            cost=np.append(cost, np.zeros(more)),
            matrix=sparse.block_array(blocks, format="csc"),
            least=np.concatenate((self._need[intervals], steps.least, -most)),
            most=np.append(np.full(count, math.inf), np.ones(more)),
            whole=np.append(np.ones(count, dtype=bool), steps.whole),
            shifts=count,
            intervals=len(intervals),
            cost_step=_common_step([self._shifts[kind] for kind in np.unique(placed.kind)]),
            when=np.append(placed.start, self._hours.start[intervals[steps.interval]]) / SECONDS_A_DAY,
            idle_hours=placed.paid_hours - (self._hours.end - self._hours.start)[intervals] / 3600 @ cover,
        )

    def _cover(self, part: Part) -> Any:
        spans = self._spans[:, part.columns]
        which, rows = ranges(spans[::2].ravel(), spans[1::2].ravel())
        places = np.searchsorted(part.rows, rows % len(self.intervals)), which % len(part.columns)
        return matrix_of(np.ones(len(rows)), *places, (len(part.rows), len(part.columns)))

    def _caps(self, columns: Ints) -> tuple[Any, Floats]:
        capped = np.flatnonzero(self._most[columns] < math.inf)
        _, firsts, rows = np.unique(self._cap[columns[capped]], return_index=True, return_inverse=True)
        matrix = matrix_of(-np.ones(len(rows)), rows, capped, (len(firsts), len(columns)))
        return matrix, self._most[columns[capped[firsts]]]

    def _steps(self, intervals: Ints) -> "_ServiceSteps":
        """A value from 0 to 1 for each agent past an interval's need, which earns that agent's gain.

        Gains mostly fall, and then the best steps are the first. Where they do not, as under a low floor,
        the steps are made to be taken whole and in order.
        """
        if self._daily is None:
            return _ServiceSteps(
                np.zeros(0, np.intp), sparse.csc_array((0, 0)), np.zeros(0), np.zeros(0, bool)
            )
        gains = self._daily.gains[intervals]
        best_from_here = np.maximum.accumulate(gains[:, ::-1], axis=1)[:, ::-1]
        interval, step = np.nonzero(best_from_here > 0)
        rising = best_from_here > gains + TOLERANCE / 1000
        ordered = np.flatnonzero((rising.sum(axis=1) > 0)[interval] & (step > 0))
        day = np.unique(self._hours.start[intervals] // SECONDS_A_DAY, return_inverse=True)[1]
        # The margin keeps the solver's own tolerance from passing a day that just misses.
        shortfall = np.bincount(day, self._daily.shortfall[intervals]) + 10 * TOLERANCE
        count, in_order = len(interval), len(shortfall) + np.arange(len(ordered))
        matrix = matrix_of(
            np.concatenate((gains[interval, step], np.repeat((1.0, -1.0), len(ordered)))),
            np.concatenate((day[interval], in_order, in_order)),
            np.concatenate((np.arange(count), ordered - 1, ordered)),
            (len(shortfall) + len(ordered), count),
        )
        return _ServiceSteps(
            interval, matrix, np.append(shortfall, np.zeros(len(ordered))), rising[interval, step]
        )


class _ServiceSteps(NamedTuple):
    interval: Ints
    matrix: Any
    least: Floats
    whole: Any


def _chain(items: Ints, keys: Ints) -> tuple[Ints, Ints]:
    """Links from each item to the first that has its key."""
    _, firsts, same = np.unique(keys, return_index=True, return_inverse=True)
    return items, items[firsts[same]]


def _grouped(labels: Ints, count: int) -> list[Ints]:
    return np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels, minlength=count))[:-1])


def _common_step(shifts: Sequence[Shift]) -> float:
    costs = [Fraction(str(each.cost)) * (each.length - each.break_length) / 3600 for each in shifts]
    return math.gcd(*(each.numerator for each in costs)) / math.lcm(*(each.denominator for each in costs))
