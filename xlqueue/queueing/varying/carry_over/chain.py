"""Find the surplus of callers at the start of every interval of a run, all at once.

Interval i turns the surplus x[i] at its start into F[i](x[i]) at its end, and hands the share k[i + 1] of
that to the next:

    x[i + 1] = k[i + 1] × F[i](x[i]).

Taking the intervals in turn would be a Python loop over a whole year. Instead, Newton's method replaces
each F by a line through its last trial, and solves the linear recurrence that results, until x settles.
"""

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.numerics.deadline import check_deadline
from xlqueue.queueing.varying.carry_over.surplus import TransientIntervals

#: A surplus that changes by less than this many callers has settled.
SETTLED_CALLERS = 2e-6
#: In a surplus of a million callers, rounding needs twice the tolerance.
_TOLERANCE_GROWTH = 1e-6
_MOST_ITERATIONS = 10_000
#: An interval that passes on less than this share of a change has no effect on a later one.
_NEGLIGIBLE_SHARE = 1e-12


class SurplusChain:
    """Consecutive intervals that each hand a share of their surplus to the next.

    The chain keeps its last trials. When a few intervals' agents change, it follows again only the
    intervals that the change reaches.
    """

    def __init__(self, share_kept: Floats) -> None:
        """Start consecutive intervals with no surplus, which is the callers present beyond the offered load.

        `share_kept` is the share of the previous interval's final surplus that each interval starts with, and
        is 0 for one that starts empty.
        """
        self._share_kept = share_kept
        #: The latest estimate of x.
        self._surplus = np.zeros(len(share_kept))
        #: Each interval's last trial of x, with the value and the slope of F there.
        self._trial_starts = np.zeros(len(share_kept))
        self._trial_ends = np.zeros(len(share_kept))
        self._slopes = np.zeros(len(share_kept))

    def solve(
        self, intervals: TransientIntervals, *, has_changed: Bools, low: Floats, high: Floats, roughly: bool
    ) -> Floats:
        """Return, and keep for reuse, the callers present beyond the offered load at each interval's start.

        `has_changed` marks the intervals that differ from those of the last call. An interval that is handed
        less than `low` or more than `high` hands on as if it had got just that bound. `roughly` stops after
        one step of Newton's method. Raise `ArithmeticError` if _MOST_ITERATIONS do not settle it.
        """
        for _ in range(_MOST_ITERATIONS):
            check_deadline()
            previous = self._surplus
            starts = np.minimum(np.maximum(previous, low), high)
            self._update_trials(intervals, starts, has_changed)
            # Beyond its bounds, what an interval hands on does not depend on what it is handed.
            slopes = self._slopes * (starts == previous)
            intercepts = self._trial_ends - slopes * self._trial_starts
            self._surplus = _solve_linear_recurrence(
                factor=self._share_kept * np.roll(slopes, 1),
                term=self._share_kept * np.roll(intercepts, 1),
            )
            if roughly or not _differs(self._surplus, previous).any():
                return self._surplus
            has_changed = np.zeros(len(starts), dtype=bool)
        raise ArithmeticError("The carry-over did not settle.")

    def _update_trials(self, intervals: TransientIntervals, starts: Floats, has_changed: Bools) -> None:
        """Store each interval's surplus at its start and end, and the slope between them, held within 0 to 1.

        The surplus is the callers present beyond the offered load, and the slope is that of the end against
        the start. Only intervals that `has_changed` marks, or whose `starts` differ from the stored ones, are
        solved again.
        """
        rows = np.flatnonzero(has_changed | _differs(starts, self._trial_starts))
        if len(rows) < len(starts):
            intervals = intervals.take(rows)
        path, slopes = intervals.follow(starts[rows])
        ends = path[-1]
        # Where the last trial was of the same F, the secant through both trials is the better slope.
        rise = ends - self._trial_ends[rows]
        run = starts[rows] - self._trial_starts[rows]
        np.divide(rise, run, out=slopes, where=~has_changed[rows])
        self._trial_starts[rows] = starts[rows]
        self._trial_ends[rows] = ends
        self._slopes[rows] = np.clip(slopes, 0.0, 1.0)


def _differs(surplus: Floats, other: Floats) -> Bools:
    """Tell where two numbers of callers differ by more than the tolerance SETTLED_CALLERS.

    The tolerance grows by the share _TOLERANCE_GROWTH for each caller in `surplus`.
    """
    return np.abs(surplus - other) > SETTLED_CALLERS * (1 + _TOLERANCE_GROWTH * np.abs(surplus))


def _solve_linear_recurrence(factor: Floats, term: Floats) -> Floats:
    """Return x such that x[0] = term[0] and x[i] = factor[i] × x[i − 1] + term[i], by recursive doubling.

    Both arrays are overwritten, and the result is `term` itself. The factors must not be negative.
    """
    distance = 1
    while distance < len(term) and factor[distance:].max() > _NEGLIGIBLE_SHARE:
        # This turns x[i] in terms of x[i − distance] into x[i] in terms of x[i − 2 × distance].
        term[distance:] += factor[distance:] * term[:-distance]
        factor[distance:] = factor[distance:] * factor[:-distance]
        distance *= 2
    return term
