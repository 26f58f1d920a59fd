"""The formulas for Python. Numbers may be arrays, which broadcast, in plain seconds and fractions."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlqueue.api.arguments import Arguments, Durations, PatienceLike
from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Floats
from xlqueue.planning.demand import questions
from xlqueue.queueing.steady.solution import MEASURES
from xlqueue.queueing.system_distribution import system_distribution as distribution_in_system
from xlqueue.simulation import Estimate

Function = TypeVar("Function", bound=Callable[..., Any])

_PARAMETERS = {
    "calls": "Calls that arrive in the interval; they may be fractional.",
    "minutes": "The interval's length: minutes, or a timedelta.",
    "aht": "The average handle time: seconds, or a timedelta.",
    "agents": "Agents taking calls.",
    "target": "The service level to reach, as a fraction; None for no target.",
    "within": "The answer time of the service level: seconds, or a timedelta.",
    "patience": 'A mean in seconds, text such as "lognormal(200, scv=1.5)", or a fitted law. '
    "None if nobody hangs up.",
    "max_abandon": "The highest fraction of calls that may abandon; None or NaN for no limit.",
    "max_occupancy": "The highest fraction of their time that agents may be busy; None or NaN for no limit.",
    "max_block": "The highest fraction of attempts that may find every line busy.",
    "shrinkage": "The fraction of scheduled time that is lost to breaks, training and absence.",
    "share": "A fraction of the answered calls, such as 0.95.",
    "options": "Any option of the worksheet functions, such as waiting_room=20 or min_agents=2.",
}


def _documented(function: Function) -> Function:
    """Put the function's parameters into its docstring, where that says PARAMETERS."""
    lines = (f"{name}\n    {_PARAMETERS[name]}" for name in inspect.signature(function).parameters)
    section = "Parameters\n----------\n" + "\n".join(lines)
    function.__doc__ = inspect.cleandoc(function.__doc__ or "").replace("PARAMETERS", section)
    return function


@dataclass(frozen=True)
class Measures:
    """What some agents achieve. In a queue that grows without end, the waits and the queue are inf."""

    service_level: Floats
    abandon: Floats
    asa: Floats
    occupancy: Floats
    p_wait: Floats
    p_block: Floats
    p_balk: Floats
    p_no_wait: Floats
    p_abandon: Floats
    queue_mean: Floats
    queue_var: Floats
    system_mean: Floats
    wait_served_mean: Floats
    wait_served_var: Floats
    wait_abandoned_mean: Floats
    wait_abandoned_var: Floats
    served_within: Floats
    abandoned_within: Floats


@dataclass(frozen=True)
class Staffing:
    """The agents needed on calls, the agents to schedule after shrinkage, and the limit that binds."""

    agents: Floats
    scheduled: Floats
    limited_by: NDArray[np.object_]


@_documented
def measures(
    calls: ArrayLike,
    minutes: Durations,
    aht: Durations,
    agents: ArrayLike,
    within: Durations = 20.0,
    patience: PatienceLike = None,
    **options: Any,
) -> Measures:
    """Every measure of each interval, as CC_MEASURES gives them.

    PARAMETERS

    Returns
    -------
    Measures, in the arguments' shape. Shares are fractions, and waits are seconds.

    Examples
    --------
    >>> print(measures(360, 30, 240, 50, patience=180).service_level.round(3))
    0.813
    """
    return Measures(*Arguments(locals()).answer(questions.measures, *MEASURES))


@_documented
def staff(
    calls: ArrayLike,
    minutes: Durations,
    aht: Durations,
    target: ArrayLike | None = 0.8,
    within: Durations = 20.0,
    patience: PatienceLike = None,
    max_abandon: ArrayLike | None = None,
    max_occupancy: ArrayLike | None = None,
    shrinkage: ArrayLike = 0.0,
    **options: Any,
) -> Staffing:
    """The fewest agents that meet every limit, as CC_STAFF and CC_PLAN give them.

    PARAMETERS

    Returns
    -------
    Staffing, in the arguments' shape.

    Examples
    --------
    >>> staff([100, 360], 30, 240, target=0.8, within=20, patience=180).agents
    array([16., 50.])
    """
    return Staffing(*Arguments(locals()).answer(questions.staff, "agents", "scheduled", "limited_by"))


@_documented
def capacity(
    agents: ArrayLike,
    minutes: Durations,
    aht: Durations,
    target: ArrayLike | None = 0.8,
    within: Durations = 20.0,
    patience: PatienceLike = None,
    max_abandon: ArrayLike | None = None,
    max_occupancy: ArrayLike | None = None,
    shrinkage: ArrayLike = 0.0,
    **options: Any,
) -> Floats:
    """The most calls that these agents can take: the inverse of `staff`.

    `agents` are those scheduled. What shrinkage leaves of them is rounded down, unless `fractional` is
    true; with no shrinkage they count as given, whole or not.

    PARAMETERS

    Returns
    -------
    Calls in the interval.

    Examples
    --------
    >>> print(capacity(50, 30, 240, patience=180).round())
    363.0
    """
    return Arguments(locals()).answer(questions.capacity, "calls")[0]


@_documented
def fewest_lines(
    calls: ArrayLike,
    minutes: Durations,
    aht: Durations,
    agents: ArrayLike | None,
    max_block: ArrayLike,
    patience: PatienceLike = None,
    **options: Any,
) -> Floats:
    """The fewest lines, the agents' own included, that block at most `max_block` of attempts.

    Where `agents` is None or NaN, each call holds a line for `aht` and nobody waits: Erlang B.

    PARAMETERS

    Returns
    -------
    Lines.

    Examples
    --------
    >>> print(fewest_lines(110, 60, 180, None, 0.03, retry=0.5))
    11.0
    """
    given = Arguments(locals(), optional=["agents"])
    if np.isnan(given.demand["max_block"]).any():
        raise OutOfRangeError("max_block is missing. Give the highest share of blocked calls, such as 0.01.")
    return given.answer(questions.fewest_lines, "lines")[0]


@_documented
def wait_quantile(
    calls: ArrayLike,
    minutes: Durations,
    aht: Durations,
    agents: ArrayLike,
    share: ArrayLike,
    patience: PatienceLike = None,
    **options: Any,
) -> Floats:
    """The time within which that share of answered calls is answered.

    PARAMETERS

    Returns
    -------
    Seconds; inf in a queue that grows without end.

    Examples
    --------
    >>> print(wait_quantile(360, 30, 240, 50, 0.95, patience=180).round())
    39.0
    """
    return Arguments(locals()).answer(questions.wait_quantile, "wait")[0]


@_documented
def system_distribution(
    calls: float,
    minutes: float | timedelta,
    aht: float | timedelta,
    agents: int,
    patience: PatienceLike = None,
    **options: Any,
) -> Floats:
    """For one interval, the chance of there being 0, 1, … callers on calls or waiting.

    PARAMETERS

    Returns
    -------
    Probabilities that add up to 1. With no line limit, they end where they become negligible.

    Examples
    --------
    >>> system_distribution(15, 30, 120, 2, waiting_room=0)
    array([0.4, 0.4, 0.2])
    """
    given = Arguments(locals())
    given.require_one_interval("system_distribution")
    given.raise_first(given.demand.refusals(np.ones(1, dtype=bool)))
    return distribution_in_system(given.demand.queue, given.demand["agents"][0])


@_documented
def simulate(
    calls: float,
    minutes: float | timedelta,
    aht: float | timedelta,
    agents: int,
    within: float | timedelta = 20.0,
    patience: PatienceLike = None,
    **options: Any,
) -> dict[str, Estimate]:
    """For one interval, every measure by simulation, as CC_SIMULATE gives them.

    PARAMETERS

    Returns
    -------
    By the measure's name, its `value` and its 95% `half_width`.

    Examples
    --------
    >>> round(simulate(360, 30, 240, 50, patience=180)["abandon"].value, 2)
    0.04
    """
    given = Arguments(locals())
    given.require_one_interval("simulate")
    names = [name for measure in MEASURES for name in (measure, f"{measure} half_width")]
    figures = np.reshape(given.answer(questions.simulate, *names), (-1, 2)).tolist()
    return {name: Estimate(*pair) for name, pair in zip(MEASURES, figures, strict=True)}
