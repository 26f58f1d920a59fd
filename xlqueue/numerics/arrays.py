"""Name the array types that the solvers pass around, and tell which entries of an array are filled in."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]


def is_given(values: NDArray[Any]) -> Bools:
    """Tell which entries hold a value: numbers that are not NaN, or objects that are true, unlike None."""
    if values.dtype == object:
        return values.astype(bool)
    return ~np.isnan(values)
