"""Among rosters that cost the same, prefer those with few different shifts and evenly spread spare cover.

    untidiness = the placements in use + _IDLE_WEIGHT · idle hours + w · Σ_i spare[i]²

Idle hours are paid where nobody is needed, and spare[i] is interval i's cover beyond its need. The weight w
makes the squares of the linear relaxation's solution count about as much as a tenth of its placements,
or about 0.9 if that is more. Under a daily target no cover is spare, so that term is 0.

A linear programme cannot hold a square, so the programmes here take a piecewise linear one. They add
variables for the segments of each interval's spare cover, each dearer than the one below it, and make the
cover rows into equations:

    Σ_j a[i,j] x[j] − Σ_k segment[i,k] = need[i]

`formulation.py` defines a[i,j], x[j] and need[i].
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.rostering.programme import TOLERANCE, Clock, Programme, minimise, sparse_matrix

#: A programme of up to this many variables is small enough for `Tidier.tidiest`.
MOST_VARIABLES_FOR_EXACT = 32
_EXACT_NODE_LIMIT = 200
#: Agents are moved only between placements that start within this many days of each other.
_FURTHEST_MOVE_DAYS = 0.25
#: Each search for a sparser relaxation may take this share of the time that is left.
_TIME_SHARE_A_ROUND = 1 / 4

# The weights are against one more placement in use, which counts 1.
#: The weight of one agent on the cheapest shift. It is large, so that cost comes first.
_COST_WEIGHT = 1e4
#: The weight of an hour that is paid where nobody is needed.
_IDLE_WEIGHT = 10
#: The relaxation's squares weigh 1 for each so many placements that it uses.
_PLACEMENTS_A_UNIT_OF_SQUARES = 10
#: In a small roster they weigh this much, which is just less than one more placement.
_LEAST_WEIGHT_OF_SQUARES = 0.9
#: The piecewise linear square has its breakpoints at these multiples of the mean spare cover.
_BREAKPOINTS = np.array([0, 1, 2, 4])


class Tidier:
    """The measure of untidiness for one programme's solutions, and the searches that lower it."""

    def __init__(self, programme: Programme, relaxed: Floats, clock: Clock) -> None:
        """Prepare to choose among rosters of equal cost, by weighing their idle hours and spare cover.

        The weight of spare cover is scaled to `relaxed`, the linear relaxation's optimal solution. A copy of
        the programme's matrix gains variables that make each interval's squared spare cover piecewise linear.
        """
        self._programme = programme
        self._relaxed = relaxed
        self._clock = clock
        has_daily_target = programme.variable_count > programme.placement_count
        #: The first so many rows can have spare cover. Under a daily target all cover adds to the service.
        self._spare_rows = 0 if has_daily_target else programme.interval_count
        #: For each placement, the untidiness of one agent's idle hours.
        self._idle_cost = _IDLE_WEIGHT * programme.idle_hours

        spare = self._spare_cover(relaxed)
        in_use = np.count_nonzero(relaxed > TOLERANCE)
        weight_of_squares = max(in_use / _PLACEMENTS_A_UNIT_OF_SQUARES, _LEAST_WEIGHT_OF_SQUARES)
        # Whole agents leave more spare than fractions do, so each interval's square counts as 1 more.
        self._square_weight = weight_of_squares / (spare @ spare + self._spare_rows + 1)

        mean_spare = max(spare.sum() / programme.interval_count, 1)
        breakpoints = np.ceil(_BREAKPOINTS * mean_spare - TOLERANCE)
        # From a to b, the square's slope is a + b. The last segment has no end, and takes b = 2a.
        slopes = breakpoints + np.append(breakpoints[1:], 2 * breakpoints[-1])
        lengths = np.diff(breakpoints, append=math.inf)
        self._segment_cost = np.repeat(self._square_weight * slopes, self._spare_rows)

        # These describe the programme with the segments' variables after its own.
        row_count = len(programme.row_lower)
        segment_count = len(self._segment_cost)
        segment_rows = np.tile(np.arange(self._spare_rows), len(breakpoints))
        segments = sparse_matrix(
            -np.ones(segment_count), segment_rows, np.arange(segment_count), (row_count, segment_count)
        )
        self._matrix = sparse.hstack([programme.matrix, segments], format="csc")
        self._upper = np.append(programme.upper, np.repeat(lengths, self._spare_rows))
        self._row_upper = np.where(np.arange(row_count) < self._spare_rows, programme.row_lower, math.inf)

    def untidiness(self, values: Floats) -> float:
        """Return the score by which rosters of equal cost are ranked. Lower is better.

        It is the number of different shifts in use, plus weighted sums of the hours paid where nobody is
        needed and of the squares of each interval's cover beyond its need.
        """
        agents = values[: self._programme.placement_count]
        spare = self._spare_cover(values)
        weighted_squares = (self._square_weight * spare) @ spare
        return np.count_nonzero(agents) + float(self._idle_cost @ agents + weighted_squares)

    def sparser_relaxations(self, rounds: int) -> Iterator[Floats]:
        """Yield up to `rounds` more solutions of the relaxation, as cheap but meant to use fewer placements.

        This is reweighted ℓ1 minimisation: each round charges an agent less on the placements that had more
        agents in the round before. A placement is a shift with a given start and break. The rounds end early
        if one gives no solution in its share of the time.
        """
        programme = self._programme
        cost = programme.cost[: programme.placement_count]
        weighted_cost = _COST_WEIGHT * cost / cost.min()
        values = self._relaxed
        for _ in range(rounds):
            agents = values[: programme.placement_count]
            result = minimise(
                self._objective(weighted_cost + 1 / (agents + 1)),
                self._matrix,
                row_lower=programme.row_lower,
                row_upper=self._row_upper,
                upper=self._upper,
                is_integer=False,
                seconds=self._clock.seconds_left * _TIME_SHARE_A_ROUND,
            )
            if result.values is None:
                return
            values = result.values[: programme.variable_count]
            yield values

    def move_agents(self, values: Floats) -> Floats:
        """Return a copy of a solution with agents moved to nearby shifts of equal cost, where that is tidier.

        Tidier means fewer different shifts, fewer idle hours and more even spare cover. This is one pass of
        local search over the shifts in use, and it breaks no constraint.
        """
        programme = self._programme
        values = values.copy()
        slack = programme.matrix @ values - programme.row_lower
        for source in np.flatnonzero(values[: programme.placement_count]).tolist():
            self._move_agents_from(source, values, slack)
        return values

    def tidiest(self, values: Floats) -> Floats | None:
        """Search for the tidiest whole solution that costs no more than `values`.

        At the limit on time or nodes, return the best found so far, which may be less tidy than `values`.
        Return None if none was found.

        Each placement j gets a binary variable used[j], which counts 1 in the objective. The new rows are:

            −Σ_j cost[j] x[j] ≥ −(the cost of `values`)
            most[j] used[j] − x[j] ≥ 0        for each placement j
        """
        programme = self._programme
        placement_count = programme.placement_count
        segment_count = len(self._segment_cost)
        # More agents than the greatest need that a placement covers would be a waste.
        needs_covered = programme.matrix[:, :placement_count].toarray().T * programme.row_lower
        most = np.maximum(needs_covered.max(axis=1), values[:placement_count])
        cost_row = np.pad(-programme.cost, (0, segment_count))
        blocks = [
            [self._matrix, None],
            [sparse.csc_array(cost_row[None]), None],
            [-sparse.eye_array(placement_count, len(cost_row)), sparse.diags_array(most)],
        ]

        zeros = np.zeros(placement_count)
        ones = np.ones(placement_count)
        is_integer = (programme.is_integer, np.zeros(segment_count, bool), np.ones(placement_count, bool))
        result = minimise(
            np.append(self._objective(zeros), ones),
            sparse.block_array(blocks, format="csc"),
            row_lower=np.concatenate((programme.row_lower, [-programme.cost_of(values)], zeros)),
            row_upper=np.append(self._row_upper, np.full(1 + placement_count, math.inf)),
            upper=np.append(self._upper, ones),
            is_integer=np.concatenate(is_integer),
            seconds=self._clock.seconds_left,
            node_limit=_EXACT_NODE_LIMIT,
        )
        if result.values is None:
            return None
        return result.values[: programme.variable_count]

    def _spare_cover(self, values: Floats) -> Floats:
        """Return each interval's cover beyond its need, or an empty array under a daily target."""
        slack = self._programme.matrix @ values - self._programme.row_lower
        return slack[: self._spare_rows]

    def _objective(self, agent_cost: Floats) -> Floats:
        """Return the objective's coefficients for a search for a tidy roster, one for each variable.

        First come the placed shifts, each at its `agent_cost` plus a penalty for idle hours. Then come zeros
        for any daily target's variables, and the slopes of the piecewise linear penalty on spare cover.
        """
        step_count = self._programme.variable_count - self._programme.placement_count
        return np.concatenate((agent_cost + self._idle_cost, np.zeros(step_count), self._segment_cost))

    def _nearby_placements(self, source: int) -> Ints:
        """Return the indices of the placed shifts that cost the same as shift `source` and start near it.

        Near is within _FURTHEST_MOVE_DAYS days. `source` itself is included.
        """
        programme = self._programme
        same_cost = np.flatnonzero(programme.cost == programme.cost[source])
        days_apart = np.abs(programme.start_day[same_cost] - programme.start_day[source])
        return same_cost[days_apart <= _FURTHEST_MOVE_DAYS]

    def _move_agents_from(self, source: int, values: Floats, slack: Floats) -> None:
        """Move agents from the placed shift `source` to nearby ones of equal cost, where that is tidier.

        It changes in place `values`, the solution, and `slack`, each constraint's surplus, which may not go
        below 0. All the agents are tried together. Whenever no move lowers the untidiness, half as many are
        tried, until none are left or the time is up.
        """
        targets = self._nearby_placements(source)
        is_source = targets == source
        columns = self._programme.matrix[:, targets]
        rows = np.unique(columns.indices)
        # Each column is the change in these rows when one agent moves from the source to that target.
        change = columns[rows].toarray()
        change -= change[:, is_source]

        agents = values[source]
        while agents and self._clock.seconds_left:
            slack_after = slack[rows, None] + agents * change
            squares = (slack_after[rows < self._spare_rows] ** 2).sum(axis=0)
            score = self._square_weight * squares + agents * self._idle_cost[targets]
            # A placement counts 1 if it would be in use only for the sake of these agents.
            score += (values[targets] == 0) | (is_source & (agents == values[source]))
            score[slack_after.min(axis=0) < -TOLERANCE] = math.inf

            best = score.argmin()
            score_of_staying = score[is_source][0]
            if score[best] < score_of_staying - TOLERANCE:
                values[source] -= agents
                values[targets[best]] += agents
                slack[rows] = slack_after[:, best]
                agents = min(agents, values[source])
            else:
                agents //= 2
