"""Read how long each call of a log waited, until it was answered or the caller hung up."""

import math

import numpy as np

from xlqueue.errors import FileError
from xlqueue.messages import HEADER, Fix, Message
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.reading.interpretation import Remarks
from xlqueue.reading.logs.timings import Span, Timings, empty_column_error

#: Blank waits are a warning if more than one hang-up in so many has one.
_HANG_UPS_A_BLANK = 20


def read_waits(timings: Timings, rows: Bools, abandoned: Bools) -> Floats:
    """Return each row's wait in seconds, with NaN outside `rows` and where a call has none to use.

    `abandoned` marks the hang-ups, whose waits may come from a column of their own. Sources and blanks are
    noted in `timings.remarks`. Raise FileError if the log does not show how long the hang-ups waited.
    """
    span = _span_of_waits(timings, rows, abandoned)
    is_named = bool(timings.fit_hints.wait)
    seconds = span.seconds
    source = f"waits from {span.source}"
    if not is_named and (hang_ups := _separate_waits_of_hang_ups(timings, span, abandoned)):
        seconds = np.where(abandoned, hang_ups.seconds, seconds)
        source += f", and those of hang-ups from {hang_ups.source}"
    if np.isnan(seconds).all():
        raise empty_column_error(span.name)
    if not is_named:
        timings.remarks.sources.append(source)
    _check_blanks(rows & np.isnan(seconds), abandoned, span.name, timings.remarks)
    return np.where(rows & (seconds >= 0), seconds, math.nan)


def _span_of_waits(timings: Timings, rows: Bools, abandoned: Bools) -> Span:
    """Return the waits in seconds of the calls that `rows` marks, with where they came from.

    They are read from the column that the user named, or else the likeliest, or else worked out from the
    times of joining and leaving the queue. `abandoned` marks the hang-ups. Raise FileError if there is no
    way.
    """
    unit = timings.fit_hints.wait_unit
    header = timings.fit_hints.wait
    if not header:
        header = timings.sole_header("hold" if timings.hold_is_the_wait(abandoned) else "wait", unit)
    if header:
        return timings.span_of_column(header, rows, unit)
    span = _waits_from_steps(timings, rows, abandoned)
    if span is None:
        raise FileError(
            Message(
                "No column was recognised as the time that each call waited.",
                "Name it with {fix}. The columns are {names}.",
                fix=Fix("wait", HEADER),
                names=timings.table.listed_headers,
            )
        )
    return span


def _waits_from_steps(timings: Timings, rows: Bools, abandoned: Bools) -> Span | None:
    """Work out the waits in seconds of the calls that `rows` marks, from their times of day.

    A wait runs from joining the queue, or else the start, to the answer or leaving the queue. For a hang-up,
    which `abandoned` marks, it runs to leaving the queue or else the call's end. Return None if the log has
    no time of joining or starting, or none of answering or leaving.
    """
    if not timings.roles.has("answered", "dequeued"):
        return None
    # The end of the call is the end of the wait only for a hang-up.
    served = timings.span_between(("queued", "start"), ("answered", "dequeued"), rows & ~abandoned)
    lost = timings.span_between(("queued", "start"), ("dequeued", "ended"), rows & abandoned)
    if not (served and lost):
        return served
    source = served.source
    if lost.source != served.source:
        source += f", or for a hang-up {lost.source}"
    return Span(np.where(abandoned, lost.seconds, served.seconds), source)


def _separate_waits_of_hang_ups(timings: Timings, waits: Span, abandoned: Bools) -> Span | None:
    """Return the hang-ups' waits in seconds from other columns, if `waits` has none above 0 for them.

    A speed of answer has none, for example. They come from a column of time to abandon or of call length, or
    else from the times of day. Return None if there is no need, or those have none either.
    """
    if not abandoned.any() or (waits.seconds[abandoned] > 0).any():
        return None
    # All of a hang-up's call was its wait.
    header = timings.roles.first("abandon wait", "length")
    span: Span | None
    if header:
        span = timings.span_of_column(header, abandoned, timings.fit_hints.wait_unit)
    else:
        span = _waits_from_steps(timings, rows=abandoned, abandoned=abandoned)
    return span if span and (span.seconds > 0).any() else None


def _check_blanks(is_blank: Bools, abandoned: Bools, name: str, remarks: Remarks) -> None:
    """Note in `remarks` how many calls were left out for a blank wait in the column `name`.

    Also warn if more than one hang-up in `_HANG_UPS_A_BLANK` has one. Raise FileError if they all have.
    """
    hang_up_count = int(abandoned.sum())
    blank_hang_up_count = int((is_blank & abandoned).sum())
    if hang_up_count and blank_hang_up_count == hang_up_count:
        raise FileError(
            Message(
                "{hang_ups_have} a blank wait in {name}, "
                "so the log does not show how long callers wait before they leave.",
                "Export it with each abandoned call's time in the queue; "
                "a speed of answer covers only the answered calls.",
                hang_ups_have=f"All {hang_up_count:,} hang-ups have"
                if hang_up_count > 1
                else "The one hang-up has",
                name=name,
            )
        )
    if is_blank.any():
        remarks.say(f"Calls with no value for {name} were left out: {is_blank.sum():,}.")
    if blank_hang_up_count > hang_up_count / _HANG_UPS_A_BLANK:
        remarks.warn(
            f"{blank_hang_up_count:,} of the {hang_up_count:,} hang-ups have a blank wait. If they did wait, "
            "callers are less patient than the fit says."
        )
