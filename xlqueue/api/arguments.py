"""Check the arguments of one Python call, broadcast them against each other, and flatten them into rows."""

import math
from collections.abc import Collection, Mapping, Sequence
from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlqueue.errors import OutOfRangeError, UnreadableError
from xlqueue.inputs.declarations import INPUTS, LIMITS, Options
from xlqueue.inputs.distribution_text import parse_patience
from xlqueue.inputs.input import Input
from xlqueue.inputs.kinds import Duration, Minutes, TextKind, Whole
from xlqueue.inputs.options import option_named, read_options, values_by_option
from xlqueue.messages import AnyMessage, Message
from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.conversion import as_array, as_numbers, is_number
from xlqueue.planning.demand.batches import Question, solve_rows
from xlqueue.planning.demand.demand import Demand
from xlqueue.queueing.distributions import MEAN_RANGE, Exponential, Law
from xlqueue.units import SECONDS_A_MINUTE

#: Numbers in the argument's own unit of time, or timedeltas.
Durations = ArrayLike | timedelta | Sequence[timedelta]
#: None, exponential means, distribution text, a fitted distribution, or a list of these.
PatienceLike = Durations | Law | Sequence[float | str | Law | None] | None

_MEAN_PATIENCE = Duration(*MEAN_RANGE)


class Arguments:
    """The checked arguments of one call, as a `Demand` with a row for each element of their common shape."""

    def __init__(
        self,
        numbers: Mapping[str, object],
        patience: PatienceLike,
        options: Mapping[str, object],
        optional: Collection[str] = (),
    ) -> None:
        """Check a Python call's arguments, and broadcast them into `demand`, with a row for each interval.

        `numbers` has the numeric arguments by name, and `options` the further keywords. None or NaN is
        allowed in a limit, in an option, and in the arguments that `optional` names. Raise `UnreadableError`
        or `OutOfRangeError` for a bad value, or for shapes that do not broadcast.
        """
        patience_array = _as_patience_array(patience)
        shared_options, options_by_row = _split_options(options)
        may_be_missing = {*optional, *LIMITS, *options_by_row}

        arrays: dict[str, NDArray[Any]] = {}
        for name, value in {**numbers, **options_by_row}.items():
            arrays[name] = _as_input_numbers(name, value, optional=name in may_be_missing)
        arrays["patience"] = patience_array
        self._shape = _common_shape(arrays)
        columns = {name: np.broadcast_to(array, self._shape).flatten() for name, array in arrays.items()}
        self._check_ranges(columns, may_be_missing)

        # Every row has the same options. With carry_over, time runs along the first axis.
        options_index = np.zeros(math.prod(self._shape), dtype=np.intp)
        height = self._shape[0] if self._shape else 1
        self.demand = Demand(columns, [shared_options], options_index, grid_height=height)

    def answer(self, question: Question, *names: str) -> dict[str, Any]:
        """Run the calculation `question` on every interval, and return the results in `names`, by name.

        Each has the shape that the arguments broadcast to, and is a scalar if they all were. Raise
        `OutOfRangeError` for the first interval that has no answer.
        """
        columns, problems = solve_rows(self.demand, question, stop_at_a_problem=True)
        self.raise_first(problems)
        # Indexing by () turns an array of no dimensions into a NumPy scalar, and leaves any other as it is.
        return {name: columns[name].reshape(self._shape)[()] for name in names}

    def raise_first(self, problems: Mapping[int, AnyMessage]) -> None:
        """Raise `OutOfRangeError` for the first entry, if any, of `problems`, which has reasons by row.

        If the arguments are arrays, the message starts with that row's index in them.
        """
        if problems:
            row, reason = next(iter(problems.items()))
            raise self._error_at(row, reason)

    def require_one_interval(self, function: str) -> None:
        """Raise `UnreadableError`, naming `function`, unless the arguments describe exactly one interval."""
        if len(self.demand) != 1:
            raise UnreadableError(
                f"{function} takes one interval, not {len(self.demand)}. Give single values."
            )

    def _check_ranges(self, columns: Mapping[str, NDArray[Any]], may_be_missing: Collection[str]) -> None:
        """Raise `OutOfRangeError` for the first value outside the range declared for its column's name.

        NaN is allowed in the columns that `may_be_missing` names, and any "aht" where there are no calls. A
        column of distributions is not checked.
        """
        for name, values in columns.items():
            # Distributions were checked as they were built.
            if values.dtype == object:
                continue
            kind = _MEAN_PATIENCE if name == "patience" else INPUTS[name].number
            is_valid = kind.allows(values)
            if name in may_be_missing:
                is_valid |= np.isnan(values)
            if name == "aht" and "calls" in columns:
                # With no calls, an average handle time is often a division by zero.
                is_valid |= columns["calls"] == 0
            if not is_valid.all():
                row = int(np.flatnonzero(~is_valid)[0])
                raise self._error_at(row, kind.complaint(values[row], name))

    def _error_at(self, row: int, reason: AnyMessage) -> OutOfRangeError:
        """Return an error that gives `reason`, after "At [index]:" if the arguments are arrays.

        The index is that of the flat `row` in the shape that the arguments broadcast to.
        """
        if not self._shape:
            return OutOfRangeError(reason)
        index = [int(position) for position in np.unravel_index(row, self._shape)]
        return OutOfRangeError(Message("At {index}: {reason}", index=str(index), reason=reason))


def _split_options(keywords: Mapping[str, object]) -> tuple[Options, dict[str, Any]]:
    """Split a call's further keywords into the options that all rows share, and those that may be arrays.

    The first are returned checked, and the second as they were given, both by their declared names.
    """
    shared = []
    by_row = []
    for keyword, value in keywords.items():
        if option_named(keyword).by_row:
            by_row.append((keyword, value))
        else:
            shared.append((keyword, value))
    return read_options(shared, parse=_check_shared_option), values_by_option(by_row)


def _check_shared_option(option: Input, value: Any) -> Any:
    """Return the checked value of an option that all rows share. No unit is guessed for a number.

    A law given as aht_shape is scaled to a mean of 1. An option that takes text is parsed, as is a whole
    number given as text. Any other must be one number in range, or `UnreadableError` or `OutOfRangeError` is
    raised.
    """
    if option.name == "aht_shape" and isinstance(value, Law):
        return value.scaled(1 / value.mean)
    # A whole number may be given as text, since it may be "unlimited".
    is_whole_as_text = isinstance(option.kind, Whole) and isinstance(value, str)
    if isinstance(option.kind, TextKind) or is_whole_as_text:
        if isinstance(value, np.generic):
            value = value.item()
        return option.parse(value)
    number = _as_input_numbers(option.name, value)
    if number.ndim:
        raise UnreadableError(f"{option.name} is an array. Give one number for all intervals.")
    return option.kind.check(float(number), option.name)


def _common_shape(arrays: Mapping[str, NDArray[Any]]) -> tuple[int, ...]:
    """Return the shape that some named arrays broadcast to, or refuse them and list their shapes.

    The refusal is an `UnreadableError`.
    """
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise UnreadableError(f"The arrays do not broadcast: {shapes}. Give them one shape.") from None


def _as_input_numbers(name: str, value: object, optional: bool = False) -> Floats:
    """Return the argument called `name` as an array of floats, with NaN for None.

    A timedelta becomes minutes or seconds, as the argument is declared. Masked values are NaN if `optional`.
    Raise `UnreadableError` for other masked values, and for anything that is no number.
    """
    kind = INPUTS[name].kind
    seconds_in_unit = None
    if isinstance(kind, Minutes):
        seconds_in_unit = SECONDS_A_MINUTE
    elif isinstance(kind, Duration):
        seconds_in_unit = 1
    return as_numbers(name, value, seconds_in_unit, optional)


def _as_patience_array(patience: PatienceLike) -> NDArray[Any]:
    """Return patience as exponential means in seconds if it is all numbers, or else as an array of objects.

    Each object is a distribution, or None where nobody hangs up.
    """
    values = as_array("patience", patience)
    holds_objects_or_text = values.dtype.kind in "OU"
    if not holds_objects_or_text or all(map(is_number, values.flat)):
        return as_numbers("patience", values, seconds_in_unit=1)
    convert_elements = np.frompyfunc(_as_distribution, 1, 1)
    return np.asarray(convert_elements(values), dtype=object)


def _as_distribution(patience: object) -> Law | None:
    """Return one interval's patience as a distribution, or None if nobody hangs up.

    None and a distribution are returned as they are, and text is parsed. A number of seconds or a timedelta
    is the mean of an exponential, and raises `OutOfRangeError` if out of range.
    """
    if patience is None or isinstance(patience, Law):
        return patience
    if isinstance(patience, str):
        return parse_patience(patience)
    mean = float(as_numbers("patience", patience, seconds_in_unit=1))
    return Exponential(_MEAN_PATIENCE.check(mean, "patience"))
