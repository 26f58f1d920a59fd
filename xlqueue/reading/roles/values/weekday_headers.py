"""Judge whether headers such as "SAT", "FR calls" and "DI_START" are weekdays, or only look like them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlqueue.reading.cells.column import Cell, Column
from xlqueue.reading.cells.dates import read_weekdays
from xlqueue.reading.layout import words
from xlqueue.reading.layout.columns import TableColumn, is_dated
from xlqueue.reading.layout.meanings import says
from xlqueue.reading.roles.evidence import is_sum_or_mean
from xlqueue.reading.roles.labels.finding import Labels
from xlqueue.reading.roles.rules import Verdict, first_verdict, keep, leave_out
from xlqueue.reading.roles.values.headers import columns_with_role, is_hinted, unknown_columns
from xlqueue.units import DAYS_A_WEEK

#: This many weekdays in a row are no accident.
_FEWEST_DAYS_OF_A_WEEK = 3
#: Beside a column that plainly has each interval's calls, it takes a working week.
_DAYS_OF_A_WORKING_WEEK = 5


def day_columns(columns: list[TableColumn]) -> list[TableColumn]:
    """Return the columns of values that have a date or a weekday in their headers."""
    return [column for column in columns if column.day and column.holds_values]


@dataclass(frozen=True)
class DayHeaders:
    """A table whose headers may be days, with what the rules need to know of it."""

    table: Labels

    @cached_property
    def columns(self) -> list[TableColumn]:
        """List the columns of values whose headers may be days."""
        return day_columns(self.table.free)

    @cached_property
    def days(self) -> list[Cell]:
        """List the different days in the headers, from left to right."""
        return list(dict.fromkeys(column.day for column in self.columns))

    @cached_property
    def date_count(self) -> int:
        """Count the days that are dates, and not only weekdays."""
        return sum(map(is_dated, self.days))

    @cached_property
    def other_columns(self) -> list[TableColumn]:
        """List the columns that have cells, and no day in their headers."""
        return [column for column in self.table.free if not column.day and not column.is_empty]

    @cached_property
    def other_calls(self) -> list[TableColumn]:
        """List the columns of calls that have no day in their headers."""
        return columns_with_role(self.other_columns, "calls")

    @property
    def rows_have_dates(self) -> bool:
        """Tell whether each row has a date of its own, and not that of a week's beginning."""
        date = self.table.by_role.get("date")
        is_week = date is not None and says(date.header, words.WEEK)
        return self.table.has_dates and not is_week


def _keep_several_dates(headers: DayHeaders) -> Verdict | None:
    """Keep the days if two or more are dates, which no other word resembles."""
    if headers.date_count > 1:
        return keep("Several of them are dates.")
    return None


def _keep_week(headers: DayHeaders) -> Verdict | None:
    """Keep the days if enough of them follow one another, in a table whose rows have no dates."""
    weekdays = read_weekdays(Column.of(headers.days))
    days_in_a_row = 1 + (np.diff(weekdays) % DAYS_A_WEEK == 1).sum()
    has_rival = any(map(_states_calls_of_interval, headers.other_calls))
    fewest_days = _DAYS_OF_A_WORKING_WEEK if has_rival else _FEWEST_DAYS_OF_A_WEEK
    if days_in_a_row >= fewest_days and not headers.rows_have_dates:
        return keep("They make a week.")
    return None


def _states_calls_of_interval(calls: TableColumn) -> bool:
    """Tell whether a header plainly says calls, and not their mean or total over several days."""
    return not is_hinted(calls) and not says(calls.header, words.AVERAGE, words.TOTAL, words.LONG_PERIOD)


def _keep_days_that_add_up(headers: DayHeaders) -> Verdict | None:
    """Keep the days if a column of calls beside them is their sum or their mean."""
    for calls in headers.other_calls:
        if is_sum_or_mean(calls.numbers, [column.numbers for column in headers.columns]):
            return keep("They add up to the column of calls.")
    return None


def _leave_out_beside_calls(headers: DayHeaders) -> Verdict | None:
    """Leave out the days if another column has the calls."""
    if headers.other_calls:
        return leave_out("Another column has the calls.")
    return None


def _leave_out_lone_weekday(headers: DayHeaders) -> Verdict | None:
    """Leave out a single weekday that heads a label, as in "DI_START", or stands beside unknown numbers."""
    if len(headers.days) != 1 or headers.date_count:
        return None
    if headers.columns[0].role in ("start", "date") or unknown_columns(headers.other_columns):
        return leave_out("One weekday makes no grid.")
    return None


def _leave_out_beside_dates(headers: DayHeaders) -> Verdict | None:
    """Leave out one or two weekdays in a table whose rows have dates."""
    are_few_weekdays = len(headers.days) < _FEWEST_DAYS_OF_A_WEEK and not headers.date_count
    if are_few_weekdays and headers.rows_have_dates:
        return leave_out("Each row has its own date.")
    return None


#: Whether the days in a table's headers are days. To leave them out is to read the headers as plain words.
WEEKDAY_RULES = (
    _keep_several_dates,
    _keep_week,
    _keep_days_that_add_up,
    _leave_out_beside_calls,
    _leave_out_lone_weekday,
    _leave_out_beside_dates,
)


def judge_day_headers(table: Labels) -> Verdict:
    """Decide whether the days in a table's headers are truly days."""
    headers = DayHeaders(table)
    if not headers.columns:
        return keep("No column of values is headed by a day.")
    return first_verdict(WEEKDAY_RULES, headers)


def without_day_headers(table: Labels) -> Labels:
    """Return the table with no day at the head of any free column."""
    free = [replace(column, day="") if column.day else column for column in table.free]
    return replace(table, free=free)
