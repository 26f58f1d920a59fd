"""Define the lognormal law."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.special_functions import safe_log
from xlqueue.queueing.distributions.base import DistributionByMeanAndScv


@dataclass(frozen=True)
class Lognormal(DistributionByMeanAndScv):
    """A time T whose logarithm is normal. Very short times are rare, and the tail is long.

        P(T > x) = Φ(−z),  where z = (log x − μ) / σ,  σ² = log(1 + scv)  and  μ = log(mean) − σ²/2

    Φ is the standard normal distribution function.

    Parameters
    ----------
    mean
        The mean of T itself, in seconds.
    scv
        The variance of T over its squared mean.

    Examples
    --------
    >>> Lognormal(mean=120, scv=1).survival(np.array([60.0])).round(3)
    array([0.661])
    """

    @property
    def log_sd(self) -> float:
        """Return σ, the standard deviation of log T."""
        return math.sqrt(math.log1p(self.scv))

    @property
    def log_mean(self) -> float:
        """Return μ, the mean of log T."""
        return math.log(self.mean) - math.log1p(self.scv) / 2

    def _z_score(self, x: Floats) -> Floats:
        """Return z, the standard deviations by which log x exceeds the mean of log T."""
        return (safe_log(x) - self.log_mean) / self.log_sd

    def cumulative_hazard(self, x: Floats) -> Floats:
        """Return −log P(T > x) = −log Φ(−z).

        log T has the mean μ and the standard deviation σ, and z = (log x − μ) / σ.
        """
        return -special.log_ndtr(-self._z_score(x))

    def hazard(self, x: Floats) -> Floats:
        """Return the rate of ending per second at x > 0, which is exp(−z²/2) / (Φ(−z) x σ √(2π)).

        log T has the mean μ and the standard deviation σ, and z = (log x − μ) / σ.
        """
        z = self._z_score(x)
        # Far in the tail both exp(−z²/2) and Φ(−z) underflow, so they are divided in logarithms.
        log_ratio = -(z**2) / 2 - special.log_ndtr(-z)
        return np.exp(log_ratio) / (x * self.log_sd * math.sqrt(2 * math.pi))

    def log_partial_moment(self, x: Floats, order: int) -> Floats:
        """Return log E[Tⁿ; T ≤ x] = nμ + (nσ)²/2 + log Φ(z − nσ), for n = `order`.

        log T has the mean μ and the standard deviation σ, and z = (log x − μ) / σ.
        """
        shift = order * self.log_sd
        log_whole_moment = order * self.log_mean + shift**2 / 2
        return log_whole_moment + special.log_ndtr(self._z_score(x) - shift)

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        """Draw `size` independent times, in seconds."""
        return rng.lognormal(self.log_mean, self.log_sd, size)
