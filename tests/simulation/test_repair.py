import numpy as np
import pytest

from tests.simulation.experiments import agents, experiment
from xlqueue.queueing.distributions import Exponential
from xlqueue.queueing.model import Model
from xlqueue.queueing.staffing import staff
from xlqueue.simulation.repair import repair
from xlqueue.simulation.trial import real_misses

DAYS = 120


def repaired(day, roster, days=DAYS):
    return repair(day, day.run(roster, days), days, stream=1)


@pytest.mark.parametrize("patience", [None, Exponential(120)], ids=str)
def test_the_repair_holds_on_fresh_callers_and_no_added_agent_can_go(patience):
    day = experiment([10, 40, 40, 12, 5, 5], 30, 900, 20, patience)
    planned = staff(day.forecast.queue, day.limits).agents
    assert real_misses(day.run(planned, DAYS).chance).any()
    roster = repaired(day, planned)
    assert (roster >= planned).all()
    assert not real_misses(day.run(roster, DAYS, stream=2).chance).any()
    # The fall in calls is what the formulas miss, since long calls linger.
    assert np.flatnonzero(roster > planned)[0] == 3
    for row in np.flatnonzero(roster > planned):
        assert (day.run(roster - np.eye(6)[row], DAYS, stream=1).shortfall[3:] > 0).any()


def test_long_intervals_are_brought_to_what_the_formulas_ask():
    day = experiment([540] * 3, 360, 200, 20, Exponential(100), Model(retry=0.3), {"target": 0.83})
    needed = staff(day.forecast.queue, day.limits).agents
    assert repaired(day, agents(2, 5, 20), 30).tolist() == [*needed[:2], 20]


def test_a_backlog_is_cleared_where_it_forms_and_not_where_it_is_felt():
    day = experiment([100] * 6, 30, 180)
    roster = agents(14, 2, 14, 14, 14, 14)
    assert real_misses(day.run(roster, 40).chance).tolist()[:4] == [False, True, True, True]
    added = repaired(day, roster, 40) - roster
    assert added[1] in (11, 12) and added.sum() - added[1] <= 1


def test_agents_go_before_the_miss_when_fewer_are_needed_there():
    day = experiment([100, 50], 30, 180, limits={"target": [0.0, 0.9]})
    roster = agents(5, 9)
    added = repaired(day, roster, 60) - roster
    only_there = next(n for n in range(99) if day.run(roster + agents(0, n), 60, 1).shortfall[1] <= 0)
    assert added[0] > 0 and added.sum() < only_there


def test_agents_go_after_the_miss_when_fewer_are_needed_there():
    # A burst of long calls, whose callers may wait until the next interval ends.
    day = experiment([60, 1, 1], 15, 1800, 900, limits={"target": [0.99, 0, 0]})
    roster = agents(30, 30, 30)
    added = repaired(day, roster, 100) - roster
    assert added[1] > 0
    assert day.run(roster + agents(added.sum(), 0, 0), 100, 1).shortfall[0] > 0


def test_an_empty_roster_for_a_large_centre_is_filled():
    day = experiment([900, 900], 30, 300, 20, Exponential(120), limits={"target": 0.8, "max_abandon": 0.02})
    assert repaired(day, agents(0, 0), 10)[1] == pytest.approx(
        staff(day.forecast.queue, day.limits).agents[1], abs=6
    )


def test_a_search_that_cannot_succeed_still_ends():
    day = experiment([20], 30, 300, limits={"max_asa": -1e-10})
    assert 1 < repaired(day, agents(1), 5)[0] < 10_000
