"""What a column parser gives."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from xlqueue.errors import UnreadableError, XlqueueError
from xlqueue.inputs.words import quoted_value
from xlqueue.messages import AnyMessage, Message
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.reading.cells.column import ERRORS, UNSAVED_FORMULA, Cell, Column, text_of

#: The code of the message about a cell whose formula has no saved value.
UNSAVED_FORMULA_CODE = "unsaved formula"


@dataclass(frozen=True)
class Parsed:
    column: Column
    #: NaN where a cell is blank or cannot be read.
    values: Floats
    #: Why a value cannot be read, by its code in the column.
    reasons: dict[int, AnyMessage]
    #: Sentences on what had to be assumed.
    assumed: tuple[AnyMessage, ...] = ()

    @classmethod
    def of(
        cls,
        column: Column,
        parse: Callable[[Cell], float],
        assumed: tuple[AnyMessage, ...] = (),
        known: Floats | None = None,
    ) -> Self:
        """Parse each distinct value that is NaN in `known`. `parse` raises the reason for a bad one."""
        values = np.full(len(column.values), math.nan) if known is None else known.copy()
        reasons: dict[int, AnyMessage] = {}
        for code in np.flatnonzero(np.isnan(values))[1:].tolist():
            try:
                values[code] = parse(column.values[code])
            except XlqueueError as error:
                reasons[code] = error.message
        return cls(column, values[column.codes], reasons, assumed)

    @property
    def bad(self) -> Bools:
        return np.isin(self.column.codes, list(self.reasons))

    def reason(self, row: int) -> AnyMessage:
        return self.reasons[int(self.column.codes[row])]


def unreadable(name: str, cell: Cell, wanted: str) -> UnreadableError:
    if cell == UNSAVED_FORMULA:
        return UnreadableError(
            Message(
                "{name} is a formula with no saved value.",
                "Open the file in Excel, let it calculate, and save it.",
                code=UNSAVED_FORMULA_CODE,
                name=name,
            )
        )
    if cell in ERRORS.values():
        return UnreadableError(f"{name} is the error {cell}. Mend the formula, or type a value.")
    return UnreadableError(f"{name} is {quoted_value(text_of(cell))}, which is not {wanted}.")
