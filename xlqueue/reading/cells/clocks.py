"""Times of day and ranges of them, and how they are parted from the date beside them."""

import datetime as dt
import math
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

from xlqueue.inputs.words import bare_text
from xlqueue.numerics.arrays import Floats
from xlqueue.reading.cells.column import Cell
from xlqueue.reading.cells.durations import seconds_in

_HALF = r"[ap]\.? ?m\b\.?|(?<=\d)[ap]\b"
_ONE_CLOCK = (
    rf"\d\d?(?::\d\d(?::\d\d(?:[.,]\d+)?)?|\.\d\d(?:\.\d\d)?(?![./\d])| ?h ?\d\d\b|(?= ?(?:{_HALF}|h\b|uhr)))"
    rf"(?: ?(?:{_HALF}|h\b|hrs?\b|hs\b|uhr))?"
)
_ZONE_NAME = r"z\b|(?:utc|gmt)(?: ?[-+]\d\d?(?::?\d\d)?)?|(?:[ecmpb][sd]?|[cwem]es?|ae[sd]|is|br)t\b|mes?z\b"
# A negative offset is told from the end of a range by following seconds, or by having no colon.
_OFFSET = r" ?\+\d\d(?::?\d\d)?| ?-[01]\d[03]0\b|(?:(?<=:\d\d:\d\d)|(?<=\.\d{3})) ?-\d\d(?::\d\d)?(?![:\d])"
_ZONE = rf"(?:{_OFFSET})?(?: ?\(?(?:{_ZONE_NAME})\)?)?(?:\[[\w/]+\])?"
_TO = r" ?(?:-|–|—|~|to|a|bis|ate|as|/) ?"
_DATE = r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[ t]"
_TIMES = re.compile(rf"({_ONE_CLOCK})({_ZONE})(?:{_TO}(?:{_DATE})?({_ONE_CLOCK}){_ZONE})?")
_TIMES_IN_TEXT = re.compile(rf"(?<![\d./]){_TIMES.pattern}")
_BARE_RANGE = re.compile(rf"(\d\d?)(\d\d)?{_TO}(\d\d?)(\d\d)?( ?(?:{_HALF}|h|uhr))?")
_ISO = re.compile(r"20\d\d-\d\d-\d\d[ T]\d\d:\d\d[:\d.]*")
_COMPACT = re.compile(r"((?:19|20)\d{6})[t _]?(\d\d)(\d\d)(?:\d\d)?z?")
_NOON, _DAY = 720, 1440
Minutes = TypeVar("Minutes", float, Floats)


@dataclass(frozen=True)
class ClockRange:
    """Minutes after midnight, up to 1,440."""

    start: float
    end: float | None = None
    has_zone: bool = False


def split_moment(cell: Cell) -> tuple[Cell, Cell]:
    """The part of a cell that gives the day and the part that gives the time. Either may be blank."""
    if isinstance(cell, str):
        if _ISO.fullmatch(cell):
            return cell[:10], cell[11:]
        return _split_text(" ".join(bare_text(cell).split()))
    if isinstance(cell, dt.date) and cell.year > 1900:
        return (cell.date(), cell.time()) if isinstance(cell, dt.datetime) else (cell, "")
    return (cell, "") if isinstance(cell, int | float) else ("", cell)


def _split_text(text: str) -> tuple[str, str]:
    text = re.sub(r"\b(12 )?(noon|midnight)\b", lambda word: "12 pm" if word[2] == "noon" else "12 am", text)
    if compact := _COMPACT.fullmatch(text):
        return compact[1], f"{compact[2]}:{compact[3]}"
    # OpenDocument writes 24:00 as PT24H00M00S.
    if (_BARE_RANGE.fullmatch(text) and "/" not in text) or re.match(r"pt\d", text):
        return "", text
    # In "2026-03-17T08:00-05:00" the second time is an offset, and not the end of a range.
    text = re.sub(r"(\dt\d\d:\d\d)(?=-\d\d:\d\d$)", r"\1:00", text)
    found = _TIMES_IN_TEXT.search(text)
    if not found:
        return text, ""
    day = f"{text[: found.start()].rstrip(' ,:-_')} {text[found.end() :].lstrip(' ,-')}".strip()
    # Excel's day zero, which programs write before a time that has no date.
    return "" if re.search(r"1899|^1900-01-0|^0?1/0?0/1900", day) else day, found[0]


@lru_cache(maxsize=8192)
def times_in(cell: Cell) -> ClockRange | None:
    """The time or range in the second part that `split_moment` gives."""
    if not isinstance(cell, str) or cell.startswith("pt"):
        seconds = seconds_in(cell)
        return ClockRange(seconds / 60) if seconds is not None and 0 <= seconds < 2 * _DAY * 60 else None
    if bare := _BARE_RANGE.fullmatch(cell):
        cell = f"{bare[1]}:{bare[2] or '00'}-{bare[3]}:{bare[4] or '00'}{bare[5] or ''}"
    found = _TIMES.fullmatch(cell)
    if not found or (start := _minutes(found[1])) is None:
        return None
    if not found[3]:
        return ClockRange(start, None, bool(found[2]))
    if (end := _minutes(found[3])) is None:
        return None
    if re.search(_HALF, found[3]) and not re.search(_HALF, found[1]):
        start = start_before(start, end)
    return ClockRange(start, end, bool(found[2]))


def minutes_in(cell: Cell) -> float:
    """The time of day in a whole cell, in minutes after midnight; NaN where it has none."""
    times = times_in(split_moment(cell)[1])
    return times.start if times else math.nan


def start_before(start: Minutes, end: Minutes) -> Minutes:
    """The start of "11:30-12:00 PM" has no AM or PM of its own, so it takes the one nearest its end."""
    return (end - (end - start) % _NOON) % _DAY


def _minutes(clock: str) -> float | None:
    hour, minute, second = [*map(int, re.findall(r"\d+", clock)[:3]), 0, 0][:3]
    if half := re.search(_HALF, clock):
        if hour > 12 and half[0][0] == "a":
            return None
        hour = hour % 12 + 12 * (half[0][0] == "p") if hour < 24 else 25
    minutes = hour * 60 + minute + second / 60
    return minutes if minute < 60 and second < 60 and minutes <= _DAY else None
