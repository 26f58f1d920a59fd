"""How far past forecasts were out, once the chance in a Poisson count is taken away."""

import math
from dataclasses import dataclass

import numpy as np

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Floats

FEWEST_INTERVALS = 20
#: A smaller bias matters little, however sure it is.
LEAST_BIAS = 0.02
# Intervals of one day err together, so the standard error flatters the evidence.
_STANDARD_ERRORS = 3.0


@dataclass(frozen=True)
class ForecastError:
    """Fractions of the forecast."""

    #: The value for the option forecast_error. It includes any bias.
    error: float
    #: How far the actual calls ran above the forecast in all; negative where they ran below.
    bias: float
    #: The error that would be left if the forecast were scaled by 1 + bias.
    error_without_bias: float
    #: The intervals that the error rests on.
    intervals: int
    warnings: tuple[str, ...]


def fit_forecast_error(forecast: Floats, actual: Floats) -> ForecastError:
    """Calls by interval, with NaN where one is not known."""
    known = ~np.isnan(forecast + actual)
    halves = int((np.isnan(forecast) != np.isnan(actual)).sum())
    unforeseen = int((known & (forecast == 0) & (actual > 0)).sum())
    forecast, actual = (each[known & (forecast > 0)] for each in (forecast, actual))
    if len(forecast) < FEWEST_INTERVALS:
        raise OutOfRangeError(
            f"The number of intervals with both a forecast above 0 and an actual is {len(forecast)}, too few "
            f"to tell error from chance. Give at least {FEWEST_INTERVALS}, and better several weeks of them."
        )
    if not actual.any():
        raise OutOfRangeError("Every actual is 0. Give the calls offered in intervals that are past.")
    scale = float(actual.sum() / forecast.sum())
    error, unbiased = _error(forecast, actual), _error(scale * forecast, actual)
    doubt = _STANDARD_ERRORS * math.sqrt(((actual - scale * forecast) ** 2).sum()) / forecast.sum()
    warnings = {
        f"The forecast is biased: actual calls ran {abs(scale - 1):.1%} {'above' if scale > 1 else 'below'} "
        f"it. The error of {error:.1%} includes that. Multiply the forecast by {scale:.3f}, and the error is "
        f"{unbiased:.1%}.": abs(scale - 1) > max(LEAST_BIAS, doubt),
        "The error is above 100%, the most that forecast_error takes. Check that each forecast stands beside "
        "the actual of its own interval.": error > 1,
        f"Intervals left out for having only a forecast or only an actual: {halves:,}.": halves,
        f"Intervals left out for having calls against a forecast of 0: {unforeseen:,}.": unforeseen,
    }
    said = tuple(text for text, applies in warnings.items() if applies)
    return ForecastError(error, scale - 1, unbiased, len(forecast), said)


def _error(forecast: Floats, actual: Floats) -> float:
    """(N − F)² has the mean N + (error × F)²."""
    return math.sqrt(max((((actual - forecast) ** 2 - actual) / forecast).sum() / forecast.sum(), 0.0))
