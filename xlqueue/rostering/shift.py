"""A kind of shift."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Shift:
    """Lengths and times of day are in seconds."""

    name: str
    #: From start to end, the break included.
    length: int
    break_length: int = 0
    #: The earliest and the latest that the break may start, from the shift's start.
    after: tuple[int, int] = (0, 0)
    #: The first and last time of each window in which it may start. A window may cross midnight.
    starts: tuple[tuple[int, int], ...] = ()
    #: How many may start in one day.
    most: float = math.inf
    #: What each paid hour costs.
    cost: float = 1.0

    @property
    def paid_hours(self) -> float:
        return (self.length - self.break_length) / 3600
