"""Shifts from text such as "8.5h; break=30min; after=3h-5h; starts=07:00-12:00; most=10; cost=1.1"."""

import re
from collections import Counter
from typing import Any

from xlqueue.errors import OutOfRangeError, UnreadableError, XlqueueError
from xlqueue.inputs.durations import stated_seconds
from xlqueue.inputs.kinds import Number, Whole
from xlqueue.inputs.numbers import number_in
from xlqueue.inputs.words import bare_text, plain_text, quoted_value, split_settings, suggest
from xlqueue.messages import Message
from xlqueue.rostering.shift import Shift
from xlqueue.units import SECONDS_A_DAY

MOST_SHIFTS = 100
EXAMPLE = '"8.5h; break=30min; after=3h-5h"'

_KEYS = ("break", "after", "starts", "most", "cost", "name")
_LONGEST_TEXT = 1000
_TO = re.compile(r"(?<=\S)\s*(?:[-–—]|\bto\b)\s*")
_HOURS_AND_MINUTES = re.compile(r"(\d\d?) ?[:h] ?([0-5]\d)")
_TIME_OF_DAY = re.compile(r"(\d\d?)(?:[:.h]([0-5]\d)(?::00)?|(?= ?[ap]m)) ?([ap]m)?")


def parse_shifts(value: Any, name: str = "shifts") -> tuple[Shift, ...]:
    """From the text of one shift, or a list of such texts."""
    texts = value if isinstance(value, list | tuple) else [value]
    if not 1 <= len(texts) <= MOST_SHIFTS:
        raise UnreadableError(
            f"{name} has {len(texts):,} shifts. Give 1 to {MOST_SHIFTS}, such as {EXAMPLE}."
        )
    shifts = tuple(map(parse_shift, texts))
    repeated, count = Counter(plain_text(shift.name) for shift in shifts).most_common(1)[0]
    if count > 1:
        raise UnreadableError(
            f"The shift {quoted_value(repeated)} is given twice. Give it once, or give each a name of its own."
        )
    return shifts


def parse_shift(text: object) -> Shift:
    if not isinstance(text, str) or not text.strip() or len(text) > _LONGEST_TEXT:
        raise UnreadableError(
            f"A shift is {quoted_value(text)}. Give short text with units, such as {EXAMPLE}."
        )
    try:
        return _parse(text.strip())
    except XlqueueError as error:
        message = Message(
            "In the shift {shift}: {reason}", shift=quoted_value(text.strip()), reason=error.message
        )
        raise type(error)(message) from None


def _parse(text: str) -> Shift:
    first, *others = split_settings(text) or [text]
    length = _length(first, "its length")
    if not 60 <= length <= SECONDS_A_DAY:
        raise OutOfRangeError(
            f"its length is {quoted_value(first.strip())}. Give 1 minute to 24 hours, such as 8h."
        )
    given = _by_key(others)
    break_length = _length(given.get("break", "0"), "break")
    if not 0 <= break_length < length:
        raise OutOfRangeError(
            f"break is {quoted_value(given['break'])}. Give less than the shift, such as 30min."
        )
    if "after" in given and "break" not in given:
        raise UnreadableError("after says when the break starts, but there is none. Add such as break=30min.")
    fields: dict[str, Any] = {"name": given.get("name", " ".join(text.split()))}
    if break_length:
        fields["after"] = _break_window(given.get("after"), length - break_length)
    if "starts" in given:
        windows = re.split("[,/]", given["starts"])
        fields["starts"] = tuple(tuple(map(parse_time_of_day, _ends(each, "starts"))) for each in windows)
    for key, kind in (("most", Whole(0, 1e6)), ("cost", Number(0.01, 999))):
        if key in given:
            fields[key] = kind.parse(given[key], key)
    return Shift(length=length, break_length=break_length, **fields)


def _by_key(parts: list[str]) -> dict[str, str]:
    given = {}
    for part in parts:
        key, _, value = (each.strip() for each in part.partition("="))
        key = key.lower()
        if not value:
            raise UnreadableError(
                f"{quoted_value(part.strip())} has no value. Give each shift apart, written like {EXAMPLE}."
            )
        if key not in _KEYS:
            raise UnreadableError(f"a shift has no {quoted_value(key)}. {suggest(key, _KEYS)}")
        if key in given:
            cure = (
                "Give the longest, and count the others in shrinkage." if key == "break" else "Give it once."
            )
            raise UnreadableError(f"{key} is given twice. {cure}")
        given[key] = value
    return given


def _length(text: str, name: str) -> int:
    """Seconds. Unlike a handle time's, a shift's 8:30 is hours and minutes, and a bare number has no unit."""
    bare = bare_text(text)
    if found := _HOURS_AND_MINUTES.fullmatch(bare):
        return 3600 * int(found[1]) + 60 * int(found[2])
    seconds = 0 if number_in(bare) == 0 else stated_seconds(bare, name)
    if seconds is None or not abs(seconds) < 1e9:
        raise UnreadableError(
            f"{name} is {quoted_value(text.strip())}. Give one length with a unit, such as 8h or 30min. "
            'Each kind of shift goes apart, and its hours are written as in "8h; starts=08:00".'
        )
    return round(seconds)


def _ends(text: str, name: str) -> tuple[str, str]:
    """Of a range, or of one value that stands for both."""
    ends = _TO.split(bare_text(text))
    if len(ends) > 2:
        raise UnreadableError(
            f"{name} is {quoted_value(text)}. Give one value, or two with a dash between them."
        )
    return ends[0], ends[-1]


def _break_window(text: str | None, paid: int) -> tuple[int, int]:
    if text is None:
        # The middle third of the shift, in whole minutes.
        return paid // 180 * 60, paid // 90 * 60
    first, last = _ends(text, "after")
    if number_in(first) is not None and (unit := re.fullmatch(r"[\d.,]+ ?([a-z]+)", last)):
        first += unit[1]
    earliest, latest = _length(first, "after"), _length(last, "after")
    if not 0 <= earliest <= min(latest, paid):
        raise OutOfRangeError(
            f"after is {quoted_value(text)}. Give the earliest and then the latest that the break may start, "
            "counted from the shift's start, and leave it time to end within the shift."
        )
    return earliest, min(latest, paid)


def parse_time_of_day(text: str, name: str = "starts") -> int:
    """Seconds after midnight."""
    if found := _TIME_OF_DAY.fullmatch(bare_text(text)):
        hour, half = int(found[1]), found[3]
        seconds = 3600 * (hour % 12 + 12 * (half == "pm") if half else hour) + 60 * int(found[2] or 0)
        if seconds <= SECONDS_A_DAY and not (half and hour > 12):
            return seconds
    raise UnreadableError(
        f"{name} has {quoted_value(text)}, which is not a time of day. Write it like 07:00."
    )
