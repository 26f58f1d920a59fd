"""Average some history into a pattern: the calls and handle time by weekday and time of day."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from xlqueue.errors import FileError
from xlqueue.messages import Fix, Message
from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.reading.intervals import Intervals
from xlqueue.timeline.timeline import Timeline
from xlqueue.units import DAYS_A_WEEK, SECONDS_A_MINUTE

#: The row of a pattern that is for an average day. The rows before it are for Monday to Sunday.
AVERAGE_DAY = DAYS_A_WEEK
#: A day is flat if its busiest rate of calls is under this many times its quietest.
_FLAT_RATIO = 1.001


@dataclass(frozen=True)
class CallPattern:
    """Mean calls and handle times, with a row for each weekday and for `AVERAGE_DAY`, and a column a time."""

    #: Each column's start in seconds after midnight, and its length.
    times: Ints
    minutes: Floats
    #: NaN marks closed hours.
    calls: Floats
    #: In seconds. Where no call has a handle time, it is the mean over the whole history.
    aht: Floats

    @classmethod
    def of(cls, history: Intervals, rows: Ints) -> Self:
        """Return the mean calls and handle time of some rows of history, by weekday and time of day.

        A last row, after Sunday's, is for the average day. Calls are NaN in closed hours. Raise FileError if
        a row has no time of day, the times overlap, or rows at one time differ in length.
        """
        time_of_row = history.time[rows].astype(np.intp)
        times, first_at_time, column = np.unique(time_of_row, return_index=True, return_inverse=True)
        minutes = history.minutes[rows[first_at_time]]
        overlaps = (np.diff(times) + 1 < SECONDS_A_MINUTE * minutes[:-1]).any()
        lengths_differ = (minutes[column] != history.minutes[rows]).any()
        if overlaps or lengths_differ or times[0] < 0:
            raise FileError(
                Message(
                    "The profile needs times of day, and the same intervals on every day, "
                    "which do not overlap.",
                    "If you gave {fix}, leave it out: the plan has the profile's own intervals.",
                    fix=Fix("minutes"),
                )
            )
        calls = history.calls[rows]
        aht = history.aht[rows]
        weekday = history.weekday[rows].astype(np.intp)

        def add_up(values: Floats) -> Floats:
            """Sum a value of each row of history into a table with a column for each time of day.

            The table has a row for each weekday from Monday, and a last row for all days together.
            """
            sums = np.zeros((AVERAGE_DAY + 1, len(times)))
            np.add.at(sums, (weekday, column), values * (weekday >= 0))
            sums[AVERAGE_DAY] = np.bincount(column, values)
            return sums

        days_seen = _count_days_seen(history.timeline.take(rows), calls, times)
        is_open = add_up((~history.blank[rows]).astype(float)) * days_seen > 0
        work = add_up(np.nan_to_num(calls * aht))
        timed_calls = add_up(calls * ~np.isnan(aht))
        with np.errstate(invalid="ignore", divide="ignore"):
            mean_calls = np.where(is_open, add_up(calls) / days_seen, np.nan)
            overall_aht = work[AVERAGE_DAY].sum() / timed_calls[AVERAGE_DAY].sum()
            mean_aht = np.where(timed_calls > 0, work / timed_calls, overall_aht)
        return cls(times, minutes, mean_calls, mean_aht)

    @property
    def weekdays(self) -> Ints:
        """Return the weekdays that have any open hours, with 0 for Monday."""
        return np.flatnonzero(~np.isnan(self.calls[:AVERAGE_DAY]).all(axis=1))

    @property
    def is_flat(self) -> bool:
        """Tell whether, on an average day, calls arrive at one rate whenever they arrive at all."""
        rates = self.calls[AVERAGE_DAY] / self.minutes
        return bool(np.nanmax(rates) < _FLAT_RATIO * np.nanmin(rates[rates > 0]))


def _count_days_seen(timeline: Timeline, calls: Floats, times: Ints) -> Ints:
    """Count the days of history that have calls, in a table with a column for each time of day in `times`.

    It has a row for each weekday from Monday, and a last row for all days. `calls` has an entry for each row
    of `timeline`. With dates, the first day does not count before its first row, nor the last after its last.
    """
    days = timeline.days
    # A holiday with no calls says nothing of its weekday.
    has_calls = np.bincount(timeline.day_index, calls) > 0
    known_weekdays = days.weekdays[has_calls & (days.weekdays >= 0)]
    day_counts = np.append(np.bincount(known_weekdays, minlength=DAYS_A_WEEK), has_calls.sum())
    days_seen = np.tile(day_counts[:, None], len(times))
    if days.has_date.all():
        # History that begins or ends part-way through a day says nothing of the rest of that day.
        before_first = times < timeline.time[timeline.day_index == 0].min()
        after_last = times > timeline.time[timeline.day_index == len(days) - 1].max()
        days_seen[np.ix_([days.weekdays[0], AVERAGE_DAY], before_first)] -= has_calls[0]
        days_seen[np.ix_([days.weekdays[-1], AVERAGE_DAY], after_last)] -= has_calls[-1]
    return days_seen
