"""Names for the array types that the solvers pass around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]


def is_given(values: NDArray[Any]) -> Bools:
    """Where a column of numbers is not NaN, or one of objects is not None."""
    return values.astype(bool) if values.dtype == object else ~np.isnan(values)
