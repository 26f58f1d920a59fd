import datetime as dt

import pytest

from tests.reading.intervals.reading import said, warned
from tests.wording import raises_printed
from xlqueue.errors import FileError


def starts(*cells, header="Start"):
    return {"Data": [[header, "Calls", "AHT"], *([cell, 10, 300] for cell in cells)]}


@pytest.mark.parametrize(
    "cells",
    [
        ("3/17/26 12:30 PM", "3/17/26 01:00 PM"),
        ("17.03.2026 12:30", "17.03.2026 13:00"),
        ("17/03/2026 12:30 p. m.", "17/03/2026 1:00 p. m."),
        ("2026-03-17T12:30:00Z", "2026-03-17T13:00:00Z"),
        ("2026-03-17T12:30-05:00", "2026-03-17T13:00-05:00"),
        ("2026-03-17 12:30:00-05:00", "2026-03-17 13:00:00-05:00"),
        ("2026-03-17 12:30:00 +0100", "2026-03-17 13:00:00 +0100"),
        ("2026-03-17 12:30 - 13:00", "2026-03-17 13:00 - 13:30"),
        ("2026-03-17 12:30:00 - 2026-03-17 13:00:00", "2026-03-17 13:00:00 - 2026-03-17 13:30:00"),
        (
            "2026-03-17T12:30:00.000Z/2026-03-17T13:00:00.000Z",
            "2026-03-17T13:00:00.000Z/2026-03-17T13:30:00.000Z",
        ),
        ("Tue, 17 Mar 2026 12:30:00 GMT", "Tue, 17 Mar 2026 13:00:00 GMT"),
        ("Tue Mar 17 12:30:00 EDT 2026", "Tue Mar 17 13:00:00 EDT 2026"),
        ("March 17th, 2026, 12:30pm", "March 17th, 2026, 1pm"),
        ("17MAR2026:12:30:00", "17MAR2026:13:00:00"),
        ("12:30 17-Mar-26", "13:00 17-Mar-26"),
        ("202603171230", "202603171300"),
        ("20260317T123000Z", "20260317T130000Z"),
        (46098.520833, 46098.541667),
        (1773750600, 1773752400),
        (1773750600000, 1773752400000),
        (dt.datetime(2026, 3, 17, 12, 29, 59, 997000), dt.datetime(2026, 3, 17, 13)),
    ],
)
@pytest.mark.parametrize("header", ["Start", "x"])
def test_dates_with_times(read, cells, header):
    intervals = read(starts(*cells, header=header))
    assert intervals.start_texts() == ["2026-03-17T12:30:00", "2026-03-17T13:00:00"]
    assert intervals.minutes.tolist() == [30, 30]


@pytest.mark.parametrize(
    "cells",
    [
        ("11:30 AM", "12:00 PM"),
        ("11:30a", "12p"),
        ("11:30 am", "Noon"),
        ("11:30-12:00", "12:00-12:30"),
        ("11:30 – 11:59", "12:00 – 12:29"),
        ("11:30:00-11:59:59", "12:00:00-12:29:59"),
        ("11:30 to 12:00 PM", "12:00 to 12:30 PM"),
        ("1130-1200", "1200-1230"),
        ("11h30", "12h"),
        ("11.30", "12.00"),
        ("11.30-12.00", "12.00-12.30"),
        ("1899-12-30 11:30:00", "1899-12-30 12:00:00"),
        (1130, 1200),
        (11.5, 12),
        (11.5 / 24, 0.5),
        (dt.time(11, 30), dt.timedelta(hours=12)),
    ],
)
def test_times(read, cells):
    intervals = read(starts(*cells, header="Time"))
    assert (intervals.start_texts(), intervals.minutes.tolist()) == (["11:30", "12:00"], [30, 30])


def test_midnight(read):
    intervals = read("Date,Time,Calls\n2026-03-17,23:30,1\n2026-03-17,24:00,2\n", aht=300)
    assert intervals.start_texts() == ["2026-03-17T23:30:00", "2026-03-18T00:00:00"]
    in_excel = read(starts(dt.datetime(2026, 3, 17, 23, 30), dt.datetime(2026, 3, 18)))
    assert in_excel.start_texts() == intervals.start_texts()


def test_starts_from_ends(read):
    intervals = read("Date,Interval ending,Calls\n2026-03-17,23:30,1\n2026-03-17,24:00,2\n", aht=300)
    assert intervals.start_texts() == ["2026-03-17T23:00:00", "2026-03-17T23:30:00"]


def days(read, *dates, **hints):
    rows = [[date, time, 10, 300] for date in dates for time in ("08:00", "08:30")]
    intervals = read({"Data": [["Date", "Time", "Calls", "AHT"], *rows]}, **hints)
    return [start[:10] for start in intervals.start_texts()[::2]], warned(intervals)


def test_the_whole_column_settles_day_against_month(read):
    assert days(read, "12/03/2026", "13/03/2026") == (["2026-03-12", "2026-03-13"], "")
    assert days(read, "3/12/2026", "3/13/2026") == (["2026-03-12", "2026-03-13"], "")
    assert days(read, "Wed 03/04/2026") == (["2026-03-04"], "")


@pytest.mark.parametrize(
    ("dates", "other"), [(("04/03/2026", "05/03/2026"), "mdy"), (("03/04/2026", "03/05/2026"), "dmy")]
)
def test_otherwise_the_days_are_taken_to_lie_together(read, dates, other):
    read_as, warning = days(read, *dates)
    assert read_as == ["2026-03-04", "2026-03-05"]
    assert f"--date-order {other}" in warning
    assert days(read, *dates, date_order=other) == (["2026-04-03", "2026-05-03"], "")


def test_dates_that_excel_swapped_are_swapped_back(read):
    read_as, warning = days(read, dt.date(2026, 11, 3), dt.date(2026, 12, 3), "13/03/2026")
    assert read_as == ["2026-03-11", "2026-03-12", "2026-03-13"]
    assert "swapped" in warning


def test_dates_without_a_year(read):
    (first, second), warning = days(read, "31-Dec", "1-Jan")
    assert dt.date.fromisoformat(second) - dt.date.fromisoformat(first) == dt.timedelta(1)
    assert "no year" in warning


def test_unsorted_rows_keep_their_order(read):
    intervals = read(starts("09:00", "08:00", "08:15", "08:45", "08:30"))
    assert (intervals.start_texts()[:2], set(intervals.minutes)) == (["09:00", "08:00"], {15})


def test_closed_hours_and_missing_rows_do_not_lengthen_intervals(read):
    intervals = read(starts("08:00", "08:30", "09:30", "10:00", "14:00", "14:30", "15:30"))
    assert set(intervals.minutes) == {30}
    assert "skip 9 intervals" in warned(intervals)


def test_a_rare_gap_needs_no_warning(read):
    intervals = read(starts("08:00", "08:30", "09:00", "09:30", "10:30", "11:00"))
    assert "skip 1 interval " in said(intervals)
    assert not intervals.warnings


def test_a_mistyped_time_does_not_shorten_intervals(read):
    times = [f"{hour}:{minute}" for hour in range(8, 18) for minute in ("00", "30")]
    intervals = read(starts(*times[:5], "10:15", *times[6:]))
    assert set(intervals.minutes) == {30}
    assert "first at Data!A7" in warned(intervals)


def test_hours_at_night_and_half_hours_by_day(read):
    intervals = read(starts("04:00", "05:00", "06:00", "07:00", "07:30", "08:00", "08:30", "09:00"))
    assert intervals.minutes.tolist() == [60, 60, 60, 30, 30, 30, 30, 30]
    assert "--minutes" in warned(intervals)


def test_each_queue_has_its_own_length(read):
    text = "Queue,Time,Calls\nA,08:00,1\nA,08:15,1\nA,08:30,1\nB,08:00,1\nB,09:00,1\nB,10:00,1\n"
    assert read(text, aht=300).minutes.tolist() == [15] * 3 + [60] * 3
    assert read(text, aht=300, queue_minutes={"B": 15}).minutes.tolist() == [15] * 6


def test_a_quiet_queue_takes_the_length_of_the_others(read):
    busy = [f"A,{hour}:{minute},1" for hour in range(8, 12) for minute in ("00", "15", "30", "45")]
    intervals = read("\n".join(["Queue,Time,Calls", *busy, "B,08:00,1", "B,09:00,1", "C,10:15,1"]), aht=300)
    assert set(intervals.minutes) == {15}


def test_a_column_beats_the_flag_which_beats_the_steps(read):
    intervals = read("Time,Calls,Interval length\n08:00,1,15\n09:00,1,\n", aht=300, minutes=30)
    assert intervals.minutes.tolist() == [15, 30]
    assert "60 minutes apart" in warned(read(starts("08:00", "09:00"), minutes=30))


@pytest.mark.parametrize(
    "rows",
    [
        [
            "2026-11-01 00:30,2026-11-01 01:00",
            "2026-11-01 01:00,2026-11-01 01:30",
            "2026-11-01 01:30,2026-11-01 01:00",
            "2026-11-01 01:00,2026-11-01 01:30",
            "2026-11-01 01:30,2026-11-01 02:00",
        ],
        [
            "2026-03-08 01:00,2026-03-08 01:30",
            "2026-03-08 01:30,2026-03-08 03:00",
            "2026-03-08 03:00,2026-03-08 03:30",
        ],
    ],
)
@pytest.mark.parametrize("end", ["", "End"])
def test_the_clocks_change(read, rows, end):
    intervals = read("\n".join([f"Start,{end},Calls", *(f"{row},10" for row in rows)]), aht=300)
    assert intervals.minutes.tolist() == [30] * len(rows)
    assert not intervals.warnings


def test_other_repeats_are_planned_with_a_warning(read):
    intervals = read(starts("08:00", "08:30", "08:30", "09:00"))
    assert [bool(note) for note in intervals.notes] == [False, False, True, False]
    assert "first at Data!A4" in warned(intervals)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Date,Calls\n2026-03-17,900\n2026-03-18,800\n", "days but no times"),
        ("Date,Calls\n2026-03-17 00:00:00,900\n2026-03-18 00:00:00,800\n", "days but no times"),
        ("Start,Calls\n2026-03-17 08:00,900\n", "too few"),
        ("Interval,Calls\n1,900\n2,800\n3,700\n", "No column was recognised as the start"),
        ("Calls\n900\n800\n", "No column was recognised as the start"),
    ],
)
def test_a_length_that_the_file_does_not_show_must_be_given(read, text, cause):
    with raises_printed(FileError, match=f"{cause}.*--minutes"):
        read(text, aht=300)
    intervals = read(text, aht=300, minutes=480)
    assert (set(intervals.minutes), intervals.calls[0], intervals.problems) == ({480}, 900, {})


def test_twelve_hours_without_am_or_pm(read):
    intervals = read(starts("11:30-12:00", "12:00-12:30", "12:30-1:00", "1:00-1:30", "1:30-2:00"))
    assert (intervals.start_texts()[2:], set(intervals.minutes)) == (["12:30", "13:00", "13:30"], {30})


def test_a_date_with_no_year_follows_its_neighbours_past_new_year(read):
    dates, _ = days(read, "31 Dec 2025", "1 Jan 2026", "2 Jan 2026", "3 Jan")
    assert dates[-1] == "2026-01-03"


def test_weekdays_settle_the_year_of_dates_that_pass_new_year(read):
    new_years_eve = dt.date(dt.date.today().year - 1, 12, 31)
    expected = [new_years_eve + dt.timedelta(count) for count in range(4)]
    dates, _ = days(read, *(f"{date:%a} {date.day} {date:%b}" for date in expected))
    assert list(dates) == [date.isoformat() for date in expected]
