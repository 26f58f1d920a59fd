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
    """Tell whether most of a column's times are round, as lengths of time and times of printing are not."""
    are_round = [is_round_time(minutes) for minutes in _sample_times(column)]
    return bool(are_round and np.mean(are_round) > _SHARE_OF_ROUND_TIMES)


def _judge_by_times(column: TableColumn) -> Verdict:
    """Keep a column if its times are round, and otherwise leave it out."""
    if _has_round_times(column):
        return keep("Its times are round.")
    return leave_out("Its times are not round.")


def _leave_out_without_times(column: TableColumn, columns: list[TableColumn]) -> Verdict | None:
    """Leave out a column whose cells are not times of day."""
    if not column.holds_times:
        return leave_out("It holds no times.")
    return None


def _leave_out_ends(column: TableColumn, columns: list[TableColumn]) -> Verdict | None:
    """Leave out a column whose header is like "Interval end"."""
    if column.role == "end":
        return leave_out("Its header says that it holds ends.")
    return None


def _keep_stated_starts(column: TableColumn, columns: list[TableColumn]) -> Verdict | None:
    """Keep a column whose header is like "Time" or "Date", or whose times come with their days."""
    if column.role in ("start", "date") or column.is_stamped:
        return keep("Its header or its days show that it holds times of day.")
    return None


def _judge_times_under_a_length(column: TableColumn, columns: list[TableColumn]) -> Verdict | None:
    """Judge a column such as "Interval 30 minutes" by its times, if they are too many to be lengths."""
    if column.role == "minutes" and len(set(_sample_times(column))) > _MOST_LENGTHS:
        return _judge_by_times(column)
    return None


def _judge_first_column(column: TableColumn, columns: list[TableColumn]) -> Verdict | None:
    """Judge the first column by its times, since a grid's corner may name the grid's measure."""
    if column is not columns[0]:
        return None
    # Handle times look like times of day, so "AHT" is a corner only where days head the other columns.
    if column.role == "aht" and not any(other.day for other in columns):
        return None
    return _judge_by_times(column)


def _judge_unknown_column(column: TableColumn, columns: list[TableColumn]) -> Verdict:
    """Judge any other column by its times, unless its header names a day or a measure other than calls."""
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
    """Rate a column of times as the starts of the intervals."""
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
    """Return the column that best serves as the starts of the intervals, or None if none may."""
    possible = [column for column in columns if first_verdict(START_RULES, column, columns).is_kept]
    return max(possible, key=_merit_as_start, default=None)


def find_end(columns: list[TableColumn], labels: dict[str, TableColumn]) -> TableColumn | None:
    """Return the first column of the intervals' ends, or None. `labels` has the starts, if there are any."""
    start = labels.get("start")
    after_dash = _position_after_dash(start, columns) if start else None
    for column in columns:
        may_be_end = column.role == "end" or column.position == after_dash
        if may_be_end and column.holds_times and (start is None or _follows(column, start)):
            return column
    return None


def _position_after_dash(start: TableColumn, columns: list[TableColumn]) -> int | None:
    """Return the position after a column of dashes that stands next to the starts, or None with no such.

    Avaya CMS writes a range as three cells, "8:00", "-" and "8:30AM", and heads only the first.
    """
    for column in columns:
        has_only_dashes = list(column.cells.values[1:3]) == ["-"]
        if has_only_dashes and column.position == start.position + 1:
            return column.position + 1
    return None


def _follows(end: TableColumn, start: TableColumn) -> bool:
    """Tell whether a column's times end the intervals, and not a report or a database record."""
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
    """Tell whether two cells have the same day, or days that cannot be compared."""
    start_day = split_moment(start)[0]
    end_day = split_moment(end)[0]
    are_comparable = type(start_day) is type(end_day) and "" not in (start_day, end_day)
    return start_day == end_day or not are_comparable
