"""Checking and summing the columns of a log."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from xlqueue.errors import OutOfRangeError, UnreadableError
from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.conversion import as_numbers

#: Eleven days. Anything longer is a date, or in another unit.
MAX_SECONDS = 1e6
#: No phone system measures less, so anything shorter is 0.
LEAST_SECONDS = 1e-4
HOUR = 3600.0


def as_column(name: str, values: ArrayLike, size: int | None = None) -> Floats:
    """One number, or one timedelta as seconds, for each call."""
    column = as_numbers(name, values, seconds_in_unit=1)
    if column.ndim != 1:
        raise UnreadableError(f"{name} is not a list of numbers. Give one for each call.")
    if size is not None and len(column) != size:
        raise UnreadableError(
            f"{name} has {len(column):,} values for {size:,} calls. Give one for each call."
        )
    return column


def as_durations(name: str, values: ArrayLike) -> Floats:
    seconds = as_column(name, values)
    wrong = np.flatnonzero(~((seconds >= 0) & (seconds <= MAX_SECONDS)))
    if len(wrong):
        raise OutOfRangeError(
            f"{name} has {seconds[wrong[0]]:g} for call {wrong[0] + 1:,}. "
            f"Give seconds from 0 to {MAX_SECONDS:,.0f}."
        )
    return np.where(seconds < LEAST_SECONDS, 0.0, seconds)


def absurd_above(seconds: Floats) -> float:
    """The length past which one of these positive durations is more likely a fault than a call.

    That is an hour, or ten times the median, or what a lognormal law with the same median and 90th
    percentile would exceed in one log of this size in a hundred: whichever is longest.
    """
    median, high = np.quantile(seconds, (0.5, 0.9), method="lower")
    score = special.ndtri(0.01 / len(seconds)) / special.ndtri(0.1)
    return float(max(HOUR, 10 * median, median * (high / median) ** score))


def significant(values: Floats, digits: int) -> Floats:
    """Positive numbers, rounded to this many digits."""
    scale = 10.0 ** (digits - 1 - np.floor(np.log10(values)))
    return np.round(np.round(values * scale) / scale, 12)
