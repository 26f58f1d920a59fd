"""Correct the guessed agents of a long range with carry-over, by regression on a sample's errors.

Each row's agents change what later rows are handed, so a closer start saves work in every round. Without
this, a year of quarter-hours with lognormal patience takes 1.6 times as long to staff.
"""

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.chat_and_blending import conflicts
from xlqueue.queueing.model import Queue
from xlqueue.queueing.staffing.limits import Bounds, margins, take_bounds

_SAMPLE_SIZE = 64
#: In a shorter range, the sample is too large a share of the work.
FEWEST_INTERVALS = 16 * _SAMPLE_SIZE
#: In square roots of the guess. A larger error comes from a margin that is flat or infinite.
_LARGEST_CREDIBLE_ERROR = 3


def can_correct(queue: Queue) -> bool:
    """Tell whether it pays to correct the guessed agents by regression on a solved sample.

    That takes at least FEWEST_INTERVALS, the exact method, and no conflict of chat or blending with other
    options.
    """
    return len(queue) >= FEWEST_INTERVALS and queue.model.method == "exact" and not conflicts(queue)


def correct_guess(queue: Queue, bounds: Bounds, guess: Floats) -> Floats:
    """Return the guessed agents of intervals with carry-over, plus their predicted errors.

    The errors of a sample, spread evenly from the least guess to the greatest, are fitted by least squares.
    The result is fractional, and at least 1.
    """
    predictors = _predictors(queue, guess)
    ranks = np.linspace(0, len(queue) - 1, _SAMPLE_SIZE).astype(np.intp)
    sample = np.argsort(guess)[ranks]
    errors = _errors_of_guess(queue.take(sample), take_bounds(bounds, sample), guess[sample])
    coefficients = np.linalg.lstsq(predictors[:, sample].T, errors, rcond=None)[0]
    return np.maximum(guess + coefficients @ predictors, 1.0)


def _predictors(queue: Queue, guess: Floats) -> Floats:
    """Return ten predictors of the error in the guessed agents, on the axes (predictor, interval).

    They are a constant and terms in √guess, log AHT, the rise of the offered load over the interval, and the
    mean callers beyond that load at its start. The queue must have carry-over.
    """
    carried = queue.carried
    assert carried
    # The number of callers present varies by about this much, so most errors are in proportion to it.
    deviation = np.sqrt(guess)
    rise = carried.offered[-1] - carried.offered[0]
    steepness = np.tanh(rise / (4 * deviation))
    mean_surplus = carried.chances @ carried.surplus
    predictors = [
        np.ones(len(guess)),
        deviation,
        deviation * deviation,
        deviation * steepness,
        deviation * steepness**2,
        deviation * np.log(queue.aht),
        rise,
        rise * steepness,
        mean_surplus,
        mean_surplus * steepness,
    ]
    return np.array(predictors)


def _errors_of_guess(queue: Queue, bounds: Bounds, guess: Floats) -> Floats:
    """Estimate each interval's agents needed less its `guess`, by a secant through two trials beside it.

    The result is 0 where the estimate is not finite, or its size is _LARGEST_CREDIBLE_ERROR × √guess or more.
    """
    fewer = np.maximum(guess - 1, 0.5)
    trials = np.append(fewer, fewer + 2)
    rows = np.tile(np.arange(len(queue)), 2)
    worst_margins = margins(queue.take(rows), trials, take_bounds(bounds, rows)).min(axis=0)
    with_fewer, with_more = worst_margins.reshape(2, -1)
    with np.errstate(all="ignore"):
        needed = fewer - 2 * with_fewer / (with_more - with_fewer)
    errors = needed - guess
    return np.where(np.abs(errors) < _LARGEST_CREDIBLE_ERROR * np.sqrt(guess), errors, 0.0)
