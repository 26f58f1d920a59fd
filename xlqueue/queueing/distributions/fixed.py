"""Define the deterministic law."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.distributions.base import DistributionByMean


@dataclass(frozen=True)
class Fixed(DistributionByMean):
    """A time T that is always the same, such as the wait after which a time-out ends every call.

        P(T > x) = 1 for x < mean, and 0 from there on

    Parameters
    ----------
    mean
        The time, in seconds.

    Examples
    --------
    >>> Fixed(mean=90).survival(np.array([60.0, 90.0]))
    array([1., 0.])
    """

    smooth: ClassVar[bool] = False
    #: The variance over the squared mean.
    scv: ClassVar[float] = 0.0

    @property
    def kinks(self) -> tuple[float, ...]:
        """List the one time, in seconds, at which the survival function jumps from 1 to 0."""
        return (self.mean,)

    def cumulative_hazard(self, x: Floats) -> Floats:
        """Return −log P(T > x), which is 0 before the fixed time and inf from then on."""
        return np.where(x < self.mean, 0.0, np.inf)

    def hazard(self, x: Floats) -> Floats:
        """Return the rate of ending, which is 0 before the fixed time and inf from then on."""
        return self.cumulative_hazard(x)

    def log_partial_moment(self, x: Floats, order: int) -> Floats:
        """Return log E[T^order; T ≤ x]: −inf before the fixed time, and order × log(mean) from then on."""
        return np.where(x < self.mean, -np.inf, order * math.log(self.mean))

    def limited_mean(self, x: Floats) -> Floats:
        """Return E[min(T, x)], the lesser of x and the fixed time, in seconds."""
        return np.minimum(x, self.mean)

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        """Return `size` copies of the fixed time, drawing nothing from `rng`."""
        return np.full(size, float(self.mean))
