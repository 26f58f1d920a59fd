"""Split a column of moments, such as the starts of intervals, into days and times, and parse the times."""

from itertools import compress

import numpy as np

from xlqueue.numerics.arrays import Bools
from xlqueue.reading.cells.bulk import bulk_moments
from xlqueue.reading.cells.clocks import split_moment, times_in
from xlqueue.reading.cells.column import Cell, Column
from xlqueue.reading.cells.parsed import Parsed, unreadable


def split_moments(column: Column) -> tuple[Column, Column]:
    """Split a column of dates with times into a column of its days and a column of its times of day.

    Both have the same rows, with a blank where a cell lacks that part. Neither part is checked: a number, or
    text with no time in it, comes back as the day.
    """
    moments = bulk_moments(column.values)
    is_bulk = ~np.isnat(moments)
    bulk_days = moments[is_bulk].astype("datetime64[D]")
    bulk_times = moments[is_bulk] - bulk_days

    other_values = compress(column.values, (~is_bulk).tolist())
    other_parts = [split_moment(cell) for cell in other_values]
    other_days = [day for day, _ in other_parts]
    other_times = [time for _, time in other_parts]

    days = _replace_values(column, is_bulk, bulk_days, other_days)
    times = _replace_values(column, is_bulk, bulk_times, other_times)
    return days, times


def _replace_values(column: Column, is_bulk: Bools, bulk: np.ndarray, others: list[Cell]) -> Column:
    """Return a column with a new cell in place of each distinct value.

    The values that `is_bulk` marks take the entries of `bulk` in turn, and the rest those of `others`.
    """
    distinct_bulk, position_in_distinct = np.unique(bulk, return_inverse=True)
    new_values = Column.of([*others, *distinct_bulk.tolist()])
    new_code_of = np.empty(len(column.values), dtype=np.int32)
    new_code_of[~is_bulk] = new_values.codes[: len(others)]
    new_code_of[is_bulk] = new_values.codes[len(others) + position_in_distinct]
    return Column(new_values.values, new_code_of[column.codes])


def read_clocks(column: Column, name: str) -> Parsed:
    """Parse the column of times of day that `split_moments` gives, as whole minutes after midnight.

    A range gives its start. A blank row is NaN, and so is a bad one, which also has a reason. `name` is what
    the reasons call the column.
    """

    def parse(cell: Cell) -> float:
        """Return a cell's time, or its range's start, in whole minutes after midnight.

        Raise UnreadableError if it has neither.
        """
        times = times_in(cell)
        if times is None:
            raise unreadable(name, cell, "a time such as 08:30")
        return round(times.start)

    return Parsed.of(column, parse)
