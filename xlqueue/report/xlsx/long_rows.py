"""Write the rows of a long table straight into the XML of a sheet that openpyxl has laid out and saved.

openpyxl builds an XML element for every cell, which would take most of the time of a long report.
"""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any
from xml.sax.saxutils import escape

from openpyxl.cell import Cell
from openpyxl.utils import get_column_letter

from xlqueue.progress import Advance
from xlqueue.report.columns import Columns, blocks, row_count
from xlqueue.report.style import Style
from xlqueue.report.xlsx.cells import VALUE_FORMATS, apply_style, content_of

#: The range that a sheet's XML says it uses. Some readers trust it.
_DIMENSION = re.compile(rb'(?<=<dimension ref=")[^"]*')


class LongRows:
    """The rows that end a sheet. They are held here, and not by openpyxl, until the workbook is saved."""

    def __init__(self, sheet: Any, columns: Columns, looks: Sequence[Style]) -> None:
        """Set a table to follow the last row of an openpyxl sheet, with a look for each column."""
        self.sheet = sheet
        self.columns = columns
        self.first_row = sheet.max_row + 1
        self.last_row = sheet.max_row + row_count(columns)
        # The workbook must know every style before it is saved.
        ids_by_look = {look: self._register_styles(look) for look in dict.fromkeys(looks)}
        self._style_ids = [ids_by_look[look] for look in looks]

    def sheet_xml(self, saved_xml: bytes, advance: Advance | None) -> Iterator[bytes]:
        """Yield, piece by piece, the sheet's XML as openpyxl saved it, with these rows put in."""
        last_column = get_column_letter(max(len(self.columns), self.sheet.max_column))
        saved_xml = _DIMENSION.sub(f"A1:{last_column}{self.last_row}".encode(), saved_xml, count=1)
        head, end_of_rows, tail = saved_xml.partition(b"</sheetData>")
        yield head
        for rows in blocks(self.columns, advance):
            yield self._rows_xml(rows).encode()
        yield end_of_rows + tail

    def _register_styles(self, look: Style) -> dict[str, int]:
        """Add a look to the workbook in each format that a value can ask for, and return ids by format."""
        ids = {}
        for number_format in VALUE_FORMATS:
            cell = Cell(self.sheet)
            apply_style(cell, look, number_format)
            ids[number_format] = cell.style_id
        return ids

    def _rows_xml(self, rows: slice) -> str:
        """Return the XML of some rows of the table."""
        row_numbers = [str(self.first_row + row) for row in range(rows.start, rows.stop)]
        cells_by_column = [self._cells_xml(index, rows, row_numbers) for index in range(len(self.columns))]
        numbered_rows = zip(row_numbers, *cells_by_column, strict=True)
        return "".join(f'<row r="{number}">{"".join(cells)}</row>' for number, *cells in numbered_rows)

    def _cells_xml(self, index: int, rows: slice, row_numbers: list[str]) -> list[str]:
        """Return the XML of each cell of one column in some rows, with "" for a blank."""
        letter = get_column_letter(index + 1)
        endings = self.columns[index].texts(rows, partial(_xml_after_address, self._style_ids[index]))
        return [
            f'<c r="{letter}{number}" {ending}' if ending else ""
            for number, ending in zip(row_numbers, endings, strict=True)
        ]


def _xml_after_address(style_ids: dict[str, int], value: object) -> str:
    """Return the rest of a cell's XML after its address, or "" for a blank."""
    held, number_format = content_of(value)
    if held is None:
        return ""
    style = f's="{style_ids[number_format]}"'
    if isinstance(held, str):
        return f'{style} t="inlineStr"><is><t xml:space="preserve">{escape(held)}</t></is></c>'
    if isinstance(held, bool):
        return f'{style} t="b"><v>{held:d}</v></c>'
    return f"{style}><v>{held!r}</v></c>"
