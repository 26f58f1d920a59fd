"""A column of cells, held as its distinct values so that each is parsed once."""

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
Codes = NDArray[np.int32]

#: By the code that Excel's binary formats give them.
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
#: Stands in for a formula that was written by a program and never calculated.
UNSAVED_FORMULA = "#UNCALCULATED"


@dataclass(frozen=True)
class Column:
    """Row i holds `values[codes[i]]`. `values[0]` is the blank, and every other value is in use."""

    values: Sequence[Cell]
    codes: Codes

    @classmethod
    def of(cls, cells: Iterable[Cell]) -> Self:
        seen: dict[Cell, int] = {"": 0}
        codes = np.array([seen.setdefault(cell, len(seen)) for cell in cells], dtype=np.int32)
        return cls(list(seen), codes)

    @classmethod
    def repeat(cls, cell: Cell, size: int) -> Self:
        one = cls.of([cell])
        return cls(one.values, np.broadcast_to(one.codes, size))

    @classmethod
    def join(cls, columns: Sequence[Self]) -> Self:
        """One column under another."""
        if len(columns) == 1:
            return columns[0]
        merged = cls.of(value for column in columns for value in column.values)
        starts = np.cumsum([0] + [len(column.values) for column in columns[:-1]])
        parts = [merged.codes[start + column.codes] for start, column in zip(starts, columns, strict=True)]
        return cls(merged.values, np.concatenate(parts))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> Cell:
        return self.values[self.codes[row]]

    @property
    def filled(self) -> Bools:
        return self.codes != 0

    @cached_property
    def plain_numbers(self) -> Floats:
        """For each distinct value; NaN where it has to be parsed by itself."""
        return bulk_numbers(self.values)

    def cells(self, rows: slice = slice(None)) -> list[Cell]:
        return list(map(self.values.__getitem__, self.codes[rows].tolist()))

    def take(self, rows: Ints | Bools | slice) -> Self:
        if isinstance(rows, np.ndarray) and rows.dtype == bool and rows.all():
            return self
        codes = self.codes[rows]
        if 10 * len(codes) < len(self.values):
            # A few rows of a long column, as for each page of a report.
            in_use, new = np.unique(np.append(0, codes), return_inverse=True)
            return type(self)([self.values[code] for code in in_use], new[1:].astype(np.int32))
        used = np.zeros(len(self.values), dtype=bool)
        used[0] = used[codes] = True
        values = list(compress(self.values, used.tolist()))
        return type(self)(values, (np.cumsum(used, dtype=np.int32) - 1)[codes])

    def map(self, function: Callable[[Cell], object], dtype: DTypeLike = bool) -> np.ndarray:
        """The function's result for each row, from one call for each distinct value."""
        return np.fromiter(map(function, self.values), dtype, len(self.values))[self.codes]

    def map_rest(self, known: Floats, function: Callable[[Cell], float | None]) -> Floats:
        """Like `map`, where `known` has the result for each distinct value, or NaN for those still to do."""
        rest = np.flatnonzero(np.isnan(known)).tolist()
        results = known.copy()
        results[rest] = [function(self.values[code]) for code in rest]
        return results[self.codes]

    def converted(self, function: Callable[[Cell], Cell]) -> Self:
        """The column with the function applied to each filled cell."""
        new = self.of(["", *map(function, self.values[1:])])
        return type(self)(new.values, new.codes[self.codes])

    def without(self, rows: Bools) -> Self:
        """The column with those rows blank."""
        if not rows.any():
            return self
        return type(self)(self.values, np.where(rows, np.int32(0), self.codes)).take(slice(None))

    def filled_down(self) -> Self:
        """Each blank takes the value above it, as under a merged cell."""
        above = np.maximum.accumulate(np.where(self.filled, np.arange(len(self)), 0))
        return type(self)(self.values, self.codes[above])

    def sample(self, size: int = 200) -> list[Cell]:
        """Filled cells, spread evenly down the column."""
        codes = self.codes[self.filled]
        spread = np.linspace(0, len(codes) - 1, min(size, len(codes))).astype(int)
        return [self.values[code] for code in codes[spread]]


def text_of(cell: Cell) -> str:
    """A cell as a person would type it."""
    if isinstance(cell, str):
        return cell.strip()
    return f"{cell:.15g}" if isinstance(cell, float | int) else str(cell)
