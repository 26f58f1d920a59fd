"""Estimate callers' patience, from each call's wait and whether it hung up."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from xlqueue.errors import OutOfRangeError, UnreadableError
from xlqueue.fitting.columns import absurd_above, as_column, as_durations
from xlqueue.fitting.curve import compact_curve
from xlqueue.fitting.families import FAMILIES, fit_family
from xlqueue.fitting.patience_messages import explain_no_fit, list_notes, list_warnings
from xlqueue.fitting.steps import Step, find_steps
from xlqueue.fitting.waits import Waits
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.numerics.conversion import as_flags
from xlqueue.queueing.distributions import Curve, Law

#: The kinds of fit that `PatienceFit.law` takes.
KINDS = ("curve", "best", *FAMILIES)
#: A fit is judged on this share of the waits, the shortest, since those are what a queue feels.
SHORT_SHARE = 0.75
# An error quotes no more than this many characters of an unknown kind.
_MOST_QUOTED = 40


def fit_patience(waits: ArrayLike, abandoned: ArrayLike) -> PatienceFit:
    """Estimate callers' patience from a log of calls, the answered ones included.

    Parameters
    ----------
    waits
        Each call's time in the queue: seconds, or timedeltas.
    abandoned
        For each call, True or 1 if it hung up, and False or 0 if it was answered.

    Returns
    -------
    A `PatienceFit`, whose `law()` is the curve and `law("weibull")` a family. Either serves as `patience`.

    Examples
    --------
    >>> fit_patience([10, 30, 20, 60], [False, True, False, True]).law("exponential").mean
    60.0
    """
    seconds = as_durations("waits", waits)
    flags = as_column("abandoned", as_flags("abandoned", abandoned), len(seconds))
    is_valid = (flags == 0) | (flags == 1)
    if not is_valid.all():
        call = np.flatnonzero(~is_valid)[0]
        raise UnreadableError(f"abandoned has {flags[call]:g} for call {call + 1:,}. Give True or False.")
    return PatienceFit(seconds, flags == 1)


@dataclass(frozen=True)
class FamilyFit:
    """One family's most likely law of patience, and how well that fits the log.

    Attributes
    ----------
    law
        The fitted law, to give as `patience`.
    gap
        How far the law's share still waiting lies from the log's, on average over the calls with short waits.
    log_likelihood
        The law's log-likelihood, over all the waits.

    Examples
    --------
    >>> fit_patience([10, 30, 20, 60], [False, True, False, True]).fits["exponential"].law
    Exponential(mean=60.0)
    """

    law: Law
    gap: float
    log_likelihood: float


class PatienceFit:
    """What a log says of callers' patience, as `fit_patience` returns it.

    Each fit is worked out when it is asked for.

    Parameters
    ----------
    waits
        An array of each call's seconds in the queue.
    abandoned
        An array that is True for each call that hung up.

    Attributes
    ----------
    queued
        The number of calls that waited. No other call bears on patience.
    abandoned
        The number of calls that waited and then hung up.
    waits
        The calls that waited, counted by their wait and by how it ended.

    Examples
    --------
    >>> fit = fit_patience([0, 10, 30, 20, 60], [False, False, True, False, True])
    >>> fit.queued, fit.abandoned
    (4, 2)
    >>> fit.law("best")
    Exponential(mean=60.0)
    """

    def __init__(self, waits: Floats, abandoned: Bools) -> None:
        """Summarise the calls that waited, from each call's seconds in the queue and whether it hung up.

        Nothing is fitted yet. Raise `OutOfRangeError` if no call hung up after a wait above 0.
        """
        waited = waits > 0
        self.queued = int(waited.sum())
        self.abandoned = int((waited & abandoned).sum())
        self._instant_hang_ups = int(abandoned.sum()) - self.abandoned
        if not self.abandoned:
            raise OutOfRangeError(explain_no_fit(waits, self._instant_hang_ups))
        self._absurd_waits = waits[waits > absurd_above(waits[waited])]
        self.waits = Waits.from_calls(waits[waited], abandoned[waited], self._instant_hang_ups)

    def law(self, kind: str = "curve") -> Law:
        """Return a fitted law, to give as `patience`.

        Parameters
        ----------
        kind
            "curve" for the log's own share still waiting, "best" for the first of `fits`, or a family:
            "exponential", "weibull", "lognormal", "gamma" or "hyperexponential".
        """
        if kind not in KINDS:
            quoted = str(kind)[:_MOST_QUOTED]
            raise UnreadableError(f'"{quoted}" is not a kind of fit. Use one of: {", ".join(KINDS)}.')
        if kind == "curve":
            return self.curve
        if kind == "best":
            best_fit = next(iter(self.fits.values()))
            return best_fit.law
        family = FAMILIES[kind]
        if self.abandoned < family.fewest_hang_ups:
            raise OutOfRangeError(
                f"A {kind} fit needs {family.fewest_hang_ups} calls that waited and hung up, and the log has "
                f"{self.abandoned}. Use a longer log, or the kind exponential."
            )
        return fit_family(family, self.waits)

    @cached_property
    def curve(self) -> Curve:
        """Return the Kaplan-Meier estimate of the share still waiting, in few enough points for a formula."""
        return compact_curve(self.waits, self.steps)

    @cached_property
    def fits(self) -> dict[str, FamilyFit]:
        """Fit each family for which there are enough hang-ups, and return the fits by name, the best first.

        Each has the law, its log-likelihood, and its gap: the mean distance of its survival from the
        Kaplan-Meier estimate, over the waits up to `short_wait`. The best has the smallest gap, after a
        penalty for each of its parameters.
        """
        waits = self.waits.coarsened()
        is_short = waits.seconds <= self.short_wait
        seconds = waits.seconds[is_short]
        weights = waits.ended[is_short] / waits.ended[is_short].sum()
        observed = waits.survival(seconds)

        fits = {}
        for name, family in FAMILIES.items():
            if self.abandoned < family.fewest_hang_ups:
                continue
            law = fit_family(family, self.waits)
            # A rounded wait stands for all those up to half a step longer.
            fitted = waits.as_seen(law, seconds + waits.step / 2)
            gap = float(weights @ np.abs(fitted - observed))
            fits[name] = FamilyFit(law=law, gap=gap, log_likelihood=waits.log_likelihood(law))

        # A further parameter would win by chance alone, unless it had to narrow the gap by this much.
        penalty = float(weights @ waits.standard_error(seconds)) / 2
        ranked = sorted(fits, key=lambda name: fits[name].gap + penalty * FAMILIES[name].parameter_count)
        return {name: fits[name] for name in ranked}

    @cached_property
    def short_wait(self) -> float:
        """Return the longest wait, in seconds, on which the families are judged.

        It takes in the shortest three quarters of the waits, and at least one hang-up.
        """
        waits = self.waits.coarsened()
        first_hang_up = float(waits.seconds[waits.abandoned > 0][0])
        return max(waits.quantile(SHORT_SHARE), first_hang_up)

    @cached_property
    def steps(self) -> list[Step]:
        """List the few largest piles of hang-ups on one wait, such as a time-out makes, in order of time.

        Each has its first and last wait in seconds, and its number of hang-ups.
        """
        return find_steps(self.waits)

    @property
    def warnings(self) -> list[str]:
        """List the reasons to distrust the fit, as sentences.

        They are hang-ups piled on one wait, few hang-ups, no answered calls, absurdly long waits, and a
        median wait of over an hour.
        """
        return list_warnings(self.waits, self.steps, self._absurd_waits)

    @property
    def notes(self) -> list[str]:
        """List remarks on any hang-ups with no wait, any rounding of waits, and where the evidence ends."""
        return list_notes(self.waits, self.curve, self._instant_hang_ups)
