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
        """Count the different days in the headers that are dates, and not only weekdays."""
        return sum(map(is_dated, self.days))

    @cached_property
    def other_columns(self) -> list[TableColumn]:
        """List the columns with no role yet that are not empty, and have no day in their headers."""
        return [column for column in self.table.free if not column.day and not column.is_empty]

    @cached_property
    def other_calls(self) -> list[TableColumn]:
        """List the columns of calls that have no day in their headers."""
        return columns_with_role(self.other_columns, "calls")

    @property
    def rows_have_dates(self) -> bool:
        """Tell whether the table's rows have dates, other than in a column headed like "Week beginning"."""
        date = self.table.by_role.get("date")
        is_week = date is not None and says(date.header, words.WEEK)
        return self.table.has_dates and not is_week


def _keep_several_dates(headers: DayHeaders) -> Verdict | None:
    """Return a verdict that takes the headers as days if they have several different dates, or else None."""
    if headers.date_count > 1:
        return keep("Several of them are dates.")
    return None


def _keep_week(headers: DayHeaders) -> Verdict | None:
    """Return a verdict that takes the headers as days if enough weekdays follow one another, or else None.

    It takes `_FEWEST_DAYS_OF_A_WEEK`, or a working week beside a column that plainly has each interval's
    calls. The table's rows must have no dates of their own.
    """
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
    """Return a verdict that takes the headers as days if a column of calls is their columns' sum or mean.

    Otherwise return None.
    """
    for calls in headers.other_calls:
        if is_sum_or_mean(calls.numbers, [column.numbers for column in headers.columns]):
            return keep("They add up to the column of calls.")
    return None


def _leave_out_beside_calls(headers: DayHeaders) -> Verdict | None:
    """Return a verdict that the headers are not days if a column with no day has calls, or else None."""
    if headers.other_calls:
        return leave_out("Another column has the calls.")
    return None


def _leave_out_lone_weekday(headers: DayHeaders) -> Verdict | None:
    """Return a verdict that the headers are not days if they have just one weekday and no date, or else None.

    The header must also mean a start or a date, as "DI_START" does, or another column must have numbers
    under an unknown header.
    """
    if len(headers.days) != 1 or headers.date_count:
        return None
    if headers.columns[0].role in ("start", "date") or unknown_columns(headers.other_columns):
        return leave_out("One weekday makes no grid.")
    return None


def _leave_out_beside_dates(headers: DayHeaders) -> Verdict | None:
    """Return a verdict that the headers are not days if the rows have dates of their own, or else None.

    The rule applies only to headers with no date, and under `_FEWEST_DAYS_OF_A_WEEK` different weekdays.
    """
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
    """Return a verdict that keeps the days in a table's headers, or leaves them out as ordinary words.

    "SAT" and "FR calls" may only look like weekdays, and `WEEKDAY_RULES` decide. A table with no column of
    values headed by a day gets a verdict that keeps.
    """
    headers = DayHeaders(table)
    if not headers.columns:
        return keep("No column of values is headed by a day.")
    return first_verdict(WEEKDAY_RULES, headers)


def without_day_headers(table: Labels) -> Labels:
    """Return a copy of the table in which the columns with no role yet have "" as their `day`."""
    free = [replace(column, day="") if column.day else column for column in table.free]
    return replace(table, free=free)
