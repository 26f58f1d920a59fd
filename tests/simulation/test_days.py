import numpy as np
import pytest
from scipy.linalg import expm
from scipy.stats import hypergeom

from tests.simulation.experiments import agents, experiment
from xlqueue.queueing.distributions import Exponential, Fixed, Lognormal
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import Model


def assert_near(band, truth, rows=slice(None)):
    """Within two half-widths, which is about four standard errors."""
    width = np.maximum(band.high - band.value, band.value - band.low)
    assert (np.abs(band.value - truth)[rows] <= 2 * width[rows] + 1e-12).all()


def forward_equations(rates, roster, seconds, aht, patience, room, overtime=False):
    """Each interval's chance of a free agent, and its hang-ups, from the chain of (busy, waiting)."""
    states = [(busy, waiting) for busy in range(max(roster) + 1) for waiting in range(room + 1)]
    chances, free, hang_ups = np.eye(len(states))[0], [], []
    for rate, staffed, before in zip(rates, roster, [0, *roster], strict=False):
        if overtime and staffed < before:
            # Those who stay are any of the agents, and the leavers take their calls out of the chain.
            counts = np.arange(max(roster) + 1)
            staying = np.nan_to_num(hypergeom.pmf(counts[:, None], before, counts, staffed))
            chances = (staying @ chances.reshape(-1, room + 1)).ravel()

        def settled(busy, waiting, staffed=staffed):
            taken = min(waiting, max(staffed - busy, 0))
            return states.index((busy + taken, min(waiting - taken, room)))

        size = len(states)
        generator = np.zeros((size, size))
        for here, (busy, waiting) in enumerate(states):
            generator[here, settled(busy, waiting + 1)] += rate
            generator[here, settled(max(busy - 1, 0), waiting)] += busy / aht
            generator[here, settled(busy, max(waiting - 1, 0))] += waiting / patience
        generator -= np.diag(generator.sum(axis=1))
        chances = np.bincount([settled(*state) for state in states], chances, size)
        # The corner of this exponential is the integral of the chain's own.
        both = expm(np.block([[generator, np.eye(size)], [np.zeros((size, 2 * size))]]) * seconds)
        time_in, chances = chances @ both[:size, size:], chances @ both[:size, :size]
        busy, waiting = np.array(states).T
        free.append(time_in[busy < staffed].sum() / time_in[(busy < staffed) | (waiting < room)].sum())
        hang_ups.append(time_in @ waiting / patience)
    return np.array(free), np.array(hang_ups)


@pytest.mark.parametrize("overtime", [False, True])
def test_a_changing_markov_queue_follows_its_forward_equations(overtime):
    calls, roster = np.array([6, 20, 30, 8, 14, 3, 0]), [3, 6, 10, 3, 7, 2, 2]
    free, hang_ups = forward_equations(calls / 900, roster, 900, 300, 150, 5, overtime)
    day = experiment(calls, 15, 300, 0, Exponential(150), Model(waiting_room=5), overtime=overtime)
    trial = day.run(agents(*roster), 1500)
    band = trial.band("service_level")
    assert_near(band, free, slice(-1))
    assert np.nanmax(band.high - band.low) < 0.06
    assert trial.sums["reneged"].sum() / 1500 == pytest.approx(hang_ups.sum(), rel=0.05)


def test_bands_cover_the_forward_equations():
    calls, roster = np.array([6, 20, 30, 8, 14, 3]), [9, 8, 11, 3, 7, 2]
    free, _ = forward_equations(calls / 900, roster, 900, 300, 150, room=5)
    day = experiment(calls, 15, 300, 0, Exponential(150), Model(waiting_room=5))
    bands = [day.run(agents(*roster), 30, stream).band("service_level") for stream in range(80)]
    covered = [(band.low <= free) & (free <= band.high) for band in bands]
    assert 0.93 <= np.mean(covered) <= 0.99
    assert np.mean(covered, axis=0).min() >= 0.87


@pytest.mark.parametrize(
    ("patience", "model"),
    [
        (None, Model()),
        (Lognormal(100, 1), Model(balk=0.1, short_abandon=5, definition="departed")),
        (Exponential(60), Model(lines=14, retry=0.7)),
    ],
    ids=str,
)
def test_a_flat_day_round_the_clock_is_in_the_steady_state_from_its_first_interval(patience, model):
    day = experiment([100] * 4, 30, 180, 20, patience, model, round_the_clock=True)
    trial, steady = day.run(agents(12, 12, 12, 12), 200), measure(day.forecast.queue, agents(12, 12, 12, 12))
    for name in ("service_level", "abandon", "asa"):
        assert_near(trial.band(name), steady[name])


def test_each_interval_has_its_own_handle_time_patience_and_answer_time():
    day = experiment([3000] * 3, 600, [60, 90, 120], [10, 20, 40], [None, Exponential(30), Fixed(50)])
    trial, steady = day.run(agents(7, 8, 10), 20), measure(day.forecast.queue, agents(7, 8, 10))
    assert_near(trial.band("service_level"), steady["service_level"])
    assert_near(trial.band("abandon"), steady["abandon"], slice(1, None))


def test_retries_follow_the_calls_lost_in_the_simulation_rather_than_in_the_formulas():
    day = experiment([200, 20], 30, 900, 20, Exponential(30), Model(retry=0.5))
    sums = day.run(agents(110, 14), 300).sums
    lost = sums["reneged"][:, 1].sum()
    assert lost > 2 * 20 * 300 * 0.5
    assert sums["answered"][:, 1].sum() + lost == pytest.approx(20 * 300 + 0.5 * lost, rel=0.04)


def test_midnight_carries_over_only_round_the_clock():
    def first_interval(**forecast):
        return experiment([5, 200], 30, 600, **forecast).run(agents(4, 75), 50).band("service_level").value[0]

    assert first_interval(round_the_clock=True) < 0.1 < 0.9 < first_interval()


def test_the_next_mornings_agents_answer_the_last_callers_of_the_night():
    sums = experiment([5, 5], 30, 60, round_the_clock=True).run(agents(4, 0), 20).sums
    assert sums["answered"][:, 1].sum() > 0 == sums["reneged"].sum()


@pytest.mark.parametrize("closed", [{"calls": [60, 0, 1]}, {"calls": [60, 1], "start": [0, 80_000]}])
def test_the_queue_is_cleared_at_closing_time(closed):
    day = experiment(minutes=300, aht=600, **closed)
    trial = day.run(agents(*[2 * (calls > 0) for calls in closed["calls"]]), 100)
    assert trial.sums["reneged"].sum() == 0
    assert trial.band("asa").value[0] < 3000
    assert trial.band("service_level").value[-1] > 0.9


def test_callers_to_an_unstaffed_interval_wait_for_the_next_shift():
    trial = experiment([30, 0], 30, 1, within=180).run(agents(0, 50), 200)
    assert_near(trial.band("service_level"), 0.1, 0)
    assert_near(trial.band("asa"), 900, 0)
    assert np.isnan(trial.band("service_level").value[1])


def test_a_fraction_of_an_agent_comes_on_that_share_of_days():
    day = experiment([1000], 600, 144, patience=Exponential(60))
    four, five = (measure(day.forecast.queue, agents(count))["abandon"] for count in (4, 5))
    assert_near(day.run(agents(4.25), 200).band("abandon"), 0.75 * four + 0.25 * five)


def test_a_day_larger_than_a_chunk_keeps_every_call_in_its_interval():
    calls = np.array([30_000, 0, 10, 45_000])
    sums = experiment(calls, 30, 1).run(agents(40, 40, 40, 40), 2).sums
    assert (np.abs(sums["answered"].sum(axis=0) - 2 * calls) <= 4 * np.sqrt(2 * calls)).all()


def test_rosters_on_one_stream_meet_the_same_callers():
    def callers(count, stream):
        sums = experiment([50, 80], 30, 180, 20, Exponential(60)).run(agents(count, count), 5, stream).sums
        return (sums["answered"] + sums["reneged"]).tolist()

    assert callers(5, 0) == callers(12, 0) != callers(12, 1)
