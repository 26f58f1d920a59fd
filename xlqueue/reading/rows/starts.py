"""When each interval starts, and when it ends if the file says so."""

import math
import re
from dataclasses import dataclass
from typing import Self

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.reading.cells.clocks import start_before, times_in
from xlqueue.reading.cells.column import Column, text_of
from xlqueue.reading.cells.dates import check_days, read_dates, read_weekdays
from xlqueue.reading.cells.moments import read_clocks, split_moments
from xlqueue.reading.layout.meanings import says
from xlqueue.reading.layout.words import WEEK
from xlqueue.reading.rows.records import Records
from xlqueue.units import MINUTES_A_DAY, UNIX_EPOCH_WEEKDAY


@dataclass(frozen=True)
class Starts:
    """NaN where unknown."""

    #: Days since 1970.
    date: Floats
    weekday: Floats
    #: Minutes after midnight.
    time: Floats
    #: Minutes to the end that the file gives.
    length: Floats

    @classmethod
    def of(cls, date: Floats, weekday: Floats, time: Floats, length: Floats) -> Self:
        """A time of 24:00 or more, or below 0, moves to its own day."""
        days = np.nan_to_num(np.floor(time / MINUTES_A_DAY))
        date = date + days
        weekday = np.where(np.isnan(date), weekday + days, date + UNIX_EPOCH_WEEKDAY) % 7
        return cls(date, weekday, time - days * MINUTES_A_DAY, length)

    @property
    def moment(self) -> Floats:
        """Minutes along a line that puts rows in order, whatever is known of their day."""
        day = np.where(np.isnan(self.date), np.nan_to_num(self.weekday, nan=-2), self.date)
        return day * MINUTES_A_DAY + np.nan_to_num(self.time)

    @property
    def is_known(self) -> Bools:
        return ~(np.isnan(self.time) & np.isnan(self.weekday))

    def near_clock_change(self, rows: Ints) -> Bools:
        """Whether each row is on a weekend night of spring or autumn, or on a night with no date."""
        date = self.date[rows]
        month = np.nan_to_num(date).astype("datetime64[D]").astype("datetime64[M]").astype(int) % 12 + 1
        in_season = np.isin(month, (2, 3, 4, 9, 10, 11)) & (self.weekday[rows] >= 5)
        return (in_season | np.isnan(date)) & ((self.time[rows] < 4 * 60) | (self.time[rows] >= 23 * 60))


def read_starts(records: Records, date_order: str | None) -> tuple[Starts, bool]:
    """The starts, and whether they are really ends because the file gives nothing else."""
    role = "end" if records.has("end") and not records.has("start") else "start"
    days, clocks = split_moments(records.column(role))
    time = _read_times(records, role, days, clocks)
    ends = clocks.map(lambda cell: times.end if (times := times_in(cell)) else None, float)
    twelve_hour = _has_am_or_pm(clocks)
    if role == "start" and records.has("end"):
        end_days, end_clocks = split_moments(records.column("end"))
        ends = end_clocks.map(lambda cell: times.start if (times := times_in(cell)) else None, float)
        ends[end_days.filled & ~end_clocks.filled & (time > MINUTES_A_DAY / 2)] = 0
        if _has_am_or_pm(end_clocks) and not twelve_hour:
            time, twelve_hour = np.where(np.isnan(ends), time, start_before(time, np.round(ends))), True
    if not twelve_hour:
        time, ends = _with_afternoons(records, time, ends)
    date, weekday = _read_days(records, role, days, date_order, twelve_hour)
    # A time on an unreadable day would pass for a step between starts.
    time[records.has_problem & np.isnan(weekday) & np.isnan(date)] = math.nan
    return Starts.of(date, weekday, time, (ends - time) % MINUTES_A_DAY), role == "end"


def _read_times(records: Records, role: str, days: Column, clocks: Column) -> Floats:
    name, rows = records.header(role), np.arange(records.size)
    parsed = read_clocks(clocks, name)
    records.refuse_unparsed(parsed, role, rows)
    time = parsed.values
    if records.has(role):
        records.refuse_all(
            ~days.filled & ~clocks.filled, role, f"{name} is blank. Give the time, or delete the row."
        )
        checked = check_days(days, name)
        records.refuse_unparsed(checked, role, rows)
        time[days.filled & ~clocks.filled] = 0
        time[checked.bad] = math.nan
    if any((times := times_in(cell)) and times.has_zone for cell in clocks.values):
        records.remarks.say("Times are kept as they are written, without their time zone.")
    return time


def _with_afternoons(records: Records, time: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """Where 1:00 follows 12:30 and no time is later, the clock has twelve hours."""
    hour, falls = time // 60, np.diff(time, prepend=math.nan) < 0
    after_noon = falls & (hour == 1) & (np.roll(hour, 1) == 12)
    # Rows in no order have such pairs by chance, and far more falls of other kinds.
    if not after_noon.any() or (hour > 12).any() or (hour == 0).any() or 3 * after_noon.sum() < falls.sum():
        return time, ends
    records.remarks.say("The times have no AM or PM. Those that follow 12:00 were taken as afternoon.")
    stretch = np.cumsum(falls)
    time = time + MINUTES_A_DAY / 2 * np.isin(stretch, stretch[after_noon])
    return time, time + (ends - time) % (MINUTES_A_DAY / 2)


def _has_am_or_pm(clocks: Column) -> bool:
    return any(re.search(r"[ap]\.? ?m", text_of(cell)) for cell in clocks.sample(5))


def _read_days(
    records: Records, role: str, days: Column, order: str | None, twelve_hour: bool
) -> tuple[Floats, Floats]:
    """A day from a column of dates beats one that comes with the time."""
    rows, dates = np.arange(records.size), split_moments(records.column("date"))[0]
    cells = Column.join([days, dates]).take(rows + records.size * dates.filled)
    weekday = read_weekdays(cells)
    weekday = np.where(np.isnan(weekday), read_weekdays(records.column("weekday")), weekday)
    # Under "Week commencing", a date is the first of seven and the weekday picks among them.
    is_week = says(records.header("date"), WEEK)
    is_american = twelve_hour and not any("." in text_of(cell) for cell in cells.sample(5))
    parsed = read_dates(
        cells,
        records.header("date") or records.header(role),
        np.full(records.size, math.nan) if is_week else weekday,
        order,
        usual_order="mdy" if is_american else "dmy",
    )
    records.refuse_unparsed(parsed, "date", rows, dates.filled)
    records.refuse_unparsed(parsed, role, rows, ~dates.filled)
    date = parsed.values + is_week * np.nan_to_num((weekday - parsed.values - UNIX_EPOCH_WEEKDAY) % 7)
    if records.has("weekday") or (records.has("date") and not records.has(role)):
        lacking = (
            np.isnan(date) & np.isnan(weekday) & (records.column("weekday").filled | (not records.has(role)))
        )
        records.refuse_all(
            lacking, "weekday" if records.has("weekday") else "date", "The day cannot be read."
        )
    return date, weekday
