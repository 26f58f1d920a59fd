"""Put values into cells as a sheet can hold them. Text stays text, whatever it looks like."""

import math
import re
from datetime import date, datetime, time, timedelta
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils.datetime import to_excel

from xlqueue.report import style
from xlqueue.report.columns import OutputColumn
from xlqueue.report.style import Style
from xlqueue.units import EXCEL_FIRST_YEAR

#: The most UTF-16 units that a cell holds.
MAX_TEXT = 32_767
#: Excel keeps no more digits of a whole number, so a larger one is written as text.
_LARGEST_WHOLE = 1e15
#: A column is aligned by the first value among so many of its cells.
_CELLS_SEEN = 200

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Excel reads _x000D_ as a carriage return, unless its first underscore is escaped the same way.
_ESCAPE_LOOK_ALIKE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_FORMAT_OF_TYPE = {datetime: style.DATE_TIME, date: style.DATE, time: style.TIME, timedelta: style.DURATION}
#: Every number format that a value can ask for.
VALUE_FORMATS = (style.GENERAL, *_FORMAT_OF_TYPE.values())


class CellContent(NamedTuple):
    """What a cell holds for a value, and the number format that it needs if its column names none."""

    #: None leaves the cell blank.
    value: str | float | bool | None
    number_format: str = style.GENERAL


def cell_text(text: str) -> str:
    """Return text as an xlsx cell can hold it, with a space for each character that XML forbids.

    Text such as "_x000D_", which Excel would decode, is escaped. Text of more than `MAX_TEXT` UTF-16 units is
    cut to fit, and ends with "…".
    """
    text = _NOT_IN_XML.sub(" ", text)
    text = _ESCAPE_LOOK_ALIKE.sub("_x005F_", text)
    if len(text) <= MAX_TEXT // 2:
        return text
    # Excel counts an emoji as two characters, as UTF-16 does. Each takes two bytes there.
    encoded = text.encode("utf-16-le")
    if len(encoded) <= 2 * MAX_TEXT:
        return text
    return encoded[: 2 * (MAX_TEXT - 1)].decode("utf-16-le", "ignore") + "…"


def content_of(value: object) -> CellContent:
    """Return what a cell should hold for a value, and the number format that shows it.

    None, NaN, infinity and "" give None, for a blank. A date, time or duration gives Excel's serial number
    and a format to suit. Numbers and booleans are kept. All else becomes text, as do dates before
    `EXCEL_FIRST_YEAR` and integers with too many digits for Excel.
    """
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return CellContent(value if math.isfinite(value) else None)
    if value is None or (isinstance(value, int) and abs(value) < _LARGEST_WHOLE):
        return CellContent(value)
    if type(value) in _FORMAT_OF_TYPE and getattr(value, "year", EXCEL_FIRST_YEAR) >= EXCEL_FIRST_YEAR:
        without_zone = value.replace(tzinfo=None) if isinstance(value, datetime | time) else value
        return CellContent(to_excel(without_zone), _FORMAT_OF_TYPE[type(value)])
    return CellContent(cell_text(str(value)) or None)


def write_cell(sheet: Any, row: int, column: int, value: object, look: Style = style.BODY) -> None:
    """Write a value to one cell of an openpyxl sheet, in the style `look`. Rows and columns count from 1.

    Text is never taken as a formula. None, NaN and infinity leave the cell blank.
    """
    content = content_of(value)
    cell = sheet.cell(row, column)
    cell.value = content.value
    if isinstance(cell.value, str):
        # openpyxl would take text that starts with = as a formula.
        cell.data_type = "s"
    apply_style(cell, look, content.number_format)


def apply_style(cell: Any, look: Style, value_format: str) -> None:
    """Set an openpyxl cell's font, fill, alignment, border and number format from `look`.

    `value_format` is used as the number format if that of `look` is General.
    """
    cell.number_format = value_format if look.number_format == style.GENERAL else look.number_format
    cell.font, cell.fill, cell.alignment, cell.border = _openpyxl_styles(look)


def column_style(column: OutputColumn, look: Style) -> Style:
    """Return a copy of `look` with a column's number format, and aligned to suit its first filled value.

    Numbers go to the right. Text, dates, times and durations go to the left with an indent, as does a column
    that is blank in its first `_CELLS_SEEN` cells.
    """
    filled = (value for value in column.cells(slice(_CELLS_SEEN)) if value not in (None, ""))
    first = next(filled, "")
    look = look.showing(column.number_format)
    if isinstance(first, str | date | time | timedelta):
        return look.aligned("left", indent=1)
    return look.aligned("right")


@cache
def _openpyxl_styles(look: Style) -> tuple[Any, Any, Any, Any]:
    """Return a look as openpyxl's font, fill, alignment and border."""
    return (
        Font(name="Calibri", size=look.size, bold=look.bold, color=look.colour),
        PatternFill("solid", fgColor=look.fill) if look.fill else PatternFill(),
        Alignment(horizontal=look.align, vertical=look.vertical, wrap_text=look.wrap, indent=look.indent),
        Border(bottom=Side("thin", color=look.rule)) if look.rule else Border(),
    )
