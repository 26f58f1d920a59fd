"""Columns of the times at which things happened to calls, to the second or finer."""

import math
import re
from dataclasses import dataclass

import numpy as np

from xlqueue.messages import AnyMessage
from xlqueue.numerics.arrays import Floats
from xlqueue.reading.cells.bulk import bulk_moments
from xlqueue.reading.cells.clocks import times_in
from xlqueue.reading.cells.column import Column, text_of
from xlqueue.reading.cells.dates import read_dates
from xlqueue.reading.cells.moments import split_moments
from xlqueue.reading.cells.numbers import numbers_in
from xlqueue.reading.cells.serials import numbers_as_moments
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import says
from xlqueue.units import SECONDS_A_DAY

#: A date, a time to the second, its decimals, and AM, PM or a zone.
_STAMP = re.compile(
    r"(\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4},?[ T])?(\d\d?:\d\d(?::\d\d)?)((?<=:\d\d:\d\d)\.\d+)?"
    r"([ .A-Za-z]{0,9}(?:[-+]\d\d(?::?\d\d)?)?)"
)
#: No number of days that Excel gives a date is larger.
_LARGEST_SERIAL = 70_000
#: Systems round each time by itself, so a step may seem to end this many seconds before it starts.
_ROUNDING = 2.0


@dataclass(frozen=True)
class Moments:
    #: Days since 1970; NaN where a cell has no date.
    day: Floats
    #: Seconds after midnight; NaN where a cell has no time.
    clock: Floats
    has_zone: bool = False
    #: Sentences on what had to be assumed of the dates.
    assumed: tuple[AnyMessage, ...] = ()

    def since(self, earlier: "Moments") -> Floats:
        """Seconds. Where either has no date, the two are taken to lie within half a day."""
        gap = self.clock - earlier.clock
        dated = gap + (self.day - earlier.day) * SECONDS_A_DAY
        undated = (gap + SECONDS_A_DAY / 2) % SECONDS_A_DAY - SECONDS_A_DAY / 2
        seconds = np.round(np.where(np.isnan(dated), undated, dated), 3)
        return np.where((seconds < 0) & (seconds >= -_ROUNDING), 0.0, seconds)

    def otherwise(self, other: "Moments") -> "Moments":
        """These, and the other's where these have no time."""
        lacking = np.isnan(self.clock)
        return Moments(np.where(lacking, other.day, self.day), np.where(lacking, other.clock, self.clock))


def read_moments(column: Column, name: str, order: str | None = None, twelve_hour: bool = False) -> Moments:
    """`twelve_hour` says that the log's times have AM and PM, and so that its dates may be American."""
    days, clocks, rest = _split(column, name)
    clock = clocks.map(lambda cell: times.start * 60 if (times := times_in(cell)) else math.nan, float)
    is_american = twelve_hour and not any("." in text_of(cell) for cell in days.sample(5))
    dates = read_dates(days, name, np.full(len(days), math.nan), order, "mdy" if is_american else "dmy")
    # A workbook keeps midnight as a bare date.
    clock[~clocks.filled & (dates.values > 0) & (clocks.filled.any() or rest.any())] = 0
    clock = np.round(np.where(np.isnan(clock) & (rest > 0), 0, clock) + rest, 3)
    # Databases fill a step that never happened with their first day.
    clock[dates.bad | (dates.values <= 0)] = math.nan
    has_zone = any((times := times_in(cell)) and times.has_zone for cell in clocks.sample(5))
    return Moments(dates.values, clock, has_zone, dates.assumed)


def clock_in_digits(numbers: Floats, name: str) -> Floats | None:
    """Seconds after midnight, if the numbers are all times of day such as 93015 or 930."""
    given = numbers[~np.isnan(numbers)]
    if (
        not says(name, words.TIME)
        or says(name, words.DATE)
        or (given % 1).any()
        or given.max(initial=0) < 100
    ):
        return None
    hours, rest = np.divmod(numbers * (100 if given.max() < 2400 else 1), 10_000)
    minutes, seconds = np.divmod(rest, 100)
    is_wrong = (hours < 0) | (hours > 23) | (minutes > 59) | (seconds > 59)
    return None if is_wrong.any() else hours * 3600 + minutes * 60 + seconds


def _split(column: Column, name: str) -> tuple[Column, Column, Floats]:
    """Days, times of day, and the seconds to add to those, which the parsers of intervals round away."""
    nothing = np.zeros(len(column))
    sample = Column.of(column.sample(20))
    if np.isfinite(numbers_in(sample)).sum() > len(sample) / 2:
        numbers, blank = numbers_in(column), Column.repeat("", len(column))
        if (clock := clock_in_digits(numbers, name)) is not None:
            return blank, blank, clock
        if not np.nanmedian(numbers) < _LARGEST_SERIAL:
            return *split_moments(numbers_as_moments(column, counts_hours=False)), nothing
        whole, part = np.divmod(np.where(np.abs(numbers) < _LARGEST_SERIAL, numbers, 0), 1)
        days = numbers_as_moments(Column.of(day or "" for day in whole.tolist()), counts_hours=False)
        return split_moments(days)[0], blank, part * SECONDS_A_DAY
    if (~np.isnat(bulk_moments(sample.values))).any():
        return *split_moments(column), nothing
    # Nearly every cell differs from the others, but their halves repeat, and so are parsed far fewer times.
    found = [_STAMP.fullmatch(cell) if isinstance(cell, str) else None for cell in column.values]
    pairs = list(zip(found, column.values, strict=True))
    days, own_clocks = split_moments(
        Column.of((each[1] or " ")[:-1] if each else cell for each, cell in pairs)
    )
    clocks = split_moments(Column.of(each[2] + each[4] if each else "" for each in found))[1]
    codes = column.codes.astype(np.intp)
    rows = codes + len(found) * own_clocks.filled[codes]
    decimals = np.array([float(each[3] or 0) if each else 0.0 for each in found])
    return days.take(codes), Column.join([clocks, own_clocks]).take(rows), decimals[codes]
