"""Give the measures when the true arrival rate is the forecast times a gamma factor of mean 1.

The forecast error e is the factor's standard deviation, so the gamma law has the shape 1 / e². The integral
runs over the factor's cube root, which is nearly normal with mean 1 − e²/9 and standard deviation e/3 (the
Wilson–Hilferty approximation). That sets only the range: the density that is used is exact.

Service can go from good to bad within a tiny part of the range, so a fixed rule would not do. Each interval's
range is cut into Lobatto panels, which are halved wherever they are rough. See also "Forecast error" in
docs/model.md.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.deadline import check_deadline
from xlqueue.numerics.groups import sum_by
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady.dispatch import never_leaving
from xlqueue.queueing.steady.quadrature import RULE, UNIT_NODES
from xlqueue.queueing.varying.averaging import Measures, Mixture, SteadySolver
from xlqueue.queueing.varying.interpolation import interpolate_measures

#: A smaller error changes no measure, and its gamma law would be lost in rounding.
LEAST_ERROR = 1e-7
#: The integral spans this many standard deviations to each side. Beyond them lies under 1e-7 of the chance.
_DEVIATIONS = 5.5
#: This bounds the last two Legendre coefficients on a panel. The integral's own error is far smaller.
_TOLERANCE = 2e-4
#: A mean is held to its own size down to this, which keeps the panels from chasing rounding.
_LEAST_MEAN = 1e-3
_MOST_HALVINGS = 24
_LEAST_FACTOR = 1e-9
_ROWS_AT_ONCE = 128
#: The kinds of day span this many standard deviations to each side.
_DEVIATIONS_OF_DAYS = 4.0
#: The measures that an endless queue makes infinite.
_UNBOUNDED = ("asa", "wait_served_mean", "wait_served_var", "queue_mean", "queue_var", "system_mean")


def over_forecast_error(steady: SteadySolver, queue: Queue, agents: Floats, names: Sequence[str]) -> Measures:
    """Return the named measures, averaged over the true arrival rate.

    That is the forecast times a gamma factor of mean 1, whose standard deviation is `queue.forecast_error`.
    `steady` gives the measures at one known rate. Every interval must have calls and a forecast error. A
    variance brings its mean into the result. Where `has_endless_days`, waits for an answer and queue lengths
    are inf.
    """
    mixture = Mixture(names, queue.model)
    integrate = partial(_integrate, steady, mixture)
    values = interpolate_measures(integrate, queue, agents, np.arange(len(queue)), queue.load, fits={})
    found = dict(zip(mixture.names, values, strict=True))
    for name in found.keys() & _UNBOUNDED:
        found[name][has_endless_days(queue)] = np.inf
    return found


def has_endless_days(queue: Queue) -> Bools:
    """Tell where so many callers never hang up that the busiest days make the mean wait infinite.

    That is where lines and the waiting room are unlimited, there are calls and a forecast error, and on a day
    _DEVIATIONS standard deviations busy those callers alone exceed the whole forecast.
    """
    _, highest_root = _cube_root_range(queue.forecast_error)
    can_swamp = (never_leaving(queue) * highest_root**3 > 1) & (queue.forecast_error >= LEAST_ERROR)
    return can_swamp & (queue.arrival_rate > 0) & (not queue.model.has_line_limit)


def volume_factors(forecast_error: ArrayLike, levels: Floats) -> Floats:
    """Return the quantiles of the true volume over the forecast, at `levels` between 0 and 1.

    That ratio has a gamma distribution of mean 1 and standard deviation `forecast_error`. With no error it is
    1.
    """
    shape = 1 / np.maximum(np.square(forecast_error), 1e-12)
    factors = np.maximum(special.gammaincinv(shape, levels) / shape, _LEAST_FACTOR)
    return np.where(np.equal(forecast_error, 0), 1.0, factors)


def kinds_of_day(forecast_error: Floats, load: Floats) -> tuple[Floats, Floats]:
    """Choose days from quiet to busy to stand for a forecast error that all the intervals of a day share.

    Return the volume over the forecast, on the axes (kind of day, interval), and the chance of each kind. The
    kinds are evenly spaced in normal score, and each interval's mean factor is 1. `load`, in Erlangs, sets
    only how many there are. With no error there is one kind, whose factor is 1.
    """
    if not (forecast_error >= LEAST_ERROR).any():
        return np.ones((1, len(forecast_error))), np.ones(1)
    scores = np.linspace(-_DEVIATIONS_OF_DAYS, _DEVIATIONS_OF_DAYS, _count_kinds_of_day(forecast_error, load))
    chances = special.softmax(-(scores**2) / 2)
    distinct_errors, error_index = np.unique(forecast_error, return_inverse=True)
    factors = volume_factors(distinct_errors, special.ndtr(scores)[:, None])
    factors /= chances @ factors
    return factors[:, error_index], chances


def _count_kinds_of_day(forecast_error: Floats, load: Floats) -> int:
    """Return how many levels of volume should stand for the forecast error: 17, 33 or 65.

    It is 17 if the greatest forecast_error × √load is below 2.5, and 33 if that is below 5.
    """
    # The error moves a load a by e × a, and chance moves the callers present by √a.
    error_over_chance = (forecast_error * np.sqrt(load)).max()
    if error_over_chance < 2.5:
        return 17
    if error_over_chance < 5:
        return 33
    return 65


def _cube_root_range(forecast_error: Floats) -> tuple[Floats, Floats]:
    """Return the lowest and the highest cube root of true over forecast volume that the integral covers.

    They lie _DEVIATIONS standard deviations of e/3 to each side of 1 − e²/9, for the forecast error e. The
    lowest is at least the cube root of _LEAST_FACTOR.
    """
    mean = 1 - forecast_error**2 / 9
    half_width = _DEVIATIONS * forecast_error / 3
    return np.maximum(mean - half_width, np.cbrt(_LEAST_FACTOR)), mean + half_width


def _cube_root_density(cube_root: Floats, forecast_error: Floats) -> Floats:
    """Return the density at u = `cube_root` of the cube root of true over forecast volume, nearly normalised.

    The volume ratio is gamma with mean 1 and standard deviation e = `forecast_error`, which gives

        3 exp((log u³ − u³ + 1) / e²) / (u e √(2π)).

    The gamma function is replaced by Stirling's formula. Its error is a constant factor close to 1, which
    cancels between a total and its count.
    """
    log_factor = 3 * np.log(cube_root)
    exponent = (log_factor - np.expm1(log_factor)) / forecast_error**2
    return np.exp(exponent) * 3 / (cube_root * forecast_error * np.sqrt(2 * np.pi))


class _FactorPanels(NamedTuple):
    """Stretches of the factor's cube root, as arrays with an entry for each stretch."""

    #: The interval whose integral the panel is a part of.
    row: Ints
    start: Floats
    end: Floats

    @classmethod
    def covering(cls, queue: Queue, agents: Floats) -> Self:
        """Return up to three panels for each interval, which span the cube root of true over forecast volume.

        The range is cut in its middle, and at a likely corner: where the load equals the calls that can be in
        progress. Where `has_endless_days`, that is the load of the callers who never hang up.
        """
        low, high = _cube_root_range(queue.forecast_error)
        filling_load = queue.load * np.where(has_endless_days(queue), never_leaving(queue), 1.0)
        when_full = np.cbrt(queue.places(agents) / filling_load)
        edges = np.sort([low, (low + high) / 2, np.clip(when_full, low, high), high], axis=0)
        panel, row = np.nonzero(np.diff(edges, axis=0))
        return cls(row=row, start=edges[panel, row], end=edges[panel + 1, row])

    def halves_of(self, is_chosen: Bools) -> Self:
        """Return the two halves of each chosen panel, and no other panels."""
        middle = (self.start + self.end)[is_chosen] / 2
        return type(self)(
            row=np.tile(self.row[is_chosen], 2),
            start=np.append(self.start[is_chosen], middle),
            end=np.append(middle, self.end[is_chosen]),
        )


def _integrate(steady: SteadySolver, mixture: Mixture, queue: Queue, agents: Floats) -> Floats:
    """Return the measures `mixture.names`, averaged over the forecast error, by (measure, interval).

    Each interval is integrated in full, with `steady` giving the measures at each true arrival rate.
    """
    sums = np.empty((2 * len(mixture.names), len(queue)))
    # The solver is quickest for intervals of like size.
    for rows in np.array_split(np.argsort(agents), len(queue) // _ROWS_AT_ONCE + 1):
        sums[:, rows] = _integrate_sums(steady, mixture, queue.take(rows), agents[rows])
    return mixture.to_measures(sums)


def _integrate_sums(steady: SteadySolver, mixture: Mixture, queue: Queue, agents: Floats) -> Floats:
    """Return the means of `mixture.to_sums` over the true arrival rate, on the axes (sum, interval).

    The rows are each measure's total, and then each one's count of callers or time. `steady` gives the
    measures at one rate. A sum is inf if it is at any rate tried. Otherwise it is 0 for the _UNBOUNDED
    measures where `has_endless_days`, which the caller makes infinite.
    """
    size = len(queue)
    name_of_sum = [*mixture.names, *mixture.names]
    sums = np.zeros((len(name_of_sum), size))
    is_infinite = np.zeros(sums.shape, dtype=bool)
    # `over_forecast_error` makes these infinite, so they are not worth refining a panel for.
    is_unwanted = np.isin(name_of_sum, _UNBOUNDED)[:, None] & has_endless_days(queue)
    panels = _FactorPanels.covering(queue, agents)
    for halvings in range(_MOST_HALVINGS + 1):
        check_deadline()
        width = (panels.end - panels.start)[:, None]
        cube_roots = panels.start[:, None] + width * UNIT_NODES
        values = _sums_at_nodes(steady, mixture, queue.take(panels.row), agents[panels.row], cube_roots)
        panel_is_infinite = np.asarray(np.isinf(values).any(axis=2))
        is_infinite |= _sum_by_interval(panel_is_infinite, panels.row, size) > 0
        values[(is_infinite | is_unwanted)[:, panels.row]] = 0.0
        density = _cube_root_density(cube_roots, queue.forecast_error[panels.row, None])
        # For each sum and panel, the rule gives the integral and then the last two Legendre coefficients.
        terms = (values * density) @ RULE.T * width
        integrals = terms[..., 0]
        last_terms = np.abs(terms[..., 1:]).max(axis=2)

        totals, counts = np.split(sums + _sum_by_interval(integrals, panels.row, size), 2)
        scale = np.vstack((totals + _LEAST_MEAN * counts, counts))[:, panels.row] + 1e-12
        is_rough = (last_terms > _TOLERANCE * scale).any(axis=0) & (halvings < _MOST_HALVINGS)
        sums += _sum_by_interval(integrals[:, ~is_rough], panels.row[~is_rough], size)
        if not is_rough.any():
            break
        panels = panels.halves_of(is_rough)
    return np.where(is_infinite, np.inf, sums)


def _sums_at_nodes(
    steady: SteadySolver, mixture: Mixture, queue: Queue, agents: Floats, cube_roots: Floats
) -> Floats:
    """Return `mixture.to_sums` of the `steady` measures at some arrival rates, by (sum, panel, node).

    The sums are each measure's total, and then each one's count. The queue and the agents have a row for each
    panel of the integral. The rates are the queue's times the cubes of `cube_roots`, which is by (panel,
    node).
    """
    panel_of_node = np.repeat(np.arange(len(queue)), cube_roots.shape[1])
    days = queue.take(panel_of_node)
    days = replace(days, arrival_rate=days.arrival_rate * cube_roots.ravel() ** 3)
    found = steady(days, agents[panel_of_node], mixture.needed)
    return mixture.to_sums(found).reshape(-1, *cube_roots.shape)


def _sum_by_interval(by_panel: Floats | Bools, row: Ints, size: int) -> Floats:
    """Add up values on the axes (sum, panel) into `size` columns, one per interval, by each panel's `row`."""
    return np.array([sum_by(row, values, size) for values in by_panel])
