"""Hold an openpyxl workbook with the long tables that end its sheets, and save them together."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.page import PageMargins

from xlqueue.progress import Advance
from xlqueue.report.columns import Columns, row_count
from xlqueue.report.files import check_fits, whole_file
from xlqueue.report.style import Style
from xlqueue.report.xlsx.long_rows import LongRows
from xlqueue.version import __version__

#: About as many characters as stay legible across a landscape page.
PRINTED_WIDTH = 270
#: Past this many cells a sheet's XML may outgrow the plain zip format.
ZIP64_CELLS = 25_000_000


class Book:
    """A workbook that is being built."""

    def __init__(self, title: str) -> None:
        """Start a workbook with no sheets. `title` goes in the file's properties."""
        self._workbook = Workbook()
        self._workbook.remove(self._workbook.active)
        self._workbook.properties.title = title
        self._workbook.properties.creator = f"xlqueue {__version__}"
        self._long_rows: list[LongRows] = []

    def add_sheet(self, name: str, widths: Sequence[float], *, is_landscape: bool = False) -> Any:
        """Add and return an empty openpyxl sheet that prints one page wide. `widths` are in characters."""
        sheet = self._workbook.create_sheet(name)
        for number, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(number)].width = width
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToWidth = 1
        # A height of 0 allows any number of pages.
        sheet.page_setup.fitToHeight = 0
        sheet.page_setup.orientation = "landscape" if is_landscape else "portrait"
        sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
        sheet.page_margins = PageMargins(left=0.5, right=0.5, top=0.5, bottom=0.7, footer=0.35)
        sheet.print_options.horizontalCentered = True
        # Excel fills in &F with the file's name, &A with the sheet's, and &P and &N with page numbers.
        sheet.oddFooter.left.text = "&F: &A"
        sheet.oddFooter.right.text = "Page &P of &N"
        return sheet

    def add_rows(self, sheet: Any, columns: Columns, looks: Sequence[Style], frozen_columns: int) -> None:
        """Put a table's rows under what an openpyxl sheet already has, to be written when it is saved.

        `looks` has a style for each column. The existing rows and the first `frozen_columns` columns stay in
        view and repeat on each printed page, and a wide sheet prints across several. Raise FileError if the
        table does not fit on a sheet.
        """
        check_fits(row_count(columns), len(columns), sheet.max_row)
        rows = LongRows(sheet, columns, looks)
        self._long_rows.append(rows)
        sheet.freeze_panes = f"{get_column_letter(frozen_columns + 1)}{rows.first_row}"
        sheet.print_title_rows = f"1:{rows.first_row - 1}"
        if frozen_columns:
            sheet.print_title_cols = f"A:{get_column_letter(frozen_columns)}"
        width = sum(dimension.width for dimension in sheet.column_dimensions.values())
        sheet.page_setup.fitToWidth = 1 + int(width // PRINTED_WIDTH)

    def save(self, path: Path, advance: Advance | None = None) -> None:
        """Write the workbook as an .xlsx file, whole or not at all. Raise FileError if it cannot be written.

        `advance` is called after each block of a long table's rows, with the number of rows in that block.
        """
        with whole_file(path) as stream, ZipFile(stream, "w", ZIP_DEFLATED, compresslevel=3) as archive:
            without_long_rows = io.BytesIO()
            self._workbook.save(without_long_rows)
            # A sheet knows its part's name only once it has been saved.
            long_rows_by_part = {rows.sheet.path.lstrip("/"): rows for rows in self._long_rows}
            with ZipFile(without_long_rows) as parts:
                for name in parts.namelist():
                    rows = long_rows_by_part.get(name)
                    if rows is None:
                        archive.writestr(name, parts.read(name))
                        continue
                    is_huge = rows.last_row * len(rows.columns) > ZIP64_CELLS
                    with archive.open(name, "w", force_zip64=is_huge) as part:
                        part.writelines(rows.sheet_xml(parts.read(name), advance))
