"""Write numbers, days and names as they stand in a sentence."""

from collections.abc import Sequence

from xlqueue.timeline.days import DayLabel
from xlqueue.units import SECONDS_A_MINUTE, SECONDS_AN_HOUR

#: A list in a sentence has at most this many parts.
MOST_NAMES = 4
#: A queue's name is cut to this many characters.
LONGEST_NAME = 40


def number_text(number: float) -> str:
    """Write a number with commas between thousands and at most one decimal, as "1,234.5" or "12"."""
    return f"{number:,.1f}".removesuffix(".0")


def length_of_time(seconds: float) -> str:
    """Write a duration to at most one decimal, as "90 s", "5 min" or "2.5 h".

    Minutes are used from 2 minutes up, and hours from 1 hour up.
    """
    if seconds >= SECONDS_AN_HOUR:
        return f"{number_text(seconds / SECONDS_AN_HOUR)} h"
    if seconds >= 2 * SECONDS_A_MINUTE:
        return f"{number_text(seconds / SECONDS_A_MINUTE)} min"
    return f"{number_text(seconds)} s"


def short_day(day: DayLabel) -> str:
    """Write a date without its year, as "Mon 2 Mar". A day that is already text stays as it is."""
    return day if isinstance(day, str) else f"{day:%a} {day.day} {day:%b}"


def long_day(day: DayLabel) -> str:
    """Write a date with its year, as "Mon 2 Mar 2026". A day that is already text stays as it is."""
    return day if isinstance(day, str) else f"{short_day(day)} {day.year}"


def shortened(text: str, longest: int = LONGEST_NAME) -> str:
    """Return text on one line, with its middle replaced by "…" if it is over `longest` characters.

    It is the middle that is cut out, since long names often differ only at the end.
    """
    text = " ".join(text.split())
    if len(text) <= longest:
        return text
    half = (longest - 1) // 2
    return f"{text[:half]}…{text[-half:]}"


def queue_name(name: str) -> str:
    """Return a queue's name on one line, cut to `LONGEST_NAME` characters, or "(no name)" if it is blank."""
    return shortened(name) or "(no name)"


def joined_with_and(names: Sequence[str]) -> str:
    """Join one or more names as "A, B and C". More than `MOST_NAMES` become such as "A, B, C and 5 more"."""
    if len(names) > MOST_NAMES:
        shown = names[: MOST_NAMES - 1]
        names = [*shown, f"{len(names) - len(shown):,} more"]
    parts = (", ".join(names[:-1]), names[-1])
    return " and ".join(part for part in parts if part)
