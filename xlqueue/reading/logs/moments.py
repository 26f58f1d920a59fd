"""Parse columns of the times at which things happened to calls, to the second or finer.

The parsers in `cells/` read the dates and the times of day. They are made for the starts of intervals, so
they round to minutes and drop decimals. This module takes the finer part off first, and adds it back.
"""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlqueue.messages import AnyMessage
from xlqueue.numerics.arrays import Floats
from xlqueue.reading.cells.bulk import bulk_moments
from xlqueue.reading.cells.clocks import times_in
from xlqueue.reading.cells.column import Cell, Column, text_of
from xlqueue.reading.cells.dates import read_dates
from xlqueue.reading.cells.moments import split_moments
from xlqueue.reading.cells.numbers import numbers_in
from xlqueue.reading.cells.serials import numbers_as_moments
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import says
from xlqueue.units import HOURS_A_DAY, MINUTES_AN_HOUR, SECONDS_A_DAY, SECONDS_A_MINUTE, SECONDS_AN_HOUR

#: A time stamp in the commonest forms, such as "03/16/2026 10:05:59.25 PM". Its date may be left out.
_STAMP = re.compile(
    r"""
    (?: (?P<date> \d{1,4} [-/.] \w{1,3} [-/.] \d{1,4} ,? ) [ T] )?
    (?P<time> \d\d? : \d\d (?: :\d\d )? )
    (?P<decimals> (?<=:\d\d:\d\d) \.\d+ )?
    (?P<suffix> [ .A-Za-z]{0,9} (?: [-+] \d\d (?: :?\d\d )? )? )    # AM, PM or a time zone
    """,
    re.VERBOSE,
)
#: No number of days that Excel gives a date is larger.
_LARGEST_SERIAL = 70_000
#: Systems round each time by itself, so a step may seem to end this many seconds before it starts.
_ROUNDING = 2.0
#: Times are kept to the millisecond.
_DECIMALS = 3
#: So many cells show how a column is written.
_SAMPLE_CELLS = 20
#: Times such as 930 are all less than this. A larger number has seconds too, as 93015 has.
_LARGEST_HHMM = 2400


@dataclass(frozen=True)
class Moments:
    """A date and a time of day for each row of a log."""

    #: Days since 1970; NaN where a cell has no date.
    day: Floats
    #: Seconds after midnight; NaN where a cell has no time.
    clock: Floats
    #: Whether the times were written with a time zone, which is not applied.
    has_zone: bool = False
    #: Sentences on what had to be assumed of the dates.
    assumed: tuple[AnyMessage, ...] = ()

    @property
    def has_dates(self) -> bool:
        """Tell whether any row has a date."""
        return not np.isnan(self.day).all()

    def seconds_since(self, earlier: "Moments") -> Floats:
        """Return the seconds from `earlier` to these moments, row by row, or NaN where either has no time.

        Where either has no date, the two are taken to lie within half a day of each other. A result that is
        negative by at most `_ROUNDING` seconds becomes 0.
        """
        clock_gap = self.clock - earlier.clock
        dated_gap = clock_gap + (self.day - earlier.day) * SECONDS_A_DAY
        half_a_day = SECONDS_A_DAY / 2
        undated_gap = (clock_gap + half_a_day) % SECONDS_A_DAY - half_a_day
        seconds = np.round(np.where(np.isnan(dated_gap), undated_gap, dated_gap), _DECIMALS)
        return np.where((seconds < 0) & (seconds >= -_ROUNDING), 0.0, seconds)

    def filled_from(self, other: "Moments") -> "Moments":
        """Return these moments, with the other's in the rows where these have no time."""
        is_missing = np.isnan(self.clock)
        return Moments(
            np.where(is_missing, other.day, self.day), np.where(is_missing, other.clock, self.clock)
        )


class _StampParts(NamedTuple):
    """A column of time stamps, cut into parts that the parsers in `cells/` can read without loss."""

    days: Column
    clocks: Column
    #: The seconds to add to each of `clocks`. Where that is blank, they count from midnight.
    extra_seconds: Floats


def read_moments(
    column: Column, name: str, order: str | None = None, *, twelve_hour: bool = False
) -> Moments:
    """Parse a column of dates, times of day or both into days since 1970 and seconds after midnight.

    Each is NaN where it is missing or cannot be read. `name` is the column's header, and `order` is the order
    of day, month and year, if the user gave it. `twelve_hour` says that the log's times have AM and PM, so
    that dates in doubt are read month first unless they have dots.
    """
    parts = _split(column, name)
    is_american = twelve_hour and not any("." in text_of(cell) for cell in parts.days.sample(5))
    no_weekdays = np.full(len(column), math.nan)
    dates = read_dates(parts.days, name, no_weekdays, order, "mdy" if is_american else "dmy")

    clock = parts.clocks.map(_seconds_after_midnight, float)
    if parts.clocks.filled.any() or parts.extra_seconds.any():
        # A workbook keeps midnight as a bare date.
        clock[~parts.clocks.filled & (dates.values > 0)] = 0
    clock[np.isnan(clock) & (parts.extra_seconds > 0)] = 0
    clock = np.round(clock + parts.extra_seconds, _DECIMALS)
    # Databases fill a step that never happened with their first day.
    clock[dates.is_unreadable | (dates.values <= 0)] = math.nan
    return Moments(dates.values, clock, any(map(_has_zone, parts.clocks.sample(5))), dates.assumed)


def _seconds_after_midnight(cell: Cell) -> float:
    """Return a time of day in seconds, or NaN if the cell is none."""
    times = times_in(cell)
    return times.start * SECONDS_A_MINUTE if times else math.nan


def _has_zone(cell: Cell) -> bool:
    """Tell whether a cell is a time of day with a time zone."""
    times = times_in(cell)
    return times is not None and times.has_zone


def clock_in_digits(numbers: Floats, name: str) -> Floats | None:
    """Return numbers such as 93015 (9:30:15) or 930 (9:30) as seconds after midnight. NaN stays NaN.

    Return None unless all are such times, some have at least three digits, and the header `name` speaks of a
    time and not of a date.
    """
    if not says(name, words.TIME) or says(name, words.DATE):
        return None
    given = numbers[~np.isnan(numbers)]
    # Numbers that all have fewer than three digits are hours or lengths.
    if (given % 1).any() or given.max(initial=0) < 100:
        return None
    hhmmss = numbers * 100 if given.max() < _LARGEST_HHMM else numbers
    hours, mmss = np.divmod(hhmmss, 10_000)
    minutes, seconds = np.divmod(mmss, 100)
    is_wrong = (
        (hours < 0) | (hours >= HOURS_A_DAY) | (minutes >= MINUTES_AN_HOUR) | (seconds >= SECONDS_A_MINUTE)
    )
    if is_wrong.any():
        return None
    return hours * SECONDS_AN_HOUR + minutes * SECONDS_A_MINUTE + seconds


def _split(column: Column, name: str) -> _StampParts:
    """Split a column of time stamps into its days, its times of day, and the seconds to add to those times.

    Each part has an entry for each row. A sample shows whether the stamps are numbers, ISO 8601 or a
    workbook's own, or other text. `name` is the column's header.
    """
    sample = Column.of(column.sample(_SAMPLE_CELLS))
    if np.isfinite(numbers_in(sample)).sum() > len(sample) / 2:
        return _split_numbers(column, name)
    if not np.isnat(bulk_moments(sample.values)).all():
        return _split_whole(column)
    return _split_texts(column)


def _split_whole(column: Column) -> _StampParts:
    """Split ISO 8601 stamps, or a workbook's own, into days, times of day and zero seconds to add."""
    days, clocks = split_moments(column)
    return _StampParts(days, clocks, np.zeros(len(column)))


def _split_numbers(column: Column, name: str) -> _StampParts:
    """Split stamps that are numbers into days, times of day, and the seconds to add to those times.

    Times such as 93015, if the header `name` speaks of a time, give only seconds after midnight. Excel's
    serial numbers give days and such seconds, with blank times. Larger numbers, such as Unix's, give days and
    times.
    """
    numbers = numbers_in(column)
    blanks = Column.repeat("", len(column))
    seconds = clock_in_digits(numbers, name)
    if seconds is not None:
        return _StampParts(blanks, blanks, seconds)
    are_excel_days = np.nanmedian(numbers) < _LARGEST_SERIAL
    if not are_excel_days:
        return _split_whole(numbers_as_moments(column, counts_hours=False))
    whole_days, fractions = np.divmod(np.where(np.abs(numbers) < _LARGEST_SERIAL, numbers, 0), 1)
    day_numbers = Column.of(day or "" for day in whole_days.tolist())
    days, _ = split_moments(numbers_as_moments(day_numbers, counts_hours=False))
    return _StampParts(days, blanks, fractions * SECONDS_A_DAY)


def _split_texts(column: Column) -> _StampParts:
    """Split stamps written as text into days, times of day, and the fractions of a second to add to those.

    Each part has an entry for each row. Nearly every stamp differs from the others, but their dates and their
    times repeat, so cutting them apart first leaves far fewer different cells to parse.
    """
    # Each of these lists has an entry for each of the column's different values.
    dates_or_others: list[Cell] = []
    times: list[str] = []
    decimals: list[float] = []
    for cell in column.values:
        match = _STAMP.fullmatch(cell) if isinstance(cell, str) else None
        if match:
            date, time, decimal_part, suffix = match.groups("")
            dates_or_others.append(date)
            times.append(time + suffix)
            decimals.append(float(decimal_part or 0))
        else:
            dates_or_others.append(cell)
            times.append("")
            decimals.append(0.0)
    days, clocks_of_others = split_moments(Column.of(dates_or_others))
    _, clocks_of_matches = split_moments(Column.of(times))

    # The two columns of clocks are put one under the other, and each row takes from the one that has its own.
    codes = column.codes.astype(np.intp)
    both_clocks = Column.join([clocks_of_matches, clocks_of_others])
    clock_rows = np.where(clocks_of_others.filled[codes], codes + len(column.values), codes)
    return _StampParts(days.take(codes), both_clocks.take(clock_rows), np.array(decimals)[codes])
