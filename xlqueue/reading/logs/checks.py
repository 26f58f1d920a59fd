"""Check a log before its calls are counted into intervals.

Each check looks for one way in which a log would give wrong counts. It raises FileError, or adds a warning.
"""

import numpy as np

from xlqueue.errors import FileError
from xlqueue.messages import Fix, Message
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.reading.hints import Hints
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import says
from xlqueue.reading.logs.calls import Calls

#: The roles for which a user can name a column of a log that is to be planned.
_ROLES_OF_A_LOG = ("calls", "start", "date", "queue", "aht")
#: With fewer different references than this share of its rows, a log has a row for each step of a call.
_LEAST_SHARE_DISTINCT = 0.6


def check_one_unit(hints: Hints) -> None:
    """Raise FileError if a unit of handle time is given for a single queue, sheet or header."""
    if hints.aht_units:
        raise FileError(
            Message(
                "It is a log with a row for each call, whose queues share one unit.",
                'Leave "{name}=" out of {fix}.',
                name=next(iter(hints.aht_units)),
                fix=Fix("aht_unit"),
            )
        )


def check_named_roles(calls: Calls) -> None:
    """Raise FileError if the user named a column for a role that a call log does not have.

    A log has only `_ROLES_OF_A_LOG`, such as "start" and "queue". An empty name is let through.
    """
    roles = [role for role, header in calls.named.items() if header and role not in _ROLES_OF_A_LOG]
    if roles:
        raise FileError(
            Message(
                "It is a log with a row for each call, so {fix} does not apply.",
                "Leave that out.",
                fix=Fix.column(roles[0]),
            )
        )


def check_one_day(calls: Calls) -> None:
    """Warn that a log with no dates is taken as one day, or raise FileError if it seems to span several.

    It seems to if a header speaks of days or weeks over several recurring values, unless the user said that
    there are no dates. Several days counted as one would be staffed for all their calls at once.
    """
    is_said_to_have_no_dates = calls.named.get("date") == ""
    header = None if is_said_to_have_no_dates else _header_of_several_days(calls)
    if header:
        raise FileError(
            f'Its calls seem to span several days, but "{header}" has no dates that can be read. '
            "Add a column of dates such as 2026-03-17."
        )
    calls.remarks.warn("The log has no dates, so all its calls were taken to be of one day.")


def _header_of_several_days(calls: Calls) -> str | None:
    """Return the first header that speaks of days or weeks, over several values that recur, or None."""
    for header in calls.table.headers:
        # A column's values begin with the blank, so one day gives two values.
        if (
            says(header, words.DATE, words.WEEK)
            and 2 < len(calls.table.column(header).values) < len(calls.table) / 2
        ):
            return header
    return None


def check_references(calls: Calls, hours: Floats, rows: Bools) -> None:
    """Warn if counted rows of one hour share a call ID, since a call may have a row for each of its legs.

    Raise FileError instead if the distinct calls are under `_LEAST_SHARE_DISTINCT` of the rows, unless the
    user said that each row is a call. `hours` has each row's hour, counted from 1970, and `rows` marks those
    that are counted. A log with no column of IDs passes.
    """
    headers = calls.roles.headers("id")
    if not headers:
        return
    header = max(headers, key=lambda header: len(calls.table.column(header).values))
    references = calls.table.column(header).codes.astype(np.int64)
    rows = rows & (references != 0)
    # Systems use their numbers again, so only rows of one hour are taken to be of one call.
    reference_and_hour = references[rows] + (references.max() + 1) * hours[rows].astype(np.int64)
    call_count = len(np.unique(reference_and_hour))
    row_count = int(rows.sum())
    if call_count == row_count:
        return
    finding = f'{row_count:,} rows have only {call_count:,} different values of "{header}".'
    is_said_to_have_a_call_a_row = "calls" in calls.named
    if call_count < _LEAST_SHARE_DISTINCT * row_count and not is_said_to_have_a_call_a_row:
        raise FileError(
            Message(
                "{finding}",
                "If a call has a row for each of its steps, export the log with one row for each call. "
                "If every row is a call of its own, give {fix}.",
                finding=finding,
                fix=Fix.column("calls", ""),
            )
        )
    calls.remarks.warn(f"{finding} Each row was counted as a call: remove any that are copies.")
