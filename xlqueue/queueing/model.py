"""Describe the queues to be solved: some intervals, and the model that they share.

Each interval is the queue M/GI/s/r+GI of Whitt, "Engineering Solution of a Basic Call-Center Model": Poisson
arrivals, any distribution of handle time, s agents, r places to wait, and any distribution of patience.
The agents are not part of a `Queue`, since staffing tries many numbers of them. A distribution is called a
law here, as in probability theory.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self, cast

import numpy as np
from numpy.typing import ArrayLike

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.groups import split_by
from xlqueue.queueing.distributions import Exponential, Law

#: The greatest offered load, in Erlangs, and the most agents that an interval may have.
MAX_LOAD = 100_000.0
MAX_AGENTS = 1_000_000.0

Method = Literal["exact", "whitt"]
Rates = Literal["point", "integrated"]
Definition = Literal["offered", "answered", "departed", "virtual"]
#: One law for all intervals, a law for each, or an array of exponential means in seconds. In place of a
#: law, None means that callers never hang up.
Patience = Law | Sequence[Law | None] | Floats | None


@dataclass(frozen=True)
class Model:
    """The choices that all intervals of one solve share. The worksheet options of the same names set them."""

    #: "exact" integrates over the offered wait, and "whitt" is the paper's approximation.
    method: Method = "exact"
    #: The form of the paper's abandonment rates: "point" is its (3.3), and "integrated" its (3.5).
    #: None takes point rates for a smooth density, and integrated rates otherwise.
    rates: Rates | None = None
    #: Which calls the service level counts. `Solution.service_level` explains each choice.
    definition: Definition = "offered"
    #: Callers who hang up in less than this many seconds are left out of abandonment and service level.
    short_abandon: float = 0.0
    #: The most callers who can wait.
    waiting_room: float = math.inf
    #: The most callers who can be present, talking or waiting. The solvers read `Queue.lines`.
    lines: float = math.inf
    #: The share of callers who hang up at once on finding every agent busy.
    balk: float = 0.0
    #: The share of blocked and abandoned attempts that are made again later.
    retry: float = 0.0
    #: The law of handle time over its mean. None is exponential.
    aht_shape: Law | None = None
    #: A chat's length with 1, 2, … chats at once. Only the ratios count. None is all equal.
    chat_times: tuple[float, ...] | None = None

    @property
    def has_line_limit(self) -> bool:
        """Tell whether callers can be blocked, by a limit on either the lines or the waiting room."""
        return min(self.waiting_room, self.lines) < math.inf


@dataclass(frozen=True)
class Carried:
    """The load that earlier intervals carry over into each interval of a `Queue`.

    `varying/carry_over/` explains the method. It cuts each interval into slices of time, and stands for a
    forecast error by several kinds of day, from quiet to busy. With no error there is one kind of day.
    """

    #: By (edge of a slice, interval): the offered load, which is the mean number of calls that would be in
    #: progress with unlimited agents.
    offered: Floats
    #: By (edge of a slice, interval): the time since the interval's start, in mean handle times.
    elapsed: Floats
    #: By (kind of day, interval): the volume over the forecast.
    factors: Floats
    #: By (kind of day, interval): the callers present at the start, beyond the offered load.
    surplus: Floats
    #: By interval: the places for calls in progress that the interval before had.
    places_before: Floats
    #: The chance of each kind of day.
    chances: Floats
    #: Whether agents who leave finish their calls on top of the roster's number.
    overtime: bool
    #: By interval: the agents from which staffing starts its search.
    likely_agents: Floats
    #: Interpolation keeps its work here, since the rounds of staffing ask much the same.
    fits: dict[Any, Any] = field(default_factory=dict)

    def take(self, rows: Ints | Bools | slice) -> Self:
        """Return a copy with only the intervals that `rows` picks. Both share the cache `fits`."""
        rows = np.arange(len(self.places_before))[rows]
        # Indexing would leave each interval's entries together in memory, and all later work on them
        # would be slow. `ndarray.take` keeps the order of the axes.
        return replace(
            self,
            offered=self.offered.take(rows, axis=-1),
            elapsed=self.elapsed.take(rows, axis=-1),
            factors=self.factors.take(rows, axis=-1),
            surplus=self.surplus.take(rows, axis=-1),
            places_before=self.places_before.take(rows, axis=-1),
            likely_agents=self.likely_agents.take(rows, axis=-1),
        )


@dataclass(frozen=True)
class Queue:
    """Some intervals, as arrays with an entry, or row, for each. Build one with `Queue.of`.

    Interval i has the patience `laws[law_index[i]]` stretched by `patience_scale[i]`, so that
    intervals whose patience differs only in its mean are solved together.
    """

    #: Calls per second.
    arrival_rate: Floats
    #: The mean handle time, in seconds.
    aht: Floats
    #: The service level's answer time, in seconds.
    within: Floats
    #: The most callers who can be present, or inf. It starts as `model.lines`, and may be varied by row.
    lines: Floats
    #: The factor by which the times of the interval's patience law are multiplied.
    patience_scale: Floats
    #: The standard deviation of the true rate over `arrival_rate`.
    forecast_error: Floats
    #: Chats that one agent takes at once. It is 1 for calls.
    concurrency: Floats
    #: Agents kept idle for calls, while any others start other work. NaN where there is no other work.
    reserve: Floats
    #: The position in `laws` of each interval's patience.
    law_index: Ints
    #: The distinct laws of patience. None means that callers never hang up.
    laws: tuple[Law | None, ...]
    model: Model
    #: What earlier intervals carry over. None where each interval stands alone.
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
        """Build a queue from inputs that are each one value for all intervals, or a value for each.

        Rates are per second and times are in seconds. `within` is the service level's answer time. `patience`
        is one distribution, one for each interval, an array of exponential means, or None if nobody hangs up.
        `forecast_error` is the standard deviation of the true rate over the forecast.

        `concurrency` is the chats that an agent takes at once, and the number of the model's `chat_times`
        replaces it. `reserve` is the agents kept idle for calls while the rest do other work, or NaN for no
        other work.
        """
        model = model or Model()
        laws, law_index, patience_scale = _group_by_shape(patience)
        if model.chat_times:
            concurrency = len(model.chat_times)
        inputs = {
            "arrival_rate": arrival_rate,
            "aht": aht,
            "within": within,
            "lines": model.lines,
            "patience_scale": patience_scale,
            "forecast_error": forecast_error,
            "concurrency": concurrency,
            "reserve": reserve,
        }
        size = np.broadcast(*inputs.values()).size
        columns = {}
        for name, values in inputs.items():
            columns[name] = np.empty(size)
            columns[name][:] = values
        return cls(**columns, law_index=np.full(size, law_index), laws=laws, model=model, carried=None)

    def __len__(self) -> int:
        """Count the intervals."""
        return len(self.arrival_rate)

    @property
    def load(self) -> Floats:
        """Return each interval's offered load, in Erlangs."""
        return self.arrival_rate * self.aht

    @property
    def is_mixed(self) -> bool:
        """Tell whether any interval has carry-over or a forecast error, and so is a mix of steady states."""
        return self.carried is not None or bool(np.count_nonzero(self.forecast_error))

    def take(self, rows: Ints | Bools | slice) -> Self:
        """Return a queue of just these intervals, in this order. A row may be taken more than once."""
        return type(self)(
            arrival_rate=self.arrival_rate[rows],
            aht=self.aht[rows],
            within=self.within[rows],
            lines=self.lines[rows],
            patience_scale=self.patience_scale[rows],
            forecast_error=self.forecast_error[rows],
            concurrency=self.concurrency[rows],
            reserve=self.reserve[rows],
            law_index=self.law_index[rows],
            laws=self.laws,
            model=self.model,
            carried=self.carried.take(rows) if self.carried else None,
        )

    def places(self, agents: Floats) -> Floats:
        """Return how many calls or chats these agents can have in progress, which is at most the lines."""
        return np.minimum(agents * self.concurrency, self.lines)

    def room(self, agents: Floats) -> Floats:
        """Return how many callers can wait in each interval, or inf where there is no limit.

        That is the lines less the agents, held from 0 to the model's `waiting_room`. With chat, give
        `places(agents)`.
        """
        spare_lines = np.maximum(self.lines - agents, 0.0)
        return np.minimum(spare_lines, self.model.waiting_room)

    def patience_of(self, row: int) -> Law | None:
        """Return one interval's distribution of patience in seconds, or None if its callers never hang up."""
        law = self.laws[self.law_index[row]]
        if law is None:
            return None
        return law.scaled(float(self.patience_scale[row]))

    def by_law(self) -> Iterator[tuple[Ints, Law | None]]:
        """Yield the positions of the intervals that share a distribution of patience, and that distribution.

        It is not yet stretched by each interval's `patience_scale`, and is None where callers never hang up.
        """
        all_rows = np.arange(len(self))
        if len(self.laws) == 1:
            yield all_rows, self.laws[0]
            return
        for rows in split_by(all_rows, self.law_index):
            yield rows, self.laws[self.law_index[rows[0]]]


def _group_by_shape(patience: Patience) -> tuple[tuple[Law | None, ...], Ints | int, Floats | float]:
    """Return the distinct distributions of patience, each interval's index into them, and its time scale.

    In a sequence, distributions that differ only in their mean become one of mean 1. An array of numbers is
    the means of one exponential, and gives the index 0. A single distribution, or None, comes back as it is,
    with the index 0 and the scale 1.
    """
    if isinstance(patience, np.ndarray) and patience.dtype != object:
        return (Exponential(1.0),), 0, patience
    if not isinstance(patience, Sequence | np.ndarray):
        return (patience,), 0, 1.0
    index_of_shape: dict[Law | None, int] = {}
    index_and_scale: dict[Law | None, tuple[int, float]] = {}
    for law in dict.fromkeys(patience):
        shape, scale = law.standardised() if law else (None, 1.0)
        index = index_of_shape.setdefault(cast(Law | None, shape), len(index_of_shape))
        index_and_scale[law] = (index, scale)
    indices, scales = np.array([index_and_scale[law] for law in patience]).reshape(-1, 2).T
    return tuple(index_of_shape), indices.astype(np.intp), scales
