"""Columns of numbers, with either decimal mark and any thousands separator."""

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

#: A line such as 1,234 or 1.234, with any quoting.
_EITHER_WAY = re.compile(rf"""^[ \t'="]*({EITHER_WAY})[ \t"]*$""", re.MULTILINE)
_MOST_VOTES = 500
#: What exports and planners put for "no value".
_NOTHING = frozenset(("", "-", "--", "---", "–", "—", "null", "none", "(blank)", "(null)"))


#: No interval has this many thousand calls or seconds.
_TOO_MANY_THOUSANDS = 100


class Size(Enum):
    """How large a column's numbers are expected to be."""

    SMALL = auto()
    THOUSANDS = auto()
    ANY = auto()


@dataclass(frozen=True)
class Decimals:
    """What is known of a file's decimal mark, from the strongest evidence to the weakest."""

    given: str | None = None
    in_other_columns: str | None = None
    by_separator: str | None = None


def is_nothing(cell: Cell) -> bool:
    return isinstance(cell, str) and bare_text(cell) in _NOTHING


def _odd_texts(column: Column) -> str:
    """The texts that are not plain numbers, a line for each."""
    odd = compress(column.values, np.isnan(column.plain_numbers).tolist())
    return plain_text("\n".join(cell for cell in odd if isinstance(cell, str)))


def numbers_in(column: Column, decimal: str = ".") -> Floats:
    """`number_in` for each row, with NaN for None."""
    return column.map_rest(column.plain_numbers, lambda cell: number_in(cell, decimal))


def without_words(column: Column, words: Container[str]) -> Column:
    """The column with blanks for these plain words."""
    known = column.plain_numbers * 0
    return column.without(column.map_rest(known, lambda cell: plain_text(text_of(cell)) in words) == 1)


def evident_decimal(cells: Iterable[Cell]) -> str | None:
    """The mark of the cells that can be read only one way, where nearly all of them agree."""
    votes: Counter[str] = Counter()
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            text = bare_text(cell).rstrip(" %")
            marks = [mark for mark, pattern in WRITTEN_WITH.items() if pattern.fullmatch(text)]
            votes.update(marks if len(marks) == 1 else [])
            if votes.total() == _MOST_VOTES:
                break
    return next((mark for mark, count in votes.items() if count > 0.8 * votes.total()), None)


def settle_decimal(
    column: Column, name: str, decimals: Decimals, size: Size
) -> tuple[str, tuple[AnyMessage, ...]]:
    """The decimal mark of a column, and what had to be assumed. Refuses a column that could go either way."""
    lines = _odd_texts(column)
    first = _EITHER_WAY.search(lines)
    if not first:
        return ".", ()
    if known := decimals.given or evident_decimal(column.values):
        return known, ()
    example, mark = first.groups()
    if size == Size.THOUSANDS:
        return OTHER_MARK[mark], ()
    doubtful = [abs(float(found[1].replace(",", "."))) for found in _EITHER_WAY.finditer(lines)]
    by_size = _decimal_by_size(column, mark, doubtful)
    usual = decimals.in_other_columns or decimals.by_separator
    # Programs write decimal points whatever their separator, so a semicolon proves little about a point.
    if mark == "." and not decimals.in_other_columns and usual == "," and by_size != ",":
        usual = None
    votes = {vote for vote in (by_size, usual) if vote} or ({mark} if size == Size.SMALL else set())
    choice = Message("{point} or {comma}", point=Fix("decimal", "point"), comma=Fix("decimal", "comma"))
    if len(votes) != 1:
        raise FileError(
            Message(
                '{name} has "{example}", which could be {large} or a number near {small:.0f}.',
                "Say which mark stands before decimals: {choice}.",
                name=name,
                example=example,
                large=example.replace(mark, ""),
                small=number_in(example, mark),
                choice=choice,
            )
        )
    (guess,) = votes
    if guess == usual and (by_size or guess == mark == "."):
        return guess, ()
    warning = Message(
        'In {name}, "{example}" was taken as {number:g}.',
        "If not, give {choice}.",
        about=[name],
        name=name,
        example=example,
        number=number_in(example, guess),
        choice=choice,
    )
    return guess, (warning,)


def _decimal_by_size(column: Column, mark: str, doubtful: list[float]) -> str | None:
    """What the column's whole numbers say of values such as 1,234, where they say it clearly."""
    sure = (cell for cell in column.values if not (isinstance(cell, str) and mark in cell))
    largest = max(filter(None, map(number_in, sure)), default=0)
    if max(doubtful) >= _TOO_MANY_THOUSANDS:
        return mark
    # Beside 950, a decimal 1,234 would be the only one with three places, and by far the smallest.
    return OTHER_MARK[mark] if largest > max(10, *doubtful) else None


def read_numbers(column: Column, name: str = "The cell", decimals: Decimals | None = None) -> Parsed:
    decimal, assumed = settle_decimal(column, name, decimals or Decimals(), Size.ANY)

    def parse(cell: Cell) -> float:
        number = number_in(cell, decimal)
        if number is None and not is_nothing(cell):
            raise unreadable(name, cell, "a number")
        return math.nan if number is None else number

    return Parsed.of(column, parse, assumed, column.plain_numbers)
