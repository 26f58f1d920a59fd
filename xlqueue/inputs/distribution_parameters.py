"""Build a distribution from any of the sets of parameters that a user may give for its family.

The classes take a mean and an scv, the squared coefficient of variation: scv = (sd / mean)². Users may
give a median in place of the mean, and sd, an Erlang's k or a Weibull's shape in place of the scv.
"""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache

import numpy as np
from scipy import special

from xlqueue.errors import OutOfRangeError
from xlqueue.queueing.distributions import (
    WEIBULL_SHAPE_RANGE,
    Exponential,
    Fixed,
    Gamma,
    Hyperexponential,
    Law,
    Lognormal,
    Uniform,
    Weibull,
)

#: A number far beyond any valid parameter, whose square still does not overflow.
_HUGE = 1e100
#: The scv of a uniform that starts at 0, which is the widest, and a margin for rounding.
_MAX_UNIFORM_SCV = 1 / 3 + 1e-9
#: How far scv × k may be from 1 in an Erlang, so that 0.333 will do for k = 3.
_ERLANG_TOLERANCE = 1e-3
#: Bounds the k of a tiny scv, since infinity cannot be rounded.
_MAX_ERLANG_PHASES = 1e9
#: Enough halvings to narrow the range from 1 / `_HUGE` to `_HUGE` to a float's precision.
_BISECTION_STEPS = 64


def build_distribution(family: str, parameters: Mapping[str, float]) -> Law:
    """Build a distribution of any family but curve from its parameters by name. Times are in seconds.

    The caller has checked that the parameters are the family's own, with none missing or to spare. Raise
    OutOfRangeError for values that the family cannot have, such as an Erlang's `k` that is not whole.
    """
    if "high" in parameters:
        return Uniform(parameters["low"], parameters["high"])
    if "median" in parameters:
        return _from_median(family, parameters)
    mean = parameters["mean"]
    if family == "exponential":
        return Exponential(mean)
    if family == "fixed":
        return Fixed(mean)
    if "shape" in parameters:
        return Weibull(mean, parameters["shape"])
    if "k" in parameters:
        if parameters["k"] % 1:
            raise OutOfRangeError("k must be a whole number. For any other spread, use gamma with scv = 1/k.")
        return Gamma(mean, 1 / parameters["k"])
    scv = parameters["scv"] if "scv" in parameters else min(parameters["sd"] / mean, _HUGE) ** 2
    if family == "hyperexponential":
        return Hyperexponential(mean, scv, parameters.get("quick"))
    return _from_mean_and_scv(family, mean, scv)


def _from_median(family: str, parameters: Mapping[str, float]) -> Law:
    """Build the distribution of a family whose median is `parameters["median"]`, in seconds.

    The other parameters, such as scv, give its spread.
    """
    median = parameters["median"]
    if family == "exponential":
        return Exponential(median / math.log(2))
    spread = {name: number for name, number in parameters.items() if name != "median"}
    with_mean_one = build_distribution(family, {"mean": 1.0, **spread})
    return with_mean_one.scaled(median / _median(with_mean_one))


def _from_mean_and_scv(family: str, mean: float, scv: float) -> Law:
    """Build a lognormal, gamma, Erlang, Weibull or uniform distribution from its mean and scv.

    The mean is in seconds. An scv of 0 gives `Fixed`, and an Erlang is returned as a `Gamma`. Raise
    OutOfRangeError for an scv that the family cannot have, such as an Erlang's that is not 1/k for a whole
    k.
    """
    if scv == 0:
        return Fixed(mean)
    if family == "lognormal":
        return Lognormal(mean, scv)
    if family == "weibull":
        return Weibull(mean, _weibull_shape(scv))
    if family == "uniform":
        return _uniform(mean, scv)
    if family == "erlang":
        phases = round(min(1 / scv, _MAX_ERLANG_PHASES))
        if abs(scv * phases - 1) > _ERLANG_TOLERANCE:
            raise OutOfRangeError("An Erlang's scv is 1/k for a whole k. For any other spread, use gamma.")
    return Gamma(mean, scv)


def _uniform(mean: float, scv: float) -> Uniform:
    """Build the uniform distribution with this mean and scv, which reaches √3 sd either side of the mean.

    Raise OutOfRangeError if the scv is over 1/3, since the distribution would then start below 0.
    """
    if scv > _MAX_UNIFORM_SCV:
        largest_sd = mean / 3**0.5
        raise OutOfRangeError(
            f"So wide a uniform would start below 0. Give an sd of {largest_sd:.4g} at most."
        )
    half_width = mean * min(math.sqrt(3 * scv), 1.0)
    return Uniform(mean - half_width, mean + half_width)


def _weibull_shape(scv: float) -> float:
    """Find the Weibull shape a with this scv, by solving 1 + scv = Γ(1 + 2/a) / Γ(1 + 1/a)²."""

    def is_too_low(shape: float) -> bool:
        """Tell whether a Weibull of this shape has a greater scv than the one sought."""
        return special.gammaln(1 + 2 / shape) - 2 * special.gammaln(1 + 1 / shape) > math.log1p(scv)

    # The search goes beyond the allowed shapes, so that `Weibull` refuses an answer that lies outside them.
    lowest, highest = WEIBULL_SHAPE_RANGE
    return _bisect(is_too_low, lowest / 2, highest * 2)


# A column of texts often has one shape and many medians.
@lru_cache(maxsize=256)
def _median(law: Law) -> float:
    """Return a distribution's median in seconds, to 14 significant digits."""

    def is_too_low(seconds: float) -> bool:
        """Tell whether a time is below the distribution's median: survival there is over one half."""
        return law.survival(np.array([seconds]))[0] > 0.5

    return _bisect(is_too_low, 1 / _HUGE, _HUGE)


def _bisect(is_too_low: Callable[[float], bool], low: float, high: float) -> float:
    """Find the least positive number from `low` to `high` that is not too low, by bisecting its logarithm.

    The answer is rounded to 14 digits, so that a round one comes out round.
    """
    for _ in range(_BISECTION_STEPS):
        middle = math.sqrt(low * high)
        if is_too_low(middle):
            low = middle
        else:
            high = middle
    return float(f"{high:.14g}")
