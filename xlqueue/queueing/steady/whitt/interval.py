"""The paper's algorithm for ordinary intervals, whose rates come from a law of patience."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.numerics.special_functions import log_idle_weight, safe_log
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady import exact
from xlqueue.queueing.steady.solution import Solution
from xlqueue.queueing.steady.whitt.chain import mean_and_variance, normalised
from xlqueue.queueing.steady.whitt.entrants import Entrants
from xlqueue.queueing.steady.whitt.line import Line
from xlqueue.queueing.steady.whitt.rates import reached_places


def solutions(queue: Queue, agents: Floats) -> Iterator[tuple[Ints, Solution]]:
    """Solutions that cover every interval. Each must have calls, some agents and a queue that settles."""
    # Only the mean handle time counts (section 5).
    queue = replace(queue, model=replace(queue.model, aht_shape=None))
    for rows, law in queue.by_law():
        if law is None or law.never_share == 1:
            # If nobody hangs up the paper approximates nothing, and Erlang's formulas have no longest queue.
            for part, solution in exact.solutions(queue.take(rows), agents[rows]):
                yield rows[part], solution
        else:
            for row in rows[:, None]:
                yield row, WhittSolution(queue.take(row), agents[row])


class WhittSolution(Solution):
    """One interval, as the M/M/s/r+M(n) queue that approximates it."""

    def __init__(self, queue: Queue, agents: Floats) -> None:
        super().__init__(queue, agents)
        places = reached_places(queue, agents)
        # All states with a free agent as one (8.4), beside state s, which weighs a/s of state s − 1.
        log_idle = log_idle_weight(agents, queue.load)[0] - math.log(queue.load[0] / agents[0])
        chances = normalised(np.append(log_idle, places.log_weights))
        self._queue_chances = chances[1:]
        self._blocked = float(self._queue_chances @ (1 - places.admitted))

        log_seen = places.log_weights[:-1] + safe_log(places.admitted[:-1])
        offered = normalised(np.append(log_idle, log_seen))
        self._free, self._waiting = float(offered[0]), min(float(offered[1:].sum()), 1.0)
        self._offered = float(chances[0] + self._queue_chances @ places.admitted)

        joining = self._waiting * (1 - queue.model.balk)
        self._entering = self._free + joining
        service = np.full(len(log_seen), agents[0] / queue.aht[0])
        # If every caller balks, none is left to hang up later.
        alpha = places.abandonment * (queue.model.balk < 1)
        line = Line(normalised(log_seen), service, alpha, smooth=True, ends_abruptly=places.ends_abruptly)
        self._entrants = Entrants(self._free / self._entering, joining / self._entering, line)  # (8.7)

    @property
    def p_block(self) -> Floats:
        return np.array([self._blocked])

    @property
    def p_wait(self) -> Floats:
        return np.array([self._waiting])

    @property
    def answered(self) -> Floats:
        return np.array([self._entering * self._entrants.p_served])

    @property
    def reneged(self) -> Floats:
        return np.array([self._entering * self._entrants.p_abandon])

    @property
    def busy_mean(self) -> Floats:
        # 1 − p_block would lose every digit when nearly all calls are blocked.
        return self.queue.load * self._offered * self.answered

    def answered_by(self, seconds: Floats) -> Floats:
        return self.answered * self._entrants.served_within(seconds[0])

    def abandoned_by(self, seconds: Floats) -> Floats:
        return np.array([self._entrants.abandoned_within(seconds[0])])

    def reneged_by(self, seconds: Floats) -> Floats:
        reneged, law = super().reneged_by(seconds), self.queue.patience_of(0)
        if law is None or not self._entrants.line.ends_abruptly:
            return reneged
        # An infinite rate has callers hang up as they join, which would pass them off as short abandons.
        return np.minimum(reneged, (self.p_wait - self.p_balk) * (1 - law.survival(seconds)))

    def virtual_by(self, seconds: Floats) -> Floats:
        return np.array([self._free + self._waiting * self._entrants.line.virtual_by(seconds[0])])

    @property
    def wait_served_mean(self) -> Floats:
        return np.array([self._entrants.wait_served_mean])

    @property
    def wait_served_var(self) -> Floats:
        return np.array([self._entrants.wait_served_var])

    @property
    def wait_abandoned_mean(self) -> Floats:
        return np.array([self._entrants.wait_abandoned_mean])

    @property
    def wait_abandoned_var(self) -> Floats:
        return np.array([self._entrants.wait_abandoned_var])

    @cached_property
    def _queue_moments(self) -> tuple[float, float]:
        chances = self._queue_chances.copy()
        chances[0] += self._free * self._offered
        return mean_and_variance(np.arange(len(chances), dtype=float), chances)

    @property
    def queue_mean(self) -> Floats:
        return np.array([self._queue_moments[0]])

    @property
    def queue_var(self) -> Floats:
        return np.array([self._queue_moments[1]])
