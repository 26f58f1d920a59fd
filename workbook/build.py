"""Rebuild whichever of the three Excel files and docs/functions.md is stale: `python -m workbook.build`.

A workbook is saved with the value of every formula, so that it reads well where nothing recalculates it.
Its sheets are therefore laid out twice: as a draft from which the values are worked out, and then with them.
"""

import datetime
import io
import tempfile
from pathlib import Path

import xlsxwriter
from pyopenvba import ExcelFile

from workbook import package, vba
from workbook.addin import build_addin
from workbook.calculation import Calculation, read
from workbook.comparison import differing_parts
from workbook.lambdas import DEFINITIONS
from workbook.package import AUTHOR, Parts
from workbook.reference import reference
from workbook.sheets import SHEETS, SHEETS_WITHOUT_MACROS
from workbook.sheets.page import WorkbookPage
from xlqueue.excel.setup.places import ADDIN, NO_MACROS, WORKBOOK

HERE = Path(__file__).resolve().parent
REFERENCE = HERE.parent / "docs" / "functions.md"

# Any fixed date will do: the same source must give the same bytes.
_CREATED = datetime.datetime(2026, 1, 1)
#: The percentage of the window's width that the sheets' tabs take from the scroll bar.
_TABS_PERCENT = 75


def build_workbook() -> Parts:
    """Build Staffing.xlsm, and return the contents of each file in its zip, by path.

    Its formulas call the CC_ functions through VBA, and are saved with their calculated values.
    """
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder) / WORKBOOK
        draft.write_bytes(package.zipped(_write_workbook(has_macros=True)))
        calculation = Calculation(read(draft))
        # XlsxWriter can embed a VBA project but not make one, so pyOpenVBA makes it in the draft.
        with ExcelFile(draft) as file:
            vba.add_modules(file.add_vba_project(), vba.shared_modules())
            file.save()
        vba_project = package.unzipped(draft.read_bytes())["xl/vbaProject.bin"]
    parts = _write_workbook(has_macros=True, calculation=calculation, vba_project=vba_project)
    return package.with_argument_help(parts)


def build_no_macros() -> Parts:
    """Build Staffing-no-macros.xlsx, and return the contents of each file in its zip, by path.

    Its formulas call the XQ_ functions, which are LAMBDAs. The saved values are the Python solver's, so a
    test that recalculates the file checks the LAMBDAs.
    """
    draft = io.BytesIO(package.zipped(_write_workbook(has_macros=False)))
    calculation = Calculation(read(draft))
    parts = _write_workbook(has_macros=False, calculation=calculation)
    return package.with_name_comments(parts)


def _write_workbook(
    *, has_macros: bool, calculation: Calculation | None = None, vba_project: bytes | None = None
) -> Parts:
    """Lay out a workbook in memory, and return the contents of each file in its zip, by path.

    With `has_macros` it has every sheet. Without, it has fewer, and defines the XQ_ functions as named
    LAMBDAs. Formulas are saved with the values that `calculation` gives, or with 0 if it is None.
    `vba_project` is a vbaProject.bin to embed.
    """
    sheets = SHEETS if has_macros else SHEETS_WITHOUT_MACROS
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        book.set_properties({"title": "Call-centre staffing", "author": AUTHOR, "created": _CREATED})
        book.set_size(width=1800, height=1000)
        book.set_tab_ratio(_TABS_PERCENT)
        for title, lay_out in sheets.items():
            lay_out(WorkbookPage(book, title, calculation, has_macros))
        if not has_macros:
            for name, definition in DEFINITIONS.items():
                book.define_name(name, f"={definition.stored}")
        if vba_project:
            book.add_vba_project(io.BytesIO(vba_project), is_stream=True)
    return package.with_saved_values_kept(package.unzipped(data.getvalue()))


def _write_if_stale(file: Path, parts: Parts) -> None:
    """Zip `parts` into an Excel file and print its path, unless the file already has those contents.

    Differences in the last digits of saved numbers, and in simulated figures, do not count.
    """
    if file.exists() and not differing_parts(package.unzipped(file.read_bytes()), parts):
        return
    file.write_bytes(package.zipped(parts))
    print(f"Rebuilt {file}")


def main() -> None:
    """Build the three Excel files and docs/functions.md, and write and name each that is missing or stale."""
    parts_by_name = {WORKBOOK: build_workbook(), NO_MACROS: build_no_macros(), ADDIN: build_addin()}
    for name, parts in parts_by_name.items():
        _write_if_stale(HERE / name, parts)
    text = reference()
    if not REFERENCE.exists() or REFERENCE.read_text("utf-8") != text:
        REFERENCE.write_text(text, "utf-8", newline="\n")
        print(f"Rebuilt {REFERENCE}")


if __name__ == "__main__":
    main()
