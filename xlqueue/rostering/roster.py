"""The cheapest shifts that cover a need."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.numerics.deadline import check_deadline
from xlqueue.rostering.formulation import CoveringProblem, DailyTarget
from xlqueue.rostering.placing import OpenHours, Placements
from xlqueue.rostering.programme import TOLERANCE, Clock, Programme, minimise
from xlqueue.rostering.search import GRACE, cheapest
from xlqueue.rostering.shift import Shift

#: A part that is hard may take this many times its share of the time that is left.
_LEEWAY = 4


class NoCoverError(OutOfRangeError):
    """The caller knows the dates, and so words the message."""

    def __init__(self, intervals: Ints, *, capped: bool) -> None:
        super().__init__("No roster covers every interval.")
        self.intervals = intervals
        #: Whether shifts do reach these intervals, but too few are allowed.
        self.capped = capped


@dataclass(frozen=True)
class Roster:
    #: The shifts that are used, in order of time, and the agents on each.
    placed: Placements
    agents: Floats
    #: The agents at work in each interval.
    cover: Floats
    #: Paid hours, each times its shift's cost.
    cost: float
    #: No roster costs less.
    bound: float
    #: The kinds of shift that have a place in the open hours, whether or not they are used.
    fitting: frozenset[int]

    @property
    def paid_hours(self) -> float:
        return float(self.agents @ self.placed.paid_hours)


class Budget:
    """The time for a whole job, shared out by intervals. `advance` is told how many more of them are done."""

    def __init__(
        self, seconds: float, intervals: int, advance: Callable[[int], None] = lambda _: None
    ) -> None:
        self._ends_at, self._intervals, self._advance = time.monotonic() + seconds, intervals, advance

    @contextmanager
    def share(self, intervals: int) -> Iterator[Clock]:
        began, told = time.monotonic(), 0
        seconds = (self._ends_at - began) * min(_LEEWAY * intervals / max(self._intervals, 1), 1)

        def tell() -> None:
            nonlocal told
            check_deadline()
            done = int(intervals * min((time.monotonic() - began) / max(seconds, 1), 0.99))
            self._advance(done - told)
            told = done

        yield Clock(began + seconds, tell)
        self.skip(intervals, told)

    def extend(self, intervals: int) -> None:
        """Some intervals are to be done again."""
        self.skip(-intervals)

    def skip(self, intervals: int, told: int = 0) -> None:
        self._intervals -= intervals
        self._advance(intervals - told)


def whole_agents(need: Floats) -> Floats:
    return np.ceil(np.round(need, 9)) + 0.0


def choose_shifts(
    hours: OpenHours, need: Floats, shifts: Sequence[Shift], budget: Budget, daily: DailyTarget | None = None
) -> Roster:
    """At least `need` agents in each interval, and any daily target met, at the least cost."""
    need = whole_agents(need)
    problem = CoveringProblem(hours, need, shifts, daily)
    placed, agents, bound = problem.placed, np.zeros(len(problem.placed.kind)), 0.0
    if (unreached := (need > 0) & (hours.cover(placed, agents + 1) == 0)).any():
        raise NoCoverError(np.flatnonzero(unreached), capped=False)
    parts = list(problem.parts())
    for part in parts:
        problem.check_size(part)
    budget.skip(len(hours) - len(problem.intervals))
    short = []
    for part in parts:
        with budget.share(len(part.rows)) as clock:
            programme = problem.programme(part)
            values, least = cheapest(programme, clock)
        if values is None:
            short.append(problem.intervals[part.rows[_short_rows(programme)]])
        else:
            agents[part.columns], bound = values[: programme.shifts], bound + least
    if short:
        raise NoCoverError(np.sort(np.concatenate(short)), capped=True)
    used = np.flatnonzero(agents)
    used = used[np.lexsort((placed.break_start[used], placed.kind[used], placed.start[used]))]
    placed, agents = placed.take(used), agents[used]
    cover = hours.cover(placed, agents)
    if (cover < need).any():
        raise RuntimeError("The solver's roster does not cover the need.")
    cost = float(agents * placed.paid_hours @ np.array([each.cost for each in shifts])[placed.kind])
    bound = cost if math.isclose(bound, cost, rel_tol=1e-10) else bound
    return Roster(placed, agents, cover, cost, bound, problem.fitting)


def _short_rows(programme: Programme) -> Ints:
    """The intervals that are left short by a roster that comes as near as the caps allow."""
    count, size = programme.intervals, len(programme.cost)
    matrix = sparse.hstack([programme.matrix, sparse.eye_array(len(programme.least), count)], format="csc")
    cost, most = np.repeat((0.0, 1.0), (size, count)), np.append(programme.most, np.full(count, math.inf))
    for whole in (False, np.append(programme.whole, np.zeros(count, dtype=bool))):
        values = minimise(cost, matrix, (programme.least, math.inf), most, whole, GRACE).values
        if values is not None and (short := values[size:] > TOLERANCE).any():
            return np.flatnonzero(short)
    return np.arange(count)
