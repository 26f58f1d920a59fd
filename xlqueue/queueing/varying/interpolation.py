"""Smooth measures of very many like intervals, interpolated between a few that are solved in full.

Intervals that differ only in agents, load and AHT are points in a box. A Chebyshev series is fitted
over the box, and the box is halved until the series' last terms show that it is accurate.
"""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace

import numpy as np
from numpy.polynomial import chebyshev

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.queueing.model import Queue

#: A row of values for each measure, and a column for each interval.
Evaluate = Callable[[Queue, Floats], Floats]
#: The boxes fitted so far to one Evaluate, by what their intervals share.
Fits = dict[Hashable, list["Box"]]

#: The bound on the last term, as a share of the measure's highest value in the box, or of 1%.
TOLERANCE = 1e-5
_NODES = (7, 10, 5)
# A fit may fail, so it is tried only where it would save several times its cost.
_FEWEST_POINTS = 3 * int(np.prod(_NODES))
_POINTS_AT_ONCE = 5000
# A series is nearly as good just outside its box, and that spares solving a few stray points in full.
_OVERHANG = 1.01
# No interval is near its answer with fewer agents or less load, and they would stretch the box.
_LEAST = 0.01
_SHARED = ("within", "lines", "patience_scale", "forecast_error", "concurrency", "reserve", "law_index")


def interpolate_measures(
    evaluate: Evaluate, queue: Queue, agents: Floats, of: Ints, load: Floats, fits: Fits
) -> Floats:
    """What `evaluate` gives, to about TOLERANCE, for the intervals `of` at these loads.

    Series are summed in the precision of the loads.
    """
    parts, unsolved = [], np.ones(len(of), dtype=bool)
    if fits or len(of) >= _FEWEST_POINTS:
        points = _points(queue, agents, of, load)
        fewest_rows = min(_FEWEST_POINTS * len(queue) // len(of), 100)
        for rows in _alike(queue, np.flatnonzero(agents >= _LEAST), fewest_rows):
            like, chosen = queue.take(rows[:1]), load >= _LEAST
            key = (like.model, like.patience_of(0), *(getattr(like, name).tobytes() for name in _SHARED[:-1]))
            if len(rows) < len(queue):
                chosen &= np.bincount(rows, minlength=len(queue)).astype(bool)[of]
            for inside, box in _boxes(evaluate, like, chosen, points, fits.setdefault(key, [])):
                parts.append((inside, box.at(points.take(inside, axis=1))))
                unsolved[inside] = False
    if len(rest := np.flatnonzero(unsolved)):
        each = queue.take(of[rest])
        parts.append((rest, evaluate(replace(each, arrival_rate=load[rest] / each.aht), agents[of[rest]])))
    values = np.empty((len(parts[0][1]), len(of)))
    for inside, part in parts:
        for measure, found in zip(values, part, strict=True):
            measure[inside] = found
    return values


def _points(queue: Queue, agents: Floats, of: Ints, load: Floats) -> Floats:
    """A row for each axis of a box."""
    places = np.maximum(agents * queue.concurrency, _LEAST)
    by_interval = [np.log(places), 4 * _spread(places, queue.forecast_error), np.log(queue.aht), places]
    points = np.array(by_interval, load.dtype).take(of, axis=1)
    points[1] = np.arcsinh(np.log(np.maximum(load, _LEAST) / points[3]) / points[1])
    return points[:3]


def _alike(queue: Queue, rows: Ints, fewest: int) -> Iterator[Ints]:
    """The sets of at least so many rows that differ only in agents, load and AHT."""
    if len(rows) < max(fewest, 1):
        return
    for name in _SHARED:
        values = np.fmax(getattr(queue, name)[rows], -1.0)
        if values.min() < values.max():
            low = values < values.max() / 2 + values.min() / 2
            low = low if low.any() else values == values.min()
            yield from _alike(queue, rows[low], fewest)
            yield from _alike(queue, rows[~low], fewest)
            return
    yield rows


def _spread(places: Floats, error: Floats) -> Floats:
    """The change in log load over which service goes from good to bad."""
    return np.sqrt(1 / (places + 1) + error**2)


def _boxes(
    evaluate: Evaluate, like: Queue, is_left: Bools, points: Floats, fitted: list["Box"]
) -> Iterator[tuple[Ints, "Box"]]:
    """The marked points that lie in each accurate box, be it fitted already or added now."""
    for box in fitted:
        if (inside := is_left & box.holds(points)).any():
            is_left = is_left ^ inside
            yield np.flatnonzero(inside), box
    pending = [np.flatnonzero(is_left)]
    while pending:
        if len(chosen := pending.pop()) < _FEWEST_POINTS:
            continue
        left = points.take(chosen, axis=1)
        box = Box(evaluate, like, left)
        if (axis := box.roughest_axis()) is None:
            fitted.append(box)
            yield chosen, box
        elif box.reach[axis]:
            low = left[axis] < box.middle[axis]
            pending += [chosen.compress(low), chosen.compress(~low)]


class Box:
    """Its axes are log places, the asinh of the load's distance from them, and log AHT."""

    def __init__(self, evaluate: Evaluate, like: Queue, points: Floats) -> None:
        low, high = points.min(axis=1).astype(float), points.max(axis=1).astype(float)
        self.middle, self.reach = (low + high) / 2, np.where(high - low > 1e-9, (high - low) / 2, 0.0)
        axes = [chebyshev.chebpts1(n if reach else 1) for n, reach in zip(_NODES, self.reach, strict=True)]
        grid = np.array(np.meshgrid(*axes, indexing="ij")).reshape(3, -1)
        log_places, pressure, log_aht = self.middle[:, None] + self.reach[:, None] * grid
        places, aht, nodes = np.exp(log_places), np.exp(log_aht), like.take(np.zeros(len(pressure), np.intp))
        # A corner of the box may be far from any real interval, and must stay within the solver's range.
        load = places * np.exp(np.clip(4 * np.sinh(pressure) * _spread(places, nodes.forecast_error), -30, 8))
        values = evaluate(replace(nodes, arrival_rate=load / aht, aht=aht), places / nodes.concurrency)
        # A measure that is the same throughout, be it infinite, needs no series.
        self._first, self._varies = values[:, :1], (values != values[:, :1]).any(axis=1)
        self._is_finite = np.isfinite(values[self._varies]).all()
        values = np.nan_to_num(values[self._varies], posinf=0.0)
        self._scale = np.maximum(values.max(axis=1), 0.01)
        self._series = values.reshape(len(values), *map(len, axes))
        for unit in axes:
            to_series = np.linalg.inv(chebyshev.chebvander(unit, len(unit) - 1))
            self._series = np.tensordot(self._series, to_series, (1, 1))

    def roughest_axis(self) -> int | None:
        """The axis on which to halve the box; None if the fit will do."""
        if not self._is_finite:
            return 1
        terms, errors = np.abs(self._series) / self._scale[:, None, None, None], np.zeros(3)
        for axis in np.flatnonzero(self.reach).tolist():
            # A series may have only odd or only even terms, so the last but one counts too.
            errors[axis] = (np.moveaxis(terms, axis + 1, -1)[..., -2:] * (1 / 30, 1)).max(initial=0.0)
        return int(errors.argmax()) if errors.max() > TOLERANCE else None

    def holds(self, points: Floats) -> Bools:
        reach = self.reach * _OVERHANG + 1e-9
        low, high = np.array([self.middle - reach, self.middle + reach], points.dtype)[..., None]
        return ((points >= low) & (points <= high)).all(axis=0)

    def at(self, points: Floats) -> Floats:
        middle, reach = np.array([self.middle, np.where(self.reach, self.reach, 1.0)], points.dtype)[
            ..., None
        ]
        values, (_, first, second, third) = self._first.repeat(points.shape[1], axis=1), self._series.shape
        by_load = self._series.swapaxes(2, 3).astype(points.dtype).reshape(-1, first * third, second)
        varying = np.flatnonzero(self._varies)
        for start in range(0, points.shape[1], _POINTS_AT_ONCE):
            part = slice(start, start + _POINTS_AT_ONCE)
            units = (points[:, part] - middle) / reach
            places, load, aht = map(_polynomials, units, (first, second, third))
            for measure, series in zip(varying, by_load, strict=True):
                partial = np.einsum("acr,ar->cr", (series @ load).reshape(first, third, -1), places)
                values[measure, part] = np.einsum("cr,cr->r", partial, aht)
        return values


def _polynomials(x: Floats, count: int) -> Floats:
    """Chebyshev's first few, as rows. Working in place is twice as quick as NumPy's own."""
    rows, twice = np.empty((count, len(x)), x.dtype), 2 * x
    rows[0], rows[1:2] = 1, x
    for degree in range(2, count):
        np.multiply(twice, rows[degree - 1], out=rows[degree])
        rows[degree] -= rows[degree - 2]
    return rows
