"""Group the columns of a grid, which has a day at the head of each, by their day and queue."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from xlqueue.errors import FileError
from xlqueue.messages import Fix, Message
from xlqueue.numerics.arrays import Floats
from xlqueue.reading.cells.column import Cell
from xlqueue.reading.layout.columns import TableColumn
from xlqueue.reading.layout.meanings import LOOK_ALIKES, names_all_queues, queue_words_of
from xlqueue.reading.roles.evidence import look_like_agents
from xlqueue.reading.wanted import Wanted


class GridDay(NamedTuple):
    """The day and the queue that some of a grid's columns are for."""

    day: Cell
    #: "" in a grid of one queue.
    queue: str
    #: 1 where a day first appears, and 2 where it comes round again, as in a grid of several weeks.
    occurrence: int


def group_by_day(columns: list[TableColumn], wanted: Wanted) -> dict[GridDay, list[TableColumn]]:
    """Group columns that are headed by days by (day, queue, occurrence), where a day's first occurrence is 1.

    The queue is "" unless one day has several columns of the same meaning. Totals over queues, and unwanted
    results such as "Mon abandoned", are left out. Raise FileError if the days seem to come round again with
    agents in place of calls.
    """
    columns_per_measure = Counter((column.day, column.meaning) for column in columns)
    has_queues = max(columns_per_measure.values()) > 1
    groups: dict[GridDay, list[TableColumn]] = {}
    occurrences: Counter[tuple[Cell, str]] = Counter()
    for column in columns:
        if column.role in LOOK_ALIKES and column.role not in wanted.value_roles:
            continue
        if has_queues and names_all_queues(column.header):
            continue
        occurrences[column.day, column.header] += 1
        queue = queue_words_of(column.header) if has_queues else ""
        grid_day = GridDay(column.day, queue, occurrences[column.day, column.header])
        groups.setdefault(grid_day, []).append(column)
    _check_second_week(groups)
    return groups


def _check_second_week(groups: dict[GridDay, list[TableColumn]]) -> None:
    """Raise FileError if a grid's days come round again with numbers that seem to be agents.

    They do if they total under half of the first occurrence's, and rise and fall with those, but by less.
    """
    first = _numbers_of_occurrence(groups, 1)
    second = _numbers_of_occurrence(groups, 2)
    if len(second) != len(first):
        return
    # A blank in either week must not hide the likeness of the rest.
    is_in_both = ~np.isnan(first + second)
    first = first[is_in_both]
    second = second[is_in_both]
    if second.sum() < first.sum() / 2 and look_like_agents(second, first):
        raise FileError(
            Message(
                "Its days come round again, with numbers that rise and fall with the first as agents do.",
                "Name only the cells of the calls with {fix}. If both are calls, put dates above them.",
                fix=Fix("range"),
            )
        )


def _numbers_of_occurrence(groups: dict[GridDay, list[TableColumn]], occurrence: int) -> Floats:
    """Return the numbers in the first column of each group with this occurrence, end to end.

    `occurrence` is 1 where a day first heads a column, and 2 where it comes round again. A cell that is no
    number gives NaN, and the array is empty if no group matches.
    """
    numbers = [group[0].numbers for grid_day, group in groups.items() if grid_day.occurrence == occurrence]
    return np.concatenate([[], *numbers])
