"""The rows of a long table, written straight into the sheet that openpyxl has laid out and saved.

openpyxl builds an XML element for every cell, which would take most of the time of a long report.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import Any
from xml.sax.saxutils import escape

from openpyxl.cell import Cell
from openpyxl.utils import get_column_letter

from xlqueue.progress import Advance
from xlqueue.report.columns import OutputColumn, blocks, row_count
from xlqueue.report.style import DATE, DATE_TIME, DURATION, GENERAL, TIME, Style
from xlqueue.report.xlsx.cells import dress, held


class LongRows:
    """Rows that follow the last row of `sheet`, with a style for each column."""

    def __init__(self, sheet: Any, columns: Sequence[OutputColumn], looks: Sequence[Style]) -> None:
        self.sheet = sheet
        self.columns = columns
        self.first_row = sheet.max_row + 1
        self.last_row = sheet.max_row + row_count(columns)
        # The workbook must know every style before it is saved.
        style_ids = cache(self._style_ids)
        self._styles = [style_ids(look) for look in looks]

    def _style_ids(self, look: Style) -> dict[str, int]:
        """The style's number in the workbook, for each number format that a value can ask for."""
        ids = {}
        for asked in (GENERAL, DATE, TIME, DATE_TIME, DURATION):
            cell = Cell(self.sheet)
            dress(cell, look.showing(asked) if look.number_format == GENERAL else look)
            ids[asked] = cell.style_id
        return ids

    def sheet_xml(self, saved: bytes, advance: Advance | None) -> Iterator[bytes]:
        """The sheet as it was saved, with these rows in it."""
        corner = f"{get_column_letter(max(len(self.columns), self.sheet.max_column))}{self.last_row}"
        saved = re.sub(rb'(?<=<dimension ref=")[^"]*', f"A1:{corner}".encode(), saved, count=1)
        head, end, tail = saved.partition(b"</sheetData>")
        yield head
        for rows in blocks(self.columns, advance):
            numbers = [str(self.first_row + row) for row in range(rows.start, rows.stop)]
            cells = [self._cells(index, rows, numbers) for index in range(len(self.columns))]
            lines = (f'<row r="{n}">{"".join(row)}</row>' for n, *row in zip(numbers, *cells, strict=True))
            yield "".join(lines).encode()
        yield end + tail

    def _cells(self, index: int, rows: slice, numbers: list[str]) -> list[str]:
        column, styles, letter = self.columns[index], self._styles[index], get_column_letter(index + 1)
        contents = column.texts(rows, partial(_content, styles))
        return [rest and f'<c r="{letter}{n}" {rest}' for n, rest in zip(numbers, contents, strict=True)]


def _content(styles: dict[str, int], value: object) -> str:
    """A cell's XML after its address; nothing for a blank."""
    value, number_format = held(value)
    if value is None:
        return ""
    style = f's="{styles[number_format]}"'
    if isinstance(value, str):
        return f'{style} t="inlineStr"><is><t xml:space="preserve">{escape(value)}</t></is></c>'
    if isinstance(value, bool):
        return f'{style} t="b"><v>{value:d}</v></c>'
    return f"{style}><v>{value!r}</v></c>"
