"""Set aside the calls of a whole day or week, which a file may repeat beside each interval's own."""

import numpy as np

from xlqueue.inputs.words import quoted_list
from xlqueue.messages import HEADER, Fix, Message
from xlqueue.reading.cells.kinds import Kind
from xlqueue.reading.interpretation import Remarks
from xlqueue.reading.layout import words
from xlqueue.reading.layout.columns import TableColumn
from xlqueue.reading.layout.meanings import queue_words_of, says
from xlqueue.reading.roles.evidence import FEWEST, is_flat, is_total_of_runs
from xlqueue.reading.roles.rules import Verdict, ask, first_verdict, follow_verdict, keep, leave_out
from xlqueue.reading.roles.values.headers import unknown_columns
from xlqueue.reading.roles.values.measures import question_of_which

#: Rounded shares add up to 1 within this.
_SHARES_TOLERANCE = 0.02


def _names_long_period(column: TableColumn) -> bool:
    """Tell whether a header is like "Daily calls" or "Calls per week"."""
    return says(column.header, words.LONG_PERIOD)


def _keep_unless_flat(calls: TableColumn, columns: list[TableColumn]) -> Verdict | None:
    """Return a verdict that keeps a column of calls that varies from row to row, or has under `FEWEST` rows.

    Return None if it has enough rows, and its numbers mostly repeat the one before.
    """
    if len(calls.cells) < FEWEST or not is_flat(calls.numbers):
        return keep("Nothing shows that it is flat.")
    return None


def _ask_if_total_of_unknown_column(calls: TableColumn, columns: list[TableColumn]) -> Verdict | None:
    """Return a verdict that asks which column has the calls, if `calls` seems to total another, or else None.

    The other has an unknown header, varies, and has a number above 1. Each number that `calls` repeats must
    be about its sum over those rows, or more.
    """
    for column in unknown_columns(columns):
        may_be_calls = not is_flat(column.numbers) and np.nanmax(column.numbers, initial=0) > 1
        if may_be_calls and is_total_of_runs(calls.numbers, column.numbers):
            return ask(question_of_which([column, calls], "calls"))
    return None


def _ask_for_calls_of_intervals(calls: TableColumn, columns: list[TableColumn]) -> Verdict | None:
    """Return a verdict that asks for each interval's own calls, since `calls` repeats a day's or a week's.

    Return None unless it is headed like "Daily calls", or one of `columns` is headed like "Share" and adds
    up to 1.
    """
    if not any(map(_holds_shares, columns)) and not _names_long_period(calls):
        return None
    return ask(
        Message(
            '"{name}" hardly changes from row to row, so it seems to be the calls of a whole day or week.',
            "Add a column of each interval's own calls, or name one with {fix}.",
            name=calls.name,
            fix=Fix.column("calls", HEADER),
        )
    )


def _holds_shares(column: TableColumn) -> bool:
    """Tell whether a column is headed like "Share", and adds up to 1."""
    return says(column.header, words.SHARE) and bool(abs(np.nansum(column.numbers) - 1) < _SHARES_TOLERANCE)


#: Whether a table's only column of calls has each interval's. A rule gets it, and all the free columns.
LONE_CALLS_RULES = (
    _keep_unless_flat,
    _ask_if_total_of_unknown_column,
    _ask_for_calls_of_intervals,
)


def _leave_out_named_period(calls: TableColumn, varying: list[TableColumn]) -> Verdict | None:
    """Return a verdict that leaves out a column headed like "Daily calls", or else None."""
    if _names_long_period(calls):
        return leave_out("Its header names a longer period.")
    return None


def _keep_varying_calls(calls: TableColumn, varying: list[TableColumn]) -> Verdict | None:
    """Return a verdict that keeps a column of calls, or None if its numbers mostly repeat the one before."""
    if not is_flat(calls.numbers):
        return keep("It varies.")
    return None


def _leave_out_total_of_runs(calls: TableColumn, varying: list[TableColumn]) -> Verdict | None:
    """Return a verdict that leaves out a column of calls that repeats totals of `varying[0]`, or else None.

    Nearly every number that it repeats must be about the sum of that column over the same rows, or more.
    """
    if is_total_of_runs(calls.numbers, varying[0].numbers):
        return leave_out("It adds up the calls beside it.")
    return None


def _keep_named_queue(calls: TableColumn, varying: list[TableColumn]) -> Verdict | None:
    """Return a verdict that keeps a column headed like a usual queue, such as "Billing", or else None."""
    if says(calls.header, words.QUEUE_NAME):
        return keep("It is named like a queue.")
    return None


def _ask_about_flat_rival(calls: TableColumn, varying: list[TableColumn]) -> Verdict | None:
    """Return a verdict that asks whether `calls`, which mostly repeats, or one of `varying` has the calls.

    It asks if the least of `calls` exceeds the greatest of `varying[0]`, or if their headers mean the same
    and that of `calls` names no queue. Otherwise return None.
    """
    is_larger = np.nanmin(calls.numbers) > np.nanmax(varying[0].numbers)
    fits_as_well = not queue_words_of(calls.header) and calls.meaning == varying[0].meaning
    if is_larger or fits_as_well:
        return ask(question_of_which([*varying, calls], "calls"))
    return None


#: Whether one of several columns of calls has each interval's. A rule gets it, and those that surely do.
SEVERAL_CALLS_RULES = (
    _leave_out_named_period,
    _keep_varying_calls,
    _leave_out_total_of_runs,
    _keep_named_queue,
    _ask_about_flat_rival,
)


def without_period_totals(columns: list[TableColumn], remarks: Remarks) -> list[TableColumn]:
    """Return the columns without those that count the calls of a whole day or week, and not an interval.

    Add a warning to `remarks` that names any such. Raise FileError if it is unclear which has each
    interval's calls.
    """
    totals = _find_period_totals(columns, remarks)
    if totals:
        remarks.warn(_totals_not_planned(totals))
    return [column for column in columns if column not in totals]


def _find_period_totals(columns: list[TableColumn], remarks: Remarks) -> list[TableColumn]:
    """Return the columns of calls that count a whole day or week, and not each interval.

    They are headed like "Daily calls", or repeat the totals of another, and count only beside a column of
    calls that varies. Raise FileError if it is unclear which has each interval's calls, even with only one.
    """
    all_calls = [column for column in columns if column.role == "calls" and column.share(Kind.NUMBER) > 0.5]
    if len(all_calls) == 1:
        verdict = first_verdict(LONE_CALLS_RULES, all_calls[0], columns)
        return [] if follow_verdict(verdict, remarks) else all_calls
    varying = [calls for calls in all_calls if _surely_counts_by_interval(calls)]
    if not varying:
        return []
    totals = []
    for calls in all_calls:
        verdict = first_verdict(SEVERAL_CALLS_RULES, calls, varying)
        if not follow_verdict(verdict, remarks):
            totals.append(calls)
    return totals


def _surely_counts_by_interval(calls: TableColumn) -> bool:
    """Tell whether a column has some calls, varies from row to row, and is not named for a long period."""
    return not is_flat(calls.numbers) and not _names_long_period(calls) and bool(np.nansum(calls.numbers) > 0)


def _totals_not_planned(totals: list[TableColumn]) -> Message:
    """Return the warning that these columns were not planned, since they count more than one interval.

    Those headed like "Daily calls" are named first. It also says how to name another column.
    """
    in_order = sorted(totals, key=lambda column: not _names_long_period(column))
    names = list(dict.fromkeys(column.name for column in in_order))
    return Message(
        "{names} was not planned: it seems to count the calls of more than one interval.",
        "To plan another column, give {fix}.",
        about=names,
        names=quoted_list(names),
        fix=Fix.column("calls", HEADER),
    )
