import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlqueue.excel import catalog, formula, udfs
from xlqueue.excel.cells import EXCEL_ERRORS
from xlqueue.excel.udfs import CC_PABANDON, CC_SL, CC_STAFF, CC_STATUS


def test_a_column_against_a_row_gives_a_grid():
    calls, agents = [100, 120, 140], [12, 15]
    grid = CC_SL([[volume] for volume in calls], 30, 180, [agents], 20, 120)
    assert np.array(grid) == pytest.approx(
        np.array([[CC_SL(c, 30, 180, a, 20, 120) for a in agents] for c in calls])
    )


@pytest.mark.parametrize(
    ("calls", "right"),
    [
        (100, 14),
        ([[100]], [[14]]),
        (((100.0,), (0.0,)), [[14], [0]]),
        ([100, 0], [[14, 0]]),
        (np.array([[100]]), [[14]]),
    ],
)
def test_the_result_has_the_shape_of_the_arguments(calls, right):
    assert CC_STAFF(calls, 30, 180, 0.8, 20) == right


def test_unequal_ranges_are_padded_as_excel_does():
    assert CC_STAFF([[100]] * 3, 30, [[180]] * 2, 0.8, 20) == [[14], [14], ["#N/A"]]


def test_errors_and_blanks_stay_in_their_own_cells():
    calls = [100, None, " ", "100", "many", -1, True, "#REF!", -2146826243, float("nan"), 1e9]
    right = [14, "", "", 14, "#VALUE!", "#NUM!", "#VALUE!", "#REF!", "#SPILL!", "#NUM!", "#NUM!"]
    assert CC_STAFF([calls], 30, 180, 0.8, 20) == [right]


def test_the_reason_names_the_row():
    CC_STAFF([[100], [100]], 30, [[180], ["soon"]], 0.8, 20)
    assert 'in row 2 of its range: aht is "soon"' in CC_STATUS()


def test_an_error_passed_in_beats_one_of_our_own():
    assert CC_SL("many", 30, 180, 14, "#DIV/0!") == "#DIV/0!"
    assert CC_SL(100, 30, 180, 14, 20, "#N/A") == "#N/A"
    assert CC_SL(100, 30, 180, 14, 20, None, [["balk", "#NAME?"]]) == "#NAME?"


@pytest.mark.parametrize("aht", [None, 0, -1, "n/a", "#DIV/0!", 0.5, 1e99])
def test_zero_calls_ignore_the_handle_time(aht):
    assert (CC_STAFF(0, 30, aht, 0.8, 20), CC_SL(0, 30, aht, 0, 20), CC_PABANDON(0, 30, aht, 3, 60)) == (
        0,
        1,
        0,
    )
    assert CC_STAFF([[0], [100]], 30, aht, 0.8, 20)[1][0] in EXCEL_ERRORS


def test_excel_times_and_typed_values_agree():
    plain = CC_STAFF(100, 30, 300, 0.8, 20, 120, 0.03, 0.9, 0.3, "fractional=true")
    assert (
        CC_STAFF(100, 1 / 48, 300 / 86400, 80, 20 / 86400, 120 / 86400, 3, 90, 30, [["fractional", True]])
        == plain
    )
    assert (
        CC_STAFF("100", "0:30", "5:00", "80%", "20 s", "2 min", "3%", "90%", "30%", "Fractional=YES") == plain
    )


def test_each_row_may_have_its_own_patience_and_options():
    patience = [None, 60, 90.0, "fixed(60)", "fixed(90)", "gamma(60, scv=2)", "nonsense", 60]
    options = [None, "", "balk=0.1", "balk=0.1", "method=whitt", None, None, "nonsense=1"]
    alone = [CC_SL(100, 30, 180, 11, 20, *pair) for pair in zip(patience, options, strict=True)]
    assert CC_SL(100, 30, 180, 11, 20, [patience], [options]) == [pytest.approx(alone)]
    assert alone[-2:] == ["#VALUE!", "#VALUE!"]
    assert len(set(alone)) == 7


def test_options_as_a_two_column_range():
    table = [["waiting_room", 3.0], [None, None], ["Balk", 0.15], ["method", None]]
    assert CC_PABANDON(72, 30, 300, 10, 120, table) == CC_PABANDON(
        72, 30, 300, 10, 120, "waiting_room=3; balk=15%"
    )
    assert CC_PABANDON(72, 30, 300, 10, 120, [[None, 3]]) == "#VALUE!"


@pytest.mark.parametrize(
    ("calls", "agents", "options"),
    [
        ([[100]] * 1_048_577, 14, None),
        ([[100]] * 2000, [[14] * 2000], None),
        ([[100]] * (formula.MAX_WITH_WHITT + 1), 14, "method=whitt"),
        ([[100]] * (formula.MAX_WITH_LINES_OR_RETRY + 1), 14, "retry=0.5"),
    ],
    ids=["range", "grid", "whitt", "retry"],
)
def test_too_much_is_refused_before_any_solve(monkeypatch, calls, agents, options):
    monkeypatch.delattr(formula, "solve_rows")
    assert CC_SL(calls, 30, 180, agents, 20, 120, options) == "#NUM!"
    assert "the limit is" in CC_STATUS().splitlines()[2]


def test_a_formula_stops_at_its_time_limit(monkeypatch):
    monkeypatch.setattr(catalog, "TIME_LIMIT", -1)
    assert CC_STAFF(100, 30, 180, 0.8, 20, 120) == "#NUM!"
    assert "ran out of time" in CC_STATUS().splitlines()[2]


def test_a_fault_of_our_own_is_an_error_and_not_a_traceback(monkeypatch):
    monkeypatch.delattr(formula, "solve_rows")
    assert CC_SL(100, 30, 180, 14, 20) == "#VALUE!"
    assert "xlqueue itself failed" in CC_STATUS().splitlines()[2]


odd_cells = st.sampled_from(
    [None, "", 0, 1, 2, 0.01, 0.5, 14, 300, -3, 1e5, 1e300, True, "x", "5:00", "80%", "#N/A"]
)


@given(st.sampled_from(sorted(set(catalog.FUNCTIONS) - {"CC_SIMULATE", "CC_STATUS"})), st.data())
def test_any_cells_give_only_values_that_excel_can_hold(name, data):
    usual = {
        "calls": 100,
        "minutes": 30,
        "aht": 180,
        "agents": 12,
        "target": 0.8,
        "within": 20,
        "patience": 60,
    }
    usual |= {
        "share": 0.9,
        "max_block": 0.01,
        "kind": "gamma",
        "mean": 60,
        "sd": 30,
        "abandon": 0.1,
        "mean_wait": 9,
    }
    arguments = {argument.name: usual.get(argument.name) for argument in catalog.FUNCTIONS[name].arguments}
    for argument in data.draw(st.sets(st.sampled_from(list(arguments)), max_size=3)):
        arguments[argument] = [[cell] for cell in data.draw(st.lists(odd_cells, min_size=1, max_size=3))]
    before = CC_STATUS().count("itself failed")
    for cell in np.array(getattr(udfs, name)(**arguments), dtype=object).flat:
        assert type(cell) is str or (type(cell) is float and np.isfinite(cell))
    assert CC_STATUS().count("itself failed") <= before


def test_a_cell_gives_its_own_reason_after_many_cells_with_another():
    options = [["lines=5"]] * 5 + [["lines=6"]]
    assert CC_SL([[100]] * 6, 30, 180, 14, 20, 60, options) == [["#NUM!"]] * 6
    assert "in row 6 of its range: lines is 6" in CC_STATUS()
