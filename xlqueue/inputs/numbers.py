"""The one parser of numbers, shares and switches, for cells, flags, settings and files."""

import math
import re
from numbers import Real

import numpy as np

from xlqueue.errors import OutOfRangeError, UnreadableError
from xlqueue.inputs.words import bare_text, quoted_value

OTHER_MARK = {".": ",", ",": "."}
#: A number with that decimal mark, and any separator of thousands.
WRITTEN_WITH = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}})"
        rf"(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[-+]?\d+)?",
        re.ASCII,
    )
    for mark, other in OTHER_MARK.items()
}
#: Such as 1,234 or 1.234, with its mark as a group.
EITHER_WAY = r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}"


def number_in(value: object, decimal: str = ".") -> float | None:
    """The finite number that a value is. `decimal` matters only where text could be read either way."""
    number = _any_number(value, decimal)
    return number if number is not None and math.isfinite(number) else None


def _any_number(value: object, decimal: str) -> float | None:
    if isinstance(value, str):
        text = bare_text(value)
        for mark in (decimal, OTHER_MARK[decimal]):
            if WRITTEN_WITH[mark].fullmatch(text):
                digits = text.replace(OTHER_MARK[mark], "").replace(" ", "").replace("'", "")
                return float(digits.replace(mark, "."))
        return None
    try:
        return float(value) if isinstance(value, float | Real) and not isinstance(value, bool) else None
    except OverflowError:
        return math.inf


def typed_number(value: object, name: str, largest: float = math.inf) -> float | None:
    """The number in a lone value, which has no neighbours to show what the mark in 1.200 means.

    A point is surely a decimal only where so many thousands would pass `largest`.
    """
    number = _any_number(value, ".")
    if number is not None and not math.isfinite(number):
        raise OutOfRangeError(f"{name} is {number}. Give an ordinary number.")
    if isinstance(value, str) and (found := re.fullmatch(EITHER_WAY, bare_text(value))):
        whole, decimal = found[0].replace(found[1], ""), found[0].replace(",", ".")
        if found[1] == "," or abs(float(whole)) <= largest:
            decimal = f"{float(decimal):g}" if decimal.endswith("0") else f"{decimal}0"
            raise UnreadableError(
                f"{name} is {quoted_value(value)}, which could be {whole} or {decimal}. Type the one that you mean."
            )
    return number


def parse_number(value: object, name: str, largest: float = math.inf) -> float:
    number = typed_number(value, name, largest)
    if number is None:
        raise UnreadableError(
            f"{name} is {quoted_value(value)}, which is not a number. Give one, such as 120."
        )
    return number


def parse_share(value: object, name: str, doubtful: tuple[float, float] = (1, 0)) -> float:
    """0.8, "80%" and 80 are the same share, and 1 is 100%.

    A bare number in the `doubtful` range could be a percentage or not, and is refused.
    """
    is_percent = isinstance(value, str) and bare_text(value).endswith("%")
    number = typed_number(bare_text(str(value))[:-1] if is_percent else value, name, 100)
    if number is None:
        raise UnreadableError(
            f"{name} is {quoted_value(value)}, which is not a share. Give one such as 80% or 0.8."
        )
    if not is_percent and doubtful[0] <= number <= doubtful[1]:
        raise UnreadableError(
            f"{name} is {number:g}, which could be {number:g}% or {100 * number:g}%. "
            f"Type the share with its % sign{_as_factor(name, number)}."
        )
    return number / 100 if is_percent or number > 1 else number


def _as_factor(name: str, number: float) -> str:
    if name != "shrinkage":
        return ""
    # Rounded down, so that following the advice never schedules one agent too many.
    percent = math.floor(1e4 - 1e4 / number + 1e-9) / 100
    return f': scheduling {number:g} times the agents is a shrinkage of "{percent:g}%"'


def parse_switch(value: object, name: str) -> bool:
    word = (
        bare_text(value) if isinstance(value, str) else value if isinstance(value, Real | np.bool_) else None
    )
    if word in (True, "true", "yes", "on", "1"):
        return True
    if word in (False, "false", "no", "off", "0"):
        return False
    raise UnreadableError(f"{name} is {quoted_value(value)}. Give true or false.")
