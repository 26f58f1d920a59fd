"""Work out what a given number of agents achieve, for Python."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xlqueue.api.arguments import Arguments, Durations, PatienceLike
from xlqueue.numerics.arrays import Floats
from xlqueue.planning.demand import questions
from xlqueue.planning.demand.refusals import refusals
from xlqueue.queueing.steady.solution import MEASURES
from xlqueue.queueing.system_distribution import system_distribution as distribution_in_system
from xlqueue.simulation import Estimate


@dataclass(frozen=True)
class Measures:
    """What some agents achieve in each interval. Shares are fractions, and waits are seconds.

    Offered calls are those that get a line. In a queue that grows without end, the waits and the queue are
    inf. docs/functions.md defines each measure.
    """

    #: The share of offered calls that are answered in time, unless the option `definition` says otherwise.
    service_level: Floats
    #: The share of offered calls that hang up, at once or later.
    abandon: Floats
    #: The average speed of answer: the mean wait of answered calls.
    asa: Floats
    #: The share of agents' time that is spent on calls.
    occupancy: Floats
    #: The share of offered calls that find every agent busy.
    p_wait: Floats
    #: The share of all attempts that find every line busy.
    p_block: Floats
    #: The share of offered calls that balk, which is to hang up at once.
    p_balk: Floats
    #: Of the callers who do not balk, the share who are answered at once.
    p_no_wait: Floats
    #: Of the callers who do not balk, the share who hang up.
    p_abandon: Floats
    #: The mean number of callers waiting.
    queue_mean: Floats
    #: The variance of the number of callers waiting.
    queue_var: Floats
    #: The mean number of callers waiting or being served.
    system_mean: Floats
    #: The mean wait of the callers who are answered.
    wait_served_mean: Floats
    #: The variance of the wait of the callers who are answered, in seconds squared.
    wait_served_var: Floats
    #: The mean wait of the callers who hang up in the queue.
    wait_abandoned_mean: Floats
    #: The variance of the wait of the callers who hang up in the queue, in seconds squared.
    wait_abandoned_var: Floats
    #: Of the callers who are answered, the share who wait no longer than `within`.
    served_within: Floats
    #: Of the callers who hang up in the queue, the share who wait no longer than `within`.
    abandoned_within: Floats


def measures(
    calls: ArrayLike,
    minutes: Durations,
    aht: Durations,
    agents: ArrayLike,
    within: Durations = 20.0,
    patience: PatienceLike = None,
    **options: Any,
) -> Measures:
    """Work out the service level and every other measure of each interval, as CC_MEASURES does.

    Parameters
    ----------
    calls
        Calls that arrive in the interval. They may be fractional.
    minutes
        The interval's length: minutes, or a timedelta.
    aht
        The average handle time: seconds, or a timedelta.
    agents
        Agents taking calls.
    within
        The answer time of the service level: seconds, or a timedelta.
    patience
        A mean in seconds, text such as "lognormal(200, scv=1.5)", or a fitted law. None if nobody hangs up.
    **options
        Any option of the worksheet functions, such as waiting_room=20 or balk=0.1.

    Returns
    -------
    `Measures`, in the shape that the arguments broadcast to. Shares are fractions, and waits are seconds.

    Examples
    --------
    >>> print(measures(360, 30, 240, 50, patience=180).service_level.round(3))
    0.813
    """
    numbers = {"calls": calls, "minutes": minutes, "aht": aht, "agents": agents, "within": within}
    arguments = Arguments(numbers, patience, options)
    return Measures(**arguments.answer(questions.measures, *MEASURES))


def wait_quantile(
    calls: ArrayLike,
    minutes: Durations,
    aht: Durations,
    agents: ArrayLike,
    share: ArrayLike,
    patience: PatienceLike = None,
    **options: Any,
) -> Floats:
    """Find the wait within which a given share of the answered calls is answered, as CC_WAIT does.

    Parameters
    ----------
    calls
        Calls that arrive in the interval. They may be fractional.
    minutes
        The interval's length: minutes, or a timedelta.
    aht
        The average handle time: seconds, or a timedelta.
    agents
        Agents taking calls.
    share
        A fraction of the answered calls, such as 0.95.
    patience
        A mean in seconds, text such as "lognormal(200, scv=1.5)", or a fitted law. None if nobody hangs up.
    **options
        Any option of the worksheet functions, such as waiting_room=20 or balk=0.1.

    Returns
    -------
    Seconds, in the shape that the arguments broadcast to. They are inf in a queue that grows without end.

    Examples
    --------
    >>> print(wait_quantile(360, 30, 240, 50, 0.95, patience=180).round())
    39.0
    """
    numbers = {"calls": calls, "minutes": minutes, "aht": aht, "agents": agents, "share": share}
    arguments = Arguments(numbers, patience, options)
    return arguments.answer(questions.wait_quantile, "wait")["wait"]


def system_distribution(
    calls: float,
    minutes: float | timedelta,
    aht: float | timedelta,
    agents: int,
    patience: PatienceLike = None,
    **options: Any,
) -> Floats:
    """Work out, for one interval, the chance of there being 0, 1, … callers on calls or waiting.

    Parameters
    ----------
    calls
        Calls that arrive in the interval. They may be fractional.
    minutes
        The interval's length: minutes, or a timedelta.
    aht
        The average handle time: seconds, or a timedelta.
    agents
        Agents taking calls: a whole number.
    patience
        A mean in seconds, text such as "lognormal(200, scv=1.5)", or a fitted law. None if nobody hangs up.
    **options
        Any option of the worksheet functions, such as waiting_room=20, but not aht_shape.

    Returns
    -------
    Probabilities that add up to 1. With no line limit, they end where they become negligible.

    Examples
    --------
    >>> system_distribution(15, 30, 120, 2, waiting_room=0)
    array([0.4, 0.4, 0.2])
    """
    numbers = {"calls": calls, "minutes": minutes, "aht": aht, "agents": agents}
    arguments = Arguments(numbers, patience, options)
    arguments.require_one_interval("system_distribution")
    demand = arguments.demand
    every_row = np.ones(1, dtype=bool)
    arguments.raise_first(refusals(demand, every_row))
    return distribution_in_system(demand.queue, demand["agents"][0])


def simulate(
    calls: float,
    minutes: float | timedelta,
    aht: float | timedelta,
    agents: int,
    within: float | timedelta = 20.0,
    patience: PatienceLike = None,
    **options: Any,
) -> dict[str, Estimate]:
    """Estimate every measure of one interval by simulation, as CC_SIMULATE does.

    Parameters
    ----------
    calls
        Calls that arrive in the interval. They may be fractional.
    minutes
        The interval's length: minutes, or a timedelta.
    aht
        The average handle time: seconds, or a timedelta.
    agents
        Agents taking calls.
    within
        The answer time of the service level: seconds, or a timedelta.
    patience
        A mean in seconds, text such as "lognormal(200, scv=1.5)", or a fitted law. None if nobody hangs up.
    **options
        Any option of the worksheet functions, such as seed=1 or sample=100_000.

    Returns
    -------
    By the measure's name, its `value` and the `half_width` of its 95% confidence interval.

    Examples
    --------
    >>> round(simulate(360, 30, 240, 50, patience=180)["abandon"].value, 2)
    0.04
    """
    numbers = {"calls": calls, "minutes": minutes, "aht": aht, "agents": agents, "within": within}
    arguments = Arguments(numbers, patience, options)
    arguments.require_one_interval("simulate")
    half_width_column = {name: f"{name} half_width" for name in MEASURES}
    columns = arguments.answer(questions.simulate, *MEASURES, *half_width_column.values())
    estimates = {}
    for name in MEASURES:
        value = columns[name].item()
        half_width = columns[half_width_column[name]].item()
        estimates[name] = Estimate(value=value, half_width=half_width)
    return estimates
