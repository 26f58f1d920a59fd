"""Files of totals: whether each row is a day, a week or a month."""

import datetime as dt
import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import plain_text
from xlqueue.messages import Fix, Message, fixes_in
from xlqueue.numerics.arrays import Floats
from xlqueue.reading.cells.calendar import WEEKDAY_NAMED, date_text, month_in
from xlqueue.reading.cells.column import Cell, Column, text_of
from xlqueue.reading.cells.dates import read_dates
from xlqueue.reading.cells.moments import split_moments
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import meaning_of, says, says_only
from xlqueue.reading.rows.records import Records
from xlqueue.reading.rows.starts import Starts
from xlqueue.units import MINUTES_A_DAY

_MOST_LABELS = 2000
#: What is a month only under a header that says so: 202603, 01/03/2026 and 3/1/2026.
_NUMERIC_MONTHS = (
    r"(?P<year>20\d\d)(?P<month>0[1-9]|1[0-2])",
    r"0?1[-/.](?P<month>0?[1-9]|1[0-2])[-/.](?P<year>(20)?\d\d)",
    r"(?P<month>0?[1-9]|1[0-2])[-/.]0?1[-/.](?P<year>(20)?\d\d)",
)


class _FirstOfMonth(str):
    """A date that stands for its whole month."""


def read_periods(records: Records, starts: Starts, date_order: str | None) -> tuple[Starts, Floats]:
    """Each period's first day, and its length in minutes."""
    sound, date = records.is_sound, starts.date
    if (starts.time[sound] > 0).any():
        raise FileError(
            Message(
                "It has times of day already, so there is nothing to spread.",
                "Leave out {fix}.",
                fix=Fix("profile"),
            )
        )
    if np.isnan(starts.weekday[sound]).all():
        raise FileError(
            "No column was recognised as the day, week or month of each total. Give dates such as "
            "2026-03-02, weeks such as 2026-W10 or months such as Mar 2026. Bare numbers will not do."
        )
    nowhere = np.full(records.size, np.nan)
    if spans := _spans(records, date_order):
        return Starts.of(spans[0], starts.weekday, nowhere, nowhere), spans[1] * MINUTES_A_DAY
    header = records.header("date") or records.header("start")
    dates = np.unique(date[sound & ~np.isnan(date)])
    steps = np.diff(dates)
    month = np.nan_to_num(date).astype("datetime64[D]").astype("datetime64[M]")
    next_month = month + np.timedelta64(1, "M")
    first, following = (each.astype("datetime64[D]").astype(float) for each in (month, next_month))
    is_in_doubt = any(fix.setting == "date_order" for fix in fixes_in(records.remarks.warnings))
    if is_in_doubt and len(steps) and not (month[sound].astype(int) % 12).any():
        raise FileError(
            Message(
                "Its dates could be days of January, or the firsts of months.",
                "Say which with {fix}, for the day first, or mdy.",
                fix=Fix("date_order", "dmy"),
            )
        )
    at_an_end = ((date == first) | (date == following - 1))[sound].all()
    is_week = says(header, words.WEEK) and not records.has("weekday")
    is_month = any(isinstance(each, _FirstOfMonth) for each in records.column("date").values)
    if len(steps) and steps.min() >= 28 and not is_week:
        is_month = at_an_end or steps.max() <= 31
    days, period = np.ones(records.size), "day"
    if is_month or (len(dates) == 1 and says_only(header, words.MONTH)):
        date, days, period = np.where(np.isnan(date), date, first), following - first, "month"
    elif len(dates) and not (steps % 7).any() and (is_week or (len(steps) and steps.min() == 7)):
        date, days, period = date - 6 * says(header, words.END), 7 * days, "week"
    taken = f"Each row was taken as the total of a {period}"
    if len(steps) and steps.min() > np.max(days[sound]) + 3 * (period == "month"):
        records.remarks.warn(
            f"{taken}, though the dates are {steps.min():g} or more days apart. "
            "If a row covers more, give its last day in a column headed To."
        )
    else:
        (records.remarks.say if period == "day" or is_week or at_an_end else records.remarks.warn)(
            f"{taken}."
        )
    return Starts.of(date, starts.weekday, nowhere, nowhere), days * MINUTES_A_DAY


def _spans(records: Records, order: str | None) -> tuple[Floats, Floats] | None:
    """Each row's first day and number of days, where a column such as "To" gives ends that fit."""
    sound, unknown = records.is_sound, np.full(2 * records.size, np.nan)
    for name in (name for name in records.others if meaning_of(name).role == "end"):
        # Both columns together settle the order of day and month.
        days = split_moments(Column.join([records.column("date"), records.others[name]]))[0]
        first, last = read_dates(days, name, unknown, order, "dmy").values.reshape(2, -1)
        firsts = np.append(np.unique(first[sound]), np.inf)
        following = firsts[np.minimum(np.searchsorted(firsts, first, "right"), len(firsts) - 1)]
        if ((first <= last) & (last <= following))[sound].all():
            is_included = not (last == following)[sound].any()
            until = "the end" if is_included else "the start"
            records.remarks.say(f'Each row was taken as the total up to {until} of its day in "{name}".')
            return first, last - first + is_included
    return None


def with_periods_as_dates(sheet: Sheet) -> Sheet:
    """Months such as "Mar 2026" and weeks such as "2026-W10" become their first days."""
    cells = (cell for column in sheet.columns.values() for cell in column.values[:_MOST_LABELS])
    texts = list(dict.fromkeys(cell for cell in cells if isinstance(cell, str)))
    months, assumed = _months_among(texts), sheet.assumed
    in_order = all((later[1] - earlier[1]) % 12 == 1 for earlier, later in pairwise(months.values()))
    has_years = any(year for year, _ in months.values()) or any(
        words.YEAR.fullmatch(plain_text(each)) for each in texts
    )
    if months and in_order and not has_years:
        year, start = dt.date.today().year, next(iter(months.values()))[1]
        months = {text: (year + (month < start), month) for text, (_, month) in months.items()}
        assumed += (f"The months have no year, and were taken to start in {year}.",)
    dates: dict[Cell, Cell] = {text: _FirstOfMonth(date_text(*month, 1)) for text, month in months.items()}
    for text in texts:
        if week := re.fullmatch(r"(20\d\d)[- ]?w(?:k|eek)? ?(0?[1-9]|[1-4]\d|5[0-3])", plain_text(text)):
            dates[text] = dt.date.fromisocalendar(int(week[1]), 1, 1) + dt.timedelta(weeks=int(week[2]) - 1)
        elif week := re.fullmatch(
            r"(?:w/?c|week (?:of|commencing|beginning|starting)):? (.+)", plain_text(text)
        ):
            dates[text] = week[1]

    def converted(column: Column) -> Column:
        own = dates | _numeric_months(column)
        return column.converted(lambda cell: own.get(cell, cell)) if own else column

    return replace(
        sheet, columns={at: converted(each) for at, each in sheet.columns.items()}, assumed=assumed
    )


def _months_among(texts: list[str]) -> dict[str, tuple[int, int]]:
    """But "Mar 26" is a day among days of March, "Mar" is Spanish for Tuesday, and a day may stand beside."""
    months = {text: month for text in texts if (month := month_in(text))}
    short = [month for text, month in months.items() if re.fullmatch(r"\D+\d\d", text)]
    are_days = len({year for year, _ in short}) >= max(2, len({month for _, month in short}))
    if any(re.fullmatch("day|dia|tag|jour", plain_text(text)) for text in texts):
        return {}
    return {
        text: month
        for text, month in months.items()
        if not (are_days and month in short) and not (len(months) == 1 and plain_text(text) in WEEKDAY_NAMED)
    }


def _numeric_months(column: Column) -> dict[Cell, Cell]:
    texts = {cell: text_of(cell) for cell in column.values[1:_MOST_LABELS]}
    if any(says(text, words.MONTH) or plain_text(text) == "period" for text in list(texts.values())[:5]):
        for pattern in _NUMERIC_MONTHS:
            found = {cell: re.fullmatch(pattern, text) for cell, text in texts.items() if text[:1].isdigit()}
            if all(found.values()):
                parts = {
                    cell: (int(m["year"]) % 100 + 2000, int(m["month"])) for cell, m in found.items() if m
                }
                return {cell: _FirstOfMonth(date_text(*month, 1)) for cell, month in parts.items()}
    return {}
