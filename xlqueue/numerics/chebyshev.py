"""A smooth function of a few inputs at many points, from its values at a few, and how far out it may be."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from xlqueue.numerics.arrays import Floats


class ChebyshevGrid:
    """Chebyshev nodes over the box that holds some points, its corners among them.

    `points` has a row for each input. Values have a last axis of nodes, and any axes before it.
    """

    def __init__(self, points: Sequence[Floats] | Floats, counts: Sequence[int]) -> None:
        axes, self._terms = [], []
        for values, most in zip(points, counts, strict=True):
            low, span = values.min(), np.ptp(values)
            count = most if span else 1
            axes.append(low + span * (_unit_nodes(count) + 1) / 2)
            self._terms.append(chebyshev.chebvander(2 * (values - low) / (span or 1.0) - 1, count - 1).T)
        self._counts = [len(axis) for axis in axes]
        #: A row for each input, and a column for each node.
        self.nodes = np.array(np.meshgrid(*axes, indexing="ij")).reshape(len(axes), -1)

    def __len__(self) -> int:
        return self.nodes.shape[1]

    def interpolate(self, values: Floats) -> Floats:
        """The values at the points."""
        series = values.reshape(-1, *self._counts)
        for count in self._counts:
            series = np.tensordot(series, _to_series(count), (1, 1))
        first, *others = self._terms
        # Few functions are summed an input at a time, and many by one product with every term.
        if len(series) < len(first):
            found = np.moveaxis(series, 1, -1) @ first
            for terms in reversed(others):
                found = (found * terms).sum(axis=-2)
        else:
            for terms in others:
                first = (first[:, None] * terms).reshape(-1, terms.shape[1])
            found = series.reshape(len(series), -1) @ first
        return found.reshape(*values.shape[:-1], -1)

    def error(self, values: Floats) -> Floats:
        """The largest of the last two terms along any line of nodes; NaN if a value is."""
        lines = values.reshape(-1, *self._counts)
        worst = 0 * values.reshape(len(lines), -1).sum(axis=1)
        for axis, count in enumerate(self._counts, start=1):
            if count > 1:
                last = np.tensordot(lines, _to_series(count)[-2:], (axis, 1))
                worst = np.maximum(worst, np.abs(last).reshape(len(lines), -1).max(axis=1))
        return worst.reshape(values.shape[:-1])


def _unit_nodes(count: int) -> Floats:
    return np.cos(np.linspace(np.pi, 0, count))


@cache
def _to_series(count: int) -> Floats:
    return np.linalg.inv(chebyshev.chebvander(_unit_nodes(count), count - 1)).astype(float)
