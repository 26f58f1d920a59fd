import numpy as np
import pytest

from tests.planning.plans import intervals_of, plan_of
from tests.wording import all_printed, printed, raises_printed
from xlqueue.errors import OutOfRangeError
from xlqueue.planning.simulation import effort, simulated_plan
from xlqueue.planning.simulation.simulated_plan import check_plan
from xlqueue.planning.simulation.summary import simulated_totals, simulation_findings
from xlqueue.planning.simulation.warnings import simulation_warnings
from xlqueue.reading.intervals import RowProblem

FALLING = [40, 40, 12, 5]


def check_of(intervals, days=60, repair=False, **flags):
    return check_plan(plan_of(intervals, **{"patience": 120} | flags), days, repair)


def test_the_plan_is_simulated_and_a_fall_in_long_calls_is_missed():
    check = check_of(intervals_of(FALLING, aht=900), days=150)
    assert check.simulated.agents.tolist() == check.plan.agents.tolist()
    assert check.promised.service_level.tolist() == check.plan.outcome.service_level.tolist()
    assert check.simulated.verdict.tolist() == ["met", "met", "missed", "missed"]
    assert "misses its targets in 2 of 4 intervals" in next(simulation_findings(check))


def test_results_follow_their_rows_whatever_the_order():
    intervals = intervals_of(FALLING, aht=900)
    start = np.array(intervals.start_texts())
    shuffled = intervals_of(np.array(FALLING)[[2, 0, 3, 1]], aht=900, start=start[[2, 0, 3, 1]])
    ordered, other = (
        check_of(each, 10).simulated.bands["service_level"].value for each in (intervals, shuffled)
    )
    assert other.tolist() == ordered[[2, 0, 3, 1]].tolist()


def test_the_roster_less_shrinkage_is_simulated_and_the_plan_fills_its_blanks():
    check = check_of(intervals_of([100] * 3, rostered=[20, np.nan, 9]), 20, shrinkage="30%")
    assert check.simulated.agents.tolist() == [14, check.plan.agents[1], 6.3]
    assert check.simulated.scheduled.tolist() == [20, check.plan.scheduled[1], 9]
    assert check.promised.service_level[2] == pytest.approx(check.plan.roster.service_level[2])
    assert check.simulated.missed[2]
    assert any("blank in 1 interval" in warning for warning in simulation_warnings(check))


def test_each_queue_has_its_own_terms_and_totals():
    intervals = intervals_of([600] * 2, minutes=300, queue=["A", "B"], rostered=7)
    check = check_plan(plan_of(intervals, {"B": {"patience": 30, "target": "50%"}}), 40)
    totals = simulated_totals(check)
    assert totals["simulated_abandon"][0] == 0
    assert totals["simulated_abandon"][1] == pytest.approx(totals["promised_abandon"][1], abs=0.015)
    assert totals["misses"].tolist() == [1, 0]


def test_rows_without_calls_or_unreadable_have_no_verdict():
    intervals = intervals_of([30, 0, np.nan, 30], problems={2: RowProblem("", "B4", "no number")})
    check = check_of(intervals, 10, repair=True)
    assert (check.simulated.verdict == "").tolist() == [False, True, True, False]
    assert np.isnan(check.simulated.bands["abandon"].value[1:3]).all()
    assert "1 row of 4 could not be simulated" in simulation_warnings(check)[0]


def test_a_repair_ends_with_no_miss_and_states_its_cost():
    check = check_of(intervals_of(FALLING, aht=900), 150, repair=True, shrinkage="25%")
    before, after = check.simulated, check.repaired
    added = after.agents - before.agents
    assert not after.missed.any()
    assert added[:2].tolist() == [0, 0]
    assert (after.scheduled * 0.75 >= after.agents).all() and (
        (after.scheduled - 1) * 0.75 < after.agents
    ).all()
    assert f"adds {added.sum() / 2:g} agent hours" in list(simulation_findings(check))[-2]
    # The first interval is untouched, so only fresh random numbers can change its result.
    assert after.bands["asa"].value[0] != before.bands["asa"].value[0]


def test_a_repair_meets_a_limit_on_abandonment_too():
    check = check_of(intervals_of([100] * 2, rostered=11), repair=True, target="10%", max_abandon="2%")
    assert check.simulated.missed.all()
    assert (check.repaired.bands["abandon"].low <= 0.02).all()
    assert (np.abs(check.repaired.agents - check.plan.agents) <= 1).all()


def test_a_plan_that_holds_is_not_repaired():
    check = check_of(intervals_of([60] * 40), 15, repair=True)
    assert "unclear" in check.simulated.verdict
    assert check.repaired.agents.tolist() == check.plan.agents.tolist()
    assert list(simulation_findings(check))[-1] == "There was nothing to repair."


def test_a_repair_that_fails_ends_and_says_so(monkeypatch):
    monkeypatch.setattr(simulated_plan, "repair", lambda _, found, *rest: found.agents)
    check = check_of(intervals_of([100], rostered=3), 10, repair=True)
    assert "The repair left 1 interval short" in printed(simulation_warnings(check)[-1])


def test_the_seed_decides_the_result():
    def asa(**flags):
        return check_of(intervals_of([100]), 5, **flags).simulated.bands["asa"].value[0]

    assert asa() == asa() != asa(seed=0)


def test_the_default_days_suit_the_size_of_the_file(monkeypatch):
    monkeypatch.setattr(effort, "DEFAULT_CALLS", 50_000)
    assert 35 < check_of(intervals_of([1000]), None).days < 50
    assert check_of(intervals_of([20_000]), None).days == 10
    assert 14 < check_of(intervals_of([1000]), None, sample=20_000).days < 20


@pytest.mark.parametrize(
    ("calls", "days", "repair", "cure"),
    [
        ([1e6], 1000, False, r"Give --days 4\d\d or fewer"),
        ([1e6], 100, True, "with --repair"),
        ([1e8] * 9, None, False, r"\. Simulate a smaller part"),
    ],
)
def test_too_large_a_job_is_refused_before_it_starts(calls, days, repair, cure):
    with raises_printed(OutOfRangeError, match=cure):
        check_of(intervals_of(calls, aht=1), days, repair)


def test_wide_bands_and_blocking_are_warned_of():
    warnings = all_printed(simulation_warnings(check_of(intervals_of([100] * 3), 5, waiting_room=1)))
    assert "--days 20 would halve" in warnings
    assert "find every line busy in 3 intervals" in warnings
