"""Try a roster over many simulated days, and tell which intervals miss their limits by more than chance.

Among hundreds of intervals that are just on target, half come out below it by luck. So a miss is tested:

1. Each limit of each interval gets a one-sided t-test, with the jackknife's standard error.
2. An interval's p-value is the least of its tests', times their number (the Bonferroni correction).
3. The Benjamini-Hochberg procedure picks the real misses among all the intervals, which holds the false
   discovery rate to FALSE_DISCOVERY_RATE.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.progress import Advance
from xlqueue.queueing.model import Queue
from xlqueue.queueing.staffing.limits import BOUNDED, Limits, bounds_of, counting_blocked
from xlqueue.queueing.steady.solution import SHARES, ratio
from xlqueue.simulation.days import MOST_ATTEMPTS, Scenario
from xlqueue.simulation.estimates import RULE_OF_THREE, half_width, jackknife_sums, standard_error
from xlqueue.simulation.replications import simulate_days
from xlqueue.simulation.tally import Sums, Tally, count_calls

#: The measures that a trial reports and tests: all that a limit can bound, but for occupancy, which
#: callers do not feel.
MEASURED = tuple(name for name in BOUNDED.values() if name != "occupancy")
#: On average, at most this share of the misses marked as real are chance.
FALSE_DISCOVERY_RATE = 0.05

#: A measure is kept this far from 0, and a share from 1, so that its logarithm or log odds are finite.
_LOG_MARGIN = 1e-9
#: Keeps a t-statistic finite where every group of days gave the same result.
_LEAST_STANDARD_ERROR = 1e-12


class Band(NamedTuple):
    """A measure's estimate and 95% confidence interval, by interval. NaN means that no call was simulated."""

    value: Floats
    low: Floats
    high: Floats


class _LimitedMeasure(NamedTuple):
    """One measure of a trial, as its limit judges it."""

    name: str
    #: With a column for each interval, and the estimate in row 0.
    jackknife_values: Floats
    #: For each interval. It is NaN where there is no limit, or where no call came.
    limit: Floats


class Trial:
    """What one roster achieved in each interval, over many simulated days."""

    def __init__(self, queue: Queue, agents: Floats, limits: Limits, sums: Sums, days: int) -> None:
        """Work out each interval's measures, and their jackknife values, from `days` simulated days.

        `sums` has named totals with a row for each group of days and a column for each interval. With
        retries, the jackknife's spread is widened, since the days are not independent.
        """
        #: The roster: the agents in each interval.
        self.agents = agents
        #: Totals with a row for each group of days, and a column for each interval.
        self.sums = sums
        self._queue = queue
        self._limits = limits
        self._days = days
        self._group_count = len(sums["answered"])
        self._calls = count_calls(sums).sum(axis=0)

        tally = Tally(queue, agents, jackknife_sums(sums))
        inflation = _error_inflation_by_retries(tally)
        self._jackknife_values: dict[str, Floats] = {}
        for name in MEASURED:
            values = getattr(tally, name)
            estimate = values[0]
            self._jackknife_values[name] = estimate + (values - estimate) * inflation

    @classmethod
    def pooled(cls, trials: Sequence[Self]) -> Self:
        """Return a trial with no limits and one interval, which holds all the calls of these trials.

        The trials must share a model and a number of days.
        """
        first = trials[0]
        sums = {}
        for name in first.sums:
            all_intervals = np.hstack([trial.sums[name] for trial in trials])
            sums[name] = all_intervals.sum(axis=1, keepdims=True)
        return cls(queue=first._queue, agents=first.agents, limits={}, sums=sums, days=first._days)

    @property
    def share_of_days_met(self) -> Floats:
        """Return the share of the simulated dates with calls that met their service level target.

        There is an entry for each interval, with a date counted in its first, so a pooled trial has just one.
        It is NaN where no date counts.
        """
        dates = self.sums["dates"].sum(axis=0)
        dates_met = self.sums["dates_met"].sum(axis=0)
        return dates_met / np.where(dates > 0, dates, np.nan)

    @property
    def other_work(self) -> Floats:
        """Return the jobs of other work finished in each interval of an average day."""
        return self.sums["other_work"].sum(axis=0) / self._days

    def band(self, name: str) -> Band:
        """Return each interval's estimate and 95% confidence interval, for a measure in MEASURED.

        The arrays are the value, the low end and the high end, which are NaN where no call came. None is
        below 0, or above 1 for a share. A share that is near 0 or 1 has its interval widened by the rule of
        three.
        """
        jackknife_values = self._jackknife_values[name]
        value = np.where(self._calls > 0, jackknife_values[0], np.nan)
        width = half_width(jackknife_values, name)
        if name not in SHARES:
            return Band(value=value, low=np.maximum(value - width, 0.0), high=value + width)

        # The rule of three covers what was seldom or never seen. A bad day takes a spell of calls with it.
        calls_a_spell = np.sqrt(1 + self._calls / self._days)
        share_missed = ratio(RULE_OF_THREE * calls_a_spell, self._calls)
        is_seldom_seen = width >= np.minimum(value, 1 - value) / 2
        width = np.where(is_seldom_seen, np.maximum(width, share_missed), width)
        return Band(
            value=np.clip(value, 0.0, 1.0),
            low=np.maximum(value - width, 0.0),
            high=np.minimum(value + width, 1.0),
        )

    @cached_property
    def shortfall(self) -> Floats:
        """Return how far each interval is past the limit that it does worst on; negative if it meets all.

        The distance is in log odds for a share, and in logarithms for ASA. It is −inf where an interval has
        no limit or no calls.
        """
        distances = []
        for name, jackknife_values, limit in self._limited_measures:
            estimate = jackknife_values[0]
            distances.append(_excess(name, _on_log_scale(name, estimate), _on_log_scale(name, limit)))
        return np.fmax.reduce(distances, initial=-np.inf)

    @cached_property
    def chance(self) -> Floats:
        """Return each interval's p-value: the chance of so bad a result if it just meets its limits.

        It is NaN where an interval has no limit or no calls. Otherwise it is the least p-value of a one-sided
        t-test of each limit, times their number (Bonferroni), and at most 1.
        """
        p_values = [self._p_value(limited) for limited in self._limited_measures]
        test_count = np.isfinite(p_values).sum(axis=0)
        return np.minimum(np.fmin.reduce(p_values) * test_count, 1.0)

    @cached_property
    def _limited_measures(self) -> list[_LimitedMeasure]:
        """Return the name, the jackknife values and each interval's limit, for each measure in MEASURED.

        The limit is NaN where there is none, or no call came. Unless blocking has its own limit, blocked
        calls count as late and as abandoned.
        """
        bounds = bounds_of(self._limits, len(self._calls))
        judged = counting_blocked(self._jackknife_values, bounds.get("p_block", np.nan))
        limited = []
        for name in MEASURED:
            limit = np.where(self._calls > 0, bounds.get(name, np.nan), np.nan)
            limited.append(_LimitedMeasure(name, judged[name], limit))
        return limited

    def _p_value(self, limited: _LimitedMeasure) -> Floats:
        """Return each interval's p-value in a one-sided t-test of one limit, or NaN where it has none.

        A small value means that the measure is worse than its limit by more than chance. The standard error
        is the jackknife's, but no less than that of independent calls at the limit.
        """
        name, jackknife_values, limit = limited
        error = np.hypot(standard_error(jackknife_values), _LEAST_STANDARD_ERROR)
        # A few calls can all fare alike, yet they are no steadier than independent calls at the limit would
        # be. Those are Bernoulli trials for a share, and are taken to have exponential waits for ASA.
        variance_of_one_call = limit * (1 - limit) if name in SHARES else limit**2
        error = np.maximum(error, np.sqrt(ratio(variance_of_one_call, self._calls)))
        excess = _excess(name, jackknife_values[0], limit)
        return special.stdtr(self._group_count - 1, -excess / error)


@dataclass(frozen=True)
class Experiment:
    """A scenario and its limits, ready to be simulated with any roster."""

    forecast: Scenario
    limits: Limits
    #: The first numbers of every seed that the experiment uses.
    seed: tuple[int, ...]

    def run(self, agents: Floats, days: int, stream: int = 0, advance: Advance | None = None) -> Trial:
        """Simulate `days` days with the given agents in each interval, and return the results.

        Runs with the same `stream` have the same callers. Those with different streams are independent.
        `advance` is told of each day's effort, in calls.
        """
        sums = simulate_days(self.forecast, agents, self.limits, days, (*self.seed, stream), advance)
        return Trial(queue=self.forecast.queue, agents=agents, limits=self.limits, sums=sums, days=days)


def real_misses(chance: Floats) -> Bools:
    """Tell which intervals miss by more than chance, from their p-values, which are NaN where untested.

    This is the Benjamini-Hochberg step-up procedure. With the m p-values in rising order, it finds the last
    rank k whose p-value is at most q k / m, for the false discovery rate q, and marks the first k.
    """
    p_values = np.sort(chance[~np.isnan(chance)])
    ranks = np.arange(1, len(p_values) + 1)
    thresholds = FALSE_DISCOVERY_RATE * ranks / max(len(p_values), 1)
    largest_marked = p_values[p_values <= thresholds].max(initial=-np.inf)
    return chance <= largest_marked


def _excess(name: str, value: Floats, limit: Floats) -> Floats:
    """Return how far the named measure is on the wrong side of its limit; negative on the right side.

    That is `limit` − `value` for "service_level", and `value` − `limit` for any other measure.
    """
    if name == "service_level":
        return limit - value
    return value - limit


def _on_log_scale(name: str, values: Floats) -> Floats:
    """Return values of the named measure as log odds if it is a share, and otherwise as logarithms.

    Values are kept a tiny margin from 0, and shares from 1, so that the results are finite.
    """
    if name in SHARES:
        return special.logit(values.clip(_LOG_MARGIN, 1 - _LOG_MARGIN))
    return np.log(values + _LOG_MARGIN)


def _error_inflation_by_retries(jackknife: Tally) -> Floats:
    """Return the factor, 1 or more, by which retries widen each interval's standard errors.

    A bad day raises the retries of later days, which then look alike, so the spread between days understates
    the error. The gain of that feedback, derived here, is (1 − r L) / (1 − r M). r is the share of lost
    calls that retry, L the share of calls lost, and M the chance that one more call would be lost. M is
    taken as the chance of finding every agent busy, which errs on the wide side.
    """
    retry = jackknife.queue.model.retry
    lost = jackknife.lost[0]
    all_busy = 1 - (1 - jackknife.p_block[0]) * (1 - jackknife.p_wait[0])
    gain = (1 - retry * lost) / np.maximum(1 - retry * all_busy, 1 / MOST_ATTEMPTS)
    return np.maximum(gain, 1.0)
