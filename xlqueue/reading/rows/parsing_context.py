"""Gather what the parser of a role may need to know about the rest of the file."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.reading.cells.column import Cell
from xlqueue.reading.cells.numbers import Decimals, evident_decimal
from xlqueue.reading.hints import Hints
from xlqueue.reading.rows.records import Records
from xlqueue.reading.rows.row_queues import RowQueues

#: The roles whose cells most often have decimals, and so show which mark the file uses.
_ROLES_THAT_SHOW_THE_MARK = ("calls", "aht", "target", "shrinkage")


@dataclass(frozen=True)
class ParsingContext:
    """A file's rows, the user's hints, and the results on which the parsing of a role depends."""

    records: Records
    hints: Hints
    decimals: Decimals
    #: Each row's calls, or NaN where they are unknown.
    calls: Floats
    queues: RowQueues

    @classmethod
    def before_calls(cls, records: Records, hints: Hints) -> Self:
        """Make the context for parsing the calls themselves, in which no calls or queues are known yet."""
        return cls(
            records,
            hints,
            decimals=_evidence_of_decimal_mark(records, hints),
            calls=np.full(records.size, math.nan),
            queues=RowQueues.one_unnamed(records.size),
        )

    @property
    def may_have_calls(self) -> Bools:
        """Mark the rows not known to have zero calls. In any other row, a bad value does no harm."""
        return self.calls != 0

    @property
    def given_aht(self) -> Floats:
        """Return for each row the handle time that the user gave, in seconds, or NaN if there is none."""
        return self.queues.setting_by_row(self.hints.queue_aht, self.hints.aht)


def _evidence_of_decimal_mark(records: Records, hints: Hints) -> Decimals:
    """Return three signs of whether "." or "," marks the decimals, without choosing among them.

    They are the mark that the user gave, the one that a sample of the numeric columns shows, and the one that
    is usual with the file's separator.
    """
    sample: list[Cell] = []
    for role in _ROLES_THAT_SHOW_THE_MARK:
        for source in records.cells_by_header(role):
            sample += source.cells.sample()
    return Decimals(
        given=hints.decimal_mark,
        in_other_columns=evident_decimal(sample),
        by_separator=records.blocks[0].sheet.usual_decimal,
    )
