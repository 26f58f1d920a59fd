"""What kind of thing each cell holds, by which a table's shape is found."""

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

Kinds = NDArray[np.int8]

_LONGEST_VALUE = 100
_FEWEST_IN_BULK = 8
#: Such as R0001234, or a GUID. Every row may have its own, so these are spared the full test.
_REFERENCE = re.compile(r"(?!PT)[A-Za-z][\w-]*?\d{5}[\w-]*|[0-9a-fA-F]{8}-[0-9a-fA-F-]{27}")


class Kind(IntEnum):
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
    ERROR = 6


@lru_cache(maxsize=2**15)
def kind_of(cell: Cell) -> Kind:
    if isinstance(cell, int | float):
        return Kind.NUMBER
    if isinstance(cell, str):
        if len(cell) > _LONGEST_VALUE or _REFERENCE.fullmatch(cell):
            return Kind.TEXT
        if ":" not in cell and number_in(cell.rstrip(" %")) is not None:
            return Kind.NUMBER
    day, clock = split_moment(cell)
    times = times_in(clock)
    if not day and times:
        return Kind.CLOCK
    if day and (times or clock == "") and (not isinstance(day, str) or written_day(day)):
        return Kind.STAMP if times and (times.start or times.end) else Kind.DAY
    if is_nothing(cell):
        return Kind.BLANK
    if cell == UNSAVED_FORMULA or cell in ERRORS.values():
        return Kind.ERROR
    return Kind.TEXT if seconds_in(cell) is None else Kind.NUMBER


def kinds_of(column: Column) -> Kinds:
    if len(column.values) < _FEWEST_IN_BULK:
        return column.map(kind_of, np.int8)
    moments = bulk_moments(column.values)
    is_midnight = moments.astype("datetime64[s]") == moments.astype("datetime64[D]")
    cases = [~np.isnan(column.plain_numbers), is_midnight, ~np.isnat(moments)]
    known = np.select(cases, [Kind.NUMBER, Kind.DAY, Kind.STAMP], np.nan)
    return column.map_rest(known, kind_of).astype(np.int8)


def among(kinds: Kinds, *wanted: Kind) -> Bools:
    return _marks(wanted)[kinds]


@lru_cache
def _marks(wanted: tuple[Kind, ...]) -> Bools:
    return np.array([kind in wanted for kind in Kind])
