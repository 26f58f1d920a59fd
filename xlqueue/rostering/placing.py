"""Every way to place a shift and its break in the open hours, and the intervals that each covers.

An agent counts in an interval only when at work for the whole of it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.rostering.shift import Shift
from xlqueue.units import SECONDS_A_DAY

MOST_PLACEMENTS = 3_000_000


class Placements(NamedTuple):
    """Shifts at their times, in seconds. One with no break has it at its end."""

    #: Its place in the list of shifts.
    kind: Ints
    start: Ints
    break_start: Ints
    break_end: Ints
    end: Ints

    def take(self, which: Ints) -> "Placements":
        return Placements(*(each[which] for each in self))

    @property
    def paid_hours(self) -> Floats:
        return (self.end - self.start - (self.break_end - self.break_start)) / 3600


@dataclass(frozen=True)
class OpenHours:
    """Intervals in order, in whole seconds from a midnight. They may have gaps, but do not overlap."""

    start: Ints
    end: Ints
    #: Whether the first interval takes over from the last. They must then span whole days.
    repeats: bool = False

    def __len__(self) -> int:
        return len(self.start)

    @cached_property
    def laps(self) -> tuple[Ints, Ints]:
        """The starts and ends, twice over where they repeat, so that a shift can run on past the last."""
        later = np.arange(1 + self.repeats)[:, None] * (self.end[-1] - self.start[0])
        return (self.start + later).ravel(), (self.end + later).ravel()

    def spans(self, placed: Placements) -> Ints:
        """Four rows: the first interval worked before the break and the first not; and the same after it."""
        starts, ends = self.laps
        edges = []
        for begin, finish in ((placed.start, placed.break_start), (placed.break_end, placed.end)):
            first = np.searchsorted(starts, begin)
            edges += [first, np.maximum(np.searchsorted(ends, finish, side="right"), first)]
        return np.array(edges)

    def cover(self, placed: Placements, agents: Floats) -> Floats:
        """The agents at work in each interval."""
        changes = np.outer((1, -1, 1, -1), agents)
        running = np.bincount(self.spans(placed).ravel(), changes.ravel(), 2 * len(self) + 1).cumsum()
        return running[: 2 * len(self)].reshape(2, -1).sum(axis=0).astype(float)


def place(hours: OpenHours, shifts: Sequence[Shift]) -> Placements:
    """Each shift, at each start that it may have, with each break that it may have."""
    starts, ends = hours.laps
    closings = ends[np.append(starts[1:] > ends[:-1], True)]
    open_for = closings[np.searchsorted(closings, hours.end)] - hours.start
    found, count = [], 0
    for kind, shift in enumerate(shifts):
        allowed = (open_for >= shift.length) & (shift.most > 0)
        if shift.starts:
            allowed &= np.any(
                [
                    (hours.start - first) % SECONDS_A_DAY <= _window(first, last)
                    for first, last in shift.starts
                ],
                axis=0,
            )
        start = hours.start[allowed]
        earliest, latest = (
            start + each for each in (shift.after if shift.break_length else [shift.length] * 2)
        )
        first, stop = np.searchsorted(starts, earliest), np.searchsorted(starts, latest, side="right")
        choices = np.maximum(stop - first, 1)
        if (count := count + choices.sum()) > MOST_PLACEMENTS:
            raise too_many_ways()
        which, interval = ranges(first, first + choices)
        # A break starts with an interval, unless none starts within its window.
        break_start = np.where((stop > first)[which], starts.take(interval, mode="clip"), earliest[which])
        start = start[which]
        times = start, break_start, break_start + shift.break_length, start + shift.length
        found.append((np.full(len(start), kind), *times))
    return Placements(*map(np.concatenate, zip(*found, strict=True)))


def _window(first: int, last: int) -> int:
    return last - first if last >= first else last - first + SECONDS_A_DAY


def ranges(first: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """Every number from each `first` up to its `stop`, after the place of the range that it is from."""
    sizes = stop - first
    which = np.repeat(np.arange(len(sizes)), sizes)
    return which, np.arange(len(which)) + (stop - np.cumsum(sizes))[which]


def too_many_ways() -> OutOfRangeError:
    return OutOfRangeError(
        "There are too many ways to place these shifts. Take fewer days at a time, use longer intervals, "
        "or narrow the shifts' starts and after."
    )
