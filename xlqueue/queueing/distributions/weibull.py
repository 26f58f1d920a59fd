"""Define the Weibull law."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.special_functions import log_lower_gamma, safe_log
from xlqueue.queueing.distributions.base import DistributionByMean, require_in_range

#: The least and the greatest shape that a Weibull law may have.
WEIBULL_SHAPE_RANGE = (0.1, 1000.0)
# This cap on log y only stops an overflow. P(T > x) is 0 long before y reaches it.
_LARGEST_LOG_Y = 300.0
# Below this log y, y itself is close to underflowing.
_TINY_LOG_Y = -600


@dataclass(frozen=True)
class Weibull(DistributionByMean):
    """A time T whose rate of ending rises or falls as a power of the time that it has lasted.

        P(T > x) = exp(−y),  where y = (x / scale)^shape  and  scale = mean / Γ(1 + 1/shape)

    Parameters
    ----------
    mean
        The mean, in seconds.
    shape
        Below 1 the rate of ending falls with time, and above 1 it rises. At 1 the law is exponential.

    Examples
    --------
    >>> Weibull(mean=120, shape=2).survival(np.array([60.0])).round(3)
    array([0.822])
    """

    #: The power of time in the cumulative hazard.
    shape: float

    def __post_init__(self) -> None:
        """Raise `OutOfRangeError` unless the mean is in MEAN_RANGE and the shape in WEIBULL_SHAPE_RANGE."""
        super().__post_init__()
        require_in_range("Weibull shape", self.shape, WEIBULL_SHAPE_RANGE)

    @property
    def scale(self) -> float:
        """Return the scale parameter: the time, in seconds, that T exceeds with chance 1/e."""
        return self.mean / math.gamma(1 + 1 / self.shape)

    @property
    def scv(self) -> float:
        """Return the variance over the squared mean, which is Γ(1 + 2/shape) / Γ(1 + 1/shape)² − 1."""
        return math.expm1(math.lgamma(1 + 2 / self.shape) - 2 * math.lgamma(1 + 1 / self.shape))

    def _log_cumulative_hazard(self, x: Floats) -> Floats:
        """Return shape × log(x / scale), the log of the cumulative hazard, capped at _LARGEST_LOG_Y."""
        return np.minimum(self.shape * safe_log(x / self.scale), _LARGEST_LOG_Y)

    def cumulative_hazard(self, x: Floats) -> Floats:
        """Return −log P(T > x) = (x / scale)^shape."""
        return np.exp(self._log_cumulative_hazard(x))

    def hazard(self, x: Floats) -> Floats:
        """Return the rate of ending per second at x > 0, which is shape × (x / scale)^shape / x."""
        return self.shape * self.cumulative_hazard(x) / x

    def log_partial_moment(self, x: Floats, order: int) -> Floats:
        """Return log E[Tⁿ; T ≤ x], for n = `order`.

        The moment is scaleⁿ Γ(a) P(a, y), where a = 1 + n/shape, y = (x / scale)^shape, and P is the
        regularised lower incomplete gamma function.
        """
        a = 1 + order / self.shape
        log_y = self._log_cumulative_hazard(x)
        log_whole_moment = order * math.log(self.scale) + math.lgamma(a)
        # Where y is tiny, P(a, y) is just the first term of its series, and that needs only log y.
        log_first_term = a * log_y - math.lgamma(a + 1)
        log_share = np.where(log_y < _TINY_LOG_Y, log_first_term, log_lower_gamma(a, np.exp(log_y)))
        return log_whole_moment + log_share

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        """Draw `size` independent times, in seconds."""
        return self.scale * rng.weibull(self.shape, size)
