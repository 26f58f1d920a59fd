"""The error of past forecasts, for Python."""

import numpy as np
from numpy.typing import ArrayLike

from xlqueue.errors import OutOfRangeError, UnreadableError
from xlqueue.fitting.forecast import ForecastError, fit_forecast_error
from xlqueue.inputs.declarations import INPUTS
from xlqueue.numerics.conversion import as_numbers


def estimate_forecast_error(forecast: ArrayLike, actual: ArrayLike) -> ForecastError:
    """The option forecast_error from past intervals, as CC_FORECAST_ERROR gives it.

    Parameters
    ----------
    forecast
        The calls forecast for each of 20 or more intervals; None or NaN where there was no forecast.
    actual
        The calls offered in the same intervals; None or NaN where they are not known.

    Returns
    -------
    `error`, `bias` and `error_without_bias` as fractions, the `intervals` used, and `warnings`.

    Examples
    --------
    >>> found = estimate_forecast_error([400] * 40, [360, 440] * 20)
    >>> round(found.error, 3), found.bias
    (0.087, 0.0)
    """
    given = {"forecast": forecast, "actual": actual}
    calls = {name: as_numbers(name, values, optional=True) for name, values in given.items()}
    kind, (first, second) = INPUTS["calls"].number, calls.values()
    if first.shape != second.shape:
        raise UnreadableError(
            f"forecast has the shape {first.shape} and actual has {second.shape}. Give them one shape."
        )
    for name, values in calls.items():
        for place in np.argwhere(~(kind.allows(values) | np.isnan(values)))[:1].tolist():
            raise OutOfRangeError(f"At {place}: {kind.complaint(values[tuple(place)], name)}")
    return fit_forecast_error(first.ravel(), second.ravel())
