"""The distribution of the number of callers in the system, for one interval, by either method."""

from dataclasses import replace

import numpy as np
from scipy import special

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.chat_and_blending import chat_rates, chats_slow_down, refuse_conflicts
from xlqueue.queueing.distributions import ENDLESS_PATIENCE
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady import whitt
from xlqueue.queueing.steady.quadrature import Density, ladder

MAX_MEAN_QUEUE = 200_000
_STATES_AT_ONCE = 512
_NEGLIGIBLE = 40.0


def system_distribution(queue: Queue, agents: float) -> Floats:
    """The chance of there being 0, 1, … callers, with any other jobs in progress.

    With no line limit, it ends where they become negligible.
    """
    refuse_conflicts(queue)
    if agents % 1 or agents < 1 or queue.model.aht_shape:
        raise OutOfRangeError(
            "The number in the system is known for whole agents and exponential handle times. "
            "Give 1 or more whole agents, and no aht_shape."
        )
    places = round(agents * float(queue.concurrency[0]), 9)
    least = float(np.fmax(places - queue.reserve[0], 0.0))
    if places % 1 or least % 1:
        raise OutOfRangeError(
            "The number in the system is known for whole numbers of chat places and of agents in reserve. "
            "Give a whole concurrency or reserve."
        )
    if queue.is_mixed:
        raise OutOfRangeError(
            "The number in the system is known for a certain forecast. Leave forecast_error out."
        )
    if not queue.arrival_rate[0]:
        return np.append(np.zeros(int(least)), 1.0)
    found = measure(queue, np.array([agents]), ["attempts", "queue_mean"])
    if found["queue_mean"][0] > MAX_MEAN_QUEUE:
        raise OutOfRangeError(
            f"The queue is endless, or longer than the {MAX_MEAN_QUEUE:,} that can be listed. "
            "Add agents, or give a patience or a waiting_room."
        )
    queue = replace(queue, arrival_rate=found["attempts"])
    if queue.model.method == "whitt":
        return whitt.system_distribution(queue, places)
    ending = np.arange(1.0, places + 1)
    if chats_slow_down(queue.model):
        rates = chat_rates(queue.model)
        ending = agents * np.interp(ending / agents, np.arange(len(rates)), rates)
    logs = np.append(np.cumsum(np.log(ending / queue.load)[::-1])[::-1], 0.0)
    logs[: int(least)] = -np.inf
    room, length = queue.room(np.array([places]))[0], 0.0
    while length < room and (not length or logs[-1] > logs.max() - _NEGLIGIBLE):
        lengths = np.arange(length + 1, min(length + _STATES_AT_ONCE, room) + 1)
        logs, length = np.append(logs, _log_queue_weights(queue, places, lengths)), lengths[-1]
    return special.softmax(logs)


def _log_queue_weights(queue: Queue, agents: float, lengths: Floats) -> Floats:
    """The log of ∫ c yᵏ/k! e^(−cx) dx, the weight of state s + k when state s weighs 1."""
    joining, serving = queue.arrival_rate * (1 - queue.model.balk), agents / queue.aht
    density = Density(
        lambda at: special.xlogy(lengths, joining * at.limited_mean) - serving * at.x,
        queue.patience_of(0) or ENDLESS_PATIENCE,
        ladder(1 / serving[0], 64 / serving[0], 2.0),
        joining + serving,
    )
    return density.log_mass + np.log(serving) - special.gammaln(lengths + 1)
