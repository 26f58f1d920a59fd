"""Simulate a scenario over many days (independent replications), and total the days in groups.

The groups are the batches from which `estimates` finds confidence intervals. Two textbook ways to reduce
variance are used:

- Common random numbers: a day's callers depend on the seed alone, so rosters are compared on the same calls.
- Stratified sampling: under forecast error, each group's days are spread over the whole range of volumes.
"""

from collections import defaultdict

import numpy as np

from xlqueue.numerics.arrays import Floats
from xlqueue.progress import Advance
from xlqueue.queueing.measures import measure
from xlqueue.queueing.staffing.limits import Limits, counting_blocked
from xlqueue.queueing.steady.solution import ratio
from xlqueue.queueing.varying.forecast_error import volume_factors
from xlqueue.simulation.days import Scenario
from xlqueue.simulation.one_day import simulate_day
from xlqueue.simulation.tally import Sums, Tally, count_calls

#: Days are totalled in this many groups at most, so that memory does not grow with their number.
MOST_GROUPS = 40
#: Under forecast error there are fewer groups, so that each has more days to spread over the volumes.
MOST_GROUPS_WITH_ERROR = 12

#: Ends the seed of a group's strata, which sets it apart from the seed of the day with the same number.
_STRATA_STREAM = 1


def simulate_days(
    scenario: Scenario,
    agents: Floats,
    limits: Limits,
    days: int,
    seed: tuple[int, ...],
    advance: Advance | None,
) -> Sums:
    """Simulate `days` days, and return named totals with a row for each group and a column for each interval.

    The days are dealt in turn into at most MOST_GROUPS groups, or MOST_GROUPS_WITH_ERROR under forecast
    error. The totals are the calls by outcome, their waits, the jobs of other work, and the dates that had
    calls and that met the target in `limits`. `advance` is told of each day's effort, in calls.
    """
    has_forecast_error = scenario.queue.forecast_error.any()
    group_count = min(days, MOST_GROUPS_WITH_ERROR if has_forecast_error else MOST_GROUPS)
    sums: Sums = defaultdict(lambda: np.zeros((group_count, len(scenario))))
    retries = _Retries(scenario, agents)
    verdicts = _DailyVerdicts(scenario, limits)
    for day in range(days):
        place_in_group, group = divmod(day, group_count)
        rng = np.random.default_rng([*seed, day])
        cumulative_calls = scenario.cumulative_calls
        if has_forecast_error:
            group_rng = np.random.default_rng([*seed, group, _STRATA_STREAM])
            group_size = len(range(group, days, group_count))
            factors = _draw_volume_factors(scenario, place_in_group, group_size, group_rng, rng)
            cumulative_calls = np.append(0.0, np.cumsum(np.diff(cumulative_calls) * factors))

        totals = simulate_day(scenario, agents, cumulative_calls, retries.share_kept(), rng)
        retries.record_day(totals)
        totals |= verdicts.judge(totals)
        for name, total in totals.items():
            sums[name][group] += total
        if advance:
            advance(scenario.effort)
    return dict(sums)


def _draw_volume_factors(
    scenario: Scenario,
    place_in_group: int,
    group_size: int,
    group_rng: np.random.Generator,
    day_rng: np.random.Generator,
) -> Floats:
    """Draw one day's true volume over the forecast for each interval played, with one draw for each date.

    The range of volumes is cut into `group_size` equally likely strata, which a group's days take in turn.
    This day is number `place_in_group` among them, and `day_rng` draws within its stratum. `group_rng` picks
    the stratum at which each date begins, so it must start in the same state for every day of the group.
    """
    dates = scenario.date_of_step
    date_count = dates[-1] + 1
    first_strata = group_rng.integers(group_size, size=date_count)
    strata = (first_strata + place_in_group) % group_size
    quantiles = (strata + day_rng.random(date_count)) / group_size
    return volume_factors(scenario.queue.forecast_error[scenario.course.rows], quantiles[dates])


class _DailyVerdicts:
    """A judge of whether each date of a scenario, taken as a whole, meets its service level target."""

    def __init__(self, scenario: Scenario, limits: Limits) -> None:
        """Set each date's service level target to the mean of its intervals', weighted by the calls forecast.

        A missing target counts as 0. Each date also takes the `max_block` of its first interval.
        """
        self._queue = scenario.queue
        dates = scenario.date_of_step[scenario.warm_up_steps :]
        _, self._first_rows = np.unique(dates, return_index=True)

        calls = scenario.queue.arrival_rate * scenario.seconds
        calls_due_in_time = calls * np.nan_to_num(limits.get("target", 0.0))
        self._targets = ratio(self._sum_by_date(calls_due_in_time), self._sum_by_date(calls))
        max_block = np.full(len(scenario), limits.get("max_block", np.nan))
        self._max_block = max_block[self._first_rows]

    def judge(self, totals: Sums) -> Sums:
        """Return "dates" that had calls, and "dates_met" that also met their service level target as a whole.

        `totals` are one simulated day's, by interval. Each result has an entry for each interval, and a date
        counts as 1 in its first interval. Blocked calls count as late unless blocking has its own limit.
        """
        by_date = {name: self._sum_by_date(total) for name, total in totals.items()}
        # Neither measure depends on the number of agents.
        tally = Tally(self._queue, np.zeros(len(self._targets)), by_date)
        measures = {"service_level": tally.service_level, "p_block": tally.p_block}
        service_level = counting_blocked(measures, self._max_block)["service_level"]
        has_calls = count_calls(by_date) > 0

        dates = np.zeros(len(self._queue))
        dates[self._first_rows] = has_calls
        dates_met = np.zeros(len(self._queue))
        dates_met[self._first_rows] = has_calls & (service_level >= self._targets)
        return {"dates": dates, "dates_met": dates_met}

    def _sum_by_date(self, by_interval: Floats) -> Floats:
        """Add up an amount over the intervals of each date."""
        return np.add.reduceat(by_interval, self._first_rows)


class _Retries:
    """A running estimate of the share of each interval's attempts that are retries.

    Retries swell the calls of the interval that lost them, as in the formulas. Calls are drawn at the highest
    rate that retries could reach and then thinned to the estimated rate, so that rosters share their callers.
    """

    def __init__(self, scenario: Scenario, agents: Floats) -> None:
        """Start a running estimate of each interval's attempts and retries from the steady-state formulas.

        What they give for these agents counts as one day. Attempts are capped at `scenario.most_attempts` for
        each caller.
        """
        queue = scenario.queue
        self._retry = queue.model.retry
        self._most_attempts = scenario.most_attempts
        first_attempts = queue.arrival_rate * scenario.seconds
        if self._retry:
            attempts = measure(queue, agents, ["attempts"])["attempts"] * scenario.seconds
            self._attempts = np.minimum(attempts, first_attempts * self._most_attempts)
        else:
            self._attempts = first_attempts
        self._retries = self._attempts - first_attempts

    def record_day(self, totals: Sums) -> None:
        """Add a simulated day's attempts, and the retries that its lost calls cause, to each interval's sums.

        Lost calls are those that were blocked, balked or reneged. The model's share `retry` of them call
        again.
        """
        lost = totals["blocked"] + totals["balked"] + totals["reneged"]
        self._attempts += lost + totals["answered"]
        self._retries += self._retry * lost

    def share_kept(self) -> Floats:
        """Return the share of the calls drawn for each interval that thinning should keep: at most 1.

        Calls are drawn at the highest rate that retries could reach. The share is the attempts for each
        caller, as estimated so far, over that highest number.
        """
        share_first_attempts = 1 - ratio(self._retries, self._attempts)
        return 1 / np.maximum(self._most_attempts * share_first_attempts, 1.0)
