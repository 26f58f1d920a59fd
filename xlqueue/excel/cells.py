"""Take ranges of cells from Excel and give them back, and turn exceptions into Excel's error values.

Excel sends a blank as None and every number as a float. An error travels both ways as its text, such as
"#NUM!", which the VBA wrapper turns into the real error.
"""

import gc
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from xlqueue.errors import OutOfRangeError, UnreadableError, XlqueueError
from xlqueue.excel import status
from xlqueue.excel.wording import CELL_WORDING
from xlqueue.inputs.words import words_of
from xlqueue.messages import JobName, Message
from xlqueue.numerics.arrays import Floats

#: The most cells in one argument, or in one formula's result: a whole column of a sheet.
MAX_CELLS = 1_048_576
EXCEL_ERRORS = frozenset(
    ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#SPILL!", "#CALC!", "#GETTING_DATA")
)

#: xlwings names only the seven oldest errors. Any other arrives as this plus Excel's number for the error.
#: Those are the only ints that Excel sends.
_COM_ERROR_BASE = -2146828288
_EXCEL_ERROR_NUMBERS = range(2000, 2100)
_NEWER_ERRORS = {2043: "#GETTING_DATA", 2045: "#SPILL!", 2050: "#CALC!"}


class PassedError(XlqueueError):
    """An argument holds an Excel error, which the formula gives back as it is."""

    def __init__(self, name: str, code: str) -> None:
        """Make the error for the argument `name`, which holds a `code` such as "#REF!"."""
        super().__init__(f"{name} holds {code}. Mend the cell that it comes from.")
        self.code = code


class MissingCellError(XlqueueError):
    """One range runs out before the others do. Excel's own formulas give #N/A there, and so do ours."""


@dataclass(frozen=True)
class Unclear:
    """Stands in a cell whose value could mean two things. It becomes an error only if that cell is read."""

    #: The error's message, which says what to do for each meaning.
    question: str


def error_code(error: XlqueueError) -> str:
    """Return the Excel error that a cell shows for an exception.

    An error that an argument held comes back as it is. A range that is too short gives "#N/A", a value out of
    range "#NUM!", and anything else "#VALUE!".
    """
    if isinstance(error, PassedError):
        return error.code
    if isinstance(error, MissingCellError):
        return "#N/A"
    return "#NUM!" if isinstance(error, OutOfRangeError) else "#VALUE!"


def explain(function: str, error: XlqueueError, place: str = "") -> str:
    """Record for CC_STATUS why a worksheet function failed, and return the Excel error for its cell.

    `place` is a phrase such as " in row 2 of its range", with its leading space.
    """
    code = error_code(error)
    status.record(f"{function} gave {code}{place}: {CELL_WORDING.word(error.message)}")
    return code


def error_in(cell: object) -> str | None:
    """Return the Excel error that a cell holds, such as "#REF!", or None if it holds none.

    An error arrives as its text, or as COM's integer for it. An integer for one that is not known gives
    "#VALUE!".
    """
    if type(cell) is int and cell - _COM_ERROR_BASE in _EXCEL_ERROR_NUMBERS:
        return _NEWER_ERRORS.get(cell - _COM_ERROR_BASE, "#VALUE!")
    if isinstance(cell, str) and cell in EXCEL_ERRORS:
        return cell
    return None


def raise_if_error(cell: object, name: str) -> None:
    """Raise a PassedError if a cell of the argument `name` holds an Excel error such as "#REF!".

    Raise an UnreadableError if it is `Unclear`: a time that could mean two things.
    """
    if isinstance(cell, Unclear):
        raise UnreadableError(cell.question)
    code = error_in(cell)
    if code:
        raise PassedError(name, code)


def is_header(cell: object) -> bool:
    """Tell whether a cell at the top of a column of figures is its header: text that starts with a letter."""
    return isinstance(cell, str) and cell.strip()[:1].isalpha()


def input_named_by(label: object) -> str:
    """Return the input's name that a label spells loosely, such as "max_asa" for "Max ASA"."""
    return words_of(str(label).lower()).replace(" ", "_")


def check_size(cell_count: int) -> None:
    """Raise an OutOfRangeError if `cell_count` is over `MAX_CELLS`, the most that a formula may cover."""
    if cell_count > MAX_CELLS:
        raise OutOfRangeError(
            Message(
                "The formula covers {cells:,} cells, and the limit is {limit:,}.",
                "Select fewer, or use {plan}.",
                cells=cell_count,
                limit=MAX_CELLS,
                plan=JobName("plan"),
            )
        )


@dataclass(frozen=True)
class Range:
    """The cells of one argument."""

    #: In one flat list, row by row.
    cells: Sequence[Any]
    height: int = 1
    width: int = 1
    #: Whether the argument was a bare value, as from Python, and not a range that has one cell.
    is_bare_value: bool = False

    @classmethod
    def of(cls, value: Any, name: str) -> Self:
        """Make a range from a list of rows, a NumPy array or a bare value. A `Range` is returned as it is.

        A flat list is one row, as in xlwings. Raise if the rows are empty, ragged or over `MAX_CELLS`. `name`
        is the argument's, for the message.
        """
        if isinstance(value, cls):
            return value
        # Excel sends most arguments as [[cell]], which needs none of the checks below.
        is_one_row = type(value) is list and len(value) == 1 and type(value[0]) is list
        if is_one_row and len(value[0]) == 1:
            return cls(value[0])
        if isinstance(value, (np.ndarray, np.generic)):
            value = _from_numpy(value)
        if not isinstance(value, (list, tuple)):
            return cls([value], is_bare_value=True)
        rows = _checked_rows(value, name)
        return cls(list(chain.from_iterable(rows)), height=len(rows), width=len(rows[0]))

    def holds_only_numbers(self) -> bool:
        """Tell whether every cell is a float or an int. TRUE and FALSE are neither."""
        return set(map(type, self.cells)) <= {float, int}

    def numbers(self) -> Floats:
        """Return the cells as a flat array of floats, row by row, with NaN for each that is no float.

        Ints count as floats only if every cell is one or the other.
        """
        if self.holds_only_numbers():
            # An int from Python may be too large for a float.
            with suppress(OverflowError):
                return np.array(self.cells, dtype=float)
        return np.array([cell if type(cell) is float else math.nan for cell in self.cells])


def _from_numpy(array: NDArray[Any] | np.generic) -> Any:
    """Convert a NumPy array to lists, or a NumPy scalar to a Python value. Raise if it is over `MAX_CELLS`.

    Lengths of time become timedeltas.
    """
    check_size(array.size)
    if array.dtype.kind == "m":
        # Lengths of time that are finer than microseconds would become bare numbers, and not timedeltas.
        return array.astype("timedelta64[us]").tolist()
    return array.tolist()


def _checked_rows(value: Sequence[Any], name: str) -> Sequence[Sequence[Any]]:
    """Return `value` if it is a list of rows, or else a list with `value` as its one row.

    Raise if the rows are empty, differ in length or have over `MAX_CELLS`. `name` is the argument's, for the
    message.
    """
    is_list_of_rows = bool(value) and isinstance(value[0], list | tuple)
    rows = value if is_list_of_rows else [value]
    check_size(len(rows) * len(rows[0]))
    is_rectangle = set(map(type, rows)) <= {list, tuple} and len(set(map(len, rows))) == 1
    if not rows[0] or not is_rectangle:
        raise UnreadableError(f"{name} is not a range. Give rows that are all as long as each other.")
    return rows


def only_cell(argument: object, name: str, *, if_range: str) -> object:
    """Return the value in an argument that takes just one cell. `name` is the argument's, for messages.

    Raise if it holds an Excel error or an unclear time. If it has more cells, raise an UnreadableError with
    the message `if_range`.
    """
    cells = Range.of(argument, name).cells
    raise_if_error(cells[0], name)
    if len(cells) > 1:
        raise UnreadableError(if_range)
    return cells[0]


def as_rows(table: NDArray[Any]) -> list[list[Any]]:
    """Convert an array of two dimensions to the list of rows that Excel takes."""
    # So many new lists would set off one garbage collection after another, which can outlast the solve.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        return table.tolist()
    finally:
        if was_collecting:
            gc.enable()
