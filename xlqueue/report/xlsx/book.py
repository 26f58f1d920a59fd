"""A report's workbook: pages to read, and tables to filter."""

import io
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
from openpyxl import Workbook
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.page import PageMargins

from xlqueue.progress import Advance
from xlqueue.report import style
from xlqueue.report.columns import OutputColumn, row_count
from xlqueue.report.files import check_fits, whole_file
from xlqueue.report.style import Style
from xlqueue.report.xlsx.cells import held, put
from xlqueue.report.xlsx.chart_values import save_chart_values
from xlqueue.report.xlsx.long_rows import LongRows
from xlqueue.version import __version__

MAX_WIDTH = 70
#: About as many characters as stay legible across a landscape page.
PRINTED_WIDTH = 270
#: Past this many cells a sheet's XML may outgrow the plain zip format.
ZIP64_CELLS = 25_000_000


class Book:
    def __init__(self, title: str) -> None:
        self.workbook = Workbook()
        self.workbook.remove(self.workbook.active)
        self.workbook.properties.title = title
        self.workbook.properties.creator = f"xlqueue {__version__}"
        self._long_rows: list[LongRows] = []

    def add_sheet(self, title: str, widths: Sequence[float], *, landscape: bool = False) -> Any:
        """An empty openpyxl sheet that prints one page wide."""
        sheet = self.workbook.create_sheet(title)
        for index, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(index)].width = width
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1, 0
        sheet.page_setup.orientation = "landscape" if landscape else "portrait"
        sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
        sheet.page_margins = PageMargins(left=0.5, right=0.5, top=0.5, bottom=0.7, footer=0.35)
        sheet.print_options.horizontalCentered = True
        sheet.oddFooter.left.text, sheet.oddFooter.right.text = "&F: &A", "Page &P of &N"
        return sheet

    def add_table(self, title: str, columns: Sequence[OutputColumn], frozen_columns: int = 0) -> Any:
        """A sheet that is one table of any length, with its header in row 1: frozen, filtered and printed."""
        widths = [_width(column) for column in columns]
        sheet = self.add_sheet(title, widths, landscape=True)
        looks = [look_of(column, style.BODY) for column in columns]
        for index, (column, look) in enumerate(zip(columns, looks, strict=True), 1):
            # Top alignment keeps the words clear of the filter's button.
            header = style.HEADER.aligned(look.align or "left", look.indent)
            put(sheet, 1, index, column.name, replace(header, vertical="top"))
        sheet.row_dimensions[1].height = 44
        self.add_rows(sheet, columns, looks, frozen_columns)
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{row_count(columns) + 1}"
        return sheet

    def add_rows(
        self, sheet: Any, columns: Sequence[OutputColumn], looks: Sequence[Style], frozen_columns: int
    ) -> None:
        """End a sheet with any number of rows. What is on it already is frozen, and heads each page."""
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
        """Write the file whole or not at all."""
        save_chart_values(self.workbook, self._values_in)
        with whole_file(path) as stream, ZipFile(stream, "w", ZIP_DEFLATED, compresslevel=3) as archive:
            laid_out = io.BytesIO()
            self.workbook.save(laid_out)
            long_rows = {rows.sheet.path.lstrip("/"): rows for rows in self._long_rows}
            with ZipFile(laid_out) as parts:
                for name in parts.namelist():
                    if rows := long_rows.get(name):
                        huge = rows.last_row * len(rows.columns) > ZIP64_CELLS
                        with archive.open(name, "w", force_zip64=huge) as part:
                            part.writelines(rows.sheet_xml(parts.read(name), advance))
                    else:
                        archive.writestr(name, parts.read(name))

    def _values_in(self, title: str, column: int, first: int, last: int) -> list[Any]:
        sheet = self.workbook[title]
        for rows in self._long_rows:
            if rows.sheet is sheet and first >= rows.first_row:
                return rows.columns[column - 1].cells(
                    slice(first - rows.first_row, last + 1 - rows.first_row)
                )
        return [sheet.cell(row, column).value for row in range(first, last + 1)]


def look_of(column: OutputColumn, look: Style) -> Style:
    """Numbers stand to the right, and words and dates to the left."""
    first = next((value for value in column.cells(slice(200)) if value not in (None, "")), "")
    look = look.showing(column.number_format)
    return (
        look.aligned("left", 1) if isinstance(first, str | date | time | timedelta) else look.aligned("right")
    )


def _width(column: OutputColumn) -> float:
    longest_word = max(map(len, column.name.split()), default=0)
    return min(max(longest_word, len(column.name) // 2 + 1, _longest_value(column), 6) + 3, MAX_WIDTH)


def _longest_value(column: OutputColumn) -> int:
    """Roughly how many characters the widest cell shows. A number that does not fit would show as ####."""
    if column.holds_floats:
        sizes = np.abs(column.values)
        largest = sizes[np.isfinite(sizes)].max(initial=0)
        return len(f"-{largest:,.1f}")
    values = set(column.cells())
    kinds = set(map(type, values))
    shown = (len(held(next(each for each in values if type(each) is kind))[1]) + 1 for kind in kinds)
    return max((*shown, *(len(value) for value in values if isinstance(value, str))), default=0)
