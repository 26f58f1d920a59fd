import numpy as np

from tests.simulation.experiments import agents, experiment
from xlqueue.queueing.distributions import Exponential
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import Model, Queue
from xlqueue.simulation.trial import real_misses


def test_hundreds_of_intervals_exactly_on_target_are_seldom_marked():
    on_target = measure(Queue.of(20 / 900, 180, 20, Exponential(90)), agents(6))["service_level"]
    day = experiment(
        [20] * 200, 15, 180, 20, Exponential(90), limits={"target": on_target}, round_the_clock=True
    )
    trials = [day.run(np.full(200, 6.0), 15, stream) for stream in range(20)]
    assert min((trial.shortfall > 0).sum() for trial in trials) > 60
    assert sum(real_misses(trial.chance).any() for trial in trials) <= 3


def test_one_real_miss_among_hundreds_is_marked():
    roster = np.full(200, 7.0)
    roster[120] = 4
    trial = experiment([20] * 200, 15, 180, 20, Exponential(90)).run(roster, 40)
    assert np.flatnonzero(real_misses(trial.chance)).tolist() == [120]


def test_a_call_or_two_that_were_late_prove_nothing():
    trial = experiment([0.05] * 50, 30, 60, limits={"target": 0.5}).run(np.zeros(50), 10)
    assert np.nanmax(trial.band("service_level").value) == 0
    assert not real_misses(trial.chance).any()


def test_each_limit_can_be_missed_on_its_own():
    nan = np.nan
    limits = {
        "target": [0.95, 0.5, 0.5, 0.5],
        "max_abandon": [nan, 0.01, nan, 0.2],
        "max_asa": [nan, nan, 2, 60],
    }
    trial = experiment([100] * 4, 30, 180, 20, Exponential(90), limits=limits).run(np.full(4, 11.0), 40)
    assert real_misses(trial.chance).tolist() == (trial.shortfall > 0).tolist() == [True, True, True, False]


def test_an_interval_whose_calls_are_all_blocked_is_a_miss():
    trial = experiment([20], 30, 60, model=Model(waiting_room=0)).run(agents(0), 10)
    assert trial.band("p_block").value[0] == 1
    assert real_misses(trial.chance)[0]


def test_a_band_allows_for_what_was_never_seen():
    band = experiment([10], 30, 60).run(agents(20), 30).band("service_level")
    assert 0.95 < band.low[0] < band.value[0] == band.high[0] == 1


def test_bands_allow_for_the_feedback_of_retries():
    day = experiment([50] * 12, 30, 180, 20, Exponential(90), Model(retry=0.9), round_the_clock=True)
    roster = np.full(12, 5.0)
    truth = measure(day.forecast.queue, roster)["abandon"]
    bands = [day.run(roster, 15, stream).band("abandon") for stream in range(12)]
    assert np.mean([(band.low <= truth) & (truth <= band.high) for band in bands]) >= 0.92


def test_benjamini_and_hochberg_step_up():
    chance = np.array([0.029, 0.5, 0.001, 0.025, 1.0])
    assert real_misses(chance).tolist() == [True, False, True, True, False]
