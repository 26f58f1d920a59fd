"""Count the calls of a log into intervals, so that it can be planned like a forecast."""

import numpy as np
from numpy.typing import NDArray

from xlqueue.errors import FileError
from xlqueue.inputs.words import counted
from xlqueue.messages import AnyMessage, Fix, Message
from xlqueue.numerics.arrays import Floats
from xlqueue.reading.formats.progress import report_share_done
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.hints import Hints
from xlqueue.reading.intervals import Intervals
from xlqueue.reading.logs.arrivals import CallArrivals, read_arrivals
from xlqueue.reading.logs.calls import Calls
from xlqueue.reading.logs.checks import check_named_roles, check_references
from xlqueue.reading.logs.finding import find_log_to_plan
from xlqueue.reading.logs.mean_handle_times import mean_handle_times
from xlqueue.reading.logs.patience_advice import patience_advice
from xlqueue.reading.logs.queues import CallQueues, read_queues
from xlqueue.reading.logs.tally import IntervalTally
from xlqueue.units import DAYS_A_WEEK, SECONDS_A_DAY, SECONDS_A_MINUTE, UNIX_EPOCH_WEEKDAY

#: The length of an interval, unless the user gives another.
_USUAL_MINUTES = 30.0
#: The share of the reading that is done once the arrivals are read.
_PROGRESS_AT_ARRIVALS = 0.9


def count_log(sheets: list[Sheet], hints: Hints) -> Intervals | None:
    """Return a log's calls and mean handle times by queue and interval, or None if the file is no log.

    Intervals are `_USUAL_MINUTES` long unless `hints` says otherwise. Raise FileError if it is a log that
    cannot be counted without the user's help.
    """
    calls = find_log_to_plan(sheets, hints)
    if calls is None:
        return None
    check_named_roles(calls)
    arrivals = read_arrivals(calls)
    check_references(calls, arrivals.hours, arrivals.is_counted)
    report_share_done(_PROGRESS_AT_ARRIVALS)
    return _intervals_of(calls, arrivals)


def _intervals_of(calls: Calls, arrivals: CallArrivals) -> Intervals:
    """Return the calls, mean handle time in seconds and length in minutes of each interval of a log.

    Each queue's day runs from its first call to its last, empty intervals included. The result carries the
    notes and warnings for the user, with an offer of the log's patience if they gave none.
    """
    rows = arrivals.is_counted
    queues = read_queues(calls, rows, fix_for=lambda header: Fix.column("queue", header))
    queue_minutes = _minutes_by_queue(queues, calls.hints)
    days = np.nan_to_num(arrivals.day[rows])
    slots = arrivals.clock[rows] // (queue_minutes * SECONDS_A_MINUTE)[queues.index]
    tally = IntervalTally(queues.index, days.astype(np.intp), slots.astype(np.intp))
    aht = mean_handle_times(calls, rows, queues, tally)

    # The remarks are gathered first, since the advice reads the waits, which the plan does not use.
    how_counted = _say_how_counted(tally, queue_minutes, calls.hints)
    understood = (calls.describe(), how_counted, *calls.remarks.understood)
    warnings = (*calls.remarks.problems, *calls.remarks.warnings)
    if not calls.hints.has_patience:
        warnings += tuple(patience_advice(calls, len(queues.names)))

    minutes = queue_minutes[tally.queue]
    date, weekday = _dates_and_weekdays(tally, arrivals)
    return Intervals(
        queues=queues.names,
        queue_index=tally.queue,
        date=date,
        weekday=weekday,
        time=np.round(tally.slot * minutes * SECONDS_A_MINUTE).astype(np.int32),
        columns={"calls": tally.total(), "aht": aht, "minutes": minutes},
        blank=np.zeros(len(tally), dtype=bool),
        notes=np.full(len(tally), "", dtype=object),
        problems={},
        others={},
        understood=understood,
        warnings=warnings,
    )


def _minutes_by_queue(queues: CallQueues, hints: Hints) -> Floats:
    """Return each queue's interval length in minutes, or raise FileError if one does not divide a day.

    It is the length that the user gave for that queue, or else for all, or else `_USUAL_MINUTES`.
    """
    minutes = queues.setting(hints.queue_minutes, hints.minutes or _USUAL_MINUTES)
    # Rounding clears the error in a length such as a third of a minute.
    seconds = np.round(minutes * SECONDS_A_MINUTE, 6)
    uneven = minutes[SECONDS_A_DAY % seconds != 0]
    if len(uneven):
        raise FileError(
            Message(
                "A day cannot be cut into intervals of {length:g} minutes.",
                "Give {fix}, 30 or 60.",
                length=uneven[0],
                fix=Fix("minutes", 15),
            )
        )
    return minutes


def _dates_and_weekdays(
    tally: IntervalTally, arrivals: CallArrivals
) -> tuple[NDArray[np.datetime64], NDArray[np.int8]]:
    """Return each interval's date and weekday, from 0 for Monday, or NaT and -1 if the log has no dates."""
    if not arrivals.has_dates:
        return np.full(len(tally), "NaT", "datetime64[D]"), np.full(len(tally), -1, np.int8)
    weekdays = (tally.day + UNIX_EPOCH_WEEKDAY) % DAYS_A_WEEK
    return tally.day.astype("datetime64[D]"), weekdays.astype(np.int8)


def _say_how_counted(tally: IntervalTally, queue_minutes: Floats, hints: Hints) -> AnyMessage:
    """Return a sentence on how many calls were counted into how many intervals, of what length.

    If the user gave no general length, it also says how to set one.
    """
    calls = counted(len(tally.interval_of_call), "call")
    intervals = counted(len(tally), "interval")
    lengths = " or ".join(f"{length:g}" for length in np.unique(queue_minutes))
    counts = f"{calls} were counted into {intervals} of {lengths} minutes"
    if hints.minutes:
        return f"{counts}."
    return Message("{counts}; {fix} sets another length.", counts=counts, fix=Fix("minutes"))
