"""Take the intervals' lengths from the steps between their starts, or check known lengths against those."""

import math

import numpy as np

from xlqueue.inputs.words import counted, quoted_list
from xlqueue.messages import Fix, Message
from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.reading.rows.lengths.spacing import QueueStarts, Spacing
from xlqueue.reading.rows.records import Records

#: Skipped intervals earn a warning if more than this share of a queue's steps differ from its length.
_MOST_SHARE_OF_ODD_STEPS = 0.25
_MOST_QUEUES_NAMED = 3


def lengths_from_steps(records: Records, queues: list[QueueStarts], known: Floats, given: Floats) -> Floats:
    """Return each row's length in minutes, as the gaps between its queue's starts show it.

    It is NaN where they show none, and for a queue whose rows all have a length in `known`, the minutes found
    so far. Such a queue is only checked against its gaps and `given`, the user's minutes for each row. Any
    doubts and skipped intervals are added to the remarks in `records`.
    """
    lengths = np.full(records.size, math.nan)
    surest = max((queue.spacing for queue in queues), key=lambda spacing: spacing.equal_step_count)
    queues_with_skips = []
    for queue in queues:
        if not np.isnan(known[queue.rows]).any():
            _check_known_length(records, queue, known, given)
            continue
        lengths[queue.rows] = _lengths_of_queue(records, queue, surest)
        keeps_own_length = (lengths[queue.rows] == queue.spacing.length).all()
        if keeps_own_length and queue.spacing.count_skipped():
            queues_with_skips.append(queue)
    if queues_with_skips:
        _tell_of_skips(records, queues_with_skips)
    return lengths


def _of_queues(*names: str) -> str:
    """Return words such as ' of "Sales"' that say whose intervals are meant, or "" if none has a name."""
    named = [name for name in names if name]
    return f" of {quoted_list(named, _MOST_QUEUES_NAMED)}" if named else ""


def _check_known_length(records: Records, queue: QueueStarts, known: Floats, given: Floats) -> None:
    """Warn if all a queue's rows have one length, which is not what the user gave or what its starts show.

    `known` has each row's minutes, and `given` those of the user's settings, or NaN.
    """
    lengths = known[queue.rows]
    if not len(lengths) or lengths.min() != lengths.max():
        return
    minutes = lengths[0]
    given_minutes = given[queue.rows[0]]
    if not math.isnan(given_minutes) and given_minutes != minutes:
        records.remarks.warn(
            Message(
                "The intervals{whose} were taken as {minutes:g} minutes long, "
                "as the file says, and not the {given:g} that you gave.",
                about=[queue.name],
                whose=_of_queues(queue.name),
                minutes=minutes,
                given=given_minutes,
            )
        )
    elif queue.spacing.equal_step_count > 0 and queue.spacing.length != minutes:
        records.remarks.warn(
            Message(
                "The intervals{whose} were taken as {minutes:g} minutes long, "
                "though their starts are {step:g} minutes apart.",
                about=[queue.name],
                whose=_of_queues(queue.name),
                minutes=minutes,
                step=queue.spacing.length,
            )
        )


def _lengths_of_queue(records: Records, queue: QueueStarts, surest: Spacing) -> Floats:
    """Return the length in minutes of each of a queue's rows, by the gaps between its starts, or NaN.

    A queue with too few starts to go by takes the length of `surest`, the queue with the most equal gaps, if
    that fits. Warn if that overrules its own, if its lengths are mixed, or if a row starts too soon.
    """
    spacing = queue.spacing
    if spacing is not surest and spacing.should_take_length_of(surest):
        if len(spacing.steps) and spacing.length != surest.length:
            _warn_of_borrowed_length(records, queue, surest.length)
        return np.full(len(queue.rows), surest.length)
    lengths = spacing.length_at_each_start()
    if lengths.max() > spacing.length:
        _warn_of_mixed_lengths(records, queue, lengths.max())
    start_of_row = np.searchsorted(spacing.moments, queue.moments)
    early_rows = queue.rows[spacing.starts_too_soon()[start_of_row]]
    if len(early_rows):
        _warn_of_early_starts(records, queue, early_rows)
    return lengths[start_of_row]


def _warn_of_borrowed_length(records: Records, queue: QueueStarts, minutes: float) -> None:
    """Warn that a queue with few intervals took the length of the other queues."""
    records.remarks.warn(
        Message(
            "The few intervals{whose} were taken as {minutes:g} minutes, like the others.",
            about=[queue.name],
            whose=_of_queues(queue.name),
            minutes=minutes,
        )
    )


def _warn_of_mixed_lengths(records: Records, queue: QueueStarts, longest: float) -> None:
    """Warn that some of a queue's intervals were taken as longer than the rest, up to `longest` minutes."""
    records.remarks.warn(
        Message(
            "The starts{whose} are {shortest:g} minutes apart in some stretches and {longest:g} in "
            "others, so each interval lasts until the next.",
            "If rows are missing instead, give {fix}.",
            about=[queue.name],
            whose=_of_queues(queue.name),
            shortest=queue.spacing.length,
            longest=longest,
            fix=Fix("minutes"),
        )
    )


def _warn_of_early_starts(records: Records, queue: QueueStarts, early_rows: Ints) -> None:
    """Note and warn that these rows of a queue start before the interval before them has ended."""
    minutes = queue.spacing.length
    records.note(early_rows, f"Starts less than {minutes:g} minutes after the interval before.")
    records.remarks.warn(
        Message(
            "Some starts{whose} are less than {minutes:g} minutes apart, first at {first}.",
            "Check them.",
            about=[queue.name],
            whose=_of_queues(queue.name),
            minutes=minutes,
            first=records.place(int(early_rows[0]), "start"),
        )
    )


def _tell_of_skips(records: Records, queues: list[QueueStarts]) -> None:
    """Say how many intervals these queues skip, as a warning if so many that the length may be wrong."""
    spacings = [queue.spacing for queue in queues]
    distinct_lengths = dict.fromkeys(f"{spacing.length:g}" for spacing in spacings)
    message = Message(
        "The starts{whose} skip {skipped} of {lengths} minutes.",
        "If the intervals are longer, give {fix}.",
        whose=_of_queues(*(queue.name for queue in queues)),
        skipped=counted(sum(spacing.count_skipped() for spacing in spacings), "interval"),
        lengths=" or ".join(distinct_lengths),
        fix=Fix("minutes"),
    )
    if any(map(_has_many_odd_steps, spacings)):
        records.remarks.warn(message)
    else:
        records.remarks.say(message)


def _has_many_odd_steps(spacing: Spacing) -> bool:
    """Tell whether many of the gaps between a queue's starts differ from its length of interval.

    Many is more than one, and more than the share `_MOST_SHARE_OF_ODD_STEPS`.
    """
    odd_count = len(spacing.steps) - spacing.equal_step_count
    return odd_count > max(1, _MOST_SHARE_OF_ODD_STEPS * len(spacing.steps))
