"""Find the cheapest solution to a roster's programme, and a lower bound that proves how good it is.

The linear relaxation, which allows fractions of agents, is quick to solve, and its cost is a bound. The
search then takes these steps, and skips the rest of them once a roster reaches the bound:

1. Round the relaxation up.
2. Keep most of its whole agents, and cover the rest by a small integer programme over the placements in
   use. That usually reaches the bound. A long programme is dived into instead, to get a good roster soon.
3. Keep its whole agents, and cover the rest with any placements.
4. In a long programme, solve each day afresh with the others fixed (large neighbourhood search).
5. Repeat step 3 with one agent fewer kept on each placement.
6. Give the whole programme to branch and bound, which alone can raise the bound.

Lastly `tidy` improves the roster at no extra cost.
"""

import math
from dataclasses import replace

import numpy as np

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.rostering.programme import (
    RELATIVE_TOLERANCE,
    TOLERANCE,
    Clock,
    Programme,
    SolverResult,
    minimise,
)
from xlqueue.rostering.tidy import MOST_VARIABLES_FOR_EXACT, Tidier

#: The seconds that the first roster may take, however little time is left.
GRACE_SECONDS = 15.0
#: On a matrix of more entries than this, HiGHS proves nothing and runs far past its time limit.
MOST_ENTRIES_TO_PROVE = 500_000
#: On a matrix of more entries than that, the search ends once its cost is within this share of the bound.
NEAR_ENOUGH = 5e-4

#: A partial search ends by its count of nodes, so that a slow computer finds the same roster.
_NODE_LIMIT = 300
#: How many agents a daily target may move in an interval, from the relaxation's solution.
_STEP_REACH = 4
#: A programme whose starts span more days than this is long: it has shifts that join day to day.
_LONG_DAYS = 1.5
#: Costs that differ by less than this are equal, and the tidier roster wins.
_SAME_COST = 1e-7
# One partial search may take this share of the time that is left.
_TIME_SHARE_TO_COMPLETE = 1 / 2
_TIME_SHARE_FOR_A_DAY = 1 / 8
#: Each day that is solved afresh starts this many days after the one before, so that they overlap.
_DAY_STRIDE = 0.5


def find_cheapest(programme: Programme, clock: Clock) -> SolverResult:
    """Return the variables' values in the cheapest roster found in the time, and a lower bound on the cost.

    The values are None only if the programme has no solution. A first roster may take GRACE_SECONDS, however
    little time is left. Raise `OutOfRangeError` if the time runs out with no solution found, and no proof
    that there is none.
    """
    result = minimise(
        programme.cost,
        programme.matrix,
        row_lower=programme.row_lower,
        upper=programme.upper,
        is_integer=False,
        seconds=max(clock.seconds_left, GRACE_SECONDS),
    )
    if result.values is not None:
        result = _RosterSearch(programme, result.values, clock).run()
    if result.values is None and result.bound < math.inf:
        raise OutOfRangeError(
            "No roster was found within the time limit. Allow more time, take fewer days at a time, "
            "or use longer intervals."
        )
    return result


class _RosterSearch:
    """A search under way: the best roster so far, and the best lower bound on the cost."""

    def __init__(self, programme: Programme, relaxed: Floats, clock: Clock) -> None:
        """Start a search for the cheapest roster from `relaxed`, the linear relaxation's optimal solution.

        There is no roster yet. The lower bound is the relaxation's cost, rounded up to one that a roster can
        have.
        """
        self._programme = programme
        self._relaxed = relaxed
        self._clock = clock
        self._tidier = Tidier(programme, relaxed, clock)
        self._all_variables = np.arange(programme.variable_count)
        self._is_long = np.ptp(programme.start_day) > _LONG_DAYS
        self._is_provable = programme.matrix.nnz <= MOST_ENTRIES_TO_PROVE
        self._best: Floats | None = None
        self._best_cost = math.inf
        self._bound = programme.tighten_bound(programme.cost_of(relaxed))

    def run(self) -> SolverResult:
        """Search for the cheapest roster, and return its variables' values, or None, and a bound on the cost.

        The search rounds the linear relaxation, solves smaller programmes, and lastly uses branch and bound,
        skipping the rest once a roster reaches the bound. The roster is then tidied at no extra cost. The
        bound equals its cost if it is proven cheapest.
        """
        programme = self._programme
        # A solution of the relaxation that uses fewer placements leads to a tidier roster.
        rounds = 2 if self._is_provable else 1
        relaxations = [self._relaxed, *self._tidier.sparser_relaxations(rounds)]
        sparsest = relaxations[-1]
        for values in relaxations:
            self._consider(programme.round_up(values))

        if self._is_long:
            self._dive(sparsest)
        else:
            is_in_use = np.max(relaxations, axis=0)[: programme.placement_count] > TOLERANCE
            self._complete(sparsest, fewer=1, placements=is_in_use)
        # The later steps take no care to be tidy, and any roster can have idle hours to shed.
        needs_moves = self._has_gap or programme.idle_hours.max() > TOLERANCE

        self._complete(sparsest)
        if self._is_long:
            self._improve_day_by_day()
        self._complete(self._relaxed, fewer=1)
        self._branch_and_bound()
        if self._best is None:
            return SolverResult(values=None, bound=self._bound)

        if needs_moves:
            self._consider(self._tidier.move_agents(self._best))
        if programme.variable_count <= MOST_VARIABLES_FOR_EXACT and np.count_nonzero(self._best) > 1:
            self._consider(self._tidier.tidiest(self._best))
        return SolverResult(values=self._best, bound=self._bound if self._has_gap else self._best_cost)

    @property
    def _has_gap(self) -> bool:
        """Tell whether there is no roster yet, or the best costs over the lower bound, beyond rounding."""
        return self._best_cost > self._bound * (1 + 2 * RELATIVE_TOLERANCE) + 2 * TOLERANCE

    @property
    def _should_go_on(self) -> bool:
        """Tell whether the best roster's cost is far enough above the lower bound to keep searching.

        Any gap is enough, unless the programme is too large to prove optimal. Then the gap must be over the
        share NEAR_ENOUGH of the bound.
        """
        if not self._has_gap:
            return False
        return self._is_provable or self._best_cost > self._bound * (1 + NEAR_ENOUGH)

    def _consider(self, values: Floats | None) -> None:
        """Keep a solution as the best if it is feasible, and either cheaper or as cheap and tidier.

        None is ignored. Tidier means fewer different shifts, fewer idle hours and more even spare cover.
        """
        if values is None or not self._programme.is_feasible(values):
            return
        cost = self._programme.cost_of(values)
        if self._best is None:
            is_better = True
        elif abs(cost - self._best_cost) < _SAME_COST:
            is_better = self._tidier.untidiness(values) < self._tidier.untidiness(self._best)
        else:
            is_better = cost < self._best_cost
        if is_better:
            self._best = values
            self._best_cost = cost

    def _complete(self, relaxed: Floats, fewer: int = 0, placements: Bools | bool = True) -> None:
        """Try a roster that keeps a relaxed solution's whole agents, less `fewer` on each placed shift.

        An integer programme with limits on time and nodes covers the rest, using only the shifts that
        `placements` marks. The result becomes the best roster if it is better. Do nothing if the best is
        already near enough to the lower bound.
        """
        if not self._should_go_on:
            return
        programme = self._programme
        fixed = programme.round_down(relaxed, fewer)
        is_free = np.ones(programme.variable_count, dtype=bool)
        is_free[: programme.placement_count] = placements

        # Of a daily target's steps, only those near each interval's last are chosen again. Those far below
        # it are taken, and those far above it are not.
        lower_steps = np.arange(programme.placement_count, programme.variable_count - _STEP_REACH)
        in_same_interval = programme.start_day[lower_steps] == programme.start_day[lower_steps + _STEP_REACH]
        lower_steps = lower_steps[in_same_interval]
        higher_steps = lower_steps + _STEP_REACH
        fixed[lower_steps] = relaxed[higher_steps] > 1 - TOLERANCE
        is_free[higher_steps] = relaxed[lower_steps] > TOLERANCE
        is_free[lower_steps] &= fixed[lower_steps] == 0

        seconds = self._clock.seconds_left * _TIME_SHARE_TO_COMPLETE
        self._consider(programme.complete(fixed, np.flatnonzero(is_free), seconds, _NODE_LIMIT).values)

    def _dive(self, relaxed: Floats) -> None:
        """Round up each day's largest fraction and solve the relaxation again, until no fraction is left.

        Each round's solution is also rounded up in full, and becomes the best roster if it is better. The
        dive ends early if the best reaches the lower bound, or a relaxation gives no solution.
        """
        programme = self._programme
        relaxation = replace(programme, is_integer=np.zeros_like(programme.is_integer))
        values: Floats | None = relaxed
        while values is not None and self._has_gap:
            self._consider(programme.round_up(values))
            fixed = programme.round_down(values)
            fractions = (values - fixed)[: programme.placement_count]
            fraction_count = np.count_nonzero(fractions > TOLERANCE)
            if not fraction_count:
                return
            largest_first = np.argsort(-fractions, kind="stable")[:fraction_count]
            days = np.floor(programme.start_day[largest_first])
            _, first_of_day = np.unique(days, return_index=True)
            fixed[largest_first[first_of_day]] += 1
            values = relaxation.complete(fixed, self._all_variables, self._clock.seconds_left).values

    def _improve_day_by_day(self) -> None:
        """Solve each window of 24 hours again in turn, with the rest of the best roster fixed.

        The windows overlap, and each better result becomes the best roster. Stop if there is no roster, it is
        near enough to the lower bound, or the time is up.
        """
        programme = self._programme
        start_day = programme.start_day
        for window_start in np.arange(start_day.min(), start_day.max(), _DAY_STRIDE):
            if self._best is None or not self._should_go_on or not self._clock.seconds_left:
                return
            is_free = (start_day >= window_start) & (start_day < window_start + 1)
            fixed = np.where(is_free, 0, self._best)
            seconds = self._clock.seconds_left * _TIME_SHARE_FOR_A_DAY
            self._consider(programme.complete(fixed, np.flatnonzero(is_free), seconds, _NODE_LIMIT).values)

    def _branch_and_bound(self) -> None:
        """Solve the whole integer programme in the time left, and update the best roster and the lower bound.

        Do nothing if the best roster is at the bound, or if there is a roster and the programme is too large
        to prove optimal. With no roster yet, allow at least GRACE_SECONDS.
        """
        has_roster = self._best is not None
        if not self._has_gap or (has_roster and not self._is_provable):
            return
        programme = self._programme
        seconds = self._clock.seconds_left
        if not has_roster:
            seconds = max(seconds, GRACE_SECONDS)
        result = programme.complete(np.zeros(programme.variable_count), self._all_variables, seconds)
        self._consider(result.values)
        self._bound = max(self._bound, programme.tighten_bound(result.bound))
