"""Build the parts that every job's table of intervals has: queue, start, note and the user's columns."""

from collections.abc import Iterable
from datetime import datetime, time

import numpy as np

from xlqueue.messages import Wording
from xlqueue.planning.demand.file_rows import FileRows
from xlqueue.reading.intervals import Intervals
from xlqueue.report.columns import BLOCK_ROWS, Columns, OutputColumn, Values, declared_columns


def queue_and_start(intervals: Intervals) -> dict[str, Values]:
    """Return each interval's queue name and start as text, under the keys "queue" and "start".

    A start is such as "2026-03-17T08:00:00" or "Tue 08:00". Either is "" where the file does not give it.
    """
    starts = []
    # NumPy's own text takes several times the memory, so only a block is held that way.
    for first in range(0, len(intervals), BLOCK_ROWS):
        starts += intervals.start_texts(slice(first, first + BLOCK_ROWS))
    return {"queue": np.array(intervals.queues, dtype=object)[intervals.queue_index], "start": starts}


def row_notes(rows: FileRows, wording: Wording) -> list[str]:
    """Return a note for each row of the input: why it has no result, if so, then remarks on how it was read.

    The note is "" where there is nothing to say. `wording` turns the reasons into text.
    """
    notes: list[str] = rows.intervals.notes.tolist()
    for row, reason in wording.word_each(rows.problems).items():
        notes[row] = f"{reason} {notes[row]}".rstrip()
    return notes


def for_csv(values: dict[str, Values], intervals: Intervals) -> list[OutputColumn]:
    """Return the table of intervals for CSV, JSON and Python: `values`, then the input's unused columns.

    `values` has the job's own columns by name. An unused column whose header clashes with one of those gets
    "(input)" after it.
    """
    return [*declared_columns(values), *users_columns(intervals, values)]


def for_sheet(values: dict[str, Values]) -> tuple[Columns, Columns]:
    """Split a table of intervals, given by column name, into the columns that label its rows and the rest.

    The labels are "queue" and "start", each dropped if it is empty in every row. Starts in ISO form become
    dates, times or datetimes. Every column gets its declared heading and decimals.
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
    """Return the input file's columns that were not read as calls, handle times or any other input, to copy.

    A header that matches one of `our_headers` or an earlier column's, ignoring case and underscores, gets
    "(input)" after it until it is unique.
    """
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
    """Return a header stripped, in lower case and with spaces for underscores, to compare it with others."""
    return header.strip().casefold().replace("_", " ")
