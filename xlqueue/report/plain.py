"""Write tables as CSV and as JSON, in UTF-8."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Mapping
from datetime import date, time, timedelta
from typing import BinaryIO

import numpy as np

from xlqueue.progress import Advance
from xlqueue.report.columns import Columns, OutputColumn, blocks
from xlqueue.units import MINUTES_AN_HOUR, SECONDS_A_MINUTE

#: A spreadsheet that opens a CSV file runs text that starts like this as a formula.
_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@]")
#: Text such as "-1,5" or "+3.2%" starts like a formula, but is harmless.
_SIGNED_NUMBER = re.compile(r"\s*[+-][\d.,]*(e[+-]?\d+)?\s*%?", re.IGNORECASE)
#: A float below this holds any whole number exactly.
_LARGEST_WHOLE = 1e15


def write_csv(
    stream: BinaryIO, columns: Columns, advance: Advance | None = None, *, for_excel: bool = False
) -> None:
    """Write a table as UTF-8 CSV, with its columns' names as the header row.

    `advance` is called after each block of rows with the number in that block. With `for_excel`, a table that
    is not all ASCII starts with a byte order mark, or Excel would garble it.
    """
    if for_excel and not all(map(_is_ascii, columns)):
        stream.write("\N{BYTE ORDER MARK}".encode())
    header = [_csv_field(column.name) for column in columns]
    stream.write(_csv_lines([header]))
    for rows in blocks(columns, advance):
        fields_by_column = [column.texts(rows, _csv_field) for column in columns]
        stream.write(_csv_lines(zip(*fields_by_column, strict=True)))


def write_json(
    stream: BinaryIO, head: Mapping[str, object], key: str, columns: Columns, advance: Advance | None = None
) -> None:
    """Write one JSON object: the members of `head`, then under `key` an object for each row of a table.

    `advance` is told each time how many more rows are done.
    """
    # The rows go in a block at a time, in place of an empty list.
    opening, closing = json_text({**head, key: []}).rsplit("[]", 1)
    stream.write(_encoded(opening + "["))
    names = [column.name for column in columns]
    for rows in blocks(columns, advance):
        cells_by_column = [map(_json_value, column.cells(rows)) for column in columns]
        records = (dict(zip(names, cells, strict=True)) for cells in zip(*cells_by_column, strict=True))
        lines = (json.dumps(record, ensure_ascii=False) for record in records)
        after_earlier_rows = "," if rows.start else ""
        stream.write(_encoded(after_earlier_rows + "\n    " + ",\n    ".join(lines)))
    stream.write(_encoded(f"\n  ]{closing}\n"))


def json_text(value: object) -> str:
    """Return a value as indented, strict JSON, in which NaN and infinity are null."""
    return json.dumps(_json_value(value), indent=2, ensure_ascii=False, allow_nan=False)


def _json_value(value: object) -> object:
    """Convert a value, and all within it, to the types that JSON has.

    NaN and infinity become None, whole floats ints, dates and times ISO text, and durations text such as
    "25:00:00". Arrays and tuples become lists, and any unknown type becomes its `str`.
    """
    if isinstance(value, float):
        return _json_number(value)
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return _duration_text(value)
    if isinstance(value, np.generic | np.ndarray):
        return _json_value(value.tolist())
    if isinstance(value, Mapping):
        return {name: _json_value(member) for name, member in value.items()}
    if isinstance(value, list | tuple):
        return [_json_value(item) for item in value]
    return str(value)


def _json_number(number: float) -> float | None:
    """Return None for NaN or infinity, an int for a whole number, and any other number as it is.

    A whole number whose size is `_LARGEST_WHOLE` or more stays a float, since it may not be exact.
    """
    if not math.isfinite(number):
        return None
    return int(number) if number.is_integer() and abs(number) < _LARGEST_WHOLE else number


def _duration_text(duration: timedelta) -> str:
    """Return a duration to the nearest second as text, HH:MM:SS, such as "25:00:00" or "-00:01:30"."""
    sign = "-" if duration.days < 0 else ""
    minutes, seconds = divmod(round(abs(duration.total_seconds())), SECONDS_A_MINUTE)
    hours, minutes = divmod(minutes, MINUTES_AN_HOUR)
    return f"{sign}{hours:02}:{minutes:02}:{seconds:02}"


def _csv_field(value: object) -> str:
    """Return a value as the text of a CSV field, not yet quoted. None, NaN and infinity give "".

    Floats have up to 15 significant digits, and dates and times are in ISO form. Text that a spreadsheet
    would run as a formula gets an apostrophe in front, unless it is only a signed number.
    """
    if isinstance(value, float):
        # Excel holds 15 digits, and those past them are only the noise of binary fractions.
        return f"{value:.15g}" if math.isfinite(value) else ""
    if isinstance(value, str):
        would_run = _FORMULA.match(value) and not _SIGNED_NUMBER.fullmatch(value)
        return "'" + value if would_run else value
    converted = _json_value(value)
    return "" if converted is None else str(converted)


def _csv_lines(rows: Iterable[Iterable[str]]) -> bytes:
    """Return rows of fields as encoded lines of CSV, with quotes where a field needs them."""
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return _encoded(text.getvalue())


def _encoded(text: str) -> bytes:
    """Encode text as UTF-8, with "?" for any half of a surrogate pair that a damaged input left in it."""
    return text.encode(errors="replace")


def _is_ascii(column: OutputColumn) -> bool:
    """Tell whether a column's name and all its text are ASCII."""
    if not column.name.isascii():
        return False
    if isinstance(column.values, np.ndarray) and column.values.dtype.kind not in "OU":
        return True
    return all(value.isascii() for value in column.values if isinstance(value, str))
