"""The one parser of lengths of time, for cells, flags, settings and files."""

import datetime as dt
import re

import numpy as np

from xlqueue.errors import UnreadableError
from xlqueue.inputs.numbers import parse_number, typed_number
from xlqueue.inputs.words import bare_text, quoted_value
from xlqueue.numerics.arrays import Floats
from xlqueue.units import SECONDS_A_DAY

#: Excel keeps a time as a share of a day, so a number under this is a time of less than an hour.
ONE_HOUR = 1 / 24
SECONDS_IN = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0}
UNIT_WORDS = {
    "ms": r"ms|msecs?|mill?is\w*|milli se\w+",
    "s": "s|secs?|seconds?|secondes|segs?|segundos|sek|sekunden",
    "min": "m|mins?|minutes?|minutos|minuten|mn",
    "h": "h|hrs?|hours?|horas|heures|stunden|std",
}
#: Seconds. No duration is so long that "240.125" could have a separator of thousands.
LONGEST_LIKELY = 99_999

_CLOCK = re.compile(
    r"(?:(?:1899|1900|1904|1970)-\d\d-\d\d[ t]|0 days |0+[.:](?=\d\d:\d\d:))?"
    r"(?:(\d{1,6}):(?=[0-5]?\d:))?(\d{0,6})[:']([0-5]?\d(?:[.,]\d+)?)(?:\"|'')?(?: ?(am|min))?"
)
_ISO = re.compile(r"pt(?:(\d+)h)?(?:(\d+)m)?(?:(\d+(?:\.\d+)?)s)?(?<!t)")
_WITH_UNIT = re.compile(r"([-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?)\s*([a-z]+)\.?\s*")
_LONGEST_TEXT = 600
#: Excel shows a length of a day or more as a date in 1900, and a shorter one as this day or the one before.
_EXCEL_DAY_ZERO = dt.date(1899, 12, 31)


def stated_seconds(value: object, name: str = "It", largest: float = 0.0) -> float | None:
    """Seconds from what is not a bare number: a time, "5:00", "PT5M" or "4 min 30 s".

    `largest` is as in `typed_number`, in seconds.
    """
    if isinstance(value, dt.timedelta):
        return round(value.total_seconds(), 6)
    if isinstance(value, dt.time):
        return round(value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6, 3)
    if isinstance(value, dt.date):
        clock = stated_seconds(value.time()) if isinstance(value, dt.datetime) else None
        days = max(value.toordinal() - _EXCEL_DAY_ZERO.toordinal(), 0)
        return days * SECONDS_A_DAY + (clock or 0.0) if value.year <= 1900 else None
    if not isinstance(value, str) or len(value) > _LONGEST_TEXT:
        return None
    text = bare_text(value)
    if found := _CLOCK.fullmatch(text) or _ISO.fullmatch(text):
        hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in found.group(1, 2, 3))
        return (hours % 12 if text.endswith("am") else hours) * 3600 + minutes * 60 + seconds
    if not text or _WITH_UNIT.sub("", text):
        return None
    total, units = 0.0, set[str]()
    for number, word in _WITH_UNIT.findall(text):
        unit = next((unit for unit, words in UNIT_WORDS.items() if re.fullmatch(words, word)), None)
        # "8h,6h" and "1h,30min" are not 8.6 h and 1 h 0.3 min, and "8h 4h" is not 12 h.
        if unit is None or unit in units or (units and not number[0].isdigit()):
            return None
        units.add(unit)
        total += parse_number(number, name, largest / SECONDS_IN[unit]) * SECONDS_IN[unit]
    return total


def are_seconds(numbers: Floats) -> bool:
    """A column of bare numbers has one unit: seconds once any reaches 1, and otherwise Excel's times."""
    return bool((numbers >= 1).any())


def column_seconds(numbers: Floats) -> Floats:
    if are_seconds(numbers):
        return numbers
    # Excel keeps times to the millisecond, and the rest is rounding.
    as_times = np.round(np.maximum(numbers, 0) * SECONDS_A_DAY, 3)
    return np.where((numbers > 0) & (numbers < ONE_HOUR), as_times, numbers)


def _as_days(value: object, name: str) -> float | None:
    """A number as it is, or a time of day as the number that Excel keeps for it."""
    if isinstance(value, dt.time | dt.datetime):
        seconds = stated_seconds(value)
        return seconds / SECONDS_A_DAY if seconds is not None and seconds < SECONDS_A_DAY else None
    return typed_number(value, name, LONGEST_LIKELY)


def _from_days(days: float) -> float:
    return round(days * SECONDS_A_DAY, 6)


def parse_duration(value: object, name: str) -> float:
    """Seconds. 300, "5:00", "0:05:00", "5 min" and Excel's time 0:05:00 are the same duration."""
    number = _as_days(value, name)
    if number is not None:
        if 0 < number < ONE_HOUR - 1e-12:
            return _from_days(number)
        if 0 < number < 1:
            hours, minutes = divmod(round(number * 24 * 60), 60)
            raise UnreadableError(
                f"{name} is {number:.4g}, which Excel shows as {hours}:{minutes:02}:00. If you mean hours, "
                f'type "{hours} h{f" {minutes} min" * bool(minutes)}" or {3600 * hours + 60 * minutes}; '
                f"if minutes and seconds, type 0:{hours:02}:{minutes:02} or {hours * 60 + minutes}; "
                f'if a part of a second, type "{number:.4g} s".'
            )
        return number
    seconds = stated_seconds(value, name, LONGEST_LIKELY)
    if seconds is None:
        raise UnreadableError(
            f"{name} is {quoted_value(value)}, which is not a duration. "
            'Give seconds, or text such as "5:00", "5 min" or "4 h".'
        )
    return seconds


def parse_minutes(value: object, name: str) -> float:
    """An interval's length. 30, "30 min", "0:30", "30:00" and Excel's time 0:30 are the same."""
    number = _as_days(value, name)
    if number is not None:
        if 0 < number <= ONE_HOUR + 1e-9:
            return _from_days(number) / 60
        if not 0 < number < 1:
            return number
    elif (seconds := stated_seconds(value, name, LONGEST_LIKELY)) is not None:
        if not (isinstance(value, str) and value.count(":") == 1):
            return seconds / 60
        # With one colon it is hours and minutes up to 1:00, and minutes and seconds for the usual lengths.
        if seconds <= 60:
            return seconds
        if seconds / 60 in (5, 10, 15, 20, 30, 60):
            return seconds / 60
    raise UnreadableError(
        f"{name} is {quoted_value(value)}, which is not clearly the length of an interval. "
        'Give the minutes as a number such as 30, or with a unit, such as "2 h" or "30 s".'
    )
