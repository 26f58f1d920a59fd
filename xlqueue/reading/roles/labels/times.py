"""Find the columns that hold each interval's start and its end."""

from typing import NamedTuple

import numpy as np

from xlqueue.inputs.words import words_of
from xlqueue.reading.cells.clocks import minutes_in, split_moment
from xlqueue.reading.cells.column import Cell
from xlqueue.reading.layout.columns import TableColumn
from xlqueue.reading.layout.meanings import EXACT_RANK
from xlqueue.reading.roles.rules import Verdict, first_verdict, keep, leave_out

#: Intervals start at multiples of this many minutes, give or take about a second of rounding.
_ROUND_MINUTES = 5
_ROUNDING_IN_MINUTES = 0.02
#: More than this share of a column's times must be round for the times alone to show that they are starts.
_SHARE_OF_ROUND_TIMES = 0.7
#: A column of interval lengths has no more different values than this.
_MOST_LENGTHS = 2
#: A column with this many different times has more than the times at which a file was loaded.
_MANY_TIMES = 4
#: The rank of a header that says "start", and not only "time".
_RANK_OF_START = EXACT_RANK
#: Starts are compared with ends in at most this many rows, and their days in no fewer than this many.
_MOST_ROWS_COMPARED = 200
_FEWEST_ROWS_COMPARED = 4
#: At least this share of the intervals end on the day on which they start.
_SHARE_ON_SAME_DAY = 0.25


def is_round_time(minutes: float) -> bool:
    """Tell whether a time of day, in minutes, is a multiple of five, as the starts of intervals are."""
    nearest = _ROUND_MINUTES * round(minutes / _ROUND_MINUTES)
    return abs(minutes - nearest) < _ROUNDING_IN_MINUTES


def _sample_times(column: TableColumn) -> list[float]:
    """Return the times of day in a sample of a column's cells, in minutes after midnight."""
    times = [minutes_in(cell) for cell in column.cells.sample()]
    # A cell with no time gives NaN, which fails the comparison.
    return [minutes for minutes in times if minutes >= 0]


def _has_round_times(column: TableColumn) -> bool:
    """Tell whether over the share `_SHARE_OF_ROUND_TIMES` of a column's sampled times are on 5-minute marks.

    A column with no times of day gives False.
    """
    are_round = [is_round_time(minutes) for minutes in _sample_times(column)]
    return bool(are_round and np.mean(are_round) > _SHARE_OF_ROUND_TIMES)


def _judge_by_times(column: TableColumn) -> Verdict:
    """Return a verdict that keeps a column as possible starts if most of its times are on 5-minute marks.

    Otherwise the verdict leaves it out.
    """
    if _has_round_times(column):
        return keep("Its times are round.")
    return leave_out("Its times are not round.")


def _leave_out_without_times(column: TableColumn, columns: list[TableColumn]) -> Verdict | None:
    """Return a verdict that rules a column out as the starts if too few cells are times, or else None."""
    if not column.holds_times:
        return leave_out("It holds no times.")
    return None


def _leave_out_ends(column: TableColumn, columns: list[TableColumn]) -> Verdict | None:
    """Return a verdict that rules a column out as the starts if it is headed like "End", or else None.

    The header alone decides. `columns` is unused, but every rule of START_RULES takes it.
    """
    if column.role == "end":
        return leave_out("Its header says that it holds ends.")
    return None


def _keep_stated_starts(column: TableColumn, columns: list[TableColumn]) -> Verdict | None:
    """Return a verdict that keeps a column as possible starts, or None if nothing says that it has them.

    It must be headed like "Time" or "Date", or most of its times must have their day in the same cell.
    """
    if column.role in ("start", "date") or column.is_stamped:
        return keep("Its header or its days show that it holds times of day.")
    return None


def _judge_times_under_a_length(column: TableColumn, columns: list[TableColumn]) -> Verdict | None:
    """Return a verdict on whether a column headed as a length, such as "Interval 30 minutes", has starts.

    It is kept if most of its times are on 5-minute marks, and otherwise left out. Return None for any other
    header, and for a column with no more than `_MOST_LENGTHS` different times.
    """
    if column.role == "minutes" and len(set(_sample_times(column))) > _MOST_LENGTHS:
        return _judge_by_times(column)
    return None


def _judge_first_column(column: TableColumn, columns: list[TableColumn]) -> Verdict | None:
    """Return a verdict that keeps the first of `columns` as possible starts if its times are round.

    Round times are mostly on 5-minute marks, and a first column with others is left out. Return None for any
    later column, and for one headed as a handle time where no column is headed by a day.
    """
    if column is not columns[0]:
        return None
    # Handle times look like times of day, so "AHT" is a corner only where days head the other columns.
    if column.role == "aht" and not any(other.day for other in columns):
        return None
    return _judge_by_times(column)


def _judge_unknown_column(column: TableColumn, columns: list[TableColumn]) -> Verdict:
    """Return a verdict that keeps a column as possible starts if most of its times are on 5-minute marks.

    It is left out if they are not, or if its header names a day or has a known meaning other than calls.
    """
    if column.day or column.role not in (None, "calls"):
        return leave_out("Its header says that it holds something else.")
    return _judge_by_times(column)


#: Whether a column may hold the starts. Each rule gets the column, and all columns with no role yet.
START_RULES = (
    _leave_out_without_times,
    _leave_out_ends,
    _keep_stated_starts,
    _judge_times_under_a_length,
    _judge_first_column,
    _judge_unknown_column,
)


class _StartMerit(NamedTuple):
    """How well a column serves as the starts. An earlier field outweighs all later ones."""

    varies: bool
    has_round_times: bool
    has_many_times: bool
    is_local_time: bool
    header_says_start: bool
    is_known_as_time: bool


def _merit_as_start(column: TableColumn) -> _StartMerit:
    """Return a key that is greater for a column that serves better as the starts of the intervals.

    Its parts say, in order, whether the times vary, are mostly on 5-minute marks and are many, whether the
    header lacks "UTC" and plainly says "start", and whether the header means a time or the cells have days
    too.
    """
    # The distinct values include the blank.
    has_many_times = len(column.cells.values) > min(_MANY_TIMES, len(column.cells) / 2)
    return _StartMerit(
        varies=len(set(_sample_times(column))) > 1,
        has_round_times=_has_round_times(column),
        has_many_times=has_many_times,
        is_local_time="utc" not in words_of(column.header).split(),
        header_says_start=column.role == "start" and column.meaning.rank >= _RANK_OF_START,
        is_known_as_time=column.role == "start" or column.is_stamped,
    )


def find_start(columns: list[TableColumn], labels: dict[str, TableColumn]) -> TableColumn | None:
    """Return the column that best serves as the starts of the intervals, or None if none may.

    Among those that `START_RULES` keep, times that vary and are on 5-minute marks count most. `labels` is
    not used.
    """
    possible = [column for column in columns if first_verdict(START_RULES, column, columns).is_kept]
    return max(possible, key=_merit_as_start, default=None)


def find_end(columns: list[TableColumn], labels: dict[str, TableColumn]) -> TableColumn | None:
    """Return the first column of times that holds the intervals' ends, or None.

    It is headed like "End", or comes after the starts and a column of dashes. If `labels` has a "start", the
    ends must also vary about as much as the starts, and often fall on the same day.
    """
    start = labels.get("start")
    after_dash = _position_after_dash(start, columns) if start else None
    for column in columns:
        may_be_end = column.role == "end" or column.position == after_dash
        if may_be_end and column.holds_times and (start is None or _follows(column, start)):
            return column
    return None


def _position_after_dash(start: TableColumn, columns: list[TableColumn]) -> int | None:
    """Return the sheet position (A is 0) two to the right of `start`, if only dashes stand between.

    Otherwise return None. Avaya CMS writes a range as three cells, "8:00", "-" and "8:30AM", and heads only
    the first.
    """
    for column in columns:
        has_only_dashes = list(column.cells.values[1:3]) == ["-"]
        if has_only_dashes and column.position == start.position + 1:
            return column.position + 1
    return None


def _follows(end: TableColumn, start: TableColumn) -> bool:
    """Tell whether a column's times end the intervals, and not a report or a database record.

    In a sample of rows, there must be at least half as many different ends as starts. Unless the rows are
    very few, at least the share `_SHARE_ON_SAME_DAY` must also not end on another day than they start.
    """
    rows = np.flatnonzero(end.cells.filled & start.cells.filled)
    step = len(rows) // _MOST_ROWS_COMPARED + 1
    starts = [start.cells[row] for row in rows[::step]]
    ends = [end.cells[row] for row in rows[::step]]
    if len(set(ends)) < len(set(starts)) / 2:
        return False
    if len(starts) < _FEWEST_ROWS_COMPARED:
        return True
    on_same_day = list(map(_may_be_on_same_day, starts, ends))
    return bool(np.mean(on_same_day) >= _SHARE_ON_SAME_DAY)


def _may_be_on_same_day(start: Cell, end: Cell) -> bool:
    """Tell whether two cells have the same day, or days that cannot be compared.

    Days cannot be compared if either cell has none, or if one is text and the other a date.
    """
    start_day = split_moment(start)[0]
    end_day = split_moment(end)[0]
    are_comparable = type(start_day) is type(end_day) and "" not in (start_day, end_day)
    return start_day == end_day or not are_comparable
