"""Test the parsers of columns of numbers, durations, dates and times."""

import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.wording import raises_printed
from xlqueue.errors import FileError
from xlqueue.inputs.durations import parse_duration
from xlqueue.inputs.numbers import number_in
from xlqueue.reading.cells.column import Column
from xlqueue.reading.cells.dates import read_dates
from xlqueue.reading.cells.durations import read_durations
from xlqueue.reading.cells.kinds import kind_of, kinds_of
from xlqueue.reading.cells.moments import read_clocks, split_moments
from xlqueue.reading.cells.numbers import Decimals, read_numbers
from xlqueue.reading.cells.serials import numbers_as_moments

#: Each country's separator of thousands, and its decimal mark.
MARKS = [(",", "."), (".", ","), (" ", ","), ("\u202f", ","), ("\xa0", ","), ("’", "."), ("", "."), ("", ",")]
#: What is known of the decimal mark in a file that is separated by commas, by semicolons, or by neither.
COMMAS = Decimals(by_separator=".")
SEMICOLONS = Decimals(by_separator=",")
UNKNOWN = Decimals()


@given(st.lists(st.integers(0, 10**9), min_size=1), st.sampled_from(MARKS), st.sampled_from([1, 2, 4]))
def test_numbers_come_back_in_any_countrys_marks(whole, marks, places):
    numbers = [integer / 10**places for integer in whole]
    thousands_mark, decimal_mark = marks
    to_local_marks = str.maketrans({",": thousands_mark, ".": decimal_mark})
    texts = [f"{number:,.{places}f}".translate(to_local_marks) for number in numbers]
    assert read_numbers(Column.of(texts)).values.tolist() == numbers


@pytest.mark.parametrize(
    ("texts", "decimals", "first"),
    [
        (["1,234", "12,5"], COMMAS, 1.234),
        (["1,234", "12.5"], SEMICOLONS, 1234),
        (["1.234", "1.234.567"], UNKNOWN, 1234),
        (["1,234", "950"], COMMAS, 1234),
        (["1.234", "950"], SEMICOLONS, 1234),
        (["1.234", "950"], UNKNOWN, 1234),
        (["1,234", "2,405", "34"], UNKNOWN, 1234),
        (["1.234", "212.345"], SEMICOLONS, 1.234),
        (["1.234", "2.345"], COMMAS, 1.234),
        (["1,234", "2,345"], COMMAS, 1234),
        (["1,234", "2,345"], SEMICOLONS, 1.234),
        (["1.234", "2.345"], Decimals(in_other_columns=","), 1234),
        (["1.234", "2.345"], Decimals(given=",", by_separator="."), 1234),
    ],
)
def test_the_column_settles_thousands_against_decimals(texts, decimals, first):
    assert read_numbers(Column.of(texts), decimals=decimals).values[0] == first


@pytest.mark.parametrize(
    ("texts", "decimals"),
    [
        (["1,234", "2,345"], UNKNOWN),
        (["1,234", "12,345", "9"], UNKNOWN),
        (["1.234", "2.345"], SEMICOLONS),
        (["1.234", "950"], COMMAS),
        (["1,234", "950"], SEMICOLONS),
    ],
)
def test_what_could_go_either_way_is_refused(texts, decimals):
    with raises_printed(FileError, match=r"could be 1234 or a number near 1.*--decimal"):
        read_numbers(Column.of(texts), decimals=decimals)


@pytest.mark.parametrize(
    ("text", "number"),
    [("１２０", 120), ("1.2E+2", 120), ("'120", 120), ('="120"', 120), ("1,20,000", 120_000)],
)
def test_odd_spellings(text, number):
    assert number_in(text) == number


@pytest.mark.parametrize(
    "text", ["1,2,3", "12 34", "1.234,567.8", "nan", "inf", "1e999", "1_0", "12%", "0x1F"]
)
def test_what_is_no_number(text):
    assert read_numbers(Column.of([text])).is_unreadable.all()


@given(st.integers(1, 3599))
def test_every_spelling_of_a_duration_agrees(seconds):
    minutes, rest = divmod(seconds, 60)
    cells = [seconds, str(seconds), dt.time(0, minutes, rest), dt.timedelta(seconds=seconds)]
    cells += [
        f"{minutes}:{rest:02}",
        f"00:{minutes:02}:{rest:02}.000",
        f"{minutes} min {rest} seg",
        f"PT{seconds}S",
    ]
    assert set(read_durations(Column.of(cells)).values) == {seconds}
    assert set(read_durations(Column.of([seconds / 86400, *cells[2:]])).values) == {seconds}
    assert {parse_duration(cell, "aht") for cell in (seconds / 86400, *cells)} == {seconds}


def test_a_column_of_bare_numbers_has_one_unit():
    assert read_durations(Column.of(["12", "0.03", 0.5])).values.tolist() == [12, 0.03, 0.5]


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d %H:%M",
        "%d/%m/%Y %H:%M:%S",
        "%m/%d/%y %I:%M %p",
        "%d.%m.%Y, %H.%M",
        "%a %d %b %Y %Hh%M",
        "%B %d, %Y %I:%M%p",
        "%Y%m%dT%H%M%S",
    ],
)
@given(st.dates(dt.date(2001, 1, 1), dt.date(2040, 1, 1)), st.integers(0, 287))
def test_a_month_of_starts_comes_back(form, first, step):
    starts = [
        dt.datetime.combine(first, dt.time()) + dt.timedelta(day, 300 * step) for day in range(0, 31, 3)
    ]
    days, clocks = split_moments(Column.of(start.strftime(form) for start in starts))
    dates = read_dates(days, "Date", np.full(len(starts), np.nan), None, "dmy")
    assert dates.values.tolist() == [(start - dt.datetime(1970, 1, 1)).days for start in starts]
    assert set(read_clocks(clocks, "Time").values) == {5 * step}


@pytest.mark.parametrize(
    "cells", [["0830", "0900"], ["0830-0900", "0900-0930"], [0.354167, 0.375], [8.5, 9], ["8.30", "9.00"]]
)
def test_times_with_no_colon(cells):
    _, clocks = split_moments(numbers_as_moments(Column.of(cells), counts_hours=False))
    assert read_clocks(clocks, "Time").values.tolist() == [510, 540]


STAMPS = st.datetimes(dt.datetime(2000, 1, 1), dt.datetime(2060, 1, 1)).map(
    lambda moment: moment.replace(microsecond=0)
)
#: The sorts of cell that the bulk parsers may take.
PLAIN = [
    st.text("0123456789.,-", max_size=6),
    st.floats(),
    STAMPS,
    STAMPS.map(str),
    STAMPS | STAMPS.map(dt.datetime.date),
]


@given(st.one_of([st.lists(cells, min_size=1, max_size=5) for cells in PLAIN]))
def test_reading_in_bulk_agrees_with_reading_each_cell(cells):
    bulk = Column.of(cells)
    # A word in the batch sends it the slow way.
    slow = Column.of([*cells, "word"])
    assert kinds_of(bulk).tolist() == [kind_of(cell) for cell in cells]
    for read in (
        lambda column: read_numbers(column, decimals=Decimals(",")).values,
        lambda column: np.nan_to_num(read_clocks(split_moments(column)[1], "").values),
        lambda column: (
            read_dates(split_moments(column)[0], "", np.full(len(column), np.nan), "dmy", "dmy").values
        ),
    ):
        np.testing.assert_equal(read(bulk), read(slow)[:-1])


@given(st.lists(st.text() | st.text("0123456789:./-, apmhTZ+%'", max_size=24) | st.floats() | st.datetimes()))
def test_no_cell_makes_a_parser_fail(cells):
    column = Column.of(cells)
    days, clocks = split_moments(column)
    for parsed in (
        read_numbers(column, decimals=Decimals(".")),
        read_durations(column, decimals=Decimals(".")),
        read_clocks(clocks, "Time"),
        read_dates(days, "Date", np.full(len(cells), np.nan), None, "dmy"),
    ):
        assert np.isnan(parsed.values[parsed.is_unreadable]).all()
        assert not np.isinf(parsed.values).any()
