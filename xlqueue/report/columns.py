"""A table is a list of columns, declared once and written as a sheet, as CSV or as JSON."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlqueue.progress import Advance
from xlqueue.report.style import GENERAL

BLOCK_ROWS = 5_000


@dataclass(frozen=True)
class OutputColumn:
    """Values are numbers, text, dates, times or None. NaN and infinity are written as blanks."""

    name: str
    values: NDArray[Any] | Sequence[Any]
    number_format: str = GENERAL

    def cells(self, rows: slice = slice(None)) -> list[Any]:
        """Some of the values, as Python's own types."""
        values = self.values[rows]
        return values.tolist() if isinstance(values, np.ndarray) else list(values)

    def texts(self, rows: slice, text_of: Callable[[Any], str]) -> list[str]:
        """The text for each of some values. Most columns repeat themselves, so each is worked out once."""
        if self.holds_floats:
            distinct, index = np.unique(self.values[rows], return_inverse=True)
            return np.array(list(map(text_of, distinct.tolist())), dtype=object)[index].tolist()
        return list(map(lru_cache(maxsize=None, typed=True)(text_of), self.cells(rows)))

    @property
    def holds_floats(self) -> bool:
        return isinstance(self.values, np.ndarray) and self.values.dtype.kind == "f"


def row_count(columns: Sequence[OutputColumn]) -> int:
    return len(columns[0].values)


def blocks(columns: Sequence[OutputColumn], advance: Advance | None = None) -> Iterator[slice]:
    """The rows a few thousand at a time, so that a long table is never in memory as text."""
    count = row_count(columns)
    for first in range(0, count, BLOCK_ROWS):
        last = min(first + BLOCK_ROWS, count)
        yield slice(first, last)
        if advance:
            advance(last - first)


def as_arrays(columns: Sequence[OutputColumn]) -> dict[str, NDArray[Any]]:
    return {
        column.name: np.array(column.values, dtype=float if column.holds_floats else object)
        for column in columns
    }
