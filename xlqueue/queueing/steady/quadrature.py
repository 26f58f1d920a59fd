"""Integrate many densities over [0, ∞) at once, on one adaptive mesh that they share.

The method is composite Gauss–Lobatto quadrature. The mesh cuts the axis into panels. On each panel the
integrand's values at 16 nodes give its Legendre series, whose first coefficient is its mean there, and whose
last two show whether the panel is narrow enough. Every integral checks its own error in this way, splits
the panels that are too rough, and lengthens the mesh until the tail is negligible.

There is a density for each interval of a block. Sharing the mesh means that the patience law, the costly
part, is evaluated once for the whole block. `scipy.integrate.quad_vec` shares a mesh too, but it calls its
integrand one point at a time and starts afresh for each integral. Here a density is evaluated at all points
in one call, and its values serve for every mean that is taken under it.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre

from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.numerics.deadline import check_deadline
from xlqueue.queueing.distributions import Law

_NODES_PER_PANEL = 16
# This bounds the last two Legendre coefficients on a panel, as a share of the whole integral. The rule is
# exact to twice their degree, so the integral's own error is far smaller.
_TOLERANCE = 1e-6
# A panel whose coefficients are above this is split in four, and not in two.
_VERY_ROUGH = 1e3 * _TOLERANCE
# This bounds the integrand at the mesh's end times the mesh's length, as a share of the integral.
_TAIL_TOLERANCE = 1e-11
# This is the relative rounding error in a term of a log density.
_ROUNDING = 1e-14
# A density is raised to at least e^this of its peak, which keeps exp() and the sums off their slow paths
# for subnormal numbers.
_LOG_FLOOR = -300.0
# These stand in for log 0 and for 0, where a density or an integral vanishes altogether.
LOG_OF_ZERO = -1e300
_LEAST_INTEGRAL = 1e-200
_MAX_PASSES = 200


def _lobatto_rule() -> tuple[Floats, Floats]:
    """Return the _NODES_PER_PANEL Gauss–Lobatto nodes on [0, 1], and three rows of weights for them.

    Applied to a function's values at the nodes, the rows give its integral, and then its last two Legendre
    coefficients, which gauge the error. The nodes include both ends, so a narrow peak cannot hide between two
    panels.
    """
    degree = _NODES_PER_PANEL - 1
    last_polynomial = [0] * degree + [1]
    # From NumPy 2.5 on, even real roots come back as complex numbers.
    inner_nodes = legendre.legroots(legendre.legder(last_polynomial)).real
    nodes = np.concatenate(([-1.0], inner_nodes, [1.0]))
    values_to_coefficients = np.linalg.inv(legendre.legvander(nodes, degree))
    return (nodes + 1) / 2, values_to_coefficients[[0, -2, -1]].astype(float)


#: `RULE @ f(UNIT_NODES)` gives the integral of f over [0, 1], and then its last two Legendre coefficients.
UNIT_NODES, RULE = _lobatto_rule()


class QuadraturePoints:
    """The nodes of some panels, with the patience law's values there.

    Arrays have the axes (panel, node, interval). The last has length 1 where the intervals share the panels.
    """

    def __init__(self, law: Law, starts: Floats, ends: Floats) -> None:
        """Place Gauss–Lobatto nodes in the panels from `starts` to `ends`, on the axes (panel, interval).

        The nodes' times are stored as `x`, with each panel's last just inside its end. `law` is the
        distribution of patience, which is evaluated there on demand.
        """
        self._law = law
        #: The panels' widths, on the axes (panel, interval).
        self.width = ends - starts
        #: The times at the nodes.
        self.x = starts[:, None] + self.width[:, None] * UNIT_NODES[:, None]
        # The law may jump at a panel's end, and the panel must see its own side.
        self.x[:, -1] = np.nextafter(ends, starts)

    @property
    def is_shared(self) -> bool:
        """Tell whether the same times serve for every interval."""
        return self.x.shape[2] == 1

    @cached_property
    def cumulative_hazard(self) -> Floats:
        """Return −log P(patience > x) at each node."""
        return self._law.cumulative_hazard(self.x)

    @cached_property
    def survival(self) -> Floats:
        """Return P(patience > x) at each node."""
        return np.exp(-self.cumulative_hazard)

    @cached_property
    def limited_mean(self) -> Floats:
        """Return E[min(patience, x)] at each node, which is the integral of `survival` from 0 to x."""
        return self._law.limited_mean(self.x)


#: A function that returns its values at some points, on the axes (panel, node, interval).
Integrand = Callable[[QuadraturePoints], Floats]


def geometric_edges(low: float, high: float, ratio: float) -> Floats:
    """Return 0, and then the rising powers of `ratio` from the last ≤ `low` to the first ≥ `high`."""
    first_power = math.floor(math.log(low, ratio))
    last_power = math.ceil(math.log(high, ratio))
    edges = ratio ** np.arange(first_power - 1.0, last_power + 1)
    edges[0] = 0.0
    return edges


class Density:
    """An unnormalised density on [0, ∞) for each of some intervals, with the mesh that integrates them.

    Taking a mean may refine the mesh, so later results can differ in their last digits.
    """

    #: The edges of the mesh's panels, rising from 0.
    edges: Floats

    def __init__(
        self, log_density: Integrand, law: Law, edges: Floats, steepest: Floats, kinks: Sequence[float] = ()
    ) -> None:
        """Integrate a density for each interval, refining the panels that start with these `edges`.

        `log_density` must have a single peak for each interval, and return a new array. `steepest` bounds the
        slopes of its terms, and so the rounding noise in it. A panel always ends at each corner or jump of
        the patience `law`, and at each of the further `kinks`.
        """
        self._log_density = log_density
        self._law = law
        self._kinks = np.array((*law.kinks, *kinks))
        self._noise_per_unit_time = _ROUNDING * steepest.max()
        self._set_mesh(edges)
        self._panel_integrals(factor=None, floor=0.0)

    @property
    def log_mass(self) -> Floats:
        """Return the log of each density's integral over [0, ∞)."""
        return self._log_peak + np.log(self._mass)

    def mean(self, factor: Integrand, floor: Floats | float = 0.0) -> Floats:
        """Return E[factor(X)] under each interval's normalised density, refining the stored panels to suit.

        `factor` must never be negative. The error is small beside the mean plus `floor`, so a floor spares
        the work on a negligible mean.
        """
        integrals = self._panel_integrals(factor, floor)
        return integrals.sum(axis=0) / self._mass

    def mean_until(self, time: Floats, factor: Integrand | None = None, floor: float = 0.0) -> Floats:
        """Return E[factor(X); X ≤ time] under each density, or P(X ≤ time) if there is no factor.

        `time` has an entry for each interval. The error is small beside the whole mean plus `floor`, and the
        stored panels may be refined to make it so.
        """
        integrals = self._panel_integrals(factor, floor)
        if (time == time[0]).all():
            # The law is then evaluated once for all. Without this, a year's service levels take 1.7 times
            # as long.
            time = time[:1]
        time = np.minimum(time, self.edges[-1])
        last_panel = np.searchsorted(self.edges, time, side="right") - 1
        is_before_last = np.arange(len(integrals))[:, None] < last_panel
        over_whole_panels = (integrals * is_before_last).sum(axis=0)

        points = QuadraturePoints(self._law, starts=self.edges[last_panel][None], ends=time[None])
        values = self._relative_to_peak(self._log_density(points))
        if factor:
            values *= factor(points)
        over_last_panel = points.width[0] * (RULE[0] @ values[0])
        return (over_whole_panels + over_last_panel) / self._mass

    def _set_mesh(self, edges: Floats) -> None:
        """Store the panel `edges`, with any kinks below the last added, and evaluate the densities on them.

        This replaces the stored nodes, and each density's peak, values and integral.
        """
        check_deadline()
        if len(self._kinks):
            edges = np.union1d(edges, self._kinks[self._kinks < edges[-1]])
        self.edges = edges
        self._points = QuadraturePoints(self._law, starts=edges[:-1, None], ends=edges[1:, None])
        logs = self._log_density(self._points)
        # Each density is kept as a share of its peak, which may itself be far too large for a float.
        self._log_peak = np.maximum(logs.max(axis=(0, 1)), LOG_OF_ZERO)
        self._values = self._relative_to_peak(logs)
        self._panel_rules = self._points.width[:, None] * RULE
        self._density_sums = self._panel_rules @ self._values
        self._mass = self._density_sums[:, 0].sum(axis=0)

    def _relative_to_peak(self, logs: Floats) -> Floats:
        """Overwrite log densities with each density over its peak, at least e^_LOG_FLOOR, and return them."""
        logs -= self._log_peak
        np.maximum(logs, _LOG_FLOOR, out=logs)
        return np.exp(logs, out=logs)

    def _panel_integrals(self, factor: Integrand | None, floor: Floats | float) -> Floats:
        """Return the integrals of factor × density by (panel, interval), with each density's peak as 1.

        No factor means 1. The stored panels are split and extended until the error is small beside the whole
        integral plus `floor` times the density's own. Raise `ArithmeticError` if _MAX_PASSES are not enough.
        """
        for _ in range(_MAX_PASSES):
            sums, value_at_end = self._apply_rule(factor)
            integrals = sums[:, 0]
            last_coefficients = sums[:, 1:]
            scale = 1 / (integrals.sum(axis=0) + floor * self._mass + _LEAST_INTEGRAL)
            errors = (np.abs(last_coefficients) * scale).max(axis=(1, 2))
            is_rough = errors > _TOLERANCE + self._noise_per_unit_time * self.edges[1:]
            is_too_short = (value_at_end * scale).max() * self.edges[-1] > _TAIL_TOLERANCE
            if not (is_too_short or is_rough.any()):
                return integrals
            is_very_rough = is_rough & (errors > _VERY_ROUGH)
            self._set_mesh(_refined_edges(self.edges, is_rough, is_very_rough, is_too_short))
        raise ArithmeticError("The integration did not converge.")

    def _apply_rule(self, factor: Integrand | None) -> tuple[Floats, Floats]:
        """Return the quadrature sums of factor × density on each panel, and that product at the last node.

        The sums have the axes (panel, 3, interval): the integral, and then two Legendre coefficients that
        gauge its error. No factor means a factor of 1.
        """
        if factor is None:
            return self._density_sums, self._values[-1, -1]
        factors = factor(self._points)
        value_at_end = factors[-1, -1] * self._values[-1, -1]
        if factors.shape[2] == 1:
            # A factor that all intervals share goes into the small rule, and not into the large array of
            # values. That saves about a tenth of the time of a year's service levels.
            weighted_rules = self._panel_rules * factors.transpose(0, 2, 1)
            return weighted_rules @ self._values, value_at_end
        return self._panel_rules @ (factors * self._values), value_at_end


def _refined_edges(edges: Floats, is_rough: Bools, is_very_rough: Bools, is_too_short: bool) -> Floats:
    """Return sorted panel edges with the `is_rough` panels halved and the `is_very_rough` ones quartered.

    A rough first panel is also cut at 1/4 and 1/16 of its width. `is_too_short` adds edges at 2 and 4 times
    the last.
    """
    starts = edges[:-1, None]
    widths = np.diff(edges)[:, None]
    midpoints = starts[is_rough] + widths[is_rough] / 2
    quarter_points = starts[is_very_rough] + widths[is_very_rough] * (0.25, 0.75)
    added = [midpoints, quarter_points]
    if is_rough[0]:
        # Many laws are singular at 0, where only a geometric mesh converges.
        added.append(edges[1] / np.array((4, 16)))
    if is_too_short:
        added.append(edges[-1] * np.array((2, 4)))
    return np.unique(np.concatenate([edges, *added], axis=None))
