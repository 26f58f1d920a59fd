"""Hold what a column's parser gives: a number for each row, and why any cell cannot be read."""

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
    """A column read as numbers. A bad cell has a reason, and does not stop the others from being read."""

    column: Column
    #: A number for each row, or NaN where its cell is blank or cannot be read.
    values: Floats
    #: Why each bad value cannot be read, by its code in the column.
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
        """Return a number for each row of a column, by calling `parse` once for each distinct filled value.

        `parse` refuses a value by raising an XlqueueError, whose message is kept as the reason. Refused and
        blank rows are NaN. `known` may give a number for each distinct value, and then only those that are
        NaN in it are parsed. `assumed` has sentences for the user, which the result carries as they are.
        """
        values = np.full(len(column.values), math.nan) if known is None else known.copy()
        reasons: dict[int, AnyMessage] = {}
        # The first NaN is the blank's, which stays.
        unknown_codes = np.flatnonzero(np.isnan(values))[1:]
        for code in unknown_codes.tolist():
            try:
                values[code] = parse(column.values[code])
            except XlqueueError as error:
                reasons[code] = error.message
        return cls(column, values[column.codes], reasons, assumed)

    @property
    def is_unreadable(self) -> Bools:
        """Return a mask of the rows whose cell was refused with a reason. A blank row is False."""
        return np.isin(self.column.codes, list(self.reasons))

    def reason(self, row: int) -> AnyMessage:
        """Return why a row, counted from 0, cannot be read. Raise KeyError if it was not refused."""
        return self.reasons[int(self.column.codes[row])]


def unreadable(name: str, cell: Cell, wanted: str) -> UnreadableError:
    """Return the error for a cell of the column `name` that is not what is `wanted`, such as "a number".

    An Excel error, or a formula with no saved value, gets a message of its own.
    """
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
