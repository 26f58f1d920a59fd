"""What the correction needs to know of a queue with exponential handle times."""

from abc import abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady.solution import Solution


class Delay(NamedTuple):
    """The wait offered to calls that find every agent busy, in mean handle times."""

    #: The share of offered calls that find every agent busy.
    share: Floats
    #: The share of these that are never answered.
    lost: Floats
    mean: Floats
    variance: Floats

    @property
    def scv(self) -> Floats:
        return self.variance / self.mean**2


class ExponentialSolution(Solution):
    """An exact solution for exponential handle times, of a queue with room to wait."""

    @property
    @abstractmethod
    def delay(self) -> Delay: ...


Solver = Callable[[Queue, Floats], ExponentialSolution]
