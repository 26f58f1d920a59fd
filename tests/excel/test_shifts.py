from datetime import datetime, time

import pytest

from xlqueue.excel import status
from xlqueue.excel.functions import shifts
from xlqueue.excel.functions.shifts import CC_SHIFTS

NEED = [[5], [14], [14], [5]]
KINDS = [["4h"], [None], ["2h"]]


def in_hours(rows):
    return [[*(cell and round(24 * cell, 6) for cell in row[:3]), row[3]] for row in rows]


@pytest.mark.parametrize("first", ["08:00", "8 AM", 1 / 3, time(8), datetime(1899, 12, 30, 8), [[1 / 3]]])
def test_a_row_for_each_shift(first):
    assert in_hours(CC_SHIFTS(NEED, 60, KINDS, first)) == [[8, 12, "", 5], [9, 11, "", 9]]


def test_a_row_of_cells_from_midnight_and_a_break():
    assert in_hours(CC_SHIFTS([[2, 2, 0, 1.5]], "1:00", "4h; break=1h; after=1h-2h")) == [[0, 4, 2, 2]]


@pytest.mark.parametrize("first", [datetime(2026, 3, 2, 6), 46083.25])
def test_a_date_gives_dates(first):
    assert CC_SHIFTS([[1], [1]], 360, "12h", first) == [[46083.25, 46083.75, "", 1]]


def test_columns_are_days_and_blanks_are_closed():
    rows = CC_SHIFTS([[1, None], [1, 2], ["", 2]], 60, "2h", "08:00")
    assert in_hours(rows) == [[8, 10, "", 1], [33, 35, "", 2]]


def test_a_whole_day_repeats():
    assert in_hours(CC_SHIFTS([[3], [0], [0], [3]], 360, "12h")) == [[18, 30, "", 3]]


def test_no_need_gives_no_agents():
    assert CC_SHIFTS([[0], [0]], 60, "8h") == [["", "", "", 0]]


def test_an_unproven_roster_is_told_with_its_bound(monkeypatch):
    monkeypatch.setattr(shifts, "SEARCH_SECONDS", 0)
    assert sum(row[3] for row in CC_SHIFTS([[1], [1], [1]], 480, "16h")) == 3
    assert "The cost is 48, and the proven bound 32" in status.report()


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ((NEED, 60, "3h; starts=08:00", "08:00"), "#NUM!", "No shift can cover 11:00 to 12:00."),
        ((NEED, 60, "4h; most=9", "08:00"), "#NUM!", "short at 09:00 to 11:00."),
        (([[1], ["x"]], 60, "1h"), "#VALUE!", "in row 2"),
        (([[1], [-1]], 60, "1h"), "#NUM!", "required is -1"),
        (([[1], ["#REF!"]], 60, "1h"), "#REF!", "required holds"),
        ((NEED, 60, "#N/A"), "#N/A", "shifts holds"),
        ((NEED, 60, None), "#VALUE!", "Give 1 to"),
        ((NEED, None, "4h"), "#VALUE!", "minutes is blank"),
        ((NEED, 60, "4h", 7), "#VALUE!", "first_start is 7"),
        ((NEED, 60, "4h", NEED), "#VALUE!", "first_start is a range"),
        (([[None]], 60, "4h"), "#VALUE!", "required is blank"),
        (([[1, 1], [1, 1]], 1000, "4h"), "#NUM!", "over 24 hours"),
    ],
)
def test_errors_say_why(arguments, error, words):
    assert CC_SHIFTS(*arguments) == error
    assert words in status.report().splitlines()[2]


def test_lengths_in_parts_of_a_second_do_not_drift():
    # Each of 64 intervals lasts 112.5 s, so together they are exactly one shift.
    assert in_hours(CC_SHIFTS([[1]] * 64, "112.5 s", "2h", "08:00")) == [[8, 10, "", 1]]
