"""Read a formula's options, from text such as "waiting_room=20; balk=10%" or from names beside values."""

import math
import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

from xlqueue.errors import UnreadableError
from xlqueue.inputs.declarations import BY_ROW, OPTIONS, Options, option_value
from xlqueue.inputs.input import Input
from xlqueue.inputs.words import is_blank, quoted_value, split_settings, suggest
from xlqueue.messages import JobName, Message

#: What may be typed in place of an underscore, as in "waiting room" and "waiting-room".
_SPACES_OR_HYPHENS = re.compile(r"[\s-]+")


def option_named(name: object) -> Input:
    """Return the declaration of the option with a typed name such as "Waiting Room" or "--waiting-room".

    Raise UnreadableError if there is no such option.
    """
    key = str(name).strip().lstrip("-").lower()
    key = _SPACES_OR_HYPHENS.sub("_", key)
    if key in OPTIONS:
        return OPTIONS[key]
    if key == "deferred":
        raise UnreadableError(
            Message(
                "deferred is a setting of {job}.", "In a formula, use CC_BACKOFFICE.", job=JobName("plan")
            )
        )
    if key in BY_ROW:
        raise UnreadableError(f"{key} is not an option. Give it as an argument of its own.")
    raise UnreadableError(f"There is no option {quoted_value(name)}. {suggest(key, OPTIONS)}")


def read_options(
    pairs: Iterable[tuple[object, object]], parse: Callable[[Input, Any], Any] = Input.parse
) -> Options:
    """Return checked values by option name, from pairs of a typed name and value. Leave out blank values.

    `parse` takes an option's declaration and its typed value, and returns the checked value. Raise
    UnreadableError for an unknown or repeated option, and for options that contradict each other.
    """
    typed = values_by_option(pairs)
    options = {name: parse(OPTIONS[name], value) for name, value in typed.items()}
    refuse_contradictions(options)
    return options


def values_by_option(pairs: Iterable[tuple[object, object]]) -> dict[str, Any]:
    """Return the values that are not blank, unparsed, by their options' declared names.

    `pairs` has each option's name as it was typed, and its value. Raise UnreadableError for an unknown name,
    and for an option that has two values.
    """
    values: dict[str, Any] = {}
    for name, value in pairs:
        option = option_named(name)
        if is_blank(value):
            continue
        if option.name in values:
            raise UnreadableError(f"The option {option.name} is given twice. Give it once.")
        values[option.name] = value
    return values


def refuse_contradictions(options: Options) -> None:
    """Raise UnreadableError if two options contradict each other.

    They do if waiting_room and lines are both finite, or if concurrency and chat_times are both given and
    the first is not the number of lengths in the second.
    """
    if option_value(options, "waiting_room") < math.inf and option_value(options, "lines") < math.inf:
        raise UnreadableError(
            "Both waiting_room and lines are given. Keep one: lines is agents plus waiting_room."
        )
    if "chat_times" in options and "concurrency" in options:
        concurrency = options["concurrency"]
        length_count = len(options["chat_times"])
        if concurrency != length_count:
            raise UnreadableError(
                f"concurrency is {concurrency:g}, but chat_times has {length_count}. "
                "Give a length for each number of chats, and leave concurrency out."
            )


# The formulas on a sheet mostly share a few texts of options.
@lru_cache(maxsize=256)
def parse_option_text(text: str) -> Options:
    """Return checked values by option name, from text such as "waiting_room=20; balk=10%".

    Raise UnreadableError for a part with no equals sign, and for unknown, repeated or contradictory options.
    """
    pairs = []
    for part in split_settings(text):
        name, equals_sign, value = part.partition("=")
        if not equals_sign:
            raise UnreadableError(
                f"The option {quoted_value(part.strip())} has no value. "
                'Write options like "waiting_room=20; balk=10%".'
            )
        pairs.append((name.strip(), value))
    return read_options(pairs)
