"""A formula's options, from text such as "waiting_room=20; balk=10%" or from names beside values."""

import math
import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

from xlqueue.errors import UnreadableError
from xlqueue.inputs.declarations import INPUTS, OPTIONS, Input, Options, option_value
from xlqueue.inputs.words import is_blank, quoted_value, split_settings, suggest


def option_named(name: object) -> Input:
    key = re.sub(r"[\s-]+", "_", str(name).strip().lstrip("-").lower())
    if key in OPTIONS:
        return OPTIONS[key]
    if key == "deferred":
        raise UnreadableError("deferred is a setting of `xlqueue plan`. In a formula, use CC_BACKOFFICE.")
    if key in INPUTS and INPUTS[key].by_row:
        raise UnreadableError(f"{key} is not an option. Give it as an argument of its own.")
    raise UnreadableError(f"There is no option {quoted_value(name)}. {suggest(key, OPTIONS)}")


def read_options(
    pairs: Iterable[tuple[object, object]], parse: Callable[[Input, Any], Any] = Input.parse
) -> Options:
    """Options from names and values. A blank value takes the default."""
    return check_together({name: parse(OPTIONS[name], value) for name, value in named_once(pairs).items()})


def named_once(pairs: Iterable[tuple[object, object]]) -> dict[str, Any]:
    """The values that are not blank, by their option's own name."""
    given: dict[str, Any] = {}
    for name, value in pairs:
        option = option_named(name)
        if is_blank(value):
            continue
        if option.name in given:
            raise UnreadableError(f"The option {option.name} is given twice. Give it once.")
        given[option.name] = value
    return given


def check_together(options: Options) -> Options:
    """Refuse options that contradict each other."""
    if max(option_value(options, "waiting_room"), option_value(options, "lines")) < math.inf:
        raise UnreadableError(
            "Both waiting_room and lines are given. Keep one: lines is agents plus waiting_room."
        )
    if "chat_times" in options and options.get("concurrency", len(options["chat_times"])) != len(
        options["chat_times"]
    ):
        raise UnreadableError(
            f"concurrency is {options['concurrency']:g}, but chat_times has {len(options['chat_times'])}. "
            "Give a length for each number of chats, and leave concurrency out."
        )
    return options


@lru_cache(maxsize=256)
def parse_option_text(text: str) -> Options:
    pairs = []
    for part in split_settings(text):
        name, equals, value = part.partition("=")
        if not equals:
            raise UnreadableError(
                f"The option {quoted_value(part.strip())} has no value. "
                'Write options like "waiting_room=20; balk=10%".'
            )
        pairs.append((name.strip(), value))
    return read_options(pairs)
