"""Solve a queue with any law of handle time, as an equivalent queue with exponential handle times."""

import math
from dataclasses import replace

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.distributions import Law
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady.shape.delay import Solver
from xlqueue.queueing.steady.shape.factors import Factors, find_factors
from xlqueue.queueing.steady.solution import Solution, ratio


class ShapedSolution(Solution):
    """The approximate steady state of some intervals whose handle times are not exponential.

    Calls that make a queue z times as variable act as exponential calls that come in batches of z. So
    the equivalent queue has its arrivals and its completions divided by z, and its agents and its waiting
    places divided by factors of their own. Its load per agent is unchanged and it is solved exactly, so
    calls in still equal calls out.

    Shares and waits are the equivalent queue's. Counts of callers and of agents are multiplied back.
    """

    def __init__(self, queue: Queue, agents: Floats, shape: Law, solve: Solver) -> None:
        """Approximate the intervals by an equivalent queue with exponential handle times, and solve that.

        `shape` is the distribution of handle time over its mean. `solve` solves a queue exactly for
        exponential handle times.
        """
        super().__init__(queue, agents)
        room = queue.room(agents)
        self._factors = find_factors(shape, agents, room, solve(queue, agents).delay)
        equivalent_queue, equivalent_agents = _equivalent_queue(queue, agents, room, self._factors)
        self._equivalent = solve(equivalent_queue, equivalent_agents)

    def answered_by(self, seconds: Floats) -> Floats:
        """Return the share of offered (unblocked) calls that are answered within `seconds`."""
        share = self._equivalent.answered_by(seconds)
        return share + self._bend_correction(share)

    def virtual_by(self, seconds: Floats) -> Floats:
        """Return the share of unblocked calls that, never hanging up, would be answered within `seconds`."""
        share = self._equivalent.virtual_by(seconds)
        return share + self._bend_correction(self._equivalent.answered_by(seconds))

    def _bend_correction(self, answered_by: Floats) -> Floats:
        """Return what to add to the equivalent queue's share answered by some time, for the spread of waits.

        `answered_by` is that share, with exponential handle times. Of the calls that are answered after a
        wait, let w be the share still waiting at that time. The correction is bend × w (1 − w) (1 − 3w) × the
        share answered after a wait, with the bend from `find_factors`. That is the simplest polynomial that
        leaves both ends of the distribution in place, and also the mean of an exponential wait.
        """
        answered_after_wait = self.p_wait - self.p_balk - self.reneged
        w = np.clip(ratio(self.answered - answered_by, answered_after_wait), 0.0, 1.0)
        return self._factors.bend * answered_after_wait * w * (1 - w) * (1 - 3 * w)

    @property
    def busy_mean(self) -> Floats:
        """Return the mean number of busy agents."""
        return self._factors.idle * self._equivalent.busy_mean

    @property
    def on_other_work(self) -> Floats:
        """Return the mean number of blended agents who are on other work."""
        return self._factors.idle * self._equivalent.on_other_work

    @property
    def queue_mean(self) -> Floats:
        """Return the mean number of callers waiting."""
        return self._factors.waiting * self._equivalent.queue_mean

    @property
    def queue_var(self) -> Floats:
        """Return the variance of the number of callers waiting."""
        batch_size = self._factors.waiting
        variance = self._equivalent.queue_var
        # Callers still arrive one by one, so the Poisson part of the variance grows by z and not by z².
        poisson_part = np.minimum(self._equivalent.queue_mean, variance)
        return batch_size * poisson_part + batch_size**2 * (variance - poisson_part)

    def reneged_by(self, seconds: Floats) -> Floats:
        """Return the share of offered (unblocked) calls that join the queue and hang up within `seconds`."""
        return self._equivalent.reneged_by(seconds)

    def abandoned_by(self, seconds: Floats) -> Floats:
        """Return the share that wait at most `seconds`, of the callers who join the queue and hang up."""
        return self._equivalent.abandoned_by(seconds)

    @property
    def p_block(self) -> Floats:
        """Return the share of all attempts that find every line busy."""
        return self._equivalent.p_block

    @property
    def p_wait(self) -> Floats:
        """Return the share of offered (unblocked) calls that find every agent busy."""
        return self._equivalent.p_wait

    @property
    def answered(self) -> Floats:
        """Return the share of offered (unblocked) calls that are answered."""
        return self._equivalent.answered

    @property
    def reneged(self) -> Floats:
        """Return the share of offered (unblocked) calls that join the queue and then hang up."""
        return self._equivalent.reneged

    @property
    def wait_served_mean(self) -> Floats:
        """Return the mean wait of answered calls, in seconds."""
        return self._equivalent.wait_served_mean

    @property
    def wait_served_var(self) -> Floats:
        """Return the variance of the wait of answered calls, in squared seconds."""
        return self._equivalent.wait_served_var

    @property
    def wait_abandoned_mean(self) -> Floats:
        """Return the mean wait of callers who join the queue and hang up, in seconds."""
        return self._equivalent.wait_abandoned_mean

    @property
    def wait_abandoned_var(self) -> Floats:
        """Return the variance of the wait of callers who join the queue and hang up, in squared seconds."""
        return self._equivalent.wait_abandoned_var


def _equivalent_queue(queue: Queue, agents: Floats, room: Floats, factors: Factors) -> tuple[Queue, Floats]:
    """Return the queue with exponential handle times that stands for this one, and its number of agents.

    Arrivals are divided by `factors.waiting`, agents and reserve by `factors.idle`, and the `room` to wait by
    `factors.room`. The AHT is scaled so that the load per agent is unchanged, and `lines` alone limits the
    room.
    """
    equivalent_agents = agents / factors.idle
    # However small the waiting room, rounding must not close it.
    fewest_lines = np.nextafter(equivalent_agents, np.inf)
    equivalent_queue = replace(
        queue,
        arrival_rate=queue.arrival_rate / factors.waiting,
        aht=queue.aht * factors.waiting / factors.idle,
        reserve=queue.reserve / factors.idle,
        lines=np.maximum(equivalent_agents + room / factors.room, fewest_lines),
        # The room differs by interval, so `lines` alone must limit it.
        model=replace(queue.model, waiting_room=math.inf),
    )
    return equivalent_queue, equivalent_agents
