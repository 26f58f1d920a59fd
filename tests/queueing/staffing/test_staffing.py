import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.cases import random_case
from xlqueue.queueing.distributions import Exponential, Gamma, Lognormal
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import Model, Queue
from xlqueue.queueing.staffing import capacity, fewest_lines, staff

cases = st.integers(0, 10**6).map(random_case)
definitions = st.sampled_from(["offered", "answered", "departed", "virtual"])


def optional(low, high):
    return st.just(math.nan) | st.floats(low, high)


some_limits = st.builds(
    dict,
    target=st.floats(0.3, 0.99),
    max_abandon=optional(0.001, 0.3),
    max_asa=optional(1, 120),
    max_occupancy=optional(0.5, 0.99),
)


def broken(queue, agents, limits):
    found = measure(queue, agents, ["service_level", "abandon", "asa", "occupancy", "p_block"])
    got_a_line = 1 - found["p_block"]
    return {
        "service_level": found["service_level"] * got_a_line < limits["target"],
        "abandon": found["p_block"] + found["abandon"] * got_a_line > limits["max_abandon"],
        "asa": found["asa"] > limits["max_asa"],
        "occupancy": found["occupancy"] > limits["max_occupancy"],
    }


@given(cases, some_limits, definitions, st.sampled_from([0, 5]), st.sampled_from([0, 0, 0.4]), st.booleans())
def test_the_answer_meets_the_limits_and_fewer_agents_do_not(
    case, limits, definition, short, retry, fractional
):
    queue = case.queue(definition=definition, short_abandon=short, retry=retry)
    found = staff(queue, limits, fractional=fractional)
    assert not any(broken(queue, found.agents, limits).values())
    # Calls always get one whole agent, though callers can depart in time with none.
    if found.agents[0] > (1 if definition == "departed" and not fractional else 0.01):
        fewer = found.agents * (1 - 1e-6) if fractional else found.agents - 1
        assert broken(queue, fewer, limits)[found.limited_by[0]]


@pytest.mark.parametrize("patience", [None, Exponential(120), Lognormal(200, 1.5)], ids=str)
def test_every_row_of_a_long_range_is_the_fewest(patience):
    rng, size = np.random.default_rng(3), 3000
    queue = Queue.of(rng.uniform(0.5, 3000, size) / 900, rng.uniform(60, 900, size), 20, patience)
    limits = {
        "target": rng.choice([0.7, 0.8, 0.95], size),
        "max_abandon": 0.05,
        "max_asa": math.nan,
        "max_occupancy": rng.choice([0.9, math.nan], size),
    }
    found = staff(queue, limits)
    assert not np.any(list(broken(queue, found.agents, limits).values()))
    below = broken(queue, found.agents - 1, limits)
    assert all(below[name][row] for row, name in enumerate(found.limited_by))


@pytest.mark.parametrize("method", ["exact", "whitt"])
@pytest.mark.parametrize(("patience", "agents"), [(Gamma(60, 0.5), 104), (Exponential(60), 99)])
def test_the_papers_staffing_example(method, patience, agents):
    model = Model(method=method, definition="answered", waiting_room=200)
    assert (
        staff(Queue.of(100 / 60, 60, 6, patience, model), {"target": 0.8, "max_abandon": 0.05}).agents
        == agents
    )


def test_the_papers_method_is_searched_in_its_own_right():
    queues = (
        Queue.of(1 / 30, 300, 20, Gamma(120, 0.5), Model(method=method)) for method in ("exact", "whitt")
    )
    assert [staff(queue, {"target": 0.8}).agents[0] for queue in queues] == [13, 12]


def test_limits_and_shrinkage_that_come_out_exactly_are_not_rounded_up():
    load = np.arange(9.0, 900, 9)
    found = staff(Queue.of(load / 180, 180), {"max_occupancy": 0.9}, shrinkage=0.8)
    assert found.agents.tolist() == (load // 9 * 10).tolist()
    assert found.scheduled.tolist() == (load // 9 * 50).tolist()
    assert set(found.limited_by) == {"occupancy"}


def test_a_queue_must_be_stable_even_if_no_limit_asks_for_it():
    found = staff(Queue.of(1 / 18, 180), {"target": 0, "max_abandon": 0})
    assert (found.agents[0], found.limited_by[0]) == (11, "load")


@pytest.mark.parametrize(
    ("limits", "model", "words"),
    [
        ({"target": 1.0}, Model(), "100% service level"),
        ({"target": 0.8, "max_abandon": 0}, Model(), "max_abandon above 0"),
        ({"target": 0.8, "max_asa": 0}, Model(), "max_asa above 0"),
        ({"target": 0.8, "max_occupancy": 0}, Model(), "max_occupancy above 0"),
        (
            {"target": 0.8, "max_occupancy": 0.5},
            Model(lines=12),
            "occupancy limit cannot be met with 12 lines",
        ),
        ({"target": 0.8, "max_occupancy": 1e-6}, Model(), "1,000,000 agents"),
    ],
)
def test_a_limit_that_cannot_be_met_is_explained_on_its_own_row(limits, model, words):
    found = staff(Queue.of([0, 1 / 18], 180, 20, Exponential(60), model), limits)
    assert found.agents[0] == 0
    assert np.isnan(found.scheduled[1])
    assert list(found.problems) == [1]
    assert words in found.problems[1]


@given(cases, some_limits, st.sampled_from([0, 0.3]))
def test_capacity_is_the_inverse_of_staffing(case, limits, shrinkage):
    queue, scheduled = case._replace(room=None).queue(), np.array([math.ceil(case.agents) + 1.0])
    rate, problems = capacity(queue, scheduled, limits, shrinkage)
    assert not problems
    at, above = (staff(replace(queue, arrival_rate=rate * more), limits, shrinkage) for more in (1, 1 + 1e-6))
    assert at.scheduled <= scheduled < above.scheduled


def test_capacity_without_a_binding_limit_is_refused():
    rate, problems = capacity(
        Queue.of(0, 180, model=Model(waiting_room=0)), np.array([10.0]), {"target": 0.8, "max_block": 1}
    )
    assert np.isnan(rate[0])
    assert "max_occupancy" in problems[0]


@given(cases, st.floats(1e-4, 0.3))
def test_the_lines_found_are_the_fewest(case, max_block):
    queue, agents = case._replace(room=None).queue(), np.array([case.agents])
    lines, problems = fewest_lines(queue, agents, np.array([max_block]))

    def blocked(count):
        return measure(replace(queue, lines=count), agents, ["p_block"])["p_block"][0]

    if problems:
        assert blocked(agents + 5000) > max_block
    else:
        assert blocked(lines) <= max_block
        assert lines - 1 < agents or blocked(lines - 1) > max_block
