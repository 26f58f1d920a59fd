"""Maximum-likelihood fits of each family of patience."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, fields, replace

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

# A parameter is sought within this factor of its start, in logarithms.
_REACH = 12.0
_IMPOSSIBLE = 1e300


@dataclass(frozen=True)
class Family:
    #: Makes the law from positive parameters, chosen so that the likelihood has no narrow ridges.
    build: Callable[..., Law]
    #: The parameters from which to search, given the exponential fit's mean and the median wait.
    starts: Callable[[float, float], list[tuple[float, ...]]]
    parameters: int
    least_abandons: int


def _weibull(scale: float, shape: float) -> Law:
    return Weibull(scale * math.gamma(1 + 1 / max(shape, 0.01)), shape)


def _lognormal(median: float, log_sd: float) -> Law:
    scv = math.expm1(min(log_sd**2, 100.0))
    return Lognormal(median * math.sqrt(1 + scv), scv)


def _hyperexponential(one: float, other: float, odds: float) -> Law:
    (quick_mean, quick), (slow_mean, slow) = sorted(((one, odds / (1 + odds)), (other, 1 / (1 + odds))))
    # Means further apart than this would not survive being written as text.
    slow_mean = min(slow_mean, MEAN_RANGE[1] / 10)
    quick_mean = min(max(quick_mean, slow_mean / 1e6, 10 * MEAN_RANGE[0]), slow_mean)
    mean = quick * quick_mean + slow * slow_mean
    return Hyperexponential(mean, 1 + 2 * quick * slow * ((slow_mean - quick_mean) / mean) ** 2, quick)


def _mixtures(mean: float, wait: float) -> list[tuple[float, ...]]:
    """A mixture's likelihood has several peaks."""
    return [(wait / 5, mean, 0.05), (wait, 3 * mean, 0.3), (mean / 2, 5 * mean, 3.0)]


FAMILIES = {
    "exponential": Family(Exponential, lambda mean, _: [(mean,)], 1, 1),
    "weibull": Family(_weibull, lambda mean, _: [(mean, 1.0)], 2, 10),
    "lognormal": Family(_lognormal, lambda mean, _: [(mean, 1.0)], 2, 10),
    "gamma": Family(Gamma, lambda mean, _: [(mean, 1.0)], 2, 10),
    "hyperexponential": Family(_hyperexponential, _mixtures, 3, 20),
}


def exponential_mean(waits: Waits) -> float:
    """All the time waited, over the hang-ups."""
    return float(waits.ended @ waits.seconds / waits.abandoned.sum())


def most_likely(family: Family, waits: Waits) -> Law:
    mean = exponential_mean(waits)
    if family.parameters == 1:
        return _tidied(family.build(min(mean, MEAN_RANGE[1])), waits)
    # Imported here because it is slow to load, and neither the curve nor the exponential needs it.
    from scipy.optimize import minimize

    waits = waits.coarsened()

    def misfit(logs: Floats) -> float:
        check_deadline()
        try:
            law = family.build(*np.exp(logs).tolist())
        except OutOfRangeError:
            return _IMPOSSIBLE
        return min(-waits.log_likelihood(law), _IMPOSSIBLE)

    def search(start: Floats) -> tuple[float, list[float]]:
        simplex = start + np.vstack((np.zeros(len(start)), np.eye(len(start)) / 2))
        options = {"initial_simplex": simplex, "xatol": 1e-5, "fatol": 1e-5, "maxfev": 600}
        bounds = np.column_stack((start - _REACH, start + _REACH))
        found = minimize(misfit, start, method="Nelder-Mead", bounds=bounds, options=options)
        return found.fun, np.exp(found.x).tolist()

    starts = family.starts(min(mean, MEAN_RANGE[1] / 100), waits.quantile(0.5))
    _, parameters = min(search(np.log(start)) for start in starts)
    return _tidied(family.build(*parameters), waits)


def _tidied(law: Law, waits: Waits) -> Law:
    """The law with the fewest digits, five at least, that leave it as it was over these waits."""
    seconds = np.geomspace(waits.seconds[0], waits.seconds[-1], 50)
    for digits in range(5, 13):
        rounded = {each.name: float(f"{getattr(law, each.name):.{digits}g}") for each in fields(law)}
        with suppress(OutOfRangeError):
            tidy = replace(law, **rounded)  # type: ignore[arg-type]
            if np.abs(tidy.survival(seconds) - law.survival(seconds)).max() < 2e-5:
                return tidy
    return law
