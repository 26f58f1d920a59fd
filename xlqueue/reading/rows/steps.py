"""What the steps between one queue's starts say of the length of its intervals."""

import math
from functools import cached_property

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.units import MINUTES_A_DAY

#: Minutes. A longer step is a closure, unless all of a queue's steps are that long.
LONGEST_USUAL = 60
#: This many equal steps in a row are a change of length, and not gaps.
_RUN = 3


class Spacing:
    def __init__(self, moments: Floats) -> None:
        #: The distinct starts, in order.
        self.moments = np.unique(moments)
        #: Minutes from each to the next; NaN before a night.
        self.steps = np.diff(self.moments, append=math.nan)
        overnight = np.diff(self.moments // MINUTES_A_DAY, append=math.nan) > 0
        self.steps[overnight & (self.steps > LONGEST_USUAL)] = math.nan
        self.known = self.steps[~np.isnan(self.steps)]
        #: The step that stands for an interval's length; NaN where there is none.
        self.length = self._find_length() if len(self.known) else math.nan
        #: How many steps are of that length.
        self.support = int((self.known == self.length).sum())

    @cached_property
    def _in_runs(self) -> Bools:
        run = np.cumsum(np.diff(self.steps, prepend=math.nan) != 0)
        return np.bincount(run)[run] >= _RUN

    def _find_length(self) -> float:
        sizes, counts = np.unique(self.known, return_counts=True)
        usual = sizes[counts.argmax()]
        # A shorter step counts if it is frequent or runs on. Otherwise it comes of a mistyped time.
        is_real = (counts >= len(self.known) / 5) | np.isin(sizes, [usual, *self.steps[self._in_runs]])
        length = float(sizes[is_real & (usual % sizes == 0)][0])
        is_uneven = np.mean(self.known % length == 0) < 0.7 or 2 * counts.max() < len(self.known)
        if is_uneven or (length > LONGEST_USUAL and len(sizes) > 1):
            common = float(np.gcd.reduce(self.known.astype(int)))
            return common if 5 <= common <= LONGEST_USUAL else math.nan
        return length if MINUTES_A_DAY % length == 0 or length % 5 == 0 else math.nan

    def yields_to(self, other: "Spacing") -> bool:
        """Whether these starts are too few to go by, and fit the other queue's length."""
        if not self.support:
            return not (self.known % other.length).any()
        is_patchy = len(self.known) < 3 * _RUN and self.support < 0.6 * len(self.known)
        is_few = is_patchy or self.support < (_RUN if self.length > LONGEST_USUAL else 2)
        return is_few and other.support >= 2 * _RUN and self.length % other.length == 0

    def lengths(self) -> Floats:
        """For each start. A stretch of equal longer steps is one of longer intervals, where gaps are rare."""
        lengths = np.full(len(self.steps), self.length)
        longer = (self.steps > self.length) & (self.steps <= max(LONGEST_USUAL, 2 * self.length))
        runs = longer & self._in_runs
        if runs.sum() > 0.8 * longer.sum():
            # A stretch's last interval has no step of its own if a night or a gap follows it.
            last = np.flatnonzero(runs[:-1] & ~runs[1:] & ~(self.steps[1:] < self.steps[:-1])) + 1
            lengths[runs], lengths[last] = self.steps[runs], self.steps[last - 1]
        return lengths

    def skipped(self) -> int:
        """How many intervals are missing between the first and the last of each day."""
        return int((self.known[self.known % self.length == 0] / self.length - 1).sum())

    def too_soon(self) -> Bools:
        """The starts that fall inside the interval before."""
        return np.append(False, self.steps[:-1] < self.length)
