"""Interpolate the smooth measures of very many like intervals between a few that are solved in full.

Intervals that differ only in agents, load and AHT are points in a box. A Chebyshev series is fitted over the
box, and the box is halved until the series' last terms show that it is accurate. With s places, a load of a
Erlangs and a forecast error e, the box has the axes

    log s,    asinh(log(a / s) / 4w),    log AHT,    where w = √(1 / (s + 1) + e²).

Service goes from good to bad as log(a / s) changes by about w. So on the second axis that change looks much
the same for every size of centre, and the flat stretches to either side of it are squeezed.
"""

import math
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace

import numpy as np

from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.chebyshev import ChebyshevGrid
from xlqueue.queueing.model import Queue

#: Solves intervals in full with the given agents, and returns values on the axes (measure, interval).
Evaluate = Callable[[Queue, Floats], Floats]
#: The boxes fitted so far to one `Evaluate`, by what their intervals share.
Fits = dict[Hashable, list["FittedBox"]]

#: The bound on a series' last term, as a share of the measure's highest value in the box, or of _LEAST_SCALE.
_TOLERANCE = 1e-5
_LEAST_SCALE = 0.01
#: The weights of the last two terms. A series may have only odd or only even terms, so both must count.
_LAST_TERM_WEIGHTS = (1 / 30, 1)
#: The nodes along each axis of a box.
_NODE_COUNTS = (7, 10, 5)
_LOAD_AXIS = 1
#: Points that differ by no more than this along an axis differ only by rounding.
_LEAST_WIDTH = 1e-9
#: A fit may fail, so it is tried only where it would save several times its cost.
_FEWEST_POINTS = 3 * math.prod(_NODE_COUNTS)
#: A set of this many like intervals is always looked at, however few points it seems to have.
_ENOUGH_INTERVALS = 100
#: A series is nearly as good just outside its box, and that spares solving a few stray points in full.
_BOX_STRETCH = 1.01
#: No interval is near its answer with fewer agents or Erlangs than this, and they would stretch the box.
_LEAST_SIZE = 0.01
#: A box's corner may be far from any real interval. Its log(a / s) is held to what the solver can take.
_LOG_OVERLOAD_RANGE = (-30, 8)
#: Besides their law of patience, the intervals of a box must agree on these fields of `Queue`.
_SHARED_FIELDS = ("within", "lines", "patience_scale", "forecast_error", "concurrency", "reserve")


def interpolate_measures(
    evaluate: Evaluate, queue: Queue, agents: Floats, interval: Ints, load: Floats, fits: Fits
) -> Floats:
    """Return what `evaluate` gives, to about five digits, on the axes (measure, point).

    Point i is the interval `interval[i]` of the queue, with its agents, at `load[i]` Erlangs. Points that are
    too few or too unlike for a fit are solved in full. New fits are added to `fits`, for later calls to use.
    Series are summed in the precision of the loads.
    """
    solved_parts = []
    is_unsolved = np.ones(len(interval), dtype=bool)
    if fits or len(interval) >= _FEWEST_POINTS:
        points = _to_box_axes(queue, agents, interval, load)
        fewest_rows = min(_FEWEST_POINTS * len(queue) // len(interval), _ENOUGH_INTERVALS)
        for rows in _like_intervals(queue, np.flatnonzero(agents >= _LEAST_SIZE), fewest_rows):
            template = queue.take(rows[:1])
            is_wanted = load >= _LEAST_SIZE
            if len(rows) < len(queue):
                is_alike = np.zeros(len(queue), dtype=bool)
                is_alike[rows] = True
                is_wanted &= is_alike[interval]
            boxes = fits.setdefault(_what_is_shared(template), [])
            for inside, box in _cover_with_boxes(evaluate, template, points, is_wanted, boxes):
                solved_parts.append((inside, box.values_at(points.take(inside, axis=1))))
                is_unsolved[inside] = False

    unsolved = np.flatnonzero(is_unsolved)
    if len(unsolved):
        rest = queue.take(interval[unsolved])
        rest = replace(rest, arrival_rate=load[unsolved] / rest.aht)
        solved_parts.append((unsolved, evaluate(rest, agents[interval[unsolved]])))
    return _gather(solved_parts, len(interval))


def _gather(parts: list[tuple[Ints, Floats]], point_count: int) -> Floats:
    """Join `parts` into one array on the axes (measure, point), which has `point_count` columns.

    A part is some positions among the points, and their values on the same axes. The parts must cover every
    point.
    """
    _, first_values = parts[0]
    values = np.empty((len(first_values), point_count))
    for positions, part in parts:
        for measure, found in zip(values, part, strict=True):
            measure[positions] = found
    return values


def _load_unit(places: Floats, forecast_error: Floats) -> Floats:
    """Return 4 √(1 / (places + 1) + forecast_error²), the unit in which log load is scaled for interpolation.

    Service goes from good to bad as log load changes by about a quarter of it.
    """
    return 4 * np.sqrt(1 / (places + 1) + forecast_error**2)


def _to_box_axes(queue: Queue, agents: Floats, interval: Ints, load: Floats) -> Floats:
    """Return the coordinates in which to interpolate, on the axes (coordinate, point).

    Point i is the queue's row `interval[i]` at `load[i]` Erlangs. With s the agents times their concurrency,
    the coordinates are log s, asinh(log(load / s) / `_load_unit`) and log AHT. Both s and the load count as
    at least _LEAST_SIZE.
    """
    places = np.maximum(agents * queue.concurrency, _LEAST_SIZE)
    by_interval = [np.log(places), _load_unit(places, queue.forecast_error), np.log(queue.aht), places]
    # One array is taken and then overwritten in part, since there may be a great many points.
    by_point = np.array(by_interval, load.dtype).take(interval, axis=1)
    _, load_unit, _, point_places = by_point
    by_point[_LOAD_AXIS] = np.arcsinh(np.log(np.maximum(load, _LEAST_SIZE) / point_places) / load_unit)
    return by_point[: len(_NODE_COUNTS)]


def _from_box_axes(template: Queue, points: Floats) -> tuple[Queue, Floats]:
    """Return a queue with an interval for each column of `points`, and the agents of each.

    With s the agents times their concurrency, the rows of `points` are log s,
    asinh(log(load / s) / `_load_unit`) and log AHT. The log of load / s is held within _LOG_OVERLOAD_RANGE.
    All other inputs are those of the one-row `template`.
    """
    log_places, scaled_load, log_aht = points
    queue = template.take(np.zeros(points.shape[1], np.intp))
    places = np.exp(log_places)
    aht = np.exp(log_aht)
    log_overload = np.sinh(scaled_load) * _load_unit(places, queue.forecast_error)
    load = places * np.exp(np.clip(log_overload, *_LOG_OVERLOAD_RANGE))
    return replace(queue, arrival_rate=load / aht, aht=aht), places / queue.concurrency


def _what_is_shared(template: Queue) -> Hashable:
    """Return a key that is equal for one-row queues which differ only in load and AHT."""
    # As bytes, NaN equals NaN.
    values = [getattr(template, name).tobytes() for name in _SHARED_FIELDS]
    return (template.model, template.patience_of(0), *values)


def _like_intervals(queue: Queue, rows: Ints, fewest: int) -> Iterator[Ints]:
    """Yield the row numbers of each set of at least `fewest` of `rows` that differ only in load and AHT.

    Their agents may differ too. Rows are halved by value until they agree, so a range whose rows all differ
    is given up after a few cuts.
    """
    if len(rows) < max(fewest, 1):
        return
    for name in (*_SHARED_FIELDS, "law_index"):
        # No field is negative, so −1 can stand for NaN.
        values = np.fmax(getattr(queue, name)[rows], -1.0)
        if values.min() < values.max():
            is_low = values < values.max() / 2 + values.min() / 2
            if not is_low.any():
                # The values are so close that their middle was rounded down to the least.
                is_low = values == values.min()
            yield from _like_intervals(queue, rows[is_low], fewest)
            yield from _like_intervals(queue, rows[~is_low], fewest)
            return
    yield rows


def _cover_with_boxes(
    evaluate: Evaluate, template: Queue, points: Floats, is_wanted: Bools, boxes: list["FittedBox"]
) -> Iterator[tuple[Ints, "FittedBox"]]:
    """Yield pairs of positions among the `is_wanted` points, and the accurate Chebyshev fit that covers them.

    Each fit is to `evaluate`, over a box of `points`, for intervals like the one-row `template`. The given
    `boxes` are used first, and new ones are appended to them. An inaccurate box is halved, and points in a
    group of fewer than _FEWEST_POINTS get no fit.
    """
    for box in boxes:
        is_inside = is_wanted & box.grid.contains(points, _BOX_STRETCH)
        if is_inside.any():
            is_wanted = is_wanted & ~is_inside
            yield np.flatnonzero(is_inside), box
    pending = [np.flatnonzero(is_wanted)]
    while pending:
        positions = pending.pop()
        if len(positions) < _FEWEST_POINTS:
            continue
        own_points = points.take(positions, axis=1)
        box = FittedBox(evaluate, template, own_points)
        axis = box.axis_to_halve()
        if axis is None:
            boxes.append(box)
            yield positions, box
        elif box.grid.half_width[axis]:
            is_low = own_points[axis] < box.grid.middle[axis]
            pending.append(positions.compress(is_low))
            pending.append(positions.compress(~is_low))


class FittedBox:
    """A Chebyshev series for each measure, over one box of places, load and AHT."""

    def __init__(self, evaluate: Evaluate, template: Queue, points: Floats) -> None:
        """Fit a Chebyshev series to each measure of `evaluate`, over the least box that holds the `points`.

        Their rows are log agents (or chat places), scaled load and log AHT. All other inputs are those of the
        one-row `template`.
        """
        self.grid = ChebyshevGrid(points, _NODE_COUNTS, with_corners=False, least_width=_LEAST_WIDTH)
        values = evaluate(*_from_box_axes(template, self.grid.nodes))
        # A measure that is the same throughout, be it infinite, needs no series.
        self._at_first_node = values[:, :1]
        self._varies = (values != self._at_first_node).any(axis=1)
        self._is_finite = np.isfinite(values[self._varies]).all()
        varying = np.nan_to_num(values[self._varies], posinf=0.0)
        self._scales = np.maximum(varying.max(axis=1), _LEAST_SCALE)
        self._coefficients = self.grid.fit(varying)

    def axis_to_halve(self) -> int | None:
        """Return the least accurate axis of the fit (0 agents, 1 load, 2 AHT), or None if all are accurate.

        An axis is accurate if the series' last terms along it are within _TOLERANCE of each measure's scale.
        If a measure is infinite in just part of the box, the result is the load's axis.
        """
        if not self._is_finite:
            # It is too high a load that makes a measure infinite.
            return _LOAD_AXIS
        relative_terms = np.abs(self._coefficients) / self._scales[:, None, None, None]
        errors = np.zeros(len(_NODE_COUNTS))
        for axis in np.flatnonzero(self.grid.half_width).tolist():
            last_two = np.moveaxis(relative_terms, axis + 1, -1)[..., -2:]
            errors[axis] = (last_two * _LAST_TERM_WEIGHTS).max(initial=0.0)
        return int(errors.argmax()) if errors.max() > _TOLERANCE else None

    def values_at(self, points: Floats) -> Floats:
        """Return the interpolated measures, on the axes (measure, point), at `points` from `_to_box_axes`."""
        values = self._at_first_node.repeat(points.shape[1], axis=1)
        values[self._varies] = self.grid.evaluate(self._coefficients, points)
        return values
