"""Add up weighted values over thousands of places in a queue, from the values at a few of the places.

The paper sums over every place. But each value may cost a Laplace inversion, and neighbouring places have
nearly the same value, so a long sum is taken over a Chebyshev interpolant.

The paper is Whitt, "Engineering Solution of a Basic Call-Center Model", and the sums are those of its
sections 8.3 and 8.4.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from xlqueue.numerics.arrays import Floats, Ints

#: A function that takes places in the queue, counted from 1 and rising, and gives a value for each.
ValuesByPlace = Callable[[Ints], Floats]

# Over this many places or fewer, every value is computed.
_MOST_SUMMED_IN_FULL = 128
# The degree of the interpolating polynomial, and its nodes on the range from 0 to 1.
_DEGREE = 32
_CHEBYSHEV_POINTS = (1 + chebyshev.chebpts2(_DEGREE + 1)) / 2
# The largest of this many last coefficients is taken as the error of interpolation.
_LAST_COEFFICIENTS = 4
# The error that is allowed in a sum, relative to its scale.
_TOLERANCE = 2e-8


def interpolated_sum(values_at: ValuesByPlace, places: Ints, weights: Floats, scale: float) -> float:
    """Return Σ weights × values_at(places), for values that vary smoothly over consecutive queue positions.

    The weights must total at most 1. Over more than _MOST_SUMMED_IN_FULL places the values are interpolated.
    The range is halved until the error is at most _TOLERANCE times `scale`, or times the largest value if
    that is larger.
    """
    count = len(places)
    if count <= _MOST_SUMMED_IN_FULL:
        return float(weights @ values_at(places))

    nodes = _node_positions(count)
    values = values_at(places[nodes])
    scale = max(scale, np.abs(values).max())
    grid = np.linspace(-1, 1, count)
    coefficients = np.linalg.solve(chebyshev.chebvander(grid[nodes], _DEGREE), values)
    error = np.abs(coefficients[-_LAST_COEFFICIENTS:]).max() * weights.sum()
    if error <= _TOLERANCE * scale:
        return float(weights @ chebyshev.chebval(grid, coefficients))

    middle = count // 2
    first_half = interpolated_sum(values_at, places[:middle], weights[:middle], scale)
    second_half = interpolated_sum(values_at, places[middle:], weights[middle:], scale)
    return first_half + second_half


def _node_positions(count: int) -> Ints:
    """Return _DEGREE + 1 distinct rising indices, from 0 to `count` − 1, nearest to the Chebyshev points."""
    nearest = np.rint(_CHEBYSHEV_POINTS * (count - 1)).astype(np.intp)
    # The points crowd together at the ends, so each must leave room for those before it and after it.
    lowest = np.arange(_DEGREE + 1)
    highest = lowest + count - 1 - _DEGREE
    return nearest.clip(lowest, highest)
