"""Combine the callers who wait with those who find an agent free, to give the paper's measures of waits.

Equations are those of Whitt, "Engineering Solution of a Basic Call-Center Model". `__init__.py` lists the
symbols.
"""

from dataclasses import dataclass
from functools import cached_property

from xlqueue.queueing.steady.whitt.waiting_callers import WaitingCallers


@dataclass(frozen=True)
class EnteringCallers:
    """The callers who enter the system, being neither blocked nor balking.

    A mean or a variance over callers who do not exist is 0.
    """

    #: P(W = 0) (8.8), the share who find an agent free.
    p_no_wait: float
    #: The share who join the queue. It is given apart from its complement, to be accurate however small.
    p_queue: float
    #: What becomes of those who join the queue.
    waiting: WaitingCallers

    @property
    def p_served(self) -> float:
        """Return P(S) (8.16), the share served, of the callers who are not blocked and do not balk."""
        return min(self.p_no_wait + self._p_served_after_wait, 1.0)

    @property
    def p_abandon(self) -> float:
        """Return P(A) (8.28), the share who hang up, of the callers who are not blocked and do not balk."""
        return min(self.p_queue * self.waiting.p_abandon, 1.0)

    @cached_property
    def wait_served_mean(self) -> float:
        """Return E[W | S] (8.22), the mean wait of served callers in seconds, counting waits of 0."""
        delayed = self._delayed_share_of_served
        if not delayed:
            return 0.0
        return delayed * self.waiting.served_moment(1)

    @cached_property
    def wait_served_var(self) -> float:
        """Return Var(W | S) (8.23), the variance of the wait of served callers, in squared seconds."""
        delayed = self._delayed_share_of_served
        if not delayed:
            return 0.0
        # The moments are taken about the mean, because the subtraction in (8.23) would lose digits.
        mean = self.wait_served_mean
        return (1 - delayed) * mean**2 + delayed * self.waiting.served_moment(2, about=mean)

    @cached_property
    def wait_abandoned_mean(self) -> float:
        """Return E[W | A] (8.33), the mean wait of callers who hang up, in seconds."""
        return self.waiting.abandoned_moment(1)

    @cached_property
    def wait_abandoned_var(self) -> float:
        """Return Var(W | A) (8.34), the variance of the wait of callers who hang up, in squared seconds."""
        return self.waiting.abandoned_moment(2, about=self.wait_abandoned_mean)

    def served_within(self, seconds: float) -> float:
        """Return P(W ≤ t | S) (8.27), the share of served callers who wait at most `seconds`.

        It counts the callers who do not wait at all, whom (8.25) as printed leaves out.
        """
        delayed = self._delayed_share_of_served
        if not delayed:
            return 1.0
        return 1 - delayed + delayed * self.waiting.served_within(seconds)

    def abandoned_within(self, seconds: float) -> float:
        """Return P(W ≤ t | A) (8.38), the share of the callers who hang up that do so within `seconds`."""
        return self.waiting.abandoned_within(seconds)

    @cached_property
    def _p_served_after_wait(self) -> float:
        """Return the share served after a wait, of the callers who are not blocked and do not balk."""
        return self.p_queue * self.waiting.p_served

    @property
    def _delayed_share_of_served(self) -> float:
        """Return P(W > 0 | S), the share of served callers who had to wait."""
        if not self._p_served_after_wait:
            return 0.0
        return self._p_served_after_wait / (self.p_no_wait + self._p_served_after_wait)
