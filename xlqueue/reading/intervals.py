"""Hold a file's intervals, once they are read and checked."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlqueue.messages import AnyMessage, Message, with_place
from xlqueue.numerics.arrays import Bools, Floats, Ints, is_given
from xlqueue.reading.cells.column import Column
from xlqueue.timeline.days import Dates, day_numbers, start_texts
from xlqueue.timeline.timeline import Timeline
from xlqueue.units import MINUTES_AN_HOUR, SECONDS_A_MINUTE


@dataclass(frozen=True, slots=True)
class RowProblem:
    """Why a row cannot be planned, and the cell at fault. `sheet` is "" for a text file."""

    sheet: str
    cell: str
    reason: AnyMessage

    @property
    def place(self) -> str:
        """Return the address of the cell at fault, such as "Calls!B7", or "B7" in a text file."""
        return f"{self.sheet}!{self.cell}" if self.sheet else self.cell

    @property
    def message(self) -> Message:
        """Return why the row cannot be planned, with the address of the cell at fault before it."""
        return with_place(self.place, self.reason)


@dataclass(frozen=True)
class Intervals:
    """A row for each interval of the input, in its order. Every array has that length.

    A row without a problem has its minutes and calls in range, and its aht too unless it has no calls.
    """

    #: The queues' names in order of first appearance, or ("",) where the file names none.
    queues: tuple[str, ...]
    #: The position in `queues` of each row's queue.
    queue_index: Ints
    #: NaT where unknown. Days that are only numbered count from `timeline.days.DAY_ZERO`.
    date: Dates
    #: 0 for Monday, and -1 where unknown. It is known wherever the date is.
    weekday: NDArray[np.int8]
    #: Seconds after midnight on the file's own clock, and -1 where unknown.
    time: NDArray[np.int32]
    #: By the input's name, in seconds and fractions, with NaN where a row has none. Patience is laws and
    #: Nones, and "scheduled" is the roster. Calls, aht and minutes are always there.
    columns: Mapping[str, NDArray[Any]]
    #: Marks the rows whose calls were blank or said "closed", and were taken as zero.
    blank: Bools
    #: What the output should say of each row. It is mostly "".
    notes: NDArray[np.object_]
    #: By row, why it cannot be planned.
    problems: Mapping[int, RowProblem]
    #: The columns that have no role, by header, as they were.
    others: Mapping[str, Column]
    #: Sentences on the sheet, columns, units and interval length.
    understood: tuple[AnyMessage, ...]
    #: Sentences on what was assumed or looks wrong, which the user should check.
    warnings: tuple[AnyMessage, ...]

    def __len__(self) -> int:
        return len(self.calls)

    @property
    def calls(self) -> Floats:
        """Return the number of calls that arrive in each row's interval."""
        return self.columns["calls"]

    @property
    def aht(self) -> Floats:
        """Return each row's average handle time in seconds."""
        return self.columns["aht"]

    @property
    def minutes(self) -> Floats:
        """Return each row's length in minutes."""
        return self.columns["minutes"]

    @property
    def hours(self) -> Floats:
        """Return each row's length in hours."""
        return self.minutes / MINUTES_AN_HOUR

    @property
    def readable(self) -> Bools:
        """Return a mask that is True for each row with no entry in `problems`, so that it can be planned."""
        readable = np.ones(len(self), dtype=bool)
        readable[list(self.problems)] = False
        return readable

    @cached_property
    def timeline(self) -> Timeline:
        """Return a `Timeline` with each row's queue, day, start time and length in seconds.

        Rows with a problem are included. The start is in seconds after midnight, and NaN where it is unknown.
        """
        return Timeline.of_file(
            queue=self.queue_index.astype(np.intp),
            day=day_numbers(self.date, self.weekday),
            time=np.where(self.time >= 0, self.time, np.nan),
            seconds=SECONDS_A_MINUTE * self.minutes,
        )

    def has(self, name: str) -> Bools:
        """Return a mask of the rows that have their own value of the input `name`, such as "shrinkage".

        It is all False if there is no column for that input.
        """
        return is_given(self.columns[name]) if name in self.columns else np.zeros(len(self), dtype=bool)

    def queue_of(self, row: int) -> str:
        """Return the name of a row's queue."""
        return self.queues[self.queue_index[row]]

    def start_texts(self, rows: slice = slice(None)) -> list[str]:
        """Return what is known of some rows' starts, as text such as "2026-03-17T08:00:00" or "Tue 08:00"."""
        return start_texts(self.date[rows], self.weekday[rows], self.time[rows])
