"""Give each column of a table its header and that header's meaning, and count the kinds of cell in it.

A table may have several rows of headers. A column's cells in those rows, from the top down, are its
"header cells". In a grid, which has a column for each day, one of them gives the day.
"""

import datetime as dt
from collections import Counter
from collections.abc import Mapping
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
from xlqueue.reading.layout.meanings import OTHER, Meaning, meaning_of, queue_words_of
from xlqueue.reading.layout.regions import Region
from xlqueue.units import DAYS_A_WEEK, SUNDAY, WEEKDAYS

#: The initials of Monday to Sunday in English, Spanish, French, Portuguese and German.
_WEEKDAY_INITIALS = ("mtwtfss", "lmxjvsd", "lmmjvsd", "stqqssd", "mdmdfss")
#: A week starts on Monday or on Sunday.
_FIRST_WEEKDAYS = (0, SUNDAY)
#: Single letters are weekdays only if there are enough for a working week.
_FEWEST_INITIALS = 5
#: A column of times has at least this share of cells with a time of day.
_LEAST_SHARE_OF_TIMES = 0.25
#: It also has at least this share of times and days together. Days count, since a date at midnight is one.
_LEAST_SHARE_OF_TIMES_AND_DAYS = 0.5


@dataclass(frozen=True, eq=False)
class TableColumn:
    """One column of a table: its header, what that means, and the cells under it."""

    #: Its place on the sheet, where column A is 0.
    position: int
    #: The text of its header cells from the top down, without blanks, repeats or days.
    parts: tuple[str, ...]
    meaning: Meaning
    #: The date or weekday that heads a grid's column, or "".
    day: Cell
    #: Its cell in each of the table's rows.
    cells: Column
    #: The `Kind` of each of those cells.
    kinds: Kinds
    #: The lowest header cell as it is written, which may be a day.
    written: str = ""

    @property
    def header(self) -> str:
        """Return the text of all the header cells as one line, or "" if there is none."""
        return " ".join(self.parts)

    @property
    def role(self) -> str | None:
        """Return the role that the header gives the column, such as "calls", or None if it gives none."""
        return self.meaning.role

    @property
    def name(self) -> str:
        """Return what messages call the column: its header, or else its day, or else such as "Column C"."""
        return self.header or self.written or text_of(self.day) or f"Column {column_letters(self.position)}"

    @cached_property
    def _count_by_kind(self) -> list[int]:
        """Count the cells of each kind, in a list that a `Kind` indexes."""
        return np.bincount(self.kinds, minlength=len(Kind)).tolist()

    @cached_property
    def numbers(self) -> Floats:
        """Return each cell as a number, or NaN where it is none.

        These serve only as evidence of the column's role, since its decimal mark is not yet settled.
        """
        return numbers_in(self.cells)

    def share(self, *kinds: Kind) -> float:
        """Return the share, from 0 to 1, of the column's cells that are of these kinds.

        Blanks and errors are left out of the denominator, so a column with nothing else gives 0 for any other
        kind.
        """
        counts = self._count_by_kind
        readable = len(self.kinds) - counts[Kind.BLANK] - counts[Kind.ERROR]
        return sum(counts[kind] for kind in kinds) / max(readable, 1)

    @property
    def is_empty(self) -> bool:
        """Tell whether every cell under the header is blank."""
        return self._count_by_kind[Kind.BLANK] == len(self.kinds)

    @property
    def holds_values(self) -> bool:
        """Tell whether any cell is a number or a time with no date, or else all are blanks and errors."""
        return self.share(Kind.NUMBER, Kind.CLOCK) > 0 or not self.share(Kind.TEXT, Kind.DAY, Kind.STAMP)

    @property
    def holds_times(self) -> bool:
        """Tell whether enough cells are times of day, with or without dates, to be intervals' starts.

        Of the cells that are not blanks or errors, at least `_LEAST_SHARE_OF_TIMES` must have a time, and at
        least `_LEAST_SHARE_OF_TIMES_AND_DAYS` a time or a day.
        """
        times = self.share(Kind.CLOCK, Kind.STAMP)
        times_and_days = times + self.share(Kind.DAY)
        return times >= _LEAST_SHARE_OF_TIMES and times_and_days >= _LEAST_SHARE_OF_TIMES_AND_DAYS

    @property
    def is_stamped(self) -> bool:
        """Tell whether more of the column's cells hold a day with a time than hold a time alone."""
        return self.share(Kind.STAMP) > self.share(Kind.CLOCK)

    def is_called(self, name: str) -> bool:
        """Tell whether `name` is the column's name or the text of one of its header cells.

        Case, accents and the amount of space between words are ignored.
        """
        return any(same_name(name, known_name) for known_name in (self.name, *self.parts))

    def name_among(self, columns: list[Self]) -> str:
        """Return what singles this column out of `columns`: its name, or its letter if two share that."""
        namesakes = sum(column.name == self.name for column in columns)
        return column_letters(self.position) if namesakes > 1 else self.name

    def with_cells(self, cells: Column) -> Self:
        """Return a copy of this column with other cells, and their kinds, or itself if given its own."""
        if cells is self.cells:
            return self
        return replace(self, cells=cells, kinds=kinds_of(cells))


#: The columns chosen for each role. Several for one role are added up, and none rules the role out.
Chosen = dict[str, list[TableColumn]]


def day_in(cell: Cell) -> Cell:
    """Return the date or weekday that a cell holds, as a date or as text, or "" if it holds anything else.

    A whole number counts if it is likely to be one of Excel's dates. A date with a time of day does not.
    """
    if kind_of(cell) == Kind.DAY:
        day, _ = split_moment(cell)
        return day
    return serial_day(cell) or ""


def is_dated(day: Cell) -> bool:
    """Tell whether a day, as `day_in` gives it, is a date and not only a weekday."""
    if not isinstance(day, str):
        return isinstance(day, dt.date)
    written = written_day(day)
    return bool(written and written.readings)


def is_amount(cell: Cell) -> bool:
    """Tell whether a cell is a number or a length of time, and is not likely to be one of Excel's dates."""
    return kind_of(cell) in (Kind.NUMBER, Kind.CLOCK) and not serial_day(cell)


def table_columns(region: Region) -> list[TableColumn]:
    """List a table's columns from left to right, leaving out those with neither a header nor a cell.

    Each has its position in the sheet, its header's texts and their meaning, any day that heads it, and its
    cells under the header with their kinds.
    """
    headers = {
        position: [column[row] for row in region.header_rows]
        for position, column in region.sheet.columns.items()
    }
    _spell_out_weekdays(headers)
    lowest_cells = {position: cells[-1] if cells else "" for position, cells in headers.items()}
    lowest_counts = Counter(text_of(cell).casefold() for cell in lowest_cells.values())

    columns = []
    merged_cells: list[Cell] = [""] * len(region.header_rows)
    for position, header_cells in headers.items():
        merged_cells = _with_merged_cells(header_cells, left=merged_cells)
        lowest_text = text_of(lowest_cells[position])
        is_repeated = lowest_counts[lowest_text.casefold()] > 1
        parts, day = _read_header(header_cells, merged_cells, is_repeated=is_repeated)
        cells = region.sheet.columns[position].take(region.rows)
        # The first of a column's distinct values is always the blank.
        has_cells = len(cells.values) > 1
        if not (parts or day or has_cells):
            continue
        column = TableColumn(
            position=position,
            parts=parts,
            meaning=OTHER if _is_side_note(position, lowest_cells) else meaning_of(" ".join(parts)),
            day=day,
            cells=cells,
            kinds=region.kinds[position][region.rows],
            written=lowest_text.removesuffix(" 00:00:00"),
        )
        columns.append(column)
    return columns


def _spell_out_weekdays(headers: Mapping[int, list[Cell]]) -> None:
    """Replace the lowest header cells M, T, W, T and F by Mon to Fri, in place.

    `headers` has each column's header cells from the top down. Nothing changes unless there are at least
    `_FEWEST_INITIALS` headers of one letter, and from left to right they are all the initials of successive
    weekdays from Monday or Sunday, in one of five languages.
    """
    with_initial = [cells for cells in headers.values() if cells and len(text_of(cells[-1])) == 1]
    initials = "".join(text_of(cells[-1]).lower() for cells in with_initial)
    if len(initials) < _FEWEST_INITIALS:
        return
    for week, first_weekday in product(_WEEKDAY_INITIALS, _FIRST_WEEKDAYS):
        two_weeks = week + week
        if two_weeks.startswith(initials, first_weekday):
            for weekday, cells in enumerate(with_initial, first_weekday):
                cells[-1] = WEEKDAYS[weekday % DAYS_A_WEEK]
            return


def _with_merged_cells(header_cells: list[Cell], left: list[Cell]) -> list[Cell]:
    """Return a column's header cells, with the blanks at their top filled from the column on the left.

    A file keeps the text of merged cells only in the first of them. The lowest cell is never filled.
    """
    lowest_row = len(header_cells) - 1
    filled_rows = (row for row, cell in enumerate(header_cells) if cell != "")
    first_filled_row = next(filled_rows, lowest_row)
    return left[:first_filled_row] + header_cells[first_filled_row:]


def _read_header(
    header_cells: list[Cell], merged_cells: list[Cell], *, is_repeated: bool
) -> tuple[tuple[str, ...], Cell]:
    """Return the distinct texts of a column's header, from the top down, and the day that heads it or "".

    `merged_cells` are the header cells with the blanks at their top filled from the left. They give both
    results if the lowest cell `is_repeated` in another column, and the texts alone if the column's own name
    no role, such as "calls". They are not used if the lowest cell is blank. Where the column's own lowest
    text says it all, as "Sales calls" does, only that is kept.
    """
    parts, day = _texts_and_day(header_cells)
    has_lowest_cell = bool(header_cells) and header_cells[-1] != ""
    if has_lowest_cell and is_repeated:
        return _texts_and_day(merged_cells)
    if has_lowest_cell and not meaning_of(" ".join(parts)).role:
        merged_parts, _ = _texts_and_day(merged_cells)
        return merged_parts, day
    if _is_lowest_part_enough(parts):
        return parts[-1:], day
    return parts, day


def _is_lowest_part_enough(parts: tuple[str, ...]) -> bool:
    """Tell whether the last of a header's several texts can stand for them all, as "Sales calls" can.

    It must have words that may name a queue, and the same meaning as all the texts together. A header of one
    text gives False.
    """
    if len(parts) <= 1 or not queue_words_of(parts[-1]):
        return False
    return meaning_of(parts[-1]) == meaning_of(" ".join(parts))


def _texts_and_day(header_cells: list[Cell]) -> tuple[tuple[str, ...], Cell]:
    """Return the distinct texts of the header cells that are not days, in order, and their day or "".

    A date is preferred to a weekday. The day may also be part of a text, as in "Monday calls".
    """
    text_cells = [cell for cell in header_cells if cell != "" and not day_in(cell)]
    texts = tuple(dict.fromkeys(" ".join(text_of(cell).split()) for cell in text_cells))
    days = [day_in(cell) for cell in header_cells]
    # A day may share its cell with a measure, as in "Monday calls".
    days += [day_in(queue_words_of(text)) for text in texts if meaning_of(text).role]
    best_day = max(days, key=lambda day: (is_dated(day), day != ""), default="")
    return texts, best_day


def _is_side_note(position: int, lowest_cells: Mapping[int, Cell]) -> bool:
    """Tell whether a header is really a note beside the table, such as "Shrinkage" with 30% on its right.

    It is if its column, at `position`, follows an empty one and is not the first, and the next column's
    header is a number or a length of time. `lowest_cells` has the lowest header cell of each column that is
    not empty, by position.
    """
    follows_a_gap = position - 1 not in lowest_cells and position > min(lowest_cells)
    return follows_a_gap and is_amount(lowest_cells.get(position + 1, ""))
