import numpy as np
import pytest

from tests.planning.plans import intervals_of, undated
from xlqueue.errors import FileError
from xlqueue.reading.intervals import RowProblem


def order_of(intervals):
    """For each run: its rows, their starts in hours, and whether it goes round the clock."""
    runs = intervals.timeline.take(intervals.readable).runs()
    for run in runs:
        run.refuse_overlaps("A simulation")
    return [
        (run.rows.tolist(), ((run.start - run.start[0]) / 3600).tolist(), run.is_round_the_clock)
        for run in runs
    ]


def at(*times, day="2026-03-02"):
    return [f"{day}T{time}" for time in times]


def test_unsorted_rows_of_several_queues_are_put_in_order():
    start = at("09:00", "08:00", "08:00", "08:30") + at("08:00", day="2026-03-01")
    intervals = intervals_of([9] * 5, start=start, queue=list("ABAAB"))
    assert order_of(intervals) == [([2, 3, 0], [0, 0.5, 1], False), ([4, 1], [0, 24], False)]


@pytest.mark.parametrize(("count", "wraps"), [(47, False), (48, True), (49, False), (96, True)])
def test_whole_days_run_round_the_clock(count, wraps):
    assert order_of(intervals_of([9] * count))[0][2] == wraps


def test_an_undated_night_shift_carries_over_midnight():
    intervals = intervals_of([9] * 4, start=at("23:00", "23:30", "00:00", "00:30"), **undated(4))
    assert order_of(intervals) == [([2, 3, 0, 1], [0, 0.5, 23, 23.5], True)]


def test_weekdays_without_dates_are_a_day_apart():
    days = undated(2) | {"weekday": np.array([2, 0], dtype=np.int8)}
    assert order_of(intervals_of([9, 9], start=at("08:00", "08:00"), **days)) == [([1, 0], [0, 48], False)]


def test_rows_without_a_start_follow_one_another():
    intervals = intervals_of([9] * 3, minutes=[30, 15, 30], time=np.full(3, -1), **undated(3))
    assert order_of(intervals) == [([0, 1, 2], [0, 0.5, 0.75], False)]


def test_repeated_starts_are_simulated_apart():
    intervals = intervals_of([9] * 4, start=at("08:00", "08:30", "08:00", "08:30"), **undated(4))
    assert [rows for rows, *_ in order_of(intervals)] == [[0, 1], [2, 3]]


def test_an_unreadable_row_leaves_a_gap():
    intervals = intervals_of([9, np.nan, 9], problems={1: RowProblem("", "B3", "no number")})
    assert order_of(intervals) == [([0, 2], [0, 1], False)]


def test_overlapping_intervals_are_refused():
    with pytest.raises(FileError, match="08:00:00 lasts 60 minutes, but another starts at 2026-03-02T08:30"):
        order_of(intervals_of([9, 9], minutes=60))
