"""Build the parts that every job's table of intervals has: queue, start, note and the user's columns."""

from collections.abc import Iterable
from datetime import datetime, time

import numpy as np

from xlqueue.messages import Wording
from xlqueue.planning.demand.file_rows import FileRows
from xlqueue.reading.intervals import Intervals
from xlqueue.report.columns import BLOCK_ROWS, Columns, OutputColumn, Values, declared_columns


def queue_and_start(intervals: Intervals) -> dict[str, Values]:
    """Return the columns "queue" and "start" as text, with "" for what the file does not give."""
    starts = []
    # NumPy's own text takes several times the memory, so only a block is held that way.
    for first in range(0, len(intervals), BLOCK_ROWS):
        starts += intervals.start_texts(slice(first, first + BLOCK_ROWS))
    return {"queue": np.array(intervals.queues, dtype=object)[intervals.queue_index], "start": starts}


def row_notes(rows: FileRows, wording: Wording) -> list[str]:
    """Return each row's note: why it has no result, if so, and then the reader's remarks on it."""
    notes: list[str] = rows.intervals.notes.tolist()
    for row, reason in wording.word_each(rows.problems).items():
        notes[row] = f"{reason} {notes[row]}".rstrip()
    return notes


def for_csv(values: dict[str, Values], intervals: Intervals) -> list[OutputColumn]:
    """Return a table of intervals as CSV, JSON and Python have it: our columns, then the file's others."""
    return [*declared_columns(values), *users_columns(intervals, values)]


def for_sheet(values: dict[str, Values]) -> tuple[Columns, Columns]:
    """Return a table of intervals as a sheet shows it: the columns that label its rows, and the rest.

    The labels are the queue and the start, where the file gives them. Starts are real dates and times.
    """
    labels = {"queue": values["queue"], "start": [_as_date_or_time(text) for text in values["start"]]}
    rest = {name: column for name, column in values.items() if name not in labels}
    given_labels = {name: column for name, column in labels.items() if any(column)}
    return declared_columns(given_labels), declared_columns(rest)


def _as_date_or_time(start: str) -> object:
    """Parse a start in ISO form as a date, a time or both. Other text, such as "Tue 08:00", is kept."""
    if not start[:1].isdigit():
        return start
    if start[2] == ":":
        return time.fromisoformat(start)
    moment = datetime.fromisoformat(start)
    return moment if "T" in start else moment.date()


def users_columns(intervals: Intervals, our_headers: Iterable[str]) -> list[OutputColumn]:
    """Return the file's columns that have no role. One that is headed like one of ours gets "(input)"."""
    taken = {_likeness(header) for header in our_headers}
    users_headers = {_likeness(header) for header in intervals.others}
    columns = []
    for header, cells in intervals.others.items():
        name = header
        if _likeness(name) in taken:
            # The new name must not be that of another of the user's columns either.
            while _likeness(name) in taken or _likeness(name) in users_headers:
                name += " (input)"
        taken.add(_likeness(name))
        columns.append(OutputColumn(name, cells.cells()))
    return columns


def _likeness(header: str) -> str:
    """Reduce a header to what a reader would take it for, ignoring case and underscores."""
    return header.strip().casefold().replace("_", " ")
