"""Test what numbers show by themselves, whatever their headers say: totals, shares, factors and agents."""

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.groups import sum_by
from xlqueue.reading.cells.column import Column
from xlqueue.reading.cells.numbers import numbers_in

#: The relative difference allowed between a total and its parts, since rounded figures do not quite add up.
TOLERANCE = 0.002
#: Fewer numbers than this prove nothing.
FEWEST = 6

#: A pattern must hold in more than this share of the rows. The rest may have been typed over.
_NEARLY_ALL = 0.8
#: Numbers are flat if there are at least this many above 0, and at least this share repeat the one before.
_FEWEST_FLAT = 4
_SHARE_OF_REPEATS = 0.7
#: A day's total may fall a little short of its intervals, where the two were forecast separately.
_LEAST_SHARE_OF_SUM = 0.9
#: What shares add up to, as fractions and as percentages, and how far rounding may take the sum from that.
_TOLERANCE_BY_WHOLE = {1: 0.025, 100: 0.6}
#: More than this share of the days must add up so. A file's first and last days may be incomplete.
_SHARE_OF_WHOLE_DAYS = 0.7
#: The most that the logarithm of the mean of factors differs from 0. The mean is then 0.82 to 1.22.
_FACTOR_LOG_TOLERANCE = 0.2
#: Agents follow calls with more than this correlation, and with less than this share of their variation.
_AGENTS_CORRELATION = 0.95
_AGENTS_RELATIVE_VARIATION = 0.97


def _with_either_decimal_mark(cells: Column) -> list[Floats]:
    """Return two arrays of a column's numbers: read with a decimal point, and with a decimal comma.

    A cell that is no number gives 0.
    """
    return [np.nan_to_num(numbers_in(cells, mark)) for mark in ".,"]


def find_subtotals(calls: Column, is_part: Bools, may_be_total: Bools, fewest_parts: Ints) -> Bools:
    """Mark each row that `may_be_total`, and whose calls are the sum of some of the rows marked `is_part`.

    Those are the parts since the possible total before it, or until the next, or in the whole table.
    `fewest_parts` gives, for each row, how many of them must have calls for their sum to prove anything. The
    sum may be off by the share `TOLERANCE`.
    """
    is_total = np.zeros(len(may_be_total), dtype=bool)
    rows = np.flatnonzero(may_be_total)
    if not len(rows):
        return is_total
    edges = np.concatenate([[0], rows, [len(may_be_total)]])
    since_previous = (edges[:-2], rows)
    until_next = (rows, edges[2:])
    whole_table = (edges[0], edges[-1])
    for numbers in _with_either_decimal_mark(calls):
        calls_before = np.append(0, np.cumsum(numbers * is_part))
        parts_before = np.append(0, np.cumsum(is_part & (numbers > 0)))
        for start, end in (since_previous, until_next, whole_table):
            is_sum = np.isclose(numbers[rows], calls_before[end] - calls_before[start], rtol=TOLERANCE)
            has_enough_parts = parts_before[end] - parts_before[start] >= fewest_parts[rows]
            is_total[rows] |= is_sum & has_enough_parts
    return is_total


def find_totals_of_queues(calls: Column, start_keys: Ints, has_queue: Bools, lacks_queue: Bools) -> Bools:
    """Mark the rows with no queue that are totals over the queues, or none if they do not seem to be.

    Rows with the same day and time have the same entry in `start_keys`. If over the share `_NEARLY_ALL` of
    the `lacks_queue` rows equal the sum of the `has_queue` rows with their start, every one that has such
    rows is marked.
    """
    _, start_of_row = np.unique(start_keys, return_inverse=True)
    has_parts = sum_by(start_of_row, has_queue)[start_of_row] > 0
    for numbers in _with_either_decimal_mark(calls):
        calls_of_queues = sum_by(start_of_row, numbers * has_queue)[start_of_row]
        is_sum = np.isclose(numbers, calls_of_queues, rtol=TOLERANCE) & has_parts
        if is_sum[lacks_queue].mean() > _NEARLY_ALL:
            return lacks_queue & has_parts
    return np.zeros_like(lacks_queue)


def is_sum_or_mean(column: Floats, parts: list[Floats]) -> bool:
    """Tell whether a column is the sum of `parts`, or their mean, in nearly every row where it is above 0.

    "Nearly every" is over the share `_NEARLY_ALL`. A sum may be off by 0.5 for each part, and a mean by 0.5.
    A column with nothing above 0 gives False.
    """
    rows = column > 0
    if not rows.any():
        return False
    total = np.nansum(parts, axis=0)
    # Each part may have been rounded by half a call.
    is_sum = np.abs(column - total) <= len(parts) / 2
    is_mean = np.abs(column - total / len(parts)) <= 1 / 2
    return bool(is_sum[rows].mean() > _NEARLY_ALL or is_mean[rows].mean() > _NEARLY_ALL)


def is_flat(numbers: Floats) -> bool:
    """Tell whether the numbers above 0 mostly repeat the one before, as the calls of intervals do not.

    At least the share `_SHARE_OF_REPEATS` must. Fewer than `_FEWEST_FLAT` such numbers give False.
    """
    positive = numbers[numbers > 0]
    if len(positive) < _FEWEST_FLAT:
        return False
    return bool(np.mean(positive[1:] == positive[:-1]) >= _SHARE_OF_REPEATS)


def is_total_of_runs(flat: Floats, parts: Floats) -> bool:
    """Tell whether `flat` repeats a total of `parts`, as a day's calls beside each interval's would.

    Each stretch of rows with one number in `flat` is compared with the sum of `parts` in those rows. The
    number must be at least `_LEAST_SHARE_OF_SUM` times that sum, in over the share `_NEARLY_ALL` of the rows
    where it is above 0.
    """
    starts_run = np.diff(flat, prepend=np.nan) != 0
    run_of_row = np.cumsum(starts_run)
    sum_of_run = sum_by(run_of_row, np.nan_to_num(parts))[run_of_row]
    covers_parts = flat >= _LEAST_SHARE_OF_SUM * sum_of_run
    return bool(covers_parts[flat > 0].mean() > _NEARLY_ALL)


def whole_of_shares(numbers: Floats, day_of_row: Ints) -> int:
    """Return 1 or 100 if the numbers add up to that on most days, or over all days. Otherwise return 0.

    `day_of_row` numbers each row's day from 0. "Most" is over the share `_SHARE_OF_WHOLE_DAYS` of the days
    whose sum is not 0, and `_TOLERANCE_BY_WHOLE` allows for rounding.
    """
    if not numbers.any():
        return 0
    daily_sums = sum_by(day_of_row, numbers)
    overall_sum = numbers.sum(keepdims=True)
    for sums in (daily_sums, overall_sum):
        for whole, tolerance in _TOLERANCE_BY_WHOLE.items():
            is_whole = np.abs(sums[sums != 0] - whole) < tolerance
            if is_whole.mean() > _SHARE_OF_WHOLE_DAYS:
                return whole
    return 0


def are_factors(numbers: Floats) -> bool:
    """Tell whether the numbers above 0 average about 1, as factors that scale a handle time do.

    The logarithm of their mean must be within `_FACTOR_LOG_TOLERANCE` of 0. With none above 0, return False.
    """
    positive = numbers[numbers > 0]
    if not len(positive):
        return False
    return bool(abs(np.log(positive.mean())) < _FACTOR_LOG_TOLERANCE)


def is_constant_or_share(column: Floats, total: Floats) -> bool:
    """Tell whether one of the columns that add up to `total` is a constant or a share, and so not calls.

    A constant is above 1. A share lies between 0 and 1, with under half the coefficient of variation of the
    other columns' sum. That sum must not mostly repeat from row to row, and there must be at least `FEWEST`
    rows.
    """
    if len(column) < FEWEST:
        return False
    numbers = np.nan_to_num(column)
    rest = total - numbers
    is_constant = 1 < numbers.min() == numbers.max()
    return bool(is_constant or _is_steady_share(numbers, rest)) and not is_flat(rest)


def _is_steady_share(numbers: Floats, calls: Floats) -> bool:
    """Tell whether numbers lie between 0 and 1, with under half the coefficient of variation of `calls`."""
    if numbers.min() <= 0 or numbers.max() >= 1:
        return False
    # A small queue's calls may be fractions too, but they vary as much as the other queues' do.
    return bool(numbers.std() * calls.mean() < numbers.mean() * calls.std() / 2)


def look_like_agents(numbers: Floats, calls: Floats) -> bool:
    """Tell whether numbers rise and fall with `calls`, but by less, as the agents for those calls would.

    They must have a lower mean, a lower coefficient of variation, and a correlation over
    `_AGENTS_CORRELATION`. Arrays that differ in length, are shorter than `FEWEST` or are constant give
    False.
    """
    if len(numbers) != len(calls) or len(calls) < FEWEST:
        return False
    if not (numbers.std() and calls.std()):
        return False
    are_fewer = numbers.mean() < calls.mean()
    # This compares the coefficients of variation. Economies of scale make that of agents the smaller.
    vary_less = numbers.std() * calls.mean() < _AGENTS_RELATIVE_VARIATION * calls.std() * numbers.mean()
    return bool(are_fewer and vary_less and np.corrcoef(numbers, calls)[0, 1] > _AGENTS_CORRELATION)
