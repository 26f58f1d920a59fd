"""The factors that turn a queue into an equivalent one with exponential handle times."""

from typing import NamedTuple

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.distributions import Law
from xlqueue.queueing.steady.shape.delay import Delay
from xlqueue.queueing.steady.shape.variability import variability

# The bend comes from the change in variability between rates this many times above and below the queue's.
_BEND_SPAN = 50.0
# With any more, the share of calls answered by some time could fall as that time grew.
_MOST_BEND = 0.5


class Constants(NamedTuple):
    """What theory leaves open. Each is explained where it is used."""

    few_agents: float
    idle_memory: float
    free_power: float
    feedback: float
    rate_spread: float
    idle: float
    room: float
    bend: float


#: From `python -m benchmarks.calibrate_shape`.
CALIBRATED = Constants(
    few_agents=3.83,
    idle_memory=0.8,
    free_power=4.1,
    feedback=0.63,
    rate_spread=1.1,
    idle=0.26,
    room=0.45,
    bend=0.39,
)


class Factors(NamedTuple):
    """For each interval, how much noisier each part of the queue is than with exponential handle times."""

    waiting: Floats
    idle: Floats
    room: Floats
    #: How much more alike the waits are than the equivalent queue's; negative for less alike.
    bend: Floats


def factors(shape: Law, agents: Floats, room: Floats, delay: Delay) -> Factors:
    """`delay` is that of the same queue with exponential handle times."""
    # Less than one agent is one agent who works slowly.
    speed, agents = np.minimum(agents, 1.0), np.maximum(agents, 1.0)
    # The wait diffuses at a speed of 1/s, so this is the rate at which it forgets where it was.
    rate = 1 / (agents * speed**2 * delay.variance)
    roominess = 1 - 1 / (1 + room)
    waiting = _waiting_noise(shape, agents, roominess, rate, delay)

    # Idle agents feel the shape only as far as a queue hands them calls back to back.
    back_to_back = delay.share * (1 - delay.lost) * (1 - 1 / np.sqrt(agents)) * roominess
    idle = np.exp(CALIBRATED.idle * back_to_back * (shape.scv - 1) / (shape.scv + 1))

    # A room that fills only in short bursts does so before the shape has had its whole effect.
    filling = waiting + (1 - waiting) * CALIBRATED.room * (1 - delay.share)

    # Short waits see less of the shape than long ones do.
    change = np.log(variability(shape, rate * _BEND_SPAN) / variability(shape, rate / _BEND_SPAN))
    bend = _MOST_BEND * np.tanh(CALIBRATED.bend * delay.scv**2 * change / _MOST_BEND)
    return Factors(waiting, idle, filling, bend)


def _waiting_noise(shape: Law, agents: Floats, roominess: Floats, rate: Floats, delay: Delay) -> Floats:
    """The variability at the queue's own rate, adjusted where it is not a large centre in overload."""
    # One agent's queue feels the whole of every call (Pollaczek–Khinchine), unless callers are lost first.
    rate = rate * (1 - roominess / agents + CALIBRATED.few_agents * delay.lost / np.sqrt(agents))
    # While some agents are idle, the calls in progress remember the past for a whole handle time.
    rate *= np.exp(-CALIBRATED.idle_memory * (1 - delay.share))
    # 1 for an exponential wait, and near 0 for one that patience or the lines hold in check.
    free = delay.scv**CALIBRATED.free_power
    # More noise lets a free wait wander further, and so forget more slowly, and at a range of rates.
    rate /= variability(shape, rate) ** (CALIBRATED.feedback * free)
    spread = np.exp(CALIBRATED.rate_spread * free)
    return (variability(shape, rate * spread) + variability(shape, rate / spread)) / 2
