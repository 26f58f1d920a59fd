"""Hold when each row happens. A timeline is built once, from a file or a grid, and every job reads it.

A start that comes again in one queue is one of two things. In the hour when the clocks go back, it is the
second pass through that hour, and follows the first in real time. Anywhere else it is taken as another day
or another team, whose rows make a run of their own.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from xlqueue.errors import FileError
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.groups import split_by
from xlqueue.timeline.clock_changes import find_repeated_hours
from xlqueue.timeline.days import DAY_ZERO, Days, start_texts
from xlqueue.timeline.slots import Slots, count_repeats
from xlqueue.units import SECONDS_A_DAY, SECONDS_A_MINUTE, UNIX_EPOCH

_NUMBER_OF_DAY_ONE = (DAY_ZERO - UNIX_EPOCH.date()).days + 1


@dataclass(frozen=True)
class Timeline:
    """Some rows of a file or a grid, placed in time. Every array has an entry for each of `rows`."""

    #: The rows' own numbers in the file or the grid.
    rows: Ints
    #: A number for each row's queue. Calls pass only between rows with one number, so in a grid each
    #: unbroken part of a column has its own.
    queue: Ints
    #: The number of each row's day, as `days.py` defines it.
    day: Ints
    #: Seconds after midnight by the clock, or NaN where the time of day is not given.
    time: Floats
    #: The length of each row.
    seconds: Floats
    #: Whether the row is in the second pass through the hour when the clocks go back.
    is_second_pass: Bools
    #: The seconds by which the clocks have gone back so far. Real time is the clock's plus this.
    clock_lag: Floats
    #: Whether a run that ends at the time of day at which it begins is taken to go round the clock.
    may_wrap: bool

    @classmethod
    def of_file(cls, queue: Ints, day: Ints, time: Floats, seconds: Floats) -> Self:
        """Return the timeline of all of a file's rows, with any hour that repeats as clocks go back marked.

        The arguments give each row's queue number, day number, start in seconds after midnight (NaN if
        unknown), and length in seconds.
        """
        is_second_pass, clock_lag = find_repeated_hours(queue, day, time, seconds)
        return cls(np.arange(len(day)), queue, day, time, seconds, is_second_pass, clock_lag, may_wrap=True)

    @classmethod
    def of_grid(cls, seconds: Floats, first_time: float = 0.0) -> Self:
        """Return the timeline of a grid's cells, numbered row by row, given a 2-D array of their lengths.

        Each column is a day, whose intervals follow one another from `first_time` seconds after midnight. No
        calls pass from one column to the next, or across a cell whose length is NaN.
        """
        height, width = seconds.shape
        known_seconds = np.nan_to_num(seconds)
        time = first_time + np.cumsum(known_seconds, axis=0) - known_seconds
        # A run begins at the top of each column, and under each cell with no length.
        begins_run = np.ones(seconds.shape, dtype=bool)
        begins_run[1:] = np.isnan(seconds[:-1])
        # Runs are counted down one column after another.
        run_number = np.cumsum(begins_run.T).reshape(width, height).T
        day = np.tile(_NUMBER_OF_DAY_ONE + np.arange(width), height)
        return replace(cls.of_runs(run_number.ravel(), time.ravel(), known_seconds.ravel()), day=day)

    @classmethod
    def of_runs(cls, run_number: Ints, start: Floats, seconds: Floats) -> Self:
        """Return the timeline of rows with the given starts and lengths, in seconds from one midnight.

        Rows that share a `run_number` form one queue, along which calls carry over. All rows count as "Day
        1", and no queue's last row leads back into its first.
        """
        size = len(start)
        return cls(
            rows=np.arange(size),
            queue=run_number,
            day=np.full(size, _NUMBER_OF_DAY_ONE),
            time=start,
            seconds=seconds,
            is_second_pass=np.zeros(size, dtype=bool),
            clock_lag=np.zeros(size),
            may_wrap=False,
        )

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, which: Ints | Bools) -> Self:
        """Return the timeline of only some of these rows, chosen by position or by a mask."""
        if which.dtype == bool and which.all():
            # Most files have no row to leave out, and a copy of a million rows takes 49 MB.
            return self
        return replace(
            self,
            rows=self.rows[which],
            queue=self.queue[which],
            day=self.day[which],
            time=self.time[which],
            seconds=self.seconds[which],
            is_second_pass=self.is_second_pass[which],
            clock_lag=self.clock_lag[which],
        )

    @property
    def has_time(self) -> Bools:
        """Mark the rows whose time of day is given."""
        return ~np.isnan(self.time)

    @cached_property
    def days(self) -> Days:
        """Return the distinct days of the rows, in order."""
        return Days(np.unique(self.day))

    @cached_property
    def day_index(self) -> Ints:
        """Return the position in `days` of each row's day."""
        return np.searchsorted(self.days.numbers, self.day)

    @cached_property
    def clock_start(self) -> Floats:
        """Return each row's start by the wall clock, in seconds from the midnight that begins the first day.

        Rows with no time of day follow one another from midnight, within their queue and day.
        """
        return (self.day - self.day.min()) * SECONDS_A_DAY + self._time_of_day

    @cached_property
    def slots(self) -> Slots:
        """Return the rows' starts numbered in order of time, with the range of them that each row covers.

        This tells which rows, of any queues, are under way together.
        """
        return Slots.of(self.queue, *self._whole_start_and_end)

    @cached_property
    def length_in_days(self) -> float:
        """Return how many days the rows cover: their distinct days, or their span rounded up if that is less.

        Return NaN if any row lasts over a day, has neither a day nor a time, or repeats a start of its queue
        with no date.
        """
        start, end = self._whole_start_and_end
        day_of_row = Days(self.day)
        has_no_start = (day_of_row.weekdays < 0) & ~self.has_time
        # Without dates, a time that comes twice may be another day or another queue.
        is_unclear = ~day_of_row.has_date & self.slots.is_repeat
        is_longer_than_a_day = end - start > SECONDS_A_DAY
        if (has_no_start | is_unclear | is_longer_than_a_day).any():
            return np.nan
        # A night shift, or a week exported in UTC, touches one more date than it lasts.
        days_spanned = np.ceil((end.max() - start.min()) / SECONDS_A_DAY)
        return float(min(len(self.days), days_spanned))

    def in_order(self) -> Ints:
        """Return the positions that sort this timeline's rows, all of one queue, by their start in real time.

        Rows with equal starts keep their order. If dates are missing and starts repeat, other than as the
        clocks go back, all the rows stay in their own order.
        """
        if not self.days.has_date.all() and (self.slots.is_repeat & ~self.is_second_pass).any():
            return np.arange(len(self))
        return np.argsort(self.clock_start + self.clock_lag, kind="stable")

    def in_runs(self) -> tuple[Ints, Bools]:
        """Return the positions that sort the rows by run and then by time, and a mark on each run's first.

        A run is one queue's rows in order of time, and rows that repeat its starts form a further run. The
        marks are in the sorted order.
        """
        order = np.lexsort((self.clock_start + self.clock_lag, self._team, self.queue))
        is_same_run = (np.diff(self.queue[order]) == 0) & (np.diff(self._team[order]) == 0)
        return order, np.append(True, ~is_same_run)

    def runs(self) -> list["Run"]:
        """Split the rows into runs, each of which is one queue's rows in order of real time, gaps and all.

        The list is in order of queue. Rows that repeat a start of their queue, other than as the clocks go
        back, form a further run.
        """
        if not len(self):
            return []
        order, begins_run = self.in_runs()
        # A row with no time follows its day's earlier rows, so that is worked out before they are split.
        timed = replace(self, time=self._time_of_day)
        return [
            Run(timed.take(positions), self.has_time[positions], team=int(self._team[positions[0]]))
            for positions in np.split(order, np.flatnonzero(begins_run)[1:])
        ]

    @cached_property
    def _time_of_day(self) -> Floats:
        """Return each row's start in seconds after midnight, with a start made up where none is given.

        Such rows follow one another from midnight, within their queue and day.
        """
        time = self.time.copy()
        untimed = np.flatnonzero(~self.has_time)
        for of_queue in split_by(untimed, self.queue[untimed]):
            for of_day in split_by(of_queue, self.day[of_queue]):
                time[of_day] = np.cumsum(self.seconds[of_day]) - self.seconds[of_day]
        return time

    @cached_property
    def _team(self) -> Ints:
        """Count, for each row, the earlier rows of its queue that start at the same real time."""
        start = self.clock_start + self.clock_lag
        order = np.lexsort((start, self.queue))
        is_repeat = (np.diff(self.queue[order]) == 0) & (np.diff(start[order]) == 0)
        team = np.empty(len(self), dtype=np.intp)
        team[order] = count_repeats(np.append(False, is_repeat))
        return team

    @property
    def _whole_start_and_end(self) -> tuple[Ints, Ints]:
        """Return each row's start and end by the wall clock, in whole seconds since 1970.

        A row with no time of day starts at midnight, and every row lasts at least one second.
        """
        start = self.day * SECONDS_A_DAY + np.nan_to_num(self.time).astype(np.int64)
        return start, start + whole_seconds(self.seconds)


@dataclass(frozen=True)
class Run:
    """The rows of one queue that follow one another in time, perhaps with gaps. Calls carry over along it."""

    #: The rows in order of real time, each with a time of day.
    timeline: Timeline
    #: Whether the file gives each row's time of day.
    has_time: Bools
    #: 0 for a queue's first rows with each start, 1 for the rows that repeat those starts, and so on.
    team: int

    @property
    def rows(self) -> Ints:
        """Return the rows' own numbers in the file, in order of time."""
        return self.timeline.rows

    @property
    def queue(self) -> int:
        """Return the number of the run's queue."""
        return int(self.timeline.queue[0])

    @cached_property
    def clock_lag(self) -> Floats:
        """Return the seconds by which the clocks have gone back between the first row and each row."""
        return self.timeline.clock_lag - self.timeline.clock_lag[0]

    @cached_property
    def start(self) -> Floats:
        """Return each row's start in elapsed seconds from the midnight that begins the first row's day.

        An hour that repeats as the clocks go back counts twice.
        """
        return self.timeline.clock_start + self.clock_lag

    @cached_property
    def seconds(self) -> Floats:
        """Return each row's length in seconds, cut short where the next row starts before it ends."""
        return np.minimum(self.timeline.seconds, np.diff(self.start, append=np.inf))

    @property
    def is_round_the_clock(self) -> bool:
        """Tell whether these rows end at the time of day at which they begin, so the last leads to the first.

        It is always false unless the rows are a file's.
        """
        clock_start = self.timeline.clock_start
        span = round(clock_start[-1] + self.seconds[-1] - clock_start[0])
        return self.timeline.may_wrap and span % SECONDS_A_DAY == 0

    def refuse_overlaps(self, purpose: str) -> None:
        """Raise FileError if a row lasts more than a second past the next one's start.

        `purpose` names, for the message, what needs rows that do not overlap, such as "A simulation".
        """
        seconds = self.timeline.seconds
        # Starts are whole seconds, so rounding alone can make an overlap of one.
        too_long = np.flatnonzero(seconds[:-1] > np.diff(self.start) + 1)
        if not len(too_long):
            return
        pair = too_long[0] + np.arange(2)
        days = Days(self.timeline.day[pair])
        times = np.where(self.has_time[pair], self.timeline.time[pair], -1).astype(np.int64)
        first, second = start_texts(days.dates, days.weekdays, times)
        minutes = seconds[pair[0]] / SECONDS_A_MINUTE
        raise FileError(
            f"The interval at {first} lasts {minutes:g} minutes, but another starts at {second}. "
            f"{purpose} needs intervals that follow one another: correct their length, or name each queue."
        )


def whole_seconds(seconds: Floats) -> Ints:
    """Round lengths to whole seconds, and to no fewer than one."""
    return np.maximum(np.rint(seconds), 1).astype(np.int64)
