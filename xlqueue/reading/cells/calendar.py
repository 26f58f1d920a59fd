"""Parse dates, weekdays and months as people write them in English, Spanish, Portuguese, German and French.

This and `clocks.py` stand in for dateutil, which was measured and is not used because it misreads `0830`:
it takes that time of day for the year 830. It also gives one date for 03/04/2026, whereas `written_day`
keeps every possible date, so that `dates.py` can choose with the whole column as evidence.
"""

import datetime as dt
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from xlqueue.inputs.words import plain_text
from xlqueue.timeline.days import DAY_ZERO
from xlqueue.units import MONTHS_A_YEAR

#: The names of each weekday from Monday on, as plain text.
_WEEKDAY_NAMES = (
    "monday mon mo lunes lun lu segunda seg montag lundi",
    "tuesday tue tues tu martes mar ma terca ter dienstag di mardi",
    "wednesday wed weds we miercoles mie mi quarta qua mittwoch mercredi mer",
    "thursday thu thur thurs th jueves jue ju quinta qui donnerstag do jeudi jeu",
    "friday fri fr viernes vie vi sexta sex freitag vendredi ven",
    "saturday sat sa sabado sab samstag sonnabend samedi sam",
    "sunday sun su domingo dom sonntag so dimanche dim",
)
#: The names of each month, as plain text. The full English name comes first.
_MONTH_NAMES = (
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
#: The weekday that each name stands for, from 0 for Monday.
WEEKDAY_NAMED = {name: weekday for weekday, names in enumerate(_WEEKDAY_NAMES) for name in names.split()}
#: The month that each name stands for, from 1 for January.
MONTH_NAMED = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}

#: The orders in which a date's day, month and year may be written.
DATE_ORDERS = ("dmy", "mdy", "ymd")
#: Stands for the year of a date that is written without one.
NO_YEAR = 0

#: A number outside this range is not taken for a year.
_LIKELY_YEARS = range(1950, 2200)
#: A year of two digits is in the 1900s from this one on, and otherwise in the 2000s.
_PIVOT_YEAR = 70
#: A date with no year is checked in a leap year, so that 29 February passes.
_LEAP_YEAR = 2000
#: Only this many characters of a text are read as a month, which bounds the time that a long note takes.
_LONGEST_MONTH_TEXT = 40

#: Words and endings that add nothing to a date.
_FILLER = re.compile(
    r"""
      (?<=\d) (?:st|nd|rd|th|er|o) \b                           # the endings of 1st, 1er and 1o
    | \b (?:de|del|of|feira|den|le|at|um|a[ ]las|as|a) \b       # as in "3 de marzo a las" or "sexta-feira"
    | (?<=\d) t $                                               # the T that ISO 8601 puts before a time
    """,
    re.VERBOSE,
)
#: A day that has only a number, such as "day 12". The group is the number.
_NUMBERED_DAY = re.compile(r"(?:day|dia|tag|jour)[ _]?(\d{1,3})")
#: A run of letters, of any script.
_WORD = re.compile(r"[^\W\d]+")
_DIGITS = re.compile(r"[0-9]+")
#: Any character but letters, digits, spaces and the punctuation of dates.
_FOREIGN_CHARACTER = re.compile(r"[^\w\s/.,()-]")
#: The forms in which digits are a date even with no name of a month or a weekday beside them.
_DATE_IN_DIGITS = re.compile(
    r"""
      \d{1,4} (?P<mark>[-/. ]) \d{1,2} (?P=mark) \d{1,4}        # 17/3/2026 or 2026-03-17
    | \d{1,2} / \d{1,2}                                         # 17/3
    | \d{1,2} \. \d{1,2} \.                                     # 17.3., which cannot be a decimal
    | (?:19|20) \d{6}                                           # 20260317
    """,
    re.VERBOSE,
)
_MONTH_BY_NAME = re.compile(
    r"""
    (?: (?P<year_before> \d{4} ) [-/. ]+ )?         # 2026 mar
    (?P<month> [a-z]+ )
    [-/.,' ]*
    (?P<year_after> \d\d | \d{4} )?                 # mar-26 or march 2026
    """,
    re.VERBOSE,
)
#: A month such as 2026-03, 2026/3 or 2026m03.
_YEAR_THEN_MONTH = re.compile(r"(?P<year>\d{4})[-/m](?P<month>\d\d?)")
#: A month such as 03/2026 or 3-2026.
_MONTH_THEN_YEAR = re.compile(r"(?P<month>\d\d?)[-/](?P<year>\d{4})")


class YearMonthDay(NamedTuple):
    """The numbers of a date. Unlike a `datetime.date`, it may have `NO_YEAR`."""

    year: int
    month: int
    day: int

    def as_date(self) -> dt.date:
        """Return the date, in a leap year if it has no year. Raise ValueError if there is no such date."""
        return dt.date(self.year or _LEAP_YEAR, self.month, self.day)


@dataclass(frozen=True)
class WrittenDay:
    """A day as it is written, before the order of its numbers is settled."""

    #: The date that each of DATE_ORDERS gives, for those that give one. It is empty for a weekday alone.
    readings: dict[str, YearMonthDay]
    #: The weekday that is named, from 0 for Monday.
    weekday: int | None = None

    @classmethod
    def of_date(cls, date: dt.date) -> "WrittenDay":
        """Make a day that reads as this date in every order of day, month and year, and names no weekday."""
        return cls(dict.fromkeys(DATE_ORDERS, YearMonthDay(date.year, date.month, date.day)))


@lru_cache(maxsize=2**15)
def written_day(text: str) -> WrittenDay | None:
    """Return the day that a text names, or None unless all of the text is a date, a weekday or both.

    The result has the weekday, if one is named, and the date under each possible order of day, month and
    year. A numbered day, such as "day 12", is that many days after `DAY_ZERO`. The cache halves the CPU time
    to read 50,000 starts such as "17/03/2026 08:30", as each day recurs.

    >>> written_day("Tue 03/04/2026").readings["mdy"]
    YearMonthDay(year=2026, month=3, day=4)
    """
    text = _FILLER.sub(" ", plain_text(text))
    numbered = _NUMBERED_DAY.fullmatch(text)
    if numbered:
        return WrittenDay.of_date(DAY_ZERO + dt.timedelta(days=int(numbered[1])))
    words = _WORD.findall(text)
    numbers = _DIGITS.findall(text)
    # A day has at most two names, its weekday's and its month's, and three numbers.
    if len(words) > 2 or len(numbers) > 3 or _FOREIGN_CHARACTER.search(text):
        return None
    if not words and not _DATE_IN_DIGITS.fullmatch(text.strip(" ,")):
        return None
    return _day_from(words, numbers)


def _day_from(words: list[str], numbers: list[str]) -> WrittenDay | None:
    """Return the day that a text's words and runs of digits make, or None if they make none.

    The result has the date under each of DATE_ORDERS that gives a likely one, and any weekday that is named.
    A weekday with no numbers has no dates. Any word but one month and one weekday gives None.
    """
    month, other_words = _take_month(words, len(numbers))
    weekday = None
    if other_words:
        weekday = WEEKDAY_NAMED.get(other_words[0])
        if weekday is None or len(other_words) > 1:
            return None
    if not numbers:
        return None if weekday is None else WrittenDay({}, weekday)
    readings = {}
    for order in DATE_ORDERS:
        date = _date_in_order(numbers, month, order)
        if date:
            readings[order] = date
    return WrittenDay(readings, weekday) if readings else None


def _take_month(words: list[str], number_count: int) -> tuple[int | None, list[str]]:
    """Return the month that a date's words name (1 for January) or None, and the words that are left.

    `number_count` is how many numbers the date has. "mar" is both March and Spanish or French for Tuesday. So
    a word is a month only beside one or two numbers, and of two such words the last is the month.
    """
    month_names = [word for word in words if word in MONTH_NAMED]
    if not month_names or number_count not in (1, 2):
        return None, words
    other_words = words.copy()
    other_words.remove(month_names[-1])
    return MONTH_NAMED[month_names[-1]], other_words


def _date_in_order(numbers: list[str], named_month: int | None, order: str) -> YearMonthDay | None:
    """Return the date that runs of digits give in an order such as "dmy", or None if it is no likely date.

    `named_month` is the month, from 1, if it was written as a word. A missing year is `NO_YEAR`. The date
    must exist, have the usual counts of digits, and have any year within `_LIKELY_YEARS`.
    """
    digits = _label_numbers(numbers, order, has_named_month=named_month is not None)
    if digits is None or not _have_usual_lengths(digits):
        return None
    year = _full_year(digits.get("y"))
    date = YearMonthDay(year, named_month or int(digits["m"]), int(digits["d"]))
    try:
        date.as_date()
    except ValueError:
        return None
    return date if _is_likely(year) else None


def _label_numbers(numbers: list[str], order: str, *, has_named_month: bool) -> dict[str, str] | None:
    """Return a date's runs of digits under "y", "m" and "d", or None if there are too many or too few.

    The year may be missing, and there is no "m" if the month is named. `order`, such as "mdy", is overruled
    by a first number that is yyyy or yyyymmdd (year first), and otherwise by a named month (day first). "ymd"
    with a last number of four digits is also read day first.
    """
    first = numbers[0]
    if len(first) == len("yyyymmdd"):
        numbers = [first[:4], first[4:6], first[6:]]
    if len(numbers[0]) == len("yyyy"):
        order = "ymd"
    elif has_named_month or (order == "ymd" and len(numbers[-1]) == len("yyyy")):
        order = "dmy"
    labels = order.replace("m", "") if has_named_month else order
    if len(numbers) == len(labels) - 1:
        labels = labels.replace("y", "")
    if len(numbers) != len(labels):
        return None
    return dict(zip(labels, numbers, strict=True))


def _have_usual_lengths(digits: dict[str, str]) -> bool:
    """Tell whether a date's year has two or four digits, if any, and its day and month at most two."""
    if "y" in digits and len(digits["y"]) not in (2, 4):
        return False
    return len(digits["d"]) <= 2 and len(digits.get("m", "")) <= 2


def _full_year(digits: str | None) -> int:
    """Return the year that digits stand for, such as 2026 for "26", or `NO_YEAR` (0) if there are none.

    A number under 100 is in the 1900s from `_PIVOT_YEAR` on, and otherwise in the 2000s.
    """
    if not digits:
        return NO_YEAR
    year = int(digits)
    if year >= 100:
        return year
    century = 2000 if year < _PIVOT_YEAR else 1900
    return century + year


def _is_likely(year: int) -> bool:
    """Tell whether a year is missing (`NO_YEAR`), or is in the plausible range `_LIKELY_YEARS`."""
    return year == NO_YEAR or year in _LIKELY_YEARS


def month_in(text: str) -> tuple[int, int] | None:
    """Return the year and month of "March", "Mar 2026", "Mar-26", "2026-03" or "03/2026", or else None.

    The year is `NO_YEAR`, which is 0, where none is written.
    """
    text = _FILLER.sub(" ", plain_text(text[:_LONGEST_MONTH_TEXT])).strip(" .")
    if by_name := _MONTH_BY_NAME.fullmatch(text):
        year = _full_year(by_name["year_before"] or by_name["year_after"])
        month = MONTH_NAMED.get(by_name["month"], 0)
    elif in_digits := _YEAR_THEN_MONTH.fullmatch(text) or _MONTH_THEN_YEAR.fullmatch(text):
        year = _full_year(in_digits["year"])
        month = int(in_digits["month"])
    else:
        return None
    if 1 <= month <= MONTHS_A_YEAR and _is_likely(year):
        return year, month
    return None


def date_text(year: int, month: int, day: int) -> str:
    """Write a date so that it can be read only one way, such as "3 April 2026". A year of 0 is left out."""
    month_name = _MONTH_NAMES[month - 1].split()[0].title()
    if year == NO_YEAR:
        return f"{day} {month_name}"
    return f"{day} {month_name} {year}"
