"""What is asked: a set of intervals, and the model that they share."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self, cast

import numpy as np
from numpy.typing import ArrayLike

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.queueing.distributions import Exponential, Law

MAX_LOAD = 100_000.0
MAX_AGENTS = 1_000_000.0

Method = Literal["exact", "whitt"]
Rates = Literal["point", "integrated"]
Definition = Literal["offered", "answered", "departed", "virtual"]
#: One law or None for all intervals, a law or None for each, or an array of exponential means.
Patience = Law | Sequence[Law | None] | Floats | None


@dataclass(frozen=True)
class Model:
    """The choices that all intervals of one solve share. The worksheet options of the same names set them."""

    method: Method = "exact"
    #: None takes point rates for a smooth density, and integrated rates otherwise.
    rates: Rates | None = None
    definition: Definition = "offered"
    short_abandon: float = 0.0
    waiting_room: float = math.inf
    lines: float = math.inf
    balk: float = 0.0
    retry: float = 0.0
    #: The law of handle time over its mean. None is exponential.
    aht_shape: Law | None = None
    #: A chat's length with 1, 2, … chats at once. Only the ratios count. None is all equal.
    chat_times: tuple[float, ...] | None = None

    @property
    def has_line_limit(self) -> bool:
        return min(self.waiting_room, self.lines) < math.inf


@dataclass(frozen=True)
class Carried:
    """What earlier intervals hand to each of these. `carry_over/` explains the terms.

    The last axis is the interval. The first is the edges of its slices of time, or the kinds of day,
    from quiet to busy, that stand for any forecast error.
    """

    #: By edge: the offered load, and the time since the interval's start in handle times.
    offered: Floats
    elapsed: Floats
    #: By kind of day: the volume over the forecast, and the surplus of callers at the start.
    factors: Floats
    surplus: Floats
    places_before: Floats
    #: The chance of each kind of day.
    chances: Floats
    #: Whether agents who leave finish their calls on top of the roster's number.
    overtime: bool
    #: A start for the search, in staffing.
    likely_agents: Floats
    #: Interpolation keeps its work here, since the rounds of staffing ask much the same.
    fits: dict[Any, Any] = field(default_factory=dict)

    def take(self, rows: Ints | Bools | slice) -> Self:
        by_interval = ("offered", "elapsed", "factors", "surplus", "places_before", "likely_agents")
        # Indexing would leave each interval's entries together, and all later work on them would be slow.
        rows = np.arange(len(self.places_before))[rows]
        return replace(self, **{name: getattr(self, name).take(rows, axis=-1) for name in by_interval})


@dataclass(frozen=True)
class Queue:
    """Intervals, as arrays of one length. Rates are per second. Build it with `Queue.of`.

    Interval i has the patience `laws[law_index[i]]` stretched by `patience_scale[i]`, so that
    intervals whose patience differs only in its mean are solved together.
    """

    arrival_rate: Floats
    aht: Floats
    within: Floats
    lines: Floats
    patience_scale: Floats
    #: The standard deviation of the true rate over `arrival_rate`.
    forecast_error: Floats
    #: Chats that one agent takes at once.
    concurrency: Floats
    #: Agents kept idle for calls, while any others start other work. NaN where there is no other work.
    reserve: Floats
    law_index: Ints
    laws: tuple[Law | None, ...]
    model: Model
    #: None where each interval stands alone.
    carried: Carried | None = None

    @classmethod
    def of(
        cls,
        arrival_rate: ArrayLike,
        aht: ArrayLike,
        within: ArrayLike = 20.0,
        patience: Patience = None,
        model: Model | None = None,
        *,
        forecast_error: ArrayLike = 0.0,
        concurrency: ArrayLike = 1.0,
        reserve: ArrayLike = math.nan,
    ) -> Self:
        model = model or Model()
        laws, index, scale = _group_by_shape(patience)
        if model.chat_times:
            concurrency = len(model.chat_times)
        given = (arrival_rate, aht, within, model.lines, scale, forecast_error, concurrency, reserve)
        size = np.broadcast(*given).size
        columns = np.empty((len(given), size))
        for row, each in enumerate(given):
            columns[row] = each
        rate, aht, within, lines, scale, error, chats, reserve = columns
        return cls(rate, aht, within, lines, scale, error, chats, reserve, np.full(size, index), laws, model)

    def __len__(self) -> int:
        return len(self.arrival_rate)

    @property
    def load(self) -> Floats:
        """Offered load in Erlangs."""
        return self.arrival_rate * self.aht

    @property
    def is_mixed(self) -> bool:
        """Whether any interval's measures are means over several steady states."""
        return self.carried is not None or bool(np.count_nonzero(self.forecast_error))

    def take(self, rows: Ints | Bools | slice) -> Self:
        return type(self)(
            self.arrival_rate[rows],
            self.aht[rows],
            self.within[rows],
            self.lines[rows],
            self.patience_scale[rows],
            self.forecast_error[rows],
            self.concurrency[rows],
            self.reserve[rows],
            self.law_index[rows],
            self.laws,
            self.model,
            self.carried and self.carried.take(rows),
        )

    def places(self, agents: Floats) -> Floats:
        """How many calls or chats these agents can have in progress."""
        return np.minimum(agents * self.concurrency, self.lines)

    def room(self, agents: Floats) -> Floats:
        """Places to wait, r; inf where there is no limit."""
        return np.minimum(np.maximum(self.lines - agents, 0.0), self.model.waiting_room)

    def patience_of(self, row: int) -> Law | None:
        law = self.laws[self.law_index[row]]
        return law and law.scaled(float(self.patience_scale[row]))

    def by_law(self) -> Iterator[tuple[Ints, Law | None]]:
        """The rows that share each patience law, before its stretching."""
        if len(self.laws) == 1:
            yield np.arange(len(self)), self.laws[0]
            return
        order = np.argsort(self.law_index, kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(self.law_index[order])) + 1):
            if len(rows):
                yield rows, self.laws[self.law_index[rows[0]]]


def _group_by_shape(patience: Patience) -> tuple[tuple[Law | None, ...], Ints | int, Floats | float]:
    if isinstance(patience, np.ndarray) and patience.dtype != object:
        return (Exponential(1.0),), 0, patience
    if not isinstance(patience, Sequence | np.ndarray):
        return (patience,), 0, 1.0
    shapes: dict[Law | None, int] = {}
    places: dict[Law | None, tuple[int, float]] = {}
    for law in dict.fromkeys(patience):
        shape, scale = law.standardised() if law else (None, 1.0)
        places[law] = shapes.setdefault(cast(Law | None, shape), len(shapes)), scale
    table = np.array([places[law] for law in patience]).reshape(-1, 2)
    return tuple(shapes), table[:, 0].astype(np.intp), table[:, 1]
