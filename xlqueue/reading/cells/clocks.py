"""Parse times of day and ranges of them, and split them from the date beside them.

This and `calendar.py` stand in for dateutil, which was measured and is not used because it misreads `0830`:
it takes that time of day for the year 830. Here `0830-0900` is a range, and `serials.py` reads a column of
numbers such as `0830` as times.
"""

import datetime as dt
import math
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

from xlqueue.inputs.words import bare_text
from xlqueue.numerics.arrays import Floats
from xlqueue.reading.cells import clock_patterns as patterns
from xlqueue.reading.cells.column import Cell
from xlqueue.reading.cells.durations import seconds_in
from xlqueue.units import (
    EXCEL_FIRST_YEAR,
    HOURS_A_DAY,
    MINUTES_A_DAY,
    MINUTES_AN_HOUR,
    SECONDS_A_DAY,
    SECONDS_A_MINUTE,
)

Minutes = TypeVar("Minutes", float, Floats)

_HOURS_TO_NOON = 12
_MINUTES_TO_NOON = _HOURS_TO_NOON * MINUTES_AN_HOUR
#: A workbook's times run on past 24:00 where a night's rows do, but a longer length is no time of day.
_LATEST_SECONDS = 2 * SECONDS_A_DAY

#: A date and a time as ISO 8601 writes them, with no time zone, such as 2026-03-17 08:30:00.
_ISO_MOMENT = re.compile(r"(?P<date>20\d\d-\d\d-\d\d)[ T](?P<time>\d\d:\d\d[:\d.]*)")
_DIGITS = re.compile(r"\d+")


@dataclass(frozen=True)
class ClockRange:
    """A time of day, or a range of times, in minutes after midnight."""

    #: Text gives at most 1,440, which is 24:00. A workbook's time may run on into a second day.
    start: float
    #: None for a single time.
    end: float | None = None
    #: Whether a time zone was written after the start. It is never applied.
    has_zone: bool = False


def split_moment(cell: Cell) -> tuple[Cell, Cell]:
    """Split a cell into the part that gives the day and the part that gives the time. Either may be "".

    Neither part is checked: a number, or text with no time in it, comes back as the day. Text in ISO 8601's
    form is spared the search for a time, which saves a quarter of the CPU time to read a report of 200 pages.

    >>> split_moment("Tue 17 March, 8:30 AM")
    ('tue 17 march', '8:30 am')
    """
    if isinstance(cell, str):
        iso = _ISO_MOMENT.fullmatch(cell)
        if iso:
            return iso["date"], iso["time"]
        return _split_text(" ".join(bare_text(cell).split()))
    # Excel shows a length of time as a date in its first year or the one before.
    if isinstance(cell, dt.date) and cell.year > EXCEL_FIRST_YEAR:
        if isinstance(cell, dt.datetime):
            return cell.date(), cell.time()
        return cell, ""
    if isinstance(cell, int | float):
        return cell, ""
    return "", cell


def _split_text(text: str) -> tuple[str, str]:
    """Split plain text into its day and its time or range of times, in that order. Either may be "".

    The day is all the text but the time, unchecked, or "" if it is only Excel's day zero (1899 or 1900). Noon
    and midnight become "12 pm" and "12 am". A range such as "8-9", or a length such as "pt8h", is all time.
    """
    text = patterns.NOON_OR_MIDNIGHT.sub(_as_twelve_o_clock, text)
    compact = patterns.COMPACT_MOMENT.fullmatch(text)
    if compact:
        return compact["date"], f"{compact['hour']}:{compact['minute']}"
    # With a slash, 8/9 is a date.
    is_bare_range = patterns.BARE_RANGE.fullmatch(text) and "/" not in text
    if is_bare_range or patterns.ISO_DURATION_START.match(text):
        return "", text
    # A negative offset is recognised after seconds, so the time is given some.
    text = patterns.ISO_TIME_BEFORE_OFFSET.sub(r"\g<0>:00", text)
    times = patterns.TIMES_BESIDE_DATE.search(text)
    if not times:
        return text, ""
    before = text[: times.start()].rstrip(" ,:-_")
    after = text[times.end() :].lstrip(" ,-")
    day = f"{before} {after}".strip()
    if patterns.EXCEL_DAY_ZERO.search(day):
        return "", times[0]
    return day, times[0]


def _as_twelve_o_clock(match: re.Match[str]) -> str:
    """Return "12 pm" for the word noon, and "12 am" for midnight."""
    return "12 pm" if match["word"] == "noon" else "12 am"


@lru_cache(maxsize=8192)
def times_in(cell: Cell) -> ClockRange | None:
    """Return a cell's time of day or range of times, in minutes after midnight, or else None.

    The cell has no date: it is the second part that `split_moment` gives. A length of time under two days
    counts as a time, and a bare number does not. The same times recur every day, so the cache saves a sixth
    of the CPU time to read 20,000 starts such as "17/03/2026 08:30".
    """
    if isinstance(cell, str) and not cell.startswith("pt"):
        return _times_in_text(cell)
    seconds = seconds_in(cell)
    if seconds is not None and 0 <= seconds < _LATEST_SECONDS:
        return ClockRange(seconds / SECONDS_A_MINUTE)
    return None


def _times_in_text(text: str) -> ClockRange | None:
    """Return the time or range that is the whole of a plain text, such as "8:30-9:00 am", or else None.

    Times are in minutes after midnight. Where only the end has AM or PM, the start is put in the 12 hours up
    to it. A time zone is noted, but not applied.
    """
    times = patterns.TIMES.fullmatch(_with_colons(text))
    if not times:
        return None
    start = _minutes_after_midnight(times["start"])
    if start is None:
        return None
    has_zone = bool(times["zone"])
    if not times["end"]:
        return ClockRange(start, has_zone=has_zone)
    end = _minutes_after_midnight(times["end"])
    if end is None:
        return None
    if patterns.AM_OR_PM.search(times["end"]) and not patterns.AM_OR_PM.search(times["start"]):
        start = start_before(start, end)
    return ClockRange(start, end, has_zone=has_zone)


def _with_colons(text: str) -> str:
    """Rewrite a bare range such as "830-9" as "8:30-9:00". Return any other text as it is."""
    bare = patterns.BARE_RANGE.fullmatch(text)
    if not bare:
        return text
    start = f"{bare['start_hour']}:{bare['start_minute'] or '00'}"
    end = f"{bare['end_hour']}:{bare['end_minute'] or '00'}"
    return f"{start}-{end}{bare['suffix'] or ''}"


def _minutes_after_midnight(time: str) -> float | None:
    """Return the minutes after midnight of one time, such as "8:30 pm", or None if no clock shows it."""
    numbers = [int(digits) for digits in _DIGITS.findall(time)[:3]]
    # Minutes and seconds that are not written are 0.
    hour, minute, second = [*numbers, 0, 0][:3]
    if minute >= MINUTES_AN_HOUR or second >= SECONDS_A_MINUTE:
        return None
    am_or_pm = patterns.AM_OR_PM.search(time)
    if am_or_pm:
        is_pm = am_or_pm[0].startswith("p")
        # Some programs write 13:00 PM, which is clear enough. 13:00 AM is not.
        latest_hour = HOURS_A_DAY - 1 if is_pm else _HOURS_TO_NOON
        if hour > latest_hour:
            return None
        hour %= _HOURS_TO_NOON
        if is_pm:
            hour += _HOURS_TO_NOON
    minutes = hour * MINUTES_AN_HOUR + minute + second / SECONDS_A_MINUTE
    return minutes if minutes <= MINUTES_A_DAY else None


def minutes_in(cell: Cell) -> float:
    """Return the time of day in a cell, which may have a date too, in minutes after midnight, or else NaN.

    A range of times gives its start.
    """
    _, clock = split_moment(cell)
    times = times_in(clock)
    return times.start if times else math.nan


def start_before(start: Minutes, end: Minutes) -> Minutes:
    """Put a start that has no AM or PM in the 12 hours up to its end. All are minutes after midnight.

    So "11:30-12:00 PM" starts at 11:30 AM, and "1:00-1:30 PM" at 1:00 PM.
    """
    length = (end - start) % _MINUTES_TO_NOON
    return (end - length) % MINUTES_A_DAY
