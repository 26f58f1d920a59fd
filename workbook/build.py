"""`python -m workbook.build` rebuilds whichever of the three Excel files and docs/functions.md is stale."""

import datetime
import io
import tempfile
from pathlib import Path

import xlsxwriter
from pyopenvba import ExcelFile

from workbook import package, vba
from workbook.addin import build_addin
from workbook.calculation import Calculation, read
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


def build_workbook() -> Parts:
    """Lay the sheets out twice: first to learn what the formulas give, then with those values saved."""
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder) / WORKBOOK
        draft.write_bytes(package.zipped(_sheets(has_macros=True)))
        values = Calculation(read(draft))
        with ExcelFile(draft) as file:
            vba.add_modules(file.add_vba_project())
            file.save()
        project = package.unzipped(draft.read_bytes())["xl/vbaProject.bin"]
    return package.with_argument_help(_sheets(values, project, has_macros=True))


def build_no_macros() -> Parts:
    """The saved values are the Python solver's, so a test that recalculates the file checks the LAMBDAs."""
    draft = io.BytesIO(package.zipped(_sheets(has_macros=False)))
    return package.with_name_comments(_sheets(Calculation(read(draft)), has_macros=False))


def _sheets(values: Calculation | None = None, project: bytes | None = None, *, has_macros: bool) -> Parts:
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        book.set_properties({"title": "Call-centre staffing", "author": AUTHOR, "created": _CREATED})
        book.set_size(1800, 1000)
        book.set_tab_ratio(75)
        for title, lay_out in (SHEETS if has_macros else SHEETS_WITHOUT_MACROS).items():
            lay_out(WorkbookPage(book, title, values, has_macros))
        if not has_macros:
            for name, definition in DEFINITIONS.items():
                book.define_name(name, f"={definition.stored}")
        if project:
            book.add_vba_project(io.BytesIO(project), is_stream=True)
    return package.with_lasting_values(package.unzipped(data.getvalue()))


def main() -> None:
    for name, parts in ((WORKBOOK, build_workbook()), (NO_MACROS, build_no_macros()), (ADDIN, build_addin())):
        file = HERE / name
        if not file.exists() or package.differing_parts(package.unzipped(file.read_bytes()), parts):
            file.write_bytes(package.zipped(parts))
            print(f"Rebuilt {file}")
    text = reference()
    if not REFERENCE.exists() or REFERENCE.read_text("utf-8") != text:
        REFERENCE.write_text(text, "utf-8", newline="\n")
        print(f"Rebuilt {REFERENCE}")


if __name__ == "__main__":
    main()
