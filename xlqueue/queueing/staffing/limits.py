"""Define the limits that staffing must meet, and measure how far inside each limit a result lies.

A *margin* is 0 where a limit is just met, and negative where it is broken:

    logit(service level) − logit(target)    for the service level,
    log(limit / measure)                    for every other measure.

On these scales a margin is nearly linear in the agents, so secant and Newton steps converge quickly.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from xlqueue.messages import AnyMessage
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.queueing.chat_and_blending import is_blended
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import MAX_AGENTS, Queue

#: Limits by the name of their input: one value for all intervals, or one for each. NaN means no limit.
Limits = Mapping[str, ArrayLike]
#: Limits by the name of the measure that each bounds, with a value for each interval. NaN means no limit.
Bounds = dict[str, Floats]
#: The reason, by row, why each row that has no answer has none.
Problems = dict[int, AnyMessage]

#: The measure that each limit bounds. Where several fail, the first is the one said to bind.
BOUNDED = {
    "target": "service_level",
    "max_abandon": "abandon",
    "max_asa": "asa",
    "max_occupancy": "occupancy",
    "max_block": "p_block",
}
#: A relative slack, so that a limit met exactly survives rounding, such as 90% occupancy for 9 Erlangs on 10.
ROUNDING_SLACK = 1e-10
#: A fractional answer is moved by this share, clear of rounding, to the side that meets the limits.
SAFETY_SHARE = 1e-9
#: What is said to bind when every limit given would allow a queue that grows without end.
_STABILITY = "load"


def bounds_of(limits: Limits, size: int) -> Bounds:
    """Return the limits that at least one of `size` intervals has, by the name of their measure."""
    return {
        name: np.full(size, limits[limit], dtype=float)
        for limit, name in BOUNDED.items()
        if limit in limits and np.count_nonzero(~np.isnan(limits[limit]))
    }


def take_bounds(bounds: Bounds, rows: Ints) -> Bounds:
    """Return the bounds of the intervals at the given positions."""
    return {name: bound[rows] for name, bound in bounds.items()}


def single_bound(bounds: Bounds, name: str) -> Bounds:
    """Return just the bound on the named measure, which comes first in the result.

    Where blocking has a bound, that is kept at 100%, so that blocked calls still do not count as late.
    """
    if name == "p_block" or "p_block" not in bounds:
        return {name: bounds[name]}
    any_blocking = np.where(np.isnan(bounds["p_block"]), np.nan, 1.0)
    return {name: bounds[name], "p_block": any_blocking}


def limit_names(bounds: Bounds) -> NDArray[np.object_]:
    """Return the name that `limited_by` shows for each row of the `margins`."""
    names = [name.removeprefix("p_") for name in bounds]
    return np.array([*names, _STABILITY], dtype=object)


def counting_blocked(values: Mapping[str, Floats], max_block: ArrayLike) -> dict[str, Floats]:
    """Return the measures as limits judge them: where `max_block` is NaN, a blocked call is late and lost."""
    judged = dict(values)
    blocked = np.where(np.isnan(max_block), values["p_block"], 0.0)
    if "service_level" in values:
        judged["service_level"] = values["service_level"] * (1 - blocked)
    if "abandon" in values:
        judged["abandon"] = blocked + values["abandon"] * (1 - blocked)
    return judged


def margins(queue: Queue, agents: Floats, bounds: Bounds) -> Floats:
    """Return each interval's margins with these agents, which are 0 or more where a bound is met.

    There is a row for each bound, which is inf where an interval has no such limit. A last row is for
    stability: −inf where the queue grows without end, and else inf.
    """
    values = measure(queue, agents, judged_measures(queue, bounds))
    return margins_of(values, bounds)


def judged_measures(queue: Queue, bounds: Bounds) -> list[str]:
    """List the measures that `margins_of` needs."""
    names = [*bounds, "endless"]
    if queue.model.has_line_limit and "p_block" not in bounds:
        names.append("p_block")
    return names


def margins_of(values: Mapping[str, Floats], bounds: Bounds) -> Floats:
    """Return what `margins` does, from the values of the `judged_measures`."""
    if "p_block" in values:
        values = counting_blocked(values, bounds.get("p_block", np.nan))
    result = np.full((len(bounds) + 1, len(values["endless"])), np.inf)
    with np.errstate(all="ignore"):
        for row, (name, bound) in enumerate(bounds.items()):
            if name == "service_level":
                margin = special.logit(values[name]) - special.logit(bound)
            else:
                margin = np.log(bound / values[name])
            # NaN is an absent limit, or a limit of 0 that is met. `fmin` turns it into inf.
            np.fmin(margin, np.inf, out=result[row])
    result[-1, values["endless"] > 0] = -np.inf
    return result


def most_agents(queue: Queue, fractional: bool) -> Floats:
    """Return the most agents that each interval may have: those its lines can hold, up to MAX_AGENTS."""
    most = np.minimum(queue.lines / queue.concurrency, MAX_AGENTS)
    return most if fractional else np.floor(most * (1 + ROUNDING_SLACK))


def can_have_too_many(queue: Queue, bounds: Bounds) -> Bools:
    """Tell where more agents can break a limit that fewer agents meet.

    Blended agents beyond the reserve are always busy, so past some number they raise occupancy again.
    On a fixed number of lines they also leave fewer places to wait.
    """
    blended = is_blended(queue)
    if not np.count_nonzero(blended):
        return blended
    limits_occupancy = bounds.get("occupancy", np.nan) < 1
    return blended & (np.isfinite(queue.lines) | limits_occupancy)
