"""Adaptive integration over [0, ∞) of many densities at once, on one mesh that they share.

Sharing the mesh means that the patience law, the costly part, is evaluated once for a whole block of
intervals. Every integral checks its own error and refines the mesh until it is met.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre

from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.numerics.deadline import check_deadline
from xlqueue.queueing.distributions import Law

NODES = 16
# This bounds the last two Legendre coefficients on a panel. The rule is exact to twice their degree,
# so the integral's own error is far smaller.
TOLERANCE = 1e-6
_TAIL_TOLERANCE = 1e-11
_ROUNDING = 1e-14
# Keeps exp() and the sums off their slow paths for subnormal numbers.
_LOG_FLOOR = -300.0
_MAX_PASSES = 200


def _lobatto_rule() -> tuple[Floats, Floats]:
    """Nodes on [0, 1], and the rows that turn values there into the integral and the last two coefficients.

    Lobatto's nodes include both ends, so a narrow peak cannot hide between two panels.
    """
    # From NumPy 2.5 on, even real roots come back as complex numbers.
    inner = legendre.legroots(legendre.legder([0] * (NODES - 1) + [1])).real
    nodes = np.concatenate(([-1.0], inner, [1.0]))
    coefficients = np.linalg.inv(legendre.legvander(nodes, NODES - 1))
    return (nodes + 1) / 2, coefficients[[0, -2, -1]].astype(float)


UNIT_NODES, RULE = _lobatto_rule()


class QuadraturePoints:
    """Times on the axes (panel, node, interval), with the patience law's values there."""

    def __init__(self, law: Law, starts: Floats, ends: Floats) -> None:
        self.law = law
        self.width = ends - starts
        self.x = starts[:, None] + self.width[:, None] * UNIT_NODES[:, None]
        # The law may jump at a panel's end, and the panel must see its own side.
        self.x[:, -1] = np.nextafter(ends, starts)

    @cached_property
    def cumulative_hazard(self) -> Floats:
        return self.law.cumulative_hazard(self.x)

    @cached_property
    def survival(self) -> Floats:
        return np.exp(-self.cumulative_hazard)

    @cached_property
    def limited_mean(self) -> Floats:
        return self.law.limited_mean(self.x)


Integrand = Callable[[QuadraturePoints], Floats]


def ladder(low: float, high: float, ratio: float) -> Floats:
    """Panel edges: 0, then the powers of `ratio` that cover low to high."""
    first, last = math.floor(math.log(low, ratio)), math.ceil(math.log(high, ratio))
    edges = ratio ** np.arange(first - 1.0, last + 1)
    edges[0] = 0.0
    return edges


class Density:
    """An unnormalised density for each interval, given by its logarithm, which must have a single peak.

    `steepest` bounds the slopes of the logarithm's terms, and so the rounding noise in it.
    """

    def __init__(
        self, log_density: Integrand, law: Law, edges: Floats, steepest: Floats, kinks: Sequence[float] = ()
    ) -> None:
        self._log_density = log_density
        self._law = law
        self._kinks = np.array((*law.kinks, *kinks))
        self._noise = _ROUNDING * steepest.max()
        self._evaluate(edges)
        self._resolve(None, 0.0)

    @property
    def log_mass(self) -> Floats:
        return self._log_peak + np.log(self._mass)

    def mean(self, factor: Integrand, floor: Floats | float = 0.0) -> Floats:
        """The mean of a factor that is never negative, accurate relative to itself or to `floor`."""
        return self._resolve(factor, floor).sum(axis=0) / self._mass

    def mean_until(self, time: Floats, factor: Integrand | None = None, floor: float = 0.0) -> Floats:
        """The mean of the factor, or of 1, counted as 0 after each interval's `time`."""
        panels = self._resolve(factor, floor)
        time = np.minimum(time[:1] if (time == time[0]).all() else time, self.edges[-1])
        last = np.searchsorted(self.edges, time, side="right") - 1
        whole = (panels * (np.arange(len(panels))[:, None] < last)).sum(axis=0)
        points = QuadraturePoints(self._law, self.edges[last][None], time[None])
        values = self._normalise(self._log_density(points))
        if factor:
            values *= factor(points)
        return (whole + points.width[0] * (RULE[0] @ values[0])) / self._mass

    def _normalise(self, logs: Floats) -> Floats:
        logs -= self._log_peak
        return np.exp(np.maximum(logs, _LOG_FLOOR, out=logs), out=logs)

    def _evaluate(self, edges: Floats) -> None:
        check_deadline()
        if len(self._kinks):
            edges = np.union1d(edges, self._kinks[self._kinks < edges[-1]])
        self.edges = edges
        self._points = QuadraturePoints(self._law, edges[:-1, None], edges[1:, None])
        logs = self._log_density(self._points)
        self._log_peak = np.maximum(logs.max(axis=(0, 1)), -1e300)
        self._values = self._normalise(logs)
        self._plain_sums = self._points.width[:, None] * RULE @ self._values
        self._mass = self._plain_sums[:, 0].sum(axis=0)

    def _sums(self, factor: Integrand | None) -> tuple[Floats, Floats]:
        """Each panel's integral and last two coefficients, and the integrand at the mesh's far end."""
        if factor is None:
            return self._plain_sums, self._values[-1, -1]
        rule, weights = self._points.width[:, None] * RULE, factor(self._points)
        far_end = weights[-1, -1] * self._values[-1, -1]
        if weights.shape[2] == 1:
            return rule * weights.transpose(0, 2, 1) @ self._values, far_end
        return rule @ (weights * self._values), far_end

    def _resolve(self, factor: Integrand | None, floor: Floats | float) -> Floats:
        """Refine the mesh until it resolves factor × density, and give the integral over each panel."""
        for _ in range(_MAX_PASSES):
            sums, far_end = self._sums(factor)
            scale = 1 / (sums[:, 0].sum(axis=0) + floor * self._mass + 1e-200)
            errors = (np.abs(sums[:, 1:]) * scale).max(axis=(1, 2))
            rough = errors > TOLERANCE + self._noise * self.edges[1:]
            short = (far_end * scale).max() * self.edges[-1] > _TAIL_TOLERANCE
            if not (short or rough.any()):
                return sums[:, 0]
            self._evaluate(_refined(self.edges, rough, errors > 1e3 * TOLERANCE, short))
        raise ArithmeticError("The integration did not converge.")


def _refined(edges: Floats, rough: Bools, very_rough: Bools, short: bool) -> Floats:
    starts, widths = edges[:-1, None], np.diff(edges)[:, None]
    added = [starts[rough] + widths[rough] / 2, (starts + widths * (0.25, 0.75))[rough & very_rough]]
    if rough[0]:
        # Many laws are singular at 0, where only a geometric mesh converges.
        added.append(edges[1] / np.array((4, 16)))
    if short:
        added.append(edges[-1] * np.array((2, 4)))
    return np.unique(np.concatenate([edges, *added], axis=None))
