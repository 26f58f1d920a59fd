"""Patience given point by point."""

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
from xlqueue.queueing.distributions.base import MEAN_RANGE, Distribution, require

MAX_CURVE_POINTS = 1000


@dataclass(frozen=True)
class Curve(Distribution):
    """The share still waiting at given times. The hazard is constant between them, and the last goes on."""

    times: tuple[float, ...]
    shares: tuple[float, ...]
    smooth: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if not 1 <= len(self.times) == len(self.shares) <= MAX_CURVE_POINTS:
            raise OutOfRangeError(f"A curve needs 1 to {MAX_CURVE_POINTS} times, and a share for each.")
        for earlier, later in pairwise((0.0, *self.times)):
            if not earlier < later:
                raise OutOfRangeError(f"The curve has {later:g} s after {earlier:g} s. Its times must rise.")
            require("time in a curve", later, MEAN_RANGE)
        for time, (before, share) in zip(self.times, pairwise((1.0, *self.shares)), strict=True):
            if not share <= before:
                raise OutOfRangeError(
                    f"The curve rises to {share:g} at {time:g} s. "
                    "Give the share still waiting, which only falls."
                )
            if not share > 0:
                raise OutOfRangeError(
                    f"The curve is {share:g} at {time:g} s, which no constant hazard reaches. "
                    "Leave that point out, or give a small share such as 0.001."
                )

    @cached_property
    def _pieces(self) -> tuple[Floats, Floats, Floats]:
        """Each piece's start, the cumulative hazard there, and its hazard."""
        times, levels = np.array((0.0, *self.times)), np.abs(np.log((1.0, *self.shares)))
        return times[:-1], levels[:-1], np.diff(levels) / np.diff(times)

    def _piece_at(self, x: Floats) -> Ints:
        return np.searchsorted(self._pieces[0], x, side="right") - 1

    def _moment_in_piece(self, piece: Ints, x: Floats, order: int) -> Floats:
        start, level, hazard = (column[piece] for column in self._pieces)
        mean, elapsed = 1 / np.where(hazard > 0, hazard, 1.0), hazard * (x - start)
        return np.exp(-level) * sum(
            math.perm(order, k) * start ** (order - k) * mean**k * special.gammainc(k + 1, elapsed)
            for k in range(order + 1)
        )

    @cached_property
    def _moments_at_starts(self) -> list[Floats]:
        ends = self._pieces[0][1:]
        whole = (self._moment_in_piece(np.arange(len(ends)), ends, order) for order in range(3))
        return [np.concatenate(([0.0], np.cumsum(moments))) for moments in whole]

    def _moment(self, order: int) -> float:
        if self.never_share:
            return math.inf
        return float(np.exp(self.log_partial_moment(np.array([np.inf]), order))[0])

    @property
    def mean(self) -> float:
        return self._moment(1)

    @property
    def scv(self) -> float:
        return math.inf if self.never_share else self._moment(2) / self.mean**2 - 1

    @property
    def kinks(self) -> tuple[float, ...]:
        return self.times[:-1]

    @property
    def never_share(self) -> float:
        return self.shares[-1] if self._pieces[2][-1] == 0 else 0.0

    def cumulative_hazard(self, x: Floats) -> Floats:
        piece = self._piece_at(x)
        start, level, hazard = (column[piece] for column in self._pieces)
        return level + hazard * (x - start)

    def hazard(self, x: Floats) -> Floats:
        return self._pieces[2][self._piece_at(x)]

    def log_partial_moment(self, x: Floats, order: int) -> Floats:
        piece = self._piece_at(x)
        return safe_log(self._moments_at_starts[order][piece] + self._moment_in_piece(piece, x, order))

    def limited_mean(self, x: Floats) -> Floats:
        piece = self._piece_at(x)
        return self._limited_means_at_starts[piece] + self._waited_in_piece(piece, x)

    def _waited_in_piece(self, piece: Ints, x: Floats) -> Floats:
        start, level, hazard = (column[piece] for column in self._pieces)
        return np.exp(-level) * (x - start) * special.exprel(hazard * (start - x))

    @cached_property
    def _limited_means_at_starts(self) -> Floats:
        ends = self._pieces[0][1:]
        return np.append(0.0, np.cumsum(self._waited_in_piece(np.arange(len(ends)), ends)))

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        starts, levels, hazards = self._pieces
        level = rng.exponential(1.0, size)
        piece = np.searchsorted(levels, level, side="right") - 1
        with np.errstate(divide="ignore"):
            return starts[piece] + (level - levels[piece]) / hazards[piece]

    def scaled(self, factor: float) -> Self:
        return replace(self, times=tuple(time * factor for time in self.times))
