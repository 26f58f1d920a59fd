"""Mend a sheet of an xlsb file: keep its errors as text, and drop stray cells.

Microsoft's [MS-XLSB] defines the format. A sheet is a run of records, each a type, a size and a body. A row's
header is followed by a record for each of its cells. A cell's body has four bytes for its column, four for
its style, and then its value.
"""

import struct
from collections.abc import Iterator

from xlqueue.reading.cells.column import error_text
from xlqueue.reading.formats.mending.edits import Edits, FilledCells, apply_edits

#: The types of record: BrtRowHdr, BrtCellSt, and BrtCellError with BrtFmlaError.
_ROW_HEADER = 0
_TEXT_CELL = 6
_ERROR_CELLS = (3, 11)
#: Every type of cell with a value or a formula. Type 1 is a blank cell that has only a style.
_FILLED_CELLS = range(2, 12)

#: Where a cell's value starts within its body.
_VALUE_OFFSET = 8
#: A row, a column or a length of text: four bytes, the lowest first.
_UINT32 = struct.Struct("<I")
#: A record's type and size have seven bits in each byte, the lowest first. The top bit says that more follow.
_VARINT_BITS = 7
_VARINT_VALUE = 0x7F
_VARINT_CONTINUES = 0x80
_LONGEST_VARINT = 4


def mend_xlsb(content: bytes) -> tuple[bytes, list[str]]:
    """Return an xlsb sheet's bytes made safe for calamine to read, and the names of the cells dropped.

    Errors become text such as "#N/A", so that they are not read as blanks. Stray cells, far from any table,
    are dropped, and named as in "CV9000". Raise FileError if the sheet is too spread out even so.
    """
    cells = FilledCells()
    error_edits: Edits = {}
    row = 0
    for record_type, start, body, end in _records(content):
        if record_type == _ROW_HEADER:
            (row,) = _UINT32.unpack_from(content, body)
        elif record_type in _FILLED_CELLS:
            (column,) = _UINT32.unpack_from(content, body)
            cells.add(row, column, start, end)
            if record_type in _ERROR_CELLS:
                error_edits[start, end] = _error_as_text(content, body)
    stray_edits, stray_names = cells.drop_strays()
    # An error that is also a stray is dropped.
    return apply_edits(content, error_edits | stray_edits), stray_names


def _error_as_text(content: bytes, body: int) -> bytes:
    """Return the record of a text cell, such as "#N/A", for the error cell whose body starts at `body`."""
    column_and_style = content[body : body + _VALUE_OFFSET]
    text = error_text(content[body + _VALUE_OFFSET])
    new_body = column_and_style + _UINT32.pack(len(text)) + text.encode("utf-16-le")
    # The type and the size are both under 128, so each takes one byte.
    return bytes([_TEXT_CELL, len(new_body)]) + new_body


def _records(content: bytes) -> Iterator[tuple[int, int, int, int]]:
    """Yield each record's type, and the offsets at which it starts, its body starts and it ends."""
    start = 0
    while start < len(content):
        record_type, size_start = _read_varint(content, start)
        size, body = _read_varint(content, size_start)
        end = body + size
        yield record_type, start, body, end
        start = end


def _read_varint(content: bytes, start: int) -> tuple[int, int]:
    """Return the integer of one to four bytes that starts at an offset, and the offset just after it."""
    number = 0
    for index in range(_LONGEST_VARINT):
        byte = content[start + index]
        number |= (byte & _VARINT_VALUE) << (_VARINT_BITS * index)
        if byte < _VARINT_CONTINUES:
            break
    return number, start + index + 1
