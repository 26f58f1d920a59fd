"""Find the columns that label a table's rows: start, end, date, weekday and queue."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from xlqueue.inputs.words import words_of
from xlqueue.reading.cells.clocks import split_moment
from xlqueue.reading.cells.column import text_of
from xlqueue.reading.cells.kinds import Kind
from xlqueue.reading.cells.serials import numbers_as_moments
from xlqueue.reading.layout import words
from xlqueue.reading.layout.columns import Chosen, TableColumn
from xlqueue.reading.layout.meanings import Meaning, says, says_only
from xlqueue.reading.roles.labels.date_parts import YearAndMonth, date_columns, join_parts, weekday_columns
from xlqueue.reading.roles.labels.named import find_named_columns
from xlqueue.reading.roles.labels.times import find_end, find_start
from xlqueue.reading.wanted import Wanted

#: The meaning of a column such as "Hours open", which says how long each row lasts.
LENGTH_IN_HOURS = Meaning("hours")
_HEADER_OF_HOURS = re.compile(
    r"((open|opening|period|interval) )?(hours|hrs|horas|heures|stunden)( open)?|(period|length|duration) h"
)
#: A date written as one number, such as 20260317, and how many of a column's cells are tried for it.
_DATE_AS_DIGITS = re.compile(r"20\d\d[01]\d[0-3]\d")
_CELLS_TRIED = 5
#: Numbers name queues only if they repeat: no more than this many different ones for each row.
_MOST_QUEUES_A_ROW = 0.7


@dataclass(frozen=True)
class Labels:
    """A table's columns, once those that label its rows are known."""

    #: The table's first column, whatever its role. In a grid, its header is the corner.
    first: TableColumn
    #: The column of each label that the table has: "start", "end", "date", "weekday" or "queue".
    by_role: dict[str, TableColumn]
    #: The user's own choices, by role. An empty list says that no column has the role.
    named: Chosen
    #: The user's choices that list a column for each queue. They are not in `named`.
    named_by_queue: Chosen
    #: The columns with no role yet.
    free: list[TableColumn]

    @property
    def clock_role(self) -> str:
        """Return "end" if the table gives only the ends of its intervals, and otherwise "start"."""
        has_only_ends = "end" in self.by_role and "start" not in self.by_role
        return "end" if has_only_ends else "start"

    @property
    def clock(self) -> TableColumn | None:
        """Return the column of times of day: the starts, or else the ends, or None."""
        return self.by_role.get(self.clock_role)

    @property
    def has_dates(self) -> bool:
        """Tell whether the rows have dates, in a column of their own or with their times."""
        return "date" in self.by_role or bool(self.clock and self.clock.is_stamped)

    @property
    def has_days(self) -> bool:
        """Tell whether the rows have dates or weekdays."""
        return self.has_dates or "weekday" in self.by_role


def _find_date(columns: list[TableColumn], labels: dict[str, TableColumn]) -> TableColumn | None:
    """Return the best column of dates, or None if there is none or the times in `labels` have their own.

    The best is not headed as an end, and then has the most different dates. It is returned even beside times
    with dates, if theirs never changes while it is headed as a date and varies.
    """
    dates = [column for column in date_columns(columns) if column.role == "date" or not column.is_stamped]
    if not dates:
        return None
    best = max(dates, key=_merit_as_date)
    clock = labels.get("start") or labels.get("end")
    if clock is None or not clock.is_stamped:
        return best
    # Times with dates of their own need no others, unless theirs is a filler that never changes.
    days_of_clock = {split_moment(cell)[0] for cell in clock.cells.sample()}
    has_true_dates = best.role == "date" and len(set(best.cells.sample())) > 1
    return best if len(days_of_clock) == 1 and has_true_dates else None


def _merit_as_date(column: TableColumn) -> tuple[bool, int, bool]:
    """Return a key that is greater for a better column of dates.

    Its parts are whether the column is not headed as an end, its count of different cells, and whether it is
    headed as a date.
    """
    return column.role != "end", len(column.cells.values), column.role == "date"


def _find_weekday(columns: list[TableColumn], labels: dict[str, TableColumn]) -> TableColumn | None:
    """Return the first column of weekdays, or None."""
    return next(iter(weekday_columns(columns)), None)


def _find_queue(columns: list[TableColumn], labels: dict[str, TableColumn]) -> TableColumn | None:
    """Return the column of queues' names with the best header, and then with the most names, or None.

    "Best" is the header that most plainly means a queue, and "most" counts different names.
    """
    possible = [column for column in columns if _may_name_queues(column)]
    return max(possible, key=lambda column: (column.meaning.rank, len(column.cells.values)), default=None)


def _may_name_queues(column: TableColumn) -> bool:
    """Tell whether a column is headed as queues, is not empty, and may hold the name of each row's queue.

    If most cells are numbers or times, the header must be only like "Skill" or "Queue number". The cells
    must then also repeat, with no more than `_MOST_QUEUES_A_ROW` different ones for each row.
    """
    if column.role != "queue" or column.is_empty:
        return False
    is_numeric = column.share(Kind.NUMBER, Kind.CLOCK) > 0.5
    if not is_numeric:
        return True
    # Numbers under "Skill" are names. Under "Sales queue" they are its calls.
    different_numbers = len(column.cells.values) - 1
    repeats = different_numbers <= _MOST_QUEUES_A_ROW * len(column.cells)
    return repeats and says_only(column.header, words.QUEUE, words.NUMBER, words.NAME)


#: How each label is found, in order. A finder gets the columns with no role yet, and the labels so far.
_FINDERS = {
    "start": find_start,
    "end": find_end,
    "date": _find_date,
    "weekday": _find_weekday,
    "queue": _find_queue,
}
LABEL_ROLES = tuple(_FINDERS)


def find_labels(
    columns: list[TableColumn], headers: Mapping[str, str], month: YearAndMonth | None, wanted: Wanted
) -> Labels:
    """Sort a table's columns into its labels, those that the user named, and the rest.

    The labels are the columns of each row's start, end, date, weekday and queue. Parts such as Month and Day
    are joined, and numbers that stand for dates or times are converted. `headers` has the user's header for
    each role, and `month` is the year and month that the table's titles name.
    """
    named, named_by_queue = find_named_columns(columns, headers, wanted)
    labels = _named_labels(named)
    free = _without_named(columns, named | named_by_queue)
    free = join_parts(free, month, rows_are_periods=wanted.rows_are_periods)
    free = _with_numbers_interpreted(free, columns)
    for role, find in _FINDERS.items():
        if role in named:
            continue
        column = find(free, labels)
        if column is not None:
            labels[role] = column
            free.remove(column)
    return Labels(columns[0], labels, named, named_by_queue, free)


def _named_labels(named: Chosen) -> dict[str, TableColumn]:
    """Return the column that the user named for each of start, end, date, weekday and queue, by role.

    A role with no column is left out. Except for the queue, numbers are converted to dates or times where
    they can be.
    """
    labels = {}
    for role in LABEL_ROLES:
        if not named.get(role):
            continue
        column = named[role][0]
        if role != "queue":
            column = column.with_cells(numbers_as_moments(column.cells, counts_hours=True))
        labels[role] = column
    return labels


def _without_named(columns: list[TableColumn], named: Chosen) -> list[TableColumn]:
    """Return the columns to which the user has given no role.

    A column that is headed as calls, and was named only as the calls handled, is returned too.
    """
    taken = set()
    for role, named_columns in named.items():
        for column in named_columns:
            # The calls offered may stand in for the calls handled, and are still the calls.
            if (role, column.role) != ("handled", "calls"):
                taken.add(column)
    return [column for column in columns if column not in taken]


def _with_numbers_interpreted(free: list[TableColumn], all_columns: list[TableColumn]) -> list[TableColumn]:
    """Return the `free` columns, those with no role yet, with numbers that stand for time recognised.

    A column such as "Hours open" gets the meaning `LENGTH_IN_HOURS`. One whose numbers are dates or times,
    such as 20260317, has its cells converted. `all_columns` are all the table's columns.
    """
    rows_are_queues = any(map(_names_another_queue_in_each_row, all_columns))
    interpreted = []
    for column in free:
        if _holds_lengths_in_hours(column, rows_are_queues=rows_are_queues):
            interpreted.append(replace(column, meaning=LENGTH_IN_HOURS))
        elif _may_hold_moments(column, is_first=column is all_columns[0]):
            interpreted.append(_with_numbers_as_moments(column))
        else:
            interpreted.append(column)
    return interpreted


def _names_another_queue_in_each_row(column: TableColumn) -> bool:
    """Tell whether a column is headed like "Queue", and has no blank and no repeat."""
    different_names = len(column.cells.values) - 1
    return column.role == "queue" and different_names >= len(column.cells)


def _holds_lengths_in_hours(column: TableColumn, *, rows_are_queues: bool) -> bool:
    """Tell whether a column such as "Hours" says how long each row lasts, and not the hour of the day.

    It must be mostly numbers, and all the same unless `rows_are_queues`, where each row is another queue.
    """
    if not _HEADER_OF_HOURS.fullmatch(words_of(column.header)) or column.share(Kind.NUMBER) <= 0.5:
        return False
    # Hours of the day run on from row to row, which they cannot do where each row is another queue.
    different_numbers = len(column.cells.values) - 1
    return rows_are_queues or different_numbers == 1


def _may_hold_moments(column: TableColumn, *, is_first: bool) -> bool:
    """Tell whether a column has numbers that may stand for dates or times.

    They may if it is headed as a start, date or end. If its header means nothing, they may if it `is_first`
    in the table, or its sampled cells are all like 20260317. A column headed by a day gives False.
    """
    if column.day or not column.share(Kind.NUMBER):
        return False
    if column.role:
        return column.role in ("start", "date", "end")
    sample = column.cells.sample(_CELLS_TRIED)
    return is_first or all(_DATE_AS_DIGITS.fullmatch(text_of(cell)) for cell in sample)


def _with_numbers_as_moments(column: TableColumn) -> TableColumn:
    """Return a column with its numbers as dates or times, or unchanged if under half can be read so."""
    moments = numbers_as_moments(column.cells, counts_hours=says(column.header, words.HOUR))
    converted = column.with_cells(moments)
    return converted if converted.share(Kind.CLOCK, Kind.STAMP, Kind.DAY) >= 0.5 else column
