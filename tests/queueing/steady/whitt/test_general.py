import math

import numpy as np
import pytest
from scipy import stats

from tests.queueing.steady.whitt.as_printed import as_printed
from xlqueue.errors import OutOfRangeError, XlqueueError
from xlqueue.queueing.distributions import Exponential, Gamma
from xlqueue.queueing.model import Model, Queue
from xlqueue.queueing.steady.whitt import StateRates, solve_states, system_distribution

AGENTS, ROOM = 5, 8
STATES = np.arange(AGENTS + ROOM + 1)
PLACES = np.arange(1, ROOM + 1)
BASE = {"agents": AGENTS, "waiting_room": ROOM, "arrival": 0.02, "service": 1 / 300}


def solved(**rates):
    return solve_states(StateRates(**BASE | rates))


@pytest.mark.parametrize("alpha", [0.01, 0.002 * PLACES, 0.004 * PLACES / np.sqrt(PLACES[:, None])])
def test_matches_the_formulas_as_printed_with_retrials_and_balking(alpha):
    arrival, retrial = 0.03 - 0.001 * STATES, 0.0005 * STATES
    solution = solved(arrival=arrival, retrial=retrial, balk=0.2, abandonment=alpha)
    births = (arrival * np.where(STATES < AGENTS, 1, 0.8) + retrial)[:-1]
    expected = as_printed(births, AGENTS, 1 / 300, alpha, 40.0)
    for name, value in expected.items():
        found = getattr(solution, name)
        assert (found(40.0) if callable(found) else found) == pytest.approx(value, abs=1e-8), name
    abandon = expected["p_abandon"]
    everyone = (1 - abandon) * expected["served_within"] + abandon * expected["abandoned_within"]
    assert solution.waited_within(40.0) == pytest.approx(everyone, abs=1e-8)


def test_totals_and_rates_by_place_are_one_model():
    by_place, by_total = (
        solved(abandonment=0.002 * PLACES),
        solved(total_abandonment=np.cumsum(0.002 * PLACES)),
    )
    assert by_total.served_within([0, 30, 90]) == pytest.approx(by_place.served_within([0, 30, 90]))


def test_calls_in_equal_calls_out_when_every_rate_depends_on_the_state():
    arrival, retrial, service = 0.03 - 0.001 * STATES, 0.0005 * STATES, (1 + 0.05 * STATES) / 300
    solution = solved(arrival=arrival, retrial=retrial, service=service, balk=0.2, abandonment=0.002 * PLACES)
    chances = solution.system_distribution
    entering = chances @ (arrival + retrial) * (1 - solution.p_block) * (1 - solution.p_balk)
    assert entering * solution.p_served == pytest.approx(chances @ (np.minimum(STATES, AGENTS) * service))
    waited = solution.p_served * solution.wait_served_mean + solution.p_abandon * solution.wait_abandoned_mean
    assert entering * waited == pytest.approx(solution.queue_mean)
    assert 1 - solution.p_wait == pytest.approx(solution.p_no_wait * (1 - solution.p_balk))


def test_a_finite_population_with_no_room_gives_engsets_formula():
    callers, rate = 12, 0.002
    solution = solved(waiting_room=0, arrival=rate * (callers - np.arange(AGENTS + 1)))
    terms = [math.comb(callers - 1, k) * (rate * 300) ** k for k in range(AGENTS + 1)]
    assert solution.p_block == pytest.approx(terms[-1] / sum(terms))
    assert (solution.p_no_wait, solution.waited_within(0), solution.abandoned_within(5)) == pytest.approx(
        (1, 1, 0)
    )


def test_no_abandonment_gives_queueing_toolpaks_example():
    solution = solved(agents=4, waiting_room=5, arrival=50.638 / 3600, service=1 / 180)
    assert solution.served_within(30) == pytest.approx(0.766849, abs=1e-6)


def test_the_distributions_run_from_no_wait_to_one():
    solution, times = solved(abandonment=0.01), [[0, 1e-300], [1e300, math.inf]]
    assert solution.waited_within(times) == pytest.approx(np.array([[solution.p_no_wait] * 2, [1, 1]]))
    with pytest.raises(OutOfRangeError, match="seconds holds -1"):
        solution.served_within([3, -1])


def test_the_number_in_the_system_is_poisson_when_patience_equals_handle_time():
    chances = system_distribution(Queue.of(1000 / 300, 300, patience=Exponential(300)), 950)
    assert chances == pytest.approx(stats.poisson.pmf(np.arange(len(chances)), 1000), abs=1e-12)


def test_the_number_in_the_system_has_the_mean_of_table_1():
    queue = Queue.of(102, 1, patience=Gamma(1, 0.5), model=Model(waiting_room=200))
    assert system_distribution(queue, 100) @ np.arange(301) == pytest.approx(109.5, abs=0.05)
    with pytest.raises(OutOfRangeError, match="whole number"):
        system_distribution(queue, 100.5)


@pytest.mark.parametrize(
    ("rates", "message"),
    [
        ({"agents": 0}, "agents is 0"),
        ({"agents": 2.5}, "whole number"),
        ({"waiting_room": math.inf}, "from 0 to 5,000"),
        ({"arrival": [0.1, 0.2]}, "or 14: one for each number"),
        ({"arrival": 0}, "arrival is 0 with 0"),
        ({"arrival": "many"}, "arrival is not a number"),
        ({"retrial": np.where(STATES == 3, np.nan, 0)}, r"retrial\[3\] is nan"),
        ({"service": np.where(STATES == 3, 0, 1)}, "service is 0 with 3"),
        ({"abandonment": -1}, "abandonment is -1"),
        ({"abandonment": [[1], [1, 2]]}, "even array"),
        ({"abandonment": [1, 2]}, "8 rows of 8"),
        ({"total_abandonment": 1}, "Give 8 rates"),
        ({"total_abandonment": PLACES % 4}, "falls as the queue reaches 4"),
        ({"total_abandonment": PLACES, "abandonment": 1}, "Give one of them"),
        ({"balk": 20}, "from 0 to 1"),
    ],
)
def test_bad_rates_are_refused_with_the_cure(rates, message):
    with pytest.raises(XlqueueError, match=message):
        StateRates(**BASE | rates)
