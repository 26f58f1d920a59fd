"""Find how long each interval is, from the best source that the file or the user gives."""

import math

import numpy as np

from xlqueue.errors import FileError
from xlqueue.messages import HEADER, Fix, Message, Placeholder
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.reading.hints import Hints
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import says
from xlqueue.reading.rows.lengths.from_ends import lengths_from_ends
from xlqueue.reading.rows.lengths.from_steps import lengths_from_steps
from xlqueue.reading.rows.lengths.spacing import QueueStarts, Spacing
from xlqueue.reading.rows.records import Records
from xlqueue.reading.rows.row_queues import RowQueues
from xlqueue.reading.rows.starts import Starts
from xlqueue.units import MINUTES_AN_HOUR

_MOST_LENGTHS_LISTED = 6


class _LengthsSoFar:
    """The planned rows' lengths, filled in from one source after another."""

    def __init__(self, is_planned: Bools) -> None:
        """Start with NaN for every row's minutes. Only the rows that `is_planned` marks will be filled in."""
        self._is_planned = is_planned
        #: NaN for a row that has none yet.
        self.minutes = np.full(len(is_planned), math.nan)
        #: A phrase for each source that supplied any row, such as "by their ends".
        self.sources: list[str] = []

    def fill(self, minutes: Floats, source: str) -> None:
        """Copy `minutes` to the rows that are to be planned and have no length yet.

        If any row takes one, the phrase `source`, such as "by their ends", is added to `sources`.
        """
        is_filled = self._is_planned & np.isnan(self.minutes) & ~np.isnan(minutes)
        self.minutes[is_filled] = minutes[is_filled]
        if is_filled.any():
            self.sources.append(source)


def read_interval_lengths(
    records: Records, starts: Starts, queues: RowQueues, stated_minutes: Floats, hints: Hints
) -> Floats:
    """Return each row's length in minutes, with NaN for the rows of tables that have no calls.

    A row takes the first that it has of: its `stated_minutes`, from a column of lengths; the time to its end;
    the user's setting; and the gaps between its queue's starts. The remarks say which. Raise `FileError` if a
    row that could otherwise be planned is left with none.
    """
    queue_starts = _starts_by_queue(records, starts, queues)
    given_minutes = queues.setting_by_row(hints.queue_minutes, hints.minutes)
    lengths = _LengthsSoFar(records.is_planned)
    lengths.fill(stated_minutes, "by their column")
    lengths.fill(lengths_from_ends(records, starts, queue_starts), "by their ends")
    lengths.fill(given_minutes, "as given")
    by_steps = lengths_from_steps(records, queue_starts, lengths.minutes, given_minutes)
    lengths.fill(by_steps, "by the steps between their starts")
    if not lengths.sources or np.isnan(lengths.minutes[records.is_usable]).any():
        raise FileError(_why_unknown(starts, queues))
    _tell_lengths(records, lengths)
    return lengths.minutes


def _starts_by_queue(records: Records, starts: Starts, queues: RowQueues) -> list[QueueStarts]:
    """List for each queue its name, its rows, their starts in minutes, and the gaps between those starts.

    Only the rows that have a time of day, in tables with calls, are included.
    """
    all_moments = starts.moment
    rows_by_queue = queues.split(records.is_planned & ~np.isnan(starts.time))
    queue_starts = []
    for name, rows in zip(queues.names, rows_by_queue, strict=True):
        moments = all_moments[rows]
        queue_starts.append(QueueStarts(name, rows, moments, Spacing(moments)))
    return queue_starts


def _tell_lengths(records: Records, lengths: _LengthsSoFar) -> None:
    """Add a remark on how many minutes the intervals last, and where those lengths came from.

    Also warn if the header of the calls speaks of an hour, but the intervals are not all 60 minutes.
    """
    distinct = np.unique(lengths.minutes[~np.isnan(lengths.minutes)])
    listed = [f"{minutes:g}" for minutes in distinct[:_MOST_LENGTHS_LISTED]]
    records.remarks.say(f"Intervals are {' or '.join(listed)} minutes long, {' or '.join(lengths.sources)}.")
    header = records.header("calls")
    # The lengths are compared as they are shown, so that a rounding error does not count.
    are_hours = listed == [str(MINUTES_AN_HOUR)]
    if says(header, words.HOURLY) and not are_hours:
        records.remarks.warn(
            f'"{header}" was taken as each interval\'s calls, though its header speaks of an hour. '
            "If it is a rate, multiply it by the interval's length in hours."
        )


def _why_unknown(starts: Starts, queues: RowQueues) -> Message:
    """Say why the starts do not show how long an interval is, and what the user can give instead."""
    if not starts.is_known.any():
        return Message(
            "No column was recognised as the start of each interval.",
            "Name it with {start}, or give the intervals' length with {minutes}. "
            "If the rows are totals of weeks or months, spread them with {profile}.",
            start=Fix.column("start", HEADER),
            minutes=Fix("minutes"),
            profile=Fix("profile", Placeholder("FILE")),
        )
    if not np.isnan(starts.time).all():
        return Message(
            "The starts are too few or too uneven to show how long an interval is.",
            "Give it with {fix}.",
            fix=Fix("minutes"),
        )
    if _has_several_rows_a_day(starts, queues):
        return Message(
            "Each day has several rows, but no column of times.",
            "Name one with {start}, or give the length of each row's interval with {minutes}.",
            start=Fix.column("start", HEADER),
            minutes=Fix("minutes"),
        )
    return Message(
        "It has days but no times, and staffing needs the calls of each part of the day.",
        "Spread each total with {profile}, a file of a typical day or week by interval; "
        "or export intervals of 15 to 60 minutes. "
        "To spread a day's calls evenly, give the minutes that you are open with {minutes}.",
        profile=Fix("profile", Placeholder("FILE")),
        minutes=Fix("minutes"),
    )


def _has_several_rows_a_day(starts: Starts, queues: RowQueues) -> bool:
    """Tell whether, in a file with no times, most rows have the same day and queue as the row above."""
    is_like_row_above = (np.diff(starts.moment) == 0) & (np.diff(queues.index) == 0)
    return bool(is_like_row_above.sum() > len(is_like_row_above) / 2)
