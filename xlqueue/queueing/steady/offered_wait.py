"""Build the densities from which the exact solution of the queue M/M/s/r+GI with balking follows.

A caller's offered wait is how long they would wait if they never hung up. Whitt, "Engineering Solution of a
Basic Call-Center Model", credits this line of work to Baccelli and Hebuterne (1981) and to Brandt and Brandt
(1999, 2002). The symbols are:

    λ      the arrival rate
    β      the share of callers who balk
    s, r   the agents and the places to wait, neither of which need be whole
    c      s/AHT, the rate at which calls end while every agent is busy
    S(x)   the chance that a caller's patience is longer than x
    H(x)   the integral of S from 0 to x
    y(x)   λ(1 − β)H(x), the mean queue that goes with an offered wait of x if the room is unlimited

A state is the number of callers present, and its weight is its chance relative to state s − 1. Then

    state s + k weighs  ∫ λ y(x)ᵏ/k! e^(−cx) dx,  for k = 0, …, r.

A caller who finds a state from s to s + r − 1 is offered a wait. Summed over those states, the integrand is
the unnormalised density of that wait:

    f(x) = λ e^(y(x) − cx) Q(r, y(x)),

with Q the regularised upper incomplete gamma function, which is 1 for unlimited r. log f is concave, so f
has the single peak that `Density` needs. Every density here leaves out the factor λ.

A block is a set of intervals that are solved together. `quadrature.py` integrates over a mesh: times, called
edges, that cut the x axis into panels. The integrand is evaluated at a few nodes in each panel.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy import special

from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.chebyshev import ChebyshevGrid
from xlqueue.numerics.special_functions import log_exp_series, safe_log, truncated_poisson_moments
from xlqueue.queueing.distributions import Law
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady.quadrature import Density, Integrand, QuadraturePoints, geometric_edges

# A large block takes its first mesh from a sample of this many of its intervals.
_SAMPLE_ROWS = 32
# Above this many agents the peak is often narrow beside its distance from 0.
_LARGE_CENTRE = 1000
# A block of this many intervals is worth matrix products, and interpolating across.
_MANY_ROWS = 256
# The interpolation has this many nodes for the joining rate, and for the number of states.
_GRID_NODES = (12, 7)
# This bounds the interpolation's last two coefficients, and the error is smaller still.
_GRID_TOLERANCE = 1e-9
# This stands in for log H(0), and stays finite when it is multiplied by the room.
_LOG_H_AT_ZERO = -1e290


class OfferedWait:
    """The formulas for the offered wait in a block of intervals that share a law of patience.

    Time runs in units of each interval's `patience_scale`, so that one law and one mesh serve them all.
    A `Density` refers to the instance that built it. So an instance must not keep its densities, or their
    large arrays would last until the next garbage collection.
    """

    def __init__(self, queue: Queue, agents: Floats, law: Law) -> None:
        """Store the rates of arrival, joining and service, and the room to wait, of some intervals.

        They share the distribution of patience `law`. Rates are per unit of each interval's `patience_scale`.
        """
        self._queue = queue
        self._agents = agents
        self._law = law
        #: λ, in calls per unit of time.
        self.arrival_rate = queue.arrival_rate * queue.patience_scale
        #: λ(1 − β), the rate at which callers join the queue.
        self._joining_rate = self.arrival_rate * (1 - queue.model.balk)
        #: c, the rate at which calls end while every agent is busy.
        self._service_rate = agents / queue.aht * queue.patience_scale
        #: r, or inf where there is no limit.
        self._room = queue.room(agents)
        #: Whether any interval has a limit on its places to wait.
        self.has_limited_room = bool(np.isfinite(self._room).any())

    def density(self) -> Density:
        """Return the unnormalised density of the offered wait of unblocked calls that find every agent busy.

        The offered wait is how long they would wait if they never hung up, in units of `patience_scale`.
        """
        return self._integrate(self._log_density, self._first_edges())

    def all_busy_density(self, edges: Floats) -> Density:
        """Return the unnormalised density of the offered wait while all agents are busy, full room or not.

        The offered wait is how long a caller would wait if they never hung up. With the full room, the
        density suits means over time and not over unblocked calls. Integration starts from panels with these
        `edges`.
        """
        return self._integrate(partial(self._log_sum_of_states, state_count=self._room + 1), edges)

    def reneging_density(self, edges: Floats, kinks: Sequence[float] = ()) -> Density:
        """Return the unnormalised density of the wait x that an answer would have taken for those who renege.

        It is the density of the offered wait times P(patience ≤ x). When they are rare it peaks far out, so
        it is integrated on panels of its own. These start from `edges`, and have an edge at each of `kinks`.
        """

        def log_density(points: QuadraturePoints) -> Floats:
            """Return the log density of the offered wait at each point's x, plus log P(patience ≤ x)."""
            return self._log_density(points) + self._law.log_partial_moment(points.x, 0)

        return self._integrate(log_density, edges, kinks)

    def log_full_weight(self, edges: Floats) -> Floats:
        """Return log of P(all agents are busy and the waiting room is full) / (λ × P(just one is free)).

        λ is the calls per unit of `patience_scale`. Integration starts from panels with these `edges`.
        """

        def log_integrand(points: QuadraturePoints) -> Floats:
            """Return r log E[min(patience, x)] − cx at each point's time x.

            r is the room to wait, and c is the rate at which calls end while every agent is busy.
            """
            log_limited_mean = np.maximum(safe_log(points.limited_mean), _LOG_H_AT_ZERO)
            return self._product_less_cx(points, log_limited_mean, self._room)

        log_integral = self._integrate(log_integrand, edges).log_mass
        return log_integral + self._room * np.log(self._joining_rate) - special.gammaln(self._room + 1)

    def queue_moments(self, points: QuadraturePoints) -> tuple[Floats, Floats]:
        """Return the mean and variance of the number waiting, given that an answer would take each point's x.

        That number is a Poisson count, truncated at the room to wait. Before truncation its mean is the rate
        of joining the queue times E[min(patience, x)].
        """
        unlimited_mean = points.limited_mean * self._joining_rate
        if self.has_limited_room:
            return truncated_poisson_moments(unlimited_mean, self._room)
        return unlimited_mean, unlimited_mean

    def _integrate(self, log_density: Integrand, edges: Floats, kinks: Sequence[float] = ()) -> Density:
        """Return the integrated `Density` that has this logarithm, starting from panels with these `edges`.

        `kinks` are further times, besides the corners of patience, at which a panel must end.
        """
        steepest = self._joining_rate + self._service_rate
        return Density(log_density, self._law, edges, steepest, kinks)

    def _log_density(self, points: QuadraturePoints) -> Floats:
        """Return the log unnormalised density of the offered wait at the points, by (panel, node, interval).

        The offered wait is how long an unblocked call that finds every agent busy would wait if it never hung
        up. The factor of the arrival rate is left out.
        """
        return self._log_sum_of_states(points, self._room)

    def _log_sum_of_states(self, points: QuadraturePoints, state_count: Floats) -> Floats:
        """Return log Σ yᵏ/k! e^(−cx) over queue lengths k < `state_count`, by (panel, node, interval).

        At each point's time x, y is the rate of joining times E[min(patience, x)], and c is the rate at which
        calls end. If no interval's room is limited, `state_count` is ignored and the result is y − cx.
        """
        if not self.has_limited_room:
            return self._product_less_cx(points, points.limited_mean, self._joining_rate)
        if self._is_large_block(points) and not np.isinf(state_count).any():
            logs = self._interpolated_log_series(points.limited_mean, state_count)
        else:
            logs = log_exp_series(state_count, points.limited_mean * self._joining_rate)
        logs -= points.x * self._service_rate
        return logs

    def _interpolated_log_series(self, limited_mean: Floats, state_count: Floats) -> Floats:
        """Return log Σ yᵏ/k! over k < `state_count`, for y = `limited_mean` × each interval's joining rate.

        It is interpolated across the intervals, or computed in full where the error would pass
        _GRID_TOLERANCE. Without this, a year's service levels with limited lines take 1.6 to 4.6 times as
        long. Staffing and a single week gain nothing.
        """
        grid = ChebyshevGrid((self._joining_rate, state_count), _GRID_NODES)
        node_rates, node_counts = grid.nodes
        at_nodes = log_exp_series(node_counts, limited_mean * node_rates)
        logs = grid.interpolate(at_nodes)
        is_inaccurate = grid.error(at_nodes) > _GRID_TOLERANCE
        logs[is_inaccurate] = log_exp_series(state_count, limited_mean[is_inaccurate] * self._joining_rate)
        return logs

    def _product_less_cx(self, points: QuadraturePoints, by_point: Floats, by_interval: Floats) -> Floats:
        """Return by_point × by_interval − cx, on the axes (panel, node, interval).

        x is each point's time, and c is each interval's rate of ending calls while every agent is busy.
        """
        if self._is_large_block(points):
            # One product of matrices saves 5 to 10% of the time of a year's service levels.
            point_terms = np.concatenate((by_point, points.x), axis=2)
            interval_terms = np.stack((by_interval, -self._service_rate))
            return point_terms @ interval_terms
        return by_point * by_interval - points.x * self._service_rate

    def _is_large_block(self, points: QuadraturePoints) -> bool:
        """Tell whether there are at least _MANY_ROWS intervals, and they all share the points' times."""
        return points.is_shared and len(self._room) >= _MANY_ROWS

    def _first_edges(self) -> Floats:
        """Return the rising times, from 0, that bound the first panels for integrating the offered wait.

        They grow geometrically over the intervals' time scales. With over twice _SAMPLE_ROWS intervals, they
        are refined on a sample. The choice affects only speed, since integration refines them further.
        """
        # The mesh spans the block's time scales. The shortest is the mean time between arrivals, or between
        # ends of calls, in the busiest interval. The longest is that between ends of calls in the slowest.
        shortest = 1 / np.maximum(self._joining_rate, self._service_rate).max()
        longest = 1 / self._service_rate.min()
        if not self._law.kinks:
            # Patience that ends before the first node would go unseen.
            shortest = min(shortest, self._law.mean)
        if len(self._room) > 2 * _SAMPLE_ROWS:
            coarse_edges = geometric_edges(shortest * 16, longest * 16, ratio=4.0)
            return self._refine_on_sample(coarse_edges)
        # With few intervals a second pass costs more than spare panels do.
        edges = geometric_edges(shortest / 32, longest * 4096, ratio=2.0)
        if self._agents.max() > _LARGE_CENTRE:
            # An edge at three quarters of each far edge halves the panel before it.
            midpoints = edges[edges > 32 * longest] * 0.75
            return np.union1d(edges, midpoints)
        return edges

    def _refine_on_sample(self, edges: Floats) -> Floats:
        """Return panel `edges` refined until they integrate the offered wait of _SAMPLE_ROWS intervals.

        The sample is evenly spaced, and leaves few spare panels. Without this, a year's service levels take
        1.8 times as long.
        """
        rows = np.linspace(0, len(self._room) - 1, _SAMPLE_ROWS).astype(np.intp)
        sample = OfferedWait(self._queue.take(rows), self._agents[rows], self._law)
        density = sample._integrate(sample._log_density, edges)
        # Nearly every measure needs the share answered, so the mesh is refined for that mean too.
        density.mean(lambda points: points.survival)
        return density.edges
