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
    """Turn limits keyed by input, such as "target", into arrays keyed by measure, such as "service_level".

    Each array has `size` entries, with NaN for no limit. The order is that of BOUNDED. A limit that is all
    NaN, or that bounds no measure, such as "min_agents", is left out.
    """
    return {
        name: np.full(size, limits[limit], dtype=float)
        for limit, name in BOUNDED.items()
        if limit in limits and np.count_nonzero(~np.isnan(limits[limit]))
    }


def take_bounds(bounds: Bounds, rows: Ints) -> Bounds:
    """Return the bounds of the intervals at the given positions."""
    return {name: bound[rows] for name, bound in bounds.items()}


def single_bound(bounds: Bounds, name: str) -> Bounds:
    """Return a new dict of bounds in which only the named measure, which comes first, is limited.

    If "p_block" is among the other bounds, it follows as 100% wherever it was not NaN, so that blocked calls
    still do not count as late.
    """
    if name == "p_block" or "p_block" not in bounds:
        return {name: bounds[name]}
    any_blocking = np.where(np.isnan(bounds["p_block"]), np.nan, 1.0)
    return {name: bounds[name], "p_block": any_blocking}


def limit_names(bounds: Bounds) -> NDArray[np.object_]:
    """Return the name that users see for each bound, in order, and then "load" for the queue's stability.

    A name is its measure's, except that "p_block" is "block".
    """
    names = [name.removeprefix("p_") for name in bounds]
    return np.array([*names, _STABILITY], dtype=object)


def counting_blocked(values: Mapping[str, Floats], max_block: ArrayLike) -> dict[str, Floats]:
    """Return a copy of the measures in which blocked calls count as late and lost, where `max_block` is NaN.

    There "service_level" is multiplied by 1 − p_block, and "abandon" becomes
    p_block + (1 − p_block) × abandon. `values` must have "p_block", and may lack the other two.
    """
    judged = dict(values)
    blocked = np.where(np.isnan(max_block), values["p_block"], 0.0)
    if "service_level" in values:
        judged["service_level"] = values["service_level"] * (1 - blocked)
    if "abandon" in values:
        judged["abandon"] = blocked + values["abandon"] * (1 - blocked)
    return judged


def margins(queue: Queue, agents: Floats, bounds: Bounds) -> Floats:
    """Return how far inside each bound these agents are, on the axes (bound, interval); negative if broken.

    The margin is logit(service level) − logit(target), or log(limit / measure) for other measures, and inf
    where an interval has no such limit. A last row is for stability: −inf where the queue grows without end,
    and else inf.
    """
    values = measure(queue, agents, judged_measures(queue, bounds))
    return margins_of(values, bounds)


def judged_measures(queue: Queue, bounds: Bounds) -> list[str]:
    """List the measures that judge the bounds: each bounded one, then "endless" for stability.

    "p_block" is added last if lines or the waiting room are limited and it has no bound of its own.
    """
    names = [*bounds, "endless"]
    if queue.model.has_line_limit and "p_block" not in bounds:
        names.append("p_block")
    return names


def margins_of(values: Mapping[str, Floats], bounds: Bounds) -> Floats:
    """Return how far inside each bound the measures are, on the axes (bound, interval); negative if broken.

    The margin is logit(service level) − logit(target), or log(limit / measure) for other measures, and inf
    for no limit. A last row is −inf where `values["endless"]` is above 0, and else inf. If `values` has
    "p_block", blocked calls count as late and lost wherever blocking has no bound.
    """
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
    """Return the most agents that each interval may have: those its lines can hold, up to MAX_AGENTS.

    Each agent needs a line for every chat taken at once. The number is rounded down unless `fractional`.
    """
    most = np.minimum(queue.lines / queue.concurrency, MAX_AGENTS)
    return most if fractional else np.floor(most * (1 + ROUNDING_SLACK))


def can_have_too_many(queue: Queue, bounds: Bounds) -> Bools:
    """Tell where more agents can break a limit that fewer agents meet.

    That is where agents blend calls with other work, and either occupancy has a limit below 100% or the lines
    are finite. Agents beyond the reserve are always busy, so past some number they raise occupancy again. On
    a fixed number of lines they also leave fewer places to wait.
    """
    blended = is_blended(queue)
    if not np.count_nonzero(blended):
        return blended
    limits_occupancy = bounds.get("occupancy", np.nan) < 1
    return blended & (np.isfinite(queue.lines) | limits_occupancy)
