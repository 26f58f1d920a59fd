"""Tell a table's intervals from its totals, notes and headings, and fill in the labels that rows share."""

import re

import numpy as np

from xlqueue.inputs.words import plain_text
from xlqueue.numerics.arrays import Bools
from xlqueue.reading.cells.column import Cell, Column, text_of
from xlqueue.reading.cells.kinds import Kind, among
from xlqueue.reading.layout.columns import TableColumn, day_in
from xlqueue.reading.layout.meanings import labels_a_total, names_all_queues
from xlqueue.reading.layout.regions import Region
from xlqueue.reading.layout.titles import read_heading
from xlqueue.reading.roles.evidence import FEWEST, find_subtotals, find_totals_of_queues
from xlqueue.reading.roles.labels.finding import Labels
from xlqueue.reading.roles.table.strays import filled_cells, find_strays, find_times_of_printing

#: A column such as "Site" has no more different cells than this.
_MOST_GROUPS = 200
#: What such a column says in a row of totals. Only the whole cell counts, since "Total Care" may be a site.
_TOTAL_NAMES = ("total", "totals", "subtotal", "grand total", "gesamt", "summe")
#: A row with no time is a subtotal if it adds up at least this many intervals.
_FEWEST_PARTS = 2
#: The end of a cell such as "Prepared by:", which starts a note.
_ENDS_AS_A_KEY = re.compile(r"[^\W\d]\s*:$")


class Body:
    """The rows under a table's headers. Each array and column has an entry for each of the region's rows."""

    def __init__(self, region: Region, table: Labels, calls: list[TableColumn]) -> None:
        """Sort a table's rows into `intervals`, `totals` and `strays`, and fill in their `labels`.

        Strays only seem to have a time, and rows of none of the three kinds are notes or headings. The
        labels are each row's times, day and queue. `calls` has the columns of calls, or of another measure
        if there are none.
        """
        self._region = region
        self._table = table
        self._calls = calls
        #: Each label's cells, by role, with what merged cells and headings give filled in.
        self.labels = {role: column.cells for role, column in table.by_role.items()}
        self._has_calls = self._no_rows()
        self._has_number = self._no_rows()
        for column in calls:
            self._has_calls |= column.kinds != Kind.BLANK
            self._has_number |= among(column.kinds, Kind.NUMBER, Kind.ERROR)

        has_time = self._rows_with_time()
        has_start = has_time & ~self._rows_with_text_for_day()
        #: The rows that add up others.
        self.totals = self._labelled_totals(has_start)
        has_start |= self._fill_merged_times()
        unlabelled_totals = self._unlabelled_totals(has_start)
        #: The rows that have a time, but are no part of the table's run of times.
        self.strays = find_strays(region, table, has_start)
        times_of_printing = find_times_of_printing(region, table.clock, self._has_number)
        is_set_aside = self.totals | unlabelled_totals | times_of_printing | self.strays
        has_start &= ~is_set_aside
        has_content = (has_time | self._has_calls) & ~is_set_aside
        #: The rows that are intervals, even those whose start cannot be read.
        self.intervals = has_start | self._intervals_without_start(has_start, has_content)

        #: The intervals whose blank date was guessed to be the one above.
        self.date_from_above = self._rows_with_forgotten_date()
        self._fill_days()
        self._settle_queues()
        self._add_labels_from_headings(unlabelled_totals)
        # These are added last because such a row may also head a section, with its day or its queue.
        self.totals |= unlabelled_totals

    def _no_rows(self) -> Bools:
        """Return a new array with False for each of the table's rows."""
        return np.zeros(len(self._region.rows), dtype=bool)

    def _rows_with_time(self) -> Bools:
        """Mark the rows with a time of day. Among times with dates, a date alone counts, as midnight.

        In a table with no column of times, mark the rows whose date is not blank. With no column of dates
        either, mark those with a number or an error for their calls.
        """
        clock = self._table.clock
        if clock is None:
            date = self._table.by_role.get("date")
            return date.kinds != Kind.BLANK if date else self._has_number.copy()
        # Among dates with times, a date alone is midnight. Among times alone, it heads a section.
        if clock.is_stamped:
            return among(clock.kinds, Kind.CLOCK, Kind.STAMP, Kind.DAY)
        return among(clock.kinds, Kind.CLOCK, Kind.STAMP)

    def _rows_with_text_for_day(self) -> Bools:
        """Mark the rows whose date or weekday is some other text, such as "Total"."""
        has_text = self._no_rows()
        for role in ("date", "weekday"):
            if role in self._table.by_role:
                has_text |= self._table.by_role[role].kinds == Kind.TEXT
        return has_text

    def _labelled_totals(self, has_start: Bools) -> Bools:
        """Mark the rows that a word such as "Total" or "Average" shows to be no intervals.

        The word counts in the first column, or one of times, days or queues, in rows that `has_start` does
        not mark, or in any row if the table has no times or days. A cell that is only "Total" or the like
        also counts in any row of a column of group names, such as "Site".
        """
        totals = self._no_rows()
        table_has_starts = self._table.clock or self._table.has_days
        may_be_total = ~has_start if table_has_starts else ~self._no_rows()
        for column in (self._table.first, *self._table.by_role.values()):
            rows = may_be_total & (column.kinds == Kind.TEXT)
            totals[rows] |= column.cells.take(rows).map(lambda cell: labels_a_total(text_of(cell)))
        # A column such as "Site" may have rows for "Total" at every time.
        for column in self._table.free:
            # The distinct values include the blank.
            has_several_groups = 2 < len(column.cells.values) <= _MOST_GROUPS
            if has_several_groups and (column.kinds[has_start] == Kind.TEXT).all():
                totals |= column.cells.map(lambda cell: plain_text(text_of(cell)) in _TOTAL_NAMES)
        return totals

    def _fill_merged_times(self) -> Bools:
        """Fill down times in `labels` that are merged over several queues, and mark the rows that gain one.

        Those rows have a queue, and are no totals. Without such times, change nothing and mark no row.
        """
        clock = self._table.clock
        queue = self._table.by_role.get("queue")
        if not (clock and queue and _is_merged(clock.cells, self._has_number & ~self.totals)):
            return self._no_rows()
        self.labels[self._table.clock_role] = clock.cells.filled_down()
        return ~clock.cells.filled & queue.cells.filled & ~self.totals

    def _unlabelled_totals(self, has_start: Bools) -> Bools:
        """Mark the rows with no time of day whose calls add up some intervals, though no word says so.

        `has_start` marks the rows with a readable start. Without a column of times and one of calls, no row
        is marked.
        """
        clock = self._table.clock
        if not (clock and self._calls):
            return self._no_rows()
        is_part = has_start & (clock.kinds != Kind.DAY) & ~self.totals
        may_be_total = ~is_part & self._has_number
        # A row that may be at midnight needs more proof than one with no time at all.
        fewest_parts = np.where(has_start, FEWEST, _FEWEST_PARTS)
        return find_subtotals(self._calls[0].cells, is_part, may_be_total, fewest_parts) & ~self.totals

    def _intervals_without_start(self, has_start: Bools, has_content: Bools) -> Bools:
        """Mark the rows that were meant as intervals, though their start cannot be read.

        They are the rows that `has_content` marks and `has_start` does not, except for footers, notes and
        headings.
        """
        is_interval = has_content & ~has_start
        last_start = np.flatnonzero(has_start)[-1] if has_start.any() else len(has_start)
        for row in np.flatnonzero(is_interval).tolist():
            is_interval[row] = not (self._is_footer(row, last_start) or self._is_note_or_heading(row))
        return is_interval

    def _is_footer(self, row: int, last_start: int) -> bool:
        """Tell whether a row is below `last_start`, and has no number of calls or a blank row in between.

        `last_start` is the last row with a readable start. Both count the table's rows from 0, without blank
        ones.
        """
        if row <= last_start:
            return False
        sheet_rows = self._region.rows
        follows_blank_row = sheet_rows[row] - sheet_rows[last_start] > row - last_start
        return bool(follows_blank_row or not self._has_number[row])

    def _is_note_or_heading(self, row: int) -> bool:
        """Tell whether a row starts like "Note:", or heads the section of a day or a queue.

        A queue's heading must have no number of calls. `row` counts the table's rows from 0.
        """
        cells = filled_cells(self._region, row)
        if _ENDS_AS_A_KEY.search(text_of(cells[0])) or self._heads_a_day(row):
            return True
        return not self._has_number[row] and "queue" in read_heading(cells)

    def _heads_a_day(self, row: int) -> bool:
        """Tell whether a row has a day in the column of times, in a table whose rows have no days."""
        clock = self._table.clock
        return clock is not None and clock.kinds[row] == Kind.DAY and not self._table.has_days

    def _rows_with_forgotten_date(self) -> Bools:
        """Mark the intervals that have a time but no date, in a column whose dates are not merged.

        No row is marked unless the table has a column of times and one of dates.
        """
        dates = self.labels.get("date")
        if not self._table.clock or dates is None or _is_merged(dates, self.intervals):
            return self._no_rows()
        return self.intervals & ~dates.filled

    def _fill_days(self) -> None:
        """Fill each blank date or weekday in `labels` from above, if the table has a column of times.

        What totals and notes have in those columns is overwritten, and never carried down.
        """
        if not self._table.clock:
            return
        for role in self.labels.keys() & {"date", "weekday"}:
            cells = self.labels[role]
            is_no_day = self.totals.copy()
            is_no_day[~self.intervals] |= cells.take(~self.intervals).map(lambda cell: not day_in(cell))
            self.labels[role] = cells.blanked(is_no_day).filled_down()

    def _settle_queues(self) -> None:
        """Fill down merged names of queues in `labels`, and move rows for all queues to `totals`.

        Those leave `intervals`. They are rows with no queue that add up the others, and rows named like "All
        queues" if any row names a single queue. A table with no column of queues is left as it is.
        """
        if "queue" not in self.labels:
            return
        queue = self.labels["queue"].blanked(self.totals)
        self._set_aside(self._totals_with_no_queue(queue))
        if _is_merged(queue, self.intervals):
            queue = queue.filled_down()
        is_for_all = self.intervals & queue.map(lambda cell: names_all_queues(text_of(cell)))
        has_single_queues = (self.intervals & queue.filled & ~is_for_all).any()
        if has_single_queues:
            self._set_aside(is_for_all)
        self.labels["queue"] = queue

    def _totals_with_no_queue(self, queue: Column) -> Bools:
        """Mark the intervals with a blank `queue`, if nearly all add up the queues of their date and time.

        A table with no calls or no starts has no row marked.
        """
        lacks_queue = self.intervals & ~queue.filled
        if not (lacks_queue.any() and self._calls and "start" in self.labels):
            return self._no_rows()
        date_codes = self.labels["date"].codes if "date" in self.labels else 0
        # Codes have 32 bits, so the time's and the date's fit side by side in one number.
        start_keys = (self.labels["start"].codes.astype(np.int64) << 32) | date_codes
        has_queue = self.intervals & queue.filled
        return find_totals_of_queues(self._calls[0].cells, start_keys, has_queue, lacks_queue)

    def _set_aside(self, totals: Bools) -> None:
        """Add the marked rows to `self.totals`, and remove them from `self.intervals`."""
        self.totals |= totals
        self.intervals &= ~totals

    def _add_labels_from_headings(self, unlabelled_totals: Bools) -> None:
        """Add to `labels` the date, queue or title that each row takes from the nearest heading above it.

        A role that a column already gives is skipped. `unlabelled_totals` marks the rows of subtotals, of
        which only the first cell may be a heading.
        """
        values_by_role: dict[str, dict[int, Cell]] = {}
        for row, cells in self._headings(unlabelled_totals):
            for role, value in read_heading(cells).items():
                values_by_role.setdefault(role, {})[row] = value
        for role, value_by_row in values_by_role.items():
            has_column = role in self.labels or (role == "date" and self._table.has_days)
            if not has_column:
                self.labels[role] = _filled_down_from(value_by_row, len(self.intervals))

    def _headings(self, unlabelled_totals: Bools) -> list[tuple[int, list[Cell]]]:
        """List the row and filled cells of each possible heading, from the top. Titles count as row 0.

        The others are the rows above the last interval that are not in `intervals`, `totals` or `strays`.
        One that `unlabelled_totals` marks, or that heads a day in the column of times, gives only its first
        cell.
        """
        headings = [(0, title) for title in reversed(self._region.titles)]
        last_interval = np.flatnonzero(self.intervals)[-1] if self.intervals.any() else 0
        may_be_heading = ~(self.intervals | self.totals | self.strays)
        for row in np.flatnonzero(may_be_heading[:last_interval]).tolist():
            cells = filled_cells(self._region, row)
            has_subtotals = unlabelled_totals[row] or self._heads_a_day(row)
            headings.append((row, cells[:1] if has_subtotals else cells))
        return headings


def _filled_down_from(value_by_row: dict[int, Cell], row_count: int) -> Column:
    """Return a column of `row_count` cells in which each value holds from its row until the next value.

    The rows before the first value are blank.
    """
    given = Column.of(value_by_row.values())
    codes = np.zeros(row_count, dtype=np.int32)
    codes[list(value_by_row)] = given.codes
    return Column(given.values, codes).filled_down()


def _is_merged(cells: Column, rows: Bools) -> bool:
    """Tell whether a column seems to have merged cells, among the rows that `rows` marks.

    It does if at most half of them are filled, or no two in a row are. With no rows marked, return False.
    """
    filled = cells.filled[rows]
    if not len(filled):
        return False
    has_two_in_a_row = (filled[1:] & filled[:-1]).any()
    return bool(filled.mean() <= 0.5 or not has_two_in_a_row)
