"""Find the fewest agents that meet some bounds, by the quickest way that is sure of the answer.

A long range of like intervals is interpolated (`long_range.py`). Any other interval is searched in full.
Newton's method (`newton.py`) finds fractional agents under the exact method, if there is a bound. Bracketing
(`bracketing.py`) does everything else, and takes over wherever Newton's method fails.
"""

from dataclasses import replace

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import MAX_AGENTS, Queue
from xlqueue.queueing.staffing import newton
from xlqueue.queueing.staffing.bracketing import bracket_agents
from xlqueue.queueing.staffing.guess import guess_agents
from xlqueue.queueing.staffing.limits import (
    ROUNDING_SLACK,
    SAFETY_SHARE,
    Bounds,
    can_have_too_many,
    margins,
    most_agents,
    take_bounds,
)
from xlqueue.queueing.staffing.long_range import InterpolatedAgents, interpolate_agents
from xlqueue.queueing.staffing.search_result import FewestAgents
from xlqueue.queueing.steady.dispatch import rough_attempts_each

_LEAST_FRACTIONAL_AGENTS = 1e-3
#: An estimate this near a whole number of agents is never trusted, however small its error.
_TOO_NEAR_WHOLE = 0.003
#: The largest relative error that a fractional estimate may report and still be kept. `long_range.py` reports
#: many times its series' last terms, so the true error should be below SAFETY_SHARE.
_MOST_FRACTIONAL_ERROR = 1e-8
#: In a long search, a sample of this many intervals is solved first, to correct the guesses of the rest.
_SAMPLE_SIZE = 64
_FEWEST_TO_SAMPLE = 16 * _SAMPLE_SIZE
#: Stands for endless retries, so that their logarithm can be interpolated.
_COUNTLESS_ATTEMPTS = 1e100


def fewest_agents(queue: Queue, bounds: Bounds, fractional: bool) -> FewestAgents:
    """Find each interval's fewest agents that meet the bounds, and the index of the bound that binds.

    Every interval must have calls. Agents are whole unless `fractional`, and NaN where no number will do.
    Where more blended agents can do worse, they may be only the number that comes closest. Many like
    intervals are interpolated where the error cannot matter, and the rest are searched in full.
    """
    estimate = interpolate_agents(queue, bounds, fractional, _solve_for_first_bound)
    if estimate is None:
        return search(queue, bounds, fractional)
    found, is_sure = _fractional_answer(estimate) if fractional else _whole_answer(estimate)
    is_sure &= found.agents <= most_agents(queue, fractional)
    found.is_known_to_meet[:] = estimate.has_headroom

    rows = np.flatnonzero(~is_sure)
    if not len(rows):
        return found
    hardest_bound = estimate.agents[:, rows].argmax(axis=0)
    guess = estimate.agents[hardest_bound, rows]
    attempts_each = np.fmax(estimate.attempts_each[hardest_bound, rows], 1.0)
    is_unknown = np.isnan(guess)
    if is_unknown.any():
        unknown = rows[is_unknown]
        guess[is_unknown] = _first_guess(queue.take(unknown), take_bounds(bounds, unknown))
    searched = search(
        queue.take(rows), take_bounds(bounds, rows), fractional, guess=guess, attempts_each=attempts_each
    )
    found.fill(rows, searched)
    return found


def search(
    queue: Queue,
    bounds: Bounds,
    fractional: bool,
    *,
    at_least: Floats | float = 0.0,
    guess: Floats | None = None,
    attempts_each: Floats | None = None,
) -> FewestAgents:
    """Search every interval in full for the fewest agents, from `at_least` up, that meet the bounds.

    The result has the agents, whole unless `fractional` and NaN where no number will do, and the index of the
    bound that binds. `guess` is a start for the agents, and `attempts_each` for the attempts that each caller
    makes with retries. They only make the search quicker.
    """
    least = np.full(len(queue), np.maximum(at_least, _LEAST_FRACTIONAL_AGENTS if fractional else 1.0))
    if guess is None:
        guess = _first_guess(queue, bounds)
    if not fractional:
        return bracket_agents(queue, bounds, fractional, guess, least)

    most = most_agents(queue, fractional)
    if bounds and queue.model.method == "exact":
        if attempts_each is None:
            attempts_each = rough_attempts_each(queue, queue.places(guess))
        agents, binding = newton.fractional_agents(queue, bounds, guess, attempts_each, least, most)
    else:
        agents = np.full(len(queue), np.nan)
        binding = np.zeros(len(queue), np.intp)
    found = FewestAgents.of(agents, binding)
    rows = np.flatnonzero(np.isnan(agents))
    if len(rows):
        rest = queue.take(rows)
        found.fill(
            rows, bracket_agents(rest, take_bounds(bounds, rows), fractional, guess[rows], least[rows])
        )
    return found._replace(agents=np.minimum(found.agents * (1 + SAFETY_SHARE), most))


def _fractional_answer(estimate: InterpolatedAgents) -> tuple[FewestAgents, Bools]:
    """Return the most agents that any bound is estimated to need, with that bound, and where to trust them.

    They are trusted where the error could raise them by at most the share _MOST_FRACTIONAL_ERROR, and they
    exceed twice _LEAST_FRACTIONAL_AGENTS.
    """
    found = FewestAgents.of(estimate.agents.max(axis=0), estimate.agents.argmax(axis=0))
    highest_possible = (estimate.agents + estimate.error).max(axis=0)
    is_accurate = highest_possible <= found.agents * (1 + _MOST_FRACTIONAL_ERROR)
    # An estimate at the fewest agents allowed may be set by that floor and not by a limit.
    return found, is_accurate & (found.agents > 2 * _LEAST_FRACTIONAL_AGENTS)


def _whole_answer(estimate: InterpolatedAgents) -> tuple[FewestAgents, Bools]:
    """Return the whole agents that cover an estimate, with the bound that binds, and where to trust them.

    They are trusted where they exceed 1, and moving the estimate either way by its error plus _TOO_NEAR_WHOLE
    agents changes neither them nor that bound.
    """
    doubt = estimate.error + _TOO_NEAR_WHOLE
    highest = _round_up(estimate.agents + doubt)
    lowest = _round_up(estimate.agents - doubt)
    is_same = (highest.agents == lowest.agents) & (highest.binding == lowest.binding)
    # An estimate of one agent may be set by that floor and not by a limit.
    return highest, is_same & (highest.agents > 1)


def _round_up(needs: Floats) -> FewestAgents:
    """Return each interval's greatest need rounded up, and the first bound that one agent fewer would break.

    `needs` is the fractional agents that each bound needs, on the axes (bound, interval).
    """
    agents = np.ceil(needs.max(axis=0))
    first_broken_by_one_fewer = (needs > agents - 1).argmax(axis=0)
    return FewestAgents.of(agents, first_broken_by_one_fewer)


def _solve_for_first_bound(queue: Queue, bounds: Bounds) -> tuple[Floats, Floats]:
    """Return the fractional agents that the first of `bounds` needs, and the mean attempts per call there.

    The agents are 0 where another bound, or stability, binds instead. They are NaN where no number meets the
    bounds, or the whole answer is the most that the lines allow. With no retries the attempts are 1.
    """
    found, is_left_whole = _solve_sample(queue, bounds)
    agents = np.where(is_left_whole, np.nan, found.agents)
    attempts = queue.arrival_rate
    if queue.model.retry:
        attempts = measure(queue, np.nan_to_num(agents, nan=1.0), ["attempts"])["attempts"]
    needs = np.where((found.binding == 0) | np.isnan(agents), agents, 0.0)
    return needs, np.minimum(attempts / queue.arrival_rate, _COUNTLESS_ATTEMPTS)


def _solve_sample(queue: Queue, bounds: Bounds) -> tuple[FewestAgents, Bools]:
    """Return each interval's fewest fractional agents, and a mask of those that got whole agents instead.

    The fractional search is slow in two cases, which keep their whole answer or its NaN: where no number of
    agents meets every limit, and where the whole answer is the most that the lines allow.
    """
    if queue.model.lines == np.inf and not can_have_too_many(queue, bounds).any():
        return search(queue, bounds, fractional=True), np.zeros(len(queue), dtype=bool)
    found = search(queue, bounds, fractional=False)
    wants_fraction = found.agents < most_agents(queue, fractional=False)
    rows = np.flatnonzero(wants_fraction)
    if len(rows):
        worst_margin = margins(queue.take(rows), found.agents[rows], take_bounds(bounds, rows)).min(axis=0)
        wants_fraction[rows[worst_margin < -ROUNDING_SLACK]] = False
    rows = np.flatnonzero(wants_fraction)
    if len(rows):
        guess = found.agents[rows] - 0.5
        found.fill(rows, search(queue.take(rows), take_bounds(bounds, rows), fractional=True, guess=guess))
    return found, ~wants_fraction


def _first_guess(queue: Queue, bounds: Bounds) -> Floats:
    """Return the best start for each interval's search that can be had cheaply, in agents.

    That is carry-over's `likely_agents` if all are above 0, or for method=whitt the exact method's whole
    answer. Otherwise it is `guess_agents`, corrected from a solved sample if there are _FEWEST_TO_SAMPLE
    intervals or more.
    """
    if queue.carried and (queue.carried.likely_agents > 0).all():
        return queue.carried.likely_agents
    if queue.model.method == "whitt":
        # The exact method is far quicker, and its answer is close.
        exact = replace(queue, model=replace(queue.model, method="exact", aht_shape=None))
        return np.nan_to_num(fewest_agents(exact, bounds, fractional=False).agents, nan=MAX_AGENTS)
    guess = guess_agents(queue, bounds)
    if len(queue) < _FEWEST_TO_SAMPLE:
        return guess
    return guess + _error_by_load(queue, bounds, guess)


def _error_by_load(queue: Queue, bounds: Bounds, guess: Floats) -> Floats:
    """Estimate, for every interval, the agents needed less the agents in `guess`.

    _SAMPLE_SIZE intervals that are spread over the loads are solved, and their errors are interpolated by
    load. This pays where rows differ in too much to be interpolated themselves. With its own answer time in
    every row, a year with lognormal patience takes about 1.15 times as long to staff without it.
    """
    load = queue.load
    ranks = np.linspace(0, len(queue) - 1, _SAMPLE_SIZE).astype(np.intp)
    sample = np.argsort(load)[ranks]
    solved, _ = _solve_sample(queue.take(sample), take_bounds(bounds, sample))
    errors = np.nan_to_num(solved.agents - guess[sample])
    return np.interp(load, load[sample], errors)
