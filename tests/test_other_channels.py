"""Chat, blending, back-office work and head counts, through the formulas and `plan`."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest

import xlqueue
from xlqueue.excel.udfs import CC_BACKLOG, CC_BACKOFFICE, CC_FTE, CC_OTHER_WORK, CC_STAFF, CC_STATUS

EXAMPLES = Path(__file__).parents[1] / "examples"
MONTH = (27_355, 21, 24, 30, 302.3, 0.8, 20, 147, None, None, None, 0.3)


def column(*values):
    return [[value] for value in values]


@pytest.fixture
def email(tmp_path):
    def planned(items, rostered=None, **flags):
        cells = zip(items, rostered or [""] * len(items), strict=True)
        rows = [f"2026-03-02 {hour:02}:00,{each},900,{staff}" for hour, (each, staff) in enumerate(cells)]
        file = tmp_path / "email.csv"
        file.write_text("\n".join(["Start,Calls,AHT,Scheduled", *reversed(rows)]))
        result = xlqueue.plan(file, **flags)
        return {name: values[::-1].tolist() for name, values in result.intervals.items()}, result.warnings

    return planned


def test_other_work_is_ccmaths_published_figure():
    assert CC_OTHER_WORK(120, 30, 180, 16, None, "reserve=2") == pytest.approx(33.333, abs=5e-4)
    assert CC_OTHER_WORK(0, 30, 180, 16, None, "reserve=2") == pytest.approx(14 * 10)
    assert CC_OTHER_WORK(120, 30, 180, 16) == CC_OTHER_WORK(0, 30, None, 16, None, "reserve=2") == "#VALUE!"


def test_a_plan_counts_the_other_work_of_its_agents_and_its_roster(email):
    found, _ = email([40, 40], [20, 20], reserve=2)
    for name, agents in (("other_work", found["agents"][0]), ("roster_other_work", 20)):
        assert found[name][0] == pytest.approx(CC_OTHER_WORK(40, 60, 900, agents, None, "reserve=2"))


def test_a_day_of_email_needs_a_level_79(email):
    items = [0] * 8 + [626] * 12 + [0] * 4
    assert CC_BACKOFFICE(313, 60, 900, "24 h") == 79
    assert CC_BACKOFFICE(column(*items), 60, 900, "24 h") == column(*[79] * 24)
    assert CC_BACKOFFICE(313, 60, 900, "24 h", 0.9, 0.3, "fractional=true") == pytest.approx(78.25 / 0.63)
    found, _ = email(items, within="24 h", deferred=True)
    assert (set(found["agents"]), set(found["limited_by"])) == ({79}, {"deferred"})
    assert max(found["backlog"]) == 12 * (626 - 316)
    assert max(found["oldest_item"]) < 86_400
    assert max(found["erlang_c_agents"]) == 157


def test_cells_follow_one_another_day_by_day_and_blanks_are_closed():
    grid = [[8, 0], [None, 0], [0, 16]]
    assert CC_BACKOFFICE(grid, 60, 900, 3600, options="fractional=true") == [[2, 0], ["", 0], [2, 2]]
    assert CC_BACKLOG(grid, 60, 900, 1, 2) == [[6, 0], ["", 0], [2, 12]]


def test_items_keep_the_handle_time_of_their_own_interval():
    assert CC_BACKLOG(column(8, 10, 0), 60, column(900, 360, 9), 1) == column(4, 10, 0)


def test_one_bad_cell_spoils_the_whole_sequence():
    assert CC_BACKOFFICE(column(5, "x", None), 60, 900, 3600) == column("#VALUE!", "#VALUE!", "")
    assert CC_BACKLOG(column(5, 5), 60, 900, column("#N/A", 1)) == column("#N/A", "#N/A")


@pytest.mark.parametrize("option", ["concurrency=2", "retry=10%", "lines=9", "carry_over=true", "reserve=1"])
def test_options_for_calls_are_refused_with_back_office_work(email, option):
    assert CC_BACKOFFICE(313, 60, 900, 3600, None, None, option) == "#VALUE!"
    assert "does not combine" in CC_STATUS().splitlines()[2]
    with pytest.raises(xlqueue.UnreadableError, match="does not combine"):
        email([9, 9], deferred=True, **dict([option.split("=")]))


def test_a_setting_for_all_queues_is_said_not_to_apply_to_a_deferred_one(tmp_path):
    result = xlqueue.plan(EXAMPLES / "channels.csv", settings=EXAMPLES / "channels.toml", patience=100)
    assert any("did not apply to it: patience" in each for each in result.warnings)


def test_plan_suggests_deferring_and_says_that_closed_hours_do_not_count(email):
    assert any("give deferred=True" in each for each in email([9] * 8, within="24 h")[1])
    assert any("3.0 working days" in each for each in email([9] * 8, within="24 h", deferred=True)[1])
    assert not any("deferred=True" in each for each in email([9] * 8)[1])


def test_a_roster_for_deferred_work_gets_its_own_backlog(email):
    found, _ = email([12, 0, 0], [0, 1, 5], within="1 h", deferred=True)
    assert (found["roster_backlog"], found["roster_oldest_item"]) == ([12, 8, 0], [3600, 6000, 0])
    assert found["roster_service_level"][0] == pytest.approx(1 / 3, abs=1e-6)
    assert np.isinf(email([12, 0, 0], [0, 1, 1], within="1 h", deferred=True)[0]["roster_backlog"]).all()


def test_the_example_plans_three_channels_into_one_report(tmp_path):
    given = {"file": EXAMPLES / "channels.csv", "settings": EXAMPLES / "channels.toml"}
    rows = xlqueue.plan(output=tmp_path / "out.xlsx", **given).intervals
    chat, email = (rows["queue"] == name for name in ("Chat", "Email"))
    chats = CC_STAFF(column(*rows["calls"][chat]), 30, 620, 0.8, 45, 240, None, 0.9, 0.3, "concurrency=2")
    assert column(*rows["scheduled"][chat]) == chats
    emails = CC_BACKOFFICE(column(*rows["calls"][email].tolist()), 30, 480, "10 h", 0.9, 0.3)
    assert column(*rows["scheduled"][email]) == emails
    summary = openpyxl.load_workbook(tmp_path / "out.xlsx")["Summary"]
    assert any("The backlog peaks at" in str(cell.value) for cell in summary["A"])
    simulated = xlqueue.simulate_plan(days=2, **given)
    assert set(simulated.intervals["verdict"][email]) == {""}
    assert any("was not simulated" in each for each in simulated.warnings)


def test_a_flat_month_is_the_planners_worked_example():
    # 13 agents by Erlang C are 19 to schedule, for 12 hours on 21 days.
    assert CC_FTE(*MONTH) == pytest.approx(19 * 12 * 21 / 147) == pytest.approx(32.57, abs=0.005)
    assert CC_FTE(column(27_355, None, 0, "x"), *MONTH[1:]) == column(CC_FTE(*MONTH), "", 0, "#VALUE!")


def test_a_profile_has_a_column_for_each_kind_of_open_day():
    profile = [[1, 2, None], [3, 4, 0], [None, 2, None], *[[None] * 3] * 90]
    # The mean open day is 6 parts of the profile, and has 600 calls.
    agents = CC_STAFF([100, 300, 200, 400, 200], 30, 240, 0.8, 20, 180, None, None, None, "min_agents=30")[0]
    found = CC_FTE(6000, 10, profile, 30, 240, 0.8, 20, 80, 180, None, None, None, "min_agents=30")
    assert found == pytest.approx(5 * sum(agents) / 2 / 80)


@pytest.mark.parametrize(
    ("profile", "error"),
    [
        (49, "#NUM!"),
        (2.5, "#NUM!"),
        (None, "#VALUE!"),
        ([1, 2], "#VALUE!"),
        (column(0, 0), "#NUM!"),
        (column(1, "#REF!"), "#REF!"),
        (column("Monday", 1), "#VALUE!"),
    ],
)
def test_a_profile_that_is_no_day_is_refused(profile, error):
    assert CC_FTE(*MONTH[:2], profile, *MONTH[3:]) == error


def test_an_empty_backlog_is_not_minus_zero(email):
    found, _ = email([4, 8], within="1 h", deferred=True, min_agents=5)
    assert not np.signbit(found["backlog"] + found["oldest_item"]).any()
    assert found["limited_by"] == ["min_agents"] * 2


def test_deferred_work_says_what_it_could_not_use(email):
    assert any("target does not apply" in each for each in email([9] * 3, deferred=True, target="90%")[1])
    assert any("affect the others" in each for each in email([9, 9, "x", 9], deferred=True)[1])
    assert any("leave out its patience" in each for each in email([9] * 3, within="2 h", patience=90)[1])
    assert not any("working day" in each for each in email([9], within="24 h", deferred=True, minutes=60)[1])


def test_the_totals_add_up_backlogs_and_count_a_rosters_late_items():
    table = {"queue": list("AAABBB"), "start": ["08:00", "09:00", "10:00"] * 2, "calls": [12, 0, 0] * 2}
    totals = xlqueue.plan(table | {"scheduled": [0, 1, 5] * 2}, aht=900, within="1 h", deferred=True).totals
    # Two agents leave 4 of each queue's 12 items after the first hour. The roster finishes 4 in time.
    assert (totals["peak_backlog"], totals["roster_peak_backlog"]) == (8, 24)
    assert totals["roster_in_time"] == pytest.approx(1 / 3, abs=1e-6)


def test_a_deferred_queue_with_no_roster_is_not_counted_as_late():
    table = {
        "queue": list("AABB"),
        "start": ["08:00", "08:30"] * 2,
        "calls": 10,
        "scheduled": [9, 9, None, None],
    }
    assert xlqueue.plan(table, aht=300, within="1 h", deferred=True).totals["roster_in_time"] == 1
