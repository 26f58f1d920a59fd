"""What becomes of the callers who join the queue (sections 8.2 to 8.4).

A caller who joins in place k goes through k stages. Stage j has the rate sμ + δ_k − δ_{j−1} (8.11), of which
α_j is the caller's own. So 1 − γ_{k,j} is the ratio of one stage's rate to the one before, and the paper's
products collapse: Γ_k = sμ / (sμ + δ_k) (8.14), and the caller hangs up in stage j with chance
α_j / (sμ + δ_k) (8.31).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.numerics.deadline import check_deadline
from xlqueue.queueing.steady.solution import ratio
from xlqueue.queueing.steady.whitt.stages import MOST_TOGETHER, leaving_by, through_by
from xlqueue.queueing.steady.whitt.summation import smooth_sum

# The most that is lost by leaving unlikely places out of a sum.
_NEGLIGIBLE = 1e-11

#: A figure for the caller who joins in each of some places.
ByPlace = Callable[[Ints], Floats]


@dataclass(frozen=True)
class Line:
    """The queue as callers find it. Entry k − 1 of each array is for the caller who joins in place k."""

    #: The chance of joining in each place: (8.7), given that the caller must wait.
    joining: Floats
    #: The rate of service, sμ. Like δ_k, it is taken as it stands when the caller joins.
    service: Floats
    #: α_j, or a square of α_{k,j} with zeros above its diagonal.
    abandonment: Floats
    #: Whether neighbouring places are alike, so that long sums can be interpolated.
    smooth: bool
    #: Whether the last place has a rate that stands for an infinite one.
    ends_abruptly: bool = False

    @cached_property
    def _totals(self) -> Floats:
        """δ_0, δ_1, … (7.3), or a row of such running totals for each place."""
        start = np.zeros((*self.abandonment.shape[:-1], 1))
        return np.concatenate((start, self.abandonment.cumsum(axis=-1)), axis=-1)

    @cached_property
    def _delta(self) -> Floats:
        return self._totals[1:] if self._totals.ndim == 1 else self._totals[:, -1]

    @cached_property
    def _served(self) -> Floats:
        return self.joining * self.service / (self.service + self._delta)  # (8.16)

    @cached_property
    def _abandoned(self) -> Floats:
        return self.joining * self._delta / (self.service + self._delta)  # (8.28)

    @property
    def p_served(self) -> float:
        return float(self._served.sum())

    @property
    def p_abandon(self) -> float:
        return float(self._abandoned.sum())

    def served_moment(self, order: int, about: float = 0.0) -> float:
        """E[(W − about)^order] among those who are served, for order 1 or 2: (8.18) to (8.22)."""

        def moment(places: Ints) -> Floats:
            means = self._stage_means(places)
            return _moment(means.sum(axis=1) - about, np.square(means).sum(axis=1), order)

        return self._average(moment, self._served)

    def abandoned_moment(self, order: int, about: float = 0.0) -> float:
        """The same among those who hang up: (8.29) to (8.33)."""

        def moment(places: Ints) -> Floats:
            means = self._stage_means(places)
            by_stage = _moment(means.cumsum(axis=1) - about, np.square(means).cumsum(axis=1), order)
            return (self._leaving(places) * by_stage).sum(axis=1)

        return self._average(moment, self._abandoned)

    def served_by(self, seconds: float) -> float:
        """P(W ≤ t) among those who are served (8.25)."""
        return self._through_by(self._served, seconds, patient=False)

    def abandoned_by(self, seconds: float) -> float:
        """P(W ≤ t) among those who hang up: (8.36) and (8.38)."""
        if not self._may_end_by(seconds):
            return 0.0

        def chance(places: Ints) -> Floats:
            return leaving_by(self._stage_means(places), self._leaving(places), seconds)

        return _as_share(self._average(chance, self._abandoned, scale=1.0))

    def virtual_by(self, seconds: float) -> float:
        """P(W ≤ t) for a caller who never hangs up. It is not in the paper, but is exact for Erlang A."""
        joining = self.joining
        if self.ends_abruptly and len(joining) > 1:
            # An infinite rate removes the caller in front at once, and the newcomer moves up a place.
            joining = np.append(joining[:-2], (joining[-2:].sum(), 0.0))
        return self._through_by(joining, seconds, patient=True)

    def _through_by(self, weights: Floats, seconds: float, patient: bool) -> float:
        if not weights.any() or not self._may_end_by(seconds):
            return 0.0
        weights, places = weights / weights.sum(), np.arange(1, len(weights) + 1)
        # Stages end no slower than a Poisson process of rate sμ, and no faster than one of rate sμ + δ_k.
        # Chernoff's bound on each settles most places without any inversion.
        fewest, most = self.service * seconds, (self.service + self._delta) * seconds
        doubt = weights * np.exp(-special.kl_div(places, np.clip(places, fewest, most)))
        unsettled = _span(doubt)
        likely = np.where(places < fewest, weights, 0.0)
        likely[unsettled] = 0.0

        def chance(places: Ints) -> Floats:
            return through_by(self._stage_means(places, patient), seconds)

        return _as_share(likely.sum() + self._sum(chance, weights, unsettled, scale=1.0))

    def _may_end_by(self, seconds: float) -> bool:
        return seconds * float(np.max(self.service + self._delta, initial=0.0)) > _NEGLIGIBLE

    def _stage_means(self, places: Ints, patient: bool = False) -> Floats:
        """m_{k,j} (8.13), with a row for each place k. A patient caller adds no α_j of their own."""
        stages, rows = places[-1], places[:, None] - 1
        gone = _rows(self._totals, places)[..., patient : stages + patient]
        ahead = np.maximum(self._delta[rows] - gone, 0.0)
        return (np.arange(stages) <= rows) / (self.service[rows] + ahead)

    def _leaving(self, places: Ints) -> Floats:
        """The chance of hanging up in each stage, given that the caller does, with a row for each place."""
        stages, rows = places[-1], places[:, None] - 1
        own = _rows(self.abandonment, places)[..., :stages]
        return ratio(own * (np.arange(stages) <= rows), self._delta[rows])

    def _average(self, figure: ByPlace, weights: Floats, scale: float = 0.0) -> float:
        if not weights.any():
            return 0.0
        weights = weights / weights.sum()
        return self._sum(figure, weights, _span(weights), scale)

    def _sum(self, figure: ByPlace, weights: Floats, span: slice, scale: float) -> float:
        """Σ weights × figure over a span of places."""

        def values_at(places: Ints) -> Floats:
            together = int(np.searchsorted(places, MOST_TOGETHER, side="right"))
            batches = [places[:together], *places[together:, None]]
            return np.concatenate([_on_time(figure, batch) for batch in batches if len(batch)])

        places, weights = np.arange(span.start, span.stop) + 1, weights[span]
        if not len(places):
            return 0.0
        if not self.smooth or len(places) == 1:
            return float(weights @ values_at(places))
        if self.ends_abruptly:
            last = float(weights[-1:] @ values_at(places[-1:]))
            return last + smooth_sum(values_at, places[:-1], weights[:-1], scale)
        return smooth_sum(values_at, places, weights, scale)


def _on_time(figure: ByPlace, places: Ints) -> Floats:
    check_deadline()
    return figure(places)


def _rows(table: Floats, places: Ints) -> Floats:
    return table if table.ndim == 1 else table[places - 1]


def _moment(mean: Floats, variance: Floats, order: int) -> Floats:
    return mean if order == 1 else variance + mean**2


def _span(weights: Floats) -> slice:
    """From the first weight that matters to the last."""
    matter = np.flatnonzero(weights > _NEGLIGIBLE / len(weights))
    return slice(matter[0], matter[-1] + 1) if len(matter) else slice(0, 0)


def _as_share(value: float) -> float:
    return min(max(float(value), 0.0), 1.0)
