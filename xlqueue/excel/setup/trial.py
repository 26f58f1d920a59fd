"""Run the doctor's last check: have Excel itself recalculate, and compare with the shipped figures."""

import math
import shutil
import tempfile
import warnings
from pathlib import Path
from typing import Any

import openpyxl
import xlwings

from xlqueue.excel.setup.finding import Finding
from xlqueue.excel.setup.places import WORKBOOK, Profile, shipped

#: The workbook's name for the cells that hold a simulation, whose draws may differ between NumPy versions.
SIMULATED = "Simulated"
#: The workbook's name for the cell that shows CC_STATUS().
STATUS = "Status"

# This is the staffing example of Whitt's paper, and the agents that the paper finds.
_PAPER_FORMULA = '=CC_STAFF(100,1,60,0.8,6,"erlang(60, k=2)",0.05,,,"definition=answered")'
_PAPER_AGENTS = 104

# A figure's last digits vary between machines.
_RELATIVE_TOLERANCE = 1e-6
_ABSOLUTE_TOLERANCE = 1e-9


def check_in_excel(profile: Profile) -> list[Finding]:
    """Start a new, visible Excel, and return two findings on whether xlqueue works in it.

    The first is whether a copy of Staffing.xlsm recalculates to its saved figures. The second is whether the
    installed add-in staffs an example rightly. If anything raises, return one finding that says so.
    """
    try:
        # It is visible so that a question from Excel can be answered. The user's own Excel is left alone.
        with (
            tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
            xlwings.App(visible=True) as excel,
        ):
            copy = Path(folder) / WORKBOOK
            shutil.copyfile(shipped(WORKBOOK), copy)
            return [
                Finding("The workbook, recalculated in Excel", _workbook_problem(excel, copy)),
                Finding("The add-in, called in Excel", _addin_problem(excel, profile.addin)),
            ]
    except Exception as error:  # COM's errors share no narrower class.
        problem = f"it did not finish ({error}). Close Excel's dialogs and try again."
        return [Finding("Trial in Excel", problem)]


def saved_numbers(file: Path) -> list[Any]:
    """Return openpyxl's cells for every number saved in a workbook, except in the rows of its simulation."""
    with warnings.catch_warnings():
        # openpyxl cannot keep a print area that is a formula, which is no matter here.
        warnings.filterwarnings("ignore", "Print area")
        book = openpyxl.load_workbook(file, data_only=True)

    title, area = next(book.defined_names[SIMULATED].destinations)
    simulated_cells = set()
    for row in book[title][area]:
        # The whole row is left out, because its workings further right hold the same figures.
        row_number = row[0].row
        simulated_cells.update(book[title][row_number])

    numbers = []
    for sheet in book:
        for row in sheet.iter_rows():
            for cell in row:
                if isinstance(cell.value, int | float) and cell not in simulated_cells:
                    numbers.append(cell)
    return numbers


def _workbook_problem(excel: Any, file: Path) -> str:
    """Recalculate a workbook in an xlwings Excel, and return "" if its figures match those saved.

    Otherwise return text with how many differ, the first that does, and what CC_STATUS says. Simulated
    figures and last digits do not count.
    """
    saved_cells = saved_numbers(file)
    book = excel.books.open(str(file))
    excel.api.CalculateFull()
    rows_by_sheet = {sheet.name: _rows_of(sheet) for sheet in book.sheets}
    status = book.names[STATUS].refers_to_range.value
    book.close()

    differences = []
    for cell in saved_cells:
        title = cell.parent.title
        recalculated = rows_by_sheet[title][cell.row - 1][cell.column - 1]
        if not _is_same_number(recalculated, cell.value):
            differences.append(f"'{title}'!{cell.coordinate} is {recalculated}, not {cell.value:.10g}")
    if not differences:
        return ""
    return (
        f"{len(differences)} of {len(saved_cells)} figures differ: {differences[0]}. "
        f"CC_STATUS() says: {status}"
    )


def _rows_of(sheet: Any) -> list[list[Any]]:
    """Return the values of an xlwings sheet from A1 to its last used cell, with errors as text."""
    cells = sheet.range((1, 1), sheet.used_range.last_cell)
    return cells.options(ndim=2, err_to_str=True).value


def _is_same_number(recalculated: object, saved: float) -> bool:
    """Tell whether a recalculated value is a number that equals the saved one but for its last digits.

    They may differ by `_RELATIVE_TOLERANCE` or by `_ABSOLUTE_TOLERANCE`.
    """
    if not isinstance(recalculated, int | float):
        return False
    return math.isclose(recalculated, saved, rel_tol=_RELATIVE_TOLERANCE, abs_tol=_ABSOLUTE_TOLERANCE)


def _addin_problem(excel: Any, addin: Path) -> str:
    """Open the add-in in an xlwings Excel, and have CC_STAFF staff Whitt's example in a new workbook.

    Return "" if it gives the paper's agents, or else text with the wrong answer and what CC_STATUS says.
    """
    # An Excel that a program starts does not open XLSTART.
    excel.api.Workbooks.Open(str(addin))
    sheet = excel.books.add().sheets[0]
    sheet.range("A1").formula = _PAPER_FORMULA
    answer = sheet.range("A1").options(err_to_str=True).value
    if answer == _PAPER_AGENTS:
        return ""
    sheet.range("A2").formula = "=CC_STATUS()"
    status = sheet.range("A2").value
    return f"{_PAPER_FORMULA} is {answer}, not {_PAPER_AGENTS}. CC_STATUS() says: {status}"
