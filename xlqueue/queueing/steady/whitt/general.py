"""The steady state of the general model, and the distribution of the number in the system."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.conversion import as_numbers
from xlqueue.numerics.special_functions import safe_log
from xlqueue.queueing.model import MAX_AGENTS, Queue
from xlqueue.queueing.steady.solution import ratio
from xlqueue.queueing.steady.whitt.chain import log_weights, mean_and_variance, normalised
from xlqueue.queueing.steady.whitt.entrants import Entrants
from xlqueue.queueing.steady.whitt.line import Line
from xlqueue.queueing.steady.whitt.rates import reached_places
from xlqueue.queueing.steady.whitt.state_rates import StateRates, by_place, by_state, require_whole


class StateSolution:
    """Every measure of section 8. Waits are in seconds, over the callers who enter the system."""

    def __init__(self, rates: StateRates) -> None:
        agents, alpha = int(rates.agents), by_place(rates)
        first, again = by_state(rates, "arrival"), by_state(rates, "retrial")
        states = np.arange(len(first), dtype=np.float64)
        balking = np.where(states < agents, 0.0, rates.balk * first)[:-1]
        births = (first[:-1] - balking) + again[:-1]  # (7.1)
        service = (np.minimum(states, agents) * by_state(rates, "service"))[1:]
        delta = alpha.sum(axis=1) if alpha.ndim == 2 else alpha.cumsum()  # (7.3)
        logs = log_weights(births, service + np.append(np.zeros(agents), delta))  # (7.2)
        #: The chance of there being 0, 1, … callers in the system (8.6).
        self.system_distribution = normalised(logs)
        self.system_mean, self.system_var = mean_and_variance(states, self.system_distribution)
        self.queue_mean, self.queue_var = mean_and_variance(
            np.maximum(states - agents, 0.0), self.system_distribution
        )
        self.occupancy = min(float(self.system_distribution @ np.minimum(states, agents)) / agents, 1.0)

        log_attempts = logs + safe_log(first + again)
        offered = normalised(log_attempts[:-1])
        #: The share of all attempts that find every line busy.
        self.p_block = float(normalised(log_attempts)[-1])
        #: Among the attempts that get a line, the shares that find every agent busy, and that balk.
        self.p_wait = min(float(offered[agents:].sum()), 1.0)
        self.p_balk = min(float(offered @ ratio(balking, (first + again)[:-1])), 1.0)

        log_entering = logs[:-1] + safe_log(births)
        entering = normalised(log_entering)  # (8.7)
        line = Line(normalised(log_entering[agents:]), service[agents:], alpha, smooth=False)
        self.p_no_wait = min(float(entering[:agents].sum()), 1.0)  # (8.8)
        self._entrants = Entrants(self.p_no_wait, float(entering[agents:].sum()), line)
        self.p_served, self.p_abandon = self._entrants.p_served, self._entrants.p_abandon
        self.wait_served_mean = self._entrants.wait_served_mean
        self.wait_served_var = self._entrants.wait_served_var
        self.wait_abandoned_mean = self._entrants.wait_abandoned_mean
        self.wait_abandoned_var = self._entrants.wait_abandoned_var

    def served_within(self, seconds: ArrayLike) -> Floats:
        """P(W ≤ t | S): among callers who are served, the share that wait at most each of these times."""
        return _at_each(self._entrants.served_within, seconds)

    def abandoned_within(self, seconds: ArrayLike) -> Floats:
        """P(W ≤ t | A): the same among callers who hang up; 0 if nobody does."""
        return _at_each(self._entrants.abandoned_within, seconds)

    def waited_within(self, seconds: ArrayLike) -> Floats:
        """P(W ≤ t): the same among all callers who enter the system."""
        share = self.p_served * self.served_within(seconds) + self.p_abandon * self.abandoned_within(seconds)
        return np.minimum(share, 1.0)


def _at_each(share_within: Callable[[float], float], seconds: ArrayLike) -> Floats:
    times = as_numbers("seconds", seconds, 1)
    if not (times >= 0).all():
        raise OutOfRangeError(f"seconds holds {times[~(times >= 0)][0]:g}. Give times of 0 or more.")
    return np.reshape([share_within(time) for time in times.flat], times.shape)[()]


def solve_states(rates: StateRates) -> StateSolution:
    """The steady state of a queue whose rates depend on its state, by the paper's algorithm.

    Parameters
    ----------
    rates
        The agents, the places to wait, and the rates per second in each state.

    Returns
    -------
    The measures of Whitt's paper, with waits in seconds.

    Examples
    --------
    >>> rates = StateRates(agents=2, waiting_room=0, arrival=1 / 120, service=1 / 120)
    >>> round(solve_states(rates).p_block, 3)
    0.2
    """
    return StateSolution(rates)


def system_distribution(queue: Queue, agents: float) -> Floats:
    """By the paper's algorithm, the chance of there being 0, 1, … callers in one interval that has calls.

    With no limit on the room, it ends where the chances have become negligible.
    """
    require_whole("agents", agents, 1, MAX_AGENTS)
    all_busy = log_weights(queue.load[0], np.arange(1.0, agents + 1))  # (8.4)
    waiting = reached_places(queue, np.array([agents], dtype=float)).log_weights
    return normalised(np.append(all_busy[:-1], all_busy[-1] + waiting))
