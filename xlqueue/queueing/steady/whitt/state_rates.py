"""Describe and check the general Markovian model of section 7, whose rates are given state by state.

Sections and equations are those of Whitt, "Engineering Solution of a Basic Call-Center Model". `__init__.py`
lists the symbols.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.conversion import as_numbers
from xlqueue.queueing.model import MAX_AGENTS

#: The most places to wait. The work of solving, and a square of abandonment rates, grow with its square.
MAX_WAITING_ROOM = 5000
# Any rate that is not 0 lies between these, so that no product of rates overflows.
_LEAST_RATE = 1e-30
_GREATEST_RATE = 1e30


@dataclass(frozen=True, eq=False, kw_only=True)
class StateRates:
    """A queue whose rates, all per second, may depend on its state. `solve_states` solves it.

    This is the model of section 7 of Ward Whitt, "Engineering Solution of a Basic Call-Center Model".
    `arrival`, `retrial` and `service` are each one rate, or one for every number of callers in the system
    from 0 to `agents + waiting_room`.

    Parameters
    ----------
    agents
        The number of agents, which must be whole.
    waiting_room
        The number of places to wait, up to 5,000. An attempt that finds them all taken is blocked.
    arrival
        The rate of first attempts.
    service
        The rate at which each busy agent finishes calls: 1 over the mean handle time.
    abandonment
        The rate at which a waiting caller hangs up, or None if nobody does. Give one rate for all callers;
        or `waiting_room` rates, for the callers 1, 2, … from the end of the queue; or a square of rates,
        with such a row for each length of the queue from 1.
    total_abandonment
        In place of `abandonment`, the rate of the whole queue with 1, 2, … `waiting_room` callers in it.
    retrial
        The rate of further attempts, which never balk.
    balk
        The share of first attempts that hang up at once on finding every agent busy.

    Examples
    --------
    >>> from xlqueue import solve_states
    >>> rates = StateRates(agents=1, waiting_room=2, arrival=0.01, service=0.01, abandonment=[0.01, 0.02])
    >>> solve_states(rates).system_distribution.round(3)
    array([0.381, 0.381, 0.19 , 0.048])
    """

    #: The paper's s.
    agents: int
    #: The paper's r.
    waiting_room: int
    #: λ in (7.1).
    arrival: ArrayLike
    #: μ in (7.2).
    service: ArrayLike
    #: α_j in (7.3), or α_{k,j} in row k and column j.
    abandonment: ArrayLike | None = None
    #: δ_k in (7.4).
    total_abandonment: ArrayLike | None = None
    #: ζ_k in (7.1).
    retrial: ArrayLike = 0.0
    #: β in (7.1).
    balk: float = 0.0

    def __post_init__(self) -> None:
        """Check every field, and raise `OutOfRangeError` for a wrong value or shape.

        Agents and the waiting room must be whole and in range, and `balk` one share. Rates cannot be
        negative, some must arrive at an empty system, and service must be above 0 whenever anyone is present.
        """
        require_whole_number("agents", self.agents, 1, MAX_AGENTS)
        require_whole_number("waiting_room", self.waiting_room, 0, MAX_WAITING_ROOM)
        balk = as_numbers("balk", self.balk)
        if balk.ndim != 0 or not 0 <= balk <= 1:
            raise OutOfRangeError(f"balk is {self.balk!r}. Give one share from 0 to 1.")

        attempts = rate_by_state(self, "arrival") + rate_by_state(self, "retrial")
        if attempts[0] == 0:
            raise OutOfRangeError("arrival is 0 with 0 in the system. Give a rate above 0.")
        # No agent is busy in state 0, so its rate of service may be anything.
        stalled_states = np.flatnonzero(rate_by_state(self, "service")[1:] == 0) + 1
        if len(stalled_states):
            raise OutOfRangeError(
                f"service is 0 with {stalled_states[0]} in the system. Give a rate above 0."
            )
        # This is called only for its checks.
        abandonment_by_place(self)


def rate_by_state(given: StateRates, name: Literal["arrival", "retrial", "service"]) -> Floats:
    """Return the named field's rate per second for each number present, from 0 to agents + waiting room.

    A single rate is repeated. Raise `OutOfRangeError` for any other length, or for a rate out of range.
    """
    rates = _as_rates(name, getattr(given, name))
    last_state = int(given.agents + given.waiting_room)
    state_count = last_state + 1
    if rates.shape not in ((), (state_count,)):
        raise OutOfRangeError(
            f"{name} has shape {rates.shape}. Give one rate, or {state_count}: "
            f"one for each number in the system from 0 to {last_state}."
        )
    return np.broadcast_to(rates, state_count)


def abandonment_by_place(given: StateRates) -> Floats:
    """Return the rate per second at which a caller hangs up, for each position from the queue's end.

    A square `abandonment` stays square, with a row for each length of queue and zeros above the diagonal.
    `total_abandonment` is differenced, and with neither the rates are 0. Raise `OutOfRangeError` if both are
    given, or for a wrong shape or rate.
    """
    room = int(given.waiting_room)
    if given.total_abandonment is not None:
        totals = _as_rates("total_abandonment", given.total_abandonment)
        if given.abandonment is not None:
            raise OutOfRangeError("Both abandonment and total_abandonment are given. Give one of them.")
        return _abandonment_from_totals(totals, room)

    rates = _as_rates("abandonment", 0.0 if given.abandonment is None else given.abandonment)
    if rates.shape not in ((), (room,), (room, room)):
        raise OutOfRangeError(
            f"abandonment has shape {rates.shape}. Give one rate, {room} (one for each place to wait), "
            f"or {room} rows of {room}."
        )
    if rates.ndim == 2:
        return np.tril(rates)
    return np.broadcast_to(rates, room)


def _abandonment_from_totals(totals: Floats, room: int) -> Floats:
    """Return each queue position's abandonment rate: the rise in `totals` from the length before (7.4).

    `totals` is the whole queue's rate with 1 to `room` callers in it. Raise `OutOfRangeError` if it has
    another shape, or ever falls.
    """
    if totals.shape != (room,):
        raise OutOfRangeError(
            f"total_abandonment has shape {totals.shape}. Give {room} rates: "
            "one for each length of the queue from 1."
        )
    rates = np.diff(totals, prepend=0.0)
    falling_lengths = np.flatnonzero(rates < 0) + 1
    if len(falling_lengths):
        raise OutOfRangeError(
            f"total_abandonment falls as the queue reaches {falling_lengths[0]}. "
            "Give totals that never fall, or give abandonment as a square of rates."
        )
    return rates


def require_whole_number(name: str, value: float, least: int, most: float) -> None:
    """Raise `OutOfRangeError`, naming the parameter, unless it is one whole number from `least` to `most`."""
    number = as_numbers(name, value)
    if number.ndim != 0 or not least <= number <= most or number % 1 != 0:
        raise OutOfRangeError(f"{name} is {value!r}. Give a whole number from {least} to {most:,.0f}.")


def _as_rates(name: str, value: ArrayLike) -> Floats:
    """Return `value` as an array of floats, in which any rate below _LEAST_RATE is 0.

    Raise `OutOfRangeError`, naming the field `name` and the entry, for a rate that is NaN, negative or above
    _GREATEST_RATE.
    """
    rates = as_numbers(name, value)
    is_valid = (rates >= 0) & (rates <= _GREATEST_RATE)
    if not is_valid.all():
        first_wrong = np.argwhere(~is_valid)[0]
        subscripts = "".join(f"[{index}]" for index in first_wrong)
        raise OutOfRangeError(
            f"{name}{subscripts} is {rates[~is_valid][0]:g}. Give a rate from 0 to {_GREATEST_RATE:g}."
        )
    return np.where(rates < _LEAST_RATE, 0.0, rates)
