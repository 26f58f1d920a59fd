"""The laws that a few numbers describe."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np
from scipy import special

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.special_functions import log_exp_series, log_lower_gamma, safe_log
from xlqueue.queueing.distributions.base import MEAN_RANGE, Distribution, require

SCV_RANGE = (1e-6, 1e4)
WEIBULL_SHAPE_RANGE = (0.1, 1000.0)


@dataclass(frozen=True)
class _ByMean(Distribution):
    """A family whose first parameter is its mean and whose others have no unit."""

    mean: float

    def __post_init__(self) -> None:
        require("mean", self.mean, MEAN_RANGE)

    def scaled(self, factor: float) -> Self:
        return replace(self, mean=self.mean * factor)

    def standardised(self) -> tuple[Distribution, float]:
        return replace(self, mean=1.0), self.mean


@dataclass(frozen=True)
class Exponential(_ByMean):
    scv: ClassVar[float] = 1.0

    def cumulative_hazard(self, x: Floats) -> Floats:
        return x / self.mean

    def hazard(self, x: Floats) -> Floats:
        return np.full(np.shape(x), 1 / self.mean)

    def log_partial_moment(self, x: Floats, order: int) -> Floats:
        log_moment = order * math.log(self.mean) + math.lgamma(order + 1)
        return log_moment + log_lower_gamma(order + 1, x / self.mean)

    def limited_mean(self, x: Floats) -> Floats:
        return -self.mean * np.expm1(x / -self.mean)

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.exponential(self.mean, size)


@dataclass(frozen=True)
class _ByMeanAndScv(_ByMean):
    scv: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require("scv", self.scv, SCV_RANGE)


@dataclass(frozen=True)
class Lognormal(_ByMeanAndScv):
    @property
    def log_sd(self) -> float:
        return math.sqrt(math.log1p(self.scv))

    @property
    def log_mean(self) -> float:
        return math.log(self.mean) - math.log1p(self.scv) / 2

    def _score(self, x: Floats) -> Floats:
        return (safe_log(x) - self.log_mean) / self.log_sd

    def cumulative_hazard(self, x: Floats) -> Floats:
        return -special.log_ndtr(-self._score(x))

    def hazard(self, x: Floats) -> Floats:
        score = self._score(x)
        return np.exp(-(score**2) / 2 - special.log_ndtr(-score)) / (x * self.log_sd * math.sqrt(2 * math.pi))

    def log_partial_moment(self, x: Floats, order: int) -> Floats:
        shift = order * self.log_sd
        return order * self.log_mean + shift**2 / 2 + special.log_ndtr(self._score(x) - shift)

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.lognormal(self.log_mean, self.log_sd, size)


@dataclass(frozen=True)
class Gamma(_ByMeanAndScv):
    """Erlang's law with k phases is the gamma law with scv 1/k."""

    @property
    def scale(self) -> float:
        return self.mean * self.scv

    def cumulative_hazard(self, x: Floats) -> Floats:
        y = x / self.scale
        ended = special.gammainc(1 / self.scv, y)
        early = -np.log1p(-np.minimum(ended, 0.99))
        return early if np.all(ended < 0.99) else np.where(ended < 0.99, early, y - self._log_series(y))

    def _log_series(self, y: Floats) -> Floats:
        return log_exp_series(1 / self.scv, y)

    def hazard(self, x: Floats) -> Floats:
        shape, y = 1 / self.scv, x / self.scale
        return np.exp(special.xlogy(shape - 1, y) - math.lgamma(shape) - self._log_series(y)) / self.scale

    def log_partial_moment(self, x: Floats, order: int) -> Floats:
        log_moment = sum(math.log(self.mean * (1 + step * self.scv)) for step in range(order))
        return log_moment + log_lower_gamma(1 / self.scv + order, x / self.scale)

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.gamma(1 / self.scv, self.scale, size)


@dataclass(frozen=True)
class Weibull(_ByMean):
    shape: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require("Weibull shape", self.shape, WEIBULL_SHAPE_RANGE)

    @property
    def scale(self) -> float:
        return self.mean / math.gamma(1 + 1 / self.shape)

    @property
    def scv(self) -> float:
        return math.expm1(math.lgamma(1 + 2 / self.shape) - 2 * math.lgamma(1 + 1 / self.shape))

    def _log_cumulative_hazard(self, x: Floats) -> Floats:
        # Nobody is left long before the cap, which only stops an overflow.
        return np.minimum(self.shape * safe_log(x / self.scale), 300.0)

    def cumulative_hazard(self, x: Floats) -> Floats:
        return np.exp(self._log_cumulative_hazard(x))

    def hazard(self, x: Floats) -> Floats:
        return self.shape * self.cumulative_hazard(x) / x

    def log_partial_moment(self, x: Floats, order: int) -> Floats:
        power, log_y = 1 + order / self.shape, self._log_cumulative_hazard(x)
        # Where y itself underflows, the first term of the series is all there is.
        log_lower = np.where(
            log_y < -600, power * log_y - math.lgamma(power + 1), log_lower_gamma(power, np.exp(log_y))
        )
        return order * math.log(self.scale) + math.lgamma(power) + log_lower

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return self.scale * rng.weibull(self.shape, size)


@dataclass(frozen=True)
class Hyperexponential(_ByMeanAndScv):
    """A quick and a slow exponential, mixed. Unless `quick` gives its share, each holds half the mean."""

    quick: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require("scv of a hyperexponential", self.scv, (1.0, SCV_RANGE[1]))
        least = (self.scv - 1) / (self.scv + 1)
        if self.quick is not None and not least < self.quick < 1:
            raise OutOfRangeError(
                f"The quick share is {self.quick:g}. With this scv, give one above {least:.6g} and below 1."
            )

    @cached_property
    def phases(self) -> tuple[tuple[float, Exponential], tuple[float, Exponential]]:
        """The share and the law of the quick phase, then of the slow one."""
        quick = self.quick or (1 + math.sqrt((self.scv - 1) / (self.scv + 1))) / 2
        spread, odds = math.sqrt((self.scv - 1) / 2), math.sqrt(quick / (1 - quick))
        return (
            (quick, Exponential(self.mean * (1 - spread / odds))),
            (1 - quick, Exponential(self.mean * (1 + spread * odds))),
        )

    def cumulative_hazard(self, x: Floats) -> Floats:
        (share, quick), (_, slow) = self.phases
        return x / slow.mean - np.log1p(share * np.expm1(x / slow.mean - x / quick.mean))

    def hazard(self, x: Floats) -> Floats:
        (share, quick), (_, slow) = self.phases
        still_quick = special.expit(special.logit(share) + x / slow.mean - x / quick.mean)
        return still_quick / quick.mean + (1 - still_quick) / slow.mean

    def log_partial_moment(self, x: Floats, order: int) -> Floats:
        return np.logaddexp(
            *(math.log(share) + law.log_partial_moment(x, order) for share, law in self.phases)
        )

    def limited_mean(self, x: Floats) -> Floats:
        return np.add(*(share * law.limited_mean(x) for share, law in self.phases))

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        (share, quick), (_, slow) = self.phases
        return rng.exponential(1.0, size) * np.where(rng.random(size) < share, quick.mean, slow.mean)


@dataclass(frozen=True)
class Fixed(_ByMean):
    smooth: ClassVar[bool] = False
    scv: ClassVar[float] = 0.0

    @property
    def kinks(self) -> tuple[float, ...]:
        return (self.mean,)

    def cumulative_hazard(self, x: Floats) -> Floats:
        return np.where(x < self.mean, 0.0, np.inf)

    def hazard(self, x: Floats) -> Floats:
        return self.cumulative_hazard(x)

    def log_partial_moment(self, x: Floats, order: int) -> Floats:
        return np.where(x < self.mean, -np.inf, order * math.log(self.mean))

    def limited_mean(self, x: Floats) -> Floats:
        return np.minimum(x, self.mean)

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return np.full(size, float(self.mean))


@dataclass(frozen=True)
class Uniform(Distribution):
    low: float
    high: float
    smooth: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if not 0 <= self.low < self.high:
            raise OutOfRangeError(
                f"Low is {self.low:g} and high is {self.high:g}. Give a low of 0 or more and a high above it."
            )
        require("mean", self.mean, MEAN_RANGE)

    @property
    def mean(self) -> float:
        return (self.low + self.high) / 2

    @property
    def scv(self) -> float:
        return ((self.high - self.low) / self.mean) ** 2 / 12

    @property
    def kinks(self) -> tuple[float, ...]:
        return (self.low, self.high)

    def _ended(self, x: Floats) -> Floats:
        return np.clip((x - self.low) / (self.high - self.low), 0.0, 1.0)

    def cumulative_hazard(self, x: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return -np.log1p(-self._ended(x))

    def hazard(self, x: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.where(x < self.low, 0.0, 1 / np.maximum(self.high - x, 0.0))

    def log_partial_moment(self, x: Floats, order: int) -> Floats:
        top = np.clip(x, self.low, self.high)
        mean_power = sum(top**power * self.low ** (order - power) for power in range(order + 1)) / (order + 1)
        return safe_log(self._ended(x) * mean_power)

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.uniform(self.low, self.high, size)

    def scaled(self, factor: float) -> Self:
        return replace(self, low=self.low * factor, high=self.high * factor)
