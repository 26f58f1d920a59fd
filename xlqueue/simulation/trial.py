"""A roster tried over many days: each interval's results, and whether it misses its limits."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.progress import Advance
from xlqueue.queueing.model import Queue
from xlqueue.queueing.staffing.limits import Limits, bounds_of, counting_blocked
from xlqueue.queueing.steady.solution import SHARES, ratio
from xlqueue.simulation.days import MOST_ATTEMPTS, Scenario, simulate_days
from xlqueue.simulation.estimates import half_width, leave_each_out, standard_error
from xlqueue.simulation.tally import Sums, Tally

#: The measures that callers feel.
MEASURED = ("service_level", "abandon", "asa", "p_block")
#: On average, at most this share of the misses marked as real are chance.
FALSE_ALARMS = 0.05


class Band(NamedTuple):
    """Estimates and their 95% intervals. They are NaN where no call was simulated."""

    value: Floats
    low: Floats
    high: Floats


class Trial:
    """The results in `sums`, which has a row for each group of days and a column for each interval."""

    def __init__(self, queue: Queue, agents: Floats, limits: Limits, sums: Sums, days: int) -> None:
        self.agents, self.sums = agents, sums
        self._queue, self._limits, self._days = queue, limits, days
        self._groups = len(sums["answered"])
        self._calls = (sums["blocked"] + sums["answered"] + sums["balked"] + sums["reneged"]).sum(axis=0)
        tally = Tally(queue, agents, leave_each_out(sums))
        values, spread = {name: getattr(tally, name) for name in MEASURED}, _spread_by_retries(tally)
        self._values: dict[str, Floats] = {
            name: each[0] + (each - each[0]) * spread for name, each in values.items()
        }

    @classmethod
    def pooled(cls, trials: Sequence[Self]) -> Self:
        """All the intervals of these trials as one. They share a model and a number of days."""
        first = trials[0]
        sums = {name: np.hstack([trial.sums[name] for trial in trials]) for name in first.sums}
        sums = {name: totals.sum(axis=1, keepdims=True) for name, totals in sums.items()}
        return cls(first._queue, first.agents, {}, sums, first._days)

    @property
    def share_of_days_met(self) -> Floats:
        """Of a pooled trial: how many dates with calls meet their target over the whole day."""
        dates, met = (self.sums[name].sum(axis=0) for name in ("dates", "dates_met"))
        return met / np.where(dates > 0, dates, np.nan)

    @property
    def other_work(self) -> Floats:
        """The jobs finished in each interval of a mean day."""
        return self.sums["other_work"].sum(axis=0) / self._days

    def band(self, name: str) -> Band:
        values = self._values[name]
        value, width = np.where(self._calls > 0, values[0], np.nan), half_width(values, name)
        if name not in SHARES:
            return Band(value, np.maximum(value - width, 0.0), value + width)
        # The rule of three, for what was seldom or never seen. A bad day takes a spell of calls with it.
        spell = np.sqrt(1 + self._calls / self._days)
        seldom = width >= np.minimum(value, 1 - value) / 2
        width = np.maximum(width, seldom * ratio(3 * spell, self._calls))
        return Band(np.clip(value, 0.0, 1.0), np.maximum(value - width, 0.0), np.minimum(value + width, 1.0))

    @cached_property
    def _judged(self) -> list[tuple[str, Floats, Floats]]:
        """Each measure, its values, and its limit, which is NaN where there is none or no call came."""
        bounds = bounds_of(self._limits, len(self._calls))
        values = counting_blocked(self._values, bounds.get("p_block", np.nan))
        return [
            (name, values[name], np.where(self._calls > 0, bounds.get(name, np.nan), np.nan))
            for name in MEASURED
        ]

    @cached_property
    def shortfall(self) -> Floats:
        """How far each interval is from its tightest limit, in log odds; negative where it is inside."""
        gaps = []
        for name, values, limit in self._judged:
            both = np.array([values[0], limit])
            value, limit = special.logit(both.clip(1e-9, 1 - 1e-9)) if name in SHARES else np.log(both + 1e-9)
            gaps.append(limit - value if name == "service_level" else value - limit)
        return np.fmax.reduce(gaps, initial=-np.inf)

    @cached_property
    def chance(self) -> Floats:
        """The p-value: the chance of so bad a result in an interval that just meets its limits.

        It is NaN where there is nothing to test.
        """
        chances = []
        for name, values, limit in self._judged:
            excess = limit - values[0] if name == "service_level" else values[0] - limit
            # A few calls can all fare alike, yet they are no steadier than independent calls would be.
            least_variance = limit * (1 - limit) if name in SHARES else limit**2
            error = np.hypot(standard_error(values), 1e-12)
            error = np.maximum(error, np.sqrt(ratio(least_variance, self._calls)))
            chances.append(special.stdtr(self._groups - 1, -excess / error))
        tests = np.isfinite(chances).sum(axis=0)
        return np.minimum(np.fmin.reduce(chances) * tests, 1.0)


def _spread_by_retries(tally: Tally) -> Floats:
    """How far retries magnify chance: a bad day raises the retries of later days, which then look alike.

    One more call is taken to be lost if it finds every agent busy, which errs on the wide side.
    """
    retry, all_busy = tally.queue.model.retry, 1 - (1 - tally.p_block[0]) * (1 - tally.p_wait[0])
    return np.maximum((1 - retry * tally.lost[0]) / np.maximum(1 - retry * all_busy, 1 / MOST_ATTEMPTS), 1.0)


@dataclass(frozen=True)
class Experiment:
    """A forecast and its limits, ready for any roster."""

    forecast: Scenario
    limits: Limits
    seed: tuple[int, ...]

    def run(self, agents: Floats, days: int, stream: int = 0, advance: Advance | None = None) -> Trial:
        """Runs of one stream have the same callers. Those of different streams are independent."""
        sums = simulate_days(self.forecast, agents, self.limits, days, (*self.seed, stream), advance)
        return Trial(self.forecast.queue, agents, self.limits, sums, days)


def real_misses(chance: Floats) -> Bools:
    """The intervals whose misses are too large for chance, given how many are tested (Benjamini-Hochberg)."""
    ordered = np.sort(chance[~np.isnan(chance)])
    passing = ordered <= FALSE_ALARMS * np.arange(1, len(ordered) + 1) / max(len(ordered), 1)
    return chance <= ordered[passing].max(initial=-1.0)
