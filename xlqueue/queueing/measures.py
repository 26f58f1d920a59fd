"""Compute the measures of any intervals for given agents, and the quantiles of their waits.

This is the way in to the solvers. It sends each interval to its steady state, or to an average of steady
states if it has carry-over or a forecast error. It also answers for intervals with no calls or no agents.
"""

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

# With no calls nobody is kept waiting, and every measure that is not named here is 0.
_WITH_NO_CALLS = {"service_level": 1.0, "served_within": 1.0, "p_no_wait": 1.0}
_WITH_NO_AGENTS = {"served_within": 0.0, "asa": np.inf, "wait_served_mean": np.inf, "wait_served_var": np.inf}
# With no agents, a share that is this near to 0 or 1 differs from it only because of LEAST_AGENTS.
_UNSTAFFED_ROUNDING = 1e-6
# A quantile that is more than this many typical waits is reported as infinite.
_MAX_TYPICAL_WAITS = 1e6
# These keep the typical wait finite, and the search's first step above 0 seconds, where nobody waits.
_LEAST_P_WAIT = 1e-300
_LEAST_STEP = 1e-9


def measure(queue: Queue, agents: Floats, names: Sequence[str] = MEASURES) -> dict[str, Floats]:
    """Return the named measures, each with an entry for every interval. Waits with no end are inf.

    `Solution` defines the measures. Besides those in `MEASURES`, `names` may hold:

    - "attempts": the arrival rate per second, with retries.
    - "other_work": the other jobs that blended agents finish per second.
    - "endless": 1 where the queue grows without end, and 0 elsewhere. With a forecast error, that is on a
      day which comes in at its forecast.
    """
    if queue.is_mixed:
        return _mixed_measures(queue, agents, names)
    return _steady_measures(queue, agents, names)


def _mixed_measures(queue: Queue, agents: Floats, names: Sequence[str]) -> dict[str, Floats]:
    """Return the measures of a queue in which some intervals have carry-over or a forecast error.

    Such an interval gets an average of steady states over its varying load, and any other its own steady
    state. Carry-over is the load left by earlier intervals. The result has an array for each of `names`.
    """
    has_calls = queue.arrival_rate > 0
    if queue.carried:
        is_mixed = has_calls & (agents > 0)
        averaged_measures = partial(with_carry_over, _steady_measures)
    else:
        is_mixed = has_calls & (queue.forecast_error >= LEAST_ERROR)
        averaged_measures = partial(over_forecast_error, _steady_measures)

    results = {name: np.zeros(len(queue)) for name in names}
    names_to_solve = [name for name in names if name != "endless"]
    for rows, solve in ((is_mixed, averaged_measures), (~is_mixed, _steady_measures)):
        if names_to_solve and rows.any():
            part = queue if rows.all() else queue.take(rows)
            found = solve(part, agents[rows], names_to_solve)
            for name in names_to_solve:
                results[name][rows] = found[name]
    if "endless" in results:
        results["endless"][:] = _cannot_keep_up(queue, agents)
    _clip_to_range(results)
    return results


def _cannot_keep_up(queue: Queue, agents: Floats) -> Bools:
    """Tell where the queue would grow without end on a day that comes in at its forecast.

    With carry-over, the load that is judged is the lesser of the interval's own and its mean offered load. An
    interval with no calls gets False.
    """
    rate = queue.arrival_rate
    if queue.carried:
        # While the load builds up, the agents need not match the rate at which calls arrive.
        rate = np.minimum(rate, queue.carried.offered.mean(axis=0) / queue.aht)
    return (rate > 0) & is_endless(replace(queue, arrival_rate=rate), queue.places(agents))


def _steady_measures(queue: Queue, agents: Floats, names: Sequence[str]) -> dict[str, Floats]:
    """Return the measures of each interval's steady state, ignoring any carry-over or forecast error.

    The result has an array for each of `names`, with shares held within 0 to 1. With no calls, the shares
    answered in time or at once are 1. Calls with no agents have an infinite ASA.
    """
    if queue.is_mixed:
        queue = replace(queue, forecast_error=np.zeros(len(queue)), carried=None)
    results = {name: np.full(len(queue), _WITH_NO_CALLS.get(name, 0.0)) for name in names}
    for rows, solution in solutions(queue, agents):
        for name in names:
            results[name][rows] = getattr(solution, name)
    _clip_to_range(results)
    if "occupancy" in results:
        # A solution knows only of the places that have a line. Any others stand idle.
        all_places = np.maximum(agents * queue.concurrency, LEAST_AGENTS)
        results["occupancy"] *= np.minimum(queue.lines / all_places, 1.0)
    if not agents.all():
        _correct_unstaffed(results, queue, agents)
    return results


def _clip_to_range(results: dict[str, Floats]) -> None:
    """Raise any measure that is below 0 to 0, and lower any share that is above 1 to 1, in place."""
    for name, values in results.items():
        highest = 1.0 if name in SHARES else np.inf
        np.minimum(np.maximum(values, 0.0), highest, out=values)


def _correct_unstaffed(results: dict[str, Floats], queue: Queue, agents: Floats) -> None:
    """Overwrite, in `results`, the measures of intervals with 0 agents, which were solved with LEAST_AGENTS.

    With no calls either, they get the values of an empty queue. With calls, the wait for an answer is inf and
    the service level is 0, unless its definition is "departed". Any other share that is within
    _UNSTAFFED_ROUNDING of 0 or 1 is rounded to it.
    """
    is_unstaffed = (agents == 0) & (queue.arrival_rate > 0)
    is_closed = (agents == 0) & (queue.arrival_rate == 0)
    for name, values in results.items():
        values[is_closed] = _WITH_NO_CALLS.get(name, 0.0)
        if name in _WITH_NO_AGENTS:
            values[is_unstaffed] = _WITH_NO_AGENTS[name]
        elif name == "service_level" and queue.model.definition != "departed":
            # Only "departed" gives credit for callers who hang up in time.
            values[is_unstaffed] = 0.0
        elif name in SHARES:
            is_nearly_whole = is_unstaffed & (np.abs(values - values.round()) < _UNSTAFFED_ROUNDING)
            values[is_nearly_whole] = values[is_nearly_whole].round()


def wait_quantile(queue: Queue, agents: Floats, share: Floats) -> Floats:
    """Return the seconds within which this share of each interval's answered calls is answered.

    It is 0 with no calls, and inf for calls with no agents or in a queue that grows without end.
    """
    if queue.is_mixed:
        seconds = _mixed_quantile(queue, agents, share)
    else:
        seconds = np.zeros(len(queue))
        for rows, solution in solutions(queue, agents):
            seconds[rows] = np.inf if solution.endless else _steady_quantile(solution, share[rows])
    return np.where((agents == 0) & (queue.arrival_rate > 0), np.inf, seconds)


def _mixed_quantile(queue: Queue, agents: Floats, share: Floats) -> Floats:
    """Return the seconds within which `share` of each interval's answered calls is answered.

    This is for a queue with carry-over or a forecast error. The result is inf beyond _MAX_TYPICAL_WAITS times
    AHT/√(agents + 1).
    """

    def gap(rows: Ints, trial_seconds: Floats) -> Floats:
        """Return the share of answered calls that wait at most the trial time, less the share wanted."""
        trial = replace(queue.take(rows), within=trial_seconds)
        return measure(trial, agents[rows], ["served_within"])["served_within"] - share[rows]

    # Under square-root staffing, a wait is of the order of AHT/√s.
    typical_wait = queue.aht / np.sqrt(agents + 1)
    trials = typical_wait[:, None] * (0.0, 1.0)
    found = first_passing(gap, trials, step=typical_wait, low=0.0, high=_MAX_TYPICAL_WAITS * typical_wait)
    return np.nan_to_num(found, nan=np.inf)


def _steady_quantile(solution: Solution, share: Floats) -> Floats:
    """Return the seconds within which `share` of each interval's answered calls is answered.

    It is 0 if that share is answered at once, and inf beyond _MAX_TYPICAL_WAITS times the ASA over P(wait).
    """
    answered = solution.answered
    seconds = np.zeros(len(share))

    def gap(rows: Ints, trial_seconds: Floats) -> Floats:
        """Return the share of answered calls that wait at most the trial time, less the share wanted.

        There is an entry for each of `rows`. Their trial times are also stored in the enclosing `seconds`.
        """
        # A solution answers for all of its intervals at once, so the others keep their last trial.
        seconds[rows] = trial_seconds
        return (solution.answered_by(seconds) / answered - share)[rows]

    typical_wait = solution.wait_served_mean / np.maximum(solution.p_wait, _LEAST_P_WAIT)
    found = first_passing(
        gap,
        trials=np.zeros((len(share), 1)),
        step=typical_wait + _LEAST_STEP,
        low=0.0,
        high=_MAX_TYPICAL_WAITS * typical_wait,
    )
    return np.nan_to_num(found, nan=np.inf)
