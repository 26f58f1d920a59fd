"""Open a file of any format, and give the sheets that are wanted from it.

The messages of this stage call the file "It". Callers put its name before them with `naming_file`.
"""

import re
from collections.abc import Container, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from xlqueue.errors import FileError
from xlqueue.inputs.words import quoted_list, same_name
from xlqueue.messages import Fix, Message
from xlqueue.reading.cells.column import text_of
from xlqueue.reading.formats.delimited import read_delimited
from xlqueue.reading.formats.detection import parse_file
from xlqueue.reading.formats.limits import MAX_FILE_BYTES, MEGABYTE, check_limit
from xlqueue.reading.formats.sheet import Sheet

#: The ribbon keeps a workbook's settings on this sheet, which is never data.
SETTINGS_SHEET = "xlqueue settings"

#: The code of a message that only puts a file's name before another.
_NAMES_FILE_CODE = "names file"
_MOST_SHEETS_LISTED = 30
#: Any separator of a CSV file.
_SEPARATOR = re.compile("[,;\t|]")
#: This many cells of a lone column are looked at for separators.
_SAMPLE_CELLS = 5


@contextmanager
def naming_file(path: Path | str) -> Iterator[None]:
    """Put a file's name before the message of any FileError that is raised within the block."""
    try:
        yield
    except FileError as error:
        file = Path(path).name or str(path)
        named = Message(
            "{file}: {reason}", code=_NAMES_FILE_CODE, about=[file], file=file, reason=error.message
        )
        raise FileError(named) from error.__cause__


def without_file_name(message: Message, files: Container[str]) -> Message:
    """Return a message without the "file: " that `naming_file` put before it, if that file is in `files`.

    Any other message is returned as it is.
    """
    if message.code == _NAMES_FILE_CODE and message.about[0] in files:
        return message.quoted[0]
    return message


def read_sheets(
    source: Path | str | Sheet, sheet: str | None = None, encoding: str | None = None
) -> list[Sheet]:
    """Return a file's sheets that hold anything, or only the one named `sheet`. Raise FileError if none does.

    `source` is the file's path, or a sheet that is in memory already. `encoding` is for a text file. The
    sheet of xlqueue's settings is always left out, and a sheet whose only column holds lines of CSV is split
    into columns.
    """
    all_sheets = [source] if isinstance(source, Sheet) else parse_file(_read_bytes(Path(source)), encoding)
    wanted = [candidate for candidate in all_sheets if not same_name(candidate.name, SETTINGS_SHEET)]
    if sheet is not None:
        wanted = _sheets_named(sheet, wanted)
    filled = [_split_single_column(candidate) for candidate in wanted if candidate.columns]
    if filled:
        return filled
    if sheet is None:
        raise FileError("It is empty. Check that the export finished, and that it was saved.")
    raise FileError(f'The sheet "{sheet}" is empty. Check that the export finished, and that it was saved.')


def _sheets_named(name: str, sheets: list[Sheet]) -> list[Sheet]:
    """Return the sheets called `name`, ignoring case, accents and spacing. Raise FileError if there are none.

    Where no sheet has a name, as in a text file, all are returned.
    """
    names = [sheet.name for sheet in sheets if sheet.name]
    if not names:
        return sheets
    matching = [sheet for sheet in sheets if same_name(sheet.name, name)]
    if not matching:
        raise FileError(
            Message(
                'It has no sheet "{sheet}".',
                "Give {fix} one of {names}.",
                sheet=name,
                fix=Fix("sheet"),
                names=quoted_list(names, _MOST_SHEETS_LISTED),
            )
        )
    return matching


def _read_bytes(path: Path) -> bytes:
    """Return all the bytes of a file or a pipe.

    Raise FileError if it is missing, is a folder, cannot be opened, or is over MAX_FILE_BYTES.
    """
    most_megabytes = MAX_FILE_BYTES // MEGABYTE
    try:
        if path.is_dir():
            raise FileError("It is a folder. Give a file inside it.")
        size = path.stat().st_size
        check_limit(size // MEGABYTE, most_megabytes, "MB")
        with path.open("rb") as file:
            # A pipe has no size, so just enough is read to show whether it is over the limit.
            data = file.read(size or MAX_FILE_BYTES + MEGABYTE)
    except FileNotFoundError:
        raise FileError(f"There is no such file in {path.absolute().parent}. Check its name.") from None
    except OSError as error:
        raise FileError(
            f"It cannot be opened ({error.strerror}). Close it in other programs, or use a copy."
        ) from None
    check_limit(len(data) // MEGABYTE, most_megabytes, "MB or more")
    return data


def _split_single_column(sheet: Sheet) -> Sheet:
    """Split a sheet whose only column holds lines of CSV. Return any other sheet as it is.

    Excel puts a whole line in each cell when it opens a CSV file from a country with another separator.
    """
    if len(sheet.columns) > 1:
        return sheet
    (column,) = sheet.columns.values()
    # The first cell may be a title, with no separator.
    sample = column.sample(_SAMPLE_CELLS)[1:]
    if not all(_SEPARATOR.search(text_of(cell)) for cell in sample):
        return sheet
    # A value that is held once may be in every row, so the size is checked before the lines are joined.
    line_lengths = column.map(lambda cell: len(text_of(cell)), int)
    check_limit(int(line_lengths.sum()), MAX_FILE_BYTES, "characters")
    text = "".join(f"{text_of(cell)}\n" for cell in column.cells())
    split = read_delimited(text, sheet.name)
    if len(split.columns) <= 1:
        return sheet
    return replace(split, hidden=sheet.hidden, assumed=sheet.assumed)
