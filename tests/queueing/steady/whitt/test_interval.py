import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from tests.paper_tables import AGENTS, CALCULATED
from tests.queueing.steady.whitt.as_printed import as_printed
from xlqueue.errors import OutOfRangeError
from xlqueue.numerics.deadline import OutOfTimeError, time_limit
from xlqueue.queueing.distributions import (
    Curve,
    Exponential,
    Fixed,
    Gamma,
    Hyperexponential,
    Lognormal,
    Uniform,
    Weibull,
)
from xlqueue.queueing.measures import measure
from xlqueue.queueing.model import Model, Queue
from xlqueue.queueing.staffing import staff
from xlqueue.queueing.steady import whitt
from xlqueue.queueing.steady.solution import MEASURES, SHARES

AHT = 300.0
FAMILIES = [
    Exponential(1.0),
    Lognormal(1.0, 1.5),
    Lognormal(1.0, 0.05),
    Gamma(1.0, 0.5),
    Gamma(1.0, 3.0),
    Weibull(1.0, 0.6),
    Weibull(1.0, 30.0),
    Hyperexponential(1.0, 3.0),
    Fixed(1.0),
    Uniform(0.25, 1.75),
    Curve((0.1, 0.5, 2.0), (0.96, 0.7, 0.3)),
    Curve((0.5, 1.0), (0.3, 0.3)),
]


def measures(load, agents, patience, within=20.0, names=MEASURES, method="whitt", **model):
    queue = Queue.of(load / AHT, AHT, within, patience, Model(method=method, **model))
    return {name: values[0] for name, values in measure(queue, np.array([float(agents)]), names).items()}


def assert_agree(found, expected, shares=2e-7, others=1e-6):
    for name, value in expected.items():
        close = (
            pytest.approx(value, abs=shares) if name in SHARES else pytest.approx(value, rel=others, abs=1e-9)
        )
        assert found[name] == close, name


@pytest.mark.parametrize("column", CALCULATED, ids=str)
def test_reproduces_the_papers_column_to_its_last_digit(column):
    for entry in column.entries:
        queue = column.queue(entry.within, method="whitt")
        found = measure(queue, np.array([AGENTS]), [entry.measure])[entry.measure][0]
        assert found == pytest.approx(entry.value, abs=entry.unit), entry


@pytest.mark.parametrize(("patience", "agents"), [(Gamma(1.0, 0.5), 104), (Exponential(1.0), 99)])
def test_staffs_the_papers_example(patience, agents):
    queue = Queue.of(100, 1, 0.1, patience, Model(method="whitt", definition="answered", waiting_room=200))
    assert staff(queue, {"target": 0.8, "max_abandon": 0.05}).agents[0] == agents


@pytest.mark.parametrize(
    ("law", "rates", "form"),
    [
        (Lognormal(120, 1.5), None, "point"),
        (Lognormal(120, 1.5), "integrated", "integrated"),
        (Weibull(150, 0.6), None, "point"),
        (Curve((10, 60, 300), (0.96, 0.82, 0.52)), None, "integrated"),
        (Curve((10, 60, 300), (0.96, 0.82, 0.52)), "point", "point"),
    ],
)
def test_matches_the_formulas_as_printed_with_balking_and_a_finite_room(law, rates, form):
    load, agents, room, balk = 23.0, 19, 25, 0.1
    arrival_rate = load / AHT
    waited = np.arange(room + 1) / arrival_rate
    alpha = (
        law.hazard(waited[1:]) if form == "point" else -arrival_rate * np.diff(np.log(law.survival(waited)))
    )
    births = arrival_rate * np.append(np.ones(agents), np.full(room, 1 - balk))
    found = measures(load, agents, law, 45.0, rates=rates, waiting_room=room, balk=balk)
    assert_agree(found, as_printed(births, agents, 1 / AHT, alpha, 45.0), shares=1e-8, others=1e-9)


@pytest.mark.parametrize(
    ("load", "agents", "patience", "within", "model"),
    [
        (0.1, 1, 15, 20, {}),
        (10, 12.5, 120, 20, {"balk": 0.2, "short_abandon": 5}),
        (10, 8, 120, 20, {"waiting_room": 3, "definition": "departed", "short_abandon": 30}),
        (10, 0.3, 120, 600, {"definition": "virtual"}),
        (30, 32.4, 120, 20, {"waiting_room": 0}),
        (1, 200, 120, 20, {}),
        (3000, 100, 120, 400, {}),
        (1000, 900, 3600, 380, {"definition": "virtual", "balk": 0.01}),
        (1000, 500, 3600, 60, {"lines": 900}),
        (10_000, 10_000, 3600, 5, {}),
        (10_000, 5000, 3600, 2500, {}),
        (10_000, 2, 600, 5100, {"definition": "virtual"}),
    ],
)
def test_exponential_patience_gives_erlang_a(load, agents, patience, within, model):
    case = (load, agents, Exponential(patience), within)
    assert_agree(measures(*case, **model), measures(*case, method="exact", **model))


def test_a_sharply_peaked_wait_matches_erlangs_distribution():
    # Nobody waits long enough to hang up, so the caller in place k waits for k completions.
    load, agents, room, within = 10_000, 5000, 20_000, 1203.0
    places = np.arange(room - 60, room + 1)
    weights = 2.0 ** (places - room)
    expected = weights @ special.gammainc(places, agents / AHT * within) / weights.sum()
    found = measures(load, agents, Fixed(3600), within, ["served_within"], waiting_room=room)
    assert 0.6 < expected < 0.7
    assert found["served_within"] == pytest.approx(expected, abs=1e-8)


def test_an_infinite_hazard_is_the_limit_of_large_ones():
    # With λ = 0.04 a second, the fourth from the end has waited exactly the 100 s.
    expected = as_printed(np.full(14, 0.04), 10, 1 / AHT, [0, 0, 0, 1e6], 20.0)
    del expected["wait_abandoned_mean"]
    for rates in ("point", "integrated"):
        assert_agree(measures(12, 10, Fixed(100), rates=rates), expected)


def test_an_infinite_hazard_does_not_shorten_the_virtual_wait():
    assert measures(100, 50, Fixed(120), definition="virtual")["service_level"] < 1e-6


def test_an_infinite_hazard_makes_no_short_abandons():
    assert measures(12, 10, Fixed(90), short_abandon=5) == pytest.approx(measures(12, 10, Fixed(90)))


def test_no_patience_gives_erlang_c_however_close_to_overload():
    assert measures(10, 14, None, within=AHT / 9)["service_level"] == pytest.approx(0.888350, abs=1e-6)
    assert measures(10_000, 10_000.001, None)["asa"] == pytest.approx(AHT / 0.001, rel=1e-4)


def test_handle_time_shape_is_ignored():
    for patience in (None, Gamma(120, 0.5)):
        assert measures(10, 12, patience, aht_shape=Fixed(1.0)) == measures(10, 12, patience)


def test_a_part_of_a_place_lies_between_whole_ones():
    rooms = (2, 2 + 1e-9, 2.5, 3 - 1e-9, 3)
    blocked = [measures(12, 10, Gamma(120, 0.5), waiting_room=room)["p_block"] for room in rooms]
    assert blocked == sorted(blocked, reverse=True)
    assert (blocked[1], blocked[3]) == pytest.approx((blocked[0], blocked[4]), abs=1e-8)


def test_each_row_keeps_its_own_patience():
    laws, loads, agents = [Gamma(60, 0.5), None, Gamma(200, 0.5), Fixed(90)], [10, 5, 20, 9], [11, 8, 19, 9]
    queue = Queue.of(np.array(loads) / AHT, AHT, 20, laws, Model(method="whitt"))
    together = measure(queue, np.array(agents, dtype=float))["service_level"]
    assert together == pytest.approx(
        [measures(*row)["service_level"] for row in zip(loads, agents, laws, strict=True)]
    )


def logarithmic(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


@given(
    load=logarithmic(0.1, 500),
    staffing=logarithmic(1e-3, 30),
    law=st.sampled_from(FAMILIES),
    patience=logarithmic(15, 3600),
    within=st.just(0.0) | logarithmic(1e-3, 1e4),
    room=st.sampled_from([0, 0.4, 7, 300, math.inf]),
    balk=st.sampled_from([0, 0.2, 1]),
    rates=st.sampled_from([None, "point", "integrated"]),
)
def test_shares_are_shares_and_littles_law_holds(load, staffing, law, patience, within, room, balk, rates):
    if law.never_share and math.isinf(room):
        room = 1000
    model = Model(method="whitt", rates=rates, waiting_room=room, balk=balk)
    queue = Queue.of(load / AHT, AHT, within, law.scaled(patience), model)
    [(_, solution)] = whitt.solutions(queue, np.array([load * staffing]))
    for name in MEASURES:
        assert 0 <= getattr(solution, name)[0] < (1 + 1e-9 if name in SHARES else math.inf), name
    assert solution.answered + solution.reneged + solution.p_balk == pytest.approx(1)
    assert solution.answered_by(queue.within) <= solution.virtual_by(queue.within) + 1e-7
    waited = solution.answered * solution.wait_served_mean + solution.reneged * solution.wait_abandoned_mean
    assert queue.arrival_rate * (1 - solution.p_block) * waited == pytest.approx(
        solution.queue_mean, abs=1e-9
    )


def test_a_queue_of_many_millions_is_refused():
    with pytest.raises(OutOfRangeError, match='Use method="exact"'):
        measures(100_000, 50_000, Lognormal(1e6, 1.0))


def test_stops_at_the_time_limit():
    with time_limit(-1), pytest.raises(OutOfTimeError):
        measures(10, 12, Gamma(120, 0.5))
