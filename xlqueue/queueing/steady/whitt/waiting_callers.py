"""Work out what becomes of the callers who join the queue (sections 8.2 to 8.4).

A caller who joins in place k is served after k departures, unless they hang up first. The paper takes the
time up to the j-th departure from the one before, which is called stage j here, to be exponential:

    its mean is                                 m_{k,j} = 1 / (sμ + δ_k − δ_{j−1})   (8.13)
    the caller hangs up at its end with chance  γ_{k,j} = α_j m_{k,j}                (8.12)

So 1 − γ_{k,j} = m_{k,j} / m_{k,j+1}, and the paper's products of such terms telescope. That gives two
closed forms, which are derived here:

    the caller is served with chance            Γ_k = sμ / (sμ + δ_k)                from (8.14)
    the caller hangs up in stage j with chance  α_j / (sμ + δ_k)                     from (8.31)

Each measure is then an average, over the place k, of a figure for the caller who joins there.

Sections and equations are those of Whitt, "Engineering Solution of a Basic Call-Center Model". `__init__.py`
lists the symbols.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.numerics.deadline import check_deadline
from xlqueue.queueing.steady.solution import ratio
from xlqueue.queueing.steady.whitt.stages import MOST_BATCHED_STAGES, chance_abandoned_by, chance_served_by
from xlqueue.queueing.steady.whitt.summation import ValuesByPlace, interpolated_sum

# A probability that is too small to matter. It is the most that a sum loses by leaving out unlikely places.
_NEGLIGIBLE = 1e-11


@dataclass(frozen=True)
class WaitingCallers:
    """The callers who join one queue. Entry k − 1 of each array is for the caller who joins in place k.

    A caller keeps the rates of the state in which they joined, for the whole of their wait.
    """

    #: The chance of joining in each place: (8.7), given that the caller joins the queue.
    joining: Floats
    #: sμ, the rate per second at which all the agents together finish calls.
    service: Floats
    #: α_j per second, or a square of α_{k,j} with zeros above its diagonal.
    abandonment: Floats
    #: Whether neighbouring places are alike, so that long sums over them can be interpolated.
    smooth: bool
    #: Whether the last place has a rate that stands for an infinite one.
    ends_abruptly: bool = False

    @property
    def p_served(self) -> float:
        """Return the share of the callers who join the queue that are served."""
        return float(self._served_by_place.sum())

    @property
    def p_abandon(self) -> float:
        """Return the share of the callers who join the queue that hang up."""
        return float(self._abandoned_by_place.sum())

    def served_moment(self, order: int, about: float = 0.0) -> float:
        """Return E[(W − about)^order] for the wait W of callers served after queueing, by (8.18) to (8.22).

        W and `about` are in seconds, and `order` is 1 or 2. The result is 0 if there are no such callers.
        """

        def moment_at(places: Ints) -> Floats:
            """Return E[(wait − about)^order] for a served caller who joined at each queue position."""
            means = self._stage_means(places)
            mean = means.sum(axis=1)  # (8.21)
            variance = np.square(means).sum(axis=1)  # (8.20)
            return _moment(mean - about, variance, order)

        return self._average(moment_at, self._served_by_place)

    def abandoned_moment(self, order: int, about: float = 0.0) -> float:
        """Return E[(W − about)^order] for the wait W of callers who hang up, by (8.29) to (8.33).

        W and `about` are in seconds, and `order` is 1 or 2. The result is 0 if nobody hangs up.
        """

        def moment_at(places: Ints) -> Floats:
            """Return E[(wait − about)^order] for a caller who joined at each queue position and hangs up.

            These are (8.31) and (8.32), over the chance of hanging up.
            """
            means = self._stage_means(places)
            mean_by_stage = means.cumsum(axis=1)
            variance_by_stage = np.square(means).cumsum(axis=1)
            moment_by_stage = _moment(mean_by_stage - about, variance_by_stage, order)
            return (self._abandon_chances(places) * moment_by_stage).sum(axis=1)

        return self._average(moment_at, self._abandoned_by_place)

    def served_within(self, seconds: float) -> float:
        """Return the share who wait at most `seconds`, of the callers who queue and are served, or 0 if none.

        This inverts (8.25).
        """
        return self._share_served_within(seconds, self._served_by_place, never_abandons=False)

    def abandoned_within(self, seconds: float) -> float:
        """Return the share of the callers who hang up that do so within `seconds`, or 0 if nobody does.

        This follows (8.36) to (8.38).
        """
        if self._is_too_soon(seconds):
            return 0.0

        def chance_at(places: Ints) -> Floats:
            """Return P(wait ≤ `seconds`) for a caller who joins at each queue position and hangs up."""
            return chance_abandoned_by(self._stage_means(places), self._abandon_chances(places), seconds)

        return _clip_share(self._average(chance_at, self._abandoned_by_place, scale=1.0))

    def virtual_within(self, seconds: float) -> float:
        """Return the chance that a caller who joins the queue and never hangs up waits at most `seconds`.

        This virtual wait is not in the paper. It is exact for Erlang A.
        """
        joining = self.joining
        if self.ends_abruptly and len(joining) > 1:
            # An infinite rate removes the caller in front at once, and the newcomer moves up a place.
            in_last_two_places = joining[-2:].sum()
            joining = np.append(joining[:-2], (in_last_two_places, 0.0))
        return self._share_served_within(seconds, joining, never_abandons=True)

    @cached_property
    def _running_totals(self) -> Floats:
        """Return 0 and then the cumulative sums of the abandonment rates by queue position (7.3).

        If the rates are a square, with a row for each length of queue, each row is summed in this way.
        """
        zeros = np.zeros((*self.abandonment.shape[:-1], 1))
        return np.concatenate((zeros, self.abandonment.cumsum(axis=-1)), axis=-1)

    @cached_property
    def _total_abandonment(self) -> Floats:
        """Return δ_k for k = 1, 2, …: the whole queue's abandonment rate per second with k callers in it."""
        if self.abandonment.ndim == 1:
            return self._running_totals[1:]
        return self._running_totals[:, -1]

    @cached_property
    def _departure_rates(self) -> Floats:
        """Return the rate per second of service plus abandonment with 1, 2, … callers waiting (8.10)."""
        return self.service + self._total_abandonment

    @cached_property
    def _served_by_place(self) -> Floats:
        """Return the chance that a caller who queues joins at each position and is served, as in (8.16)."""
        return self.joining * self.service / self._departure_rates

    @cached_property
    def _abandoned_by_place(self) -> Floats:
        """Return the chance that a caller who queues joins at each position and hangs up, as in (8.28)."""
        return self.joining * self._total_abandonment / self._departure_rates

    def _stage_means(self, places: Ints, *, never_abandons: bool = False) -> Floats:
        """Return the mean seconds between departures for a caller who joins at each rising queue position k.

        These are m_{k,j} (8.13), with a row for each k in `places`, a column for each departure j, and 0
        where j > k. With `never_abandons`, the caller's own rate of hanging up is left out of each departure.
        """
        stage_count = places[-1]
        rows = places[:, None] - 1
        first_total = 1 if never_abandons else 0
        totals = _rows_for(self._running_totals, places)[..., first_total : first_total + stage_count]
        remaining_rates = np.maximum(self._total_abandonment[rows] - totals, 0.0)  # (8.11)
        has_stage = np.arange(stage_count) <= rows
        return has_stage / (self.service[rows] + remaining_rates)

    def _abandon_chances(self, places: Ints) -> Floats:
        """Return the chance that a caller who hangs up is the j-th departure after joining: α_j / δ_k.

        There is a row for each rising queue position k in `places`, and a column for each j. The chance is 0
        where j > k, or where nobody hangs up.
        """
        stage_count = places[-1]
        rows = places[:, None] - 1
        own_rates = _rows_for(self.abandonment, places)[..., :stage_count]
        has_stage = np.arange(stage_count) <= rows
        return ratio(own_rates * has_stage, self._total_abandonment[rows])

    def _is_too_soon(self, seconds: float) -> bool:
        """Tell whether `seconds` times the highest rate of departure from the queue is at most _NEGLIGIBLE.

        No wait then has a real chance of ending so soon.
        """
        highest_rate = float(np.max(self._departure_rates, initial=0.0))
        return not seconds * highest_rate > _NEGLIGIBLE

    def _share_served_within(self, seconds: float, weights: Floats, *, never_abandons: bool) -> float:
        """Return the chance that a served caller waits at most `seconds`, averaged over the positions joined.

        `weights` has an entry for each queue position, and need not total 1. If all are 0, so is the result.
        With `never_abandons`, the caller's own rate of hanging up is left out of the wait.
        """
        if not weights.any() or self._is_too_soon(seconds):
            return 0.0
        weights = weights / weights.sum()
        places = np.arange(1, len(weights) + 1)

        # Stages end no slower than a Poisson process of rate sμ, and no faster than one of rate sμ + δ_k.
        # Chernoff's bound on each of those settles most places without any inversion.
        # For place k and a mean of n departures, the bound is exp(−(k log(k/n) − k + n)).
        fewest_departures = self.service * seconds
        most_departures = self._departure_rates * seconds
        nearest_departures = np.clip(places, fewest_departures, most_departures)
        chernoff_bounds = np.exp(-special.kl_div(places, nearest_departures))
        in_doubt = _span_that_matters(weights * chernoff_bounds)
        surely_in_time = np.where(places < fewest_departures, weights, 0.0)
        surely_in_time[in_doubt] = 0.0

        def chance_at(some_places: Ints) -> Floats:
            """Return P(wait ≤ `seconds`) for a served caller who joined at each queue position."""
            return chance_served_by(self._stage_means(some_places, never_abandons=never_abandons), seconds)

        return _clip_share(surely_in_time.sum() + self._weighted_sum(chance_at, weights, in_doubt, scale=1.0))

    def _average(self, values_at: ValuesByPlace, weights: Floats, scale: float = 0.0) -> float:
        """Return the weighted average of `values_at` over all queue positions, or 0 if every weight is 0.

        `weights` is for positions 1, 2, … and need not total 1. Any error of interpolation is small beside
        `scale`, or beside the values if they are larger.
        """
        if not weights.any():
            return 0.0
        weights = weights / weights.sum()
        return self._weighted_sum(values_at, weights, _span_that_matters(weights), scale)

    def _weighted_sum(self, values_at: ValuesByPlace, weights: Floats, span: slice, scale: float) -> float:
        """Return Σ weight × `values_at` over the queue positions in `span`, or 0 if it is empty.

        `weights[i]` is for position i + 1, and `span` is a slice of `weights`. If the queue is `smooth` the
        values are interpolated, with an error that is small beside `scale`, or beside them if they are
        larger.
        """

        def batched_values_at(some_places: Ints) -> Floats:
            """Return `values_at` for rising queue positions, singly beyond MOST_BATCHED_STAGES."""
            return _evaluate_in_batches(values_at, some_places)

        places = np.arange(span.start, span.stop) + 1
        weights = weights[span]
        if not len(places):
            return 0.0
        if not self.smooth or len(places) == 1:
            return float(weights @ batched_values_at(places))
        if self.ends_abruptly:
            # A place with an infinite rate is unlike its neighbours, so it is kept out of the interpolation.
            of_last_place = float(weights[-1:] @ batched_values_at(places[-1:]))
            return of_last_place + interpolated_sum(batched_values_at, places[:-1], weights[:-1], scale)
        return interpolated_sum(batched_values_at, places, weights, scale)


def _evaluate_in_batches(values_at: ValuesByPlace, places: Ints) -> Floats:
    """Return `values_at` for each of the rising queue positions `places`, as one array in their order.

    Those up to MOST_BATCHED_STAGES are evaluated in one call, and later ones singly.
    """
    batched_count = int(np.searchsorted(places, MOST_BATCHED_STAGES, side="right"))
    batches = [places[:batched_count]] if batched_count else []
    batches.extend(places[batched_count:].reshape(-1, 1))
    values = []
    for batch in batches:
        check_deadline()
        values.append(values_at(batch))
    return np.concatenate(values)


def _rows_for(rates: Floats, places: Ints) -> Floats:
    """Return the rows of a square of `rates` for `places`, counted from 1, or a 1-D `rates` as it is."""
    return rates if rates.ndim == 1 else rates[places - 1]


def _moment(mean: Floats, variance: Floats, order: int) -> Floats:
    """Return E[X] for order 1, or E[X²] for order 2, from the mean and the variance of X."""
    return mean if order == 1 else variance + mean**2


def _span_that_matters(weights: Floats) -> slice:
    """Return the slice from the first to the last weight above _NEGLIGIBLE / len(weights); empty if none is.

    The weights outside it total at most _NEGLIGIBLE.
    """
    large = np.flatnonzero(weights > _NEGLIGIBLE / len(weights))
    if not len(large):
        return slice(0, 0)
    return slice(large[0], large[-1] + 1)


def _clip_share(share: float) -> float:
    """Return a share held within 0 to 1, which inversion can overstep slightly."""
    return min(max(float(share), 0.0), 1.0)
