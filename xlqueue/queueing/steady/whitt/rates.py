"""Abandonment rates by place in the queue, from the hazard of patience (section 3)."""

import math
from dataclasses import dataclass

import numpy as np

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.deadline import check_deadline
from xlqueue.queueing.distributions import ENDLESS_PATIENCE, Law
from xlqueue.queueing.model import Queue, Rates
from xlqueue.queueing.steady.whitt.chain import log_weights

MAX_PLACES = 4_000_000
_FIRST_PLACES = 256
# A rate this many times the rates of arrival and service acts as an infinite one, to within rounding.
_INFINITE = 1e15
_LOG_NEGLIGIBLE, _LOG_UNDERFLOW = -32.0, -745.0


@dataclass(frozen=True)
class Places:
    """The places in one interval's queue that callers ever reach."""

    #: α_j for each place.
    abandonment: Floats
    #: The log weight of there being 0, 1, … callers waiting (8.3), the first weighing 1.
    log_weights: Floats
    #: For each of those states, the share of arrivals that get a line. A part of a place admits that part.
    admitted: Floats
    #: Whether the last place has an infinite rate, as when patience has an upper limit.
    ends_abruptly: bool


def abandonment_rates(law: Law, arrival_rate: float, form: Rates | None, start: int, stop: int) -> Floats:
    """α_j for start < j ≤ stop; inf where nobody waits as long as j/λ."""
    # The nudge puts a place that falls on a jump in the hazard beyond it, however j/λ was rounded.
    waited = np.arange(start, stop + 1, dtype=np.float64) * ((1 + 1e-14) / arrival_rate)
    if form == "point" or (form is None and law.smooth):
        return law.hazard(waited[1:])  # (3.3)
    hazards = law.cumulative_hazard(waited)
    with np.errstate(invalid="ignore"):
        rates = np.maximum(arrival_rate * np.diff(hazards), 0.0)  # (3.5)
    return np.where(np.isinf(hazards[1:]), np.inf, rates)


def reached_places(queue: Queue, agents: Floats) -> Places:
    """The places of a queue of one interval, as far as the end of the room or of the probability."""
    arrival_rate, service = float(queue.arrival_rate[0]), float(agents[0] / queue.aht[0])
    law, room = queue.patience_of(0) or ENDLESS_PATIENCE, float(queue.room(agents)[0])
    births, infinite = arrival_rate * (1 - queue.model.balk), _INFINITE * (arrival_rate + service)
    alpha, count = np.zeros(0), _FIRST_PLACES
    while True:
        check_deadline()
        count = math.ceil(min(count, room, MAX_PLACES))
        alpha = np.append(alpha, abandonment_rates(law, arrival_rate, queue.model.rates, len(alpha), count))
        impassable = np.flatnonzero(alpha >= infinite)
        if len(impassable):
            alpha = np.append(alpha[: impassable[0]], infinite)
        admitted = np.clip(room - np.arange(len(alpha) + 1), 0.0, 1.0)
        delta = alpha.cumsum()  # (3.4), (3.6)
        logs = log_weights(births * admitted[:-1], service + delta)  # (7.1), (7.2)
        if len(impassable) or count >= room or _is_enough(logs, births, service, delta):
            return Places(alpha, logs, admitted, bool(len(impassable)))
        if count == MAX_PLACES or (room > MAX_PLACES and _peaks_too_far(law, arrival_rate, births - service)):
            raise OutOfRangeError(
                f"The queue can pass {MAX_PLACES:,} callers, which is too long for the paper's algorithm. "
                "Use method=exact, or give a waiting_room."
            )
        count *= 2


def _is_enough(logs: Floats, births: float, service: float, delta: Floats) -> bool:
    """Whether the states beyond these weigh nothing, even for the waits of the few who hang up."""
    falls = 1 - births / (service + delta[-1])
    if falls <= 0:
        return False
    # Each further state weighs at most 1 − falls of the last; the cube allows for second moments.
    tail = logs[-1] - 3 * math.log(falls) - logs.max()
    if tail > _LOG_NEGLIGIBLE:
        return False
    abandoning = float(np.exp(logs[:-1] - logs.max()) @ (delta / (service + delta)))
    enough = math.log(abandoning) + _LOG_NEGLIGIBLE if abandoning else _LOG_UNDERFLOW
    return tail < enough or len(delta) == MAX_PLACES


def _peaks_too_far(law: Law, arrival_rate: float, excess: float) -> bool:
    """Whether arrivals outrun departures even at the limit, by (3.6)."""
    return bool(arrival_rate * law.cumulative_hazard(np.array([MAX_PLACES / arrival_rate]))[0] < excess)
