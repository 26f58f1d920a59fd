"""Find columns of days, and join a date or a time that is spread over columns such as Month and Day."""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from xlqueue.inputs.numbers import number_in
from xlqueue.inputs.words import words_of
from xlqueue.reading.cells.calendar import date_text, month_in
from xlqueue.reading.cells.clocks import split_moment
from xlqueue.reading.cells.column import Cell, Column, text_of
from xlqueue.reading.cells.kinds import Kind
from xlqueue.reading.layout.columns import TableColumn, is_dated
from xlqueue.reading.layout.meanings import Meaning
from xlqueue.reading.layout.words import YEAR
from xlqueue.units import DAYS_A_WEEK, MINUTES_AN_HOUR, MONTHS_A_YEAR

#: A year, which is 0 if it is not known, and a month from 1 to 12.
YearAndMonth = tuple[int, int]
#: The column that holds each part of a date or a time, by the keys of `_HEADER_OF_PART`.
_ColumnByPart = dict[str, TableColumn]

_HEADER_OF_PART = {
    "year": YEAR.pattern,
    "month": "month( name| no| number)?|mth|mes|monat|mois",
    "day": "day( of month| no| num| number)?|dom|dd|date|dia|tag|jour",
    "weekday": "day of week|dow|weekday",
    "hour": "hour|hr|hora|stunde|heure",
    "minute": "minutes?|min|minutos?|interval|slot|quarter( hour)?|half( hour)?",
}
_MOST_DAYS_A_YEAR = 366
#: How many of a column's cells are tried, to tell dates from weekdays.
_CELLS_TRIED = 20
#: The numbers of the halves of an hour and of its quarters, and how many rows are tried for a change.
_NUMBERINGS_OF_AN_HOUR = ({1, 2}, {1, 2, 3, 4})
_ROWS_TRIED = 4


def date_columns(columns: list[TableColumn]) -> list[TableColumn]:
    """Return the columns that mostly hold dates, with or without times, unless headed as queues."""
    return [column for column in columns if _holds_days(column) and _is_mostly_dated(column)]


def weekday_columns(columns: list[TableColumn]) -> list[TableColumn]:
    """Return the columns that mostly hold weekdays with no dates, unless headed as queues."""
    return [column for column in columns if _holds_days(column) and not _is_mostly_dated(column)]


def _holds_days(column: TableColumn) -> bool:
    """Tell whether at least half of a column's filled cells are dates or weekdays, with or without times.

    A column whose header says that it names queues gives False.
    """
    return column.role != "queue" and column.share(Kind.DAY, Kind.STAMP) >= 0.5


def _is_mostly_dated(column: TableColumn) -> bool:
    """Tell whether at least half of a column's days are dates, and not only weekdays."""
    days = [split_moment(cell)[0] for cell in column.cells.sample(_CELLS_TRIED)]
    return bool(np.mean([is_dated(day) for day in days]) >= 0.5)


def join_parts(
    columns: list[TableColumn], month: YearAndMonth | None, *, rows_are_periods: bool
) -> list[TableColumn]:
    """Return the columns with year, month and day joined in one, and hour and minute in another.

    Days that are only numbered become "Day 1" and so on. `month` is the year and month that the table's
    titles name, for rows with none. With `rows_are_periods`, where a row is a day, week or month, a year and
    a month alone make the first of that month.
    """
    parts = _find_parts(columns)
    columns = _with_date_joined(columns, parts, month, rows_are_periods=rows_are_periods)
    return _with_time_joined(columns, parts)


def _find_parts(columns: list[TableColumn]) -> _ColumnByPart:
    """Return the columns for "year", "month", "day", "weekday", "hour" and "minute", by those keys.

    A column fits by its header and its cells. Of several that fit, the last is taken, and a part with none
    is left out.
    """
    parts = {}
    for part, header in _HEADER_OF_PART.items():
        for column in columns:
            if re.fullmatch(header, words_of(column.name)) and _may_be_part(column, part):
                parts[part] = column
    return parts


def _may_be_part(column: TableColumn, part: str) -> bool:
    """Tell whether a column's cells suit a part of a date or a time, such as "day" or "hour".

    Any cells suit "month". Other parts need more than half to be numbers, and "day" needs none above 366.
    """
    if part == "month":
        return True
    if column.share(Kind.NUMBER) <= 0.5:
        return False
    # Larger numbers under "Date" are whole dates, as Excel keeps them.
    return part != "day" or bool(np.nanmax(column.numbers, initial=0) <= _MOST_DAYS_A_YEAR)


def _with_date_joined(
    columns: list[TableColumn], parts: _ColumnByPart, month: YearAndMonth | None, *, rows_are_periods: bool
) -> list[TableColumn]:
    """Return the columns with the parts of a date replaced by one column of dates, or else unchanged.

    A day is joined with the columns of month and year, or with `month`, the year and month in the table's
    titles. Failing that, in a table with no whole dates, numbered days become "Day 1" and so on, or, with
    `rows_are_periods`, a year and a month become the first of that month.
    """
    lacks_dates = not _has_whole_dates(columns, parts)
    has_year_and_month = "year" in parts and "month" in parts
    day_part = "day" if "day" in parts else "weekday"
    numbers_days = lacks_dates and day_part in parts and _numbers_days(parts[day_part], columns)

    month_is_in_column = has_year_and_month or ("month" in parts and lacks_dates)
    month_is_in_title = month is not None and numbers_days
    if "day" in parts and (month_is_in_column or month_is_in_title):
        return _join(columns, parts, ["year", "month", "day"], partial(_date_from_parts, month), "date")
    if numbers_days:
        return _join(columns, parts, [day_part], _numbered_day, "date")
    if has_year_and_month and rows_are_periods and lacks_dates:
        return _join(columns, parts, ["year", "month"], partial(_date_from_parts, None, day=1), "date")
    return columns


def _with_time_joined(columns: list[TableColumn], parts: _ColumnByPart) -> list[TableColumn]:
    """Return the columns with those of the hour and the minute replaced by one of starts, such as "08:15".

    The minutes may also be halves or quarters of the hour, numbered from 1. The columns are unchanged if
    either part is missing from `parts`, or they make no times.
    """
    if "hour" not in parts or "minute" not in parts:
        return columns
    minutes_by_number = _minutes_past_the_hour(parts["minute"])
    if not minutes_by_number:
        return columns
    return _join(columns, parts, ["hour", "minute"], partial(_time_from_parts, minutes_by_number), "start")


def _has_whole_dates(columns: list[TableColumn], parts: _ColumnByPart) -> bool:
    """Tell whether any column has times with their days, or any but `parts["month"]` mostly has dates."""
    if any(column.is_stamped for column in columns):
        return True
    return any(column is not parts.get("month") for column in date_columns(columns))


def _join(
    columns: list[TableColumn],
    parts: _ColumnByPart,
    part_names: list[str],
    join_cells: Callable[..., Cell],
    role: str,
) -> list[TableColumn]:
    """Return the columns with those of `part_names` replaced by one that has `role`, where the first stood.

    `join_cells` makes each new cell from a row's cell for each part, which is "" for a part with no column.
    If under half of the results are days or times of day, the columns are returned unchanged.
    """
    sources = [parts[name] for name in part_names if name in parts]
    first, *rest = sources
    cells_by_part = [_cells_of_part(parts, name, len(first.cells)) for name in part_names]
    joined = first.with_cells(Column.of(map(cache(join_cells), *cells_by_part)))
    if joined.share(Kind.DAY, Kind.CLOCK) < 0.5:
        return columns
    joined = replace(joined, parts=tuple(source.name for source in sources), meaning=Meaning(role), day="")
    return [joined if column is first else column for column in columns if column not in rest]


def _cells_of_part(parts: _ColumnByPart, name: str, row_count: int) -> list[Cell]:
    """Return each row's cell for a part of a date or a time, or blanks if no column has that part.

    `name` is a key of `parts`, such as "day". A blank year or month takes the one above it.
    """
    if name not in parts:
        return [""] * row_count
    if name in ("year", "month"):
        # A year or a month may be merged over its rows.
        return parts[name].cells.filled_down().cells()
    return parts[name].cells.cells()


def _numbered_day(number: Cell) -> Cell:
    """Return "Day 3" for the number 3, and a blank for a blank."""
    return "" if number == "" else f"Day {text_of(number)}"


def _date_from_parts(month_of_title: YearAndMonth | None, year: Cell, month: Cell, day: Cell) -> Cell:
    """Return a row's date as text such as "17 March 2026", with no year if none is known.

    A blank `month` takes the year and month in `month_of_title`. Parts that make no date give the month and
    the day as they were written, or only `day` if either is blank.
    """
    year_of_month, month_number = _read_month(month, month_of_title)
    day_number = number_in(day)
    if day_number and 1 <= month_number <= MONTHS_A_YEAR:
        return date_text(int(number_in(year) or year_of_month), month_number, int(day_number))
    if month == "" or day == "":
        return day
    return f"{text_of(month)} {text_of(day)}"


def _read_month(cell: Cell, month_of_title: YearAndMonth | None) -> YearAndMonth:
    """Return the year and month of a date, a month's name or its number, with 0 for what is not known.

    A blank cell gives `month_of_title`, the year and month in the table's titles, if there is one.
    """
    if isinstance(cell, dt.date):
        return cell.year, cell.month
    # In a file of totals, a month has already been rewritten as its first day.
    written = month_in(text_of(cell).removeprefix("1 "))
    if written:
        return written
    if cell == "" and month_of_title:
        return month_of_title
    return 0, int(number_in(cell) or 0)


def _minutes_past_the_hour(column: TableColumn) -> dict[float | None, float]:
    """Map each number in a column to minutes past the hour, or return {} if they are no parts of an hour.

    1, 2 or 1, 2, 3, 4 are halves or quarters, if they change in each of the first rows. Other numbers stand
    for themselves if they include 0, as 0, 15, 30, 45 do. But those with both 0 and 1 must go up to 59.
    """
    numbers = set(column.numbers[~np.isnan(column.numbers)].tolist())
    # The quarters of a year do not change from row to row.
    if numbers in _NUMBERINGS_OF_AN_HOUR and np.diff(column.numbers[:_ROWS_TRIED]).all():
        return {number: (number - 1) * MINUTES_AN_HOUR / len(numbers) for number in numbers}
    # Minutes that never are 0 are the intervals' length.
    if 0 not in numbers:
        return {}
    # 0, 1, 2 and so on number the intervals, unless they run through every minute of the hour.
    if 1 in numbers and max(numbers) != MINUTES_AN_HOUR - 1:
        return {}
    return {number: number for number in numbers}


def _time_from_parts(minutes_by_number: dict[float | None, float], hour: Cell, minute: Cell) -> Cell:
    """Return a row's time as text such as "08:15", or only the hour's cell if either part is blank.

    `minutes_by_number` turns the number in `minute`, such as quarter 2, into minutes past the hour.
    """
    if hour == "" or minute == "":
        return hour
    minutes = minutes_by_number.get(number_in(minute), minute)
    return f"{text_of(hour):0>2}:{text_of(minutes):0>2}"


def _numbers_days(day: TableColumn, columns: list[TableColumn]) -> bool:
    """Tell whether the column `day` numbers the days, with two or more days and two rows a day on average.

    Its numbers must be whole, from 0 to 365. Numbers up to 7 do not count if one of `columns` names
    weekdays.
    """
    numbers = np.unique(day.numbers[~np.isnan(day.numbers)])
    has_several_rows_a_day = 1 < len(numbers) <= len(day.cells) / 2
    if not has_several_rows_a_day or not np.isin(numbers, np.arange(_MOST_DAYS_A_YEAR)).all():
        return False
    # Beside named weekdays, 1 to 7 says no more than they do.
    return not (numbers[-1] <= DAYS_A_WEEK and weekday_columns(columns))
