"""The steady state at a known arrival rate, by either method, with retries and endless queues."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.root_finding import first_passing
from xlqueue.queueing.chat_and_blending import is_blended, refuse_conflicts
from xlqueue.queueing.distributions import ENDLESS_PATIENCE
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady import exact
from xlqueue.queueing.steady.erlang import EndlessQueue, NoCalls
from xlqueue.queueing.steady.solution import Solution

# No agents at all is solved as this many, which is the limit to within rounding.
LEAST_AGENTS = 1e-9
# Callers who must try more often than this are in a queue that never clears.
_MOST_ATTEMPTS = 1e4


def solutions(queue: Queue, agents: Floats) -> Iterator[tuple[Ints, Solution]]:
    """Solutions that cover every interval with calls or other work.

    `agents` are people. From here down each place for a chat counts as an agent, and those beyond the
    number of lines stand idle.
    """
    refuse_conflicts(queue)
    agents = np.maximum(queue.places(agents), LEAST_AGENTS)
    if queue.model.retry:
        queue = replace(queue, arrival_rate=_rate_with_retries(queue, agents))
    return _solutions_without_retries(queue, agents)


def _solutions_without_retries(queue: Queue, agents: Floats) -> Iterator[tuple[Ints, Solution]]:
    endless = is_endless(queue, agents)
    stable = (queue.arrival_rate > 0) & ~endless
    method = exact.solutions
    if queue.model.method == "whitt":
        from xlqueue.queueing.steady import whitt

        method = whitt.solutions
    if stable.all():
        yield from method(queue, agents)
        return
    rows = np.flatnonzero(stable)
    for part, solution in method(queue.take(rows), agents[rows]):
        yield rows[part], solution
    rows = np.flatnonzero(endless)
    for part, law in queue.take(rows).by_law():
        yield rows[part], EndlessQueue(queue.take(rows[part]), agents[rows[part]], law or ENDLESS_PATIENCE)
    rows = np.flatnonzero((queue.arrival_rate == 0) & is_blended(queue))
    if len(rows):
        yield rows, NoCalls(queue.take(rows), agents[rows])


def never_leaving(queue: Queue) -> Floats:
    """The share of callers who, finding every agent busy, wait for as long as it takes."""
    shares = np.array([law.never_share if law else 1.0 for law in queue.laws])
    return shares[queue.law_index] * (1 - queue.model.balk)


def is_endless(queue: Queue, agents: Floats) -> Bools:
    """Where the queue grows without end, at the arrival rates as they stand."""
    swamped = np.isinf(queue.arrival_rate)
    # The slack makes 10 agents for 10 Erlangs endless however the load was rounded.
    staying = np.where(swamped, 0.0, queue.load) * never_leaving(queue) * (1 + 1e-13)
    return swamped | ((staying >= agents) & np.isinf(queue.room(agents)))


def most_attempts_each(retry: float) -> float:
    return min((1 + 1e-9) / max(1 - retry, 1e-300), _MOST_ATTEMPTS)


def rough_attempts_each(queue: Queue, places: Floats) -> Floats:
    """Attempts for each call if only the calls that the agents cannot clear were lost."""
    retry = queue.model.retry
    return 1 + retry * np.maximum(1 - places / queue.load, 0.0) * most_attempts_each(retry)


def _rate_with_retries(queue: Queue, agents: Floats) -> Floats:
    """The fixed point Λ = λ + retry × Λ × lost(Λ); inf where the retries snowball."""
    retry, rates = queue.model.retry, np.zeros(len(queue))
    snowballs = (retry == 1) & (queue.load >= agents)
    rates[snowballs] = np.inf
    solvable = np.flatnonzero((queue.arrival_rate > 0) & ~snowballs)
    queue, agents = queue.take(solvable), agents[solvable]

    def gap(rows: Ints, attempts_each: Floats) -> Floats:
        trial, lost = queue.take(rows), np.zeros(len(rows))
        trial = replace(trial, arrival_rate=trial.arrival_rate * attempts_each)
        for part, solution in _solutions_without_retries(trial, agents[rows]):
            lost[part] = np.minimum(solution.lost, 1.0)
        return attempts_each * (1 - retry * lost) - 1

    most, trials = most_attempts_each(retry), rough_attempts_each(queue, agents)[:, None] * (1.0, 1.05)
    rates[solvable] = (
        np.nan_to_num(first_passing(gap, trials, 0.1, 1.0, most, smooth=True), nan=np.inf)
        * queue.arrival_rate
    )
    return rates
