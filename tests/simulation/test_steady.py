import math
import tracemalloc

import numpy as np
import pytest

from tests.paper_tables import AGENTS, SIMULATED
from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.deadline import OutOfTimeError, time_limit
from xlqueue.queueing.distributions import Curve, Exponential, Fixed, Gamma, Lognormal, Uniform, Weibull
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import Model, Queue
from xlqueue.queueing.steady.solution import MEASURES, SHARES
from xlqueue.simulation import simulate

# Two half-widths are about four standard errors, which suits hundreds of comparisons.
WIDTHS = 2


def assert_agrees(estimate, truth):
    assert abs(estimate.value - truth) <= WIDTHS * estimate.half_width


def exact(queue, agents):
    return {name: values[0] for name, values in measure(queue, np.array([float(agents)])).items()}


@pytest.mark.parametrize("column", [c for c in SIMULATED if c.table in (3, 5, 6)][::2], ids=str)
def test_agrees_with_the_papers_simulations(column):
    within = max(entry.within for entry in column.entries)
    estimates = simulate(column.queue(within, aht_shape=column.handle_time), AGENTS, sample=400_000)
    for entry in column.entries:
        if entry.within in (0, within):
            value, width = estimates[entry.measure]
            assert abs(value - entry.value) <= WIDTHS * math.hypot(width, entry.half_width), entry


@pytest.mark.parametrize(
    ("patience", "model"),
    [
        (None, Model()),
        (None, Model(lines=7, balk=0.2)),
        (None, Model(waiting_room=0)),
        (Fixed(20.0), Model(definition="departed", short_abandon=20)),
        (Weibull(60, 0.6), Model(definition="departed", short_abandon=5, balk=0.1)),
        (Exponential(40), Model(definition="departed", short_abandon=30)),
        (Uniform(10, 90), Model(definition="virtual", waiting_room=3, balk=0.3)),
        (Lognormal(50, 2), Model(definition="answered", retry=0.6, lines=8)),
        (Curve((10, 60, 61), (0.9, 0.4, 0.4)), Model(short_abandon=8)),
        (Gamma(30, 0.5), Model(balk=1)),
    ],
    ids=str,
)
def test_every_measure_agrees_with_the_exact_solution(patience, model):
    queue = Queue.of(4 / 100, 100, 20, patience, model)
    estimates = simulate(queue, 5, sample=150_000)
    assert list(estimates) == list(MEASURES)
    for name, truth in exact(queue, 5).items():
        assert estimates[name].value == pytest.approx(truth, abs=WIDTHS * estimates[name].half_width + 1e-12)
    assert estimates["service_level"].half_width < 0.02


@pytest.mark.parametrize("shape", [Fixed(1.0), Gamma(1.0, 0.5), Lognormal(1.0, 2.0)], ids=str)
def test_one_agent_waits_as_pollaczek_and_khinchine_say(shape):
    estimates = simulate(Queue.of(0.006, 100, model=Model(aht_shape=shape)), 1, sample=200_000)
    assert_agrees(estimates["asa"], 100 * 0.6 / 0.4 * (1 + shape.scv) / 2)


def test_blocking_is_erlang_b_whatever_the_handle_times():
    queue = Queue.of(2, 1, model=Model(lines=3, aht_shape=Lognormal(1.0, 4.0)))
    assert_agrees(simulate(queue, 3, sample=100_000)["p_block"], 4 / 19)


def test_retries_balance_the_calls_that_the_simulation_loses():
    estimates = simulate(Queue.of(12, 1, patience=Exponential(1), model=Model(retry=0.5)), 10, sample=200_000)
    lost = estimates["abandon"].value
    assert 10 * estimates["occupancy"].value == pytest.approx(12 * (1 - lost) / (1 - 0.5 * lost), rel=0.01)


def test_agents_beyond_the_lines_stand_idle():
    estimates = simulate(Queue.of(2, 1, model=Model(lines=3)), 6, sample=50_000)
    assert_agrees(estimates["occupancy"], 2 * (1 - 4 / 19) / 6)


@pytest.mark.parametrize(
    ("queue", "agents"),
    [
        (Queue.of(2000, 1, 0.01, Exponential(1)), 2000),
        (Queue.of(150, 1, 0.1, Exponential(30)), 100),
        (Queue.of(12, 1, 0.1, None, Model(waiting_room=2000)), 10),
    ],
    ids=["big", "patient in overload", "a room that is slow to fill"],
)
def test_a_small_sample_of_a_slow_queue_is_still_warmed_up(queue, agents):
    estimate, truth = simulate(queue, agents, sample=1000)["system_mean"], exact(queue, agents)["system_mean"]
    assert_agrees(estimate, truth)
    assert estimate.half_width < 0.03 * truth


@pytest.mark.parametrize(
    ("queue", "agents"),
    [
        (Queue.of(8, 1, 0.1), 10),
        (Queue.of(20, 1, 0.1, Gamma(1, 0.5), Model(waiting_room=10)), 19),
        (Queue.of(10, 1, 0.1, Exponential(1)), 23),
    ],
    ids=["Erlang C", "full model", "waits seldom seen"],
)
def test_intervals_cover_the_exact_values(queue, agents):
    truth, runs = exact(queue, agents), [simulate(queue, agents, seed, 5000) for seed in range(80)]
    covered = [[abs(run[name].value - truth[name]) <= run[name].half_width for run in runs] for name in truth]
    assert np.mean(covered) >= 0.93
    assert np.mean(covered, axis=1).min() >= 0.85


def test_intervals_are_no_wider_than_the_spread_between_runs_calls_for():
    runs = np.array(
        [simulate(Queue.of(8, 1, 0.1, Exponential(1)), 9, seed, 8000)["asa"] for seed in range(60)]
    )
    assert runs[:, 1].mean() / (1.96 * runs[:, 0].std()) == pytest.approx(1.1, abs=0.25)


def test_an_event_never_seen_is_not_called_impossible_unless_it_is():
    estimates = simulate(Queue.of(1, 1, 0.1, Exponential(1)), 20, sample=5000)
    assert estimates["abandon"].value == 0 < estimates["abandon"].half_width < 0.001
    assert estimates["wait_abandoned_mean"].half_width > 1 / 20
    assert estimates["p_block"] == estimates["p_balk"] == (0, 0)
    assert np.isfinite(list(estimates.values())).all()


def test_shares_stay_shares_in_overload():
    estimates = simulate(Queue.of(100, 1, 0.1, Exponential(1)), 2, sample=5000)
    assert all(0 <= number <= 1 for name in SHARES for number in estimates[name])


def test_a_seed_repeats_its_run():
    queue = Queue.of(8, 1, 0.1, Exponential(1))
    default, again, zero = (simulate(queue, 9, seed, 2000) for seed in (None, None, 0))
    assert default == again != zero


def test_no_calls_need_no_simulation():
    estimates = simulate(Queue.of(0, 300), 0)
    assert (estimates["service_level"], estimates["abandon"]) == ((1, 0), (0, 0))


def test_memory_does_not_grow_with_the_sample():
    def peak(sample):
        tracemalloc.start()
        simulate(Queue.of(2, 1, 0.1, Exponential(1), Model(waiting_room=5)), 3, sample=sample)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("xlqueue.simulation.steady_run.CHUNK", 500)
        patch.setattr("xlqueue.simulation.calls.CHUNK", 500)
        assert peak(120_000) < 1.2 * peak(15_000)


@pytest.mark.parametrize(
    ("queue", "agents", "reason"),
    [
        (Queue.of(10, 1), 10, "grows without end"),
        (Queue.of(10, 1, 1, Curve((1, 2), (0.9, 0.9))), 8, "grows without end"),
        (Queue.of(10, 1, 1, Exponential(1), Model(retry=1)), 9, "grows without end"),
        (Queue.of(10, 1), 12.5, "Give 12 or 13"),
        (Queue.of(10, 1, 1, Exponential(1)), 0, "no agents"),
        (Queue.of(999.9, 1), 1000, "sample="),
    ],
)
def test_refusals(queue, agents, reason):
    with pytest.raises(OutOfRangeError, match=reason):
        simulate(queue, agents)


def test_a_long_run_stops_at_the_deadline():
    with time_limit(0.05), pytest.raises(OutOfTimeError):
        simulate(Queue.of(8, 1), 10, sample=10**9)
