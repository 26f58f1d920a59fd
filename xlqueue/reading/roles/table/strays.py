"""Find the rows that seem to have a time, but are no part of a table's run of times."""

import numpy as np

from xlqueue.inputs.numbers import number_in
from xlqueue.numerics.arrays import Bools
from xlqueue.reading.cells.clocks import minutes_in
from xlqueue.reading.cells.column import Cell, text_of
from xlqueue.reading.cells.kinds import Kind
from xlqueue.reading.layout import words
from xlqueue.reading.layout.columns import TableColumn
from xlqueue.reading.layout.meanings import says
from xlqueue.reading.layout.regions import Region
from xlqueue.reading.roles.labels.finding import Labels
from xlqueue.reading.roles.labels.times import is_round_time
from xlqueue.units import MINUTES_A_DAY, MINUTES_AN_HOUR

#: It takes this many times to show a run that is broken: one step that is odd, and two that are equal.
_FEWEST_IN_A_RUN = 4
#: Beside the first and the last row, no more than this many are looked at one by one.
_MOST_ROWS_TRIED = 200
#: A footer has no more rows than this, and its time of printing stands in a row of no more cells than this.
_MOST_FOOTER_ROWS = 5
_MOST_FOOTER_CELLS = 2


def filled_cells(region: Region, row: int) -> list[Cell]:
    """Return the filled cells of one of a region's rows, which count from 0 under its headers."""
    return list(region.sheet.row(region.rows[row]).values())


def find_strays(region: Region, table: Labels, has_time: Bools) -> Bools:
    """Mark the rows that seem to have a time, but are no intervals, with an entry for each of the region's.

    Examples are a row that numbers the columns 1, 2, 3, and a sum that stands apart further down. Only rows
    that `has_time` marks are judged, and none if there are under `_FEWEST_IN_A_RUN` or there is no column of
    times.
    """
    strays = np.zeros(len(region.rows), dtype=bool)
    if table.clock and has_time.sum() >= _FEWEST_IN_A_RUN:
        is_only_label = len(table.by_role) == 1
        strays[has_time] = _RunOfTimes(region, table.clock, has_time, is_only_label=is_only_label).strays()
    return strays


class _RunOfTimes:
    """The rows of a table that have a time. Each array, and each `index`, counts only those rows."""

    def __init__(self, region: Region, clock: TableColumn, has_time: Bools, *, is_only_label: bool) -> None:
        """Keep the rows that `has_time` marks, noting whose time is a plain number and where blank rows fall.

        `clock` is the column of times. With `is_only_label`, the table has no column of ends, days or
        queues.
        """
        self._region = region
        self._clock = clock
        self._is_only_label = is_only_label
        self._rows = np.flatnonzero(has_time)
        self._last = len(self._rows) - 1
        sheet_rows = region.rows[self._rows]
        is_number = region.kinds[clock.position][sheet_rows] == Kind.NUMBER
        #: The rows whose time is a bare number, in a column where most times are not.
        self._is_bare = is_number & (is_number.mean() < 0.5)
        #: The same for all rows that no blank row parts, since a region's rows skip the blank ones.
        self._stretch = sheet_rows - self._rows

    def strays(self) -> Bools:
        """Mark the rows that only seem to be intervals, with an entry for each row that has a time.

        A row is marked if its time is a plain number, where most are not, and blank rows part it from every
        true time. The first row, the last and other such numbers are also marked if `_is_stray` finds two
        signs.
        """
        strays = np.zeros(len(self._rows), dtype=bool)
        if self._is_bare.any():
            is_among_true_times = np.isin(self._stretch, self._stretch[~self._is_bare])
            strays = self._is_bare & ~is_among_true_times
        suspects = {0, self._last, *np.flatnonzero(self._is_bare)[:_MOST_ROWS_TRIED].tolist()}
        for index in suspects:
            strays[index] |= self._is_stray(index)
        return strays

    def _is_stray(self, index: int) -> bool:
        """Tell whether the row at `index`, among those with a time, is no interval.

        It is none if its cells count 1, 2, 3 and its time is a plain number, where most are not. Nor is it
        one if its time breaks the even spacing, and it counts 1, 2, 3, or repeats a time between blank rows,
        or is the first or last with a plain whole hour.
        """
        numbers_the_columns = self._numbers_the_columns(index)
        if numbers_the_columns and self._is_bare[index]:
            return True
        if not self._breaks_run(index):
            return False
        return numbers_the_columns or self._is_lone_repeat(index) or self._is_whole_number_at_edge(index)

    def _minutes(self, index: int) -> float:
        """Return a row's time of day in minutes after midnight. `index` counts the rows with a time."""
        return minutes_in(self._clock.cells[self._rows[index]])

    def _breaks_run(self, index: int) -> bool:
        """Tell whether the gap from a row's time to the next differs from two equal gaps after that.

        `index` counts the rows with a time. With under three rows below it, those above are used, and with
        too few either way the result is False.
        """
        if index + _FEWEST_IN_A_RUN <= len(self._rows):
            indices = range(index, index + _FEWEST_IN_A_RUN)
        elif index + 1 >= _FEWEST_IN_A_RUN:
            indices = range(index, index - _FEWEST_IN_A_RUN, -1)
        else:
            return False
        first, second, third = np.diff([self._minutes(other) for other in indices]) % MINUTES_A_DAY
        return bool(first != second and second == third)

    def _numbers_the_columns(self, index: int) -> bool:
        """Tell whether a row has several filled cells, and they are 1, 2, 3 and so on, or 0, 1, 2.

        `index` counts the rows with a time.
        """
        numbers = [number_in(cell) for cell in filled_cells(self._region, self._rows[index])]
        count = len(numbers)
        return count > 1 and numbers in (list(range(count)), list(range(1, count + 1)))

    def _is_lone_repeat(self, index: int) -> bool:
        """Tell whether a row repeats another's time, and blank rows part it from all others with a time.

        `index` counts the rows with a time. A table with a column of ends, days or queues gives False.
        """
        is_alone = (self._stretch == self._stretch[index]).sum() == 1
        if not is_alone or not self._is_only_label:
            return False
        time_codes = self._clock.cells.codes[self._rows]
        return bool((time_codes == time_codes[index]).sum() > 1)

    def _is_whole_number_at_edge(self, index: int) -> bool:
        """Tell whether a row is the first or last with a time, and has a plain number that is a whole hour.

        `index` counts the rows with a time. The result is False unless most times are not plain numbers.
        """
        is_at_edge = index in (0, self._last)
        return bool(is_at_edge and self._is_bare[index] and self._minutes(index) % MINUTES_AN_HOUR == 0)


def find_times_of_printing(region: Region, clock: TableColumn | None, has_number: Bools) -> Bools:
    """Mark the rows of a table's footer that say when it was printed, and could pass for intervals.

    The footer is the rows after the last that `has_number` marks, up to `_MOST_FOOTER_ROWS`. A row is marked
    if it starts like "Printed", or has few cells and a time in `clock` that is off the 5-minute marks. With
    no `clock`, none is.
    """
    is_printed = np.zeros(len(region.rows), dtype=bool)
    if clock is None:
        return is_printed
    for row in reversed(range(len(region.rows))[-_MOST_FOOTER_ROWS:]):
        if has_number[row]:
            break
        cells = filled_cells(region, row)
        minutes = minutes_in(clock.cells[row])
        # A cell with no time gives NaN, which fails the comparison.
        has_odd_time = minutes >= 0 and not is_round_time(minutes)
        is_short = len(cells) <= _MOST_FOOTER_CELLS
        is_printed[row] = (has_odd_time and is_short) or says(text_of(cells[0]), words.PRINTED)
    return is_printed
