"""Work out the intervals' lengths from the ends that a file gives beside their starts."""

import math
from collections import Counter

import numpy as np

from xlqueue.inputs.words import counted
from xlqueue.messages import Message
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.reading.rows.lengths.spacing import LONGEST_USUAL_INTERVAL, ROUND_MINUTES, QueueStarts, Spacing
from xlqueue.reading.rows.records import Records
from xlqueue.reading.rows.starts import Starts
from xlqueue.units import MINUTES_A_DAY, MINUTES_AN_HOUR

#: Minutes. A length that passes a whole minute by less than this does so by a rounding error.
_ROUNDING_ERROR = 0.01
#: An unusually long length is believed only if at least this share of a queue's rows have it.
_LEAST_SHARE_OF_LONG_INTERVALS = 0.3
#: Minutes. An end that seems to come later than this after its start really comes before it.
_LONGEST_FORWARDS = MINUTES_A_DAY / 2


def lengths_from_ends(records: Records, starts: Starts, queues: list[QueueStarts]) -> Floats:
    """Return the whole minutes from each row's start to its end, or NaN where its end is no guide.

    That is where it has none, or its queue's ends seem to be those of the whole report. A row takes its
    queue's commonest length if the clocks change within it. It does so too, with a note and a warning in
    `records`, if its end does not come after its start.
    """
    if np.isnan(starts.minutes_to_end).all():
        return starts.minutes_to_end
    lengths = _rounded_up(starts.minutes_to_end)
    is_usable = records.is_usable
    for queue in queues:
        rows = queue.rows
        usual = _usual_length(lengths[rows], queue.spacing)
        if usual is None:
            lengths[rows] = math.nan
            continue
        spans_clock_change = _is_an_hour_off(lengths[rows], usual) & starts.near_clock_change(rows)
        is_backwards = (lengths[rows] == 0) | (lengths[rows] > max(_LONGEST_FORWARDS, usual))
        lengths[rows[spans_clock_change | is_backwards]] = usual
        misfit_rows = rows[is_backwards & ~spans_clock_change & is_usable[rows]]
        if usual > 0 and len(misfit_rows):
            _warn_of_misfits(records, misfit_rows, usual)
    return lengths


def _rounded_up(minutes_to_end: Floats) -> Floats:
    """Round lengths up to whole minutes, taking an end such as 08:29 or 08:29:59 as meaning 08:30."""
    lengths = np.ceil(minutes_to_end - _ROUNDING_ERROR)
    is_a_minute_short = lengths % ROUND_MINUTES == ROUND_MINUTES - 1
    return np.where(is_a_minute_short, lengths + 1, lengths)


def _usual_length(lengths: Floats, spacing: Spacing) -> float | None:
    """Return the commonest of a queue's lengths above zero, in minutes, or NaN if it has none.

    Return None if the ends seem to be those of the whole report. They do if that length is longer than every
    gap between the queue's starts, or is both rare and over `LONGEST_USUAL_INTERVAL`.
    """
    positive = lengths[lengths > 0]
    if not len(positive):
        return math.nan
    usual, count = Counter(positive.tolist()).most_common(1)[0]
    overlaps_next_start = len(spacing.steps) > 0 and usual > spacing.steps.max()
    is_rare = count < _LEAST_SHARE_OF_LONG_INTERVALS * len(positive)
    if overlaps_next_start or (usual > LONGEST_USUAL_INTERVAL and is_rare):
        return None
    return usual


def _is_an_hour_off(lengths: Floats, usual: float) -> Bools:
    """Mark the lengths that are an hour more or less than the usual one, on a clock that wraps each day."""
    excess = (lengths - usual) % MINUTES_A_DAY
    return np.isin(excess, (MINUTES_AN_HOUR, MINUTES_A_DAY - MINUTES_AN_HOUR))


def _warn_of_misfits(records: Records, rows: Ints, usual: float) -> None:
    """Note and warn that these rows took the usual length in minutes, since their ends made no sense."""
    records.note(rows, f"The end does not fit the start, so {usual:g} minutes were taken.")
    records.remarks.warn(
        Message(
            "The end does not fit the start in {rows}, first at {first}. {usual:g} minutes were taken.",
            "If such a row is a total, delete it.",
            rows=counted(len(rows), "row"),
            first=records.place(int(rows[0]), "start"),
            usual=usual,
        )
    )
