"""Estimate how far past forecasts were out, beyond the chance variation in any count of calls.

The model is that an interval's actual calls N are Poisson, with a mean that differs from the forecast F by
a relative error whose root mean square is e. Then (N − F)² has the mean E[N] + (eF)². Dividing by F and
summing over the intervals gives the method-of-moments estimate

    e² = Σ [((N − F)² − N) / F] / Σ F
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Floats

# Fewer intervals than this cannot tell error from chance.
_FEWEST_INTERVALS = 20
# A smaller bias than this matters little, however sure it is.
_LEAST_BIAS = 0.02
# A bias is reported only beyond this many standard errors. Intervals of one day err together, so the
# standard error flatters the evidence.
_STANDARD_ERRORS = 3.0


@dataclass(frozen=True)
class ForecastError:
    """How far past forecasts were out, as `estimate_forecast_error` returns it.

    Errors and the bias are fractions of the forecast.

    Attributes
    ----------
    error
        The value to give as `forecast_error`. It includes any bias.
    bias
        How far the actual calls ran above the forecast in all. It is negative if they ran below.
    error_without_bias
        The error that would be left if the forecast were multiplied by 1 + bias.
    intervals
        The number of intervals that the estimate rests on.
    warnings
        Reasons to distrust the estimate or the forecast, and counts of the intervals that were left out.

    Examples
    --------
    >>> from xlqueue import estimate_forecast_error
    >>> estimate = estimate_forecast_error([100] * 20, [80, 120] * 10)
    >>> round(estimate.error, 3), estimate.bias
    (0.173, 0.0)
    """

    error: float
    bias: float
    error_without_bias: float
    intervals: int
    warnings: tuple[str, ...]


def fit_forecast_error(forecast: Floats, actual: Floats) -> ForecastError:
    """Estimate a forecast's relative error beyond Poisson chance, from each interval's calls.

    Return the error, the bias and the error without it as fractions, the number of intervals used, and
    warnings. Only intervals with neither figure NaN, and a forecast above 0, count. Raise `OutOfRangeError`
    if they are fewer than _FEWEST_INTERVALS, or every actual is 0.
    """
    has_both = ~np.isnan(forecast) & ~np.isnan(actual)
    left_out_warnings = _warn_of_intervals_left_out(forecast, actual)
    is_usable = has_both & (forecast > 0)
    forecast = forecast[is_usable]
    actual = actual[is_usable]
    if len(forecast) < _FEWEST_INTERVALS:
        raise OutOfRangeError(
            f"The number of intervals with both a forecast above 0 and an actual is {len(forecast)}, "
            "too few to tell error from chance. "
            f"Give at least {_FEWEST_INTERVALS}, and better several weeks of them."
        )
    if not actual.any():
        raise OutOfRangeError("Every actual is 0. Give the calls offered in intervals that are past.")

    actual_over_forecast = float(actual.sum() / forecast.sum())
    bias = actual_over_forecast - 1
    unbiased_forecast = actual_over_forecast * forecast
    error = _relative_error(forecast, actual)
    error_without_bias = _relative_error(unbiased_forecast, actual)
    squared_residuals = (actual - unbiased_forecast) ** 2
    bias_from_chance = _STANDARD_ERRORS * math.sqrt(squared_residuals.sum()) / forecast.sum()

    warnings = []
    if abs(bias) > max(_LEAST_BIAS, bias_from_chance):
        direction = "above" if bias > 0 else "below"
        warnings.append(
            f"The forecast is biased: actual calls ran {abs(bias):.1%} {direction} it. "
            f"The error of {error:.1%} includes that. "
            f"Multiply the forecast by {actual_over_forecast:.3f}, and the error is {error_without_bias:.1%}."
        )
    if error > 1:
        warnings.append(
            "The error is above 100%, the most that forecast_error takes. "
            "Check that each forecast stands beside the actual of its own interval."
        )
    return ForecastError(
        error=error,
        bias=bias,
        error_without_bias=error_without_bias,
        intervals=len(forecast),
        warnings=(*warnings, *left_out_warnings),
    )


def _warn_of_intervals_left_out(forecast: Floats, actual: Floats) -> list[str]:
    """List warnings that count the intervals with only one figure, and those with calls but none forecast."""
    warnings = []
    half_known = int((np.isnan(forecast) != np.isnan(actual)).sum())
    if half_known:
        warnings.append(f"Intervals left out for having only a forecast or only an actual: {half_known:,}.")
    unforeseen = int(((forecast == 0) & (actual > 0)).sum())
    if unforeseen:
        warnings.append(f"Intervals left out for having calls against a forecast of 0: {unforeseen:,}.")
    return warnings


def _relative_error(forecast: Floats, actual: Floats) -> float:
    """Return the root mean square relative error beyond Poisson chance, or 0 if chance explains it all.

    With F forecast and N actual calls in each interval, its square is Σ [((N − F)² − N) / F] / Σ F.
    """
    excess_variances = (actual - forecast) ** 2 - actual
    squared_error = (excess_variances / forecast).sum() / forecast.sum()
    return math.sqrt(max(squared_error, 0.0))
