import csv
import inspect
import math
import subprocess
import sys

import numpy as np
import pytest

from xlqueue.excel import udfs
from xlqueue.excel.catalog import FUNCTIONS
from xlqueue.queueing.steady.solution import MEASURES

LINES_AND_BALKING = ("lognormal(120, scv=1.5)", "waiting_room=3; balk=0.15")
KNOWN_ANSWERS = [
    ("CC_STAFF", (100, 30, 180, 0.8, 20), "14"),
    ("CC_SL", (100, 30, 180, 14, 20), "0.888350"),
    ("CC_STAFF", (100, 30, 180, 0.8, 20, None, None, None, 0.3), "20"),
    ("CC_STAFF", (100, 30, 180, 0.8, 20, None, None, None, 0.3, "fractional=true"), "18.6246"),
    ("CC_SL", (100, 30, 180, 13.5, 20), "0.848172"),
    ("CC_SL", (428, 30, 258, 60, 20), "0"),
    ("CC_SL", (428, 30, 258, 60, 20, 180), "0.704791"),
    ("CC_ASA", (44.34, 30, 646, 14.01), "#NUM!"),
    ("CC_PWAIT", (143, 1, 60, 144), "0.901283"),
    ("CC_STAFF", (600, 30, 300, 0.8, 20, 120), "98"),
    ("CC_STAFF", (6000, 30, 300, 0.8, 20, 120), "902"),
    ("CC_STAFF", (60000, 30, 300, 0.8, 20, 120), "8671"),
    ("CC_PABANDON", (6000, 30, 300, 902, 120), "0.098213"),
    ("CC_STAFF", (0, 30, 300, 0.8, 20, 120), "0"),
    ("CC_SL", (6, 30, 300, 200, 20, 120, "method=whitt"), "1"),
    ("CC_PABANDON", (18000, 30, 300, 100, 120, "method=whitt"), "0.966667"),
    ("CC_SL", (60, 30, 300, 12, 20, "erlang(120, k=2)"), "0.791476"),
    ("CC_SL", (50.638, 60, 180, 4, 30, None, "waiting_room=5"), "0.766849"),
    ("CC_PABANDON", (72, 30, 300, 10, *LINES_AND_BALKING), "0.199666"),
    ("CC_PBLOCK", (72, 30, 300, 10, *LINES_AND_BALKING), "0.068348"),
    ("CC_ASA", (72, 30, 300, 10, "fixed(90)", "waiting_room=4"), "26.4115"),
    ("CC_PBLOCK", (30, 1, 60, 32.4, None, "waiting_room=0"), "0.089758"),
]


def to_its_last_digit(right):
    if right.startswith("#"):
        return right
    return pytest.approx(float(right), abs=0.5 * 10 ** -(len(right.partition(".")[2]) or 9))


@pytest.mark.parametrize(("function", "arguments", "right"), KNOWN_ANSWERS)
def test_answers_that_other_tools_get_wrong(function, arguments, right):
    assert getattr(udfs, function)(*arguments) == to_its_last_digit(right)


def as_cell(text):
    """Excel keeps a typed number as a number."""
    return float(text) if text and text.replace(".", "").isdigit() else text


def test_every_shared_case(shared):
    rows = list(csv.DictReader((shared / "cases.csv").read_text(encoding="utf-8").splitlines()))
    assert rows
    for row in rows:
        function = getattr(udfs, row["function"])
        arguments = {name: as_cell(row.get(name)) for name in inspect.signature(function).parameters}
        assert function(**arguments) == to_its_last_digit(row["right"]), row


def test_the_promised_argument_orders():
    interval, limits = (
        "calls minutes aht agents",
        "minutes aht target within patience max_abandon max_occupancy shrinkage",
    )
    promised = {
        **dict.fromkeys(
            ("PABANDON", "ASA", "PWAIT", "PBLOCK", "OCCUPANCY", "QUEUE"), f"{interval} patience options"
        ),
        **dict.fromkeys(("SL", "MEASURES", "SIMULATE"), f"{interval} within patience options"),
        **dict.fromkeys(("STAFF", "PLAN", "CHECK"), f"calls {limits} options"),
        "CAPACITY": f"agents {limits} options",
        "WAIT": f"{interval} share patience options",
        "LINES": f"{interval} max_block patience options",
        "OTHER_WORK": f"{interval} patience options",
        "BACKOFFICE": "items minutes aht within max_occupancy shrinkage options",
        "BACKLOG": "items minutes aht agents opening",
        "FTE": "calls days profile minutes aht target within paid_hours patience max_abandon max_occupancy "
        "shrinkage options",
        "DIST": "kind mean sd",
        "CURVE": "seconds share_still_waiting",
        "FIT": "waits abandoned kind",
        "PATIENCE": "abandon mean_wait",
        "FORECAST_ERROR": "forecast actual report",
        "SHIFTS": "required minutes shifts first_start",
        "STATUS": "",
    }
    assert {
        name[3:]: " ".join(argument.name for argument in function.arguments)
        for name, function in FUNCTIONS.items()
    } == promised


def test_the_single_formulas_agree_with_the_table_of_measures():
    interval = (72, 30, 300, 10)
    table = dict(udfs.CC_MEASURES(*interval, 20, *LINES_AND_BALKING))
    assert tuple(table) == MEASURES
    single = {
        "abandon": "PABANDON",
        "asa": "ASA",
        "p_wait": "PWAIT",
        "occupancy": "OCCUPANCY",
        "queue_mean": "QUEUE",
    }
    for name, function in single.items():
        assert getattr(udfs, f"CC_{function}")(*interval, *LINES_AND_BALKING) == pytest.approx(table[name])


def test_a_plan_row_holds_what_its_agents_achieve():
    busy, blank, idle, bad = udfs.CC_PLAN([[600], [None], [0], [-1]], 30, 300, 0.8, 20, 120, 0.03, None, 0.3)
    agents, scheduled, *achieved, limit = busy
    table = dict(udfs.CC_MEASURES(600, 30, 300, agents, 20, 120))
    assert achieved == pytest.approx(
        [table[name] for name in ("service_level", "abandon", "asa", "occupancy")]
    )
    assert (scheduled, limit) == (math.ceil(agents / 0.7), "abandon")
    assert (blank, idle, bad) == ([""] * 7, [0, 0, 1, 0, 0, 0, ""], ["#NUM!"] * 7)


def test_a_plan_lists_a_grid_day_by_day():
    assert [row[0] for row in udfs.CC_PLAN([[100, 0], [0, 0]], 30, 180, 0.8, [[20], [20]])] == [14, 0, 0, 0]
    assert [row[0] for row in udfs.CC_PLAN([[0, 100], [0, 0]], 30, 180, 0.8, 20)] == [0, 0, 14, 0]


def test_capacity_lines_and_wait_invert_their_measures():
    calls = udfs.CC_CAPACITY(20, 30, 180, 0.8, 20, 120, None, None, 0.3)
    assert udfs.CC_SL(calls, 30, 180, 14, 20, 120) == pytest.approx(0.8)
    assert udfs.CC_CAPACITY([[0], [None]], 30, 180, 0.8, 20) == [[0], [""]]
    lines = udfs.CC_LINES(100, 30, 180, 12, 0.01, 120)
    blocked = [udfs.CC_PBLOCK(100, 30, 180, 12, 120, f"lines={count}") for count in (lines, lines - 1)]
    assert blocked[0] <= 0.01 < blocked[1]
    seconds = udfs.CC_WAIT(100, 30, 180, 12, "95%", 120)
    assert udfs.CC_SL(100, 30, 180, 12, seconds, 120, "definition=answered") == pytest.approx(0.95)


@pytest.mark.parametrize(
    ("function", "arguments", "code", "words"),
    [
        ("CC_STAFF", (100, 30, 180, 1, 20), "#NUM!", "below 100%"),
        ("CC_STAFF", (100, 30, 5 / 24, 0.8, 20), "#VALUE!", "0:05:00"),
        ("CC_STAFF", (100, 30, 180, 0.8, 20, None, None, None, 1), "#NUM!", "shrinkage"),
        ("CC_STAFF", (1e8, 30, 180, 0.8, 20), "#NUM!", "100,000"),
        ("CC_SL", (100, 30, 180, None, 20), "#VALUE!", "agents is blank"),
        ("CC_SL", (100, 30, 180, 14, 20, None, 0.3), "#VALUE!", "order of the arguments"),
        ("CC_SL", (100, 30, 180, 14, 20, None, "lines=5"), "#NUM!", "waiting_room"),
        ("CC_WAIT", (100, 30, 180, 10, 0.9), "#NUM!", "without end"),
        ("CC_ASA", (100, 30, 180, 0, 120), "#NUM!", "no agents"),
        ("CC_LINES", (100, 30, 180, 9, 0.01), "#NUM!", "always overflow"),
        ("CC_LINES", (100, 30, 180, 14, 0.01, None, "lines=20"), "#NUM!", "Leave lines"),
        ("CC_MEASURES", ([[1], [2]], 30, 180, 14, 20), "#VALUE!", "one interval"),
        ("CC_MEASURES", ("x", 30, 180, 14, 20), "#VALUE!", "not a number"),
        ("CC_SIMULATE", (100, 30, 180, 14, 20, None, "sample=1e9"), "#NUM!", "at most"),
        ("CC_DIST", ("lognormal", 120), "#VALUE!", "Give sd"),
        ("CC_DIST", ("exponential", 120, 60), "#NUM!", "sd of 120"),
        ("CC_DIST", ("wiebull", 120, 60), "#VALUE!", "weibull"),
        ("CC_CURVE", ([[10], [20]], [[0.9]]), "#VALUE!", "as many"),
        ("CC_CURVE", ([[10], [20]], [[0.9], ["#N/A"]]), "#N/A", "share_still_waiting"),
        ("CC_FIT", ([[10], [20]], [[1], ["HANG"]]), "#VALUE!", "row 2"),
        ("CC_FIT", ([[10], [-2]], [[1], [0]]), "#NUM!", "row 2"),
        ("CC_PATIENCE", (0, 12), "#NUM!", "no abandons"),
    ],
)
def test_status_gives_the_reason_for_an_error(function, arguments, code, words):
    assert getattr(udfs, function)(*arguments) == code
    newest = udfs.CC_STATUS().splitlines()[2]
    assert newest.startswith(f"{function} gave {code}")
    assert words in newest


def test_distribution_text_is_built_from_cells():
    assert udfs.CC_DIST([["Lognormal"], ["fixed"], ["exponential"]], 90.5, [["1:00"], [None], [90.5]]) == [
        ["lognormal(90.5, sd=60)"],
        ["fixed(90.5)"],
        ["exponential(90.5)"],
    ]
    seconds, shares = [["Seconds"], [0], [10], ["1:00"], [None]], [["Waiting"], [1], ["96%"], [0.82], [None]]
    assert udfs.CC_CURVE(seconds, shares) == "curve(10:0.96, 60:0.82)"


def test_patience_comes_back_from_the_two_figures_that_it_gives():
    abandon, mean_wait = udfs.CC_PABANDON(100, 30, 180, 10, 75), udfs.CC_QUEUE(100, 30, 180, 10, 75) * 18
    assert udfs.CC_PATIENCE(abandon, mean_wait) == pytest.approx(75)


@pytest.mark.parametrize("unit", [1, 1 / 86400], ids=["seconds", "Excel times"])
@pytest.mark.parametrize("flags", [(True, False), (1.0, 0.0), ("Yes", "no"), (1, None)])
def test_an_exponential_fit_is_total_wait_over_abandons(unit, flags):
    rng = np.random.default_rng(0)
    patience, offered = rng.exponential(100, 500), rng.exponential(30, 500)
    waits = np.minimum(patience, offered).round(3)
    assert waits.min() < 1
    column = [["Wait"], *([wait * unit] for wait in waits.tolist())]
    abandoned = [["Hung up"], *([flags[0] if hung_up else flags[1]] for hung_up in patience < offered)]
    text = udfs.CC_FIT(column, abandoned, "Exponential")
    assert float(text.removeprefix("exponential(")[:-1]) == pytest.approx(
        waits.sum() / (patience < offered).sum(), rel=1e-3
    )
    assert 0 < udfs.CC_PABANDON(100, 30, 180, 10, udfs.CC_FIT(column, abandoned)) < 1


def test_simulation_brackets_the_formulas():
    arguments = (72, 30, 300, 10, 20, "lognormal(120, scv=1.5)", "waiting_room=3; balk=0.15; sample=200000")
    for (name, right), (same, estimate, half_width) in zip(
        udfs.CC_MEASURES(*arguments), udfs.CC_SIMULATE(*arguments), strict=True
    ):
        assert name == same
        assert abs(estimate - right) < 2 * half_width < 0.2 * right


def test_the_formulas_import_nothing_heavy():
    code = (
        "import sys, numpy, scipy.special, xlwings; before = set(sys.modules);"
        "from xlqueue.excel.udfs import CC_STAFF; CC_STAFF(100, 30, 180, 0.8, 20, 'weibull(90, scv=2)');"
        "print(*set(sys.modules) - before)"
    )
    added = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert {name.partition(".")[0] for name in added} - sys.stdlib_module_names - {"numpy"} == {"xlqueue"}
    assert {"xlqueue.simulation", "xlqueue.timeline", "xlqueue.planning.demand.advice"}.isdisjoint(added)


@pytest.mark.parametrize(("agents", "patience", "reason"), [(0, 120, "no agents"), (8, None, "without end")])
def test_a_table_of_measures_says_why_a_wait_is_infinite(agents, patience, reason):
    assert dict(udfs.CC_MEASURES(100, 30, 180, agents, 20, patience))["asa"] == "#NUM!"
    assert reason in udfs.CC_STATUS().splitlines()[2]
