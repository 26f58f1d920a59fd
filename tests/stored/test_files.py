"""Stored settings files and reports, given to the commands as the release was given them."""

from collections import Counter
from pathlib import Path

import pytest

import xlqueue
from tests.stored.samples import VERSION_1, VERSION_2, close_to, json_of, rows_of
from xlqueue.cli import main

#: The command line that wrote each file of version_2/answers.
RUNS = json_of(VERSION_2 / "runs.json")
# The other columns of a simulation depend on its draws, which may differ between versions of NumPy.
SIMULATION_INPUTS = (
    "queue",
    "start",
    "calls",
    "aht",
    "target",
    "agents",
    "scheduled",
    "promised_service_level",
)


def answers_of(command):
    return [answer for answer, arguments in RUNS.items() if arguments[0] == command]


def run_again(answer):
    """Repeat a recorded run in the current folder, and give today's rows and then the release's."""
    assert main([*RUNS[answer], "-o", answer]) == 0
    return rows_of(Path(answer)), rows_of(VERSION_2 / "answers" / answer)


def value_of(text):
    try:
        return float(text)
    except ValueError:
        return text


def assert_same_rows(rows, saved_rows, columns):
    for row, saved_row in zip(rows, saved_rows, strict=True):
        for column in columns:
            assert value_of(row[column]) == close_to(value_of(saved_row[column])), column


def assert_same_plan(rows, saved_rows):
    # A note is a message, whose wording may change.
    assert_same_rows(rows, saved_rows, saved_rows[0].keys() - {"note"})


def cost_by_queue(shifts):
    costs = Counter()
    for shift in shifts:
        costs[shift["queue"]] += float(shift["cost"])
    return dict(costs)


def test_the_settings_file_of_version_1_gives_the_same_plan(tmp_path):
    forecast = VERSION_1 / "forecast.csv"
    settings = VERSION_1 / "settings.toml"
    output = tmp_path / "plan.csv"
    assert main(["plan", str(forecast), "--settings", str(settings), "-o", str(output)]) == 0
    assert_same_plan(rows_of(output), rows_of(VERSION_1 / "plan.csv"))


@pytest.mark.parametrize("answer", answers_of("plan"))
def test_plan_gives_the_same_rows(answer, copy_of_version_2):
    assert_same_plan(*run_again(answer))


@pytest.mark.parametrize("answer", answers_of("simulate"))
def test_simulate_reads_the_same_calls_and_agents(answer, copy_of_version_2):
    assert_same_rows(*run_again(answer), SIMULATION_INPUTS)


@pytest.mark.parametrize("answer", answers_of("shifts"))
def test_shifts_cost_the_same(answer, copy_of_version_2):
    # Equally cheap rosters may differ between versions of SciPy.
    shifts, saved_shifts = run_again(answer)
    assert cost_by_queue(shifts) == close_to(cost_by_queue(saved_shifts))


def test_the_settings_give_the_same_fte(copy_of_version_2):
    totals = xlqueue.plan("totals.csv", settings="totals.toml").totals
    assert totals["fte"] == close_to(json_of(VERSION_2 / "answers" / "fte.json")["fte"])
