"""The cheapest answer to a programme of shifts, and a bound that proves how good it is.

With fractions of agents allowed, the problem is quick to solve, and its cost is a bound. Its whole agents
are kept, and a small integer programme covers the rest with the shifts in use. That usually reaches the
bound. Where it does not, the search widens: to every shift, to each day afresh, and at last to everything.
"""

import math
from dataclasses import replace

import numpy as np

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.rostering.programme import TOLERANCE, Clock, Found, Programme, minimise
from xlqueue.rostering.tidy import MOST_FOR_EXACT, Tidier

#: The seconds that the first roster may take, however little time is left.
GRACE = 15.0
#: On more entries than this HiGHS proves nothing, and runs far past its time limit.
MOST_ENTRIES_TO_PROVE = 500_000
#: On so many, the search ends once its cost is within this share of the bound.
NEAR_ENOUGH = 5e-4
#: A partial search ends by its count of nodes, so that a slow computer finds the same roster.
_NODES = 300
#: How many agents a daily target may move in an interval, from the fractional answer.
_REACH = 4
#: Days. A programme that is longer has shifts that join day to day.
_LONG = 1.5


def cheapest(programme: Programme, clock: Clock) -> Found:
    """The values are None only where there is no answer."""
    rows, seconds = (programme.least, math.inf), max(clock.seconds_left, GRACE)
    relaxed = minimise(programme.cost, programme.matrix, rows, programme.most, False, seconds)
    found = relaxed if relaxed.values is None else _RosterSearch(programme, relaxed.values, clock).run()
    if found.values is None and found.bound < math.inf:
        raise OutOfRangeError(
            "No roster was found within the time limit. Allow more time, take fewer days at a time, "
            "or use longer intervals."
        )
    return found


class _RosterSearch:
    def __init__(self, programme: Programme, relaxed: Floats, clock: Clock) -> None:
        self._programme, self._relaxed, self._clock = programme, relaxed, clock
        self._tidier = Tidier(programme, relaxed, clock)
        self._everything = np.arange(len(relaxed))
        self._is_long = np.ptp(programme.when) > _LONG
        self._is_provable = programme.matrix.nnz <= MOST_ENTRIES_TO_PROVE
        self._best: Floats | None = None
        self._cost, self._bound = math.inf, programme.rounded_up(programme.cost_of(relaxed))

    def run(self) -> Found:
        programme = self._programme
        rounds = [self._relaxed, *self._tidier.gathered(2 if self._is_provable else 1)]
        for values in rounds:
            self._consider(self._rounded(values))
        relaxed = rounds[-1]
        if self._is_long:
            self._dive(relaxed)
        else:
            self._complete(relaxed, less=1, shifts=np.max(rounds, axis=0)[: programme.shifts] > TOLERANCE)
        is_tidy = not (self._is_open or programme.idle_hours.max() > TOLERANCE)
        self._complete(relaxed)
        if self._is_long:
            self._improve_day_by_day()
        self._complete(self._relaxed, less=1)
        if self._is_open and (self._best is None or self._is_provable):
            seconds = max(self._clock.seconds_left, GRACE * (self._best is None))
            found = programme.completed(np.zeros(len(relaxed)), self._everything, seconds)
            self._consider(found.values)
            self._bound = max(self._bound, programme.rounded_up(found.bound))
        if self._best is None:
            return Found(None, self._bound)
        if not is_tidy:
            self._consider(self._tidier.moved(self._best))
        if len(relaxed) <= MOST_FOR_EXACT and np.count_nonzero(self._best) > 1:
            self._consider(self._tidier.tidiest(self._best))
        return Found(self._best, self._bound if self._is_open else self._cost)

    @property
    def _is_open(self) -> bool:
        """Whether a cheaper roster may still exist."""
        return self._cost > self._bound * (1 + 2e-9) + 2 * TOLERANCE

    @property
    def _goes_on(self) -> bool:
        return self._is_open and (self._is_provable or self._cost > self._bound * (1 + NEAR_ENOUGH))

    def _rounded(self, values: Floats) -> Floats:
        return np.where(self._programme.whole, np.ceil(values - TOLERANCE) + 0.0, values)

    def _consider(self, values: Floats | None) -> None:
        if values is None or not self._programme.allows(values):
            return
        cost, untidiness = self._programme.cost_of(values), self._tidier.untidiness
        if self._best is None or (
            untidiness(values) < untidiness(self._best)
            if abs(cost - self._cost) < 1e-7
            else cost < self._cost
        ):
            self._best, self._cost = values, cost

    def _complete(self, relaxed: Floats, less: int = 0, shifts: Bools | bool = True) -> None:
        """Keep the whole agents of each shift, `less` so many, and cover the rest with these shifts."""
        if not self._goes_on:
            return
        programme = self._programme
        kept, free = programme.rounded_down(relaxed, less), np.ones(len(relaxed), dtype=bool)
        free[: programme.shifts] = shifts
        # Of a daily target's steps, only those near each interval's last are chosen again.
        step = np.arange(programme.shifts, len(relaxed) - _REACH)
        step = step[programme.when[step] == programme.when[step + _REACH]]
        kept[step] = relaxed[step + _REACH] > 1 - TOLERANCE
        free[step + _REACH] = relaxed[step] > TOLERANCE
        free[step] &= kept[step] == 0
        seconds = self._clock.seconds_left / 2
        self._consider(programme.completed(kept, np.flatnonzero(free), seconds, _NODES).values)

    def _dive(self, values: Floats | None) -> None:
        """A good roster soon: round up each day's largest fraction, and solve for the rest again."""
        programme = self._programme
        relaxed = replace(programme, whole=np.zeros_like(programme.whole))
        while values is not None and self._is_open:
            self._consider(self._rounded(values))
            kept = programme.rounded_down(values)
            left = (values - kept)[: programme.shifts]
            if not (count := np.count_nonzero(left > TOLERANCE)):
                return
            largest = np.argsort(-left, kind="stable")[:count]
            kept[largest[np.unique(programme.when[largest] // 1, return_index=True)[1]]] += 1
            values = relaxed.completed(kept, self._everything, self._clock.seconds_left).values

    def _improve_day_by_day(self) -> None:
        """Choose again all that starts within 24 hours, and move on by 12."""
        when = self._programme.when
        for first in np.arange(when.min(), when.max(), 0.5):
            if self._best is None or not self._goes_on or not self._clock.seconds_left:
                return
            free = (when >= first) & (when < first + 1)
            kept, seconds = np.where(free, 0, self._best), self._clock.seconds_left / 8
            self._consider(self._programme.completed(kept, np.flatnonzero(free), seconds, _NODES).values)
