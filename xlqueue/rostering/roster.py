"""Choose the cheapest shifts that cover a need for agents, within a budget of time."""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.numerics.deadline import check_deadline
from xlqueue.progress import Advance, ignore_advance
from xlqueue.rostering.formulation import CoveringProblem, DailyTarget
from xlqueue.rostering.placing import OpenHours, Placements
from xlqueue.rostering.programme import TOLERANCE, Clock, Programme, minimise
from xlqueue.rostering.search import GRACE_SECONDS, find_cheapest
from xlqueue.rostering.shift import Shift

#: A part that is hard may take this many times its share of the time that is left.
_LEEWAY = 4
#: Progress shows at most this share of a part as done, until the part ends.
_MOST_SHOWN_DONE = 0.99
#: A need is rounded to this many decimals first, so that a rounding error costs no agent.
_DECIMALS_OF_NEED = 9
#: A bound within this share of the cost differs only by the order in which the parts were added up.
_SAME_TOTAL = 1e-10


class NoCoverError(OutOfRangeError):
    """A need that no roster can cover. The caller knows the dates, and so words the message for the user."""

    def __init__(self, intervals: Ints, *, capped: bool) -> None:
        """Record the indices of the intervals that no roster can cover, and why.

        `capped` is true if shifts do reach them but too few are allowed, and false if no shift reaches them.
        """
        super().__init__("No roster covers every interval.")
        #: The intervals that are left short, as indices into the open hours.
        self.intervals = intervals
        #: Whether shifts do reach these intervals, but too few are allowed.
        self.capped = capped


@dataclass(frozen=True)
class Roster:
    """The shifts that were chosen for some open hours, and how near their cost is to the least possible."""

    #: The placements that are used, in order of time.
    placed: Placements
    #: The agents on each of those placements.
    agents: Floats
    #: The hours that one agent on each of those placements is paid.
    hours_an_agent: Floats
    #: The agents at work in each interval.
    cover: Floats
    #: The paid hours, each times its shift's cost.
    cost: float
    #: No roster costs less. It equals `cost` where this roster is proven cheapest.
    bound: float
    #: The kinds of shift that have a place in the open hours, whether or not they are used.
    fitting: frozenset[int]

    @property
    def paid_hours(self) -> float:
        """Return the paid hours of all the agents together."""
        return float(self.agents @ self.hours_an_agent)


class Budget:
    """The time for a whole job, which is shared among its searches by their numbers of intervals."""

    def __init__(self, seconds: float, intervals: int, advance: Advance = ignore_advance) -> None:
        """Allow `seconds` from now for all the searches for a roster over this number of intervals.

        `advance` will be called with each further number of intervals done, to report progress.
        """
        self._ends_at = time.monotonic() + seconds
        self._intervals_left = intervals
        self._advance = advance

    @contextmanager
    def share(self, intervals: int) -> Iterator[Clock]:
        """Yield the deadline for a search over so many intervals, and count them as done when the block ends.

        The search gets _LEEWAY times its intervals' share of the time that is left, but no more than all of
        it. Each reading of the clock reports progress, and checks the job's own time limit.
        """
        began = time.monotonic()
        share_of_time = min(_LEEWAY * intervals / max(self._intervals_left, 1), 1)
        seconds = (self._ends_at - began) * share_of_time
        reported = 0

        def report_progress() -> None:
            """Check the job's deadline, and report intervals as done in step with the time used."""
            nonlocal reported
            check_deadline()
            share_used = (time.monotonic() - began) / max(seconds, 1)
            done = int(intervals * min(share_used, _MOST_SHOWN_DONE))
            self._advance(done - reported)
            reported = done

        yield Clock(ends_at=began + seconds, on_read=report_progress)
        self._intervals_left -= intervals
        self._advance(intervals - reported)

    def skip(self, intervals: int) -> None:
        """Take so many intervals off those left to search, and report them as done."""
        self._intervals_left -= intervals
        self._advance(intervals)

    def extend(self, intervals: int) -> None:
        """Add so many intervals to those left to search, and move the progress back. No time is added."""
        self.skip(-intervals)


def whole_agents(need: Floats) -> Floats:
    """Round each need up to whole agents, but not for a mere rounding error."""
    # Adding 0.0 turns −0.0 into 0.0.
    return np.ceil(np.round(need, _DECIMALS_OF_NEED)) + 0.0


def choose_shifts(
    hours: OpenHours, need: Floats, shifts: Sequence[Shift], budget: Budget, daily: DailyTarget | None = None
) -> Roster:
    """Find the cheapest roster that has `need` agents or more in each interval, and meets any daily target.

    The roster has the shifts used in order of time, the agents on each, each interval's cover, the cost and a
    lower bound on it. `need` is rounded up. If the budget's time runs out, return the best roster so far.
    Raise `NoCoverError` if there is no such roster, and `OutOfRangeError` if the problem is too large or no
    roster was found in time.
    """
    need = whole_agents(need)
    problem = CoveringProblem(hours, need, shifts, daily)
    placed = problem.placed
    is_reached = hours.cover(placed, np.ones(len(placed.kind))) > 0
    unreached = np.flatnonzero((need > 0) & ~is_reached)
    if len(unreached):
        raise NoCoverError(unreached, capped=False)
    agents, bound = _solve_parts(problem, budget, len(hours))

    used = np.flatnonzero(agents)
    # The last key sorts first: by start, then by kind, then by break.
    used = used[np.lexsort((placed.break_start[used], placed.kind[used], placed.start[used]))]
    placed = placed.take(used)
    agents = agents[used]
    cover = hours.cover(placed, agents)
    if (cover < need).any():
        raise RuntimeError("The solver's roster does not cover the need.")

    hourly_cost = np.array([shift.cost for shift in shifts])[placed.kind]
    hours_an_agent = hours.paid_hours(placed)
    cost = float((agents * hours_an_agent) @ hourly_cost)
    if math.isclose(bound, cost, rel_tol=_SAME_TOTAL):
        bound = cost
    return Roster(
        placed=placed,
        agents=agents,
        hours_an_agent=hours_an_agent,
        cover=cover,
        cost=cost,
        bound=bound,
        fitting=problem.fitting,
    )


def _solve_parts(problem: CoveringProblem, budget: Budget, open_intervals: int) -> tuple[Floats, float]:
    """Return the agents on each shift of `problem.placed`, and a lower bound on the whole cost.

    Each independent part is solved in its share of the budget, which counts all `open_intervals` as done,
    those with no need included. If the caps on shifts leave any part with no solution, raise `NoCoverError`
    with the intervals that are short in all such parts. Raise `OutOfRangeError` if a part is too large, or
    runs out of time with no roster.
    """
    parts = problem.parts()
    for part in parts:
        problem.check_size(part)
    budget.skip(open_intervals - len(problem.intervals))

    agents = np.zeros(len(problem.placed.kind))
    bound = 0.0
    short_intervals = []
    for part in parts:
        with budget.share(len(part.rows)) as clock:
            programme = problem.programme(part)
            result = find_cheapest(programme, clock)
        if result.values is None:
            short_rows = part.rows[_rows_left_short(programme)]
            short_intervals.append(problem.intervals[short_rows])
        else:
            agents[part.columns] = result.values[: programme.placement_count]
            bound += result.bound
    if short_intervals:
        raise NoCoverError(np.sort(np.concatenate(short_intervals)), capped=True)
    return agents, bound


def _rows_left_short(programme: Programme) -> Ints:
    """Return the rows of the intervals that an infeasible programme's nearest roster leaves short of agents.

    This is elastic programming: each interval's row gets a variable for its missing agents, and their sum is
    minimised under the caps on shifts. If that singles out no row, those of all the intervals are returned.
    """
    interval_count = programme.interval_count
    missing_agents = sparse.eye_array(len(programme.row_lower), interval_count)
    matrix = sparse.hstack([programme.matrix, missing_agents], format="csc")
    cost = np.append(np.zeros(programme.variable_count), np.ones(interval_count))
    upper = np.append(programme.upper, np.full(interval_count, math.inf))
    with_whole_agents = np.append(programme.is_integer, np.zeros(interval_count, dtype=bool))
    # The relaxation is quicker, but fractions of agents may cover a need that whole agents cannot.
    for is_integer in (False, with_whole_agents):
        result = minimise(
            cost,
            matrix,
            row_lower=programme.row_lower,
            upper=upper,
            is_integer=is_integer,
            seconds=GRACE_SECONDS,
        )
        if result.values is None:
            continue
        short_rows = np.flatnonzero(result.values[programme.variable_count :] > TOLERANCE)
        if len(short_rows):
            return short_rows
    return np.arange(interval_count)
