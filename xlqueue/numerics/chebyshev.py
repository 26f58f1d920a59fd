"""Interpolate smooth functions of a few inputs by a tensor-product Chebyshev series.

Each input is scaled to run from −1 to 1 over a box. With two inputs, a function is then approximated by

    f(x, y) ≈ Σ c[i, j] × T[i](x) × T[j](y),

where T[n] is the Chebyshev polynomial of degree n, and the coefficients c make the sum exact at a grid of
nodes. For a smooth function the coefficients fall quickly, so the last ones show how far out the series is.
NumPy has the polynomials, but no fit in more than one input.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from xlqueue.numerics.arrays import Bools, Floats

#: From this many functions up, it pays to tabulate every term at every point.
_MANY_FUNCTIONS = 32
#: A series is summed at this many points at once, which keeps the working arrays small.
_POINTS_AT_ONCE = 5000


class ChebyshevGrid:
    """A grid of Chebyshev nodes over the smallest box that holds some points.

    Points have the axes (input, point). Values at the nodes have the node as their last axis, and any axes
    before it hold separate functions.
    """

    def __init__(
        self,
        points: Floats | Sequence[Floats],
        node_counts: Sequence[int],
        *,
        with_corners: bool = True,
        least_width: float = 0.0,
    ) -> None:
        """Lay out Chebyshev nodes over the smallest box that holds `points`, on axes (input, point).

        `node_counts` has the number along each input. `with_corners` takes Chebyshev points of the second
        kind, which include the ends of each input's range. Without it they are of the first kind, and all lie
        inside the box. An input that varies by no more than `least_width` is taken as constant, and gets a
        single node.
        """
        self._points = np.asarray(points)
        self._least_width = least_width
        low = self._points.min(axis=1).astype(float)
        high = self._points.max(axis=1).astype(float)
        #: The centre of the box, for each input.
        self.middle: Floats = (low + high) / 2
        #: Half the width of the box, for each input; 0 for a constant input.
        self.half_width: Floats = np.where(high - low > least_width, (high - low) / 2, 0.0)
        self._with_corners = with_corners
        self._node_counts: list[int] = np.where(self.half_width > 0, node_counts, 1).tolist()
        self._longest_axis = int(np.argmax(node_counts))

        axes = [_unit_nodes(count, with_corners) for count in self._node_counts]
        unit_grid = np.array(np.meshgrid(*axes, indexing="ij")).reshape(len(axes), -1)
        #: The points at which to give a function's values, on the axes (input, node).
        self.nodes: Floats = self.middle[:, None] + self.half_width[:, None] * unit_grid

    def __len__(self) -> int:
        """Count the nodes of the whole grid: the product of the numbers along each input."""
        return self.nodes.shape[1]

    def contains(self, points: Floats, stretch: float) -> Bools:
        """Tell which points lie in the box, once that is made `stretch` times as wide about its centre.

        `points` has the axes (input, point). The box also gets a margin of the grid's `least_width` on each
        side.
        """
        half_width = self.half_width * stretch + self._least_width
        low = (self.middle - half_width).astype(points.dtype)
        high = (self.middle + half_width).astype(points.dtype)
        is_within = (points >= low[:, None]) & (points <= high[:, None])
        return np.asarray(is_within.all(axis=0))

    def fit(self, values: Floats) -> Floats:
        """Return the coefficients of the Chebyshev series through values at the grid's nodes.

        The last axis of `values` is the node, and gives way to an axis of degrees for each input. Any axes
        before it hold separate functions, and are kept.
        """
        coefficients = values.reshape(-1, *self._node_counts)
        for count in self._node_counts:
            # Each product uses up the first input's axis of nodes, and puts its axis of degrees last.
            coefficients = np.tensordot(coefficients, _fitting_matrix(count, self._with_corners), (1, 1))
        return coefficients.reshape(*values.shape[:-1], *self._node_counts)

    def evaluate(self, coefficients: Floats, points: Floats) -> Floats:
        """Evaluate Chebyshev series, with the coefficients that `fit` gave, at points on axes (input, point).

        The result keeps any leading axes of separate functions, and its last axis is the point. The sums are
        made in the precision of the points.
        """
        function_axes = coefficients.shape[: -len(self._node_counts)]
        by_function = coefficients.reshape(-1, *self._node_counts).astype(points.dtype, copy=False)
        if len(by_function) >= _MANY_FUNCTIONS:
            values = self._sum_all_terms_at_once(by_function, points)
        else:
            values = np.empty((len(by_function), points.shape[1]))
            for start in range(0, points.shape[1], _POINTS_AT_ONCE):
                part = slice(start, start + _POINTS_AT_ONCE)
                self._sum_input_by_input(by_function, points[:, part], out=values[:, part])
        return values.reshape(*function_axes, points.shape[1])

    def interpolate(self, values: Floats) -> Floats:
        """Turn values at the nodes into values at the points that the grid was made for.

        The last axis is the node in `values`, and the point in the result. Any axes before it hold separate
        functions.
        """
        return self.evaluate(self.fit(values), self._points)

    def error(self, values: Floats) -> Floats:
        """Estimate how far out the series through each function's values is; NaN if any value is not finite.

        A series in one input is fitted along every line of nodes. The estimate is the largest of their last
        two coefficients. It is in absolute value, and has the shape of `values` without the last axis, which
        is the node.
        """
        on_grid = values.reshape(-1, *self._node_counts)
        is_finite = np.isfinite(values).all(axis=-1).ravel()
        worst = np.where(is_finite, 0.0, np.nan)
        for axis, count in enumerate(self._node_counts, start=1):
            if count > 1:
                last_two = np.tensordot(on_grid, _fitting_matrix(count, self._with_corners)[-2:], (axis, 1))
                worst = np.maximum(worst, np.abs(last_two).reshape(len(on_grid), -1).max(axis=1))
        return worst.reshape(values.shape[:-1])

    def _polynomials(self, points: Floats) -> list[Floats]:
        """Return, for each input, the Chebyshev polynomials on the axes (degree, point).

        `points` has the axes (input, point), and is first scaled so that the grid's box runs from −1 to 1.
        """
        middle = self.middle.astype(points.dtype)
        half_width = np.where(self.half_width > 0, self.half_width, 1.0).astype(points.dtype)
        scaled = (points - middle[:, None]) / half_width[:, None]
        return [
            chebyshev.chebvander(x, count - 1).T for x, count in zip(scaled, self._node_counts, strict=True)
        ]

    def _sum_input_by_input(self, by_function: Floats, points: Floats, out: Floats) -> None:
        """Evaluate each function's Chebyshev series at `points`, and write the values into its row of `out`.

        `by_function` has the coefficients, with an axis of functions and then one of degrees for each input.
        The sum is taken over one input's degrees at a time.
        """
        polynomials = self._polynomials(points)
        # The input with the most terms is summed first, by a matrix product, which is the quickest way.
        longest = polynomials.pop(self._longest_axis)
        for function, coefficients in enumerate(by_function):
            matrix = np.moveaxis(coefficients, self._longest_axis, -1).reshape(-1, len(longest))
            sums = np.ascontiguousarray(matrix) @ longest
            for of_input in polynomials:
                # The letters are this input's degree, the remaining inputs' degrees, and the point.
                by_degree = sums.reshape(len(of_input), -1, points.shape[1])
                sums = np.einsum("drp,dp->rp", by_degree, of_input)
            out[function] = sums[0]

    def _sum_all_terms_at_once(self, by_function: Floats, points: Floats) -> Floats:
        """Return the values of Chebyshev series on the axes (function, point), by one matrix product.

        `by_function` has the coefficients, with an axis of functions and then one of degrees for each input.
        `points` has the axes (input, point).
        """
        terms, *other_inputs = self._polynomials(points)
        for of_input in other_inputs:
            terms = (terms[:, None] * of_input).reshape(-1, points.shape[1])
        return by_function.reshape(len(by_function), -1) @ terms


def _unit_nodes(count: int, with_corners: bool) -> Floats:
    """Return so many Chebyshev points between −1 and 1, in rising order.

    With `with_corners` they are of the second kind, which include both ends, and otherwise of the first kind.
    A single point is 0.
    """
    if with_corners and count > 1:
        return chebyshev.chebpts2(count)
    return chebyshev.chebpts1(count)


@cache
def _fitting_matrix(count: int, with_corners: bool) -> Floats:
    """Return the square matrix that turns values at `count` Chebyshev nodes into their series' coefficients.

    The nodes rise, and are of the second kind if `with_corners`, or else of the first. The result is cached.
    """
    polynomials_at_nodes = chebyshev.chebvander(_unit_nodes(count, with_corners), count - 1)
    return np.linalg.inv(polynomials_at_nodes).astype(float)
