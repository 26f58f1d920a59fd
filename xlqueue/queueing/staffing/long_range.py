"""The agents of a long range, interpolated between a few intervals that are solved in full.

Most rows of a forecast differ only in load and AHT, and the agents that one limit needs are smooth in both.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import fields, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.chebyshev import ChebyshevGrid
from xlqueue.queueing.chat_and_blending import is_blended
from xlqueue.queueing.model import Queue
from xlqueue.queueing.staffing.limits import alone, margins, take_bounds

# Concurrency only divides the places among the agents.
_MAY_DIFFER = ("arrival_rate", "aht", "concurrency")
# A patch of rows spans at most this ratio of loads, and of AHTs.
_PATCH_RATIO = 3.0
_NODES_FOR_WHOLE = (12, 7)
_NODES_FOR_FRACTIONAL = (20, 12)
# A forecast error smooths the curve, and makes each node dearer.
_NODES_FOR_UNCERTAIN = (8, 5)
# With fewer rows for each node and limit, it is quicker to solve them all.
_ROWS_PER_NODE = 3
# The error is taken to be this many times the last terms of the series, which covers a corner in the curve.
_CAUTION = 30.0
# Rounding up adds less than one agent, and the second covers what lies between the nodes.
_HEADROOM = 2.0


class InterpolatedAgents(NamedTuple):
    """A row for each bound and a column for each interval. NaN where there is no estimate."""

    #: The fractional agents that the bound alone needs.
    agents: Floats
    #: How far out they may be.
    error: Floats
    #: Attempts for each first attempt, with that many agents.
    attempts_each: Floats
    #: For each interval, whether a few agents more than it needs surely meet every bound too.
    has_headroom: Bools


#: For the first of some bounds, the agents (0 if it needs none) and the attempts for each first attempt.
Solve = Callable[[Queue, dict[str, Floats]], tuple[Floats, Floats]]


def estimate(
    queue: Queue, bounds: dict[str, Floats], fractional: bool, solve: Solve
) -> InterpolatedAgents | None:
    """None if too few intervals are alike."""
    for_whole = _NODES_FOR_UNCERTAIN if queue.forecast_error.all() else _NODES_FOR_WHOLE
    counts = _NODES_FOR_FRACTIONAL if fractional else for_whole
    least = _ROWS_PER_NODE * math.prod(counts) * len(bounds)
    # The paper's rates jump as the load moves, and calls carried over make every interval different.
    if not 0 < least <= len(queue) or queue.model.method == "whitt" or queue.carried:
        return None
    points = np.log([queue.load, queue.aht])
    patches = [
        (rows, ChebyshevGrid(points[:, rows], counts)) for rows in _patches(queue, bounds, points, least)
    ]
    if not patches:
        return None
    alike = np.concatenate([np.full(len(grid), rows[0]) for rows, grid in patches])
    load, aht = np.exp(np.hstack([grid.nodes for _, grid in patches]))
    nodes = replace(queue.take(alike), arrival_rate=load / aht, aht=aht)
    solved = np.zeros((2, len(bounds), len(nodes)))
    for row, name in enumerate(bounds):
        if len(limited := np.flatnonzero(~np.isnan(bounds[name][alike]))):
            solved[:, row, limited] = solve(
                nodes.take(limited), alone(take_bounds(bounds, alike[limited]), name)
            )
    blank = np.full((3, len(bounds), len(queue)), np.nan)
    found = InterpolatedAgents(blank[0], blank[1], blank[2], np.zeros(len(queue), dtype=bool))
    roomy = _has_headroom(nodes, take_bounds(bounds, alike), solved[0].max(axis=0))
    ends = np.cumsum([len(grid) for _, grid in patches])
    for (rows, grid), at in zip(patches, np.split(np.arange(len(nodes)), ends[:-1]), strict=True):
        found.has_headroom[rows] = roomy[at].all()
        logs = np.log(np.maximum(solved[..., at], 1e-100))
        error = _CAUTION * grid.error(logs[0])[:, None]
        agents, found.attempts_each[:, rows] = np.exp(np.minimum(grid.interpolate(logs), 100.0))
        agents *= queue.concurrency[rows[0]] / queue.concurrency[rows]
        found.agents[:, rows], found.error[:, rows] = np.where(error < 1, agents, np.nan), error * agents
    return found


def _has_headroom(queue: Queue, bounds: dict[str, Floats], needs: Floats) -> Bools:
    """Only blending can have too many agents, so no other interval is tried."""
    agents = needs + _HEADROOM
    roomy = is_blended(queue) & (agents <= queue.lines)
    if len(rows := np.flatnonzero(roomy)):
        roomy[rows] = margins(queue.take(rows), agents[rows], take_bounds(bounds, rows)).min(axis=0) >= 0
    return roomy


def _patches(queue: Queue, bounds: dict[str, Floats], points: Floats, least: int) -> Iterator[Ints]:
    """Sets of at least that many rows that are near in load and AHT, and the same in all else."""
    others = (getattr(queue, each.name) for each in fields(queue) if each.name not in _MAY_DIFFER)
    columns: list[NDArray[Any]] = [
        *bounds.values(),
        *(each for each in others if isinstance(each, np.ndarray)),
    ]
    columns.extend(np.floor((points.max(axis=1)[:, None] - points) / math.log(_PATCH_RATIO)))
    rows, kinds = np.arange(len(queue)), np.zeros(len(queue), np.intp)
    for column in columns:
        if len(rows) and not (column == column[0]).all() and not np.isnan(column).all():
            codes = np.unique(column[rows], return_inverse=True)[1]
            if kinds.any():
                codes = np.unique(kinds * len(rows) + codes, return_inverse=True)[1]
            large = np.bincount(codes)[codes] >= least
            rows, kinds = rows[large], codes[large]
    for kind in np.flatnonzero(np.bincount(kinds)):
        yield rows[kinds == kind]
