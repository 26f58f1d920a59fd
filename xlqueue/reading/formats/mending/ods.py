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
    """Return an ods file's content.xml made safe for calamine to read, and the names of the cells it emptied.

    Errors, and formulas with no saved value, become text, so that they are not read as blanks. Stray cells,
    far from any table, are emptied, and named as in "CV9000". Raise FileError if the sheets would take too
    much memory.
    """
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
    """Return the XML of a text cell that holds UNSAVED_FORMULA, to replace a formula with no saved value.

    It is repeated over as many columns as the matched cell was.
    """
    repeats = _COLUMNS_REPEATED.search(formula_cell[0])
    return _TEXT_CELL % (repeats[0] if repeats else b"", UNSAVED_FORMULA.encode())


def _filled_cells_by_sheet(xml: bytes) -> Iterator[FilledCells]:
    """Yield, for each sheet in an ods file's XML, the row, column and span of bytes of every filled cell.

    A repeated cell is listed at each row and column that it fills. What comes before the first sheet is
    yielded first, as a sheet with no cells. Raise FileError if the repeats come to too many cells or too much
    text.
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
        """Start the counts of repeated cells and of their text at 0.

        The size of the workbook's `xml` sets their limits.
        """
        self._xml = xml
        self._cell_count = 0
        self._text_bytes = 0

    def add(self, copies: int, cell_bytes: int) -> None:
        """Add a repeated cell's copies, and their bytes of text, to the totals. A single copy is ignored.

        `cell_bytes` is the size of the cell's XML, tags included. Raise FileError once either total is more
        than the workbook's size allows.
        """
        if copies == 1:
            return
        self._cell_count += copies
        self._text_bytes += copies * max(cell_bytes - _TAG_BYTES_A_CELL, 0)
        check_repeated_cells(self._cell_count, self._xml)
        check_repeated_text(self._text_bytes, self._xml)
