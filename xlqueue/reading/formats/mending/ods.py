"""Mend the sheets of an ods file: keep their errors and unsaved formulas as text, and drop stray cells.

One part holds every sheet, in this form. No cell gives its place, so places are found by counting, and one
tag may stand for many equal rows or cells.

    <table:table table:name="Calls">
      <table:table-row table:number-rows-repeated="2">
        <table:table-cell table:number-columns-repeated="3"/>
        <table:table-cell office:value-type="float" office:value="120"><text:p>120</text:p></table:table-cell>
      </table:table-row>
    </table:table>
"""

import re
from collections.abc import Iterator
from itertools import product

from xlqueue.reading.cells.column import UNSAVED_FORMULA
from xlqueue.reading.formats.mending.edits import Edits, FilledCells, apply_edits
from xlqueue.reading.formats.mending.repeats import check_repeated_cells, check_repeated_text

#: LibreOffice gives an error cell an empty value, which calamine prefers to the text that the cell shows.
_ERROR_ATTRIBUTES = b' office:string-value="" calcext:value-type="error"'
#: A stray cell is emptied and not removed, so that the cells after it keep their places.
_EMPTY_CELL = b"<table:table-cell/>"
#: It takes the attribute that repeats it, if any, and its text.
_TEXT_CELL = b'<table:table-cell%b office:value-type="string"><text:p>%b</text:p></table:table-cell>'
_COLUMNS_REPEATED = re.compile(rb"""\stable:number-columns-repeated=["']\d+["']""")
#: How the end tag of a cell ends, whether or not a merged cell covers it.
_END_OF_CELL = b"table-cell>"
#: About this many of a cell's bytes are tags and not text.
_TAG_BYTES_A_CELL = 200

_UNSAVED_FORMULA_CELL = re.compile(
    rb"""
    <table:table-cell
    (?! [^<>]* value-type )                         # It has no value,
    [^<>]* [ ]table:formula="[^"]*"                 # it has a formula,
    [^<>]* />                                       # and it shows no text.
    """,
    re.VERBOSE,
)
#: The whole start tag of a sheet, a row or a cell.
_TAG = re.compile(
    rb"""
    <table: (?:covered-)? table                     # A covered cell lies under a merged one.
    (?P<element> -row | -cell | ) (?=[\s/>])        # A sheet's tag has neither ending.
    (?: [^<>]*? (?:rows|columns)-repeated=["'] (?P<repeats> \d{1,18} ) )?
    [^<>]*+ >
    """,
    re.VERBOSE,
)


def mend_ods(xml: bytes) -> tuple[bytes, list[str]]:
    """Return the XML of an ods file's sheets mended, and the names of the stray cells that were dropped."""
    xml = xml.replace(_ERROR_ATTRIBUTES, b"")
    xml = _UNSAVED_FORMULA_CELL.sub(_marked_as_unsaved, xml)
    edits: Edits = {}
    stray_names = []
    for cells in _filled_cells_by_sheet(xml):
        sheet_edits, sheet_stray_names = cells.drop_strays(_EMPTY_CELL)
        edits |= sheet_edits
        stray_names += sheet_stray_names
    return apply_edits(xml, edits), stray_names


def _marked_as_unsaved(formula_cell: re.Match[bytes]) -> bytes:
    """Return a cell of text that marks a formula with no saved value, and spans as many columns as it did."""
    repeats = _COLUMNS_REPEATED.search(formula_cell[0])
    return _TEXT_CELL % (repeats[0] if repeats else b"", UNSAVED_FORMULA.encode())


def _filled_cells_by_sheet(xml: bytes) -> Iterator[FilledCells]:
    """Yield the filled cells of each sheet, with a repeated cell at each of its places.

    What comes before the first sheet counts as a sheet with no cells. Too many repeats are refused.
    """
    repeats_so_far = _RepeatTally(xml)
    cells = FilledCells()
    # These are the rows that the latest row's tag stands for, and the column of its next cell.
    rows = range(0)
    column = 0
    for tag in _TAG.finditer(xml):
        repeats = int(tag["repeats"] or 1)
        if not tag["element"]:
            yield cells
            cells = FilledCells()
            rows = range(0)
        elif tag["element"] == b"-row":
            rows = range(rows.stop, rows.stop + repeats)
            column = 0
        else:
            if b"value" in tag[0]:
                start, end = _span_of_cell(xml, tag)
                repeats_so_far.add(copies=len(rows) * repeats, cell_bytes=end - start)
                for cell_row, cell_column in product(rows, range(column, column + repeats)):
                    cells.add(cell_row, cell_column, start, end)
            column += repeats
    yield cells


def _span_of_cell(xml: bytes, start_tag: re.Match[bytes]) -> tuple[int, int]:
    """Return where the bytes of a whole cell start and end, given its start tag."""
    if start_tag[0].endswith(b"/>"):
        return start_tag.span()
    return start_tag.start(), xml.index(_END_OF_CELL, start_tag.end()) + len(_END_OF_CELL)


class _RepeatTally:
    """Adds up the cells and the text that a workbook's repeated cells stand for."""

    def __init__(self, xml: bytes) -> None:
        """Start from nothing. The size of the workbook's XML sets the limits."""
        self._xml = xml
        self._cell_count = 0
        self._text_bytes = 0

    def add(self, copies: int, cell_bytes: int) -> None:
        """Count a filled cell's copies if it is repeated, and refuse the workbook once there are too many."""
        if copies == 1:
            return
        self._cell_count += copies
        self._text_bytes += copies * max(cell_bytes - _TAG_BYTES_A_CELL, 0)
        check_repeated_cells(self._cell_count, self._xml)
        check_repeated_text(self._text_bytes, self._xml)
