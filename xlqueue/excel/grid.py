"""Broadcast a formula's ranges as Excel does, and keep each blank and each error in its own cell.

A single cell serves every cell of the result, and a column against a row gives a table.
"""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from xlqueue.errors import OutOfRangeError, UnreadableError, XlqueueError
from xlqueue.excel.cells import (
    MissingCellError,
    PassedError,
    Range,
    as_rows,
    check_size,
    error_code,
    explain,
    raise_if_error,
)
from xlqueue.inputs.kinds import Number
from xlqueue.inputs.words import is_blank
from xlqueue.messages import AnyMessage
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.deadline import check_deadline

#: The most reasons that one formula gives to CC_STATUS, so that it leaves room for those of other formulas.
_MOST_REASONS = 4
#: The error number of a cell that has no error.
_NO_ERROR = 0

Parsed = TypeVar("Parsed")


class Grid:
    """The arguments of one formula, broadcast to the cells of its result, with each cell's error if any.

    The result's cells are numbered from 0, row by row, and every array here has an entry for each. Reading
    an argument raises nothing for a bad cell: it gives an error to the result's cells that depend on it.
    The cells that are left are `live`, and get an answer.
    """

    def __init__(self, function: str, arguments: Mapping[str, object]) -> None:
        """Size a formula's result to the tallest and the widest of its arguments, which are given by name.

        A single row or column is repeated, and cells beyond the end of any other argument get #N/A. Raise if
        the result has over `MAX_CELLS`. `function` is the worksheet function's name, for messages.
        """
        self._function = function
        self._ranges = {name: Range.of(value, name) for name, value in arguments.items()}
        self.height = max(argument.height for argument in self._ranges.values())
        self.width = max(argument.width for argument in self._ranges.values())
        self.size = self.height * self.width
        check_size(self.size)
        #: An error's number is its index here. The first entry only holds the place of `_NO_ERROR`.
        self._errors: list[XlqueueError] = [XlqueueError()]
        #: The number of each cell's error.
        self._error_numbers = np.zeros(self.size, dtype=np.intp)
        #: The cells to be left blank, even if they have an error.
        self._blank = np.zeros(self.size, dtype=bool)
        for name, argument in self._ranges.items():
            if argument.height not in (1, self.height) or argument.width not in (1, self.width):
                self._fail_beyond_end_of(name)

    def _fail_beyond_end_of(self, name: str) -> None:
        """Give #N/A to the cells that an argument is too short or too narrow to reach."""
        argument = self._ranges[name]
        rows, columns = np.divmod(np.arange(self.size), self.width)
        # A single row or column is repeated, and so never runs out.
        is_below = (rows >= argument.height) & (argument.height > 1)
        is_to_the_right = (columns >= argument.width) & (argument.width > 1)
        error = MissingCellError(f"{name} has fewer cells than the other ranges. Select as many.")
        self.fail(is_below | is_to_the_right, error)

    @property
    def live(self) -> Bools:
        """Tell which cells still need an answer: those that have no error, and are not to be left blank."""
        return ~np.logical_or(self._error_numbers, self._blank)

    def leave_blank_with(self, name: str) -> None:
        """Make the result blank wherever the argument `name` is blank."""
        argument = self._ranges[name]
        if not argument.holds_only_numbers():
            self._blank |= self._broadcast(name, np.array([is_blank(cell) for cell in argument.cells]))

    def varies(self, name: str) -> bool:
        """Tell whether the argument `name` has more than one cell."""
        return len(self._ranges[name].cells) > 1

    def plain_numbers(self, name: str) -> Floats:
        """Return the argument `name` for each cell of the result, unchecked, with NaN where it is no number.

        Text is not parsed, so "5" is NaN too.
        """
        return self._broadcast(name, self._ranges[name].numbers())

    def numbers(
        self, name: str, kind: Number, default: float | None = None, ignore: Bools | None = None
    ) -> Floats:
        """Parse the argument `name` as a `kind` of number, and return its value for each cell.

        A blank takes the `default`, and is bad if there is none. A bad value becomes NaN, and gives its
        cells an error, except for those that are true in `ignore`.
        """
        argument = self._ranges[name]
        if len(argument.cells) == 1:
            # Most arguments are one good cell, and a formula in every row must not pay for arrays.
            cell = argument.cells[0]
            if cell is None and default is not None:
                return np.full(self.size, default)
            if type(cell) in (int, float) and kind.is_plain(cell):
                return np.full(self.size, float(cell))
        values = argument.numbers()
        is_plain = kind.is_plain(values)
        if not is_plain.all():
            positions = np.flatnonzero(~is_plain)
            codes, parsed = self._parse_cells(
                name,
                positions,
                lambda cell: kind.parse(cell, name),
                default=default,
                required=default is None,
                ignore=ignore,
            )
            values[positions] = np.array(parsed, dtype=float)[codes]
        return self._broadcast(name, values)

    def objects(
        self, name: str, parse: Callable[[Any], Parsed], *, required: bool = False
    ) -> tuple[Ints, list[Parsed | None]]:
        """Parse an argument that is no number, such as a distribution, calling `parse` once for each value.

        Return `codes` and `values`, where the result's cell i has `values[codes[i]]`. A blank or bad value is
        None. A bad one gives its cells an error, and so does a blank if the argument is `required`.
        """
        cells = self._ranges[name].cells
        is_left_out = len(cells) == 1 and cells[0] is None
        if is_left_out and not required:
            return np.zeros(self.size, dtype=np.intp), [None]
        codes, parsed = self._parse_cells(name, np.arange(len(cells)), parse, required=required)
        return self._broadcast(name, codes), parsed

    def _parse_cells(
        self,
        name: str,
        positions: Ints,
        parse: Callable[[Any], Parsed],
        *,
        required: bool,
        default: Parsed | None = None,
        ignore: Bools | None = None,
    ) -> tuple[Ints, list[Parsed | None]]:
        """Parse the cells at some positions of the argument `name`, and give errors for those that are bad.

        Return `codes` and `values`, where the cell at `positions[i]` has `values[codes[i]]`. A blank is bad
        if `required`, and otherwise has the `default`. A bad cell's value is None, and the result's cells
        that depend on it get its error, unless they are true in `ignore`.
        """
        cells = self._ranges[name].cells
        codes, distinct_cells = _factorise([cells[position] for position in positions.tolist()])
        values: list[Parsed | None] = []
        error_numbers = []
        for cell in distinct_cells:
            check_deadline()
            try:
                values.append(_parse_cell(cell, name, parse, default, required=required))
                error_numbers.append(_NO_ERROR)
            except XlqueueError as error:
                values.append(None)
                error_numbers.append(self._keep(error.with_traceback(None)))
        if any(error_numbers):
            errors_in_argument = np.zeros(len(cells), dtype=np.intp)
            errors_in_argument[positions] = np.array(error_numbers)[codes]
            self._merge_errors(self._broadcast(name, errors_in_argument), ignore)
        return codes, values

    def _broadcast(self, name: str, values: NDArray[Any]) -> NDArray[Any]:
        """Return a flat array with a value for each cell of the result, from one for each of the argument's.

        `name` is that argument. Where it is smaller than the result, its last row and column are repeated.
        """
        if len(values) == self.size:
            return values
        if len(values) == 1:
            return values.repeat(self.size)
        argument = self._ranges[name]
        # The last row and column are repeated. Where a range runs out, the cells already have #N/A.
        rows = np.minimum(np.arange(self.height), argument.height - 1)
        columns = np.minimum(np.arange(self.width), argument.width - 1)
        return values.reshape(argument.height, argument.width)[rows[:, None], columns].ravel()

    def _keep(self, error: XlqueueError) -> int:
        """Append an error to the grid's list of errors, and return its index, by which cells refer to it."""
        self._errors.append(error)
        return len(self._errors) - 1

    def _merge_errors(self, error_numbers: Ints, ignore: Bools | None) -> None:
        """Give each cell the error at its index in `error_numbers`, where 0 is none, unless true in `ignore`.

        A cell keeps an earlier error, except that one that Excel itself would give (an error passed in, or
        #N/A for a short range) replaces one of xlqueue's own.
        """
        strengths = np.array([0, *map(_strength, self._errors[1:])])
        is_replaced = strengths[error_numbers] > strengths[self._error_numbers]
        if ignore is not None:
            is_replaced &= ~ignore
        np.copyto(self._error_numbers, error_numbers, where=is_replaced)

    def fail(self, cells: Bools | Ints | list[int], error: XlqueueError) -> None:
        """Give an error to some cells, chosen by a mask or by number. A cell that has an error keeps it."""
        earlier = self._error_numbers[cells]
        self._error_numbers[cells] = np.where(earlier, earlier, self._keep(error))

    def refuse(self, problems: Mapping[int, AnyMessage]) -> None:
        """Give #NUM! to the cells that have no answer. `problems` has the reason for each, by its number.

        Cells that are blank or already have an error are passed over. After `_MOST_REASONS` different
        reasons, the remaining cells all share the next.
        """
        if not problems:
            return
        is_live = self.live
        cells = [cell for cell in sorted(problems) if is_live[cell]]
        for _ in range(_MOST_REASONS):
            if not cells:
                return
            reason = problems[cells[0]]
            self.fail([cell for cell in cells if problems[cell] == reason], OutOfRangeError(reason))
            cells = [cell for cell in cells if problems[cell] != reason]
        if cells:
            # No more reasons are shown, so one error serves for all the cells that are left.
            self.fail(cells, OutOfRangeError(problems[cells[0]]))

    def _failed_cells(self) -> Ints:
        """Return the indexes, row by row from 0, of the cells that have an error and are not left blank."""
        return np.flatnonzero((self._error_numbers != _NO_ERROR) & ~self._blank)

    def failures(self) -> list[tuple[XlqueueError, str]]:
        """List up to `_MOST_REASONS` different errors in the order of their first cells.

        Each is paired with a phrase for that cell, such as " in row 2 of its range", or "" if the result is
        one cell. Cells that are to be left blank do not count.
        """
        failed = self._failed_cells()
        _, first_of_each = np.unique(self._error_numbers[failed], return_index=True)
        cells = failed[np.sort(first_of_each)[:_MOST_REASONS]].tolist()
        return [(self._errors[self._error_numbers[cell]], self._place_of(cell)) for cell in cells]

    def _place_of(self, cell: int) -> str:
        """Return a phrase such as " in row 2 of its range" for a cell that is numbered row by row from 0.

        It gives the row, the column or both, counted from 1, as the result's shape needs. It is "" if the
        result is one cell.
        """
        row, column = divmod(cell, self.width)
        if self.height > 1 and self.width > 1:
            return f" in row {row + 1}, column {column + 1} of its range"
        if self.height > 1:
            return f" in row {row + 1} of its range"
        if self.width > 1:
            return f" in column {column + 1} of its range"
        return ""

    def answer_one_by_one(self, answer: Callable[[int], object]) -> NDArray[Any]:
        """Call `answer` with the index of each cell that is not blank and has no error.

        Return the answers as a flat array of objects, with 0 for every other cell. An XlqueueError that
        `answer` raises becomes that cell's error.
        """
        values = np.zeros(self.size, dtype=object)
        for cell in np.flatnonzero(self.live).tolist():
            check_deadline()
            try:
                values[cell] = answer(cell)
            except XlqueueError as error:
                self.fail([cell], error.with_traceback(None))
        return values

    def with_errors_and_blanks(self, values: NDArray[Any]) -> NDArray[Any]:
        """Return answers with an Excel error for each failed cell and "" for each blank one.

        The reasons are recorded for CC_STATUS. `values` has an answer, or a row of answers, for each cell,
        and is not changed. An error or a blank fills its whole row.
        """
        if self.live.all():
            return values
        # CC_STATUS lists the newest reason first, and that should be the first cell's.
        for error, place in reversed(self.failures()):
            explain(self._function, error, place)
        failed = self._failed_cells()
        distinct_numbers, index_by_cell = np.unique(self._error_numbers[failed], return_inverse=True)
        excel_errors = [error_code(self._errors[number]) for number in distinct_numbers.tolist()]
        shown = values.astype(object)
        # The transpose puts the cells on the last axis, so that each error is broadcast along its row.
        shown.T[..., failed] = np.array(excel_errors, dtype=object)[index_by_cell]
        shown[self._blank] = ""
        return shown

    def result(self, values: NDArray[Any]) -> Any:
        """Return what the formula gives, from an answer for each cell, with errors and blanks put in.

        It is a list of rows, or a bare value if every argument was one.
        """
        rows = as_rows(self.with_errors_and_blanks(values).reshape(self.height, self.width))
        if all(argument.is_bare_value for argument in self._ranges.values()):
            return rows[0][0]
        return rows


def _factorise(cells: list[Any]) -> tuple[Ints, list[Any]]:
    """Return `codes` and the `distinct` cells in their order, where cell i is `distinct[codes[i]]`."""
    code_by_key: dict[object, int] = {}
    distinct_cells: list[Any] = []
    codes = []
    for cell in cells:
        # The type is in the key because TRUE equals 1 in Python, but is no number to a planner.
        key = (type(cell), cell if isinstance(cell, Hashable) else id(cell))
        if key not in code_by_key:
            code_by_key[key] = len(distinct_cells)
            distinct_cells.append(cell)
        codes.append(code_by_key[key])
    return np.array(codes, dtype=np.intp), distinct_cells


def _parse_cell(
    cell: object, name: str, parse: Callable[[Any], Parsed], default: Parsed | None, *, required: bool
) -> Parsed | None:
    """Return `parse(cell)` for one cell of the argument `name`, or the `default` for a blank.

    Raise if the cell holds an Excel error or an unclear time, or is blank and `required`.
    """
    raise_if_error(cell, name)
    if not is_blank(cell):
        return parse(cell)
    if required:
        raise UnreadableError(f"{name} is blank. Fill it in.")
    return default


def _strength(error: XlqueueError) -> int:
    """Rank an error as 2 if it was passed in or is a range's missing cell, and any other as 1.

    Excel's own formulas would give the first kinds too, so they take priority in a cell.
    """
    return 2 if isinstance(error, PassedError | MissingCellError) else 1
