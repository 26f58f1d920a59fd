"""A file's intervals, read and checked."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlqueue.messages import AnyMessage, Message, with_place
from xlqueue.numerics.arrays import Bools, Floats, Ints, is_given
from xlqueue.reading.cells.calendar import DAY_ZERO
from xlqueue.reading.cells.column import Column
from xlqueue.units import WEEKDAYS


def are_real(dates: NDArray[np.datetime64]) -> Bools:
    """Not where they are unknown, or only stand for "Day 1", "Day 2" and so on."""
    return dates > np.datetime64("1900")


def day_of(date: dt.date | None, weekday: int) -> dt.date | str:
    """As much as is known of a day: its date, "Day 2", "Tue" or ""."""
    if date is None:
        return (*WEEKDAYS, "")[weekday]
    return date if date.year >= 1900 else f"Day {(date - DAY_ZERO).days}"


@dataclass(frozen=True, slots=True)
class RowProblem:
    """Hold why a row cannot be planned, and the cell at fault. `sheet` is "" for a text file."""

    sheet: str
    cell: str
    reason: AnyMessage

    @property
    def place(self) -> str:
        return f"{self.sheet}!{self.cell}" if self.sheet else self.cell

    @property
    def message(self) -> Message:
        """Return the reason, with its cell before it."""
        return with_place(self.place, self.reason)


@dataclass(frozen=True)
class Intervals:
    """A row for each interval of the input, in its order. Every array has that length.

    A row without a problem has its minutes and calls in range, and its aht too unless it has no calls.
    """

    #: Names in order of first appearance; ("",) where the file names none.
    queues: tuple[str, ...]
    queue_index: Ints
    #: Days; NaT where unknown. Those that are only numbered count from DAY_ZERO.
    date: NDArray[np.datetime64]
    #: 0 for Monday; -1 where unknown. Known wherever the date is.
    weekday: NDArray[np.int8]
    #: Seconds after midnight on the file's own clock; -1 where unknown.
    time: NDArray[np.int32]
    #: By the input's name, in seconds and fractions, with NaN where a row has none. Patience is laws and
    #: Nones, and "scheduled" is the roster. Calls, aht and minutes are always there.
    columns: Mapping[str, NDArray[Any]]
    #: Where the calls were blank, or marked as closed, and were taken as zero.
    blank: Bools
    #: Text, mostly "".
    notes: NDArray[np.object_]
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
        return self.columns["calls"]

    @property
    def aht(self) -> Floats:
        return self.columns["aht"]

    @property
    def minutes(self) -> Floats:
        return self.columns["minutes"]

    @property
    def rostered(self) -> Floats:
        """Agents on the roster, before shrinkage."""
        return self.columns.get("scheduled", np.broadcast_to(np.nan, len(self)))

    def day_numbers(self, rows: Ints) -> Ints:
        """What tells the rows' days apart: the date as a number, or else the weekday, or else -1."""
        dates = self.date[rows]
        return np.where(np.isnat(dates), self.weekday[rows], dates.astype(np.int64))

    def has(self, name: str) -> Bools:
        """The rows that have their own value of an input."""
        return is_given(self.columns[name]) if name in self.columns else np.zeros(len(self), dtype=bool)

    @property
    def readable(self) -> Bools:
        readable = np.ones(len(self), dtype=bool)
        readable[list(self.problems)] = False
        return readable

    def start_texts(self, rows: slice = slice(None)) -> list[str]:
        """What is known of each: "2026-03-17T08:00:00", "2026-03-17", "Day 2 08:00", "Tue 08:00", "08:00"."""
        date, weekday, time = self.date[rows], self.weekday[rows], self.time[rows]
        texts: list[str] = np.datetime_as_string(date + time.astype("timedelta64[s]")).tolist()
        for row in np.flatnonzero(~are_real(date) | (time < 0)).tolist():
            day = day_of(date[row].item(), weekday[row])
            clock = f"{time[row] // 3600:02}:{time[row] // 60 % 60:02}" if time[row] >= 0 else ""
            texts[row] = f"{day} {clock}".strip()
        return texts
