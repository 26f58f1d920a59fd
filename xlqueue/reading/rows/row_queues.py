"""Hold which queue each row belongs to."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from xlqueue.inputs.words import plain_text
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.groups import split_into_groups
from xlqueue.reading.cells.column import Column


@dataclass(frozen=True)
class RowQueues:
    """The queues of a file, and the queue of each row."""

    #: In order of first appearance. The rows that name no queue belong to one called "".
    names: tuple[str, ...]
    #: For each row, the position of its queue in `names`.
    index: Ints

    @classmethod
    def of(cls, names: Column) -> Self:
        """Make a queue of each distinct name in a column, numbered in order of first appearance."""
        codes, first_rows, code_index = np.unique(names.codes, return_index=True, return_inverse=True)
        order = np.argsort(first_rows)
        queue_of_code = np.argsort(order)
        queue_names = tuple(str(names.values[code]) for code in codes[order])
        return cls(queue_names, queue_of_code[code_index])

    @classmethod
    def one_unnamed(cls, row_count: int) -> Self:
        """Put every row in one queue that has no name."""
        return cls(("",), np.zeros(row_count, dtype=np.intp))

    def setting_by_row(self, by_queue: Mapping[str, float], default: float | None) -> Floats:
        """Return for each row the setting of its queue, or else `default`, or else NaN.

        The names in `by_queue` match whatever their letter case and accents.
        """
        by_plain_name = {plain_text(name): value for name, value in by_queue.items()}
        settings = [by_plain_name.get(plain_text(name), default) for name in self.names]
        return np.array(settings, dtype=float)[self.index]

    def split(self, is_chosen: Bools) -> list[Ints]:
        """Return the numbers of the rows that `is_chosen` marks, as one array for each queue in `names`.

        A queue with no such row gets an empty array.
        """
        rows = np.flatnonzero(is_chosen)
        return split_into_groups(rows, self.index[rows], len(self.names))

    def take(self, rows: Ints | slice) -> Self:
        """Return the queues of just these rows, renumbered without any queue that has none of them."""
        index = self.index[rows]
        is_in_use = np.bincount(index) > 0
        names = tuple(self.names[queue] for queue in np.flatnonzero(is_in_use))
        new_numbers = np.cumsum(is_in_use) - 1
        return type(self)(names, new_numbers[index])
