"""Solve stable queues by the exact method, choosing the simplest solver that fits each interval.

With no room to wait that is Erlang B, and with unlimited room and patience it is Erlang C. Any other
interval is integrated over its offered wait: `offered_wait.py` has the formulas, and `exact_solution.py`
derives the measures. These are exact for exponential handle times, and `shape/` corrects them for others.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.queueing.distributions import ENDLESS_PATIENCE, Law
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady.erlang import ErlangB, ErlangC
from xlqueue.queueing.steady.exact_solution import ExactSolution
from xlqueue.queueing.steady.shape.delay import Solver
from xlqueue.queueing.steady.shape.solution import ShapedSolution
from xlqueue.queueing.steady.shape.variability import is_exponential
from xlqueue.queueing.steady.solution import Solution

# A block is the intervals that are integrated together, on one mesh. It has at most this many.
_BLOCK_SIZE = 2048
# An overloaded queue that can hold more callers than this has a narrow peak of its own, so few such
# intervals can share a mesh.
_LONG_QUEUE = 3000
_LONG_QUEUE_BLOCK_SIZE = 32


def solutions(queue: Queue, agents: Floats) -> Iterator[tuple[Ints, Solution]]:
    """Yield row numbers and the steady state of those rows, until every interval is covered.

    Each interval must have calls, some agents and a stable queue. With chat, `agents` counts the chats that
    can be in progress. No room to wait gives Erlang B. Any other solution is exact for exponential handle
    times, and is corrected approximately for any other `aht_shape`.
    """
    room = queue.room(agents)
    has_no_room = room == 0
    if has_no_room.any():
        # With nowhere to wait, the shape of handle times has no effect.
        yield np.flatnonzero(has_no_room), ErlangB(queue.take(has_no_room), agents[has_no_room])
    shape = queue.model.aht_shape
    for rows, solve in _solvers(queue, agents, room):
        if shape is None or is_exponential(shape):
            yield rows, solve(queue.take(rows), agents[rows])
        else:
            yield rows, ShapedSolution(queue.take(rows), agents[rows], shape, solve)


def _solvers(queue: Queue, agents: Floats, room: Floats) -> Iterator[tuple[Ints, Solver]]:
    """Yield groups of row numbers, each with a function that solves them for exponential handle times.

    That is `ErlangC` with no patience and unlimited `room` to wait, and else `ExactSolution` for the group's
    patience. Rows whose `room` is 0 are left out.
    """
    for rows, law in queue.by_law():
        rows = rows[room[rows] > 0]
        if law is None:
            is_unlimited = np.isinf(room[rows])
            if is_unlimited.any():
                yield rows[is_unlimited], ErlangC
            rows = rows[~is_unlimited]
            law = ENDLESS_PATIENCE
        if len(rows):
            for block in _blocks(queue, agents, room, law, rows):
                yield block, partial(ExactSolution, law=law)


def _blocks(queue: Queue, agents: Floats, room: Floats, law: Law, rows: Ints) -> list[Ints]:
    """Split `rows`, which share the patience `law`, into groups that are alike enough to integrate together.

    Up to _LONG_QUEUE_BLOCK_SIZE rows stay as one group. Otherwise, overloaded rows whose queue can pass
    _LONG_QUEUE callers are sorted by load per agent into groups of that size. The rest come first, sorted by
    arrival rate × `patience_scale` into groups of _BLOCK_SIZE. `room` is how many callers can wait.
    """
    if len(rows) <= _LONG_QUEUE_BLOCK_SIZE:
        return [rows]
    load_per_agent = queue.load[rows] / agents[rows]
    scaled_arrival_rate = (queue.arrival_rate * queue.patience_scale)[rows]
    # With no answers at all, the queue would be the calls that arrive in one mean patience.
    longest_queue = np.minimum(scaled_arrival_rate * law.mean, room[rows])
    is_long = (load_per_agent > 1) & (longest_queue > _LONG_QUEUE)
    ordinary_blocks = _sorted_blocks(rows[~is_long], scaled_arrival_rate[~is_long], _BLOCK_SIZE)
    long_blocks = _sorted_blocks(rows[is_long], load_per_agent[is_long], _LONG_QUEUE_BLOCK_SIZE)
    return ordinary_blocks + long_blocks


def _sorted_blocks(rows: Ints, keys: Floats, size: int) -> list[Ints]:
    """Sort rows by their keys, and cut them into blocks of at most `size`."""
    ordered = rows[np.argsort(keys)]
    return [ordered[start : start + size] for start in range(0, len(ordered), size)]
