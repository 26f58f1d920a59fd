"""Convert a Python caller's values to arrays of numbers.

Nothing is guessed: numbers are plain seconds and fractions, and text is refused. In each function, `name`
is what an error calls the value.
"""

from datetime import timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlqueue.errors import UnreadableError
from xlqueue.numerics.arrays import Floats

# NumPy's codes for the kinds of dtype.
_INTEGER_AND_FLOAT_KINDS = "iuf"
_BOOL_KIND = "b"
_TIMEDELTA_KIND = "m"
# NumPy converts an array of these objects rightly by itself, with NaN for None.
_PLAIN_TYPES = {int, float, type(None)}


def is_number(value: object) -> bool:
    """Tell whether a value is one number or one length of time. True and False are neither."""
    return isinstance(value, Real | Decimal | timedelta | np.timedelta64) and not isinstance(value, bool)


def as_array(name: str, value: Any, may_be_missing: bool = False) -> Any:
    """Return a value, or nested lists of values, as an array, without converting the items.

    The masked entries of a masked array become None if `may_be_missing`. Otherwise they raise
    `UnreadableError`, as do rows that NumPy cannot stack. The error calls the value `name`.
    """
    if np.ma.is_masked(value):
        if not may_be_missing:
            raise UnreadableError(f"{name} has masked values. Fill them in, or leave those rows out.")
        items = np.fromiter(value.data.flat, object).reshape(value.shape)
        return np.where(value.mask, np.array(None), items)
    # A list is kept as objects, or NumPy would turn the True of [True, 2] into 1.
    dtype = None if hasattr(value, "__array__") else object
    try:
        return np.asarray(value, dtype=dtype)
    except ValueError:
        raise UnreadableError(f"{name} has rows of different lengths. Give an even array.") from None


def as_numbers(name: str, value: Any, seconds_in_unit: float | None = None, optional: bool = False) -> Floats:
    """Return a number, or an array of numbers, as floats of the same shape, with NaN for None.

    `seconds_in_unit` says that the numbers are times, such as 60 for minutes. Only then is a timedelta
    allowed, and it is converted to that unit. With `optional`, masked entries are allowed and become NaN.
    Anything else, such as text, True or False, raises an `UnreadableError` that calls the value `name`.
    """
    values = as_array(name, value, may_be_missing=optional)
    try:
        return _to_floats(name, values, seconds_in_unit)
    except (TypeError, OverflowError):
        cure = "Give plain seconds and fractions."
        if seconds_in_unit:
            cure = "Give plain seconds and fractions, or a timedelta."
        raise UnreadableError(f"{name} is not a number or an even array of numbers. {cure}") from None


def as_flags(name: str, value: Any) -> Floats:
    """Return an array of True and False as 1.0 and 0.0. Numbers are allowed too, and keep their values.

    Anything else raises an `UnreadableError` that calls the value `name`.
    """
    values = as_array(name, value)
    has_numeric_dtype = values.dtype.kind in _BOOL_KIND + _INTEGER_AND_FLOAT_KINDS
    if has_numeric_dtype or all(isinstance(item, Real | np.bool_) for item in values.flat):
        return values.astype(float)
    raise UnreadableError(f"{name} is not a list of flags. Give True or False for each.")


def _to_floats(name: str, values: NDArray[Any], seconds_in_unit: float | None) -> Floats:
    """Convert an array of any dtype to floats, or raise TypeError if it holds anything but numbers.

    None becomes NaN, and True and False are refused. Timedeltas are allowed only with `seconds_in_unit`, such
    as 60 for minutes, and are converted to that unit.
    """
    if values.dtype.kind in _INTEGER_AND_FLOAT_KINDS:
        return values.astype(float)
    if values.dtype.kind == _TIMEDELTA_KIND and seconds_in_unit:
        time_unit, _ = np.datetime_data(values.dtype)
        # A "generic" timedelta is a bare count, which could be of days or of seconds.
        if time_unit != "generic":
            return np.asarray(values / np.timedelta64(1, "s") / seconds_in_unit)
    if values.dtype != object:
        raise TypeError
    if set(map(type, values.flat)) <= _PLAIN_TYPES:
        return values.astype(float)
    numbers = [_to_float(name, item, seconds_in_unit) for item in values.flat]
    return np.reshape(numbers, values.shape)


def _to_float(name: str, item: Any, seconds_in_unit: float | None) -> float:
    """Convert one item of an array to a float, with NaN for None, or raise TypeError if it is no number.

    A timedelta is allowed only with `seconds_in_unit`, such as 60 for minutes, and is converted to that unit.
    `name` is what an error calls the value.
    """
    if item is None:
        return np.nan
    if isinstance(item, np.timedelta64 | np.ndarray):
        return float(as_numbers(name, item, seconds_in_unit))
    if isinstance(item, timedelta) and seconds_in_unit:
        return item.total_seconds() / seconds_in_unit
    if not is_number(item):
        raise TypeError
    return float(item)
