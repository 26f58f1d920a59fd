"""Values as a sheet can hold them. Text stays text, whatever it looks like."""

import math
import re
from datetime import date, datetime, time, timedelta
from functools import cache
from typing import Any

import numpy as np
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils.datetime import to_excel

from xlqueue.report import style
from xlqueue.report.style import Style

MAX_TEXT = 32_767
FIRST_YEAR = 1900

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Excel reads _x000D_ as a carriage return, unless its first underscore is escaped the same way.
_ESCAPE_LOOK_ALIKE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_FORMATS = {datetime: style.DATE_TIME, date: style.DATE, time: style.TIME, timedelta: style.DURATION}

Held = str | float | bool | None


def cell_text(text: str) -> str:
    """The text with a space for each character that xlsx forbids, cut to the length of a cell."""
    text = _ESCAPE_LOOK_ALIKE.sub("_x005F_", _NOT_IN_XML.sub(" ", text))
    if len(text) <= MAX_TEXT // 2:
        return text
    # Excel counts an emoji as two characters.
    units = text.encode("utf-16-le")
    return (
        text if len(units) <= 2 * MAX_TEXT else units[: 2 * MAX_TEXT - 2].decode("utf-16-le", "ignore") + "…"
    )


def held(value: object) -> tuple[Held, str]:
    """What a cell holds for a value, and the number format that the value needs if its column names none."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return (value if math.isfinite(value) else None), style.GENERAL
    if value is None or (isinstance(value, int) and abs(value) < 1e15):
        return value, style.GENERAL
    if type(value) in _FORMATS and getattr(value, "year", FIRST_YEAR) >= FIRST_YEAR:
        naive = value.replace(tzinfo=None) if isinstance(value, datetime | time) else value
        return to_excel(naive), _FORMATS[type(value)]
    return cell_text(str(value)) or None, style.GENERAL


def put(sheet: Any, row: int, column: int, value: object, look: Style = style.BODY) -> None:
    """Write one cell. Rows and columns count from 1."""
    cell = sheet.cell(row, column)
    cell.value, number_format = held(value)
    if isinstance(cell.value, str):
        cell.data_type = "s"
    dress(cell, look.showing(number_format) if look.number_format == style.GENERAL else look)


def dress(cell: Any, look: Style) -> None:
    cell.number_format = look.number_format
    cell.font, cell.fill, cell.alignment, cell.border = _parts(look)


@cache
def _parts(look: Style) -> tuple[Any, Any, Any, Any]:
    return (
        Font(name="Calibri", size=look.size, bold=look.bold, color=look.colour),
        PatternFill("solid", fgColor=look.fill) if look.fill else PatternFill(),
        Alignment(horizontal=look.align, vertical=look.vertical, wrap_text=look.wrap, indent=look.indent),
        Border(bottom=Side("thin", color=look.rule)) if look.rule else Border(),
    )
