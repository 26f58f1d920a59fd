"""What the solvers and the simulator ask of a law."""

from abc import ABC, abstractmethod
from typing import ClassVar, Self

import numpy as np

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Floats

MEAN_RANGE = (1e-6, 1e9)


def require(name: str, value: float, bounds: tuple[float, float]) -> None:
    if not bounds[0] <= value <= bounds[1]:
        raise OutOfRangeError(f"The {name} is {value:g}. Give one from {bounds[0]:g} to {bounds[1]:g}.")


class Distribution(ABC):
    """The law of a positive time T. Each has a `mean` and an `scv` (variance over squared mean)."""

    #: Whether the density is continuous, so that the paper's point rates (3.3) make sense.
    smooth: ClassVar[bool] = True

    @abstractmethod
    def cumulative_hazard(self, x: Floats) -> Floats:
        """−log P(T > x); inf where nobody is left."""

    @abstractmethod
    def hazard(self, x: Floats) -> Floats:
        """The rate of ending at x > 0 among those who have lasted until x (3.2)."""

    @abstractmethod
    def log_partial_moment(self, x: Floats, order: int) -> Floats:
        """log E[T^order; T ≤ x], accurate however small."""

    @abstractmethod
    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        """Independent draws."""

    @abstractmethod
    def scaled(self, factor: float) -> Self:
        """The law of factor × T."""

    def standardised(self) -> tuple["Distribution", float]:
        """A law and a factor that give this one back, the law being the same for all of this shape."""
        return self, 1.0

    @property
    def kinks(self) -> tuple[float, ...]:
        """The times at which the survival function has a corner or a jump."""
        return ()

    @property
    def never_share(self) -> float:
        """P(T = ∞)."""
        return 0.0

    def survival(self, x: Floats) -> Floats:
        """P(T > x)."""
        return np.exp(-self.cumulative_hazard(x))

    def partial_mean(self, x: Floats) -> Floats:
        """E[T; T ≤ x]."""
        return np.exp(self.log_partial_moment(x, 1))

    def limited_mean(self, x: Floats) -> Floats:
        """E[min(T, x)], the integral of the survival function from 0 to x."""
        return x * self.survival(x) + self.partial_mean(x)
