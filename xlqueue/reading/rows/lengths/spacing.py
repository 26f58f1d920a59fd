"""Work out what the steps between one queue's starts say of the length of its intervals.

A step is the minutes from one start to the next. Most steps equal the length. But a missing row makes one
longer, a mistyped time makes one shorter, and some files change their length during the day.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.units import MINUTES_A_DAY

#: Minutes. A longer step is a closure, unless all of a queue's steps are that long.
LONGEST_USUAL_INTERVAL = 60
#: Minutes. The lengths that planners use are multiples of this, or else divide a day.
ROUND_MINUTES = 5

#: This many equal steps in a row are a run, which shows a length and not a few missing rows.
_SHORTEST_RUN = 3
#: A size of step is frequent if at least one step in this many has it.
_FREQUENT_IS_ONE_IN = 5
#: Starts are uneven if less than this share of their steps are whole multiples of the length.
_LEAST_SHARE_OF_MULTIPLES = 0.7
#: Longer steps are longer intervals if more than this share of them come in runs.
_SHARE_OF_LONGER_STEPS_IN_RUNS = 0.8

#: A queue with fewer steps than this is patchy, if less than the share below of them equal its length.
_FEWEST_STEPS_UNLESS_EVEN = 9
_LEAST_SHARE_OF_EQUAL_STEPS = 0.6
#: A queue's length is in doubt with fewer equal steps than this. An unusually long one needs a whole run.
_FEWEST_EQUAL_STEPS = 2
#: A queue needs this many equal steps before its length can overrule another queue's.
_EQUAL_STEPS_TO_OVERRULE = 6


class Spacing:
    """The steps between one queue's starts, and the length of interval that they show, in minutes."""

    def __init__(self, moments: Floats) -> None:
        """Measure the gaps between a queue's distinct starts, and find the length of interval that they show.

        `moments` has the starts in minutes from a midnight, in any order. Long gaps across midnight are
        closures, and are left out. `length` is in minutes, and is NaN if the gaps show none.
        """
        #: The distinct starts, in order.
        self.moments = np.unique(moments)
        #: The step after each distinct start. It is NaN after the last, and before a night's closure.
        self._step_after = _steps_after(self.moments)
        #: The steps that are not NaN.
        self.steps = self._step_after[~np.isnan(self._step_after)]
        #: The length of an interval, or NaN if the steps show none.
        self.length = self._find_length()
        #: How many steps equal that length, which is how sure it is.
        self.equal_step_count = int((self.steps == self.length).sum())

    @cached_property
    def _is_in_run(self) -> Bools:
        """Mark the distinct starts, in order, whose gap to the next start is one of several equal in a row.

        Several is `_SHORTEST_RUN` or more.
        """
        differs_from_last = np.diff(self._step_after, prepend=math.nan) != 0
        stretch = np.cumsum(differs_from_last)
        return np.bincount(stretch)[stretch] >= _SHORTEST_RUN

    def _find_length(self) -> float:
        """Return the minutes of an interval that best explain the gaps between starts, or NaN if none does.

        It is the shortest gap that divides the commonest and is too frequent to be a mistyped time, if that
        divides a day or is a multiple of `ROUND_MINUTES`. If the gaps are uneven, or differ and may all be
        closures, it is their greatest common divisor, if that is from 5 to 60.
        """
        if not len(self.steps):
            return math.nan
        sizes, counts = np.unique(self.steps, return_counts=True)
        length = self._shortest_real_step(sizes, counts)
        may_be_closure = length > LONGEST_USUAL_INTERVAL and len(sizes) > 1
        if may_be_closure or self._is_uneven(length, counts):
            return self._common_divisor_of_steps()
        is_round = MINUTES_A_DAY % length == 0 or length % ROUND_MINUTES == 0
        return length if is_round else math.nan

    def _shortest_real_step(self, sizes: Floats, counts: Ints) -> float:
        """Return the shortest gap between starts, in minutes, that divides the commonest and is real.

        A gap is real, and not from a mistyped time, if it is the commonest, is one in `_FREQUENT_IS_ONE_IN`
        or more, or comes `_SHORTEST_RUN` times in a row. `sizes` has the distinct gaps in rising order, and
        `counts` how often each occurs.
        """
        commonest = sizes[counts.argmax()]
        is_frequent = counts >= len(self.steps) / _FREQUENT_IS_ONE_IN
        has_run = np.isin(sizes, self._step_after[self._is_in_run])
        is_real = (sizes == commonest) | is_frequent | has_run
        return float(sizes[is_real & (commonest % sizes == 0)][0])

    def _is_uneven(self, length: float, counts: Ints) -> bool:
        """Tell whether the gaps between starts are too uneven for intervals of `length` minutes.

        They are if under `_LEAST_SHARE_OF_MULTIPLES` of them are its multiples, or no one size makes up half
        of them. `counts` has how often each size occurs.
        """
        share_of_multiples = np.mean(self.steps % length == 0)
        return bool(share_of_multiples < _LEAST_SHARE_OF_MULTIPLES or counts.max() < len(self.steps) / 2)

    def _common_divisor_of_steps(self) -> float:
        """Return the greatest common divisor of the gaps between starts, or NaN unless 5 to 60 minutes."""
        divisor = float(np.gcd.reduce(self.steps.astype(int)))
        return divisor if ROUND_MINUTES <= divisor <= LONGEST_USUAL_INTERVAL else math.nan

    def should_take_length_of(self, other: "Spacing") -> bool:
        """Tell whether this queue's starts are too few to go by, and fit the interval length of `other`.

        If no gap equals its own length, all its gaps must be multiples of the other's. Otherwise its own
        length must be in doubt and a multiple of the other's, which needs `_EQUAL_STEPS_TO_OVERRULE` equal
        gaps.
        """
        if not self.equal_step_count:
            return bool((self.steps % other.length == 0).all())
        is_other_sure = other.equal_step_count >= _EQUAL_STEPS_TO_OVERRULE
        return self._is_length_in_doubt() and is_other_sure and self.length % other.length == 0

    def _is_length_in_doubt(self) -> bool:
        """Tell whether so few gaps between starts equal the interval length that missing rows could cause it.

        That is fewer than `_FEWEST_EQUAL_STEPS`, or than `_SHORTEST_RUN` for a length over an hour. With
        fewer than `_FEWEST_STEPS_UNLESS_EVEN` gaps in all, a share under `_LEAST_SHARE_OF_EQUAL_STEPS` is too
        few too.
        """
        fewest = _SHORTEST_RUN if self.length > LONGEST_USUAL_INTERVAL else _FEWEST_EQUAL_STEPS
        if self.equal_step_count < fewest:
            return True
        has_few_steps = len(self.steps) < _FEWEST_STEPS_UNLESS_EVEN
        return has_few_steps and self.equal_step_count < _LEAST_SHARE_OF_EQUAL_STEPS * len(self.steps)

    def length_at_each_start(self) -> Floats:
        """Return the minutes of the interval at each distinct start, in order of time.

        That is `length`, except where several equal longer gaps come in a row, such as hours at night among
        half-hours by day. Those count as longer intervals only if few of the queue's longer gaps stand alone.
        """
        step = self._step_after
        lengths = np.full(len(step), self.length)
        is_longer = (step > self.length) & (step <= max(LONGEST_USUAL_INTERVAL, 2 * self.length))
        is_in_longer_run = is_longer & self._is_in_run
        if is_in_longer_run.sum() <= _SHARE_OF_LONGER_STEPS_IN_RUNS * is_longer.sum():
            return lengths
        lengths[is_in_longer_run] = step[is_in_longer_run]
        # The start that closes a run belongs to it too, unless a shorter step follows it.
        run_ends = is_in_longer_run[:-1] & ~is_in_longer_run[1:]
        next_step_is_shorter = step[1:] < step[:-1]
        last_in_runs = np.flatnonzero(run_ends & ~next_step_is_shorter)
        lengths[last_in_runs + 1] = step[last_in_runs]
        return lengths

    def count_skipped(self) -> int:
        """Count the intervals that are missing between starts, leaving out the nights' closures."""
        whole_steps = self.steps[self.steps % self.length == 0]
        return int((whole_steps / self.length - 1).sum())

    def starts_too_soon(self) -> Bools:
        """Mark the distinct starts that fall inside the interval before."""
        is_too_soon = np.zeros(len(self.moments), dtype=bool)
        is_too_soon[1:] = self._step_after[:-1] < self.length
        return is_too_soon


def _steps_after(moments: Floats) -> Floats:
    """Return the minutes from each start to the next, given the starts as sorted minutes from a midnight.

    It is NaN for the last, and for a gap that crosses midnight and is over `LONGEST_USUAL_INTERVAL`, since
    that is a night's closure.
    """
    steps = np.diff(moments, append=math.nan)
    crosses_midnight = np.diff(moments // MINUTES_A_DAY, append=math.nan) > 0
    steps[crosses_midnight & (steps > LONGEST_USUAL_INTERVAL)] = math.nan
    return steps


class QueueStarts(NamedTuple):
    """The planned rows of one queue that have a time of day, and the spacing of their starts."""

    name: str
    rows: Ints
    #: The start of each of those rows, as `Starts.moment` has it.
    moments: Floats
    spacing: Spacing
