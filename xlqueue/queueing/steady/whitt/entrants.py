"""The waits of all callers who enter the system, whether or not they find an agent free."""

from dataclasses import dataclass
from functools import cached_property

from xlqueue.queueing.steady.whitt.line import Line


@dataclass(frozen=True)
class Entrants:
    #: P(W = 0) (8.8). It and its complement are given apart, so that each is accurate however small.
    p_no_wait: float
    p_queue: float
    line: Line

    @cached_property
    def _served_late(self) -> float:
        return self.p_queue * self.line.p_served

    @property
    def p_served(self) -> float:
        return min(self.p_no_wait + self._served_late, 1.0)  # (8.16)

    @property
    def p_abandon(self) -> float:
        return min(self.p_queue * self.line.p_abandon, 1.0)  # (8.28)

    @property
    def _late_share(self) -> float:
        """The share of served callers who had to wait."""
        return self._served_late and self._served_late / (self.p_no_wait + self._served_late)

    @cached_property
    def wait_served_mean(self) -> float:
        return self._late_share and self._late_share * self.line.served_moment(1)  # (8.22)

    @cached_property
    def wait_served_var(self) -> float:
        late, mean = self._late_share, self.wait_served_mean
        return late and (1 - late) * mean**2 + late * self.line.served_moment(2, about=mean)  # (8.23)

    @cached_property
    def wait_abandoned_mean(self) -> float:
        return self.line.abandoned_moment(1)  # (8.33)

    @cached_property
    def wait_abandoned_var(self) -> float:
        return self.line.abandoned_moment(2, about=self.wait_abandoned_mean)  # (8.34)

    def served_within(self, seconds: float) -> float:
        """P(W ≤ t | S) (8.27), counting the callers who do not wait, whom (8.25) as printed leaves out."""
        late = self._late_share
        return 1 - late + late * self.line.served_by(seconds) if late else 1.0

    def abandoned_within(self, seconds: float) -> float:
        """P(W ≤ t | A) (8.38)."""
        return self.line.abandoned_by(seconds)
