"""Parse columns of lengths of time, such as handle times, in the unit that the cells or the header show."""

import math
import re
from dataclasses import replace

import numpy as np

from xlqueue.errors import XlqueueError
from xlqueue.inputs.durations import ONE_HOUR, SECONDS_IN, UNIT_WORDS, column_seconds, stated_seconds
from xlqueue.inputs.numbers import number_in
from xlqueue.inputs.words import words_of
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.reading.cells.column import Cell, Column
from xlqueue.reading.cells.numbers import Decimals, Size, is_nothing, numbers_in, settle_decimal
from xlqueue.reading.cells.parsed import Parsed, unreadable
from xlqueue.units import SECONDS_A_DAY, SECONDS_A_MINUTE

#: Two lengths of time are alike if neither is this many times the other.
_ALIKE_FACTOR = 3.0
#: An Excel time that was cut to a few decimals, such as 0.003472, misses a whole second by less than this.
_ROUNDING_SECONDS = 0.05
#: Numbers are clipped to these, so that scaling them by a unit, or rounding them, cannot overflow.
_LARGEST_SCALED = 1e300
_LARGEST_DOTTED = 1e9

#: Words of a header that name the interval and not the unit, as in "AHT by 30 min interval".
_INTERVAL_WORDS = re.compile(
    r"""
      \b (?: \d+ | half ) [ ] \w+       # 30 min, half hour
    | \b hour \b                        # by hour, but not hours
    """,
    re.VERBOSE,
)
#: For each unit, a pattern of its names as whole words.
_UNIT_NAMES = {unit: re.compile(rf"\b(?:{names})\b") for unit, names in UNIT_WORDS.items()}
#: A part of a clock's format, such as "h:mm", whose h is no unit.
_CLOCK_FORMAT = re.compile(r"\b(?:mm|ss)\b")
#: The format mm.ss or min.sec, with a point or a comma.
_DOTTED_FORMAT = re.compile(r"\b(?:mm?[.,]ss|mins?[.,]secs?)\b", re.IGNORECASE)


def unit_in(header: str) -> str | None:
    """Return the unit of time that a header names, such as "s" or "min", or None unless it names just one.

    The unit is a key of SECONDS_IN. "AHT (min)" names minutes. "mm:ss", "min:sec" and "AHT by 30 min
    interval" name no unit.
    """
    # The s of "Agent's time" is not seconds.
    words = words_of(header.replace("'s", ""))
    words = _INTERVAL_WORDS.sub("", words)
    units = [unit for unit, names in _UNIT_NAMES.items() if names.search(words)]
    if len(units) == 1 and not _CLOCK_FORMAT.search(words):
        return units[0]
    return None


def names_hours_and_minutes(header: str) -> bool:
    """Tell whether a header ends in h:mm or hh:mm, so that 1:30 under it is an hour and a half."""
    return words_of(header).endswith("h mm")


def names_dotted_minutes(header: str) -> bool:
    """Tell whether a header has a format such as mm.ss, so that 5.30 under it is 5 min 30 s."""
    return bool(_DOTTED_FORMAT.search(header))


def seconds_in(cell: Cell) -> float | None:
    """Return the seconds in a cell that shows its own unit, such as "5:00" or "5 min", or else None.

    A bare number gives None. Text that starts with a letter is turned away at once, which saves an eighth of
    the CPU time to read 20,000 rows with a different note in each.
    """
    # The only length of time that starts with a letter is ISO 8601's, such as PT5M.
    if isinstance(cell, str) and cell[:1].isalpha() and cell[:2].lower() != "pt":
        return None
    try:
        return stated_seconds(cell)
    except XlqueueError:
        return None


def read_durations(
    column: Column, name: str = "The cell", unit: str | None = None, decimals: Decimals | None = None
) -> Parsed:
    """Parse a column of lengths of time as seconds, with a reason for each bad cell. `name` is its header.

    Bare numbers are in `unit`, a key of SECONDS_IN, or else in the unit that the header names. With neither,
    they are seconds, or Excel times (fractions of a day) if none reaches 1. A header with h:mm or mm.ss sets
    how 1:30 or 5.30 is read. `decimals` is what is known of the file's decimal mark, and FileError is raised
    if the evidence on a number such as 1,234 conflicts.
    """
    unit = unit or unit_in(name)
    expected_size = Size.THOUSANDS if unit == "ms" else Size.SMALL
    decimal, assumed = settle_decimal(column, name, decimals or Decimals(), expected_size)
    bare_seconds = _seconds_of_bare_numbers(column, name, unit, decimal)
    is_hours_and_minutes = names_hours_and_minutes(name)

    def parse(cell: Cell) -> float:
        """Return the seconds in a cell that shows its own unit, such as "5:00", or NaN for one such as "-".

        Under a header that ends in h:mm, text with one colon is hours and minutes. Raise UnreadableError for
        any other cell.
        """
        seconds = seconds_in(cell)
        if seconds is None:
            _refuse_unless_nothing(cell, name)
            return math.nan
        if is_hours_and_minutes and isinstance(cell, str) and cell.count(":") == 1:
            # The text was read as minutes and seconds, so its figure counts minutes.
            return seconds * SECONDS_A_MINUTE
        return seconds

    return Parsed.of(column, parse, assumed, bare_seconds)


def _refuse_unless_nothing(cell: Cell, header: str) -> None:
    """Raise UnreadableError, saying that a cell is no length of time, unless it is blank or such as "-".

    `header` is what the message calls the column. For a bare number, the message asks for minutes and seconds
    such as 5.30.
    """
    if is_nothing(cell):
        return
    # The only bare number that cannot be read is one such as 5.75 under mm.ss.
    if number_in(cell) is not None:
        raise unreadable(header, cell, "minutes and seconds such as 5.30")
    raise unreadable(header, cell, "a length of time such as 300, 5:00 or 5 min")


def _seconds_of_bare_numbers(column: Column, header: str, unit: str | None, decimal: str) -> Floats:
    """Return the seconds for each distinct value of a column that is a bare number, and NaN for the rest.

    The numbers are in `unit`. With none, they are seconds, except that those under an hour's fraction of a
    day are Excel times if no number reaches 1, and that under a header with mm.ss, 5.30 is 330 seconds.
    `decimal` is the decimal mark for text such as 1,234.
    """
    numbers = column.plain_numbers.copy()
    for code in np.flatnonzero(np.isnan(numbers)).tolist():
        numbers[code] = number_in(column.values[code], decimal)
    if unit:
        return np.clip(numbers, -_LARGEST_SCALED, _LARGEST_SCALED) * SECONDS_IN[unit]
    seconds = column_seconds(numbers)
    if not names_dotted_minutes(header):
        return seconds
    is_excel_time = seconds != numbers
    return np.where(is_excel_time, seconds, _dotted_seconds(numbers))


def _dotted_seconds(numbers: Floats) -> Floats:
    """Convert numbers such as 5.30, for 5 min 30 s, to seconds. Give NaN where the seconds would pass 59."""
    hundredths = np.round(np.clip(numbers, -_LARGEST_DOTTED, _LARGEST_DOTTED) * 100, 6)
    minutes, seconds = np.divmod(hundredths, 100)
    return np.where(seconds < SECONDS_A_MINUTE, SECONDS_A_MINUTE * minutes + seconds, math.nan)


def read_typed_durations(
    column: Column, name: str, unit: str | None = None, decimals: Decimals | None = None
) -> Parsed:
    """Parse a column as seconds, as `read_durations` does, where no length of time can be under a second.

    That holds for a plan's handle times, answer times and patience. So a bare fraction, such as 0.003472, is
    an Excel time that lost its format if that agrees with the other cells, and is otherwise unreadable.
    """
    parsed = read_durations(column, name, unit, decimals)
    seconds = parsed.values
    numbers = numbers_in(column)
    is_fraction = (numbers > 0) & (numbers < 1)
    if unit or unit_in(name):
        # In a known unit, a fraction such as 0.5 min is sound if it comes to a second or more.
        is_fraction &= seconds < 1
    if not is_fraction.any():
        return parsed
    other_seconds = np.unique(seconds[~is_fraction & (seconds > 0)])
    # With nothing to compare them with, fractions too large for Excel times are left for the caller to judge.
    if not len(other_seconds) and np.median(numbers[is_fraction]) >= ONE_HOUR:
        return parsed

    fractions = np.where(is_fraction, numbers, math.nan)
    are_minority = is_fraction.sum() <= (seconds > 0).sum() / 2
    excel_seconds = _as_excel_times(fractions, other_seconds if are_minority else None)
    wanted = "clearly seconds or an Excel time. Type it as seconds, such as 300"
    unreadable_codes = np.unique(column.codes[is_fraction & np.isnan(excel_seconds)]).tolist()
    reasons = {code: unreadable(name, column.values[code], wanted).message for code in unreadable_codes}
    values = np.where(is_fraction, excel_seconds, seconds)
    return replace(parsed, values=values, reasons=parsed.reasons | reasons)


def _as_excel_times(fractions: Floats, other_seconds: Floats | None) -> Floats:
    """Convert fractions of a day to seconds, with NaN for each that does not look like an Excel time.

    An Excel time is under an hour, and has more than two decimals. Where `other_seconds` is given, in rising
    order, it must also be within a factor of `_ALIKE_FACTOR` of one of those, and is rounded to a whole
    second if it is within `_ROUNDING_SECONDS` of one.
    """
    # Excel keeps times to the millisecond.
    seconds = np.round(fractions * SECONDS_A_DAY, 3)
    # A time such as 0:05:00 has endless decimals, so 0.03 is something else.
    has_many_decimals = np.round(fractions, 2) != fractions
    is_time = (fractions < ONE_HOUR) & has_many_decimals
    if other_seconds is not None:
        is_time &= _is_like_any(seconds, other_seconds)
        whole_seconds = seconds.round()
        seconds = np.where(np.abs(seconds - whole_seconds) < _ROUNDING_SECONDS, whole_seconds, seconds)
    return np.where(is_time, seconds, math.nan)


def _is_like_any(seconds: Floats, other_seconds: Floats) -> Bools:
    """Mark each of `seconds` that is within a factor of `_ALIKE_FACTOR` of any of `other_seconds`.

    `other_seconds` must be in rising order.
    """
    first_alike = np.searchsorted(other_seconds, seconds / _ALIKE_FACTOR)
    first_too_long = np.searchsorted(other_seconds, seconds * _ALIKE_FACTOR)
    return first_alike < first_too_long
