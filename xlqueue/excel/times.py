"""Cells formatted as times. Excel keeps 24:00:00 as 1, and only the format tells that from one second."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import lru_cache
from typing import Any, NamedTuple

from xlqueue.excel.cells import Unclear
from xlqueue.inputs.declarations import INPUTS
from xlqueue.inputs.kinds import Duration, Minutes
from xlqueue.inputs.words import words_of
from xlqueue.units import SECONDS_A_DAY, SECONDS_AN_HOUR

#: Starts a wrapper's extra last argument. It is marked, so that a function can gain arguments later.
FORMATS_MARK = "<formats>"

# Lengths of time that no Duration declares.
_OTHER_DURATIONS = ("patience", "mean", "sd", "mean_wait", "seconds", "waits")
# Excel takes a typed 5:00 for five hours, so more hours than these were probably meant as minutes.
_PLAUSIBLE_HOURS = {"within": 168, "max_asa": 168, "minutes": 12, "short_abandon": 0}
_USUAL_PLAUSIBLE_HOURS = 2
# Quoted text, an escaped or padding character, AM/PM, and a colour, condition or locale in brackets.
_NOT_CODES = re.compile(r'"[^"]*"|[\\_*].|am/pm|\[(?!(?:h+|m+|s+)\])[^]]*\]')


class FormatBlock(NamedTuple):
    """Cells that share a number format, counted from 0 within their range."""

    top: int
    left: int
    height: int
    width: int
    number_format: str

    def cells(self) -> Iterator[tuple[int, int]]:
        for row in range(self.top, self.top + self.height):
            for column in range(self.left, self.left + self.width):
                yield row, column


@dataclass(frozen=True)
class TimeFormat:
    shows_seconds: bool
    #: Seconds. From this length on, the cell shows only a remainder.
    wraps_at: float


@lru_cache(maxsize=256)
def time_format(number_format: str) -> TimeFormat | None:
    """What a format shows of a length of time, or None if it shows no time or date."""
    codes = _NOT_CODES.sub("", number_format.lower())
    if not re.search("[ymdhs]", codes):
        return None
    if "[" in codes:
        return TimeFormat("s" in codes, math.inf)
    days = 32 if "d" in codes and "y" not in codes else 1
    return TimeFormat("s" in codes, days * SECONDS_A_DAY if "h" in codes else SECONDS_AN_HOUR)


def unit_of(name: str) -> str | None:
    """What a bare number counts in this input, if it is a length of time."""
    kind = INPUTS[name].kind if name in INPUTS else None
    if isinstance(kind, Duration) or name in _OTHER_DURATIONS:
        return "minutes" if isinstance(kind, Minutes) else "seconds"
    return "hours" if name.endswith("_hours") else None


def needs_formats(argument: str) -> bool:
    return argument == "options" or unit_of(argument) is not None


def blocks_by_range(formats: Sequence[Any]) -> dict[int, list[FormatBlock]]:
    """From the bridge's list: the mark, then for each block the number of its range and its five fields."""
    blocks: dict[int, list[FormatBlock]] = {}
    for at in range(1, len(formats), 6):
        index, top, left, height, width = map(int, formats[at : at + 5])
        blocks.setdefault(index, []).append(FormatBlock(top, left, height, width, formats[at + 5]))
    return blocks


def with_times(names: Sequence[str], arguments: Sequence[Any]) -> list[Any]:
    """A call's arguments without the wrapper's list of formats, and with their times read by it."""
    match arguments:
        case [*given, [[str(mark), *_] as formats]] if mark == FORMATS_MARK:
            for index, blocks in blocks_by_range(formats).items():
                name = None if names[index] == "options" else names[index]
                given[index] = read_times(given[index], blocks, name)
            return given
    return list(arguments)


def read_times(
    rows: Sequence[Sequence[Any]], blocks: Sequence[FormatBlock], name: str | None = None
) -> list[list[Any]]:
    """The rows with each time as its length, or as the question of what it means.

    With no `name`, as in the options, each value's name is on its left.
    """
    read = [list(row) for row in rows]
    for block in blocks:
        if shown_as := time_format(block.number_format):
            for row, column in block.cells():
                if type(days := read[row][column]) is float and days > 0:
                    own_name = name or "_".join(words_of(str(read[row][0]).lower()).split())
                    read[row][column] = _length(own_name, days, shown_as)
    return read


@lru_cache(maxsize=4096)
def _length(name: str, days: float, shown_as: TimeFormat) -> timedelta | float | Unclear:
    unit, seconds = unit_of(name), round(days * SECONDS_A_DAY, 6)
    if unit is None or math.isinf(seconds):
        return days
    is_clear = seconds < SECONDS_AN_HOUR or (unit == "minutes" and seconds == SECONDS_AN_HOUR)
    if is_clear or (shown_as.shows_seconds and seconds < shown_as.wraps_at and _is_plausible(name, seconds)):
        return seconds / SECONDS_AN_HOUR if unit == "hours" else timedelta(seconds=seconds)
    return Unclear(_question(name, unit, days))


def _is_plausible(name: str, seconds: float) -> bool:
    if unit_of(name) == "hours" or (name == "minutes" and seconds == SECONDS_A_DAY):
        return True
    return seconds <= SECONDS_AN_HOUR * _PLAUSIBLE_HOURS.get(name, _USUAL_PLAUSIBLE_HOURS)


def _question(name: str, unit: str, days: float) -> str:
    hours, rest = divmod(round(days * SECONDS_A_DAY), SECONDS_AN_HOUR)
    minutes, seconds = divmod(rest, 60)
    start = f"{name} is formatted as a time, and to Excel it is {hours}:{minutes:02}:{seconds:02}."
    # A formula such as =B2*86400 takes its format from B2. A new format alone recalculates nothing.
    as_count = f"if you mean {days:.10g} {unit}, format the cell as Number and press Ctrl+Alt+F9."
    if unit == "hours":
        return f"{start} If you mean {days * 24:.10g} hours, type that and format it as Number; {as_count}"
    as_hours = f'If you mean hours, type "{_typed(h=hours, min=minutes, s=seconds)}"'
    if hours > 60:
        return f"{start} {as_hours}; {as_count}"
    return f'{start} {as_hours}; if minutes and seconds, type "{_typed(min=hours, s=minutes)}".'


def _typed(**amounts: int) -> str:
    return " ".join(f"{amount} {unit}" for unit, amount in amounts.items() if amount)
