"""Test the measures against conservation laws, a birth-and-death chain and a direct simulation."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.cases import random_case
from tests.markov import birth_and_death, state_probabilities
from xlqueue.errors import OutOfRangeError
from xlqueue.queueing.distributions import Curve, Exponential, Fixed, Lognormal
from xlqueue.queueing.measures import measure, wait_quantile
from xlqueue.queueing.model import Model, Queue
from xlqueue.queueing.steady.solution import MEASURES
from xlqueue.queueing.system_distribution import system_distribution

cases = st.integers(0, 10**6).map(random_case)
both_methods = pytest.mark.parametrize("method", ["exact", "whitt"])


def solved(queue, agents, names=(*MEASURES, "attempts")):
    """Return the named measures of a queue's first interval, as plain numbers."""
    return {name: values[0] for name, values in measure(queue, np.array([float(agents)]), names).items()}


@given(cases, st.sampled_from([0, 0.6]))
def test_calls_in_equal_calls_out(case, retry):
    found = solved(case.queue(retry=retry), case.agents, ("attempts", "p_block", "abandon", "occupancy"))
    lost = found["attempts"] * (found["p_block"] + (1 - found["p_block"]) * found["abandon"])
    answered = found["occupancy"] * case.agents / case.aht
    assert answered + (1 - retry) * lost == pytest.approx(case.rate, rel=1e-8)


@given(cases)
def test_littles_law(case):
    found = solved(case.queue(), case.agents)
    entering = case.rate * (1 - found["p_block"]) * (1 - found["p_balk"])
    wait = found["p_abandon"] * found["wait_abandoned_mean"] + (1 - found["p_abandon"]) * found["asa"]
    assert entering * wait == pytest.approx(found["queue_mean"], rel=1e-7, abs=1e-12)


@given(cases, st.sampled_from(["offered", "answered", "departed", "virtual"]), st.sampled_from([0, 5]))
def test_more_agents_never_hurt(case, definition, short_abandon):
    queue = case.queue(definition=definition, short_abandon=short_abandon).take(np.zeros(5, dtype=int))
    worse_when_higher = ("abandon", "asa", "occupancy", "p_wait", "queue_mean")
    found = measure(queue, case.agents + np.array([0, 0.25, 1, 2, 30]), ("service_level", *worse_when_higher))
    assert np.diff(found["service_level"]).min() > -1e-9
    for name in worse_when_higher:
        assert np.diff(found[name]).max() < 1e-9 * (1 + found[name][0]), name


@given(cases, st.floats(0.01, 0.999))
def test_the_wait_quantile_inverts_the_share_served_in_time(case, share):
    queue = case.queue()
    agents = np.array([case.agents])
    seconds = wait_quantile(queue, agents, np.array([share]))
    reached = solved(replace(queue, within=seconds), case.agents, ["served_within"])["served_within"]
    assert reached == pytest.approx(share, abs=1e-6) if seconds[0] else reached >= share


def test_the_wait_quantile_of_erlang_c_has_its_closed_form():
    queue = Queue.of(1 / 18, 180)
    agents = np.array([14.0])
    right = math.log(solved(queue, 14)["p_wait"] / 0.05) * 180 / 4
    assert wait_quantile(queue, agents, np.array([0.95])) == pytest.approx(right, rel=1e-9)


@both_methods
@pytest.mark.parametrize("retry", [0.3, 1.0])
def test_retries_match_the_chain_iterated_to_its_fixed_point(method, retry):
    rate = 9 / 300
    for _ in range(150):
        chain = birth_and_death(rate, 300, 11, 20, 90, 4, 0.1)
        rate = 9 / 300 + retry * rate * (chain["p_block"] + (1 - chain["p_block"]) * chain["abandon"])
    model = Model(method=method, waiting_room=4, balk=0.1, retry=retry)
    found = solved(Queue.of(9 / 300, 300, 20, Exponential(90), model), 11)
    assert found["attempts"] == pytest.approx(rate, rel=1e-8)
    assert found["service_level"] == pytest.approx(chain["service_level"], abs=1e-7)


def test_service_level_definitions_and_short_abandons_match_a_direct_simulation():
    rng = np.random.default_rng(1)
    size = 400_000
    law = Lognormal(40, 2)
    patience = np.where(rng.random(size) < 0.1, 0, law.sample(rng, size))
    free = [0.0, 0.0]
    offered = np.empty(size)
    calls = zip(rng.exponential(30, size).cumsum(), rng.exponential(60, size), patience, strict=True)
    for call, (now, handle, limit) in enumerate(calls):
        offered[call] = wait = max(free[0] - now, 0)
        if wait <= limit:
            free = sorted((now + wait + handle, free[1]))
    answered = offered <= patience
    waits = np.minimum(offered, patience)
    counted = answered | (waits >= 8)
    right = {
        "offered": (answered & (waits <= 20))[counted].mean(),
        "answered": (waits <= 20)[answered].mean(),
        "departed": (waits <= 20)[counted].mean(),
        "virtual": (offered <= 20).mean(),
    }
    for definition, share in right.items():
        found = solved(
            Queue.of(1 / 30, 60, 20, law, Model(definition=definition, short_abandon=8, balk=0.1)), 2
        )
        assert found["service_level"] == pytest.approx(share, abs=0.003), definition
        assert found["abandon"] == pytest.approx((~answered)[counted].mean(), abs=0.003)


def test_a_short_abandon_is_strictly_quicker_than_its_threshold():
    plain, at, above = (
        solved(Queue.of(1 / 30, 300, 20, Fixed(5), Model(short_abandon=seconds)), 10)["abandon"]
        for seconds in (0, 5, 5.001)
    )
    assert at == pytest.approx(plain)
    assert plain > 0.1
    assert above == pytest.approx(0, abs=1e-12)


@both_methods
@pytest.mark.parametrize(
    ("patience", "model", "abandon"),
    [
        (None, {}, 0),
        (None, {"balk": 0.1}, 0.1),
        (Curve((10, 20), (0.95, 0.95)), {}, 0.05),
        (Fixed(9), {"retry": 1}, 1),
    ],
)
def test_an_endless_queue_has_no_service_level_and_infinite_waits(method, patience, model, abandon):
    found = solved(Queue.of(1 / 18, 180, 20, patience, Model(method=method, **model)), 9)
    assert (found["service_level"], found["asa"], found["occupancy"]) == (0, math.inf, 1)
    assert found["abandon"] == pytest.approx(abandon)


@pytest.mark.parametrize(("calls", "aht"), [(100, 180), (70, 180), (33, 600), (57, 600)])
def test_agents_equal_to_the_load_are_endless_however_it_rounds(calls, aht):
    assert solved(Queue.of(calls / 1800, aht), calls * aht / 1800)["asa"] == math.inf


@both_methods
def test_no_calls_and_no_agents(method):
    queue = Queue.of([0, 0, 0.1], 300, 20, Exponential(60), Model(method=method))
    found = measure(queue, np.array([0.0, 3, 0]))
    assert found["service_level"].tolist() == [1, 1, 0]
    assert found["abandon"].tolist() == [0, 0, 1]
    assert found["asa"].tolist() == [0, 0, math.inf]
    assert found["queue_mean"][2] == pytest.approx(0.1 * 60)


def test_agents_beyond_the_lines_stand_idle():
    queue = Queue.of(1 / 18, 180, model=Model(lines=10))
    full = solved(queue, 10)
    spare = solved(queue, 20)
    assert spare["p_block"] == full["p_block"] == pytest.approx(0.214582, abs=1e-6)
    assert spare["occupancy"] == pytest.approx(full["occupancy"] / 2)


@both_methods
@pytest.mark.parametrize(("patience", "room"), [(120, None), (120, 3), (None, 0), (None, None)])
def test_the_number_in_the_system_matches_the_chain(method, patience, room):
    model = Model(method=method, waiting_room=math.inf if room is None else room, balk=0.2)
    found = system_distribution(Queue.of(10 / 300, 300, 20, patience and Exponential(patience), model), 11)
    right = state_probabilities(10 / 300, 300, 11, patience, room, 0.2)
    assert found[:40] == pytest.approx(right[: min(len(found), 40)], abs=1e-10)


def test_the_number_in_a_long_queue_has_the_solvers_mean_and_variance():
    queue = Queue.of(5, 300, 20, Lognormal(400, 1))
    p = system_distribution(queue, 900)
    found = solved(queue, 900)
    waiting = np.maximum(np.arange(len(p)) - 900, 0)
    assert p @ waiting == pytest.approx(found["queue_mean"], rel=1e-9)
    assert p @ (waiting - p @ waiting) ** 2 == pytest.approx(found["queue_var"], rel=1e-7)


def test_an_endless_queue_has_no_distribution():
    with pytest.raises(OutOfRangeError, match="endless"):
        system_distribution(Queue.of(1, 300), 10)
