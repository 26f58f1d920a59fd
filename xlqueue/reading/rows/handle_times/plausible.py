"""Say which handle times are believable, and which unit would make a number so."""

import math
from dataclasses import dataclass

import numpy as np

from xlqueue.inputs.durations import SECONDS_IN
from xlqueue.numerics.arrays import Floats


@dataclass(frozen=True)
class HandleTimeRange:
    """A range of handle times in seconds. It includes its ends, and never NaN."""

    shortest: float
    longest: float

    def __contains__(self, seconds: float) -> bool:
        return self.shortest <= seconds <= self.longest


#: A column whose typical handle time is outside this range is refused until its unit is given.
PLAUSIBLE = HandleTimeRange(shortest=20.0, longest=3600.0)
#: The same where the file itself shows the unit, so that a mistake is less likely.
PLAUSIBLE_IF_UNIT_IS_NAMED = HandleTimeRange(shortest=10.0, longest=7200.0)

_UNITS_FROM_LIKELIEST = ("s", "min", "ms")


def typical_of(times: Floats) -> float:
    """Return the median of the times that are above zero, in their own unit, or NaN if there are none."""
    positive = times[times > 0]
    return float(np.median(positive)) if len(positive) else math.nan


def likely_unit(number: float) -> str | None:
    """Return the first of "s", "min" and "ms" in which a number is a plausible handle time, or None."""
    for unit in _UNITS_FROM_LIKELIEST:
        if number * SECONDS_IN[unit] in PLAUSIBLE:
            return unit
    return None
