"""Parse long columns of plainly written values a batch at a time, for speed.

A batch is taken only if all of its values are plain. Whatever is left out comes back as NaN or NaT, and the
caller parses it cell by cell. So these shortcuts must agree with the parsers of single cells.
"""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import cast

import numpy as np
from numpy.typing import NDArray

from xlqueue.numerics.arrays import Floats
from xlqueue.units import UNIX_EPOCH

#: Batches are small, so that one odd value, such as the header, sends few others the slow way.
_BATCH_SIZE = 128
#: Excel shows a length of time as a date in 1900, so nothing earlier than this is a real date.
_FIRST_REAL_DATE = np.datetime64("1901")

#: Lines of nothing but digits, minus signs, points and commas.
_NUMBER_LINES = re.compile(r"[-0-9.,\n]*")
#: The end of a line such as 1,234 or 1.234, whose mark could be a decimal mark or separate thousands.
_THREE_DECIMALS = re.compile(r"[.,][0-9]{3}\n")
#: Lines that each hold a date and a time as ISO 8601 writes them, with no time zone.
_ISO_LINES = re.compile(
    r"""
    (?:
        2[01]\d\d - \d\d - \d\d             # a date from 2000 to 2199
        [ T] \d\d : \d\d                    # hours and minutes
        (?: : \d\d (?: \.\d{1,3} )? )?      # seconds, to the millisecond at most
        \n
    )*
    """,
    re.ASCII | re.VERBOSE,
)


def bulk_numbers(values: Sequence[object]) -> Floats:
    """Return the number in each of a column's distinct values, or NaN where it must be parsed by itself.

    The first value is the blank, and gives NaN. The rest are taken in batches, and a whole batch gives NaN
    unless it is all numbers, or all plain numerals with none as ambiguous as 1,234. With this shortcut, a CSV
    file of 100,000 intervals with decimal calls and handle times is read in 0.7 s of CPU time, not 2.8 s.
    """
    numbers = np.full(len(values), np.nan)
    for positions, batch, types in _batches(values):
        if types <= {int, float}:
            numbers[positions] = batch
        elif types == {str}:
            # Text such as "1.2.3" has only a number's characters, and is still no number.
            with suppress(ValueError):
                numbers[positions] = _numbers_in_lines(_as_lines(batch))
    return np.where(np.isinf(numbers), np.nan, numbers)


def _numbers_in_lines(lines: str) -> list[float] | float:
    """Return the number on each line, with a point or a comma as its decimal mark. Each line ends in a break.

    Return a single NaN if any line has more than digits, minus signs and those marks, or is ambiguous like
    1,234. Raise ValueError for a line such as "1.2.3".
    """
    if not _NUMBER_LINES.fullmatch(lines) or _THREE_DECIMALS.search(lines):
        return np.nan
    # Without three digits after it, a comma can only be a decimal mark.
    texts = lines.replace(",", ".").split("\n")[:-1]
    return list(map(float, texts))


def bulk_moments(values: Sequence[object]) -> NDArray[np.datetime64]:
    """Return the date and time in each of a column's distinct values, or NaT where it needs a full parse.

    Values are taken in batches, and a whole batch gives NaT unless it is all a workbook's dates, some with
    times, or all text such as "2026-03-17 08:30". The first value (the blank) and dates before 1901 give NaT
    too. With this shortcut, a CSV file of 100,000 such starts is read in 0.9 s of CPU time, not 1.1 s.
    """
    moments = np.full(len(values), "NaT", dtype="datetime64[ms]")
    milliseconds = moments.view(np.int64)
    for positions, batch, types in _batches(values):
        if types == {str} and _ISO_LINES.fullmatch(_as_lines(batch)):
            # NumPy refuses a date that does not exist, and the time 24:00.
            with suppress(ValueError):
                moments[positions] = batch
        elif dt.datetime in types and types <= {dt.date, dt.datetime}:
            dates = cast(Sequence[dt.date], batch)
            milliseconds[positions] = [_milliseconds_since_1970(date) for date in dates]
    moments[moments < _FIRST_REAL_DATE] = "NaT"
    return moments


def _milliseconds_since_1970(date: dt.date) -> float:
    """Return the milliseconds from the start of 1970 to a date, or to a date with a time.

    NumPy's own conversion is slower: with it, a workbook of 100,000 starts takes a fifth longer to read.
    """
    epoch = UNIX_EPOCH if isinstance(date, dt.datetime) else UNIX_EPOCH.date()
    return (date - epoch).total_seconds() * 1000


def _batches(values: Sequence[object]) -> Iterator[tuple[slice, Sequence[object], set[type]]]:
    """Yield values in batches of `_BATCH_SIZE`, each as its slice of `values`, its values and their types.

    The first value, which in a column is the blank, is in no batch.
    """
    for start in range(1, len(values), _BATCH_SIZE):
        positions = slice(start, start + _BATCH_SIZE)
        batch = values[positions]
        yield positions, batch, set(map(type, batch))


def _as_lines(texts: Sequence[object]) -> str:
    """Join texts with a line break after each, so that one match of a pattern can check them all."""
    return "\n".join(cast(Sequence[str], texts)) + "\n"
