"""Test the exact method against high-precision integrals, a Markov chain and the paper's simulations."""

import math

import mpmath as mp
import numpy as np
import pytest

from tests.cases import FAMILIES, Case, error, log_uniform, random_agents, random_case, random_law
from tests.high_precision import reference_measures
from tests.markov import birth_and_death
from tests.paper_tables import AGENTS, SIMULATED
from xlqueue.queueing.distributions import Curve, Exponential, Fixed, Gamma, Lognormal, Uniform, Weibull
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import Model, Queue
from xlqueue.queueing.steady.solution import MEASURES, SHARES

# The promise is 1e-6 on shares and 1e-5 on the rest.
TOLERANCE = 1e-8
HARD_CASES = {
    "overload against a wall": Case(10_000 / 300, 300, 300, 20, Fixed(3600), None, 0),
    "overload with a narrow peak": Case(10_000 / 300, 300, 5000, 1500, Lognormal(3600, 2), None, 0),
    "abandons one in 1e400": Case(100 / 300, 300, 600, 20, Lognormal(3600, 0.01), None, 0),
    "flat up to a full room": Case(1000 / 60, 60, 1000, 10, None, 300, 0),
    "singular at zero": Case(0.1 / 1800, 1800, 0.4, 5, Weibull(15, 0.35), None, 0.1),
    "some never leave": Case(12 / 300, 300, 10, 20, Curve((30, 60), (0.8, 0.8)), None, 0),
}


def measures_of(case):
    """Return every measure of one case, as plain numbers."""
    return {name: values[0] for name, values in measure(case.queue(), np.array([float(case.agents)])).items()}


@pytest.mark.parametrize(
    "case", [*HARD_CASES.values(), *map(random_case, range(len(FAMILIES)))], ids=[*HARD_CASES, *FAMILIES]
)
def test_every_measure_matches_high_precision(case):
    found = measures_of(case)
    for name, right in reference_measures(*case).items():
        assert error(name, found[name], right) < TOLERANCE, name


@pytest.mark.parametrize("balk", [0, 0.3])
@pytest.mark.parametrize(
    ("load", "agents", "patience", "room"),
    [
        (0.1, 1, 15, None),
        (10, 8, 120, None),
        (10, 12, None, None),
        (10, 9, None, 7),
        (10, 9, 60, 0),
        (10, 9, 60, 1),
        (102, 100, 300, 40),
        (200, 20, 15, None),
        (30, 90, 3600, None),
    ],
)
def test_exponential_patience_matches_the_birth_and_death_chain(load, agents, patience, room, balk):
    found = measures_of(Case(load / 300, 300, agents, 20, patience and Exponential(patience), room, balk))
    for name, right in birth_and_death(load / 300, 300, agents, 20, patience, room, balk).items():
        assert found[name] == pytest.approx(right, rel=TOLERANCE, abs=1e-11), name


@pytest.mark.parametrize(
    "column", [column for column in SIMULATED if isinstance(column.handle_time, Exponential)], ids=str
)
def test_it_matches_the_papers_simulations_of_exponential_service(column):
    for entry in column.entries:
        found = measure(column.queue(entry.within or 0.1, 1.0), np.array([float(AGENTS)]), [entry.measure])
        # Two half-widths are 4.5 standard errors, which a hundred comparisons need.
        assert abs(found[entry.measure][0] - entry.value) <= 2 * entry.half_width + entry.unit / 2, entry


@pytest.mark.parametrize(("load", "agents"), [(0.1, 0.5), (30, 32.4), (143, 144), (10_000, 10_050.5)])
def test_erlang_b_and_c_match_their_integral_forms(load, agents):
    peak = max(agents / load - 1, 0)
    points = [0, peak, peak + 3 * math.sqrt(agents) / load, peak + (10 * math.sqrt(agents) + 50) / load]
    blocking = 1 / (load * mp.quad(lambda t: mp.exp(-load * t) * (1 + t) ** agents, sorted(set(points))))
    waiting = agents * blocking / (agents - load * (1 - blocking))
    assert measures_of(Case(load, 1, agents, 0, None, 0, 0))["p_block"] == pytest.approx(blocking, rel=1e-9)
    assert measures_of(Case(load, 1, agents, 0, None, None, 0))["p_wait"] == pytest.approx(waiting, rel=1e-9)


@pytest.mark.parametrize("method", ["exact", "whitt"])
@pytest.mark.parametrize("room", [30, 1000, 100_000])
@pytest.mark.parametrize(("load", "agents"), [(9, 2), (1000, 30), (10_000, 10)])
def test_a_full_queue_is_short_of_its_limit_by_a_geometric_count(load, agents, room, method):
    queue = Case(load / 60, 60, agents, 20, None, room, 0).queue(method=method)
    found = measure(queue, np.array([float(agents)]), ["queue_mean", "queue_var"])
    ratio = agents / load
    assert room - found["queue_mean"] == pytest.approx(ratio / (1 - ratio), rel=1e-6)
    assert found["queue_var"] == pytest.approx(ratio / (1 - ratio) ** 2, rel=TOLERANCE)


def test_very_long_patience_tends_to_erlang_c():
    patient, erlang_c = (
        measures_of(Case(1 / 18, 180, 12, 20, law, None, 0)) for law in (Gamma(1e8, 0.5), None)
    )
    for name in ("service_level", "asa", "p_wait", "queue_var", "wait_served_var"):
        assert patient[name] == pytest.approx(erlang_c[name], rel=1e-8)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_mixed_block_gives_each_interval_its_own_answer(family):
    rng = np.random.default_rng(FAMILIES.index(family))
    law = random_law(rng, family)
    size = 150
    load = log_uniform(rng, 0.1, 10_000, size)
    aht = log_uniform(rng, 30, 1800, size)
    laws = [law and law.scaled(factor) for factor in rng.choice([0.5, 1, 3], size)]
    model = Model(waiting_room=math.inf if law else 30)
    queue = Queue.of(load / aht, aht, rng.uniform(0, 90, size), laws, model)
    agents = random_agents(rng, load)
    together = measure(queue, agents)
    for name, values in together.items():
        assert np.isfinite(values).all()
        assert values.min() >= 0
        assert name not in SHARES or values.max() <= 1
    for row in range(0, size, 15):
        alone = Queue.of(queue.arrival_rate[row], aht[row], queue.within[row], laws[row], model)
        for name, value in measure(alone, agents[[row]]).items():
            assert error(name, together[name][row], value[0]) < 1e-7, (row, name)


@pytest.mark.parametrize("model", [Model(), Model(waiting_room=20), Model(lines=130)])
def test_a_large_block_agrees_with_its_intervals_alone(model):
    """Hundreds of like intervals take the shortcuts of a sampled mesh, matrix products and interpolation."""
    load = np.linspace(90, 110, 300)
    queue = Queue.of(load / 300, 300, 20, Lognormal(200, 1.5), model)
    agents = np.ceil(load) + 2
    together = measure(queue, agents)
    for row in range(0, len(load), 37):
        for name, value in measure(queue.take([row]), agents[[row]]).items():
            assert error(name, together[name][row], value[0]) < TOLERANCE, (row, name)


@pytest.mark.parametrize(
    "law", [Fixed(1e9), Lognormal(0.01, 1e4), Weibull(60, 1000), Uniform(59.9999, 60)], ids=str
)
@pytest.mark.parametrize("model", [Model(), Model(waiting_room=5, balk=0.5), Model(balk=1, short_abandon=5)])
def test_extreme_inputs_give_finite_measures(law, model):
    load = np.array([1e-6, 1e-6, 1e5, 1e5, 1e5])
    agents = np.array([1e-3, 1e6, 1, 1e5, 1e6])
    found = measure(Queue.of(load / 300, 300, 20, law, model), agents)
    assert all(np.isfinite(found[name]).all() for name in MEASURES)
    assert found["service_level"][[1, 4]] == pytest.approx(1)


def test_patience_far_shorter_than_any_wait_still_counts():
    narrow, fixed = (
        measures_of(Case(3 / 3600, 160, 0.175, 20, law, None, 0))
        for law in (Lognormal(0.2, 4e-6), Fixed(0.2))
    )
    assert narrow["asa"] == pytest.approx(fixed["asa"], rel=1e-4)
