"""The general Markovian model of section 7, whose rates are given state by state."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.conversion import as_numbers
from xlqueue.queueing.model import MAX_AGENTS

MAX_WAITING_ROOM = 5000
# Any rate that is not 0 lies between these, so that no product of rates overflows.
_RATE_RANGE = (1e-30, 1e30)


@dataclass(frozen=True, eq=False, kw_only=True)
class StateRates:
    """A queue whose rates, all per second, may depend on its state.

    `arrival`, `retrial` and `service` are each one rate, or one for every number of callers in the
    system from 0 to `agents + waiting_room`.
    """

    agents: int
    waiting_room: int
    #: λ: first attempts. In the last state they are blocked.
    arrival: ArrayLike
    #: μ: the rate at which each busy agent finishes a call, 1/AHT.
    service: ArrayLike
    #: One rate for every waiting caller; or α_j, for the caller j = 1 … `waiting_room` from the end of the
    #: queue; or a square with α_{k,j} in row k and column j, for a queue of k. None if nobody hangs up.
    abandonment: ArrayLike | None = None
    #: δ_k, the rate of the whole queue when k = 1 … `waiting_room` are waiting, in place of `abandonment`.
    total_abandonment: ArrayLike | None = None
    #: ζ: further attempts, which never balk.
    retrial: ArrayLike = 0.0
    #: β: the share of first attempts that hang up at once on finding every agent busy.
    balk: float = 0.0

    def __post_init__(self) -> None:
        require_whole("agents", self.agents, 1, MAX_AGENTS)
        require_whole("waiting_room", self.waiting_room, 0, MAX_WAITING_ROOM)
        balk = as_numbers("balk", self.balk)
        if balk.ndim or not 0 <= balk <= 1:
            raise OutOfRangeError(f"balk is {self.balk!r}. Give one share from 0 to 1.")
        if not (by_state(self, "arrival") + by_state(self, "retrial"))[0] > 0:
            raise OutOfRangeError("arrival is 0 with 0 in the system. Give a rate above 0.")
        stalled = np.flatnonzero(by_state(self, "service")[1:] == 0)
        if len(stalled):
            raise OutOfRangeError(f"service is 0 with {stalled[0] + 1} in the system. Give a rate above 0.")
        by_place(self)


def by_state(given: StateRates, name: str) -> Floats:
    """The named rate for each number in the system."""
    rates, last = _rates(name, getattr(given, name)), int(given.agents + given.waiting_room)
    if rates.shape not in ((), (last + 1,)):
        raise OutOfRangeError(
            f"{name} has shape {rates.shape}. Give one rate, or {last + 1}: "
            f"one for each number in the system from 0 to {last}."
        )
    return np.broadcast_to(rates, last + 1)


def by_place(given: StateRates) -> Floats:
    """α_j, or α_{k,j} with zeros where j > k."""
    room = int(given.waiting_room)
    if given.total_abandonment is not None:
        return _from_totals(given, _rates("total_abandonment", given.total_abandonment))
    rates = _rates("abandonment", 0.0 if given.abandonment is None else given.abandonment)
    if rates.shape not in ((), (room,), (room, room)):
        raise OutOfRangeError(
            f"abandonment has shape {rates.shape}. Give one rate, {room} (one for each place to wait), "
            f"or {room} rows of {room}."
        )
    return np.tril(rates) if rates.ndim == 2 else np.broadcast_to(rates, room)


def _from_totals(given: StateRates, totals: Floats) -> Floats:
    if given.abandonment is not None:
        raise OutOfRangeError("Both abandonment and total_abandonment are given. Give one of them.")
    if totals.shape != (given.waiting_room,):
        raise OutOfRangeError(
            f"total_abandonment has shape {totals.shape}. Give {given.waiting_room} rates: "
            "one for each length of the queue from 1."
        )
    rates = np.diff(totals, prepend=0.0)  # (7.4)
    if (rates < 0).any():
        raise OutOfRangeError(
            f"total_abandonment falls as the queue reaches {np.argmax(rates < 0) + 1}. Give totals that "
            "never fall, or give abandonment as a square of rates."
        )
    return rates


def require_whole(name: str, value: float, least: int, most: float) -> None:
    number = as_numbers(name, value)
    if number.ndim or not least <= number <= most or number % 1:
        raise OutOfRangeError(f"{name} is {value!r}. Give a whole number from {least} to {most:,.0f}.")


def _rates(name: str, value: ArrayLike) -> Floats:
    rates, (least, most) = as_numbers(name, value), _RATE_RANGE
    wrong = ~((rates >= 0) & (rates <= most))
    if wrong.any():
        index = "".join(f"[{each}]" for each in np.argwhere(wrong)[0])
        raise OutOfRangeError(f"{name}{index} is {rates[wrong][0]:g}. Give a rate from 0 to {most:g}.")
    return np.where(rates < least, 0.0, rates)
