"""Write a sheet of heat maps."""

from dataclasses import replace
from typing import Any

import numpy as np
from openpyxl.formatting.rule import ColorScaleRule
from openpyxl.utils import get_column_letter

from xlqueue.numerics.arrays import Floats
from xlqueue.report import style
from xlqueue.report.columns import OutputColumn
from xlqueue.report.sheets import HeatMapSheet
from xlqueue.report.xlsx.book import Book
from xlqueue.report.xlsx.cells import write_cell

_HEADER_ROW = 3
#: In characters: enough for a time such as 08:30, and for a date with its weekday.
_NARROWEST_CELL = 5.3
_NARROWEST_LABEL = 16

_CELL = replace(style.BODY, size=9, align="center")
_LABEL = replace(style.BODY, size=9, align="left")
_HEADER = replace(style.HEADER, size=9, wrap=False)


def add_heat_map(book: Book, heat_map: HeatMapSheet) -> None:
    """Add a sheet to a workbook with a heat map's title, headers, row labels and grids of numbers.

    The grids stand one under another, each with its own scale of colour. The headers and labels stay in view.
    """
    labels = heat_map.row_labels
    grid = np.vstack(heat_map.blocks)
    cell_look, cell_width = _cell_look_and_width(grid, heat_map.is_signed)
    column_count = len(heat_map.column_labels)
    widths = [_label_width(column) for column in labels] + [cell_width] * column_count
    sheet = book.add_sheet(heat_map.name, widths, is_landscape=True)
    sheet.sheet_view.showGridLines = False
    _write_head(sheet, heat_map)

    columns = [*labels, *(OutputColumn("", values) for values in grid.T)]
    looks = [_LABEL] * len(labels) + [cell_look] * column_count
    book.add_rows(sheet, columns, looks, frozen_columns=len(labels))

    left = get_column_letter(len(labels) + 1)
    right = get_column_letter(len(columns))
    top = _HEADER_ROW + 1
    for block in heat_map.blocks:
        cells = f"{left}{top}:{right}{top + len(block) - 1}"
        sheet.conditional_formatting.add(cells, _colour_scale(block, heat_map.is_signed))
        top += len(block)


def _write_head(sheet: Any, heat_map: HeatMapSheet) -> None:
    """Write a heat map's title in row 1 of an openpyxl sheet, any note in row 2, then its headers."""
    write_cell(sheet, 1, 1, heat_map.title, replace(style.HEADING, rule=None))
    if heat_map.note:
        write_cell(sheet, 2, 1, heat_map.note, _LABEL)
    for number, column in enumerate(heat_map.row_labels, 1):
        write_cell(sheet, _HEADER_ROW, number, column.heading, _HEADER.aligned("left"))
    for number, text in enumerate(heat_map.column_labels, len(heat_map.row_labels) + 1):
        write_cell(sheet, _HEADER_ROW, number, text, _HEADER.aligned("center"))


def _cell_look_and_width(grid: Floats, is_signed: bool) -> tuple[style.Style, float]:
    """Return the style of a heat map's cells, and a width in characters that fits the largest number.

    They show one decimal if any value has a fraction, and else none. With `is_signed`, positive values show a
    plus sign. The width is at least `_NARROWEST_CELL`.
    """
    sizes = np.nan_to_num(np.abs(grid))
    decimals = 1 if (sizes % 1).any() else 0
    number_format = "0.0" if decimals else "0"
    if is_signed:
        number_format = f"+{number_format};-{number_format};0"
    widest = f"{sizes.max():+.{decimals}f}"
    return _CELL.showing(number_format), max(_NARROWEST_CELL, len(widest) + 0.5)


def _label_width(column: OutputColumn) -> float:
    """Return a width in characters: one more than the longest label, but at least `_NARROWEST_LABEL`."""
    return max(_NARROWEST_LABEL, *(len(str(label)) + 1 for label in column.values))


def _colour_scale(block: Floats, is_signed: bool) -> Any:
    """Return an openpyxl colour scale for a grid, from white at 0 through yellow to orange at its largest.

    With `is_signed`, it runs from red through white at 0 to blue, reaching the largest absolute value each
    way.
    """
    largest = float(np.nan_to_num(np.abs(block)).max()) or 1.0
    if is_signed:
        return ColorScaleRule("num", -largest, "EE7B6F", "num", 0, style.WHITE, "num", largest, "6FA8DC")
    return ColorScaleRule("num", 0, style.WHITE, "num", largest / 2, "FFE699", "num", largest, "F08A4B")
