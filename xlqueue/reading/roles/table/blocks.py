"""Cut a table's cells into blocks: one for each series, with its labels and the columns passed along."""

from dataclasses import replace

import numpy as np

from xlqueue.numerics.arrays import Bools
from xlqueue.reading.cells.column import Column
from xlqueue.reading.cells.kinds import Kind
from xlqueue.reading.formats.sheet import column_letters
from xlqueue.reading.interpretation import Block, Field
from xlqueue.reading.layout.columns import TableColumn, day_in, is_dated
from xlqueue.reading.layout.regions import Region
from xlqueue.reading.layout.titles import GridContents
from xlqueue.reading.roles.labels.finding import Labels
from xlqueue.reading.roles.labels.named import roles_with_values
from xlqueue.reading.roles.table.body import Body
from xlqueue.reading.roles.table.description import name_in_messages
from xlqueue.reading.roles.values.series import Series
from xlqueue.reading.wanted import Wanted


def make_blocks(
    region: Region,
    table: Labels,
    body: Body,
    rows: Bools,
    all_series: list[Series],
    unused: list[TableColumn],
    contents: GridContents,
    wanted: Wanted,
) -> list[Block]:
    """Return a block of unparsed cells for each series: a whole list, a grid's day or one queue's columns.

    Each has the rows that `rows` marks, with their times, days, queues and values by role. The `unused`
    columns have no role, and are carried along for the output: all of them with one series, and only those
    of text with several.
    """
    passed_along = _passed_along_with_every_series(table, unused, len(all_series))
    labels_only = Block(
        sheet=region.sheet,
        place=region.place,
        rows=region.rows[rows],
        fields=_label_fields(region, table, body, rows),
        others=_cells_by_header(passed_along, rows),
        too_wide=_rows_wider_than_headers(region)[rows],
        date_from_above=body.date_from_above[rows],
    )
    blocks = []
    for series in all_series:
        values = _value_fields(series, contents, wanted, rows)
        day_and_queue = _day_and_queue_fields(series, table, values, len(labels_only.rows))
        block = replace(labels_only, fields=labels_only.fields | values | day_and_queue)
        if series.passed_along:
            columns = list(dict.fromkeys(passed_along + series.passed_along))
            block = replace(block, others=_cells_by_header(columns, rows))
        blocks.append(block)
    return blocks


def _passed_along_with_every_series(
    table: Labels, unused: list[TableColumn], series_count: int
) -> list[TableColumn]:
    """Return the columns that are copied to the output as they are, beside each day or queue of the table.

    They are all the `unused` columns if `series_count` is 1, and otherwise those that are mostly text. The
    column of weekdays is added if the table has dates too.
    """
    # Numbers beside several days or queues are their totals, which belong to no one interval.
    columns = [column for column in unused if series_count == 1 or column.share(Kind.TEXT) > 0.5]
    if table.has_dates and "weekday" in table.by_role:
        columns.append(table.by_role["weekday"])
    return columns


def _cells_by_header(columns: list[TableColumn], rows: Bools) -> dict[str, Column]:
    """Return the cells that `rows` marks in each column, by header, from left to right.

    A header that repeats gets its column's letter, as in "Notes (F)".
    """
    cells = {}
    for column in sorted(columns, key=lambda column: column.position):
        header = column.name
        if header in cells:
            header = f"{header} ({column_letters(column.position)})"
        cells[header] = column.cells.take(rows)
    return cells


def _label_fields(region: Region, table: Labels, body: Body, rows: Bools) -> dict[str, list[Field]]:
    """Return a list of one field for each role that labels the rows, such as start, date or queue.

    It has the cells that `rows` marks, from a column or from headings between the rows. If nothing gives the
    days and the sheet's name is a day, that is every row's "date".
    """
    cells_by_role = {role: cells.take(rows) for role, cells in body.labels.items()}
    if not table.has_days and "date" not in cells_by_role:
        day_of_sheet = day_in(region.sheet.name)
        if day_of_sheet:
            cells_by_role["date"] = Column.repeat(day_of_sheet, int(rows.sum()))
    fields = {}
    for role, cells in cells_by_role.items():
        column = table.by_role.get(role)
        if column is None:
            fields[role] = [Field(role.title(), cells, table.first.position)]
        else:
            fields[role] = [Field(column.name, cells, column.position)]
    return fields


def _value_fields(
    series: Series, contents: GridContents, wanted: Wanted, rows: Bools
) -> dict[str, list[Field]]:
    """Return a field for each of a series' columns, by role, with the cells that `rows` marks.

    Only the roles that the job reads are included, with "handled" and "answered". `contents` may supply a
    title as the field's name.
    """
    # A queue's answered calls are kept in case its handle times prove to be totals, once they are parsed.
    roles = (*roles_with_values(wanted), "answered")
    fields = {}
    for role, columns in series.columns.items():
        if role in roles:
            fields[role] = [
                Field(
                    name_in_messages(column, role, contents, series), column.cells.take(rows), column.position
                )
                for column in columns
            ]
    return fields


def _day_and_queue_fields(
    series: Series, table: Labels, values: dict[str, list[Field]], row_count: int
) -> dict[str, list[Field]]:
    """Return fields, by role, that repeat a series' day and its queue `row_count` times, if it has them.

    The day's role is "date", or "weekday" if it is no date and the table has a column of dates. Both fields
    take the sheet position of the rightmost field in `values`.
    """
    position = max(field.position for fields in values.values() for field in fields)
    # A weekday beside a column of dates counts from the start of that date's week.
    is_day_of_week = "date" in table.by_role and not is_dated(series.day)
    day_role = "weekday" if is_day_of_week else "date"
    fields = {}
    for role, label in ((day_role, series.day), ("queue", series.queue)):
        if label:
            fields[role] = [Field(role.title(), Column.repeat(label, row_count), position)]
    return fields


def _rows_wider_than_headers(region: Region) -> Bools:
    """Mark the rows of a text file that have a value, and not only text, beyond the last header.

    There is an entry for each of the region's rows. None is marked in a workbook, or a table with no
    headers.
    """
    too_wide = np.zeros(len(region.rows), dtype=bool)
    if region.sheet.row_widths is None or not region.header_rows:
        return too_wide
    header_count = region.sheet.row_widths[region.header_rows].max()
    for position, kinds in region.kinds.items():
        if position >= header_count:
            too_wide |= kinds[region.rows] > Kind.TEXT
    return too_wide
