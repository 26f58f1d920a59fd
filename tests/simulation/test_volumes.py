"""Forecast error in both simulators, against sums over the rate."""

import math

import numpy as np
import pytest
from scipy import stats

from xlqueue.queueing.distributions import Exponential
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import Queue
from xlqueue.simulation import simulate
from xlqueue.simulation.days import Scenario
from xlqueue.simulation.trial import Experiment, Trial


def over_the_rate(error, staff, patience, names):
    factors = stats.gamma.ppf((np.arange(2000) + 0.5) / 2000, error**-2, scale=error**2)
    return factors, measure(Queue.of(0.05 * factors, 240, 20, patience), np.full(2000, float(staff)), names)


@pytest.mark.parametrize("patience", [Exponential(180), None])
def test_one_interval_weighs_shares_by_callers_and_occupancy_by_time(patience):
    factors, each = over_the_rate(0.2, 15, patience, ["service_level", "occupancy", "queue_mean"])
    found = simulate(Queue.of(0.05, 240, 20, patience, forecast_error=0.2), 15, sample=100_000)
    right = {"service_level": np.average(each["service_level"], weights=factors)}
    right |= {name: each[name].mean() for name in ("occupancy", "queue_mean")[: 2 if patience else 1]}
    for name, value in right.items():
        assert abs(found[name].value - value) < 1.5 * found[name].half_width < 0.2 * value, name
    assert math.isinf(found["asa"].value) == (patience is None)


def test_each_date_has_one_factor_of_its_own():
    # With agents to spare every call is answered, so the sums count the calls.
    queue = Queue.of(np.full(4, 0.5), 1, forecast_error=0.3)
    forecast = Scenario(queue, np.array([0.0, 3600, 86_400, 90_000]), np.full(4, 3600.0))
    experiment = Experiment(forecast, {}, (1,))
    calls = np.vstack([experiment.run(np.full(4, 30.0), 12, run).sums["answered"] for run in range(15)])
    assert calls.mean() == pytest.approx(1800, rel=0.05)
    assert calls.std(axis=0) / 1800 == pytest.approx(0.3, rel=0.2)
    assert np.corrcoef(calls.T)[0, 1:] == pytest.approx([1, 0, 0], abs=0.2)


def test_the_share_of_days_on_target_is_the_chance_of_a_volume_that_the_agents_can_carry():
    _, each = over_the_rate(0.2, 15, Exponential(180), ["service_level"])
    queue = Queue.of([0.05], 240, 20, Exponential(180), forecast_error=0.2)
    day = Scenario(queue, np.zeros(1), np.full(1, 86_400.0))
    trial = Experiment(day, {"target": 0.8}, (1,)).run(np.full(1, 15.0), 120)
    right = (each["service_level"] >= 0.8).mean()
    assert Trial.pooled([trial]).share_of_days_met == pytest.approx(right, abs=0.05)
