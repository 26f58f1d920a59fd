"""Parse columns of numbers, with either decimal mark and any separator of thousands.

Most numbers show their own decimal mark. Only one such as 1,234 or 1.234 is ambiguous, and then
`settle_decimal` weighs the evidence of the column and the file.
"""

import math
import re
from collections import Counter
from collections.abc import Container, Iterable
from dataclasses import dataclass
from enum import Enum, auto
from itertools import compress

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.numbers import EITHER_WAY, OTHER_MARK, WRITTEN_WITH, number_in
from xlqueue.inputs.words import bare_text, plain_text
from xlqueue.messages import AnyMessage, Fix, Message
from xlqueue.numerics.arrays import Floats
from xlqueue.reading.cells.column import Cell, Column, text_of
from xlqueue.reading.cells.parsed import Parsed, unreadable

#: A line that holds an ambiguous number. The first group is the number, and the second its mark.
_AMBIGUOUS_LINE = re.compile(
    rf"""
    ^ [ \t'="]*             # spaces, and the quoting that stops Excel from converting a value
    ( {EITHER_WAY} )        # 1,234 or 1.234
    [ \t"]* $
    """,
    re.MULTILINE | re.VERBOSE,
)
#: What exports and planners put for "no value".
_NOTHING = frozenset(("", "-", "--", "---", "–", "—", "null", "none", "(blank)", "(null)"))
#: This many cells that show their decimal mark are evidence enough.
_MOST_VOTES = 500
#: A decimal mark is evident if more than this share of those cells have it.
_CLEAR_MAJORITY = 0.8
#: No interval has this many thousand calls or seconds.
_TOO_MANY_THOUSANDS = 100
#: A number up to this would be at home beside a decimal 1.234, and so is no sign of thousands.
_LARGEST_SMALL_NUMBER = 10

_POINT_OR_COMMA = Message("{point} or {comma}", point=Fix("decimal", "point"), comma=Fix("decimal", "comma"))


class Size(Enum):
    """How large a column's numbers are expected to be, which bears on what 1,234 means."""

    #: Under a thousand, like handle times in seconds. With no other evidence, 1,234 is a decimal.
    SMALL = auto()
    #: Like handle times in milliseconds. 1,234 is a thousand, unless the user or the column says otherwise.
    THOUSANDS = auto()
    #: Like counts of calls. With no other evidence, 1,234 is refused.
    ANY = auto()


@dataclass(frozen=True)
class Decimals:
    """What is known of a file's decimal mark, "." or ",", from the strongest evidence to the weakest."""

    #: The mark that the user gave.
    given: str | None = None
    #: The mark that is evident in the file's columns of numbers.
    in_other_columns: str | None = None
    #: The mark that usually goes with a text file's separator.
    by_separator: str | None = None


def is_nothing(cell: Cell) -> bool:
    """Tell whether a cell is blank, or only stands for no value, as "-" and "null" do."""
    return isinstance(cell, str) and bare_text(cell) in _NOTHING


def numbers_in(column: Column, decimal: str = ".") -> Floats:
    """Return the number in each row, or NaN where there is none.

    `decimal` is the decimal mark, "." or ",", for text such as 1,234 that could be read either way.
    """
    return column.map_unknown(column.plain_numbers, lambda cell: number_in(cell, decimal))


def without_words(column: Column, words: Container[str]) -> Column:
    """Return the column with a blank for each cell whose whole text is one of `words`.

    The text is put in lower case, without accents, before it is looked up.
    """
    # A plain number is known not to be a word, so only the other values are looked at.
    known = np.where(np.isnan(column.plain_numbers), math.nan, 0.0)
    is_word = column.map_unknown(known, lambda cell: plain_text(text_of(cell)) in words)
    return column.blanked(is_word.astype(bool))


def read_numbers(column: Column, name: str = "The cell", decimals: Decimals | None = None) -> Parsed:
    """Parse a column as a number for each row, with NaN for a blank, and NaN and a reason for a bad cell.

    `name` is what messages call it, and `decimals` is what is known of the file's decimal mark. Raise
    FileError if it has a number such as 1,234, and nothing settles what that means.
    """
    decimal, assumed = settle_decimal(column, name, decimals or Decimals(), Size.ANY)

    def parse(cell: Cell) -> float:
        """Return a cell's number, or NaN for a stand-in such as "-", or else raise UnreadableError."""
        number = number_in(cell, decimal)
        if number is not None:
            return number
        if is_nothing(cell):
            return math.nan
        raise unreadable(name, cell, "a number")

    return Parsed.of(column, parse, assumed, column.plain_numbers)


def evident_decimal(cells: Iterable[Cell]) -> str | None:
    """Return the decimal mark, "." or ",", that some cells show, or None if they show none clearly.

    Only text that can be read one way has a vote, such as "12,5", and only the first `_MOST_VOTES` of those.
    A mark needs more than the share `_CLEAR_MAJORITY` of the votes.
    """
    votes: Counter[str] = Counter()
    for cell in cells:
        mark = _only_possible_decimal(cell)
        if mark:
            votes[mark] += 1
            if votes.total() == _MOST_VOTES:
                break
    for mark, count in votes.items():
        if count > _CLEAR_MAJORITY * votes.total():
            return mark
    return None


def _only_possible_decimal(cell: Cell) -> str | None:
    """Return the decimal mark that text such as "12,5" or "1.234.567" must have, or None for other cells."""
    if not isinstance(cell, str) or ("." not in cell and "," not in cell):
        return None
    text = bare_text(cell).rstrip(" %")
    marks = [mark for mark, pattern in WRITTEN_WITH.items() if pattern.fullmatch(text)]
    return marks[0] if len(marks) == 1 else None


def settle_decimal(
    column: Column, name: str, decimals: Decimals, size: Size
) -> tuple[str, tuple[AnyMessage, ...]]:
    """Return the decimal mark by which to read a column's numbers such as 1,234, and a tuple of any warning.

    With no such number it is ".". The user's mark in `decimals` comes first, then that of the column's other
    numbers, and then the expected `size` if it is thousands. Failing those, it is guessed from the sizes of
    the numbers and from the rest of the file. Raise FileError, which calls the column `name`, if those two
    conflict, or if both are silent and `size` is not SMALL.
    """
    ambiguous = _AMBIGUOUS_LINE.findall(_texts_to_parse(column))
    if not ambiguous:
        return ".", ()
    known_decimal = decimals.given or evident_decimal(column.values)
    if known_decimal:
        return known_decimal, ()
    example, mark = ambiguous[0]
    if size == Size.THOUSANDS:
        return OTHER_MARK[mark], ()

    by_size = _decimal_by_size(column, mark, [text for text, _ in ambiguous])
    by_file = _decimal_by_file(decimals, mark, by_size)
    guess = _agreed_decimal(by_size, by_file, fallback=mark if size == Size.SMALL else None)
    if guess is None:
        raise FileError(_explain_ambiguous(name, example, mark))
    # The file's mark needs no warning if the sizes bear it out, or if it makes 1.234 a plain decimal.
    is_safe = guess == by_file and (by_size is not None or guess == mark == ".")
    if is_safe:
        return guess, ()
    return guess, (_warn_of_guess(name, example, guess),)


def _texts_to_parse(column: Column) -> str:
    """Join a column's distinct texts, one to a line, in lower case and without accents.

    Those that `plain_numbers` has already read as numbers are left out.
    """
    values = compress(column.values, np.isnan(column.plain_numbers).tolist())
    return plain_text("\n".join(cell for cell in values if isinstance(cell, str)))


def _decimal_by_size(column: Column, mark: str, ambiguous: list[str]) -> str | None:
    """Return the decimal mark that the sizes of a column's numbers point to, or None if they are no guide.

    `ambiguous` has the column's numbers such as 1,234, and `mark` is the mark in the first of them. The
    result is `mark` if one of them, read as a decimal, reaches `_TOO_MANY_THOUSANDS`. Failing that, it is the
    other mark if a number without `mark` exceeds both all those decimals and `_LARGEST_SMALL_NUMBER`.
    """
    largest_as_decimal = max(abs(float(text.replace(",", "."))) for text in ambiguous)
    if largest_as_decimal >= _TOO_MANY_THOUSANDS:
        return mark
    unmarked = (cell for cell in column.values if not (isinstance(cell, str) and mark in cell))
    largest_unmarked = max((number_in(cell) or 0 for cell in unmarked), default=0)
    # Beside 950, a decimal 1,234 would be the only one with three places, and by far the smallest.
    if largest_unmarked > max(_LARGEST_SMALL_NUMBER, largest_as_decimal):
        return OTHER_MARK[mark]
    return None


def _decimal_by_file(decimals: Decimals, mark: str, by_size: str | None) -> str | None:
    """Return the decimal mark of the file's other columns, or else the one usual with its separator, or None.

    `mark` is the mark in the doubtful numbers, such as 1.234. Where it is a point and the separator suggests
    a decimal comma, return None unless `by_size`, the mark that the numbers' sizes suggest, is a comma too.
    """
    if decimals.in_other_columns:
        return decimals.in_other_columns
    # Programs write decimal points whatever their separator. So a semicolon alone does not make 1.234 a
    # thousand: the sizes must say so too.
    if mark == "." and decimals.by_separator == "," and by_size != ",":
        return None
    return decimals.by_separator


def _agreed_decimal(by_size: str | None, by_file: str | None, fallback: str | None) -> str | None:
    """Return the decimal mark that `by_size` or `by_file` gives, or None if they give different ones.

    If both are None, return `fallback`.
    """
    if by_size and by_file and by_size != by_file:
        return None
    return by_size or by_file or fallback


def _explain_ambiguous(name: str, example: str, mark: str) -> Message:
    """Return the message that refuses a column for a number such as 1,234, whose mark is `mark`."""
    return Message(
        '{name} has "{example}", which could be {large} or a number near {small:.0f}.',
        "Say which mark stands before decimals: {choice}.",
        name=name,
        example=example,
        large=example.replace(mark, ""),
        small=number_in(example, mark),
        choice=_POINT_OR_COMMA,
    )


def _warn_of_guess(name: str, example: str, decimal: str) -> Message:
    """Return the warning that says how a number such as 1,234 was read with a guessed decimal mark."""
    return Message(
        'In {name}, "{example}" was taken as {number:g}.',
        "If not, give {choice}.",
        about=[name],
        name=name,
        example=example,
        number=number_in(example, decimal),
        choice=_POINT_OR_COMMA,
    )
