"""Hold intervals as named columns, and turn them into the solver's `Queue` and its limits.

A formula's cells, a file's rows and Python's arrays all come this way, so they cannot disagree.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from xlqueue.inputs.declarations import INPUTS, LIMITS, OPTIONS, Options, option_value
from xlqueue.numerics.arrays import Bools, Floats, Ints, is_given
from xlqueue.numerics.groups import split_by
from xlqueue.queueing.model import Carried, Model, Queue
from xlqueue.queueing.staffing.limits import Limits
from xlqueue.units import SECONDS_A_MINUTE

if TYPE_CHECKING:
    from xlqueue.timeline.timeline import Timeline

#: The column of a demand that holds a roster: the agents scheduled, before shrinkage.
ROSTERED = "scheduled"

_MODEL_OPTIONS = [attribute.name for attribute in fields(Model)]
_QUEUE_OPTIONS = [
    attribute.name
    for attribute in fields(Queue)
    if attribute.name in OPTIONS and attribute.name not in _MODEL_OPTIONS
]
#: Rows can be solved together only if they agree on these options.
_SHARED_OPTIONS = [name for name, option in OPTIONS.items() if not option.by_row]
_DEFAULT_MODEL = Model()


def model_of(options: Options) -> Model:
    """Return the model that some options ask for, with the default of each that they leave out."""
    if not options:
        return _DEFAULT_MODEL
    return Model(**{name: options[name] for name in _MODEL_OPTIONS if name in options})


@dataclass(frozen=True)
class Demand:
    """The inputs of some intervals, a row for each. `demand[name]` is any input's value in every row.

    That value is the row's own if it has one, or else the one in the row's options, or else the default.
    """

    #: The rows' own checked values by the input's name, with NaN or None where a row has none.
    #: Patience is either laws, or the means of exponential laws.
    own: Mapping[str, NDArray[Any]]
    #: The settings of each queue of a file, or each different text of options in a formula.
    options: Sequence[Options]
    #: For each row, which of `options` it has.
    options_index: Ints
    #: When the rows happen, if they are a file's.
    file_timeline: "Timeline | None" = None
    #: If the rows are a grid's cells, numbered row by row, its height. Time runs down each column.
    grid_height: int = 1
    #: What earlier rows hand to each row. `batches.solve_rows` fills it in for the option carry_over.
    carried: Carried | None = None
    #: Remembers, for each input that has been asked for, its value in each of `options`.
    _option_values: dict[str, NDArray[Any]] = field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        return len(self.options_index)

    def __getitem__(self, name: str) -> NDArray[Any]:
        """Return an input for every row: the row's own value, or else its options', or else the default."""
        own = self.own.get(name)
        if own is not None and (self._has_no_fallback(name) or is_given(own).all()):
            return own
        if name not in self._option_values:
            dtype = float if isinstance(INPUTS[name].unset, float) else object
            values = (option_value(options, name) for options in self.options)
            self._option_values[name] = np.fromiter(values, dtype)
        fallback = self._option_values[name][self.options_index]
        return fallback if own is None else np.where(is_given(own), own, fallback)

    def has(self, name: str) -> bool:
        """Tell whether an input has a column of its own, even a blank one, or is in any of the options."""
        return name in self.own or name in self.in_options

    def has_own(self, name: str) -> Bools:
        """Mark the rows with a value in the input's own column, and not just an option or a default."""
        return is_given(self.own[name]) if name in self.own else np.zeros(len(self), dtype=bool)

    @cached_property
    def in_options(self) -> set[str]:
        """Return the names of the inputs that any of the options give."""
        return set().union(*self.options)

    def take(self, rows: Ints | slice) -> Self:
        """Return a demand of only the rows at these positions, without their timeline or order in time."""
        return type(self)(
            own={name: values[rows] for name, values in self.own.items()},
            options=self.options,
            options_index=self.options_index[rows],
            carried=None if self.carried is None else self.carried.take(rows),
            _option_values=self._option_values,
        )

    def with_own(self, **columns: NDArray[Any]) -> Self:
        """Return a copy with these columns of values by row, which replace any of the same names."""
        return replace(self, own={**self.own, **columns})

    @property
    def has_order(self) -> bool:
        """Tell whether the rows have an order in time: they are a file's, or a grid's over one cell high."""
        return self.file_timeline is not None or self.grid_height > 1

    @cached_property
    def timeline(self) -> "Timeline":
        """Return when the rows happen: the file's timeline, or else one with a day for each grid column.

        Ask only a demand that `has_order`.
        """
        if self.file_timeline is not None:
            return self.file_timeline
        # Most formulas need no timeline, and Excel waits for whatever this module imports.
        from xlqueue.timeline.timeline import Timeline

        return Timeline.of_grid(self.seconds.reshape(self.grid_height, -1))

    @property
    def seconds(self) -> Floats:
        """Return each row's length in seconds."""
        return SECONDS_A_MINUTE * self["minutes"]

    @property
    def rostered(self) -> Floats:
        """Return the agents on the roster before shrinkage, with NaN where there is no roster."""
        return self.own.get(ROSTERED, np.broadcast_to(np.nan, len(self)))

    def on_the_phones(self, scheduled: Floats) -> Floats:
        """Return how many of each row's scheduled agents are left after its shrinkage."""
        return (scheduled * (1 - self["shrinkage"])).round(9)

    @cached_property
    def carries_over(self) -> Bools:
        """Mark the rows that have the option carry_over."""
        by_options = np.array([bool(option_value(options, "carry_over")) for options in self.options])
        return by_options[self.options_index]

    @cached_property
    def is_deferred(self) -> Bools:
        """Mark the rows whose work can wait, as email can."""
        return self["deferred"].astype(bool)

    @cached_property
    def has_line_limit(self) -> Bools:
        """Mark the rows in which a call can be blocked, because lines or waiting_room is finite."""
        return np.minimum(self["lines"], self["waiting_room"]) < math.inf

    @property
    def mean_patience(self) -> Floats:
        """Return each row's mean patience in seconds, with NaN where nobody hangs up."""
        patience = self["patience"]
        if patience.dtype != object:
            return patience
        laws = patience.tolist()
        # Most rows share a few laws, and a law's mean can be slow to find.
        distinct_laws = {id(law): law for law in laws}
        means = {key: law.mean if law else math.nan for key, law in distinct_laws.items()}
        return np.array([means[id(law)] for law in laws])

    @cached_property
    def arrival_rate(self) -> Floats:
        """Return each row's calls a second."""
        return self["calls"] / self.seconds

    @cached_property
    def usable_aht(self) -> Floats:
        """Return each row's handle time in seconds, or 1 where it has no calls and no valid handle time."""
        aht = self["aht"]
        if "calls" not in self.own or self.arrival_rate.all():
            return aht
        # With no calls, a handle time that is given still sets the pace of any other work.
        return np.where((self["calls"] > 0) | INPUTS["aht"].number.allows(aht), aht, 1.0)

    def batches(self, wanted: Bools) -> list[Ints]:
        """Split the wanted rows' numbers into arrays of rows that can be solved together.

        Such rows agree on each option that cannot vary by row.
        """
        rows = wanted.nonzero()[0]
        if len(self.options) == 1:
            return [rows] if len(rows) else []
        batch_of_shared: dict[object, int] = {}
        batch_of_options = []
        for options in self.options:
            shared = tuple(option_value(options, name) for name in _SHARED_OPTIONS)
            batch_of_options.append(batch_of_shared.setdefault(shared, len(batch_of_shared)))
        return split_by(rows, np.array(batch_of_options)[self.options_index[rows]])

    def shared(self, name: str) -> Any:
        """Return the first row's value of an option, or its default, for rows that all agree on it."""
        return option_value(self.options[self.options_index[0]], name)

    @cached_property
    def queue(self) -> Queue:
        """Return the rows as the solver's `Queue`: their arrival rates, handle times, patience and model.

        The rows must agree on each option that cannot vary by row. With carry_over, the result includes what
        earlier rows hand on.
        """
        patience: Any = self["patience"]
        if patience.dtype == object:
            laws = patience.tolist()
            is_one_law = len(set(map(id, laws))) == 1
            patience = laws[0] if is_one_law else laws
        model = model_of(self.options[self.options_index[0]])
        by_row = {name: self[name] for name in _QUEUE_OPTIONS if self.has(name)}
        queue = Queue.of(self.arrival_rate, self.usable_aht, self["within"], patience, model, **by_row)
        if self.carried is not None and self.shared("carry_over"):
            return replace(queue, carried=self.carried)
        return queue

    @property
    def limits(self) -> Limits:
        """Return each limit that is given, such as target or max_abandon, with its value in every row."""
        return {name: self[name] for name in LIMITS if self.has(name)}

    def _has_no_fallback(self, name: str) -> bool:
        """Tell whether a blank in an input's own column stays blank, for want of an option or a default."""
        return name not in INPUTS or (INPUTS[name].unset is math.nan and name not in self.in_options)
