"""Find the rows of headers of each table down a sheet, and the titles above them."""

from dataclasses import dataclass

import numpy as np

from xlqueue.reading.cells.column import Cell, text_of
from xlqueue.reading.cells.durations import unit_in
from xlqueue.reading.cells.kinds import Kind, kind_of
from xlqueue.reading.layout.meanings import labels_a_total
from xlqueue.reading.layout.row_kinds import RowKinds, is_name_and_value

_MOST_HEADER_ROWS = 3
_MOST_TITLE_ROWS = 12
#: Characters. Longer text above the headers is a title or a note.
_LONGEST_HEADER = 50
#: Labels amid data start a new table only if one of them has one of these roles.
_ROLES_OF_A_TABLE = {"start", "date", "calls", "aht", "answered", "abandoned"}
#: They must also be this share as many as the cells of the first row below them.
_LEAST_SHARE_HEADED = 0.6


@dataclass(frozen=True)
class TableHead:
    """Where a table begins."""

    #: The first of the rows of labels that stand above its data.
    top: int
    #: Empty where the sheet opens with data.
    header_rows: list[int]


def find_heads(rows: RowKinds) -> list[TableHead]:
    """Find where each table begins, from the top down. Headers stand where labels give way to data."""
    # These arrays have an entry for each filled row, and `start` and `end` are indices into them.
    is_data = rows.is_data[rows.filled]
    full_rows_so_far = np.cumsum(is_data & (rows.value_count[rows.filled] > 1))
    starts_of_labels = np.flatnonzero(~is_data & np.append(True, is_data[:-1]))
    ends_of_labels = np.flatnonzero(~is_data[:-1] & is_data[1:]) + 1

    heads = []
    if is_data[:1].any():
        heads.append(TableHead(top=0, header_rows=[]))
    # Labels at the foot of the sheet have a start but no end, and head nothing.
    for start, end in zip(starts_of_labels, ends_of_labels, strict=False):
        label_rows = rows.filled[start:end]
        header_rows = _choose_header_rows(rows, label_rows[-_MOST_TITLE_ROWS:].tolist())
        is_amid_data = full_rows_so_far[start] > 0
        if not is_amid_data or _starts_a_table(rows, header_rows, first_data_row=int(rows.filled[end])):
            heads.append(TableHead(int(label_rows[0]), header_rows))
    return heads


def _choose_header_rows(rows: RowKinds, label_rows: list[int]) -> list[int]:
    """Choose the headers among some rows of labels: a main row, with any units below and groups above."""
    main = _main_header_row(rows, label_rows)
    if rows.has_times_across[main]:
        return [main]
    header_rows = [main]
    if main + 1 in label_rows and _continues_headers_below(rows, main + 1):
        header_rows.append(main + 1)
    while len(header_rows) < _MOST_HEADER_ROWS:
        above = header_rows[0] - 1
        if above not in label_rows or not _continues_headers_above(rows, above, main):
            break
        header_rows.insert(0, above)
    return header_rows


def _main_header_row(rows: RowKinds, label_rows: list[int]) -> int:
    """Return the lowest of those rows of labels that look most like headers."""
    wide = [row for row in label_rows if _has_several_labels(rows.cells(row))]
    known = [row for row in wide if rows.heads_a_grid(row) or len(rows.roles(row)) > 1]
    likely = [row for row in wide if not _is_mistyped_data(rows, row)]
    return (known or likely or wide or label_rows)[-1]


def _has_several_labels(cells: list[Cell]) -> bool:
    """Tell whether a row has several cells, and is not a name with its value."""
    return len(cells) > 1 and not is_name_and_value(cells)


def _is_mistyped_data(rows: RowKinds, row: int) -> bool:
    """Tell whether a row has a day beside words that mean nothing, as when its number was mistyped."""
    return not rows.roles(row) and kind_of(rows.cells(row)[0]) == Kind.DAY


def _may_be_headers(rows: RowKinds, row: int) -> bool:
    """Tell whether a row has only text, and is neither a name with its value nor a total."""
    cells = rows.cells(row)
    return not (rows.value_count[row] or is_name_and_value(cells) or labels_a_total(text_of(cells[0])))


def _continues_headers_below(rows: RowKinds, row: int) -> bool:
    """Tell whether the row of labels right under the main headers adds to them, as a row of units does."""
    if not _may_be_headers(rows, row):
        return False
    cells = rows.cells(row)
    first = text_of(cells[0])
    # A colon near the end is that of a format such as mm:ss.
    return len(cells) > 1 or bool(unit_in(first)) or ":" in first[-4:]


def _continues_headers_above(rows: RowKinds, row: int, main: int) -> bool:
    """Tell whether a row of labels above the main headers names groups of them, and is no title."""
    cells = rows.cells(row)
    if is_name_and_value(cells) or any(len(text_of(cell)) > _LONGEST_HEADER for cell in cells):
        return False
    if rows.value_count[row]:
        needs_days = _has_repeats(rows.cells(main)) or rows.has_days_across[main]
        return bool(rows.has_days_across[row] and needs_days)
    if _is_placed_like_a_title(rows, row):
        return len(cells) == 2 and row == main - 1 and _cannot_stand_alone(rows, main)
    return True


def _has_repeats(cells: list[Cell]) -> bool:
    """Tell whether any two of some cells are the same."""
    return len(set(cells)) < len(cells)


def _is_placed_like_a_title(rows: RowKinds, row: int) -> bool:
    """Tell whether a row fills only the first column or the first two."""
    positions = list(rows.sheet.row(row))
    return len(positions) <= 2 and positions == list(rows.sheet.columns)[: len(positions)]


def _cannot_stand_alone(rows: RowKinds, main: int) -> bool:
    """Tell whether the main headers need a row above them, because they repeat or none names the calls."""
    if rows.has_days_across[main]:
        return False
    return _has_repeats(rows.cells(main)) or "calls" not in rows.roles(main)


def _starts_a_table(rows: RowKinds, header_rows: list[int], first_data_row: int) -> bool:
    """Tell whether labels amid data are headers, and not a note or a row that went wrong."""
    if any(map(rows.heads_a_grid, header_rows)):
        return True
    headed = {position for row in header_rows for position in rows.sheet.row(row)}
    if len(headed) < max(2, _LEAST_SHARE_HEADED * len(rows.cells(first_data_row))):
        return False
    if rows.value_count[header_rows].any() or not _may_be_headers(rows, header_rows[-1]):
        return False
    return any(_ROLES_OF_A_TABLE.intersection(rows.roles(row)) for row in header_rows)


def titles_above(rows: RowKinds, header_row: int) -> list[list[Cell]]:
    """Return the filled cells of each row between a row of headers and the data above it, nearest first."""
    rows_above = rows.filled[: np.searchsorted(rows.filled, header_row)]
    titles = []
    for row in reversed(rows_above[-_MOST_TITLE_ROWS:].tolist()):
        if _is_of_the_table_above(rows, row):
            break
        titles.append(rows.cells(row))
    return titles


def _is_of_the_table_above(rows: RowKinds, row: int) -> bool:
    """Tell whether a row is surely data. A title may have a date, a time stamp or one number."""
    if not (rows.count[Kind.NUMBER][row] or rows.count[Kind.CLOCK][row]):
        return False
    cells = rows.cells(row)
    if kind_of(cells[0]) in (Kind.CLOCK, Kind.STAMP):
        return True
    return bool(rows.value_count[row] > 1) and not is_name_and_value(cells)
