"""Turn a pandas DataFrame or Series, or a mapping of columns, into a sheet.

pandas is no dependency, so nothing here imports it. Its objects are known by their attributes.
"""

import datetime as dt
from collections.abc import Iterator, Mapping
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

#: NumPy's letters for signed and unsigned integers.
_INTEGER_DTYPES = "iu"
#: The same, and those for floats, lengths of time and dates. NumPy can sort all of these.
_SORTABLE_DTYPES = "iufmM"


def is_frame(value: object) -> bool:
    """Tell whether a value is a mapping of columns, or looks like a DataFrame or a Series."""
    return isinstance(value, Mapping) or hasattr(value, "columns") or hasattr(value, "to_frame")


def sheet_of(frame: Any) -> Sheet:
    """Return a DataFrame, a Series or a mapping of columns as a sheet with no name, as if it had been saved.

    Its headers are on top, and its index is on the left unless that only numbers the rows or repeats a
    column. In a mapping, a single value in place of a column stands for every row. Raise UnreadableError if
    the columns differ in length or have no rows.
    """
    if hasattr(frame, "to_frame"):
        frame = frame.to_frame()
    named_columns = [*_index_columns(frame), *_data_columns(frame)]
    check_limit(len(named_columns), MAX_COLUMNS, "columns")
    names = [name for name, _ in named_columns]
    bodies = [_column(name, values) if _is_many(values) else _cell(values) for name, values in named_columns]
    height = _common_height(names, bodies)
    check_limit(height, MAX_ROWS, "rows")

    headers = _headers(names)
    columns = {}
    for position, (header, body) in enumerate(zip(headers, bodies, strict=True)):
        full_body = body if isinstance(body, Column) else Column.repeat(body, height)
        column = Column.join([header, full_body])
        if column.filled.any():
            columns[position] = column
    return Sheet("", columns, len(headers[0]) + height)


def _common_height(names: list[Any], bodies: list[Column | Cell]) -> int:
    """Return the number of rows that all the columns among `bodies` have. Single cells are ignored.

    Raise UnreadableError, which lists the columns by `names`, if they differ, have no rows, or there are
    none.
    """
    heights = {name: len(body) for name, body in zip(names, bodies, strict=True) if isinstance(body, Column)}
    distinct_heights = set(heights.values())
    if len(distinct_heights) == 1 and 0 not in distinct_heights:
        return distinct_heights.pop()
    listed = ", ".join(f"{quoted_value(name)} has {height:,}" for name, height in heights.items())
    raise UnreadableError(
        f"Give columns with the same number of rows, and one at least: {listed or 'there are none'}."
    )


def _headers(names: list[Any]) -> list[Column]:
    """Return, for each column's name, a short `Column` of its header cells from the top down.

    A tuple, as in a MultiIndex, gives a row for each level. A name with fewer levels than the others has
    blanks above it.
    """
    levels_of_names = [name if isinstance(name, tuple) else (name,) for name in names]
    header_rows = max(map(len, levels_of_names))
    headers = []
    for levels in levels_of_names:
        blanks = [""] * (header_rows - len(levels))
        headers.append(Column.of([*blanks, *map(_cell, levels)]))
    return headers


def _data_columns(frame: Any) -> Iterator[tuple[Any, Any]]:
    """Yield the name and the values of each column. The frames of other libraries may lack `items`."""
    if hasattr(frame, "items"):
        yield from frame.items()
    else:
        for name in frame.columns:
            yield name, frame[name]


def _index_columns(frame: Any) -> Iterator[tuple[Any, Any]]:
    """Yield the name and the values of each level of a frame's pandas index, if it has one.

    A level is left out if a column has the same name, or if it has no name and holds integers.
    """
    index = _shared_index(frame)
    if index is None:
        return
    for level in range(index.nlevels):
        values = index.get_level_values(level)
        is_also_a_column = values.name and values.name in frame
        only_counts_rows = not values.name and values.dtype.kind in _INTEGER_DTYPES
        if not is_also_a_column and not only_counts_rows:
            yield values.name, values


def _shared_index(frame: Any) -> Any:
    """Return the pandas index of a DataFrame, or the one that a mapping's Series share, or else None.

    Raise UnreadableError if those Series have different indexes.
    """
    holders = frame.values() if isinstance(frame, Mapping) else [frame]
    # A list has an `index` too, but only that of pandas has levels.
    indexes = [holder.index for holder in holders if hasattr(getattr(holder, "index", None), "nlevels")]
    if not indexes:
        return None
    if not all(index.equals(indexes[0]) for index in indexes):
        raise UnreadableError("The columns have different indexes. Put them in one DataFrame first.")
    return indexes[0]


def _is_many(values: object) -> bool:
    """Tell whether something is a collection of values, and not a single value such as a number or text."""
    return np.iterable(values) and not isinstance(values, str | bytes)


def _column(name: object, values: Any) -> Column:
    """Convert a Series, an index, an array, a mapping's values or any other collection to a column of cells.

    Time zones are dropped. Raise UnreadableError, which calls the column `name`, for an array that is not
    one-dimensional. Each distinct number or date of an array is converted only once. For a million counts of
    calls, that takes 0.05 s of CPU time, and not 2.7 s.
    """
    if not hasattr(values, "dtype"):
        items = values.values() if isinstance(values, Mapping) else values
        return Column.of(map(_cell, items))
    if getattr(values.dtype, "tz", None):
        # Times stay as the local clock shows them. A Series has this method under `dt`, and an index itself.
        values = getattr(values, "dt", values).tz_localize(None)
    array = np.asarray(values)
    if array.ndim != 1:
        raise UnreadableError(
            f"The column {quoted_value(name)} has {array.ndim} dimensions. Give one value a row."
        )
    if array.dtype.kind not in _SORTABLE_DTYPES:
        return Column.of(map(_cell, array.tolist()))
    distinct, position_in_distinct = np.unique(array, return_inverse=True)
    return Column.of(map(_cell, distinct)).take(position_in_distinct)


def _cell(value: Any) -> Cell:
    """Convert a value of Python, NumPy or pandas to a cell: text, a float, a date, a time or a timedelta.

    A missing value, or text of only spaces, becomes "". A datetime loses its time zone. A distribution
    becomes the text that would be typed for it, and anything else, True and False too, becomes its `str`.
    """
    if isinstance(value, str):
        return value if value.strip() else ""
    value = _with_python_time(value)
    if _is_missing(value):
        return ""
    if isinstance(value, dt.datetime):
        # This drops any time zone, and makes a plain datetime of a pandas Timestamp.
        return dt.datetime.combine(value.date(), value.time())
    if isinstance(value, dt.date | dt.time | dt.timedelta):
        return value
    if isinstance(value, Number) and not isinstance(value, bool | complex):
        return _as_float(value)
    if isinstance(value, Law):
        return format_distribution(value)
    return str(value)


def _with_python_time(value: Any) -> Any:
    """Convert NumPy's dates and lengths of time, and a pandas Period, to Python's. Leave other values."""
    if isinstance(value, np.datetime64 | np.timedelta64):
        # In nanoseconds, `item` would give a bare integer.
        return value.astype(f"{value.dtype.kind}8[us]").item()
    if hasattr(value, "to_timestamp"):
        return value.to_timestamp()
    return value


def _is_missing(value: Any) -> bool:
    """Tell whether a value is None, or one of the missing values of pandas: NA, NaN and NaT."""
    # NA cannot be compared with anything.
    if value is None or type(value).__name__ == "NAType":
        return True
    # NaN and NaT differ from themselves.
    return not _is_many(value) and bool(value != value)


def _as_float(number: Any) -> float:
    """Convert a number to a float. A float32 goes by way of its text, so that 0.8 stays 0.8."""
    if isinstance(number, np.float32):
        return float(str(number))
    return float(number)
