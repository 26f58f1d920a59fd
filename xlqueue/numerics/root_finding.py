"""Where a rising function first reaches 0, for many intervals at once and in few evaluations."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.numerics.deadline import check_deadline

RELATIVE_TOLERANCE = 1e-10
# A secant can crawl, so after this many rounds every other one doubles or bisects.
_TRUSTING_ROUNDS = 7
_MAX_ROUNDS = 400
# A secant's error is about the product of its distances from the last two trials.
_SETTLED = 1e-13

#: The gaps of the given rows at the given points. A gap of 0 or more passes; it may be infinite.
Gap = Callable[[Ints, Floats], Floats]


@dataclass
class _Trail:
    """What is known of each row: its bracket, and its last two trials."""

    failed: Floats
    passed: Floats
    point: Floats
    gap: Floats
    earlier_point: Floats
    earlier_gap: Floats

    def record(self, rows: Ints, points: Floats, gaps: Floats) -> None:
        passes = gaps >= 0
        self.passed[rows[passes]] = points[passes]
        self.failed[rows[~passes]] = points[~passes]
        self.earlier_point[rows], self.earlier_gap[rows] = self.point[rows], self.gap[rows]
        self.point[rows], self.gap[rows] = points, gaps

    def secant(self, rows: Ints) -> Floats:
        point, gap = self.point[rows], self.gap[rows]
        with np.errstate(all="ignore"):
            slope = (gap - self.earlier_gap[rows]) / (point - self.earlier_point[rows])
            return np.where((slope > 0) & (slope < np.inf), point - gap / slope, np.nan)


def first_passing(
    gap: Gap,
    trials: Floats,
    step: Floats | float,
    low: Floats | float,
    high: Floats | float,
    whole: bool = False,
    smooth: bool = False,
) -> Floats:
    """The least point from `low` to `high` that passes, or NaN where even `high` fails.

    `trials` has a row of rising first trials for each interval, and `step` is the first move away from
    them. The search then takes secant steps, and doubles or bisects where these make no headway.
    The answer passed a trial, and with `whole` the whole number below it failed one or is under `low`.
    Only a `smooth` gap may end on an untried step, once that is too short to be wrong.
    """
    size = len(trials)
    zeros = np.zeros(size)
    low, high, step = low + zeros, high + zeros, step + zeros
    trail = _first_trials(gap, np.minimum(np.maximum(trials, low[:, None]), high[:, None]))
    if whole and (trail.passed - trail.failed == 1).all():
        return trail.passed
    rows: Ints = np.arange(size)
    for round_number in range(_MAX_ROUNDS):
        failed, passed, point = trail.failed[rows], trail.passed[rows], trail.point[rows]
        finest = np.ones(len(rows)) if whole else RELATIVE_TOLERANCE * np.abs(point)
        is_open = (passed - failed > finest) & (passed > low[rows]) & (failed < high[rows])
        if smooth:
            aim = trail.secant(rows)
            error = np.abs((aim - point) * (aim - trail.earlier_point[rows]))
            settled = is_open & (error < _SETTLED * point**2) & (aim >= low[rows]) & (aim <= high[rows])
            trail.passed[rows[settled]] = aim[settled]
            is_open &= ~settled
        if not is_open.any():
            return np.where(np.isfinite(trail.passed), trail.passed, np.nan)
        check_deadline()
        rows = rows[is_open]
        failed, passed, point, finest = (each[is_open] for each in (failed, passed, point, finest))
        aim = trail.secant(rows)
        if round_number >= _TRUSTING_ROUNDS and round_number % 2:
            aim[:] = np.nan
        reach = step[rows] * 2.0**round_number
        outward = np.where(np.isnan(aim), reach, np.minimum(np.abs(aim - point), 64 * reach))
        unbracketed = np.where(np.isinf(passed), failed + outward, passed - outward)
        middle = (np.maximum(failed, low[rows]) + np.minimum(passed, high[rows])) / 2
        inside = np.where((aim >= failed - finest) & (aim <= passed + finest), aim, middle)
        aim = np.where(np.isfinite(passed - failed), inside, unbracketed)
        margin = finest if whole else finest / 2
        aim = np.clip(np.ceil(aim) if whole else aim, failed + margin, passed - margin)
        aim = np.clip(aim, low[rows], high[rows])
        trail.record(rows, aim, gap(rows, aim))
    raise ArithmeticError("The search did not converge.")


def _first_trials(gap: Gap, trials: Floats) -> _Trail:
    size, count = trials.shape
    rows = np.arange(size)
    gaps = gap(rows.repeat(count), trials.ravel()).reshape(size, count)
    fails = np.logical_and.accumulate(~(gaps >= 0), axis=1).sum(axis=1)
    below, above = np.maximum(fails - 1, 0), np.minimum(fails, count - 1)
    failed = np.where(fails > 0, trials[rows, below], -np.inf)
    passed = np.where(fails < count, trials[rows, above], np.inf)
    neighbour = np.where(fails > 0, above - 1, min(1, count - 1))
    return _Trail(
        failed, passed, trials[rows, above], gaps[rows, above], trials[rows, neighbour], gaps[rows, neighbour]
    )
