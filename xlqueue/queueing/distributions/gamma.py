"""Define the gamma law, of which Erlang's law is a case."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.special_functions import log_exp_series, log_lower_gamma
from xlqueue.queueing.distributions.base import DistributionByMeanAndScv

# Where P(T ≤ x) is above this, taking it from 1 loses digits, so P(T > x) is computed directly.
_UPPER_TAIL_FROM = 0.99


@dataclass(frozen=True)
class Gamma(DistributionByMeanAndScv):
    """A time T with the gamma law. With an scv of 1/k for a whole k, it is Erlang's law with k phases.

        P(T > x) = Q(k, y),  where k = 1 / scv,  y = x / scale  and  scale = mean × scv

    Q is the regularised upper incomplete gamma function, and P = 1 − Q is the lower one.

    Parameters
    ----------
    mean
        The mean, in seconds.
    scv
        The variance over the squared mean. Below 1 the rate of ending rises with time, and above 1 it
        falls. At 1 the law is exponential.

    Examples
    --------
    >>> Gamma(mean=120, scv=0.5).survival(np.array([60.0])).round(3)
    array([0.736])
    """

    @property
    def scale(self) -> float:
        """Return the scale parameter, mean × scv, in seconds."""
        return self.mean * self.scv

    def cumulative_hazard(self, x: Floats) -> Floats:
        """Return −log P(T > x) at each x in seconds, accurately even far out in the tail."""
        shape = 1 / self.scv
        y = x / self.scale
        ended = special.gammainc(shape, y)
        before_tail = ended < _UPPER_TAIL_FROM
        from_lower_gamma = -np.log1p(-np.minimum(ended, _UPPER_TAIL_FROM))
        if np.all(before_tail):
            # The upper incomplete gamma function would be most of the work, and is not needed.
            return from_lower_gamma
        from_upper_gamma = y - log_exp_series(shape, y)
        return np.where(before_tail, from_lower_gamma, from_upper_gamma)

    def hazard(self, x: Floats) -> Floats:
        """Return the rate of ending per second at x > 0, which is y^(k−1) / (Γ(k) eʸ Q(k, y) scale).

        Here k = 1 / scv, y = x / scale, and Q is the regularised upper incomplete gamma function.
        """
        shape = 1 / self.scv
        y = x / self.scale
        log_hazard_of_y = special.xlogy(shape - 1, y) - math.lgamma(shape) - log_exp_series(shape, y)
        return np.exp(log_hazard_of_y) / self.scale

    def log_partial_moment(self, x: Floats, order: int) -> Floats:
        """Return log E[Tⁿ; T ≤ x] = log E[Tⁿ] + log P(k + n, y), for n = `order`.

        Here k = 1 / scv, y = x / scale, and P(·, ·) is the regularised lower incomplete gamma function.
        """
        # E[Tⁿ] is the product of mean × (1 + i × scv), for i from 0 to n − 1.
        log_whole_moment = sum(math.log(self.mean * (1 + i * self.scv)) for i in range(order))
        return log_whole_moment + log_lower_gamma(1 / self.scv + order, x / self.scale)

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        """Draw `size` independent times, in seconds."""
        return rng.gamma(1 / self.scv, self.scale, size)
