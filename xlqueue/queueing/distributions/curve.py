"""Define patience that is given point by point: the piecewise exponential law."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import ClassVar, Self

import numpy as np
from scipy import special

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.numerics.special_functions import safe_log
from xlqueue.queueing.distributions.base import MEAN_RANGE, Distribution, require_in_range

MAX_CURVE_POINTS = 1000


@dataclass(frozen=True)
class Curve(Distribution):
    """A patience T that is given by the share of callers still waiting at each of some times.

    The curve starts from t₀ = 0 and S₀ = 1. On piece i, which runs from tᵢ to tᵢ₊₁, callers hang up at
    a constant rate hᵢ:

        P(T > x) = Sᵢ exp(−hᵢ (x − tᵢ)),  where hᵢ = log(Sᵢ / Sᵢ₊₁) / (tᵢ₊₁ − tᵢ)

    The last piece goes on for ever. If it is level, the callers who are left never hang up.

    Parameters
    ----------
    times
        t₁, t₂, … in seconds. They must be above 0, and rise.
    shares
        S₁, S₂, …: the share willing to wait longer than each time. They must be above 0, and never rise.

    Examples
    --------
    >>> Curve(times=(30, 60), shares=(0.8, 0.4)).survival(np.array([30.0, 60.0, 90.0]))
    array([0.8, 0.4, 0.2])
    """

    #: The time of each point, in seconds.
    times: tuple[float, ...]
    #: The share of callers who are willing to wait longer than each of `times`.
    shares: tuple[float, ...]
    smooth: ClassVar[bool] = False

    def __post_init__(self) -> None:
        """Raise `OutOfRangeError` unless there are 1 to MAX_CURVE_POINTS valid times, each with a share.

        Times must rise and lie within MEAN_RANGE. Shares must be above 0, at most 1, and never rise.
        """
        if len(self.times) != len(self.shares) or not 1 <= len(self.times) <= MAX_CURVE_POINTS:
            raise OutOfRangeError(f"A curve needs 1 to {MAX_CURVE_POINTS} times, and a share for each.")
        self._check_times()
        self._check_shares()

    def _check_times(self) -> None:
        """Raise `OutOfRangeError` unless the times rise strictly from 0, and each is within MEAN_RANGE."""
        for earlier, later in pairwise((0.0, *self.times)):
            if not earlier < later:
                raise OutOfRangeError(f"The curve has {later:g} s after {earlier:g} s. Its times must rise.")
            require_in_range("time in a curve", later, MEAN_RANGE)

    def _check_shares(self) -> None:
        """Raise `OutOfRangeError` if the shares, which start from 1, ever rise or reach 0."""
        previous_share = 1.0
        for time, share in zip(self.times, self.shares, strict=True):
            if not share <= previous_share:
                raise OutOfRangeError(
                    f"The curve rises to {share:g} at {time:g} s. "
                    "Give the share still waiting, which only falls."
                )
            if not share > 0:
                raise OutOfRangeError(
                    f"The curve is {share:g} at {time:g} s, which no constant hazard reaches. "
                    "Leave that point out, or give a small share such as 0.001."
                )
            previous_share = share

    @property
    def mean(self) -> float:
        """Return the mean in seconds, which is inf if some callers never hang up."""
        return self._moment(1)

    @property
    def scv(self) -> float:
        """Return the variance over the squared mean, or inf if some callers never hang up."""
        if self.never_share:
            return math.inf
        return self._moment(2) / self.mean**2 - 1

    @property
    def kinks(self) -> tuple[float, ...]:
        """List the times, in seconds, at which the hazard rate may change: all of `times` but the last."""
        return self.times[:-1]

    @property
    def never_share(self) -> float:
        """Return the share of callers who never hang up: the last share if the curve ends level, or 0."""
        return self.shares[-1] if self._hazards[-1] == 0 else 0.0

    def cumulative_hazard(self, x: Floats) -> Floats:
        """Return −log P(T > x), which is linear between the curve's points and goes on so beyond the last."""
        piece = self._piece_at(x)
        return self._cumulative_hazards[piece] + self._hazards[piece] * (x - self._times[piece])

    def hazard(self, x: Floats) -> Floats:
        """Return the rate of hanging up per second at x. At a point of the curve, it is the later rate."""
        return self._hazards[self._piece_at(x)]

    def log_partial_moment(self, x: Floats, order: int) -> Floats:
        """Return log E[T^order; T ≤ x], for an order of 0, 1 or 2."""
        piece = self._piece_at(x)
        before_piece = self._partial_moments_at_starts[order][piece]
        return safe_log(before_piece + self._moment_in_piece(piece, x, order))

    def limited_mean(self, x: Floats) -> Floats:
        """Return E[min(T, x)] in seconds, which is the area under the survival curve from 0 to x."""
        piece = self._piece_at(x)
        return self._areas_at_starts[piece] + self._area_in_piece(piece, x)

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        """Draw `size` independent times in seconds, with inf for a caller who never hangs up."""
        # The cumulative hazard at T is exponential with mean 1, so draw that and invert it.
        drawn = rng.exponential(1.0, size)
        at_starts = self._cumulative_hazards[:-1]
        piece = np.searchsorted(at_starts, drawn, side="right") - 1
        with np.errstate(divide="ignore"):
            return self._times[piece] + (drawn - at_starts[piece]) / self._hazards[piece]

    def scaled(self, factor: float) -> Self:
        """Return the law of factor × T, which has the same shares at times multiplied by the factor."""
        return replace(self, times=tuple(time * factor for time in self.times))

    @cached_property
    def _times(self) -> Floats:
        """Return 0 followed by the curve's `times`, as an array of seconds."""
        return np.array((0.0, *self.times))

    @cached_property
    def _cumulative_hazards(self) -> Floats:
        """Return −log of the share still waiting, at time 0 and then at each of the curve's `times`."""
        # A minus sign in place of `abs` would give −0.0 for a share of 1.
        return np.abs(np.log((1.0, *self.shares)))

    @cached_property
    def _hazards(self) -> Floats:
        """Return the constant rate of hanging up per second from each point to the next, from time 0."""
        return np.diff(self._cumulative_hazards) / np.diff(self._times)

    def _piece_at(self, x: Floats) -> Ints:
        """Return the index of the piece of the curve that holds each x, with 0 for the piece from time 0.

        A piece runs from one point up to, but not including, the next. The last piece goes on for ever.
        """
        return np.searchsorted(self._times[:-1], x, side="right") - 1

    def _moment(self, order: int) -> float:
        """Return E[T^order], which is inf if some callers never hang up."""
        if self.never_share:
            return math.inf
        log_moment = self.log_partial_moment(np.array([np.inf]), order)
        return float(np.exp(log_moment)[0])

    def _moment_in_piece(self, piece: Ints, x: Floats, order: int) -> Floats:
        """Return E[Tⁿ; tᵢ < T ≤ x], for n = `order` and each x, where i is its entry in `piece`.

        Piece i of the curve starts at the time tᵢ with the share Sᵢ, and has the constant hazard hᵢ. By the
        binomial theorem the moment is Sᵢ Σₖ n!/(n − k)! × tᵢ^(n−k) × hᵢ^(−k) × P(k + 1, hᵢ (x − tᵢ)), with P
        the regularised lower incomplete gamma function.
        """
        start = self._times[piece]
        hazard = self._hazards[piece]
        # On a level piece P is 0, so any finite mean will do.
        mean = 1 / np.where(hazard > 0, hazard, 1.0)
        hazard_since_start = hazard * (x - start)
        terms = []
        for k in range(order + 1):
            coefficient = math.perm(order, k) * start ** (order - k) * mean**k
            terms.append(coefficient * special.gammainc(k + 1, hazard_since_start))
        return np.exp(-self._cumulative_hazards[piece]) * sum(terms)

    @cached_property
    def _partial_moments_at_starts(self) -> list[Floats]:
        """Return three arrays of E[Tⁿ; T ≤ t], for n = 0, 1 and 2, at t = 0 and all `times` but the last."""
        ends = self._times[1:-1]
        pieces = np.arange(len(ends))
        moments = []
        for order in (0, 1, 2):
            of_whole_pieces = self._moment_in_piece(pieces, ends, order)
            moments.append(np.append(0.0, np.cumsum(of_whole_pieces)))
        return moments

    def _area_in_piece(self, piece: Ints, x: Floats) -> Floats:
        """Return the area under the survival curve, in seconds, from the start of each `piece` to its x.

        `piece` is the index of the stretch between two points of the curve on which x lies.
        """
        start = self._times[piece]
        share_at_start = np.exp(-self._cumulative_hazards[piece])
        # exprel(u) is (eᵘ − 1) / u, and is 1 on a level piece, where that would be 0 / 0.
        return share_at_start * (x - start) * special.exprel(self._hazards[piece] * (start - x))

    @cached_property
    def _areas_at_starts(self) -> Floats:
        """Return the area under the survival curve, in seconds, up to 0 and each of `times[:-1]`."""
        ends = self._times[1:-1]
        of_whole_pieces = self._area_in_piece(np.arange(len(ends)), ends)
        return np.append(0.0, np.cumsum(of_whole_pieces))
