"""Find the cells that lie far from any table, such as one that was typed by accident in the last row.

This is above all a guard on memory. Calamine sets memory aside for every place in the rectangle that holds a
sheet's cells, and ends the process if it cannot. With one stray cell at CV100000, a table of three rows takes
0.8 s of CPU time and 300 MB more to read whole, against 0.02 s once that cell is dropped.
"""

import numpy as np

from xlqueue.errors import FileError
from xlqueue.numerics.arrays import Bools, Ints
from xlqueue.reading.formats.limits import MAX_CELLS
from xlqueue.reading.formats.sheet import cell_name

#: A sheet is read whole if it has no more places than this, or than so many for each filled cell.
_SMALL_AREA = 500_000
_USUAL_PLACES_A_CELL = 10
#: Without its stray cells, a sheet must keep within this many places, or so many for each filled cell.
_LARGE_AREA = 2_000_000
_MOST_PLACES_A_CELL = 200
#: A cell is near a table if it is no more than this many rows or columns on from the last cell that is.
_ROW_GAP = 100
_COLUMN_GAP = 20


def is_compact(area: int, filled_count: int) -> bool:
    """Tell whether a sheet is small or full enough to be read whole. `area` is its rows times its columns.

    The area may be up to `_SMALL_AREA`, or `_USUAL_PLACES_A_CELL` times the count of filled cells if that is
    more, but never over MAX_CELLS.
    """
    allowed_area = max(_SMALL_AREA, _USUAL_PLACES_A_CELL * filled_count)
    return area <= min(allowed_area, MAX_CELLS)


def find_strays(rows: Ints, columns: Ints) -> Bools:
    """Return a mask of the filled cells to leave out, given the row and column of each, counted from 0.

    These strays lie below or to the right of every table, past a gap of over `_ROW_GAP` rows or `_COLUMN_GAP`
    columns. A sheet that is small or full enough to be read whole has none. Raise FileError if a sheet is too
    spread out even without its strays.
    """
    if not len(rows) or is_compact(_area_from_a1(rows, columns), len(rows)):
        return np.zeros(len(rows), dtype=bool)
    in_table = _in_tables(rows, columns)
    is_far_below = _is_beyond_gap(rows, in_table, _ROW_GAP)
    is_far_right = _is_beyond_gap(columns, in_table, _COLUMN_GAP)
    is_stray = is_far_below | is_far_right
    _check_area(rows[~is_stray], columns[~is_stray])
    return is_stray


def _check_area(rows: Ints, columns: Ints) -> None:
    """Raise FileError if a sheet's filled cells, at these rows and columns, cover too large an area to read.

    They do if the rectangle around them is over both `_LARGE_AREA` cells and `_MOST_PLACES_A_CELL` times
    their number, or if the rectangle from A1 is over MAX_CELLS.
    """
    # Calamine's rectangle starts at the first filled row and column.
    enclosed_area = _area_from_a1(rows - rows.min(), columns - columns.min())
    is_too_sparse = enclosed_area > max(_LARGE_AREA, _MOST_PLACES_A_CELL * len(rows))
    if is_too_sparse or _area_from_a1(rows, columns) > MAX_CELLS:
        corner = cell_name(int(rows.max()), int(columns.max()))
        raise FileError(
            f"A sheet has {len(rows):,} filled cells that reach as far as {corner}, "
            "which is too large an area to read. "
            "Copy the table that you want to A1 of a new workbook, or split it by queue or by year."
        )


def _area_from_a1(rows: Ints, columns: Ints) -> int:
    """Count the cells in the rectangle from A1 to the greatest of some rows and columns, both from 0."""
    return (int(rows.max()) + 1) * (int(columns.max()) + 1)


def _in_tables(rows: Ints, columns: Ints) -> Bools:
    """Mark the filled cells, given by row and column, that touch another both sideways and up or down.

    Those are taken to be in a table. If there are none, only the first cell is marked.
    """
    in_table = _has_neighbour(along=rows, within=columns) & _has_neighbour(along=columns, within=rows)
    if not in_table.any():
        in_table[0] = True
    return in_table


def _has_neighbour(along: Ints, within: Ints) -> Bools:
    """Tell which cells have another with the same `within`, and an `along` that is one more or one less."""
    order = np.lexsort((along, within))
    touches_next = (np.diff(along[order]) == 1) & (np.diff(within[order]) == 0)
    has_neighbour = np.empty(len(order), dtype=bool)
    has_neighbour[order] = np.append(touches_next, False) | np.append(False, touches_next)
    return has_neighbour


def _is_beyond_gap(places: Ints, in_table: Bools, widest_gap: int) -> Bools:
    """Mark the cells that lie past the first gap over `widest_gap` that follows the last table.

    `places` has either the row or the column of each filled cell, and a gap is the difference between two
    successive ones. `in_table` marks the cells that are in a table.
    """
    end_of_tables = places[in_table].max()
    later_places = np.unique(places[places >= end_of_tables])
    # The last place counts as having a gap after it, so that there always is one.
    has_gap_after = np.append(np.diff(later_places) > widest_gap, True)
    last_near_place = later_places[np.argmax(has_gap_after)]
    return places > last_near_place
