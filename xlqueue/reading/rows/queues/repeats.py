"""Find the rows that repeat a queue's start, and look for labels that tell them apart.

Many repeats mean that the file holds several queues, whose names stand somewhere that was not recognised.
A few are copies of rows, or the hour that comes twice when the clocks go back.
"""

import re
from typing import NamedTuple

import numpy as np

from xlqueue.inputs.words import counted, words_of
from xlqueue.messages import HEADER, Fix, Message
from xlqueue.numerics.arrays import Ints
from xlqueue.reading.cells.column import Column, text_of
from xlqueue.reading.cells.kinds import Kind, kind_of
from xlqueue.reading.hints import Hints
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import meaning_of, says
from xlqueue.reading.rows.queues.names import with_labels
from xlqueue.reading.rows.records import Records
from xlqueue.reading.rows.starts import Starts

#: Labels are looked for while more than one planned row in this many is a repeat.
_MANY_IS_ONE_IN = 10
#: Codes under a header that does not call them so must leave at most one repeat in this many.
_FEW_LEFT_IS_ONE_IN = 20
#: However short the file, a column with this many different values may name queues.
_QUEUES_IN_ANY_FILE = 2
#: The cells of a column are of one kind, so this many show which.
_CELLS_TO_SAMPLE = 20
#: Such as 10001, 10001.0, "A-12" or "+44 20 7946".
_CODE = re.compile(r"[\w+ -]+(\.0+)?")
#: Headers of parts of a date that the patterns for dates and times miss. "dom" is the day of the month.
_OTHER_DATE_HEADERS = ("year", "dom")


class _QueueLabels(NamedTuple):
    """A label for each row, which may turn out to name its queue."""

    #: What a message calls them: a header in quotes, "their titles" or "their sheets".
    description: str
    cells: Column
    #: Whether they are the titles of tables, which name queues so often that they need no warning.
    are_titles: bool = False
    #: The header of their column, or None for titles and sheets.
    header: str | None = None


def find_repeats(records: Records, starts: Starts, names: Column) -> Ints:
    """Return, in order, the numbers of the rows that have the same queue name and start as an earlier one.

    Only rows with a known start, in tables with calls and with no problem so far, are compared.
    """
    rows = np.flatnonzero(starts.is_known & records.is_usable)
    moment = starts.moment
    sorted_rows = rows[np.lexsort((moment[rows], names.codes[rows]))]
    has_same_queue = np.diff(names.codes[sorted_rows]) == 0
    has_same_start = np.diff(moment[sorted_rows]) == 0
    return np.sort(sorted_rows[1:][has_same_queue & has_same_start])


def tell_repeats_apart(
    records: Records, starts: Starts, names: Column, repeats: Ints, hints: Hints
) -> Column:
    """Return the rows' queue names, joined to any labels that tell repeated starts apart, as "Sales (Leeds)".

    `repeats` are the rows with an earlier row's queue and start. The tables' titles, the sheets and the
    unused columns are tried in turn, while over one row in `_MANY_IS_ONE_IN` is a repeat. Each is taken if it
    about halves the repeats, and a remark says so.
    """
    candidates = [
        _QueueLabels("their titles", records.column("title"), are_titles=True),
        _QueueLabels("their sheets", records.sheets),
    ]
    user_ruled_out_columns = hints.columns.get("queue") == ""
    if not user_ruled_out_columns:
        candidates += _columns_that_may_name_queues(records, starts, names, len(repeats))
    repeat_count = _count_unexplained(starts, repeats)
    for labels in candidates:
        if repeat_count <= records.planned_count / _MANY_IS_ONE_IN:
            break
        labelled_names = with_labels(names, labels.cells)
        count_with_labels = _count_unexplained(starts, find_repeats(records, starts, labelled_names))
        if count_with_labels <= _most_repeats_left(labels, repeat_count, records.planned_count):
            names = labelled_names
            repeat_count = count_with_labels
            _tell_of_labels(records, labels)
    return names


def _count_unexplained(starts: Starts, repeats: Ints) -> int:
    """Count the repeated rows that a change of the clocks could not explain."""
    return int((~starts.near_clock_change(repeats)).sum())


def _most_repeats_left(labels: _QueueLabels, repeat_count: int, row_count: int) -> float:
    """Return the most rows that may still repeat a queue's start, for some labels to be taken as queues.

    It is half of `repeat_count`, the repeats among `row_count` rows without the labels. Two columns of codes
    may each tell apart only some rows, so for a column headed as codes or numbers it is enough to double the
    rows that are no repeats, if that allows more.
    """
    half = repeat_count / 2
    if not says(labels.header or "", words.NUMBER):
        return half
    distinct_count = row_count - repeat_count
    return max(half, row_count - 2 * distinct_count)


def _tell_of_labels(records: Records, labels: _QueueLabels) -> None:
    """Add a remark that rows with the same start were told apart as queues by some labels.

    It is a warning unless they are the tables' titles. If they are a column, it is recorded in
    `records.learnt` as having the role "queue".
    """
    told = Message(
        "Rows with the same start were told apart by {source}, as queues.", source=labels.description
    )
    if labels.are_titles:
        records.remarks.say(told)
        return
    if labels.header is not None:
        records.learnt.roles[labels.header] = "queue"
    records.remarks.warn(
        Message(
            "{told} Each gets its own agents.",
            "If they share agents, add up their calls first.",
            about=[labels.header or labels.description],
            told=told,
        )
    )


def _columns_that_may_name_queues(
    records: Records, starts: Starts, names: Column, repeat_count: int
) -> list[_QueueLabels]:
    """List the unused columns that may name queues: those of text, then those of codes, fewest codes first.

    A column with too many different values is left out. Codes must be headed as codes or numbers, or else
    leave at most one in `_FEW_LEFT_IS_ONE_IN` of the `repeat_count` rows that repeat a queue's start.
    """
    columns_of_words = []
    columns_of_codes = []
    for header, cells in records.unused_columns.items():
        if _has_too_many_values(cells):
            continue
        labels = _QueueLabels(f'"{header}"', cells, header=header)
        if all(kind_of(cell) == Kind.TEXT for cell in cells.sample(_CELLS_TO_SAMPLE)):
            columns_of_words.append(labels)
        elif _may_be_codes(header, cells):
            repeats_left = find_repeats(records, starts, with_labels(names, cells))
            if says(header, words.NUMBER) or len(repeats_left) <= repeat_count / _FEW_LEFT_IS_ONE_IN:
                columns_of_codes.append(labels)
    columns_of_codes.sort(key=lambda labels: len(labels.cells.values))
    return columns_of_words + columns_of_codes


def _has_too_many_values(cells: Column) -> bool:
    """Tell whether a column has too many different values to name queues.

    Too many is more than half its rows, and more than `_QUEUES_IN_ANY_FILE`.
    """
    # The first of a column's values is always the blank.
    value_count = len(cells.values) - 1
    return value_count > max(len(cells) / 2, _QUEUES_IN_ANY_FILE)


def _may_be_codes(header: str, cells: Column) -> bool:
    """Tell whether a column's cells look like codes such as 10001, and its header means nothing else."""
    if _names_time_or_count(header):
        return False
    if meaning_of(header).role and not says(header, words.NUMBER, words.QUEUE):
        return False
    return all(_CODE.fullmatch(text_of(cell)) for cell in cells.sample(_CELLS_TO_SAMPLE))


def _names_time_or_count(header: str) -> bool:
    """Tell whether a header speaks of a date, a time, a period, calls or agents."""
    is_time = (
        says(header, words.DATE, words.TIME, words.LONG_PERIOD) or words_of(header) in _OTHER_DATE_HEADERS
    )
    return is_time or says(header, words.CALLS, words.AGENTS)


def report_repeats(records: Records, starts: Starts, repeats: Ints) -> None:
    """Put a note on each repeated row, and warn of them unless the clocks going back explains them all."""
    if not len(repeats):
        return
    if starts.near_clock_change(repeats).all():
        records.note(repeats, "The hour repeats when the clocks go back.")
        records.remarks.say("An hour repeats, as when the clocks go back. Each of its rows is planned.")
        return
    records.note(repeats, "Same queue and start as an earlier row.")
    records.remarks.warn(
        Message(
            "An earlier row's queue and start are repeated in {rows}, first at {first}. "
            "Each is planned, and counts in the totals.",
            "If they are copies, delete them; if they are other queues, give {fix}.",
            rows=counted(len(repeats), "row"),
            first=records.place(int(repeats[0]), "start"),
            fix=Fix.column("queue", HEADER),
        )
    )
