"""Dates and weekdays as people write them, in English, Spanish, Portuguese, German and French."""

import datetime as dt
import re
from dataclasses import dataclass
from functools import lru_cache

from xlqueue.inputs.words import plain_text

_WEEKDAYS = (
    "monday mon mo lunes lun lu segunda seg montag lundi",
    "tuesday tue tues tu martes mar ma terca ter dienstag di mardi",
    "wednesday wed weds we miercoles mie mi quarta qua mittwoch mercredi mer",
    "thursday thu thur thurs th jueves jue ju quinta qui donnerstag do jeudi jeu",
    "friday fri fr viernes vie vi sexta sex freitag vendredi ven",
    "saturday sat sa sabado sab samstag sonnabend samedi sam",
    "sunday sun su domingo dom sonntag so dimanche dim",
)
_MONTHS = (
    "january jan enero ene janeiro januar janner janvier janv",
    "february feb febrero fevereiro fev februar fevrier fevr",
    "march mar marzo marco marz maerz mrz mars",
    "april apr abril abr avril avr",
    "may mayo maio mai",
    "june jun junio junho juni juin",
    "july jul julio julho juli juillet juil",
    "august aug agosto ago aout",
    "september sep sept septiembre setiembre setembro set septembre",
    "october oct octubre outubro out oktober okt octobre",
    "november nov noviembre novembro novembre",
    "december dec diciembre dic dezembro dez dezember decembre",
)
WEEKDAY_NAMED = {name: day for day, names in enumerate(_WEEKDAYS) for name in names.split()}
MONTH_NAMED = {name: month for month, names in enumerate(_MONTHS, 1) for name in names.split()}
_FILLER = re.compile(r"(?<=\d)(st|nd|rd|th|er|o)\b|\b(de|del|of|feira|den|le|at|um|a las|as|a)\b|(?<=\d)t$")
_NUMERIC = re.compile(r"\d{1,4}([-/. ])\d{1,2}\1\d{1,4}|\d{1,2}/\d{1,2}|\d{1,2}\.\d{1,2}\.|(19|20)\d{6}")
ORDERS = ("dmy", "mdy", "ymd")
#: Days that are only numbered are counted from here, long before any real date. Day 1 is a Monday.
DAY_ZERO = dt.date(1, 1, 7)


@dataclass(frozen=True)
class WrittenDay:
    """A day as it is written, before the order of its numbers is settled."""

    #: The year, month and day that each order of ORDERS would give. The year is 0 where none is written.
    readings: dict[str, tuple[int, int, int]]
    weekday: int | None = None


@lru_cache(maxsize=2**15)
def written_day(text: str) -> WrittenDay | None:
    """None unless all of the text is a date, a weekday or both."""
    text = _FILLER.sub(" ", plain_text(text))
    if numbered := re.fullmatch(r"(?:day|dia|tag|jour)[ _]?(\d{1,3})", text):
        day = DAY_ZERO + dt.timedelta(int(numbered[1]))
        return WrittenDay(dict.fromkeys(ORDERS, (day.year, day.month, day.day)))
    names, digits = re.findall(r"[^\W\d]+", text), re.findall(r"[0-9]+", text)
    if len(names) > 2 or len(digits) > 3 or re.search(r"[^\w\s/.,()-]", text):
        return None
    # "mar" is March beside one or two numbers, and otherwise Tuesday.
    months = [name for name in names if name in MONTH_NAMED and len(digits) in (1, 2)]
    month = MONTH_NAMED[months[-1]] if months else None
    if months:
        names.remove(months[-1])
    if len(names) > 1 or (names and names[0] not in WEEKDAY_NAMED):
        return None
    weekday = WEEKDAY_NAMED[names[0]] if names else None
    if not digits:
        return None if weekday is None else WrittenDay({}, weekday)
    if month is None and weekday is None and not _NUMERIC.fullmatch(text.strip(" ,")):
        return None
    readings = {order: parts for order in ORDERS if (parts := _reading(digits, month, order))}
    return WrittenDay(readings, weekday) if readings else None


def month_in(text: str) -> tuple[int, int] | None:
    """The year and month of "March", "Mar 2026", "Mar-26", "2026-03" or "03/2026". No year is 0."""
    text = _FILLER.sub(" ", plain_text(text[:40])).strip(" .")
    if found := re.fullmatch(r"(\d{4}[-/. ]+)?([a-z]+)[-/.,' ]*(\d\d|\d{4})?", text):
        digits, month = (found[1] or "")[:4] or found[3], MONTH_NAMED.get(found[2], 0)
    elif found := re.fullmatch(r"(\d{4})[-/m](\d\d?)|(\d\d?)[-/](\d{4})", text):
        digits, month = found[1] or found[4], int(found[2] or found[3])
    else:
        return None
    year = _full_year(int(digits)) if digits else 0
    return (year, month) if 1 <= month <= 12 and (not year or 1950 <= year < 2200) else None


def date_text(year: int, month: int, day: int) -> str:
    """A date that can be read only one way. A year of 0 is left out."""
    return f"{day} {_MONTHS[month - 1].split()[0].title()} {year or ''}".strip()


def _reading(digits: list[str], month: int | None, order: str) -> tuple[int, int, int] | None:
    if len(digits[0]) == 8:
        digits = [digits[0][:4], digits[0][4:6], digits[0][6:]]
    if len(digits[0]) == 4:
        order = "ymd"
    elif month or len(digits[-1]) == 4:
        order = "dmy" if month else order.replace("ymd", "dmy")
    letters = order.replace("m", "") if month else order
    if len(digits) == len(letters) - 1:
        letters = letters.replace("y", "")
    if len(digits) != len(letters):
        return None
    given = dict(zip(letters, digits, strict=True))
    if len(given.get("y", "00")) not in (2, 4) or len(given["d"]) > 2 or len(given.get("m", "")) > 2:
        return None
    year = _full_year(int(given["y"])) if "y" in given else 0
    parts = year, month or int(given["m"]), int(given["d"])
    try:
        dt.date(year or 2000, *parts[1:])
    except ValueError:
        return None
    return parts if year == 0 or 1950 <= year < 2200 else None


def _full_year(year: int) -> int:
    return year if year >= 100 else year + (2000 if year < 70 else 1900)
