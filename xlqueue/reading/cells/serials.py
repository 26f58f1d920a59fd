"""Dates and times that are written as bare numbers."""

import datetime as dt
from collections.abc import Callable

import numpy as np

from xlqueue.inputs.numbers import number_in
from xlqueue.numerics.arrays import Floats
from xlqueue.reading.cells.column import Cell, Column
from xlqueue.units import EXCEL_EPOCH, UNIX_EPOCH

#: Excel's numbers for the years 1990 to 2069.
_SERIALS = (32_874, 62_094)
#: Unix's seconds for the years 1989 to 2033. Any larger number of ten digits is a date and an hour.
_UNIX_SECONDS = (6e8, 1.99e9)
_LATEST_TIME = 2400


def serial_day(cell: Cell) -> dt.date | None:
    """The date that a whole number is to Excel, if it is a likely one."""
    number = number_in(cell)
    if number is None or not number.is_integer() or not _SERIALS[0] <= number <= _SERIALS[1]:
        return None
    return EXCEL_EPOCH.date() + dt.timedelta(number)


def numbers_as_moments(column: Column, counts_hours: bool) -> Column:
    """The column with its numbers as dates or times, if they can be. 8 is 08:00 only if it `counts_hours`."""
    numbers = {cell: number for cell in column.values if (number := number_in(cell)) is not None}
    if not numbers:
        return column
    values = np.array(list(numbers.values()))
    if np.median(values) > _LATEST_TIME:
        return column.converted(lambda cell: (cell in numbers and _date_from(numbers[cell])) or cell)
    if to_minutes := _clock_for(values, counts_hours):
        return column.converted(
            lambda cell: dt.timedelta(minutes=round(to_minutes(numbers[cell]))) if cell in numbers else cell
        )
    return column


def _date_from(number: float) -> Cell | None:
    if _SERIALS[0] <= number <= _SERIALS[1]:
        return EXCEL_EPOCH + dt.timedelta(minutes=round(number * 1440))
    for seconds in (number, number / 1000):
        if _UNIX_SECONDS[0] <= seconds <= _UNIX_SECONDS[1]:
            return UNIX_EPOCH + dt.timedelta(seconds=seconds)
    digits = f"{number:.0f}"
    if len(digits) == 6:
        return f"{digits[:2]}/{digits[2:4]}/{digits[4:]}"
    if len(digits) in (8, 10, 12, 14):
        clock = f" {digits[8:10]}:{digits[10:12] or '00'}" if digits[8:] else ""
        return f"{digits[:4]}-{digits[4:6]}-{digits[6:8]}{clock}"
    return None


def _clock_for(numbers: Floats, counts_hours: bool) -> Callable[[float], float] | None:
    """What turns the numbers into minutes, if all are like 830, or 0.354, or 8.5, or 8.30."""
    if numbers.min() < 0 or numbers.max() > _LATEST_TIME:
        return None
    hundredths, latest = np.round(numbers % 1 * 100), numbers.max()
    are_whole = not hundredths.any()
    if are_whole and latest >= 100 and _are_minutes(numbers % 100):
        return lambda number: number // 100 * 60 + number % 100
    if latest > 24 or (are_whole and not counts_hours):
        return None
    five_minutes = numbers * 288
    if latest < 1.5 and not are_whole and np.allclose(five_minutes, np.round(five_minutes), atol=0.05):
        return lambda number: number * 1440
    if not (hundredths % 25).any():
        return lambda number: number * 60
    return (lambda number: number // 1 * 60 + number % 1 * 100) if _are_minutes(hundredths) else None


def _are_minutes(numbers: Floats) -> bool:
    return bool(((numbers < 60) & (numbers % 5 == 0)).all())
