"""Find roughly where the tables of a long sheet are, without judging each of its cells.

Nearly every time stamp and reference of a call log is different, so to find the kind of each would take
several times as long as to read the log. Tables begin and end at a sheet's top, at its foot and at its
blank rows, so only the rows near those are searched.
"""

from dataclasses import replace

import numpy as np

from xlqueue.numerics.arrays import Bools, Ints
from xlqueue.reading.cells.column import Column
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.layout.regions import Extent, find_regions

#: A sheet of up to this many rows is searched whole.
_MOST_ROWS_SEARCHED = 1000
#: In a longer one, so many rows are searched at the top, and as many at the foot.
_ROWS_AT_EACH_END = 200
#: So many are searched on each side of a blank row, for the first few gaps.
_ROWS_BESIDE_A_GAP = 20
_MOST_GAPS = 30


def find_extents(sheet: Sheet) -> list[Extent]:
    """Return the extents of a sheet's regions, in the order of `find_regions`.

    In a long sheet, the rows that are not searched go with the region above them, and their kinds are blank.
    """
    searched = sheet if sheet.height <= _MOST_ROWS_SEARCHED else _abridged(sheet)
    return [region.extent for region in find_regions(searched)]


def _abridged(sheet: Sheet) -> Sheet:
    """Return a sheet with only the rows near its ends and its gaps. The others are made blank."""
    is_filled = np.zeros(sheet.height, dtype=bool)
    for column in sheet.columns.values():
        is_filled |= column.filled
    kept_rows = np.flatnonzero(_near_ends_and_gaps(is_filled))
    columns = {position: _with_only(column, kept_rows) for position, column in sheet.columns.items()}
    return replace(sheet, columns=columns)


def _near_ends_and_gaps(is_filled: Bools) -> Bools:
    """Mark the first and last filled rows, and the rows on each side of the first few gaps between them."""
    filled_rows = np.flatnonzero(is_filled)
    is_near = np.zeros(len(is_filled), dtype=bool)
    is_near[filled_rows[:_ROWS_AT_EACH_END]] = True
    is_near[filled_rows[-_ROWS_AT_EACH_END:]] = True
    after_gaps = np.flatnonzero(np.diff(filled_rows) > 1) + 1
    for index in after_gaps[:_MOST_GAPS].tolist():
        is_near[filled_rows[max(index - _ROWS_BESIDE_A_GAP, 0) : index + _ROWS_BESIDE_A_GAP]] = True
    return is_near


def _with_only(column: Column, rows: Ints) -> Column:
    """Return a column that is blank but for a few rows. This is faster for them than `Column.without`."""
    kept = column.take(rows)
    codes = np.zeros_like(column.codes)
    codes[rows] = kept.codes
    return Column(kept.values, codes)
