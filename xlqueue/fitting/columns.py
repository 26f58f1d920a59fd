"""Check and round the columns of a log, each of which has one value for every call."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from xlqueue.errors import OutOfRangeError, UnreadableError
from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.conversion import as_numbers
from xlqueue.units import SECONDS_AN_HOUR

#: The longest duration, about eleven days. Anything longer is a date, or is in another unit.
MAX_SECONDS = 1e6
# No phone system measures less than this, so any shorter duration is 0.
_LEAST_SECONDS = 1e-4
# An absurd duration is at least this many times the median.
_ABSURD_MULTIPLE = 10
# An absurd duration would turn up by chance in no more than this share of logs.
_ABSURD_CHANCE = 0.01


def as_column(name: str, values: ArrayLike, call_count: int | None = None) -> Floats:
    """Return a user's list of numbers as an array, with any timedelta in seconds.

    Raise `UnreadableError`, naming the column, if it is not a flat list, or not of `call_count` values.
    """
    column = as_numbers(name, values, seconds_in_unit=1)
    if column.ndim != 1:
        raise UnreadableError(f"{name} is not a list of numbers. Give one for each call.")
    if call_count is not None and len(column) != call_count:
        raise UnreadableError(
            f"{name} has {len(column):,} values for {call_count:,} calls. Give one for each call."
        )
    return column


def as_durations(name: str, values: ArrayLike) -> Floats:
    """Return a user's durations in seconds, refusing any that is missing, negative or over `MAX_SECONDS`.

    The refusal is an `OutOfRangeError` that gives `name` and the call. The values are a flat list of seconds
    or timedeltas, and any under _LEAST_SECONDS becomes 0.
    """
    seconds = as_column(name, values)
    is_valid = (seconds >= 0) & (seconds <= MAX_SECONDS)
    if not is_valid.all():
        call = np.flatnonzero(~is_valid)[0]
        raise OutOfRangeError(
            f"{name} has {seconds[call]:g} for call {call + 1:,}. Give seconds from 0 to {MAX_SECONDS:,.0f}."
        )
    return np.where(seconds < _LEAST_SECONDS, 0.0, seconds)


def absurd_above(seconds: Floats) -> float:
    """Return the seconds beyond which one of these positive durations is more likely a fault than a call.

    That is the longest of an hour, ten times the median, and what a lognormal law with the same median and
    90th percentile would exceed in one log of this size in a hundred.
    """
    median, percentile_90 = np.quantile(seconds, (0.5, 0.9), method="lower")
    # A lognormal's quantile lies above its median, in logarithms, in proportion to the normal score.
    ratio_of_scores = special.ndtri(_ABSURD_CHANCE / len(seconds)) / special.ndtri(0.1)
    lognormal_limit = median * (percentile_90 / median) ** ratio_of_scores
    return float(max(SECONDS_AN_HOUR, _ABSURD_MULTIPLE * median, lognormal_limit))


def round_to_significant(values: Floats, digits: int) -> Floats:
    """Round positive numbers to this many significant digits."""
    scale = 10.0 ** (digits - 1 - np.floor(np.log10(values)))
    rounded = np.round(values * scale) / scale
    # The division can leave an error in the last bit, which would show when the number is printed.
    return np.round(rounded, 12)
