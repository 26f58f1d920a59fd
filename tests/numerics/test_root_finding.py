"""Test the root finder on functions whose shapes mislead a secant."""

import numpy as np
import pytest

from xlqueue.numerics.root_finding import first_passing

ROOTS = np.array([0.37, 1, 2.5, 77.7, 12_345.6, 999_999.5])
POOR_GUESSES = np.full((len(ROOTS), 1), 50.0)
SHAPES = {
    "straight": lambda x: x,
    "flat far away": np.tanh,
    "flat at the root": lambda x: x**3,
    "a step": np.sign,
    "infinite below": lambda x: np.where(x < 0, -np.inf, x),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("whole", [True, False])
def test_it_finds_the_least_passing_point_from_a_poor_guess(shape, whole):
    def gap(rows, points):
        return SHAPES[shape](points - ROOTS[rows])

    found = first_passing(gap, POOR_GUESSES, step=1, low=0, high=1e6, whole=whole)
    assert (found >= ROOTS).all()
    assert found == pytest.approx(np.ceil(ROOTS) if whole else ROOTS, rel=1e-9)


def test_it_stops_at_its_bounds():
    found = first_passing(
        lambda rows, points: points - ROOTS[rows], POOR_GUESSES, step=1, low=2, high=100, whole=True
    )
    np.testing.assert_array_equal(found, [2, 2, 3, 78, np.nan, np.nan])
