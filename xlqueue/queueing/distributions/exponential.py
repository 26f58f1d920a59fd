"""Define the exponential law."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.special_functions import log_lower_gamma
from xlqueue.queueing.distributions.base import DistributionByMean


@dataclass(frozen=True)
class Exponential(DistributionByMean):
    """A time T that ends at a constant rate, however long it has lasted. As patience, it gives Erlang A.

        P(T > x) = exp(−x / mean)

    Parameters
    ----------
    mean
        The mean, in seconds.

    Examples
    --------
    >>> Exponential(mean=120).survival(np.array([60.0])).round(3)
    array([0.607])
    """

    #: The variance over the squared mean.
    scv: ClassVar[float] = 1.0

    def cumulative_hazard(self, x: Floats) -> Floats:
        """Return −log P(T > x) = x / mean."""
        return x / self.mean

    def hazard(self, x: Floats) -> Floats:
        """Return the rate of ending per second, which is 1 / mean at every x."""
        return np.full(np.shape(x), 1 / self.mean)

    def log_partial_moment(self, x: Floats, order: int) -> Floats:
        """Return log E[Tⁿ; T ≤ x], for n = `order`.

        The moment is meanⁿ n! P(n + 1, x / mean), with P the regularised lower incomplete gamma function.
        """
        log_whole_moment = order * math.log(self.mean) + math.lgamma(order + 1)
        return log_whole_moment + log_lower_gamma(order + 1, x / self.mean)

    def limited_mean(self, x: Floats) -> Floats:
        """Return E[min(T, x)] = mean × (1 − exp(−x / mean)), in seconds."""
        return -self.mean * np.expm1(x / -self.mean)

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        """Draw `size` independent times, in seconds."""
        return rng.exponential(self.mean, size)
