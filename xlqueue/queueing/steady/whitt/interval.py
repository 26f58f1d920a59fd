"""Solve ordinary intervals by the paper's algorithm, with rates that come from a law of patience.

Sections and equations are those of Whitt, "Engineering Solution of a Basic Call-Center Model". `__init__.py`
lists the symbols.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.numerics.special_functions import log_idle_weight, safe_log
from xlqueue.queueing.model import MAX_AGENTS, Queue
from xlqueue.queueing.steady import exact
from xlqueue.queueing.steady.solution import Solution
from xlqueue.queueing.steady.whitt.abandonment import find_reached_places
from xlqueue.queueing.steady.whitt.birth_death import log_state_weights, mean_and_variance, normalise
from xlqueue.queueing.steady.whitt.entering_callers import EnteringCallers
from xlqueue.queueing.steady.whitt.state_rates import require_whole_number
from xlqueue.queueing.steady.whitt.waiting_callers import WaitingCallers


def solutions(queue: Queue, agents: Floats) -> Iterator[tuple[Ints, Solution]]:
    """Yield row numbers and their steady state by Whitt's approximation, one interval at a time.

    Intervals in which nobody ever hangs up are solved exactly instead, several at once. Any `aht_shape` is
    ignored. Each interval must have calls, some agents, and a queue that does not grow without end.
    """
    # Only the mean handle time counts (section 5).
    queue = replace(queue, model=replace(queue.model, aht_shape=None))
    for rows, law in queue.by_law():
        if law is None or law.never_share == 1:
            # If nobody hangs up the paper approximates nothing, and Erlang's formulas have no longest queue.
            for part, solution in exact.solutions(queue.take(rows), agents[rows]):
                yield rows[part], solution
        else:
            for one_row in rows.reshape(-1, 1):
                yield one_row, WhittSolution(queue.take(one_row), agents[one_row])


def system_distribution(queue: Queue, agents: float) -> Floats:
    """Return the chance of 0, 1, … callers being in the system (8.6), for one interval that has calls.

    `agents` must be whole. With no limit on the waiting room, the chances end where they become negligible.
    """
    require_whole_number("agents", agents, 1, MAX_AGENTS)
    # With time in handle times, calls arrive at the rate of the load, and state k ends them at rate k (7.2).
    log_up_to_all_busy = log_state_weights(queue.load[0], np.arange(1.0, agents + 1))
    log_from_all_busy = find_reached_places(queue, np.array([agents], dtype=float)).log_weights
    log_weights = np.append(log_up_to_all_busy[:-1], log_up_to_all_busy[-1] + log_from_all_busy)
    return normalise(log_weights)


class WhittSolution(Solution):
    """The steady state of one interval, as the M/M/s/r+M(n) queue that approximates it.

    Every measure is an array of one entry. Offered calls are the attempts that get a line.
    """

    def __init__(self, queue: Queue, agents: Floats) -> None:
        """Solve a queue of just one interval by Whitt's birth-and-death approximation of patience.

        This stores the chances of blocking, of waiting and of each length of queue, from which the measures
        follow. The number of agents need not be whole.
        """
        super().__init__(queue, agents)
        places = find_reached_places(queue, agents)
        # All the states with a free agent (8.4) are taken as one. `log_idle_weight` weighs them against
        # state s − 1, but `places` weighs against state s, which is load / agents times as likely.
        log_agent_free = log_idle_weight(agents, queue.load)[0] - math.log(queue.load[0] / agents[0])

        time_shares = normalise(np.append(log_agent_free, places.log_weights))
        #: The share of time for which all agents are busy and 0, 1, … callers are waiting.
        self._time_by_queue_length = time_shares[1:]
        #: The shares of all attempts that are blocked, and that get a line.
        self._p_block = float(self._time_by_queue_length @ (1 - places.admitted))
        self._p_offered = float(time_shares[0] + self._time_by_queue_length @ places.admitted)

        log_offered_by_place = places.log_weights[:-1] + safe_log(places.admitted[:-1])
        found_by_offered = normalise(np.append(log_agent_free, log_offered_by_place))
        #: The shares of offered calls that find an agent free, and that find every agent busy.
        self._p_agent_free = float(found_by_offered[0])
        self._p_wait = min(float(found_by_offered[1:].sum()), 1.0)
        p_join = self._p_wait * (1 - queue.model.balk)
        #: The share of offered calls that enter the system, which are those that do not balk.
        self._p_enter = self._p_agent_free + p_join

        # If every caller balks, none is left to hang up later.
        abandonment = places.abandonment if queue.model.balk < 1 else np.zeros_like(places.abandonment)
        self._waiting = WaitingCallers(
            joining=normalise(log_offered_by_place),  # (8.7)
            service=np.full(len(abandonment), agents[0] / queue.aht[0]),
            abandonment=abandonment,
            smooth=True,
            ends_abruptly=places.ends_abruptly,
        )
        self._entering = EnteringCallers(
            p_no_wait=self._p_agent_free / self._p_enter,  # (8.8)
            p_queue=p_join / self._p_enter,
            waiting=self._waiting,
        )

    @property
    def p_block(self) -> Floats:
        """Return the share of all attempts that find every line busy."""
        return np.array([self._p_block])

    @property
    def p_wait(self) -> Floats:
        """Return the share of offered (unblocked) calls that find every agent busy."""
        return np.array([self._p_wait])

    @property
    def answered(self) -> Floats:
        """Return the share of offered (unblocked) calls that are answered."""
        return np.array([self._p_enter * self._entering.p_served])

    @property
    def reneged(self) -> Floats:
        """Return the share of offered (unblocked) calls that join the queue and then hang up."""
        return np.array([self._p_enter * self._entering.p_abandon])

    @property
    def busy_mean(self) -> Floats:
        """Return the mean number of busy agents, which is the load of the answered calls."""
        # 1 − p_block would lose every digit when nearly all calls are blocked.
        return self.queue.load * self._p_offered * self.answered

    def answered_by(self, seconds: Floats) -> Floats:
        """Return the share of offered (unblocked) calls that are answered within `seconds`."""
        return self.answered * self._entering.served_within(seconds[0])

    def abandoned_by(self, seconds: Floats) -> Floats:
        """Return the share that wait at most `seconds`, of the callers who join the queue and hang up."""
        return np.array([self._entering.abandoned_within(seconds[0])])

    def reneged_by(self, seconds: Floats) -> Floats:
        """Return the share of offered (unblocked) calls that join the queue and hang up within `seconds`.

        Where an infinite abandonment rate ends the queue, it is capped at the share who join with a patience
        of at most `seconds`.
        """
        reneged = super().reneged_by(seconds)
        law = self.queue.patience_of(0)
        if law is None or not self._waiting.ends_abruptly:
            return reneged
        # An infinite rate has callers hang up as they join, which would pass them off as short abandons.
        # No more can hang up by this time than join the queue with so little patience.
        most_reneged = (self.p_wait - self.p_balk) * (1 - law.survival(seconds))
        return np.minimum(reneged, most_reneged)

    def virtual_by(self, seconds: Floats) -> Floats:
        """Return the share of unblocked calls that, never hanging up, would be answered within `seconds`."""
        return np.array([self._p_agent_free + self._p_wait * self._waiting.virtual_within(seconds[0])])

    @property
    def wait_served_mean(self) -> Floats:
        """Return the mean wait of answered calls, in seconds."""
        return np.array([self._entering.wait_served_mean])

    @property
    def wait_served_var(self) -> Floats:
        """Return the variance of the wait of answered calls, in squared seconds."""
        return np.array([self._entering.wait_served_var])

    @property
    def wait_abandoned_mean(self) -> Floats:
        """Return the mean wait of callers who join the queue and hang up, in seconds."""
        return np.array([self._entering.wait_abandoned_mean])

    @property
    def wait_abandoned_var(self) -> Floats:
        """Return the variance of the wait of callers who join the queue and hang up, in squared seconds."""
        return np.array([self._entering.wait_abandoned_var])

    @property
    def queue_mean(self) -> Floats:
        """Return the mean number of callers waiting."""
        mean, _ = self._queue_mean_and_variance
        return np.array([mean])

    @property
    def queue_var(self) -> Floats:
        """Return the variance of the number of callers waiting."""
        _, variance = self._queue_mean_and_variance
        return np.array([variance])

    @cached_property
    def _queue_mean_and_variance(self) -> tuple[float, float]:
        """Return the mean and the variance, over time, of the number of callers waiting."""
        time_shares = self._time_by_queue_length.copy()
        # The queue is also empty for the share of time in which an agent is free.
        time_shares[0] += self._p_agent_free * self._p_offered
        lengths = np.arange(len(time_shares), dtype=float)
        return mean_and_variance(lengths, time_shares)
