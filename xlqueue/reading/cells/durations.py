"""Columns of lengths of time."""

import math
import re
from dataclasses import replace

import numpy as np

from xlqueue.errors import XlqueueError
from xlqueue.inputs.durations import ONE_HOUR, SECONDS_IN, UNIT_WORDS, column_seconds, stated_seconds
from xlqueue.inputs.numbers import number_in
from xlqueue.inputs.words import words_of
from xlqueue.numerics.arrays import Floats
from xlqueue.reading.cells.column import Cell, Column
from xlqueue.reading.cells.numbers import Decimals, Size, is_nothing, numbers_in, settle_decimal
from xlqueue.reading.cells.parsed import Parsed, unreadable
from xlqueue.units import SECONDS_A_DAY

_DOTTED_CLOCK = re.compile(r"\b(mm?[.,]ss|mins?[.,]secs?)\b", re.IGNORECASE)
#: Lengths of time agree if neither is this many times the other.
_ALIKE = 3.0


def unit_in(header: str) -> str | None:
    """The key of SECONDS_IN that a header names. "mm:ss" and "min:sec" name none."""
    # In "AHT by 30 min interval" the minutes are not the unit.
    words = re.sub(r"\b(\d+|half) \w+|\bhour\b", "", words_of(header.replace("'s", "")))
    units = [unit for unit, names in UNIT_WORDS.items() if re.search(rf"\b({names})\b", words)]
    return units[0] if len(units) == 1 and not re.search(r"\b(mm|ss)\b", words) else None


def names_hours_and_minutes(header: str) -> bool:
    return words_of(header).endswith("h mm")


def names_dotted_minutes(header: str) -> bool:
    return bool(_DOTTED_CLOCK.search(header))


def seconds_in(cell: Cell) -> float | None:
    """Seconds from a cell that is clearly a length of time, and no bare number."""
    if isinstance(cell, str) and cell[:1].isalpha() and cell[:2].lower() != "pt":
        return None
    try:
        return stated_seconds(cell)
    except XlqueueError:
        return None


def _dotted_seconds(numbers: Floats) -> Floats:
    """5.30 as five minutes and thirty seconds. NaN where the seconds would pass 59."""
    minutes, seconds = np.divmod(np.round(np.clip(numbers, -1e9, 1e9) * 100, 6), 100)
    return np.where(seconds < 60, 60 * minutes + seconds, math.nan)


def read_durations(
    column: Column, name: str = "The cell", unit: str | None = None, decimals: Decimals | None = None
) -> Parsed:
    """Seconds. Bare numbers are in `unit`, or the unit in `name`, or else seconds or Excel times."""
    unit = unit or unit_in(name)
    decimal, assumed = settle_decimal(
        column, name, decimals or Decimals(), Size.THOUSANDS if unit == "ms" else Size.SMALL
    )
    hours_first = names_hours_and_minutes(name)
    is_dotted = not unit and names_dotted_minutes(name)

    numbers = column.plain_numbers.copy()
    for code in np.flatnonzero(np.isnan(numbers)).tolist():
        numbers[code] = number_in(column.values[code], decimal)
    known = np.clip(numbers, -1e300, 1e300) * SECONDS_IN[unit] if unit else column_seconds(numbers)
    if is_dotted:
        known = np.where(known == numbers, _dotted_seconds(numbers), known)

    def parse(cell: Cell) -> float:
        seconds = seconds_in(cell)
        if seconds is not None:
            return seconds * 60 if hours_first and isinstance(cell, str) and cell.count(":") == 1 else seconds
        if is_nothing(cell):
            return math.nan
        if number_in(cell) is not None:
            raise unreadable(name, cell, "minutes and seconds such as 5.30")
        raise unreadable(name, cell, "a length of time such as 300, 5:00 or 5 min")

    return Parsed.of(column, parse, assumed, known)


def read_typed_durations(
    column: Column, name: str, unit: str | None = None, decimals: Decimals | None = None
) -> Parsed:
    """As `read_durations`, for a plan's column, in which no length is a part of a second.

    A bare fraction is an Excel time where that agrees with the other cells, and otherwise is unreadable.
    """
    parsed = read_durations(column, name, unit, decimals)
    numbers, seconds = numbers_in(column), parsed.values
    is_stray = (numbers > 0) & (numbers < 1) & ((seconds < 1) | (not (unit or unit_in(name))))
    others = np.unique(seconds[~is_stray & (seconds > 0)])
    if not is_stray.any() or (not len(others) and np.median(numbers[is_stray]) >= ONE_HOUR):
        return parsed
    times = np.round(np.where(is_stray, numbers, 1) * SECONDS_A_DAY, 3)
    # A time such as 0:05:00 has endless decimals. 0.03 is something else.
    is_time = is_stray & (numbers < ONE_HOUR) & (np.round(np.where(is_stray, numbers, 0), 2) != numbers)
    if is_stray.sum() <= (seconds > 0).sum() / 2:
        is_time &= np.searchsorted(others, times / _ALIKE) < np.searchsorted(others, times * _ALIKE)
        times = np.where(np.abs(times - times.round()) < 0.05, times.round(), times)
    wanted = "clearly seconds or an Excel time. Type it as seconds, such as 300"
    odd = np.unique(column.codes[is_stray & ~is_time]).tolist()
    reasons = {code: unreadable(name, column.values[code], wanted).message for code in odd}
    values = np.where(is_time, times, np.where(is_stray, math.nan, seconds))
    return replace(parsed, values=values, reasons=parsed.reasons | reasons)
