"""Find where a sheet's tables are: their titles, their rows of headers, and the rows under those.

This is the one finder of tables, for files of intervals and for call logs. It cuts a sheet into groups of
columns (`side_by_side.py`), and then cuts each group at its rows of headers (`header_rows.py`).
"""

import weakref
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from xlqueue.numerics.arrays import Ints
from xlqueue.reading.cells.column import Cell
from xlqueue.reading.cells.kinds import Kind, Kinds, kinds_of
from xlqueue.reading.formats.sheet import Sheet, cell_name
from xlqueue.reading.layout.areas import on_sheet
from xlqueue.reading.layout.header_rows import TableHead, find_heads, titles_above
from xlqueue.reading.layout.row_kinds import RowKinds
from xlqueue.reading.layout.side_by_side import split_side_by_side


@dataclass(frozen=True)
class Extent:
    """The rectangle of a sheet that a region takes up, with the labels above its data. It is never turned."""

    #: The kind of each cell down the whole sheet, by the position of each of the rectangle's columns.
    kinds: dict[int, Kinds]
    #: The rectangles of one group of columns follow each other with no gap, and cover the sheet's height.
    rows: range


@dataclass(frozen=True)
class Region:
    """One table of a sheet."""

    #: The sheet with only this table's columns. A grid with times across the top is turned on its side.
    sheet: Sheet
    #: The kind of each cell of `sheet`, by its column's position.
    kinds: dict[int, Kinds]
    #: The filled cells of the rows above the headers, the nearest first.
    titles: list[list[Cell]]
    #: Empty where the table has no headers.
    header_rows: list[int]
    #: The rows under the headers that are not blank. Empty where the columns hold labels and no data.
    rows: Ints
    #: Where it is, with its titles, as the setting "range" takes it.
    range: str
    extent: Extent
    #: Gives the name in the file, such as "C12", of the cell at a row and position of `sheet`.
    place: Callable[[int, int], str] = cell_name

    @property
    def is_turned(self) -> bool:
        """Tell whether the table was transposed, because in the file its times run across the top."""
        return self.place is not cell_name

    def first_place(self, row: int) -> str:
        """Return the address in the file, such as "A12", of the table's first cell in a row.

        `row` is a row of the region's `sheet`, counted from 0.
        """
        return self.place(row, min(self.sheet.columns))


#: The regions of each sheet that is still in use, by the sheet's `id`, since a sheet cannot be hashed.
#: No region may refer to the sheet that is its key, or that sheet would never be freed.
_regions_by_sheet: dict[int, tuple[Region, ...]] = {}


def find_regions(sheet: Sheet) -> tuple[Region, ...]:
    """Return a sheet's tables, from the top down within each group of columns, and from left to right.

    A sheet is searched only once, however many readers ask. They share the regions, so none may change them.
    """
    key = id(sheet)
    if key not in _regions_by_sheet:
        _regions_by_sheet[key] = tuple(_search(sheet))
        weakref.finalize(sheet, _regions_by_sheet.pop, key)
    return _regions_by_sheet[key]


def _search(sheet: Sheet) -> Iterator[Region]:
    """Yield a sheet's tables: by group of columns from left to right, and top down within each group."""
    kinds = {position: kinds_of(column) for position, column in sheet.columns.items()}
    for positions in split_side_by_side(sheet, kinds):
        group = replace(sheet, columns={position: sheet.columns[position] for position in positions})
        group_kinds = {position: kinds[position] for position in positions}
        yield from _regions_down(RowKinds(group, group_kinds))


def _regions_down(rows: RowKinds) -> Iterator[Region]:
    """Yield the tables that stand one above another in one group of a sheet's columns, from the top down.

    A grid with times across the top is transposed. Columns with labels but no data give one region with no
    rows.
    """
    heads = find_heads(rows)
    if not heads and len(rows.filled):
        yield _region_of_labels(rows)
    height = rows.sheet.height
    foot = TableHead(top=height, header_rows=[height])
    for number, head in enumerate(heads):
        next_head = heads[number + 1] if number + 1 < len(heads) else foot
        top = head.top if number else 0
        extent = Extent(rows.kinds, range(top, next_head.top))
        region = _region_under(rows, head.header_rows, next_head.header_rows[0], extent)
        has_times_across = bool(head.header_rows) and rows.has_times_across[head.header_rows[-1]]
        yield _turned(region) if has_times_across else region


def _region_of_labels(rows: RowKinds) -> Region:
    """Make the one region for a group of columns that has no row of data. It has no titles, headers or rows.

    Its extent is the sheet's whole height, since the columns may still be a call log that is all text.
    """
    no_rows = rows.filled[:0]
    return Region(
        sheet=rows.sheet,
        kinds=rows.kinds,
        titles=[],
        header_rows=[],
        rows=no_rows,
        range=_range_of(rows, int(rows.filled[0]), no_rows),
        extent=Extent(rows.kinds, range(rows.sheet.height)),
    )


def _region_under(rows: RowKinds, header_rows: list[int], end: int, extent: Extent) -> Region:
    """Make the region (one table) of the filled rows below `header_rows` and before the row `end`.

    With no header rows, it starts at the sheet's top and has no titles. Otherwise it takes the titles above
    them. `extent`, the rectangle that it takes up, is stored as given.
    """
    first_row = header_rows[-1] + 1 if header_rows else 0
    start_index, end_index = np.searchsorted(rows.filled, [first_row, end])
    body = rows.filled[start_index:end_index]
    titles = titles_above(rows, header_rows[0]) if header_rows else []
    header_index = np.searchsorted(rows.filled, min(header_rows, default=0))
    top = int(rows.filled[header_index - len(titles)])
    return Region(rows.sheet, rows.kinds, titles, header_rows, body, _range_of(rows, top, body), extent)


def _range_of(rows: RowKinds, top: int, body: Ints) -> str:
    """Return a table's range as Excel writes it, such as "Calls!A1:D97", across its filled columns.

    It runs from the row `top` to the last of the rows `body` that has a cell other than text, or is only the
    row `top` if none has. Both count from 0.
    """
    bottom = int(body[rows.value_count[body] > 0].max(initial=top))
    used = [
        position for position, column in rows.sheet.columns.items() if column.codes[top : bottom + 1].any()
    ]
    return on_sheet(rows.sheet.name, f"{cell_name(top, used[0])}:{cell_name(bottom, used[-1])}")


def _turned(region: Region) -> Region:
    """Return a transposed copy of a grid with times across the top, so that they run down the left.

    The columns to the left of the first time become its header rows. Its `place` still gives each cell's
    address in the file.
    """
    times_row = region.header_rows[-1]
    file_rows = np.append(times_row, region.rows)
    file_positions = [position for position, kinds in region.kinds.items() if kinds[file_rows].any()]
    turned_rows = (region.sheet.columns[position].take(file_rows).cells() for position in file_positions)
    sheet = Sheet.of(region.sheet.name, turned_rows)
    # The columns to the left of the first time become the rows of headers.
    header_count = [region.kinds[position][times_row] for position in file_positions].index(Kind.CLOCK)
    return replace(
        region,
        sheet=replace(sheet, usual_decimal=region.sheet.usual_decimal),
        kinds={position: kinds_of(column) for position, column in sheet.columns.items()},
        header_rows=list(range(header_count)),
        rows=np.arange(header_count, len(file_positions)),
        place=lambda row, position: cell_name(file_rows[position], file_positions[row]),
    )
