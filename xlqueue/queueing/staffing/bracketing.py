"""Find the fewest agents by bracketing: close in from a number that fails and a number that passes.

This is the search that always works. `numerics/root_finding.py` chooses the trials.
"""

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.root_finding import first_passing
from xlqueue.queueing.model import Queue
from xlqueue.queueing.staffing.limits import (
    ROUNDING_SLACK,
    Bounds,
    can_have_too_many,
    margins,
    most_agents,
    take_bounds,
)
from xlqueue.queueing.staffing.search_result import FewestAgents

#: With this few intervals, a round of the search costs the same for many trials as for one.
_FEW_INTERVALS = 2
_MOST_FIRST_TRIALS = 32
#: A margin that falls by less than the first of these, or lies below the second, moves only by rounding.
_LEAST_REAL_FALL = 1e-8
_LEAST_REAL_MARGIN = -15.0
#: To see whether more fractional agents do worse, they are raised by this factor.
_SLIGHTLY_MORE = 1 + 1e-4


def bracket_agents(
    queue: Queue, bounds: Bounds, fractional: bool, guess: Floats, least: Floats
) -> FewestAgents:
    """Find the fewest agents, from `least` up, that meet the bounds, with first trials around `guess`.

    The result has each interval's agents, whole unless `fractional` and NaN if no number will do, and the
    index of the bound that binds. Where more blended agents can do worse and no number meets the bounds, the
    agents are the number that comes closest.
    """
    judge = _TrialJudge(queue, bounds, fractional, least)
    trials = _first_trials(queue, np.ceil(np.minimum(guess, judge.most)))
    step = np.sqrt(queue.load) / 4 + 1
    agents = first_passing(judge.worst_margin, trials, step, least, judge.most, whole=not fractional)
    return judge.result(agents)


def _first_trials(queue: Queue, guess: Floats) -> Floats:
    """Return consecutive whole numbers of agents to try first, on the axes (interval, trial).

    Half lie below the whole `guess`, unless that would start them below 1. There are two, or from 8 to
    _MOST_FIRST_TRIALS if there are at most _FEW_INTERVALS, solved exactly with no retries or limit on lines.
    """
    model = queue.model
    is_quick_to_solve = model.method == "exact" and not model.has_line_limit and not model.retry
    each_side = 1
    if is_quick_to_solve and len(queue) <= _FEW_INTERVALS:
        # The guess is further out in a larger centre. With enough trials, one round settles a single cell.
        each_side = min(4 + int(guess.max() ** 0.5 / 4), _MOST_FIRST_TRIALS // 2)
    lowest = np.maximum(guess - each_side, 1.0)
    return lowest[:, None] + np.arange(2.0 * each_side)


class _TrialJudge:
    """The judge of one search's trials, which remembers what the trials nearest to each answer showed."""

    def __init__(self, queue: Queue, bounds: Bounds, fractional: bool, least: Floats) -> None:
        """Prepare to judge numbers of agents against the bounds, and set `most`, the highest worth trying.

        `least` is the lowest number that each interval will try. Trials are whole unless `fractional`.
        """
        self._queue = queue
        self._bounds = bounds
        self._fractional = fractional
        self._slack = 0.0 if fractional else ROUNDING_SLACK
        #: Where the worst margin may rise to a peak, and then fall as agents are added.
        self._has_peak = can_have_too_many(queue, bounds)
        self._any_has_peak = bool(self._has_peak.any())

        #: The most agents that are worth a trial.
        self.most = most_agents(queue, fractional)
        if self._any_has_peak and "occupancy" in bounds:
            # No more than the reserve are ever idle, so occupancy is at least 1 − reserve / agents.
            too_busy = 1 + np.ceil(queue.reserve / np.maximum(1 - bounds["occupancy"], 1e-300))
            self.most = np.where(self._has_peak, np.fmin(self.most, np.maximum(too_busy, least)), self.most)

        #: Until a trial fails, this is an interval's first limit, or stability if it has none.
        self._binding = np.isnan([*bounds.values(), self.most]).argmin(axis=0)
        #: Only staffing with carry-over asks for the leeway.
        self._wants_leeway = queue.carried is not None and not fractional
        #: How far from 0 the worst margin was, at the nearest trials that failed and that passed.
        self._shortfall = np.full(len(queue), np.inf)
        self._excess = np.full(len(queue), np.inf)

    def worst_margin(self, rows: Ints, agents: Floats) -> Floats:
        """Return how far inside its tightest limit each of `rows` is with these agents; 0 or more passes.

        A failing trial gets inf if more blended agents would only do worse, so that the search stops there.
        For `result`, this records the first bound that each failing trial breaks, and how near trials came.
        """
        by_bound = self._margins(rows, agents) + self._slack
        worst = by_bound.min(axis=0)
        if self._any_has_peak:
            # A trial passes too if more agents do worse, which keeps the passes in one run.
            worst[self._is_past_peak(rows, agents, worst)] = np.inf
        fails = worst < 0
        # Failing trials only ever rise, so the last to be written is the one just below the answer.
        self._binding[rows[fails]] = (by_bound[:, fails] < 0).argmax(axis=0)
        if self._wants_leeway:
            self._shortfall[rows[fails]] = -worst[fails]
            np.minimum.at(self._excess, rows[~fails], worst[~fails])
        return worst

    def result(self, agents: Floats) -> FewestAgents:
        """Return `agents` together with the index of the bound that each interval's last failing trial broke.

        Where none failed, that is its first bound. For whole agents with carry-over, the result also has
        `leeway`: the distance, from 0 to 0.5 agents, between the estimated fractional need and the nearer
        whole number. Otherwise that is 0.
        """
        found = FewestAgents.of(agents, self._binding)
        if self._wants_leeway:
            # If the margin is linear between two whole numbers, this is its root's distance from the nearer.
            with np.errstate(invalid="ignore"):
                leeway = np.minimum(self._shortfall, self._excess) / (self._shortfall + self._excess)
            found.leeway[:] = np.fmax(leeway, 0.0)
        return found

    def _is_past_peak(self, rows: Ints, agents: Floats, worst: Floats) -> Bools:
        """Mark the failing trials at which more agents would do worse, or are not allowed.

        `worst` is each trial's least margin, which is negative where a limit is broken. Only blended
        intervals that can have too many agents are marked. "More" is one more whole agent, or the factor
        _SLIGHTLY_MORE.
        """
        is_past = np.zeros(len(rows), dtype=bool)
        suspects = np.flatnonzero(self._has_peak[rows] & (worst < 0))
        if not len(suspects):
            return is_past
        rows = rows[suspects]
        agents = agents[suspects]
        worst = worst[suspects]
        more = agents * _SLIGHTLY_MORE if self._fractional else agents + 1
        worst_with_more = self._margins(rows, np.minimum(more, self.most[rows])).min(axis=0)
        falls = (worst_with_more < worst - _LEAST_REAL_FALL) & (worst > _LEAST_REAL_MARGIN)
        is_past[suspects] = falls | (agents >= self.most[rows])
        return is_past

    def _margins(self, rows: Ints, agents: Floats) -> Floats:
        """Return how far inside each limit these rows are with these agents; negative if it is broken.

        The axes are (bound, row), with stability as a last bound.
        """
        return margins(self._queue.take(rows), agents, take_bounds(self._bounds, rows))
