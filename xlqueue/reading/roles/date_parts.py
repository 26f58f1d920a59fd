"""Dates and times that are spread over several columns, such as Month and Day."""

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

_PARTS = {
    "year": YEAR.pattern,
    "month": "month( name| no| number)?|mth|mes|monat|mois",
    "day": "day( of month| no| num| number)?|dom|dd|date|dia|tag|jour",
    "weekday": "day of week|dow|weekday",
    "hour": "hour|hr|hora|stunde|heure",
    "minute": "minutes?|min|minutos?|interval|slot|quarter( hour)?|half( hour)?",
}
#: A year, or 0, and a month.
Month = tuple[int, int]


def day_columns(columns: list[TableColumn], dated: bool) -> list[TableColumn]:
    def is_mostly_dated(column: TableColumn) -> bool:
        return bool(np.mean([is_dated(split_moment(cell)[0]) for cell in column.cells.sample(20)]) >= 0.5)

    days = [
        column for column in columns if column.role != "queue" and column.share(Kind.DAY, Kind.STAMP) >= 0.5
    ]
    return [column for column in days if is_mostly_dated(column) == dated]


def join_parts(columns: list[TableColumn], month: Month | None, are_totals: bool) -> list[TableColumn]:
    """Year, month and day become one column, and so do hour and minute."""
    parts = {
        part: column
        for part, pattern in _PARTS.items()
        for column in columns
        if re.fullmatch(pattern, words_of(column.name)) and _may_be_part(column, part)
    }

    def join(names: list[str], make: Callable[..., Cell], meaning: Meaning) -> list[TableColumn]:
        used = [parts[name] for name in names if name in parts]
        blank = [""] * len(used[0].cells)
        # A year or a month may be merged over its rows.
        filled = {name: parts[name].cells.filled_down() for name in parts.keys() & {"year", "month"}}
        cells = (filled.get(name, parts[name].cells).cells() if name in parts else blank for name in names)
        joined = used[0].holding(Column.of(map(cache(make), *cells)))
        if joined.share(Kind.DAY, Kind.CLOCK) < 0.5:
            return columns
        whole = replace(joined, parts=tuple(each.name for each in used), meaning=meaning, day="")
        return [whole if each is used[0] else each for each in columns if each not in used[1:]]

    has_dates = any(each.is_stamped for each in columns) or day_columns(columns, dated=True) not in (
        [],
        [parts.get("month")],
    )
    day = next((name for name in ("day", "weekday") if name in parts), "")
    counts_days = day and not has_dates and _numbers_days(parts[day], columns)
    is_whole = {"year", "month"} <= parts.keys()
    if day == "day" and (is_whole or ("month" in parts and not has_dates) or (month and counts_days)):
        columns = join(["year", "month", "day"], partial(_date_from_parts, month), Meaning("date"))
    elif counts_days:
        columns = join(
            [day], lambda number: "" if number == "" else f"Day {text_of(number)}", Meaning("date")
        )
    elif is_whole and are_totals and not has_dates:
        columns = join(["year", "month"], partial(_date_from_parts, None, day=1), Meaning("date"))
    if {"hour", "minute"} <= parts.keys() and (minutes := _as_minutes(parts["minute"])):
        columns = join(["hour", "minute"], partial(_time_from_parts, minutes), Meaning("start"))
    return columns


def _may_be_part(column: TableColumn, part: str) -> bool:
    is_numeric = column.share(Kind.NUMBER) > 0.5
    return part == "month" or bool(
        is_numeric and (part != "day" or np.nanmax(column.numbers, initial=0) <= 366)
    )


def _date_from_parts(named: Month | None, year: Cell, month: Cell, day: Cell) -> Cell:
    own = (
        (month.year, month.month)
        if isinstance(month, dt.date)
        else month_in(text_of(month).removeprefix("1 "))
    )
    in_year, number = own or (named if month == "" else None) or (0, int(number_in(month) or 0))
    if not 1 <= number <= 12 or not (of_month := number_in(day)):
        return day if month == "" or day == "" else f"{text_of(month)} {text_of(day)}"
    return date_text(int(number_in(year) or in_year), number, int(of_month))


def _as_minutes(column: TableColumn) -> dict[float | None, float]:
    """What each number is in minutes past the hour, if they are like 0, 15, 30, 45 or like 1, 2, 3, 4."""
    numbers = set(column.numbers[~np.isnan(column.numbers)].tolist())
    # The quarters of a year do not change from row to row.
    if numbers in ({1, 2}, {1, 2, 3, 4}) and np.diff(column.numbers[:4]).all():
        return {number: (number - 1) * 60 / len(numbers) for number in numbers}
    # Minutes that never are 0 are the intervals' length, and those that are 1 may number the intervals.
    is_numbering = 1 in numbers and max(numbers) != 59
    return {number: number for number in numbers} if 0 in numbers and not is_numbering else {}


def _time_from_parts(minutes: dict[float | None, float], hour: Cell, minute: Cell) -> Cell:
    past = minutes.get(number_in(minute), minute)
    return hour if "" in (hour, minute) else f"{text_of(hour):0>2}:{text_of(past):0>2}"


def _numbers_days(day: TableColumn, columns: list[TableColumn]) -> bool:
    """Whether a column counts the days 1, 2, 3, in a table that has several rows for each."""
    numbers = np.unique(day.numbers[~np.isnan(day.numbers)])
    is_count = 1 < len(numbers) <= len(day.cells) / 2 and np.isin(numbers, np.arange(366)).all()
    # Beside named weekdays, 1 to 7 says no more than they do.
    return bool(is_count and not (numbers[-1] <= 7 and day_columns(columns, dated=False)))
