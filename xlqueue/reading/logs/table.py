"""The table under a row of headers."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import quoted_list, same_name
from xlqueue.numerics.arrays import Ints
from xlqueue.reading.cells.column import Column, text_of
from xlqueue.reading.cells.kinds import Kind, kind_of
from xlqueue.reading.formats.files import naming, read_sheets
from xlqueue.reading.formats.sheet import Sheet, cell_name
from xlqueue.reading.layout.meanings import says, says_only
from xlqueue.reading.layout.words import AVERAGE, CALLS, TOTAL

_TITLE_ROWS = 100
_FOOTER_ROWS = 5
#: No log is wider, though a grid of days may be.
_MOST_COLUMNS = 500


@dataclass(frozen=True)
class LogTable:
    sheet: Sheet
    header_row: int
    #: Each header's position in the sheet.
    headers: dict[str, int]
    #: The sheet's rows under the header, without blank ones, repeats of the header and closing totals.
    rows: Ints
    _columns: dict[int, Column] = field(default_factory=dict)

    @classmethod
    def under(cls, sheet: Sheet, header_row: int) -> Self:
        headers: dict[str, int] = {}
        for at, cell in sheet.row(header_row).items():
            name = text_of(cell)
            headers[f"{name} ({cell_name(header_row, at)})" if name in headers else name] = at
        filled, repeats = np.zeros(sheet.height, dtype=bool), np.ones(sheet.height, dtype=bool)
        for column in sheet.columns.values():
            filled |= column.filled
            repeats &= column.codes == column.codes[header_row]
        rows = np.flatnonzero(filled & ~repeats)
        rows = rows[rows > header_row]
        totals = [row for row in rows[-_FOOTER_ROWS:].tolist() if _is_total(sheet, row)]
        return cls(sheet, header_row, headers, rows[~np.isin(rows, totals)])

    def __len__(self) -> int:
        return len(self.rows)

    def column(self, header: str) -> Column:
        at = self.headers[self.spelling(header)]
        if at not in self._columns:
            self._columns[at] = self.sheet.columns[at].take(self.rows)
        return self._columns[at]

    def has(self, header: str) -> bool:
        return any(same_name(name, header) for name in self.headers)

    def spelling(self, header: str) -> str:
        """A header as the table has it."""
        if header in self.headers:
            return header
        if not self.has(header):
            raise _no_columns([header], list(self.headers))
        return next(name for name in self.headers if same_name(name, header))

    def sample(self, size: int) -> Self:
        """Rows spread evenly down the table."""
        spread = np.linspace(0, len(self) - 1, min(size, len(self))).astype(int)
        return replace(self, rows=self.rows[spread], _columns={})

    def place(self, header: str, row: int) -> str:
        """Where a cell is, such as "Calls!C12"."""
        return self._on_sheet(cell_name(self.rows[row], self.headers[self.spelling(header)]))

    @property
    def range(self) -> str:
        first, last = min(self.headers.values()), max(self.headers.values())
        return self._on_sheet(f"{cell_name(self.header_row, first)}:{cell_name(self.rows[-1], last)}")

    def _on_sheet(self, cells: str) -> str:
        return f"{self.sheet.name}!{cells}" if self.sheet.name else cells


def _is_total(sheet: Sheet, row: int) -> bool:
    label = text_of(next(iter(sheet.row(row).values())))
    return says(label, TOTAL, AVERAGE) and says_only(label, TOTAL, AVERAGE, CALLS)


def find_table(sheet: Sheet) -> LogTable | None:
    """The table under the first of the widest rows that hold only words."""
    best, widest = None, 0
    for row in range(min(sheet.height, _TITLE_ROWS)):
        cells = sheet.row(row).values()
        if len(cells) > widest and all(kind_of(cell) == Kind.TEXT for cell in cells):
            best, widest = row, len(cells)
            if widest == len(sheet.columns):
                break
    return None if best is None or widest > _MOST_COLUMNS else LogTable.under(sheet, best)


def tables_with(sheets: Sequence[Sheet], headers: Sequence[str]) -> list[LogTable]:
    """Each sheet's table that has all these headers, in any letter case. There is at least one."""
    tables: list[LogTable] = []
    nearest: list[str] = []
    most = (0, 0)
    for sheet in sheets:
        for row in range(min(sheet.height, _TITLE_ROWS)):
            cells = list(map(text_of, sheet.row(row).values()))
            found = sum(any(same_name(header, cell) for cell in cells) for header in headers)
            if found == len(headers):
                tables.append(LogTable.under(sheet, row))
                break
            if (found, len(cells)) > most:
                most, nearest = (found, len(cells)), cells
    if not tables:
        missing = [header for header in headers if not any(same_name(header, cell) for cell in nearest)]
        raise _no_columns(missing, nearest)
    return tables


def _no_columns(missing: list[str], headers: list[str]) -> FileError:
    return FileError(f"It has no column {quoted_list(missing)}. Its columns are {quoted_list(headers, 40)}.")


def read_table(path: Path | str, headers: Sequence[str]) -> LogTable:
    """The first table of a file that has all these headers."""
    with naming(path):
        return tables_with(read_sheets(path), headers)[0]
