"""Define what the correction for handle-time shape needs to know of a queue with exponential handle times."""

from abc import abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady.solution import Solution


class Delay(NamedTuple):
    """The offered wait of the calls that find every agent busy, with an entry for each interval.

    The offered wait is how long a caller would wait if they never hung up.
    """

    #: The share of offered calls that find every agent busy.
    share: Floats
    #: Of the calls that find every agent busy, the share that are never answered.
    lost: Floats
    #: The mean of the offered wait, in mean handle times.
    mean: Floats
    #: The variance of the offered wait, in squared mean handle times.
    variance: Floats

    @property
    def scv(self) -> Floats:
        """Return the variance of the offered wait over its squared mean. It is 1 for Erlang C."""
        return self.variance / self.mean**2


class ExponentialSolution(Solution):
    """An exact solution for exponential handle times, of a queue with room to wait."""

    @property
    @abstractmethod
    def delay(self) -> Delay:
        """Return the share of unblocked calls that find every agent busy, and what becomes of them.

        That is the share of them who are never answered, and the mean and variance of the wait that they
        would have if they never hung up, timed in mean handle times.
        """


#: A function that solves some intervals, given the agents in each, as if handle times were exponential.
Solver = Callable[[Queue, Floats], ExponentialSolution]
