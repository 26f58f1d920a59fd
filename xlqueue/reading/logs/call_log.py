"""Read a log as a fit needs it: each call's wait, its outcome, its queue and perhaps its handle time."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from xlqueue.errors import FileError, UnreadableError
from xlqueue.messages import HEADER, AnyMessage, Fix, Message
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.reading.formats.files import naming_file, read_sheets
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.logs.calls import Calls
from xlqueue.reading.logs.finding import find_log_to_fit
from xlqueue.reading.logs.given import LogLayout
from xlqueue.reading.logs.labels import label_key
from xlqueue.reading.logs.queues import read_queues
from xlqueue.reading.logs.timings import RivalColumnsError

__all__ = ["CallLog", "LogLayout", "read_call_log"]


@dataclass(frozen=True)
class CallLog:
    """The calls of a log that came in for an agent. Each array has an entry for each of them."""

    #: Seconds; NaN where a call has none.
    waits: Floats
    abandoned: Bools
    #: Seconds: NaN for a call that was not answered, and 0 where an answered one has none.
    #: None if the log has no handle times.
    handle_times: Floats | None
    #: The queues' names; ("",) where the log names none.
    queues: tuple[str, ...]
    #: Each call's queue, as its position in `queues`.
    queue_index: Ints
    #: The cells that could not be read, as one message for each column that has any.
    problems: tuple[AnyMessage, ...]
    warnings: tuple[AnyMessage, ...]
    #: What was found, assumed or left out.
    notes: tuple[AnyMessage, ...]


def read_call_log(path: Path, layout: LogLayout, data: Sheet | None = None) -> CallLog:
    """Read the wait, outcome, queue and handle time of each inbound call in a log, for a fit.

    Times are in seconds, and `layout` holds what the user said of the log. If `data` is given it is read
    instead of the file, and `path` only names it in errors. Raise UnreadableError if the layout contradicts
    itself, and FileError if the log's table, waits or hang-ups are not clear.
    """
    _check_layout(layout)
    with naming_file(path):
        sheets = read_sheets(data or path, layout.sheet, layout.encoding)
        return _call_log_of(find_log_to_fit(sheets, layout))


def _check_layout(layout: LogLayout) -> None:
    """Raise UnreadableError if the user's settings give one column, or one outcome, two meanings.

    The columns of waits, outcomes and handle times must differ, and no outcome may be listed as both
    abandoned and answered. Case and spacing are ignored.
    """
    headers = [label_key(header) for header in (layout.wait, layout.outcome, layout.handle) if header]
    if len(set(headers)) < len(headers):
        raise UnreadableError(
            Message(
                "Two of {wait}, {outcome} and {handle} name one column.",
                "Give each its own.",
                wait=Fix("wait"),
                outcome=Fix("outcome"),
                handle=Fix("handle"),
            )
        )
    if set(map(label_key, layout.abandoned)) & set(map(label_key, layout.answered)):
        raise UnreadableError(
            Message(
                "One outcome is given as both {abandoned} and {answered}.",
                "Give it as one.",
                abandoned=Fix("abandoned"),
                answered=Fix("answered"),
            )
        )


def _call_log_of(calls: Calls) -> CallLog:
    """Return the waits, hang-ups, handle times and queues of the calls that came in for an agent.

    Times are in seconds, and the result carries the reader's notes, warnings and problems. Raise FileError if
    the waits or the hang-ups cannot be read.
    """
    waits = _waits_of(calls)
    handle_times = _handle_times_of(calls)
    rows = calls.offered
    queues = read_queues(calls, rows, fix_for=lambda header: Fix("queue", header))
    remarks = calls.remarks
    description = [calls.describe()] if remarks.sources else []
    return CallLog(
        waits=waits[rows],
        abandoned=calls.abandoned[rows],
        handle_times=None if handle_times is None else handle_times[rows],
        queues=queues.names,
        queue_index=queues.index,
        problems=tuple(remarks.problems),
        warnings=tuple(remarks.warnings),
        notes=(*description, *remarks.understood),
    )


def _waits_of(calls: Calls) -> Floats:
    """Return each row's wait in seconds, or NaN where it has none to use.

    Raise FileError if the waits cannot be read. Where several columns could hold them, the error asks the
    user to name one.
    """
    try:
        return calls.read_waits()
    except RivalColumnsError as rivals:
        raise FileError(
            Message(
                "{reason}",
                "Name the time in the queue, as in {fix}.",
                reason=rivals.message,
                fix=Fix("wait", rivals.headers[0], is_example=True),
            )
        ) from None


def _handle_times_of(calls: Calls) -> Floats | None:
    """Return each row's handle time in seconds, or None if the log has none that can be read.

    It is NaN for a call that was not answered, and 0 for an answered one that has none. A fit can do without
    them, so a FileError becomes a warning unless the user named the columns. Also warn if the numbers do not
    look like seconds.
    """
    try:
        seconds = calls.read_handle_times()
    except FileError as error:
        if calls.named_header("aht"):
            raise
        calls.remarks.warn(
            Message(
                "Handle times were not fitted. {reason}",
                "To fit them, give {fix}.",
                reason=error.message,
                fix=Fix("handle", HEADER),
            )
        )
        return None
    if calls.unit_question:
        calls.remarks.warn(
            Message(
                "{question}",
                "If the waits are in that unit too, give {fix}.",
                question=calls.unit_question,
                fix=Fix("wait_unit"),
            )
        )
    return None if seconds is None else np.where(calls.handled, seconds, np.nan)
