"""Say why no number of agents meets an interval's limits."""

import numpy as np

from xlqueue.numerics.arrays import Bools
from xlqueue.queueing.model import MAX_AGENTS, Queue
from xlqueue.queueing.staffing.limits import BOUNDED, Bounds, Problems
from xlqueue.queueing.steady.dispatch import never_leaving
from xlqueue.queueing.varying.forecast_error import has_endless_days


def impossible_limits(queue: Queue, bounds: Bounds) -> Problems:
    """Return, by row number, the reason why no number of agents can meet a limit of an interval with calls.

    Such limits are a service level of 100%, a limit of 0 on a measure that is always above 0, and any limit
    on ASA where a forecast error, without carry-over, makes it infinite. Other rows are left out.
    """
    problems: Problems = {}
    # In reverse, so that the reason for the first of an interval's limits is the one that is kept.
    for limit, name in reversed(BOUNDED.items()):
        if name not in bounds:
            continue
        if name == "service_level":
            is_impossible = bounds[name] >= 1
            reason = (
                "No number of agents gives a 100% service level: some caller can always be unlucky. "
                "Give a target below 100%."
            )
        else:
            is_impossible = (bounds[name] <= 0) & _is_always_above_zero(name, queue, bounds)
            reason = f"No number of agents brings {name} down to 0. Give a {limit} above 0."
        rows = (is_impossible & (queue.arrival_rate > 0)).nonzero()[0]
        problems |= dict.fromkeys(rows.tolist(), reason)
    if "asa" in bounds and queue.is_mixed and not queue.carried:
        reason = (
            "With forecast_error and callers who never hang up, the busiest days swamp any number of agents, "
            "so ASA has no finite value. Give a patience or a waiting_room, or leave max_asa out."
        )
        rows = np.flatnonzero(has_endless_days(queue) & ~np.isnan(bounds["asa"]))
        problems |= dict.fromkeys(rows.tolist(), reason)
    return problems


def _is_always_above_zero(name: str, queue: Queue, bounds: Bounds) -> Bools | bool:
    """Tell where the named measure, as limits judge it, stays above 0 however many agents there are.

    For "p_block" that is if lines or the waiting room are limited. For "abandon" it is where some callers
    hang up, or blocked calls count as lost because blocking has no bound. For any other measure it is True.
    """
    can_block = queue.model.has_line_limit
    if name == "p_block":
        return can_block
    if name == "abandon":
        blocked_count_as_lost = can_block & np.isnan(bounds.get("p_block", np.nan))
        return (never_leaving(queue) < 1) | blocked_count_as_lost
    return True


def why_unmet(limit: str, lines: float, reserve: float) -> str:
    """Return a message that says which limit one interval cannot meet, with what, and what to change.

    `limit` names the one at fault, such as "service_level". `reserve` is the agents kept idle for calls, or
    NaN with no other work. The message blames the reserve if it is below `lines` and the limit is not
    "min_agents". Otherwise it blames the lines, or MAX_AGENTS if that is no greater.
    """
    if limit == "service_level":
        limit = "service level"
    has_few_lines = lines < MAX_AGENTS
    reserve_is_at_fault = reserve < lines and limit != "min_agents"
    if not reserve_is_at_fault:
        most = f"{lines:,g} lines" if has_few_lines else f"{MAX_AGENTS:,.0f} agents"
        return f"The {limit} limit cannot be met with {most}. Relax it, or allow more lines."

    if has_few_lines:
        given = f"a reserve of {reserve:g} and {lines:,g} lines"
        cure = "Relax it, or raise the reserve or the lines."
    else:
        given = f"a reserve of {reserve:g}"
        cure = "Relax it, or raise the reserve."
    if limit == "occupancy":
        return (
            f"The occupancy limit cannot be met with {given}: other work keeps the rest of the agents busy, "
            "and counts as occupancy. Leave max_occupancy out, or raise it or the reserve."
        )
    return f"The {limit} limit cannot be met with {given}. {cure}"
