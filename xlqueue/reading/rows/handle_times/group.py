"""Hold the handle times under one header, both in seconds and as they are written."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.reading.cells.parsed import Parsed
from xlqueue.reading.rows.records import RoleCells


@dataclass(frozen=True)
class HandleTimeGroup:
    """The handle times under one header that are in one unit. Each array has an entry for each cell."""

    source: RoleCells
    #: The cells in seconds, and why any of them could not be read.
    parsed: Parsed
    #: The unit that the user gave or that the headers show, such as "min". None is no known unit.
    unit: str | None
    #: The numbers as they are written, in no unit, after any division. It is NaN for a cell such as 5:00.
    bare_numbers: Floats

    @property
    def header(self) -> str:
        """Return the header of the group's column."""
        return self.source.header

    @property
    def seconds(self) -> Floats:
        """Return the handle times in seconds, with NaN for a cell that is blank or bad."""
        return self.parsed.values

    def with_seconds(self, seconds: Floats) -> Self:
        """Return a copy with these handle times in seconds, and the same numbers as they were written."""
        return replace(self, parsed=replace(self.parsed, values=seconds))

    def divided_by(self, counts: Floats) -> Self:
        """Return a copy with each total handle time divided by its row's calls handled, in `counts`.

        The seconds and the numbers as written are both divided. A row that handled none gets NaN.
        """
        divisors = np.where(counts > 0, counts, math.nan)
        averages = self.with_seconds(self.seconds / divisors)
        return replace(averages, bare_numbers=self.bare_numbers / divisors)
