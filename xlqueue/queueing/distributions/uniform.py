"""Define the uniform law."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.special_functions import safe_log
from xlqueue.queueing.distributions.base import MEAN_RANGE, Distribution, require_in_range


@dataclass(frozen=True)
class Uniform(Distribution):
    """A time T that is equally likely to lie anywhere between two limits.

        P(T > x) = (high − x) / (high − low),  for x from low to high

    Parameters
    ----------
    low
        The shortest time, in seconds. It may be 0.
    high
        The longest time, in seconds. It must be above `low`.

    Examples
    --------
    >>> Uniform(low=30, high=150).survival(np.array([60.0]))
    array([0.75])
    """

    #: The shortest time, in seconds.
    low: float
    #: The longest time, in seconds.
    high: float
    smooth: ClassVar[bool] = False

    def __post_init__(self) -> None:
        """Raise `OutOfRangeError` unless 0 ≤ low < high, and the mean is within MEAN_RANGE."""
        if not 0 <= self.low < self.high:
            raise OutOfRangeError(
                f"Low is {self.low:g} and high is {self.high:g}. Give a low of 0 or more and a high above it."
            )
        require_in_range("mean", self.mean, MEAN_RANGE)

    @property
    def mean(self) -> float:
        """Return the mean, in seconds."""
        return (self.low + self.high) / 2

    @property
    def scv(self) -> float:
        """Return the variance, (high − low)² / 12, over the squared mean."""
        return ((self.high - self.low) / self.mean) ** 2 / 12

    @property
    def kinks(self) -> tuple[float, ...]:
        """List the two limits, in seconds, at which the survival function has its corners."""
        return (self.low, self.high)

    def _cdf(self, x: Floats) -> Floats:
        """Return P(T ≤ x)."""
        return np.clip((x - self.low) / (self.high - self.low), 0.0, 1.0)

    def cumulative_hazard(self, x: Floats) -> Floats:
        """Return −log P(T > x), which is 0 up to `low` and inf from `high` on."""
        with np.errstate(divide="ignore"):
            return -np.log1p(-self._cdf(x))

    def hazard(self, x: Floats) -> Floats:
        """Return the rate of ending per second: 0 before `low`, then 1 / (high − x), and inf from `high`."""
        with np.errstate(divide="ignore"):
            return np.where(x < self.low, 0.0, 1 / np.maximum(self.high - x, 0.0))

    def log_partial_moment(self, x: Floats, order: int) -> Floats:
        """Return log E[Tⁿ; T ≤ x], for n = `order`, from P(T ≤ x) × E[Tⁿ | T ≤ x]."""
        top = np.clip(x, self.low, self.high)
        # These add up to (topⁿ⁺¹ − lowⁿ⁺¹) / (top − low), without the cancellation when top is near low.
        terms = [top**power * self.low ** (order - power) for power in range(order + 1)]
        conditional_moment = sum(terms) / (order + 1)
        return safe_log(self._cdf(x) * conditional_moment)

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        """Draw `size` independent times, in seconds."""
        return rng.uniform(self.low, self.high, size)

    def scaled(self, factor: float) -> Self:
        """Return the law of factor × T, whose limits are both multiplied by the factor."""
        return replace(self, low=self.low * factor, high=self.high * factor)
