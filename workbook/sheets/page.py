"""Write text, formulas and names on one worksheet, saving each formula with its value."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import cycle
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_cell_to_rowcol, xl_range, xl_range_abs, xl_rowcol_to_cell

from workbook.calculation import Calculation
from workbook.package import PLACEHOLDER_FORMULA
from workbook.sheets.areas import positions_in
from workbook.sheets.cell_styles import BODY, CAPTION, NOTE, PARAGRAPH, SUBTITLE, TITLE, Unlocked
from workbook.sheets.formulas import AS_IT_IS, NOT_SHOWN
from xlqueue.excel.cells import EXCEL_ERRORS
from xlqueue.report.style import Style

_MARGIN_PIXELS = 16
_ROW_PIXELS = 22
_TITLE_ROW_PIXELS = 48
_HEADLINE_ROW_PIXELS = 30
_TEXT_LINE_PIXELS = 17
_ROW_PADDING_PIXELS = 6
_POINTS_A_PIXEL = 0.75

# These are XlsxWriter's codes.
_NO_GRIDLINES_ON_SCREEN_OR_PAPER = 2
_A4_PAPER = 9
_ANY_NUMBER_OF_PAGES = 0
_THIN_BORDER = 1

#: The file's and the sheet's name on the left, and the page's number on the right, in 8 points.
_FOOTER = "&L&8&F: &A&R&8Page &P of &N"
_ALLOWED_WHEN_PROTECTED = {"objects": True, "format_cells": True, "format_columns": True, "format_rows": True}
#: The workings of a cell lie this many columns to its right, so those of column B are in column AB.
_COLUMNS_TO_WORKINGS = 26


class WorkbookPage:
    """One worksheet that is being written.

    A cell or an area is given as Excel writes it, such as "B4" or "B4:D9", and rows count from 1.
    Column A is a margin. The columns from AA on hold the workings: see `show_answers`.
    """

    def __init__(self, book: Any, title: str, calculation: Calculation | None, has_macros: bool) -> None:
        """Add a sheet named `title` to an XlsxWriter workbook.

        `calculation` gives the values with which formulas are saved, and None saves 0. `has_macros` says
        whether formulas call the CC_ functions or the XQ_ ones.
        """
        self.book = book
        self.title = title
        self.has_macros = has_macros
        self.sheet = book.add_worksheet(title)
        self._calculation = calculation
        self._formats: dict[Style, Any] = {}

    def begin(self, heading: str, subtitle: str, column_pixels: Sequence[int]) -> None:
        """Set the sheet up: protect it, hide its gridlines, and write the heading and subtitle in B1 and B2.

        `column_pixels` has the widths of the columns from B on. Column A is a narrow margin.
        """
        for column, width in enumerate([_MARGIN_PIXELS, *column_pixels]):
            self.sheet.set_column_pixels(column, column, width)
        self.sheet.hide_gridlines(_NO_GRIDLINES_ON_SCREEN_OR_PAPER)
        # There is no password. Protection only keeps a paste that is too wide from burying a formula.
        self.sheet.protect(password="", options=_ALLOWED_WHEN_PROTECTED)
        self.sheet.set_default_row(_ROW_PIXELS * _POINTS_A_PIXEL)
        self._set_row_pixels(1, _TITLE_ROW_PIXELS)
        self.write("B1", heading, TITLE)
        self.write("B2", subtitle, SUBTITLE)

    def function_call(self, function: str, arguments: str, options: str = "options") -> str:
        """Return formula text, without "=", that calls a function such as "SL" with `arguments`.

        With macros that is CC_SL(arguments,options). Without, it is XQ_SL(arguments), and `options` is
        ignored.
        """
        if self.has_macros:
            return f"CC_{function}({arguments},{options})"
        return f"XQ_{function}({arguments})"

    def write(self, area: str, value: object, style: Style = BODY) -> None:
        """Write a constant in an area's first cell, and give all its cells the style. None is a blank."""
        cell_format = self._format(style)
        first, *others = positions_in(area)
        if isinstance(value, str):
            # XlsxWriter's `write` would take text that starts with "=" for a formula.
            self.sheet.write_string(*first, value, cell_format)
        else:
            self.sheet.write(*first, value, cell_format)
        for row, column in others:
            self.sheet.write_blank(row, column, None, cell_format)

    def write_row(self, cell: str, values: Iterable[object], style: Style) -> None:
        """Write constants from a cell to the right."""
        row, first_column = xl_cell_to_rowcol(cell)
        for column, value in enumerate(values, first_column):
            self.write(xl_rowcol_to_cell(row, column), value, style)

    def write_column(self, cell: str, values: Iterable[object], style: Style) -> None:
        """Write constants from a cell downwards."""
        first_row, column = xl_cell_to_rowcol(cell)
        for row, value in enumerate(values, first_row):
            self.write(xl_rowcol_to_cell(row, column), value, style)

    def write_paragraph(self, area: str, text: str, style: Style = PARAGRAPH) -> None:
        """Merge an area's cells, and write text in them."""
        self.sheet.merge_range(area, "", self._format(style))
        self.write(area, text, style)

    def write_captions(self, cell: str, captions: Sequence[str]) -> None:
        """Write captions from a cell to the right, and make the row above tall enough for large figures."""
        row_index, _ = xl_cell_to_rowcol(cell)
        self.sheet.set_row_pixels(row_index - 1, _HEADLINE_ROW_PIXELS)
        self.write_row(cell, captions, CAPTION)

    def write_formula(self, cell: str, formula: str, style: Style, saved_text: str = "") -> None:
        """Write a formula in a cell, saved with its calculated value, or with `saved_text` if that is given.

        `saved_text` is for a value that the build cannot know.
        """
        row, column = xl_cell_to_rowcol(cell)
        value = saved_text or self._value_to_save(row, column)
        self.sheet.write_formula(row, column, formula, self._format(style), value)

    def write_array(self, area: str, formula: str, *styles: Style) -> None:
        """Write an array formula over an area, and save each of its cells with its calculated value.

        The styles repeat over the cells row by row, so give one for all, one for each column or one for each
        cell. Unlike a spill, an array is the same in every Excel, and Excel lets nobody cut a row out of it.
        """
        positions = positions_in(area)
        top_left = positions[0]
        bottom_right = positions[-1]
        for position, style in zip(positions, cycle(styles)):
            cell_format = self._format(style)
            value = self._value_to_save(*position)
            if position == top_left:
                self.sheet.write_array_formula(*top_left, *bottom_right, formula, cell_format, value)
            else:
                self.sheet.write_formula(*position, PLACEHOLDER_FORMULA, cell_format, value)

    def show_answers(
        self, area: str, formula: str, *styles: Style, shown_as: Sequence[str] = (AS_IT_IS,)
    ) -> None:
        """Show an array formula's answers in an area, through plain formulas that point to them.

        The array itself goes `_COLUMNS_TO_WORKINGS` columns to the right, under the title Workings.
        LibreOffice recalculates array formulas on opening, and knows none of xlqueue's functions. It does
        keep the saved values of plain formulas, so the sheet still reads well there.

        `shown_as` has templates of those plain formulas, in which {answer} is the array's cell and {row} the
        row's number. NOT_SHOWN leaves a cell as it is. There is one template, and one style, for all the
        cells, for each column or for each cell.
        """
        positions = positions_in(area)
        workings = [(row, column + _COLUMNS_TO_WORKINGS) for row, column in positions]
        workings_area = xl_range(*workings[0], *workings[-1])
        workings_styles = [replace(NOTE, number_format=style.number_format) for style in styles]
        self.write_array(workings_area, formula, *workings_styles)

        for (row, column), style, template in zip(positions, cycle(styles), cycle(shown_as)):
            if template == NOT_SHOWN:
                continue
            answer_cell = xl_rowcol_to_cell(row, column + _COLUMNS_TO_WORKINGS)
            shown = template.format(answer=answer_cell, row=row + 1)
            self.write_formula(xl_rowcol_to_cell(row, column), f"={shown}", style)

        subtitle = "The range formulas whose answers this sheet shows, each in the same rows."
        self.write("AB1", "Workings", TITLE)
        self.write("AB2", subtitle, SUBTITLE)

    def define_name(self, name: str, area: str, *, whole_book: bool = False) -> None:
        """Give an area a name that formulas can use: on this sheet only, or with `whole_book` on every sheet.

        A name that is the sheet's own lets a copy of the sheet have its own inputs.
        """
        if not whole_book:
            name = f"{quote_sheetname(self.title)}!{name}"
        self.book.define_name(name, f"={self.reference(area)}")

    def reference(self, area: str) -> str:
        """Return an absolute reference to an area of this sheet, such as 'Day plan'!$B$4:$D$9."""
        positions = positions_in(area)
        return f"{quote_sheetname(self.title)}!{xl_range_abs(*positions[0], *positions[-1])}"

    def highlight(self, area: str, condition: str, properties: dict[str, Any]) -> None:
        """Add a conditional format: an area's cells get XlsxWriter's `properties` where `condition` holds.

        That is a formula, written for the area's first cell.
        """
        rule = {"type": "formula", "criteria": condition, "format": self.book.add_format(properties)}
        self.sheet.conditional_format(area, rule)

    def set_row_height(self, row: int, lines: float) -> None:
        """Make a row, counted from 1, tall enough for some lines of text, and at least as tall as usual."""
        pixels = round(_TEXT_LINE_PIXELS * lines) + _ROW_PADDING_PIXELS
        self._set_row_pixels(row, max(_ROW_PIXELS, pixels))

    def print_on_one_page(self, area: str) -> None:
        """Set an area to print on one landscape page."""
        self.sheet.print_area(area)
        self._set_up_paper(pages_tall=1)
        self.sheet.set_landscape()

    def print_on_many_pages(self, area: str) -> None:
        """Set an area to print on as many portrait pages as it takes."""
        self.sheet.print_area(area)
        self._set_up_paper(pages_tall=_ANY_NUMBER_OF_PAGES)

    def print_down_to(self, last_row_cell: str, last_column: str) -> None:
        """Set the sheet to print on one portrait page, from A1 to `last_column` and a row that a cell gives.

        `last_row_cell` is the address of the cell that holds that row's number. This also hides the columns
        of workings, from AA on.
        """
        top_left = self.reference("A1")
        right_edge = self.reference(f"{last_column}1:{last_column}999")
        last_row = self.reference(last_row_cell)
        print_area = f"={top_left}:INDEX({right_edge},{last_row})"
        self.book.define_name(f"{quote_sheetname(self.title)}!_xlnm.Print_Area", print_area)
        # LibreOffice takes no formula as a print area, and prints every column that shows.
        self.sheet.set_column(_COLUMNS_TO_WORKINGS, 2 * _COLUMNS_TO_WORKINGS, options={"hidden": True})
        # With one page, even a program that prints all the rows leaves no page with empty ones alone.
        self._set_up_paper(pages_tall=1)

    def repeat_on_every_page(self, first_row: int, last_row: int) -> None:
        """Set the rows from `first_row` to `last_row`, counted from 1, to print at the top of every page."""
        self.sheet.repeat_rows(first_row - 1, last_row - 1)

    def _set_up_paper(self, pages_tall: int) -> None:
        """Set A4 paper, margins and a footer, and scale the sheet to one page wide and `pages_tall` high.

        A `pages_tall` of 0 allows any number of pages.
        """
        self.sheet.set_paper(_A4_PAPER)
        self.sheet.set_margins(left=0.4, right=0.4, top=0.4, bottom=0.7)
        self.sheet.set_footer(_FOOTER)
        self.sheet.fit_to_pages(width=1, height=pages_tall)

    def _set_row_pixels(self, row: int, pixels: int) -> None:
        """Set the height of a row, which counts from 1."""
        self.sheet.set_row_pixels(row - 1, pixels)

    def _value_to_save(self, row: int, column: int) -> object:
        """Return the calculated value of the formula at a row and a column that count from 0.

        Return 0 if the page has no calculation yet. Raise a ValueError if the value is blank or an Excel
        error.
        """
        if self._calculation is None:
            return 0
        value = self._calculation.value(self.title, row + 1, column + 1)
        if value is None or value in EXCEL_ERRORS:
            raise ValueError(f"{self.title}, row {row + 1}, column {column + 1} gives {value}.")
        return value

    def _format(self, style: Style) -> Any:
        """Return XlsxWriter's format for a style, made only once. It locks cells unless it is `Unlocked`."""
        if style not in self._formats:
            cell_format = self.book.add_format(_format_properties(style))
            cell_format.set_locked(not isinstance(style, Unlocked))
            self._formats[style] = cell_format
        return self._formats[style]


def _format_properties(style: Style) -> dict[str, object]:
    """Translate a style to the properties of an XlsxWriter format, leaving out those that are not set."""
    properties: dict[str, object] = {
        "num_format": style.number_format,
        "font_size": style.size,
        "bold": style.bold,
        "font_color": f"#{style.colour}",
        "align": style.align,
        "valign": "vcenter" if style.vertical == "center" else style.vertical,
        "text_wrap": style.wrap,
        "indent": style.indent,
    }
    if style.fill:
        properties["bg_color"] = f"#{style.fill}"
    if style.rule:
        properties["bottom"] = _THIN_BORDER
        properties["bottom_color"] = f"#{style.rule}"
    return {name: value for name, value in properties.items() if value}
