"""The quick ways to the fewest agents, against plain bracketing and against the measures themselves."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize

from xlqueue.queueing.distributions import Curve, Exponential, Fixed, Gamma, Lognormal
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import Model, Queue
from xlqueue.queueing.staffing import bracketing, fewest_agents, newton, staff
from xlqueue.queueing.staffing.limits import bounds_of, margins, take_bounds

CURVE = Curve((7, 20, 60, 300), (0.98, 0.93, 0.83, 0.5))
TARGET = {"target": 0.8}
RANGES = {
    "no patience": (None, Model(), TARGET | {"max_abandon": 0.05}),
    "limits that take turns": (
        Exponential(120),
        Model(),
        TARGET | {"max_abandon": 0.06, "max_occupancy": 0.9},
    ),
    "a curve and a shape": (CURVE, Model(aht_shape=Lognormal(1, 1.5)), TARGET),
    "retries": (Fixed(40), Model(retry=0.5, balk=0.1), TARGET),
    "blocked calls are late": (None, Model(waiting_room=3), TARGET),
    "blocking has its own limit": (Exponential(200), Model(waiting_room=8), TARGET | {"max_block": 0.2}),
    "lines run out": (Exponential(60), Model(lines=36), TARGET),
    "chat": (Gamma(90, 0.5), Model(chat_times=(3, 4, 5)), {"max_asa": 15}),
    "stability takes over": (Curve((30, 60), (0.8, 0.8)), Model(), {"max_abandon": 0.17}),
}


def year(law, model, size, **options):
    rng = np.random.default_rng(5)
    aht = rng.uniform(200, 320, size)
    return Queue.of(rng.uniform(16, 45, size) / aht, aht, 20, law, model, **options)


@pytest.fixture
def solved(monkeypatch):
    """The size of each set of intervals that is searched in full."""
    sizes, search = [], fewest_agents.search

    def counting(queue, *others, **more):
        sizes.append(len(queue))
        return search(queue, *others, **more)

    monkeypatch.setattr(fewest_agents, "search", counting)
    return sizes


@pytest.mark.parametrize("fractional", [False, True])
@pytest.mark.parametrize("name", RANGES)
def test_a_long_range_gets_the_answers_of_short_ones(name, fractional):
    law, model, limits = RANGES[name]
    queue = year(law, model, 800 * len(limits))
    found, alone = (staff(each, limits, 0, fractional) for each in (queue, queue.take(slice(200))))
    np.testing.assert_allclose(found.agents[:200], alone.agents, rtol=2e-9)
    assert found.limited_by[:200].tolist() == alone.limited_by.tolist()


@pytest.mark.parametrize("fractional", [False, True])
def test_each_queue_of_a_long_range_is_interpolated_on_its_own(fractional, solved):
    size = 8000
    second, third = np.arange(size) % 2 == 0, np.arange(size) % 4 < 2
    reserve, concurrency = np.where(second, 3, math.nan), np.where(second, 1, np.linspace(1, 3, size))
    queue = year(Exponential(120), Model(), size, reserve=reserve, concurrency=concurrency)
    limits = {"target": np.where(third, 0.9, 0.7)}
    agents, bounds = staff(queue, limits, 0, fractional).agents, bounds_of(limits, size)
    assert sum(solved) < size / 4
    assert margins(queue, agents, bounds).min() >= 0
    assert margins(queue, agents * (1 - 1e-8) if fractional else agents - 1, bounds)[0].max() < 0


@pytest.mark.parametrize(("reserve", "least", "all_met"), [(20, 0, True), (5, 0, False), (20, 300, False)])
def test_a_long_blended_range_never_has_too_many_agents_for_its_occupancy(reserve, least, all_met):
    queue = year(Exponential(120), Model(), 1000, reserve=reserve)
    limits = TARGET | {"max_occupancy": 0.93, "min_agents": least}
    found = staff(queue, limits).agents
    trials = np.arange(max(least, 15), max(least, 15) + 80.0)
    rows = np.arange(40).repeat(len(trials))
    each = measure(queue.take(rows), np.tile(trials, 40), ["service_level", "occupancy"])
    meets = ((each["service_level"] >= 0.8) & (each["occupancy"] <= 0.93)).reshape(40, -1)
    np.testing.assert_equal(found[:40], np.where(meets.any(axis=1), trials[meets.argmax(axis=1)], np.nan))
    assert meets.any(axis=1).all() == all_met


def test_a_range_that_runs_out_of_lines_never_tries_a_part_of_one_place_to_wait(monkeypatch):
    """That is a hundred times slower to solve."""
    rooms, real = [], fewest_agents.margins

    def watching(queue, agents, bounds):
        rooms.extend(queue.room(agents))
        return real(queue, agents, bounds)

    monkeypatch.setattr(fewest_agents, "margins", watching)
    monkeypatch.setattr(bracketing, "margins", watching)
    assert np.isnan(staff(year(CURVE, Model(lines=12), 1100, reserve=0.6), TARGET).agents).all()
    assert rooms
    assert not any(0 < room < 1 for room in rooms)


def test_occupancy_that_is_met_exactly_survives_interpolation():
    load = np.tile(np.arange(90.0, 260, 9), 50)
    assert (
        staff(Queue.of(load / 180, 180), {"max_occupancy": 0.9}).agents.tolist() == (load // 9 * 10).tolist()
    )


@pytest.mark.parametrize("retry", [0, 0.3, 0.9, 1])
@pytest.mark.parametrize("load", [0.4, 30, 5000])
def test_newtons_method_finds_agents_and_retries_together(load, retry):
    queue = Queue.of(load / 300, 300, 20, CURVE, Model(retry=retry, waiting_room=20))
    bounds = bounds_of({"target": 0.8, "max_abandon": 0.1}, 1)

    def worst(agents):
        return margins(queue, np.array([agents]), bounds).min()

    right = optimize.brentq(worst, load * (0.9 if retry < 1 else 1.0001), 2 * load + 5, xtol=1e-13)
    start, one = np.array([right + math.sqrt(right) / 4]), np.ones(1)
    agents, binding = newton.fractional_agents(queue, bounds, start, one, 0 * one, 1e6 * one)
    assert agents == pytest.approx(right, rel=5e-10)
    assert margins(queue, agents * (1 - 1e-7), take_bounds(bounds, [0]))[binding[0]] < 0


@pytest.mark.parametrize("model", [Model(waiting_room=12, aht_shape=Lognormal(1, 2)), Model(lines=50)])
def test_a_block_with_limited_room_gives_each_interval_its_own_measures(model):
    queue = year(CURVE, model, 300)
    queue = replace(queue, arrival_rate=np.linspace(0.13, 0.15, 300))
    agents = queue.load + 1
    together, alone = measure(queue, agents), measure(queue.take(slice(0, 300, 30)), agents[::30])
    for name, values in alone.items():
        assert together[name][::30] == pytest.approx(values, rel=1e-8), name


@pytest.mark.parametrize("reserve", [3, 6])
def test_a_long_blended_range_is_refused_just_where_short_ones_are(reserve):
    queue = year(Exponential(120), Model(), 1600, reserve=reserve)
    limits = {"target": 0.7, "max_occupancy": 0.95 if reserve == 3 else 0.9}
    found, alone = (staff(each, limits) for each in (queue, queue.take(slice(300))))
    np.testing.assert_array_equal(found.agents[:300], alone.agents)
    assert {row: why for row, why in found.problems.items() if row < 300} == alone.problems
    assert 0 < len(alone.problems) < 300
