"""Parse lengths of time, for cells, flags, settings and files alike.

Excel keeps a time as a fraction of a day, so a cell that shows 0:05:00 arrives as 0.00347. A bare number
under `ONE_HOUR` is therefore taken for such an Excel time, and a bare number of 1 or more for seconds.
"""

import datetime as dt
import re

import numpy as np

from xlqueue.errors import UnreadableError
from xlqueue.inputs.numbers import parse_number, typed_number
from xlqueue.inputs.words import bare_text, quoted_value
from xlqueue.numerics.arrays import Floats
from xlqueue.units import (
    EXCEL_FIRST_YEAR,
    HOURS_A_DAY,
    MINUTES_AN_HOUR,
    SECONDS_A_DAY,
    SECONDS_A_MINUTE,
    SECONDS_AN_HOUR,
)

#: One hour as Excel keeps it, in days.
ONE_HOUR = 1 / HOURS_A_DAY
#: The seconds in each unit.
SECONDS_IN = {"ms": 0.001, "s": 1.0, "min": float(SECONDS_A_MINUTE), "h": float(SECONDS_AN_HOUR)}
#: For each unit, a pattern of its names in English, French, Spanish, Portuguese and German, as plain text.
UNIT_WORDS = {
    # Such as msec, millis, milliseconds, milisegundos and "milli seconds".
    "ms": r"ms|msecs?|mill?is\w*|milli se\w+",
    "s": "s|secs?|seconds?|secondes|segs?|segundos|sek|sekunden",
    "min": "m|mins?|minutes?|minutos|minuten|mn",
    "h": "h|hrs?|hours?|horas|heures|stunden|std",
}
#: Seconds that no duration is likely to exceed, so that the point of "240.125" cannot separate thousands.
LONGEST_LIKELY = 99_999

#: Text of more characters is no duration. The limit bounds the time that the patterns take.
_LONGEST_TEXT = 600
#: The lengths of interval, in minutes, for which text such as "30:00" is taken as minutes and seconds.
_USUAL_INTERVAL_MINUTES = (5, 10, 15, 20, 30, 60)
#: Excel shows a length of a day or more as a date in 1900, and a shorter one as this day or the one before.
_EXCEL_DAY_ZERO = dt.date(1899, 12, 31)

#: A duration written as on a clock, such as 5:00, 0:05:00, :45 or 5'30".
_CLOCK_DURATION = re.compile(
    r"""
    (?:                                                 # Some programs write a day before the time:
        (?:1899|1900|1904|1970) -\d\d-\d\d [ t]         #   their first date, 1899-12-30 00:05:00
      | 0[ ]days[ ]                                     #   0 days 00:05:00
      | 0+ [.:] (?=\d\d:\d\d:)                          #   0.00:05:00 or 00:00:05:00
    )?
    (?: (?P<hours> \d{1,6} ) : (?=[0-5]?\d:) )?         # Hours come only before minutes and seconds.
    (?P<minutes> \d{0,6} ) [:']
    (?P<seconds> [0-5]?\d (?:[.,]\d+)? ) (?:"|'')?
    (?: [ ]? (am|min) )?                                # 12:05:00 am or 5:00 min
    """,
    re.VERBOSE,
)
#: A duration as ISO 8601 writes it, such as PT4M30S, in lower case.
_ISO_DURATION = re.compile(
    r"""
    pt
    (?: (?P<hours> \d+ ) h )?
    (?: (?P<minutes> \d+ ) m )?
    (?: (?P<seconds> \d+ (?:\.\d+)? ) s )?
    (?<!t)                                              # At least one of the three must be there.
    """,
    re.VERBOSE,
)
#: A number and the word after it, such as each half of "4 min. 30 s".
_NUMBER_AND_UNIT = re.compile(
    r"""
    (?P<number>
        [-+]?
        (?: \d+ (?:[.,]\d*)? | [.,]\d+ )                # 4 or 4.5 or 4,5 or .5
        (?: e [-+]? \d+ )?
    )
    \s* (?P<word> [a-z]+ ) \.? \s*
    """,
    re.VERBOSE,
)


def stated_seconds(value: object, name: str = "It", largest: float = 0.0) -> float | None:
    """Return the seconds in a value that shows its own unit, such as "5:00", "PT5M" or "4 min 30 s".

    "5:00" is five minutes. A timedelta, a time and a date up to 1900, as Excel gives long durations, count
    too. Return None for a number with no unit, and for anything that is no duration. Text such as "1.200 s"
    raises UnreadableError, which calls it `name`, if as thousands it comes to no more than `largest`
    seconds.
    """
    if isinstance(value, str):
        return _seconds_in_text(value, name, largest)
    if isinstance(value, dt.timedelta):
        return round(value.total_seconds(), 6)
    if isinstance(value, dt.time):
        whole_seconds = value.hour * SECONDS_AN_HOUR + value.minute * SECONDS_A_MINUTE + value.second
        # Excel keeps times to the millisecond.
        return round(whole_seconds + value.microsecond / 1e6, 3)
    if isinstance(value, dt.date) and value.year <= EXCEL_FIRST_YEAR:
        days = max(value.toordinal() - _EXCEL_DAY_ZERO.toordinal(), 0)
        time_of_day = stated_seconds(value.time()) if isinstance(value, dt.datetime) else None
        return days * SECONDS_A_DAY + (time_of_day or 0.0)
    return None


def _seconds_in_text(typed: str, name: str, largest: float) -> float | None:
    """Return the seconds in text such as "5:00", "PT5M" or "4 min 30 s", or None for any other text.

    "5:00" is five minutes. Text such as "1.200 s" raises UnreadableError, which calls it `name`, if as
    thousands it comes to no more than `largest` seconds.
    """
    if len(typed) > _LONGEST_TEXT:
        return None
    text = bare_text(typed)
    found = _CLOCK_DURATION.fullmatch(text) or _ISO_DURATION.fullmatch(text)
    if not found:
        return _add_up_units(text, name, largest)
    hours = float(found["hours"] or 0)
    minutes = float(found["minutes"] or 0)
    seconds = float((found["seconds"] or "0").replace(",", "."))
    if text.endswith("am"):
        # A 12-hour clock shows five minutes as 12:05:00 AM.
        hours %= 12
    return hours * SECONDS_AN_HOUR + minutes * SECONDS_A_MINUTE + seconds


def _add_up_units(text: str, name: str, largest: float) -> float | None:
    """Return the total seconds in lower-case text of numbers with units, such as "4 min 30 s".

    Return None if it is empty, holds anything else or repeats a unit. Text such as "1.200 s" raises
    UnreadableError, which calls it `name`, if as thousands it comes to no more than `largest` seconds.
    """
    if not text or _NUMBER_AND_UNIT.sub("", text):
        return None
    total = 0.0
    units_seen: set[str] = set()
    for number, word in _NUMBER_AND_UNIT.findall(text):
        unit = _unit_named(word)
        # "8h 4h" is two durations, and not 12 h.
        if unit is None or unit in units_seen:
            return None
        # The comma of "1h,30min" is no decimal mark, so this is not 1 h and 0.3 min.
        if units_seen and not number[0].isdigit():
            return None
        units_seen.add(unit)
        total += parse_number(number, name, largest / SECONDS_IN[unit]) * SECONDS_IN[unit]
    return total


def _unit_named(word: str) -> str | None:
    """Return "ms", "s", "min" or "h" for a lower-case word such as "minutes", or None if it is no unit."""
    for unit, pattern in UNIT_WORDS.items():
        if re.fullmatch(pattern, word):
            return unit
    return None


def are_seconds(numbers: Floats) -> bool:
    """Tell whether a column of bare numbers is in seconds, and not Excel times: it is if any reaches 1."""
    return bool((numbers >= 1).any())


def column_seconds(numbers: Floats) -> Floats:
    """Return a column of numbers that have no unit as seconds.

    If any reaches 1, all are seconds already. Otherwise those above 0 and under 1/24 are Excel's fractions
    of a day, and are converted to the nearest millisecond, while the rest stay as they are.
    """
    if are_seconds(numbers):
        return numbers
    # Excel keeps times to the millisecond, and the rest is rounding.
    converted = np.round(np.maximum(numbers, 0) * SECONDS_A_DAY, 3)
    is_excel_time = (numbers > 0) & (numbers < ONE_HOUR)
    return np.where(is_excel_time, converted, numbers)


def _cell_number(value: object, name: str) -> float | None:
    """Return the number that Excel would keep for a value, or None if it is no number or time of day.

    A number, or text that spells one, is returned as it is, and a time or datetime that stands for under 24
    hours as a fraction of a day. Text such as "5:00" gives None. NaN, infinity and ambiguous text such as
    "1,200" raise an error that calls the value `name`.
    """
    if not isinstance(value, dt.time | dt.datetime):
        return typed_number(value, name, LONGEST_LIKELY)
    seconds = stated_seconds(value)
    if seconds is None or seconds >= SECONDS_A_DAY:
        return None
    return seconds / SECONDS_A_DAY


def _days_to_seconds(days: float) -> float:
    """Convert days to seconds, rounded to the microsecond so that whole seconds come out whole."""
    return round(days * SECONDS_A_DAY, 6)


def parse_duration(value: object, name: str) -> float:
    """Return a duration in seconds. 300, "5:00", "0:05:00", "5 min" and Excel's time 0:05:00 are the same.

    A number between 0 and 1 is an Excel time, in days. One of an hour or more raises UnreadableError,
    because Excel turns a typed 5:00 into five hours. So does a value that is no duration. Errors call the
    value `name`.
    """
    number = _cell_number(value, name)
    if number is None:
        seconds = stated_seconds(value, name, LONGEST_LIKELY)
        if seconds is None:
            raise UnreadableError(
                f"{name} is {quoted_value(value)}, which is not a duration. "
                'Give seconds, or text such as "5:00", "5 min" or "4 h".'
            )
        return seconds
    # The margin makes sure that 1:00:00 is refused however it was rounded.
    if 0 < number < ONE_HOUR - 1e-12:
        return _days_to_seconds(number)
    if 0 < number < 1:
        raise UnreadableError(_explain_doubtful_time(number, name))
    return number


def _explain_doubtful_time(days: float, name: str) -> str:
    """Return the error message for an Excel time of an hour or more, given as a fraction of a day.

    It calls the value `name`, and says what to type for hours, for minutes and seconds, and for part of a
    second.
    """
    hours, minutes = divmod(round(days * HOURS_A_DAY * MINUTES_AN_HOUR), MINUTES_AN_HOUR)
    with_units = f"{hours} h {minutes} min" if minutes else f"{hours} h"
    seconds_if_hours = hours * SECONDS_AN_HOUR + minutes * SECONDS_A_MINUTE
    seconds_if_minutes = hours * SECONDS_A_MINUTE + minutes
    return (
        f"{name} is {days:.4g}, which Excel shows as {hours}:{minutes:02}:00. "
        f'If you mean hours, type "{with_units}" or {seconds_if_hours}; '
        f"if minutes and seconds, type 0:{hours:02}:{minutes:02} or {seconds_if_minutes}; "
        f'if a part of a second, type "{days:.4g} s".'
    )


def parse_minutes(value: object, name: str) -> float:
    """Return an interval's length in minutes. 30, "30 min", "0:30", "30:00" and Excel's 0:30 are the same.

    A number between 0 and 1 is an Excel time, in days. One of over an hour raises UnreadableError, because
    Excel turns a typed 15:00 into fifteen hours. So does any other unclear value. Errors call the value
    `name`.
    """
    number = _cell_number(value, name)
    if number is None:
        minutes = _stated_minutes(value, name)
        if minutes is not None:
            return minutes
    # The margin makes sure that 1:00 is accepted however it was rounded.
    elif 0 < number <= ONE_HOUR + 1e-9:
        return _days_to_seconds(number) / SECONDS_A_MINUTE
    elif not 0 < number < 1:
        return number
    raise UnreadableError(
        f"{name} is {quoted_value(value)}, which is not clearly the length of an interval. "
        'Give the minutes as a number such as 30, or with a unit, such as "2 h" or "30 s".'
    )


def _stated_minutes(value: object, name: str) -> float | None:
    """Return an interval's length in minutes, from a value that shows its unit, such as "30 min".

    Text with one colon is hours and minutes up to "1:00", and minutes and seconds if that gives one of
    `_USUAL_INTERVAL_MINUTES`, as "30:00" does. Return None for other such text, for a number with no unit,
    and for anything that is no duration.
    """
    seconds = stated_seconds(value, name, LONGEST_LIKELY)
    if seconds is None:
        return None
    minutes = seconds / SECONDS_A_MINUTE
    has_one_colon = isinstance(value, str) and value.count(":") == 1
    if not has_one_colon or minutes in _USUAL_INTERVAL_MINUTES:
        return minutes
    # The text was read as minutes and seconds. As hours and minutes, the same figure counts minutes.
    minutes_if_hours = seconds
    return minutes_if_hours if minutes_if_hours <= MINUTES_AN_HOUR else None
