"""Find steps in the share still waiting: hang-ups piled on one wait, as by a time-out or an announcement.

The waits are put in bins of one second, or of the log's own rounding if that is coarser. A bin in which no
wait ends is left out. A pile is a bin with far more hang-ups than the rates on either side of it would
give, and a step is a run of adjacent piles.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from xlqueue.fitting.waits import Waits
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.numerics.groups import sum_by

# Each step takes two of the fitted curve's few points.
_MOST_STEPS = 3
# A pile has at least this many hang-ups, and this many times what the rates before and after it would give.
_FEWEST_HANG_UPS = 8
_LEAST_MULTIPLE = 5.0
# A pile is less likely than this to have come about by chance.
_SIGNIFICANCE = 1e-6
# A pile has this share of the calls still waiting, or of all the hang-ups. A smaller one is left to the
# curve's other points.
_LEAST_SHARE = 0.05
# The first bins have no rate before them to be compared with.
_FIRST_POSSIBLE_PILE = 2
# The rate on each side is taken over this many seconds, not counting those at which no wait ends.
_SIDE_SECONDS = 10


@dataclass(frozen=True)
class Step:
    """A sudden fall in the share still waiting, where many hang-ups have nearly the same wait."""

    #: The shortest wait of those hang-ups, in seconds.
    first: float
    #: The longest wait of those hang-ups, in seconds.
    last: float
    #: The number of those hang-ups.
    abandoned: int


def find_steps(waits: Waits) -> list[Step]:
    """Find where hang-ups pile up on one wait or adjacent waits, far above the rates on either side.

    Return the _MOST_STEPS largest such piles at most, in order of time. Each has its first and last wait in
    seconds, and its number of hang-ups.
    """
    bin_width = max(waits.step, 1.0)
    bin_times, bin_of_wait = np.unique(np.round(waits.seconds / bin_width), return_inverse=True)
    hang_ups = sum_by(bin_of_wait, waits.abandoned)
    at_risk = sum_by(bin_of_wait, waits.ended)[::-1].cumsum()[::-1]
    expected = _expected_hang_ups(hang_ups, at_risk, bin_width)
    piles = np.flatnonzero(_is_pile(hang_ups, at_risk, expected))
    if not len(piles):
        return []

    steps = []
    run_starts = np.flatnonzero(np.diff(bin_times[piles]) > 1) + 1
    for run in np.split(piles, run_starts):
        seconds = waits.seconds[np.isin(bin_of_wait, run) & (waits.abandoned > 0)]
        steps.append(
            Step(first=float(seconds[0]), last=float(seconds[-1]), abandoned=int(hang_ups[run].sum()))
        )
    largest = sorted(steps, key=lambda step: step.abandoned, reverse=True)[:_MOST_STEPS]
    return sorted(largest, key=lambda step: step.first)


def _expected_hang_ups(hang_ups: Floats, at_risk: Floats, bin_width: float) -> Floats:
    """Return the hang-ups that each bin of waits would have at the higher of the rates before and after it.

    `at_risk` counts the calls that waited until each bin, and `bin_width` is in seconds. Each rate is taken
    over about _SIDE_SECONDS of bins, and is kept above 0.
    """
    side = max(round(_SIDE_SECONDS / bin_width), 1)
    # A timer may round either way, so the nearest second on each side may be part of the pile.
    skipped = 1 if bin_width == 1 else 0
    rate_before = _window_rates(hang_ups, at_risk, start=-skipped - side, stop=-skipped)
    rate_after = _window_rates(hang_ups, at_risk, start=1 + skipped, stop=1 + skipped + side)
    # No log shows that a rate is 0, so the least rate is that of half a hang-up in the whole log.
    least_rate = 0.5 / at_risk.sum()
    return at_risk * np.maximum(np.maximum(rate_before, rate_after), least_rate)


def _window_rates(hang_ups: Floats, at_risk: Floats, start: int, stop: int) -> Floats:
    """Return, for each bin i, the hang-ups per call at risk in the bins from i + start to before i + stop."""
    return _window_sums(hang_ups, start, stop) / np.maximum(_window_sums(at_risk, start, stop), 1)


def _window_sums(counts: Floats, start: int, stop: int) -> Floats:
    """Return, for each position i, the sum of `counts` from i + start to before i + stop.

    A window is cut off at the ends of the array.
    """
    positions = np.arange(len(counts))
    starts = np.clip(positions + start, 0, len(counts))
    stops = np.clip(positions + stop, 0, len(counts))
    sums_before = np.append(0, counts.cumsum())
    return sums_before[stops] - sums_before[starts]


def _is_pile(hang_ups: Floats, at_risk: Floats, expected: Floats) -> Bools:
    """Tell for each bin of waits whether its hang-ups are far above those expected, and enough to matter.

    They must be at least _FEWEST_HANG_UPS, _LEAST_MULTIPLE times those expected, and the share _LEAST_SHARE
    of the calls at risk or of all hang-ups. Their Poisson p-value must be below _SIGNIFICANCE. No bin before
    _FIRST_POSSIBLE_PILE counts.
    """
    has_bins_before = np.arange(len(hang_ups)) >= _FIRST_POSSIBLE_PILE
    stands_out = hang_ups >= np.maximum(_FEWEST_HANG_UPS, _LEAST_MULTIPLE * expected)
    # This is the chance that a Poisson count with the expected mean is at least so large.
    p_value = special.gammainc(np.maximum(hang_ups, 1), expected)
    matters = hang_ups >= _LEAST_SHARE * np.minimum(at_risk, hang_ups.sum())
    return has_bins_before & stands_out & (p_value < _SIGNIFICANCE) & matters
