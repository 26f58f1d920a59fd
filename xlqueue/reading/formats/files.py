"""A file of any format as sheets. Its content says which format it is, whatever its name."""

import re
from collections.abc import Container, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from xlqueue.errors import FileError
from xlqueue.inputs.words import quoted_list, same_name
from xlqueue.messages import Fix, Message
from xlqueue.reading.cells.column import text_of
from xlqueue.reading.formats.delimited import check_line_lengths, read_delimited
from xlqueue.reading.formats.encoding import decode
from xlqueue.reading.formats.limits import MAX_FILE_BYTES, MEGABYTE, check_limit
from xlqueue.reading.formats.markup import is_markup, read_markup
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.formats.workbooks import read_xls, read_zipped

#: The ribbon keeps a workbook's settings on this sheet, which is never data.
SETTINGS_SHEET = "xlqueue settings"
_NOT_TABLES = {
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a gzip archive",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"MIME-Version": "a web archive",
    b"PAR1": "a Parquet file",
}
_OTHER_FORMAT = "It is {}, which cannot be read as a table. Export it as xlsx or CSV."
#: The code of a message that only puts a file's name before another.
_NAMES_FILE_CODE = "names file"


@contextmanager
def naming(path: Path | str) -> Iterator[None]:
    """Put the file's name before whatever is wrong with it."""
    try:
        yield
    except FileError as error:
        file = Path(path).name or str(path)
        named = Message(
            "{file}: {reason}", code=_NAMES_FILE_CODE, about=[file], file=file, reason=error.message
        )
        raise FileError(named) from error.__cause__


def without_file_name(message: Message, files: Container[str]) -> Message:
    """Undo `naming`, if the name that it put before a message is that of one of these files."""
    if message.code == _NAMES_FILE_CODE and message.about[0] in files:
        return message.quoted[0]
    return message


def read_sheets(
    source: Path | str | Sheet, sheet: str | None = None, encoding: str | None = None
) -> list[Sheet]:
    """The sheets that hold anything, or only the one named."""
    sheets = [source] if isinstance(source, Sheet) else _parse(_read_bytes(Path(source)), encoding)
    sheets = [each for each in sheets if not same_name(each.name, SETTINGS_SHEET)]
    names = [each.name for each in sheets if each.name]
    if sheet is not None and names:
        sheets = [each for each in sheets if same_name(each.name, sheet)]
        if not sheets:
            raise FileError(
                Message(
                    'It has no sheet "{sheet}".',
                    "Give {fix} one of {names}.",
                    sheet=sheet,
                    fix=Fix("sheet"),
                    names=quoted_list(names, 30),
                )
            )
    sheets = [_split_single_column(each) for each in sheets if each.columns]
    if not sheets:
        empty = "It is" if sheet is None else f'The sheet "{sheet}" is'
        raise FileError(f"{empty} empty. Check that the export finished, and that it was saved.")
    return sheets


def _read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise FileError("It is a folder. Give a file inside it.")
        check_limit(path.stat().st_size // MEGABYTE, MAX_FILE_BYTES // MEGABYTE, "MB")
        with path.open("rb") as file:
            # A pipe has no size until it is read.
            data = file.read(path.stat().st_size or MAX_FILE_BYTES + MEGABYTE)
    except FileNotFoundError:
        raise FileError(f"There is no such file in {path.absolute().parent}. Check its name.") from None
    except OSError as error:
        raise FileError(
            f"It cannot be opened ({error.strerror}). Close it in other programs, or use a copy."
        ) from None
    check_limit(len(data) // MEGABYTE, MAX_FILE_BYTES // MEGABYTE, "MB or more")
    return data


def _parse(data: bytes, encoding: str | None) -> list[Sheet]:
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return read_zipped(data)
    # The container of Excel 97 to 2003, and the bare records of earlier versions.
    if data.startswith((b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x02", b"\x09\x04", b"\x09\x08")):
        return read_xls(data)
    for mark, kind in _NOT_TABLES.items():
        if data.startswith(mark):
            raise FileError(_OTHER_FORMAT.format(kind))
    # A web page or JSON may well be one long line. Any other is refused before it is decoded.
    if not re.match(rb"[\s\0\xef\xbb\xbf\xfe\xff]*[<[{]", data[:1000]):
        check_line_lengths(data)
    text, assumed = decode(data, encoding)
    del data
    if len(re.findall("[\x01-\x08\x0e-\x19]", text[:2000])) > 10:
        raise FileError(_OTHER_FORMAT.format("neither text nor a workbook"))
    if re.match(r'\s*(\[\s*)?\{\s*"', text):
        raise FileError(_OTHER_FORMAT.format("JSON"))
    sheets = read_markup(text) if is_markup(text) else [read_delimited(text)]
    return [replace(sheet, assumed=assumed + sheet.assumed) for sheet in sheets]


def _split_single_column(sheet: Sheet) -> Sheet:
    """Excel puts a whole line in each cell when it opens a CSV file from another country."""
    if len(sheet.columns) > 1:
        return sheet
    (column,) = sheet.columns.values()
    if not all(re.search("[,;\t|]", text_of(cell)) for cell in column.sample(5)[1:]):
        return sheet
    check_limit(int(column.map(lambda cell: len(text_of(cell)), int).sum()), MAX_FILE_BYTES, "characters")
    split = read_delimited("".join(f"{text_of(cell)}\n" for cell in column.cells()), sheet.name)
    return replace(split, hidden=sheet.hidden, assumed=sheet.assumed) if len(split.columns) > 1 else sheet
