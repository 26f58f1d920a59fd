"""Hang-ups that are piled on one wait, as when a time-out or an announcement ends calls."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from xlqueue.fitting.waits import Waits
from xlqueue.numerics.arrays import Floats
from xlqueue.numerics.groups import sum_by

_MOST_STEPS = 3
_FEWEST_ABANDONS = 8
#: A pile has this many times the hang-ups that the rates before and after it would give.
_RATIO = 5.0
_CHANCE = 1e-6
#: Of the calls still waiting, or of all the hang-ups. A smaller pile is left to the curve's other points.
_LEAST_SHARE = 0.05
#: The rate on each side is taken over this many seconds, not counting those at which no wait ends.
_SIDE = 10


@dataclass(frozen=True)
class Step:
    #: The shortest and the longest wait of its hang-ups.
    first: float
    last: float
    abandoned: int


def find_steps(waits: Waits) -> list[Step]:
    """The largest few, in order of time."""
    second, index = np.unique(np.round(waits.seconds / max(waits.step, 1.0)), return_inverse=True)
    abandoned = sum_by(index, waits.abandoned)
    at_risk = sum_by(index, waits.ended)[::-1].cumsum()[::-1]
    places = np.arange(len(second))

    def rate(start: int, stop: int) -> Floats:
        ends = np.clip([places + start, places + stop], 0, len(places))
        events, exposure = (
            np.diff(np.append(0, each.cumsum())[ends], axis=0)[0] for each in (abandoned, at_risk)
        )
        return events / np.maximum(exposure, 1)

    # A timer may round either way, so the nearest second on each side may be part of the pile.
    skipped, side = int(waits.step <= 1), max(round(_SIDE / max(waits.step, 1.0)), 1)
    usual = np.maximum(rate(-side - skipped, -skipped), rate(1 + skipped, 1 + skipped + side))
    expected = at_risk * np.maximum(usual, 0.5 / at_risk.sum())
    is_pile = (abandoned >= np.maximum(_FEWEST_ABANDONS, _RATIO * expected)) & (places >= 2)
    is_pile &= special.gammainc(np.maximum(abandoned, 1), expected) < _CHANCE
    is_pile &= abandoned >= _LEAST_SHARE * np.minimum(at_risk, abandoned.sum())
    piles = np.flatnonzero(is_pile)
    steps = []
    for run in np.split(piles, np.flatnonzero(np.diff(second[piles]) > 1) + 1) if len(piles) else ():
        seconds = waits.seconds[np.isin(index, run) & (waits.abandoned > 0)]
        steps.append(Step(float(seconds[0]), float(seconds[-1]), int(abandoned[run].sum())))
    largest = sorted(steps, key=lambda step: -step.abandoned)[:_MOST_STEPS]
    return sorted(largest, key=lambda step: step.first)
