"""Draw the calls that a simulation plays: when each arrives, how long it takes, and how long it would wait.

Each chunk of calls draws its arrivals, then its handle times, then its patience. A seed gives the same
results only as long as that order and the size of the chunks stay as they are.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.groups import split_by
from xlqueue.queueing.distributions import Law
from xlqueue.queueing.model import Queue
from xlqueue.simulation.days import Scenario

#: Calls handled at a time. This bounds memory, and keeps the arrays in the processor's cache.
CHUNK = 16_384
#: The patience of a caller who hangs up on finding every agent busy.
BALKS = 0.0
#: Stands in for endless patience. It is finite, so that a caller whom no agent will reach is not answered.
ENDLESS = 1e30

#: A caller who joins the queue has at least this much patience, which tells reneging from balking.
_LEAST_PATIENCE = math.ulp(0)
#: A day's last chunk has this many standard deviations of calls to spare, and as many calls again,
#: so that it nearly always reaches the end of the day.
_SPARE_DEVIATIONS = 4
#: The calls in progress at the start are picked from a chunk of calls, and this many more for each.
_CANDIDATES_A_CALL = 10


@dataclass(frozen=True)
class SimulatedCalls:
    """Calls in the order of their arrival. Each array has an entry for each call, in seconds."""

    #: Counted from the start of the simulation.
    arrival: Floats
    handle_time: Floats
    #: The longest that the caller will wait, from BALKS to ENDLESS.
    patience: Floats

    def __len__(self) -> int:
        return len(self.arrival)

    @cached_property
    def hang_up(self) -> Floats:
        """Return when each caller hangs up unless answered by then, in seconds of simulated time."""
        return self.arrival + self.patience

    def take(self, which: Ints | Bools) -> "SimulatedCalls":
        """Return the calls that an array of indices or a mask picks."""
        return SimulatedCalls(self.arrival[which], self.handle_time[which], self.patience[which])


def draw_steady_calls(
    queue: Queue, attempt_rate: float, after: float, size: int, rng: np.random.Generator
) -> SimulatedCalls:
    """Draw the arrival times, handle times and patience of the next `size` calls to a one-interval queue.

    Arrivals are a Poisson process that starts at `after` seconds, with `attempt_rate` calls a second, retries
    included.
    """
    arrival = after + np.cumsum(rng.exponential(1 / attempt_rate, size))
    handle_time = queue.aht[0] * draw_relative_handle_times(queue.model.aht_shape, rng, size)
    patience = draw_patience(queue.patience_of(0), queue.model.balk, rng, size)
    return SimulatedCalls(arrival, handle_time, patience)


def draw_calls_of_day(
    scenario: Scenario, cumulative_calls: Floats, share_kept: Floats, rng: np.random.Generator
) -> Iterator[tuple[Ints, SimulatedCalls]]:
    """Yield one simulated day's random calls in chunks, in order of arrival, as pairs of steps and calls.

    A call's step is the index of its interval in `scenario.course`, which lists any warm-up intervals first.
    `cumulative_calls` has the mean number of calls before each step, and lastly in all. Only if the model has
    retries are the calls thinned: each is kept with the chance that `share_kept` gives for its interval.
    """
    queue = scenario.queue
    for steps, arrival in _draw_varying_arrivals(scenario, cumulative_calls, rng):
        rows = scenario.course.rows[steps]
        handle_time = queue.aht[rows] * draw_relative_handle_times(queue.model.aht_shape, rng, len(rows))
        patience = _draw_patience_by_interval(queue, rows, rng)
        calls = SimulatedCalls(arrival, handle_time, patience)
        if queue.model.retry:
            is_kept = rng.random(len(rows)) < share_kept[rows]
            yield steps[is_kept], calls.take(is_kept)
        else:
            yield steps, calls


def draw_remaining_handle_times(
    queue: Queue, attempt_rate: float, agents: int, rng: np.random.Generator
) -> Floats:
    """Draw the seconds until each agent is free, at a random moment in a queue of one interval.

    The calls in progress are those of the steady M/G/∞ queue, up to one for each agent. A run that starts
    from them needs no long warm-up for long calls. An idle agent has 0.
    """
    busy = min(rng.poisson(attempt_rate * queue.aht[0]), agents)
    candidate_count = CHUNK + _CANDIDATES_A_CALL * busy
    candidates = queue.aht[0] * draw_relative_handle_times(queue.model.aht_shape, rng, candidate_count)
    # A moment taken at random is more likely to fall in a long call (length-biased sampling).
    in_progress = rng.choice(candidates, busy, p=candidates / candidates.sum())
    remaining = in_progress * rng.random(busy)
    return np.pad(remaining, (0, agents - busy))


def draw_relative_handle_times(shape: Law | None, rng: np.random.Generator, size: int) -> Floats:
    """Draw handle times as multiples of their mean. A shape of None is exponential."""
    if shape is None:
        return rng.standard_exponential(size)
    return shape.sample(rng, size)


def draw_patience(law: Law | None, balk: float, rng: np.random.Generator, size: int) -> Floats:
    """Draw the longest that each of `size` callers will wait: from `law`, or ENDLESS if that is None.

    Each caller balks with the chance `balk`, and then gets BALKS, which is 0. All others get more than 0 and
    at most ENDLESS, the vast but finite patience of a caller who never hangs up.
    """
    if law is None:
        patience = np.full(size, ENDLESS)
    else:
        patience = np.clip(law.sample(rng, size), _LEAST_PATIENCE, ENDLESS)
    if not balk:
        return patience
    return np.where(rng.random(size) < balk, BALKS, patience)


def _draw_patience_by_interval(queue: Queue, rows: Ints, rng: np.random.Generator) -> Floats:
    """Draw each caller's patience in seconds, by the law of the interval that `rows` gives for the call.

    A caller who balks gets 0, and one who never hangs up gets a vast but finite number.
    """
    patience = np.empty(len(rows))
    law_index = queue.law_index[rows]
    for callers in split_by(np.arange(len(rows)), law_index):
        law = queue.laws[law_index[callers[0]]]
        patience[callers] = draw_patience(law, queue.model.balk, rng, len(callers))
    return patience * queue.patience_scale[rows]


def _draw_varying_arrivals(
    scenario: Scenario, cumulative_calls: Floats, rng: np.random.Generator
) -> Iterator[tuple[Ints, Floats]]:
    """Yield one day's arrivals in chunks, as pairs of indices into `scenario.course` and times in seconds.

    This is a non-homogeneous Poisson process, drawn by inverting the cumulative rate Λ(t): if u₁, u₂, … are
    the points of a Poisson process of rate 1, the arrivals are Λ⁻¹(u₁), Λ⁻¹(u₂), …. Λ is linear within each
    interval, and `cumulative_calls` has its values at their edges. There is always a chunk, if only empty.
    """
    rows, starts = scenario.course
    total = cumulative_calls[-1]
    last_point = 0.0
    while last_point <= total:
        expected = total - last_point
        enough = int(expected + _SPARE_DEVIATIONS * math.sqrt(expected)) + _SPARE_DEVIATIONS
        points = last_point + np.cumsum(rng.standard_exponential(min(CHUNK, enough)))
        last_point = points[-1]
        points = points[points < total]

        steps = np.searchsorted(cumulative_calls, points, side="right") - 1
        before_step = cumulative_calls[steps]
        share_elapsed = (points - before_step) / (cumulative_calls[steps + 1] - before_step)
        yield steps, starts[steps] + share_elapsed * scenario.seconds[rows[steps]]
