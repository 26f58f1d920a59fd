"""Tell what kind of thing each cell holds. The shape of a table is found from these kinds."""

import re
from enum import IntEnum
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from xlqueue.inputs.numbers import number_in
from xlqueue.numerics.arrays import Bools
from xlqueue.reading.cells.bulk import bulk_moments
from xlqueue.reading.cells.calendar import written_day
from xlqueue.reading.cells.clocks import split_moment, times_in
from xlqueue.reading.cells.column import ERRORS, UNSAVED_FORMULA, Cell, Column
from xlqueue.reading.cells.durations import seconds_in
from xlqueue.reading.cells.numbers import is_nothing

#: A `Kind` for each of some cells.
Kinds = NDArray[np.int8]

#: Text of more characters is no number, date or time.
_LONGEST_VALUE = 100
#: A column with fewer distinct values is not worth the fixed cost of the bulk parsers.
_FEWEST_IN_BULK = 8
#: A reference number, such as a call's.
_REFERENCE = re.compile(
    r"""
      (?!PT) [A-Za-z] [\w-]*? \d{5} [\w-]*      # a letter, and later five digits: R0001234, but not PT12345S
    | [0-9a-fA-F]{8} - [0-9a-fA-F-]{27}         # a GUID
    """,
    re.VERBOSE,
)


class Kind(IntEnum):
    """What a cell holds. Every kind after TEXT is a value, of the sort that a table's body has."""

    #: Also a stand-in for no value, such as "-" or "null".
    BLANK = 0
    TEXT = 1
    #: Also a share, or a length of time that cannot be a time of day.
    NUMBER = 2
    #: A date or a weekday. Midnight counts as no time, since workbooks do not tell the two apart.
    DAY = 3
    #: A time of day, which may equally be a length of time.
    CLOCK = 4
    #: A day with a time.
    STAMP = 5
    #: One of Excel's errors, or a formula with no saved value.
    ERROR = 6


@lru_cache(maxsize=2**15)
def kind_of(cell: Cell) -> Kind:
    """Return a cell's kind: BLANK, TEXT, NUMBER, DAY, CLOCK (a time of day), STAMP (both of those) or ERROR.

    Text is judged by what it spells, so "80%" and "5 min" are NUMBER, and "-" is BLANK. Values recur across
    columns, so the cache saves a tenth of the CPU time to read 2,000 queues side by side.
    """
    if isinstance(cell, int | float):
        return Kind.NUMBER
    if isinstance(cell, str):
        if _is_plainly_text(cell):
            return Kind.TEXT
        if ":" not in cell and number_in(cell.rstrip(" %")) is not None:
            return Kind.NUMBER
    moment_kind = _kind_of_moment(cell)
    if moment_kind is not None:
        return moment_kind
    return _kind_of_other(cell)


def _is_plainly_text(text: str) -> bool:
    """Tell whether text has over `_LONGEST_VALUE` characters, or is an identifier such as R0001234 or a GUID.

    Every row may have its own reference. Sparing them the search for a date takes the CPU time to read
    100,000 such rows from 2.1 s to 0.6 s.
    """
    return len(text) > _LONGEST_VALUE or bool(_REFERENCE.fullmatch(text))


def _kind_of_moment(cell: Cell) -> Kind | None:
    """Return CLOCK for a cell that is just a time, DAY for a date or weekday, STAMP for both, or None.

    A day with the time 00:00 is DAY. The caller must have ruled out bare numbers.
    """
    day, clock = split_moment(cell)
    times = times_in(clock)
    if not day:
        return Kind.CLOCK if times else None
    if clock != "" and not times:
        return None
    if isinstance(day, str) and not written_day(day):
        return None
    if times and (times.start or times.end):
        return Kind.STAMP
    return Kind.DAY


def _kind_of_other(cell: Cell) -> Kind:
    """Return the kind of a cell that is known to be no bare number, day or time of day.

    That is BLANK for a blank or a stand-in such as "-", ERROR for an Excel error or a formula with no saved
    value, NUMBER for a length of time such as "5 min", and otherwise TEXT.
    """
    if is_nothing(cell):
        return Kind.BLANK
    if cell == UNSAVED_FORMULA or cell in ERRORS.values():
        return Kind.ERROR
    if seconds_in(cell) is not None:
        return Kind.NUMBER
    return Kind.TEXT


def kinds_of(column: Column) -> Kinds:
    """Return the `Kind` of each row's cell, such as NUMBER or TEXT, as an array of small integers.

    A short column goes cell by cell. For 2,000 columns of five cells, that takes 0.02 s of CPU time, where
    the bulk parsers take 0.2 s.
    """
    if len(column.values) < _FEWEST_IN_BULK:
        return column.map(kind_of, np.int8)
    is_number = ~np.isnan(column.plain_numbers)
    moments = bulk_moments(column.values)
    is_moment = ~np.isnat(moments)
    is_midnight = moments.astype("datetime64[s]") == moments.astype("datetime64[D]")
    known = np.select([is_number, is_midnight, is_moment], [Kind.NUMBER, Kind.DAY, Kind.STAMP], np.nan)
    return column.map_unknown(known, kind_of).astype(np.int8)


def among(kinds: Kinds, *wanted: Kind) -> Bools:
    """Return a mask, shaped like `kinds`, that is True where the kind is one of `wanted`.

    It looks them up in a cached table, since with `np.isin` a report of 1,000 pages takes 5.0 s of CPU time
    to read, and not 3.5 s.
    """
    return _lookup_table(wanted)[kinds]


@lru_cache
def _lookup_table(wanted: tuple[Kind, ...]) -> Bools:
    """Return an array, indexed by kind, that is True for the wanted kinds."""
    return np.array([kind in wanted for kind in Kind])
