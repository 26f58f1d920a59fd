"""Among rosters that cost the same, those with few different shifts and evenly spread spare cover."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from xlqueue.numerics.arrays import Floats
from xlqueue.rostering.programme import TOLERANCE, Clock, Programme, matrix_of, minimise

#: Up to this many placements, each gets a switch that says whether it is used, and the answer is exact.
MOST_FOR_EXACT = 32
_EXACT_NODES = 200
#: In days.
_FURTHEST_MOVE = 0.25
# The square of the spare cover is drawn with corners at these multiples of its mean.
_CORNERS = np.array([0, 1, 2, 4])
# Against one more different shift: the price of the cheapest shift, so that cost comes first, and an hour
# paid where nobody is needed.
_SHIFT_WEIGHT, _IDLE_WEIGHT = 1e4, 10


class Tidier:
    """Untidiness counts each different shift, each hour paid where nobody is needed, and squared spare cover.

    The squares of `relaxed`, the cheapest fractional answer, weigh as much as a tenth of its shifts.
    """

    def __init__(self, programme: Programme, relaxed: Floats, clock: Clock) -> None:
        self._programme, self._relaxed, self._clock = programme, relaxed, clock
        # Under a daily target no cover is spare: all of it adds to the day's service.
        self._rows = rows = programme.intervals if programme.shifts == len(programme.cost) else 0
        spare = self._spare(relaxed)
        self._weight = max(np.count_nonzero(relaxed > TOLERANCE) / 10, 0.9) / (spare @ spare + rows + 1)
        self._idle = _IDLE_WEIGHT * programme.idle_hours
        corners = np.ceil(_CORNERS * max(spare.sum() / programme.intervals, 1) - TOLERANCE)
        # Spare cover is laid in slices, each dearer than the one below it.
        self._slice_cost = np.repeat(self._weight * (corners + np.append(corners[1:], 2 * corners[-1])), rows)
        self._most = np.append(programme.most, np.repeat(np.diff(corners, append=math.inf), rows))
        count, height = len(self._slice_cost), len(programme.least)
        slices = matrix_of(
            -np.ones(count), np.tile(np.arange(rows), len(corners)), np.arange(count), (height, count)
        )
        self._matrix = sparse.hstack([programme.matrix, slices], format="csc")
        self._limits = programme.least, np.where(np.arange(height) < rows, programme.least, math.inf)

    def _spare(self, values: Floats) -> Floats:
        return (self._programme.matrix @ values - self._programme.least)[: self._rows]

    def untidiness(self, values: Floats) -> float:
        agents, spare = values[: self._programme.shifts], self._spare(values)
        return np.count_nonzero(agents) + float(self._idle @ agents + self._weight * spare @ spare)

    def gathered(self, rounds: int) -> Iterator[Floats]:
        """More fractional answers that are cheapest, on fewer and fewer shifts.

        Each round charges an agent less on the shifts that had more in the round before.
        """
        values, price = self._relaxed, self._programme.cost[: self._programme.shifts]
        for _ in range(rounds):
            cost = self._costs(_SHIFT_WEIGHT * price / price.min() + 1 / (values[: len(price)] + 1))
            found = minimise(
                cost, self._matrix, self._limits, self._most, False, self._clock.seconds_left / 4
            ).values
            if found is None:
                return
            yield (values := found[: len(values)])

    def moved(self, values: Floats) -> Floats:
        """After moving agents from each shift to another of the same cost, wherever that is tidier."""
        programme, values = self._programme, values.copy()
        over = programme.matrix @ values - programme.least
        for old in np.flatnonzero(values[: programme.shifts]):
            near = np.flatnonzero(programme.cost == programme.cost[old])
            near = near[np.abs(programme.when[near] - programme.when[old]) <= _FURTHEST_MOVE]
            columns = programme.matrix[:, near]
            rows = np.flatnonzero(np.bincount(columns.indices))
            change = columns[rows].toarray()
            change -= change[:, near == old]
            agents = values[old]
            while agents and self._clock.seconds_left:
                slack = over[rows, None] + agents * change
                score = self._weight * (slack[rows < self._rows] ** 2).sum(axis=0) + agents * self._idle[near]
                score += (values[near] == 0) + (near == old) * (agents == values[old]) * 1.0
                score[slack.min(axis=0) < -TOLERANCE] = math.inf
                if score.min() < score[near == old][0] - TOLERANCE:
                    values[[old, near[score.argmin()]]] += -agents, agents
                    over[rows] = slack[:, score.argmin()]
                    agents = min(agents, values[old])
                else:
                    agents //= 2
        return values

    def tidiest(self, values: Floats) -> Floats | None:
        """No dearer than these values, and whole."""
        programme, count, width = self._programme, self._programme.shifts, len(self._most)
        # More agents than the greatest need that a shift covers would be a waste.
        most = (programme.matrix[:, :count].toarray().T * programme.least).max(axis=1)
        blocks = [
            [self._matrix, None],
            [sparse.csc_array(np.pad(-programme.cost, (0, width - len(values)))[None]), None],
            [-sparse.eye_array(count, width), sparse.diags_array(np.maximum(most, values[:count]))],
        ]
        low, high = self._limits
        found = minimise(
            np.append(self._costs(np.zeros(count)), np.ones(count)),
            sparse.block_array(blocks, format="csc"),
            (
                np.r_[low, -programme.cost @ values, np.zeros(count)],
                np.r_[high, np.full(count + 1, math.inf)],
            ),
            np.append(self._most, np.ones(count)),
            np.r_[programme.whole, np.zeros(width - len(values), bool), np.ones(count, bool)],
            self._clock.seconds_left,
            _EXACT_NODES,
        ).values
        return None if found is None else found[: len(values)]

    def _costs(self, of_an_agent: Floats) -> Floats:
        others = np.zeros(len(self._programme.cost) - len(of_an_agent))
        return np.concatenate((of_an_agent + self._idle, others, self._slice_cost))
