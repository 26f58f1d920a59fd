"""Interpolate the agents of a long range between a few intervals that are solved in full.

Most rows of a forecast differ only in load and AHT, and the fractional agents that one limit needs are smooth
in both. So the rows are grouped into *patches* that are near in load and AHT, and the same in all else. Over
each patch and for each limit, log agents is fitted by a Chebyshev series in log load and log AHT. The limits
are fitted apart, because the greatest of their needs has a corner wherever another limit takes over.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import fields, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.chebyshev import ChebyshevGrid
from xlqueue.numerics.groups import split_by
from xlqueue.queueing.chat_and_blending import is_blended
from xlqueue.queueing.model import Queue
from xlqueue.queueing.staffing.limits import Bounds, margins, single_bound, take_bounds

#: The fields in which the rows of a patch may differ. Concurrency only divides the places among the agents.
_MAY_DIFFER = ("arrival_rate", "aht", "concurrency")
#: A patch spans at most this ratio of loads, and of AHTs.
_PATCH_RATIO = 3.0
#: The nodes in load and in AHT. A forecast error smooths the curve, and makes each node dearer.
_NODES_FOR_FRACTIONAL = (20, 12)
_NODES_FOR_WHOLE = (12, 7)
_NODES_FOR_WHOLE_WITH_FORECAST_ERROR = (8, 5)
#: With fewer rows for each node and limit, it is quicker to solve them all.
_FEWEST_ROWS_PER_NODE = 3
#: The error is taken to be this many times the last terms of the series, which covers a corner in the curve.
_ERROR_FACTOR = 30.0
#: In agents. Rounding up adds less than one, and the second covers what lies between the nodes.
_HEADROOM = 2.0
#: These keep the logarithm of no agents, and the exponential of a wild series, finite.
_LEAST_VALUE = 1e-100
_MOST_LOG_VALUE = 100.0


class InterpolatedAgents(NamedTuple):
    """Estimates for a range of intervals. The first three have the axes (bound, interval)."""

    #: The fractional agents that the bound alone needs; NaN where there is no estimate.
    agents: Floats
    #: How far out the estimate may be, in agents.
    error: Floats
    #: The attempts for each first attempt, with that many agents.
    attempts_each: Floats
    #: For each interval, whether a few agents more than it needs surely meet every bound too.
    has_headroom: Bools


#: Returns the fractional agents that the first of some bounds needs, which are 0 if it needs none, and the
#: attempts for each first attempt.
SolveForFirstBound = Callable[[Queue, Bounds], tuple[Floats, Floats]]


def interpolate_agents(
    queue: Queue, bounds: Bounds, fractional: bool, solve: SolveForFirstBound
) -> InterpolatedAgents | None:
    """Estimate the fractional agents that each bound needs, by interpolating in load and AHT.

    The result has the agents, their error and the attempts per call by (bound, interval), with NaN agents
    where there is no estimate. It is None with no bounds, method=whitt, carry-over, or too few like
    intervals. `solve` finds one bound's need at the nodes, and `fractional` asks for more nodes.
    """
    node_counts = _node_counts(queue, fractional)
    fewest_rows = _FEWEST_ROWS_PER_NODE * math.prod(node_counts) * len(bounds)
    if not bounds or len(queue) < fewest_rows:
        return None
    # The paper's rates jump as the load moves, and calls carried over make every interval different.
    if queue.model.method == "whitt" or queue.carried:
        return None
    points = np.log([queue.load, queue.aht])
    patches = list(_patches(queue, bounds, points, fewest_rows))
    if not patches:
        return None

    # The nodes of all the patches are solved together. Each is its patch's first row at another load and AHT.
    grids = [ChebyshevGrid(points[:, rows], node_counts) for rows in patches]
    patch_of_node = np.repeat(np.arange(len(patches)), [len(grid) for grid in grids])
    template_rows = np.array([rows[0] for rows in patches])[patch_of_node]
    load, aht = np.exp(np.hstack([grid.nodes for grid in grids]))
    nodes = replace(queue.take(template_rows), arrival_rate=load / aht, aht=aht)
    node_bounds = take_bounds(bounds, template_rows)
    node_agents, node_attempts = _solve_each_bound(nodes, node_bounds, solve)
    node_has_headroom = _has_headroom(nodes, node_bounds, node_agents.max(axis=0))
    node_logs = np.log(np.maximum([node_agents, node_attempts], _LEAST_VALUE))

    by_bound = (len(bounds), len(queue))
    found = InterpolatedAgents(
        agents=np.full(by_bound, np.nan),
        error=np.full(by_bound, np.nan),
        attempts_each=np.full(by_bound, np.nan),
        has_headroom=np.zeros(len(queue), dtype=bool),
    )
    for patch, (rows, grid) in enumerate(zip(patches, grids, strict=True)):
        is_own_node = patch_of_node == patch
        logs_at_nodes = node_logs[..., is_own_node]
        logs = grid.interpolate(logs_at_nodes)
        agents, attempts_each = np.exp(np.minimum(logs, _MOST_LOG_VALUE))
        agents *= queue.concurrency[rows[0]] / queue.concurrency[rows]
        relative_error = _ERROR_FACTOR * grid.error(logs_at_nodes[0])[:, None]
        found.agents[:, rows] = np.where(relative_error < 1, agents, np.nan)
        found.error[:, rows] = relative_error * agents
        found.attempts_each[:, rows] = attempts_each
        found.has_headroom[rows] = node_has_headroom[is_own_node].all()
    return found


def _node_counts(queue: Queue, fractional: bool) -> tuple[int, int]:
    """Return how many Chebyshev nodes to interpolate between in load, and how many in AHT.

    Fractional agents get the most. Whole agents get fewer, and the fewest if every interval has a forecast
    error.
    """
    if fractional:
        return _NODES_FOR_FRACTIONAL
    if queue.forecast_error.all():
        return _NODES_FOR_WHOLE_WITH_FORECAST_ERROR
    return _NODES_FOR_WHOLE


def _solve_each_bound(nodes: Queue, bounds: Bounds, solve: SolveForFirstBound) -> tuple[Floats, Floats]:
    """Return the fractional agents that each bound alone needs, and the mean attempts per call with them.

    `nodes` are the intervals to solve, by `solve`. Both arrays have the axes (bound, interval), and are 0
    where an interval's bound is NaN.
    """
    agents = np.zeros((len(bounds), len(nodes)))
    attempts_each = np.zeros(agents.shape)
    for row, name in enumerate(bounds):
        limited = np.flatnonzero(~np.isnan(bounds[name]))
        if len(limited):
            bound = single_bound(take_bounds(bounds, limited), name)
            agents[row, limited], attempts_each[row, limited] = solve(nodes.take(limited), bound)
    return agents, attempts_each


def _has_headroom(queue: Queue, bounds: Bounds, needs: Floats) -> Bools:
    """Tell where intervals that blend in other work meet every bound with `needs` + _HEADROOM agents.

    Only blending can have too many agents, so no other interval is tried, and each gets False. So does an
    interval whose lines leave no room for those agents.
    """
    agents = needs + _HEADROOM
    has_headroom = is_blended(queue) & (agents <= queue.lines)
    rows = np.flatnonzero(has_headroom)
    if len(rows):
        worst_margin = margins(queue.take(rows), agents[rows], take_bounds(bounds, rows)).min(axis=0)
        has_headroom[rows] = worst_margin >= 0
    return has_headroom


def _patches(queue: Queue, bounds: Bounds, points: Floats, fewest_rows: int) -> Iterator[Ints]:
    """Yield the row numbers of each group of at least `fewest_rows` intervals to interpolate together.

    A group has the same bounds and the same inputs, but for those in _MAY_DIFFER. Its loads lie in one band
    that spans the ratio _PATCH_RATIO, and so do its AHTs. `points` has a row of log loads and a row of log
    AHTs.
    """
    must_match: list[NDArray[Any]] = list(bounds.values())
    for field in fields(queue):
        values = getattr(queue, field.name)
        if isinstance(values, np.ndarray) and field.name not in _MAY_DIFFER:
            must_match.append(values)
    below_highest = points.max(axis=1)[:, None] - points
    load_band, aht_band = np.floor(below_highest / math.log(_PATCH_RATIO))
    must_match += [load_band, aht_band]

    # Each column splits the groups further. Groups that become too small are dropped at once, to save work.
    rows = np.arange(len(queue))
    groups = np.zeros(len(queue), np.intp)
    for column in must_match:
        if not len(rows):
            return
        if (column == column[0]).all() or np.isnan(column).all():
            continue
        subgroups = np.unique(column[rows], return_inverse=True)[1]
        if groups.any():
            subgroups = np.unique(groups * len(rows) + subgroups, return_inverse=True)[1]
        is_in_large_group = np.bincount(subgroups)[subgroups] >= fewest_rows
        rows = rows[is_in_large_group]
        groups = subgroups[is_in_large_group]
    yield from split_by(rows, groups)
