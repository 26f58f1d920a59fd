"""Read one table by itself: find its labels, its series of values and its rows, and make its blocks."""

from dataclasses import replace

import numpy as np

from xlqueue.errors import FileError
from xlqueue.messages import AnyMessage, Message
from xlqueue.numerics.arrays import Bools
from xlqueue.reading.cells.calendar import month_in
from xlqueue.reading.cells.column import text_of
from xlqueue.reading.cells.kinds import Kind
from xlqueue.reading.hints import Hints
from xlqueue.reading.interpretation import Block, Remarks
from xlqueue.reading.layout.columns import TableColumn, table_columns
from xlqueue.reading.layout.meanings import Meaning, meaning_of
from xlqueue.reading.layout.regions import Region
from xlqueue.reading.layout.titles import GridContents, contents_of_grid
from xlqueue.reading.roles.labels.date_parts import YearAndMonth
from xlqueue.reading.roles.labels.finding import LABEL_ROLES, Labels, find_labels
from xlqueue.reading.roles.rules import follow_verdict
from xlqueue.reading.roles.table.blocks import make_blocks
from xlqueue.reading.roles.table.body import Body
from xlqueue.reading.roles.table.candidate import Candidate
from xlqueue.reading.roles.table.description import TableDescription
from xlqueue.reading.roles.table.meanings import with_meanings_in_context
from xlqueue.reading.roles.values.fallbacks import in_place_of_handle_time
from xlqueue.reading.roles.values.measures import UnclearHandleTimeError
from xlqueue.reading.roles.values.series import Series, find_series
from xlqueue.reading.roles.values.unused import warn_of_unused
from xlqueue.reading.roles.values.weekday_headers import judge_day_headers, without_day_headers

#: A column that names each row's measure has no more different cells than this, and this share are text.
_MOST_MEASURES = 30
_LEAST_SHARE_OF_TEXT = 0.9


def read_candidate(region: Region, hints: Hints, *, doubt_titles: bool = False) -> Candidate:
    """Read one table by itself, and return its columns' roles, its blocks of unparsed cells and remarks.

    What the user would have to settle is not raised, but becomes the result's `refusal`, with no blocks.
    With `doubt_titles`, a grid is taken as calls, with a warning, even though its title speaks of something
    else.
    """
    columns = table_columns(region)
    headers = _wanted_headers(hints, region.sheet.name)
    table = find_labels(columns, headers, _month_in_titles(region), hints.wanted)
    reader = _TableReader(region, columns, hints, doubt_titles=doubt_titles)
    refusal: AnyMessage = ""
    try:
        table = reader.settle_headers(table)
        reader.read(table)
    except FileError as error:
        refusal = error.message
    present = table.named | table.named_by_queue
    return Candidate(
        region=region,
        columns=columns,
        labels=table,
        missing_headers={role: header for role, header in headers.items() if role not in present},
        blocks=[] if refusal else reader.blocks,
        column_roles=reader.description.column_roles,
        remarks=reader.remarks,
        refusal=refusal,
    )


def _wanted_headers(hints: Hints, sheet_name: str) -> dict[str, str]:
    """Return the user's header for each role on a sheet, without the roles that the job does not want."""
    roles = {*hints.wanted.roles, *LABEL_ROLES}
    return {role: header for role, header in hints.columns_on(sheet_name).items() if role in roles}


def _month_in_titles(region: Region) -> YearAndMonth | None:
    """Return the (year, month) of the nearest title that is a month, or else of the sheet's name, or None.

    The year is 0 if none is written.
    """
    titles = [text_of(cells[0]) for cells in region.titles]
    for text in (*titles, region.sheet.name):
        month = month_in(text)
        if month:
            return month
    return None


class _TableReader:
    """Gathers one table's blocks, remarks and description, so that they outlast a refusal."""

    def __init__(
        self, region: Region, columns: list[TableColumn], hints: Hints, *, doubt_titles: bool
    ) -> None:
        """Prepare to read a region that has these columns, with no blocks or remarks yet.

        With `doubt_titles`, a grid will be taken as calls even though its title speaks of something else.
        """
        self._region = region
        self._columns = columns
        self._hints = hints
        self._doubt_titles = doubt_titles
        self._start_afresh()

    def _start_afresh(self) -> None:
        """Set `blocks`, `remarks` and `description` to new, empty ones."""
        self.blocks: list[Block] = []
        self.remarks = Remarks()
        self.description = TableDescription(self._region, self._columns, self._hints.wanted, self.remarks)

    def settle_headers(self, table: Labels) -> Labels:
        """Return a copy of the table with each header's meaning as it is in this table, and for this job.

        If its headers only look like weekdays, as "SAT" may, they lose their days, and the columns stay.
        """
        if not follow_verdict(judge_day_headers(table), self.remarks):
            table = without_day_headers(table)
        return with_meanings_in_context(table, self._hints.wanted)

    def read(self, table: Labels) -> None:
        """Read the table into `blocks`, `remarks` and `description`. Raise FileError if it is ambiguous.

        If it is unclear which column is the handle time, and the user gave a handle time, read the table
        again with no such column, and warn of that.
        """
        warnings_on_headers = list(self.remarks.warnings)
        try:
            self._read_once(table)
        except UnclearHandleTimeError as error:
            if not self._hints.aht:
                raise
            self._start_afresh()
            self.remarks.warn(*warnings_on_headers)
            self._read_once(replace(table, named=table.named | {"aht": []}))
            self.remarks.warn(
                Message("The handle time that you gave was used. {reason}", reason=error.message)
            )

    def _read_once(self, table: Labels) -> None:
        """Read the table into `blocks`, `remarks` and `description`.

        If a column names each row's measure, such as "Calls" or "AHT", the rows of each measure are read
        separately.
        """
        self.description.record_labels(table)
        for column in table.free:
            if _names_measures(column):
                self._read_row_for_each_measure(table, column)
                return
        every_row = np.ones(len(self._region.rows), dtype=bool)
        self._read_rows(table, self._grid_contents(table), every_row)

    def _read_row_for_each_measure(self, table: Labels, measure_names: TableColumn) -> None:
        """Add blocks for each measure that the job wants, from the rows that `measure_names` gives to it.

        That column says "Calls", "AHT" or the like, and a blank repeats the name above. Of several names for
        one role, only the rows of the one that names it most exactly are read.
        """
        free = []
        for column in table.free:
            if column is not measure_names:
                # Here a header such as "Value" stands over every measure, and not only over calls.
                free.append(replace(column, meaning=Meaning()) if column.role == "calls" else column)
        table = replace(table, free=free)
        name_of_row = measure_names.cells.filled_down().map(text_of, object)
        # Of several names for one role, the one of the highest rank comes last and so is kept.
        names = sorted(dict.fromkeys(name_of_row), key=lambda name: meaning_of(name).rank)
        name_by_role = {meaning_of(name).role: name for name in names}
        for role, name in name_by_role.items():
            if role in self._hints.wanted.value_roles:
                self._read_rows(table, GridContents(role, name), name_of_row == name)

    def _grid_contents(self, table: Labels) -> GridContents:
        """Return the role of the table's numbers, with the corner cell, title or sheet name that gives it.

        If nothing does, they are calls. If titles are doubted, and these give another role to what may be
        calls, add a warning and return calls with no title.
        """
        first_is_label = all(column.position != table.first.position for column in table.free)
        corner = table.first.header if first_is_label else ""
        contents = contents_of_grid(self._region, corner)
        if not self._doubt_titles or contents.role == "calls" or not contents.may_be_calls:
            return contents
        self.remarks.warn(
            Message(
                'The table under "{title}" was taken as calls offered, for want of another.',
                about=[contents.title],
                title=contents.title,
            )
        )
        return GridContents()

    def _read_rows(self, table: Labels, contents: GridContents, rows: Bools) -> None:
        """Append to `blocks` the intervals among `rows`, with a block for each day or queue side by side.

        A plain list gives one block. `contents` says what a column holds whose header does not. Record the
        columns' roles, and add remarks on what was and was not read. With no wanted column or no interval,
        add no block.
        """
        wanted = self._hints.wanted
        all_series = find_series(table, contents, wanted, self.remarks)
        if not all_series:
            return
        if self._lacks_handle_time(all_series[0], table):
            all_series = self._with_handle_times(all_series, table)
        body = Body(self._region, table, _main_columns(all_series))
        rows = rows & body.intervals
        if not rows.any():
            return
        unused = _unused_columns(table, all_series)
        self.blocks += make_blocks(self._region, table, body, rows, all_series, unused, contents, wanted)
        self.description.describe_series(table, contents, all_series)
        self.description.describe_rows_left_out(body)
        warn_of_unused(unused, all_series[0].columns, table.named, wanted, self.remarks)

    def _lacks_handle_time(self, series: Series, table: Labels) -> bool:
        """Tell whether a handle time must be worked out for a series, from other columns or a title.

        It must if the job wants one, the series has calls but no handle time, and the user has not named or
        ruled out such a column. A handle time that the user gave makes that needless, unless the series has
        "handled".
        """
        if "aht" not in self._hints.wanted.value_roles or "calls" not in series.columns:
            return False
        if "aht" in series.columns or "aht" in table.named:
            return False
        # To name the calls handled is to ask that a total be divided by them, whatever else is given.
        return not self._hints.aht or "handled" in series.columns

    def _with_handle_times(self, all_series: list[Series], table: Labels) -> list[Series]:
        """Return the series, with a handle time added to each that lacks one, where one can be found.

        It is a total divided by the calls handled, or the sum of talk, hold and wrap-up, each with a
        warning, or else a value above the table. One of several series can use only its own columns.
        """
        completed = []
        for series in all_series:
            if "aht" in series.columns:
                completed.append(series)
                continue
            columns = table.free if len(all_series) == 1 else series.all_columns
            named_handled = series.columns.get("handled", [])
            handle_time = in_place_of_handle_time(columns, named_handled, self._region, self.remarks)
            completed.append(replace(series, columns=handle_time | series.columns))
        return completed


def _names_measures(column: TableColumn) -> bool:
    """Tell whether a column says, row by row, which measure the numbers beside it are.

    It must be nearly all text, with under `_MOST_MEASURES` different filled cells. One must mean calls, and
    another a handle time, calls answered or calls abandoned.
    """
    if column.share(Kind.TEXT) < _LEAST_SHARE_OF_TEXT or len(column.cells.values) > _MOST_MEASURES:
        return False
    roles = {meaning_of(text_of(cell)).role for cell in column.cells.values}
    return "calls" in roles and bool(roles & {"aht", "answered", "abandoned"})


def _main_columns(all_series: list[Series]) -> list[TableColumn]:
    """Return all the columns of calls or, in a table with none, those of each series' first role."""
    calls = []
    of_first_role = []
    for series in all_series:
        calls += series.columns.get("calls", [])
        of_first_role += next(iter(series.columns.values()))
    return calls or of_first_role


def _unused_columns(table: Labels, all_series: list[Series]) -> list[TableColumn]:
    """Return the columns that are not empty, have no role, are in no series, and are headed by no day."""
    used = set()
    for series in all_series:
        used.update(series.all_columns)
    return [column for column in table.free if column not in used and not column.day and not column.is_empty]
