"""Tables as CSV and as JSON, in UTF-8."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, time, timedelta
from typing import BinaryIO

import numpy as np

from xlqueue.progress import Advance
from xlqueue.report.columns import OutputColumn, blocks

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@]")
_SIGNED_NUMBER = re.compile(r"\s*[+-][\d.,]*(e[+-]?\d+)?\s*%?", re.IGNORECASE)


def write_csv(
    stream: BinaryIO,
    columns: Sequence[OutputColumn],
    advance: Advance | None = None,
    *,
    for_excel: bool = False,
) -> None:
    """`for_excel` starts a table that is not all ASCII with the mark without which Excel garbles accents."""
    if for_excel and not all(map(_is_ascii, columns)):
        stream.write("\N{BYTE ORDER MARK}".encode())
    stream.write(_csv_lines([[_csv_field(column.name) for column in columns]]))
    for rows in blocks(columns, advance):
        stream.write(_csv_lines(zip(*(column.texts(rows, _csv_field) for column in columns), strict=True)))


def write_json(
    stream: BinaryIO,
    head: Mapping[str, object],
    key: str,
    columns: Sequence[OutputColumn],
    advance: Advance | None = None,
) -> None:
    """One object: the members of `head`, and under `key` a list with an object for each row."""
    names = [column.name for column in columns]
    opening, closing = json_text({**head, key: []}).rsplit("[]", 1)
    stream.write(_encoded(opening + "["))
    for rows in blocks(columns, advance):
        cells = zip(*(map(_plain, column.cells(rows)) for column in columns), strict=True)
        lines = (json.dumps(dict(zip(names, row, strict=True)), ensure_ascii=False) for row in cells)
        stream.write(_encoded(("," if rows.start else "") + "\n    " + ",\n    ".join(lines)))
    stream.write(_encoded(f"\n  ]{closing}\n"))


def json_text(value: object) -> str:
    """Strict JSON, in which NaN and infinity are null."""
    return json.dumps(_plain(value), indent=2, ensure_ascii=False, allow_nan=False)


def _plain(value: object) -> object:
    if isinstance(value, float):
        if not math.isfinite(value):
            return None
        return int(value) if value.is_integer() and abs(value) < 1e15 else value
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        return f"{'-' * (value.days < 0)}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, np.generic | np.ndarray):
        return _plain(value.tolist())
    if isinstance(value, Mapping):
        return {name: _plain(each) for name, each in value.items()}
    return [_plain(each) for each in value] if isinstance(value, list | tuple) else str(value)


def _csv_field(value: object) -> str:
    if isinstance(value, float):
        # Excel holds 15 digits, and those past them are only the noise of binary fractions.
        return f"{value:.15g}" if math.isfinite(value) else ""
    if isinstance(value, str):
        # The apostrophe stops a spreadsheet from running the text as a formula.
        return "'" + value if _FORMULA.match(value) and not _SIGNED_NUMBER.fullmatch(value) else value
    return "" if (plain := _plain(value)) is None else str(plain)


def _csv_lines(rows: Iterable[Iterable[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return _encoded(text.getvalue())


def _encoded(text: str) -> bytes:
    return text.encode(errors="replace")


def _is_ascii(column: OutputColumn) -> bool:
    is_text = not isinstance(column.values, np.ndarray) or column.values.dtype.kind in "OU"
    texts = (value for value in column.values if isinstance(value, str)) if is_text else ()
    return column.name.isascii() and all(map(str.isascii, texts))
