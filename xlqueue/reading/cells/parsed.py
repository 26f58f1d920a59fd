"""What a column parser gives."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from xlqueue.errors import UnreadableError, XlqueueError
from xlqueue.inputs.words import quoted_value
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.reading.cells.column import ERRORS, UNSAVED_FORMULA, Cell, Column, text_of


@dataclass(frozen=True)
class Parsed:
    column: Column
    #: NaN where a cell is blank or cannot be read.
    values: Floats
    #: Why a value cannot be read, by its code in the column.
    reasons: dict[int, str]
    #: Sentences on what had to be assumed.
    assumed: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        column: Column,
        parse: Callable[[Cell], float],
        assumed: tuple[str, ...] = (),
        known: Floats | None = None,
    ) -> Self:
        """Parse each distinct value that is NaN in `known`. `parse` raises the reason for a bad one."""
        values = np.full(len(column.values), math.nan) if known is None else known.copy()
        reasons = {}
        for code in np.flatnonzero(np.isnan(values))[1:].tolist():
            try:
                values[code] = parse(column.values[code])
            except XlqueueError as error:
                reasons[code] = str(error)
        return cls(column, values[column.codes], reasons, assumed)

    @property
    def bad(self) -> Bools:
        return np.isin(self.column.codes, list(self.reasons))

    def reason(self, row: int) -> str:
        return self.reasons[int(self.column.codes[row])]


def unreadable(name: str, cell: Cell, wanted: str) -> UnreadableError:
    if cell == UNSAVED_FORMULA:
        return UnreadableError(
            f"{name} is a formula with no saved value. Open the file in Excel, let it calculate, and save it."
        )
    if cell in ERRORS.values():
        return UnreadableError(f"{name} is the error {cell}. Mend the formula, or type a value.")
    return UnreadableError(f"{name} is {quoted_value(text_of(cell))}, which is not {wanted}.")
