"""Hold a column of cells as its distinct values and a code for each row, so that a value is parsed once."""

import datetime as dt
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import Self

import numpy as np
from numpy.typing import DTypeLike, NDArray

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.reading.cells.bulk import bulk_numbers

#: A blank cell is "". An error cell is its text, such as "#N/A". Every cell of a text file is text.
Cell = str | float | dt.datetime | dt.date | dt.time | dt.timedelta
#: For each row, the position of its cell among a column's distinct values.
Codes = NDArray[np.int32]

#: The code of a blank cell, in every column.
BLANK_CODE = 0
#: Excel's errors, by the number that its binary formats give them.
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
#: Stands in for a formula that was written by a program and never calculated.
UNSAVED_FORMULA = "#UNCALCULATED"

#: With more distinct values than this for each row, it is quicker to sort the rows than to scan the values.
_MANY_VALUES_A_ROW = 10


@dataclass(frozen=True)
class Column:
    """A dictionary-encoded column, like a pandas Categorical: row i holds `values[codes[i]]`.

    >>> column = Column.of(["Sales", "", "Care", "Sales"])
    >>> column.values, column.codes.tolist()
    (['', 'Sales', 'Care'], [1, 0, 2, 1])
    """

    #: The distinct values. The first is always the blank, and every other is in some row.
    values: Sequence[Cell]
    codes: Codes

    @classmethod
    def of(cls, cells: Iterable[Cell]) -> Self:
        """Make a column from its cells, from top to bottom."""
        code_of: dict[Cell, int] = {"": BLANK_CODE}
        # A value that has not been seen takes the next code.
        codes = [code_of.setdefault(cell, len(code_of)) for cell in cells]
        return cls(list(code_of), np.array(codes, dtype=np.int32))

    @classmethod
    def repeat(cls, cell: Cell, size: int) -> Self:
        """Make a column of `size` rows that all hold the same cell. Its codes are read-only."""
        one_row = cls.of([cell])
        return cls(one_row.values, np.broadcast_to(one_row.codes, size))

    @classmethod
    def join(cls, columns: Sequence[Self]) -> Self:
        """Make one column by putting each of some columns under the one before."""
        if len(columns) == 1:
            return columns[0]
        all_values = cls.of(value for column in columns for value in column.values)
        codes = []
        offset = 0
        for column in columns:
            new_code_of = all_values.codes[offset : offset + len(column.values)]
            codes.append(new_code_of[column.codes])
            offset += len(column.values)
        return cls(all_values.values, np.concatenate(codes))

    def __len__(self) -> int:
        """Count the rows, blank ones included."""
        return len(self.codes)

    def __getitem__(self, row: int) -> Cell:
        """Return the cell in a row, counted from 0."""
        return self.values[self.codes[row]]

    @property
    def filled(self) -> Bools:
        """Return a mask that is True for each row that is not blank."""
        return self.codes != BLANK_CODE

    @cached_property
    def plain_numbers(self) -> Floats:
        """Return the number in each distinct value (not each row), or NaN where it needs a full parse."""
        return bulk_numbers(self.values)

    def cells(self, rows: slice = slice(None)) -> list[Cell]:
        """List the cells of all the rows, or of a slice of them."""
        values = self.values
        return [values[code] for code in self.codes[rows].tolist()]

    def take(self, rows: Ints | Bools | slice) -> Self:
        """Return a column of just some rows, which are given by their numbers, a mask or a slice.

        A mask of every row gives this same column, whose `plain_numbers` need not be found again. That saves
        8% of the CPU time to read 100,000 intervals.
        """
        takes_every_row = isinstance(rows, np.ndarray) and rows.dtype == bool and rows.all()
        if takes_every_row:
            return self
        return self._with_codes(self.codes[rows])

    def _with_codes(self, codes: Codes) -> Self:
        """Return a new column whose rows hold `self.values[code]` for each of `codes`.

        Values that no row uses are dropped, but for the blank, and the codes are renumbered to match. A few
        rows of a long column are sorted, which spares a scan of all its values. That takes the CPU time to
        read a report of 1,000 pages from 6.6 s to 3.5 s.
        """
        if _MANY_VALUES_A_ROW * len(codes) < len(self.values):
            used_codes, new_codes = np.unique(np.append(BLANK_CODE, codes), return_inverse=True)
            values = [self.values[code] for code in used_codes]
            return type(self)(values, new_codes[1:].astype(np.int32))
        is_used = np.zeros(len(self.values), dtype=bool)
        is_used[BLANK_CODE] = True
        is_used[codes] = True
        values = list(compress(self.values, is_used.tolist()))
        new_code_of = np.cumsum(is_used, dtype=np.int32) - 1
        return type(self)(values, new_code_of[codes])

    def map(self, function: Callable[[Cell], object], dtype: DTypeLike = bool) -> np.ndarray:
        """Return a function's result for each row, from one call for each distinct value, the blank too."""
        results = np.fromiter(map(function, self.values), dtype, len(self.values))
        return results[self.codes]

    def map_unknown(self, known: Floats, function: Callable[[Cell], float | None]) -> Floats:
        """Return a number for each row: its value's entry in `known`, or else the function's result for it.

        `known` has a number or NaN for each distinct value, and the function is called once for each NaN. A
        result of None becomes NaN.
        """
        unknown_codes = np.flatnonzero(np.isnan(known)).tolist()
        results = known.copy()
        results[unknown_codes] = [function(self.values[code]) for code in unknown_codes]
        return results[self.codes]

    def converted(self, function: Callable[[Cell], Cell]) -> Self:
        """Return a new column with a function applied to each filled cell. Blanks stay blank."""
        new_values = self.of(["", *map(function, self.values[1:])])
        return type(self)(new_values.values, new_values.codes[self.codes])

    def blanked(self, rows: Bools) -> Self:
        """Return the column with blanks in the rows that a mask marks. Its length stays the same."""
        if not rows.any():
            return self
        return self._with_codes(np.where(rows, np.int32(BLANK_CODE), self.codes))

    def filled_down(self) -> Self:
        """Return the column with each blank taking the value above it, as under a merged cell."""
        filled_rows = np.where(self.filled, np.arange(len(self)), 0)
        last_filled_row = np.maximum.accumulate(filled_rows)
        return type(self)(self.values, self.codes[last_filled_row])

    def sample(self, size: int = 200) -> list[Cell]:
        """List up to `size` filled cells, spread evenly from the first to the last."""
        codes = self.codes[self.filled]
        positions = np.linspace(0, len(codes) - 1, min(size, len(codes))).astype(int)
        return [self.values[code] for code in codes[positions]]


def text_of(cell: Cell) -> str:
    """Return a cell as text: text stripped, a number to 15 significant digits, and others by `str`."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float | int):
        return f"{cell:.15g}"
    return str(cell)


def error_text(number: int) -> str:
    """Return the error, such as "#N/A", that a binary workbook means by a number. "#VALUE!" if unknown."""
    return ERRORS.get(number, "#VALUE!")
