"""The waits of the calls that queued. An answered call shows only that its patience was longer."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from xlqueue.fitting.columns import significant
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.numerics.groups import sum_by
from xlqueue.numerics.special_functions import safe_log
from xlqueue.queueing.distributions import Law

_MOST_DISTINCT = 4000
# In fewer calls than this, waits may share a factor by chance.
_ENOUGH_TO_SHOW_ROUNDING = 100
# An unrounded wait stands for a span so narrow that its chance is in proportion to the density.
_NARROW = 1e-5


@dataclass(frozen=True, eq=False)
class Waits:
    """The distinct waits in rising order, and how many calls hung up and were answered after each."""

    seconds: Floats
    abandoned: Floats
    answered: Floats
    #: The seconds to which the log rounds its waits, or 0.
    step: float
    #: The hang-ups with no wait, as a share of them and these calls together.
    instant_share: float

    @classmethod
    def of(cls, waits: Floats, abandoned: Bools, instant: int) -> Self:
        seconds, index = np.unique(waits, return_inverse=True)
        step = _rounding(seconds, len(waits))
        return cls(
            seconds,
            sum_by(index, abandoned),
            sum_by(index, ~abandoned),
            step,
            instant / (instant + len(waits)),
        )

    @cached_property
    def ended(self) -> Floats:
        return self.abandoned + self.answered

    @cached_property
    def at_risk(self) -> Floats:
        """The calls that waited at least as long as each wait."""
        return self.ended[::-1].cumsum()[::-1]

    def quantile(self, share: float) -> float:
        return float(self.seconds[np.searchsorted(self.ended.cumsum(), share * self.at_risk[0])])

    def _up_to(self, running: Floats, seconds: Floats, start: float = 0.0) -> Floats:
        return np.append(start, running)[np.searchsorted(self.seconds, seconds, side="right")]

    def survival(self, seconds: Floats) -> Floats:
        """Kaplan and Meier's estimate of the share who would wait longer than this."""
        return self._up_to(
            np.cumprod(1 - self.abandoned / self.at_risk, dtype=np.float64), seconds, start=1.0
        )

    def standard_error(self, seconds: Floats) -> Floats:
        """That of `survival`, by Greenwood's formula."""
        terms = self.abandoned / (self.at_risk * np.maximum(self.at_risk - self.abandoned, 1))
        return self.survival(seconds) * np.sqrt(self._up_to(terms.cumsum(), seconds))

    def abandoned_by(self, seconds: Floats) -> Floats:
        return self._up_to(self.abandoned.cumsum(), seconds)

    def waiting_after(self, seconds: Floats) -> Floats:
        return self.at_risk[0] - self._up_to(self.ended.cumsum(), seconds)

    def hazards(self, edges: Floats) -> Floats:
        """Hang-ups for each second waited, between each edge and the next; NaN where nobody waited."""
        waited = self._up_to((self.ended * self.seconds).cumsum(), edges) + edges * self.waiting_after(edges)
        spans = np.diff(waited)
        return np.diff(self.abandoned_by(edges)) / np.where(spans > 0, spans, np.nan)

    def coarsened(self) -> Self:
        """With the waits rounded to three digits if there are very many, so that fitting stays quick."""
        if len(self.seconds) <= _MOST_DISTINCT:
            return self
        seconds, index = np.unique(significant(self.seconds, 3), return_inverse=True)
        abandoned, answered = sum_by(index, self.abandoned), sum_by(index, self.answered)
        return replace(self, seconds=seconds, abandoned=abandoned, answered=answered)

    def share_seen(self, law: Law) -> float:
        """The share of callers who stay until their wait no longer rounds to 0. Only they are in these waits.

        The log's hang-ups with no wait bound the rest, whom a fit could otherwise invent at will.
        """
        return max(float(law.survival(np.array([self.step / 2]))[0]), 1 - self.instant_share)

    def as_seen(self, law: Law, seconds: Floats) -> Floats:
        """What `survival` would show of this law."""
        return np.minimum(law.survival(seconds) / self.share_seen(law), 1.0)

    def log_likelihood(self, law: Law) -> float:
        """A hang-up lies anywhere within the rounding of its wait. The result is per second of that span."""
        seen = self.abandoned > 0
        seconds = self.seconds[seen]
        width = np.maximum(self.step, _NARROW * seconds)
        before, after = law.cumulative_hazard(seconds - width / 2), law.cumulative_hazard(seconds + width / 2)
        log_density = safe_log(-np.expm1(np.minimum(before - after, 0.0)) / width) - before
        of_all = self.abandoned[seen] @ log_density - self.answered @ law.cumulative_hazard(self.seconds)
        return float(of_all - self.at_risk[0] * np.log(self.share_seen(law)))


def _rounding(seconds: Floats, calls: int) -> float:
    if (seconds % 1).any():
        return 0.0
    shows = calls >= _ENOUGH_TO_SHOW_ROUNDING and len(seconds) > 2
    return float(np.gcd.reduce(seconds.astype(np.int64))) if shows else 1.0
