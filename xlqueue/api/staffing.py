"""Find the agents, calls or lines that meet some limits, for Python."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlqueue.api.arguments import Arguments, Durations, PatienceLike
from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Floats
from xlqueue.planning.demand import questions


@dataclass(frozen=True)
class Staffing:
    """The agents that `staff` finds for each interval, and the limit that sets their number."""

    #: The agents needed on calls.
    agents: Floats
    #: The agents to schedule, so that enough are left after shrinkage.
    scheduled: Floats
    #: The limit that one agent fewer would break, such as "service_level". It is "load" if the queue would
    #: grow without end, and "" where no agents are needed.
    limited_by: NDArray[np.object_]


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
    """Find the fewest agents that meet every limit in each interval, as CC_STAFF and CC_PLAN do.

    Parameters
    ----------
    calls
        Calls that arrive in the interval. They may be fractional.
    minutes
        The interval's length: minutes, or a timedelta.
    aht
        The average handle time: seconds, or a timedelta.
    target
        The service level to reach, as a fraction. None for no target.
    within
        The answer time of the service level: seconds, or a timedelta.
    patience
        A mean in seconds, text such as "lognormal(200, scv=1.5)", or a fitted law. None if nobody hangs up.
    max_abandon
        The highest fraction of calls that may abandon. None or NaN for no limit.
    max_occupancy
        The highest fraction of their time that agents may be busy. None or NaN for no limit.
    shrinkage
        The fraction of scheduled time that is lost to breaks, training and absence.
    **options
        Any option of the worksheet functions, such as waiting_room=20 or min_agents=2.

    Returns
    -------
    `Staffing`, whose `agents`, `scheduled` and `limited_by` have the shape that the arguments broadcast to.

    Examples
    --------
    >>> staff([100, 360], 30, 240, target=0.8, within=20, patience=180).agents
    array([16., 50.])
    """
    numbers = {
        "calls": calls,
        "minutes": minutes,
        "aht": aht,
        "target": target,
        "within": within,
        "max_abandon": max_abandon,
        "max_occupancy": max_occupancy,
        "shrinkage": shrinkage,
    }
    arguments = Arguments(numbers, patience, options)
    return Staffing(**arguments.answer(questions.staff, "agents", "scheduled", "limited_by"))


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
    """Find the most calls that some agents can take within every limit, as CC_CAPACITY does.

    This is the inverse of `staff`.

    Parameters
    ----------
    agents
        Agents scheduled. What shrinkage leaves of them is rounded down, unless the option `fractional` is
        true. With no shrinkage they count as given, whole or not.
    minutes
        The interval's length: minutes, or a timedelta.
    aht
        The average handle time: seconds, or a timedelta.
    target
        The service level to reach, as a fraction. None for no target.
    within
        The answer time of the service level: seconds, or a timedelta.
    patience
        A mean in seconds, text such as "lognormal(200, scv=1.5)", or a fitted law. None if nobody hangs up.
    max_abandon
        The highest fraction of calls that may abandon. None or NaN for no limit.
    max_occupancy
        The highest fraction of their time that agents may be busy. None or NaN for no limit.
    shrinkage
        The fraction of scheduled time that is lost to breaks, training and absence.
    **options
        Any option of the worksheet functions, such as waiting_room=20 or max_asa=15.

    Returns
    -------
    Calls in the interval, in the shape that the arguments broadcast to.

    Examples
    --------
    >>> print(capacity(50, 30, 240, patience=180).round())
    363.0
    """
    numbers = {
        "agents": agents,
        "minutes": minutes,
        "aht": aht,
        "target": target,
        "within": within,
        "max_abandon": max_abandon,
        "max_occupancy": max_occupancy,
        "shrinkage": shrinkage,
    }
    arguments = Arguments(numbers, patience, options)
    return arguments.answer(questions.capacity, "calls")["calls"]


def fewest_lines(
    calls: ArrayLike,
    minutes: Durations,
    aht: Durations,
    agents: ArrayLike | None,
    max_block: ArrayLike,
    patience: PatienceLike = None,
    **options: Any,
) -> Floats:
    """Find the fewest lines that block at most `max_block` of attempts, as CC_LINES does.

    Parameters
    ----------
    calls
        Calls that arrive in the interval. They may be fractional.
    minutes
        The interval's length: minutes, or a timedelta.
    aht
        The average handle time: seconds, or a timedelta.
    agents
        Agents taking calls. With None or NaN, each call holds a line for `aht` and nobody waits: Erlang B.
    max_block
        The highest fraction of attempts that may find every line busy.
    patience
        A mean in seconds, text such as "lognormal(200, scv=1.5)", or a fitted law. None if nobody hangs up.
    **options
        Any option of the worksheet functions, such as retry=0.5.

    Returns
    -------
    Lines, the agents' own included, in the shape that the arguments broadcast to.

    Examples
    --------
    >>> print(fewest_lines(110, 60, 180, None, 0.03, retry=0.5))
    11.0
    """
    numbers = {"calls": calls, "minutes": minutes, "aht": aht, "agents": agents, "max_block": max_block}
    arguments = Arguments(numbers, patience, options, optional=["agents"])
    if np.isnan(arguments.demand["max_block"]).any():
        raise OutOfRangeError("max_block is missing. Give the highest share of blocked calls, such as 0.01.")
    return arguments.answer(questions.fewest_lines, "lines")["lines"]
