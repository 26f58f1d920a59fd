"""Hold a table under one row of headers, whose columns are asked for by header."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Self

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import quoted_list, same_name
from xlqueue.numerics.arrays import Ints
from xlqueue.reading.cells.column import Column, text_of
from xlqueue.reading.formats.sheet import Sheet, cell_name
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import says, says_only

#: Closing totals are looked for in so many of a table's last rows.
_FOOTER_ROWS = 5
#: A message lists no more headers than this.
MOST_HEADERS_LISTED = 40


@dataclass(frozen=True, eq=False)
class Bounds:
    """Where a table is on its sheet. Rows and positions count from 0."""

    header_row: int
    #: The positions of its columns, from left to right.
    positions: list[int]
    #: The rows under its headers that are not blank.
    rows: Ints

    @classmethod
    def around(cls, tables: Sequence[Self]) -> Self:
        """Return the bounds of one table made of several side by side, under the lowest of their headers."""
        header_row = max(table.header_row for table in tables)
        positions = sorted({position for table in tables for position in table.positions})
        rows = reduce(np.union1d, (table.rows for table in tables))
        return cls(header_row, positions, rows[rows > header_row])

    @property
    def last_row(self) -> int:
        """Return the table's last row, which is that of its headers if it has no other."""
        return int(self.rows.max(initial=self.header_row))


@dataclass(frozen=True, eq=False)
class LogTable:
    """A table that may be a call log. Its columns have a cell for each of `rows`."""

    sheet: Sheet
    header_row: int
    #: Each header's position in the sheet. A header's second use has its cell added, as in "Talk (F1)".
    headers: dict[str, int]
    #: The sheet's rows under the headers, without blank ones, repeats of the headers and closing totals.
    rows: Ints
    #: The columns that have been asked for, by position.
    _columns: dict[int, Column] = field(default_factory=dict)

    @classmethod
    def within(cls, sheet: Sheet, bounds: Bounds) -> Self:
        """Make the table that lies within some bounds of a sheet.

        Rows that repeat the headers are left out, and so are totals and averages among the last
        `_FOOTER_ROWS`. A header that is used again has its cell's name added.
        """
        own_columns = {position: sheet.columns[position] for position in bounds.positions}
        part = replace(sheet, columns=own_columns)
        rows = _without_repeats_of(part, bounds.header_row, bounds.rows)
        totals = [row for row in rows[-_FOOTER_ROWS:].tolist() if _is_total(part, row)]
        headers = _distinct_headers(part, bounds.header_row)
        return cls(sheet, bounds.header_row, headers, rows[~np.isin(rows, totals)])

    def __len__(self) -> int:
        return len(self.rows)

    def column(self, header: str) -> Column:
        """Return the cells under a header, given in any letter case. Raise FileError if there is none."""
        position = self.headers[self.spelling(header)]
        if position not in self._columns:
            self._columns[position] = self.sheet.columns[position].take(self.rows)
        return self._columns[position]

    def has(self, header: str) -> bool:
        """Tell whether the table has a header, in any letter case."""
        return any(same_name(name, header) for name in self.headers)

    def spelling(self, header: str) -> str:
        """Return a header as the table spells it. Raise FileError if the table has no such header."""
        if header in self.headers:
            return header
        for name in self.headers:
            if same_name(name, header):
                return name
        raise no_such_columns([header], list(self.headers))

    def sample(self, size: int) -> Self:
        """Return the table with at most `size` of its rows, spread evenly down it."""
        spread = np.linspace(0, len(self) - 1, min(size, len(self))).astype(int)
        return replace(self, rows=self.rows[spread], _columns={})

    def place(self, header: str, row: int) -> str:
        """Return the address, such as "Calls!C12", of the cell under a header in one row of the table.

        `row` counts the table's own rows from 0, and not the sheet's.
        """
        return self._on_sheet(cell_name(self.rows[row], self.headers[self.spelling(header)]))

    @property
    def corners(self) -> str:
        """Name the table's first and last cells, as in "A1:F241"."""
        positions = self.headers.values()
        last_row = int(self.rows.max(initial=self.header_row))
        return f"{cell_name(self.header_row, min(positions))}:{cell_name(last_row, max(positions))}"

    @property
    def range(self) -> str:
        """Say where the table is, as in "Calls!A1:F241"."""
        return self._on_sheet(self.corners)

    @property
    def listed_headers(self) -> str:
        """Return the first `MOST_HEADERS_LISTED` headers as one text, each in quotes, for a message."""
        return quoted_list(list(self.headers), MOST_HEADERS_LISTED)

    def _on_sheet(self, cells: str) -> str:
        """Put the sheet's name, if it has one, before a cell or a range, without Excel's quotes."""
        return f"{self.sheet.name}!{cells}" if self.sheet.name else cells


def _distinct_headers(sheet: Sheet, header_row: int) -> dict[str, int]:
    """Return the sheet's column position for each header in a row, by the header's text.

    A header that is used again has its cell's name added, as in "Talk (F1)".
    """
    headers: dict[str, int] = {}
    for position, cell in sheet.row(header_row).items():
        header = text_of(cell)
        if header in headers:
            header = f"{header} ({cell_name(header_row, position)})"
        headers[header] = position
    return headers


def _without_repeats_of(sheet: Sheet, header_row: int, rows: Ints) -> Ints:
    """Return those of some rows that are not a copy of the row of headers."""
    is_repeat = np.ones(sheet.height, dtype=bool)
    for column in sheet.columns.values():
        is_repeat &= column.codes == column.codes[header_row]
    return rows[~is_repeat[rows]]


def _is_total(sheet: Sheet, row: int) -> bool:
    """Tell whether a row's first filled cell is only a label such as "Total", "Total calls" or "Average"."""
    label = text_of(next(iter(sheet.row(row).values()), ""))
    is_summary = says(label, words.TOTAL, words.AVERAGE)
    return is_summary and says_only(label, words.TOTAL, words.AVERAGE, words.CALLS)


def no_such_columns(missing: list[str], headers: list[str]) -> FileError:
    """Make the error for some headers that a user named, and that are not among a table's headers."""
    names = quoted_list(headers, MOST_HEADERS_LISTED)
    return FileError(f"It has no column {quoted_list(missing)}. Its columns are {names}.")
