import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.planning.plans import intervals_of, plan_of
from tests.wording import printed
from xlqueue.errors import XlqueueError
from xlqueue.planning.demand import batches
from xlqueue.queueing.distributions import Exponential
from xlqueue.reading.intervals import RowProblem

NAN = math.nan


def erlang_c_service_level(load, agents, aht=180, within=20):
    blocked = 1.0
    for count in range(1, agents + 1):
        blocked = load * blocked / (count + load * blocked)
    waits = agents * blocked / (agents - load * (1 - blocked))
    return 1 - waits * math.exp(-(agents - load) * within / aht)


def poisson_abandonment(load, agents):
    """With patience equal to the handle time, the number in the system is Poisson."""
    weights = (
        math.exp(n * math.log(load) - load - math.lgamma(n + 1)) * (n - agents) for n in range(agents, 200)
    )
    return sum(weights) / load


def test_textbook_erlang_c_case():
    plan = plan_of(intervals_of([100]), shrinkage="30%")
    assert (plan.agents[0], plan.scheduled[0], plan.limited_by[0]) == (14, 20, "service_level")
    assert plan.outcome.service_level[0] == pytest.approx(erlang_c_service_level(10, 14))
    assert plan.outcome.occupancy[0] == pytest.approx(10 / 14)


def test_papers_example_needs_104_agents_and_99_with_exponential_patience():
    intervals = intervals_of([100, 100], minutes=1, aht=60, queue=["Erlang", "Exponential"])
    queues = {"erlang": {"patience": "erlang(60, k=2)"}}
    flags = {
        "within": 6,
        "max_abandon": "5%",
        "definition": "answered",
        "method": "whitt",
        "waiting_room": 200,
    }
    assert plan_of(intervals, queues, patience=60, **flags).agents.tolist() == [104, 99]


@given(st.lists(st.floats(1, 900), min_size=1, max_size=6))
def test_the_comparison_is_erlang_c_whatever_the_model(calls):
    plan = plan_of(intervals_of(calls), patience=60, balk="10%", waiting_room=5, shrinkage="50%")
    for load, agents in zip(np.array(calls) / 10, plan.erlang_c_agents.astype(int).tolist(), strict=True):
        assert erlang_c_service_level(load, agents) >= 0.8 - 1e-9
        assert agents - 1 <= load or erlang_c_service_level(load, agents - 1) < 0.8
    assert (plan.erlang_c_scheduled == 2 * plan.erlang_c_agents).all()


def test_a_rows_own_value_beats_its_queues_and_that_beats_the_general_one():
    intervals = intervals_of(
        [100] * 4, queue=list("ABBB"), target=[NAN, NAN, 0.5, NAN], shrinkage=[NAN] * 3 + [0.5]
    )
    plan = plan_of(intervals, {"B": {"target": "95%"}})
    fewest = [
        next(n for n in range(11, 30) if erlang_c_service_level(10, n) >= t) for t in (0.8, 0.95, 0.5, 0.95)
    ]
    assert plan.agents.tolist() == fewest
    assert plan.scheduled.tolist() == [*fewest[:3], 2 * fewest[3]]


def test_a_rows_own_patience_beats_the_flag():
    plan = plan_of(intervals_of([100, 100], patience=[Exponential(180.0), None]), patience=20)
    assert plan.outcome.abandon[0] == pytest.approx(poisson_abandonment(10, int(plan.agents[0])))
    assert plan.outcome.abandon[1] == pytest.approx(
        plan_of(intervals_of([100]), patience=20).outcome.abandon[0]
    )


def test_queues_with_different_options_keep_their_rows_across_batches(monkeypatch):
    monkeypatch.setattr(batches, "BATCH_ROWS", 2)
    calls = np.arange(40, 140, 10)
    plan = plan_of(intervals_of(calls, queue=list("AB" * 5)), {"B": {"fractional": True, "max_asa": 2}})
    assert plan.agents[::2] == pytest.approx(plan_of(intervals_of(calls[::2])).agents)
    assert plan.outcome.asa[1::2] == pytest.approx(2, rel=1e-5)


def test_no_calls_need_no_agents_even_with_no_handle_time():
    plan = plan_of(intervals_of([0, 100], aht=[NAN, 180]), patience=120)
    assert (plan.agents[0], plan.outcome.service_level[0], plan.outcome.abandon[0]) == (0, 1, 0)
    assert not plan.problems


def test_rows_with_no_answer_keep_their_reasons_and_the_rest_are_planned():
    unread = {3: RowProblem("Week", "C5", "not a number")}
    plan = plan_of(intervals_of([100, 100, 1e8, NAN], target=[NAN, 1, NAN, NAN], problems=unread))
    assert plan.planned.tolist() == [True, False, False, False]
    assert list(plan.problems) == [1, 2, 3]
    assert "100% service level" in printed(plan.problems[1])
    assert "10,000,000 Erlangs" in printed(plan.problems[2])
    assert printed(plan.problems[3]) == "Week!C5: not a number"
    assert np.isnan([plan.scheduled[1:], plan.outcome.service_level[1:], plan.erlang_c_agents[1:]]).all()


def test_a_row_that_the_papers_algorithm_refuses_does_not_take_the_others_with_it():
    intervals = intervals_of([100, 90_000, 100], rostered=[14, 1, 14])
    plan = plan_of(intervals, method="whitt", patience=1e6)
    assert plan.agents == pytest.approx([14, NAN, 14], nan_ok=True)
    assert "too long for the paper's algorithm" in printed(plan.problems[1])


def test_a_plan_that_staffs_nothing_is_an_error_with_the_first_reason():
    with pytest.raises(XlqueueError, match=r"No row with calls could be planned.*100%"):
        plan_of(intervals_of([100, 0]), target="100%")


def test_the_roster_is_measured_after_shrinkage_and_compared_before_it():
    plan = plan_of(intervals_of([100] * 5, rostered=[16, 20, 10, 0, NAN]), shrinkage="25%")
    expected = [erlang_c_service_level(10, 12), erlang_c_service_level(10, 15), 0, 0, NAN]
    assert plan.roster.service_level == pytest.approx(expected, nan_ok=True)
    assert plan.over_under == pytest.approx([-3, 1, -9, -19, NAN], nan_ok=True)
    assert np.isinf(plan.roster.asa[2:4]).all()


def test_the_rosters_abandonment_matches_the_poisson_closed_form():
    plan = plan_of(intervals_of([100, 100], rostered=[16, 0]), patience=180, shrinkage="50%")
    assert plan.roster.abandon == pytest.approx([poisson_abandonment(10, 8), 1])
