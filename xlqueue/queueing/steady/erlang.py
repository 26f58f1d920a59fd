"""Solve the queues that have closed forms: Erlang B, Erlang C, no calls, and a queue that grows without end.

There are s agents and a load of a Erlangs, and the share β of callers balk. A state is the number of callers
present, and its weight is its chance relative to state s − 1. The states with a free agent together weigh E,
from `log_free_weight`, which also covers chat and blending. State s weighs a/s.

A chance w/(w + E) is computed as expit(log w − log E), which cannot overflow.
"""

import numpy as np
from scipy import special

from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.chat_and_blending import log_free_weight
from xlqueue.queueing.distributions import Law
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady.shape.delay import Delay, ExponentialSolution
from xlqueue.queueing.steady.solution import Solution, ratio

# These seconds outlast any patience that ends, and unlike inf they are safe in a law's formulas.
_FOREVER = 1e100


class _NobodyReneges(Solution):
    """The steady state of a queue in which every caller who joins is answered."""

    @property
    def answered(self) -> Floats:
        """Return each interval's share of unblocked calls that are answered: all that do not balk."""
        return 1 - self.p_balk

    @property
    def reneged(self) -> Floats:
        """Return 0 for each interval, as the share of calls that hang up after joining the queue."""
        return np.zeros(len(self.queue))

    def abandoned_by(self, seconds: Floats) -> Floats:
        """Return 0 for each interval, whatever `seconds` is, since nobody hangs up in the queue."""
        return np.zeros(len(self.queue))

    @property
    def wait_abandoned_mean(self) -> Floats:
        """Return 0 for each interval, as the mean wait of callers who renege, since there are none."""
        return np.zeros(len(self.queue))

    @property
    def wait_abandoned_var(self) -> Floats:
        """Return 0 for each interval, as the variance of the wait of callers who renege."""
        return np.zeros(len(self.queue))


class ErlangB(_NobodyReneges):
    """The steady state with no place to wait, in which a caller who finds every agent busy is blocked."""

    @property
    def p_block(self) -> Floats:
        """Return each interval's share of attempts that are blocked, by Erlang's loss formula.

        That is (a/s) / (a/s + E) for a Erlangs on s agents, with E from `log_free_weight`, which allows for
        chat and blending.
        """
        log_full_weight = np.log(self.queue.load / self.agents)
        return special.expit(log_full_weight - log_free_weight(self.queue, self.agents))

    def answered_by(self, seconds: Floats) -> Floats:
        """Return each interval's share of unblocked calls answered in time: 1, since none waits.

        With a reserve of 0, other work keeps every agent busy and no call gets a line, so the share is 0.
        """
        return np.where(self.queue.reserve == 0, 0.0, self.answered)

    def virtual_by(self, seconds: Floats) -> Floats:
        """Return the share of unblocked calls that would be answered in time if they never hung up.

        None waits, so it is 1 for each interval, or 0 where a reserve of 0 lets no call get a line.
        """
        return self.answered_by(seconds)

    @property
    def p_wait(self) -> Floats:
        """Return 0 for each interval, as the share of unblocked calls that wait."""
        return np.zeros(len(self.queue))

    @property
    def wait_served_mean(self) -> Floats:
        """Return 0 for each interval, as the mean wait of answered calls, since nobody waits."""
        return np.zeros(len(self.queue))

    @property
    def wait_served_var(self) -> Floats:
        """Return 0 for each interval, as the variance of the wait, since nobody waits."""
        return np.zeros(len(self.queue))

    @property
    def queue_mean(self) -> Floats:
        """Return 0 for each interval, as the mean number waiting."""
        return np.zeros(len(self.queue))

    @property
    def queue_var(self) -> Floats:
        """Return 0 for each interval, as the variance of the number waiting."""
        return np.zeros(len(self.queue))


class NoCalls(ErlangB):
    """The steady state of blended agents with no calls, in which all but the reserve are on other work."""

    @property
    def p_block(self) -> Floats:
        """Return 0 for each interval, since there are no calls to block."""
        return np.zeros(len(self.queue))

    def answered_by(self, seconds: Floats) -> Floats:
        """Return 1 for each interval: with no calls, all count as answered within any `seconds`."""
        return self.answered

    @property
    def on_other_work(self) -> Floats:
        """Return each interval's agents on other work: all but the reserve kept idle for calls, or 0."""
        return np.maximum(self.agents - self.queue.reserve, 0.0)

    @property
    def busy_mean(self) -> Floats:
        """Return each interval's busy agents: all but the reserve kept idle for calls, or 0."""
        return self.on_other_work


class ErlangC(_NobodyReneges, ExponentialSolution):
    """The steady state with unlimited lines and patience, and with any balking.

    While every agent is busy, the load b = a(1 − β) joins the queue. The queue's length is then geometric
    with the ratio b/s, so these states together weigh a/(s − b). The wait of a call that finds every agent
    busy is exponential, with the mean AHT/(s − b).
    """

    def __init__(self, queue: Queue, agents: Floats) -> None:
        """Compute each interval's chance of waiting and the mean delay of those who wait, allowing for balks.

        The agents must exceed the load of the callers who do not balk.
        """
        super().__init__(queue, agents)
        load = queue.load
        self._joining_load = load * (1 - queue.model.balk)
        self._spare_agents = agents - self._joining_load
        self._mean_delay = queue.aht / self._spare_agents
        log_all_busy_weight = np.log(load / self._spare_agents)
        self._p_wait = special.expit(log_all_busy_weight - log_free_weight(queue, agents))

    @property
    def p_block(self) -> Floats:
        """Return 0 for each interval, since the lines are unlimited."""
        return np.zeros(len(self.queue))

    @property
    def p_wait(self) -> Floats:
        """Return Erlang's delay formula, the share of calls that find every agent busy."""
        return self._p_wait

    @property
    def delay(self) -> Delay:
        """Return the share of calls that find every agent busy, the share of those that balk, and their wait.

        The wait is exponential. Its mean, 1 / (agents − load that does not balk), and its variance are timed
        in mean handle times.
        """
        return Delay(
            share=self.p_wait,
            lost=np.full(len(self.queue), self.queue.model.balk, dtype=float),
            mean=1 / self._spare_agents,
            variance=1 / self._spare_agents**2,
        )

    def answered_by(self, seconds: Floats) -> Floats:
        """Return each interval's share of all calls, balks included, that are answered within `seconds`."""
        still_waiting = (self.p_wait - self.p_balk) * np.exp(-seconds / self._mean_delay)
        return self.answered - still_waiting

    def virtual_by(self, seconds: Floats) -> Floats:
        """Return the share of calls that would be answered within `seconds` if they did not balk."""
        return 1 - self.p_wait * np.exp(-seconds / self._mean_delay)

    @property
    def wait_served_mean(self) -> Floats:
        """Return the mean wait of answered calls in seconds, counting those that are answered at once."""
        return (self.p_wait - self.p_balk) / self.answered * self._mean_delay

    @property
    def wait_served_var(self) -> Floats:
        """Return the variance of the wait W of answered calls, in seconds squared.

        It follows from E[W²] = 2 × E[W] × the mean wait of those who do wait.
        """
        return self.wait_served_mean * (2 * self._mean_delay - self.wait_served_mean)

    @property
    def queue_mean(self) -> Floats:
        """Return the mean number waiting, P(wait) × b/(s − b).

        There are s agents, and b is the load in Erlangs of the callers who do not balk.
        """
        return self.p_wait * self._joining_load / self._spare_agents

    @property
    def queue_var(self) -> Floats:
        """Return the variance of the number waiting Q, from E[Q²] = E[Q] × (s + b)/(s − b).

        There are s agents, and b is the load in Erlangs of the callers who do not balk.
        """
        return self.queue_mean * ((self.agents + self._joining_load) / self._spare_agents - self.queue_mean)


class EndlessQueue(Solution):
    """The limit of a queue in which more work stays than the agents can clear.

    The offered wait is infinite, so every caller whose patience ever ends hangs up.
    """

    endless = True

    def __init__(self, queue: Queue, agents: Floats, law: Law) -> None:
        """Store intervals whose queue grows without end, with their agents and distribution of patience.

        Each interval's patience is `law` with its times multiplied by `queue.patience_scale`.
        """
        super().__init__(queue, agents)
        self._law = law

    @property
    def p_block(self) -> Floats:
        """Return each interval's share of attempts blocked: 1 if the room to wait is limited, and else 0."""
        # With limited lines, only callers who always call again can get here, and they swamp the lines.
        return np.isfinite(self.queue.room(self.agents)).astype(float)

    @property
    def p_wait(self) -> Floats:
        """Return 1 for each interval, since every call finds every agent busy."""
        return np.ones(len(self.queue))

    @property
    def reneged(self) -> Floats:
        """Return the share of offered (unblocked) calls that join the queue with a patience that ends."""
        return (1 - self.p_balk) * (1 - self._law.never_share)

    @property
    def answered(self) -> Floats:
        """Return the share of offered (unblocked) calls that join the queue and never hang up."""
        return (1 - self.p_balk) * self._law.never_share

    @property
    def busy_mean(self) -> Floats:
        """Return all of the agents, since none is ever idle."""
        return self.agents

    @property
    def on_other_work(self) -> Floats:
        """Return 0 for each interval, as the agents on other work, since calls are always waiting."""
        return np.zeros(len(self.queue))

    @property
    def service_level(self) -> Floats:
        """Return 0 for each interval, whatever the definition of service level."""
        return np.zeros(len(self.queue))

    def answered_by(self, seconds: Floats) -> Floats:
        """Return 0 for each interval, as the share answered within `seconds`, since the wait is infinite."""
        return np.zeros(len(self.queue))

    def virtual_by(self, seconds: Floats) -> Floats:
        """Return 0 for each interval: even a caller who never hung up would not be answered in `seconds`."""
        return np.zeros(len(self.queue))

    def abandoned_by(self, seconds: Floats) -> Floats:
        """Return the share of the callers who renege that do so within `seconds`, or 0 if nobody does.

        In a queue without end, that is the chance that a patience is at most so long, given that it is
        finite.
        """
        return self._patience_moment(order=0, until=seconds)

    @property
    def wait_abandoned_mean(self) -> Floats:
        """Return the mean of finite patience in seconds, or 0 if nobody ever hangs up."""
        return self._patience_moment(order=1)

    @property
    def wait_abandoned_var(self) -> Floats:
        """Return the variance of finite patience in seconds squared, or 0 if nobody ever hangs up."""
        return self._patience_moment(order=2) - self.wait_abandoned_mean**2

    def _patience_moment(self, order: int, until: Floats | float = _FOREVER) -> Floats:
        """Return E[T^order; T ≤ until] / P(T < ∞) for the patience T in seconds, or 0 if T never ends."""
        scale = self.queue.patience_scale
        moment = np.exp(self._law.log_partial_moment(until / scale, order)) * scale**order
        return ratio(moment, np.full(len(self.queue), 1 - self._law.never_share))

    @property
    def wait_served_mean(self) -> Floats:
        """Return inf for each interval, as the mean wait for an answer in a queue without end."""
        return np.full(len(self.queue), np.inf)

    @property
    def wait_served_var(self) -> Floats:
        """Return inf for each interval, as the variance of the wait for an answer in a queue without end."""
        return np.full(len(self.queue), np.inf)

    @property
    def queue_mean(self) -> Floats:
        """Return inf for each interval, as the mean length of a queue that grows without end."""
        return np.full(len(self.queue), np.inf)

    @property
    def queue_var(self) -> Floats:
        """Return inf for each interval, as the variance of the length of a queue that grows without end."""
        return np.full(len(self.queue), np.inf)
