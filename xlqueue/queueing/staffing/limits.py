"""The limits that staffing must meet: the measure that each bounds, and how far inside it a result lies."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from xlqueue.messages import AnyMessage
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady.dispatch import never_leaving
from xlqueue.queueing.varying.forecast_error import has_endless_days

#: By the name of its input: one value for all intervals, or one for each. NaN means no limit.
Limits = Mapping[str, ArrayLike]
#: Limits by the name of the measure that each bounds, with a value for each interval.
Bounds = dict[str, Floats]
#: Why each row that has no answer has none.
Problems = dict[int, AnyMessage]

#: The measure that each limit bounds. Where several fail, the first is the one said to bind.
BOUNDED = {
    "target": "service_level",
    "max_abandon": "abandon",
    "max_asa": "asa",
    "max_occupancy": "occupancy",
    "max_block": "p_block",
}


def bounds_of(limits: Limits, size: int) -> dict[str, Floats]:
    """The limits that some interval has, by the name of their measure."""
    return {
        name: np.full(size, limits[limit], dtype=float)
        for limit, name in BOUNDED.items()
        if limit in limits and np.count_nonzero(~np.isnan(limits[limit]))
    }


def take_bounds(bounds: Mapping[str, Floats], rows: Ints) -> dict[str, Floats]:
    return {name: bound[rows] for name, bound in bounds.items()}


def alone(bounds: Mapping[str, Floats], name: str) -> dict[str, Floats]:
    """One bound, meaning what it does among the rest: any bound on blocking stays, but allows it all."""
    if name == "p_block" or "p_block" not in bounds:
        return {name: bounds[name]}
    return {name: bounds[name], "p_block": 0 * bounds["p_block"] + 1}


def counting_blocked(values: Mapping[str, Floats], max_block: ArrayLike) -> dict[str, Floats]:
    """The measures as limits judge them: with no limit of its own, a blocked call is late and lost."""
    judged, blocked = dict(values), np.where(np.isnan(max_block), values["p_block"], 0.0)
    if "service_level" in values:
        judged["service_level"] = values["service_level"] * (1 - blocked)
    if "abandon" in values:
        judged["abandon"] = blocked + values["abandon"] * (1 - blocked)
    return judged


def margins(queue: Queue, agents: Floats, bounds: Mapping[str, Floats]) -> Floats:
    """A row for each bound and a last for stability: 0 or more where met, and near linear in the agents."""
    return margins_of(measure(queue, agents, judged_measures(queue, bounds)), bounds)


def judged_measures(queue: Queue, bounds: Mapping[str, Floats]) -> list[str]:
    return list(dict.fromkeys([*bounds, "endless", *(["p_block"] if queue.model.has_line_limit else [])]))


def margins_of(values: Mapping[str, Floats], bounds: Mapping[str, Floats]) -> Floats:
    if "p_block" in values:
        values = counting_blocked(values, bounds.get("p_block", np.nan))
    rows = np.full((len(bounds) + 1, len(values["endless"])), np.inf)
    with np.errstate(all="ignore"):
        for row, (name, bound) in enumerate(bounds.items()):
            if name == "service_level":
                margin = special.logit(values[name]) - special.logit(bound)
            else:
                margin = np.log(bound / values[name])
            # NaN is an absent limit, or a limit of 0 that is met.
            np.fmin(margin, np.inf, out=rows[row])
    rows[-1, values["endless"] > 0] = -np.inf
    return rows


def impossible(queue: Queue, bounds: Mapping[str, Floats]) -> Problems:
    """Limits that allow no bad luck. The solver would only ever meet them by rounding."""
    problems: Problems = {}
    for limit, name in reversed(BOUNDED.items()):
        if name not in bounds:
            continue
        if name == "service_level":
            applies = bounds[name] >= 1
            reason = (
                "No number of agents gives a 100% service level: some caller can always be unlucky. "
                "Give a target below 100%."
            )
        else:
            applies = (bounds[name] <= 0) & _can_happen(name, queue, bounds)
            reason = f"No number of agents brings {name} down to 0. Give a {limit} above 0."
        problems |= dict.fromkeys((applies & (queue.arrival_rate > 0)).nonzero()[0].tolist(), reason)
    if "asa" in bounds and queue.is_mixed and not queue.carried:
        reason = (
            "With forecast_error and callers who never hang up, the busiest days swamp any number of agents, "
            "so ASA has no finite value. Give a patience or a waiting_room, or leave max_asa out."
        )
        unmet = has_endless_days(queue) & ~np.isnan(bounds["asa"])
        problems |= dict.fromkeys(np.flatnonzero(unmet).tolist(), reason)
    return problems


def _can_happen(name: str, queue: Queue, bounds: Mapping[str, Floats]) -> Bools | bool:
    can_block = queue.model.has_line_limit
    if name == "abandon":
        return (never_leaving(queue) < 1) | (can_block & np.isnan(bounds.get("p_block", np.nan)))
    return can_block or name != "p_block"
