"""Tell a file's format from its content, and call the reader for it.

The name is no guide: reporting systems save web pages and CSV under the name .xls.
"""

import re
from dataclasses import replace

from xlqueue.errors import FileError
from xlqueue.reading.formats.delimited import check_line_lengths, read_delimited
from xlqueue.reading.formats.encoding import decode
from xlqueue.reading.formats.markup import is_markup, read_markup
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.formats.workbooks import read_zipped
from xlqueue.reading.formats.xls import read_xls

#: The first bytes of a zip archive, and of an empty one.
_ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
_XLS_SIGNATURES = (
    b"\xd0\xcf\x11\xe0",  # the compound file in which Excel 97 to 2003 keeps its records
    b"\x09\x00\x04\x00",  # the bare records of Excel 2
    b"\x09\x02",  # those of Excel 3
    b"\x09\x04",  # those of Excel 4
    b"\x09\x08",  # those of Excel 5 and later
)
#: What a message calls each format that cannot be read, by its first bytes.
_UNREADABLE_FORMATS = {
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a gzip archive",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"MIME-Version": "a web archive",
    b"PAR1": "a Parquet file",
}

#: The start of a web page, XML or JSON, before it is decoded.
_MARKUP_OR_JSON_START = re.compile(
    rb"""
    [\s \0 \xef\xbb\xbf \xfe\xff]*      # spaces, the zeros of UTF-16 and the bytes of any byte-order mark
    [<[{]
    """,
    re.VERBOSE,
)
_OPENING_BYTES = 1000
#: The start of a JSON object, {", or of a list of them, [{".
_JSON_START = re.compile(r'\s*(?:\[\s*)?\{\s*"')
#: Control characters that text does not have. Zeros, tabs, line breaks and Ctrl-Z are not among them.
_CONTROL_CHARACTER = re.compile("[\x01-\x08\x0e-\x19]")
#: A file is binary if its opening has more control characters than this.
_MOST_CONTROL_CHARACTERS = 10
_OPENING_CHARACTERS = 2000


def parse_file(data: bytes, encoding: str | None) -> list[Sheet]:
    """Return every sheet in a file's bytes, empty ones too. `encoding` is the user's, for a text file.

    The content tells the format: a workbook, a web page, Excel 2003 XML, or text with separators. Raise
    FileError for any other, or for a file that is damaged or too large.
    """
    if data.startswith(_ZIP_SIGNATURES):
        return read_zipped(data)
    if data.startswith(_XLS_SIGNATURES):
        return read_xls(data)
    _check_bytes(data)
    text, assumed = decode(data, encoding)
    # The bytes may take 250 MB, which the cells will need.
    del data
    _check_text(text)
    sheets = read_markup(text) if is_markup(text) else [read_delimited(text)]
    return [replace(sheet, assumed=assumed + sheet.assumed) for sheet in sheets]


def _check_bytes(data: bytes) -> None:
    """Raise FileError for bytes that start as a PDF, a picture or another known format that is not read.

    Raise it too for a line over MAX_CHARACTERS, unless the bytes start as markup or JSON. This comes before
    decoding, so that no memory is spent on such a file.
    """
    for signature, description in _UNREADABLE_FORMATS.items():
        if data.startswith(signature):
            raise _not_a_table(description)
    # A web page or JSON may well be one long line.
    if not _MARKUP_OR_JSON_START.match(data[:_OPENING_BYTES]):
        check_line_lengths(data)


def _check_text(text: str) -> None:
    """Raise FileError if decoded text starts as JSON, or has so many control characters that it is binary."""
    if len(_CONTROL_CHARACTER.findall(text[:_OPENING_CHARACTERS])) > _MOST_CONTROL_CHARACTERS:
        raise _not_a_table("neither text nor a workbook")
    if _JSON_START.match(text):
        raise _not_a_table("JSON")


def _not_a_table(description: str) -> FileError:
    """Return the error for a file in a format that is not read, described as "a PDF" or the like."""
    return FileError(f"It is {description}, which cannot be read as a table. Export it as xlsx or CSV.")
