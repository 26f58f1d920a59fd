"""Recognise dates and times that are written as bare numbers, such as 46098, 20260317 or 0830.

dateutil was measured and is not used for these, because it misreads `0830` as the year 830. A bare number
can be told for a time only by the other numbers in its column.
"""

import datetime as dt
from collections.abc import Callable

import numpy as np

from xlqueue.inputs.numbers import number_in
from xlqueue.numerics.arrays import Floats
from xlqueue.reading.cells.column import Cell, Column
from xlqueue.units import EXCEL_EPOCH, HOURS_A_DAY, MINUTES_A_DAY, MINUTES_AN_HOUR, UNIX_EPOCH

#: Excel's serial numbers, which count days, for the start of 1990 and of 2070.
_FIRST_SERIAL = 32_874
_LAST_SERIAL = 62_094
#: Unix's seconds for the years 1989 to 2033. Any larger number of ten digits is a date and an hour.
_FIRST_UNIX_SECONDS = 6e8
_LAST_UNIX_SECONDS = 1.99e9
#: 24:00 as hhmm, which is the largest number that can be a time of day.
_LATEST_HHMM = 2400
#: Excel's times are fractions of a day. They pass 1 where the rows run on into the night, but not this.
_LATEST_EXCEL_TIME = 1.5
#: Intervals start on a multiple of this many minutes.
_STEP_MINUTES = 5
#: The share of a step by which an Excel time may miss one, if it was saved with few decimals.
_STEP_TOLERANCE = 0.05
_HUNDREDTHS_A_QUARTER = 25

_ToMinutes = Callable[[float], float]


def serial_day(cell: Cell) -> dt.date | None:
    """Return the date that a whole number is to Excel, or None unless it is one from 1990 to 2069."""
    number = number_in(cell)
    if number is None or not number.is_integer() or not _is_likely_serial(number):
        return None
    return EXCEL_EPOCH.date() + dt.timedelta(days=number)


def _is_likely_serial(number: float) -> bool:
    """Tell whether a number, read as Excel's count of days, falls in the years 1990 to 2069."""
    return _FIRST_SERIAL <= number <= _LAST_SERIAL


def numbers_as_moments(column: Column, *, counts_hours: bool) -> Column:
    """Return the column with its numbers turned into dates, or into times of day, where they can be.

    If their median is over 2400, they are Excel's dates, Unix timestamps or digits such as 20260317.
    Otherwise they become timedeltas after midnight if all fit one form, such as 830, 0.354, 8.5 or 8.30.
    Small whole numbers, such as 8 for 08:00, are times only if the caller knows that the column
    `counts_hours`. Every other cell stays as it is.
    """
    number_of = _numbers_by_cell(column)
    if not number_of:
        return column
    numbers = np.array(list(number_of.values()))
    moment_of: dict[Cell, Cell] = {}
    if np.median(numbers) > _LATEST_HHMM:
        for cell, number in number_of.items():
            moment_of[cell] = _date_from(number) or cell
    else:
        to_minutes = _time_format(numbers, counts_hours=counts_hours)
        if to_minutes is None:
            return column
        for cell, number in number_of.items():
            moment_of[cell] = dt.timedelta(minutes=round(to_minutes(number)))
    return column.converted(lambda cell: moment_of.get(cell, cell))


def _numbers_by_cell(column: Column) -> dict[Cell, float]:
    """Map each of a column's distinct values that is or spells a number to that number."""
    number_of = {}
    for cell in column.values:
        number = number_in(cell)
        if number is not None:
            number_of[cell] = number
    return number_of


def _date_from(number: float) -> Cell | None:
    """Return the date in an Excel serial number, a Unix timestamp or run-together digits, or else None.

    The first two give a datetime, and a timestamp may count seconds or milliseconds. Digits such as 20260317
    give text such as "2026-03-17", which is not checked.
    """
    if _is_likely_serial(number):
        return EXCEL_EPOCH + dt.timedelta(minutes=round(number * MINUTES_A_DAY))
    # A timestamp counts seconds or milliseconds.
    for seconds in (number, number / 1000):
        if _FIRST_UNIX_SECONDS <= seconds <= _LAST_UNIX_SECONDS:
            return UNIX_EPOCH + dt.timedelta(seconds=seconds)
    return _punctuate_date(f"{number:.0f}")


def _punctuate_date(digits: str) -> str | None:
    """Rewrite digits as the text of a date: 170326 as "17/03/26", or 202603170830 as "2026-03-17 08:30".

    Return None unless there are 6, 8, 10, 12 or 14 digits. Seconds are dropped, and the date is not checked.
    Six digits may be in any order, which `read_dates` settles. Longer ones start with the year.
    """
    if len(digits) == len("ddmmyy"):
        return f"{digits[:2]}/{digits[2:4]}/{digits[4:]}"
    date = f"{digits[:4]}-{digits[4:6]}-{digits[6:8]}"
    if len(digits) == len("yyyymmdd"):
        return date
    if len(digits) == len("yyyymmddhh"):
        return f"{date} {digits[8:10]}:00"
    if len(digits) in (len("yyyymmddhhmm"), len("yyyymmddhhmmss")):
        return f"{date} {digits[8:10]}:{digits[10:12]}"
    return None


def _time_format(numbers: Floats, *, counts_hours: bool) -> _ToMinutes | None:
    """Return the function that turns a column's numbers into minutes after midnight, or None if none fits.

    Half past eight may be written 830, 0.354, 8.5 or 8.30, and all the numbers must be in one of those forms.
    Whole numbers up to 24 are hours only if `counts_hours`.
    """
    latest = numbers.max()
    if numbers.min() < 0 or latest > _LATEST_HHMM:
        return None
    hundredths = np.round(numbers % 1 * 100)
    if hundredths.any():
        return _fractional_time_format(numbers, hundredths)
    if latest >= 100 and _are_minutes_of_starts(numbers % 100):
        return _minutes_from_hhmm
    if counts_hours and latest <= HOURS_A_DAY:
        return _minutes_from_hours
    return None


def _fractional_time_format(numbers: Floats, hundredths: Floats) -> _ToMinutes | None:
    """Return the function that turns times such as 0.354, 8.5 or 8.30 into minutes, or None if none fits.

    All the numbers must fit one form, and be at most 24. The forms are tried in this order: fractions of a
    day, decimal hours in quarters, and hours.minutes. The first and last must fall on multiples of
    `_STEP_MINUTES` minutes. `hundredths` has the first two decimals of each number, as a whole number.
    """
    latest = numbers.max()
    if latest > HOURS_A_DAY:
        return None
    steps = numbers * (MINUTES_A_DAY // _STEP_MINUTES)
    if latest < _LATEST_EXCEL_TIME and np.allclose(steps, np.round(steps), atol=_STEP_TOLERANCE):
        return _minutes_from_days
    if (hundredths % _HUNDREDTHS_A_QUARTER == 0).all():
        return _minutes_from_hours
    if _are_minutes_of_starts(hundredths):
        return _minutes_from_dotted_time
    return None


def _are_minutes_of_starts(numbers: Floats) -> bool:
    """Tell whether every number could be the minutes of an interval's start: 0, 5, 10 and so on to 55."""
    return bool(((numbers < MINUTES_AN_HOUR) & (numbers % _STEP_MINUTES == 0)).all())


def _minutes_from_hhmm(number: float) -> float:
    """Convert a time such as 830, for 08:30, to minutes after midnight."""
    hours, minutes = divmod(number, 100)
    return hours * MINUTES_AN_HOUR + minutes


def _minutes_from_days(number: float) -> float:
    """Convert an Excel time such as 0.354, for 08:30, to minutes after midnight."""
    return number * MINUTES_A_DAY


def _minutes_from_hours(number: float) -> float:
    """Convert a time such as 8.5, for 08:30, to minutes after midnight."""
    return number * MINUTES_AN_HOUR


def _minutes_from_dotted_time(number: float) -> float:
    """Convert a time such as 8.30, for 08:30, to minutes after midnight."""
    hours, decimals = divmod(number, 1)
    return hours * MINUTES_AN_HOUR + decimals * 100
