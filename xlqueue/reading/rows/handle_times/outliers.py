"""Find the single rows, and the whole queues, whose handle times are far from the usual one."""

import math
from typing import NamedTuple

import numpy as np

from xlqueue.inputs.words import counted, plain_text
from xlqueue.messages import AnyMessage, Fix, Message
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.reading.hints import Hints
from xlqueue.reading.rows.handle_times.plausible import PLAUSIBLE_IF_UNIT_IS_NAMED, likely_unit, typical_of
from xlqueue.reading.rows.parsing_context import ParsingContext
from xlqueue.reading.rows.records import Records

#: A handle time is an outlier if it is over this many times the usual one, or under that fraction of it.
_OUTLYING_RATIO = 8.0


class _QueueOutliers(NamedTuple):
    """The rows of one queue whose handle times are far from the usual one."""

    #: The rows whose handle times cannot be right.
    wrong_rows: Ints
    #: The rows whose handle times may yet be right.
    doubtful_rows: Ints
    #: The seconds with which they were compared.
    usual: float
    #: Whether the whole queue seems to be in another unit than the rest of the file.
    is_in_other_unit: bool
    #: The unit that would then make its handle times plausible, if any would.
    suggested_unit: str | None


def check_outliers(context: ParsingContext, aht: Floats) -> Bools:
    """Refuse the rows whose handle times cannot be right, and mark those that are only doubtful.

    `aht` has each row's seconds, and an outlier is over `_OUTLYING_RATIO` times above or below the median.
    One that is too long for any call, or whose whole queue seems to be in another unit, gets a problem; the
    others get a warning. If the user gave a handle time for such a queue, its outliers become NaN in place
    instead, so that the given one stands in.
    """
    records = context.records
    given_aht = context.given_aht
    is_checked = records.is_usable & (context.calls > 0) & (aht > 0)
    is_plausible = (aht >= PLAUSIBLE_IF_UNIT_IS_NAMED.shortest) & (aht <= PLAUSIBLE_IF_UNIT_IS_NAMED.longest)
    typical_in_file = typical_of(aht[is_checked & is_plausible])
    is_doubtful = np.zeros(records.size, dtype=bool)
    for name, rows in zip(context.queues.names, context.queues.split(is_checked), strict=True):
        is_unit_given = _is_unit_given_for(name, context.hints)
        outliers = _find_outliers(aht, rows, typical_in_file, is_unit_given=is_unit_given)
        is_doubtful[outliers.doubtful_rows] = True
        if outliers.is_in_other_unit and not np.isnan(given_aht[rows]).any():
            aht[outliers.wrong_rows] = math.nan
        else:
            _refuse_wrong_rows(records, name, aht, outliers)
    if is_doubtful.any():
        _warn_of_doubtful_rows(records, is_doubtful)
    return is_doubtful


def _is_unit_given_for(queue_name: str, hints: Hints) -> bool:
    """Tell whether the user gave a unit for all handle times, or for this queue by its name."""
    return bool(hints.aht_unit) or plain_text(queue_name) in map(plain_text, hints.aht_units)


def _find_outliers(aht: Floats, rows: Ints, typical_in_file: float, *, is_unit_given: bool) -> _QueueOutliers:
    """Return which of a queue's `rows` have wrong or doubtful handle times, and the usual seconds.

    An outlier is over `_OUTLYING_RATIO` times above or below the queue's median. It is wrong if it is longer
    than any plausible call, and otherwise doubtful. If that median is implausible and the user gave no unit,
    `typical_in_file` is used instead, all outliers are wrong, and the result says that the queue is in
    another unit and which is likely.
    """
    seconds = aht[rows]
    typical = typical_of(seconds)
    if not is_unit_given and typical not in PLAUSIBLE_IF_UNIT_IS_NAMED:
        is_far = _is_far_from(typical_in_file, seconds)
        return _QueueOutliers(
            wrong_rows=rows[is_far],
            doubtful_rows=np.empty(0, dtype=np.intp),
            usual=typical_in_file,
            is_in_other_unit=True,
            suggested_unit=likely_unit(typical),
        )
    is_far = _is_far_from(typical, seconds)
    is_too_long = seconds > PLAUSIBLE_IF_UNIT_IS_NAMED.longest
    return _QueueOutliers(
        wrong_rows=rows[is_far & is_too_long],
        doubtful_rows=rows[is_far & ~is_too_long],
        usual=typical,
        is_in_other_unit=False,
        suggested_unit=None,
    )


def _is_far_from(usual: float, seconds: Floats) -> Bools:
    """Mark the handle times that are longer or shorter than `usual` by over `_OUTLYING_RATIO` times."""
    return np.abs(np.log(seconds / usual)) > np.log(_OUTLYING_RATIO)


def _refuse_wrong_rows(records: Records, queue_name: str, aht: Floats, outliers: _QueueOutliers) -> None:
    """Record a problem for each of `outliers.wrong_rows`, which quotes its handle time and the usual one.

    The problem suggests a unit for the queue, if one would fit and the queue has a name.
    """
    cure: AnyMessage = "Check its unit."
    # A unit that is given with no name would be for every queue.
    if outliers.suggested_unit and queue_name:
        fix = Fix("aht_unit", f"{queue_name}={outliers.suggested_unit}")
        cure = Message("Its unit is most likely {fix}.", fix=fix)
    for row in outliers.wrong_rows.tolist():
        reason = Message(
            "The handle time is {seconds:,.6g} s, where about {usual:,.0f} s is usual.",
            "{cure}",
            seconds=aht[row],
            usual=outliers.usual,
            cure=cure,
        )
        records.refuse(row, "aht", reason)


def _warn_of_doubtful_rows(records: Records, is_doubtful: Bools) -> None:
    """Put a note on each row whose odd handle time was used all the same, and warn of them once."""
    records.note(is_doubtful, "The handle time is far from the usual one: check it.")
    rows = counted(int(is_doubtful.sum()), "row")
    first = records.place(int(is_doubtful.argmax()), "aht")
    records.remarks.warn(
        f"The handle time is far from the usual one in {rows}, first at {first}. It was used as it is."
    )
