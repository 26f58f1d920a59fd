"""Define what every job on a file has, whether or not it staffs anything, and name its rows at fault."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Protocol

from xlqueue.inputs.settings import Settings
from xlqueue.messages import AnyMessage, with_place
from xlqueue.reading.intervals import Intervals

MOST_PROBLEMS = 5


class FileRows(Protocol):
    """A file's rows with their settings and problems. A `FileDemand` and a `Plan` are both such."""

    @property
    def intervals(self) -> Intervals:
        """Return the file as it was read, with a row for each interval."""

    @property
    def settings(self) -> Settings:
        """Return the settings of the whole file and of each of its queues."""

    @property
    def problems(self) -> Mapping[int, AnyMessage]:
        """Return why each row that has no result has none, by its position in `intervals`, in order."""


def first_problems(rows: FileRows) -> Iterator[AnyMessage]:
    """Yield the reason of each of the first MOST_PROBLEMS rows that have no result.

    Each starts with its place: the cell if the row could not be read, and otherwise its queue and start.
    """
    intervals = rows.intervals
    for row, reason in islice(rows.problems.items(), MOST_PROBLEMS):
        if row in intervals.problems:
            # The reader's reason starts with its cell.
            yield reason
        else:
            (start,) = intervals.start_texts(slice(row, row + 1))
            place = f"{intervals.queue_of(row)} {start}".strip()
            yield with_place(place or f"Interval {row + 1}", reason)
