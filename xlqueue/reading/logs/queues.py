"""Read the queue of each call of a log."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import plain_text, quoted_value
from xlqueue.messages import Fix, Message
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.reading.cells.column import Cell, Column, text_of
from xlqueue.reading.logs.calls import Calls
from xlqueue.reading.logs.labels import label_key
from xlqueue.reading.logs.roles import MOST_QUEUES

#: The name of the queue of the calls whose cell is blank.
NO_QUEUE = "(no queue)"


@dataclass(frozen=True)
class CallQueues:
    """The queues of some calls."""

    #: ("",) where the log names none.
    names: tuple[str, ...]
    #: For each call, its queue's position in `names`.
    index: Ints

    def setting(self, by_name: Mapping[str, float], general: float | None) -> Floats:
        """Return a value for each queue in `names`: its own in `by_name`, or else `general`, or else NaN.

        Names match whatever their case.
        """
        by_plain_name = {plain_text(name): value for name, value in by_name.items()}
        return np.array([by_plain_name.get(plain_text(name), general) for name in self.names], dtype=float)


def read_queues(calls: Calls, rows: Bools, fix_for: Callable[[str], Fix]) -> CallQueues:
    """Return the queues' names, and the position among them of each call that `rows` marks.

    With no column of queues, all calls are in one queue named "". A blank cell is in `NO_QUEUE`. `fix_for`
    turns a header into the setting that names it as the queues, for advice to the user. Raise FileError if
    there are more than `MOST_QUEUES`.
    """
    named = calls.named_header("queue")
    header = calls.roles.first("queue") if named is None else named
    if not header:
        if named is None:
            _suggest_a_group(calls, fix_for)
        return CallQueues(("",), np.zeros(int(rows.sum()), dtype=np.intp))
    column = calls.table.column(header).take(rows)
    # A column's values begin with the blank.
    queue_count = len(column.values) - 1
    if queue_count > MOST_QUEUES:
        raise FileError(
            f'"{header}" has {queue_count:,} different values, '
            f"and a log may have {MOST_QUEUES:,} queues. Name the column of queues."
        )
    column = _with_one_spelling_each(column)
    codes, index = np.unique(column.codes, return_inverse=True)
    calls.remarks.sources.append(f'queues from "{calls.table.spelling(header)}"')
    return CallQueues(tuple(str(column.values[code]) or NO_QUEUE for code in codes), index)


def _suggest_a_group(calls: Calls, fix_for: Callable[[str], Fix]) -> None:
    """Tell the user how to take a column such as "Department" for the queues, if the log has one."""
    header = calls.roles.first("group")
    if header:
        calls.remarks.say(
            Message(
                "All calls were taken as one queue.",
                "If each {group} has its own agents, give {fix}.",
                group=quoted_value(header),
                fix=fix_for(header),
            )
        )


def _with_one_spelling_each(column: Column) -> Column:
    """Return a column of queues' names in which those that differ only in case or spacing are spelt alike.

    The first spelling is kept, and a closing * is dropped.
    """
    spellings: dict[str, str] = {}

    def first_spelling(cell: Cell) -> str:
        """Return the first spelling met of a cell's name, without a closing *, and remember a new one."""
        # Cisco puts a star after the queue that answered the call.
        name = text_of(cell).removesuffix("*")
        return spellings.setdefault(label_key(name), name)

    return column.converted(first_spelling)
