"""Chat and blending. Each changes only the states that have a free place, so any patience goes with them.

A place holds one call in progress, and an agent has `concurrency` of them. Rates here are per AHT.
"""

from itertools import pairwise

import numpy as np

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.numerics.special_functions import log_idle_weight, log_stretch
from xlqueue.queueing.model import Model, Queue

# Rates that differ by less than this share are equal but for rounding.
_SAME_RATE = 1e-9
# A smaller reserve leaves nobody idle, to within rounding.
_LEAST_RESERVE = 1e-7


def is_blended(queue: Queue) -> Bools:
    return queue.reserve >= 0


def chats_slow_down(model: Model) -> bool:
    """Whether a chat's length depends on how many its agent has. If not, each place is an agent."""
    return len(set(model.chat_times or ())) > 1


def chat_rates(model: Model) -> Floats:
    """The rate at which one agent ends chats, with 0, 1, … of them at once."""
    times = np.array(model.chat_times or (1.0,))
    return np.append(0.0, np.arange(1, len(times) + 1) * times[-1] / times)


def conflicts(queue: Queue) -> dict[int, str]:
    """Why each row whose options do not go together has no answer."""
    model, blended, chats = queue.model, is_blended(queue), queue.concurrency > 1
    if not (model.chat_times or np.count_nonzero(blended | chats)):
        return {}
    rates = chat_rates(model)
    falls = np.diff(rates) < -_SAME_RATE * rates[1:]
    best, by_whitt = int(falls.argmax()), model.method == "whitt"
    reasons = {
        "method=whitt does not combine with chat_times. Leave method out.": by_whitt and model.chat_times,
        "method=whitt does not combine with reserve. Leave method out.": by_whitt & blended,
        "reserve does not combine with more than one chat at once. Leave out reserve, or else "
        "concurrency and chat_times.": blended & chats,
        f"By these chat_times an agent finishes fewer chats an hour with {best + 1} at once than with "
        f"{best}. Check the times, or end them after the first {best} and give the aht of that many at "
        "once.": falls.any(),
        "A reserve of 0 keeps every agent busy, so with waiting_room=0 or balk=100% no call is ever "
        "answered. Give a reserve above 0.": (queue.reserve == 0)
        & (model.waiting_room == 0 or model.balk == 1),
        f"lines is {model.lines:g}, fewer than the chats that one agent takes at once. Each chat holds a "
        "line; for places to wait alone, use waiting_room.": model.lines < queue.concurrency,
    }
    problems: dict[int, str] = {}
    for reason, applies in reversed(reasons.items()):
        rows = applies if isinstance(applies, np.ndarray) else np.full(len(queue), bool(applies))
        problems |= dict.fromkeys(np.flatnonzero(rows).tolist(), reason)
    return problems


def refuse_conflicts(queue: Queue) -> None:
    if problems := conflicts(queue):
        raise OutOfRangeError(problems[min(problems)])


def log_free_weight(queue: Queue, places: Floats) -> Floats:
    """log E: the weight of all states with a free place, when the state with just one weighs 1."""
    load = queue.load
    if chats_slow_down(queue.model):
        return _log_below_full(queue.model, places, load) + np.log(load / places)
    blending = queue.reserve < places
    if not np.count_nonzero(blending):
        return log_idle_weight(places, load)
    logs, plain = np.empty(len(queue)), ~blending
    logs[plain] = log_idle_weight(places[plain], load[plain])
    places, load, reserve = places[blending], load[blending], queue.reserve[blending]
    logs[blending] = log_stretch(places - reserve, reserve, load)[0] + np.log(load / places)
    return logs


def _log_below_full(model: Model, places: Floats, load: Floats) -> Floats:
    """The log weight of the states with a free place, when the full state weighs 1.

    Chats are evenly spread, so their rate of ending is linear while every agent goes from k to k + 1.
    """
    rates = chat_rates(model)
    agents = places / rates[-1]
    logs = log_idle_weight(agents, load / rates[1]) + np.log(agents * rates[1] / load)
    for low, high in pairwise(rates[1:]):
        if high - low > _SAME_RATE * high:
            stretch, first = log_stretch(agents * low / (high - low), agents, load / (high - low))
        else:
            stretch, first = _log_level_stretch(agents, np.log(agents * high / load))
        logs = np.logaddexp(stretch, logs + first)
    return logs


def _log_level_stretch(length: Floats, log_ratio: Floats) -> tuple[Floats, Floats]:
    """As `log_stretch`, where each state weighs a fixed ratio of the next: a geometric series."""
    first, fall = length * log_ratio, -np.maximum(np.abs(log_ratio), 1e-100)
    return np.maximum(first, log_ratio) + np.log(np.expm1(length * fall) / np.expm1(fall)), first


def free_chat_places(queue: Queue, places: Floats) -> Floats:
    """The mean number of free places while there are any, which is a slope of their log weight."""
    # The closed form divides by the rise in the rate, which may be 0.
    step = 1e-3 / (1 + np.minimum(places, queue.load))
    lighter, heavier = (_log_below_full(queue.model, places, queue.load * np.exp(h)) for h in (-step, step))
    return (lighter - heavier) / (2 * step)


def on_other_work(queue: Queue, agents: Floats, on_calls: Floats, some_idle: Floats) -> Floats:
    """The mean number of agents on other work. `some_idle` is the share of time with an idle agent.

    A job starts whenever one ends with only the reserve idle.
    """
    working = np.where(queue.reserve < agents, np.maximum(agents - on_calls, 0.0), 0.0)
    rows = (queue.reserve < agents) & (queue.reserve > _LEAST_RESERVE)
    if rows.any():
        least = (agents - queue.reserve)[rows]
        stretch, first = log_stretch(least, queue.reserve[rows], queue.load[rows])
        working[rows] = least * some_idle[rows] * np.exp(first - stretch)
    return working
