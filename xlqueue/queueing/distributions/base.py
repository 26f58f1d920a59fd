"""Define what the solvers and the simulator ask of a law, and the parameters that families share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Floats

#: The least and the greatest mean that a law may have, in seconds.
MEAN_RANGE = (1e-6, 1e9)
#: The least and the greatest scv (variance over squared mean) that a law may be given.
SCV_RANGE = (1e-6, 1e4)


def require_in_range(name: str, value: float, bounds: tuple[float, float]) -> None:
    """Raise `OutOfRangeError`, naming the parameter, unless its value is within the inclusive bounds."""
    least, most = bounds
    if not least <= value <= most:
        raise OutOfRangeError(f"The {name} is {value:g}. Give one from {least:g} to {most:g}.")


class Distribution(ABC):
    """The law of a random time T in seconds, such as a caller's patience or a call's handle time.

    Every family also has a `mean` in seconds, and an `scv`: the squared coefficient of variation, which
    is the variance over the squared mean. A method's `x` is an array of seconds, none below 0, and its
    result has the same shape.
    """

    #: Whether the density is continuous, so that the point rates (3.3) of Whitt's paper make sense.
    smooth: ClassVar[bool] = True

    @abstractmethod
    def cumulative_hazard(self, x: Floats) -> Floats:
        """Return −log P(T > x), which is inf where T cannot exceed x."""

    @abstractmethod
    def hazard(self, x: Floats) -> Floats:
        """Return the rate per second of ending at x > 0, having lasted until x: the density over P(T > x)."""

    @abstractmethod
    def log_partial_moment(self, x: Floats, order: int) -> Floats:
        """Return log E[T^order; T ≤ x], for an order of 0, 1 or 2, accurately however small the moment is."""

    @abstractmethod
    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        """Draw `size` independent times, in seconds."""

    @abstractmethod
    def scaled(self, factor: float) -> Self:
        """Return the distribution of this one's times multiplied by `factor`."""

    def standardised(self) -> tuple[Distribution, float]:
        """Return a standard distribution, and the factor on its times that gives this one.

        Those with the same standard can be solved together. This default returns the distribution itself and
        1.
        """
        return self, 1.0

    @property
    def kinks(self) -> tuple[float, ...]:
        """List the times, in seconds, at which the survival function has a corner or a jump.

        This default lists none.
        """
        return ()

    @property
    def never_share(self) -> float:
        """Return P(T = ∞), which is 0 by default. For patience, it is the share who never hang up."""
        return 0.0

    def survival(self, x: Floats) -> Floats:
        """Return P(T > x). For patience, that is the share of callers willing to wait over x seconds."""
        return np.exp(-self.cumulative_hazard(x))

    def partial_mean(self, x: Floats) -> Floats:
        """Return E[T; T ≤ x], the mean of T in seconds when every time above x counts as 0."""
        return np.exp(self.log_partial_moment(x, 1))

    def limited_mean(self, x: Floats) -> Floats:
        """Return E[min(T, x)] in seconds, which is the integral of the survival function from 0 to x."""
        return x * self.survival(x) + self.partial_mean(x)


@dataclass(frozen=True)
class DistributionByMean(Distribution):
    """A law whose first parameter is its mean, and whose other parameters have no unit."""

    #: In seconds.
    mean: float

    def __post_init__(self) -> None:
        """Raise `OutOfRangeError` unless the mean is within MEAN_RANGE."""
        require_in_range("mean", self.mean, MEAN_RANGE)

    def scaled(self, factor: float) -> Self:
        """Return a copy whose mean, and so every time, is multiplied by `factor`."""
        return replace(self, mean=self.mean * factor)

    def standardised(self) -> tuple[Distribution, float]:
        """Return a copy with a mean of 1, and this one's mean, which is the factor that scales it back."""
        return replace(self, mean=1.0), self.mean


@dataclass(frozen=True)
class DistributionByMeanAndScv(DistributionByMean):
    """A law whose first two parameters are its mean and its squared coefficient of variation."""

    #: The variance over the squared mean.
    scv: float

    def __post_init__(self) -> None:
        """Raise `OutOfRangeError` unless the mean is within MEAN_RANGE and the scv within SCV_RANGE."""
        super().__post_init__()
        require_in_range("scv", self.scv, SCV_RANGE)
