"""A pandas DataFrame, or a mapping of columns, as a sheet. Nothing here imports pandas."""

import datetime as dt
from collections.abc import Iterable, Iterator, Mapping
from numbers import Number
from typing import Any

import numpy as np

from xlqueue.errors import UnreadableError
from xlqueue.inputs.distribution_text import format_distribution
from xlqueue.inputs.words import quoted_value
from xlqueue.queueing.distributions import Law
from xlqueue.reading.cells.column import Cell, Column
from xlqueue.reading.formats.limits import MAX_COLUMNS, MAX_ROWS, check_limit
from xlqueue.reading.formats.sheet import Sheet


def is_frame(value: object) -> bool:
    return isinstance(value, Mapping) or hasattr(value, "columns") or hasattr(value, "to_frame")


def sheet_of(frame: Any) -> Sheet:
    """Headers are in its first row, as if it had been saved. A single value stands for every row."""
    named = list(_named_columns(frame.to_frame() if hasattr(frame, "to_frame") else frame))
    check_limit(len(named), MAX_COLUMNS, "columns")
    cells = [_column(name, values) if _is_many(values) else _cell(values) for name, values in named]
    sizes = {
        name: len(each) for (name, _), each in zip(named, cells, strict=True) if isinstance(each, Column)
    }
    if len(set(sizes.values())) != 1 or not (height := max(sizes.values())):
        found = (
            ", ".join(f"{quoted_value(name)} has {size:,}" for name, size in sizes.items())
            or "there are none"
        )
        raise UnreadableError(f"Give columns with the same number of rows, and one at least: {found}.")
    check_limit(height, MAX_ROWS, "rows")
    stacks = [name if isinstance(name, tuple) else (name,) for name, _ in named]
    depth, columns = max(map(len, stacks)), {}
    for at, (stack, each) in enumerate(zip(stacks, cells, strict=True)):
        header = Column.of(map(_cell, (None,) * (depth - len(stack)) + stack))
        column = Column.join([header, each if isinstance(each, Column) else Column.repeat(each, height)])
        if column.filled.any():
            columns[at] = column
    return Sheet("", columns, depth + height)


def _named_columns(frame: Any) -> Iterator[tuple[Any, Any]]:
    indexes = [each.index for each in _values(frame) if hasattr(getattr(each, "index", None), "nlevels")]
    if any(not index.equals(indexes[0]) for index in indexes):
        raise UnreadableError("The columns have different indexes. Put them in one DataFrame first.")
    for level in range(indexes[0].nlevels if indexes else 0):
        values = indexes[0].get_level_values(level)
        # An index of unnamed whole numbers only counts the rows, and one kept as a column is there already.
        if values.name not in frame if values.name else values.dtype.kind not in "iu":
            yield values.name, values
    yield from frame.items() if hasattr(frame, "items") else ((name, frame[name]) for name in frame.columns)


def _values(frame: Any) -> Iterable[Any]:
    return frame.values() if isinstance(frame, Mapping) else [frame]


def _is_many(values: object) -> bool:
    return np.iterable(values) and not isinstance(values, str | bytes)


def _column(name: object, values: Any) -> Column:
    if getattr(getattr(values, "dtype", None), "tz", None):
        values = getattr(values, "dt", values).tz_localize(None)
    if not hasattr(values, "dtype"):
        return Column.of(map(_cell, values.values() if isinstance(values, Mapping) else values))
    array = np.asarray(values)
    if array.ndim != 1:
        raise UnreadableError(
            f"The column {quoted_value(name)} has {array.ndim} dimensions. Give one value a row."
        )
    if array.dtype.kind not in "iufmM":
        return Column.of(map(_cell, array.tolist()))
    distinct, index = np.unique(array, return_inverse=True)
    return Column.of(map(_cell, distinct)).take(index)


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return value if value.strip() else ""
    if isinstance(value, np.datetime64 | np.timedelta64):
        value = value.astype(f"{value.dtype.kind}8[us]").item()
    elif hasattr(value, "to_timestamp"):
        value = value.to_timestamp()
    # pandas has three kinds of missing value. Two differ from themselves, and NA cannot be compared.
    if value is None or type(value).__name__ == "NAType" or (not _is_many(value) and value != value):
        return ""
    if isinstance(value, dt.datetime):
        return dt.datetime.combine(value.date(), value.time())
    if isinstance(value, dt.date | dt.time | dt.timedelta):
        return value
    if isinstance(value, Number) and not isinstance(value, bool | complex):
        # By its text, so that a float32 0.8 stays 0.8.
        return float(str(value) if isinstance(value, np.float32) else value)  # type: ignore[arg-type]
    return format_distribution(value) if isinstance(value, Law) else str(value)
