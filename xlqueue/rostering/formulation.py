"""Write the choice of shifts as integer programmes: one for each part that can be solved on its own.

This is the set-covering model of shift scheduling, with caps and an optional daily target.

Variables:

    x[j]     the agents on placement j, a whole number from 0 up
    y[i,k]   with a daily target, a "step": how much of the k-th agent beyond interval i's need is counted,
             from 0 to 1

Objective:

    minimise  Σ_j cost[j] x[j]        where cost[j] is placement j's paid hours times its shift's cost

Constraints, in the order of the matrix's rows:

    cover    Σ_j a[i,j] x[j] − Σ_k y[i,k] ≥ need[i]           for each interval i
    target   Σ_i Σ_k gain[i,k] y[i,k] ≥ Σ_i shortfall[i]      for each day, over its intervals i
    order    y[i,k−1] − y[i,k] ≥ 0                            for each step of an interval whose gains rise
    cap      −Σ_j x[j] ≥ −most                                for each capped shift and day, over its starts j

a[i,j] is 1 if placement j works the whole of interval i, and otherwise 0. `DailyTarget` has the gains and
shortfalls. Gains mostly fall with k, so the solver takes the steps in order unasked, and they may be
fractions. Where gains rise, as under a low floor, the order rows are needed, and a step that gains less than
a later one must be whole.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.groups import split_into_groups, sum_by
from xlqueue.rostering.placing import TOO_MANY_WAYS, OpenHours, expand_ranges, place
from xlqueue.rostering.programme import TOLERANCE, Programme, SparseMatrix, sparse_matrix
from xlqueue.rostering.shift import Shift
from xlqueue.units import SECONDS_A_DAY, SECONDS_AN_HOUR

#: The most entries in one part's cover rows: about five months round the clock in quarter-hours, with three
#: kinds of shift.
MOST_ENTRIES = 6_000_000

#: A gain that is greater than an earlier one by fewer calls than this is so only by rounding.
_LEAST_RISE = TOLERANCE / 1000
#: Each day must answer this many calls more, so that the solver's tolerance cannot pass a day that misses.
_TARGET_MARGIN = 10 * TOLERANCE


@dataclass(frozen=True)
class DailyTarget:
    """The rule that each day's intervals must together answer as many calls in time as their targets ask."""

    #: For each interval, how many calls too few are answered in time with just the agents needed.
    shortfall: Floats
    #: A row for each interval: the further calls answered in time by each further agent, then zeros.
    gains: Floats

    def after(self, agents: Floats, more_calls: Floats) -> "DailyTarget":
        """Return a new target for what is left to reach once each interval's need is raised by `agents`.

        Each interval's `gains`, the calls answered in time by each further agent, lose their first `agents`
        entries. Its `shortfall` of calls answered in time falls by their sum, and rises by `more_calls`.
        """
        step_count = self.gains.shape[1]
        # Each row moves left by its agents. A column of zeros stands for every step past the last.
        padded = np.pad(self.gains, ((0, 0), (0, 1)))
        steps = np.arange(step_count) + agents.astype(np.intp)[:, None]
        gains = np.take_along_axis(padded, np.minimum(steps, step_count), axis=1)
        already_gained = (self.gains - gains).sum(axis=1)
        return DailyTarget(shortfall=self.shortfall + more_calls - already_gained, gains=gains)


class Part(NamedTuple):
    """Intervals and placements that share no constraint with any others."""

    #: Indices into `CoveringProblem.intervals`.
    rows: Ints
    #: Indices into `CoveringProblem.placed`.
    columns: Ints


class _TargetSteps(NamedTuple):
    """The variables y of one part, and their target and order rows."""

    #: For each step, the cover row of its interval.
    cover_row: Ints
    is_integer: Bools
    #: With a column for each step: the target rows, and then the order rows.
    matrix: SparseMatrix
    row_lower: Floats


class CoveringProblem:
    """A need for agents in each interval, and the placements of shifts that could help to cover it."""

    def __init__(
        self, hours: OpenHours, need: Floats, shifts: Sequence[Shift], daily: DailyTarget | None
    ) -> None:
        """List every way to place the shifts, and keep those that cover an interval where agents are of use.

        Agents are of use where `need` is above 0, or where they would help to meet the `daily` service level
        target. Raise `OutOfRangeError` if there are too many ways.
        """
        self._hours = hours
        self._need = need
        self._shifts = shifts
        self._daily = daily
        has_use = need > 0
        if daily is not None:
            has_use |= daily.gains.any(axis=1)
        #: The intervals in which agents are of any use, as indices into the open hours.
        self.intervals = np.flatnonzero(has_use)

        placed = place(hours, shifts)
        #: The kinds of shift that have any place in the open hours.
        self.fitting = frozenset(np.unique(placed.kind).tolist())
        useful_before = np.append(0, np.cumsum(np.tile(has_use, 2)))
        spans = useful_before[hours.spans(placed)]
        useful = np.flatnonzero(_intervals_worked(spans))
        #: The placements that cover any of `intervals`.
        self.placed = placed.take(useful)
        #: As `OpenHours.spans` gives them for `placed`, but as indices into two laps of `intervals`.
        self._spans = spans[:, useful]

        #: For each placement, its shift's cap, or inf.
        self._cap = np.array([shift.most for shift in shifts])[self.placed.kind]
        #: A number that the placements of one kind on one day share, as they share any cap.
        self._cap_group = self.placed.start // SECONDS_A_DAY * len(shifts) + self.placed.kind

    def parts(self) -> list[Part]:
        """Split the problem into independent parts, each as indices into `intervals` and `placed`.

        Intervals are in one part if a shift spans them, or if one day's cap on a shift or one day's target
        joins them. With no interval to cover, the list is empty.
        """
        interval_count = len(self.intervals)
        if not interval_count:
            return []
        first_interval = self._spans[0] % interval_count
        is_capped = self._cap < math.inf
        links = [
            self._links_by_placements(),
            _links_by_key(first_interval[is_capped], self._cap_group[is_capped]),
        ]
        if self._daily:
            days = self._hours.start[self.intervals] // SECONDS_A_DAY
            links.append(_links_by_key(np.arange(interval_count), days))
        sources, targets = np.concatenate(links, axis=1)
        graph = sparse_matrix(np.ones(len(sources)), sources, targets, (interval_count, interval_count))
        part_count, part_of_interval = connected_components(graph.tocsr(), directed=False)

        part_of_placement = part_of_interval[first_interval]
        rows = split_into_groups(np.arange(interval_count), part_of_interval, part_count)
        columns = split_into_groups(np.arange(len(part_of_placement)), part_of_placement, part_count)
        return list(map(Part, rows, columns))

    def check_size(self, part: Part) -> None:
        """Raise `OutOfRangeError` if the intervals that a part's shifts work add up to over MOST_ENTRIES."""
        if _intervals_worked(self._spans[:, part.columns]).sum() > MOST_ENTRIES:
            raise OutOfRangeError(TOO_MANY_WAYS)

    def programme(self, part: Part) -> Programme:
        """Return the set-covering integer programme for the cheapest shifts in one part of the problem.

        Its variables are the agents on each placed shift, and then, under a daily target, one from 0 to 1 for
        each agent beyond an interval's need. Its rows are each interval's need, then those of any daily
        target, then the daily caps on shifts.
        """
        placed = self.placed.take(part.columns)
        intervals = self.intervals[part.rows]
        placement_count = len(part.columns)
        cover = self._cover_rows(part)
        cap_rows, caps = self._cap_rows(part.columns)
        steps = self._target_steps(intervals)
        step_count = len(steps.cover_row)
        steps_in_cover = sparse_matrix(
            -np.ones(step_count), steps.cover_row, np.arange(step_count), (len(intervals), step_count)
        )
        blocks = [
            [cover, steps_in_cover],
            [None, steps.matrix],
            [cap_rows, None],
        ]

        hourly_cost = np.array([shift.cost for shift in self._shifts])[placed.kind]
        interval_starts = self._hours.start[intervals]
        interval_hours = (self._hours.end[intervals] - interval_starts) / SECONDS_AN_HOUR
        paid_hours = self._hours.paid_hours(placed)
        return Programme(
            cost=np.append(paid_hours * hourly_cost, np.zeros(step_count)),
            matrix=sparse.block_array(blocks, format="csc"),
            row_lower=np.concatenate((self._need[intervals], steps.row_lower, -caps)),
            upper=np.append(np.full(placement_count, math.inf), np.ones(step_count)),
            is_integer=np.append(np.ones(placement_count, dtype=bool), steps.is_integer),
            placement_count=placement_count,
            interval_count=len(intervals),
            cost_step=_greatest_common_cost(hourly_cost, paid_hours),
            start_day=np.append(placed.start, interval_starts[steps.cover_row]) / SECONDS_A_DAY,
            idle_hours=placed.hours_by_the_clock - interval_hours @ cover,
        )

    def _links_by_placements(self) -> tuple[Ints, Ints]:
        """Return the neighbouring intervals that some placed shift spans together, as two arrays of indices.

        The indices are into `intervals`. The first array has each earlier interval, and the second the next,
        which wraps round to 0. A shift spans its break too.
        """
        interval_count = len(self.intervals)
        first = self._spans[0]
        last = self._spans[-1] - 1
        size = 2 * interval_count + 1
        running_on = np.cumsum(np.bincount(first, minlength=size) - np.bincount(last, minlength=size))
        joined = np.flatnonzero(running_on)
        return joined % interval_count, (joined + 1) % interval_count

    def _cover_rows(self, part: Part) -> SparseMatrix:
        """Return a sparse matrix with a row for each interval of a part, and a column for each placed shift.

        An entry is 1 if the shift works the whole of the interval, and otherwise 0.
        """
        first, stop, first_after_break, stop_after_break = self._spans[:, part.columns]
        range_index, worked = expand_ranges(
            np.append(first, first_after_break), np.append(stop, stop_after_break)
        )
        rows = np.searchsorted(part.rows, worked % len(self.intervals))
        columns = range_index % len(part.columns)
        return sparse_matrix(np.ones(len(rows)), rows, columns, (len(part.rows), len(part.columns)))

    def _cap_rows(self, columns: Ints) -> tuple[SparseMatrix, Floats]:
        """Return the matrix rows that cap the agents who start a kind of shift in a day, and their caps.

        `columns` are indices into `placed`, and the matrix has a column for each. It has a row for each
        capped kind and day, with −1 for each shift that counts towards it. The caps are positive.
        """
        caps = self._cap[columns]
        capped = np.flatnonzero(caps < math.inf)
        groups = self._cap_group[columns[capped]]
        _, first_of_group, rows = np.unique(groups, return_index=True, return_inverse=True)
        matrix = sparse_matrix(-np.ones(len(rows)), rows, capped, (len(first_of_group), len(columns)))
        return matrix, caps[capped[first_of_group]]

    def _target_steps(self, intervals: Ints) -> _TargetSteps:
        """Return the variables and constraints that a daily target adds for some intervals: none without one.

        A variable, or step, stands for one agent beyond an interval's need. The result has each step's
        position in `intervals`, whether it must be whole, a matrix, and its rows' lower bounds. The rows make
        each day's steps make up its shortfall of calls answered in time, and then keep steps in order where a
        later one gains more.
        """
        if self._daily is None:
            return _TargetSteps(
                cover_row=np.zeros(0, np.intp),
                is_integer=np.zeros(0, bool),
                matrix=sparse.csc_array((0, 0)),
                row_lower=np.zeros(0),
            )
        # An interval has a step for each further agent, up to the last that gains anything.
        gains = self._daily.gains[intervals]
        best_from_here = np.maximum.accumulate(gains[:, ::-1], axis=1)[:, ::-1]
        cover_row, agent = np.nonzero(best_from_here > 0)
        step_count = len(cover_row)

        _, day = np.unique(self._hours.start[intervals] // SECONDS_A_DAY, return_inverse=True)
        shortfall = sum_by(day, self._daily.shortfall[intervals]) + _TARGET_MARGIN
        target_rows = sparse_matrix(
            gains[cover_row, agent], day[cover_row], np.arange(step_count), (len(shortfall), step_count)
        )

        rises_later = best_from_here > gains + _LEAST_RISE
        needs_order = np.asarray(rises_later.any(axis=1))
        later_steps = np.flatnonzero(needs_order[cover_row] & (agent > 0))
        return _TargetSteps(
            cover_row=cover_row,
            is_integer=rises_later[cover_row, agent],
            matrix=sparse.vstack([target_rows, _order_rows(later_steps, step_count)], format="csc"),
            row_lower=np.append(shortfall, np.zeros(len(later_steps))),
        )


def _intervals_worked(spans: Ints) -> Ints:
    """Return the number of intervals that each placed shift works, before and after its break together.

    `spans` has a column for each shift, and four rows: the start and stop indices before the break, then
    those after it.
    """
    first, stop, first_after_break, stop_after_break = spans
    return (stop - first) + (stop_after_break - first_after_break)


def _order_rows(later_steps: Ints, step_count: int) -> SparseMatrix:
    """Return the sparse rows of the constraints y[k − 1] − y[k] ≥ 0, one for each k in `later_steps`.

    There is a column for each of the `step_count` variables y.
    """
    row_count = len(later_steps)
    entries = np.repeat((1.0, -1.0), row_count)
    rows = np.tile(np.arange(row_count), 2)
    columns = np.append(later_steps - 1, later_steps)
    return sparse_matrix(entries, rows, columns, (row_count, step_count))


def _links_by_key(items: Ints, keys: Ints) -> tuple[Ints, Ints]:
    """Return edges that join the items which share a key: `items`, and the first item with each one's key."""
    _, first_with_key, key_index = np.unique(keys, return_index=True, return_inverse=True)
    return items, items[first_with_key[key_index]]


def _greatest_common_cost(hourly_cost: Floats, paid_hours: Floats) -> float:
    """Return the greatest number of which one agent's cost on every placed shift is a multiple.

    Both arrays have an entry for each placed shift, whose cost is their product. Shifts of one kind can
    differ in paid hours, since some may span the hour that comes twice when the clocks go back.
    """
    paid_seconds = np.rint(paid_hours * SECONDS_AN_HOUR).astype(int)
    costs = []
    for cost_an_hour, seconds in set(zip(hourly_cost.tolist(), paid_seconds.tolist(), strict=True)):
        # Going by its text makes a cost of 1.1 exactly eleven tenths.
        costs.append(Fraction(str(cost_an_hour)) * seconds / SECONDS_AN_HOUR)
    numerator = math.gcd(*(cost.numerator for cost in costs))
    denominator = math.lcm(*(cost.denominator for cost in costs))
    return numerator / denominator
