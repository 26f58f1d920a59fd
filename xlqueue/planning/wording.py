"""Numbers, dates and names as they stand in a sentence."""

from collections.abc import Sequence
from datetime import date

MOST_NAMES = 4
LONGEST_NAME = 40


def number_text(number: float) -> str:
    """At most one decimal."""
    return f"{number:,.1f}".removesuffix(".0")


def length_of_time(seconds: float) -> str:
    """In the largest unit that suits, as it could be typed."""
    unit, size = ("h", 3600) if seconds >= 3600 else ("min", 60) if seconds >= 120 else ("s", 1)
    return f"{number_text(seconds / size)} {unit}"


def short_day(day: date | str) -> str:
    return day if isinstance(day, str) else f"{day:%a} {day.day} {day:%b}"


def long_day(day: date | str) -> str:
    return day if isinstance(day, str) else f"{short_day(day)} {day.year}"


def clock_text(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}"


def shortened(text: str, longest: int = LONGEST_NAME) -> str:
    """Without its middle, since long names often differ only at the end."""
    text, half = " ".join(text.split()), (longest - 1) // 2
    return text if len(text) <= longest else f"{text[:half]}…{text[-half:]}"


def queue_name(name: str) -> str:
    return shortened(name) or "(no name)"


def joined_with_and(names: Sequence[str]) -> str:
    """Such as "A, B and C", or the first few and how many more."""
    if len(names) > MOST_NAMES:
        names = [*names[: MOST_NAMES - 1], f"{len(names) - MOST_NAMES + 1:,} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
