"""The distribution of a wait made of exponential stages, one for each departure from the queue.

`means` holds the m of (8.13), with a row for each caller and a column for each stage. They rise along a
row, and a row that has fewer stages than the others ends in zeros. Callers with more than `MOST_TOGETHER`
stages come one at a time.
"""

import numpy as np
from scipy import special

from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.steady.whitt.euler import Complexes, Transform, invert_cdf

MOST_TOGETHER = 256
# A sum of exponentials falls x standard deviations short of its mean with chance under exp(−x²/2), and
# overshoots by x of them plus x²/2 of its longest stage no more often. At 7 that is never.
_NEVER = 7.0
# Inversion magnifies whatever lies before the origin, so a moved origin keeps further off than that.
_ORIGIN = 10.0
_MERGED_WIDTH = 0.01


def through_by(means: Floats, seconds: float) -> Floats:
    """The chance that all the stages are over in time: the inverse of (8.26)."""
    return _cdf(means, seconds, lambda z: np.ones_like(z)[None])


def leaving_by(means: Floats, leaving: Floats, seconds: float) -> Floats:
    """The chance of leaving in time, given that of leaving as each stage ends: the inverse of (8.37)."""
    mean, spread = means.cumsum(axis=1), _NEVER * np.sqrt(np.square(means).cumsum(axis=1))
    surely = (mean + spread + _NEVER**2 / 2 * means < seconds).all(axis=0)
    first = int(np.argmin(surely)) if not surely.all() else len(surely)
    possibly = np.flatnonzero((mean - spread < seconds).any(axis=0))
    in_doubt = slice(first, possibly[-1] + 1)
    gone = leaving[:, :first].sum(axis=1)
    if not leaving[:, in_doubt].any():
        return gone

    def then_leaving(z: Complexes) -> Complexes:
        reached = _stage_transforms(means[:, in_doubt], z).cumprod(axis=0)
        return np.einsum("jkz,kj->kz", reached, leaving[:, in_doubt])

    return gone + _cdf(means[:, :first], seconds, then_leaving)


def _cdf(means: Floats, seconds: float, then: Transform) -> Floats:
    """P(the stages and then a further time end within `seconds`), given that further time's transform."""
    if means.shape[1] <= MOST_TOGETHER:
        return invert_cdf(lambda z: _stage_transforms(means, z).prod(axis=0) * then(z), seconds)
    # A long wait is sharply peaked, and would need thousands of terms unless timed from just before its peak.
    counts, scales = _merged(means[0])
    mean, deviation = np.cumsum(counts * scales), np.sqrt(np.cumsum(counts * scales**2))
    if seconds <= np.max(mean - _NEVER * deviation):
        return np.zeros(1)
    origin = np.max(mean - _ORIGIN * deviation, initial=0.0)

    def transform(z: Complexes) -> Complexes:
        return np.exp(z * origin - counts @ special.log1p(scales[:, None] * z)) * then(z)

    return invert_cdf(transform, seconds - origin)


def _stage_transforms(means: Floats, z: Complexes) -> Complexes:
    """E[exp(−z × a stage's length)], by stage, caller and z."""
    factors = means.T[:, :, None] * z
    factors += 1
    return np.reciprocal(factors, out=factors)


def _merged(means: Floats) -> tuple[Floats, Floats]:
    """Shapes and scales of gamma laws, each with the mean and variance of a run of near-equal stages."""
    edges = np.exp(np.arange(np.log(means[0]), np.log(means[-1]), _MERGED_WIDTH)[1:])
    starts = np.unique(np.searchsorted(means, np.append(0.0, edges)).clip(max=len(means) - 1))
    mean, variance = np.add.reduceat(means, starts), np.add.reduceat(np.square(means), starts)
    return mean**2 / variance, variance / mean
