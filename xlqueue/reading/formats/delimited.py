"""Read CSV and other text whose cells are parted by a separator.

`csv.Sniffer` goes by how regular a character is, so a title or decimal commas mislead it. Here the separator
is the one that yields the most numbers, dates and times.
"""

import csv
import io
import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import AnyStr, NamedTuple

import numpy as np

from xlqueue.errors import FileError
from xlqueue.reading.cells.kinds import Kind, kind_of
from xlqueue.reading.formats.limits import MAX_CHARACTERS, MAX_COLUMNS, MAX_ROWS, check_limit
from xlqueue.reading.formats.sheet import Sheet

#: The separators to try. Of two that do equally well, the earlier is taken.
_SEPARATORS = "\t;,|"
#: The decimal mark that usually goes with a separator. Countries with a decimal comma use semicolons.
_USUAL_DECIMAL = {",": ".", ";": ","}
#: A file from DOS ends in Ctrl-Z.
_DOS_END_OF_FILE = "\x1a"
#: Excel's way to name the separator, in a file's first line.
_SEPARATOR_LINE = re.compile(
    r"""
    "? sep= (?P<separator> . ) "?
    [,;\t]*             # A spreadsheet that saves the file again pads the line with empty cells.
    (?=[\r\n])          # The line break stays, so that the rows keep their numbers.
    """,
    re.IGNORECASE | re.VERBOSE,
)
_RUN_OF_SPACES = re.compile(" {2,}")
_ONE_SPACE = re.compile(" ")

#: The separator is judged on this much of the start of a file.
_SAMPLE_CHARACTERS = 200_000
_SAMPLE_LINES = 100
_SAMPLE_COLUMNS = 50
#: A sample with fewer lines has very long ones, and is made larger.
_FEWEST_SAMPLE_LINES = 5
#: This many characters hold the first lines of a file that has one column.
_OPENING_CHARACTERS = 1000


class _SeparatorMerit(NamedTuple):
    """How well a separator splits a sample of a file. The greater of two is the better."""

    #: The numbers, dates and times in the rows that it splits.
    values: int
    rows_split: int


def read_delimited(text: str, name: str = "") -> Sheet:
    """Split CSV or similar text into a sheet called `name`, whose cells are all text.

    The separator is the one in an opening "sep=" line, or else the one that yields the most numbers, dates
    and times. The sheet also has each row's count of cells, the decimal mark usual with that separator, and a
    warning if the text looks cut off. Raise FileError for text over the size limits, or with an unclosed
    quote.
    """
    text = text.replace("\0", "").removesuffix(_DOS_END_OF_FILE)
    line_count = _count_line_breaks(text)
    check_limit(line_count, MAX_ROWS, "rows")
    check_line_lengths(text)
    # The limit is the whole process's, so it is only ever raised.
    csv.field_size_limit(max(csv.field_size_limit(), MAX_CHARACTERS))

    declared = _SEPARATOR_LINE.match(text)
    if declared:
        separator = declared["separator"]
        text = text[declared.end() :]
    else:
        separator = _find_separator(text)

    widths = array("i")
    rows = _checked_rows(text, separator, widths)
    sheet = Sheet.of(name, rows, expected_rows=line_count, is_text=True)
    return replace(
        sheet,
        row_widths=np.array(widths, np.int32),
        usual_decimal=_USUAL_DECIMAL.get(separator),
        assumed=_warn_if_cut_off(text, widths),
    )


def _count_line_breaks(text: str) -> int:
    """Count the line breaks in text, whether they are those of Unix, Windows or the old Macintosh."""
    return max(text.count("\n"), text.count("\r"))


def _warn_if_cut_off(text: str, widths: Sequence[int]) -> tuple[str, ...]:
    """Return a tuple of one warning if a file's text looks cut off, or else ().

    It does if it ends with no line break, and its last row has fewer cells than the two before it, which have
    equally many. `widths` has each row's number of cells.
    """
    if len(widths) < 3 or text.endswith(("\n", "\r")):
        return ()
    if widths[-1] < widths[-2] == widths[-3]:
        return (f"The last line, {len(widths):,}, is short. Check that the file was not cut off.",)
    return ()


def check_line_lengths(text: AnyStr) -> None:
    """Raise FileError if text, or undecoded bytes, has a line longer than MAX_CHARACTERS. No copy is made."""
    line_breaks = ("\n", "\r") if isinstance(text, str) else (b"\n", b"\r")
    start = 0
    while len(text) - start > MAX_CHARACTERS:
        # Every line up to the last break within the limit is short enough.
        end = start + MAX_CHARACTERS + 1
        last_break = max(text.rfind(line_break, start, end) for line_break in line_breaks)
        if last_break < 0:
            line = max(text.count(line_break, 0, start) for line_break in line_breaks) + 1
            raise FileError(
                f"Line {line:,} is too long: a line may have {MAX_CHARACTERS:,} characters. "
                "Export the table again, with a line for each row."
            )
        start = last_break + 1


def _lines(text: str) -> Iterable[str]:
    """Return the lines of text one at a time, each with its own line break."""
    # StringIO would hold four bytes for each letter.
    encoded = io.BytesIO(text.encode(errors="replace"))
    return io.TextIOWrapper(encoded, "utf-8", newline="")


def _split(text: str, separator: str) -> Iterator[list[str]]:
    """Yield the rows of text as lists of cells, by CSV's rules of quoting.

    The separator " " is special: lines are split with no quoting, at runs of two or more spaces, or at single
    spaces if the text has no such run.
    """
    if separator == " ":
        gap = _RUN_OF_SPACES if "  " in text else _ONE_SPACE
        return (gap.split(line.strip()) for line in _lines(text))
    return csv.reader(_lines(text), delimiter=separator, skipinitialspace=True)


def _checked_rows(text: str, separator: str, widths: "array[int]") -> Iterator[list[str]]:
    """Yield each row of text as a list of cells, and append its number of cells to `widths`.

    Raise FileError for a row of more than MAX_COLUMNS cells, or with a quotation mark that is never closed.
    Text with no quotation marks is spared that check, which saves a tenth of the CPU time to split 200,000
    rows.
    """
    has_quotes = '"' in text
    try:
        for row in _split(text, separator):
            if has_quotes and widths and _has_swallowed_rows(row, separator, widths[-1]):
                raise _unclosed_quote(len(widths) + 1)
            widths.append(len(row))
            if len(row) > MAX_COLUMNS:
                raise FileError(
                    f"Row {len(widths):,} has {len(row):,} columns, and the limit is {MAX_COLUMNS:,}. "
                    "Export the table again, with a line for each row."
                )
            yield row
    except csv.Error:
        # No line is over the csv module's limit for a cell, so only an open quote can have made one that is.
        raise _unclosed_quote(len(widths) + 1) from None


def _unclosed_quote(row_number: int) -> FileError:
    """Return the error for a row, counted from 1, with a cell that runs on into the rows below."""
    return FileError(
        f'Row {row_number:,} has a cell that does not end, as when a quotation mark (") is '
        "never closed. Close or remove the mark."
    )


def _has_swallowed_rows(row: list[str], separator: str, usual_width: int) -> bool:
    """Tell whether any cell of a row has a second or later line that looks like a row of its own.

    Such a line splits into at least `usual_width` pieces, of which two or more are numbers, dates, times or
    errors. The answer is False if `usual_width` is under 2. A quoted cell may hold line breaks, so the csv
    module silently takes in every row after an open quote.
    """
    if usual_width < 2 or "\n" not in "".join(row):
        return False
    for cell in row:
        for line in cell.split("\n")[1:]:
            pieces = line.split(separator)
            if len(pieces) >= usual_width and _count_values(pieces) >= 2:
                return True
    return False


def _count_values(cells: Iterable[str]) -> int:
    """Count the cells that hold a number, a date, a time or an error."""
    return sum(kind_of(cell) not in (Kind.BLANK, Kind.TEXT) for cell in cells)


def _find_separator(text: str) -> str:
    """Return the separator that cuts the first lines of text into the most numbers, dates and times.

    It is a tab, semicolon, comma or bar. A tie goes to the one that splits more rows, and then to the
    earliest of those. It is " " only where spaces could be the separator, and yield more than any of them.
    """
    sample = text[:_SAMPLE_CHARACTERS]
    if _count_line_breaks(sample) < _FEWEST_SAMPLE_LINES:
        # This is room for a header and a row of the greatest length.
        sample = text[: 2 * MAX_CHARACTERS]
    merits = {separator: _merit(sample, separator) for separator in _SEPARATORS}
    best = max(_SEPARATORS, key=merits.__getitem__)
    best_values = merits[best].values
    if _could_be_spaced(sample, best_values) and _merit(sample, " ").values > best_values:
        return " "
    return best


def _merit(sample: str, separator: str) -> _SeparatorMerit:
    """Count what a separator makes of the first `_SAMPLE_LINES` rows of a sample of text.

    Return the number of cells that are numbers, dates, times or errors in the rows that it splits, and the
    number of those rows. Both are 0 if the text is not valid CSV.
    """
    try:
        first_rows = islice(_split(sample, separator), _SAMPLE_LINES)
        split_rows = [row[:_SAMPLE_COLUMNS] for row in first_rows if len(row) > 1]
    except csv.Error:
        split_rows = []
    return _SeparatorMerit(sum(map(_count_values, split_rows)), len(split_rows))


def _could_be_spaced(sample: str, best_values: int) -> bool:
    """Tell whether spaces may be the separator in a sample of text.

    `best_values` is the most numbers, dates and times that any other separator yields. If it is above 0, the
    sample must have two spaces in a row. Otherwise the answer is True unless the second and third lines are
    each just a date with a time, since a space stands between those too.
    """
    if best_values:
        return "  " in sample
    lines_under_header = sample[:_OPENING_CHARACTERS].splitlines()[1:3]
    return [kind_of(line) for line in lines_under_header] != [Kind.STAMP, Kind.STAMP]
