"""Weighted sums over thousands of places in a queue, from the values at a few of them."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from xlqueue.numerics.arrays import Floats, Ints

_DEGREE = 32
_MOST_SUMMED_IN_FULL = 128
_TOLERANCE = 2e-8
_CHEBYSHEV_POINTS = (1 + chebyshev.chebpts2(_DEGREE + 1)) / 2


def smooth_sum(
    values_at: Callable[[Ints], Floats], places: Ints, weights: Floats, scale: float = 0.0
) -> float:
    """Σ weights × values_at(places), for weights that total at most 1 and values that vary smoothly.

    The values are interpolated, and the range is halved for as long as the error of that matters beside
    `scale`, or beside the values themselves if they are larger.
    """
    count = len(places)
    if count <= _MOST_SUMMED_IN_FULL:
        return float(weights @ values_at(places))
    # The places nearest to Chebyshev's points, moved apart where those crowd together at the ends.
    least = np.arange(_DEGREE + 1)
    nodes = np.rint(_CHEBYSHEV_POINTS * (count - 1)).astype(np.intp).clip(least, least + count - 1 - _DEGREE)
    values, grid = values_at(places[nodes]), np.linspace(-1, 1, count)
    scale = max(scale, np.abs(values).max())
    series = np.linalg.solve(chebyshev.chebvander(grid[nodes], _DEGREE), values)
    if np.abs(series[-4:]).max() * weights.sum() <= _TOLERANCE * scale:
        return float(weights @ chebyshev.chebval(grid, series))
    halves = slice(count // 2), slice(count // 2, None)
    return sum(smooth_sum(values_at, places[half], weights[half], scale) for half in halves)
