"""The queues with closed forms: Erlang C, Erlang B, no calls at all, and the queue that grows without end."""

import numpy as np
from scipy import special

from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.chat_and_blending import log_free_weight
from xlqueue.queueing.distributions import Law
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady.shape.delay import Delay, ExponentialSolution
from xlqueue.queueing.steady.solution import Solution, ratio

_FOREVER = 1e100


class _NobodyReneges(Solution):
    @property
    def answered(self) -> Floats:
        return 1 - self.p_balk

    @property
    def reneged(self) -> Floats:
        return self._zeros

    @property
    def _zeros(self) -> Floats:
        return np.zeros(len(self.queue))

    wait_abandoned_mean = wait_abandoned_var = reneged

    def abandoned_by(self, seconds: Floats) -> Floats:
        return self._zeros


class ErlangB(_NobodyReneges):
    """No place to wait: a caller who finds every agent busy is blocked."""

    @property
    def p_block(self) -> Floats:
        return special.expit(np.log(self.queue.load / self.agents) - log_free_weight(self.queue, self.agents))

    p_wait = wait_served_mean = wait_served_var = queue_mean = queue_var = _NobodyReneges._zeros

    def answered_by(self, seconds: Floats) -> Floats:
        # With no reserve, no call ever gets a line.
        return self.answered * (self.queue.reserve != 0)

    virtual_by = answered_by


class NoCalls(ErlangB):
    """Blended agents with no calls: all but the reserve are on other work."""

    p_block = _NobodyReneges._zeros

    @property
    def busy_mean(self) -> Floats:
        return np.maximum(self.agents - self.queue.reserve, 0.0)

    on_other_work = busy_mean

    def answered_by(self, seconds: Floats) -> Floats:
        return self.answered

    virtual_by = answered_by


class ErlangC(_NobodyReneges, ExponentialSolution):
    """Unlimited lines and patience, with balking. The wait of those who must wait is exponential."""

    def __init__(self, queue: Queue, agents: Floats) -> None:
        super().__init__(queue, agents)
        load = queue.load
        self._joining = load * (1 - queue.model.balk)
        self._spare = agents - self._joining
        self._p_wait = special.expit(np.log(load / self._spare) - log_free_weight(queue, agents))
        self._mean_delay = queue.aht / self._spare

    p_block = _NobodyReneges._zeros

    @property
    def p_wait(self) -> Floats:
        return self._p_wait

    @property
    def delay(self) -> Delay:
        return Delay(self.p_wait, self._zeros + self.queue.model.balk, 1 / self._spare, 1 / self._spare**2)

    def answered_by(self, seconds: Floats) -> Floats:
        return self.answered - (self.p_wait - self.p_balk) * np.exp(-seconds / self._mean_delay)

    def virtual_by(self, seconds: Floats) -> Floats:
        return 1 - self.p_wait * np.exp(-seconds / self._mean_delay)

    @property
    def wait_served_mean(self) -> Floats:
        return (self.p_wait - self.p_balk) / self.answered * self._mean_delay

    @property
    def wait_served_var(self) -> Floats:
        return self.wait_served_mean * (2 * self._mean_delay - self.wait_served_mean)

    @property
    def queue_mean(self) -> Floats:
        return self.p_wait * self._joining / self._spare

    @property
    def queue_var(self) -> Floats:
        return self.queue_mean * ((self.agents + self._joining) / self._spare - self.queue_mean)


class EndlessQueue(Solution):
    """More work stays than the agents can clear, so waits are infinite and all who ever hang up do."""

    endless = True

    def __init__(self, queue: Queue, agents: Floats, law: Law) -> None:
        super().__init__(queue, agents)
        self._law = law
        self._ones = np.ones(len(queue))

    @property
    def p_block(self) -> Floats:
        # With limited lines, only callers who always call again can get here, and they swamp the lines.
        return np.isfinite(self.queue.room(self.agents)).astype(float)

    @property
    def p_wait(self) -> Floats:
        return self._ones

    @property
    def reneged(self) -> Floats:
        return (1 - self.p_balk) * (1 - self._law.never_share)

    @property
    def answered(self) -> Floats:
        return (1 - self.p_balk) * self._law.never_share

    @property
    def busy_mean(self) -> Floats:
        return self.agents

    @property
    def service_level(self) -> Floats:
        return 0 * self._ones

    on_other_work = service_level

    def answered_by(self, seconds: Floats) -> Floats:
        return self.service_level

    virtual_by = answered_by

    def _moment_until(self, seconds: Floats, order: int) -> Floats:
        scale = self.queue.patience_scale
        moment = np.exp(self._law.log_partial_moment(seconds / scale, order)) * scale**order
        return ratio(moment, (1 - self._law.never_share) * self._ones)

    def abandoned_by(self, seconds: Floats) -> Floats:
        return self._moment_until(seconds, 0)

    @property
    def wait_abandoned_mean(self) -> Floats:
        return self._moment_until(_FOREVER * self._ones, 1)

    @property
    def wait_abandoned_var(self) -> Floats:
        return self._moment_until(_FOREVER * self._ones, 2) - self.wait_abandoned_mean**2

    @property
    def queue_mean(self) -> Floats:
        return np.inf * self._ones

    wait_served_mean = wait_served_var = queue_var = queue_mean
