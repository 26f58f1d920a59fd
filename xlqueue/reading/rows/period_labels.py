"""Turn the labels of weeks and months in a file of totals into dates, before its tables are looked for."""

import datetime as dt
import re
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from xlqueue.inputs.words import plain_text
from xlqueue.reading.cells.calendar import WEEKDAY_NAMED, date_text, month_in
from xlqueue.reading.cells.column import Cell, Column, text_of
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import says
from xlqueue.units import MONTHS_A_YEAR

#: Only this many distinct cells of a column are looked at, since no file has more weeks or months.
_MOST_LABELS = 2000
#: A column's header is among this many of its first distinct cells, below any titles.
_CELLS_DOWN_TO_HEADER = 5
#: A year of two digits counts from this one.
_CENTURY_BEGINS = 2000
#: Forms that are a month only under a header that says so: 202603, 01/03/2026 and 3/1/2026.
_NUMERIC_MONTHS = (
    re.compile(r"(?P<year>20\d\d)(?P<month>0[1-9]|1[0-2])"),
    re.compile(r"0?1[-/.](?P<month>0?[1-9]|1[0-2])[-/.](?P<year>(20)?\d\d)"),
    re.compile(r"(?P<month>0?[1-9]|1[0-2])[-/.]0?1[-/.](?P<year>(20)?\d\d)"),
)
#: Such as "Mar 26", in which the number may be a year or a day.
_MONTH_AND_TWO_DIGITS = re.compile(r"\D+\d\d")
#: Such as "2026-W10" or "2026 week 10".
_NUMBERED_WEEK = re.compile(r"(?P<year>20\d\d)[- ]?w(?:k|eek)? ?(?P<week>0?[1-9]|[1-4]\d|5[0-3])")
#: Such as "w/c 2 March" or "Week of 2026-03-02".
_WEEK_COMMENCING = re.compile(r"(?:w/?c|week (?:of|commencing|beginning|starting)):? (?P<day>.+)")
_WORDS_FOR_DAY = ("day", "dia", "tag", "jour")


class FirstOfMonth(str):
    """The text of a date that stands for its whole month, since its cell named only the month."""


class _MonthOfYear(NamedTuple):
    """The month that a label names."""

    #: It is 0 where the label has no year.
    year: int
    #: 1 for January.
    month: int

    def first_day(self) -> FirstOfMonth:
        """Return the month's first day as text that can be read only one way, such as "1 Mar 2026"."""
        return FirstOfMonth(date_text(self.year, self.month, 1))


def with_periods_as_dates(sheet: Sheet) -> Sheet:
    """Return a sheet in which months such as "Mar 2026" and weeks such as "2026-W10" are their first days.

    Consecutive months on a sheet that has no year start in the current year, which the sheet then says.
    """
    texts = _distinct_texts(sheet)
    months = _months_among(texts)
    assumed = sheet.assumed
    if _are_consecutive(months) and not _has_year(months, texts):
        this_year = dt.date.today().year
        months = _starting_in(this_year, months)
        assumed += (f"The months have no year, and were taken to start in {this_year}.",)
    first_days: dict[Cell, Cell] = {text: month.first_day() for text, month in months.items()}
    first_days |= _first_days_of_weeks(texts)
    columns = {position: _with_first_days(column, first_days) for position, column in sheet.columns.items()}
    return replace(sheet, columns=columns, assumed=assumed)


def _distinct_texts(sheet: Sheet) -> list[str]:
    """List the distinct texts among the first `_MOST_LABELS` values of each column of a sheet, in order."""
    texts: list[str] = []
    for column in sheet.columns.values():
        texts += [cell for cell in column.values[:_MOST_LABELS] if isinstance(cell, str)]
    return list(dict.fromkeys(texts))


def _months_among(texts: list[str]) -> dict[str, _MonthOfYear]:
    """Return the year and month of each text that names a whole month, by that text. An unknown year is 0.

    Labels such as "Mar 26" are left out if their numbers seem to be days. The result is empty if any text is
    a word for "day", or if the only month could be a weekday, as "Mar" is in Spanish.
    """
    # Beside a column of days, a month is only one part of a date.
    if any(plain_text(text) in _WORDS_FOR_DAY for text in texts):
        return {}
    months = {}
    for text in texts:
        year_and_month = month_in(text)
        if year_and_month:
            months[text] = _MonthOfYear(*year_and_month)
    # With no other month beside it, "Mar" is Spanish for Tuesday.
    if len(months) == 1 and any(plain_text(text) in WEEKDAY_NAMED for text in months):
        return {}
    days = _days_mistaken_for_months(months)
    return {text: month for text, month in months.items() if month not in days}


def _days_mistaken_for_months(months: dict[str, _MonthOfYear]) -> set[_MonthOfYear]:
    """Return the years and months wrongly read from labels such as "Mar 26", whose numbers are really days.

    They are days if there are several different numbers, and at least as many as there are different months.
    Otherwise the set is empty.
    """
    doubtful = {month for text, month in months.items() if _MONTH_AND_TWO_DIGITS.fullmatch(text)}
    year_count = len({reading.year for reading in doubtful})
    month_count = len({reading.month for reading in doubtful})
    are_days = year_count > 1 and year_count >= month_count
    return doubtful if are_days else set()


def _are_consecutive(months: dict[str, _MonthOfYear]) -> bool:
    """Tell whether there are any months, and each is the next in the calendar after the one before."""
    steps = [(later.month - earlier.month) % MONTHS_A_YEAR for earlier, later in pairwise(months.values())]
    return bool(months) and all(step == 1 for step in steps)


def _has_year(months: dict[str, _MonthOfYear], texts: list[str]) -> bool:
    """Tell whether any month has its year, or the sheet has a header such as "Year" among its texts."""
    if any(month.year for month in months.values()):
        return True
    return any(words.YEAR.fullmatch(plain_text(text)) for text in texts)


def _starting_in(year: int, months: dict[str, _MonthOfYear]) -> dict[str, _MonthOfYear]:
    """Return consecutive months with years: `year` from the first up to December, and then the next."""
    first_month = next(iter(months.values())).month
    dated = {}
    for text, (_, month) in months.items():
        dated[text] = _MonthOfYear(year + 1 if month < first_month else year, month)
    return dated


def _first_days_of_weeks(texts: list[str]) -> dict[Cell, Cell]:
    """Return the first day of each text that names a week, by that text. Other texts are left out.

    "2026-W10" gives the date of that ISO week's Monday, and "w/c 2 March" gives the text "2 march".
    """
    first_days: dict[Cell, Cell] = {}
    for text in texts:
        label = plain_text(text)
        if numbered := _NUMBERED_WEEK.fullmatch(label):
            # Counting on from week 1 allows a week 53 even in a year that has none.
            first_monday = dt.date.fromisocalendar(int(numbered["year"]), week=1, day=1)
            first_days[text] = first_monday + dt.timedelta(weeks=int(numbered["week"]) - 1)
        elif commencing := _WEEK_COMMENCING.fullmatch(label):
            first_days[text] = commencing["day"]
    return first_days


def _with_first_days(column: Column, first_days: dict[Cell, Cell]) -> Column:
    """Return a column with each label of a week or a month replaced by its first day in `first_days`.

    Months in digits, such as 202603, are replaced too if the column is headed as months.
    """
    replacements = first_days | _first_days_of_numeric_months(column)
    if not replacements:
        return column
    return column.converted(lambda cell: replacements.get(cell, cell))


def _first_days_of_numeric_months(column: Column) -> dict[Cell, Cell]:
    """Return, by cell, the first day as text of each month that is written as 202603 or 01/03/2026.

    The result is empty unless the column is headed as months, and every cell that starts with a digit has the
    same form.
    """
    texts = {cell: text_of(cell) for cell in column.values[1:_MOST_LABELS]}
    possible_headers = list(texts.values())[:_CELLS_DOWN_TO_HEADER]
    if not any(map(_is_header_of_months, possible_headers)):
        return {}
    numeric_texts = {cell: text for cell, text in texts.items() if text[:1].isdigit()}
    for pattern in _NUMERIC_MONTHS:
        matches = {cell: pattern.fullmatch(text) for cell, text in numeric_texts.items()}
        if all(matches.values()):
            return {cell: _matched_month(match).first_day() for cell, match in matches.items() if match}
    return {}


def _is_header_of_months(text: str) -> bool:
    """Tell whether a text speaks of months, or is just "Period"."""
    return says(text, words.MONTH) or plain_text(text) == "period"


def _matched_month(match: re.Match[str]) -> _MonthOfYear:
    """Return the month in a match of one of `_NUMERIC_MONTHS`, whose year has two digits or four."""
    year_in_century = int(match["year"][-2:])
    return _MonthOfYear(_CENTURY_BEGINS + year_in_century, int(match["month"]))
