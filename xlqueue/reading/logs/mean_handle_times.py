"""Give each interval that was counted from a log its mean handle time."""

import numpy as np
from scipy import special

from xlqueue.errors import FileError
from xlqueue.fitting.columns import absurd_above
from xlqueue.inputs.words import quoted_list
from xlqueue.messages import Fix, Message
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.groups import sum_by
from xlqueue.reading.hints import GIVEN_AHT_NOT_USED
from xlqueue.reading.logs.calls import Calls
from xlqueue.reading.logs.queues import CallQueues
from xlqueue.reading.logs.tally import IntervalTally
from xlqueue.reading.logs.timings import RivalColumnsError

#: The level of the test of whether a queue's intervals have different mean handle times.
_SIGNIFICANCE = 0.01
_COLUMNS_TO_ADD = Fix.column("aht", "Talk+Hold+Wrap", is_example=True)


def mean_handle_times(calls: Calls, rows: Bools, queues: CallQueues, tally: IntervalTally) -> Floats:
    """Return the mean handle time in seconds of each interval of `tally`, from the calls that `rows` marks.

    An interval has its own mean only if its queue's intervals differ beyond chance, and otherwise its
    queue's. If the log's handle times cannot be read, the one that the user gave is used, or NaN for a
    profile. Raise FileError if they gave none and the job needs one, or named the columns at fault.
    """
    hints = calls.hints
    remarks = calls.remarks
    given = queues.setting(hints.queue_aht, hints.aht)
    warning_count = len(remarks.warnings)
    source_count = len(remarks.sources)
    try:
        seconds = _usable_handle_times(calls, rows)
    except FileError as error:
        lacks_a_stand_in = np.isnan(given).any() and not hints.wanted.calls_are_relative
        if calls.named_header("aht") or lacks_a_stand_in:
            raise
        # What was said of the log's handle times does not apply, since they are not used.
        del remarks.warnings[warning_count:]
        del remarks.sources[source_count:]
        _warn_that_given_was_used(calls, error)
        return given[tally.queue]
    if not np.isnan(given).all():
        remarks.warn(GIVEN_AHT_NOT_USED)
    return _means_by_interval(calls, seconds, given, queues, tally)


def _warn_that_given_was_used(calls: Calls, error: FileError) -> None:
    """Say why a log's own handle times were not used, unless it has none or the user ruled them out."""
    if calls.roles.has("handle", "talk", "length") and calls.named_header("aht") != "":
        calls.remarks.warn(
            Message(
                "The handle time given was used, and not the log's. {reason}",
                reason=error.message.without_cure(),
            )
        )


def _usable_handle_times(calls: Calls, rows: Bools) -> Floats:
    """Return a handle time in seconds for each row that `rows` marks, with 0 for a call that has none.

    Those over the limit that `absurd_above` sets become 0 too, with a warning. Raise FileError if there are
    none, or if their column or their unit is in doubt.
    """
    try:
        all_seconds = calls.read_handle_times()
    except RivalColumnsError as rivals:
        raise FileError(
            Message(
                "{reason}",
                "Name the columns that add up to the handle time, as in {fix}.",
                reason=rivals.message,
                fix=_COLUMNS_TO_ADD,
            )
        ) from None
    if all_seconds is None or not all_seconds[rows].any():
        raise FileError(
            Message(
                "It is a log with a row for each call, but no column was recognised as the handle time.",
                "Give its mean in seconds, as in {aht}, or name the columns to add, as in {columns}. "
                "The columns are {names}.",
                aht=Fix("aht", 300, is_example=True),
                columns=_COLUMNS_TO_ADD,
                names=calls.table.listed_headers,
            )
        )
    if calls.unit_question:
        raise FileError(calls.unit_question)
    seconds = all_seconds[rows]
    limit = absurd_above(seconds[seconds > 0])
    is_absurd = seconds > limit
    if is_absurd.any():
        calls.remarks.warn(
            f"Handle times over {limit:,.0f} s were left out of the means as absurd: {is_absurd.sum():,}, "
            f"the longest {seconds.max():,.0f} s."
        )
    return np.where(is_absurd, 0.0, seconds)


def _means_by_interval(
    calls: Calls, seconds: Floats, given: Floats, queues: CallQueues, tally: IntervalTally
) -> Floats:
    """Return each interval's mean handle time in seconds, and say in `calls.remarks` how it was found.

    It is the mean of its own calls if it has any and its queue's intervals differ beyond chance, and
    otherwise its queue's. `seconds` has each counted call's handle time, or 0 for none. A queue with none
    takes its entry in `given`, which the user gave, or the whole log's mean if that is NaN.
    """
    is_timed = seconds > 0
    with np.errstate(invalid="ignore"):
        queue_means = sum_by(queues.index, seconds) / sum_by(queues.index, is_timed)
        interval_means = tally.total(seconds) / tally.total(is_timed)
    log_mean = seconds[is_timed].mean()
    lacking = [queues.names[queue] for queue in np.flatnonzero(np.isnan(queue_means) & np.isnan(given))]
    if lacking:
        calls.remarks.warn(
            f"No call of {quoted_list(lacking)} has a handle time, so the log's mean was used."
        )

    differs = _differ_beyond_chance(seconds, queues.index, queue_means, interval_means, tally)
    if differs.any():
        finding = "Where a queue's intervals differ beyond chance, each has the mean of its own calls."
    else:
        finding = "Intervals differ from it only by chance, so each has its queue's mean."
    calls.remarks.say(f"The mean handle time is {log_mean:,.0f} s. {finding}")

    stand_ins = np.nan_to_num(given, nan=log_mean)
    by_queue = np.where(np.isnan(queue_means), stand_ins, queue_means)
    has_own_mean = differs[tally.queue] & ~np.isnan(interval_means)
    return np.where(has_own_mean, interval_means, by_queue[tally.queue])


def _differ_beyond_chance(
    seconds: Floats, call_queues: Ints, queue_means: Floats, interval_means: Floats, tally: IntervalTally
) -> Bools:
    """Tell for each queue whether its intervals' mean handle times differ, by one-way analysis of variance.

    The test is at the level `_SIGNIFICANCE`. `seconds` has each call's handle time, or 0 to leave it out, and
    `call_queues` its queue. With n timed calls in k intervals, F is the sum of squares between intervals over
    k - 1, divided by that within them over n - k.
    """
    is_timed = seconds > 0
    timed_queues = call_queues[is_timed]
    own_means = interval_means[tally.interval_of_call[is_timed]]
    queue_count = len(queue_means)
    within = sum_by(timed_queues, np.square(seconds[is_timed] - own_means), queue_count)
    between = sum_by(timed_queues, np.square(own_means - queue_means[timed_queues]), queue_count)
    interval_counts = sum_by(tally.queue, tally.total(is_timed) > 0)
    freedom_between = interval_counts - 1
    freedom_within = sum_by(call_queues, is_timed) - interval_counts
    with np.errstate(invalid="ignore", divide="ignore"):
        f_ratio = (between / freedom_between) / (within / freedom_within)
        # This is the F distribution's upper tail. Importing scipy.stats for it would slow every start.
        return special.fdtrc(freedom_between, freedom_within, f_ratio) < _SIGNIFICANCE
