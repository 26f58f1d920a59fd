"""Extend the queue to agents who take several chats at once, and to those who blend calls with other work.

A place holds one call in progress, and an agent has `concurrency` places. A state is the number of callers
present, with any other jobs in progress, and its weight is its chance up to a common factor. While every
place is taken, calls end at a constant rate. So chat and blending change only E, the weight of the states
with a free place, and they go with any patience.

Those states form a birth-and-death chain. With rates per AHT, calls arrive at the rate a, the load, and
state n − 1 weighs (the rate of ending in state n)/a times as much as state n. With s agents:

- Chat with `chat_times` h₁, …, h_K: chats are evenly spread, so with ks + j in progress they end at the
  rate (s − j)ρₖ + jρₖ₊₁, where ρₖ = k h_K/hₖ is the rate of one agent who has k.
- Blending: agents start other work whenever more than `reserve` would be idle, so the states below
  s − `reserve` never occur, and the rest are those of the plain queue.

Wherever the rate of ending is linear in the state, the weights are Poisson terms, and they sum to a
difference of two incomplete gamma functions. So the cost does not grow with s, which need not be whole.

See also "Chat and blending" in docs/model.md.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from xlqueue.errors import OutOfRangeError
from xlqueue.messages import AnyMessage, Fix, Message
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.numerics.special_functions import log_idle_weight, log_range_weights
from xlqueue.queueing.model import Model, Queue

# Rates that differ by less than this share are equal but for rounding.
_SAME_RATE = 1e-9
# A smaller reserve leaves nobody idle, to within rounding.
_LEAST_RESERVE = 1e-7
# The sum of a geometric series is 0/0 at a ratio of 1, so the ratio's log is kept this far from 0.
_LEAST_LOG_RATIO = 1e-100
# A numerical derivative moves a state's log weight by about this much.
_DERIVATIVE_STEP = 1e-3


def is_blended(queue: Queue) -> Bools:
    """Tell in which intervals agents do other work between calls: where `queue.reserve` is 0 or more.

    The reserve is the number of agents kept idle for calls, and is NaN where there is no other work.
    """
    return queue.reserve >= 0


def chats_slow_down(model: Model) -> bool:
    """Tell whether a chat's length depends on how many its agent has: whether `chat_times` differ."""
    return len(set(model.chat_times or ())) > 1


def chat_rates(model: Model) -> Floats:
    """Return the chats that one agent ends per AHT, with 0, 1, … of them at once.

    The AHT is a chat's length when the agent has the most, so the last rate is that number of chats.

    With no `chat_times` the result is [0, 1].
    """
    times = np.array(model.chat_times or (1.0,))
    chats_at_once = np.arange(1, len(times) + 1)
    return np.append(0.0, chats_at_once * times[-1] / times)


def conflicts(queue: Queue) -> dict[int, AnyMessage]:
    """Return, by row number, the first reason why a row's chat or blending cannot go with its other options.

    Rows with no conflict are left out.
    """
    has_chat_or_blending = is_blended(queue) | (queue.concurrency > 1)
    if not (queue.model.chat_times or np.count_nonzero(has_chat_or_blending)):
        return {}
    reasons: dict[int, AnyMessage] = {}
    for applies, reason in _possible_conflicts(queue):
        for row in np.flatnonzero(applies).tolist():
            reasons.setdefault(row, reason)
    return reasons


def refuse_conflicts(queue: Queue) -> None:
    """Raise `OutOfRangeError` for the first row whose chat or blending conflicts with its other options."""
    reasons = conflicts(queue)
    if reasons:
        raise OutOfRangeError(reasons[min(reasons)])


def _possible_conflicts(queue: Queue) -> Iterator[tuple[Bools, Message]]:
    """Yield, for rules of chat and blending, a mask of the rows that break one and the user's message.

    The rules refuse method=whitt with `chat_times` or a reserve, a reserve with several chats at once,
    `chat_times` by which more chats at once finish fewer, a reserve of 0 where nobody can wait, and fewer
    lines than one agent's chats. A mask may be all False.
    """
    model = queue.model
    if model.method == "whitt":
        yield from _conflicts_with_whitt(queue)

    blends_chats = is_blended(queue) & (queue.concurrency > 1)
    if blends_chats.any():
        message = Message(
            "reserve does not combine with more than one chat at once.",
            "Leave out {reserve}, or else {concurrency} and {chat_times}.",
            reserve=Fix("reserve"),
            concurrency=Fix("concurrency"),
            chat_times=Fix("chat_times"),
        )
        yield blends_chats, message

    rates = chat_rates(model)
    rate_falls = np.diff(rates) < -_SAME_RATE * rates[1:]
    if rate_falls.any():
        best = int(rate_falls.argmax())
        message = Message(
            "By these chat_times an agent finishes fewer chats an hour with {more} at once than with {best}.",
            "Check the times, or end them after the first {best} and give the aht of that many at once.",
            more=best + 1,
            best=best,
        )
        yield np.ones(len(queue), dtype=bool), message

    if model.waiting_room == 0 or model.balk == 1:
        message = Message(
            "A reserve of 0 keeps every agent busy, so with waiting_room=0 or balk=100% no call is ever "
            "answered.",
            "Give {reserve} above 0.",
            reserve=Fix("reserve"),
        )
        yield queue.reserve == 0, message

    has_too_few_lines = model.lines < queue.concurrency
    if has_too_few_lines.any():
        message = Message(
            "lines is {lines:g}, fewer than the chats that one agent takes at once.",
            "Each chat holds a line; for places to wait alone, use {waiting_room}.",
            lines=model.lines,
            waiting_room=Fix("waiting_room"),
        )
        yield has_too_few_lines, message


def _conflicts_with_whitt(queue: Queue) -> Iterator[tuple[Bools, Message]]:
    """Yield a mask of rows and the user's message for each option that method=whitt does not support.

    First come all rows, if the model has `chat_times`. Then come the rows with a reserve, which may be none.
    """
    fix = Fix("method", "whitt")
    if queue.model.chat_times:
        message = Message("method=whitt does not combine with chat_times.", "Leave out {fix}.", fix=fix)
        yield np.ones(len(queue), dtype=bool), message
    message = Message("method=whitt does not combine with reserve.", "Leave out {fix}.", fix=fix)
    yield is_blended(queue), message


def log_free_weight(queue: Queue, places: Floats) -> Floats:
    """Return log E for each interval: log of P(some place is free) / P(exactly one place is free).

    `places` is how many calls or chats can be in progress at once. E allows for chats that slow each other
    down, and for blended agents, of whom no more than the reserve are ever idle.
    """
    load = queue.load
    # On this scale the state with no free place weighs load/places.
    if chats_slow_down(queue.model):
        return _log_free_chat_weight(queue.model, places, load) + np.log(load / places)
    has_other_work = queue.reserve < places
    if not np.count_nonzero(has_other_work):
        return log_idle_weight(places, load)

    logs = np.empty(len(queue))
    is_plain = ~has_other_work
    logs[is_plain] = log_idle_weight(places[is_plain], load[is_plain])
    places = places[has_other_work]
    load = load[has_other_work]
    reserve = queue.reserve[has_other_work]
    log_range, _ = log_range_weights(places - reserve, reserve, load)
    logs[has_other_work] = log_range + np.log(load / places)
    return logs


def _log_free_chat_weight(model: Model, places: Floats, load: Floats) -> Floats:
    """Return log of P(some place for a chat is free) / P(all are taken and nobody waits), by interval.

    `places` is the agents times the most chats that each takes, and `load` is in Erlangs. Chats are spread
    evenly over the agents, and last as `model.chat_times` says.
    """
    rates = chat_rates(model)
    agents = places / rates[-1]
    # The states are summed a range at a time. In each range every agent goes from k chats to k + 1, so the
    # rate of ending is linear.
    # Up to one chat each, the queue is a plain one whose agents work at the first rate.
    log_total = log_idle_weight(agents, load / rates[1]) + np.log(agents * rates[1] / load)
    for rate, next_rate in pairwise(rates[1:]):
        rise = next_rate - rate
        if rise > _SAME_RATE * next_rate:
            # In units of the rise, chats end as calls do in a plain queue's states from this one up.
            start = agents * rate / rise
            log_range, log_first = log_range_weights(start, agents, load / rise)
        else:
            log_range, log_first = _log_geometric_weights(agents, np.log(agents * next_rate / load))
        # The total so far is relative to this range's first state, and becomes relative to the next range's.
        log_total = np.logaddexp(log_range, log_total + log_first)
    return log_total


def _log_geometric_weights(length: Floats, log_ratio: Floats) -> tuple[Floats, Floats]:
    """Return the log of q + q² + … + qⁿ, and the log of qⁿ, for n = `length` and q = exp(`log_ratio`).

    These are the total weight of n states that each weigh q times the next, and the weight of the first, when
    the state after them weighs 1. n need not be whole.
    """
    log_first = length * log_ratio
    # The series is summed from its largest term down, so that nothing overflows.
    log_largest = np.maximum(log_first, log_ratio)
    log_fall = -np.maximum(np.abs(log_ratio), _LEAST_LOG_RATIO)
    return log_largest + np.log(np.expm1(length * log_fall) / np.expm1(log_fall)), log_first


def free_chat_places(queue: Queue, places: Floats) -> Floats:
    """Return each interval's mean number of further chats that agents could take, given that it is above 0.

    `places` is the most chats that can be in progress. Beside the state with none free, a state with j free
    weighs in proportion to load⁻ʲ. So the mean of j is minus the slope of their log weight against log load.
    """
    # The slope is a central difference, as its closed form divides by the rise in the rate, which may be 0.
    step = _DERIVATIVE_STEP / (1 + np.minimum(places, queue.load))
    at_lighter_load = _log_free_chat_weight(queue.model, places, queue.load * np.exp(-step))
    at_heavier_load = _log_free_chat_weight(queue.model, places, queue.load * np.exp(step))
    return (at_lighter_load - at_heavier_load) / (2 * step)


def on_other_work(queue: Queue, agents: Floats, on_calls: Floats, p_idle_agent: Floats) -> Floats:
    """Return the mean number of agents on other work, given the mean number on calls.

    It is 0 where the reserve is NaN, or the reserve is at least the agents. `p_idle_agent` is the share of
    time with any idle agent.

    Another job starts whenever a call or job ends with c = agents − reserve busy, the fewest possible. With
    π(c) the chance of that state, that happens cπ(c) times per AHT, which by Little's law is the answer.
    """
    has_other_work = queue.reserve < agents
    # With a reserve of 0, every agent who is not on a call is on other work.
    working = np.where(has_other_work, np.maximum(agents - on_calls, 0.0), 0.0)
    rows = has_other_work & (queue.reserve > _LEAST_RESERVE)
    if rows.any():
        lowest_state = (agents - queue.reserve)[rows]
        log_range, log_lowest = log_range_weights(lowest_state, queue.reserve[rows], queue.load[rows])
        working[rows] = lowest_state * p_idle_agent[rows] * np.exp(log_lowest - log_range)
    return working
