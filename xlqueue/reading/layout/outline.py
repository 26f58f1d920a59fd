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
    """Return the rectangle of each table on a sheet: its range of rows, and the kinds of its columns' cells.

    They run from the top down within each group of columns, and from left to right. In a sheet of over
    `_MOST_ROWS_SEARCHED` rows, only those near its ends and its blank rows are searched. The others go with
    the table above them, and their kinds are BLANK.
    """
    searched = sheet if sheet.height <= _MOST_ROWS_SEARCHED else _abridged(sheet)
    return [region.extent for region in find_regions(searched)]


def _abridged(sheet: Sheet) -> Sheet:
    """Return a copy of a sheet that is blank but for the rows near its top, its foot and its first few gaps.

    A gap is one or more blank rows between filled ones. Every row keeps its number.
    """
    is_filled = np.zeros(sheet.height, dtype=bool)
    for column in sheet.columns.values():
        is_filled |= column.filled
    kept_rows = np.flatnonzero(_near_ends_and_gaps(is_filled))
    columns = {position: _with_only(column, kept_rows) for position, column in sheet.columns.items()}
    return replace(sheet, columns=columns)


def _near_ends_and_gaps(is_filled: Bools) -> Bools:
    """Mark the filled rows that are near either end of a sheet, or near a gap of blank rows.

    Those are the first and last `_ROWS_AT_EACH_END` filled rows, and `_ROWS_BESIDE_A_GAP` of them on each
    side of the first `_MOST_GAPS` gaps.
    """
    filled_rows = np.flatnonzero(is_filled)
    is_near = np.zeros(len(is_filled), dtype=bool)
    is_near[filled_rows[:_ROWS_AT_EACH_END]] = True
    is_near[filled_rows[-_ROWS_AT_EACH_END:]] = True
    after_gaps = np.flatnonzero(np.diff(filled_rows) > 1) + 1
    for index in after_gaps[:_MOST_GAPS].tolist():
        is_near[filled_rows[max(index - _ROWS_BESIDE_A_GAP, 0) : index + _ROWS_BESIDE_A_GAP]] = True
    return is_near


def _with_only(column: Column, rows: Ints) -> Column:
    """Return a column of the same length that is blank but for `rows`.

    For a few rows, this is faster than `Column.blanked`.
    """
    kept = column.take(rows)
    codes = np.zeros_like(column.codes)
    codes[rows] = kept.codes
    return Column(kept.values, codes)
