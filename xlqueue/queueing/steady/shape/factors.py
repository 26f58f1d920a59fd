"""Find the factors that turn a queue into an equivalent one with exponential handle times.

Time is in mean handle times. A queue with s agents and an offered wait V forgets its past at about the
rate θ = 1 / (s Var V). In a large overloaded centre, the factor for its waits is the variability Z(θ)
of `variability.py`. Calibrated constants adjust that where a centre is small, or often has idle agents.

Let P be the share of calls that find every agent busy, L the share of those that are lost, v the scv of V, c
the scv of handle time, and w = r / (1 + r) for r places to wait. With the names of `Constants`:

    θ₁ = θ (1 − w/s + few_agents × L/√s) exp(−idle_memory × (1 − P))
    θ₂ = θ₁ / Z(θ₁)^(feedback × f),  where f = v^free_power

Then the `Factors` are, with g = exp(rate_spread × f):

    for waiting:  z = (Z(θ₂ g) + Z(θ₂/g)) / 2
    for idle:     exp(idle × P (1 − L) (1 − 1/√s) w (c − 1)/(c + 1))
    for room:     z + room × (1 − z) (1 − P)
    for bend:     bend × v² log(Z(θ × _BEND_SPAN) / Z(θ / _BEND_SPAN)), which tanh holds within ±_MOST_BEND

These are this package's own approximations. See "Handle-time shape" in docs/model.md.
"""

from typing import NamedTuple

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.distributions import Law
from xlqueue.queueing.steady.shape.delay import Delay
from xlqueue.queueing.steady.shape.variability import variability

# The bend comes from the change in variability between rates this many times above and below the queue's.
_BEND_SPAN = 50.0
# With any more bend, the share of calls answered by some time could fall as that time grew.
_MOST_BEND = 0.5


class Constants(NamedTuple):
    """The constants of the correction that theory leaves open, which are fitted to simulations."""

    #: How much lost callers quicken the forgetting of a small team's queue.
    few_agents: float
    #: How much spells with idle agents slow the forgetting.
    idle_memory: float
    #: The power of the offered wait's scv that measures how free the wait is of patience and of the lines.
    free_power: float
    #: How much more slowly a free wait forgets when handle times are more variable.
    feedback: float
    #: How widely the rates at which a free wait forgets are spread, in logarithms.
    rate_spread: float
    #: How strongly the scv of handle times acts on the factor for the agents, and so on P(wait).
    idle: float
    #: How much of the shape's effect on blocking is lost when the waiting room fills only in bursts.
    room: float
    #: How strongly the shape changes the spread of waits about their mean.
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
    """How a queue differs from one with exponential handle times, with an entry for each interval.

    The first three fields say how many times as variable one part of the queue is, so 1 is no change.
    """

    #: For the number of callers waiting. It sets the waits and abandonment.
    waiting: Floats
    #: For the number of idle agents. It sets P(wait).
    idle: Floats
    #: For the filling of the waiting room. It sets blocking.
    room: Floats
    #: How much more alike the waits are than the equivalent queue's: 0 for no change, negative for less.
    bend: Floats


def find_factors(shape: Law, agents: Floats, room: Floats, delay: Delay) -> Factors:
    """Find how handle times of this shape change each interval's queue from that with exponential ones.

    The result says how many times as variable the callers waiting, the idle agents and the filling of the
    waiting room are, and how much more alike the waits are. `shape` is the distribution of handle time over
    its mean, and `room` is how many can wait, or inf. `delay` describes the waits with exponential handle
    times.
    """
    # Less than one agent is one agent who works slowly.
    speed = np.minimum(agents, 1.0)
    agents = np.maximum(agents, 1.0)
    # The wait diffuses at a speed of 1/s, so this is the rate at which it forgets where it was.
    forgetting_rate = 1 / (agents * speed**2 * delay.variance)
    # This runs from 0 with no waiting room, where the shape has no effect, to 1 with an unlimited one.
    room_weight = 1 - 1 / (1 + room)

    waiting = _waiting_factor(shape, agents, room_weight, forgetting_rate, delay)
    return Factors(
        waiting=waiting,
        idle=_idle_factor(shape, agents, room_weight, delay),
        room=_room_factor(waiting, delay),
        bend=_bend(shape, forgetting_rate, delay),
    )


def _waiting_factor(
    shape: Law, agents: Floats, room_weight: Floats, forgetting_rate: Floats, delay: Delay
) -> Floats:
    """Return how many times as variable the number waiting is with this `shape` as with exponential times.

    `forgetting_rate` is the queue's relaxation rate per mean handle time, which is adjusted here for few
    agents, idle spells and the spread of waits. `room_weight` is r / (1 + r) for r places to wait. `delay`
    describes the waits with exponential handle times.
    """
    # One agent's queue feels the whole of every call (Pollaczek–Khinchine), unless callers are lost first.
    for_few_agents = 1 - room_weight / agents + CALIBRATED.few_agents * delay.lost / np.sqrt(agents)
    # While some agents are idle, the calls in progress remember the past for a whole handle time.
    for_idle_spells = np.exp(-CALIBRATED.idle_memory * (1 - delay.share))
    rate = forgetting_rate * for_few_agents * for_idle_spells

    # This is 1 for an exponential wait, and near 0 for one that patience or the lines hold in check.
    freedom = delay.scv**CALIBRATED.free_power
    # More variability lets a free wait wander further, and so forget more slowly, and at a range of rates.
    rate /= variability(shape, rate) ** (CALIBRATED.feedback * freedom)
    spread = np.exp(CALIBRATED.rate_spread * freedom)
    return (variability(shape, rate * spread) + variability(shape, rate / spread)) / 2


def _idle_factor(shape: Law, agents: Floats, room_weight: Floats, delay: Delay) -> Floats:
    """Return how many times as variable the number of idle agents is as with exponential handle times.

    It rises with the scv of `shape`, is 1 at an scv of 1, and nears 1 as fewer calls wait. `room_weight` is
    r / (1 + r) for r places to wait. `delay` describes the waits with exponential handle times.
    """
    # Idle agents feel the shape only as far as a queue hands them calls back to back.
    back_to_back = delay.share * (1 - delay.lost) * (1 - 1 / np.sqrt(agents)) * room_weight
    return np.exp(CALIBRATED.idle * back_to_back * (shape.scv - 1) / (shape.scv + 1))


def _room_factor(waiting_factor: Floats, delay: Delay) -> Floats:
    """Return how many times as variable the filling of the waiting room is as with exponential handle times.

    That is `waiting_factor`, the same ratio for the number waiting, moved towards 1 by the share
    CALIBRATED.room × (1 − the chance of waiting).
    """
    # A room that fills only in short bursts does so before the shape has had its whole effect.
    return waiting_factor + (1 - waiting_factor) * CALIBRATED.room * (1 - delay.share)


def _bend(shape: Law, forgetting_rate: Floats, delay: Delay) -> Floats:
    """Return the size of the correction to the spread of waits for this `shape`, within ±_MOST_BEND.

    Above 0 it makes waits more alike, and below 0 less. It compares the shape's `variability` at _BEND_SPAN
    times above and below `forgetting_rate`, the queue's relaxation rate per mean handle time.
    """
    # Short waits see less of the shape than long ones do.
    for_short_waits = variability(shape, forgetting_rate * _BEND_SPAN)
    for_long_waits = variability(shape, forgetting_rate / _BEND_SPAN)
    unlimited_bend = CALIBRATED.bend * delay.scv**2 * np.log(for_short_waits / for_long_waits)
    return _MOST_BEND * np.tanh(unlimited_bend / _MOST_BEND)
