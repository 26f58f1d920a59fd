"""Chebyshev series, against the functions that they are fitted to."""

import numpy as np
import pytest

from xlqueue.numerics.chebyshev import ChebyshevGrid


@pytest.mark.parametrize("with_corners", [True, False])
@pytest.mark.parametrize("functions", [1, 20, 40])
def test_a_grid_is_accurate_where_smooth_and_owns_up_to_a_corner(functions, with_corners):
    points = np.random.default_rng(1).uniform(1, 2, (2, 500))
    x, y = points
    grid = ChebyshevGrid(points, (12, 9), with_corners=with_corners)

    scales = np.linspace(1, 2, functions)[:, None]
    smooth = np.sin(scales * grid.nodes[0]) / (3 + grid.nodes[1])
    assert grid.interpolate(smooth) == pytest.approx(np.sin(scales * x) / (3 + y), abs=1e-10)
    assert grid.error(smooth).max() < 1e-8

    cornered = np.maximum(*grid.nodes)
    errors = grid.interpolate(cornered) - np.maximum(x, y)
    assert np.abs(errors).max() < 30 * grid.error(cornered)


def test_a_constant_input_gets_one_node_and_a_series_serves_new_points():
    corners = np.array([[0.0, 1.0], [5.0, 5.0], [-2.0, 2.0]])
    grid = ChebyshevGrid(corners, (3, 10, 4))
    assert len(grid) == 3 * 4

    x, y, z = grid.nodes
    coefficients = grid.fit(x**2 * y + z**3)
    new_points = np.array([[0.5, 1.004, 1.1], [5.0, 5.0, 5.0], [1.0, 0.0, 0.0]])
    assert grid.evaluate(coefficients, new_points) == pytest.approx([2.25, 5 * 1.004**2, 6.05])
    assert grid.contains(new_points, stretch=1.01).tolist() == [True, True, False]
