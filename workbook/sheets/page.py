"""One worksheet, with the few kinds of thing that go on it. Formulas are saved with their values."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle
from typing import Any

from openpyxl.utils import range_boundaries
from xlsxwriter.utility import quote_sheetname, xl_range, xl_range_abs, xl_rowcol_to_cell

from workbook.calculation import Calculation
from workbook.package import SPILLED
from workbook.sheets.look import (
    BODY,
    CAPTION,
    NOTE,
    PARAGRAPH,
    SUBTITLE,
    TITLE,
    Unlocked,
)
from xlqueue.excel.cells import EXCEL_ERRORS
from xlqueue.report.style import Style

AS_IT_IS = "{answer}"
IN_WORDS = 'SUBSTITUTE({answer},"_"," ")'

_ROW_PIXELS = 22
_MARGIN_PIXELS = 16
_A4 = 9
# The workings of column B are in column AB.
_TO_WORKINGS = 26


def blank_with(column: str, shown: str = AS_IT_IS) -> str:
    """Blank where that column is, without a look at the workings: LibreOffice recalculates saved blanks."""
    return f'IF({column}{{row}}="","",{shown})'


class WorkbookPage:
    """Column A is a margin. An area is given as Excel writes it, such as "B4" or "B4:D9"."""

    def __init__(self, book: Any, title: str, values: Calculation | None, has_macros: bool) -> None:
        self.book = book
        self.title = title
        self.has_macros = has_macros
        self.sheet = book.add_worksheet(title)
        self._values = values
        self._formats: dict[Style, Any] = {}

    def call(self, function: str, arguments: str, options: str = "options") -> str:
        """A call of the CC_ function, or with no macros of its XQ_ twin, which has no options."""
        return f"CC_{function}({arguments},{options})" if self.has_macros else f"XQ_{function}({arguments})"

    def begin(self, heading: str, subtitle: str, widths: Sequence[int]) -> None:
        """Set the columns from B on, in pixels, and the two title rows."""
        for column, width in enumerate([_MARGIN_PIXELS, *widths]):
            self.sheet.set_column_pixels(column, column, width)
        self.sheet.hide_gridlines(2)
        # With no password: it is there so that a paste that is too wide cannot bury a formula.
        self.sheet.protect(
            "", dict.fromkeys(("objects", "format_cells", "format_columns", "format_rows"), True)
        )
        self.sheet.set_default_row(_ROW_PIXELS * 0.75)
        self.sheet.set_row_pixels(0, 48)
        self.write("B1", heading, TITLE)
        self.write("B2", subtitle, SUBTITLE)

    def printed(self, area: str, one_page: bool) -> None:
        """Print the area on one landscape page, or on as many portrait pages as it takes."""
        self.sheet.print_area(area)
        self._set_up_printing(one_page)

    def printed_down_to(self, last_row: str, column: str) -> None:
        """Print as far as the row whose number is in the cell `last_row`."""
        corner, right, row = (self.reference(each)[1:] for each in ("A1", f"{column}1:{column}999", last_row))
        self.book.define_name(
            f"{quote_sheetname(self.title)}!_xlnm.Print_Area", f"={corner}:INDEX({right},{row})"
        )
        # LibreOffice takes no formula as a print area, and prints every column that shows.
        self.sheet.set_column(_TO_WORKINGS, 2 * _TO_WORKINGS, None, None, {"hidden": True})
        self._set_up_printing(one_page=False)
        # Even where all the rows print, no page is left with empty ones alone.
        self.sheet.fit_to_pages(1, 1)

    def _set_up_printing(self, one_page: bool) -> None:
        self.sheet.set_paper(_A4)
        self.sheet.set_margins(0.4, 0.4, 0.4, 0.7)
        self.sheet.set_footer("&L&8&F: &A&R&8Page &P of &N")
        self.sheet.fit_to_pages(1, int(one_page))
        if one_page:
            self.sheet.set_landscape()

    def write(self, area: str, value: object, look: Style = BODY) -> None:
        """A constant in the area's first cell, and the look on all of it."""
        for row, column in _cells(area):
            if isinstance(value, str):
                self.sheet.write_string(row, column, value, self._format(look))
            else:
                self.sheet.write(row, column, value, self._format(look))
            value = None

    def write_row(self, cell: str, values: Sequence[object], look: Style) -> None:
        row, column = _cells(cell)[0]
        for offset, value in enumerate(values):
            self.write(xl_rowcol_to_cell(row, column + offset), value, look)

    def paragraph(self, area: str, text: str, look: Style = PARAGRAPH) -> None:
        self.sheet.merge_range(area, "", self._format(look))
        self.write(area, text, look)

    def height(self, row: int, lines: float) -> None:
        self.sheet.set_row_pixels(row - 1, max(_ROW_PIXELS, round(17 * lines) + 6))

    def formula(self, cell: str, formula: str, look: Style, saved: str = "") -> None:
        """`saved` is what to show until Excel calculates, where the build cannot know the value."""
        row, column = _cells(cell)[0]
        self.sheet.write_formula(row, column, formula, self._format(look), saved or self._saved(row, column))

    def array(self, area: str, formula: str, *looks: Style) -> None:
        """An array formula, with one look for all its cells, for each column or for each cell.

        Unlike a spill, it is the same in every Excel, and Excel lets nobody cut a row out of it.
        """
        cells = _cells(area)
        for (row, column), each in zip(cells, cycle(looks)):
            look, value = self._format(each), self._saved(row, column)
            if (row, column) == cells[0]:
                self.sheet.write_array_formula(*cells[0], *cells[-1], formula, look, value)
            else:
                self.sheet.write_formula(row, column, SPILLED, look, value)

    def solved(self, area: str, formula: str, *looks: Style, shown: Sequence[str] = (AS_IT_IS,)) -> None:
        """Show the answers of an array formula that calls our functions, and keep it among the workings.

        LibreOffice recalculates array formulas on opening, and knows none of them. It does keep the saved
        values of the plain formulas that point to them, so the sheet still reads well there. `shown` has
        those formulas, as templates, for all columns or for each; "" leaves a column as it is.
        """
        cells = _cells(area)
        workings = [(row, column + _TO_WORKINGS) for row, column in cells]
        source = xl_range(*workings[0], *workings[-1])
        self.array(source, formula, *(replace(NOTE, number_format=each.number_format) for each in looks))
        for (row, column), worked, look, template in zip(cells, workings, cycle(looks), cycle(shown)):
            if pointer := template.format(answer=xl_rowcol_to_cell(*worked), row=row + 1):
                self.formula(xl_rowcol_to_cell(row, column), f"={pointer}", look)
        self.write("AB1", "Workings", TITLE)
        self.write(
            "AB2", "The range formulas whose answers this sheet shows, each in the same rows.", SUBTITLE
        )

    def name(self, name: str, area: str, whole_book: bool = False) -> None:
        """A name belongs to its sheet unless `whole_book`, so that a copy of the sheet has its own inputs."""
        scope = "" if whole_book else f"{quote_sheetname(self.title)}!"
        self.book.define_name(scope + name, self.reference(area))

    def reference(self, area: str) -> str:
        cells = _cells(area)
        return f"={quote_sheetname(self.title)}!{xl_range_abs(*cells[0], *cells[-1])}"

    def highlight(self, area: str, condition: str, look: dict[str, Any]) -> None:
        rule = {"type": "formula", "criteria": condition, "format": self.book.add_format(look)}
        self.sheet.conditional_format(area, rule)

    def captions(self, row: int, first_column: str, captions: Sequence[str]) -> None:
        """Make `row` one of headline figures, with these captions under it."""
        self.sheet.set_row_pixels(row - 1, 30)
        self.write_row(f"{first_column}{row + 1}", captions, CAPTION)

    def _saved(self, row: int, column: int) -> object:
        value = self._values.value(self.title, row + 1, column + 1) if self._values else 0
        if value is None or value in EXCEL_ERRORS:
            raise ValueError(f"{self.title}, row {row + 1}, column {column + 1} gives {value}.")
        return value

    def _format(self, look: Style) -> Any:
        if look not in self._formats:
            properties = {
                "num_format": look.number_format,
                "font_size": look.size,
                "bold": look.bold,
                "font_color": f"#{look.colour}",
                "bg_color": look.fill and f"#{look.fill}",
                "align": look.align,
                "valign": "vcenter" if look.vertical == "center" else look.vertical,
                "text_wrap": look.wrap,
                "indent": look.indent,
                "bottom": look.rule and 1,
                "bottom_color": look.rule and f"#{look.rule}",
            }
            self._formats[look] = self.book.add_format(
                {key: value for key, value in properties.items() if value}
            )
            self._formats[look].set_locked(not isinstance(look, Unlocked))
        return self._formats[look]


def _cells(area: str) -> list[tuple[int, int]]:
    left, top, right, bottom = range_boundaries(area)
    return [(row, column) for row in range(top - 1, bottom) for column in range(left - 1, right)]
