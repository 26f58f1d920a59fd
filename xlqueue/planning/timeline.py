"""When the planned intervals happen, as far as the file tells: their days, their order and their overlaps."""

from dataclasses import dataclass
from datetime import date
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.reading.intervals import Intervals, are_real, day_of
from xlqueue.units import SECONDS_A_DAY

WORKING_DAYS = 5
# Days without a date are numbered from here, long before any real one.
_UNDATED = -1_000_000

Unit = Literal["day", "week", "month", "year"]
UNITS: tuple[Unit, ...] = ("day", "week", "month", "year")


@dataclass(frozen=True)
class Timeline:
    """`day`, `slot` and `end_slot` have an entry for each of `rows`. A slot is a moment when a row starts."""

    rows: Ints
    day: Ints
    slot: Ints
    #: The first slot that the row no longer covers.
    end_slot: Ints
    #: For each day, in order; NaT and -1 where unknown.
    dates: NDArray[np.datetime64]
    weekdays: Ints
    #: How many days' work the rows are; NaN where the file does not tell.
    length_in_days: float

    @classmethod
    def of(cls, intervals: Intervals, rows: Ints) -> Self:
        dates, weekdays, times = (
            intervals.date[rows],
            intervals.weekday[rows].astype(np.intp),
            intervals.time[rows],
        )
        undated = np.isnat(dates)
        day_number = np.where(undated, _UNDATED + weekdays, dates.astype(np.int64))
        _, firsts, day = np.unique(day_number, return_index=True, return_inverse=True)
        start = day_number * SECONDS_A_DAY + np.maximum(times, 0)
        end = start + np.maximum(np.rint(60 * intervals.minutes[rows]), 1).astype(np.int64)
        slot, end_slot, repeats = _slots(intervals.queue_index[rows], start, end)
        # Without dates, a time that comes twice may be another day or another queue.
        unknown = undated & (repeats | ((times < 0) & (weekdays < 0)))
        longer_than_a_day = end - start > SECONDS_A_DAY
        # A night shift, or a week exported in UTC, touches one more date than it lasts.
        lasts = np.ceil((end.max() - start.min()) / SECONDS_A_DAY)
        length = np.nan if (unknown | longer_than_a_day).any() else min(len(firsts), lasts)
        return cls(rows, day, slot, end_slot, dates[firsts], weekdays[firsts], float(length))

    @property
    def is_dated(self) -> bool:
        return bool(are_real(self.dates).all())

    def day_labels(self) -> list[date | str]:
        """Each day's date, or else its number or its weekday, or else ""."""
        days = zip(self.dates.tolist(), self.weekdays.tolist(), strict=True)
        return [day_of(day, weekday) for day, weekday in days]

    def periods(self, unit: Unit) -> Ints:
        """For each day, the number of its period, from 0 up. All units but the day need dates."""
        if unit == "day":
            return np.arange(len(self.dates))
        mondays = self.dates - self.weekdays.astype("timedelta64[D]")
        starts = mondays if unit == "week" else self.dates.astype(f"datetime64[{unit[0].upper()}]")
        return np.unique(starts, return_inverse=True)[1]

    def finest_unit(self, most_periods: int) -> Unit:
        """The shortest period of which there are at most so many."""
        units = UNITS if self.is_dated else UNITS[:1]
        return next((unit for unit in units if self.periods(unit)[-1] < most_periods), units[-1])

    @property
    def days_a_week(self) -> int:
        """The days that make up one full-timer's week: five, or all that the centre opens."""
        return max(len(np.unique(self.weekdays)), WORKING_DAYS)

    def at_once(self, values: Floats, groups: Ints) -> Floats:
        """For each row, the sum of `values` over the rows of its group that are under way as it starts."""
        offsets = groups * (self.end_slot.max() + 1)
        changes = np.concatenate((offsets + self.slot, offsets + self.end_slot))
        order = np.unique(changes, return_inverse=True)[1]
        running = np.cumsum(np.bincount(order, np.concatenate((values, -values))), dtype=float)
        return running[order[: len(values)]].round(6)


def _slots(queue: Ints, start: Ints, end: Ints) -> tuple[Ints, Ints, Bools]:
    """Each row's slots, and whether it repeats a start. The rows of one queue never overlap."""
    order = np.lexsort((start, queue))
    same_queue = np.diff(queue[order]) == 0
    repeats = np.concatenate(([False], same_queue & (np.diff(start[order]) == 0)))
    position = np.arange(len(order))
    turn = position - np.maximum.accumulate(np.where(repeats, 0, position))
    # Rows with one start, as when the clocks go back, take turns within its second.
    ticks = turn.max() + 1
    begins, ends = start[order] * ticks + turn, end[order] * ticks
    ends[:-1] = np.where(same_queue, np.minimum(ends[:-1], begins[1:]), ends[:-1])
    moments, back = np.unique(begins), np.argsort(order)
    return np.searchsorted(moments, begins)[back], np.searchsorted(moments, ends)[back], repeats[back]
