"""A log as a fit needs it: each call's wait, its outcome, its queue and perhaps its handle time."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from xlqueue.errors import FileError, UnreadableError
from xlqueue.messages import HEADER, AnyMessage, Fix, Message
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.reading.formats.files import naming, read_sheets
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.logs.calls import Calls
from xlqueue.reading.logs.finding import find_log_to_fit
from xlqueue.reading.logs.given import LogLayout
from xlqueue.reading.logs.outcomes import key_of
from xlqueue.reading.logs.timings import RivalColumnsError
from xlqueue.reading.logs.vocabulary import CallOutcome

__all__ = ["CallLog", "LogLayout", "read_call_log"]


@dataclass(frozen=True)
class CallLog:
    """The arrays have a row for each call that came in."""

    #: NaN where a call has none.
    waits: Floats
    abandoned: Bools
    #: NaN for a call that was not answered, and 0 where an answered one has none. None if the log has none.
    handle_times: Floats | None
    #: ("",) where the log names none.
    queues: tuple[str, ...]
    queue_index: Ints
    #: The cells that could not be read, a sentence for each column that has any.
    problems: tuple[AnyMessage, ...]
    warnings: tuple[AnyMessage, ...]
    #: What was found, assumed or left out.
    notes: tuple[AnyMessage, ...]


def read_call_log(path: Path, layout: LogLayout, data: Sheet | None = None) -> CallLog:
    """With `data`, a sheet from memory, `path` is only a name."""
    headers = [key_of(header) for header in (layout.wait, layout.outcome, layout.handle) if header]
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
    if set(map(key_of, layout.abandoned)) & set(map(key_of, layout.answered)):
        raise UnreadableError(
            Message(
                "One outcome is given as both {abandoned} and {answered}.",
                "Give it as one.",
                abandoned=Fix("abandoned"),
                answered=Fix("answered"),
            )
        )
    with naming(path):
        return _read(find_log_to_fit(read_sheets(data or path, layout.sheet, layout.encoding), layout))


def _read(calls: Calls) -> CallLog:
    findings = calls.findings
    try:
        waits = calls.waits
    except RivalColumnsError as rivals:
        raise FileError(
            Message(
                "{reason}",
                "Name the time in the queue, as in {fix}.",
                reason=rivals.message,
                fix=Fix("wait", rivals.headers[0], is_example=True),
            )
        ) from None
    try:
        handle_times = calls.handle_times()
    except FileError as error:
        if calls.layout.handle:
            raise
        handle_times = None
        findings.warnings.append(
            Message(
                "Handle times were not fitted. {reason}",
                "To fit them, give {fix}.",
                reason=error.message,
                fix=Fix("handle", HEADER),
            )
        )
    if question := calls.timings.unit_question:
        findings.warnings.append(
            Message(
                "{question}",
                "If the waits are in that unit too, give {fix}.",
                question=question,
                fix=Fix("wait_unit"),
            )
        )
    rows = calls.outcomes != CallOutcome.IGNORED
    queues = calls.queues(rows, lambda header: Fix("queue", header))
    return CallLog(
        waits[rows],
        calls.outcomes[rows] == CallOutcome.ABANDONED,
        None if handle_times is None else np.where(calls.handled, handle_times, np.nan)[rows],
        queues.names,
        queues.index,
        tuple(findings.problems),
        tuple(findings.warnings),
        (*([calls.describe()] if findings.sources else []), *findings.notes),
    )
