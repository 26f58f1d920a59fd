"""Parse numbers, shares and switches, for cells, flags, settings and files alike."""

import math
import re
from numbers import Real

import numpy as np

from xlqueue.errors import OutOfRangeError, UnreadableError
from xlqueue.inputs.words import bare_text, quoted_value

#: For each decimal mark, the mark that then separates thousands.
OTHER_MARK = {".": ",", ",": "."}
#: A range of doubtful shares that holds no number, since it ends before it starts.
NEVER_DOUBTFUL = (1, 0)


def _number_pattern(decimal_mark: str) -> re.Pattern[str]:
    """Compile the pattern of a number with this decimal mark, and any separator of thousands."""
    thousands_mark = OTHER_MARK[decimal_mark]
    # India's grouping uses commas, so it cannot go with a decimal comma.
    indian_grouping = r"| [1-9]\d? (?: ,\d\d )+ ,\d{3}" if decimal_mark == "." else ""
    return re.compile(
        rf"""
        [-+]?
        (?:
            (?:
                \d+                                                 # 1234567
              | [1-9]\d{{0,2}} (?: [{thousands_mark} '] \d{{3}} )+  # 1,234,567 or 1 234 567 or 1'234'567
              {indian_grouping}                                     # 12,34,567, as in India
            )
            (?: [{decimal_mark}] \d* )?                             # the decimals, if any
          | [{decimal_mark}] \d+                                    # decimals alone: .5
        )
        (?: e [-+]? \d+ )?                                          # an exponent: e-3
        """,
        re.ASCII | re.VERBOSE,
    )


#: For each decimal mark, the pattern of a number that is written with it.
WRITTEN_WITH = {mark: _number_pattern(mark) for mark in OTHER_MARK}
#: A number such as 1,234 or 1.234, whose mark could be a decimal mark or separate thousands.
#: Its one group is the mark. It is left as text so that it can be part of another pattern.
EITHER_WAY = r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}"


def number_in(value: object, decimal: str = ".") -> float | None:
    """Return the finite number that a value is or spells, or None if there is none.

    The mark `decimal` matters only for text such as 1,234, which could be read either way.
    """
    number = _as_float(value, decimal)
    if number is None or not math.isfinite(number):
        return None
    return number


def _as_float(value: object, decimal: str) -> float | None:
    """Return the number, finite or not, that a value is or spells, or None. True and False are no numbers.

    Text is tried with the mark `decimal` first, and then with the other mark.
    """
    if isinstance(value, str):
        text = bare_text(value)
        for mark in (decimal, OTHER_MARK[decimal]):
            if WRITTEN_WITH[mark].fullmatch(text):
                ungrouped = text.replace(OTHER_MARK[mark], "").replace(" ", "").replace("'", "")
                return float(ungrouped.replace(mark, "."))
        return None
    # A float is a Real too, but is much quicker to recognise by its own class.
    if not isinstance(value, float | Real) or isinstance(value, bool):
        return None
    try:
        return float(value)
    except OverflowError:
        return math.inf


def typed_number(value: object, name: str, largest: float = math.inf) -> float | None:
    """Return the number that a single value is or spells, or None if it is no number.

    Text such as 1,200 or 1.200 could mean 1200 or 1.2, and raises UnreadableError. But a point is taken as a
    decimal point where the thousands would exceed `largest`, the most that the value could sensibly be. NaN
    and infinity raise OutOfRangeError. Errors call the value `name`.
    """
    number = _as_float(value, ".")
    if number is not None and not math.isfinite(number):
        raise OutOfRangeError(f"{name} is {number}. Give an ordinary number.")
    if isinstance(value, str):
        ambiguous = re.fullmatch(EITHER_WAY, bare_text(value))
        if ambiguous:
            text, mark = ambiguous.group(0, 1)
            as_thousands = text.replace(mark, "")
            if mark == "," or abs(float(as_thousands)) <= largest:
                raise UnreadableError(
                    f"{name} is {quoted_value(value)}, which could be {as_thousands} or "
                    f"{_as_clear_decimal(text)}. Type the one that you mean."
                )
    return number


def _as_clear_decimal(text: str) -> str:
    """Rewrite text with three decimals so that it cannot be thousands: 1,200 as 1.2, and 1,234 as 1.2340."""
    with_point = text.replace(",", ".")
    if with_point.endswith("0"):
        return f"{float(with_point):g}"
    return f"{with_point}0"


def parse_number(value: object, name: str, largest: float = math.inf) -> float:
    """Return the finite number that a value is or spells, or raise an error that calls the value `name`.

    Text such as 1,200 or 1.200 is refused as ambiguous. But a point is taken as a decimal point where the
    thousands would exceed `largest`, the most that the value could sensibly be.
    """
    number = typed_number(value, name, largest)
    if number is None:
        raise UnreadableError(
            f"{name} is {quoted_value(value)}, which is not a number. Give one, such as 120."
        )
    return number


def parse_share(value: object, name: str, doubtful: tuple[float, float] = NEVER_DOUBTFUL) -> float:
    """Return a share as a fraction. 0.8, "80%" and 80 are the same share, and 1 is 100%.

    Raise UnreadableError, which calls the value `name`, for what is no number. So too for a number with no %
    sign in the range `doubtful`, ends included, which could be a percentage or not.
    """
    has_percent_sign = isinstance(value, str) and bare_text(value).endswith("%")
    without_sign = bare_text(str(value)).removesuffix("%") if has_percent_sign else value
    number = typed_number(without_sign, name, largest=100)
    if number is None:
        raise UnreadableError(
            f"{name} is {quoted_value(value)}, which is not a share. Give one such as 80% or 0.8."
        )
    if has_percent_sign:
        return number / 100
    if doubtful[0] <= number <= doubtful[1]:
        raise UnreadableError(_explain_doubtful_share(number, name))
    return number / 100 if number > 1 else number


def _explain_doubtful_share(number: float, name: str) -> str:
    """Return the message for a bare number, such as 1.3, that could be a percentage or a fraction.

    It asks for the % sign. If `name` is "shrinkage", it also gives the shrinkage that the number would mean
    as a factor on the agents.
    """
    doubt = f"{name} is {number:g}, which could be {number:g}% or {100 * number:g}%."
    if name != "shrinkage":
        return f"{doubt} Type the share with its % sign."
    # The number may be meant as a factor on the agents, which is a shrinkage of 1 - 1 / factor. That is
    # rounded down to a basis point (0.01%), so that following the advice never schedules one agent too many.
    basis_points = math.floor(1e4 - 1e4 / number + 1e-9)
    return (
        f"{doubt} Type the share with its % sign: scheduling {number:g} times the agents is a shrinkage of "
        f'"{basis_points / 100:g}%".'
    )


def parse_switch(value: object, name: str) -> bool:
    """Return True for true, yes, on or 1, and False for false, no, off or 0. Refuse anything else."""
    if isinstance(value, str):
        word = bare_text(value)
        if word in ("true", "yes", "on", "1"):
            return True
        if word in ("false", "no", "off", "0"):
            return False
    elif isinstance(value, Real | np.bool_) and value in (0, 1):
        return bool(value)
    raise UnreadableError(f"{name} is {quoted_value(value)}. Give true or false.")
