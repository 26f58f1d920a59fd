"""Number, name and group days, whether a file gives their dates, only their weekdays, or nothing.

A day's number sorts it among the others, and holds all that is known of it. A date is its days since 1970.
A day with no date is `UNDATED` plus its weekday, which is 0 for Monday and -1 where unknown.
"""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from xlqueue.numerics.arrays import Bools, Ints
from xlqueue.units import DAYS_A_WEEK, SECONDS_A_MINUTE, SECONDS_AN_HOUR, UNIX_EPOCH_WEEKDAY, WEEKDAYS

Dates = NDArray[np.datetime64]
#: What a day is called: its date, or else text such as "Day 2", "Tue" or "".
DayLabel = dt.date | str
Period = Literal["day", "week", "month", "year"]
PERIODS: tuple[Period, ...] = ("day", "week", "month", "year")

#: The days in a full-timer's week.
WORKING_DAYS = 5
#: Days that a file only numbers, as "Day 1", get dates that count from this Sunday in the year 1.
DAY_ZERO = dt.date(1, 1, 7)
#: The number of a Monday with no date. It lies long before any date, so that the two cannot be confused.
UNDATED = -1_000_000
_FIRST_REAL_YEAR = 1900


def are_real(dates: Dates) -> Bools:
    """Mark the dates after 1 January 1900, and so neither NaT nor a stand-in for "Day 1" or the like."""
    return dates > np.datetime64(str(_FIRST_REAL_YEAR))


def day_numbers(dates: Dates, weekdays: NDArray[np.integer[Any]]) -> Ints:
    """Return a number for each day: its days since 1970, or `UNDATED` plus its weekday if its date is NaT.

    A weekday is 0 for Monday, and -1 where unknown.
    """
    return np.where(np.isnat(dates), UNDATED + weekdays.astype(np.int64), dates.astype(np.int64))


def day_label(date: dt.date | None, weekday: int) -> DayLabel:
    """Return a day's date, or the text that stands for it if it has no real date.

    A date before 1900 stands for a numbered day, and gives such as "Day 2". With no date, the result is the
    weekday's name, such as "Tue" for 1, or "" for -1.
    """
    if date is None:
        return WEEKDAYS[weekday] if weekday >= 0 else ""
    if date.year < _FIRST_REAL_YEAR:
        return f"Day {(date - DAY_ZERO).days}"
    return date


def clock_text(seconds: int) -> str:
    """Return seconds after midnight as hours and minutes, such as "08:30"."""
    hours, rest = divmod(seconds, SECONDS_AN_HOUR)
    return f"{hours:02}:{rest // SECONDS_A_MINUTE:02}"


def start_texts(
    dates: Dates, weekdays: NDArray[np.integer[Any]], times: NDArray[np.integer[Any]]
) -> list[str]:
    """Return what is known of each start, as text. `times` are seconds after midnight, or -1.

    The forms are "2026-03-17T08:00:00", "2026-03-17", "Day 2 08:00", "Tue 08:00", "08:00" and "".
    """
    texts: list[str] = np.datetime_as_string(dates + times.astype("timedelta64[s]")).tolist()
    for row in np.flatnonzero(~are_real(dates) | (times < 0)).tolist():
        day = day_label(dates[row].item(), weekdays[row])
        clock = clock_text(times[row]) if times[row] >= 0 else ""
        texts[row] = f"{day} {clock}".strip()
    return texts


@dataclass(frozen=True)
class Days:
    """Some days, given by their numbers. To be grouped into periods, they must be distinct and in order."""

    numbers: Ints

    def __len__(self) -> int:
        return len(self.numbers)

    @cached_property
    def has_date(self) -> Bools:
        """Mark the days that have a date, if only one that stands for "Day 1" or the like."""
        return self.numbers >= UNDATED + DAYS_A_WEEK

    @cached_property
    def dates(self) -> Dates:
        """Return each day's date, or NaT."""
        return np.where(self.has_date, self.numbers.astype("datetime64[D]"), np.datetime64("NaT", "D"))

    @cached_property
    def weekdays(self) -> Ints:
        """Return each day's weekday: 0 for Monday, and -1 where it is unknown."""
        from_date = (self.numbers + UNIX_EPOCH_WEEKDAY) % DAYS_A_WEEK
        return np.where(self.has_date, from_date, self.numbers - UNDATED)

    @property
    def are_dated(self) -> bool:
        """Tell whether every day has a real date."""
        return bool(are_real(self.dates).all())

    @property
    def open_days_a_week(self) -> int:
        """Count the distinct weekdays among the days, but return at least 5, a full-timer's working days."""
        return max(len(np.unique(self.weekdays)), WORKING_DAYS)

    def labels(self) -> list[DayLabel]:
        """Return each day's date, or else text such as "Day 2", "Tue" or ""."""
        pairs = zip(self.dates.tolist(), self.weekdays.tolist(), strict=True)
        return [day_label(date, weekday) for date, weekday in pairs]

    def period_index(self, period: Period) -> Ints:
        """Return, for each day, the index of its week, month or year among those that occur, from 0 up.

        Weeks start on Monday. For the period "day" each day has an index of its own, and needs no date.
        """
        if period == "day":
            return np.arange(len(self))
        if period == "week":
            first_days = self.dates - self.weekdays.astype("timedelta64[D]")
        else:
            first_days = self.dates.astype("datetime64[M]" if period == "month" else "datetime64[Y]")
        _, index = np.unique(first_days, return_inverse=True)
        return index

    def shortest_period(self, most_periods: int) -> Period:
        """Return the first of "day", "week", "month" and "year" that gives at most `most_periods` groups.

        Return "year" if none does, and always "day" unless every day has a real date.
        """
        periods = PERIODS if self.are_dated else PERIODS[:1]
        for period in periods:
            if self.period_index(period)[-1] < most_periods:
                return period
        return periods[-1]
