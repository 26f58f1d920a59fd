"""Read kinds of shift from text such as "8.5h; break=30min; after=3h-5h; starts=07:00-12:00; most=10".

The length comes first, and each other part is key=value. A message about one part is put after the words
'In the shift "…":', which is why it starts in lower case.
"""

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
from xlqueue.units import SECONDS_A_DAY, SECONDS_A_MINUTE, SECONDS_AN_HOUR

#: The most kinds of shift that may be given together.
MOST_SHIFTS = 100
#: The text of a shift, in quotes, for help and messages.
EXAMPLE = '"8.5h; break=30min; after=3h-5h"'

_KEYS = ("break", "after", "starts", "most", "cost", "name")
#: The most characters in the text of one shift.
_LONGEST_TEXT = 1000
#: A length of this many seconds or more is unreadable. The bound keeps infinity from being rounded.
_ABSURD_SECONDS = 1e9
_STARTS_A_DAY = Whole(0, 1e6)
_HOURLY_COST = Number(0.01, 999)

#: What stands between the ends of a range, as in "3h-5h" or "3:00 to 4:30".
_RANGE_SEPARATOR = re.compile(
    r"""
    (?<=\S)                         # A dash at the very start is a minus sign.
    \s* (?: [-–—] | \bto\b ) \s*
    """,
    re.VERBOSE,
)
#: What stands between windows of start times, as in "06:00-08:00, 14:00/22:00".
_WINDOW_SEPARATOR = re.compile("[,/]")
#: A length such as 8:30, 8h30 or 8 h 30.
_HOURS_AND_MINUTES = re.compile(r"(?P<hours>\d\d?) ?[:h] ?(?P<minutes>[0-5]\d)")
#: A length with one unit, such as 5h or 4.5 hours.
_NUMBER_WITH_UNIT = re.compile(r"[\d.,]+ ?(?P<unit>[a-z]+)")
_TIME_OF_DAY = re.compile(
    r"""
    (?P<hour> \d\d? )
    (?:
        [:.h] (?P<minute> [0-5]\d ) (?: :00 )?  # 7:30 or 7.30 or 7h30 or 07:30:00
      | (?= [ ]? [ap]m )                        # An hour alone needs its am or pm.
    )
    [ ]? (?P<am_or_pm> [ap]m )?
    """,
    re.VERBOSE,
)


def parse_shifts(value: Any, name: str = "shifts") -> tuple[Shift, ...]:
    """Return the kinds of shift in one text such as "8.5h; break=30min", or in a list of such texts.

    Raise UnreadableError unless there are 1 to `MOST_SHIFTS`, with names that differ in more than case or
    accents.
    """
    texts = value if isinstance(value, list | tuple) else [value]
    if not 1 <= len(texts) <= MOST_SHIFTS:
        raise UnreadableError(
            f"{name} has {len(texts):,} shifts. Give 1 to {MOST_SHIFTS}, such as {EXAMPLE}."
        )
    shifts = tuple(parse_shift(text) for text in texts)
    name_counts = Counter(plain_text(shift.name) for shift in shifts)
    commonest_name, count = name_counts.most_common(1)[0]
    if count > 1:
        raise UnreadableError(
            f"The shift {quoted_value(commonest_name)} is given twice. "
            "Give it once, or give each a name of its own."
        )
    return shifts


def parse_shift(text: object) -> Shift:
    """Return one kind of shift from text such as "8.5h; break=30min; after=3h-5h; starts=07:00-12:00".

    Raise UnreadableError or OutOfRangeError, which quotes the text, if it is not valid.
    """
    if not isinstance(text, str) or not text.strip() or len(text) > _LONGEST_TEXT:
        raise UnreadableError(
            f"A shift is {quoted_value(text)}. Give short text with units, such as {EXAMPLE}."
        )
    text = text.strip()
    try:
        return _read_shift(text)
    except XlqueueError as error:
        message = Message("In the shift {shift}: {reason}", shift=quoted_value(text), reason=error.message)
        raise type(error)(message) from None


def _read_shift(text: str) -> Shift:
    """Return the shift in text such as "8.5h; break=30min", with its times in seconds.

    The length comes first, and is 1 minute to 24 hours. The keys break, after, starts, most, cost and name
    may follow. With no name, the shift is named by the text. Raise UnreadableError or OutOfRangeError for a
    bad part.
    """
    # Text with nothing but separators has no parts, and is refused as a length.
    typed_length, *other_parts = split_settings(text) or [text]
    length = _read_length(typed_length, "its length")
    if not SECONDS_A_MINUTE <= length <= SECONDS_A_DAY:
        raise OutOfRangeError(
            f"its length is {quoted_value(typed_length.strip())}. Give 1 minute to 24 hours, such as 8h."
        )

    typed = _values_by_key(other_parts)
    break_length = _read_length(typed.get("break", "0"), "break")
    if not 0 <= break_length < length:
        raise OutOfRangeError(
            f"break is {quoted_value(typed['break'])}. Give less than the shift, such as 30min."
        )
    if "after" in typed and "break" not in typed:
        raise UnreadableError("after says when the break starts, but there is none. Add such as break=30min.")

    optional_fields: dict[str, Any] = {}
    if break_length:
        optional_fields["after"] = _read_break_window(typed.get("after"), paid_seconds=length - break_length)
    if "starts" in typed:
        optional_fields["starts"] = _read_start_windows(typed["starts"])
    if "most" in typed:
        optional_fields["most"] = _STARTS_A_DAY.parse(typed["most"], "most")
    if "cost" in typed:
        optional_fields["cost"] = _HOURLY_COST.parse(typed["cost"], "cost")
    name = typed.get("name", " ".join(text.split()))
    return Shift(name=name, length=length, break_length=break_length, **optional_fields)


def _values_by_key(parts: list[str]) -> dict[str, str]:
    """Return the text after the equals sign of each part such as "break=30min", by its lower-case key.

    Raise UnreadableError for a part with no value, a key that a shift does not take, and a repeated key.
    """
    values = {}
    for part in parts:
        key, _, value = part.partition("=")
        key = key.strip().lower()
        value = value.strip()
        if not value:
            raise UnreadableError(
                f"{quoted_value(part.strip())} has no value. Give each shift apart, written like {EXAMPLE}."
            )
        if key not in _KEYS:
            raise UnreadableError(f"a shift has no {quoted_value(key)}. {suggest(key, _KEYS)}")
        if key == "break" and key in values:
            raise UnreadableError(
                "break is given twice. Give the longest, and count the others in shrinkage."
            )
        if key in values:
            raise UnreadableError(f"{key} is given twice. Give it once.")
        values[key] = value
    return values


def _read_length(text: str, name: str) -> int:
    """Return a length of time from a shift's text, such as "8h" or "30min", in whole seconds.

    8:30 is hours and minutes here, and any number but 0 needs a unit. Raise UnreadableError, which calls the
    value `name`, for text that is no such length.
    """
    plain = bare_text(text)
    found = _HOURS_AND_MINUTES.fullmatch(plain)
    if found:
        return SECONDS_AN_HOUR * int(found["hours"]) + SECONDS_A_MINUTE * int(found["minutes"])
    if number_in(plain) == 0:
        return 0
    seconds = stated_seconds(plain, name)
    if seconds is not None and abs(seconds) < _ABSURD_SECONDS:
        return round(seconds)
    raise UnreadableError(
        f"{name} is {quoted_value(text.strip())}. Give one length with a unit, such as 8h or 30min. "
        'Each kind of shift goes apart, and its hours are written as in "8h; starts=08:00".'
    )


def _split_range(text: str, name: str) -> tuple[str, str]:
    """Split a range such as "3h-5h" or "3h to 5h" into its two ends, in lower case.

    A single value stands for both. Raise UnreadableError, which calls the value `name`, for more than two.
    """
    ends = _RANGE_SEPARATOR.split(bare_text(text))
    if len(ends) > 2:
        raise UnreadableError(
            f"{name} is {quoted_value(text)}. Give one value, or two with a dash between them."
        )
    return ends[0], ends[-1]


def _read_break_window(text: str | None, paid_seconds: int) -> tuple[int, int]:
    """Return the earliest and latest that a break may start, in seconds from the start of its shift.

    `text` is a range such as "3h-5h", and `paid_seconds` is the shift's length less its break. With no text,
    the window is the middle third of the paid time, in whole minutes. The latest start is cut to
    `paid_seconds`, and OutOfRangeError is raised if it is then before the earliest.
    """
    if text is None:
        earliest_minute = paid_seconds // 3 // SECONDS_A_MINUTE
        latest_minute = 2 * paid_seconds // 3 // SECONDS_A_MINUTE
        return earliest_minute * SECONDS_A_MINUTE, latest_minute * SECONDS_A_MINUTE
    first, last = _split_range(text, "after")
    last_with_unit = _NUMBER_WITH_UNIT.fullmatch(last)
    if last_with_unit and number_in(first) is not None:
        # In "3-5h" the one unit serves both ends.
        first += last_with_unit["unit"]
    earliest = _read_length(first, "after")
    latest = min(_read_length(last, "after"), paid_seconds)
    if not 0 <= earliest <= latest:
        raise OutOfRangeError(
            f"after is {quoted_value(text)}. Give the earliest and then the latest that the break may start, "
            "counted from the shift's start, and leave it time to end within the shift."
        )
    return earliest, latest


def _read_start_windows(text: str) -> tuple[tuple[int, int], ...]:
    """Return the first and last time of each window in "06:00-08:00, 14:00", in seconds after midnight."""
    windows = []
    for window in _WINDOW_SEPARATOR.split(text):
        first, last = _split_range(window, "starts")
        windows.append((parse_time_of_day(first), parse_time_of_day(last)))
    return tuple(windows)


def parse_time_of_day(text: str, name: str = "starts") -> int:
    """Return a time such as "07:30" or "2 pm" in seconds after midnight. The latest is 24:00.

    Raise UnreadableError, which calls the value `name`, for any other text.
    """
    found = _TIME_OF_DAY.fullmatch(bare_text(text))
    if found:
        hour = _hour_of_day(int(found["hour"]), found["am_or_pm"])
        if hour is not None:
            seconds = SECONDS_AN_HOUR * hour + SECONDS_A_MINUTE * int(found["minute"] or 0)
            if seconds <= SECONDS_A_DAY:
                return seconds
    raise UnreadableError(
        f"{name} has {quoted_value(text)}, which is not a time of day. Write it like 07:00."
    )


def _hour_of_day(hour: int, am_or_pm: str | None) -> int | None:
    """Return an hour on the 24-hour clock, or None for one over 12 that has am or pm after it."""
    if am_or_pm is None:
        return hour
    if hour > 12:
        return None
    return hour % 12 + 12 if am_or_pm == "pm" else hour % 12
