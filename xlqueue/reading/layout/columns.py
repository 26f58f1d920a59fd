"""A table's columns, each with its header and what that means."""

import datetime as dt
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Self

import numpy as np

from xlqueue.inputs.words import same_name
from xlqueue.numerics.arrays import Floats
from xlqueue.reading.cells.calendar import written_day
from xlqueue.reading.cells.clocks import split_moment
from xlqueue.reading.cells.column import Cell, Column, text_of
from xlqueue.reading.cells.kinds import Kind, Kinds, kind_of, kinds_of
from xlqueue.reading.cells.numbers import numbers_in
from xlqueue.reading.cells.serials import serial_day
from xlqueue.reading.formats.sheet import column_letters
from xlqueue.reading.layout.meanings import OTHER, Meaning, meaning_of, subject_of
from xlqueue.reading.layout.regions import Region
from xlqueue.units import WEEKDAYS

#: Monday to Sunday in English, Spanish, French, Portuguese and German.
_INITIALS = ("mtwtfss", "lmxjvsd", "lmmjvsd", "stqqssd", "mdmdfss")


@dataclass(frozen=True, eq=False)
class TableColumn:
    position: int
    #: The text in each row of headers, without any day.
    parts: tuple[str, ...]
    meaning: Meaning
    #: The day that heads a grid's column, or "".
    day: Cell
    cells: Column
    kinds: Kinds
    #: The lowest header as it is written, which may be a day.
    written: str = ""

    @property
    def header(self) -> str:
        return " ".join(self.parts)

    @property
    def role(self) -> str | None:
        return self.meaning.role

    @property
    def name(self) -> str:
        return self.header or self.written or text_of(self.day) or f"Column {column_letters(self.position)}"

    @cached_property
    def _counts(self) -> list[int]:
        return np.bincount(self.kinds, minlength=len(Kind)).tolist()

    @cached_property
    def numbers(self) -> Floats:
        """For weighing evidence, before the decimal mark is settled. NaN where a cell is no number."""
        return numbers_in(self.cells)

    def share(self, *kinds: Kind) -> float:
        """Of the cells that are neither blank nor errors."""
        known = len(self.kinds) - self._counts[Kind.BLANK] - self._counts[Kind.ERROR]
        return sum(self._counts[kind] for kind in kinds) / max(known, 1)

    @property
    def is_empty(self) -> bool:
        return self._counts[Kind.BLANK] == len(self.kinds)

    @property
    def holds_values(self) -> bool:
        """Whether it has numbers or lengths of time, or else nothing that speaks against them."""
        return self.share(Kind.NUMBER, Kind.CLOCK) > 0 or not self.share(Kind.TEXT, Kind.DAY, Kind.STAMP)

    @property
    def holds_times(self) -> bool:
        times = self.share(Kind.CLOCK, Kind.STAMP)
        return times >= 0.25 and times + self.share(Kind.DAY) >= 0.5

    @property
    def is_stamped(self) -> bool:
        """Whether its times come with their days."""
        return self.share(Kind.STAMP) > self.share(Kind.CLOCK)

    def is_called(self, name: str) -> bool:
        return any(same_name(name, each) for each in (self.name, *self.parts))

    def name_among(self, columns: list[Self]) -> str:
        """What `--column` must call it: its letter, if another has its header."""
        return (
            self.name
            if sum(each.name == self.name for each in columns) < 2
            else column_letters(self.position)
        )

    def holding(self, cells: Column) -> Self:
        return self if cells is self.cells else replace(self, cells=cells, kinds=kinds_of(cells))


#: Columns by role. Several for one role are added up, and none means that the role is ruled out.
Chosen = dict[str, list[TableColumn]]


def day_in(cell: Cell) -> Cell:
    """The day that a label is, or ""."""
    return split_moment(cell)[0] if kind_of(cell) == Kind.DAY else serial_day(cell) or ""


def is_dated(day: Cell) -> bool:
    """Whether a day is more than a weekday."""
    written = written_day(day) if isinstance(day, str) else None
    return isinstance(day, dt.date) or bool(written and written.readings)


def table_columns(region: Region) -> list[TableColumn]:
    stacks = {at: [column[row] for row in region.header_rows] for at, column in region.sheet.columns.items()}
    _spell_out_weekdays([stack for stack in stacks.values() if stack])
    lowest = {at: stack[-1] if stack else "" for at, stack in stacks.items()}
    repeats = Counter(text_of(cell).casefold() for cell in lowest.values())
    spread: list[Cell] = [""] * len(region.header_rows)
    columns = []
    for at, stack in stacks.items():
        spread = _spread(stack, spread)
        parts, day = _read_stack(stack)
        # A header from the left is taken up only where the column's own says too little.
        if lowest[at] != "" and repeats[text_of(lowest[at]).casefold()] > 1:
            parts, day = _read_stack(spread)
        elif lowest[at] != "" and not meaning_of(" ".join(parts)).role:
            parts = _read_stack(spread)[0]
        elif (
            len(parts) > 1 and subject_of(parts[-1]) and meaning_of(parts[-1]) == meaning_of(" ".join(parts))
        ):
            parts = parts[-1:]  # A group's name adds nothing to "Sales calls".
        # A name with a number beside it, apart from the table, is a note such as "Shrinkage", "30%".
        is_note = at - 1 not in stacks and at > min(stacks) and is_amount(lowest.get(at + 1, ""))
        meaning = OTHER if is_note else meaning_of(" ".join(parts))
        cells = region.sheet.columns[at].take(region.rows)
        written = text_of(lowest[at]).removesuffix(" 00:00:00")
        if parts or day or len(cells.values) > 1:
            columns.append(
                TableColumn(at, parts, meaning, day, cells, region.kinds[at][region.rows], written)
            )
    return columns


def _spell_out_weekdays(stacks: list[list[Cell]]) -> None:
    """M, T, W, T and F are weekdays only when they stand together."""
    initials = [stack for stack in stacks if len(text_of(stack[-1])) == 1]
    letters = "".join(text_of(stack[-1]).lower() for stack in initials)
    for week, first in product(_INITIALS, (0, 6)):
        if len(letters) >= 5 and (week * 2)[first:].startswith(letters):
            for day, stack in enumerate(initials, first):
                stack[-1] = WEEKDAYS[day % 7]
            return


def is_amount(cell: Cell) -> bool:
    return kind_of(cell) in (Kind.NUMBER, Kind.CLOCK) and not serial_day(cell)


def _spread(stack: list[Cell], left: list[Cell]) -> list[Cell]:
    """A merged header stands only above its first column, and covers those up to the next."""
    own = next((row for row, cell in enumerate(stack[:-1]) if cell != ""), len(stack) - 1)
    return left[:own] + stack[own:]


def _read_stack(cells: list[Cell]) -> tuple[tuple[str, ...], Cell]:
    """The words in a column's headers, and the day, for which a date beats a weekday."""
    texts = dict.fromkeys(
        " ".join(text_of(cell).split()) for cell in cells if cell != "" and not day_in(cell)
    )
    days = [*map(day_in, cells), *(day_in(subject_of(text)) for text in texts if meaning_of(text).role)]
    return tuple(texts), max(days, key=lambda day: (is_dated(day), day != ""), default="")
