"""Makes a zipped workbook safe to hand to calamine.

Calamine gives a blank for an error and for a formula with no saved value, which would pass for zero calls.
It also ends the process if it runs out of memory, which a few far cells can bring about.
So such cells are rewritten as text, or dropped, in a copy that is held in memory.
"""

import io
import re
import struct
import zipfile
from array import array
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numpy as np

from xlqueue.errors import FileError
from xlqueue.numerics.arrays import Ints
from xlqueue.reading.cells.column import ERRORS, UNSAVED_FORMULA
from xlqueue.reading.formats.limits import MAX_PACKING, MAX_UNPACKED_BYTES, MEGABYTE, check_limit
from xlqueue.reading.formats.sheet import column_position
from xlqueue.reading.formats.strays import find_strays, is_compact

_ROWS_IN_EXCEL = 1_048_576
#: Bytes that calamine needs for each filled cell, besides its text.
_CELL_BYTES = 80
#: Cells and bytes of text that repeats may add to a workbook, however small it is.
_FREE_CELLS, _FREE_TEXT = 2_000_000, 200 * MEGABYTE


def mend_package(data: bytes) -> tuple[bytes, list[str]]:
    """The workbook, and the names of the stray cells that were dropped from it."""
    strays: list[str] = []
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        parts = package.infolist()
        _check_package(parts, len(data))
        mended, most_cells = {}, 0
        settings = package.read("xl/workbook.xml") if "xl/workbook.xml" in package.namelist() else b""
        recalculates = b'fullCalcOnLoad="1"' in settings
        text_sizes = _shared_text_sizes(package)
        for part in parts:
            # Reading every part proves that none is larger than it claims.
            content = package.read(part)
            if mend := _mender(part.filename, recalculates):
                _check_shared_text(content, text_sizes)
                most_cells = max(most_cells, content.count(b"c>") + content.count(b"-cell>"))
                if (changed := mend(content, strays)) != content:
                    mended[part.filename] = changed
        del content
        if mended:
            copy = io.BytesIO()
            with zipfile.ZipFile(copy, "w") as target:
                for name in dict.fromkeys(package.namelist()):
                    target.writestr(name, mended.pop(name, b"") or package.read(name))
            data = copy.getvalue()
    # Where memory is short, this raises an error that can be explained.
    np.empty(most_cells * _CELL_BYTES, dtype=np.uint8)
    return data, strays


def _shared_text_sizes(package: zipfile.ZipFile) -> Ints:
    """The bytes of each text that cells can refer to by its number."""
    name = next((name for name in package.namelist() if name.lower().endswith("sharedstrings.xml")), None)
    xml = package.read(name) if name else b""
    return np.diff([*(found.start() for found in re.finditer(rb"<(?:\w+:)?si[ >/]", xml)), len(xml)])


def _check_shared_text(xml: bytes, sizes: Ints) -> None:
    """Calamine makes a copy of a text for each cell that refers to it."""
    if sizes.max(initial=0) * xml.count(b"v>") / 2 > _FREE_TEXT + 10 * len(xml):
        used = np.array(re.findall(rb"""t=["']s["'][^<>]*>\s*<[\w:]+>(\d{1,9})<""", xml), dtype=np.intp)
        _check_text(int(sizes[used[used < len(sizes)]].sum()), xml)


def _check_text(size: int, xml: bytes) -> None:
    check_limit(size // MEGABYTE, (_FREE_TEXT + 10 * len(xml)) // MEGABYTE, "MB of repeated text")


def _check_package(parts: list[zipfile.ZipInfo], packed: int) -> None:
    unpacked = sum(part.file_size for part in parts)
    check_limit(unpacked // MEGABYTE, MAX_UNPACKED_BYTES // MEGABYTE, "MB once unpacked")
    if unpacked > max(50 * MEGABYTE, MAX_PACKING * packed):
        raise FileError(
            f"It unpacks to {unpacked // MEGABYTE:,} MB, and the limit is {MAX_PACKING} times its "
            "own size. Copy the table to a new workbook."
        )
    if not any(_mender(part.filename) for part in parts):
        raise FileError("It is a zip file with no sheets in it. Unzip it, or save the table as xlsx or CSV.")


def _mender(part: str, recalculates: bool = False) -> Callable[[bytes, list[str]], bytes] | None:
    if re.search(r"^xl[/\\].*sheet[^/\\]*\.xml$|worksheets[/\\][^/\\]*\.xml$", part, re.IGNORECASE):
        return partial(_mend_xlsx, recalculates=recalculates)
    if re.search(r"worksheets/[^/]*\.bin$", part):
        return _mend_xlsb
    return _mend_ods if part == "content.xml" else None


def _without_strays(cells: "array[int]", strays: list[str]) -> dict[tuple[int, int], bytes]:
    """The changes that drop them. `cells` has each one's row, column, start and end."""
    table = np.frombuffer(cells, dtype=np.int64).reshape(-1, 4)
    stray = find_strays(table[:, 0], table[:, 1], strays)
    return dict.fromkeys(map(tuple, table[stray, 2:].tolist()), b"")


def _replace(content: bytes, changes: dict[tuple[int, int], bytes]) -> bytes:
    pieces, done = [], 0
    for (start, end), replacement in sorted(changes.items()):
        pieces += [content[done:start], replacement]
        done = end
    return b"".join([*pieces, content[done:]])


def _mend_xlsx(xml: bytes, strays: list[str], recalculates: bool) -> bytes:
    found = re.search(rb"<(\w+:|)sheetData", xml)
    if not found:
        return xml

    def prefixed(tags: bytes) -> bytes:
        return tags.replace(b"~", found[1])

    xml = re.sub(rb""" t=["']e["'](?=[^<>]*>)""", b' t="str"', xml)
    if re.search(prefixed(rb"<~f[ >/]"), xml):
        xml = _mark_unsaved_formulas(xml, prefixed, recalculates)
    return _drop_xlsx_strays(xml, prefixed, strays)


def _mark_unsaved_formulas(xml: bytes, prefixed: Callable[[bytes], bytes], recalculates: bool) -> bytes:
    empty = rb"<~v\s*/>|<~v></~v>"
    # Some programs save 0 for every formula, and ask Excel to calculate when it opens the file.
    if recalculates and not re.search(prefixed(rb"</~f>\s*<~v>(?!0?<)"), xml):
        empty += rb"|<~v>0</~v>"

    def mark(cell: re.Match[bytes]) -> bytes:
        if cell[2] and b't="str"' in cell[1]:
            return cell[0]  # The saved value is empty text.
        place = re.sub(rb' t="\w*"', b"", cell[1])
        return prefixed(b'<~c%b t="str"><~v>%b</~v></~c>') % (place, UNSAVED_FORMULA.encode())

    formula = rb"<~c\b([^<>]*+)>\s*<~f\b[^<>]*+>(?:[^<]*+</~f>)?\s*(%b)?\s*</~c>" % empty
    return re.sub(prefixed(formula), mark, xml)


def _drop_xlsx_strays(xml: bytes, prefixed: Callable[[bytes], bytes], strays: list[str]) -> bytes:
    end = prefixed(b"</~c>")
    # Nearly every sheet can be seen to be compact without a look at each cell.
    if not re.search(prefixed(rb'<~c(?:>|\s(?!r="[A-Z]\d{1,6}"|r="[A-Z]10[0-4]\d{4}"))'), xml):
        digits = next((count for count in (7, 6, 5) if re.search(rb' r="[A-Z]\d{%d}' % count, xml)), 4)
        if is_compact(26 * min(10**digits, _ROWS_IN_EXCEL), 3 * xml.count(end)):
            return xml
    cells, row, column = array("q"), -1, -1
    tag = rb"""<~(?:c|(row))(?:\s(?:[^<>]*?\br\s*=\s*["']([A-Za-z]{0,9})(\d{1,12}))?[^<>]*+|/?)>"""
    for found in re.finditer(prefixed(tag), xml):
        is_row, letters, number = found.groups()
        if is_row:
            row, column = int(number) - 1 if number else row + 1, -1
            continue
        # A cell that does not give its place follows the one before.
        column = column_position(letters.decode().upper()) if letters else column + 1
        start, body = found.span()
        if xml[body - 2] != ord("/") and not xml.startswith(end, body):
            cells.extend((int(number) - 1 if number else row, column, start, xml.index(end, body) + len(end)))
    return _replace(xml, _without_strays(cells, strays))


def _mend_ods(xml: bytes, strays: list[str]) -> bytes:
    # With no value of its own, an error cell is read by the text that it shows.
    xml = xml.replace(b' office:string-value="" calcext:value-type="error"', b"")
    unsaved = b'<table:table-cell office:value-type="string"><text:p>%b</text:p></table:table-cell>'
    xml = re.sub(
        rb'<table:table-cell(?![^<>]*value-type)[^<>]* table:formula="[^"]*"[^<>]*/>',
        unsaved % UNSAVED_FORMULA.encode(),
        xml,
    )
    changes: dict[tuple[int, int], bytes] = {}
    for cells in _ods_sheets(xml):
        changes |= dict.fromkeys(_without_strays(cells, strays), b"<table:table-cell/>")
    return _replace(xml, changes)


_ODS_TAG = re.compile(
    rb"""<table:(?:covered-)?table(-row|-cell|)(?=[\s/>])"""
    rb"""(?:[^<>]*?(?:rows|columns)-repeated=["'](\d{1,18}))?[^<>]*+>"""
)


def _ods_sheets(xml: bytes) -> Iterator["array[int]"]:
    """Each sheet's filled cells, as `_without_strays` takes them. One tag may stand for many."""
    cells = array("q")
    row = rows = column = repeated = text = 0
    for found in _ODS_TAG.finditer(xml):
        count = int(found[2] or 1)
        if not found[1]:
            yield cells
            cells, row, rows = array("q"), 0, 0
        elif found[1] == b"-row":
            row, rows, column = row + rows, count, 0
        else:
            start, end = found.span()
            if b"value" in found[0]:
                end = (
                    end if found[0].endswith(b"/>") else xml.index(b"table-cell>", end) + len(b"table-cell>")
                )
                if count * rows != 1:
                    repeated, text = repeated + count * rows, text + count * rows * max(end - start - 200, 0)
                    check_limit(repeated, _FREE_CELLS + len(xml) // 10, "repeated cells or more")
                    _check_text(text, xml)
                for place in product(range(row, row + rows), range(column, column + count)):
                    cells.extend((*place, start, end))
            column += count
    yield cells


# Record types of [MS-XLSB].
_ROW_HEADER, _CELL_ERROR, _CELL_TEXT, _FORMULA_ERROR = 0, 3, 6, 11
_FILLED_CELLS = range(2, 12)


def _mend_xlsb(content: bytes, strays: list[str]) -> bytes:
    cells, changes, row = array("q"), {}, 0
    for kind, start, body, end in _records(content):
        if kind == _ROW_HEADER:
            (row,) = struct.unpack_from("<I", content, body)
        elif kind in _FILLED_CELLS:
            cells.extend((row, struct.unpack_from("<I", content, body)[0], start, end))
        if kind in (_CELL_ERROR, _FORMULA_ERROR):
            text = ERRORS.get(content[body + 8], "#VALUE!")
            record = content[body : body + 8] + struct.pack("<I", len(text)) + text.encode("utf-16-le")
            changes[start, end] = bytes([_CELL_TEXT, len(record)]) + record
    return _replace(content, changes | _without_strays(cells, strays))


def _records(content: bytes) -> Iterator[tuple[int, int, int, int]]:
    """Each record's type, and where it starts, its body starts and it ends."""
    start = 0
    while start < len(content):
        kind, at = _varint(content, start)
        size, body = _varint(content, at)
        yield kind, start, body, body + size
        start = body + size


def _varint(content: bytes, at: int) -> tuple[int, int]:
    number = 0
    for length in range(4):
        number |= (content[at + length] & 0x7F) << 7 * length
        if content[at + length] < 0x80:
            break
    return number, at + length + 1
