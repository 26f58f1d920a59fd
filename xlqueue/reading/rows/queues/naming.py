"""Name each row's queue, from a column of queues, its sheet, or whatever else tells it apart."""

import re

import numpy as np

from xlqueue.inputs.words import plain_text, quoted_list
from xlqueue.messages import Fix, Message
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.reading.cells.column import Cell, Column, text_of
from xlqueue.reading.hints import Hints
from xlqueue.reading.layout.columns import day_in
from xlqueue.reading.layout.meanings import names_a_part
from xlqueue.reading.layout.versions import names_no_queue, versions_among
from xlqueue.reading.rows.queues.names import tidy_name, with_labels
from xlqueue.reading.rows.queues.repeats import find_repeats, report_repeats, tell_repeats_apart
from xlqueue.reading.rows.queues.totals import check_for_totals
from xlqueue.reading.rows.queues.versions import check_queues_are_not_versions, check_sheets_are_not_versions
from xlqueue.reading.rows.records import Records
from xlqueue.reading.rows.row_queues import RowQueues
from xlqueue.reading.rows.starts import Starts

#: The end of a name such as "Sales (10001)".
_NUMBER_IN_BRACKETS = re.compile(r"\(\d+\)$")


def read_queues(records: Records, starts: Starts, calls: Floats, hints: Hints) -> tuple[RowQueues, Bools]:
    """Return each row's queue, and mark the rows of any queue that is only the total of the others.

    Names come from a column of queues, or else the sheets, with any labels that tell repeated starts apart.
    Rows that add up shorter rows are refused, and remarks are added to `records`. Raise `FileError` if two
    sheets or queues seem to hold the same calls, unless the user gave a range.
    """
    names = records.column("queue").converted(tidy_name)
    names = _with_one_spelling(records, starts, names)
    planned_sheets = records.sheets.take(records.is_planned)
    if not hints.range:
        is_planned = records.is_planned
        check_sheets_are_not_versions(planned_sheets, starts.date[is_planned], calls[is_planned])
    names = _with_sheets_as_queues(records, names, planned_sheets)

    repeats = find_repeats(records, starts, names)
    if len(repeats):
        names = tell_repeats_apart(records, starts, names, repeats, hints)
    queues = RowQueues.of(names)
    if len(repeats) and not hints.range:
        check_queues_are_not_versions(queues, calls)

    is_total = check_for_totals(records, starts, queues, calls)
    if len(repeats):
        # They are found afresh, to leave out the rows that were told apart or refused as totals.
        report_repeats(records, starts, find_repeats(records, starts, names))
    _tell_queues(records, names, queues, is_total)
    return queues, is_total


def _with_one_spelling(records: Records, starts: Starts, names: Column) -> Column:
    """Return the rows' queue names with those such as Sales and SALES merged under the first spelling.

    A remark says so. They are left apart if merging would make more rows repeat a queue's start.
    """
    first_spellings: dict[str, Cell] = {}

    def first_spelling_of(name: Cell) -> Cell:
        """Return the first name seen that differs from this one only in letter case or accents."""
        return first_spellings.setdefault(plain_text(text_of(name)), name)

    merged = names.converted(first_spelling_of)
    if len(merged.values) == len(names.values):
        return names
    if len(find_repeats(records, starts, merged)) > len(find_repeats(records, starts, names)):
        return names
    records.remarks.say("Queues whose names differ only in letter case or accents were taken as one.")
    return merged


def _with_sheets_as_queues(records: Records, names: Column, planned_sheets: Column) -> Column:
    """Return the rows' queue names with each blank one replaced by its sheet's, if several sheets have calls.

    `planned_sheets` has the sheet of each row in a table with calls. Nothing is replaced if all are named as
    days or parts, such as "Monday" or "Week 2". Warn if a sheet's name is unlikely for a queue.
    """
    sheet_names = [text_of(name) for name in planned_sheets.values[1:]]
    if len(sheet_names) <= 1 or all(day_in(name) or names_a_part(name) for name in sheet_names):
        return names
    unlikely_names = [name for name in sheet_names if names_no_queue(name)]
    if unlikely_names and not names.filled.all():
        records.remarks.warn(
            Message(
                "Each sheet was planned as a queue, even {names}.",
                "To plan only one, give {fix}.",
                names=quoted_list(unlikely_names),
                fix=Fix("sheet"),
            )
        )
    return with_labels(names, records.sheets.blanked(names.filled))


def _tell_queues(records: Records, names: Column, queues: RowQueues, is_total: Bools) -> None:
    """Add a remark that lists the queues to be planned, if there are several.

    Then also put a note on each row whose cell in `names` is blank, and warn if two queues are named like
    versions of one. The rows that `is_total` marks are not planned.
    """
    planned_queues = np.unique(queues.index[records.is_planned & ~is_total])
    planned_names = [queues.names[queue] for queue in planned_queues]
    if len(planned_names) <= 1:
        return
    records.remarks.say(f"{len(planned_names):,} queues: {quoted_list(planned_names)}.")
    records.note(~names.filled, "No queue is named.")
    # If every name ends in a number, those are codes, and not the marks of copies such as "Sales (2)".
    if all(_NUMBER_IN_BRACKETS.search(name) for name in planned_names):
        return
    versions = versions_among(planned_names)
    if versions:
        records.remarks.warn(
            f"{quoted_list(list(versions[0]))} were planned as two queues, and both count in the totals. "
            "If they are versions of the same calls, delete one."
        )
