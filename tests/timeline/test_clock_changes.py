"""The night when the clocks go back lasts an hour longer, and every job must see the same night."""

import numpy as np
import pytest

import xlqueue

QUEUE = {"aht": 600, "patience": 300}
#: In Europe the clocks went back on the first Sunday, and did not change on the second.
CHANGE = "2026-10-25"
ORDINARY = "2026-06-21"
#: The rush is in the first pass through the hour from 02:00, so the second pass inherits its backlog.
CALLS = [10, 10, 20, 20, 150, 150, 20, 20, 10, 10]


def starts(date, half_hours):
    moments = np.datetime64(f"{date}T00:00") + np.timedelta64(30, "m") * np.array(half_hours)
    return [str(moment).replace("T", " ") for moment in moments]


def night_of_the_change(calls=CALLS, **columns):
    """Midnight to 04:00 by the clock, in which 02:00 and 02:30 come twice."""
    return {"start": starts(CHANGE, [0, 1, 2, 3, 4, 5, 4, 5, 6, 7]), "calls": calls, **columns}


def ordinary_night(calls=CALLS, **columns):
    """The same five hours of real time, on a night when the clocks do not change."""
    return {"start": starts(ORDINARY, range(10)), "calls": calls, **columns}


def assert_same_columns(one, other, *names):
    for name in names:
        np.testing.assert_allclose(one.intervals[name], other.intervals[name], rtol=1e-12, err_msg=name)


def test_calls_carry_over_from_the_first_pass_into_the_second():
    changed = xlqueue.plan(night_of_the_change(), carry_over=True, **QUEUE)
    ordinary = xlqueue.plan(ordinary_night(), carry_over=True, **QUEUE)
    assert_same_columns(changed, ordinary, "agents", "service_level")
    assert changed.intervals["agents"][6] > xlqueue.plan(ordinary_night(), **QUEUE).intervals["agents"][6]


def test_a_simulation_plays_the_night_as_one_run_of_its_real_length():
    changed = xlqueue.simulate_plan(night_of_the_change(), days=20, **QUEUE)
    ordinary = xlqueue.simulate_plan(ordinary_night(), days=20, **QUEUE)
    assert_same_columns(changed, ordinary, "simulated_service_level", "simulated_abandon")
    assert not any("more than once" in warning for warning in changed.warnings)


def test_deferred_work_is_levelled_over_the_night_in_its_real_order():
    flags = {"aht": 600, "deferred": True, "within": "1 h"}
    changed = xlqueue.plan(night_of_the_change(), **flags)
    assert_same_columns(changed, xlqueue.plan(ordinary_night(), **flags), "agents", "backlog")


def test_an_export_that_is_sorted_by_the_clock_gives_the_same_night():
    by_the_clock = [0, 1, 2, 3, 4, 6, 5, 7, 8, 9]
    table = {name: [cells[row] for row in by_the_clock] for name, cells in night_of_the_change().items()}
    changed = xlqueue.plan(table, carry_over=True, **QUEUE)
    ordinary = xlqueue.plan(ordinary_night(), carry_over=True, **QUEUE)
    assert changed.intervals["agents"].tolist() == ordinary.intervals["agents"][by_the_clock].tolist()


def test_a_shift_that_spans_the_repeated_hour_is_paid_for_it():
    table = night_of_the_change([20] * 10)
    agents = xlqueue.plan(table, **QUEUE).intervals["agents"][0]
    result = xlqueue.plan_shifts(table, shifts="4h", **QUEUE)
    assert result.shifts["agents"].tolist() == [agents]
    assert result.shifts["paid_hours"].tolist() == [5 * agents]
    assert result.totals["required_hours"] == result.totals["paid_hours"] == 5 * agents
    assert result.totals["efficiency"] == 1


@pytest.mark.parametrize("seed", range(8))
def test_every_job_counts_the_same_hours_and_efficiency_never_passes_100_percent(seed):
    table = night_of_the_change(np.random.default_rng(seed).integers(1, 80, 10).tolist())
    plan = xlqueue.plan(table, **QUEUE)
    result = xlqueue.plan_shifts(table, shifts=["2h", "3h; break=30min", "1h"], daily=seed % 2 == 1, **QUEUE)
    hours_on_shift = result.intervals["scheduled"].sum() / 2
    assert result.totals["required_hours"] == plan.totals["scheduled_hours"]
    assert result.totals["paid_hours"] == result.shifts["paid_hours"].sum() == hours_on_shift
    assert result.totals["efficiency"] <= 1
    simulated = xlqueue.simulate_plan(result.intervals, days=2, **QUEUE)
    assert simulated.queues[""]["agent_hours"] == hours_on_shift


@pytest.mark.parametrize(
    "table",
    [
        {"start": starts(ORDINARY, [2, 3, 4, 5, 4, 5, 6]), "calls": [9, 8, 7, 6, 5, 4, 3]},
        {"start": starts(CHANGE, [22, 23, 24, 25, 24, 25, 26]), "calls": [9, 8, 7, 6, 5, 4, 3]},
        {"start": starts(CHANGE, [2, 3, 4, 5, 2, 3, 4, 5]), "calls": [9, 8, 7, 6, 5, 4, 3, 2]},
    ],
    ids=["in June", "at noon", "two hours"],
)
def test_other_repeats_are_no_change_of_the_clocks(table):
    result = xlqueue.simulate_plan(table, days=2, **QUEUE)
    assert any("The repeats were simulated apart" in warning for warning in result.warnings)


def test_queues_share_a_clock_so_the_peak_adds_up_each_pass_apart():
    sales = night_of_the_change(queue=["Sales"] * 10)
    support = night_of_the_change([10, 10, 20, 20, 20, 20, 150, 150, 10, 10], queue=["Support"] * 10)
    result = xlqueue.plan({name: sales[name] + support[name] for name in sales}, **QUEUE)
    agents = result.intervals["agents"].reshape(2, 10)
    assert result.totals["peak_agents"] == agents.sum(axis=0).max() < agents.max(axis=1).sum()


def test_a_stray_repeat_is_covered_once_at_the_greater_need_and_counts_once_in_efficiency():
    table = {"start": starts(ORDINARY, [16, 17, 18, 18, 19]), "calls": [20, 20, 10, 20, 20]}
    agents = xlqueue.plan(table, **QUEUE).intervals["agents"].max()
    result = xlqueue.plan_shifts(table, shifts="2h", **QUEUE)
    assert result.shifts["agents"].tolist() == [agents]
    assert result.totals["paid_hours"] == 2 * agents < result.totals["required_hours"]
    assert result.totals["efficiency"] == 1
    assert any("09:00 to 09:30 on Sun 21 Jun 2026 comes twice" in warning for warning in result.warnings)


def test_repeats_that_no_shift_fits_are_named_with_the_cure():
    table = {"start": starts(ORDINARY, [*range(16, 24), 16, 17, 18]), "calls": list(range(20, 31))}
    with pytest.raises(
        xlqueue.OutOfRangeError, match=r"08:00 to 09:30 .* come again in 3 rows.* delete them"
    ):
        xlqueue.plan_shifts(table, shifts="4h", **QUEUE)


def test_a_perfect_fit_of_twenty_minute_intervals_is_not_past_100_percent():
    for calls in range(10, 40):
        table = {"start": [f"{8 + third // 3:02}:{third % 3 * 20:02}" for third in range(21)], "calls": calls}
        assert xlqueue.plan_shifts(table, shifts="7h", **QUEUE).totals["efficiency"] == 1
