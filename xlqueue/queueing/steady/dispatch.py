"""Send each interval to the solver of its steady state, after adding any retries to its arrival rate.

A stable queue goes to the model's method. A queue that grows without end, and blended agents with no
calls, have closed forms.
"""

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

#: No agents at all is solved as this many, which is the limit to within rounding.
LEAST_AGENTS = 1e-9
# Callers who must try more often than this are in a queue that never clears.
_MOST_ATTEMPTS = 1e4
# This factor on the load makes 10 agents for 10 Erlangs endless however the load was rounded.
_LOAD_SLACK = 1 + 1e-13
# This factor keeps the search's upper bound above the root where every attempt is lost.
_ATTEMPTS_SLACK = 1 + 1e-9
# The search for the attempts per call first tries these multiples of a rough guess.
_FIRST_TRIALS = (1.0, 1.05)


def solutions(queue: Queue, agents: Floats) -> Iterator[tuple[Ints, Solution]]:
    """Yield row numbers and the steady state of those rows, until all with calls or other work are covered.

    Any retries are added to the arrival rate first. `agents` are people, but in the solutions each chat that
    can be in progress, up to the number of lines, counts as an agent. Raise `OutOfRangeError` if chat or
    blending conflicts with other options.
    """
    refuse_conflicts(queue)
    places = np.maximum(queue.places(agents), LEAST_AGENTS)
    if queue.model.retry:
        queue = replace(queue, arrival_rate=_rate_with_retries(queue, places))
    return _solutions_at_given_rate(queue, places)


def _solutions_at_given_rate(queue: Queue, places: Floats) -> Iterator[tuple[Ints, Solution]]:
    """Yield row numbers and their steady state, taking `queue.arrival_rate` to include any retries.

    `places` is how many calls or chats can be in progress. Stable rows come first, then those whose queue
    grows without end, then those with other work but no calls. Rows with neither calls nor other work are
    left out.
    """
    endless = is_endless(queue, places)
    stable = (queue.arrival_rate > 0) & ~endless
    if stable.all():
        yield from _stable_solutions(queue, places)
        return

    stable_rows = np.flatnonzero(stable)
    for part, solution in _stable_solutions(queue.take(stable_rows), places[stable_rows]):
        yield stable_rows[part], solution

    endless_rows = np.flatnonzero(endless)
    for part, law in queue.take(endless_rows).by_law():
        rows = endless_rows[part]
        yield rows, EndlessQueue(queue.take(rows), places[rows], law or ENDLESS_PATIENCE)

    rows_without_calls = np.flatnonzero((queue.arrival_rate == 0) & is_blended(queue))
    if len(rows_without_calls):
        yield rows_without_calls, NoCalls(queue.take(rows_without_calls), places[rows_without_calls])


def _stable_solutions(queue: Queue, places: Floats) -> Iterator[tuple[Ints, Solution]]:
    """Yield row numbers and their steady state, by Whitt's approximation for method=whitt and else exactly.

    Every interval must have calls and a stable queue. `places` is how many calls or chats can be in progress.
    """
    if queue.model.method == "whitt":
        # Few users ask for the paper's method, so the others need not wait for its import.
        from xlqueue.queueing.steady import whitt

        return whitt.solutions(queue, places)
    return exact.solutions(queue, places)


def never_leaving(queue: Queue) -> Floats:
    """Return each interval's share of callers who neither balk nor ever hang up when they must wait."""
    share_by_law = np.array([law.never_share if law else 1.0 for law in queue.laws])
    return share_by_law[queue.law_index] * (1 - queue.model.balk)


def is_endless(queue: Queue, agents: Floats) -> Bools:
    """Tell where the queue grows without end, adding no retries. With chat, give `queue.places(agents)`.

    That is where the arrival rate is infinite, or where there is unlimited room to wait and the callers
    who never hang up bring at least as many Erlangs as there are agents.
    """
    is_swamped = np.isinf(queue.arrival_rate)
    staying_load = np.where(is_swamped, 0.0, queue.load) * never_leaving(queue) * _LOAD_SLACK
    return is_swamped | ((staying_load >= agents) & np.isinf(queue.room(agents)))


def most_attempts_each(retry: float) -> float:
    """Return an upper bound on the mean attempts per call: 1/(1 − retry), as if every attempt were lost.

    `retry` is the share of lost attempts that are made again. The bound is capped at _MOST_ATTEMPTS.
    """
    if retry >= 1:
        return _MOST_ATTEMPTS
    return min(_ATTEMPTS_SLACK / (1 - retry), _MOST_ATTEMPTS)


def rough_attempts_each(queue: Queue, places: Floats) -> Floats:
    """Estimate each interval's mean attempts per call, as if only the load above `places` were lost.

    `places` is how many calls or chats can be in progress. The estimate is 1 + retry × max(1 − places / load,
    0) × `most_attempts_each(retry)`.
    """
    retry = queue.model.retry
    excess_share = np.maximum(1 - places / queue.load, 0.0)
    return 1 + retry * excess_share * most_attempts_each(retry)


def _rate_with_retries(queue: Queue, places: Floats) -> Floats:
    """Return each interval's attempts per second with retries: 0 with no calls, inf if they grow without end.

    `places` is how many calls or chats can be in progress. With λ the rate of first attempts and lost(Λ) the
    share blocked or abandoned at the rate Λ, the answer is the fixed point Λ = λ + retry × Λ × lost(Λ).
    """
    retry = queue.model.retry
    rates = np.zeros(len(queue))
    snowballs = (retry == 1) & (queue.load >= places)
    rates[snowballs] = np.inf
    solvable = np.flatnonzero((queue.arrival_rate > 0) & ~snowballs)
    queue = queue.take(solvable)
    places = places[solvable]

    def gap(rows: Ints, attempts_per_call: Floats) -> Floats:
        """Return k × (1 − retry × share lost) − 1 for `rows`, at k = `attempts_per_call`.

        It is 0 at the true k, since each call ends with just one attempt that leads to no retry.
        """
        trial = queue.take(rows)
        trial = replace(trial, arrival_rate=trial.arrival_rate * attempts_per_call)
        lost = np.zeros(len(rows))
        for part, solution in _solutions_at_given_rate(trial, places[rows]):
            lost[part] = np.minimum(solution.lost, 1.0)
        return attempts_per_call * (1 - retry * lost) - 1

    trials = rough_attempts_each(queue, places)[:, None] * _FIRST_TRIALS
    found = first_passing(gap, trials, step=0.1, low=1.0, high=most_attempts_each(retry), smooth=True)
    rates[solvable] = np.nan_to_num(found, nan=np.inf) * queue.arrival_rate
    return rates
