"""The oracle is a fine sum over the rate, of measures that other tests hold to 40-digit arithmetic."""

import numpy as np
import pytest
from scipy import stats

import xlqueue
from tests.fine_sum import SHARES, fine_sum
from xlqueue import OutOfRangeError, measures, staff
from xlqueue.excel import udfs

LOGNORMAL = "lognormal(200, scv=1.5)"


def test_the_published_check_value():
    assert udfs.CC_SL(360, 30, 240, 50, 20, 180, "forecast_error=10%") == pytest.approx(0.766348, abs=5e-7)
    assert udfs.CC_STAFF(360, 30, 240, 0.8, 20, 180, options="forecast_error=10%") == 52


@pytest.mark.parametrize(
    ("error", "load", "agents", "patience", "options"),
    [
        (0.5, 1, 2, 180, {}),
        (0.5, 1, 3, None, {}),
        (0.2, 2600, 2900, 180, {}),
        (0.5, 10_000, 14_000, None, {}),
        (0.5, 10_000, 11_000, "erlang(120, k=4)", {}),
        (0.01, 10_000, 10_050, LOGNORMAL, {}),
        (0.5, 300, 330, "fixed(60)", {}),
        (0.3, 40, 44, None, {"balk": 0.2}),
        (0.2, 40, 42, 90, {"lines": 46, "balk": 0.1, "short_abandon": 5}),
        (0.2, 40, 42, 90, {"definition": "answered", "aht_shape": "lognormal(scv=2)"}),
        (0.2, 40, 42, None, {"waiting_room": 5, "definition": "virtual"}),
        (0.2, 40, 15, 90, {"concurrency": 3}),
        (0.2, 40, 50, 90, {"reserve": 3}),
        (1.0, 40, 60, 90, {}),
    ],
)
def test_every_measure_is_the_mean_over_its_own_callers_or_over_time(error, load, agents, patience, options):
    case = (6 * load, 30, 300, agents, 20, patience)
    found = measures(*case, forecast_error=error, **options)
    for name, right in fine_sum(error, *case, **options).items():
        close = {"abs": 3e-5} if name in SHARES else {"rel": 1e-3, "abs": 1e-6}
        assert getattr(found, name) == pytest.approx(right, **close), name


def test_busy_days_count_with_their_retries():
    factors = stats.gamma(25, scale=1 / 25).ppf((np.arange(1000) + 0.5) / 1000)
    days = measures(240 * factors, 30, 300, 42, patience=90, retry=0.7)
    attempts = factors / (1 - 0.7 * days.abandon)
    found = measures(240, 30, 300, 42, patience=90, retry=0.7, forecast_error=0.2)
    assert found.service_level == pytest.approx(np.average(days.service_level, weights=attempts), abs=3e-4)


def test_whitts_method_is_mixed_too():
    case = (60, 30, 300, 12, 20, 120)
    exact, whitt = (measures(*case, forecast_error=0.2, method=each).abandon for each in ("exact", "whitt"))
    assert whitt == pytest.approx(exact, rel=1e-6)


def test_the_error_may_differ_by_row_and_may_vanish():
    errors = [0, 1e-12, 1e-6, 0.1, 0.1]
    found = measures([360, 360, 360, 360, 0], 30, 240, 50, patience=180, forecast_error=errors).service_level
    certain = measures(360, 30, 240, 50, patience=180).service_level
    assert found == pytest.approx([certain, certain, certain, 0.766348, 1], abs=1e-6)


def test_no_agents_answer_nobody():
    found = measures(360, 30, 240, 0, patience=180, forecast_error=0.1)
    assert (found.service_level, found.abandon, found.asa) == (0, 1, np.inf)


@pytest.mark.parametrize("patience", [None, 120])
def test_staffing_capacity_lines_and_quantiles_invert_the_mixture(patience):
    terms = {"patience": patience, "forecast_error": 0.25}
    agents = staff(600, 30, 300, **terms).agents
    short, enough = measures(600, 30, 300, [agents - 1, agents], **terms).service_level
    assert short < 0.8 <= enough
    calls = xlqueue.capacity(agents, 30, 300, **terms)
    assert measures(calls, 30, 300, agents, **terms).service_level == pytest.approx(0.8, abs=1e-6)
    wait = xlqueue.wait_quantile(600, 30, 300, agents, 0.81, **terms)
    assert measures(600, 30, 300, agents, wait, **terms).served_within == pytest.approx(0.81, abs=1e-6)
    lines = xlqueue.fewest_lines(600, 30, 300, agents, 0.02, **terms)
    over, under = (measures(600, 30, 300, agents, lines=n, **terms).p_block for n in (lines - 1, lines))
    assert over > 0.02 >= under


def test_a_long_range_agrees_with_its_rows_taken_alone():
    rng = np.random.default_rng(5)
    calls, aht = rng.uniform(200, 400, 3000), rng.uniform(280, 320, 3000)
    agents, terms = np.round(calls * aht / 1700), {"patience": LOGNORMAL, "forecast_error": 0.1}
    together, alone = (measures(calls[:n], 30, aht[:n], agents[:n], **terms) for n in (3000, 30))
    for name, values in vars(alone).items():
        assert getattr(together, name)[:30] == pytest.approx(values, rel=2e-5, abs=1e-6), name


def test_without_patience_the_waits_have_no_finite_value_and_the_rest_is_given():
    options = "forecast_error=10%"
    assert udfs.CC_ASA(360, 30, 240, 200, None, options) == "#NUM!"
    assert "With forecast_error, some days" in udfs.CC_STATUS().splitlines()[2]
    ((agents, _, level, _, asa, occupancy, _),) = udfs.CC_PLAN(360, 30, 240, 0.8, 20, options=options)
    assert (agents, asa) == (57, "#NUM!")
    assert 0.8 <= level < 0.84
    assert occupancy == pytest.approx(48 / 57, abs=0.005)
    assert "ASA has no finite value" in udfs.CC_CHECK(360, 30, 240, 0.8, 20, options=options)


def test_a_few_callers_who_never_hang_up_leave_the_waits_finite():
    assert measures(360, 30, 240, 50, balk=0.7, forecast_error=0.1).asa < 60


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: staff(360, 30, 240, max_asa=20, forecast_error=0.1), "ASA has no finite value"),
        (lambda: xlqueue.capacity(50, 30, 240, max_asa=20, forecast_error=0.1), "ASA has no finite value"),
        (lambda: measures(360, 30, 240, 50, 20, 180, retry=1, forecast_error=0.1), "snowballs"),
        (lambda: xlqueue.system_distribution(360, 30, 240, 50, forecast_error=0.1), "certain forecast"),
    ],
)
def test_what_has_no_answer_is_refused(call, reason):
    with pytest.raises(OutOfRangeError, match=reason):
        call()
