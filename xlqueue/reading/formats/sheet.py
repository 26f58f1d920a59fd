"""Hold a sheet's cells by column, and name its columns and cells as Excel does."""

import gc
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from itertools import count, islice, zip_longest
from string import ascii_uppercase
from typing import Self

import numpy as np

from xlqueue.messages import AnyMessage
from xlqueue.reading.cells.column import BLANK_CODE, Cell, Codes, Column
from xlqueue.reading.formats.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, check_limit
from xlqueue.reading.formats.progress import SPLITTING_SHARE, report_share_done

#: Rows are turned into columns this many at a time, so that a file's cells are never all in memory at once.
_ROWS_A_CHUNK = 512
_LETTER_COUNT = len(ascii_uppercase)


@dataclass(frozen=True)
class Sheet:
    """The cells of a worksheet or a text file. Rows and columns count from 0 at the cell A1."""

    #: "" for a text file.
    name: str
    #: By position, from left to right. A column with nothing in it is left out.
    columns: dict[int, Column]
    #: The number of rows, which every column has.
    height: int
    #: Whether the workbook hides the sheet.
    hidden: bool = False
    #: For a text file, the number of cells in each row, blank ones included.
    row_widths: Codes | None = None
    #: The decimal mark that goes with a text file's separator.
    usual_decimal: str | None = None
    #: Sentences on what had to be assumed to read it.
    assumed: tuple[AnyMessage, ...] = ()

    @classmethod
    def of(
        cls,
        name: str,
        rows: Iterable[Sequence[Cell]],
        *,
        hidden: bool = False,
        expected_rows: int = MAX_ROWS,
        is_text: bool = False,
    ) -> Self:
        """Make a sheet from rows of any lengths, and refuse one that is over the limits.

        A cell with nothing but spaces becomes blank, and True and False become text. `expected_rows` is only
        for showing progress. `is_text` promises that every cell is text, which spares the search for True
        and False, and so saves up to a tenth of the CPU time to split 200,000 rows of CSV.
        """
        builders: dict[int, _ColumnBuilder] = defaultdict(_ColumnBuilder)
        height = 0
        with _without_collection():
            for chunk in _chunks(rows):
                for position, cells in _filled_columns(chunk):
                    builders[position].add(height, cells if is_text else _truths_as_text(cells))
                height += len(chunk)
                report_share_done(SPLITTING_SHARE * height / max(expected_rows, height))
                check_limit(height, MAX_ROWS, "rows or more")
                check_limit(height * len(builders), MAX_CELLS, "cells or more")
            columns = _build_columns(builders, height)
        return cls(name, columns, height, hidden=hidden)

    def row(self, row: int) -> dict[int, Cell]:
        """Return the filled cells of a row, keyed by the position of their column. Both count from 0."""
        return {
            position: column[row]
            for position, column in self.columns.items()
            if column.codes[row] != BLANK_CODE
        }


class _ColumnBuilder:
    """Collects one column's cells, a chunk of rows at a time, as codes into its distinct values."""

    def __init__(self) -> None:
        """Start with no rows, and with the blank as the only value."""
        # Looking up a new value gives it the next code, so a chunk is coded with no loop in Python.
        next_code = count(BLANK_CODE + 1).__next__
        self._code_of: dict[Cell, int] = defaultdict(next_code, {"": BLANK_CODE})
        #: The first row and the codes of each chunk that was added.
        self._chunks: list[tuple[int, Codes]] = []

    def add(self, first_row: int, cells: Sequence[Cell]) -> None:
        """Record `cells` as the column's rows from `first_row`, counted from 0, downwards."""
        codes = np.fromiter(map(self._code_of.__getitem__, cells), np.int32, len(cells))
        self._chunks.append((first_row, codes))

    def build(self, height: int) -> Column:
        """Return the column of the cells that were added, with `height` rows.

        Rows that were never added, and cells of only spaces, are blank. The builder cannot be used again.
        """
        values = list(self._code_of)
        # The look-up table is the largest thing held, and is freed before more memory is taken.
        self._code_of.clear()
        codes = np.full(height, BLANK_CODE, dtype=np.int32)
        for first_row, chunk_codes in self._chunks:
            codes[first_row : first_row + len(chunk_codes)] = chunk_codes
        is_spaces = [isinstance(cell, str) and cell.isspace() for cell in values]
        return Column(values, codes).blanked(np.array(is_spaces)[codes])


def _build_columns(builders: dict[int, _ColumnBuilder], height: int) -> dict[int, Column]:
    """Build each column with `height` rows, and return those that hold anything.

    They are keyed by position, from left to right. `builders` is emptied to free memory.
    """
    columns = {}
    for position in sorted(builders):
        column = builders.pop(position).build(height)
        if column.filled.any():
            columns[position] = column
    return columns


def _chunks(rows: Iterable[Sequence[Cell]]) -> Iterator[list[Sequence[Cell]]]:
    """Yield rows in lists of `_ROWS_A_CHUNK`, of which the last may be shorter."""
    remaining_rows = iter(rows)
    while chunk := list(islice(remaining_rows, _ROWS_A_CHUNK)):
        yield chunk


def _filled_columns(rows: list[Sequence[Cell]]) -> Iterator[tuple[int, Sequence[Cell]]]:
    """Yield the position, from 0, and the cells of each column that has anything in these rows.

    Short rows are padded with "". Raise FileError if a row has more than MAX_COLUMNS cells.
    """
    check_limit(max(map(len, rows)), MAX_COLUMNS, "columns")
    for position, cells in enumerate(zip_longest(*rows, fillvalue="")):
        if cells.count("") < len(cells):
            yield position, cells


def _truths_as_text(cells: Sequence[Cell]) -> Sequence[Cell]:
    """Return cells with "TRUE" and "FALSE" for True and False, which Python would take for 1 and 0."""
    if bool not in set(map(type, cells)):
        return cells
    return [str(cell).upper() if isinstance(cell, bool) else cell for cell in cells]


@contextmanager
def _without_collection() -> Iterator[None]:
    """Switch off the garbage collector within the block.

    Rows make no cycles, but their number would have Python search for some, time after time. This saves 7%
    of the CPU time to split 200,000 rows of CSV.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def column_letters(position: int) -> str:
    """Return Excel's letters for a column's position: "A" for 0, "Z" for 25 and "AA" for 26."""
    rounds, last_letter = divmod(position, _LETTER_COUNT)
    first_letters = column_letters(rounds - 1) if rounds > 0 else ""
    return first_letters + ascii_uppercase[last_letter]


@lru_cache(maxsize=MAX_COLUMNS)
def column_position(letters: str) -> int:
    """Return the position of the column with these capital letters: 0 for "A", and 26 for "AA".

    A wide xlsx sheet asks this for every cell. The cache takes the CPU time to mend one of 330,000 cells
    from 1.0 s to 0.8 s.
    """
    # The letters are the digits of a number in base 26, in which A is 1 and there is no zero.
    number = 0
    for letter in letters:
        number = number * _LETTER_COUNT + ord(letter) - ord("A") + 1
    return number - 1


def cell_name(row: int, position: int) -> str:
    """Return Excel's name for the cell at a row and a column, both counted from 0: "B3" for 2 and 1."""
    return f"{column_letters(position)}{row + 1}"
