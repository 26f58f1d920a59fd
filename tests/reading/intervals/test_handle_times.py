import datetime as dt

import pytest

from tests.reading.intervals.reading import said, warned
from tests.wording import printed, raises_printed
from xlqueue.errors import FileError
from xlqueue.reading.wanted import PROFILE


def book(header, *aht, calls=(100, 300, 50, 20)):
    return {
        "Data": [
            ["Time", "Calls", header],
            *zip(("08:00", "08:30", "09:00", "09:30"), calls, aht, strict=False),
        ]
    }


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("AHT", (300, "330")),
        ("AHT (min)", (5, "5,5")),
        ("AHT in minutes", ("5:00", "5:30")),
        ("aht_ms", (300_000, "330,000")),
        ("AHT", ("05:00", "0:05:30")),
        ("AHT (mm:ss)", ("5'00\"", "5 min 30 s")),
        ("AHT", (dt.time(0, 5), dt.timedelta(seconds=330))),
        ("AHT (sec)", (dt.time(0, 5), 330)),
        ("AHT", (300 / 86400, 330 / 86400)),
        ("AHT (h:mm:ss)", (300 / 86400, 330 / 86400)),
        ("AHT (min:sec)", (300 / 86400, 330 / 86400)),
        ("AHT", ("12:05:00 AM", "PT5M30S")),
        ("AHT (mm.ss)", (5, 5.3)),
        ("AHT (mm.ss)", (300 / 86400, 330 / 86400)),
        ("AHT (min,sec)", ("5,00", "5,30")),
    ],
)
def test_units(read, header, cells):
    intervals = read(book(header, *cells))
    assert intervals.aht.tolist() == [300, 330]
    assert not intervals.warnings


@pytest.mark.parametrize(
    "cells", [(dt.time(5), dt.time(5, 30)), ("05:00:00", "05:30:00"), ("5:00:00 AM", "5:30:00 AM")]
)
def test_minutes_and_seconds_that_excel_took_for_hours(read, cells):
    intervals = read(book("AHT", *cells))
    assert intervals.aht.tolist() == [300, 330]
    assert "hours and minutes" in warned(intervals)
    assert read(book("AHT", *cells), aht_unit="s").aht.tolist() == [18_000, 19_800]


@pytest.mark.parametrize(
    ("header", "cells", "unit"),
    [
        ("AHT", (5, 5.5), "min"),
        ("AHT", (300_000, 330_000), "ms"),
        ("AHT (s)", (5, 5.5), "min"),
        ("AHT (min)", (300, 330), "s"),
    ],
)
def test_implausible_ones_are_refused_until_the_unit_is_given(read, header, cells, unit):
    with raises_printed(FileError, match=f"seems wrong.*most likely --aht-unit {unit}"):
        read(book(header, *cells))
    assert read(book(header, *cells), aht_unit=unit).aht.tolist() == [300, 330]


def test_dotted_minutes_are_not_called_seconds(read):
    assert "are lengths of time, typically 315 s" in said(read(book("AHT (mm.ss)", 5, 5.3)))


def test_dotted_minutes_cannot_have_75_seconds(read):
    assert "minutes and seconds such as 5.30" in str(read(book("AHT (m.ss)", 5.3, 4.75)).problems[1])


def test_totals_are_not_taken_for_averages(read):
    with pytest.raises(FileError, match="total handle time"):
        read(book("Handle time", 3100, 8800, 1500, 610, calls=(10, 30, 5, 2)))


def test_one_far_from_the_rest_is_questioned(read):
    intervals = read(book("AHT", 300, 5.1, 310, 305_000))
    assert "far from the usual" in intervals.notes[1]
    assert printed(intervals.problems[3].message).startswith("Data!C5: The handle time is 305,000 s")


@pytest.mark.parametrize("missing", [None, 0, "-", "n/a"])
def test_a_missing_one_takes_the_weighted_mean(read, missing):
    intervals = read(book("AHT", 200, 400, missing))
    assert intervals.aht.tolist() == [200, 400, 350]
    assert [bool(note) for note in intervals.notes] == [False, False, True]


def test_the_mean_is_that_of_the_rows_own_queue(read):
    text = "Queue,Time,Calls,AHT\nA,08:00,9,200\nB,08:00,9,400\nA,08:30,9,\nB,08:30,9,\nC,08:00,9,\n"
    intervals = read(text)
    assert intervals.aht[:4].tolist() == [200, 400, 200, 400]
    assert list(intervals.problems) == [4]
    assert read(text, aht=100, queue_aht={"b": 500}).aht.tolist() == [200, 400, 100, 500, 100]


def test_it_makes_no_difference_where_there_are_no_calls(read):
    intervals = read(book("AHT", 300, "#DIV/0!", calls=(100, 0)))
    assert not intervals.problems
    assert not any(intervals.notes)


def test_an_absurd_one_does_not_condemn_its_only_neighbour(read):
    intervals = read(book("AHT", 300, 285, 330, 275_000, calls=(120, "abc", -5, 140)))
    assert list(intervals.problems) == [1, 2, 3]
    assert intervals.aht[0] == 300


def test_a_unit_is_never_advised_for_a_queue_with_no_name_since_it_would_apply_to_all(read):
    intervals = read(book("AHT", 300, 285, 330, 275_000, calls=(120, "abc", -5, 140)))
    assert printed(intervals.problems[3].message).endswith("where about 300 s is usual. Check its unit.")


def test_a_profiles_doubtful_handle_times_are_left_out_without_claiming_that_one_was_given(read):
    warning = warned(read("Start,Calls,AHT\n08:00,10,5\n08:30,20,6", wanted=PROFILE))
    assert "The profile's handle times were not used." in warning
    assert "that you gave" not in warning
