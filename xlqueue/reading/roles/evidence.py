"""What numbers say of themselves, whatever their headers say: totals, shares, copies and agents."""

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.reading.cells.column import Column
from xlqueue.reading.cells.numbers import numbers_in

#: A total of rounded figures is not quite their sum.
TOLERANCE = 0.002
#: Fewer numbers than this prove nothing.
FEWEST = 6


def _readings(calls: Column) -> list[Floats]:
    """The numbers with either decimal mark, which is not settled yet."""
    return [np.nan_to_num(numbers_in(calls, mark)) for mark in ".,"]


def sums_of_runs(calls: Column, parts: Bools, breaks: Bools, fewest_parts: Ints) -> Bools:
    """The `breaks` that add up the `parts` since the break before, until the next, or in the whole table."""
    sums = np.zeros(len(breaks), dtype=bool)
    rows = np.flatnonzero(breaks)
    edges = np.concatenate([[0], rows, [len(breaks)]])
    for numbers in _readings(calls) if len(rows) else []:
        running = np.append(0, np.cumsum(numbers * parts))
        count = np.append(0, np.cumsum(parts & (numbers > 0)))
        for start, end in ((edges[:-2], rows), (rows, edges[2:]), (edges[0], edges[-1])):
            adds_up = np.isclose(numbers[rows], running[end] - running[start], rtol=TOLERANCE)
            sums[rows] |= adds_up & (count[end] - count[start] >= fewest_parts[rows])
    return sums


def sums_of_queues(calls: Column, moments: Ints, named: Bools, unnamed: Bools) -> Bools:
    """The `unnamed` rows, if nearly all of them add up the `named` rows of their moment."""
    _, moment = np.unique(moments, return_inverse=True)
    has_parts = np.bincount(moment, named)[moment] > 0
    for numbers in _readings(calls):
        adds_up = np.isclose(numbers, np.bincount(moment, numbers * named)[moment], rtol=TOLERANCE)
        if (adds_up & has_parts)[unnamed].mean() > 0.8:
            return unnamed & has_parts
    return np.zeros_like(unnamed)


def adds_up(whole: Floats, parts: list[Floats]) -> bool:
    """Whether a column is the sum or the mean of some others in nearly every row, give or take rounding."""
    total, rows = np.nansum(parts, axis=0), whole > 0
    fits = (np.abs(whole - total / count)[rows] <= len(parts) / count / 2 for count in (1, len(parts)))
    return bool(rows.any() and any(each.mean() > 0.8 for each in fits))


def is_flat(numbers: Floats) -> bool:
    """Whether numbers mostly repeat the one before, as the calls of intervals do not."""
    busy = numbers[numbers > 0]
    return len(busy) >= FEWEST - 2 and bool(np.mean(busy[1:] == busy[:-1]) >= 0.7)


def is_total_of_runs(flat: Floats, parts: Floats) -> bool:
    """Whether each run of one number is at least about the sum of the `parts` beside it."""
    run = np.cumsum(np.diff(flat, prepend=np.nan) != 0)
    return bool(np.mean((flat >= 0.9 * np.bincount(run, np.nan_to_num(parts))[run])[flat > 0]) > 0.8)


def whole_of_shares(numbers: Floats, days: Ints) -> int:
    """1 or 100, if the numbers add up to that in each day or over all days; otherwise 0."""
    for sums in (np.bincount(days, numbers), numbers.sum(keepdims=True)) if numbers.any() else ():
        for whole, tolerance in ((1, 0.025), (100, 0.6)):
            if np.mean(np.abs(sums[sums != 0] - whole) < tolerance) > 0.7:
                return whole
    return 0


def are_factors(numbers: Floats) -> bool:
    """Whether numbers lie about 1, as those do that scale a day's handle time to each of its intervals."""
    return bool((numbers > 0).any() and abs(np.log(numbers[numbers > 0].mean())) < 0.2)


def is_no_queue(numbers: Floats, total: Floats) -> bool:
    """Whether one of the columns in a `total` is a constant or a share, beside calls that are neither."""
    numbers = np.nan_to_num(numbers)
    rest = total - numbers
    is_constant = 1 < numbers.min() == numbers.max()
    is_share = (
        0 < numbers.min() <= numbers.max() < 1
        and numbers.std() * rest.mean() < numbers.mean() * rest.std() / 2
    )
    return len(numbers) >= FEWEST and bool(is_constant or is_share) and not is_flat(rest)


def track(agents: Floats, calls: Floats) -> bool:
    """Whether numbers rise and fall with calls, but by less, as the agents do that those calls need."""
    if len(agents) != len(calls) or len(calls) < FEWEST or not (agents.std() and calls.std()):
        return False
    is_flatter = (
        agents.mean() < calls.mean() and agents.std() * calls.mean() < 0.97 * calls.std() * agents.mean()
    )
    return bool(is_flatter and np.corrcoef(agents, calls)[0, 1] > 0.95)
