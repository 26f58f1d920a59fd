"""Python's own values as arrays of numbers. Nothing is guessed: they are plain seconds and fractions."""

from datetime import timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from xlqueue.errors import UnreadableError
from xlqueue.numerics.arrays import Floats


def is_number(value: object) -> bool:
    """Whether it is one number or length of time. True is neither."""
    return isinstance(value, Real | Decimal | timedelta | np.timedelta64) and not isinstance(value, bool)


def as_array(name: str, value: Any, may_be_missing: bool = False) -> Any:
    """An array of the values as they are, with None for the masked ones."""
    if np.ma.is_masked(value):
        if not may_be_missing:
            raise UnreadableError(f"{name} has masked values. Fill them in, or leave those rows out.")
        return np.where(value.mask, np.array(None), np.fromiter(value.data.flat, object).reshape(value.shape))
    try:
        # NumPy would turn the True of [True, 2] into 1.
        return np.asarray(value, dtype=None if hasattr(value, "__array__") else object)
    except ValueError:
        raise UnreadableError(f"{name} has rows of different lengths. Give an even array.") from None


def as_numbers(name: str, value: Any, seconds_in_unit: float | None = None, optional: bool = False) -> Floats:
    """NaN stands for None. A timedelta is allowed only where the numbers have a unit of time."""
    values = as_array(name, value, optional)
    try:
        if values.dtype.kind in "iuf":
            return values.astype(float)
        if values.dtype.kind == "m" and seconds_in_unit and np.datetime_data(values.dtype)[0] != "generic":
            return np.asarray(values / np.timedelta64(1, "s") / seconds_in_unit)
        if values.dtype == object:
            if set(map(type, values.flat)) <= {int, float, type(None)}:
                return values.astype(float)
            each = [_as_number(item, name, seconds_in_unit) for item in values.flat]
            return np.reshape(each, values.shape)
    except (TypeError, OverflowError):
        pass
    raise UnreadableError(
        f"{name} is not a number or an even array of numbers. "
        f"Give plain seconds and fractions{', or a timedelta' * bool(seconds_in_unit)}."
    )


def as_flags(name: str, value: Any) -> Floats:
    """True and False as 1 and 0, where they are what is asked for."""
    values = as_array(name, value)
    if values.dtype.kind not in "biuf" and not all(isinstance(each, Real | np.bool_) for each in values.flat):
        raise UnreadableError(f"{name} is not a list of flags. Give True or False for each.")
    return values.astype(float)


def _as_number(item: Any, name: str, seconds_in_unit: float | None) -> float:
    if isinstance(item, np.timedelta64 | np.ndarray):
        return float(as_numbers(name, item, seconds_in_unit))
    if isinstance(item, timedelta) and seconds_in_unit:
        return item.total_seconds() / seconds_in_unit
    if item is not None and not is_number(item):
        raise TypeError
    return np.nan if item is None else float(item)
