"""Totals for days, weeks and months, spread by a profile."""

from datetime import date, timedelta

import numpy as np
import openpyxl
import pytest

import xlqueue
from xlqueue.cli import main
from xlqueue.excel.udfs import CC_FTE

MONDAY = date(2026, 2, 2)


def history(days, calls=lambda day: (10, 30), header="Date,Time,Calls", more=""):
    rows = (
        f"{MONDAY + timedelta(day)},{time},{count}{more}"
        for day in days
        for time, count in zip(("09:00", "09:30"), calls(day), strict=True)
    )
    return "\n".join([header, *rows])


@pytest.fixture
def planned(tmp_path):
    def planned(totals, profile, output=None, **flags):
        (tmp_path / "totals.csv").write_text(totals)
        (tmp_path / "history.csv").write_text(profile)
        flags = {"aht": 300, "profile": tmp_path / "history.csv"} | flags
        return xlqueue.plan(tmp_path / "totals.csv", output and tmp_path / output, **flags)

    return planned


def test_a_week_is_shared_by_the_mean_of_each_weekday_and_time(planned):
    # Three Mondays, of which one is a holiday, and one of each other weekday.
    profile = history(
        [0, 1, 2, 3, 4, 7, 14], lambda day: {0: (30, 50), 7: (10, 70), 14: (0, 0)}.get(day, (10, 30))
    )
    rows = planned("Week commencing,Calls\n2026-03-02,2400\n2026-03-09,4800", profile).intervals
    assert rows["calls"] == pytest.approx(np.outer([10, 20], [20, 60, *[10, 30] * 4]).ravel())
    assert (rows["start"][1], rows["start"][-1]) == ("2026-03-02T09:30:00", "2026-03-13T09:30:00")


def test_a_day_keeps_its_total_and_a_weekday_that_the_profile_lacks_is_told(planned):
    result = planned("Date,Calls\n2026-03-06,400\n2026-03-07,80\n2026-03-08,0", history(range(5)))
    assert result.intervals["calls"] == pytest.approx([100, 300, 20, 60])
    assert any("no Sat" in each for each in result.warnings)


def test_months_give_the_fte_of_the_formula(planned, tmp_path, capsys):
    times = [f"{hour:02}:{minute:02}" for hour in range(8, 20) for minute in (0, 30)]
    flat = "\n".join(
        [
            "Day,Time,Calls",
            *(f"{day},{time},5" for day in ("Mon", "Tue", "Wed", "Thu", "Fri") for time in times),
        ]
    )
    flags = {"aht": 302.3, "shrinkage": "30%", "fte_hours": 35}
    result = planned("Month,Calls\nMay 2026,27355\nJune 2026,40000", flat, "out.xlsx", **flags)
    assert any("floor" in each for each in result.warnings)
    header, *rows = openpyxl.load_workbook(tmp_path / "out.xlsx")["By month"].values
    june = CC_FTE(40_000, 22, 24, 30, 302.3, 0.8, 20, 154, None, None, None, 0.3)
    assert [row[header.index("FTE")] for row in rows] == pytest.approx([32.5714, june], abs=1e-4)
    settings = tmp_path / "settings.toml"
    settings.write_text('profile = "history.csv"\naht = 302.3\nshrinkage = 0.3\nfte_hours = 35')
    assert main(["plan", str(tmp_path / "totals.csv"), "--settings", str(settings)]) == 0
    assert ["May", "2026", "32.6"] in [line.split() for line in capsys.readouterr().out.splitlines()]


def test_each_queue_takes_its_own_pattern_and_handle_times(planned):
    profile = history(range(5), header="Date,Time,Calls,Queue,AHT", more=",Sales,200")
    profile += "\n" + history(range(5), lambda day: (30, 10), "", ",Care,400").strip()
    totals = "Date,Queue,Calls\n2026-03-02,care,80\n2026-03-02,Sales,40\n2026-03-02,New,80\n2026-03-03,New,x"
    result = planned(totals, profile, aht=None)
    assert result.intervals["calls"][:6] == pytest.approx([60, 20, 10, 30, 40, 40])
    assert result.intervals["aht"][:6] == pytest.approx([400, 400, 200, 200, 350, 250])
    assert any("no queue New" in each for each in result.warnings)
    assert list(result.problems) == [6]


@pytest.mark.parametrize(("days", "words"), [([0], "evenly over all seven"), ([0, 1], "only Mon and Tue")])
def test_a_profile_of_less_than_a_week_is_questioned(planned, days, words):
    result = planned("Month,Calls\n2026-03,9000\n2026-04,9000", history(days))
    assert result.totals["calls"] == pytest.approx(18_000)
    assert any(words in each for each in result.warnings)


def test_what_cannot_be_spread_is_refused(planned):
    with pytest.raises(xlqueue.FileError, match="overwrite"):
        planned("Date,Calls\n2026-03-02,4\n2026-03-03,4", history([0]), "history.csv")
    with pytest.raises(xlqueue.FileError, match="aht=300"):
        planned("Date,Calls\n2026-03-02,4\n2026-03-03,4", history([0]), aht=None)
    with pytest.raises(xlqueue.FileError, match="time"):
        planned(history(range(5)), history(range(5)))


def test_history_that_starts_and_ends_part_way_through_a_day_keeps_its_shares(planned):
    # From Monday 09:30 to the next Monday 09:00, so that each time of each weekday is there once.
    header, _, *rows, _ = history(range(8)).splitlines()
    calls = planned("Week,Calls\n2026-03-02,280", "\n".join([header, *rows])).intervals["calls"]
    assert calls == pytest.approx([10, 30] * 7)


def test_a_profiles_other_columns_are_said_not_to_apply(planned):
    profile = history(range(5), header="Date,Time,Share,Concurrency", more=",2")
    warnings = " ".join(planned("Week,Calls\n2026-03-02,280", profile).warnings)
    assert "its concurrency did not apply" in warnings
    assert "columns=" not in warnings


def test_totals_with_nothing_to_spread_are_refused(planned):
    with pytest.raises(xlqueue.XlqueueError, match="closed on their days"):
        planned("Date,Calls\n2026-03-08,0", history(range(5)))


def test_a_month_that_is_still_blank_does_not_lower_the_fte(planned):
    months = "Month,Calls\n2026-03,9000\n2026-04,8000"
    whole, part = (planned(totals, history(range(5))) for totals in (months, months + "\n2026-05,"))
    assert part.totals["fte"] == whole.totals["fte"]
    assert any("was left out" in each for each in part.warnings)
