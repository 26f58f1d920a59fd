"""Work out whether each row of a file of totals is a day, a week or a month, and when that begins."""

from typing import Literal, NamedTuple

import numpy as np

from xlqueue.errors import FileError
from xlqueue.messages import Fix, Message, fixes_in
from xlqueue.numerics.arrays import Floats
from xlqueue.reading.cells.column import Column
from xlqueue.reading.cells.dates import read_dates
from xlqueue.reading.cells.moments import split_moments
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import meaning_of, says, says_only
from xlqueue.reading.rows.period_labels import FirstOfMonth
from xlqueue.reading.rows.records import Records
from xlqueue.reading.rows.starts import Starts
from xlqueue.units import DAYS_A_WEEK, MINUTES_A_DAY, MONTHS_A_YEAR

_DAYS_IN_SHORTEST_MONTH = 28
_DAYS_IN_LONGEST_MONTH = 31

_PeriodName = Literal["day", "week", "month"]


class _RowPeriods(NamedTuple):
    """The days that each row is the total of."""

    #: Days since 1970, or NaN where the row has no date.
    first_day: Floats
    day_count: Floats


def read_periods(records: Records, starts: Starts, date_order: str | None) -> tuple[Starts, Floats]:
    """Return the first day of each row's period, as starts with no time, and its length in minutes.

    A column of last days settles the periods if it fits. Otherwise the dates and their header do.
    Raise `FileError` if the rows have times of day, have no days, or could be either days or months.
    """
    _check_rows_are_periods(records, starts)
    periods = _periods_up_to_ends(records, date_order)
    if periods is None:
        periods = _periods_from_dates(records, starts.date)
    unknown = np.full(records.size, np.nan)
    first_days = Starts.of(periods.first_day, starts.weekday, time=unknown, minutes_to_end=unknown)
    return first_days, periods.day_count * MINUTES_A_DAY


def _check_rows_are_periods(records: Records, starts: Starts) -> None:
    """Raise `FileError` unless the rows could be totals of days, weeks or months.

    They cannot if any starts after midnight, or if none has a day. Only the rows with calls to plan and no
    problem count.
    """
    is_usable = records.is_usable
    if (starts.time[is_usable] > 0).any():
        raise FileError(
            Message(
                "It has times of day already, so there is nothing to spread.",
                "Leave out {fix}.",
                fix=Fix("profile"),
            )
        )
    if np.isnan(starts.weekday[is_usable]).all():
        raise FileError(
            "No column was recognised as the day, week or month of each total. Give dates such as "
            "2026-03-02, weeks such as 2026-W10 or months such as Mar 2026. Bare numbers will not do."
        )


def _periods_up_to_ends(records: Records, date_order: str | None) -> _RowPeriods | None:
    """Return each row's first day since 1970 and its number of days, by a column of last days such as "To".

    The first unused column of ends that fits the dates is taken, and noted in the remarks. Return None if
    there is none.
    """
    for header in records.unused_columns:
        if meaning_of(header).role == "end":
            periods = _periods_up_to(records, header, date_order)
            if periods is not None:
                return periods
    return None


def _periods_up_to(records: Records, end_header: str, date_order: str | None) -> _RowPeriods | None:
    """Return each row's first day since 1970, and its number of days up to the day under `end_header`.

    That day is included, unless any period ends on the day that the next begins; a remark says which. Return
    None unless every row that can be planned ends on or after its own date, and no later than the next date.
    """
    is_usable = records.is_usable
    first_day, end_day = _read_first_and_end_days(records, end_header, date_order)
    next_first_day = _next_later_day(first_day, among=first_day[is_usable])
    end_fits = (first_day <= end_day) & (end_day <= next_first_day)
    if not end_fits[is_usable].all():
        return None
    # If one period ends on the day that the next begins, an end cannot be part of its period.
    if (end_day == next_first_day)[is_usable].any():
        records.remarks.say(f'Each row was taken as the total up to the start of its day in "{end_header}".')
        return _RowPeriods(first_day, end_day - first_day)
    records.remarks.say(f'Each row was taken as the total up to the end of its day in "{end_header}".')
    return _RowPeriods(first_day, end_day - first_day + 1)


def _read_first_and_end_days(
    records: Records, end_header: str, date_order: str | None
) -> tuple[Floats, Floats]:
    """Parse the column of dates and the column `end_header`, each as days since 1970."""
    # They are parsed as one column, so that both help to settle the order of day and month.
    both_columns = Column.join([records.column("date"), records.unused_columns[end_header]])
    day_cells, _ = split_moments(both_columns)
    no_weekdays = np.full(len(both_columns), np.nan)
    days = read_dates(day_cells, end_header, no_weekdays, date_order, usual_order="dmy").values
    return days[: records.size], days[records.size :]


def _next_later_day(days: Floats, among: Floats) -> Floats:
    """Return for each day the earliest day of `among` that is later, or infinity if there is none."""
    candidates = np.append(np.unique(among), np.inf)
    positions = np.searchsorted(candidates, days, side="right")
    return candidates[np.minimum(positions, len(candidates) - 1)]


class _DatesOfTotals:
    """The dates of a file of totals, and what they and their header show of the period of a row."""

    def __init__(self, records: Records, date: Floats) -> None:
        """Work out each date's month, the days between the distinct dates, and what their header says.

        `date` has each row's day since 1970, or NaN. Only the rows that can be planned count towards the
        gaps.
        """
        self._date = date
        self._is_usable = records.is_usable
        self._header = records.header("date") or records.header("start")
        self._has_labels_of_months = any(
            isinstance(cell, FirstOfMonth) for cell in records.column("date").values
        )
        self._distinct_dates = np.unique(date[self._is_usable & ~np.isnan(date)])
        #: The days from each distinct date to the next.
        self._steps = np.diff(self._distinct_dates)
        #: It is NaN, for which every comparison is false, if there are fewer than two dates.
        self.shortest_step = self._steps.min() if len(self._steps) else np.nan
        self._month = np.nan_to_num(date).astype("datetime64[D]").astype("datetime64[M]")
        self._first_of_month = self._month.astype("datetime64[D]").astype(float)
        next_month = self._month + np.timedelta64(1, "M")
        self._first_of_next_month = next_month.astype("datetime64[D]").astype(float)
        #: Beside a column of weekdays, a date that is headed as a week only helps to name a day.
        self.are_headed_as_weeks = says(self._header, words.WEEK) and not records.has("weekday")

    def are_several_days_of_january(self) -> bool:
        """Tell whether there are several dates, and every usable row's is in January."""
        months_after_january = self._month[self._is_usable].astype(int) % MONTHS_A_YEAR
        return len(self._distinct_dates) > 1 and not months_after_january.any()

    def are_at_ends_of_months(self) -> bool:
        """Tell whether every usable row's date is the first or the last day of its month."""
        is_first = self._date == self._first_of_month
        is_last = self._date == self._first_of_next_month - 1
        return bool((is_first | is_last)[self._is_usable].all())

    def are_months(self) -> bool:
        """Tell whether each row is the total of a month.

        A lone date is if its header says just "Month". Dates at least 28 days apart, and not headed as weeks,
        are if all are first or last days of months, or no gap is over 31 days. Any others are if a cell named
        only a month, as "Mar 2026" does.
        """
        if len(self._distinct_dates) == 1 and says_only(self._header, words.MONTH):
            return True
        if self.shortest_step >= _DAYS_IN_SHORTEST_MONTH and not self.are_headed_as_weeks:
            return self.are_at_ends_of_months() or self._steps.max() <= _DAYS_IN_LONGEST_MONTH
        return self._has_labels_of_months

    def are_weeks(self) -> bool:
        """Tell whether each row is the total of a week.

        All the dates must be whole weeks apart, and either be headed as weeks or have a gap of just seven
        days.
        """
        if not len(self._distinct_dates) or (self._steps % DAYS_A_WEEK).any():
            return False
        return self.are_headed_as_weeks or bool(self.shortest_step == DAYS_A_WEEK)

    def as_months(self) -> _RowPeriods:
        """Return for each row the first day of its date's month, since 1970, and the days in that month."""
        first_day = np.where(np.isnan(self._date), np.nan, self._first_of_month)
        return _RowPeriods(first_day, self._first_of_next_month - self._first_of_month)

    def as_weeks(self) -> _RowPeriods:
        """Return for each row the first day of its week, since 1970, and a length of seven days.

        That is its own date, or six days earlier under a header such as "Week ending".
        """
        days_since_first = DAYS_A_WEEK - 1 if says(self._header, words.END) else 0
        return _RowPeriods(self._date - days_since_first, np.full(len(self._date), float(DAYS_A_WEEK)))

    def as_days(self) -> _RowPeriods:
        """Return for each row its own date, in days since 1970, and a length of one day."""
        return _RowPeriods(self._date, np.ones(len(self._date)))


def _periods_from_dates(records: Records, date: Floats) -> _RowPeriods:
    """Return each row's first day since 1970 and its number of days, judged from the gaps between dates.

    The rows are taken as months, or else weeks, or else days, and a remark says which. `date` is in days
    since 1970. Raise `FileError` if they could be either days of January or the firsts of months.
    """
    dates = _DatesOfTotals(records, date)
    _check_days_against_months(records, dates)
    name: _PeriodName
    if dates.are_months():
        name = "month"
        periods = dates.as_months()
    elif dates.are_weeks():
        name = "week"
        periods = dates.as_weeks()
    else:
        name = "day"
        periods = dates.as_days()
    _tell_period(records, dates, name, periods)
    return periods


def _check_days_against_months(records: Records, dates: _DatesOfTotals) -> None:
    """Raise `FileError` if dates such as 1/2 and 1/3 were taken as January's only by a guess at the order."""
    was_order_guessed = any(fix.setting == "date_order" for fix in fixes_in(records.remarks.warnings))
    if was_order_guessed and dates.are_several_days_of_january():
        raise FileError(
            Message(
                "Its dates could be days of January, or the firsts of months.",
                "Say which with {fix}, for the day first, or mdy.",
                fix=Fix("date_order", "dmy"),
            )
        )


def _tell_period(records: Records, dates: _DatesOfTotals, name: _PeriodName, periods: _RowPeriods) -> None:
    """Add a remark that each row was taken as the total of a day, a week or a month, as `name` says.

    It is a warning if the dates are all further apart than the periods are long. So it is for weeks or
    months, unless the dates are headed as weeks or are all first or last days of months.
    """
    longest_step_without_gap = periods.day_count[records.is_usable].max()
    if name == "month":
        # Dates within months may be further apart than those months are long.
        longest_step_without_gap += _DAYS_IN_LONGEST_MONTH - _DAYS_IN_SHORTEST_MONTH
    if dates.shortest_step > longest_step_without_gap:
        records.remarks.warn(
            f"Each row was taken as the total of a {name}, "
            f"though the dates are {dates.shortest_step:g} or more days apart. "
            "If a row covers more, give its last day in a column headed To."
        )
        return
    sentence = f"Each row was taken as the total of a {name}."
    if name == "day" or dates.are_headed_as_weeks or dates.are_at_ends_of_months():
        records.remarks.say(sentence)
    else:
        records.remarks.warn(sentence)
