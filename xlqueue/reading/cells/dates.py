"""Columns of dates, in which all the cells together settle day against month."""

import datetime as dt
import math
from collections import Counter
from dataclasses import replace

import numpy as np

from xlqueue.messages import AnyMessage, Fix, Message
from xlqueue.numerics.arrays import Floats
from xlqueue.reading.cells.calendar import ORDERS, WrittenDay, written_day
from xlqueue.reading.cells.column import Cell, Column, text_of
from xlqueue.reading.cells.parsed import Parsed, unreadable
from xlqueue.units import UNIX_EPOCH

_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
#: A written day, the weekday given for it or NaN, and its cell.
_Days = list[tuple[WrittenDay, float, Cell]]


def _written(cell: Cell) -> WrittenDay | None:
    if isinstance(cell, dt.date):
        return WrittenDay(dict.fromkeys(ORDERS, (cell.year, cell.month, cell.day)))
    return written_day(cell) if isinstance(cell, str) else None


def check_days(column: Column, name: str) -> Parsed:
    """Marks as bad whatever is no day in any order."""

    def parse(cell: Cell) -> float:
        if not _written(cell):
            raise unreadable(name, cell, "a date or a time")
        return math.nan

    return Parsed.of(column, parse)


def read_weekdays(column: Column) -> Floats:
    """0 for Monday; NaN where a cell names no weekday."""
    return column.map(
        lambda cell: day.weekday if (day := _written(cell)) and day.weekday is not None else math.nan, float
    )


def read_dates(column: Column, name: str, weekdays: Floats, order: str | None, usual_order: str) -> Parsed:
    """Days since 1970; NaN for a weekday alone. The whole column settles day against month."""
    column, swapped = _undo_swaps(column) if order is None else (column, ())
    weekday_of = np.full(len(column.values), math.nan)
    weekday_of[column.codes] = weekdays
    days = [
        (day, weekday_of[code], cell)
        for code, cell in enumerate(column.values)
        if (day := _written(cell)) and day.readings
    ]
    order, assumed = (order, ()) if order else _settle_order(days, usual_order)
    first_year = _year_for(days, order)
    if undated := [cell for day, _, cell in days if order in day.readings and not day.readings[order][0]]:
        assumed += (f'Dates such as "{undated[0]}" have no year, and were taken to start in {first_year}.',)
    months = [day.readings[order][1] for day, _, _ in days if order in day.readings]
    passes_new_year = {1, 12} <= set(months) and 6 not in months

    def parse(cell: Cell) -> float:
        day = _written(cell)
        if day and not day.readings:
            return math.nan
        if day and order in day.readings:
            year, month, number = day.readings[order]
            if date := _date(year or first_year + (passes_new_year and month < 6), month, number):
                return (date - UNIX_EPOCH.date()).days
        raise unreadable(name, cell, f"a date with the {_ORDER_NAMES[order]}" if day else "a date")

    return replace(Parsed.of(column, parse), assumed=swapped + assumed)


def _date(year: int, month: int, day: int) -> dt.date | None:
    try:
        return dt.date(year, month, day)
    except ValueError:
        return None


def _settle_order(days: _Days, usual: str) -> tuple[str, tuple[AnyMessage, ...]]:
    """The order that reads the most dates, then fits the most weekdays, then spans the fewest days."""
    proof, span = {}, {}
    for order in ORDERS:
        read = [(day.readings[order], weekday) for day, weekday, _ in days if order in day.readings]
        dates = [dt.date(year or 2000, month, day) for (year, month, day), _ in read]
        fits = sum(
            bool(parts[0]) and date.weekday() == weekday
            for date, (parts, weekday) in zip(dates, read, strict=True)
        )
        proof[order] = len(read), fits
        span[order] = (max(dates) - min(dates)).days if dates else 0
    best = min(ORDERS, key=lambda order: (-proof[order][0], -proof[order][1], span[order], order != usual))
    for rival in ("dmy", "mdy"):
        differ = [cell for day, _, cell in days if day.readings.get(rival) != day.readings.get(best)]
        if differ and (proof[rival] == proof[best] or proof[best][0] < len(days)):
            warning = Message(
                'Dates such as "{example}" were taken with the {order}.',
                "If that is wrong, give {fix}.",
                example=text_of(differ[0]),
                order=_ORDER_NAMES[best],
                fix=Fix("date_order", rival),
            )
            return best, (warning,)
    return best, ()


def _year_for(days: _Days, order: str) -> int:
    """For dates without one: the year of the others, or the nearest in which the weekdays fit."""
    read = [(day.readings[order], weekday) for day, weekday, _ in days if order in day.readings]
    if years := Counter(parts[0] for parts, _ in read if parts[0]):
        return years.most_common(1)[0][0]
    this_year = dt.date.today().year

    def fits(year: int) -> int:
        dates = ((_date(year, *parts[1:]), weekday) for parts, weekday in read)
        return sum(1 + (date.weekday() == weekday) for date, weekday in dates if date)

    return max((this_year + step for step in (0, 1, -1, 2, -2, -3, -4, -5)), key=fits)


def _undo_swaps(column: Column) -> tuple[Column, tuple[str, ...]]:
    """Excel turns a foreign 03/04 into the wrong date, and leaves 13/04 as text, in the same column."""
    real = [cell for cell in column.values if isinstance(cell, dt.date)]
    texts = [day.readings for cell in column.values if isinstance(cell, str) and (day := written_day(cell))]
    left = [
        dt.date(*parts)
        for each in texts
        for order in ("dmy", "mdy")
        if (parts := each.get(order)) and parts[0]
    ]
    if not real or not left or max(date.day for date in real) > 12 or min(date.day for date in left) <= 12:
        return column, ()
    swaps: dict[Cell, dt.date] = {date: dt.date(date.year, date.day, date.month) for date in real}
    kept, swapped = real + left, [*swaps.values(), *left]
    if max(swapped) - min(swapped) >= max(kept) - min(kept):
        return column, ()
    return column.converted(lambda cell: swaps.get(cell, cell)), (
        "Excel seems to have swapped day and month in some of the dates. They were swapped back.",
    )
