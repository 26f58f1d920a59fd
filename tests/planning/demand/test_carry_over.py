"""The oracles are the Poisson law of a queue whose callers leave as fast as calls end, and the simulator."""

import re

import numpy as np
import pytest
from scipy import stats

import xlqueue
from tests.planning.plans import intervals_of, plan_of
from tests.wording import all_printed, printed
from xlqueue import FileError, OutOfRangeError, measures, staff
from xlqueue.excel import udfs
from xlqueue.planning.demand import batches
from xlqueue.planning.plan.warnings import plan_warnings
from xlqueue.planning.simulation.simulated_plan import check_plan
from xlqueue.queueing.distributions import Lognormal
from xlqueue.queueing.varying.carry_over.offered import Steps, offered_load, slice_edges

RAMP = np.array([10.0, 30, 60, 90, 100, 80, 50, 30, 20, 20])
ON = "carry_over=true"


def cells(values):
    return [[each] for each in values]


def staffed(calls, options=ON, minutes=30):
    return [each for (each,) in udfs.CC_STAFF(cells(calls), minutes, 900, 0.8, 20, 180, options=options)]


def test_the_offered_load_is_a_convolution_with_each_intervals_own_handle_time():
    start, aht, rate = np.array([0.0, 900, 2400]), np.array([600.0, 1500, 300]), np.array([0.1, 0.05, 0.2])
    steps = Steps(np.arange(3), start, np.full(3, 900.0), np.arange(3) == 0, np.zeros(3, dtype=bool))
    edges, law = slice_edges(steps.seconds, aht), stats.lognorm(np.log(3) ** 0.5, scale=3**-0.5)
    arrivals = start + np.arange(0.5, 900)[:, None]
    ages = (start + 900 * edges)[..., None, None] - arrivals
    right = (rate * (ages > 0) * law.sf(ages / aht)).sum(axis=(2, 3))
    assert offered_load(steps, edges, rate * aht, aht, Lognormal(1.0, 2.0)) == pytest.approx(right, abs=0.1)


@pytest.mark.parametrize("error", [0, 0.2])
def test_when_patience_is_the_aht_the_number_present_is_poisson(error):
    agents, time = np.array([6, 18, 34, 50, 58, 52, 40, 26, 18, 16]), (np.arange(200) + 0.5) / 200
    factors = stats.gamma(25, scale=1 / 25).ppf((np.arange(100) + 0.5) / 100) if error else np.ones(1)
    present, right = 0.0, []
    for load, count in zip(RAMP / 2, agents, strict=True):
        means = np.outer(factors, load + (present - load) * np.exp(-2 * time))
        right.append(np.average(stats.poisson.sf(count - 1, means).mean(axis=1), weights=factors))
        present = load + (present - load) * np.exp(-2)
    found = measures(RAMP, 30, 900, agents, patience=900, carry_over=True, forecast_error=error)
    assert found.p_wait == pytest.approx(right, abs=0.006)


@pytest.mark.parametrize(
    "flags",
    [
        {},
        {"patience": 60, "balk": "10%", "retry": "50%"},
        {"patience": "fixed(40)", "waiting_room": 3, "aht_shape": "erlang(k=3)"},
        {"patience": 120, "concurrency": 2, "forecast_error": "10%"},
        {"patience": 120, "fractional": True},
        {"balk": "10%", "fractional": True},
    ],
)
def test_a_steady_load_round_the_clock_gives_the_steady_answer(flags):
    intervals = intervals_of([200] * 48, rostered=24)
    alone, carried = (plan_of(intervals, carry_over=each, **flags) for each in (False, True))
    assert carried.agents == pytest.approx(alone.agents, abs=1e-4)
    for name, values in vars(alone.roster).items():
        assert getattr(carried.roster, name) == pytest.approx(values, rel=1e-4, abs=1e-6), name


@pytest.mark.parametrize(
    ("given", "flags", "overtime"),
    [
        ({}, {}, False),
        ({"aht": np.linspace(1300, 600, 10)}, {"patience": 180, "aht_shape": "lognormal(scv=2)"}, False),
        ({"rostered": np.repeat([16, 46, 50, 28, 14], 2)}, {"patience": 180, "shrinkage": 0}, False),
        ({}, {"patience": 180}, True),
    ],
)
def test_the_promise_is_what_the_simulator_finds(given, flags, overtime):
    plan = plan_of(intervals_of(RAMP, **{"aht": 900} | given), carry_over=True, **flags)
    check = check_plan(plan, days=600, overtime=overtime)
    errors = check.promised.service_level - check.simulated.bands["service_level"].value
    assert abs(np.average(errors, weights=RAMP)) < 0.015
    assert np.abs(errors).mean() < 0.02


@pytest.mark.parametrize("shape", [None, "fixed()", "lognormal(scv=2)"])
def test_a_backlog_of_patient_callers_grows_by_the_overload_whatever_the_shape(shape):
    found = measures([400] * 6, 30, 180, 20, carry_over=True, aht_shape=shape)
    # Each half-hour brings 400 calls, and the agents finish 200.
    assert np.diff(found.queue_mean)[1:] == pytest.approx(200, rel=0.05)


@pytest.mark.parametrize("flags", [{"balk": 0.1}, {"patience": "curve(10:0.95, 60:0.9, 120:0.9)"}])
def test_where_only_some_callers_leave_the_rest_build_a_backlog(flags):
    intervals = intervals_of([150, 260, 260, 150], aht=180, rostered=20)
    check = check_plan(plan_of(intervals, shrinkage=0, carry_over=True, **flags), days=200)
    assert check.promised.asa[1:] == pytest.approx(check.simulated.bands["asa"].value[1:], rel=0.25)


def test_a_backlog_outlasts_the_overload_that_caused_it():
    found = measures([100, 160, 100, 100, 100], 30, 180, 13, carry_over=True)
    assert found.service_level[2] < 0.5 * found.service_level[0]
    assert np.isfinite(found.asa).all()


@pytest.mark.parametrize("seed", range(8))
def test_each_interval_has_the_fewest_agents_that_do_after_those_before(seed):
    rng = np.random.default_rng(seed)
    calls = rng.uniform(5, 150, 8) * (rng.random(8) > 0.15)
    day = (15, rng.uniform(0.8, 1.2, (8, 1)) * rng.choice([120, 600, 1800]))
    options = {"patience": (None, 45, 300, "lognormal(200, scv=1.5)")[seed % 4], "carry_over": True}
    agents = staff(calls[:, None], *day, **options).agents
    # Each column but the last lacks one agent in one interval.
    levels = measures(calls[:, None], *day, np.maximum(agents - np.eye(8, 9), 0), **options).service_level
    assert (levels[:, -1] >= 0.8).all()
    assert (levels.diagonal()[calls > 0] < 0.803).all()


def test_a_long_file_is_planned_as_its_days_would_be_and_holds_its_target(monkeypatch):
    monkeypatch.setattr(batches, "BATCH_ROWS", 700)
    calls = np.random.default_rng(1).uniform(0.8, 1.2, (10, 200)) * RAMP[:, None]
    start = np.datetime64("2026-01-01T08:00") + 30 * np.arange(10)[:, None] + 1440 * np.arange(200)
    intervals = intervals_of(calls.ravel(), aht=900, start=start.ravel())
    plan = plan_of(intervals, patience=180, carry_over=True)
    assert plan.outcome.service_level.min() > 0.8 - 1e-5
    agents = plan.agents.reshape(10, 200)[:, :5]
    assert agents.tolist() == staff(calls[:, :5], 30, 900, patience=180, carry_over=True).agents.tolist()


@pytest.mark.parametrize("patience", [None, "lognormal(200, scv=1.5)"])
def test_a_long_and_ragged_range_gets_the_fewest_agents(patience):
    rng = np.random.default_rng(2)
    day = (rng.uniform(10, 600, 3000), 15, rng.uniform(240, 360, 3000))
    options = {"patience": patience, "carry_over": True}
    agents = staff(*day, **options).agents
    assert measures(*day, agents, **options).service_level.min() > 0.8 - 1e-5
    fewer = agents - (np.arange(3000) % 10 == 0)
    assert measures(*day, fewer, **options).service_level[::10].max() < 0.8 + 1e-4


def test_each_column_is_a_day_and_the_plan_lists_them_in_turn():
    grid = np.column_stack((RAMP, RAMP[::-1]))
    plan = udfs.CC_PLAN(grid.tolist(), 30, 900, 0.8, 20, 180, options=ON)
    assert [row[0] for row in plan] == staffed(RAMP) + staffed(RAMP[::-1])
    levels = udfs.CC_SL(cells(RAMP), 30, 900, cells(staffed(RAMP)), 20, 180, ON)
    assert [row[2] for row in plan[:10]] == pytest.approx(np.ravel(levels), abs=1e-6)


def test_a_blank_is_a_closed_interval_and_one_with_no_length_ends_the_day():
    first, _, closed = staffed([100, None, 10])
    assert [first, 0, closed] == staffed([100, 0, 10])
    assert staffed([100, None, 10], minutes=cells([30, None, 30]))[2] == staffed([10, 0])[0] < closed


@pytest.mark.parametrize("options", [ON, f"{ON}; forecast_error=10%"])
def test_a_day_with_no_calls_needs_nobody(options):
    assert staffed([0, 0, None], options) == [0, 0, ""]
    assert staffed([None, None], options) == ["", ""]


def test_whitts_method_carries_over_too():
    exact, whitt = (
        measures(RAMP[:3], 30, 300, 9, patience=120, carry_over=True, method=each)
        for each in ("exact", "whitt")
    )
    assert whitt.abandon == pytest.approx(exact.abandon, rel=1e-6)


def test_an_error_spoils_the_intervals_that_its_calls_could_reach():
    assert staffed([50, "#N/A", 50, 50, 50, 50])[1:] == [
        "#N/A",
        "#NUM!",
        "#NUM!",
        "#NUM!",
        staffed([50] * 6)[5],
    ]
    assert "one above it that has an error" in udfs.CC_STATUS()


def test_rows_with_other_options_still_hand_their_calls_on():
    options = cells([ON] * 4 + [None] + [f"{ON}; min_agents=2"] * 5)
    found, alone = staffed(RAMP, options), staffed(RAMP, None)
    assert found[4] == alone[4]
    assert found[5:] == pytest.approx(staffed(RAMP)[5:], abs=1)
    assert found[6] > alone[6] + 3


def test_quantiles_and_lines_follow_the_carried_load():
    agents, options = np.array(staffed(RAMP)), {"patience": 180, "carry_over": True}
    waits = xlqueue.wait_quantile(RAMP, 30, 900, agents, 0.95, **options)
    assert measures(RAMP, 30, 900, agents, waits, **options).served_within == pytest.approx(0.95, abs=1e-6)
    lines = xlqueue.fewest_lines(RAMP, 30, 900, None, 0.01, carry_over=True)
    assert (np.sign(lines - xlqueue.fewest_lines(RAMP, 30, 900, None, 0.01))[[2, 7]] == (-1, 1)).all()


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: staff(100, 30, 300, carry_over=True), "single one"),
        (lambda: staff([[100, 200]], 30, 300, carry_over=True), "down a column"),
        (lambda: xlqueue.simulate(100, 30, 300, 20, carry_over=True), "single one"),
        (lambda: xlqueue.system_distribution(100, 30, 300, 20, carry_over=True), "single one"),
        (lambda: xlqueue.capacity([20, 30], 30, 300, carry_over=True), "does not apply to capacity"),
        (lambda: staff([100, 200], 30, 300, reserve=2, carry_over=True), "does not combine with reserve"),
        (lambda: staff([100, 200], 30, 300, retry=1, carry_over=True), "snowballs"),
    ],
)
def test_where_it_cannot_apply_it_is_refused(call, reason):
    with pytest.raises(OutOfRangeError, match=reason):
        call()


def test_overlapping_intervals_are_refused_only_with_the_option():
    intervals = intervals_of([90, 90], minutes=60)
    assert "carry" not in all_printed(plan_warnings(plan_of(intervals)))
    with pytest.raises(FileError, match="carry_over needs intervals that follow one another"):
        plan_of(intervals, carry_over=True)


def carry_over_warnings(intervals, **flags):
    warnings = plan_warnings(plan_of(intervals, patience=180, **flags))
    return [text for text in map(printed, warnings) if "carry" in text]


def test_the_warning_gives_the_figures_that_a_simulation_finds():
    intervals = intervals_of(RAMP, aht=900)
    (warning,) = carry_over_warnings(intervals)
    _, day, _, worst = (float(each) / 100 for each in re.findall(r"([\d.]+)%", warning))
    simulated = check_plan(plan_of(intervals, patience=180), days=600).simulated
    assert day == pytest.approx(simulated.by_queue["service_level"].value[0], abs=0.015)
    assert worst == pytest.approx(simulated.bands["service_level"].value.min(), abs=0.05)
    assert carry_over_warnings(intervals, carry_over=True) == []
    assert "the option carry_over=true" in udfs.CC_CHECK(cells(RAMP), 30, 900, 0.8, 20, 180)


def test_long_calls_alone_are_no_cause_for_a_warning():
    assert carry_over_warnings(intervals_of([20] * 48, aht=1700)) == []


def test_a_long_file_is_judged_from_a_sample_of_days():
    (warning,) = carry_over_warnings(intervals_of(np.tile(RAMP, 480), aht=900))
    assert "in a sample of 31 days" in warning
