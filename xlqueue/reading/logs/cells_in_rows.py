"""Look at single rows of a sheet, to see whether they could be a log's headers."""

from collections.abc import Sequence

import numpy as np

from xlqueue.inputs.words import plain_text, same_name
from xlqueue.numerics.arrays import Ints
from xlqueue.reading.cells.column import text_of
from xlqueue.reading.cells.kinds import Kind, kind_of
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.layout.regions import Extent

#: A log's headers are within so many rows of the top.
TOP_ROWS = 100


def top_rows(sheet: Sheet, extent: Extent) -> list[int]:
    """List the sheet's rows that are not blank, among the first `TOP_ROWS` of a block of cells."""
    return filled_rows(sheet, list(extent.kinds), extent.rows[:TOP_ROWS]).tolist()


def texts_in_row(sheet: Sheet, row: int) -> list[str]:
    """Return the text of each filled cell in a row, across the whole sheet."""
    return [text_of(cell) for cell in sheet.row(row).values()]


def missing_headers(named: Sequence[str], texts: Sequence[str]) -> list[str]:
    """List those of the named headers that are not among some texts, in any letter case."""
    return [header for header in named if not any(same_name(header, text) for text in texts)]


def text_width(sheet: Sheet, row: int, positions: Sequence[int]) -> int:
    """Count a row's filled cells in some columns if they are all text, and otherwise return 0."""
    cells = [sheet.columns[position][row] for position in positions if sheet.columns[position].codes[row]]
    return len(cells) if all(kind_of(cell) == Kind.TEXT for cell in cells) else 0


def filled_rows(sheet: Sheet, positions: Sequence[int], rows: range) -> Ints:
    """Return those of the sheet's `rows` that have a filled cell in any of the columns at `positions`."""
    is_filled = np.zeros(len(rows), dtype=bool)
    for position in positions:
        is_filled |= sheet.columns[position].codes[rows.start : rows.stop] != 0
    return rows.start + np.flatnonzero(is_filled)


def headers_by_position(sheet: Sheet, row: int, positions: Sequence[int]) -> dict[int, str]:
    """Return the text of a row's filled cells in the columns at `positions`, by position in the sheet.

    The text is put through `plain_text`, so that headers compare equal whatever their case.
    """
    cells = {position: sheet.columns[position][row] for position in positions}
    return {position: plain_text(text_of(cell)) for position, cell in cells.items() if cell != ""}
