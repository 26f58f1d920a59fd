"""Estimate the measures of one interval in its steady state, by the method of batch means.

After a warm-up, one long run is cut into batches that are all but independent, and `estimates` finds the
confidence intervals from their spread. The formulas size the run (`run_length`), set a floor on the
intervals of rare events, and give the rate of retries. No estimate is otherwise drawn from them.
"""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.arrays import Floats
from xlqueue.queueing.chat_and_blending import refuse_conflicts
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import Queue
from xlqueue.queueing.steady.dispatch import never_leaving
from xlqueue.queueing.steady.solution import MEASURES, SHARES
from xlqueue.queueing.varying.forecast_error import volume_factors
from xlqueue.simulation.estimates import Estimate, half_width, jackknife_sums
from xlqueue.simulation.run_length import FEWEST_BATCHES, RunLength
from xlqueue.simulation.steady_run import BatchTotals, SteadyRun
from xlqueue.simulation.switchboard import DEFAULT_SEED
from xlqueue.simulation.tally import Tally

#: The calls to simulate where the user gives no `sample`.
DEFAULT_SAMPLE = 1_000_000

#: Agents × concurrency is rounded to this many decimals before it must be whole.
_DECIMALS_OF_PLACES = 9
# Under forecast error, each batch has a run for each of this many strata of the day's volume.
_FEWEST_STRATA = 4
_MOST_STRATA = 16
#: A stratum warms up for at most this many times its own calls, or the forecast's warm-up if that is longer.
_LONGEST_WARM_UP = 4
#: The mean backlog, in seconds, that stands for that of a queue which grows without end.
_ENDLESS_BACKLOG = 1e9
#: The measures that are infinite if the queue grows without end on any share of days.
_ENDLESS_MEASURES = ("asa", "wait_served_mean", "wait_served_var", "queue_mean", "queue_var", "system_mean")
#: The totals that sample the queue's length. They stand for moments in time, and not for calls.
_QUEUE_TOTALS = frozenset({"queue", "queue_squared", "queue_samples"})


def simulate(
    queue: Queue, agents: float, seed: int | None = None, sample: int | None = None
) -> dict[str, Estimate]:
    """Simulate a one-interval queue, and return each measure's value and 95% half-width by its name.

    The run has about `sample` calls, or more if the queue needs them. A `seed` or `sample` of None takes the
    default. With no arrivals, the formulas give the values and the half-widths are 0. Raise `OutOfRangeError`
    if the agents are 0 or not whole, or the queue has no steady state that can be simulated.
    """
    refuse_conflicts(queue)
    _refuse_fractional_agents(agents)
    staffed = np.array([agents], dtype=float)
    if not queue.arrival_rate[0]:
        measures = measure(queue, staffed)
        return {name: Estimate(float(values[0]), 0.0) for name, values in measures.items()}
    if not agents:
        raise OutOfRangeError("With no agents there is no queue to simulate. Give at least 1.")
    _refuse_fractional_places(queue, staffed)

    run_length = RunLength(replace(queue, forecast_error=np.zeros(1)), staffed)
    if run_length.is_endless:
        raise OutOfRangeError(
            f"With {agents:g} agents for {queue.load[0]:.6g} Erlangs the queue grows without end, "
            "so it has no steady state to simulate. Add agents, or give a patience or a line limit."
        )
    rng = np.random.default_rng(DEFAULT_SEED if seed is None else seed)
    sample = sample or DEFAULT_SAMPLE
    if queue.forecast_error[0]:
        batches = _stratified_batches(queue, staffed, run_length, sample, rng)
    else:
        batches = _batches_of_one_run(queue, agents, run_length, sample, rng)

    estimates = _estimate_measures(queue, staffed, run_length, batches)
    if queue.forecast_error[0] and never_leaving(queue)[0] and not queue.model.has_line_limit:
        # On some days the agents cannot keep up, whether or not this run drew one.
        estimates |= dict.fromkeys(_ENDLESS_MEASURES, Estimate(math.inf, math.inf))
    return estimates


def _refuse_fractional_agents(agents: float) -> None:
    """Raise `OutOfRangeError` unless the number of agents is whole."""
    if agents % 1:
        fewer = math.floor(agents)
        raise OutOfRangeError(
            f"A simulation needs whole agents, not {agents:g}. Give {fewer} or {fewer + 1}."
        )


def _refuse_fractional_places(queue: Queue, agents: Floats) -> None:
    """Raise `OutOfRangeError` unless the agents' chat places, and any reserve, are whole.

    The places are agents × concurrency, up to the lines. The reserve is the agents kept idle for calls.
    """
    places = queue.places(agents).round(_DECIMALS_OF_PLACES)
    reserve = np.nan_to_num(queue.reserve)
    if places[0] % 1 or reserve[0] % 1:
        raise OutOfRangeError(
            "A simulation needs a whole reserve, and whole chat places: agents × concurrency. Round them."
        )


def _batches_of_one_run(
    queue: Queue, agents: float, run_length: RunLength, sample: int, rng: np.random.Generator
) -> list[BatchTotals]:
    """Warm a run up, and return the totals of each batch of the `sample` or so calls that follow."""
    batch_count, batch_size = run_length.batches(sample)
    run = SteadyRun(queue, agents, run_length.attempt_rate, rng)
    run.play(run_length.warm_up)
    return [run.play(batch_size) for _ in range(batch_count)]


def _stratified_batches(
    queue: Queue, agents: Floats, at_forecast: RunLength, sample: int, rng: np.random.Generator
) -> list[BatchTotals]:
    """Simulate FEWEST_BATCHES independent batches under forecast error, and return each one's totals by name.

    The range of the day's volume is cut into equally likely strata, and each batch adds up a run at a volume
    drawn from each. `at_forecast` sizes a run at the volume that was forecast, of about `sample` calls in
    all. Raise `OutOfRangeError` if every lost caller retries.
    """
    if queue.model.retry == 1:
        raise OutOfRangeError(
            "With forecast_error, a retry of 100% snowballs on busy days. Give a lower one."
        )
    _, batch_size = at_forecast.batches(sample, most_batches=FEWEST_BATCHES)
    strata = int(np.clip(batch_size // at_forecast.warm_up, _FEWEST_STRATA, _MOST_STRATA))
    batches = []
    for _ in range(FEWEST_BATCHES):
        totals: BatchTotals = defaultdict(float)
        quantiles = (np.arange(strata) + rng.random(strata)) / strata
        for factor in volume_factors(queue.forecast_error, quantiles):
            day = replace(queue, arrival_rate=queue.arrival_rate * factor, forecast_error=np.zeros(1))
            stratum_totals = _play_stratum(day, agents, at_forecast, batch_size // strata, rng)
            for name, total in stratum_totals.items():
                totals[name] += total
        batches.append(totals)
    return batches


def _play_stratum(
    day: Queue, agents: Floats, at_forecast: RunLength, call_count: int, rng: np.random.Generator
) -> BatchTotals:
    """Warm up and simulate about `call_count` calls to the queue `day`, and return weighted totals by name.

    `day` has one volume drawn under forecast error. All totals but those of queue length are multiplied by
    its attempt rate over that of `at_forecast`. Runs at different volumes then stand for the same length of
    time, so that they can be added up.
    """
    run_length = RunLength(day, agents)
    longest_warm_up = _LONGEST_WARM_UP * max(at_forecast.warm_up, call_count)
    # A queue too slow to warm up starts with a backlog of its usual size. Every run makes the draw.
    usual_backlog = min(run_length.asa, _ENDLESS_BACKLOG) * rng.exponential()
    backlog = usual_backlog if run_length.warm_up > longest_warm_up else 0.0
    run = SteadyRun(day, agents[0], run_length.attempt_rate, rng, backlog)
    if not run_length.is_endless:
        run.play(min(run_length.warm_up, longest_warm_up))

    totals = run.play(call_count + 1)
    if run_length.is_endless:
        # Every place is busy all the time, however much work the calls bring.
        totals["work"] = totals["seconds"] * agents[0] * day.concurrency[0]

    # The runs have as many calls each, but a busy day has more than a quiet one in the same time.
    weight = run_length.attempt_rate / at_forecast.attempt_rate
    for name in totals.keys() - _QUEUE_TOTALS:
        totals[name] *= weight
    return totals


def _estimate_measures(
    queue: Queue, agents: Floats, run_length: RunLength, batches: list[BatchTotals]
) -> dict[str, Estimate]:
    """Return each measure over all the batches, with its 95% half-width, by the measure's name.

    The half-width is the jackknife's, but no less than the floor that `run_length` sets for rare events. Both
    numbers are at least 0, and at most 1 for a share.
    """
    sums = {}
    for name in batches[0]:
        sums[name] = np.array([batch[name] for batch in batches])
    places = agents * queue.concurrency
    jackknife = Tally(queue, places, jackknife_sums(sums))
    by_batch = Tally(queue, places, sums)

    estimates = {}
    for name in MEASURES:
        highest = 1.0 if name in SHARES else math.inf
        jackknife_values = np.clip(getattr(jackknife, name), 0.0, highest)
        least_width = run_length.least_half_width(name, getattr(by_batch, name), sums)
        width = np.clip(half_width(jackknife_values, name), least_width, highest)
        estimates[name] = Estimate(float(jackknife_values[0]), float(width))
    return estimates
