"""Parse the two inputs whose text is a short list: chat_times and aht_unit."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from xlqueue.errors import UnreadableError
from xlqueue.inputs.durations import parse_duration
from xlqueue.inputs.kinds import Duration, choice
from xlqueue.inputs.numbers import number_in
from xlqueue.inputs.words import quoted_value

#: The most chats that one agent may take at once.
MAX_CONCURRENCY = 20

_CHAT_LENGTH = Duration(low=1e-3)
_AHT_UNIT = choice("s", "min", "ms")
#: Two lengths with the wrong separator, such as 180,210 or 180 210. They would pass for one long length.
_LENGTHS_RUN_TOGETHER = re.compile(r"\d[, ']\d{3}")
_AHT_UNIT_ENTRY = re.compile(
    r"""
      \s* (?P<subject> [^=]*? ) \s* = (?P<unit> [^,]* ) ,?  # Care=min, where the name may hold commas
    | (?P<rest> .+ )                                        # what follows the last such entry
    """,
    re.VERBOSE,
)


def parse_chat_times(value: Any, name: str) -> tuple[float, ...]:
    """Return a chat's length in seconds with 1, 2, … chats at once, from "180/210/240" or a sequence.

    Raise UnreadableError, which calls the value `name`, unless there are 1 to `MAX_CONCURRENCY` lengths, or
    if text separates them wrongly, as "180,210" does.
    """
    if isinstance(value, np.ndarray):
        value = _as_python_values(value)
    lengths: Sequence[object] = []
    if isinstance(value, str):
        if not _LENGTHS_RUN_TOGETHER.search(value):
            lengths = value.split("/")
    elif isinstance(value, Sequence):
        lengths = value
    if not 1 <= len(lengths) <= MAX_CONCURRENCY:
        raise UnreadableError(
            f"{name} is {quoted_value(value)}. "
            f"Give 1 to {MAX_CONCURRENCY} lengths as text, such as 180/210/240."
        )
    return tuple(_parse_chat_length(length, name) for length in lengths)


def _as_python_values(array: np.ndarray[Any, Any]) -> Any:
    """Return an array as a list of Python's own numbers, text or timedeltas."""
    if array.dtype.kind == "m":
        # In a finer unit than microseconds, NumPy's timedeltas would become plain integers.
        array = array.astype("timedelta64[us]")
    return array.tolist()


def _parse_chat_length(value: object, name: str) -> float:
    """Return one chat's length in seconds, from a number of seconds or a duration such as "3:00".

    Raise an error that calls the value `name` if it cannot be read, or is outside the range of
    `_CHAT_LENGTH`.
    """
    # Only the ratios count, so a bare number is never an Excel time.
    seconds = number_in(value)
    if seconds is None:
        seconds = parse_duration(value, name)
    return _CHAT_LENGTH.check(seconds, name)


def format_chat_times(lengths: Sequence[float]) -> str:
    """Return the seconds of chat_times as they are typed, such as "180/210/240"."""
    return "/".join(f"{length:g}" for length in lengths)


def parse_aht_units(value: object, name: str) -> str:
    """Check the handle time's unit, or its units by queue, sheet or header, and return standard text.

    A unit is "s", "min" or "ms", and any other raises UnreadableError. In a list, a last unit with no name
    before it is for all the others, and gets an empty name.

    >>> parse_aht_units("Care = MIN,Sales=s, ms", "aht_unit")
    'Care=min, Sales=s, =ms'
    """
    text = str(value)
    if "=" not in text:
        return _AHT_UNIT.parse(value, name)
    entries = []
    for subject, typed_unit, rest in _AHT_UNIT_ENTRY.findall(text):
        unit = _AHT_UNIT.parse(typed_unit or rest, name)
        entries.append(f"{subject}={unit}")
    return ", ".join(entries)
