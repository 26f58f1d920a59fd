"""Derive the exact measures of the queue M/M/s/r+GI with balking, as means over the offered wait.

`offered_wait.py` defines the symbols, and the density f of the wait X that is offered to a call which finds
every agent busy. With E the weight of the states that have a free agent, such calls are the share
∫f / (E + ∫f) of offered calls. The share 1 − β of them join the queue. A caller who joins with the patience
T is answered after X if T > X, which has the chance S(X), and otherwise reneges after T.
"""

from functools import cached_property

import numpy as np
from scipy import special

from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.chat_and_blending import log_free_weight
from xlqueue.queueing.distributions import Law
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady.offered_wait import OfferedWait
from xlqueue.queueing.steady.quadrature import LOG_OF_ZERO, Density, QuadraturePoints
from xlqueue.queueing.steady.shape.delay import Delay, ExponentialSolution

# Below this, the share who renege is accurate in absolute terms only.
_RARE = 1e-4
# Each different time in `abandoned_by` adds a panel to the mesh, so only this many may share one.
_MAX_TIMES_PER_MESH = 32
# A variance that is less than this share of the second moment is all rounding.
_VARIANCE_ROUNDING = 1e-12
# The queue's variance need not be accurate below this share of its squared mean. That keeps the mesh from
# chasing rounding noise in a long queue.
_QUEUE_VARIANCE_FLOOR = 1e-6


def _p_answer(points: QuadraturePoints) -> Floats:
    """Return P(patience > x) at each point: the chance that a caller who must wait x is answered."""
    return points.survival


def _p_renege(points: QuadraturePoints) -> Floats:
    """Return P(patience ≤ x) at each point, even if tiny: the chance of reneging in a wait of x."""
    return -np.expm1(-points.cumulative_hazard)


class ExactSolution(ExponentialSolution):
    """The steady state of a block of intervals with exponential handle times and one law of patience.

    Measures are in seconds, but the densities run in units of each interval's `patience_scale`. A density
    is integrated only when a measure first needs it.
    """

    def __init__(self, queue: Queue, agents: Floats, law: Law) -> None:
        """Prepare to solve stable intervals that have calls and room to wait. Nothing is integrated yet.

        Each interval's patience is `law` with its times multiplied by `queue.patience_scale`.
        """
        super().__init__(queue, agents)
        self._law = law
        self._seconds_in_unit = queue.patience_scale
        self._offered_wait = OfferedWait(queue, agents, law)

    @cached_property
    def _density(self) -> Density:
        """Return the unnormalised density of the offered wait of unblocked calls that find every agent busy.

        The offered wait is how long they would wait if they never hung up, in units of `patience_scale`.
        """
        return self._offered_wait.density()

    @cached_property
    def _log_free_weight(self) -> Floats:
        """Return log(E/λ) for each interval, to compare with the densities, which all leave out a factor λ.

        E is P(some agent is free) / P(exactly one is free), and λ is the calls per unit of `patience_scale`.
        """
        return log_free_weight(self.queue, self.agents) - np.log(self._offered_wait.arrival_rate)

    @cached_property
    def _log_odds_of_waiting(self) -> Floats:
        """Return the log odds, for each interval, that an unblocked call finds every agent busy."""
        return self._density.log_mass - self._log_free_weight

    @cached_property
    def p_wait(self) -> Floats:
        """Return the share of offered (unblocked) calls that find every agent busy."""
        return special.expit(self._log_odds_of_waiting)

    @cached_property
    def _answered_at_once(self) -> Floats:
        """Return the share of unblocked calls that find an agent free, accurately however small it is."""
        return special.expit(-self._log_odds_of_waiting)

    @property
    def _joined(self) -> Floats:
        """Return the share of unblocked calls that join the queue: they must wait, and do not balk."""
        return self.p_wait * (1 - self.queue.model.balk)

    @cached_property
    def p_block(self) -> Floats:
        """Return each interval's share of attempts that find every agent busy and the waiting room full.

        It is 0 if the room is unlimited, or if every caller who would have to wait balks.
        """
        if not self._offered_wait.has_limited_room or self.queue.model.balk == 1:
            return np.zeros(len(self.queue))
        log_full_weight = self._offered_wait.log_full_weight(self._density.edges)
        log_other_weight = np.logaddexp(self._log_free_weight, self._density.log_mass)
        return special.expit(log_full_weight - log_other_weight)

    @cached_property
    def answered(self) -> Floats:
        """Return the share of offered (unblocked) calls that are answered, at once or after a wait."""
        return self._answered_at_once + self._joined * self._density.mean(_p_answer)

    @cached_property
    def reneged(self) -> Floats:
        """Return the share of offered (unblocked) calls that join the queue and run out of patience."""
        return self._joined * self._density.mean(_p_renege, floor=_RARE)

    def answered_by(self, seconds: Floats) -> Floats:
        """Return the share of offered (unblocked) calls that are answered within `seconds`."""
        time = seconds / self._seconds_in_unit
        return self._answered_at_once + self._joined * self._density.mean_until(time, _p_answer)

    def virtual_by(self, seconds: Floats) -> Floats:
        """Return the share of unblocked calls that, never hanging up, would be answered within `seconds`."""
        time = seconds / self._seconds_in_unit
        return self._answered_at_once + self.p_wait * self._density.mean_until(time)

    def reneged_by(self, seconds: Floats) -> Floats:
        """Return the share of offered (unblocked) calls that renege within `seconds`.

        Of those who join the queue, that is P(T ≤ X ≤ t) + P(T ≤ t) P(X > t). T is their patience, X the wait
        that an answer would take, and t is `seconds`.
        """
        time = seconds / self._seconds_in_unit
        offered_longer = 1 - self._density.mean_until(time)
        patience_ended = -np.expm1(-self._law.cumulative_hazard(time))
        joined = self._joined
        reneged_on_short_offer = self._density.mean_until(time, _p_renege, floor=_RARE)
        return joined * (reneged_on_short_offer + patience_ended * offered_longer)

    @cached_property
    def wait_served_mean(self) -> Floats:
        """Return the mean wait of answered calls in seconds, counting those that are answered at once."""
        wait_per_offered_call = self._joined * self._density.mean(lambda points: points.x * points.survival)
        return wait_per_offered_call / self.answered * self._seconds_in_unit

    @property
    def wait_served_var(self) -> Floats:
        """Return the variance of the wait of answered calls, in seconds squared."""
        mean = self.wait_served_mean / self._seconds_in_unit
        from_no_wait = self._answered_at_once * mean**2
        from_waits = self._joined * self._density.mean(
            lambda points: (points.x - mean) ** 2 * points.survival
        )
        return (from_no_wait + from_waits) / self.answered * self._seconds_in_unit**2

    @property
    def delay(self) -> Delay:
        """Return the share of unblocked calls that find every agent busy, and what becomes of them.

        That is the share of them who balk or renege, and the mean and variance of the wait that they would
        have if they never hung up, timed in mean handle times.
        """
        mean = self._density.mean(lambda points: points.x)
        variance = self._offered_wait_variance(mean)
        lost = 1 - (1 - self.queue.model.balk) * self._density.mean(_p_answer)
        handle_times_in_unit = self._seconds_in_unit / self.queue.aht
        return Delay(
            share=self.p_wait,
            lost=np.maximum(lost, 0.0),
            mean=mean * handle_times_in_unit,
            variance=variance * handle_times_in_unit**2,
        )

    def _offered_wait_variance(self, mean: Floats) -> Floats:
        """Return the variance of the wait that delayed callers would have if they never hung up.

        `mean` is that wait's mean in each interval. Both are timed in units of `patience_scale`.
        """
        # Moments about a centre that the intervals share save up to a quarter of the time of a year's
        # service levels with an aht_shape.
        centre = mean.min()
        squared_offset = (mean - centre) ** 2
        variance = self._density.mean(lambda points: (points.x - centre) ** 2) - squared_offset
        if (variance < squared_offset / 10).any():
            # A peak is narrow beside its distance from the centre, so the subtraction has cost digits.
            return self._density.mean(lambda points: (points.x - mean) ** 2)
        return variance

    @property
    def _nobody_reneges(self) -> bool:
        """Tell whether patience never ends, or every caller who would have to wait balks."""
        return self._law.never_share == 1 or self.queue.model.balk == 1

    def _given_reneging(self, log_amount: Floats, points: QuadraturePoints) -> Floats:
        """Return E[amount | T ≤ x] at each point's time x, for the patience T.

        `log_amount` is log E[amount; T ≤ x], and the result is its exponential over P(T ≤ x).
        """
        log_p_renege = np.maximum(self._law.log_partial_moment(points.x, 0), LOG_OF_ZERO)
        return np.exp(log_amount - log_p_renege)

    @cached_property
    def _reneging_moments(self) -> tuple[Floats, Floats]:
        """Return the mean and the mean square of the seconds waited by the callers who renege.

        Both are 0 if patience never ends, or if every caller who would have to wait balks.
        """
        if self._nobody_reneges:
            return np.zeros(len(self.queue)), np.zeros(len(self.queue))
        density = self._offered_wait.reneging_density(self._density.edges)

        def moment(order: int) -> Floats:
            """Return each interval's mean of (seconds waited)^order, over the callers who renege."""
            mean = density.mean(
                lambda points: self._given_reneging(self._law.log_partial_moment(points.x, order), points)
            )
            return mean * self._seconds_in_unit**order

        return moment(1), moment(2)

    @property
    def wait_abandoned_mean(self) -> Floats:
        """Return the mean wait of the callers who renege, in seconds, or 0 if nobody does."""
        mean, _ = self._reneging_moments
        return mean

    @property
    def wait_abandoned_var(self) -> Floats:
        """Return the variance of the wait of the callers who renege, in seconds squared."""
        mean, mean_square = self._reneging_moments
        variance = mean_square - mean**2
        return np.where(variance > _VARIANCE_ROUNDING * mean_square, variance, 0.0)

    def abandoned_by(self, seconds: Floats) -> Floats:
        """Return the share of the callers who renege that do so within `seconds`, or 0 if nobody does."""
        if self._nobody_reneges:
            return np.zeros(len(self.queue))
        time = seconds / self._seconds_in_unit
        distinct_times = np.unique(time)
        if len(distinct_times) > _MAX_TIMES_PER_MESH:
            return self._abandoned_by_in_parts(seconds)
        log_ended_by_time = self._law.log_partial_moment(time, 0)

        def p_in_time(points: QuadraturePoints) -> Floats:
            """Return P(T ≤ time | T ≤ x) at each point's time x, for the patience T.

            That is the chance that a caller who reneges during a wait of x does so by the time asked about.
            """
            log_ended_by_x = self._law.log_partial_moment(points.x, 0)
            return self._given_reneging(np.minimum(log_ended_by_time, log_ended_by_x), points)

        density = self._offered_wait.reneging_density(self._density.edges, kinks=distinct_times.tolist())
        return density.mean(p_in_time, floor=1.0)

    def _abandoned_by_in_parts(self, seconds: Floats) -> Floats:
        """Return each interval's share of the callers who renege that do so within its `seconds`.

        The intervals are solved afresh, at most _MAX_TIMES_PER_MESH at once, which suits many different
        times.
        """
        part_count = len(seconds) // _MAX_TIMES_PER_MESH + 1
        shares = []
        for rows in np.array_split(np.arange(len(seconds)), part_count):
            part = ExactSolution(self.queue.take(rows), self.agents[rows], self._law)
            shares.append(part.abandoned_by(seconds[rows]))
        return np.concatenate(shares)

    @cached_property
    def _all_busy(self) -> tuple[Density, Floats]:
        """Return the density of the offered wait while all agents are busy, and that share of the time.

        The offered wait is how long a new caller would wait if they never hung up. The density is
        unnormalised, and includes the times at which the waiting room is full.
        """
        density = self._density
        if self._offered_wait.has_limited_room:
            density = self._offered_wait.all_busy_density(density.edges)
        return density, special.expit(density.log_mass - self._log_free_weight)

    @cached_property
    def queue_mean(self) -> Floats:
        """Return the mean over time of the number of callers waiting."""
        density, p_all_busy = self._all_busy

        def mean_given_wait(points: QuadraturePoints) -> Floats:
            """Return the mean number waiting, given that an answer would take each point's time x."""
            mean, _ = self._offered_wait.queue_moments(points)
            return mean

        return p_all_busy * density.mean(mean_given_wait)

    @property
    def queue_var(self) -> Floats:
        """Return the variance over time of the number of callers waiting, by the law of total variance."""
        density, p_all_busy = self._all_busy
        overall_mean = self.queue_mean

        def squared_deviation(points: QuadraturePoints) -> Floats:
            """Return E[(number waiting − its overall mean)²], given that an answer would take the time x."""
            mean, variance = self._offered_wait.queue_moments(points)
            return variance + (mean - overall_mean) ** 2

        while_all_busy = density.mean(squared_deviation, floor=_QUEUE_VARIANCE_FLOOR * overall_mean**2)
        return (1 - p_all_busy) * overall_mean**2 + p_all_busy * while_all_busy
