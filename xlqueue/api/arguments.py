"""The arguments of one Python call, checked, broadcast against each other, and flattened into a demand."""

import math
from collections.abc import Collection, Mapping, Sequence
from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlqueue.errors import OutOfRangeError, UnreadableError
from xlqueue.inputs.declarations import INPUTS, LIMITS, Input
from xlqueue.inputs.distribution_text import parse_patience
from xlqueue.inputs.kinds import Duration, Minutes, Number, TextKind, Whole
from xlqueue.inputs.options import named_once, option_named, read_options
from xlqueue.messages import AnyMessage, Message
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.numerics.conversion import as_array, as_numbers, is_number
from xlqueue.planning.days import grid_days
from xlqueue.planning.demand.batches import Question, solve_rows
from xlqueue.planning.demand.demand import Demand
from xlqueue.queueing.distributions import MEAN_RANGE, Exponential, Law

#: Seconds, or timedeltas.
Durations = ArrayLike | timedelta | Sequence[timedelta]
#: None, exponential means, distribution text, a fitted law, or a list of these.
PatienceLike = Durations | Law | Sequence[float | str | Law | None] | None

_MEAN_PATIENCE = Duration(*MEAN_RANGE)


class Arguments:
    def __init__(self, arguments: Mapping[str, Any], optional: Collection[str] = ()) -> None:
        """`arguments` are the call's own, with its further keywords under "options"."""
        given = dict(arguments)
        typed_options, laws = given.pop("options"), _as_laws(given.pop("patience"))
        by_row = [key for key in typed_options if option_named(key).by_row]
        options = read_options(
            ((key, typed_options[key]) for key in typed_options if key not in by_row), _checked_option
        )
        keywords = named_once((key, typed_options[key]) for key in by_row)
        optional = {*optional, *LIMITS, *keywords}
        arrays = {name: _numbers(name, value, name in optional) for name, value in (given | keywords).items()}
        arrays["patience"] = laws
        try:
            self._shape = np.broadcast_shapes(*(each.shape for each in arrays.values()))
        except ValueError:
            shapes = ", ".join(f"{name} {each.shape}" for name, each in arrays.items())
            raise UnreadableError(f"The arrays do not broadcast: {shapes}. Give them one shape.") from None
        own = {name: np.broadcast_to(each, self._shape).flatten() for name, each in arrays.items()}
        for name, values in own.items():
            if values.dtype != object:
                exempt = own["calls"] == 0 if name == "aht" and "calls" in own else False
                kind = _MEAN_PATIENCE if name == "patience" else INPUTS[name].number
                self._check(name, kind, values, exempt | (np.isnan(values) & (name in optional)))
        size = math.prod(self._shape)
        days = grid_days(self._shape[0] if self._shape else 1)
        self.demand = Demand(own, [options], np.zeros(size, dtype=np.intp), days)

    def answer(self, question: Question, *names: str) -> list[Any]:
        """These columns in the arguments' shape, as NumPy scalars if those were all single values."""
        columns, problems = solve_rows(self.demand, question, stop_at_a_problem=True)
        self.raise_first(problems)
        return [columns[name].reshape(self._shape)[()] for name in names]

    def raise_first(self, problems: Mapping[int, AnyMessage]) -> None:
        """Raise the first of some problems, which are reasons by row, if there is any."""
        if problems:
            row, reason = next(iter(problems.items()))
            raise OutOfRangeError(Message("{place}{reason}", place=self._place(row), reason=reason))

    def require_one_interval(self, function: str) -> None:
        if len(self.demand) != 1:
            raise UnreadableError(
                f"{function} takes one interval, not {len(self.demand)}. Give single values."
            )

    def _place(self, row: int) -> str:
        return f"At {[int(each) for each in np.unravel_index(row, self._shape)]}: " if self._shape else ""

    def _check(self, name: str, kind: Number, values: Floats, exempt: Bools) -> None:
        for row in np.flatnonzero(~(kind.allows(values) | exempt))[:1]:
            raise OutOfRangeError(self._place(row) + kind.complaint(values[row], name))


def _numbers(name: str, value: object, optional: bool = False) -> Floats:
    kind = INPUTS[name].kind
    seconds_in_unit = 60 if isinstance(kind, Minutes) else 1 if isinstance(kind, Duration) else None
    return as_numbers(name, value, seconds_in_unit, optional)


def _as_laws(patience: PatienceLike) -> NDArray[Any]:
    """An array of exponential means, or else one of laws and Nones."""
    given = as_array("patience", patience)
    if given.dtype.kind not in "OU" or all(map(is_number, given.flat)):
        return as_numbers("patience", given, 1)
    return np.asarray(np.frompyfunc(_as_law, 1, 1)(given), dtype=object)


def _as_law(value: object) -> Law | None:
    if value is None or isinstance(value, Law):
        return value
    if isinstance(value, str):
        return parse_patience(value)
    return Exponential(_MEAN_PATIENCE.check(float(as_numbers("patience", value, 1)), "patience"))


def _checked_option(option: Input, value: Any) -> Any:
    if isinstance(value, Law) and option.name == "aht_shape":
        return value.scaled(1 / value.mean)
    if isinstance(option.kind, TextKind) or (isinstance(value, str) and isinstance(option.kind, Whole)):
        return option.parse(value.item() if isinstance(value, np.generic) else value)
    number = _numbers(option.name, value)
    if number.ndim:
        raise UnreadableError(f"{option.name} is an array. Give one number for all intervals.")
    return option.kind.check(float(number), option.name)
