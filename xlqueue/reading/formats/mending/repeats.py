"""Limit the cells and text that a workbook stores once, and that calamine would copy many times.

An xlsx file keeps each distinct text in a table of shared strings, to which cells refer by number. An ods
file can say that a cell or a row repeats. Either way, a small file can fill the memory.
"""

import re
import zipfile

import numpy as np

from xlqueue.numerics.arrays import Ints
from xlqueue.reading.formats.limits import MEGABYTE, check_limit

#: The cells, and the bytes of text, that repeats may add to a workbook, however small it is.
_FREE_CELLS = 2_000_000
_FREE_TEXT_BYTES = 200 * MEGABYTE
#: A larger one may add a further cell for so many bytes of its XML, and so many bytes of text for each.
_XML_BYTES_A_REPEATED_CELL = 10
_TEXT_BYTES_AN_XML_BYTE = 10

#: The start of a shared string, with or without a namespace: <si> or <x:si>.
_SHARED_STRING = re.compile(rb"<(?:\w+:)?si[ >/]")
#: A cell that refers to a shared string, such as <c r="A1" t="s"><v>12</v>.
_SHARED_STRING_USE = re.compile(
    rb"""
    t=["']s["'] [^<>]* >        # the cell's type, and the rest of its tag
    \s* <[\w:]+>                # the tag of its value
    (\d{1,9}) <                 # the string's number
    """,
    re.VERBOSE,
)


def shared_string_sizes(package: zipfile.ZipFile) -> Ints:
    """Return the size in bytes, tags included, of each of an xlsx workbook's shared strings, in order.

    The array is empty if it has none.
    """
    names = [name for name in package.namelist() if name.lower().endswith("sharedstrings.xml")]
    xml = package.read(names[0]) if names else b""
    starts = [match.start() for match in _SHARED_STRING.finditer(xml)]
    return np.diff([*starts, len(xml)])


def check_shared_strings(xml: bytes, string_sizes: Ints) -> None:
    """Raise FileError if a sheet's cells, each with a copy of its shared string, would hold too much text.

    `string_sizes` has the bytes in each shared string. The limit grows with the size of the sheet's `xml`.
    The cells are looked at only if the longest string would be too much in all of them. For a million cells
    of text, that takes the check from 0.3 s of CPU time to 0.04 s.
    """
    # Each value has a start tag and an end tag.
    value_count = xml.count(b"v>") / 2
    if string_sizes.max(initial=0) * value_count <= _most_text_bytes(xml):
        return
    used = np.array(_SHARED_STRING_USE.findall(xml), dtype=np.intp)
    existing = used[used < len(string_sizes)]
    check_repeated_text(int(string_sizes[existing].sum()), xml)


def check_repeated_text(text_bytes: int, xml: bytes) -> None:
    """Raise FileError if `text_bytes`, the text that a sheet's repeats expand to, is too much.

    The limit is a fixed allowance plus a multiple of the size of the sheet's `xml`. Whole megabytes are
    compared.
    """
    check_limit(text_bytes // MEGABYTE, _most_text_bytes(xml) // MEGABYTE, "MB of repeated text")


def check_repeated_cells(cell_count: int, xml: bytes) -> None:
    """Raise FileError if `cell_count`, the filled cells that a workbook's repeats expand to, is too many.

    The limit is `_FREE_CELLS`, plus one for every `_XML_BYTES_A_REPEATED_CELL` bytes of `xml`.
    """
    most_cells = _FREE_CELLS + len(xml) // _XML_BYTES_A_REPEATED_CELL
    check_limit(cell_count, most_cells, "repeated cells or more")


def _most_text_bytes(xml: bytes) -> int:
    """Return the limit, in bytes, on the text that some XML's repeated cells or strings may expand to.

    It is the fixed allowance `_FREE_TEXT_BYTES`, plus `_TEXT_BYTES_AN_XML_BYTE` times the size of the XML.
    """
    return _FREE_TEXT_BYTES + _TEXT_BYTES_AN_XML_BYTE * len(xml)
