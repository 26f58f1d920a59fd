"""Shortcuts for long columns of plainly written values. Whatever they leave out is parsed cell by cell."""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import cast

import numpy as np
from numpy.typing import NDArray

from xlqueue.numerics.arrays import Floats
from xlqueue.units import UNIX_EPOCH

#: One odd value, such as the header, sends only its own batch the slow way.
_BATCH = 128
_NUMBER_LETTERS = re.compile(r"[-0-9.,\n]*")
_THREE_DECIMALS = re.compile(r"[.,][0-9]{3}\n")
_ISO_LINES = re.compile(r"(?:2[01]\d\d-\d\d-\d\d[ T]\d\d:\d\d(?::\d\d(?:\.\d{1,3})?)?\n)*", re.ASCII)


def _batches(values: Sequence[object]) -> Iterator[tuple[slice, Sequence[object], set[type]]]:
    for start in range(1, len(values), _BATCH):
        rows = slice(start, start + _BATCH)
        yield rows, values[rows], set(map(type, values[rows]))


def _lines(texts: Sequence[object]) -> str:
    return "\n".join(cast(Sequence[str], texts)) + "\n"


def bulk_numbers(values: Sequence[object]) -> Floats:
    """NaN where a value is left out, as are those such as 1,234 that could be read in two ways."""
    numbers = np.full(len(values), np.nan)
    for rows, batch, types in _batches(values):
        if types <= {int, float}:
            numbers[rows] = batch
        elif types == {str}:
            lines = _lines(batch)
            if _NUMBER_LETTERS.fullmatch(lines) and not _THREE_DECIMALS.search(lines):
                with suppress(ValueError):
                    numbers[rows] = list(map(float, lines.replace(",", ".").split("\n")[:-1]))
    return np.where(np.isinf(numbers), np.nan, numbers)


def bulk_moments(values: Sequence[object]) -> NDArray[np.datetime64]:
    """Dates with times; NaT where a value is left out."""
    moments = np.full(len(values), "NaT", dtype="datetime64[ms]")
    for rows, batch, types in _batches(values):
        if types == {str} and _ISO_LINES.fullmatch(_lines(batch)):
            with suppress(ValueError):
                moments[rows] = batch
        elif dt.datetime in types and types <= {dt.date, dt.datetime}:
            since_1970 = [_in_milliseconds(cell) for cell in cast(Sequence[dt.date], batch)]
            moments.view(np.int64)[rows] = since_1970
    # Excel shows a length of time as a date in 1900.
    moments[moments < np.datetime64("1901")] = "NaT"
    return moments


def _in_milliseconds(cell: dt.date) -> float:
    # NumPy's own conversion is several times slower.
    epoch = UNIX_EPOCH if isinstance(cell, dt.datetime) else UNIX_EPOCH.date()
    return (cell - epoch).total_seconds() * 1000
