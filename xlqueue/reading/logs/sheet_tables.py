"""Pick the table of a sheet that would be its call log."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from xlqueue.reading.cells.kinds import among
from xlqueue.reading.formats.files import naming_file, read_sheets
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.layout.outline import find_extents
from xlqueue.reading.layout.side_by_side import MOMENT_KINDS
from xlqueue.reading.logs.bounds import join_regions
from xlqueue.reading.logs.cells_in_rows import (
    TOP_ROWS,
    filled_rows,
    missing_headers,
    text_width,
    texts_in_row,
    top_rows,
)
from xlqueue.reading.logs.log_table import Bounds, LogTable, no_such_columns
from xlqueue.reading.logs.recognition import has_scattered_starts, is_log
from xlqueue.reading.logs.roles import LogRoles, find_roles

#: No log has more columns, though a grid of days or queues may.
_MOST_COLUMNS = 500
#: A sheet's titles may have so many days or times, such as the first and last day of the export.
_MOMENTS_IN_TITLES = 2


class PossibleLog:
    """A table that may be a call log. Its columns are judged only when they are first asked about."""

    def __init__(self, sheet: Sheet, bounds: Bounds) -> None:
        self.sheet = sheet
        self.bounds = bounds

    @cached_property
    def table(self) -> LogTable:
        """Return the table as a `LogTable`, without rows that repeat its headers or are closing totals."""
        return LogTable.within(self.sheet, self.bounds)

    @cached_property
    def roles(self) -> LogRoles:
        """Find what each column would hold, if the table were a log."""
        return find_roles(self.table)

    @cached_property
    def is_log(self) -> bool:
        """Tell whether the table has rows, and the evidence says that each is a call."""
        return len(self.table) > 0 and is_log(self.roles)

    def contains(self, other: "PossibleLog") -> bool:
        """Tell whether another table shares a column with this one, and has its headers on one of its rows.

        This table's own header row counts, so a table contains itself.
        """
        if set(other.bounds.positions).isdisjoint(self.bounds.positions):
            return False
        row = other.bounds.header_row
        return row == self.bounds.header_row or row in self.bounds.rows


class SheetTables:
    """The tables of one sheet that have a row of headers."""

    def __init__(self, sheet: Sheet, named: Sequence[str] = ()) -> None:
        """Find a sheet's tables, and keep them in `tables`.

        A row that has all the `named` headers, which the user gave, is taken as a header row. With none
        named, a sheet of more than `_MOST_COLUMNS` columns is given no tables.
        """
        self.sheet = sheet
        self._named = named
        self._extents = [] if _is_too_wide(sheet) and not named else find_extents(sheet)
        self.tables = [PossibleLog(sheet, bounds) for bounds in join_regions(sheet, self._extents, named)]

    @cached_property
    def main(self) -> PossibleLog | None:
        """Return the whole sheet under its main header row as one table, or None if it has no such row.

        That is the first of the widest header rows, within `TOP_ROWS` of the top, that are all text right
        across the sheet.
        """
        rows = [row for row in self._header_rows if row < TOP_ROWS]
        widths = [text_width(self.sheet, row, list(self.sheet.columns)) for row in rows]
        if not any(widths):
            return None
        return self._all_under(rows[widths.index(max(widths))])

    def likeliest(self) -> PossibleLog | None:
        """Return the longest call log whose headers are on the sheet's main header row.

        Return the whole sheet under that row instead if no table there is a log, or if its only table has a
        mostly filled column beside it. Return None if the sheet has no main header row.
        """
        if self.main is None:
            return None
        tables = self._tables_on(self.main.bounds.header_row)
        if len(tables) == 1 and self._has_long_neighbour(tables[0]):
            # Those columns may be more of the log.
            return self.main
        logs = [table for table in tables if table.is_log]
        return max(logs, key=lambda log: len(log.table), default=self.main)

    def evident_log(self) -> PossibleLog | None:
        """Return the sheet's call log, or None unless the evidence says that it has a row for each call.

        Either all that is under its main header row must read as a log, or its longest table must be one with
        nothing beside it that could be a forecast.
        """
        # All the rows under the main headers are judged together, so that a long forecast outweighs a short
        # list of shifts above it.
        if self.main is None or not self.main.is_log:
            return self._lone_log()
        likeliest = self.likeliest()
        if likeliest in self.tables:
            return likeliest
        # The main headers are not a log's own, so the calls under them may have headers lower down.
        return self._lone_log() or likeliest

    def _lone_log(self) -> PossibleLog | None:
        """Return the longest table if it is a call log whose rows start at any time of day, or else None.

        It is None too if the rest of the sheet has over `_MOMENTS_IN_TITLES` days or times, which may be a
        forecast, or if a column outside the table is filled in most of its rows.
        """
        longest = max(self.tables, key=lambda table: len(table.bounds.rows), default=None)
        if longest is None or not longest.is_log:
            return None
        may_have_forecast = self._count_moments_outside(longest) > _MOMENTS_IN_TITLES
        if may_have_forecast or self._has_long_neighbour(longest):
            return None
        return longest if has_scattered_starts(longest.roles) else None

    def with_named_headers(self) -> PossibleLog | None:
        """Return the first table that has all the headers that the user named, in any letter case, or None.

        If one row has them all but in different tables, return the whole sheet under that row as one table.
        """
        for row in self._header_rows:
            if missing_headers(self._named, texts_in_row(self.sheet, row)):
                continue
            whole = [table for table in self._tables_on(row) if all(map(table.table.has, self._named))]
            return whole[0] if whole else self._all_under(row)
        return None

    def others_than(self, log: PossibleLog) -> list[PossibleLog]:
        """List the sheet's tables that have rows, but for a log itself and the titles above it."""
        others = [table for table in self.tables if not log.contains(table) and len(table.table)]
        return [table for table in others if not _is_title_of(log, table)]

    def top_texts(self) -> list[list[str]]:
        """List the texts of the filled cells of each row that could be one of headers, from the top down.

        Those are the rows near the top of each block of cells, each read right across the sheet.
        """
        rows = {row for extent in self._extents for row in top_rows(self.sheet, extent)}
        return [texts_in_row(self.sheet, row) for row in sorted(rows)]

    @property
    def _header_rows(self) -> list[int]:
        """List the rows that have the headers of any table, from the top down."""
        return sorted({table.bounds.header_row for table in self.tables})

    def _tables_on(self, header_row: int) -> list[PossibleLog]:
        """List the tables that have their headers on a row."""
        return [table for table in self.tables if table.bounds.header_row == header_row]

    def _all_under(self, header_row: int) -> PossibleLog:
        """Return all the rest of the sheet under a row of headers, as one table."""
        positions = list(self.sheet.columns)
        rows = filled_rows(self.sheet, positions, range(header_row + 1, self.sheet.height))
        first = self._tables_on(header_row)[0]
        # Nearly always that is one table already, whose columns need not be judged twice.
        if first.bounds.positions == positions and len(first.bounds.rows) == len(rows):
            return first
        return PossibleLog(self.sheet, Bounds(header_row, positions, rows))

    def _has_long_neighbour(self, log: PossibleLog) -> bool:
        """Tell whether any column outside a log is filled in most of the log's rows."""
        rows = log.bounds.rows
        outside = self.sheet.columns.keys() - log.bounds.positions
        return any(2 * self.sheet.columns[position].filled[rows].sum() > len(rows) for position in outside)

    def _count_moments_outside(self, log: PossibleLog) -> int:
        """Count the sheet's cells that are days or times, and are not in a log."""
        kinds_by_position = {}
        for extent in self._extents:
            kinds_by_position.update(extent.kinds)
        count = 0
        for position, kinds in kinds_by_position.items():
            is_moment = among(kinds, *MOMENT_KINDS)
            if position in log.bounds.positions:
                is_moment[log.bounds.rows] = False
            count += int(is_moment.sum())
        return count


def _is_too_wide(sheet: Sheet) -> bool:
    """Tell whether more than `_MOST_COLUMNS` of a sheet's columns have several different values each.

    No call log has so many, and one stray long line does not make it so.
    """
    # A column's distinct values always include the blank, so three means two that are filled.
    return sum(len(column.values) > 2 for column in sheet.columns.values()) > _MOST_COLUMNS


def _is_title_of(log: PossibleLog, table: PossibleLog) -> bool:
    """Tell whether `table` is only a title above `log`, with the details of its export.

    It is if it ends above the log's headers, has at most two columns or just one row, and is no log itself.
    """
    is_above = table.bounds.last_row < log.bounds.header_row
    # The details are names with their values, or one line under its own headers.
    is_small = len(table.table.headers) <= 2 or len(table.table) == 1
    return is_above and is_small and not table.is_log


def tables_named(sheets: Sequence[Sheet], named: Sequence[str]) -> list[tuple[SheetTables, PossibleLog]]:
    """List a pair for each sheet with all the `named` headers: all its tables, and the first that has them.

    Raise FileError if no sheet has them. The error lists the row of headers that comes nearest.
    """
    searched = [SheetTables(sheet, named) for sheet in sheets]
    found = [(tables, log) for tables in searched if (log := tables.with_named_headers())]
    if found:
        return found
    rows = [texts for tables in searched for texts in tables.top_texts()]
    nearest = min(rows, key=lambda texts: (len(missing_headers(named, texts)), -len(texts)), default=[])
    raise no_such_columns(missing_headers(named, nearest), nearest)


def read_table(path: Path | str, headers: Sequence[str]) -> LogTable:
    """Read the first table of a file that has all these headers, or raise FileError if none has."""
    with naming_file(path):
        _, first = tables_named(read_sheets(path), headers)[0]
        return first.table
