"""Write the keys and values of a settings file as TOML, which the standard library can only read."""

import json
import math
import re
from collections.abc import Mapping

#: A key that TOML allows without quotes: ASCII letters, digits, underscores and hyphens.
_BARE_KEY = re.compile(r"[\w-]+", re.ASCII)


def toml_assignments(values: Mapping[str, object]) -> list[str]:
    """Return a line such as `target = "80%"` for each value, by its key."""
    return [f"{toml_key(key)} = {_toml_value(value)}" for key, value in values.items()]


def toml_key(name: str) -> str:
    """Return a name as a TOML key, in quotes if it needs them."""
    return name if _BARE_KEY.fullmatch(name) else _toml_value(name)


def _toml_value(value: object) -> str:
    """Return text, a number, a switch or a list of texts as a TOML value."""
    # TOML writes these as JSON does, except that it has infinity and must escape the character DELETE.
    if value == math.inf:
        return "inf"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
