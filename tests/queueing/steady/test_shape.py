import math
from dataclasses import replace

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import poisson

from benchmarks import shape_accuracy, shape_cases
from tests.cases import random_case
from xlqueue.queueing.distributions import (
    Exponential,
    Fixed,
    Gamma,
    Hyperexponential,
    Lognormal,
    Uniform,
    Weibull,
)
from xlqueue.queueing.measures import measure, wait_quantile
from xlqueue.queueing.model import Model, Queue
from xlqueue.queueing.staffing import staff
from xlqueue.queueing.steady.shape.variability import variability
from xlqueue.queueing.steady.solution import MEASURES

SHAPES = (
    Fixed(1.0),
    Uniform(0, 2),
    Gamma(1.0, 0.3),
    Gamma(1.0, 4),
    Lognormal(1.0, 1),
    Lognormal(1.0, 4),
    Weibull(1.0, 0.6),
    Hyperexponential(1.0, 3),
)
EXTREME_SHAPES = (
    Gamma(1.0, 1e-6),
    Gamma(1.0, 1e4),
    Lognormal(1.0, 1e4),
    Weibull(1.0, 0.1),
    Weibull(1.0, 1000),
)

cases = st.integers(0, 10**6).map(random_case)
shapes = st.sampled_from(SHAPES)
every_shape = pytest.mark.parametrize("shape", SHAPES, ids=repr)


def solved(queue, agents, names=MEASURES):
    return {name: values[0] for name, values in measure(queue, np.array([float(agents)]), names).items()}


def centre(load, shape, patience=None, **model):
    """A queue whose unit of time is the mean handle time."""
    return Queue.of(load, 1.0, 0.1, patience, Model(aht_shape=shape, **model))


@pytest.mark.parametrize(
    ("shape", "transform"),
    [
        (Fixed(1.0), lambda rate: mpmath.exp(-rate)),
        (Uniform(0, 2), lambda rate: -mpmath.expm1(-2 * rate) / (2 * rate)),
        (Exponential(1.0), lambda rate: 1 / (1 + rate)),
        (Gamma(1.0, 4), lambda rate: (1 + 4 * rate) ** -0.25),
    ],
)
def test_variability_matches_the_closed_form_laplace_transform(shape, transform):
    rates = np.geomspace(1e-12, 1e8, 41)
    with mpmath.workdps(60):
        right = [float(1 / (1 - transform(rate)) - 1 / rate) for rate in map(mpmath.mpf, rates)]
    assert variability(shape, rates) == pytest.approx(right, rel=1e-4)


@pytest.mark.parametrize(
    "shape", [Exponential(1.0), Gamma(1.0, 1), Weibull(1.0, 1), Hyperexponential(1.0, 1)], ids=repr
)
@pytest.mark.parametrize("patience", [None, Lognormal(1.0, 2)])
def test_exponential_handle_times_stay_exact_under_any_name(shape, patience):
    assert solved(centre(20, shape, patience), 22) == solved(centre(20, None, patience), 22)


def test_a_shape_next_to_the_exponential_gives_nearly_its_figures():
    nearly = solved(centre(20, Gamma(1.0, 1.00001), Gamma(1.0, 0.5), waiting_room=9), 22)
    assert nearly == pytest.approx(solved(centre(20, None, Gamma(1.0, 0.5), waiting_room=9), 22), rel=3e-5)


@every_shape
def test_with_no_waiting_room_the_shape_has_no_effect(shape):
    erlang_b = solved(centre(20, None, Exponential(1.0), waiting_room=0), 22)
    assert solved(centre(20, shape, Exponential(1.0), waiting_room=0), 22) == erlang_b
    sliver = solved(centre(20, shape, Exponential(1.0), lines=22), np.nextafter(22, 0), ["p_block"])
    assert sliver["p_block"] == pytest.approx(erlang_b["p_block"], rel=1e-9)


def test_the_papers_method_ignores_the_shape():
    shaped, plain = (centre(20, shape, Gamma(1.0, 0.5), method="whitt") for shape in (Fixed(1.0), None))
    assert solved(shaped, 22) == solved(plain, 22)


@every_shape
@pytest.mark.parametrize("load", [0.1, 0.6, 0.99])
def test_one_agent_follows_pollaczek_khinchine(shape, load):
    found, wait = solved(centre(load, shape), 1), load / (1 - load) * (1 + shape.scv) / 2
    assert (found["p_wait"], found["asa"], found["queue_mean"]) == pytest.approx((load, wait, load * wait))


@every_shape
def test_heavy_traffic_scales_the_wait_by_kingmans_factor(shape):
    shaped, plain = (solved(centre(49.99, each), 50)["asa"] for each in (shape, None))
    assert shaped / plain == pytest.approx((1 + shape.scv) / 2, rel=2e-3)


@pytest.mark.parametrize(
    ("load", "agents"), [(1, 2), (1.8, 2), (3, 5), (8, 10), (20, 25), (47, 50), (190, 200)]
)
def test_fixed_handle_times_are_near_crommelins_series_for_m_d_s(load, agents):
    n = np.arange(1, 5000)
    wait = (poisson.sf(n * agents - 1, n * load) - agents / load * poisson.sf(n * agents, n * load)).sum()
    assert solved(centre(load, Fixed(1.0)), agents)["asa"] == pytest.approx(wait, rel=0.04)


@every_shape
def test_endless_patience_is_the_limit_of_long_patience(shape):
    names = ("service_level", "asa", "p_wait", "queue_var")
    patient = solved(centre(20, shape, Exponential(1e8), balk=0.1), 22, names)
    assert patient == pytest.approx(solved(centre(20, shape, balk=0.1), 22, names), rel=1e-5)


@every_shape
def test_deep_overload_has_the_fluid_mean_and_the_diffusion_variance(shape):
    found = solved(centre(10_000, shape, Exponential(0.5)), 8000)
    noise = variability(shape, np.array(2.0))
    assert (found["abandon"], found["queue_mean"]) == pytest.approx((0.2, 1000))
    assert found["queue_var"] == pytest.approx((2000 + 8000 * noise) / 2, rel=2e-3)


@given(cases, st.sampled_from(SHAPES + EXTREME_SHAPES))
def test_any_queue_has_finite_measures_and_keeps_littles_law(case, shape):
    found = solved(case.queue(aht_shape=shape), case.agents)
    assert np.isfinite(list(found.values())).all()
    # `occupancy` is clipped to 1, so this also fails if more calls are answered than the agents can take.
    answered = case.rate * (1 - found["p_block"]) * (1 - found["abandon"])
    assert found["occupancy"] * case.agents / case.aht == pytest.approx(answered, rel=1e-7)
    entering = case.rate * (1 - found["p_block"]) * (1 - found["p_balk"])
    wait = found["p_abandon"] * found["wait_abandoned_mean"] + (1 - found["p_abandon"]) * found["asa"]
    assert entering * wait == pytest.approx(found["queue_mean"], rel=1e-6, abs=1e-12)


@given(cases, shapes, st.sampled_from(["offered", "answered", "departed", "virtual"]))
def test_more_agents_never_hurt(case, shape, definition):
    load = case.rate * case.aht
    agents = max(load - math.sqrt(load), 2) + np.linspace(0, 4, 17) * math.sqrt(load)
    queue = case.queue(aht_shape=shape, definition=definition).take(np.zeros(len(agents), dtype=int))
    found = measure(queue, agents, ("service_level", "abandon", "asa", "occupancy"))
    assert np.diff(found.pop("service_level")).min() > -1e-9
    for name, values in found.items():
        assert np.diff(values).max() < 1e-9 * (1 + values[0]), name


@given(cases, shapes, st.floats(0.01, 0.999))
def test_the_wait_quantile_inverts_the_share_served_in_time(case, shape, share):
    queue = case.queue(aht_shape=shape)
    seconds = wait_quantile(queue, np.array([case.agents]), np.array([share]))
    reached = solved(replace(queue, within=seconds), case.agents, ["served_within"])["served_within"]
    assert reached == pytest.approx(share, abs=1e-6) if seconds[0] else reached >= share


def test_a_range_agrees_with_its_single_cells():
    rng = np.random.default_rng(1)
    load, aht = rng.uniform(1, 60, 90), rng.uniform(100, 400, 90)
    patience = [
        None if row % 9 == 0 else Lognormal(mean, 1) for row, mean in enumerate(rng.uniform(50, 500, 90))
    ]
    queue = Queue.of(load / aht, aht, 20, patience, Model(aht_shape=Lognormal(1.0, 2), lines=55))
    agents = load + 2
    together = measure(queue, agents)
    for row in range(0, 90, 6):
        alone = solved(queue.take([row]), agents[row])
        assert {name: values[row] for name, values in together.items()} == pytest.approx(alone, rel=1e-7)


@every_shape
def test_fractional_staffing_just_meets_the_target(shape):
    queue = centre(30, shape, Lognormal(1.0, 1), retry=0.3)
    agents = staff(queue, {"target": 0.8}, fractional=True).agents[0]
    assert solved(queue, agents, ["service_level"])["service_level"] == pytest.approx(0.8, abs=1e-7)


@pytest.mark.parametrize("group", sorted(set(shape_cases.GROUPS)))
def test_every_measure_improves_on_held_out_simulations(group):
    without, corrected = (shape_accuracy.held_out_errors(group, each) for each in (False, True))
    for name, errors in corrected.items():
        assert np.mean(errors) < 0.6 * np.mean(without[name]), name
    assert np.mean(corrected["service_level"]) < 0.004
    assert np.mean(corrected["asa"]) < 0.03
    if group != "no patience":
        assert np.mean(corrected["abandon"]) < 0.015


def test_every_measure_improves_on_the_papers_tables_5_and_6():
    without, corrected = (shape_accuracy.paper_errors(each) for each in (False, True))
    for name, errors in corrected.items():
        assert np.mean(errors) < 0.5 * np.mean(without[name]), name
    assert max(corrected["p_abandon"]) < 0.02


def test_a_stored_simulation_can_be_made_again():
    number = 11
    [stored] = [results for case, results in shape_cases.read(False) if case == shape_cases.draw_case(number)]
    again = shape_cases.simulate_case(shape_cases.draw_case(number), seed=number + 1000)
    for name in ("abandon", "asa", "p_wait", "service_level_20"):
        assert again[name] == pytest.approx(stored[name], rel=0.02)
