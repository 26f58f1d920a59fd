"""Give a handle time to each row that has calls but none of its own."""

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import counted, quoted_list
from xlqueue.messages import HEADER, AnyMessage, Fix, Message, Placeholder, join_messages
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.reading.hints import GIVEN_AHT_NOT_USED
from xlqueue.reading.rows.handle_times.outliers import check_outliers
from xlqueue.reading.rows.parsing_context import ParsingContext
from xlqueue.reading.rows.records import Records

#: A message lists no more of the unused headers than this, since a file may have hundreds.
_MOST_HEADERS_LISTED = 20


def complete_handle_times(context: ParsingContext, aht: Floats) -> Floats:
    """Check the file's handle times for outliers, and return them with the missing ones filled in.

    `aht` has each row's seconds or NaN, and may be changed. A missing one takes the one that the user
    gave, or else its queue's mean. If the job needs handle times, a row left with none is refused, and a
    file left with none raises `FileError`.
    """
    records = context.records
    is_outlier = check_outliers(context, aht)
    has_calls = records.is_usable & (context.calls > 0)
    aht = _with_given_aht(context, aht, has_calls)
    is_missing = has_calls & np.isnan(aht)
    if not is_missing.any():
        return aht
    needs_aht = context.hints.wanted.needs_aht
    if needs_aht and np.isnan(aht[records.is_planned]).all():
        raise FileError(_why_no_handle_times(records))
    _fill_with_queue_means(context, aht, is_missing, is_trusted=has_calls & ~is_missing & ~is_outlier)
    if needs_aht:
        reason = Message("No row of this queue has a handle time.", "Add one, or give {fix}.", fix=Fix("aht"))
        records.refuse_all(is_missing & np.isnan(aht), "aht", reason)
    return aht


def _with_given_aht(context: ParsingContext, aht: Floats, has_calls: Bools) -> Floats:
    """Return each row's handle time in seconds, with the user's own in rows that have calls and none.

    Those rows get a note, and a warning is added if the user's went unused. If the file has no handle times
    at all, every row takes the user's, or NaN, with no note.
    """
    given_aht = context.given_aht
    if np.isnan(aht).all():
        return given_aht
    is_given = ~np.isnan(given_aht)
    takes_given = has_calls & np.isnan(aht) & is_given
    context.records.note(takes_given, "No handle time: the one given was used.")
    if is_given.any() and not takes_given.any():
        context.records.remarks.warn(GIVEN_AHT_NOT_USED)
    return np.where(takes_given, given_aht, aht)


def _fill_with_queue_means(
    context: ParsingContext, aht: Floats, is_missing: Bools, is_trusted: Bools
) -> None:
    """Set `aht` in place, in the rows that `is_missing` marks, to the queue's mean weighted by calls.

    The mean is over the rows that `is_trusted` marks, and a queue with none stays unfilled. Each filled row
    gets a note, and one warning counts them.
    """
    records = context.records
    filled_count = 0
    for rows in context.queues.split(is_missing | is_trusted):
        missing_rows = rows[is_missing[rows]]
        trusted_rows = rows[is_trusted[rows]]
        if len(missing_rows) and len(trusted_rows):
            mean = np.average(aht[trusted_rows], weights=context.calls[trusted_rows])
            aht[missing_rows] = mean
            records.note(missing_rows, f"No handle time: the queue's weighted mean, {mean:,.0f} s, was used.")
            filled_count += len(missing_rows)
    if filled_count:
        filled = counted(filled_count, "row")
        records.remarks.warn(f"The queue's weighted mean stands in for a missing handle time in {filled}.")


def _why_no_handle_times(records: Records) -> Message:
    """Say why no row has a handle time, and how to give one."""
    if records.has("aht"):
        return Message(
            '"{header}" has no handle times for these intervals.',
            "Fill it in, or give {fix}.",
            header=records.header("aht"),
            fix=Fix("aht"),
        )
    cures: list[AnyMessage] = [
        Message(
            "Give it in seconds, as in {aht}, or name its column with {column}.",
            aht=Fix("aht", 300, is_example=True),
            column=Fix.column("aht", HEADER),
        )
    ]
    if len(records.blocks) > 1 and records.has("queue"):
        several_columns = Fix.column("aht", Placeholder("ONE,OTHER"))
        cures.append(Message("For a column for each queue, give {fix}.", fix=several_columns))
    if records.unused_columns:
        headers = quoted_list(list(records.unused_columns), _MOST_HEADERS_LISTED)
        cures.append(f"A+B adds two columns. Those not used are {headers}.")
    return Message(
        "No column was recognised as the average handle time.", "{cures}", cures=join_messages(cures)
    )
