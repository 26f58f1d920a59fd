"""Which of a table's rows are intervals, and which are totals, notes or the headings of sections."""

import re

import numpy as np

from xlqueue.inputs.numbers import number_in
from xlqueue.inputs.words import plain_text
from xlqueue.numerics.arrays import Bools
from xlqueue.reading.cells.clocks import minutes_in
from xlqueue.reading.cells.column import Cell, Column, text_of
from xlqueue.reading.cells.kinds import Kind, among
from xlqueue.reading.layout.columns import TableColumn, day_in
from xlqueue.reading.layout.meanings import labels_a_total, names_all_queues, says
from xlqueue.reading.layout.regions import Region
from xlqueue.reading.layout.titles import read_heading
from xlqueue.reading.layout.words import PRINTED
from xlqueue.reading.roles.evidence import sums_of_queues, sums_of_runs
from xlqueue.reading.roles.labels import Labels, is_on_the_mark

_MOST_FOOTER_ROWS = 5
_MOST_GROUPS = 200
_FEWEST_IN_A_RUN = 4
_TOTAL_NAMES = ("total", "totals", "subtotal", "grand total", "gesamt", "summe")


class Body:
    """Each array and column has a row for each of the region's rows."""

    def __init__(self, region: Region, table: Labels, calls: list[TableColumn]) -> None:
        self._region, self._table, self._calls = region, table, calls
        #: By role, with what merged cells and headings give filled in.
        self.labels = {role: column.cells for role, column in table.labels.items()}
        self._has_calls, self._has_number = self._none(), self._none()
        for column in calls:
            self._has_calls |= column.kinds != Kind.BLANK
            self._has_number |= among(column.kinds, Kind.NUMBER, Kind.ERROR)
        has_time = self._has_time()
        timed = has_time & ~self._has_text_for_day()
        self.totals = self._labelled_totals(timed)
        timed |= self._fill_merged_times()
        self._sums = self._unlabelled_totals(timed)
        #: Rows that have a time, but are no part of the table's run of times.
        self.strays = self._strays(timed)
        is_aside = self.totals | self._sums | self._times_of_printing() | self.strays
        timed &= ~is_aside
        self.intervals = timed | self._gone_wrong(timed, (has_time | self._has_calls) & ~is_aside)
        self.date_from_above = self._fill_days()
        self._settle_queues()
        self._add_headings()
        self.totals |= self._sums

    def _none(self) -> Bools:
        return np.zeros(len(self._region.rows), dtype=bool)

    def _cells(self, row: int) -> list[Cell]:
        return list(self._region.sheet.row(self._region.rows[row]).values())

    def _has_time(self) -> Bools:
        if clock := self._table.clock:
            # Among dates with times, a date alone is midnight. Among times alone, it heads a section.
            return among(clock.kinds, Kind.CLOCK, Kind.STAMP, *[Kind.DAY] * clock.is_stamped)
        date = self._table.labels.get("date")
        return date.kinds != Kind.BLANK if date else self._has_number.copy()

    def _has_text_for_day(self) -> Bools:
        days = [column for role, column in self._table.labels.items() if role in ("date", "weekday")]
        return np.any([self._none(), *(column.kinds == Kind.TEXT for column in days)], axis=0)

    def _labelled_totals(self, timed: Bools) -> Bools:
        totals = self._none()
        may_be = ~timed if self._table.clock or self._table.has_days else ~totals
        for column in (self._table.first, *self._table.labels.values()):
            rows = may_be & (column.kinds == Kind.TEXT)
            totals[rows] |= column.cells.take(rows).map(lambda cell: labels_a_total(text_of(cell)))
        # A column such as "Site" may have rows for "Total" at every time.
        for column in self._table.free:
            if 2 < len(column.cells.values) <= _MOST_GROUPS and (column.kinds[timed] == Kind.TEXT).all():
                totals |= column.cells.map(lambda cell: plain_text(text_of(cell)) in _TOTAL_NAMES)
        return totals

    def _fill_merged_times(self) -> Bools:
        """The rows that take the time above them, because it was merged over several queues."""
        clock, queue = self._table.clock, self._table.labels.get("queue")
        if not (clock and queue and _is_merged(clock.cells, self._has_number & ~self.totals)):
            return self._none()
        self.labels[self._table.clock_role] = clock.cells.filled_down()
        return ~clock.cells.filled & queue.cells.filled & ~self.totals

    def _unlabelled_totals(self, timed: Bools) -> Bools:
        if not (self._table.clock and self._calls):
            return self._none()
        parts = timed & (self._table.clock.kinds != Kind.DAY) & ~self.totals
        # A row that may be at midnight needs more proof than one with no time at all.
        fewest_parts = np.where(timed, 6, 2)
        return (
            sums_of_runs(self._calls[0].cells, parts, ~parts & self._has_number, fewest_parts) & ~self.totals
        )

    def _strays(self, timed: Bools) -> Bools:
        """Such as a row that numbers the columns 1, 2, 3, or a sum of some kind further down."""
        strays, clock, rows = self._none(), self._table.clock, np.flatnonzero(timed)
        if not clock or len(rows) < _FEWEST_IN_A_RUN:
            return strays
        is_bare = self._region.kinds[clock.position][self._region.rows[rows]] == Kind.NUMBER
        is_odd = is_bare & (is_bare.mean() < 0.5)
        # Blank rows part one stretch from the next.
        stretch = (self._region.rows - np.arange(len(timed)))[rows]
        if is_odd.any():
            strays[rows] = is_odd & ~np.isin(stretch, stretch[~is_odd])
        for at in {0, len(rows) - 1, *np.flatnonzero(is_odd)[:_MOST_GROUPS].tolist()}:
            inwards = rows[at : at + 4] if at + 4 <= len(rows) else rows[at::-1][:4]
            steps = np.diff([minutes_in(clock.cells[row]) for row in inwards]) % 1440
            breaks_run = len(steps) == 3 and steps[0] != steps[1] == steps[2]
            numbers = [number_in(cell) for cell in self._cells(rows[at])]
            counts = len(numbers) > 1 and numbers in ([*range(len(numbers))], [*range(1, len(numbers) + 1)])
            is_small = is_odd[at] and at in (0, len(rows) - 1) and minutes_in(clock.cells[rows[at]]) % 60 == 0
            is_alone = (stretch == stretch[at]).sum() == 1 and len(self._table.labels) == 1
            is_repeat = is_alone and (clock.cells.codes[rows] == clock.cells.codes[rows[at]]).sum() > 1
            strays[rows[at]] |= (breaks_run and (counts or is_repeat or is_small)) or (counts and is_odd[at])
        return strays

    def _times_of_printing(self) -> Bools:
        """A footer can have its date and time just where the intervals have theirs."""
        printed, clock = self._none(), self._table.clock
        for row in range(len(printed))[: -_MOST_FOOTER_ROWS - 1 : -1]:
            if not clock or self._has_number[row]:
                break
            minutes = minutes_in(clock.cells[row])
            is_odd = minutes >= 0 and not is_on_the_mark(minutes) and len(self._cells(row)) <= 2
            printed[row] = is_odd or says(text_of(self._cells(row)[0]), PRINTED)
        return printed

    def _gone_wrong(self, timed: Bools, has_content: Bools) -> Bools:
        """Rows that were meant as intervals, though their time cannot be read."""
        wrong, rows = has_content & ~timed, self._region.rows
        last = np.flatnonzero(timed)[-1] if timed.any() else len(timed)
        for row in np.flatnonzero(wrong).tolist():
            cells, has_number = self._cells(row), self._has_number[row]
            is_footer = row > last and (not has_number or rows[row] - rows[last] > row - last)
            is_keyed = re.search(r"[^\W\d]\s*:$", text_of(cells[0]))
            is_heading = self._heads_a_day(row) or (not has_number and "queue" in read_heading(cells))
            wrong[row] = not (is_footer or is_keyed or is_heading)
        return wrong

    def _heads_a_day(self, row: int) -> bool:
        clock = self._table.clock
        return clock is not None and clock.kinds[row] == Kind.DAY and not self._table.has_days

    def _fill_days(self) -> Bools:
        """Fill each blank day from above, and give the rows where that is a guess."""
        guessed = self._none()
        for role in self.labels.keys() & {"date", "weekday"} if self._table.clock else ():
            cells = self.labels[role]
            if role == "date" and not _is_merged(cells, self.intervals):
                guessed = self.intervals & ~cells.filled
            is_note = self.totals.copy()
            is_note[~self.intervals] |= cells.take(~self.intervals).map(lambda cell: not day_in(cell))
            self.labels[role] = cells.without(is_note).filled_down()
        return guessed

    def _settle_queues(self) -> None:
        """Fill in merged names, and set aside the rows that are for all queues together."""
        if "queue" not in self.labels:
            return
        queue = self.labels["queue"].without(self.totals)
        unnamed = self.intervals & ~queue.filled
        if unnamed.any() and self._calls and "start" in self.labels:
            day = self.labels["date"].codes if "date" in self.labels else 0
            moments = self.labels["start"].codes.astype(np.int64) << 32 | day
            self._set_aside(
                sums_of_queues(self._calls[0].cells, moments, self.intervals & queue.filled, unnamed)
            )
        if _is_merged(queue, self.intervals):
            queue = queue.filled_down()
        together = self.intervals & queue.map(lambda cell: names_all_queues(text_of(cell)))
        if (self.intervals & queue.filled & ~together).any():
            self._set_aside(together)
        self.labels["queue"] = queue

    def _set_aside(self, totals: Bools) -> None:
        self.totals |= totals
        self.intervals &= ~totals

    def _add_headings(self) -> None:
        """Give each row what the headings above it say, from the table's titles downwards."""
        headings = [(0, title) for title in reversed(self._region.titles)]
        last = np.flatnonzero(self.intervals)[-1] if self.intervals.any() else 0
        for row in np.flatnonzero((~self.intervals & ~self.totals & ~self.strays)[:last]).tolist():
            has_subtotals = self._sums[row] or self._heads_a_day(row)
            headings.append((row, self._cells(row)[: 1 if has_subtotals else None]))
        said: dict[str, dict[int, Cell]] = {}
        for row, cells in headings:
            for role, value in read_heading(cells).items():
                said.setdefault(role, {})[row] = value
        for role, by_row in said.items():
            if role not in self.labels and not (role == "date" and self._table.has_days):
                values = Column.of(by_row.values())
                codes = np.zeros(len(self.intervals), dtype=np.int32)
                codes[list(by_row)] = values.codes
                self.labels[role] = Column(values.values, codes).filled_down()


def _is_merged(cells: Column, rows: Bools) -> bool:
    """Whether a label stands only on the first of its rows."""
    filled = cells.filled[rows]
    return len(filled) > 0 and bool(filled.mean() <= 0.5 or not (filled[1:] & filled[:-1]).any())
