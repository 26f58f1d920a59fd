"""Work out formulas without Excel, by pyOpenVBA's formula engine with xlqueue's functions added to it.

An XQ_ function is worked out by its twin: the CC_ function that gives the same answers.
The engine is private to pyOpenVBA, which is one reason why its version is pinned.
"""

import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import openpyxl
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.formula import ArrayFormula
from pyopenvba.formula._calc import functions, parse, registry  # noqa: F401 (importing functions registers them)
from pyopenvba.formula._calc.cells import CellError
from pyopenvba.formula._calc.evaluator import Context
from pyopenvba.formula._calc.values import EMPTY, ERROR_NUMBERS, Array, Empty

from workbook.lambdas import TWINS
from workbook.vba import STATUS_FUNCTION
from xlqueue.excel import udfs
from xlqueue.excel.catalog import FUNCTIONS

# These are openpyxl's codes for a cell's type.
_FORMULA_TYPE = "f"
_DATE_TYPE = "d"


class Calculation:
    """The values of a workbook that openpyxl has read, each worked out when it is first asked for.

    Rows and columns count from 1. Callers use `value`. The other public members are what the engine
    asks of a workbook, and they deal in the engine's own values.
    """

    #: Dates count from 1900.
    epoch_1904 = False

    def __init__(self, book: Any) -> None:
        """Index the formulas of an openpyxl workbook by the cells that they fill. None is worked out yet."""
        self._book = book
        self._formula_cells = _formula_cells_by_position(book)
        self._results_by_formula_cell: dict[Any, Any] = {}

    def value(self, sheet: str, row: int, column: int) -> Any:
        """Return a cell's constant or its formula's result, as a float or as text. A blank cell gives None.

        `row` and `column` count from 1. An error is its text, such as "#NUM!", and a date is Excel's number
        for it.
        """
        return _to_python(self.cell(sheet, row, column))

    def cell(self, sheet: str, row: int, column: int) -> Any:
        """Return a cell's constant or its formula's result, as pyOpenVBA's formula engine represents it.

        That is a float (for dates too), text, a `CellError`, or EMPTY for a blank. A formula whose result is
        a blank gives 0. `row` and `column` count from 1.
        """
        formula_cell = self._formula_cells.get((sheet, row, column))
        if formula_cell is not None:
            value = self._result_of(formula_cell).at(row - formula_cell.row, column - formula_cell.column)
            # A formula that points to a blank shows 0.
            return 0.0 if value is EMPTY else value
        cell = self._book[sheet].cell(row, column)
        if cell.value is None:
            return EMPTY
        if cell.data_type == _DATE_TYPE:
            return _to_engine(to_excel(cell.value))
        return _to_engine(cell.value)

    def cells(self, area: Any) -> Iterator[tuple[int, int, Any]]:
        """Yield the row, the column and the value of each cell in an area that is not blank, row by row.

        Rows and columns count from 1. The area and the values are those of pyOpenVBA's formula engine.
        """
        for row in range(area.top, area.bottom + 1):
            for column in range(area.left, area.right + 1):
                value = self.cell(area.sheet, row, column)
                if value is not EMPTY:
                    yield row, column, value

    def defined_name(self, name: str, sheet: str | None) -> Any:
        """Return the parsed formula of a name that `sheet` defines, or that the workbook does if it is None.

        Return None if there is no such name, or if it is an XQ_ function, which Python is to work out.
        """
        if name in TWINS:
            # Hiding the LAMBDA makes the engine call the twin that is registered under the same name.
            return None
        owner = self._book[sheet] if sheet else self._book
        definition = owner.defined_names.get(name)
        if definition is None:
            return None
        return parse(definition.value)

    def used(self, sheet: str) -> tuple[int, int]:
        """Return the last row and the last column that a sheet uses."""
        return self._book[sheet].max_row, self._book[sheet].max_column

    def sheet_key(self, name: str) -> str:
        """Return `name` unchanged, as the key by which the formula engine is to ask for that sheet."""
        return name

    def _result_of(self, formula_cell: Any) -> Any:
        """Work out the formula in an openpyxl cell, and return its result as the formula engine's array.

        The result is cached. Raise a ValueError unless it is one value, or has the shape of the range that
        the formula fills.
        """
        if formula_cell in self._results_by_formula_cell:
            return self._results_by_formula_cell[formula_cell]
        is_array = isinstance(formula_cell.value, ArrayFormula)
        formula = formula_cell.value.text if is_array else formula_cell.value
        title = formula_cell.parent.title
        context = Context(self, title, formula_cell.row, formula_cell.column, array=is_array)
        result = _evaluate_in(context, formula)

        area = _area_filled_by(formula_cell)
        shapes_that_fit = [(1, 1), (area.size["rows"], area.size["columns"])]
        if (result.height, result.width) not in shapes_that_fit:
            raise ValueError(f"{formula} does not fit {area} of {title}.")
        self._results_by_formula_cell[formula_cell] = result
        return result


def read(file: Any, **settings: Any) -> Any:
    """Return the workbook that openpyxl loads from a path or a stream, with `settings` as its keywords.

    The warning that openpyxl drops a print area that is a formula is silenced.
    """
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Print area cannot be set")
        return openpyxl.load_workbook(file, **settings)


def evaluate(formula: str) -> list[list[Any]]:
    """Work out an Excel formula that refers to no cell, and return its result as a list of rows.

    It may call the CC_ and XQ_ functions. One value gives [[value]], and an error is text such as "#NUM!".
    """
    book = openpyxl.Workbook()
    context = Context(Calculation(book), book.active.title, 1, 1, array=True)
    return _to_python_rows(_evaluate_in(context, formula))


def _formula_cells_by_position(book: Any) -> dict[tuple[str, int, int], Any]:
    """Map each (sheet, row, column) that a formula fills to the cell that holds that formula."""
    formula_cells = {}
    for sheet in book:
        for cells in sheet.iter_rows():
            for cell in cells:
                if cell.data_type != _FORMULA_TYPE:
                    continue
                for row, column in _area_filled_by(cell).cells:
                    formula_cells[sheet.title, row, column] = cell
    return formula_cells


def _area_filled_by(formula_cell: Any) -> Any:
    """Return the range that a cell's formula fills, which is only that cell unless it is an array formula."""
    if isinstance(formula_cell.value, ArrayFormula):
        return CellRange(formula_cell.value.ref)
    return CellRange(formula_cell.coordinate)


def _evaluate_in(context: Any, formula: str) -> Any:
    """Return a formula's result as an array of pyOpenVBA's formula engine, even if it is one value.

    `context` says which cell the formula stands in. The leading "=" is optional.
    """
    parsed = parse(formula.removeprefix("="))
    return context.array_of(context.formula(parsed))


def _call_worksheet_function(name: str, context: Any, *arguments: Any) -> Any:
    """Call the CC_ function `name` for pyOpenVBA's formula engine, and return its answer to the engine.

    Each argument is passed on as rows of Python values. The answer is an `Array` if the function gives rows,
    and otherwise one value.
    """
    grids = [_to_python_rows(context.array_of(argument)) for argument in arguments]
    answer = getattr(udfs, name)(*grids)
    if not isinstance(answer, list):
        return _to_engine(answer)
    return Array([list(map(_to_engine, row)) for row in answer])


def _to_python_rows(array: Any) -> list[list[Any]]:
    """Convert an array of the formula engine to a list of rows, with None for blanks and text for errors."""
    return [list(map(_to_python, row)) for row in array.rows]


def _to_python(value: Any) -> Any:
    """Return None for the formula engine's blank, text such as "#NUM!" for its errors, or else the value."""
    if isinstance(value, Empty):
        return None
    if isinstance(value, CellError):
        return value.code
    return value


def _to_engine(value: Any) -> Any:
    """Return a value for the formula engine: a float for a number, and a `CellError` for an error's text.

    Text that is no error such as "#NUM!" is returned as it is.
    """
    if not isinstance(value, str):
        return float(value)
    if value in ERROR_NUMBERS:
        return CellError(value)
    return value


def _register_worksheet_functions() -> None:
    """Register every CC_ and XQ_ function, except CC_STATUS, with pyOpenVBA's formula engine.

    An XQ_ function is worked out by the Python of the CC_ function that gives the same answers.
    """
    for name in [*FUNCTIONS, *TWINS]:
        if name == STATUS_FUNCTION:
            # The status is left unknown, as it is for a reader without macros.
            continue
        python_name = TWINS.get(name, name)
        argument_kinds = [registry.Kind.ARRAY] * len(FUNCTIONS[python_name].arguments)
        register = registry.function(name, *argument_kinds, minimum=0)
        register(partial(_call_worksheet_function, python_name))


_register_worksheet_functions()
