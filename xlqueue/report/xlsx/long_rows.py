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
        """Hold a table whose rows will follow the last row of an openpyxl sheet when the workbook is saved.

        `looks` has a style for each column, and these are added to the workbook now. No cell is written yet.
        """
        self.sheet = sheet
        self.columns = columns
        self.first_row = sheet.max_row + 1
        self.last_row = sheet.max_row + row_count(columns)
        # The workbook must know every style before it is saved.
        ids_by_look = {look: self._register_styles(look) for look in dict.fromkeys(looks)}
        self._style_ids = [ids_by_look[look] for look in looks]

    def sheet_xml(self, saved_xml: bytes, advance: Advance | None) -> Iterator[bytes]:
        """Yield `saved_xml` in pieces, with this table's rows added after its own and its range updated.

        `saved_xml` is the sheet as openpyxl saved it. `advance` is called with the number of rows in each
        block.
        """
        last_column = get_column_letter(max(len(self.columns), self.sheet.max_column))
        saved_xml = _DIMENSION.sub(f"A1:{last_column}{self.last_row}".encode(), saved_xml, count=1)
        head, end_of_rows, tail = saved_xml.partition(b"</sheetData>")
        yield head
        for rows in blocks(self.columns, advance):
            yield self._rows_xml(rows).encode()
        yield end_of_rows + tail

    def _register_styles(self, look: Style) -> dict[str, int]:
        """Add a style to the workbook for each of `VALUE_FORMATS`, and return the style's id by that format.

        Those are General and the formats of dates and times. If `look` has a format of its own, all keep
        that.
        """
        ids = {}
        for number_format in VALUE_FORMATS:
            cell = Cell(self.sheet)
            apply_style(cell, look, number_format)
            ids[number_format] = cell.style_id
        return ids

    def _rows_xml(self, rows: slice) -> str:
        """Return the XML <row> elements, as one text, for a slice of the table's rows counted from 0."""
        row_numbers = [str(self.first_row + row) for row in range(rows.start, rows.stop)]
        cells_by_column = [self._cells_xml(index, rows, row_numbers) for index in range(len(self.columns))]
        numbered_rows = zip(row_numbers, *cells_by_column, strict=True)
        return "".join(f'<row r="{number}">{"".join(cells)}</row>' for number, *cells in numbered_rows)

    def _cells_xml(self, index: int, rows: slice, row_numbers: list[str]) -> list[str]:
        """Return each cell's <c> element for one column and a slice of the table's rows, or "" for a blank.

        `index` is the column's position from 0, and `row_numbers` are those rows' numbers on the sheet.
        """
        letter = get_column_letter(index + 1)
        endings = self.columns[index].texts(rows, partial(_xml_after_address, self._style_ids[index]))
        return [
            f'<c r="{letter}{number}" {ending}' if ending else ""
            for number, ending in zip(row_numbers, endings, strict=True)
        ]


def _xml_after_address(style_ids: dict[str, int], value: object) -> str:
    """Return what follows `<c r="A1" ` in a cell's XML: its style, type, value and end tag, or "" if blank.

    `style_ids` has the id of the style to use for each number format that a value can need.
    """
    held, number_format = content_of(value)
    if held is None:
        return ""
    style = f's="{style_ids[number_format]}"'
    if isinstance(held, str):
        return f'{style} t="inlineStr"><is><t xml:space="preserve">{escape(held)}</t></is></c>'
    if isinstance(held, bool):
        return f'{style} t="b"><v>{held:d}</v></c>'
    return f"{style}><v>{held!r}</v></c>"
