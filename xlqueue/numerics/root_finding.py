"""Find where each of many rising functions first reaches 0, all at once and in few evaluations.

The method is the secant method, safeguarded by bisection. From the last two trials x₀ and x₁, with the
values g₀ and g₁, the next trial is x₁ − g₁(x₁ − x₀)/(g₁ − g₀). Until the root is bracketed the search
moves outward, by steps that double. After that, a secant step that leaves the bracket gives way to the
bracket's midpoint.

Each function is a "row". Its value is called a gap, since it is usually a measure less its target, and a
point "passes" if its gap is 0 or more.

`scipy.optimize.elementwise` also solves many rows at once, but was measured to be three times slower here.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.numerics.deadline import check_deadline

#: A search among fractions ends when its bracket is no wider than this share of the latest trial.
RELATIVE_TOLERANCE = 1e-10
# Secant steps can crawl, so after this many rounds every other round doubles or bisects.
_SECANT_ONLY_ROUNDS = 7
_MAX_ROUNDS = 400
# A secant step's relative error is about the product of its relative distances from the last two trials.
# Below this, the step is taken as the root of a smooth gap.
_SECANT_TOLERANCE = 1e-13
# A nearly level secant points very far away, so it may go at most this many times as far as doubling would.
_MAX_EXTRAPOLATION = 64

#: A function that takes row numbers and a point for each, and returns their gaps. A row may come more than
#: once. A gap may be infinite, and NaN fails.
Gap = Callable[[Ints, Floats], Floats]


def first_passing(
    gap: Gap,
    trials: Floats,
    step: Floats | float,
    low: Floats | float,
    high: Floats | float,
    whole: bool = False,
    smooth: bool = False,
) -> Floats:
    """Find each row's least point from `low` to `high` whose gap is 0 or more, or NaN if even `high` fails.

    `trials` has the first points to try, on the axes (row, trial), rising along each row. `step` is the
    first move away from them, if they do not bracket the root and give no secant.

    The answer has passed a trial. With `whole` it is a whole number, provided that the trials and bounds
    are, and the whole number below it has failed a trial or is under `low`. `smooth` says that the gap has
    no jumps or corners, so that the search may end on an untried step once that is too short to be wrong.
    """
    zeros = np.zeros(len(trials))
    low = low + zeros
    high = high + zeros
    step = step + zeros
    trials = np.minimum(np.maximum(trials, low[:, None]), high[:, None])
    search = _Search.start(gap, trials, low, high, whole)
    if whole and (search.passed - search.failed == 1).all():
        return search.passed

    rows: Ints = np.arange(len(trials))
    for round_number in range(_MAX_ROUNDS):
        rows = search.unfinished(rows)
        if smooth:
            rows = search.accept_short_steps(rows)
        if not len(rows):
            return np.where(np.isfinite(search.passed), search.passed, np.nan)
        check_deadline()
        use_secant = round_number < _SECANT_ONLY_ROUNDS or round_number % 2 == 0
        points = search.next_points(rows, step[rows] * 2.0**round_number, use_secant)
        search.record(rows, points, gap(rows, points))
    raise ArithmeticError("The search did not converge.")


@dataclass
class _Search:
    """What is known so far of each row's root. Every array has an entry for each row."""

    #: The least and the greatest point that may be tried.
    low: Floats
    high: Floats
    #: Whether only whole numbers may be tried.
    whole: bool
    #: The bracket's lower end: the greatest point that failed, or -inf if none has.
    failed: Floats
    #: The bracket's upper end: the least point that passed, or inf if none has.
    passed: Floats
    #: The last two trials, through which the secant is drawn.
    latest_point: Floats
    latest_gap: Floats
    earlier_point: Floats
    earlier_gap: Floats

    @classmethod
    def start(cls, gap: Gap, trials: Floats, low: Floats, high: Floats, whole: bool) -> Self:
        """Return a root search for each row, begun by trying all of `trials` in one call of `gap`.

        `trials` has the axes (row, trial), and rises along each row. A row's bracket runs from the last trial
        before one whose gap is 0 or more, to that one, and is infinite on a side that has none. `low` and
        `high` bound later trials, which `whole` keeps to whole numbers.
        """
        row_count, trial_count = trials.shape
        rows = np.arange(row_count)
        gaps = gap(rows.repeat(trial_count), trials.ravel()).reshape(trials.shape)
        passes = gaps >= 0
        leading_failures = np.logical_and.accumulate(~passes, axis=1).sum(axis=1)
        # These are the trials on either side of the root, or the nearest trial if the root is outside them.
        below = np.maximum(leading_failures - 1, 0)
        above = np.minimum(leading_failures, trial_count - 1)
        neighbour = np.where(leading_failures > 0, above - 1, min(1, trial_count - 1))
        return cls(
            low=low,
            high=high,
            whole=whole,
            failed=np.where(leading_failures > 0, trials[rows, below], -np.inf),
            passed=np.where(leading_failures < trial_count, trials[rows, above], np.inf),
            latest_point=trials[rows, above],
            latest_gap=gaps[rows, above],
            earlier_point=trials[rows, neighbour],
            earlier_gap=gaps[rows, neighbour],
        )

    def unfinished(self, rows: Ints) -> Ints:
        """Return those of `rows` whose bracket is still wide, and whose root may lie between the bounds.

        Wide is over 1 for whole numbers, and otherwise over RELATIVE_TOLERANCE of the latest trial. A row is
        also finished once `low` has a gap of 0 or more, or `high` does not.
        """
        failed = self.failed[rows]
        passed = self.passed[rows]
        is_wide = passed - failed > self._tolerance(rows)
        return rows[is_wide & (passed > self.low[rows]) & (failed < self.high[rows])]

    def accept_short_steps(self, rows: Ints) -> Ints:
        """Take the secant's root as the answer where its error is negligible, and return the other rows.

        The root must lie within the bounds, and the product of its relative distances from the last two
        trials must be under _SECANT_TOLERANCE. It is stored in `passed`, untried.
        """
        root = self._secant_root(rows)
        latest = self.latest_point[rows]
        error = np.abs((root - latest) * (root - self.earlier_point[rows]))
        is_in_bounds = (root >= self.low[rows]) & (root <= self.high[rows])
        is_accepted = is_in_bounds & (error < _SECANT_TOLERANCE * latest**2)
        self.passed[rows[is_accepted]] = root[is_accepted]
        return rows[~is_accepted]

    def next_points(self, rows: Ints, step: Floats, use_secant: bool) -> Floats:
        """Return the next point to try for each of `rows`, inside its bracket and its bounds.

        With `use_secant` it is the secant's root, if there is one in the bracket, and otherwise the bracket's
        midpoint. A row with no bracket yet moves outward: by the secant's distance, up to _MAX_EXTRAPOLATION
        times `step`, or else by `step`.
        """
        failed = self.failed[rows]
        passed = self.passed[rows]
        low = self.low[rows]
        high = self.high[rows]
        tolerance = self._tolerance(rows)
        root = self._secant_root(rows) if use_secant else np.full(len(rows), np.nan)

        secant_distance = np.minimum(np.abs(root - self.latest_point[rows]), _MAX_EXTRAPOLATION * step)
        distance = np.where(np.isnan(root), step, secant_distance)
        outward = np.where(np.isinf(passed), failed + distance, passed - distance)

        midpoint = (np.maximum(failed, low) + np.minimum(passed, high)) / 2
        is_in_bracket = (root >= failed - tolerance) & (root <= passed + tolerance)
        inward = np.where(is_in_bracket, root, midpoint)

        points = np.where(np.isfinite(passed - failed), inward, outward)
        if self.whole:
            points = np.ceil(points)
        # A trial on an end of the bracket would teach nothing.
        margin = tolerance if self.whole else tolerance / 2
        points = np.clip(points, failed + margin, passed - margin)
        return np.clip(points, low, high)

    def record(self, rows: Ints, points: Floats, gaps: Floats) -> None:
        """Narrow the brackets of `rows` by a new trial of each, and make that trial the latest.

        A point whose gap is 0 or more becomes the upper end, `passed`, and any other the lower end, `failed`.
        """
        passes = gaps >= 0
        self.passed[rows[passes]] = points[passes]
        self.failed[rows[~passes]] = points[~passes]
        self.earlier_point[rows] = self.latest_point[rows]
        self.earlier_gap[rows] = self.latest_gap[rows]
        self.latest_point[rows] = points
        self.latest_gap[rows] = gaps

    def _tolerance(self, rows: Ints) -> Floats | float:
        """Return the width of bracket at which the search of each of `rows` ends.

        It is 1 for whole numbers, and otherwise RELATIVE_TOLERANCE times the size of the latest trial.
        """
        if self.whole:
            return 1.0
        return RELATIVE_TOLERANCE * np.abs(self.latest_point[rows])

    def _secant_root(self, rows: Ints) -> Floats:
        """Return where the secant through the last two trials is 0, or NaN if it is upright or not rising."""
        point = self.latest_point[rows]
        gap = self.latest_gap[rows]
        with np.errstate(all="ignore"):
            slope = (gap - self.earlier_gap[rows]) / (point - self.earlier_point[rows])
            return np.where((slope > 0) & (slope < np.inf), point - gap / slope, np.nan)
