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
    """List each table's first row of labels and its rows of headers, from the top of a sheet down.

    Headers stand where rows of labels give way to rows of data. Below earlier data, labels begin a table only
    if they look like headers and not like a note. A sheet that opens with data gives a first entry at row 0,
    with no header rows.
    """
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
    """Return those of `label_rows` that are a table's headers, as rows of the sheet from the top down.

    They are the row that looks most like headers, any row of units right below it, and any rows of group
    names right above it: `_MOST_HEADER_ROWS` at most. A row of times across a grid stands alone.
    """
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
    """Return the one of `label_rows`, which are rows of the sheet, that is most likely a table's headers.

    Rows with several cells, other than a name with its value, are preferred. Among those, the best have days
    or times across, or two recognised headers, and the worst look like mistyped data. Of equals, the lowest
    on the sheet wins.
    """
    wide = [row for row in label_rows if _has_several_labels(rows.cells(row))]
    known = [row for row in wide if rows.heads_a_grid(row) or len(rows.roles(row)) > 1]
    likely = [row for row in wide if not _is_mistyped_data(rows, row)]
    return (known or likely or wide or label_rows)[-1]


def _has_several_labels(cells: list[Cell]) -> bool:
    """Tell whether a row has two or more filled cells, and the first does not end in a colon."""
    return len(cells) > 1 and not is_name_and_value(cells)


def _is_mistyped_data(rows: RowKinds, row: int) -> bool:
    """Tell whether a row's first filled cell is a date or a weekday, and no cell is a recognised header.

    Such a row is likely to be data whose number was mistyped.
    """
    return not rows.roles(row) and kind_of(rows.cells(row)[0]) == Kind.DAY


def _may_be_headers(rows: RowKinds, row: int) -> bool:
    """Tell whether a row has only text, and its first cell neither ends in a colon nor labels a total."""
    cells = rows.cells(row)
    return not (rows.value_count[row] or is_name_and_value(cells) or labels_a_total(text_of(cells[0])))


def _continues_headers_below(rows: RowKinds, row: int) -> bool:
    """Tell whether the row of labels right under the main headers adds to them, as a row of units does.

    It must be all text, and be neither a total nor a name with its value. It must also have several cells, or
    one that names a unit of time or a format such as mm:ss.
    """
    if not _may_be_headers(rows, row):
        return False
    cells = rows.cells(row)
    first = text_of(cells[0])
    # A colon near the end is that of a format such as mm:ss.
    return len(cells) > 1 or bool(unit_in(first)) or ":" in first[-4:]


def _continues_headers_above(rows: RowKinds, row: int, main: int) -> bool:
    """Tell whether `row`, above the row of headers `main`, names groups of those headers and is no title.

    A name with its value, or text over `_LONGEST_HEADER` characters, never does. A row with more than text
    does only if it has days across, and the main headers repeat or have days too. A row that fills only the
    first column or two does only if it has two cells, and is right above headers that repeat or name no
    calls. Any other row does.
    """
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
    """Tell whether a row fills just the first, or just the first two, of the sheet's used columns."""
    positions = list(rows.sheet.row(row))
    return len(positions) <= 2 and positions == list(rows.sheet.columns)[: len(positions)]


def _cannot_stand_alone(rows: RowKinds, main: int) -> bool:
    """Tell whether the headers in the row `main` need a row above: some repeat, or none names the calls.

    A row of days across a grid never does.
    """
    if rows.has_days_across[main]:
        return False
    return _has_repeats(rows.cells(main)) or "calls" not in rows.roles(main)


def _starts_a_table(rows: RowKinds, header_rows: list[int], first_data_row: int) -> bool:
    """Tell whether rows of labels amid data are a new table's headers, and not a note or a faulty row.

    They are if one has days or times across a grid. Otherwise they must be all text, name one of
    `_ROLES_OF_A_TABLE` (such as calls or a date), and fill at least two columns and `_LEAST_SHARE_HEADED` as
    many as `first_data_row` does. Their last row must be neither a total nor a name with its value.
    """
    if any(map(rows.heads_a_grid, header_rows)):
        return True
    headed = {position for row in header_rows for position in rows.sheet.row(row)}
    if len(headed) < max(2, _LEAST_SHARE_HEADED * len(rows.cells(first_data_row))):
        return False
    if rows.value_count[header_rows].any() or not _may_be_headers(rows, header_rows[-1]):
        return False
    return any(_ROLES_OF_A_TABLE.intersection(rows.roles(row)) for row in header_rows)


def titles_above(rows: RowKinds, header_row: int) -> list[list[Cell]]:
    """Return the filled cells of each row between a row of headers and the data above it, nearest first.

    Blank rows are skipped, and there are `_MOST_TITLE_ROWS` rows at most. With no data above, they run to the
    sheet's top.
    """
    rows_above = rows.filled[: np.searchsorted(rows.filled, header_row)]
    titles = []
    for row in reversed(rows_above[-_MOST_TITLE_ROWS:].tolist()):
        if _is_of_the_table_above(rows, row):
            break
        titles.append(rows.cells(row))
    return titles


def _is_of_the_table_above(rows: RowKinds, row: int) -> bool:
    """Tell whether a row is surely data, and not a title of the table below it.

    It must have a number or a time with no date. It must also start with a time of day, dated or not, or else
    have several cells that are not text and a first cell that does not end in a colon.
    """
    if not (rows.count[Kind.NUMBER][row] or rows.count[Kind.CLOCK][row]):
        return False
    cells = rows.cells(row)
    if kind_of(cells[0]) in (Kind.CLOCK, Kind.STAMP):
        return True
    return bool(rows.value_count[row] > 1) and not is_name_and_value(cells)
