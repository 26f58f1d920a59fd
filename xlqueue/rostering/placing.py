"""List every way to place a shift and its break in the open hours, and find the intervals that each covers.

An agent counts in an interval only when at work for the whole of it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.rostering.shift import Shift
from xlqueue.units import SECONDS_A_DAY, SECONDS_AN_HOUR

#: More placements than this are refused before they are listed, since they would fill memory.
MOST_PLACEMENTS = 3_000_000
TOO_MANY_WAYS = (
    "There are too many ways to place these shifts. Take fewer days at a time, use longer intervals, "
    "or narrow the shifts' starts and after."
)


class Placements(NamedTuple):
    """Shifts at particular times, with an entry for each. Times are in seconds, as in `OpenHours`.

    A shift with no break has a break of no length at its end.
    """

    #: The index of each placement's `Shift` in the list of shifts.
    kind: Ints
    start: Ints
    break_start: Ints
    break_end: Ints
    end: Ints

    def take(self, which: Ints) -> "Placements":
        """Return the placed shifts at the given indices, in that order, each with its kind and its times."""
        return Placements(*(field[which] for field in self))

    @property
    def hours_by_the_clock(self) -> Floats:
        """Return each placed shift's hours from start to end, less its break, ignoring clock changes."""
        break_length = self.break_end - self.break_start
        return (self.end - self.start - break_length) / SECONDS_AN_HOUR


@dataclass(frozen=True)
class OpenHours:
    """The intervals in which a centre is open, in order. They may have gaps, but do not overlap."""

    #: In whole seconds from a midnight, as is `end`.
    start: Ints
    end: Ints
    #: Whether the first interval takes over from the last. The intervals must then span whole days.
    wraps_round: bool = False
    #: The seconds that each interval lasts beyond its length by the clock, because the clocks go back at
    #: its end. It is None where they never do.
    extra_seconds: Floats | None = None

    def __len__(self) -> int:
        return len(self.start)

    @cached_property
    def laps(self) -> tuple[Ints, Ints]:
        """Return the intervals' start times and end times in seconds, twice over if the open hours repeat.

        Of n intervals, entry n + i is then interval i one period later, so that a shift can run past the last
        interval.
        """
        if not self.wraps_round:
            return self.start, self.end
        period = self.end[-1] - self.start[0]
        return np.append(self.start, self.start + period), np.append(self.end, self.end + period)

    def spans(self, placed: Placements) -> Ints:
        """Return the intervals that each placed shift works in full, as two ranges of indices.

        There is a column for each shift, and four rows: the start and the stop of the range before the break,
        then those of the range after it. As in a slice, the stop is not included. If the n intervals repeat,
        index n + i is interval i one period later.
        """
        starts, ends = self.laps
        rows = []
        for work_from, work_until in ((placed.start, placed.break_start), (placed.break_end, placed.end)):
            first = np.searchsorted(starts, work_from)
            stop = np.searchsorted(ends, work_until, side="right")
            rows.append(first)
            rows.append(np.maximum(stop, first))
        return np.array(rows)

    def paid_hours(self, placed: Placements) -> Floats:
        """Return the hours that one agent on each placed shift is paid: its length less its break.

        An hour that is worked twice, because the clocks go back, is paid twice.
        """
        if self.extra_seconds is None:
            return placed.hours_by_the_clock
        extra_before = np.append(0.0, np.cumsum(np.tile(self.extra_seconds, 2)))
        first, before_break, after_break, last = extra_before[self.spans(placed)]
        extra_seconds = (before_break - first) + (last - after_break)
        return placed.hours_by_the_clock + extra_seconds / SECONDS_AN_HOUR

    def cover(self, placed: Placements, agents: Floats) -> Floats:
        """Return the agents at work for the whole of each interval, given the agents on each placed shift.

        Agents on a break do not count. If the open hours repeat, a shift that runs past the end counts in the
        first intervals.
        """
        count = len(self)
        # Agents come at the start of each range, and go at its stop.
        changes = np.outer((1, -1, 1, -1), agents)
        net_changes = np.bincount(self.spans(placed).ravel(), changes.ravel(), 2 * count + 1)
        at_work = net_changes.cumsum()
        first_lap = at_work[:count]
        second_lap = at_work[count : 2 * count]
        return (first_lap + second_lap).astype(float)


def place(hours: OpenHours, shifts: Sequence[Shift]) -> Placements:
    """List each shift at each start that it may have, with each break that it may have.

    Each entry has the shift's index, and its start, break start, break end and end in seconds. A shift starts
    with an interval inside one of its windows, and must end by closing time. Its break starts with an
    interval too, or as early as it may if no interval starts within its window. Raise `OutOfRangeError` if
    there would be more than MOST_PLACEMENTS entries.
    """
    interval_starts, _ = hours.laps
    until_closing = _seconds_until_closing(hours)
    by_kind = []
    placement_count = 0
    for kind, shift in enumerate(shifts):
        may_start = (until_closing >= shift.length) & (shift.most > 0) & _is_in_a_window(hours.start, shift)
        starts = hours.start[may_start]
        earliest_break, latest_break = _break_window(shift, starts)
        first = np.searchsorted(interval_starts, earliest_break)
        stop = np.searchsorted(interval_starts, latest_break, side="right")
        break_choices = np.maximum(stop - first, 1)
        placement_count += break_choices.sum()
        if placement_count > MOST_PLACEMENTS:
            raise OutOfRangeError(TOO_MANY_WAYS)

        start_index, break_interval = expand_ranges(first, first + break_choices)
        start = starts[start_index]
        has_interval = (stop > first)[start_index]
        with_interval = interval_starts.take(break_interval, mode="clip")
        break_start = np.where(has_interval, with_interval, earliest_break[start_index])
        placements = Placements(
            kind=np.full(len(start), kind),
            start=start,
            break_start=break_start,
            break_end=break_start + shift.break_length,
            end=start + shift.length,
        )
        by_kind.append(placements)
    return Placements(*(np.concatenate(field) for field in zip(*by_kind, strict=True)))


def expand_ranges(first: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """List every number of some ranges, and return the index of each number's range, and the numbers.

    >>> [array.tolist() for array in expand_ranges(np.array([3, 8]), np.array([5, 11]))]
    [[0, 0, 1, 1, 1], [3, 4, 8, 9, 10]]
    """
    sizes = stop - first
    range_index = np.repeat(np.arange(len(sizes)), sizes)
    offsets = stop - np.cumsum(sizes)
    return range_index, np.arange(len(range_index)) + offsets[range_index]


def _seconds_until_closing(hours: OpenHours) -> Ints:
    """Return the seconds from each interval's start until the next gap between intervals, or the last end.

    Open hours that repeat are taken twice over, so the time can run on into the second period.
    """
    starts, ends = hours.laps
    closes_after = np.append(starts[1:] > ends[:-1], True)
    closing_times = ends[closes_after]
    next_closing = closing_times[np.searchsorted(closing_times, hours.end)]
    return next_closing - hours.start


def _is_in_a_window(times: Ints, shift: Shift) -> Bools:
    """Tell which times, in seconds from a midnight, are at a time of day when a shift may start.

    Each window of `shift.starts` includes both its ends, and may cross midnight. With no windows, every time
    will do.
    """
    if not shift.starts:
        return np.ones(len(times), dtype=bool)
    is_inside = np.zeros(len(times), dtype=bool)
    for first, last in shift.starts:
        window_length = last - first
        if last < first:
            window_length += SECONDS_A_DAY
        is_inside |= (times - first) % SECONDS_A_DAY <= window_length
    return is_inside


def _break_window(shift: Shift, starts: Ints) -> tuple[Ints, Ints]:
    """Return the earliest and the latest start of the break, for a shift that starts at each of `starts`.

    All times are in seconds. For a shift with no break, both are the shift's end.
    """
    if not shift.break_length:
        ends = starts + shift.length
        return ends, ends
    earliest, latest = shift.after
    return starts + earliest, starts + latest
