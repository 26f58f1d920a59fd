import json
import os
from itertools import product

import numpy as np
import pytest
from openpyxl import load_workbook

import xlqueue
from xlqueue.jobs.shifts import plan_shifts
from xlqueue.rostering import programme

CALLS = [30, 90, 160, 120, 70, 110, 60, 20]
KINDS = ["5h; break=1h; after=2h-3h", "3h"]
QUEUE = {"aht": 240, "patience": 180}


def day(calls=CALLS, first=8, date="2026-03-02", **others):
    starts = np.datetime64(f"{date}T00:00") + np.timedelta64(1, "h") * (first + np.arange(len(calls)))
    return {"start": [str(each).replace("T", " ") for each in starts], "calls": list(calls), **others}


def joined(*tables):
    return {name: [cell for table in tables for cell in table[name]] for name in tables[0]}


def shifts_for(table, shifts=KINDS, output=None, **flags):
    return plan_shifts(table, output, shifts=shifts, time_limit=1e5, **QUEUE | flags)


def rows_of(result, *names):
    return list(zip(*(result.shifts[name].tolist() for name in names), strict=True))


def warns(result, words):
    return any(words in each for each in result.warnings)


def test_the_roster_covers_the_plan_and_is_judged_after_shrinkage():
    result = shifts_for(day(), shrinkage="25%")
    found, totals = result.intervals, result.totals
    required = xlqueue.plan(day(), shrinkage="25%", **QUEUE).intervals["scheduled"]
    service = xlqueue.measures(CALLS, 60, agents=0.75 * found["scheduled"], within=20, **QUEUE).service_level
    assert (found["scheduled"] >= required).all()
    assert found["service_level"] == pytest.approx(service)
    assert totals["service_level"] == pytest.approx(np.average(service, weights=CALLS))
    assert (
        totals["paid_hours"]
        == totals["bound"]
        == found["scheduled"].sum()
        == result.shifts["paid_hours"].sum()
    )
    assert totals["efficiency"] == pytest.approx(required.sum() / totals["paid_hours"])
    assert warns(result, "must not be in shrinkage")


@pytest.mark.parametrize(("floor", "max_abandon"), [(None, 1), (0.05, 1), (0.3, 0.12)])
def test_a_daily_target_has_the_fewest_hours_of_any_roster(floor, max_abandon):
    calls, agents = [20, 150, 60, 10], np.arange(30)
    table = [xlqueue.measures(each, 60, agents=agents, within=20, **QUEUE) for each in calls]
    hours = []
    for early, middle, late in product(range(15), repeat=3):
        cover = early, early + middle, middle + late, late
        service, abandon = np.array(
            [(m.service_level[n], m.abandon[n]) for m, n in zip(table, cover, strict=True)]
        ).T
        if (
            service.min() >= (floor or 0.6)
            and abandon.max() <= max_abandon
            and service @ calls >= 0.8 * sum(calls)
        ):
            hours.append(sum(cover))
    result = shifts_for(day(calls), "2h", daily=True, floor=floor, max_abandon=f"{max_abandon:.0%}")
    covering = shifts_for(day(calls), "2h", max_abandon=f"{max_abandon:.0%}").totals["paid_hours"]
    assert result.totals["paid_hours"] == result.totals["bound"] == min(hours) < covering
    assert result.totals["hours_saved"] == covering - min(hours)


@pytest.mark.parametrize(
    "flags",
    [
        {"shrinkage": "30%", "fractional": True},
        {"carry_over": True, "aht": 900},
        {"forecast_error": "15%"},
        {"concurrency": 2, "min_agents": 3},
        {"reserve": 2},
        {"lines": 16, "shrinkage": "10%"},
        {"waiting_room": 3, "max_block": "5%", "max_occupancy": "85%"},
        {"patience": "none", "definition": "answered"},
    ],
    ids=str,
)
def test_each_day_meets_its_target_under_every_option(flags):
    table = joined(day(), day(CALLS[::-1], date="2026-03-03"))
    result = shifts_for(table, daily=True, **flags)
    again = xlqueue.plan(table | {"scheduled": result.intervals["scheduled"]}, **QUEUE | flags).intervals
    service = again["roster_service_level"] * (1 - again.get("roster_p_block", 0) * ("lines" in flags))
    assert service.min() >= 0.6
    assert (np.average(service.reshape(2, -1), 1, again["calls"].reshape(2, -1)) >= 0.7995).all()
    assert result.totals["hours_saved"] > 0
    assert not warns(result, "misses")


def test_a_daily_target_may_be_met_where_the_caps_forbid_covering():
    with pytest.raises(xlqueue.OutOfRangeError, match="short at 09:00 to 10:00 on Mon 2 Mar 2026"):
        shifts_for(day([60, 100, 60]), "3h; most=8", target="85%")
    result = shifts_for(day([60, 100, 60]), "3h; most=8", target="85%", daily=True)
    assert result.totals["paid_hours"] == 24
    assert np.isnan(result.totals["hours_saved"])


def test_a_floor_needs_a_daily_target():
    with pytest.raises(xlqueue.UnreadableError, match="Add daily=True"):
        shifts_for(day(), floor="70%")


def test_hours_that_no_shift_can_cover_are_named():
    table = joined(day(), day(date="2026-03-03"))
    with pytest.raises(xlqueue.OutOfRangeError, match="14:00 to 16:00 on Mon 2 Mar 2026 and Tue 3 Mar 2026"):
        shifts_for(table, "4h; starts=08:00-10:00")


def test_daily_totals_cannot_be_covered():
    with pytest.raises(xlqueue.OutOfRangeError, match=r"Mon 2 Mar 2026 00:00 to Wed 4 Mar .* than any shift"):
        shifts_for({"date": ["2026-03-02", "2026-03-03"], "calls": [900, 800]}, minutes=1440)


def test_blank_calls_are_closed_and_zero_calls_are_open():
    assert shifts_for(day([50, 0, 50]), ["3h", "1h; cost=9"]).shifts["shift"].tolist() == ["3h"]
    result = shifts_for(day([50, None, 50]), ["3h", "1h; cost=9"])
    assert result.shifts["shift"].tolist() == ["1h; cost=9"] * 2
    assert warns(result, "closed at 09:00 to 10:00")


def test_a_row_that_cannot_be_planned_is_open():
    result = shifts_for(day([50, -5, 50]), "3h")
    assert (list(result.problems), result.shifts["start"].tolist()) == ([1], ["2026-03-02T08:00:00"])
    assert warns(result, "may be short there")


NIGHT = [20] * 4 + [0] * 16 + [20] * 4


def test_a_round_the_clock_file_wraps():
    undated = day(NIGHT, 0) | {"start": [f"{hour:02}:00" for hour in range(24)]}
    assert rows_of(shifts_for(undated, "8h"), "start", "end") == [("20:00", "04:00")]
    assert rows_of(shifts_for(day(NIGHT, 0), "8h"), "start", "end") == [
        ("2026-03-02T20:00:00", "2026-03-03T04:00:00")
    ]


@pytest.mark.parametrize(("days", "last"), [(7, ("Sun 20:00", "Mon 04:00")), (5, ("Fri 16:00", "Sat 00:00"))])
def test_weekdays_wrap_only_as_a_whole_week(days, last):
    names = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"][:days]
    table = {"day": np.repeat(names, 24), "time": [f"{hour:02}:00" for hour in range(24)] * days}
    assert rows_of(shifts_for(table | {"calls": NIGHT * days}, "8h"), "start", "end")[-1] == last


def test_a_last_blank_row_stops_the_wrap():
    assert warns(shifts_for(day(NIGHT * 2, 0), "8h"), "round the clock")
    assert shifts_for(day([*NIGHT * 2, None], 0), "8h").shifts["end"][-1] == "2026-03-04T00:00:00"


def test_an_hour_that_comes_twice_is_covered_once():
    table = joined(day([10, 10, 10], 0, "2026-10-25"), day([90, 10], 2, "2026-10-25"))
    result = shifts_for(table, "4h")
    assert result.shifts["agents"].tolist() == [result.intervals["required"].max()]
    assert warns(result, "clocks go back")


def test_rows_with_no_times_cannot_have_starts():
    assert warns(shifts_for({"calls": CALLS}, minutes=60), "no times of day")
    with pytest.raises(xlqueue.UnreadableError, match="no times of day"):
        shifts_for({"calls": CALLS}, "4h; starts=08:00", minutes=60)


def test_a_break_shorter_than_an_interval_is_warned_of():
    assert warns(shifts_for(day(), "4h; break=15min; after=1h-2h"), "part-way through an interval")
    assert not warns(shifts_for(day()), "part-way through an interval")


def test_each_queue_has_its_own_settings_and_the_written_ones_repeat_the_run(tmp_path):
    table = joined(*(day(queue=[name] * 8) for name in ("Sales", "Email", "Help")))
    settings, output = tmp_path / "centre.toml", tmp_path / "out.json"
    settings.write_text(
        'aht = 240\nshifts = ["4h", "2h"]\n[queues.Sales]\nshifts = "8h"\n'
        '[queues.Email]\ndeferred = true\nwithin = "4 h"'
    )
    first = plan_shifts(table, output, settings=settings, daily=True, floor="50%", time_limit="1 h")
    assert {shift for queue, shift in rows_of(first, "queue", "shift") if queue == "Sales"} == {"8h"}
    assert (first.intervals["over_under"][8:16] >= 0).all()
    assert warns(first, "Email: Deferred work has no service level to trade")
    written = json.loads(output.read_text())
    assert [each["start"] for each in written["shifts"]] == first.shifts["start"].tolist()
    settings.write_text(written["settings"])
    assert plan_shifts(table, settings=settings).totals == first.totals
    assert xlqueue.plan(table, settings=settings).totals["scheduled_hours"] == first.totals["required_hours"]
    with pytest.raises(xlqueue.UnreadableError, match="no setting"):
        xlqueue.plan(table, aht=240, daily=True)


@pytest.mark.parametrize("start", [day()["start"], [f"{hour:02}:00" for hour in range(8, 16)]])
def test_the_report_and_the_intervals_go_straight_into_simulate(tmp_path, start):
    table, report = day([*CALLS[:7], None], scheduled=[1] * 8) | {"start": start}, tmp_path / "out.xlsx"
    result = shifts_for(table, output=report, shrinkage="25%", target="70%")
    for source in (report, result.intervals):
        played = xlqueue.simulate_plan(source, patience=180, days=2).intervals
        assert played["scheduled"].tolist() == result.intervals["scheduled"].tolist()
        assert played["promised_service_level"][:7] == pytest.approx(result.intervals["service_level"][:7])
        assert set(played["target"]) == {0.7}


def test_the_report_draws_each_shift_where_it_lies(tmp_path):
    result = shifts_for(day(), ["5h; break=1h; after=2h-3h; name==1+1", "3h"], tmp_path / "out.xlsx")
    book = load_workbook(tmp_path / "out.xlsx")
    names, *rows = book["Chart data"].values
    bars = [row[names.index("Lead-in") :] for row in rows[len(CALLS) :]]
    assert [str(sum(bar[1:], bar[0])).zfill(8) for bar in bars] == [end[11:] for end in result.shifts["end"]]
    assert [row[names.index("Cover")] for row in rows[: len(CALLS)]] == result.intervals["scheduled"].tolist()
    assert {(cell.value, cell.data_type) for cell in book["Shifts"]["A"][1:]} == {("=1+1", "s"), ("3h", "s")}
    assert len(book["Timeline"]._charts) == 3


def test_a_file_with_no_need_has_no_shifts(tmp_path):
    result = shifts_for(day([0, 0]), output=tmp_path / "out.xlsx", daily=True)
    assert (len(result.shifts["start"]), result.totals["paid_hours"]) == (0, 0)


def test_shifts_span_the_hour_that_the_clocks_skip(tmp_path):
    def without_two_oclock(date):
        return {name: cells[:26] + cells[27:] for name, cells in day([50] * 48, 0, date).items()}

    kinds = ["8h; starts=06:00,14:00,22:00"]
    result = shifts_for(without_two_oclock("2026-03-28"), kinds, tmp_path / "out.xlsx", daily=True)
    assert ("2026-03-28T22:00:00", "2026-03-29T06:00:00") in rows_of(result, "start", "end")
    assert warns(result, "02:00 to 03:00 on Sun 29 Mar 2026 is missing")
    with pytest.raises(xlqueue.XlqueueError, match="No shift can cover"):
        shifts_for(without_two_oclock("2026-06-27"), kinds)


def test_a_shift_that_fits_nowhere_is_named():
    result = shifts_for(day(), ["3h", "4h; cost=9", "9h", "2h; starts=08:30"])
    assert warns(result, 'No use could be made of "9h" and "2h; starts=08:30":')


@pytest.mark.parametrize("option", [{"concurrency": 2}, {"reserve": 1}, {"forecast_error": "10%"}])
def test_the_report_carries_its_options_into_simulate(tmp_path, option):
    result = shifts_for(day(), output=tmp_path / "out.xlsx", max_abandon="9%", **option)
    played = xlqueue.simulate_plan(tmp_path / "out.xlsx", patience=180, days=2).intervals
    assert played["promised_service_level"] == pytest.approx(result.intervals["service_level"])


def test_simulate_notices_a_setting_that_the_report_does_not_hold(tmp_path):
    result = shifts_for(day(), output=tmp_path / "out.xlsx", chat_times="100/150")
    for source, chat_times in product((tmp_path / "out.xlsx", result.intervals), (None, "100/150")):
        played = xlqueue.simulate_plan(source, patience=180, days=2, chat_times=chat_times)
        assert warns(played, "that the shifts were chosen with") == (chat_times is None)


def test_python_prints_nothing_even_if_the_solver_does(capfd, monkeypatch):
    quiet = programme.milp
    monkeypatch.setattr(
        programme, "milp", lambda *given, **named: os.write(1, b"noise") and quiet(*given, **named)
    )
    shifts_for(day())
    os.write(1, b"ours")
    assert capfd.readouterr().out == "ours"


def test_charts_hold_the_values_of_their_cells(tmp_path):
    result = shifts_for(day(), output=tmp_path / "out.xlsx")
    cover = load_workbook(tmp_path / "out.xlsx")["Summary"]._charts[0].series[0]
    assert [float(point.v) for point in cover.val.numRef.numCache.pt] == result.intervals[
        "scheduled"
    ].tolist()
    assert [point.v for point in cover.cat.strRef.strCache.pt] == [f"{hour:02}:00" for hour in range(8, 16)]


@pytest.mark.parametrize(
    "text", ['daily = false\nfloor = "70%"', '[queues.A]\nfloor = "70%"\n[queues.B]\ndaily = true']
)
def test_a_floor_that_no_daily_target_uses_is_refused(tmp_path, text):
    (tmp_path / "centre.toml").write_text(text)
    table = joined(day(queue=["A"] * 8), day(queue=["B"] * 8))
    with pytest.raises(xlqueue.XlqueueError, match="floor applies only"):
        shifts_for(table, settings=tmp_path / "centre.toml")
