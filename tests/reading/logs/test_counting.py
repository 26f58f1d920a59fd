import datetime as dt
import re
import shlex

import numpy as np
import pytest

from tests.reading.formats.writing import write_book, write_text
from tests.reading.logs.exports import invent, rows_of, write_rows
from tests.wording import all_printed, raises_printed
from xlqueue.cli import main
from xlqueue.errors import FileError
from xlqueue.reading.formats.files import read_sheets
from xlqueue.reading.hints import Hints
from xlqueue.reading.logs.counting import count_log
from xlqueue.reading.read import read_intervals

CALLS = invent(120)
HALF_HOURS = [dt.datetime(2026, 3, 16, 8) + dt.timedelta(minutes=30 * n) for n in range(24)]


@pytest.fixture
def count(tmp_path):
    """Counts a log that has these headers, and a row from each call."""

    def count(headers, cells, calls=CALLS, **hints):
        rows = [headers.split("|"), *map(cells, calls)]
        return read_intervals(write_rows(tmp_path, rows), Hints(**hints))

    return count


def said(intervals):
    return all_printed(intervals.understood + intervals.warnings)


def test_the_shared_log(shared):
    intervals = read_intervals(shared / "files" / "call-log.csv")
    assert intervals.calls.tolist() == [16, 21, 9, 14]
    assert np.average(intervals.aht, weights=intervals.calls) == pytest.approx(196, abs=0.5)
    assert "no column of wrap-up" in intervals.warnings[0]


def test_the_banks_january_leaves_out_phantoms_and_the_voice_menu(shared):
    intervals = read_intervals(shared / "data" / "bank-calls-january.txt")
    assert (intervals.calls.sum(), intervals.start_texts()[0]) == (31_599 - 240 - 1198, "1999-01-01T00:00:00")
    assert "10:0.9691" in said(intervals)


def test_quiet_intervals_between_calls_have_zero(tmp_path):
    text = "Call ID,Start,Talk\n1,16/3/26 09:14:59,100\n2,16/3/26 09:45:00,300\n3,18/3/26 23:59:59,200\n"
    intervals = read_intervals(write_text(tmp_path, text), Hints(minutes=15))
    assert [start[8:16] for start in intervals.start_texts()] == [
        *("16T09:00", "16T09:15", "16T09:30", "16T09:45", "18T23:45")
    ]
    assert (intervals.calls.tolist(), intervals.weekday.tolist()) == ([1, 0, 0, 1, 1], [0, 0, 0, 0, 2])


def test_an_interval_has_its_own_handle_time_only_if_that_differs_beyond_chance(count):
    even = count("Start|Handle time", lambda c: (c.start, 200 + c.wait))
    assert even.aht == pytest.approx(200 + np.mean([c.wait for c in CALLS]))
    late = count("Start|Handle time", lambda c: (c.start, 400 if c.start.hour == 23 else 200))
    assert late.aht.tolist() == [200, 200, 400, 400] * 2


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("Direction", ("Inbound", "Outbound")),
        ("Type", ("IN", "OUT")),
        ("Outbound", "NY"),
        ("Richtung", ("eingehend", "intern")),
    ],
)
def test_outbound_calls_are_left_out_and_counted(count, header, words):
    intervals = count(
        f"Start|{header}|Handle time",
        lambda c: (c.start, words[c.number % 4 == 0], 900 if c.number % 4 == 0 else 100),
    )
    assert (intervals.calls.sum(), set(intervals.aht)) == (90, {100})
    assert f'"{words[1]}" (30)' in said(intervals)


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Start|Calls|AHT", lambda start, n: (start, 40 + n, 300)),
        ("Start|Samtal|Talk time", lambda start, n: (start, 40 + n, 300)),
        ("Start|Calls|Talk time", lambda start, n: (start, 1, 300)),
        ("Start|Answered|Abandoned|Talk time|Wait", lambda start, n: (start, n % 2, 1 - n % 2, 300, 9)),
        ("ID|Start|Total queued|Handle time", lambda start, n: (n, start, 40 + n, 300)),
        (
            "Call ID|Start|Offered|Wait|Status",
            lambda start, n: (n, start, 40 + n, 9, ("OK", "Missed")[n % 2]),
        ),
        ("Start|Outcome|Count|Wait", lambda start, n: (start, ("Answered", "Abandoned")[n % 2], 40 + n, 9)),
        ("Start|Agent|Handled|Talk time", lambda start, n: (start, "Agent 1", n % 5, 300)),
        ("Start|Samtal|AHT", lambda start, n: (start + dt.timedelta(seconds=n * 37 % 90), 40 + n, 300)),
        ("Start|Calls|Talk time", lambda start, n: (start + dt.timedelta(seconds=n * 37 % 90), 40 + n, 300)),
        ("Start|Samtal|Talk time", lambda start, n: (f"08:{n:02}", 4 + n % 3, 300)),
        ("Start|Samtal|Talk time", lambda start, n: (start - dt.timedelta(seconds=1), 40 + n, 300)),
        ("Date|Calls|Duration", lambda start, n: (start.date() + dt.timedelta(n), 900 + n, 300)),
    ],
)
def test_intervals_are_never_taken_for_a_log(tmp_path, headers, cells):
    rows = [headers.split("|"), *(cells(start, n) for n, start in enumerate(HALF_HOURS))]
    assert count_log(read_sheets(write_rows(tmp_path, rows)), Hints()) is None


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Quando", lambda c: (c.start,)),
        ("Call|Start|Talk", lambda c: (c.number, c.start, c.talk)),
        ("Start|Calls|Outcome", lambda c: (c.start, 1, "Lost" if c.lost else "OK")),
        ("Call ID|Start|Previous calls|Talk", lambda c: (c.number, c.start, c.hold, c.talk)),
        ("Call ID|Interval|Talk", lambda c: (c.number, c.start.replace(minute=0, second=0), c.talk)),
        ("Date|Time|Talk", lambda c: (c.start.date(), f"{c.start:%H:%M}", c.talk)),
        ("Date|Time|Talk", lambda c: (f"{c.start:%Y%m%d}", f"{c.start:%H%M%S}", c.talk)),
        ("Interval|Start|Talk", lambda c: ("08:00", f"{c.start:%a %d %b %Y %I:%M:%S %p}", c.talk)),
        ("Start|Talk", lambda c: (f"{c.start:%Y-%m-%dT%H:%M:%S}-05:00", c.talk)),
        ("Start|Talk", lambda c: (f"{c.start:%H:%M:%S PST %Y-%m-%d}", c.talk)),
        (
            "Start|Hour|Status",
            lambda c: (f"{c.start:%d-%m-%Y %H:%M}", c.start.hour, "Lost" if c.lost else "OK"),
        ),
    ],
)
def test_a_log_is_known_by_its_evidence(count, headers, cells):
    intervals = count(headers, cells, minutes=60, aht=300)
    hours = [call.start.replace(minute=0, second=0).isoformat() for call in CALLS]
    assert intervals.calls.tolist() == [hours.count(start) for start in intervals.start_texts()]
    assert intervals.calls.sum() == len(CALLS)


@pytest.mark.parametrize(
    ("headers", "cells", "question"),
    [
        ("Call ID|Date|Talk", lambda c: (c.number, c.start.date(), c.talk), "no times of day"),
        ("Date|Score|Call duration", lambda c: (c.start.date(), c.hold, c.talk), "no times of day"),
        ("Wait|Abandoned", lambda c: (c.wait, int(c.lost)), "no times of day"),
        ("Wait|Result", lambda c: (c.wait, "Lost" if c.lost else "OK"), "no times of day"),
        ("Day|Time|Talk", lambda c: (f"{c.start:%a}", c.start.time(), c.talk), "span several days"),
        ("Start|Agent", lambda c: (c.start, "Agent 1"), "--aht 300"),
        ("Start|Talk", lambda c: (c.start, c.talk / 60), "--aht-unit min"),
        ("Start|Talk", lambda c: (c.start, c.talk * 1000), "--aht-unit ms"),
        ("Start|Talk 1|Talk 2", lambda c: (c.start, c.talk, c.hold), "could each be the talk time"),
        ("Call ID|Start|Talk", lambda c: (c.number // 4, c.start, c.talk), "a row for each of its steps"),
        (
            "Call ID|Start|Talk",
            lambda c: (c.number, c.start if c.number % 3 else "", c.talk),
            "40 of the 120",
        ),
    ],
)
def test_a_log_that_is_not_clear_gets_one_question(count, headers, cells, question):
    with raises_printed(FileError, match=question):
        count(headers, cells)


def test_the_answers_to_those_questions(count):
    talk = np.mean([c.talk for c in CALLS if c.talk])
    assert count("Start|Talk", lambda c: (c.start, c.talk / 60), aht_unit="min").aht == pytest.approx(talk)
    assert count("Start|Talk", lambda c: (c.start, c.talk / 60), aht=250).aht == pytest.approx(250)
    mixed = count("Start|Talk|Wrap (s)", lambda c: (c.start, c.talk / 60, 20), aht_unit="min")
    assert mixed.aht == pytest.approx(talk + 20)
    named = count(
        "Start|A|B+C|D", lambda c: (c.start, c.talk, 10, 99), columns={"aht": "a + B+C", "calls": ""}
    )
    assert named.aht == pytest.approx(talk + 10)
    legs = count("Call ID|Start|Talk", lambda c: (c.number // 4, c.start, c.talk), columns={"calls": ""})
    assert legs.calls.sum() == 120


def test_the_queue_is_the_narrowest_column_that_names_one(count):
    intervals = count("Start|Campaign|Skill|Talk", lambda c: (c.start, "Main", 50_001 + c.lost, 100))
    assert sorted(intervals.queues) == ["50001", "50002"]


def test_a_title_a_total_and_an_unreadable_time(tmp_path):
    rows = [["Call detail"], [], *rows_of("plain", CALLS), ["Total", "", "", "", "", 9999, 99999, 999, 999]]
    rows[5][1] = "soon"
    intervals = read_intervals(write_rows(tmp_path, rows))
    assert intervals.calls.sum() == 119
    assert 'left out: 1, the first at B6, where Start is "soon"' in said(intervals)


def test_a_log_among_other_sheets(tmp_path):
    log, forecast = (
        rows_of("plain", CALLS),
        [["Time", "Calls", "AHT"], ["08:00", 40, 300], ["08:30", 50, 300]],
    )
    assert read_intervals(write_book(tmp_path, {"Log": log, "Next week": forecast})).calls.sum() == 90
    beside_a_pivot = read_intervals(write_book(tmp_path, {"Pivot": forecast, "Log": log}))
    assert (beside_a_pivot.calls.sum(), '"Pivot"' in said(beside_a_pivot)) == (120, True)
    with raises_printed(FileError, match='--sheet "May"'):
        read_intervals(write_book(tmp_path, {"May": log, "June": log}))


def test_the_printed_patience_can_be_pasted_and_is_then_not_printed(tmp_path, capsys):
    arguments = ["plan", str(write_rows(tmp_path, rows_of("plain", CALLS))), "-o", "-"]
    assert main(arguments) == 0
    [flag] = re.findall(r'--patience "[\w(), .:]+"$', capsys.readouterr().err, re.MULTILINE)
    assert main([*arguments, *shlex.split(flag)]) == 0
    assert "patience" not in capsys.readouterr().err
