"""Compute the distribution of the number of callers in the system, for one interval, by either method.

The exact method gives each state, or number of callers, a weight in proportion to its chance. The states
with a free place follow the birth-and-death chain of `chat_and_blending.py`, and those with a queue follow
the integrals of `steady/offered_wait.py`.
"""

from dataclasses import replace

import numpy as np
from scipy import special

from xlqueue.errors import OutOfRangeError
from xlqueue.messages import Fix, Message
from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.chat_and_blending import chat_rates, chats_slow_down, refuse_conflicts
from xlqueue.queueing.distributions import ENDLESS_PATIENCE
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady import whitt
from xlqueue.queueing.steady.quadrature import Density, QuadraturePoints, geometric_edges

#: A queue with a greater mean length has too many states to list.
MAX_MEAN_QUEUE = 200_000
_STATES_AT_ONCE = 512
# A state whose log weight is this far below the greatest is lost in rounding.
_NEGLIGIBLE_LOG_WEIGHT = 40.0
# Agents times a fractional concurrency may miss a whole number by rounding, beyond this many decimals.
_PLACES_DECIMALS = 9


def system_distribution(queue: Queue, agents: float) -> Floats:
    """Return the chances of there being 0, 1, … callers present, counting any other jobs in progress.

    `queue` has one interval. The array ends at the last line, or where the chances become negligible.

    Raise `OutOfRangeError` for a mean queue above MAX_MEAN_QUEUE, for options that conflict, for agents, chat
    places or a reserve that are not whole, and for an `aht_shape`, a forecast error or carry-over.
    """
    refuse_conflicts(queue)
    places = round(agents * float(queue.concurrency[0]), _PLACES_DECIMALS)
    # Other work keeps all but the reserve busy. With no other work the reserve is NaN, which fmax ignores.
    lowest_state = float(np.fmax(places - queue.reserve[0], 0.0))
    _refuse_unknown_cases(queue, agents, places, lowest_state)
    if not queue.arrival_rate[0]:
        return np.append(np.zeros(int(lowest_state)), 1.0)

    found = measure(queue, np.array([agents]), ["attempts", "queue_mean"])
    if found["queue_mean"][0] > MAX_MEAN_QUEUE:
        raise OutOfRangeError(
            Message(
                "The queue is endless, or longer than the {longest:,} that can be listed.",
                "Add agents, or give {patience} or {waiting_room}.",
                longest=MAX_MEAN_QUEUE,
                patience=Fix("patience"),
                waiting_room=Fix("waiting_room"),
            )
        )
    queue = replace(queue, arrival_rate=found["attempts"])
    if queue.model.method == "whitt":
        return whitt.system_distribution(queue, places)
    log_weights = _log_weights_without_queue(queue, agents, places)
    log_weights[: int(lowest_state)] = -np.inf
    return special.softmax(_append_queue_states(log_weights, queue, places))


def _refuse_unknown_cases(queue: Queue, agents: float, places: float, lowest_state: float) -> None:
    """Raise `OutOfRangeError` where the distribution of the number in the system is not known.

    That is with fractional agents or fewer than 1, an `aht_shape`, a forecast error or carry-over. It is also
    where `places` (the most calls in progress) or `lowest_state` (the fewest, under blending) is not whole.
    """
    if agents % 1 or agents < 1 or queue.model.aht_shape:
        raise OutOfRangeError(
            Message(
                "The number in the system is known for whole agents and exponential handle times.",
                "Give 1 or more whole agents, and leave out {aht_shape}.",
                aht_shape=Fix("aht_shape"),
            )
        )
    if places % 1 or lowest_state % 1:
        raise OutOfRangeError(
            Message(
                "The number in the system is known for whole numbers of chat places and of agents in "
                "reserve.",
                "Give a whole number for {concurrency} or {reserve}.",
                concurrency=Fix("concurrency"),
                reserve=Fix("reserve"),
            )
        )
    if queue.is_mixed:
        raise OutOfRangeError(
            Message(
                "The number in the system is known for a certain forecast.",
                "Leave out {forecast_error}.",
                forecast_error=Fix("forecast_error"),
            )
        )


def _log_weights_without_queue(queue: Queue, agents: float, places: float) -> Floats:
    """Return log(P(n present) / P(`places` present)) for n = 0, 1, … `places`, in a queue of one interval.

    `places` is the most calls or chats in progress at once. Chats that slow each other down are allowed for.
    """
    in_progress = np.arange(1.0, places + 1)
    endings_per_aht = in_progress
    if chats_slow_down(queue.model):
        rates = chat_rates(queue.model)
        endings_per_aht = agents * np.interp(in_progress / agents, np.arange(len(rates)), rates)
    # Each of these is the log of a state's weight over that of the state above.
    log_ratios = np.log(endings_per_aht / queue.load)
    log_weights_below_full = np.cumsum(log_ratios[::-1])[::-1]
    return np.append(log_weights_below_full, 0.0)


def _append_queue_states(log_weights: Floats, queue: Queue, places: float) -> Floats:
    """Return `log_weights` extended by the log unnormalised chances of 1, 2, … callers waiting.

    `log_weights` is for 0 to `places` calls in progress, and is not changed. The result ends when the waiting
    room is full, or soon after the logs fall _NEGLIGIBLE_LOG_WEIGHT below their greatest.
    """
    room = queue.room(np.array([places]))[0]
    longest = 0.0
    while longest < room:
        lengths = np.arange(longest + 1, min(longest + _STATES_AT_ONCE, room) + 1)
        log_weights = np.append(log_weights, _log_queue_weights(queue, places, lengths))
        longest = lengths[-1]
        still_matters = log_weights[-1] > log_weights.max() - _NEGLIGIBLE_LOG_WEIGHT
        if not still_matters:
            break
    return log_weights


def _log_queue_weights(queue: Queue, places: float, lengths: Floats) -> Floats:
    """Return log(P(k waiting) / P(all `places` busy and nobody waiting)) for each k in `lengths`.

    `queue` has one interval. The ratio is ∫ c y(x)ᵏ/k! e^(−cx) dx, as in `steady/offered_wait.py`: c is
    `places`/AHT, and y(x) is the rate of joining the queue times E[min(patience, x)].
    """
    joining_rate = queue.arrival_rate * (1 - queue.model.balk)
    service_rate = places / queue.aht

    def log_integrand(points: QuadraturePoints) -> Floats:
        """Return k log y(x) − cx at the points' times x, with the queue lengths k on the last axis.

        y(x) is the rate of joining times E[min(patience, x)], and c is the rate at which calls end.
        """
        return special.xlogy(lengths, joining_rate * points.limited_mean) - service_rate * points.x

    # The mesh starts by covering from 1 to 64 mean gaps between ends of calls, and grows as it needs.
    density = Density(
        log_integrand,
        law=queue.patience_of(0) or ENDLESS_PATIENCE,
        edges=geometric_edges(1 / service_rate[0], 64 / service_rate[0], ratio=2.0),
        steepest=joining_rate + service_rate,
    )
    return density.log_mass + np.log(service_rate) - special.gammaln(lengths + 1)
