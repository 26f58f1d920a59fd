"""Hold a table as a list of columns, which is built once and written as a sheet, as CSV or as JSON."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from xlqueue.output_columns import OUTPUT_COLUMNS, ShownAs
from xlqueue.progress import Advance
from xlqueue.report import style

#: A long table is turned into text so many rows at a time.
BLOCK_ROWS = 5_000

Values = NDArray[Any] | Sequence[Any]

#: Excel's number format for a column in which some value has a fraction.
_FORMATS = {
    ShownAs.TEXT: style.GENERAL,
    ShownAs.TIME_OF_DAY: style.TIME,
    ShownAs.PERCENT: style.PERCENT,
    ShownAs.WHOLE: style.WHOLE,
    ShownAs.TENTHS: style.TENTHS,
    ShownAs.WHOLE_OR_TENTHS: style.TENTHS,
    ShownAs.WHOLE_OR_HUNDREDTHS: style.HUNDREDTHS,
    ShownAs.TENTHS_OR_HUNDREDTHS: style.HUNDREDTHS,
}
_FORMATS_IF_ALL_WHOLE = {
    ShownAs.WHOLE_OR_TENTHS: style.WHOLE,
    ShownAs.WHOLE_OR_HUNDREDTHS: style.WHOLE,
    ShownAs.TENTHS_OR_HUNDREDTHS: style.TENTHS,
}


@dataclass(frozen=True)
class OutputColumn:
    """One column of a table. Values are numbers, text, dates, times or None. NaN and inf become blanks."""

    #: What CSV and JSON call it.
    name: str
    values: Values
    #: A rule for its decimals, or one of Excel's number formats.
    shown_as: ShownAs | str = ShownAs.TEXT
    #: What a sheet calls it. With "", a sheet uses its name.
    sheet_heading: str = ""

    @classmethod
    def declared(cls, name: str, values: Values) -> Self:
        """Make a column of `values`, with the heading and decimals that `OUTPUT_COLUMNS` has for `name`."""
        declaration = OUTPUT_COLUMNS[name]
        return cls(name, values, declaration.shown_as, declaration.heading)

    @property
    def heading(self) -> str:
        """Return this column's heading on a sheet: its `sheet_heading`, or its name if that is empty."""
        return self.sheet_heading or self.name

    @property
    def holds_floats(self) -> bool:
        """Tell whether the values are an array of floats."""
        return isinstance(self.values, np.ndarray) and self.values.dtype.kind == "f"

    @property
    def number_format(self) -> str:
        """Return the Excel number format for this column, such as "0.0%".

        That is `shown_as` itself if it is text, or else the format for that rule. A rule with two choices,
        such as WHOLE_OR_TENTHS, gives the fewer decimals if every finite value is whole.
        """
        if isinstance(self.shown_as, str):
            return self.shown_as
        if self.shown_as in _FORMATS_IF_ALL_WHOLE:
            numbers = np.asarray(self.values, dtype=float)
            if not (numbers[np.isfinite(numbers)] % 1).any():
                return _FORMATS_IF_ALL_WHOLE[self.shown_as]
        return _FORMATS[self.shown_as]

    def take(self, rows: Sequence[int]) -> Self:
        """Return a copy of this column with only the values at the given positions, in that order."""
        return replace(self, values=[self.values[row] for row in rows])

    def cells(self, rows: slice = slice(None)) -> list[Any]:
        """Return the values of some rows, as Python's own types."""
        values = self.values[rows]
        return values.tolist() if isinstance(values, np.ndarray) else list(values)

    def texts(self, rows: slice, text_of: Callable[[Any], str]) -> list[str]:
        """Return `text_of(value)` for each value in a slice of this column's rows, in order.

        `text_of` is called only once for each distinct value, since most repeat.
        """
        if not self.holds_floats:
            remembered = lru_cache(maxsize=None, typed=True)(text_of)
            return [remembered(value) for value in self.cells(rows)]
        distinct, index = np.unique(self.values[rows], return_inverse=True)
        texts = np.array([text_of(value) for value in distinct.tolist()], dtype=object)
        return texts[index].tolist()


#: A table. Its columns all have the same length.
Columns = Sequence[OutputColumn]


def declared_columns(values_by_name: Mapping[str, Values]) -> list[OutputColumn]:
    """Return a column for each name and its values, headed and formatted as `OUTPUT_COLUMNS` declares."""
    return [OutputColumn.declared(name, values) for name, values in values_by_name.items()]


def row_count(columns: Columns) -> int:
    """Count a table's rows."""
    return len(columns[0].values)


def blocks(columns: Columns, advance: Advance | None = None) -> Iterator[slice]:
    """Yield consecutive slices that cover a table's rows, each of at most `BLOCK_ROWS` rows.

    A writer thus never holds the whole table as text. `advance` is called with each slice's number of rows
    once the caller has dealt with it.
    """
    count = row_count(columns)
    for first in range(0, count, BLOCK_ROWS):
        stop = min(first + BLOCK_ROWS, count)
        yield slice(first, stop)
        if advance:
            advance(stop - first)


def as_arrays(columns: Columns) -> dict[str, NDArray[Any]]:
    """Return a table as an array for each column, by name: of floats if it holds those, else of objects."""
    return {
        column.name: np.array(column.values, dtype=float if column.holds_floats else object)
        for column in columns
    }


def as_records(columns: Columns) -> list[dict[str, object]]:
    """Return a table's rows, each as a dictionary of its values by the column's name."""
    names = [column.name for column in columns]
    cells_by_row = zip(*(column.cells() for column in columns), strict=True)
    return [dict(zip(names, cells, strict=True)) for cells in cells_by_row]


def labelled_records(name: str, labels: Values, totals: Mapping[str, Values]) -> list[dict[str, object]]:
    """Return a dictionary for each label, such as each queue: the label under `name`, then its totals.

    `totals` has, by each total's name, a value for each label. `name` and those names must be keys of
    `OUTPUT_COLUMNS`.
    """
    return as_records(declared_columns({name: labels, **totals}))
