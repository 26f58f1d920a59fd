"""The measures of any interval by either method, those with no calls or no agents included."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.root_finding import first_passing
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady.dispatch import LEAST_AGENTS, is_endless, solutions
from xlqueue.queueing.steady.solution import MEASURES, SHARES, Solution
from xlqueue.queueing.varying.carry_over.moments import with_carry_over
from xlqueue.queueing.varying.forecast_error import LEAST_ERROR, over_forecast_error

_WITH_NO_CALLS = {"service_level": 1.0, "served_within": 1.0, "p_no_wait": 1.0}
_WITH_NO_AGENTS = {"served_within": 0.0, "asa": np.inf, "wait_served_mean": np.inf, "wait_served_var": np.inf}


def measure(queue: Queue, agents: Floats, names: Sequence[str] = MEASURES) -> dict[str, Floats]:
    """The named measures of each interval. Waits that have no end are inf.

    Besides solution.MEASURES there is "attempts", the arrival rate with retries, "other_work", the other
    jobs that blended agents finish per second, and "endless", which is 1 where the queue grows without end.
    With a forecast error, that is on a day which comes in at its forecast.
    """
    if not queue.is_mixed:
        return _steady(queue, agents, names)
    mixed = (queue.arrival_rate > 0) & (agents > 0 if queue.carried else queue.forecast_error >= LEAST_ERROR)
    mix = with_carry_over if queue.carried else over_forecast_error
    results = {name: np.zeros(len(queue)) for name in names}
    if asked := [name for name in names if name != "endless"]:
        for rows, solve in ((mixed, partial(mix, _steady)), (~mixed, _steady)):
            if rows.any():
                found = solve(queue if rows.all() else queue.take(rows), agents[rows], asked)
                for name in asked:
                    results[name][rows] = found[name]
    if "endless" in results:
        results["endless"][:] = _cannot_keep_up(queue, agents)
    return _in_range(results)


def _cannot_keep_up(queue: Queue, agents: Floats) -> Bools:
    rate = queue.arrival_rate
    if queue.carried:
        # While the load builds up, the agents need not match the rate at which calls arrive.
        rate = np.minimum(rate, queue.carried.offered.mean(axis=0) / queue.aht)
    return (rate > 0) & is_endless(replace(queue, arrival_rate=rate), queue.places(agents))


def _in_range(results: dict[str, Floats]) -> dict[str, Floats]:
    for name, values in results.items():
        np.minimum(np.maximum(values, 0.0), 1.0 if name in SHARES else np.inf, out=values)
    return results


def _steady(queue: Queue, agents: Floats, names: Sequence[str]) -> dict[str, Floats]:
    if queue.is_mixed:
        queue = replace(queue, forecast_error=np.zeros(len(queue)), carried=None)
    results = {name: np.full(len(queue), _WITH_NO_CALLS.get(name, 0.0)) for name in names}
    for rows, solution in solutions(queue, agents):
        for name in names:
            results[name][rows] = getattr(solution, name)
    _in_range(results)
    if "occupancy" in results:
        results["occupancy"] *= np.minimum(
            queue.lines / np.maximum(agents * queue.concurrency, LEAST_AGENTS), 1.0
        )
    if not agents.all():
        _settle_unstaffed(results, (agents == 0) & (queue.arrival_rate > 0), queue)
        for name, values in results.items():
            values[(agents == 0) & (queue.arrival_rate == 0)] = _WITH_NO_CALLS.get(name, 0.0)
    return results


def _settle_unstaffed(results: dict[str, Floats], unstaffed: Bools, queue: Queue) -> None:
    for name, values in results.items():
        if name in _WITH_NO_AGENTS:
            values[unstaffed] = _WITH_NO_AGENTS[name]
        elif name == "service_level" and queue.model.definition != "departed":
            values[unstaffed] = 0.0
        elif name in SHARES:
            near_whole = unstaffed & (np.abs(values - values.round()) < 1e-6)
            values[near_whole] = values[near_whole].round()


def wait_quantile(queue: Queue, agents: Floats, share: Floats) -> Floats:
    """The seconds within which that share of answered calls is answered; inf in an endless queue."""
    seconds = np.zeros(len(queue))
    if queue.is_mixed:
        seconds = _mixed_quantile(queue, agents, share)
    else:
        for rows, solution in solutions(queue, agents):
            seconds[rows] = np.inf if solution.endless else _quantile(solution, share[rows])
    return np.where((agents == 0) & (queue.arrival_rate > 0), np.inf, seconds)


def _mixed_quantile(queue: Queue, agents: Floats, share: Floats) -> Floats:
    def gap(rows: Ints, trials: Floats) -> Floats:
        timed = replace(queue.take(rows), within=trials)
        return measure(timed, agents[rows], ["served_within"])["served_within"] - share[rows]

    typical = queue.aht / np.sqrt(agents + 1)
    found = first_passing(gap, typical[:, None] * (0.0, 1.0), typical, 0.0, 1e6 * typical)
    return np.nan_to_num(found, nan=np.inf)


def _quantile(solution: Solution, share: Floats) -> Floats:
    answered, seconds = solution.answered, np.zeros(len(share))

    def gap(rows: Ints, trials: Floats) -> Floats:
        seconds[rows] = trials
        return (solution.answered_by(seconds) / answered - share)[rows]

    typical = solution.wait_served_mean / np.maximum(solution.p_wait, 1e-300)
    found = first_passing(gap, np.zeros((len(share), 1)), typical + 1e-9, 0.0, 1e6 * typical)
    return np.nan_to_num(found, nan=np.inf)
