"""Tell a sheet's rows of data from its rows of labels, by the kinds of their cells.

A value is a cell that is neither blank nor text: a number, a day, a time or an error. Any filled row that
is not data is a row of labels, such as a title or a row of headers.
"""

from collections import Counter
from functools import cached_property
from itertools import pairwise

import numpy as np

from xlqueue.inputs.numbers import number_in
from xlqueue.numerics.arrays import Bools
from xlqueue.reading.cells.clocks import split_moment, times_in
from xlqueue.reading.cells.column import Cell, text_of
from xlqueue.reading.cells.kinds import Kind, Kinds, among, kind_of
from xlqueue.reading.cells.serials import serial_day
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.layout.meanings import meaning_of
from xlqueue.reading.layout.side_by_side import MOMENT_KINDS
from xlqueue.units import DAYS_A_WEEK, MINUTES_A_DAY

#: The details of an export, which have numbers and dates of their own, stand in these rows.
_TOP_ROWS = 30
#: How many rows are looked at one by one for a header of an unusual kind.
_ROWS_TRIED = 500
#: Minutes. The times across the top of a grid step by a multiple of this.
_INTERVAL_UNIT = 5


def is_name_and_value(cells: list[Cell]) -> bool:
    """Tell whether the first of a row's filled cells ends in a colon, as in "Queue:", "Sales"."""
    return bool(cells) and text_of(cells[0]).endswith(":")


class RowKinds:
    """What kinds of cell each row of a sheet has. Each array but `filled` has an entry for every row."""

    def __init__(self, sheet: Sheet, kinds: dict[int, Kinds]) -> None:
        """Count each row's cells by kind. `kinds` has the kind of every cell, by its column's position."""
        self.sheet = sheet
        self.kinds = kinds
        grid = np.array(list(kinds.values()))
        #: By kind, how many of each row's cells are of it.
        self.count = {kind: (grid == kind).sum(0, np.int16) for kind in Kind if kind != Kind.BLANK}
        #: How many values each row has.
        self.value_count = (grid > Kind.TEXT).sum(0, np.int16)
        #: The numbers of the rows that are not blank.
        self.filled = np.flatnonzero(self.value_count + self.count[Kind.TEXT])

    def cells(self, row: int) -> list[Cell]:
        """Return a row's filled cells, from left to right."""
        return list(self.sheet.row(row).values())

    def roles(self, row: int) -> list[str]:
        """List the roles, such as "calls", that a row's texts would have as headers, from left to right.

        A text that is no recognised header is left out.
        """
        meanings = (meaning_of(cell) for cell in self.cells(row) if isinstance(cell, str))
        return [meaning.role for meaning in meanings if meaning.role]

    def heads_a_grid(self, row: int) -> bool:
        """Tell whether a row has the days or the times across the top of a grid."""
        return bool(self.has_days_across[row] or self.has_times_across[row])

    @cached_property
    def is_data(self) -> Bools:
        """Mark the sheet's rows of data: those with a time of day, or with several cells that are not text.

        If no row has either, one such cell is enough. Rows of days or times across a grid are not data. Among
        the first `_TOP_ROWS` filled rows, nor is one that starts like "Queue:", or has a header such as
        "Date" above a day or a time.
        """
        has_time = self.count[Kind.CLOCK] + self.count[Kind.STAMP] > 0
        is_data = (self.value_count > 1) | has_time
        if not is_data.any():
            is_data = self.value_count > 0
        is_data &= ~self.has_days_across & ~self.has_times_across
        for row in self.filled[:_TOP_ROWS].tolist():
            if is_name_and_value(self.cells(row)) or self._heads_days_or_times(row):
                is_data[row] = False
        return is_data

    def _neighbour(self, row: int, step: int) -> int | None:
        """Return the next filled row below a filled row for a step of 1, or above it for -1, if any."""
        index = int(np.searchsorted(self.filled, row)) + step
        return int(self.filled[index]) if 0 <= index < len(self.filled) else None

    def _heads_days_or_times(self, row: int) -> bool:
        """Tell whether a row has a header such as "Date" or "Time", right above a day or a time."""
        below = self._neighbour(row, 1)
        if below is None:
            return False
        for position, cell in self.sheet.row(row).items():
            kinds = self.kinds[position]
            is_text_over_moment = kinds[row] == Kind.TEXT and kinds[below] in MOMENT_KINDS
            if is_text_over_moment and meaning_of(text_of(cell)).role in ("start", "date"):
                return True
        return False

    @cached_property
    def has_days_across(self) -> Bools:
        """Mark the sheet's rows that head a grid's columns with dates or weekdays.

        Such a row has several days that stand in no column of dates, no time, and under half as many numbers.
        Or else it has one day beside a header such as "Time", or its numbers are Excel's dates in order, a
        week apart at most.
        """
        day_count = self._count_days_over_amounts()
        number_count = self.count[Kind.NUMBER]
        is_across = (day_count > 1) & (self.count[Kind.CLOCK] == 0) & (2 * number_count < day_count)
        # A grid of one day has a header such as "Time" beside that day.
        for row in _first_rows((day_count == 1) & (self.value_count == 1)):
            is_across[row] = self.roles(row)[:1] == ["start"] and not is_name_and_value(self.cells(row))
        for row in _first_rows((number_count > 1) & (number_count == self.value_count)):
            is_across[row] = _are_serial_days_in_order(self.cells(row))
        return is_across

    def _count_days_over_amounts(self) -> np.ndarray:
        """Count each row's dates and weekdays, leaving out those that stand in a column of dates.

        A column of dates has over two days, and over twice as many days as numbers, times and errors.
        """
        day_count = np.zeros(self.sheet.height, np.int16)
        for kinds in self.kinds.values():
            amounts = int(among(kinds, Kind.NUMBER, Kind.CLOCK, Kind.ERROR).sum())
            # The column of a closed day has nothing but its one or two headers.
            if among(kinds, Kind.DAY, Kind.STAMP).sum() <= max(2, 2 * amounts):
                day_count += kinds == Kind.DAY
        return day_count

    @cached_property
    def has_times_across(self) -> Bools:
        """Mark the sheet's rows that head a grid's columns with times of day.

        Such a row has several times, which step evenly as intervals do, and nothing else but text. A filled
        row must follow it, and neither neighbouring row may have several times with no day.
        """
        is_across = np.zeros(self.sheet.height, dtype=bool)
        clock_count = self.count[Kind.CLOCK]
        for row in _first_rows((clock_count > 1) & (clock_count == self.value_count)):
            is_across[row] = self._heads_columns_with_times(row)
        return is_across

    def _heads_columns_with_times(self, row: int) -> bool:
        """Tell whether a row that holds only times of day and text is the top of a grid.

        Most of its times must step evenly, as intervals do. A filled row must follow it, and neither
        neighbouring row may have several times with no day. With just two times, the row below must have a
        day, and the row above no time.
        """
        above = self._neighbour(row, -1)
        below = self._neighbour(row, 1)
        # In a grid of handle times, every row is full of what look like times of day.
        if below is None or self._has_times_and_no_day(above) or self._has_times_and_no_day(below):
            return False
        even_steps = _count_even_steps(self.cells(row))
        if even_steps != 1:
            return even_steps > 1
        # Two times alone may be a row's start and end.
        is_first_with_times = above is None or not self.count[Kind.CLOCK][above]
        return bool(is_first_with_times and self.count[Kind.DAY][below])

    def _has_times_and_no_day(self, row: int | None) -> bool:
        """Tell whether a row, if there is one, has several times of day and no day."""
        return row is not None and bool(self.count[Kind.CLOCK][row] > 1 and not self.count[Kind.DAY][row])


def _first_rows(is_marked: Bools) -> list[int]:
    """List the indices of the first `_ROWS_TRIED` rows that a mask marks, or of all if there are fewer."""
    return np.flatnonzero(is_marked)[:_ROWS_TRIED].tolist()


def _are_serial_days_in_order(cells: list[Cell]) -> bool:
    """Tell whether the numbers among some cells are Excel's dates, each at most a week after the last."""
    numbers = [cell for cell in cells if kind_of(cell) == Kind.NUMBER]
    if not all(map(serial_day, numbers)):
        return False
    steps = np.diff([number_in(cell) or 0 for cell in numbers])
    return bool(((steps >= 0) & (steps <= DAYS_A_WEEK)).all())


def _count_even_steps(cells: list[Cell]) -> int:
    """Count the steps of the commonest length between successive times of day among some cells.

    Return 0 unless those are over half of the steps, and their length is a positive multiple of
    `_INTERVAL_UNIT` minutes.
    """
    clocks = (times_in(split_moment(cell)[1]) for cell in cells)
    starts = [clock.start for clock in clocks if clock]
    steps = Counter(round(later - earlier) % MINUTES_A_DAY for earlier, later in pairwise(starts))
    if not steps:
        return 0
    [(minutes, count)] = steps.most_common(1)
    is_interval = minutes >= _INTERVAL_UNIT and minutes % _INTERVAL_UNIT == 0
    return count if is_interval and 2 * count > steps.total() else 0
