"""Find the rows, or the whole queue, whose calls are those of other rows added up."""

from typing import NamedTuple

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.groups import sum_by
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import says
from xlqueue.reading.roles.evidence import FEWEST, TOLERANCE
from xlqueue.reading.rows.records import Records
from xlqueue.reading.rows.row_queues import RowQueues
from xlqueue.reading.rows.starts import Starts
from xlqueue.units import MINUTES_A_DAY

#: More minutes than any two dates are apart, so that one number can sort rows by queue and then start.
_MINUTES_BETWEEN_QUEUES = 1e10
#: Each distinct length costs a pass over the rows, so only this many of the shortest are looked at.
_MOST_LENGTHS = 20
#: A total, and two queues for it to add up.
_FEWEST_QUEUES_WITH_TOTAL = 3
#: Numbers of calls that differ by less than this share are roughly equal.
_ROUGH_TOLERANCE = 0.02
#: Rounding may put a sum out by this many calls.
_ROUNDING_CALLS = 1
#: A queue is surely a total if it has this many different numbers of calls, each an exact sum.
_FEWEST_EXACT_SUMS = FEWEST - 2
#: It needs this many if the sums are only close, or if its name sounds like a real queue's.
_FEWEST_DOUBTFUL_SUMS = 2 * FEWEST


class _TimedRows(NamedTuple):
    """The usable rows that have a time of day. Every array has an entry for each of them."""

    rows: Ints
    calls: Floats
    queue: Ints
    #: The start in minutes, as `Starts.moment` has it.
    moment: Floats
    #: The minutes to the end that the file gives, or NaN.
    minutes: Floats


class _PossibleTotal(NamedTuple):
    """A queue whose calls match the sum of the other queues' at every start."""

    queue: int
    #: Whether they match without allowing a call for rounding.
    is_exact: bool


def check_for_totals(records: Records, starts: Starts, queues: RowQueues, calls: Floats) -> Bools:
    """Mark the rows of a queue whose calls are surely the other queues' added up. Usually none is marked.

    Warn of such a queue, and also of one that adds up exactly but might do so by chance. Besides, record a
    problem for each row, such as 08:00-09:00, whose calls add up shorter rows of its queue.
    """
    timed = _timed_rows(records, starts, queues, calls)
    for row in timed.rows[_adds_up_shorter_rows(timed)].tolist():
        records.refuse(row, "calls", "This is the total of the rows within its span. Delete it.")
    no_rows = np.zeros(records.size, dtype=bool)
    total = _queue_that_adds_up_others(timed)
    if total is None:
        return no_rows
    name = queues.names[total.queue]
    calls_by_queue = [calls[rows] for rows in queues.split(records.is_usable)]
    if _is_surely_total(total, name, calls_by_queue):
        records.remarks.warn(
            f'The calls of "{name}" are those of the other queues added up, so it was left out.'
        )
        return queues.index == total.queue
    if total.is_exact:
        records.remarks.warn(
            f'The calls of "{name}" are those of the other queues added up, and count in the totals too. '
            "If it is their total, name it Total."
        )
    return no_rows


def _timed_rows(records: Records, starts: Starts, queues: RowQueues, calls: Floats) -> _TimedRows:
    """Return the numbers, calls, queues, starts and lengths of the rows that can be planned and have a time.

    Starts and lengths are in minutes. A length is NaN if the file gives no end, and a whole day if the end
    equals the start.
    """
    rows = np.flatnonzero(records.is_usable & ~np.isnan(starts.time))
    minutes_to_end = starts.minutes_to_end[rows]
    # A row from 00:00 to 00:00 covers the whole day.
    minutes = np.where(minutes_to_end == 0, MINUTES_A_DAY, minutes_to_end)
    return _TimedRows(rows, calls[rows], queues.index[rows], starts.moment[rows], minutes)


def _adds_up_shorter_rows(timed: _TimedRows) -> Bools:
    """Mark the rows, such as 08:00-09:00, whose calls add up two or more shorter rows of their queue."""
    is_sum = np.zeros(len(timed.rows), dtype=bool)
    sort_key = timed.queue * _MINUTES_BETWEEN_QUEUES + timed.moment
    lengths = np.unique(timed.minutes[timed.minutes > 0])
    # Shorter sums are found first, so that a day's total does not count its hours' totals as parts.
    for length in lengths[1:_MOST_LENGTHS]:
        candidates = np.flatnonzero(timed.minutes == length)
        parts = np.flatnonzero((timed.minutes < length) & ~is_sum)
        parts = parts[np.argsort(sort_key[parts])]
        first_part = np.searchsorted(sort_key[parts], sort_key[candidates])
        after_last_part = np.searchsorted(sort_key[parts], sort_key[candidates] + length)
        calls_before = np.append(0, np.cumsum(timed.calls[parts]))
        calls_of_parts = calls_before[after_last_part] - calls_before[first_part]
        has_several_parts = after_last_part - first_part > 1
        has_their_calls = np.isclose(timed.calls[candidates], calls_of_parts, rtol=TOLERANCE)
        is_sum[candidates] = has_several_parts & has_their_calls
    return is_sum


def _queue_that_adds_up_others(timed: _TimedRows) -> _PossibleTotal | None:
    """Return the queue whose calls are the sum of two or more others' at every start, or else None.

    The result has its number, and whether the match is exact or needs `_ROUNDING_CALLS` allowed for rounding.
    """
    queue_calls = sum_by(timed.queue, timed.calls)
    if np.count_nonzero(queue_calls) < _FEWEST_QUEUES_WITH_TOTAL:
        return None
    has_half_of_all_calls = np.isclose(2 * queue_calls.max(), queue_calls.sum(), rtol=_ROUGH_TOLERANCE)
    if not has_half_of_all_calls:
        return None
    largest_queue = int(queue_calls.argmax())
    is_in_largest = timed.queue == largest_queue
    _, start_index = np.unique(timed.moment, return_inverse=True)
    calls_of_largest = sum_by(start_index, np.where(is_in_largest, timed.calls, 0))
    calls_of_others = sum_by(start_index, np.where(is_in_largest, 0, timed.calls))
    if not np.allclose(calls_of_largest, calls_of_others, rtol=TOLERANCE, atol=_ROUNDING_CALLS):
        return None
    is_exact = np.allclose(calls_of_largest, calls_of_others, rtol=TOLERANCE, atol=0)
    return _PossibleTotal(largest_queue, is_exact)


def _is_surely_total(total: _PossibleTotal, name: str, calls_by_queue: list[Floats]) -> bool:
    """Tell whether a queue that matches the sum of the others is their total, and does not match by chance.

    It needs `_FEWEST_EXACT_SUMS` different numbers of calls, or `_FEWEST_DOUBTFUL_SUMS` if the match is not
    exact or its `name` sounds like a real queue's. It never is if the next largest queue is a fixed share of
    it.
    """
    if _is_in_fixed_proportion(total, calls_by_queue):
        return False
    needs_more_proof = not total.is_exact or says(name, words.QUEUE_NAME)
    fewest_sums = _FEWEST_DOUBTFUL_SUMS if needs_more_proof else _FEWEST_EXACT_SUMS
    return len(np.unique(calls_by_queue[total.queue])) >= fewest_sums


def _is_in_fixed_proportion(total: _PossibleTotal, calls_by_queue: list[Floats]) -> bool:
    """Tell whether the next largest queue has the same share of a possible total's calls in every row.

    Queues that are split from one forecast in fixed proportions, such as 1 to 2 to 3, may add up by chance.
    """
    total_calls = calls_by_queue[total.queue]
    other_queues = [calls for queue, calls in enumerate(calls_by_queue) if queue != total.queue]
    next_largest = max(other_queues, key=np.sum)
    if len(next_largest) != len(total_calls):
        return False
    in_proportion = total_calls * next_largest.sum() / total_calls.sum()
    allowed_calls = 0 if total.is_exact else _ROUNDING_CALLS
    return np.allclose(next_largest, in_proportion, rtol=_ROUGH_TOLERANCE, atol=allowed_calls)
