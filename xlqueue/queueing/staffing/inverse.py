"""The inverse questions: the fewest agents, the most calls, and the fewest lines."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.numerics.root_finding import first_passing
from xlqueue.numerics.special_functions import safe_log
from xlqueue.queueing.chat_and_blending import is_blended, refuse_conflicts
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import MAX_AGENTS, MAX_LOAD, Queue
from xlqueue.queueing.staffing.fewest_agents import (
    NUDGE,
    TIE,
    can_have_too_many,
    fewest_agents,
    limit_names,
    most_agents,
    search,
)
from xlqueue.queueing.staffing.limits import (
    Limits,
    Problems,
    alone,
    bounds_of,
    impossible,
    margins,
    take_bounds,
)
from xlqueue.queueing.steady.dispatch import never_leaving

MAX_WAITING_PLACES = 1_000_000
# A fractional answer sits on its limit, so on another mesh it may seem to break it by this much.
_INTEGRATION_NOISE = 1e-7


@dataclass(frozen=True)
class StaffingSolution:
    """The fewest agents for each interval. Where there is no answer they are NaN, and `problems` says why."""

    agents: Floats
    scheduled: Floats
    #: The limit that one agent fewer would break; "" where there is no need or no answer.
    limited_by: NDArray[np.object_]
    problems: Problems
    #: About how far the need could move, in agents, before whole agents change. 0 where unknown.
    leeway: Floats


def staff(
    queue: Queue, limits: Limits, shrinkage: ArrayLike = 0.0, fractional: bool = False
) -> StaffingSolution:
    """The fewest agents that meet every limit, and the agents to schedule so that this many are left."""
    refuse_conflicts(queue)
    bounds = bounds_of(limits, len(queue))
    problems = impossible(queue, bounds)
    agents, limited_by = np.zeros(len(queue)), np.full(len(queue), "", dtype=object)
    agents[list(problems)], leeway = np.nan, np.zeros(len(queue))
    busy = ((queue.arrival_rate > 0) & (agents == 0)).nonzero()[0]
    # On a fixed number of lines, more agents can block more: a call may last longer than a caller waits.
    # So blocking is judged only once everything else is met.
    block_last = "p_block" in bounds and queue.model.lines < np.inf
    in_doubt = can_have_too_many(queue, bounds)
    if len(busy):
        first = bounds | {"p_block": np.ceil(bounds["p_block"])} if block_last else bounds
        asked = (queue, first) if len(busy) == len(queue) else (queue.take(busy), take_bounds(first, busy))
        agents[busy], binding, leeway[busy], is_met = fewest_agents(*asked, fractional)
        in_doubt[busy[is_met]] &= block_last
        limited_by[busy] = limit_names(bounds)[binding]
    if "min_agents" in limits:
        least = np.full(len(queue), limits["min_agents"] if fractional else np.ceil(limits["min_agents"]))
        raised = least > agents
        agents[raised] = np.where(least > most_agents(queue, fractional), np.nan, least)[raised]
        limited_by[raised] = "min_agents"
        in_doubt |= raised & can_have_too_many(queue, bounds)
    slack = _INTEGRATION_NOISE if fractional else TIE
    if block_last and len(rows := busy[~np.isnan(agents[busy])]):
        rows = rows[
            margins(queue.take(rows), agents[rows], alone(take_bounds(bounds, rows), "p_block"))[0] < -slack
        ]
        if len(rows):
            limited_by[rows] = "block"
            agents[rows] = search(
                queue.take(rows), take_bounds(bounds, rows), fractional, agents[rows]
            ).agents
    if len(rows := (in_doubt & (agents > 0)).nonzero()[0]):
        broken = margins(queue.take(rows), agents[rows], take_bounds(bounds, rows)) < -slack
        names, unmet = limit_names(bounds), broken.any(axis=0)
        # Occupancy is what stops more agents from meeting the other limits, so it takes the blame.
        blamed = (broken * (1 + (names == "occupancy"))[:, None]).argmax(axis=0)
        agents[rows[unmet]], limited_by[rows[unmet]] = np.nan, names[blamed[unmet]]
    for row in (np.isnan(agents) & limited_by.astype(bool)).nonzero()[0].tolist():
        problems[row] = _why_unmet(limited_by[row], queue.lines[row], queue.reserve[row])
        limited_by[row] = ""
    return StaffingSolution(
        agents, to_schedule(agents, shrinkage, fractional), limited_by, problems, leeway * (not block_last)
    )


def _why_unmet(limit: str, lines: float, reserve: float) -> str:
    unmet = f"The {limit.replace('service_level', 'service level')} limit cannot be met with"
    if not reserve < lines or limit == "min_agents":
        most = f"{lines:,g} lines" if lines < MAX_AGENTS else f"{MAX_AGENTS:,.0f} agents"
        return f"{unmet} {most}. Relax it, or allow more lines."
    unmet += f" a reserve of {reserve:g}" + (f" and {lines:,g} lines" if lines < MAX_AGENTS else "")
    if limit == "occupancy":
        return (
            f"{unmet}: other work keeps the rest of the agents busy, and counts as occupancy. "
            "Leave max_occupancy out, or raise it or the reserve."
        )
    return f"{unmet}. Relax it, or raise the reserve{' or the lines' if lines < MAX_AGENTS else ''}."


def to_schedule(agents: Floats, shrinkage: ArrayLike, fractional: ArrayLike) -> Floats:
    """The agents to schedule so that this many are left after shrinkage."""
    scheduled = agents / (1 - np.asarray(shrinkage, dtype=float))
    return np.where(fractional, scheduled, np.ceil(scheduled * (1 - TIE)))


def capacity(
    queue: Queue, scheduled: Floats, limits: Limits, shrinkage: ArrayLike = 0.0, fractional: bool = False
) -> tuple[Floats, Problems]:
    """The highest arrival rate that `staff` would give these agents. The queue's own rates are ignored."""
    refuse_conflicts(queue)
    agents = scheduled * (1 - np.asarray(shrinkage, dtype=float))
    if not fractional:
        agents = np.where(agents < scheduled, np.floor(agents * (1 + TIE)), agents)
    bounds = bounds_of(limits, len(queue))
    problems = impossible(replace(queue, arrival_rate=agents), bounds)
    loads = np.zeros(len(queue))
    loads[list(problems)] = np.nan
    too_few = agents * (1 + TIE) < np.asarray(limits.get("min_agents", 0.0))
    staffed = np.flatnonzero((agents > 0) & ~too_few & (loads == 0))

    # The search wants a rising function, so it runs over minus the load.
    def gap(rows: Ints, minus_load: Floats) -> Floats:
        trial = queue.take(staffed[rows])
        trial = replace(trial, arrival_rate=-minus_load / trial.aht)
        return margins(trial, agents[staffed[rows]], take_bounds(bounds, staffed[rows])).min(axis=0)

    size = (agents * queue.concurrency)[staffed]
    usual = size**2 / (size + np.sqrt(size))
    most = np.minimum(1000 * np.maximum(size, 1.0), 2 * MAX_LOAD)
    found = -first_passing(gap, -usual[:, None] * (1.0, 0.97), usual / 10, -most, -1e-9 * size)
    loads[staffed] = np.nan_to_num(found, nan=0.0) * (1 - NUDGE)
    for row in staffed[(found >= most) | (found > MAX_LOAD)].tolist():
        loads[row] = np.nan
        problems[row] = (
            f"These agents meet the limits at any load, or beyond the limit of {MAX_LOAD:,.0f} Erlangs. "
            "Add a limit that more calls would break, such as max_occupancy."
        )
    for row in staffed[np.isnan(found) & (queue.reserve < agents)[staffed]].tolist():
        loads[row] = np.nan
        problems[row] = (
            f"With a reserve of {queue.reserve[row]:g}, other work alone keeps these agents too busy to "
            "meet the limits. Raise the reserve, or relax the limits."
        )
    return loads / queue.aht, problems


def fewest_lines(queue: Queue, agents: Floats, max_block: Floats) -> tuple[Floats, Problems]:
    """The fewest lines, one for each agent or chat at least, that block at most `max_block` of attempts.

    Where `agents` is NaN the answer is Erlang B's: each call holds a line, and nobody waits.
    """
    if queue.model.has_line_limit:
        reason = "The lines are what is being found. Leave lines and waiting_room out of the options."
        return np.full(len(queue), np.nan), dict.fromkeys(range(len(queue)), reason)
    refuse_conflicts(queue)
    if (np.isnan(agents) & (is_blended(queue) | (queue.concurrency > 1))).any():
        raise OutOfRangeError(
            "With no agents given, each call just holds a line, and concurrency, chat_times and reserve "
            "mean nothing. Give the agents, or leave these options out."
        )
    places = agents * queue.concurrency
    lines = np.ceil(places * (1 - 1e-15))
    # However many lines there are, the work that stays and cannot be cleared overflows them.
    hopeless = queue.load * never_leaving(queue) * (1 - max_block) >= places * (1 - TIE)
    hopeless = (queue.arrival_rate > 0) & (hopeless & (never_leaving(queue) > 0) | (max_block == 0))
    lines[hopeless] = np.nan
    busy = np.flatnonzero((queue.arrival_rate > 0) & ~hopeless & ~np.isnan(agents))

    def gap(rows: Ints, trials: Floats) -> Floats:
        rows = busy[rows]
        blocked = measure(replace(queue.take(rows), lines=trials), agents[rows], ["p_block"])["p_block"]
        return np.log(max_block[rows]) - safe_log(blocked) + TIE

    least = np.maximum(lines[busy], 1.0)
    step = np.ceil(np.sqrt(queue.load[busy]))
    trials = np.column_stack((least, least + step))
    lines[busy] = first_passing(gap, trials, step, least, least + MAX_WAITING_PLACES, whole=True)
    if (trunks := np.isnan(agents)).any():
        no_queue = replace(queue.take(trunks), model=replace(queue.model, waiting_room=0))
        lines[trunks] = staff(no_queue, {"max_block": max_block[trunks]}).agents
    reason = (
        "No number of lines blocks so few calls: some always overflow. "
        "Allow more blocking, add agents, or give a patience."
    )
    return lines, dict.fromkeys(np.flatnonzero(np.isnan(lines)).tolist(), reason)
