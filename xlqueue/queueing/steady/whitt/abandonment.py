"""Derive an abandonment rate for each place in the queue from a law of patience (section 3).

The caller who is j-th from the end of the queue has seen about j arrivals, and so has waited about j/λ.
With h the hazard of patience, the paper gives that caller one of two rates:

    point:       α_j = h(j/λ)                               (3.3)
    integrated:  α_j = λ ∫ h(t) dt, from (j − 1)/λ to j/λ   (3.5)

The paper's waiting room is finite. Here it need not be, so the queue is cut off where a longer one is
too unlikely to matter.

Sections and equations are those of Whitt, "Engineering Solution of a Basic Call-Center Model". `__init__.py`
lists the symbols.
"""

import math
from dataclasses import dataclass

import numpy as np

from xlqueue.errors import OutOfRangeError
from xlqueue.messages import Fix, Message
from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.deadline import check_deadline
from xlqueue.queueing.distributions import ENDLESS_PATIENCE, Law
from xlqueue.queueing.model import Queue, Rates
from xlqueue.queueing.steady.whitt.birth_death import log_state_weights

#: The longest queue that is solved. Time and memory grow with its length.
MAX_PLACES = 4_000_000
# The number of places that is tried first. It is doubled until it is enough.
_FIRST_PLACES = 256
# A rate this many times the rates of arrival and service acts as an infinite one, to within rounding.
_INFINITE_RATE_FACTOR = 1e15
# Times are stretched by this, so that a place that falls on a jump in the hazard lies beyond the jump,
# however j/λ was rounded.
_NUDGE = 1 + 1e-14
# The logarithm of a share, about 1e-14, that is too small to change a measure.
_LOG_NEGLIGIBLE = -32.0
# The logarithm of the smallest positive float.
_LOG_UNDERFLOW = -745.0


@dataclass(frozen=True)
class ReachedPlaces:
    """The n places in one interval's queue that callers ever reach."""

    #: α_1 to α_n, per second.
    abandonment: Floats
    #: The log weight (8.3) of all agents being busy with 0, 1, … n callers waiting. The first weighs 1.
    log_weights: Floats
    #: The share of arrivals that get a line in each of those states. A part of a place admits that part.
    admitted: Floats
    #: Whether α_n stands for an infinite rate, as when patience has an upper limit.
    ends_abruptly: bool


def abandonment_rates(law: Law, arrival_rate: float, form: Rates | None, start: int, stop: int) -> Floats:
    """Return the abandonment rate per second of the j-th caller from the queue's end, for start < j ≤ stop.

    With λ the `arrival_rate`, the `form` "point" is the hazard of the patience `law` at j/λ, and "integrated"
    is its mean from (j − 1)/λ to j/λ. None takes point rates if the law has a smooth density, and else
    integrated ones. A rate is inf where nobody is willing to wait as long as j/λ.
    """
    waited = np.arange(start, stop + 1, dtype=np.float64) * (_NUDGE / arrival_rate)
    if form == "point" or (form is None and law.smooth):
        return law.hazard(waited[1:])  # (3.3)
    cumulative_hazards = law.cumulative_hazard(waited)
    # Beyond the longest patience the difference is inf − inf, which the last line replaces.
    with np.errstate(invalid="ignore"):
        rates = np.maximum(arrival_rate * np.diff(cumulative_hazards), 0.0)  # (3.5)
    return np.where(np.isinf(cumulative_hazards[1:]), np.inf, rates)


def find_reached_places(queue: Queue, agents: Floats) -> ReachedPlaces:
    """Find the abandonment rate of each position in one interval's queue, and the weight of each length.

    The result has the rates per second, the log unnormalised chance of each length from 0, the share of
    arrivals admitted at each, and whether the last rate stands for an infinite one. The positions end with
    the waiting room, or at an infinite rate, or where all further ones are negligible. Raise
    `OutOfRangeError` if that would take more than MAX_PLACES.
    """
    law = queue.patience_of(0) or ENDLESS_PATIENCE
    room = float(queue.room(agents)[0])
    arrival_rate = float(queue.arrival_rate[0])
    joining_rate = arrival_rate * (1 - queue.model.balk)  # (7.1)
    service_rate = float(agents[0] / queue.aht[0])
    infinite_rate = _INFINITE_RATE_FACTOR * (arrival_rate + service_rate)

    rates = np.zeros(0)
    place_count = _FIRST_PLACES
    while True:
        check_deadline()
        place_count = math.ceil(min(place_count, room, MAX_PLACES))
        further_rates = abandonment_rates(law, arrival_rate, queue.model.rates, len(rates), place_count)
        rates = np.append(rates, further_rates)
        impassable = np.flatnonzero(rates >= infinite_rate)
        ends_abruptly = len(impassable) > 0
        if ends_abruptly:
            rates = np.append(rates[: impassable[0]], infinite_rate)

        admitted = np.clip(room - np.arange(len(rates) + 1), 0.0, 1.0)
        total_rates = rates.cumsum()  # δ_k: (3.4) or (3.6)
        death_rates = service_rate + total_rates  # (7.2)
        log_weights = log_state_weights(joining_rate * admitted[:-1], death_rates)
        is_whole_queue = ends_abruptly or place_count >= room
        if is_whole_queue or _is_tail_negligible(log_weights, joining_rate, death_rates, total_rates):
            return ReachedPlaces(
                abandonment=rates, log_weights=log_weights, admitted=admitted, ends_abruptly=ends_abruptly
            )

        if place_count == MAX_PLACES:
            raise _too_long_error()
        if room > MAX_PLACES and _still_grows_at_limit(law, arrival_rate, joining_rate - service_rate):
            raise _too_long_error()
        place_count *= 2


def _is_tail_negligible(
    log_weights: Floats, joining_rate: float, death_rates: Floats, total_abandonment: Floats
) -> bool:
    """Tell whether longer queues than these can be ignored, even for the waits of the few who hang up.

    `log_weights` is the log unnormalised chances of 0 to n callers waiting. `death_rates` and
    `total_abandonment` are for 1 to n. A geometric bound on the rest must be under e^_LOG_NEGLIGIBLE times
    the greatest weight and, unless n is MAX_PLACES, times the weight of the callers who hang up.
    """
    # Each further state weighs less than the one before, by at least this share.
    decay = 1 - joining_rate / death_rates[-1]
    if decay <= 0:
        return False
    # The tail is at most a geometric series. The cube of its sum allows for second moments.
    log_peak = log_weights.max()
    log_tail = log_weights[-1] - 3 * math.log(decay) - log_peak
    if log_tail > _LOG_NEGLIGIBLE:
        return False
    if len(death_rates) == MAX_PLACES:
        # No more places can be added, and the tail is negligible for callers as a whole.
        return True

    abandon_chances = total_abandonment / death_rates  # 1 − Γ_k (8.28)
    abandoning_weight = float(np.exp(log_weights[:-1] - log_peak) @ abandon_chances)
    if not abandoning_weight:
        return bool(log_tail < _LOG_UNDERFLOW)
    return bool(log_tail < math.log(abandoning_weight) + _LOG_NEGLIGIBLE)


def _still_grows_at_limit(law: Law, arrival_rate: float, excess_rate: float) -> bool:
    """Tell whether a queue of `MAX_PLACES` callers loses fewer than `excess_rate` of them a second.

    `excess_rate` is the rate of joining less that of service, so such a queue would tend to grow further.
    """
    longest_wait = np.array([MAX_PLACES / arrival_rate])
    total_abandonment = arrival_rate * law.cumulative_hazard(longest_wait)[0]  # (3.6)
    return bool(total_abandonment < excess_rate)


def _too_long_error() -> OutOfRangeError:
    """Return, without raising it, the error for a queue that can pass MAX_PLACES callers."""
    return OutOfRangeError(
        Message(
            "The queue can pass {most:,} callers, which is too long for the paper's algorithm.",
            "Use {exact_method}, or give {waiting_room}.",
            most=MAX_PLACES,
            exact_method=Fix("method", "exact"),
            waiting_room=Fix("waiting_room"),
        )
    )
