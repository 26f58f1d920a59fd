"""Fit each family of patience to a log's waits, by maximum likelihood.

The exponential has a closed form. For the other families, the Nelder-Mead method searches over the
logarithms of the parameters, which keeps the parameters positive.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from xlqueue.errors import OutOfRangeError
from xlqueue.fitting.waits import Waits
from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.deadline import check_deadline
from xlqueue.queueing.distributions import (
    MEAN_RANGE,
    Exponential,
    Gamma,
    Hyperexponential,
    Law,
    Lognormal,
    Weibull,
)

_LEAST_MEAN, _GREATEST_MEAN = MEAN_RANGE
# The logarithm of each parameter is sought within this distance of its start, by first steps of this size.
_SEARCH_RADIUS = 12.0
_FIRST_STEP = 0.5
# A search ends when the logarithms and the log-likelihood have settled to this, or after this many trials.
_SEARCH_TOLERANCE = 1e-5
_MOST_TRIALS = 600
# The cost of parameters that are impossible. It is finite, because the search subtracts one from another.
_IMPOSSIBLE = 1e300
# These limits only stop an overflow. A law that reaches either is out of range, and is refused anyway.
_LEAST_WEIBULL_SHAPE = 0.01
_GREATEST_LOG_VARIANCE = 100.0
# The means of two phases further apart than this would not survive being written as text.
_GREATEST_RATIO_OF_MEANS = 1e6
# A fitted law is rounded to the fewest of these digits that move its survival function by less than this,
# at this many times.
_DIGITS_TO_TRY = range(5, 13)
_ROUNDING_TOLERANCE = 2e-5
_TIMES_COMPARED = 50


def _build_weibull(scale: float, shape: float) -> Law:
    """Return the Weibull law with this scale in seconds, and this shape."""
    mean = scale * math.gamma(1 + 1 / max(shape, _LEAST_WEIBULL_SHAPE))
    return Weibull(mean=mean, shape=shape)


def _build_lognormal(median: float, log_sd: float) -> Law:
    """Return the lognormal law with this median in seconds, and this standard deviation of its logarithm."""
    scv = math.expm1(min(log_sd**2, _GREATEST_LOG_VARIANCE))
    return Lognormal(mean=median * math.sqrt(1 + scv), scv=scv)


def _build_hyperexponential(first_mean: float, second_mean: float, odds_of_first: float) -> Law:
    """Return the mixture of two exponentials with these means in seconds. Either may be the quicker.

    The first has the chance odds / (1 + odds). The means are first kept inside the range that a law allows,
    and within _GREATEST_RATIO_OF_MEANS of each other.
    """
    first_phase = (first_mean, odds_of_first / (1 + odds_of_first))
    second_phase = (second_mean, 1 / (1 + odds_of_first))
    (quick_mean, quick_share), (slow_mean, slow_share) = sorted((first_phase, second_phase))
    # Each phase stays well inside the range of a mean, so that rounding cannot put it outside.
    slow_mean = min(slow_mean, _GREATEST_MEAN / 10)
    quick_mean = max(quick_mean, slow_mean / _GREATEST_RATIO_OF_MEANS, 10 * _LEAST_MEAN)
    quick_mean = min(quick_mean, slow_mean)

    mean = quick_share * quick_mean + slow_share * slow_mean
    scv = 1 + 2 * quick_share * slow_share * ((slow_mean - quick_mean) / mean) ** 2
    return Hyperexponential(mean=mean, scv=scv, quick=quick_share)


def _single_start(mean_patience: float, median_wait: float) -> list[tuple[float, ...]]:
    """Return [(`mean_patience`, 1.0)], the one starting point for fitting a family's time and shape.

    `median_wait` is ignored.
    """
    return [(mean_patience, 1.0)]


def _mixture_starts(mean_patience: float, median_wait: float) -> list[tuple[float, ...]]:
    """List three starting points for fitting a hyperexponential, whose likelihood has several peaks.

    Each is the quick phase's mean, the slow phase's mean, and the odds of the quick phase. The means are in
    seconds, scaled from the arguments.
    """
    few_very_quick = (median_wait / 5, mean_patience, 0.05)
    some_quick = (median_wait, 3 * mean_patience, 0.3)
    mostly_quick = (mean_patience / 2, 5 * mean_patience, 3.0)
    return [few_very_quick, some_quick, mostly_quick]


@dataclass(frozen=True)
class Family:
    """A family of laws of patience, with what is needed to fit it."""

    #: Makes a law from positive parameters, which are chosen so that the likelihood has no narrow ridges.
    build: Callable[..., Law]
    #: The number of parameters that `build` takes.
    parameter_count: int
    #: The family is fitted only to a log with at least this many hang-ups after a wait.
    fewest_hang_ups: int
    #: Lists the parameters to search from, given the exponential fit's mean and the median wait in seconds.
    starts: Callable[[float, float], list[tuple[float, ...]]] = _single_start


#: The families that can be fitted, by the names that a user gives.
FAMILIES = {
    "exponential": Family(Exponential, parameter_count=1, fewest_hang_ups=1),
    "weibull": Family(_build_weibull, parameter_count=2, fewest_hang_ups=10),
    "lognormal": Family(_build_lognormal, parameter_count=2, fewest_hang_ups=10),
    "gamma": Family(Gamma, parameter_count=2, fewest_hang_ups=10),
    "hyperexponential": Family(
        _build_hyperexponential, parameter_count=3, fewest_hang_ups=20, starts=_mixture_starts
    ),
}


def exponential_mean(waits: Waits) -> float:
    """Return the most likely mean of an exponential patience: all the seconds waited, over the hang-ups."""
    return float(waits.ended @ waits.seconds / waits.abandoned.sum())


def fit_family(family: Family, waits: Waits) -> Law:
    """Return the family's maximum-likelihood law of patience, with answered calls as censored waits.

    Its parameters are rounded to as few digits as leave its survival function all but unchanged.
    """
    mean = exponential_mean(waits)
    if family.build is Exponential:
        return _round_parameters(Exponential(min(mean, _GREATEST_MEAN)), waits)

    waits = waits.coarsened()
    # A search must start well inside the range of a mean, to have room to move.
    starts = family.starts(min(mean, _GREATEST_MEAN / 100), waits.quantile(0.5))
    searches = [_search_from(start, family, waits) for start in starts]
    _, best_parameters = min(searches)
    return _round_parameters(family.build(*best_parameters), waits)


def _search_from(start: tuple[float, ...], family: Family, waits: Waits) -> tuple[float, list[float]]:
    """Climb the likelihood from one start, and return the negative log-likelihood and parameters reached.

    The search is Nelder-Mead, over the logarithms of the parameters. `start` and the result are the plain
    parameters that `family.build` takes.
    """
    # This is imported here because it is slow to load, and neither the curve nor the exponential needs it.
    from scipy.optimize import minimize

    def cost(log_parameters: Floats) -> float:
        """Return the negative log-likelihood of the law whose parameters have these logarithms.

        It is at most _IMPOSSIBLE, a vast finite number, which is also the cost of parameters that are out of
        range.
        """
        check_deadline()
        try:
            law = family.build(*np.exp(log_parameters).tolist())
        except OutOfRangeError:
            return _IMPOSSIBLE
        return min(-waits.log_likelihood(law), _IMPOSSIBLE)

    log_start = np.log(start)
    one_step_away = log_start + _FIRST_STEP * np.eye(len(start))
    found = minimize(
        cost,
        log_start,
        method="Nelder-Mead",
        bounds=np.column_stack((log_start - _SEARCH_RADIUS, log_start + _SEARCH_RADIUS)),
        options={
            "initial_simplex": np.vstack((log_start, one_step_away)),
            "xatol": _SEARCH_TOLERANCE,
            "fatol": _SEARCH_TOLERANCE,
            "maxfev": _MOST_TRIALS,
        },
    )
    return found.fun, np.exp(found.x).tolist()


def _round_parameters(law: Law, waits: Waits) -> Law:
    """Return a law with its parameters rounded to the fewest significant digits that keep its fit.

    The survival function must move by less than _ROUNDING_TOLERANCE over the range of the waits. If none of
    _DIGITS_TO_TRY will do, the law is returned as it is.
    """
    seconds = np.geomspace(waits.seconds[0], waits.seconds[-1], _TIMES_COMPARED)
    parameters = {field.name: getattr(law, field.name) for field in fields(law)}
    for digits in _DIGITS_TO_TRY:
        rounded: dict[str, Any] = {name: float(f"{value:.{digits}g}") for name, value in parameters.items()}
        try:
            rounded_law = replace(law, **rounded)
            change = np.abs(rounded_law.survival(seconds) - law.survival(seconds)).max()
        except OutOfRangeError:
            # Rounding has put a parameter out of range, so more digits are needed.
            continue
        if change < _ROUNDING_TOLERANCE:
            return rounded_law
    return law
