"""Where a sheet's tables are: their titles, their rows of headers, and the rows under those."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from xlqueue.inputs.numbers import number_in
from xlqueue.numerics.arrays import Bools, Ints
from xlqueue.reading.cells.clocks import split_moment, times_in
from xlqueue.reading.cells.column import Cell, text_of
from xlqueue.reading.cells.durations import unit_in
from xlqueue.reading.cells.kinds import Kind, Kinds, among, kind_of, kinds_of
from xlqueue.reading.cells.serials import serial_day
from xlqueue.reading.formats.sheet import Sheet, cell_name
from xlqueue.reading.layout.areas import on_sheet, side_by_side
from xlqueue.reading.layout.meanings import LOOK_ALIKES, labels_a_total, meaning_of

_MOST_HEADER_ROWS = 3
_MOST_TITLE_ROWS = 12
_LONGEST_HEADER = 50
#: The details of an export, which have numbers and dates of their own, stand in these rows.
_TOP_ROWS = 30
#: How many rows are looked at one by one for a header of an unusual kind.
_ROWS_TRIED = 500
_TIMES = (Kind.CLOCK, Kind.STAMP)


@dataclass(frozen=True)
class Region:
    sheet: Sheet
    kinds: dict[int, Kinds]
    #: The filled cells of the rows above the headers, the nearest first.
    titles: list[list[Cell]]
    header_rows: list[int]
    #: The rows under the headers that are not blank.
    rows: Ints
    #: As `--range` takes it, with its titles.
    range: str
    #: The name of the cell at a row and position.
    place: Callable[[int, int], str] = cell_name

    @property
    def is_turned(self) -> bool:
        return self.place is not cell_name

    def first_place(self, row: int) -> str:
        return self.place(row, min(self.sheet.columns))


def find_regions(sheet: Sheet) -> Iterator[Region]:
    kinds = {at: kinds_of(column) for at, column in sheet.columns.items()}
    for positions in side_by_side(sheet, kinds):
        part = replace(sheet, columns={at: sheet.columns[at] for at in positions})
        yield from _Rows(part, {at: kinds[at] for at in positions}).regions()


def _is_keyed(cells: list[Cell]) -> bool:
    """Whether a row reads like "Queue:", "Sales"."""
    return bool(cells) and text_of(cells[0]).endswith(":")


class _Rows:
    """A sheet's rows, told apart by the kinds of their cells."""

    def __init__(self, sheet: Sheet, kinds: dict[int, Kinds]) -> None:
        self.sheet, self.kinds = sheet, kinds
        table = np.array(list(kinds.values()))
        self.count = {kind: (table == kind).sum(0, np.int16) for kind in list(Kind)[1:]}
        #: How many of each row's cells are neither blank nor text.
        self.values = np.array([self.count[kind] for kind in Kind if kind > Kind.TEXT]).sum(0, np.int16)
        self.filled = np.flatnonzero(self.values + self.count[Kind.TEXT])

    def regions(self) -> Iterator[Region]:
        headers = self._headers()
        for header_rows, following in pairwise([*headers, [self.sheet.height]]):
            start, end = np.searchsorted(self.filled, [max(header_rows, default=-1) + 1, following[0]])
            titles = self._titles(header_rows[0]) if header_rows else []
            rows = self.filled[start:end]
            top = self.filled[np.searchsorted(self.filled, min(header_rows, default=0)) - len(titles)]
            region = Region(self.sheet, self.kinds, titles, header_rows, rows, self._range(top, rows))
            yield _turned(region) if header_rows and self.times_across[header_rows[-1]] else region

    def _range(self, top: int, rows: Ints) -> str:
        bottom = int(rows[self.values[rows] > 0].max(initial=top))
        used = [at for at, column in self.sheet.columns.items() if column.codes[top : bottom + 1].any()]
        return on_sheet(self.sheet.name, f"{cell_name(top, used[0])}:{cell_name(bottom, used[-1])}")

    def _cells(self, row: int) -> list[Cell]:
        return list(self.sheet.row(row).values())

    def _neighbour(self, row: int, step: int) -> int | None:
        at = int(np.searchsorted(self.filled, row)) + step
        return int(self.filled[at]) if 0 <= at < len(self.filled) else None

    def _headers(self) -> list[list[int]]:
        """Each table's rows of headers. They stand where rows of labels give way to rows of data."""
        is_data = self._is_data()[self.filled]
        headers: list[list[int]] = []
        seen_data = np.cumsum(is_data & (self.values[self.filled] > 1))
        first_labels = np.flatnonzero(~is_data & np.append(True, is_data[:-1]))
        if is_data[:1].any():
            headers.append([])
        for start, end in zip(first_labels, np.flatnonzero(~is_data[:-1] & is_data[1:]) + 1, strict=False):
            rows = self._header_rows(self.filled[max(start, end - _MOST_TITLE_ROWS) : end].tolist())
            if rows and (not seen_data[start] or self._starts_a_table(rows, int(self.filled[end]))):
                headers.append(rows)
        return headers

    def _is_data(self) -> Bools:
        times = self.count[Kind.CLOCK] + self.count[Kind.STAMP]
        is_data = (self.values > 1) | (times > 0)
        if not is_data.any():
            is_data = self.values > 0
        is_data &= ~self.days_across & ~self.times_across
        for row in self.filled[:_TOP_ROWS].tolist():
            is_data[row] &= not _is_keyed(self._cells(row)) and not self._heads_values(row)
        return is_data

    def _heads_values(self, row: int) -> bool:
        """Whether a row is one of headers, though some of its cells are numbers."""
        below = self._neighbour(row, 1)
        return below is not None and any(
            self.kinds[at][row] == Kind.TEXT
            and self.kinds[at][below] in (*_TIMES, Kind.DAY)
            and meaning_of(text_of(cell)).role in ("start", "date")
            for at, cell in self.sheet.row(row).items()
        )

    @cached_property
    def days_across(self) -> Bools:
        """The rows that head a grid's columns with days."""
        days = np.zeros(self.sheet.height, np.int16)
        for column in self.kinds.values():
            amounts = among(column, Kind.NUMBER, Kind.CLOCK, Kind.ERROR).sum()
            # The column of a closed day has nothing but its headers.
            if among(column, Kind.DAY, Kind.STAMP).sum() <= max(2, 2 * int(amounts)):
                days += column == Kind.DAY
        across = (days > 1) & (self.count[Kind.CLOCK] == 0) & (2 * self.count[Kind.NUMBER] < days)
        for row in np.flatnonzero((days == 1) & (self.values == 1))[:_ROWS_TRIED].tolist():
            across[row] = self._roles(row)[:1] == ["start"] and not _is_keyed(self._cells(row))
        only_numbers = (self.count[Kind.NUMBER] > 1) & (self.count[Kind.NUMBER] == self.values)
        for row in np.flatnonzero(only_numbers)[:_ROWS_TRIED].tolist():
            numbers = [cell for cell in self._cells(row) if kind_of(cell) == Kind.NUMBER]
            if all(map(serial_day, numbers)):
                steps = np.diff([number_in(cell) or 0 for cell in numbers])
                across[row] = ((steps >= 0) & (steps <= 7)).all()
        return across

    @cached_property
    def times_across(self) -> Bools:
        """The rows that head a grid's columns with times."""
        across = np.zeros(self.sheet.height, dtype=bool)
        clocks, days = self.count[Kind.CLOCK], self.count[Kind.DAY]
        for row in np.flatnonzero((clocks > 1) & (clocks == self.values))[:_ROWS_TRIED].tolist():
            above, below = self._neighbour(row, -1), self._neighbour(row, 1)
            # In a grid of handle times, every row is full of what look like times of day.
            near = [
                each for each in (above, below) if each is not None and clocks[each] > 1 and not days[each]
            ]
            if below is None or near:
                continue
            starts = [times.start for cell in self._cells(row) if (times := times_in(split_moment(cell)[1]))]
            steps = Counter(round(later - earlier) % 1440 for earlier, later in pairwise(starts))
            step, count = max(steps.items(), key=lambda pair: pair[1], default=(0, 0))
            is_regular = step >= 5 and step % 5 == 0 and 2 * count > steps.total()
            # Two times alone may be a row's start and end.
            is_first = above is None or not clocks[above]
            across[row] = is_regular and (count > 1 or (days[below] > 0 and is_first))
        return across

    def _header_rows(self, labels: list[int]) -> list[int]:
        """Of some rows of labels above data, the lowest that is wide, with its units and its groups."""
        cells = {row: self._cells(row) for row in labels}
        wide = [row for row in labels if len(cells[row]) > 1 and not _is_keyed(cells[row])]
        known = [
            row
            for row in wide
            if self.days_across[row] or self.times_across[row] or len(self._roles(row)) > 1
        ]
        # A day beside a word that means nothing is a row whose number was mistyped.
        likely = [row for row in wide if self._roles(row) or kind_of(cells[row][0]) != Kind.DAY]
        lowest = (known or likely or wide or labels)[-1]
        if self.times_across[lowest]:
            return [lowest]
        rows = [lowest]
        if lowest + 1 in cells and self._adds_below(lowest + 1):
            rows.append(lowest + 1)
        while (
            len(rows) < _MOST_HEADER_ROWS and rows[0] - 1 in cells and self._adds_above(rows[0] - 1, lowest)
        ):
            rows.insert(0, rows[0] - 1)
        return rows

    def _roles(self, row: int) -> list[str]:
        texts = (cell for cell in self._cells(row) if isinstance(cell, str))
        return [role for text in texts if (role := meaning_of(text).role)]

    def _adds_below(self, row: int) -> bool:
        cells = self._cells(row)
        if self.values[row] or _is_keyed(cells) or labels_a_total(text_of(cells[0])):
            return False
        return len(cells) > 1 or bool(unit_in(text_of(cells[0]))) or ":" in text_of(cells[0])[-4:]

    def _adds_above(self, row: int, main: int) -> bool:
        cells, below = self.sheet.row(row), self.sheet.row(main)
        if _is_keyed(list(cells.values())) or any(
            len(text_of(cell)) > _LONGEST_HEADER for cell in cells.values()
        ):
            return False
        has_repeats = len(set(below.values())) < len(below)
        if self.values[row]:
            return bool(self.days_across[row] and (has_repeats or self.days_across[main]))
        if list(cells) == list(self.sheet.columns)[: len(cells)] and len(cells) <= 2:
            # A title, or a name and its value, unless the row below is too weak to stand alone.
            is_weak = not self.days_across[main] and (has_repeats or "calls" not in self._roles(main))
            return len(cells) == 2 and row == main - 1 and is_weak
        return True

    def _starts_a_table(self, rows: list[int], first_data: int) -> bool:
        """Whether labels in the midst of data are headers, and not a note or a row that went wrong."""
        if any(self.days_across[row] or self.times_across[row] for row in rows):
            return True
        covered = {at for row in rows for at in self.sheet.row(row)}
        roles = {role for row in rows for role in self._roles(row)}
        first = self._cells(rows[-1])
        return (
            len(covered) >= max(2, 0.6 * len(self._cells(first_data)))
            and not any(self.values[row] for row in rows)
            and not (_is_keyed(first) or labels_a_total(text_of(first[0])))
            and bool(roles & {"start", "date", "calls", "aht", *LOOK_ALIKES[:2]})
        )

    def _titles(self, header_row: int) -> list[list[Cell]]:
        titles = []
        for row in self.filled[: np.searchsorted(self.filled, header_row)][::-1][:_MOST_TITLE_ROWS].tolist():
            cells = self._cells(row)
            is_data = kind_of(cells[0]) in _TIMES or (self.values[row] > 1 and not _is_keyed(cells))
            if is_data and (self.count[Kind.NUMBER][row] or self.count[Kind.CLOCK][row]):
                break
            titles.append(cells)
        return titles


def _turned(region: Region) -> Region:
    """A grid with its times across the top, turned so that they run down."""
    rows = np.append(region.header_rows[-1], region.rows)
    positions = [at for at, kinds in region.kinds.items() if kinds[rows].any()]
    sheet = Sheet.of(region.sheet.name, (region.sheet.columns[at].take(rows).cells() for at in positions))
    labels = next(n for n, at in enumerate(positions) if region.kinds[at][rows[0]] == Kind.CLOCK)
    return Region(
        replace(sheet, usual_decimal=region.sheet.usual_decimal),
        {at: kinds_of(column) for at, column in sheet.columns.items()},
        region.titles,
        list(range(labels)),
        np.arange(labels, len(positions)),
        region.range,
        lambda row, position: cell_name(rows[position], positions[row]),
    )
