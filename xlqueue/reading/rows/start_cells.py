"""Parse the cells that say when each row starts, and when it ends if the file says so."""

import math
import re
from typing import NamedTuple

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.reading.cells.clocks import start_before, times_in
from xlqueue.reading.cells.column import Cell, Column, text_of
from xlqueue.reading.cells.dates import check_days, read_dates, read_weekdays
from xlqueue.reading.cells.moments import read_clocks, split_moments
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import says
from xlqueue.reading.rows.records import Records
from xlqueue.reading.rows.starts import Starts
from xlqueue.units import DAYS_A_WEEK, MINUTES_A_DAY, MINUTES_AN_HOUR, UNIX_EPOCH_WEEKDAY

_NOON_HOUR = 12
_MINUTES_A_HALF_DAY = MINUTES_A_DAY / 2
_AM_OR_PM = re.compile(r"[ap]\.? ?m")
#: The cells of a column are written alike, so this many show how.
_CELLS_TO_SAMPLE = 5
#: On a twelve-hour clock, at least one in this many falls in the time is from 12 o'clock to 1 o'clock.
#: Rows in no order have such falls by chance, but far more of other kinds.
_MOST_FALLS_FOR_EACH_NOON = 3


class _TimesOfDay(NamedTuple):
    """The times at which the rows start and end, in minutes after midnight. NaN is unknown."""

    start: Floats
    end: Floats
    #: Whether the file writes its times with AM and PM.
    has_am_or_pm: bool


def gives_only_ends(records: Records) -> bool:
    """Tell whether a file has a column for the ends of its intervals, and none for their starts."""
    return records.has("end") and not records.has("start")


def read_starts(records: Records, date_order: str | None) -> Starts:
    """Return each row's date, weekday, minutes after midnight and minutes to its end, with NaN for unknown.

    A row whose day or time cannot be read gets a problem in `records`. If the file gives only ends, the
    result holds those, which the caller must move back once it knows the lengths. `date_order` is "dmy",
    "mdy" or "ymd", or None to work it out from the cells.
    """
    role = "end" if gives_only_ends(records) else "start"
    days, clocks = split_moments(records.column(role))
    times = _read_times_of_day(records, role, days, clocks)
    date, weekday = _read_days(records, role, days, date_order, has_am_or_pm=times.has_am_or_pm)
    # A time on an unreadable day would pass for a step between starts.
    has_unreadable_day = records.has_problem & np.isnan(weekday) & np.isnan(date)
    time = np.where(has_unreadable_day, math.nan, times.start)
    return Starts.of(date, weekday, time, minutes_to_end=(times.end - time) % MINUTES_A_DAY)


def _read_times_of_day(records: Records, role: str, days: Column, clocks: Column) -> _TimesOfDay:
    """Return each row's start and end in minutes after midnight, or NaN, and whether the file has AM or PM.

    `days` and `clocks` are the two halves of the cells of `role`, which is "start" or "end". Ends come from a
    column of their own, or else from ranges such as 08:00-08:30. Afternoons on a twelve-hour clock with no AM
    or PM gain twelve hours, and blank or unreadable rows get a problem.
    """
    times = _TimesOfDay(
        start=_read_start_times(records, role, days, clocks),
        end=clocks.map(_end_of_range, float),
        has_am_or_pm=_has_am_or_pm(clocks),
    )
    if role == "start" and records.has("end"):
        times = _with_ends_from_column(times, records.column("end"))
    if not times.has_am_or_pm:
        times = _with_afternoons(records, times)
    return times


def _read_start_times(records: Records, role: str, days: Column, clocks: Column) -> Floats:
    """Return each row's minutes after midnight, or NaN, and record a problem for blank or unreadable rows.

    `days` and `clocks` are the two halves of the cells of `role`, which is "start" or "end". A cell that has
    a day and no time stands for midnight. A time zone is ignored, with a remark.
    """
    header = records.header(role)
    all_rows = np.arange(records.size)
    parsed = read_clocks(clocks, header)
    records.refuse_unparsed(parsed, role, all_rows)
    time = parsed.values
    if records.has(role):
        is_blank = ~days.filled & ~clocks.filled
        records.refuse_all(is_blank, role, f"{header} is blank. Give the time, or delete the row.")
        checked_days = check_days(days, header)
        records.refuse_unparsed(checked_days, role, all_rows)
        time[days.filled & ~clocks.filled] = 0
        time[checked_days.is_unreadable] = math.nan
    if any(map(_has_time_zone, clocks.values)):
        records.remarks.say("Times are kept as they are written, without their time zone.")
    return time


def _time_in(cell: Cell) -> float | None:
    """Return the minutes after midnight of a time, or of the start of a range of times, or else None."""
    times = times_in(cell)
    return times.start if times else None


def _end_of_range(cell: Cell) -> float | None:
    """Return the minutes after midnight at which a range such as 08:00-08:30 ends, or else None."""
    times = times_in(cell)
    return times.end if times else None


def _has_time_zone(cell: Cell) -> bool:
    """Tell whether a cell is a time that is written with its time zone."""
    times = times_in(cell)
    return times.has_zone if times else False


def _has_am_or_pm(clocks: Column) -> bool:
    """Tell whether a sample of a column's times has AM or PM in it."""
    return any(_AM_OR_PM.search(text_of(cell)) for cell in clocks.sample(_CELLS_TO_SAMPLE))


def _with_ends_from_column(times: _TimesOfDay, end_cells: Column) -> _TimesOfDay:
    """Return the times with their ends read from `end_cells`, in minutes after midnight.

    An end that is a date alone is midnight, if its start is after noon. If only the ends have AM or PM, each
    start is put in the half of the day that brings it just before its end.
    """
    end_days, end_clocks = split_moments(end_cells)
    end = end_clocks.map(_time_in, float)
    # Midnight is often written as a date alone.
    ends_at_midnight = end_days.filled & ~end_clocks.filled & (times.start > _MINUTES_A_HALF_DAY)
    end[ends_at_midnight] = 0
    if times.has_am_or_pm or not _has_am_or_pm(end_clocks):
        return times._replace(end=end)
    start = np.where(np.isnan(end), times.start, start_before(times.start, np.round(end)))
    return _TimesOfDay(start, end, has_am_or_pm=True)


def _with_afternoons(records: Records, times: _TimesOfDay) -> _TimesOfDay:
    """Return the times with twelve hours added to afternoons, if a twelve-hour clock has no AM or PM.

    Such a clock shows where 1:00 follows 12:30 or the like, every hour is from 1 to 12, and the rows are in
    order. A remark then says so. Otherwise the times are returned as they are.
    """
    hour = times.start // MINUTES_AN_HOUR
    is_fall = np.diff(times.start, prepend=math.nan) < 0
    is_fall_after_noon = is_fall & (hour == 1) & (np.roll(hour, 1) == _NOON_HOUR)
    if not is_fall_after_noon.any():
        return times
    has_24_hour_times = (hour > _NOON_HOUR).any() or (hour == 0).any()
    is_in_no_order = is_fall.sum() > _MOST_FALLS_FOR_EACH_NOON * is_fall_after_noon.sum()
    if has_24_hour_times or is_in_no_order:
        return times
    records.remarks.say("The times have no AM or PM. Those that follow 12:00 were taken as afternoon.")
    # An afternoon lasts until the time falls again, which it does on the next morning.
    falls_so_far = np.cumsum(is_fall)
    is_afternoon = np.isin(falls_so_far, falls_so_far[is_fall_after_noon])
    start = np.where(is_afternoon, times.start + _MINUTES_A_HALF_DAY, times.start)
    end = start + (times.end - start) % _MINUTES_A_HALF_DAY
    return times._replace(start=start, end=end)


def _read_days(
    records: Records, role: str, days_with_times: Column, date_order: str | None, *, has_am_or_pm: bool
) -> tuple[Floats, Floats]:
    """Return each row's date, in days since 1970, and its written weekday, from 0 for Monday. NaN is unknown.

    `days_with_times` has the days that are written in the cells of `role`, "start" or "end"; a column of
    dates beats them. With no `date_order`, `has_am_or_pm` favours the month first. Under "Week commencing",
    the weekday picks the date within the week. A row with an unreadable day gets a problem.
    """
    dates, _ = split_moments(records.column("date"))
    cells = _first_filled(dates, days_with_times)
    weekday = read_weekdays(cells)
    weekday = np.where(np.isnan(weekday), read_weekdays(records.column("weekday")), weekday)
    # Under "Week commencing", a date is the first of seven days, and the weekday picks among them.
    dates_begin_weeks = says(records.header("date"), words.WEEK)
    parsed = read_dates(
        cells,
        records.header("date") or records.header(role),
        np.full(records.size, math.nan) if dates_begin_weeks else weekday,
        date_order,
        usual_order=_usual_date_order(cells, has_am_or_pm=has_am_or_pm),
    )
    all_rows = np.arange(records.size)
    records.refuse_unparsed(parsed, "date", all_rows, only_where=dates.filled)
    records.refuse_unparsed(parsed, role, all_rows, only_where=~dates.filled)
    date = parsed.values
    if dates_begin_weeks:
        days_into_week = (weekday - date - UNIX_EPOCH_WEEKDAY) % DAYS_A_WEEK
        date = date + np.nan_to_num(days_into_week)
    _refuse_missing_days(records, role, date, weekday)
    return date, weekday


def _first_filled(preferred: Column, fallback: Column) -> Column:
    """Return for each row the cell of `preferred`, or that of `fallback` where the first is blank."""
    rows = np.arange(len(fallback))
    stacked = Column.join([fallback, preferred])
    return stacked.take(np.where(preferred.filled, rows + len(fallback), rows))


def _usual_date_order(days: Column, *, has_am_or_pm: bool) -> str:
    """Guess "mdy" for a file that looks American, with AM or PM and no dots in its dates, or else "dmy"."""
    if not has_am_or_pm:
        return "dmy"
    has_dots = any("." in text_of(cell) for cell in days.sample(_CELLS_TO_SAMPLE))
    return "dmy" if has_dots else "mdy"


def _refuse_missing_days(records: Records, role: str, date: Floats, weekday: Floats) -> None:
    """Record a problem for each row with neither a date nor a weekday, in a file with a column of either.

    If the file has a column of times for `role`, "start" or "end", only the rows with a filled weekday cell
    get one.
    """
    if not records.has("weekday") and not records.has("date"):
        return
    is_refused = np.isnan(date) & np.isnan(weekday)
    if records.has(role):
        is_refused &= records.column("weekday").filled
    role_at_fault = "weekday" if records.has("weekday") else "date"
    records.refuse_all(is_refused, role_at_fault, "The day cannot be read.")
