"""Find the distribution of a wait that is made of exponential stages, one for each departure from the queue.

A stage of mean m has the Laplace transform 1 / (1 + mz), and a wait has the product of its stages'
transforms (8.26), which `euler.py` inverts.

Throughout, `means` holds the m_{k,j} of (8.13) in seconds, with a row for each caller and a column for
each stage. The means never fall along a row, except that a row with fewer stages than the others ends in
zeros. A caller with more than `MOST_BATCHED_STAGES` stages must be the only row.

Equations are those of Whitt, "Engineering Solution of a Basic Call-Center Model". The bounds on the tails and
the merging of stages are not in the paper.
"""

import numpy as np
from scipy import special

from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.steady.whitt.euler import Complexes, Transform, invert_cdf

#: Waits of up to this many stages are inverted many at once, and longer ones singly.
MOST_BATCHED_STAGES = 256
# A sum of exponentials falls x standard deviations short of its mean with a chance under exp(−x²/2). It
# overshoots by x of them plus x²/2 times its longest stage's mean no more often. At this x, that is never.
_TAIL_DEVIATIONS = 7.0
# Inversion magnifies whatever lies before the origin, so a moved origin keeps further from the mean.
_ORIGIN_DEVIATIONS = 10.0
# Stages are merged if their means differ by less than about this fraction.
_MERGED_LOG_WIDTH = 0.01


def chance_served_by(means: Floats, seconds: float) -> Floats:
    """Return, for each caller, the chance that a sum of exponential stages is at most `seconds`.

    `means` is the stages' mean seconds, on the axes (caller, stage), padded with zeros. This inverts (8.26).
    """
    return _cdf(means, seconds, _transform_of_no_time)


def chance_abandoned_by(means: Floats, abandon_chances: Floats, seconds: float) -> Floats:
    """Return, for each caller, the chance of hanging up within `seconds`: (8.37) inverted.

    A wait is a series of exponential stages, whose mean seconds are `means`, on the axes (caller, stage).
    `abandon_chances` has the same shape, and holds the chance of hanging up as each stage ends.
    """
    in_doubt = _stages_in_doubt(means, seconds)
    surely_over = slice(0, in_doubt.start)
    surely_abandoned = abandon_chances[:, surely_over].sum(axis=1)
    if not abandon_chances[:, in_doubt].any():
        return surely_abandoned

    def transform_of_rest(z: Complexes) -> Complexes:
        """Return the Laplace transform, by (caller, z), of the time to a hang-up in the stages in doubt.

        Those are the stages that may or may not be over in time. The time runs from the start of the first,
        and each is weighted by the chance of hanging up at its end.
        """
        to_end_of_stage = _stage_transforms(means[:, in_doubt], z).cumprod(axis=0)
        # This sums over the stages j, for each caller k and each z.
        return np.einsum("jkz,kj->kz", to_end_of_stage, abandon_chances[:, in_doubt])

    return surely_abandoned + _cdf(means[:, surely_over], seconds, transform_of_rest)


def _stages_in_doubt(means: Floats, seconds: float) -> slice:
    """Return the slice of columns of `means` whose stages may or may not be over within `seconds`.

    `means` is the mean seconds of successive exponential stages, on the axes (caller, stage). For every
    caller, earlier stages are surely over and later ones surely not, by _TAIL_DEVIATIONS standard deviations
    or more.
    """
    mean_end = means.cumsum(axis=1)
    margin = _TAIL_DEVIATIONS * np.sqrt(np.square(means).cumsum(axis=1))
    earliest_end = mean_end - margin
    latest_end = mean_end + margin + _TAIL_DEVIATIONS**2 / 2 * means

    is_surely_over = (latest_end < seconds).all(axis=0)
    first = len(is_surely_over) if is_surely_over.all() else int(np.argmin(is_surely_over))
    possibly_over = np.flatnonzero((earliest_end < seconds).any(axis=0))
    return slice(first, possibly_over[-1] + 1)


def _cdf(means: Floats, seconds: float, further_time: Transform) -> Floats:
    """Return, for each caller, the chance that the stages and then a further time end within `seconds`.

    `means` is the mean seconds of successive exponential stages, on the axes (caller, stage). With more than
    MOST_BATCHED_STAGES there must be one caller. `further_time` is the Laplace transform of the further time.
    """
    if means.shape[1] > MOST_BATCHED_STAGES:
        return _cdf_of_long_wait(means[0], seconds, further_time)

    def transform(z: Complexes) -> Complexes:
        """Return the Laplace transform of the exponential stages plus the further time, by (caller, z)."""
        return _stage_transforms(means, z).prod(axis=0) * further_time(z)

    return invert_cdf(transform, seconds)


def _cdf_of_long_wait(means: Floats, seconds: float, further_time: Transform) -> Floats:
    """Return, as an array of one, P(many exponential stages plus a further time ≤ `seconds`).

    `means` is one caller's mean seconds for each stage, and `further_time` is a Laplace transform. A long
    wait is sharply peaked, and its inversion would need thousands of terms. So the wait is timed from an
    origin just before its peak, which multiplies its transform by exp(z × origin).
    """
    shapes, scales = _merge_stages(means)
    mean_end = np.cumsum(shapes * scales)
    deviation = np.sqrt(np.cumsum(shapes * scales**2))
    earliest_end = np.max(mean_end - _TAIL_DEVIATIONS * deviation)
    if seconds <= earliest_end:
        return np.zeros(1)
    origin = np.max(mean_end - _ORIGIN_DEVIATIONS * deviation, initial=0.0)

    def transform(z: Complexes) -> Complexes:
        """Return the Laplace transform, at each z, of the stages plus the further time less `origin`."""
        # A gamma law has the transform (1 + scale × z)^(−shape).
        log_of_stages = z * origin - shapes @ special.log1p(scales[:, None] * z)
        return np.exp(log_of_stages) * further_time(z)

    return invert_cdf(transform, seconds - origin)


def _transform_of_no_time(z: Complexes) -> Complexes:
    """Return the Laplace transform of a time that is always 0, which is one row of ones."""
    return np.ones_like(z)[None]


def _stage_transforms(means: Floats, z: Complexes) -> Complexes:
    """Return 1 / (1 + mz), the Laplace transform of an exponential time of mean m, by (stage, caller, z).

    `means` holds each m, on the axes (caller, stage).
    """
    # The array is large, so it is changed in place.
    transforms = means.T[:, :, None] * z
    transforms += 1
    return np.reciprocal(transforms, out=transforms)


def _merge_stages(means: Floats) -> tuple[Floats, Floats]:
    """Return the shapes, and the scales in seconds, of gamma distributions that stand for exponential stages.

    `means` is the stages' mean seconds, which never fall. Those in one band of _MERGED_LOG_WIDTH in log mean
    are replaced by one gamma distribution with the mean and the variance of their sum.
    """
    log_edges = np.arange(np.log(means[0]), np.log(means[-1]), _MERGED_LOG_WIDTH)
    lower_edges = np.append(0.0, np.exp(log_edges[1:]))
    run_starts = np.unique(np.searchsorted(means, lower_edges).clip(max=len(means) - 1))
    run_means = np.add.reduceat(means, run_starts)
    run_variances = np.add.reduceat(np.square(means), run_starts)
    return run_means**2 / run_variances, run_variances / run_means
