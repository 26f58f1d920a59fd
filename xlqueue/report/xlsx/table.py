"""Write a sheet that is one long table."""

from dataclasses import replace
from typing import Any

import numpy as np
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from xlqueue.report import style
from xlqueue.report.columns import Columns, OutputColumn, row_count
from xlqueue.report.sheets import Highlight, TableSheet
from xlqueue.report.xlsx.book import Book
from xlqueue.report.xlsx.cells import column_style, content_of, write_cell

#: The table's first row, under its header.
FIRST_ROW = 2

#: A column has room for so many characters at least and at most, and for a margin beside its longest.
_NARROWEST = 6
_WIDEST = 70
_MARGIN = 3
#: In points. It leaves room for a heading of two lines above the filter's button.
_HEADER_HEIGHT = 44


def add_table(book: Book, table: TableSheet) -> Any:
    """Add a table to a workbook as a sheet of its own, and return the openpyxl sheet.

    The header is in row 1, frozen and with a filter. The table's widths, highlights and tab colour are
    applied, and other widths are fitted. Raise FileError if it is too big for a sheet.
    """
    columns = table.columns
    widths = [table.widths.get(column.name) or _fitted_width(column) for column in columns]
    sheet = book.add_sheet(table.name, widths, is_landscape=True)
    looks = [column_style(column, style.BODY) for column in columns]
    for number, (column, look) in enumerate(zip(columns, looks, strict=True), 1):
        # Top alignment keeps the words clear of the filter's button.
        header = replace(style.HEADER, align=look.align, indent=look.indent, vertical="top")
        write_cell(sheet, 1, number, column.heading, header)
    sheet.row_dimensions[1].height = _HEADER_HEIGHT
    book.add_rows(sheet, columns, looks, table.frozen_columns)
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{row_count(columns) + 1}"
    for highlight in table.highlights:
        _add_highlight(sheet, columns, highlight)
    if table.tab_colour:
        sheet.sheet_properties.tabColor = table.tab_colour
    return sheet


def _add_highlight(sheet: Any, columns: Columns, highlight: Highlight) -> None:
    """Add a conditional format that colours the rows in which `highlight.column` has the highlight's text.

    Text of None matches a blank. The first `highlight.column_count` columns are coloured, or with None only
    the tested one. As it is a rule, the colours follow the rows through a sort.
    """
    names = [column.name for column in columns]
    tested = get_column_letter(names.index(highlight.column) + 1)
    colours = {
        "font": Font(color=highlight.text_colour),
        "fill": PatternFill("solid", bgColor=highlight.fill_colour),
    }
    left = "A" if highlight.column_count else tested
    right = get_column_letter(highlight.column_count) if highlight.column_count else tested
    if highlight.text is None:
        rule = FormulaRule([f"ISBLANK(${tested}{FIRST_ROW})"], **colours)
    else:
        rule = FormulaRule([f'${tested}{FIRST_ROW}="{highlight.text}"'], **colours)
    sheet.conditional_formatting.add(f"{left}{FIRST_ROW}:{right}{row_count(columns) + 1}", rule)


def _fitted_width(column: OutputColumn) -> float:
    """Return a width in characters that fits a column's values, and its heading on two lines.

    It allows for at least `_NARROWEST` characters plus `_MARGIN`, and is never over `_WIDEST`.
    """
    longest_word = max(map(len, column.heading.split()), default=0)
    half_the_heading = len(column.heading) // 2 + 1
    longest = max(longest_word, half_the_heading, _longest_value(column), _NARROWEST)
    return min(longest + _MARGIN, _WIDEST)


def _longest_value(column: OutputColumn) -> int:
    """Estimate how many characters a column's widest cell shows.

    An array of floats counts as its largest finite size with a sign, commas and one decimal. Otherwise it is
    the longest text, or one more than the length of any value's number format, such as a date's.
    """
    if column.holds_floats:
        sizes = np.abs(column.values)
        largest = sizes[np.isfinite(sizes)].max(initial=0)
        return len(f"-{largest:,.1f}")
    values = set(column.cells())
    text_lengths = [len(value) for value in values if isinstance(value, str)]
    # A date or a time is about as long as its number format.
    example_of_type = {type(value): value for value in values}
    format_lengths = [len(content_of(value).number_format) + 1 for value in example_of_type.values()]
    return max(text_lengths + format_lengths, default=0)
