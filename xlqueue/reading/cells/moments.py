"""Columns of starts: their days and their times."""

from itertools import compress

import numpy as np

from xlqueue.reading.cells.bulk import bulk_moments
from xlqueue.reading.cells.clocks import split_moment, times_in
from xlqueue.reading.cells.column import Cell, Column
from xlqueue.reading.cells.parsed import Parsed, unreadable


def split_moments(column: Column) -> tuple[Column, Column]:
    """A column's days and its times."""
    moments = bulk_moments(column.values)
    is_rest = np.isnat(moments)
    rest = [split_moment(cell) for cell in compress(column.values, is_rest.tolist())]
    dates = moments[~is_rest].astype("datetime64[D]")
    halves = []
    for half, in_bulk in enumerate((dates, moments[~is_rest] - dates)):
        distinct, index = np.unique(in_bulk, return_inverse=True)
        cells = Column.of([*(parts[half] for parts in rest), *distinct.tolist()])
        codes = np.empty(len(moments), dtype=np.int32)
        codes[is_rest], codes[~is_rest] = cells.codes[: len(rest)], cells.codes[len(rest) + index]
        halves.append(Column(cells.values, codes[column.codes]))
    return halves[0], halves[1]


def read_clocks(column: Column, name: str) -> Parsed:
    """Whole minutes after midnight. A range gives its start."""

    def parse(cell: Cell) -> float:
        if times := times_in(cell):
            return round(times.start)
        raise unreadable(name, cell, "a time such as 08:30")

    return Parsed.of(column, parse)
