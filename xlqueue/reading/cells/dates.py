"""Parse columns of dates, in which all the cells together settle whether the day or the month comes first."""

import datetime as dt
import math
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlqueue.messages import AnyMessage, Fix, Message
from xlqueue.numerics.arrays import Floats
from xlqueue.reading.cells.calendar import (
    DATE_ORDERS,
    NO_YEAR,
    WrittenDay,
    YearMonthDay,
    written_day,
)
from xlqueue.reading.cells.column import Cell, Column, text_of
from xlqueue.reading.cells.parsed import Parsed, unreadable
from xlqueue.units import MONTHS_A_YEAR, UNIX_EPOCH

_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
#: The two orders that are mistaken for each other.
_YEAR_LAST_ORDERS = ("dmy", "mdy")
#: The years to try for dates that have none, counted from this year. The likeliest comes first.
_YEAR_OFFSETS = (0, 1, -1, 2, -2, -3, -4, -5)
_JANUARY = 1
_JUNE = 6
_DECEMBER = 12


@dataclass(frozen=True)
class _DateCell:
    """A distinct value of a column that is a date in at least one order."""

    cell: Cell
    #: The date that each order gives, for the orders that give one.
    readings: dict[str, YearMonthDay]
    #: The weekday that its row names, from 0 for Monday, or NaN.
    weekday: float


class _OrderEvidence(NamedTuple):
    """How well one order of day, month and year suits a column. The greater of two is the better."""

    dates_read: int
    weekdays_matched: int


def _day_in(cell: Cell) -> WrittenDay | None:
    """Return the day in a workbook's date or in text, or None if the cell has no date and no weekday.

    The result has the date under each possible order of day, month and year, and any weekday that is named. A
    bare number gives None.
    """
    if isinstance(cell, dt.date):
        return WrittenDay.of_date(cell)
    if isinstance(cell, str):
        return written_day(cell)
    return None


def check_days(column: Column, name: str) -> Parsed:
    """Check that each filled cell is a weekday, or a date in some order of day, month and year.

    Return a `Parsed` whose values are all NaN, with a reason for each cell that is neither. Nothing is
    raised. `name` is what the reasons call the column.
    """

    def check(cell: Cell) -> float:
        """Return NaN for a date or a weekday, and raise UnreadableError for any other cell."""
        if not _day_in(cell):
            raise unreadable(name, cell, "a date or a time")
        return math.nan

    return Parsed.of(column, check)


def read_weekdays(column: Column) -> Floats:
    """Return the weekday that each row names in words, from 0 for Monday, or NaN where it names none."""
    return column.map(_named_weekday, float)


def _named_weekday(cell: Cell) -> float:
    """Return the weekday that a cell names in words, from 0 for Monday, or NaN."""
    day = _day_in(cell)
    if day is None or day.weekday is None:
        return math.nan
    return day.weekday


def read_dates(column: Column, name: str, weekdays: Floats, order: str | None, usual_order: str) -> Parsed:
    """Parse a column of dates as days since the start of 1970. A weekday alone gives NaN, and is no fault.

    `name` is what messages call the column. `order` is the user's choice of "dmy", "mdy" or "ymd". If it is
    None, days and months that Excel swapped are put back, the whole column settles the order, and
    `usual_order` breaks a tie. `weekdays` has the weekday that each row names, from 0 for Monday, or NaN. It
    is evidence for the order, and for the year of dates without one. The result also has a reason for each
    bad cell, and warnings of what was assumed.
    """
    assumed: tuple[AnyMessage, ...] = ()
    if order is None:
        column, assumed = _undo_swaps(column)
    date_cells = _date_cells(column, weekdays)
    if not order:
        order = _best_order(date_cells, usual_order)
        assumed += _warn_of_rival_order(date_cells, order)
    readable = [date_cell for date_cell in date_cells if order in date_cell.readings]
    passes_new_year = _passes_new_year(readable, order)
    first_year = _year_for_yearless(readable, order, passes_new_year=passes_new_year)
    assumed += _warn_of_missing_year(readable, order, first_year)

    def parse(cell: Cell) -> float:
        """Return a cell's date as days since 1970, in the column's order of day, month and year.

        A date with no year takes the one chosen for the column, and a weekday alone gives NaN. Raise
        UnreadableError for a cell that is no date in that order.
        """
        day = _day_in(cell)
        if day is None:
            raise unreadable(name, cell, "a date")
        if not day.readings:
            return math.nan
        date = None
        if order in day.readings:
            date = _complete_date(day.readings[order], first_year, passes_new_year=passes_new_year)
        if date is None:
            raise unreadable(name, cell, f"a date with the {_ORDER_NAMES[order]}")
        return (date - UNIX_EPOCH.date()).days

    return Parsed.of(column, parse, assumed)


def _date_cells(column: Column, weekdays: Floats) -> list[_DateCell]:
    """List a column's distinct dates, each with its cell, its date in each possible order, and a weekday.

    The weekday is the entry of `weekdays` (0 for Monday, or NaN) for the last row that holds the cell. Values
    that are no date, such as a weekday alone, are left out.
    """
    weekday_of_code = np.full(len(column.values), math.nan)
    weekday_of_code[column.codes] = weekdays
    date_cells = []
    for cell, weekday in zip(column.values, weekday_of_code.tolist(), strict=True):
        day = _day_in(cell)
        if day and day.readings:
            date_cells.append(_DateCell(cell, day.readings, weekday))
    return date_cells


def _best_order(date_cells: list[_DateCell], usual_order: str) -> str:
    """Return the order of day, month and year ("dmy", "mdy" or "ymd") that suits some dates best.

    That is the one that reads the most dates, then fits the most named weekdays, then spans the fewest days.
    Where all three are tied, `usual_order` wins.
    """

    def merit(order: str) -> tuple[_OrderEvidence, int, bool]:
        """Return a sort key for an order such as "dmy", the greatest being the best.

        Its parts are the counts of dates read and of weekdays matched, minus the days that the dates span,
        and whether it is the usual order.
        """
        return _evidence_for(date_cells, order), -_span_in_days(date_cells, order), order == usual_order

    return max(DATE_ORDERS, key=merit)


def _evidence_for(date_cells: list[_DateCell], order: str) -> _OrderEvidence:
    """Count the dates that are valid in an order such as "dmy", and those that fall on their row's weekday.

    A date with no year never counts toward the second.
    """
    dates_read = 0
    weekdays_matched = 0
    for date_cell in date_cells:
        reading = date_cell.readings.get(order)
        if reading is None:
            continue
        dates_read += 1
        if reading.year != NO_YEAR and reading.as_date().weekday() == date_cell.weekday:
            weekdays_matched += 1
    return _OrderEvidence(dates_read, weekdays_matched)


def _span_in_days(date_cells: list[_DateCell], order: str) -> int:
    """Return the days from the earliest to the latest date that is valid in an order such as "dmy", or 0."""
    dates = [date_cell.readings[order].as_date() for date_cell in date_cells if order in date_cell.readings]
    return _span(dates).days if dates else 0


def _span(dates: list[dt.date]) -> dt.timedelta:
    """Return the time from the earliest of some dates to the latest."""
    return max(dates) - min(dates)


def _warn_of_rival_order(date_cells: list[_DateCell], order: str) -> tuple[Message, ...]:
    """Return a tuple of one warning if the chosen order of day, month and year is in doubt, or else ().

    It is in doubt where "dmy" or "mdy" reads some cell differently, and either that rival reads as many dates
    and fits as many weekdays, or `order` cannot read every date. The warning quotes such a cell, and says how
    to ask for the rival.
    """
    for rival in _YEAR_LAST_ORDERS:
        disputed = [
            date_cell.cell
            for date_cell in date_cells
            if date_cell.readings.get(rival) != date_cell.readings.get(order)
        ]
        if not disputed:
            continue
        evidence = _evidence_for(date_cells, order)
        if evidence == _evidence_for(date_cells, rival) or evidence.dates_read < len(date_cells):
            warning = Message(
                'Dates such as "{example}" were taken with the {order}.',
                "If that is wrong, give {fix}.",
                example=text_of(disputed[0]),
                order=_ORDER_NAMES[order],
                fix=Fix("date_order", rival),
            )
            return (warning,)
    return ()


def _year_for_yearless(readable: list[_DateCell], order: str, *, passes_new_year: bool) -> int:
    """Choose the year in which dates with none start, given those valid in `order`, such as "dmy".

    It is the commonest year of the other dates. Failing that, it is the year near today in which the most
    dates exist and fall on their row's weekday. With `passes_new_year`, dates before June are a year later.
    """
    years: Counter[int] = Counter()
    for date_cell in readable:
        reading = date_cell.readings[order]
        is_after_new_year = passes_new_year and reading.month < _JUNE
        if reading.year != NO_YEAR:
            years[reading.year - 1 if is_after_new_year else reading.year] += 1
    if years:
        commonest_year, _ = years.most_common(1)[0]
        return commonest_year

    def merit(year: int) -> int:
        """Score a year: 1 for each yearless date that exists in it, or 2 if its weekday fits too."""
        points = 0
        for date_cell in readable:
            date = _complete_date(date_cell.readings[order], year, passes_new_year=passes_new_year)
            if date:
                points += 2 if date.weekday() == date_cell.weekday else 1
        return points

    this_year = dt.date.today().year
    return max((this_year + offset for offset in _YEAR_OFFSETS), key=merit)


def _warn_of_missing_year(readable: list[_DateCell], order: str, first_year: int) -> tuple[str, ...]:
    """Return a tuple of one sentence if any date has no year when read in `order`, or else ().

    The sentence quotes the first such date, and says that they were taken to start in `first_year`.
    """
    yearless = [date_cell.cell for date_cell in readable if date_cell.readings[order].year == NO_YEAR]
    if not yearless:
        return ()
    return (f'Dates such as "{yearless[0]}" have no year, and were taken to start in {first_year}.',)


def _passes_new_year(readable: list[_DateCell], order: str) -> bool:
    """Tell whether dates run from December into January: they have both months, and no June."""
    months = {date_cell.readings[order].month for date_cell in readable}
    return _DECEMBER in months and _JANUARY in months and _JUNE not in months


def _complete_date(reading: YearMonthDay, first_year: int, *, passes_new_year: bool) -> dt.date | None:
    """Return a date in its own year, or else in `first_year`, or None if that year has no such date.

    Where the column passes New Year, a yearless date before June is in the year after `first_year`.
    """
    if reading.year != NO_YEAR:
        return reading.as_date()
    if passes_new_year and reading.month < _JUNE:
        return _date_in_year(reading, first_year + 1)
    return _date_in_year(reading, first_year)


def _date_in_year(reading: YearMonthDay, year: int) -> dt.date | None:
    """Return a day and month in the given year, or None for 29 February in a year that has none."""
    try:
        return dt.date(year, reading.month, reading.day)
    except ValueError:
        return None


def _undo_swaps(column: Column) -> tuple[Column, tuple[str, ...]]:
    """Swap back the days and months that Excel has confused. Return the column and a tuple of one warning.

    Opening a file from a country with the other order, Excel turns 03/04 into the wrong date, and leaves
    13/04 as text. The sign is a column whose real dates all have days up to 12, whose dates in text all have
    later days, and whose dates lie closer together once the real ones are swapped. Without that sign, return
    the same column and ().
    """
    real_dates = [cell for cell in column.values if isinstance(cell, dt.date)]
    text_dates = _dates_in_text(column)
    if not real_dates or not text_dates:
        return column, ()
    real_days_could_be_months = all(date.day <= MONTHS_A_YEAR for date in real_dates)
    text_days_could_not = all(date.day > MONTHS_A_YEAR for date in text_dates)
    if not (real_days_could_be_months and text_days_could_not):
        return column, ()
    swapped: dict[Cell, dt.date] = {date: dt.date(date.year, date.day, date.month) for date in real_dates}
    if _span([*swapped.values(), *text_dates]) >= _span(real_dates + text_dates):
        return column, ()
    warning = "Excel seems to have swapped day and month in some of the dates. They were swapped back."
    return column.converted(lambda cell: swapped.get(cell, cell)), (warning,)


def _dates_in_text(column: Column) -> list[dt.date]:
    """List every date with a year that a column's text could be, with the day first or the month first."""
    dates = []
    for cell in column.values:
        day = written_day(cell) if isinstance(cell, str) else None
        if day is None:
            continue
        for order in _YEAR_LAST_ORDERS:
            reading = day.readings.get(order)
            if reading and reading.year != NO_YEAR:
                dates.append(reading.as_date())
    return dates
