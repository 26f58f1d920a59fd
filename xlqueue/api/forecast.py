"""Estimate the error of past forecasts, for Python."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from xlqueue.errors import OutOfRangeError, UnreadableError
from xlqueue.fitting.forecast import ForecastError, fit_forecast_error
from xlqueue.inputs.declarations import INPUTS
from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.conversion import as_numbers


def estimate_forecast_error(forecast: ArrayLike, actual: ArrayLike) -> ForecastError:
    """Estimate the option forecast_error from past intervals, as CC_FORECAST_ERROR does.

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
    forecast_calls = as_numbers("forecast", forecast, optional=True)
    actual_calls = as_numbers("actual", actual, optional=True)
    if forecast_calls.shape != actual_calls.shape:
        raise UnreadableError(
            f"forecast has the shape {forecast_calls.shape} and actual has {actual_calls.shape}. "
            "Give them one shape."
        )
    _check_calls(forecast_calls, "forecast")
    _check_calls(actual_calls, "actual")
    return fit_forecast_error(forecast_calls.ravel(), actual_calls.ravel())


def _check_calls(calls: Floats, name: str) -> None:
    """Raise `OutOfRangeError` for the first number of calls that is negative or too large. NaN is allowed.

    The message gives its index, and calls the array `name`.
    """
    kind = INPUTS["calls"].number
    is_valid = kind.allows(calls) | np.isnan(calls)
    if not is_valid.all():
        index = np.argwhere(~is_valid)[0].tolist()
        raise OutOfRangeError(f"At {index}: {kind.complaint(calls[tuple(index)], name)}")
