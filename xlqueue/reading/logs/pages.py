"""Join regions that stand one above another, where they are pages or pieces of one log."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlqueue.reading.cells.kinds import Kind, Kinds, among
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.layout.regions import Extent
from xlqueue.reading.logs.cells_in_rows import (
    TOP_ROWS,
    filled_rows,
    headers_by_position,
    missing_headers,
    text_width,
    texts_in_row,
    top_rows,
)
from xlqueue.reading.logs.log_table import Bounds

#: The kinds that one column of a log may mix. A wait may be 45 in one row and 1:05 in the next.
_KINDS_THAT_MIX = ((Kind.TEXT,), (Kind.NUMBER, Kind.CLOCK), (Kind.DAY, Kind.STAMP))


@dataclass(frozen=True)
class _Piece:
    """A region, with the row that would be its headers if it began a table."""

    sheet: Sheet
    extent: Extent
    header_row: int
    #: Whether that row has all the headers that the user named.
    is_named: bool

    @property
    def positions(self) -> list[int]:
        """List the sheet's column positions that this block of cells covers, from 0."""
        return list(self.extent.kinds)

    @property
    def headers(self) -> dict[int, str]:
        """Return the filled cells of the header row as `plain_text`, by column position in the sheet."""
        return headers_by_position(self.sheet, self.header_row, self.positions)


def _piece_of(sheet: Sheet, extent: Extent, named: Sequence[str]) -> _Piece | None:
    """Return a block of cells with the row chosen as its headers, or None if no row could be that.

    Among its top rows, that is the first with all the `named` headers, or else the first of the widest that
    are all text. The layout's own header rows will not do, since they may be calls that have only text.
    """
    rows = top_rows(sheet, extent)
    if named:
        for row in rows:
            if not missing_headers(named, texts_in_row(sheet, row)):
                return _Piece(sheet, extent, row, is_named=True)
    widths = [text_width(sheet, row, list(extent.kinds)) for row in rows]
    if not any(widths):
        return None
    return _Piece(sheet, extent, rows[widths.index(max(widths))], is_named=False)


@dataclass
class _GrowingTable:
    """A table to which the regions below it are still being added."""

    first: _Piece
    #: The runs of rows under its headers. There are several where another table interrupts it.
    runs: list[range]

    def add(self, rows: range) -> None:
        """Add a range of the sheet's rows at the table's foot, joined to its last range if the two touch."""
        if self.runs[-1].stop == rows.start:
            self.runs[-1] = range(self.runs[-1].start, rows.stop)
        else:
            self.runs.append(rows)

    def bounds(self) -> Bounds:
        """Return the table's header row, its column positions, and those of its rows that are not blank."""
        positions = self.first.positions
        rows = [filled_rows(self.first.sheet, positions, run) for run in self.runs]
        return Bounds(self.first.header_row, positions, np.concatenate(rows))


def join_downwards(sheet: Sheet, extents: list[Extent], named: Sequence[str]) -> list[Bounds]:
    """Join blocks of cells that stand one above another into tables, and return where each table is.

    A block continues an earlier table if it repeats its headers, and the one above if it has no headers of
    its own. Anything above the first headers is left out. `named` are headers that the user gave, which mark
    a row as one of headers.
    """
    tables: list[_GrowingTable] = []
    above: _GrowingTable | None = None
    for extent in extents:
        piece = _piece_of(sheet, extent, named)
        if piece is not None:
            above = _add_piece(piece, above, tables)
        elif above is not None:
            above.add(extent.rows)
    return [table.bounds() for table in tables]


def _add_piece(piece: _Piece, above: _GrowingTable | None, tables: list[_GrowingTable]) -> _GrowingTable:
    """Add a block's rows to the table that it continues, or to a new one in `tables`, and return that table.

    `above` is the table that the previous block went to. If this block goes to another, its rows above its
    titles and headers are still added to `above`.
    """
    rows = piece.extent.rows
    table = _table_continued_by(piece, above, tables)
    if table is not None and table is above:
        table.add(rows)
        return table
    if above is not None:
        # The rows down to the titles of these headers may still be calls of the table above.
        above.add(range(rows.start, _top_of_titles(piece)))
    under_headers = range(piece.header_row + 1, rows.stop)
    if table is None:
        table = _GrowingTable(piece, [under_headers])
        tables.append(table)
    else:
        table.add(under_headers)
    return table


def _table_continued_by(
    piece: _Piece, above: _GrowingTable | None, tables: list[_GrowingTable]
) -> _GrowingTable | None:
    """Return the table that a block of cells continues, or None if it begins a new one.

    That is the table whose headers it repeats, or else `above`, which the previous block went to, unless the
    block has the signs of a table of its own. It is None if `above` is.
    """
    if above is None:
        return None
    headers = piece.headers
    for table in (above, *tables):
        if _repeats_headers(headers, table.first.headers):
            return table
    return None if _begins_a_table(piece, above) else above


def _repeats_headers(headers: dict[int, str], earlier: dict[int, str]) -> bool:
    """Tell whether `headers` has all of `earlier`, in the same column positions, as a later page would.

    It may have more too, unless `earlier` is a single header.
    """
    # A title may well be the same word as the first header.
    return headers == earlier or (len(earlier) > 1 and earlier.items() <= headers.items())


def _begins_a_table(piece: _Piece, above: _GrowingTable) -> bool:
    """Tell whether a block of cells with new headers is a table of its own, and not more of the one above.

    It is if it alone has the headers that the user named. Otherwise it is not if its headers look like a
    call. It is if they are the same headers in another order, or are more and within `TOP_ROWS` of the top;
    or if they are more or set apart, and stand over other kinds of cell.
    """
    if piece.is_named and not above.first.is_named:
        return True
    if _looks_like_a_call(piece, above):
        return False
    headers = sorted(piece.headers.values())
    headers_above = sorted(above.first.headers.values())
    if headers == headers_above:
        # These are the same columns in another order, which cannot be read under the first headers.
        return True
    is_wider = len(headers) > len(headers_above)
    if is_wider and piece.header_row < TOP_ROWS:
        # What stands above may be only a title, or the details of the export.
        return True
    return (is_wider or _is_set_apart(piece)) and _holds_other_kinds(piece, above)


def _looks_like_a_call(piece: _Piece, above: _GrowingTable) -> bool:
    """Tell whether most of a block's supposed headers also occur as values in their columns higher up.

    Only the rows under the headers of `above` are searched.
    """
    rows_above = slice(above.first.header_row + 1, piece.header_row)
    columns = [piece.sheet.columns[position] for position in piece.headers]
    seen_above = [(column.codes[rows_above] == column.codes[piece.header_row]).any() for column in columns]
    return 2 * sum(seen_above) > len(seen_above)


def _top_of_titles(piece: _Piece) -> int:
    """Return the sheet's row at which the blank rows and one-cell titles right above a block's headers begin.

    It is the header row itself if there are none, and is never above the block.
    """
    row = piece.header_row
    while row > piece.extent.rows.start:
        cell_count = len(headers_by_position(piece.sheet, row - 1, piece.positions))
        if cell_count and text_width(piece.sheet, row - 1, piece.positions) != 1:
            break
        row -= 1
    return row


def _is_set_apart(piece: _Piece) -> bool:
    """Tell whether a blank row or a one-cell title stands right above a block's row of headers."""
    row_above = range(piece.header_row - 1, piece.header_row)
    is_blank_above = not len(filled_rows(piece.sheet, piece.positions, row_above))
    return is_blank_above or _top_of_titles(piece) < piece.header_row


def _holds_other_kinds(piece: _Piece, above: _GrowingTable) -> bool:
    """Tell whether any column that is mostly filled in the table above has only other kinds of cell below.

    Below means under the headers of `piece`. The kinds are text, numbers or times, and dates. If more calls
    followed there, each such column would have its usual kind among them.
    """
    rows_above = slice(above.first.header_row + 1, piece.extent.rows.start)
    rows_below = slice(piece.header_row + 1, piece.extent.rows.stop)
    columns = piece.extent.kinds.values()
    most_filled = max(np.count_nonzero(kinds[rows_above]) for kinds in columns)
    for kinds in columns:
        is_mostly_filled = 2 * np.count_nonzero(kinds[rows_above]) > most_filled
        groups_below = _groups_of_kinds_in(kinds[rows_below])
        if (
            is_mostly_filled
            and groups_below
            and groups_below.isdisjoint(_groups_of_kinds_in(kinds[rows_above]))
        ):
            return True
    return False


def _groups_of_kinds_in(kinds: Kinds) -> set[tuple[Kind, ...]]:
    """Return the groups of `_KINDS_THAT_MIX` that some cells fall in: text, numbers or times, and dates."""
    return {group for group in _KINDS_THAT_MIX if among(kinds, *group).any()}
