"""Cells that lie far from any table.

Calamine sets memory aside for every place up to the furthest cell, and ends the process if it cannot.
"""

import numpy as np

from xlqueue.errors import FileError
from xlqueue.numerics.arrays import Bools, Ints
from xlqueue.reading.formats.limits import MAX_CELLS
from xlqueue.reading.formats.sheet import cell_name

#: A sheet is read whole if it has no more places than this, or than so many for each filled cell.
_SMALL_AREA, _USUAL_SPREAD = 500_000, 10
#: Without its stray cells, it must keep within these.
_LARGE_AREA, _WIDEST_SPREAD = 2_000_000, 200
#: A cell is near a table if no more empty rows and columns than these lie between them.
_ROW_GAP, _COLUMN_GAP = 100, 20


def is_compact(area: int, filled: int) -> bool:
    return area <= min(max(_SMALL_AREA, _USUAL_SPREAD * filled), MAX_CELLS)


def find_strays(rows: Ints, columns: Ints, left_out: list[str]) -> Bools:
    """Which of a sheet's filled cells to leave out. Their names are added to `left_out`."""
    if not len(rows) or is_compact(_area(rows, columns), len(rows)):
        return np.zeros(len(rows), dtype=bool)
    in_table = _in_tables(rows, columns)
    stray = _beyond(rows, in_table, _ROW_GAP) | _beyond(columns, in_table, _COLUMN_GAP)
    left_out += map(cell_name, rows[stray].tolist(), columns[stray].tolist())
    rows, columns = rows[~stray], columns[~stray]
    spread = _area(rows - rows.min(), columns - columns.min())
    if spread > max(_LARGE_AREA, _WIDEST_SPREAD * len(rows)) or _area(rows, columns) > MAX_CELLS:
        corner = cell_name(int(rows.max()), int(columns.max()))
        raise FileError(
            f"A sheet has {len(rows):,} filled cells that reach as far as {corner}, "
            "which is too large an area "
            "to read. Copy the table that you want to A1 of a new workbook, or split it by queue or by year."
        )
    return stray


def _area(rows: Ints, columns: Ints) -> int:
    return (int(rows.max()) + 1) * (int(columns.max()) + 1)


def _in_tables(rows: Ints, columns: Ints) -> Bools:
    """The first cell, and those that have a neighbour both in their row and in their column."""
    in_table = np.ones(len(rows), dtype=bool)
    for along, across in (rows, columns), (columns, rows):
        order = np.lexsort((along, across))
        touches = (np.diff(along[order]) == 1) & (np.diff(across[order]) == 0)
        in_table[order] &= np.append(touches, False) | np.append(False, touches)
    in_table[0] |= not in_table.any()
    return in_table


def _beyond(places: Ints, in_table: Bools, gap: int) -> Bools:
    """The cells past the first wide gap after the last table."""
    later = np.unique(places[places >= places[in_table].max()])
    return places > later[np.argmax(np.append(np.diff(later) > gap, True))]
