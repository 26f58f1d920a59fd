"""Read the cells that are formatted as times.

Excel keeps a time as a number of days, so 24:00:00 arrives as 1, and only its number format tells it from
one second. The VBA wrapper of each worksheet function therefore sends the formats too, as an extra last
argument, which `FormatsOf` in workbook/bridge.bas makes.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import lru_cache
from typing import Any, NamedTuple

from xlqueue.excel.cells import Unclear, input_named_by
from xlqueue.inputs.declarations import INPUTS
from xlqueue.inputs.kinds import Duration, Minutes
from xlqueue.units import (
    DAYS_A_WEEK,
    HOURS_A_DAY,
    MINUTES_AN_HOUR,
    SECONDS_A_DAY,
    SECONDS_A_MINUTE,
    SECONDS_AN_HOUR,
)

#: Starts the list of formats. The list is known by this and not by its place, so that a function can gain
#: arguments and still serve old workbooks.
FORMATS_MARK = "<formats>"

#: The arguments that count seconds, but that no `Duration` declares.
_OTHER_DURATIONS = ("patience", "mean", "sd", "mean_wait", "seconds", "waits")
#: The most hours that an input is likely to be. Excel takes a typed 5:00 for five hours, so more hours
#: than these were probably meant as minutes.
_USUAL_PLAUSIBLE_HOURS = 2
#: The inputs that have another such limit. Work that can wait may be due in as much as a week.
_PLAUSIBLE_HOURS = {
    "within": DAYS_A_WEEK * HOURS_A_DAY,
    "max_asa": DAYS_A_WEEK * HOURS_A_DAY,
    "minutes": 12,
    "short_abandon": 0,
}
#: A format such as "d h:mm" shows the day of January 1900, so it starts again after day 31.
_DAYS_BEFORE_FEBRUARY = 32
#: In the list of formats, each block has the index of its range and then the five fields of a `FormatBlock`.
_ITEMS_A_BLOCK = 6

#: The parts of a number format, in lower case, whose letters are no codes for a date or a time.
_NOT_CODES = re.compile(
    r"""
      " [^"]* "                                 # quoted text
    | [\\_*] .                                  # an escaped character, or one for padding
    | am/pm
    | \[ (?! (?:h+|m+|s+) \] ) [^]]* \]         # a colour, a condition or a locale, but not [h], [m] or [s]
    """,
    re.VERBOSE,
)
_DATE_OR_TIME_CODE = re.compile("[ymdhs]")


class FormatBlock(NamedTuple):
    """A rectangle of cells that share a number format. Rows and columns count from 0 within their range."""

    top: int
    left: int
    height: int
    width: int
    number_format: str

    def cells(self) -> Iterator[tuple[int, int]]:
        """Yield the row and the column of each cell in the block."""
        for row in range(self.top, self.top + self.height):
            for column in range(self.left, self.left + self.width):
                yield row, column


@dataclass(frozen=True)
class TimeFormat:
    """How much of a length of time a number format shows."""

    shows_seconds: bool
    #: In seconds. From this length on, the cell shows only a remainder, as "h:mm" shows 25 hours as 1:00.
    wraps_at: float


@lru_cache(maxsize=256)
def time_format(number_format: str) -> TimeFormat | None:
    """Return how an Excel number format shows a length of time, or None if it shows no time or date.

    The result says whether it shows seconds, and at how many seconds it wraps round: never with a code such
    as [h], at an hour if it has no hours, at 32 days with days but no year, and otherwise at a day.
    """
    codes = _NOT_CODES.sub("", number_format.lower())
    if not _DATE_OR_TIME_CODE.search(codes):
        return None
    if "[" in codes:
        # A code in brackets, as in [h]:mm, counts on without end.
        wraps_at = math.inf
    elif "h" not in codes:
        wraps_at = SECONDS_AN_HOUR
    elif "d" in codes and "y" not in codes:
        wraps_at = _DAYS_BEFORE_FEBRUARY * SECONDS_A_DAY
    else:
        wraps_at = SECONDS_A_DAY
    return TimeFormat(shows_seconds="s" in codes, wraps_at=wraps_at)


def _unit_of(name: str) -> str | None:
    """Return what a bare number counts in an input: "seconds", "minutes", "hours", or None if not time."""
    kind = INPUTS[name].kind if name in INPUTS else None
    if isinstance(kind, Minutes):
        return "minutes"
    if isinstance(kind, Duration) or name in _OTHER_DURATIONS:
        return "seconds"
    return "hours" if name.endswith("_hours") else None


def needs_formats(argument: str) -> bool:
    """Tell whether the argument of this name may hold a length of time, as aht and `options` may.

    VBA must then send its cells' number formats along with their values.
    """
    return argument == "options" or _unit_of(argument) is not None


def blocks_by_range(formats: Sequence[Any]) -> dict[int, list[FormatBlock]]:
    """Parse the flat list of formats that VBA sends into blocks, by the index of the range that each is in.

    >>> blocks_by_range([FORMATS_MARK, 2.0, 0.0, 0.0, 48.0, 1.0, "mm:ss"])
    {2: [FormatBlock(top=0, left=0, height=48, width=1, number_format='mm:ss')]}
    """
    blocks: dict[int, list[FormatBlock]] = {}
    for start in range(1, len(formats), _ITEMS_A_BLOCK):
        *numbers, number_format = formats[start : start + _ITEMS_A_BLOCK]
        range_index, top, left, height, width = map(int, numbers)
        blocks.setdefault(range_index, []).append(FormatBlock(top, left, height, width, number_format))
    return blocks


def with_times(names: Sequence[str], arguments: Sequence[Any]) -> list[Any]:
    """Return a formula's arguments with the cells that are formatted as times converted to lengths of time.

    The formats come from an extra last argument that starts with `FORMATS_MARK`, which is dropped. Arguments
    with no such list are returned as they are. `names` are those of the function's parameters.
    """
    match arguments:
        # Like every argument, the list arrives as a range: here, one of a single row.
        case [*ranges, [[str(mark), *_] as formats]] if mark == FORMATS_MARK:
            for index, blocks in blocks_by_range(formats).items():
                name = None if names[index] == "options" else names[index]
                ranges[index] = read_times(ranges[index], blocks, name)
            return ranges
    return list(arguments)


def read_times(
    rows: Sequence[Sequence[Any]], blocks: Sequence[FormatBlock], name: str | None = None
) -> list[list[Any]]:
    """Copy a range, with each positive number that `blocks` format as a time replaced by what it means.

    That is a timedelta, a number of hours for an input in hours, or an `Unclear` if it is in doubt. An input
    that is no length of time keeps its number. `name` is the input that the range gives. With none, as in a
    range of options, each row's first cell names the input for that row.
    """
    converted = [list(row) for row in rows]
    for block in blocks:
        shown_as = time_format(block.number_format)
        if shown_as is None:
            continue
        for row, column in block.cells():
            days = converted[row][column]
            if type(days) is float and days > 0:
                input_name = name or input_named_by(converted[row][0])
                converted[row][column] = _read_time(input_name, days, shown_as)
    return converted


@lru_cache(maxsize=4096)
def _read_time(name: str, days: float, shown_as: TimeFormat) -> timedelta | float | Unclear:
    """Return what an Excel time of so many `days` means as the input `name`.

    That is a timedelta, or a number of hours for an input in hours, or an `Unclear` if the user may have
    meant something else. For an input that is no length of time, the number stays as it is.
    """
    unit = _unit_of(name)
    # Rounding to the microsecond makes whole seconds come out whole.
    seconds = round(days * SECONDS_A_DAY, 6)
    if unit is None or math.isinf(seconds):
        return days
    if not _is_meant_as_shown(name, seconds, shown_as):
        return Unclear(_ask_what_was_meant(name, unit, days))
    return seconds / SECONDS_AN_HOUR if unit == "hours" else timedelta(seconds=seconds)


def _is_meant_as_shown(name: str, seconds: float, shown_as: TimeFormat) -> bool:
    """Tell whether a time of so many seconds is surely what the user meant as the input `name`.

    It is if it is under an hour, or is an interval's length of exactly an hour. Any other may be a typed
    5:00, or a count of seconds that took on a time's format. It must then be plausible for that input, and
    its format must show seconds and not wrap round.
    """
    if seconds < SECONDS_AN_HOUR:
        return True
    is_hourly_interval = _unit_of(name) == "minutes" and seconds == SECONDS_AN_HOUR
    if is_hourly_interval:
        return True
    is_shown_in_full = shown_as.shows_seconds and seconds < shown_as.wraps_at
    return is_shown_in_full and _is_plausible(name, seconds)


def _is_plausible(name: str, seconds: float) -> bool:
    """Tell whether the input `name` is likely ever to be so many seconds long.

    The limit is its hours in `_PLAUSIBLE_HOURS`, or else `_USUAL_PLAUSIBLE_HOURS`. An input that counts hours
    has no limit, and `minutes` may also be exactly a day.
    """
    is_daily_interval = name == "minutes" and seconds == SECONDS_A_DAY
    if is_daily_interval or _unit_of(name) == "hours":
        return True
    return seconds <= SECONDS_AN_HOUR * _PLAUSIBLE_HOURS.get(name, _USUAL_PLAUSIBLE_HOURS)


def _ask_what_was_meant(name: str, unit: str, days: float) -> str:
    """Return the message for a doubtful Excel time of `days`, with what to do for each likely meaning.

    One meaning is hours. The other is minutes and seconds, or the bare number if the input counts hours or
    the time has over 60 whole hours. `unit` is what a bare number counts in the input `name`.
    """
    hours, rest = divmod(round(days * SECONDS_A_DAY), SECONDS_AN_HOUR)
    minutes, seconds = divmod(rest, SECONDS_A_MINUTE)
    problem = f"{name} is formatted as a time, and to Excel it is {hours}:{minutes:02}:{seconds:02}."
    as_hours = _with_units(hours, minutes, seconds)
    # A formula such as =B2*86400 takes its format from B2. A new format alone recalculates nothing.
    if unit == "hours":
        cure = (
            f"If you mean {days * HOURS_A_DAY:.10g} hours, type that and format it as Number; "
            f"if you mean {days:.10g} {unit}, format the cell as Number and press Ctrl+Alt+F9."
        )
    elif hours > MINUTES_AN_HOUR:
        # So many hours were hardly typed as minutes.
        cure = (
            f'If you mean hours, type "{as_hours}"; '
            f"if you mean {days:.10g} {unit}, format the cell as Number and press Ctrl+Alt+F9."
        )
    else:
        as_minutes = _with_units(hours=0, minutes=hours, seconds=minutes)
        cure = f'If you mean hours, type "{as_hours}"; if minutes and seconds, type "{as_minutes}".'
    return f"{problem} {cure}"


def _with_units(hours: int, minutes: int, seconds: int) -> str:
    """Return a length of time as text such as "5 h 30 min", leaving out any amount that is 0."""
    amounts = {"h": hours, "min": minutes, "s": seconds}
    return " ".join(f"{amount} {unit}" for unit, amount in amounts.items() if amount)
