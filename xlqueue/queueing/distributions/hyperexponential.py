"""Define the hyperexponential law with two phases."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.distributions.base import SCV_RANGE, DistributionByMeanAndScv, require_in_range
from xlqueue.queueing.distributions.exponential import Exponential

# No mixture of exponentials is less variable than a single one.
_MIXTURE_SCV_RANGE = (1.0, SCV_RANGE[1])


@dataclass(frozen=True)
class Hyperexponential(DistributionByMeanAndScv):
    """A time T that is a quick exponential with chance p, and otherwise a slow one.

        P(T > x) = p exp(−x / m₁) + (1 − p) exp(−x / m₂)

    The means of the two phases follow from the parameters, with d = √((scv − 1) / 2):

        m₁ = mean × (1 − d √((1 − p) / p))
        m₂ = mean × (1 + d √(p / (1 − p)))

    Parameters
    ----------
    mean
        The mean of the mixture, in seconds.
    scv
        The variance over the squared mean, which is at least 1.
    quick
        The share p of the quick phase: above (scv − 1) / (scv + 1), and below 1. None gives balanced
        means, with which each phase contributes half of `mean`.

    Examples
    --------
    >>> Hyperexponential(mean=120, scv=3).survival(np.array([60.0])).round(3)
    array([0.49])
    """

    #: The share of the quick phase, or None for balanced means.
    quick: float | None = None

    def __post_init__(self) -> None:
        """Raise `OutOfRangeError` for a mean or an scv out of range, or an impossible `quick` share.

        The scv must be at least 1. `quick`, if given, must be above (scv − 1) / (scv + 1) and below 1.
        """
        super().__post_init__()
        require_in_range("scv of a hyperexponential", self.scv, _MIXTURE_SCV_RANGE)
        # At this share, the quick phase would have a mean of 0.
        least = (self.scv - 1) / (self.scv + 1)
        if self.quick is not None and not least < self.quick < 1:
            raise OutOfRangeError(
                f"The quick share is {self.quick:g}. With this scv, give one above {least:.6g} and below 1."
            )

    @cached_property
    def phases(self) -> tuple[tuple[float, Exponential], tuple[float, Exponential]]:
        """Return (probability, exponential distribution) for the quick phase, and then for the slow one.

        The mixture has this one's mean and scv. If `quick` is None, each phase contributes half of the mean.
        """
        quick_share = self.quick
        if quick_share is None:
            quick_share = (1 + math.sqrt((self.scv - 1) / (self.scv + 1))) / 2
        spread = math.sqrt((self.scv - 1) / 2)
        root_odds = math.sqrt(quick_share / (1 - quick_share))
        quick = Exponential(self.mean * (1 - spread / root_odds))
        slow = Exponential(self.mean * (1 + spread * root_odds))
        return (quick_share, quick), (1 - quick_share, slow)

    def cumulative_hazard(self, x: Floats) -> Floats:
        """Return −log P(T > x)."""
        (quick_share, quick), (_, slow) = self.phases
        # The slow phase's exp(−x / m₂) is taken out as a factor, so that what is left cannot underflow.
        return x / slow.mean - np.log1p(quick_share * np.expm1(x / slow.mean - x / quick.mean))

    def hazard(self, x: Floats) -> Floats:
        """Return the rate of ending per second at x: the phases' rates, weighted by their shares by then."""
        (quick_share, quick), (_, slow) = self.phases
        log_odds_of_quick = special.logit(quick_share) + x / slow.mean - x / quick.mean
        quick_share_at_x = special.expit(log_odds_of_quick)
        return quick_share_at_x / quick.mean + (1 - quick_share_at_x) / slow.mean

    def log_partial_moment(self, x: Floats, order: int) -> Floats:
        """Return log E[T^order; T ≤ x], from the phases' moments weighted by their shares."""
        (quick_share, quick), (slow_share, slow) = self.phases
        log_quick_part = math.log(quick_share) + quick.log_partial_moment(x, order)
        log_slow_part = math.log(slow_share) + slow.log_partial_moment(x, order)
        return np.logaddexp(log_quick_part, log_slow_part)

    def limited_mean(self, x: Floats) -> Floats:
        """Return E[min(T, x)] in seconds, from the phases' limited means weighted by their shares."""
        (quick_share, quick), (slow_share, slow) = self.phases
        return quick_share * quick.limited_mean(x) + slow_share * slow.limited_mean(x)

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        """Draw `size` independent times, in seconds."""
        (quick_share, quick), (_, slow) = self.phases
        unit_times = rng.exponential(1.0, size)
        is_quick = rng.random(size) < quick_share
        return unit_times * np.where(is_quick, quick.mean, slow.mean)
