"""The exact solution of M/M/s/r+GI with balking, through the offered wait (Baccelli and Hebuterne, 1981).

With S the patience's survival function, H its integral, c = sμ and y(x) = λ(1 − β)H(x), state s + k weighs
∫ λ yᵏ/k! e^(−cx) dx when state s − 1 weighs 1. Summed over k < r, the integrand is the density f of the
wait that an arrival is offered. Nearly every measure is a mean under f. docs/model.md has the rest.
"""

import weakref
from collections.abc import Iterator, Sequence
from functools import cached_property, partial

import numpy as np
from scipy import special

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.numerics.chebyshev import ChebyshevGrid
from xlqueue.numerics.special_functions import cut_poisson_moments, log_exp_series, safe_log
from xlqueue.queueing.chat_and_blending import log_free_weight
from xlqueue.queueing.distributions import ENDLESS_PATIENCE, Law
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady.erlang import ErlangB, ErlangC
from xlqueue.queueing.steady.quadrature import Density, Integrand, QuadraturePoints, ladder
from xlqueue.queueing.steady.shape.delay import Delay, ExponentialSolution, Solver
from xlqueue.queueing.steady.shape.solution import ShapedSolution
from xlqueue.queueing.steady.shape.variability import is_exponential
from xlqueue.queueing.steady.solution import Solution

BLOCK = 2048
# A long queue has a narrow peak of its own, so few such intervals can share a mesh.
LONG_QUEUE = 3000
LONG_QUEUE_BLOCK = 32
_PILOT_ROWS = 32
# Above this many agents the peak is often narrow beside its distance from 0.
_LARGE_CENTRE = 1000
# Below this, the share who renege is accurate in absolute terms only.
_RARE = 1e-4
# A block of this many intervals is worth matrix products, and interpolating across.
_MANY_ROWS = 256
_GRID_NODES = (12, 7)
# This bounds the last two coefficients, and the error is smaller still.
_GRID_TOLERANCE = 1e-9


def solutions(queue: Queue, agents: Floats) -> Iterator[tuple[Ints, Solution]]:
    """Solve stable intervals that have calls and agents, in blocks of like intervals."""
    room, shape = queue.room(agents), queue.model.aht_shape
    closed = room == 0
    if closed.any():
        # With nowhere to wait, the shape of handle times has no effect.
        yield np.flatnonzero(closed), ErlangB(queue.take(closed), agents[closed])
    for rows, solve in _solvers(queue, agents, room):
        if shape is None or is_exponential(shape):
            yield rows, solve(queue.take(rows), agents[rows])
        else:
            yield rows, ShapedSolution(queue.take(rows), agents[rows], shape, solve)


def _solvers(queue: Queue, agents: Floats, room: Floats) -> Iterator[tuple[Ints, Solver]]:
    """The blocks of intervals that have room to wait, each with its solver for exponential handle times."""
    for rows, law in queue.by_law():
        rows = rows[room[rows] > 0]
        if law is None:
            unlimited = np.isinf(room[rows])
            if unlimited.any():
                yield rows[unlimited], ErlangC
            rows, law = rows[~unlimited], ENDLESS_PATIENCE
        if len(rows):
            for block in _blocks(queue, agents, room, law, rows):
                yield block, partial(ExactSolution, law=law)


def _blocks(queue: Queue, agents: Floats, room: Floats, law: Law, rows: Ints) -> Iterator[Ints]:
    if len(rows) <= LONG_QUEUE_BLOCK:
        yield rows
        return
    pressure, rate = queue.load[rows] / agents[rows], (queue.arrival_rate * queue.patience_scale)[rows]
    long = (pressure > 1) & (np.minimum(rate * law.mean, room[rows]) > LONG_QUEUE)
    for chosen, key, size in ((~long, rate, BLOCK), (long, pressure, LONG_QUEUE_BLOCK)):
        ordered = rows[chosen][np.argsort(key[chosen])]
        yield from (ordered[start : start + size] for start in range(0, len(ordered), size))


def _survival(at: QuadraturePoints) -> Floats:
    return at.survival


def _ended(at: QuadraturePoints) -> Floats:
    return -np.expm1(-at.cumulative_hazard)


class ExactSolution(ExponentialSolution):
    """A block of intervals with one patience law. Inside, time runs in units of each one's patience scale."""

    def __init__(self, queue: Queue, agents: Floats, law: Law) -> None:
        super().__init__(queue, agents)
        self._law = law
        self._unit = queue.patience_scale
        self._arriving = queue.arrival_rate * self._unit
        self._joining = self._arriving * (1 - queue.model.balk)
        self._serving = agents / queue.aht * self._unit
        self._room = queue.room(agents)
        self._limited = bool(np.isfinite(self._room).any())

    def _take(self, rows: Ints) -> "ExactSolution":
        return ExactSolution(self.queue.take(rows), self.agents[rows], self._law)

    def _density(self, log_density: Integrand, edges: Floats, kinks: Sequence[float] = ()) -> Density:
        return Density(log_density, self._law, edges, self._joining + self._serving, kinks)

    def _ahead(self, at: QuadraturePoints) -> Floats:
        """y: with unlimited room, the mean queue that goes with an offered wait of x."""
        return at.limited_mean * self._joining

    def _less_served(self, at: QuadraturePoints, by_point: Floats, by_interval: Floats) -> Floats:
        """The product of these two, less cx. For a block on one mesh that is a product of matrices."""
        if at.x.shape[2] > 1 or len(self.queue) < _MANY_ROWS:
            return by_point * by_interval - at.x * self._serving
        return np.concatenate((by_point, at.x), axis=2) @ np.stack((by_interval, -self._serving))

    def _log_states_below(self, at: QuadraturePoints, places: Floats) -> Floats:
        if not self._limited:
            return self._less_served(at, at.limited_mean, self._joining)
        if len(self.queue) < _MANY_ROWS or at.x.shape[2] > 1 or np.isinf(places).any():
            return log_exp_series(places, self._ahead(at)) - at.x * self._serving
        # The series is costly, and smooth across a block of like intervals.
        grid, waited = ChebyshevGrid((self._joining, places), _GRID_NODES), at.limited_mean
        at_nodes = log_exp_series(grid.nodes[1], waited * grid.nodes[0])
        logs = grid.interpolate(at_nodes)
        rough = grid.error(at_nodes) > _GRID_TOLERANCE
        logs[rough] = log_exp_series(places, waited[rough] * self._joining)
        logs -= at.x * self._serving
        return logs

    def _first_edges(self) -> Floats:
        shortest, longest = 1 / np.maximum(self._joining, self._serving).max(), 1 / self._serving.min()
        if not self._law.kinks:
            # Patience that ends before the first node would go unseen.
            shortest = min(shortest, self._law.mean)
        if len(self.queue) <= 2 * _PILOT_ROWS:
            # With few intervals a second pass costs more than spare panels do.
            edges = ladder(shortest / 32, longest * 4096, 2.0)
            if self.agents.max() > _LARGE_CENTRE:
                return np.union1d(edges, edges[edges > 32 * longest] * 0.75)
            return edges
        rows = np.linspace(0, len(self.queue) - 1, _PILOT_ROWS).astype(np.intp)
        pilot = self._take(rows)
        density = pilot._density(pilot._log_offered, ladder(shortest * 16, longest * 16, 4.0))
        density.mean(_survival)
        return density.edges

    def _log_offered(self, at: QuadraturePoints) -> Floats:
        return self._log_states_below(at, self._room)

    @cached_property
    def _offered(self) -> Density:
        # A kept density must not point back, or its arrays would last until the next garbage collection.
        solution = weakref.proxy(self)
        return self._density(lambda at: solution._log_offered(at), self._first_edges())

    @cached_property
    def _log_idle(self) -> Floats:
        """log(E/λ), on the footing of the densities, which all leave out their factor λ."""
        return log_free_weight(self.queue, self.agents) - np.log(self._arriving)

    @cached_property
    def _log_odds_of_waiting(self) -> Floats:
        return self._offered.log_mass - self._log_idle

    @cached_property
    def p_wait(self) -> Floats:
        return special.expit(self._log_odds_of_waiting)

    @cached_property
    def _at_once(self) -> Floats:
        return special.expit(-self._log_odds_of_waiting)

    @property
    def _joined(self) -> Floats:
        return self.p_wait * (1 - self.queue.model.balk)

    @property
    def delay(self) -> Delay:
        mean = self._offered.mean(lambda at: at.x)
        # A centre that the intervals share is far cheaper, and costs no digits unless a peak is narrow.
        centre = mean.min()
        variance = self._offered.mean(lambda at: (at.x - centre) ** 2) - (mean - centre) ** 2
        if (variance < (mean - centre) ** 2 / 10).any():
            variance = self._offered.mean(lambda at: (at.x - mean) ** 2)
        lost = 1 - (1 - self.queue.model.balk) * self._offered.mean(_survival)
        unit = self._unit / self.queue.aht
        return Delay(self.p_wait, np.maximum(lost, 0.0), mean * unit, variance * unit**2)

    @cached_property
    def p_block(self) -> Floats:
        if not self._limited or self.queue.model.balk == 1:
            return np.zeros(len(self.queue))
        full = self._density(
            lambda at: self._less_served(at, np.maximum(safe_log(at.limited_mean), -1e290), self._room),
            self._offered.edges,
        )
        log_full = full.log_mass + self._room * np.log(self._joining) - special.gammaln(self._room + 1)
        return special.expit(log_full - np.logaddexp(self._log_idle, self._offered.log_mass))

    @cached_property
    def answered(self) -> Floats:
        return self._at_once + self._joined * self._offered.mean(_survival)

    @cached_property
    def reneged(self) -> Floats:
        return self._joined * self._offered.mean(_ended, _RARE)

    def answered_by(self, seconds: Floats) -> Floats:
        return self._at_once + self._joined * self._offered.mean_until(seconds / self._unit, _survival)

    def virtual_by(self, seconds: Floats) -> Floats:
        return self._at_once + self.p_wait * self._offered.mean_until(seconds / self._unit)

    def reneged_by(self, seconds: Floats) -> Floats:
        time = seconds / self._unit
        still_offered = 1 - self._offered.mean_until(time)
        ended = -np.expm1(-self._law.cumulative_hazard(time))
        return self._joined * (self._offered.mean_until(time, _ended, _RARE) + ended * still_offered)

    @cached_property
    def wait_served_mean(self) -> Floats:
        total = self._joined * self._offered.mean(lambda at: at.x * at.survival)
        return total / self.answered * self._unit

    @property
    def wait_served_var(self) -> Floats:
        mean = self.wait_served_mean / self._unit
        spread = self._joined * self._offered.mean(lambda at: (at.x - mean) ** 2 * at.survival)
        return (self._at_once * mean**2 + spread) / self.answered * self._unit**2

    def _reneging(self, kinks: Sequence[float] = ()) -> Density:
        """The offered wait of those who renege. When they are rare, it peaks far out in the tail of f."""
        return self._density(
            lambda at: self._log_offered(at) + self._law.log_partial_moment(at.x, 0),
            self._offered.edges,
            kinks,
        )

    def _per_reneger(self, log_amount: Floats, at: QuadraturePoints) -> Floats:
        """amount / P(patience ≤ x)."""
        return np.exp(log_amount - np.maximum(self._law.log_partial_moment(at.x, 0), -1e300))

    @cached_property
    def _patience_moments(self) -> tuple[Floats, Floats]:
        """The first two moments of the patience of those who renege."""
        if self._law.never_share == 1:
            return np.zeros(len(self.queue)), np.zeros(len(self.queue))
        density = self._reneging()

        def moment(order: int) -> Floats:
            mean = density.mean(lambda at: self._per_reneger(self._law.log_partial_moment(at.x, order), at))
            return mean * self._unit**order * (self.queue.model.balk < 1)

        return moment(1), moment(2)

    @property
    def wait_abandoned_mean(self) -> Floats:
        return self._patience_moments[0]

    @property
    def wait_abandoned_var(self) -> Floats:
        first, second = self._patience_moments
        variance = second - first**2
        return np.where(variance > 1e-12 * second, variance, 0.0)

    def abandoned_by(self, seconds: Floats) -> Floats:
        if self._law.never_share == 1 or self.queue.model.balk == 1:
            return np.zeros(len(self.queue))
        time = seconds / self._unit
        if len(np.unique(time)) > _PILOT_ROWS:
            # Each different time adds a panel to the mesh, so only a few can share one.
            parts = np.array_split(np.arange(len(time)), len(time) // _PILOT_ROWS + 1)
            return np.concatenate([self._take(rows).abandoned_by(seconds[rows]) for rows in parts])
        log_ended = self._law.log_partial_moment(time, 0)

        def quick_enough(at: QuadraturePoints) -> Floats:
            return self._per_reneger(np.minimum(log_ended, self._law.log_partial_moment(at.x, 0)), at)

        return self._reneging(np.unique(time).tolist()).mean(quick_enough, 1.0)

    def _queue_given_wait(self, at: QuadraturePoints) -> tuple[Floats, Floats]:
        """The mean and variance of a Poisson queue of mean y that is cut off at r."""
        ahead = self._ahead(at)
        return cut_poisson_moments(ahead, self._room) if self._limited else (ahead, ahead)

    @cached_property
    def _all_busy(self) -> tuple[Density, Floats]:
        """The states s to s + r together, and the share of time spent in them."""
        density = self._offered
        if self._limited:
            solution, places = weakref.proxy(self), self._room + 1
            density = self._density(lambda at: solution._log_states_below(at, places), density.edges)
        return density, special.expit(density.log_mass - self._log_idle)

    @cached_property
    def queue_mean(self) -> Floats:
        density, share = self._all_busy
        return share * density.mean(lambda at: self._queue_given_wait(at)[0])

    @property
    def queue_var(self) -> Floats:
        (density, share), overall = self._all_busy, self.queue_mean

        def spread(at: QuadraturePoints) -> Floats:
            mean, variance = self._queue_given_wait(at)
            return variance + (mean - overall) ** 2

        # The floor keeps the mesh from chasing rounding noise in a long queue.
        return (1 - share) * overall**2 + share * density.mean(spread, 1e-6 * overall**2)
