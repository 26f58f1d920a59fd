"""A queue with any law of handle time, solved as an equivalent queue with exponential ones."""

import math
from dataclasses import replace

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.distributions import Law
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady.shape.delay import Solver
from xlqueue.queueing.steady.shape.factors import factors
from xlqueue.queueing.steady.solution import Solution, ratio


class ShapedSolution(Solution):
    """Calls that are z times as noisy act as exponential calls that come in lumps of z.

    So the equivalent queue has its arrivals, its completions and its waiting places divided by z, and
    likewise its agents by their own factor. Its load per agent is unchanged and it is solved exactly,
    so calls in still equal calls out.
    """

    def __init__(self, queue: Queue, agents: Floats, shape: Law, solve: Solver) -> None:
        super().__init__(queue, agents)
        room = queue.room(agents)
        self._factors = noise = factors(shape, agents, room, solve(queue, agents).delay)
        lumped_agents = agents / noise.idle
        lumped = replace(
            queue,
            arrival_rate=queue.arrival_rate / noise.waiting,
            aht=queue.aht * noise.waiting / noise.idle,
            reserve=queue.reserve / noise.idle,
            # However small the room, rounding must not close it.
            lines=np.maximum(lumped_agents + room / noise.room, np.nextafter(lumped_agents, np.inf)),
            model=replace(queue.model, waiting_room=math.inf),
        )
        self._lumped = solve(lumped, lumped_agents)

    def _bent(self, answered_by: Floats) -> Floats:
        """What the bend adds to the share answered by some time.

        It is the simplest polynomial that leaves both ends in place, and the mean of an exponential wait.
        """
        delayed = self.p_wait - self.p_balk - self.reneged
        waiting = np.clip(ratio(self.answered - answered_by, delayed), 0.0, 1.0)
        return self._factors.bend * delayed * waiting * (1 - waiting) * (1 - 3 * waiting)

    def answered_by(self, seconds: Floats) -> Floats:
        share = self._lumped.answered_by(seconds)
        return share + self._bent(share)

    def virtual_by(self, seconds: Floats) -> Floats:
        return self._lumped.virtual_by(seconds) + self._bent(self._lumped.answered_by(seconds))

    @property
    def busy_mean(self) -> Floats:
        return self._factors.idle * self._lumped.busy_mean

    @property
    def on_other_work(self) -> Floats:
        return self._factors.idle * self._lumped.on_other_work

    @property
    def queue_mean(self) -> Floats:
        return self._factors.waiting * self._lumped.queue_mean

    @property
    def queue_var(self) -> Floats:
        """Callers still arrive one by one, so the Poisson part of the variance grows by z and not by z²."""
        lump, variance = self._factors.waiting, self._lumped.queue_var
        poisson = np.minimum(self._lumped.queue_mean, variance)
        return lump * poisson + lump**2 * (variance - poisson)

    def reneged_by(self, seconds: Floats) -> Floats:
        return self._lumped.reneged_by(seconds)

    def abandoned_by(self, seconds: Floats) -> Floats:
        return self._lumped.abandoned_by(seconds)

    @property
    def p_block(self) -> Floats:
        return self._lumped.p_block

    @property
    def p_wait(self) -> Floats:
        return self._lumped.p_wait

    @property
    def answered(self) -> Floats:
        return self._lumped.answered

    @property
    def reneged(self) -> Floats:
        return self._lumped.reneged

    @property
    def wait_served_mean(self) -> Floats:
        return self._lumped.wait_served_mean

    @property
    def wait_served_var(self) -> Floats:
        return self._lumped.wait_served_var

    @property
    def wait_abandoned_mean(self) -> Floats:
        return self._lumped.wait_abandoned_mean

    @property
    def wait_abandoned_var(self) -> Floats:
        return self._lumped.wait_abandoned_var
