"""Hold when each row starts, as far as the file says."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.timeline import clock_changes
from xlqueue.timeline.days import Dates, day_numbers
from xlqueue.units import DAYS_A_WEEK, MINUTES_A_DAY, SECONDS_A_MINUTE, UNIX_EPOCH, UNIX_EPOCH_WEEKDAY

#: Stands for a day of which nothing is known. It is two days before weekday 0, so that no step between
#: starts joins it to a Monday.
_UNKNOWN_DAY = -2


@dataclass(frozen=True)
class Starts:
    """The day and the time at which each row starts. Every array has NaN where its value is unknown."""

    #: Days since 1 January 1970.
    date: Floats
    #: 0 for Monday. It is known wherever the date is.
    weekday: Floats
    #: Minutes after midnight.
    time: Floats
    #: Minutes from the start to the end that the file gives, from 0 up to but not including a whole day.
    minutes_to_end: Floats

    @classmethod
    def of(cls, date: Floats, weekday: Floats, time: Floats, minutes_to_end: Floats) -> Self:
        """Make starts from days since 1970, weekdays from 0 for Monday, and minutes after midnight.

        A time below 0, or from 24:00 on, is moved to the day before or after. Where a row has a date, its
        weekday is worked out from that, and the one passed in is ignored.
        """
        days_over = np.nan_to_num(np.floor(time / MINUTES_A_DAY))
        date = date + days_over
        weekday = np.where(np.isnan(date), weekday + days_over, date + UNIX_EPOCH_WEEKDAY) % DAYS_A_WEEK
        return cls(date, weekday, time - days_over * MINUTES_A_DAY, minutes_to_end)

    @property
    def moment(self) -> Floats:
        """Return each start as one number of minutes, by which rows can be sorted and compared.

        It counts from 1970, or from Monday where only the weekday is known. An unknown time counts as 00:00.
        """
        day = np.where(np.isnan(self.date), np.nan_to_num(self.weekday, nan=_UNKNOWN_DAY), self.date)
        return day * MINUTES_A_DAY + np.nan_to_num(self.time)

    @property
    def is_known(self) -> Bools:
        """Mark the rows that have a day, a time or both."""
        return ~(np.isnan(self.time) & np.isnan(self.weekday))

    def numpy_dates(self, rows: Ints | slice) -> Dates:
        """Return the dates of some rows as NumPy's days, with NaT where unknown."""
        return np.datetime64(UNIX_EPOCH, "D") + self.date[rows].astype("timedelta64[D]")

    def whole_weekdays(self, rows: Ints | slice) -> NDArray[np.int8]:
        """Return the weekdays of some rows as integers: 0 for Monday, and -1 where unknown."""
        return np.nan_to_num(self.weekday[rows], nan=-1).astype(np.int8)

    def whole_seconds(self, rows: Ints | slice) -> NDArray[np.int32]:
        """Return the times of some rows as whole seconds after midnight, with -1 where unknown."""
        return np.nan_to_num(self.time[rows] * SECONDS_A_MINUTE, nan=-1).astype(np.int32)

    def near_clock_change(self, rows: Ints) -> Bools:
        """Tell for each of `rows` whether daylight saving might begin or end around its start.

        That is from 23:00 to 04:00, on a Saturday or Sunday in spring or autumn, or on a day with no date.
        """
        days = day_numbers(self.numpy_dates(rows), self.whole_weekdays(rows))
        return clock_changes.near_clock_change(days, self.time[rows] * SECONDS_A_MINUTE)
