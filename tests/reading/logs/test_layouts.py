"""A log is read whole however its sheet is laid out, and other tables are kept out of it."""

import gc
import weakref
from itertools import zip_longest

import pytest

from tests.reading.logs.exports import invent, rows_of, write_rows
from tests.wording import all_printed, raises_printed
from xlqueue.errors import FileError
from xlqueue.reading.formats.files import read_sheets
from xlqueue.reading.hints import Hints
from xlqueue.reading.layout import regions
from xlqueue.reading.logs.call_log import LogLayout, read_call_log
from xlqueue.reading.read import read_intervals

SUMMARY = [["Queue", "Calls", "AHT"], ["Sales", 70, 999], ["Support", 50, 999]]
WIDE_SUMMARY = [[*SUMMARY[0], *"abcdefgh"], *([*row, *range(8)] for row in SUMMARY[1:])]
FORECAST = [["Time", "Calls", "AHT"], *([f"{hour}:00", 40, 999] for hour in range(8, 20))]
BLANK = [[]]


def beside(left, right):
    """Put two tables side by side, with an empty column between them."""
    width = max(map(len, left)) + 1
    return [[*row, *[""] * (width - len(row)), *more] for row, more in zip_longest(left, right, fillvalue=())]


def spaced_at(position):
    return lambda log: [[*row[:position], "", *row[position:]] for row in log]


def in_the_middle(rows_from):
    """Put some rows, made from the log, two thirds of the way down it."""
    return lambda log: log[: 2 * len(log) // 3] + rows_from(log) + log[2 * len(log) // 3 :]


LAYOUTS = {
    "titles": lambda log: [["Calls"], ["Printed", "2026-03-18 08:00:12"], ["Calls", 120, "Lost", 12], *log],
    "a blank row after each": lambda log: [line for row in log for line in (row, [])],
    "headers on each page": in_the_middle(lambda log: BLANK + log[:1]),
    "a closing total": lambda log: [*log, [], ["Total", "", "", "", "", 9999, 99999, 999, 999]],
    "an empty column": spaced_at(5),
    "a summary above": lambda log: SUMMARY + BLANK + log,
    "a wider summary above": lambda log: WIDE_SUMMARY + BLANK + log,
    "an empty column, under a summary": lambda log: SUMMARY + BLANK + spaced_at(2)(log),
    "a summary below": lambda log: [*log, [], ["Summary"], *SUMMARY],
    "a wider summary below": lambda log: log + WIDE_SUMMARY,
    "a summary between pages": in_the_middle(lambda log: BLANK + SUMMARY + BLANK + log[:1]),
    "a summary on the right": lambda log: beside(log, SUMMARY),
    "a summary on the left": lambda log: beside(SUMMARY, log),
    "a summary on the right and lower": lambda log: beside(log, 3 * BLANK + SUMMARY),
    "a summary on the right and higher": lambda log: beside(BLANK + log, SUMMARY),
    "a look-up table on the right": lambda log: beside(log, [["Queue", "AHT"], ["Sales", 999]]),
    "a forecast on the right": lambda log: beside(log, FORECAST),
    "a forecast below": lambda log: log + BLANK + FORECAST,
}


def plan_of(path):
    intervals = read_intervals(path, Hints(has_patience=True))
    return intervals.queues, intervals.start_texts(), intervals.calls.tolist(), intervals.aht.tolist()


def fit_of(path, layout):
    log = read_call_log(path, layout)
    return log.queues, log.waits.tolist(), log.abandoned.tolist(), log.handle_times[~log.abandoned].tolist()


def answers_of(path):
    return plan_of(path), fit_of(path, LogLayout()), fit_of(path, LogLayout("wait (s)", "outcome"))


# The longer log has more rows than are searched for tables.
@pytest.mark.parametrize("count", [180, 1800])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_log_gives_the_same_answers_in_any_layout(tmp_path, layout, count):
    log = rows_of("plain", invent(count))
    alone = answers_of(write_rows(tmp_path, log))
    assert answers_of(write_rows(tmp_path, LAYOUTS[layout](log))) == alone


@pytest.mark.parametrize("is_sorted", [False, True])
def test_columns_that_only_answered_calls_fill_are_not_a_table_of_their_own(tmp_path, is_sorted):
    calls = sorted(invent(), key=lambda call: is_sorted and call.lost)
    log = [["Call ID", "Start", "Answered at", "Talk time"]]
    log += [[call.number, call.start, call.answer, call.talk or ""] for call in calls]
    alone = plan_of(write_rows(tmp_path, log))
    path = write_rows(tmp_path, spaced_at(2)(log))
    assert len(regions.find_regions(read_sheets(path)[0])) == 2
    assert plan_of(path) == alone


def test_calls_with_only_text_are_not_taken_for_headers(tmp_path):
    text_only = ["", "Abandoned", "Calls"]
    calls = [[7, "Answered", "Calls"], [9, "Abandoned", "Calls"]]
    rows = [["Wait", "Outcome", "Topic"], text_only, *calls, [], text_only, *calls, text_only]
    log = read_call_log(write_rows(tmp_path, rows), LogLayout())
    assert log.abandoned.tolist() == [True, False, True, True, False, True, True]


@pytest.mark.parametrize("interruption", [BLANK + SUMMARY, WIDE_SUMMARY], ids=["narrow", "wide"])
def test_calls_that_go_on_under_a_summary_with_no_headers_are_counted(tmp_path, interruption):
    rows = in_the_middle(lambda log: interruption)(rows_of("plain", invent()))
    assert read_intervals(write_rows(tmp_path, rows)).calls.sum() == 240


def test_a_table_that_is_left_out_is_named(tmp_path):
    path = write_rows(tmp_path, beside(rows_of("plain", invent()), SUMMARY))
    assert 'Other tables were left out: "K1:M3".' in read_intervals(path).understood
    assert 'Other tables were left out: "K1:M3".' in read_call_log(path, LogLayout()).notes


def test_a_forecast_beside_a_log_is_a_warning_whose_range_plans_it(tmp_path):
    path = write_rows(tmp_path, beside(rows_of("plain", invent()), FORECAST))
    assert 'To plan those, give --range "K1:M13"' in all_printed(read_intervals(path).warnings)
    assert read_intervals(path, Hints(range="K1:M13")).calls.tolist() == [40] * 12


def test_a_forecast_above_a_narrower_log_is_still_the_one_planned(tmp_path):
    log = [["Start", "Talk"], *([call.start, call.talk] for call in invent())]
    assert read_intervals(write_rows(tmp_path, FORECAST + BLANK + log)).calls.tolist() == [40] * 12


def test_a_list_of_shifts_above_a_forecast_is_not_taken_for_a_log(tmp_path):
    shifts = [
        ["Time", "Agent", "Team", "Site"],
        *([f"08:{7 * n:02}:13", f"A{n}", "X", "Y"] for n in range(5)),
    ]
    forecast = [FORECAST[0], *([f"{n // 2}:{n % 2 * 30:02}", 40, 300] for n in range(48))]
    assert read_intervals(write_rows(tmp_path, shifts + BLANK + forecast)).calls.tolist() == [40] * 48


@pytest.mark.parametrize(
    "arrange",
    [beside, lambda first, second: first + [row[::-1] for row in second]],
    ids=["side by side", "in another order of columns"],
)
def test_two_logs_on_a_sheet_are_refused_and_not_half_read(tmp_path, arrange):
    path = write_rows(tmp_path, arrange(rows_of("plain", invent(60)), rows_of("plain", invent(50, seed=2))))
    sizes = r"Several tables have a row for each call: A1:I61 \(60 rows\), .* \(50 rows\)"
    with raises_printed(FileError, match=sizes):
        read_intervals(path)
    with raises_printed(FileError, match=sizes):
        read_call_log(path, LogLayout())


def test_another_log_with_other_headers_is_a_warning(tmp_path):
    other = [["Date", "Time", "Duration"], *([c.start.date(), c.start.time(), c.talk] for c in invent(20))]
    intervals = read_intervals(write_rows(tmp_path, rows_of("plain", invent(60)) + BLANK + other))
    assert intervals.calls.sum() == 60
    assert 'there seem to be calls in "A63:C83" too' in all_printed(intervals.warnings)


def test_a_sheet_is_searched_once_and_is_not_kept(tmp_path, monkeypatch):
    searched = []
    search = regions._search
    monkeypatch.setattr(
        regions, "_search", lambda sheet: searched.append(weakref.ref(sheet)) or search(sheet)
    )
    read_intervals(write_rows(tmp_path, FORECAST))
    gc.collect()
    assert [sheet() for sheet in searched] == [None]
