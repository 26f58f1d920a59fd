"""Define a kind of shift, as a planner offers it to the roster."""

import math
from dataclasses import dataclass

from xlqueue.units import SECONDS_AN_HOUR


@dataclass(frozen=True)
class Shift:
    """A kind of shift, which may be worked at many start times. Lengths and times of day are in seconds."""

    name: str
    #: From start to end, the break included.
    length: int
    #: The unpaid break, or 0 for none.
    break_length: int = 0
    #: The earliest and the latest that the break may start, from the shift's start.
    after: tuple[int, int] = (0, 0)
    #: The first and last time of day of each window in which the shift may start. A window may cross
    #: midnight. With no windows, the shift may start at any time.
    starts: tuple[tuple[int, int], ...] = ()
    #: The cap: how many agents may start this shift in one day.
    most: float = math.inf
    #: What each paid hour costs.
    cost: float = 1.0

    @property
    def paid_hours(self) -> float:
        """Return the shift's length in hours, less its break."""
        return (self.length - self.break_length) / SECONDS_AN_HOUR
