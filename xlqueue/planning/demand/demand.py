"""Intervals as named columns, and the one route from them to a `Queue` and its limits.

A formula's cells, a file's rows and Python's arrays all come this way, so they cannot disagree.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from xlqueue.inputs.declarations import INPUTS, LIMITS, OPTIONS, Options, option_value
from xlqueue.messages import AnyMessage, JobName, Message
from xlqueue.numerics.arrays import Bools, Floats, Ints, is_given
from xlqueue.numerics.groups import split_by
from xlqueue.queueing.model import MAX_LOAD, Carried, Model, Queue
from xlqueue.queueing.staffing.limits import Limits, Problems
from xlqueue.queueing.varying.carry_over.offered import Steps

_MODEL_OPTIONS = [each.name for each in fields(Model)]
_QUEUE_OPTIONS = [
    each.name for each in fields(Queue) if each.name in OPTIONS and each.name not in _MODEL_OPTIONS
]
#: Rows can be solved together only if they agree on these.
_SHARED_OPTIONS = [name for name, option in OPTIONS.items() if not option.by_row]
#: Callers who call again more surely than this are in a queue that never clears.
_MOST_RETRY = 0.9999
_PLAIN = Model()
_CARRY_OVER_WITH_RESERVE = Message(
    "carry_over does not combine with reserve: other work fills the agents' time whatever came before.",
    "Leave carry_over out, and check the plan with {simulate}.",
    simulate=JobName("simulate"),
)


def model_of(options: Options) -> Model:
    return Model(**{name: options[name] for name in _MODEL_OPTIONS if name in options}) if options else _PLAIN


@dataclass(frozen=True)
class Demand:
    """`demand[name]` is any input for every row: the row's own value, or else that of its terms."""

    #: Checked values, with NaN or None where a row has none. Patience is laws, or exponential means.
    own: Mapping[str, NDArray[Any]]
    #: The settings of each queue, or each different text of options.
    options: Sequence[Options]
    options_index: Ints
    #: Puts the wanted rows in order of time. None where they have no such order.
    days: "Callable[[Demand, Bools], Steps] | None" = None
    #: What the rows before hand to each. `batches.solve_rows` fills it in for the option carry_over.
    carried: Carried | None = None
    _by_options: dict[str, NDArray[Any]] = field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        return len(self.options_index)

    def __getitem__(self, name: str) -> NDArray[Any]:
        own = self.own.get(name)
        if own is not None and (self._has_no_fallback(name) or is_given(own).all()):
            return own
        if name not in self._by_options:
            dtype = float if isinstance(INPUTS[name].unset, float) else object
            self._by_options[name] = np.fromiter((option_value(each, name) for each in self.options), dtype)
        given = self._by_options[name][self.options_index]
        return given if own is None else np.where(is_given(own), own, given)

    def has(self, name: str) -> bool:
        return name in self.own or name in self.in_options

    @cached_property
    def in_options(self) -> set[str]:
        """The inputs that some terms give."""
        return set().union(*self.options)

    def _has_no_fallback(self, name: str) -> bool:
        return name not in INPUTS or (INPUTS[name].unset is math.nan and name not in self.in_options)

    def has_own(self, name: str) -> Bools:
        return is_given(self.own[name]) if name in self.own else np.zeros(len(self), dtype=bool)

    def take(self, rows: Ints | slice) -> Self:
        own = {name: values[rows] for name, values in self.own.items()}
        carried = self.carried and self.carried.take(rows)
        return type(self)(own, self.options, self.options_index[rows], None, carried, self._by_options)

    def with_own(self, **columns: NDArray[Any]) -> Self:
        return replace(self, own={**self.own, **columns})

    @cached_property
    def carries_over(self) -> Bools:
        return np.array([bool(option_value(each, "carry_over")) for each in self.options])[self.options_index]

    @cached_property
    def has_line_limit(self) -> Bools:
        return np.minimum(self["lines"], self["waiting_room"]) < math.inf

    @property
    def mean_patience(self) -> Floats:
        """NaN where nobody hangs up."""
        patience = self["patience"]
        if patience.dtype != object:
            return patience
        laws = patience.tolist()
        means = {key: law.mean if law else math.nan for key, law in zip(map(id, laws), laws, strict=True)}
        return np.array([means[id(law)] for law in laws])

    def batches(self, wanted: Bools) -> list[Ints]:
        """The wanted rows, in sets that share their model and rounding, as `queue` and `shared` need."""
        rows = wanted.nonzero()[0]
        if len(self.options) == 1:
            return [rows] if len(rows) else []
        seen: dict[object, int] = {}
        keys = (tuple(option_value(each, name) for name in _SHARED_OPTIONS) for each in self.options)
        return split_by(
            rows, np.array([seen.setdefault(key, len(seen)) for key in keys])[self.options_index[rows]]
        )

    def shared(self, name: str) -> Any:
        """An option that all the rows of a batch have in common."""
        return option_value(self.options[self.options_index[0]], name)

    @cached_property
    def queue(self) -> Queue:
        """The rows of one batch, as the solver takes them."""
        patience: Any = self["patience"]
        if patience.dtype == object:
            laws = patience.tolist()
            patience = laws[0] if len(set(map(id, laws))) == 1 else laws
        model = model_of(self.options[self.options_index[0]])
        by_row = {name: self[name] for name in _QUEUE_OPTIONS if self.has(name)}
        queue = Queue.of(self._arrival_rate, self._aht, self["within"], patience, model, **by_row)
        return replace(queue, carried=self.carried) if self.carried and self.shared("carry_over") else queue

    @property
    def limits(self) -> Limits:
        return {name: self[name] for name in LIMITS if self.has(name)}

    @cached_property
    def _arrival_rate(self) -> Floats:
        return self["calls"] / (60 * self["minutes"])

    @cached_property
    def _aht(self) -> Floats:
        # With no calls the handle time may be missing, and sets only the pace of any other work.
        aht = self["aht"]
        if "calls" not in self.own or self._arrival_rate.all():
            return aht
        return np.where((self["calls"] > 0) | INPUTS["aht"].number.allows(aht), aht, 1.0)

    @property
    def _chats_timed(self) -> Ints:
        return np.array([len(each.get("chat_times") or ()) for each in self.options])[self.options_index]

    def refusals(self, wanted: Bools) -> Problems:
        """The wanted rows whose values are each in range, but cannot be solved together."""
        problems: Problems = {}
        # Agents who come with a shrinkage are those scheduled, who need not all have a line.
        if "agents" in self.own and not self.has("shrinkage") and self.has("lines"):
            agents, lines, chats = self["agents"], self["lines"], self._chats_timed
            places = agents * np.where(chats, chats, self["concurrency"])
            for row in np.flatnonzero(wanted & (places > lines * (1 + 1e-12))).tolist():
                held = f"{places[row]:g} chats of the " if places[row] > agents[row] else ""
                problems[row] = (
                    f"lines is {lines[row]:g}, fewer than the {held}{agents[row]:g} agents. Lines count the "
                    "agents' own as well; for places to wait alone, use waiting_room."
                )
        load = self._arrival_rate * self._aht
        for row in (wanted & (load > MAX_LOAD * (1 + 1e-12))).nonzero()[0].tolist():
            problems[row] = (
                f"The load is {load[row]:,.0f} Erlangs (calls × AHT ÷ interval), and the limit is "
                f"{MAX_LOAD:,.0f}. Check that AHT is in seconds and the interval in minutes."
            )
        if "concurrency" in self.own and self.has("chat_times"):
            given, timed = self.own["concurrency"], self._chats_timed
            for row in np.flatnonzero(wanted & (timed > 0) & (np.abs(given - timed) > 0)).tolist():
                problems[row] = (
                    f"concurrency is {given[row]:g}, but chat_times has the times of {timed[row]} chats at "
                    "once. Make them agree, or give only one of the two."
                )
        if self.has("carry_over") or self.has("forecast_error"):
            for reason, applies in self._conflicts().items():
                problems |= dict.fromkeys(np.flatnonzero(wanted & applies).tolist(), reason)
        return problems

    def _conflicts(self) -> dict[AnyMessage, Bools]:
        carries = self.carries_over
        return {
            "With forecast_error or carry_over, a retry of 100% snowballs whenever the agents fall behind. "
            "Give a lower one.": (carries | (self["forecast_error"] > 0)) & (self["retry"] > _MOST_RETRY),
            _CARRY_OVER_WITH_RESERVE: carries & ~np.isnan(self["reserve"]),
            "carry_over needs a day's intervals, one under another, and this is a single one. Give the whole "
            "day in one range or array, turned to run down a column, or leave carry_over out.": carries
            & (self.days is None),
            "carry_over does not apply to capacity, since what carries over depends on the calls that are "
            "being found. Leave it out here.": carries & ("calls" not in self.own),
        }
