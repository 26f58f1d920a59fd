"""Find the fewest phone lines that block no more than a given share of attempts."""

from dataclasses import replace

import numpy as np

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.root_finding import first_passing
from xlqueue.numerics.special_functions import safe_log
from xlqueue.queueing.chat_and_blending import is_blended, refuse_conflicts
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import Queue
from xlqueue.queueing.staffing.agents import staff
from xlqueue.queueing.staffing.limits import ROUNDING_SLACK, Problems
from xlqueue.queueing.steady.dispatch import never_leaving

_MOST_WAITING_PLACES = 1_000_000
#: Agents times concurrency may come out above a whole number by this share, and must not be rounded up.
_PRODUCT_ROUNDING = 1e-15


def fewest_lines(queue: Queue, agents: Floats, max_block: Floats) -> tuple[Floats, Problems]:
    """Find the fewest lines, one for each agent or chat at least, that block at most `max_block` of attempts.

    Return the lines, and a reason by row for each that is NaN. All are NaN if the model already limits the
    lines or the waiting room. Where `agents` is NaN the answer is Erlang B's: each call holds a line, and
    nobody waits. Chat or blending in such a row raises `OutOfRangeError`.
    """
    if queue.model.has_line_limit:
        reason = "The lines are what is being found. Leave lines and waiting_room out of the options."
        return np.full(len(queue), np.nan), dict.fromkeys(range(len(queue)), reason)
    refuse_conflicts(queue)
    is_erlang_b = np.isnan(agents)
    if (is_erlang_b & (is_blended(queue) | (queue.concurrency > 1))).any():
        raise OutOfRangeError(
            "With no agents given, each call just holds a line, and concurrency, chat_times and reserve "
            "mean nothing. Give the agents, or leave these options out."
        )

    places = agents * queue.concurrency
    lines = np.ceil(places * (1 - _PRODUCT_ROUNDING))
    has_calls = queue.arrival_rate > 0
    is_hopeless = has_calls & _always_blocks_too_many(queue, places, max_block)
    lines[is_hopeless] = np.nan
    rows = np.flatnonzero(has_calls & ~is_hopeless & ~is_erlang_b)
    least = np.maximum(lines[rows], 1.0)
    lines[rows] = _search_lines(queue.take(rows), agents[rows], max_block[rows], least)
    if is_erlang_b.any():
        # With no places to wait, a line is an agent.
        no_waiting = replace(queue.take(is_erlang_b), model=replace(queue.model, waiting_room=0))
        lines[is_erlang_b] = staff(no_waiting, {"max_block": max_block[is_erlang_b]}).agents
    reason = (
        "No number of lines blocks so few calls: some always overflow. "
        "Allow more blocking, add agents, or give a patience."
    )
    return lines, dict.fromkeys(np.flatnonzero(np.isnan(lines)).tolist(), reason)


def _always_blocks_too_many(queue: Queue, places: Floats, max_block: Floats) -> Bools:
    """Tell where any number of lines blocks more than `max_block`, if there are calls.

    That is where `max_block` is 0, or where callers who never hang up bring at least `places` Erlangs even
    after that share is blocked. `places` is how many calls or chats can be in progress.
    """
    staying = never_leaving(queue)
    # However many lines there are, the work that stays and cannot be cleared overflows them.
    load_to_clear = queue.load * staying * (1 - max_block)
    overflows = (staying > 0) & (load_to_clear >= places * (1 - ROUNDING_SLACK))
    return overflows | (max_block == 0)


def _search_lines(queue: Queue, agents: Floats, max_block: Floats, least: Floats) -> Floats:
    """Return each interval's fewest whole lines, from `least` up, that block at most the share `max_block`.

    The result is NaN if even _MOST_WAITING_PLACES more than `least` block too many.
    """

    def blocking_margin(rows: Ints, lines: Floats) -> Floats:
        """Return log(max_block / share blocked) for `rows` on these lines; 0 or more passes."""
        trial = replace(queue.take(rows), lines=lines)
        blocked = measure(trial, agents[rows], ["p_block"])["p_block"]
        return np.log(max_block[rows]) - safe_log(blocked) + ROUNDING_SLACK

    step = np.ceil(np.sqrt(queue.load))
    trials = np.column_stack((least, least + step))
    most = least + _MOST_WAITING_PLACES
    return first_passing(blocking_margin, trials, step=step, low=least, high=most, whole=True)
