"""Callers' patience, from each call's wait and whether it hung up."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from xlqueue.errors import OutOfRangeError, UnreadableError
from xlqueue.fitting.columns import HOUR, absurd_above, as_column, as_durations
from xlqueue.fitting.curve import compact_curve
from xlqueue.fitting.families import FAMILIES, exponential_mean, most_likely
from xlqueue.fitting.steps import Step, find_steps
from xlqueue.fitting.waits import Waits
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.numerics.conversion import as_flags
from xlqueue.queueing.distributions import Curve, Law

KINDS = ("curve", "best", *FAMILIES)
#: A fit is judged on this share of the waits, the shortest.
SHORT_SHARE = 0.75
_FEW_ABANDONS = 100


@dataclass(frozen=True)
class FamilyFit:
    law: Law
    #: How far its share still waiting lies from the log's, on average over the calls with short waits.
    gap: float
    #: Over all the waits.
    log_likelihood: float


class PatienceFit:
    """What a log says of patience. Each fit is worked out when it is first asked for."""

    def __init__(self, waits: Floats, abandoned: Bools) -> None:
        queued = waits > 0
        #: The calls that waited, and those of them that hung up. No other call bears on patience.
        self.queued, self.abandoned = int(queued.sum()), int((queued & abandoned).sum())
        self._instant = int(abandoned.sum()) - self.abandoned
        if not self.abandoned:
            raise OutOfRangeError(_why_nothing_fits(waits, self._instant))
        self._absurd = waits[waits > absurd_above(waits[queued])]
        self.waits = Waits.of(waits[queued], abandoned[queued], self._instant)

    @cached_property
    def steps(self) -> list[Step]:
        """The waits on which hang-ups are piled."""
        return find_steps(self.waits)

    @cached_property
    def curve(self) -> Curve:
        """The Kaplan-Meier estimate, in few enough points for a formula."""
        return compact_curve(self.waits, self.steps)

    @cached_property
    def short_wait(self) -> float:
        """The longest of the short waits, on which the fits are judged."""
        waits = self.waits.coarsened()
        return max(waits.quantile(SHORT_SHARE), float(waits.seconds[waits.abandoned > 0][0]))

    @cached_property
    def fits(self) -> dict[str, FamilyFit]:
        """Each family for which there are enough hang-ups, by name, the best first."""
        waits = self.waits.coarsened()
        short = waits.seconds <= self.short_wait
        seconds, weights = waits.seconds[short], waits.ended[short] / waits.ended[short].sum()
        fits = {}
        for name, family in FAMILIES.items():
            if self.abandoned >= family.least_abandons:
                law = self.law(name)
                # A rounded wait stands for all up to half a step longer.
                gaps = np.abs(waits.as_seen(law, seconds + waits.step / 2) - waits.survival(seconds))
                fits[name] = FamilyFit(law, float(weights @ gaps), waits.log_likelihood(law))
        # A further parameter would win by chance alone, unless it had to narrow the gap by this much.
        price = float(weights @ waits.standard_error(seconds)) / 2
        ranked = sorted(fits, key=lambda name: fits[name].gap + price * FAMILIES[name].parameters)
        return {name: fits[name] for name in ranked}

    def law(self, kind: str = "curve") -> Law:
        """The "curve", the "best" of the families, or the fit of the family named."""
        if kind not in KINDS:
            raise UnreadableError(f'"{str(kind)[:40]}" is not a kind of fit. Use one of: {", ".join(KINDS)}.')
        if kind == "curve":
            return self.curve
        if kind == "best":
            return next(iter(self.fits.values())).law
        family = FAMILIES[kind]
        if self.abandoned < family.least_abandons:
            raise OutOfRangeError(
                f"A {kind} fit needs {family.least_abandons} calls that waited and hung up, and the log has "
                f"{self.abandoned}. Use a longer log, or the kind exponential."
            )
        return most_likely(family, self.waits)

    @property
    def warnings(self) -> list[str]:
        """Reasons to distrust the fit."""
        return list(self._warnings())

    @property
    def notes(self) -> list[str]:
        """How the log was treated, and where its evidence ends."""
        return list(self._notes())

    def _warnings(self) -> Iterator[str]:
        for step in self.steps:
            when = (
                f"exactly {step.first:g}" if step.first == step.last else f"{step.first:g} to {step.last:g}"
            )
            yield (
                f"{step.abandoned:,} of {self.abandoned:,} hang-ups fall at {when} s, as a time-out's would. "
                "The curve keeps that step, and no family can. "
                "If the phone system ends or moves those calls, "
                "the curve holds only while it does so."
            )
        if self.abandoned < _FEW_ABANDONS:
            mean = exponential_mean(self.waits)
            low, high = mean * self.abandoned / special.gammaincinv(self.abandoned, (0.975, 0.025))
            untried = [name for name, each in FAMILIES.items() if self.abandoned < each.least_abandons]
            yield (
                f"Only {self.abandoned} of the calls that waited hung up. With so few, every fit is rough: "
                f"an exponential mean could be from {low:,.0f} to {high:,.0f} s (95%). Use a longer log."
                + (f" There are too few to fit {', '.join(untried)}." if untried else "")
            )
        if self.abandoned == self.queued:
            yield (
                "Every call that waited hung up. Give the answered calls too, or patience will seem "
                "shorter than it is."
            )
        if len(self._absurd):
            yield (
                f"Waits far longer than the rest: {len(self._absurd):,}, the longest "
                f"{self._absurd.max():,.0f} s. They were kept, and sway the families far more than the "
                "curve. Remove them if they are faults."
            )
        if self.waits.quantile(0.5) > HOUR:
            yield "Most waits are over an hour. Check that they are not milliseconds or times of day."

    def _notes(self) -> Iterator[str]:
        if self._instant:
            yield (
                f"Hang-ups with no wait were left out: {self._instant:,}. Such callers have usually left in "
                "the voice menu. If yours left on hearing that there was a queue, use the option "
                f"balk={self.waits.instant_share:.1%} as well."
            )
        if self.waits.step:
            yield (
                f"Waits are rounded to {self.waits.step:g} s. The families allow for that, and the curve "
                "counts a call answered at the time of a hang-up as still waiting."
            )
        end, share = self.curve.times[-1], self.curve.shares[-1]
        yield (
            f"The log says little of waits over {end:,g} s, when {share:.0%} of callers would still be "
            "waiting. Beyond that the curve keeps its last rate of hanging up. A family's mean rests on "
            "such unseen waits, so fits that staff alike can have very different means."
        )


def _why_nothing_fits(waits: Floats, instant: int) -> str:
    if not waits.any():
        return "No call waited, so the log says nothing of patience. Use a log of a busier period."
    if instant > 1:
        return (
            f"All {instant:,} hang-ups have a wait of 0, so patience cannot be fitted. "
            "Either they left in the "
            "voice menu, or the log times only answered calls. Give each abandoned call's time in the queue."
        )
    # With no event in a time T, the rate is under 3/T with 95% confidence.
    return (
        "No call hung up after waiting, so patience cannot be fitted: an exponential mean is likely to be "
        f"over {waits.sum() / 3:,.0f} s. Use a longer log, or plan with no patience."
    )


def fit_patience(waits: ArrayLike, abandoned: ArrayLike) -> PatienceFit:
    """Estimate callers' patience from a log of calls, the answered ones included.

    Parameters
    ----------
    waits
        Each call's time in the queue: seconds, or timedeltas.
    abandoned
        For each call, True or 1 if it hung up.

    Returns
    -------
    A fit, whose `law()` is the curve and `law("weibull")` a family. Either serves as `patience`.

    Examples
    --------
    >>> fit_patience([10, 30, 20, 60], [False, True, False, True]).law("exponential").mean
    60.0
    """
    seconds = as_durations("waits", waits)
    flags = as_column("abandoned", as_flags("abandoned", abandoned), len(seconds))
    wrong = np.flatnonzero((flags != 0) & (flags != 1))
    if len(wrong):
        raise UnreadableError(
            f"abandoned has {flags[wrong[0]]:g} for call {wrong[0] + 1:,}. Give True or False."
        )
    return PatienceFit(seconds, flags == 1)
