import datetime as dt
from math import nan

import pytest
from numpy.testing import assert_equal
from openpyxl import Workbook

from tests.wording import all_printed, printed, raises_printed
from xlqueue.errors import XlqueueError
from xlqueue.reading.logs.call_log import LogLayout, read_call_log


@pytest.fixture
def read(tmp_path):
    def read(text, wait="wait", abandoned=("Lost",), **layout):
        path = tmp_path / "log.csv"
        path.write_text(text, encoding="utf-8")
        return read_call_log(path, LogLayout(wait, "outcome", abandoned, **layout))

    return read


def test_reads_a_messy_export(read):
    text = "Calls in May\n\nWait;Outcome;Talk\n0:30; lost ;\n12,5;OK;5:00\n1:05;ok;\n;OK;100\n99;;\n"
    log = read(text, handle="talk")
    assert_equal([log.waits, log.abandoned], [[30, 12.5, 65, nan], [True, False, False, False]])
    assert_equal(log.handle_times, [nan, 300, 0, 100])
    assert "Calls with other outcomes were left out: blank (1)." in log.notes
    assert "Calls with no value for Wait were left out: 1." in log.notes
    assert not log.problems


def test_reads_excel_times_and_true_or_false(tmp_path):
    workbook = Workbook()
    for row in ("wait", "lost"), (dt.time(0, 1, 5), True), (dt.timedelta(seconds=7), False):
        workbook.active.append(row)
    workbook.save(tmp_path / "log.xlsx")
    log = read_call_log(tmp_path / "log.xlsx", LogLayout("wait", "lost", ["true"]))
    assert (log.waits.tolist(), log.abandoned.tolist()) == ([65, 7], [True, False])


def test_the_header_gives_the_unit(read):
    assert read("Wait (ms),outcome\n1500,Lost\n", wait="wait (ms)").waits.tolist() == [1.5]


def test_other_outcomes_count_as_answered_unless_the_answer_is_named(read):
    text = "wait,outcome\n1,Lost\n2,OK\n3,OK\n4,Voicemail\n"
    everything, named = read(text), read(text, answered=["OK"])
    assert (everything.waits.tolist(), named.waits.tolist()) == ([1, 2, 3, 4], [1, 2, 3])
    assert '"OK" (2), "Voicemail" (1)' in printed(everything.notes[0])
    assert named.notes == ('Calls with other outcomes were left out: "Voicemail" (1).',)


def test_an_accent_matches_however_it_is_stored(read):
    log = read("wait,outcome\n1,Abandonne\u0301\n2,OK\n", abandoned=["abandonné"])
    assert log.abandoned.tolist() == [True, False]


def test_a_column_that_marks_only_abandons_leaves_the_answered_blank(read):
    assert read("wait,outcome\n1,Lost\n2,\n").abandoned.tolist() == [True, False]


def test_several_outcomes_can_be_abandons_and_a_mistyped_one_is_noted(read):
    log = read("wait,outcome\n1,Lost\n2,Gone\n3,OK\n", abandoned=["Lost", "Gone", "Goen"])
    assert log.abandoned.tolist() == [True, True, False]
    assert '"Goen"' in log.notes[0]


def test_unusable_waits_are_left_out_and_the_first_is_named(read):
    log = read("wait,outcome\n1,Lost\n-4,OK\nsoon,OK\n2,OK\n3,OK\n")
    assert_equal(log.waits, [1, nan, nan, 2, 3])
    assert "left out: 2. The first is A3: wait is -4 s" in printed(log.problems[0])


@pytest.mark.parametrize(
    ("text", "layout", "message"),
    [
        ("wait,outcome\n", {}, "no calls"),
        ("wait,result\n1,Lost\n", {}, 'no column "outcome"'),
        ("wait,outcome\n1,HANG\n2,OK\n2,OK\n", {}, r'"Lost". The log has "OK" \(2\), "HANG" \(1\)'),
        ("wait,outcome\n1,Lost\n2,OK\n", {"answered": ["Agent"]}, "for --answered"),
        ("wait,outcome\n1,Lost\n", {"answered": ["LOST"]}, "both"),
        ("wait,outcome\n1,Lost\n", {"handle": "Wait"}, "one column"),
        ("wait,outcome\nAnn,Lost\nBo,OK\n", {}, "Most of wait cannot be used. A2"),
        ("wait,outcome\n,Lost\n,OK\n", {}, "wait is empty"),
    ],
)
def test_a_log_that_cannot_be_used_says_why(read, text, layout, message):
    with raises_printed(XlqueueError, match=message):
        read(text, **layout)


@pytest.fixture
def find(tmp_path):
    def find(text, **layout):
        (tmp_path / "log.csv").write_text(text, encoding="utf-8")
        return read_call_log(tmp_path / "log.csv", LogLayout(**layout))

    return find


def test_a_few_hundredths_among_seconds_are_not_excel_times(find):
    log = find("Wait,Result,Talk\n0.03,Answered,0.03\n15.8,Abandoned,\n0.02,Answered,200\n")
    assert_equal([log.waits, log.handle_times], [[0.03, 15.8, 0.02], [0.03, nan, 200]])


def test_voicemail_would_have_waited_longer_and_a_test_call_is_left_out(find):
    log = find("Wait,Status\n1,Abandoned\n2,Answered\n3,Voicemail\n4,Missed\n5,Test\n6,Abandoned in IVR\n")
    assert (log.waits.tolist(), log.abandoned.tolist()) == ([1, 2, 3, 4], [True, False, False, False])
    assert '"Voicemail" (1), "Missed" (1)' in all_printed(log.notes)


def test_who_ended_the_conversation_is_not_an_outcome(find):
    log = find("Wait,End status,Talk\n1,Hang up,50\n2,Agent,60\n3,Hang up,70\n4,Hang up,0\n")
    assert log.abandoned.tolist() == [False, False, False, True]
    assert 'those with no "Talk" were taken as hang-ups: 1' in log.warnings[0]


def test_an_abandoned_flag_beats_not_answered(find):
    log = find("Wait,Answered,Abandoned,Answered in SLA\n1,Y,N,N\n2,N,Y,N\n3,N,N,N\n")
    assert log.abandoned.tolist() == [False, True, False]


def test_one_flag_is_enough_to_settle_a_question(find):
    assert find("Wait,Code\n1,A\n2,B\n", abandoned=["b"]).abandoned.tolist() == [False, True]
    assert find("Wait (s),Queue time,Result\n1,7,Lost\n2,8,OK\n", wait="queue time").waits.tolist() == [7, 8]
    assert find("Wait,Result\n1500,Lost\n", wait_unit="MS").waits.tolist() == [1.5]


def test_many_hang_ups_with_a_blank_wait_are_a_warning(find):
    assert "1 of the 2 hang-ups have a blank wait" in find("Wait,Result\n,Lost\n4,Lost\n2,OK\n").warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Answered (Y/N),Speed of answer\nN,\nY,12\nN,\n", "All 2 hang-ups have a blank wait"),
        ("Wait,Result\n", "no calls"),
        ("Wait,Code\n1,A\n2,B\n", '--outcome "Result" with --abandoned "Lost"'),
        ("Wait,Status\n1,Answered\n2,Answered\n3,Left\n", r'not clear which calls hung up.*"Left" \(1\)'),
        ("Secs,Result\n1,Lost\n2,OK\n", "--wait HEADER"),
        ("Wait (s),Queue time,Result\n1,7,Lost\n2,8,OK\n", "could each be the wait"),
        ("Time,Calls,Abandoned,Wait\n08:00,40,3,12\n08:30,50,0,9\n", "Its rows count calls"),
    ],
)
def test_what_is_not_clear_is_asked(find, text, message):
    with raises_printed(XlqueueError, match=message):
        find(text)
