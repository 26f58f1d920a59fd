"""A sheet's cells, held by column."""

import gc
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from itertools import count, islice, zip_longest
from typing import Self, cast

import numpy as np

from xlqueue.messages import AnyMessage
from xlqueue.reading.cells.column import Cell, Codes, Column
from xlqueue.reading.formats.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, check_limit
from xlqueue.reading.formats.progress import SPLITTING, reached

_ROWS_AT_ONCE = 512


@contextmanager
def _without_collection() -> Iterator[None]:
    """Rows make no cycles, but their number would have Python search every cell for some, time after time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@dataclass(frozen=True)
class Sheet:
    """Rows and columns count from 0 at the cell A1."""

    #: "" for a text file.
    name: str
    #: By position. A column with nothing in it is left out.
    columns: dict[int, Column]
    height: int
    hidden: bool = False
    #: How many fields each line of a text file has.
    widths: Codes | None = None
    #: The decimal mark that goes with a text file's separator.
    usual_decimal: str | None = None
    #: Sentences on what had to be assumed to read it.
    assumed: tuple[AnyMessage, ...] = ()

    @classmethod
    @_without_collection()
    def of(
        cls,
        name: str,
        rows: Iterable[Sequence[Cell]],
        hidden: bool = False,
        expected: int = MAX_ROWS,
        is_text: bool = False,
    ) -> Self:
        """`expected` is about how many rows there are, to show progress by."""
        seen: dict[int, dict[Cell, int]] = defaultdict(lambda: defaultdict(count(1).__next__, {"": 0}))
        pieces: dict[int, list[tuple[int, Codes]]] = defaultdict(list)
        height, rows = 0, iter(rows)
        while chunk := list(islice(rows, _ROWS_AT_ONCE)):
            check_limit(max(map(len, chunk)), MAX_COLUMNS, "columns")
            for position, cells in enumerate(zip_longest(*chunk, fillvalue="")):
                if cells[0] != "" or cells.count("") < len(cells):
                    coded = map(seen[position].__getitem__, cells if is_text else _truths_as_text(cells))
                    codes = np.fromiter(coded, np.int32, len(cells))
                    pieces[position].append((height, codes))
            height += len(chunk)
            reached(SPLITTING * height / max(expected, height))
            check_limit(height, MAX_ROWS, "rows or more")
            check_limit(height * len(pieces), MAX_CELLS, "cells or more")
        columns = {at: _assemble(list(seen.pop(at)), pieces.pop(at), height) for at in sorted(pieces)}
        return cls(
            name, {at: column for at, column in columns.items() if column.filled.any()}, height, hidden
        )

    def row(self, row: int) -> dict[int, Cell]:
        """The filled cells of a row, by position."""
        return {at: column[row] for at, column in self.columns.items() if column.codes[row]}


def _truths_as_text(cells: Sequence[Cell]) -> Sequence[Cell]:
    """Python would take TRUE for the number 1."""
    if bool not in set(map(type, cells)):
        return cells
    return [str(cell).upper() if isinstance(cell, bool) else cell for cell in cells]


def _assemble(values: list[Cell], pieces: list[tuple[int, Codes]], height: int) -> Column:
    codes = np.zeros(height, dtype=np.int32)
    for start, piece in pieces:
        codes[start : start + len(piece)] = piece
    column = Column(values, codes)
    try:
        spaces = np.flatnonzero(np.fromiter(map(str.isspace, cast(list[str], values)), bool, len(values)))
    except TypeError:
        spaces = np.flatnonzero([type(cell) is str and cell.isspace() for cell in values])
    return column.without(np.isin(codes, spaces))


def column_letters(position: int) -> str:
    return (column_letters(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


@lru_cache(maxsize=MAX_COLUMNS)
def column_position(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(letters[::-1])) - 1


def cell_name(row: int, position: int) -> str:
    return f"{column_letters(position)}{row + 1}"
