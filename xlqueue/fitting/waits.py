"""Summarise the waits of the calls that queued, as censored observations of patience.

A hang-up shows a caller's patience. An answered call shows only that the patience was longer than the wait.
Throughout, dᵢ calls hung up after the wait tᵢ, out of the nᵢ that waited at least so long.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from xlqueue.fitting.columns import round_to_significant
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.numerics.groups import sum_by
from xlqueue.numerics.special_functions import safe_log
from xlqueue.queueing.distributions import Law

# Beyond this many distinct waits, they are rounded to this many digits, so that fitting stays quick.
_MOST_DISTINCT_WAITS = 4000
_COARSE_DIGITS = 3
# In fewer calls than this, waits may share a factor by chance.
_FEWEST_CALLS_TO_SHOW_ROUNDING = 100
# An unrounded wait stands for a span of this fraction of itself, which is so narrow that its chance is in
# proportion to the density.
_UNROUNDED_WIDTH = 1e-5


@dataclass(frozen=True, eq=False)
class Waits:
    """The waits above 0 in one log, with the number of calls that ended in each way after each wait."""

    #: The distinct waits, in rising order.
    seconds: Floats
    #: The number of calls that hung up after each wait.
    abandoned: Floats
    #: The number of calls that were answered after each wait.
    answered: Floats
    #: The seconds to which the log rounds its waits, or 0 if they are not all whole seconds.
    step: float
    #: The hang-ups with no wait, as a share of those hang-ups and the calls that waited together.
    instant_share: float

    @classmethod
    def from_calls(cls, waits: Floats, hung_up: Bools, instant_hang_ups: int) -> Self:
        """Return the distinct waits in rising order, with the hang-ups and the answered calls at each.

        `waits` has each call's seconds, above 0. The result also has the seconds to which they seem to be
        rounded, and the share of `instant_hang_ups`, the log's other calls that hung up with no wait.
        """
        seconds, wait_of_call = np.unique(waits, return_inverse=True)
        return cls(
            seconds=seconds,
            abandoned=sum_by(wait_of_call, hung_up),
            answered=sum_by(wait_of_call, ~hung_up),
            step=_rounding_step(seconds, len(waits)),
            instant_share=instant_hang_ups / (instant_hang_ups + len(waits)),
        )

    @cached_property
    def ended(self) -> Floats:
        """Count the calls that left the queue at each distinct wait, whether answered or not."""
        return self.abandoned + self.answered

    @cached_property
    def at_risk(self) -> Floats:
        """Count the calls that waited at least as long as each distinct wait, from the shortest wait up."""
        return self.ended[::-1].cumsum()[::-1]

    @property
    def call_count(self) -> float:
        """Count all the calls that waited."""
        return self.at_risk[0]

    def quantile(self, share: float) -> float:
        """Return the shortest wait, in seconds, by which this share of the calls had left the queue."""
        position = np.searchsorted(self.ended.cumsum(), share * self.call_count)
        return float(self.seconds[position])

    def survival(self, seconds: Floats) -> Floats:
        """Return the Kaplan-Meier estimate of the share of callers who would wait longer than each time.

        It is the product of 1 − hang-ups / calls at risk, over the distinct waits up to and including that
        time.
        """
        after_each_wait = np.cumprod(1 - self.abandoned / self.at_risk, dtype=np.float64)
        return self._step_function(after_each_wait, seconds, initial=1.0)

    def standard_error(self, seconds: Floats) -> Floats:
        """Return the standard error of the Kaplan-Meier estimate of patience at each time.

        By Greenwood's formula it is survival × √Σ d / (n (n − d)), over the waits up to that time, where d of
        the n calls at risk hung up.
        """
        survivors = np.maximum(self.at_risk - self.abandoned, 1)
        terms = self.abandoned / (self.at_risk * survivors)
        return self.survival(seconds) * np.sqrt(self._step_function(terms.cumsum(), seconds))

    def abandoned_by(self, seconds: Floats) -> Floats:
        """Count the calls that hung up after waiting at most each of these times."""
        return self._step_function(self.abandoned.cumsum(), seconds)

    def waiting_after(self, seconds: Floats) -> Floats:
        """Count the calls that waited longer than each of these times."""
        return self.call_count - self._step_function(self.ended.cumsum(), seconds)

    def hazards(self, edges: Floats) -> Floats:
        """Return the hang-ups for each second waited, between each of some rising times and the next.

        The result is NaN for a span in which nobody waited.
        """
        waited_by_ended_calls = self._step_function((self.ended * self.seconds).cumsum(), edges)
        waited_by_other_calls = edges * self.waiting_after(edges)
        waited_in_span = np.diff(waited_by_ended_calls + waited_by_other_calls)
        hang_ups_in_span = np.diff(self.abandoned_by(edges))
        return hang_ups_in_span / np.where(waited_in_span > 0, waited_in_span, np.nan)

    def coarsened(self) -> Self:
        """Return a copy with the waits rounded to _COARSE_DIGITS significant digits, and their counts merged.

        That keeps fitting quick. With no more than _MOST_DISTINCT_WAITS distinct waits, return this object
        itself.
        """
        if len(self.seconds) <= _MOST_DISTINCT_WAITS:
            return self
        rounded = round_to_significant(self.seconds, _COARSE_DIGITS)
        seconds, groups = np.unique(rounded, return_inverse=True)
        return replace(
            self,
            seconds=seconds,
            abandoned=sum_by(groups, self.abandoned),
            answered=sum_by(groups, self.answered),
        )

    def share_seen(self, law: Law) -> float:
        """Return the share of callers with this patience who stay until their wait no longer rounds to 0.

        That is the law's survival at half the log's rounding step, but at least 1 less the log's own share of
        hang-ups with no wait. Without that floor a fit could invent such hang-ups at will.
        """
        outlasting_half_a_step = float(law.survival(np.array([self.step / 2]))[0])
        return max(outlasting_half_a_step, 1 - self.instant_share)

    def as_seen(self, law: Law, seconds: Floats) -> Floats:
        """Return a law's survival at these times, among the callers whose wait does not round to 0.

        It is the law's survival over `share_seen`, and at most 1. The log's Kaplan-Meier estimate would show
        this if callers had that patience.
        """
        return np.minimum(law.survival(seconds) / self.share_seen(law), 1.0)

    def log_likelihood(self, law: Law) -> float:
        """Return the log-likelihood of a law of patience, given these waits.

        Let S be the law's survival function, and w the step to which waits are rounded. A call that was
        answered after t has the likelihood S(t). A hang-up lies anywhere within the rounding of its wait,
        and has the likelihood (S(t − w/2) − S(t + w/2)) / w. Each is divided by `share_seen`.
        """
        has_hang_ups = self.abandoned > 0
        seconds = self.seconds[has_hang_ups]
        width = np.maximum(self.step, _UNROUNDED_WIDTH * seconds)
        hazard_to_start = law.cumulative_hazard(seconds - width / 2)
        hazard_to_end = law.cumulative_hazard(seconds + width / 2)
        # This is the chance of hanging up within the span, for a caller who has waited until its start.
        chance_in_span = -np.expm1(np.minimum(hazard_to_start - hazard_to_end, 0.0))
        log_density = safe_log(chance_in_span / width) - hazard_to_start

        of_hang_ups = self.abandoned[has_hang_ups] @ log_density
        of_answered = -(self.answered @ law.cumulative_hazard(self.seconds))
        of_being_seen = self.call_count * np.log(self.share_seen(law))
        return float(of_hang_ups + of_answered - of_being_seen)

    def _step_function(self, values: Floats, seconds: Floats, initial: float = 0.0) -> Floats:
        """Return, for each of `seconds`, the entry of `values` for the last distinct wait at or before it.

        `values` has an entry for each distinct wait. A time before the first wait gets `initial`.
        """
        waits_passed = np.searchsorted(self.seconds, seconds, side="right")
        return np.append(initial, values)[waits_passed]


def _rounding_step(distinct_waits: Floats, call_count: int) -> float:
    """Return the seconds to which a log seems to round its waits, or 0 if they are not all whole seconds.

    It is their greatest common divisor. With fewer calls than _FEWEST_CALLS_TO_SHOW_ROUNDING, or only one or
    two distinct waits, it is 1.
    """
    if (distinct_waits % 1).any():
        return 0.0
    if call_count < _FEWEST_CALLS_TO_SHOW_ROUNDING or len(distinct_waits) <= 2:
        return 1.0
    return float(np.gcd.reduce(distinct_waits.astype(np.int64)))
