"""Cells in and out: ranges that broadcast as Excel's do, blanks, and errors that stay in their cell."""

import gc
import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, Self, TypeVar

import numpy as np

from xlqueue.errors import OutOfRangeError, UnreadableError, XlqueueError
from xlqueue.excel import status
from xlqueue.excel.wording import CELL_WORDING
from xlqueue.inputs.kinds import Number
from xlqueue.inputs.words import is_blank
from xlqueue.messages import AnyMessage, JobName, Message
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.deadline import check_deadline

#: One whole column of a sheet.
MAX_CELLS = 1_048_576
EXCEL_ERRORS = frozenset(
    ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#SPILL!", "#CALC!", "#GETTING_DATA")
)
# xlwings names only the seven old errors. The rest arrive as COM's codes, the only ints that Excel sends.
_COM_ERROR_BASE = -2146828288
_NEWER_ERRORS = {2043: "#GETTING_DATA", 2045: "#SPILL!", 2050: "#CALC!"}
_EXPLAINED_PER_FORMULA = 4

_NUMPY = np.ndarray | np.generic

T = TypeVar("T")


class PassedError(XlqueueError):
    """An argument holds an Excel error, which goes back out as it is."""

    def __init__(self, name: str, code: str) -> None:
        super().__init__(f"{name} holds {code}. Mend the cell that it comes from.")
        self.code = code


class MissingCellError(XlqueueError):
    """Ranges of different sizes, which Excel pads with #N/A."""


@dataclass(frozen=True)
class Unclear:
    """Stands in a cell whose value could mean two things, and becomes an error where that cell is read."""

    question: str


def error_code(error: XlqueueError) -> str:
    if isinstance(error, PassedError):
        return error.code
    if isinstance(error, MissingCellError):
        return "#N/A"
    return "#NUM!" if isinstance(error, OutOfRangeError) else "#VALUE!"


def explain(function: str, error: XlqueueError, place: str = "") -> str:
    """Note the reason for CC_STATUS, and give the error for the cell."""
    status.record(f"{function} gave {error_code(error)}{place}: {CELL_WORDING.word(error.message)}")
    return error_code(error)


def error_in(cell: object) -> str | None:
    if type(cell) is int and cell - _COM_ERROR_BASE in range(2000, 2100):
        return _NEWER_ERRORS.get(cell - _COM_ERROR_BASE, "#VALUE!")
    return cell if isinstance(cell, str) and cell in EXCEL_ERRORS else None


def raise_if_error(cell: object, name: str) -> None:
    if isinstance(cell, Unclear):
        raise UnreadableError(cell.question)
    if code := error_in(cell):
        raise PassedError(name, code)


def check_size(cells: int) -> None:
    if cells > MAX_CELLS:
        raise OutOfRangeError(
            Message(
                "The formula covers {cells:,} cells, and the limit is {limit:,}.",
                "Select fewer, or use {plan}.",
                cells=cells,
                limit=MAX_CELLS,
                plan=JobName("plan"),
            )
        )


@dataclass(frozen=True)
class Range:
    """One argument: its cells row by row. A flat list is a row, as in xlwings."""

    cells: Sequence[Any]
    height: int = 1
    width: int = 1
    single: bool = False

    @classmethod
    def of(cls, value: Any, name: str) -> Self:
        if isinstance(value, cls):
            return value
        if type(value) is list and len(value) == 1 and type(value[0]) is list and len(value[0]) == 1:
            return cls(value[0])
        if isinstance(value, _NUMPY):
            check_size(value.size)
            # Finer times than microseconds would become bare numbers.
            value = (value.astype("m8[us]") if value.dtype.kind == "m" else value).tolist()
        if not isinstance(value, (list, tuple)):
            return cls([value], single=True)
        rows = value if value and isinstance(value[0], list | tuple) else [value]
        check_size(len(rows) * len(rows[0]))
        if not rows[0] or not set(map(type, rows)) <= {list, tuple} or len(set(map(len, rows))) > 1:
            raise UnreadableError(f"{name} is not a range. Give rows that are all as long as each other.")
        return cls(list(chain.from_iterable(rows)), len(rows), len(rows[0]))

    def numbers(self) -> Floats:
        """The cells that are plain numbers, and NaN for the rest."""
        try:
            if set(map(type, self.cells)) <= {float, int}:
                return np.array(self.cells, dtype=float)
        except OverflowError:
            pass
        return np.array([cell if type(cell) is float else math.nan for cell in self.cells])


class Grid:
    """The arguments of one formula, broadcast to the cells of its result, which are numbered row by row.

    Reading an argument marks the cells that it spoils. The rest are `live`, and get an answer.
    """

    def __init__(self, function: str, arguments: Mapping[str, object]) -> None:
        self._function = function
        self._ranges = {name: Range.of(value, name) for name, value in arguments.items()}
        self.height = max(each.height for each in self._ranges.values())
        self.width = max(each.width for each in self._ranges.values())
        self.size = self.height * self.width
        check_size(self.size)
        self._errors: list[XlqueueError] = [XlqueueError()]
        self._error_at = np.zeros(self.size, dtype=np.intp)
        self._blank = np.zeros(self.size, dtype=bool)
        for name, each in self._ranges.items():
            if each.height not in (1, self.height) or each.width not in (1, self.width):
                row, column = np.divmod(np.arange(self.size), self.width)
                beyond = _beyond(row, each.height) | _beyond(column, each.width)
                self.fail(
                    beyond, MissingCellError(f"{name} has fewer cells than the other ranges. Select as many.")
                )

    @property
    def live(self) -> Bools:
        return ~np.logical_or(self._error_at, self._blank)

    def fail(self, cells: Bools | Ints | list[int], error: XlqueueError) -> None:
        """Give these cells an error, unless they have one."""
        self._errors.append(error)
        earlier = self._error_at[cells]
        self._error_at[cells] = np.where(earlier, earlier, len(self._errors) - 1)

    def refuse(self, problems: Mapping[int, AnyMessage]) -> None:
        """Give these cells #NUM!. Only the first few reasons can ever be shown."""
        cells = list(problems)
        for first, cell in enumerate(cells[: _EXPLAINED_PER_FORMULA + 1]):
            reason = problems[cell]
            same = [each for each in cells if problems[each] == reason]
            self.fail(same if first < _EXPLAINED_PER_FORMULA else cells, OutOfRangeError(reason))

    def failures(self) -> list[tuple[XlqueueError, str]]:
        """The first few different errors, each with the place of its first cell."""
        failed = np.flatnonzero((self._error_at > 0) & ~self._blank)
        first = np.sort(np.unique(self._error_at[failed], return_index=True)[1])[:_EXPLAINED_PER_FORMULA]
        return [(self._errors[self._error_at[cell]], self._place(cell)) for cell in failed[first].tolist()]

    def leave_blank_with(self, name: str) -> None:
        """Make the result blank wherever this argument is."""
        cells = self._ranges[name].cells
        if not set(map(type, cells)) <= {float, int}:
            self._blank |= self._spread(name, np.array([is_blank(cell) for cell in cells]))

    def numbers(
        self, name: str, kind: Number, default: float | None = None, ignore: Bools | None = None
    ) -> Floats:
        """The argument of that name. With no default a blank is an error; in `ignore` nothing is."""
        argument = self._ranges[name]
        if len(argument.cells) == 1:
            # Most arguments are one good cell, and a formula in every row must not pay for arrays.
            cell = argument.cells[0]
            if cell is None and default is not None:
                return np.full(self.size, default)
            if type(cell) in (int, float) and kind.is_plain(cell):
                return np.full(self.size, float(cell))
        values = argument.numbers()
        plain = kind.is_plain(values)
        if not plain.all():
            others = np.flatnonzero(~plain)
            codes, parsed = self._read(
                name, others, lambda cell: kind.parse(cell, name), default, default is None, ignore
            )
            values[others] = np.array(parsed, dtype=float)[codes]
        return self._spread(name, values)

    def objects(
        self, name: str, parse: Callable[[Any], T], required: bool = False
    ) -> tuple[Ints, list[T | None]]:
        """Which distinct value each cell has, and those values. Blanks and errors are None."""
        cells = self._ranges[name].cells
        if len(cells) == 1 and cells[0] is None and not required:
            return np.zeros(self.size, dtype=np.intp), [None]
        codes, parsed = self._read(name, np.arange(len(cells)), parse, None, required, None)
        return self._spread(name, codes), parsed

    def varies(self, name: str) -> bool:
        return len(self._ranges[name].cells) > 1

    def plain_numbers(self, name: str) -> Floats:
        return self._spread(name, self._ranges[name].numbers())

    def _read(
        self,
        name: str,
        positions: Ints,
        parse: Callable[[Any], T],
        default: T | None,
        required: bool,
        ignore: Bools | None,
    ) -> tuple[Ints, list[T | None]]:
        cells = self._ranges[name].cells
        seen: dict[object, int] = {}
        parsed: list[T | None] = []
        errors, codes = [], []
        for cell in map(cells.__getitem__, positions.tolist()):
            # TRUE equals 1 in Python, but is no number to a planner.
            key = (type(cell), cell if isinstance(cell, Hashable) else id(cell))
            if key not in seen:
                check_deadline()
                seen[key] = len(parsed)
                value, error = default, 0
                try:
                    raise_if_error(cell, name)
                    if not is_blank(cell):
                        value = parse(cell)
                    elif required:
                        raise UnreadableError(f"{name} is blank. Fill it in.")
                except XlqueueError as problem:
                    value, error = None, len(self._errors)
                    self._errors.append(problem.with_traceback(None))
                parsed.append(value)
                errors.append(error)
            codes.append(seen[key])
        if any(errors):
            error_at = np.zeros(len(cells), dtype=np.intp)
            error_at[positions] = np.array(errors)[codes]
            self._add_errors(self._spread(name, error_at), ignore)
        return np.array(codes, dtype=np.intp), parsed

    def _add_errors(self, error_at: Ints, ignore: Bools | None) -> None:
        """The first error stands, but one passed in beats one of our own."""
        rank = np.array(
            [0, *(1 + isinstance(error, PassedError | MissingCellError) for error in self._errors[1:])]
        )
        stronger = rank[error_at] > rank[self._error_at]
        np.copyto(self._error_at, error_at, where=stronger if ignore is None else stronger & ~ignore)

    def _spread(self, name: str, values: Any) -> Any:
        argument = self._ranges[name]
        if len(values) == self.size:
            return values
        if len(values) == 1:
            return values.repeat(self.size)
        rows = np.minimum(np.arange(self.height), argument.height - 1)
        columns = np.minimum(np.arange(self.width), argument.width - 1)
        return values.reshape(argument.height, argument.width)[rows[:, None], columns].ravel()

    def each(self, answer: Callable[[int], object]) -> Any:
        """Answer the live cells one at a time."""
        values = np.zeros(self.size, dtype=object)
        for cell in np.flatnonzero(self.live).tolist():
            check_deadline()
            try:
                values[cell] = answer(cell)
            except XlqueueError as error:
                self.fail([cell], error.with_traceback(None))
        return values

    def filled(self, values: Any) -> Any:
        """The answers, on a first axis of cells, with the errors and blanks in their places."""
        if self.live.all():
            return values
        failed = np.flatnonzero((self._error_at > 0) & ~self._blank)
        cells = values.astype(object)
        for error, place in reversed(self.failures()):
            explain(self._function, error, place)
        errors, which = np.unique(self._error_at[failed], return_inverse=True)
        codes = np.array([error_code(self._errors[error]) for error in errors.tolist()], dtype=object)
        cells.T[..., failed] = codes[which]
        cells[self._blank] = ""
        return cells

    def result(self, values: Any) -> Any:
        """One answer for each cell: a single value if every argument was one, else a list of rows."""
        rows = as_rows(self.filled(values).reshape(self.height, self.width))
        return rows[0][0] if all(each.single for each in self._ranges.values()) else rows

    def _place(self, cell: int) -> str:
        row, column = divmod(cell, self.width)
        parts = [f"row {row + 1}"] * (self.height > 1) + [f"column {column + 1}"] * (self.width > 1)
        return f" in {', '.join(parts)} of its range" if parts else ""


def as_rows(table: Any) -> list[list[Any]]:
    # So many new lists would set off collection after collection, which can cost more than the solve.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        return table.tolist()
    finally:
        if was_collecting:
            gc.enable()


def _beyond(index: Ints, length: int) -> Bools:
    return (index >= length) & (length > 1)
