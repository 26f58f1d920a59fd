"""Solve the general Markovian model of section 7, whose rates are given state by state.

Sections and equations are those of Whitt, "Engineering Solution of a Basic Call-Center Model". `__init__.py`
lists the symbols.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.conversion import as_numbers
from xlqueue.numerics.special_functions import safe_log
from xlqueue.queueing.steady.solution import ratio
from xlqueue.queueing.steady.whitt.birth_death import log_state_weights, mean_and_variance, normalise
from xlqueue.queueing.steady.whitt.entering_callers import EnteringCallers
from xlqueue.queueing.steady.whitt.state_rates import StateRates, abandonment_by_place, rate_by_state
from xlqueue.queueing.steady.whitt.waiting_callers import WaitingCallers


def solve_states(rates: StateRates) -> StateSolution:
    """Find the steady state of a queue whose rates depend on its state.

    The algorithm is that of section 8 of Ward Whitt, "Engineering Solution of a Basic Call-Center Model".
    Its measures of waits are exact if every waiting caller hangs up at the same rate and the rate of
    service is constant, and are approximate otherwise.

    Parameters
    ----------
    rates
        The agents, the places to wait, and the rates per second in each state.

    Returns
    -------
    A `StateSolution`, which has the measures of Whitt's paper, with waits in seconds.

    Examples
    --------
    >>> rates = StateRates(agents=2, waiting_room=0, arrival=1 / 120, service=1 / 120)
    >>> round(solve_states(rates).p_block, 3)
    0.2
    """
    return StateSolution(rates)


class StateSolution:
    """The steady state of a queue whose rates depend on its state, as `solve_states` returns it.

    A caller enters the system if they are not blocked and do not balk. A mean or a variance over callers
    who do not exist is 0. Numbers in brackets are equations of Whitt's paper.

    Parameters
    ----------
    rates
        The queue to solve.

    Attributes
    ----------
    system_distribution
        The share of time with 0, 1, … `agents + waiting_room` callers in the system (8.6).
    system_mean, system_var
        The mean and the variance of the number of callers in the system, waiting or being served.
    queue_mean, queue_var
        The mean and the variance of the number of callers waiting.
    occupancy
        The share of the agents' time for which they are busy.
    p_block
        The share of all attempts that find every line busy.
    p_wait, p_balk
        Of the attempts that get a line, the share that find every agent busy, and the share that balk.
    p_no_wait, p_served, p_abandon
        Of the callers who enter, the shares that are served at once (8.8), that are served at all (8.16),
        and that hang up (8.28).
    wait_served_mean, wait_served_var
        The mean (8.22) and the variance (8.23) of the wait of served callers, timed in seconds.
    wait_abandoned_mean, wait_abandoned_var
        The mean (8.33) and the variance (8.34) of the wait of callers who hang up, timed in seconds.

    Examples
    --------
    >>> solution = solve_states(StateRates(agents=1, waiting_room=1, arrival=0.01, service=0.01))
    >>> round(solution.wait_served_mean)
    50
    >>> solution.served_within([0, 100]).round(3)
    array([0.5  , 0.816])
    """

    def __init__(self, rates: StateRates) -> None:
        """Solve the birth-and-death process of the number of callers present, and store every measure.

        The attributes are its distribution and moments, occupancy, the shares of callers who are blocked,
        wait, balk, are served and hang up, and the means and variances of their waits in seconds.
        """
        agents = int(rates.agents)
        abandonment = abandonment_by_place(rates)
        first_attempts = rate_by_state(rates, "arrival")
        retrials = rate_by_state(rates, "retrial")
        states = np.arange(len(first_attempts), dtype=np.float64)

        # Nobody enters in the last state, so these rates leave it out.
        balking = np.where(states < agents, 0.0, rates.balk * first_attempts)[:-1]
        births = (first_attempts[:-1] - balking) + retrials[:-1]  # (7.1)
        # Nobody leaves in state 0, so these rates start from state 1.
        completions = (np.minimum(states, agents) * rate_by_state(rates, "service"))[1:]
        hang_ups = abandonment.sum(axis=1) if abandonment.ndim == 2 else abandonment.cumsum()  # (7.3)
        deaths = completions + np.append(np.zeros(agents), hang_ups)  # (7.2)
        log_weights = log_state_weights(births, deaths)

        self._measure_over_time(log_weights, agents)
        self._measure_attempts(log_weights, agents, first_attempts + retrials, balking)
        self._entering = _entering_callers(log_weights, agents, births, completions, abandonment)
        self.p_no_wait = self._entering.p_no_wait
        self.p_served = self._entering.p_served
        self.p_abandon = self._entering.p_abandon
        self.wait_served_mean = self._entering.wait_served_mean
        self.wait_served_var = self._entering.wait_served_var
        self.wait_abandoned_mean = self._entering.wait_abandoned_mean
        self.wait_abandoned_var = self._entering.wait_abandoned_var

    def _measure_over_time(self, log_weights: Floats, agents: int) -> None:
        """Set `system_distribution`, `occupancy`, and the means and variances of system and queue length.

        `log_weights` is the log unnormalised chances of 0, 1, … callers being present.
        """
        self.system_distribution = normalise(log_weights)
        in_system = np.arange(len(log_weights), dtype=np.float64)
        in_queue = np.maximum(in_system - agents, 0.0)
        in_service = np.minimum(in_system, agents)
        self.system_mean, self.system_var = mean_and_variance(in_system, self.system_distribution)
        self.queue_mean, self.queue_var = mean_and_variance(in_queue, self.system_distribution)
        self.occupancy = min(float(self.system_distribution @ in_service) / agents, 1.0)

    def _measure_attempts(self, log_weights: Floats, agents: int, attempts: Floats, balking: Floats) -> None:
        """Set `p_block` as a share of all attempts, and `p_wait` and `p_balk` as shares of unblocked ones.

        `log_weights` is the log unnormalised chances of 0, 1, … callers being present. `attempts` is a rate
        for each of those states, and `balking` is a rate for each but the last.
        """
        log_attempts = log_weights + safe_log(attempts)
        self.p_block = float(normalise(log_attempts)[-1])
        found_by_offered = normalise(log_attempts[:-1])
        self.p_wait = min(float(found_by_offered[agents:].sum()), 1.0)
        self.p_balk = min(float(found_by_offered @ ratio(balking, attempts[:-1])), 1.0)

    def served_within(self, seconds: ArrayLike) -> Floats:
        """Return the share of served callers who wait at most `seconds`, which is one time or an array."""
        return _at_each_time(self._entering.served_within, seconds)

    def abandoned_within(self, seconds: ArrayLike) -> Floats:
        """Return the share of the callers who hang up that do so within `seconds`, or 0 if nobody does.

        `seconds` is one time or an array.
        """
        return _at_each_time(self._entering.abandoned_within, seconds)

    def waited_within(self, seconds: ArrayLike) -> Floats:
        """Return the share of entering callers who are served or hang up within `seconds`.

        `seconds` is one time or an array.
        """
        served = self.p_served * self.served_within(seconds)
        abandoned = self.p_abandon * self.abandoned_within(seconds)
        return np.minimum(served + abandoned, 1.0)


def _entering_callers(
    log_weights: Floats, agents: int, births: Floats, completions: Floats, abandonment: Floats
) -> EnteringCallers:
    """Return the shares and waits of the callers who enter the system, being neither blocked nor balking.

    `log_weights[k]` is the log unnormalised chance of k callers being present, `births[k]` the rate of
    entering then, and `completions[k]` the rate at which calls end with k + 1. `abandonment` is a rate for
    each position from the queue's end, or a square with such a row for each length of queue.
    """
    log_entries = log_weights[:-1] + safe_log(births)
    found_on_entry = normalise(log_entries)  # (8.7)
    waiting = WaitingCallers(
        joining=normalise(log_entries[agents:]),
        service=completions[agents:],
        abandonment=abandonment,
        smooth=False,
    )
    return EnteringCallers(
        p_no_wait=min(float(found_on_entry[:agents].sum()), 1.0),  # (8.8)
        p_queue=float(found_on_entry[agents:].sum()),
        waiting=waiting,
    )


def _at_each_time(share_within: Callable[[float], float], seconds: ArrayLike) -> Floats:
    """Return `share_within` at each of `seconds`, in the same shape, or as a number for a single time.

    Raise `OutOfRangeError` for a time that is negative or NaN, and `UnreadableError` for what is no number.
    """
    times = as_numbers("seconds", seconds, seconds_in_unit=1)
    is_valid = times >= 0
    if not is_valid.all():
        raise OutOfRangeError(f"seconds holds {times[~is_valid][0]:g}. Give times of 0 or more.")
    shares = np.reshape([share_within(time) for time in times.flat], times.shape)
    # The empty index turns the result for a single time into a number, and leaves an array as it is.
    return shares[()]
