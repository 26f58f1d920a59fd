"""What planners keep in a workbook beside its calls."""

import pytest

from tests.reading.intervals.reading import morning, rows_of, warned
from xlqueue.errors import FileError

TABLE = [["Time", "Calls", "AHT"], ["08:00", 100, 300], ["08:30", 120, 310], ["09:00", 90, 290]]


def test_the_ribbons_settings_are_never_data(read):
    assert rows_of(read({"Data": TABLE, "xlqueue settings": TABLE})) == morning("")


@pytest.mark.parametrize(
    ("name", "value", "flag"),
    [
        ("Target SL", 0.9, "--target 0.9."),
        ("Service level", "90%", "--target 90%."),
        ("Answer time (min)", 2, '--within "2 min"'),
        ("Shrinkage", 0.3, "--shrinkage 0.3."),
    ],
)
def test_a_setting_is_not_passed_over_in_silence(read, name, value, flag):
    beside = [TABLE[0], [*TABLE[1], None, name, value], *TABLE[2:]]
    for book in ({"Data": beside}, {"Data": TABLE, "Inputs": [[name, value]]}):
        assert flag in warned(read(book))


@pytest.mark.parametrize("value", [20, "83.4%"])
def test_a_service_level_that_is_no_target_is_not_offered_as_one(read, value):
    assert not read({"Data": [["Service level:", value], *TABLE]}).warnings


@pytest.mark.parametrize(
    "book",
    [
        {"Data": [["Day", *TABLE[0]], *([day, *row] for day in (1, 2) for row in TABLE[1:])]},
        {"Day 1": TABLE, "Day 2": TABLE},
        {
            "Data": [
                ["Start", *TABLE[0][1:]],
                *([f"Day {d} {r[0]}", *r[1:]] for d in (1, 2) for r in TABLE[1:]),
            ]
        },
    ],
)
def test_numbered_days_get_no_invented_dates(read, book):
    assert rows_of(read(book)) == morning("Day 1 ") + morning("Day 2 ")


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        (("Forecast", "Actual"), r'"Actual" \(310 calls\) seem to be two'),
        (("Answered", "Lost"), "Add them up"),
    ],
)
def test_kinds_of_count_are_not_queues(read, labels, message):
    with pytest.raises(FileError, match=message):
        read({"Data": [["Type", *TABLE[0]], *([label, *row] for label in labels for row in TABLE[1:])]})


def test_days_with_numbered_intervals_are_not_taken_for_daily_totals(read):
    with pytest.raises(FileError, match="several rows, but no column of times"):
        read("Date,Interval,Calls,AHT\n" + "".join(f"2026-03-17,{at},{at + 9},300\n" for at in range(17, 37)))


def test_a_rate_that_is_named_as_the_calls_gets_a_warning(read):
    table = [["Time", "Calls per hour", "AHT"], *TABLE[1:]]
    assert "speaks of an hour" in warned(read({"Data": table}, columns={"calls": "Calls per hour"}))


def test_a_second_run_of_weekdays_that_looks_like_agents_is_asked_about(read):
    def grid(second):
        body = ([row[0], *[row[1]] * 3, *[second(row[1])] * 3] for row in TABLE[1:])
        return {"Plan": [["Time", *["Mon", "Tue", "Wed"] * 2], *body]}

    with pytest.raises(FileError, match="as agents do"):
        read(grid(lambda calls: calls // 6 + 5), aht=300)
    assert read(grid(lambda calls: calls - 5), aht=300).calls.sum() == 1815


def test_our_own_report_keeps_its_reserve_beside_its_roster(read):
    text = (
        "Start,Calls,AHT,Scheduled,Abandoned,Reserve,Limited by\n08:00,90,300,20,1,2,\n08:30,80,300,19,1,2,"
    )
    intervals = read(text)
    assert (intervals.columns["reserve"].tolist(), intervals.warnings) == ([2, 2], ())


def test_a_grid_of_factors_is_no_queue(read):
    factors = [["Volume", "Mon", "Tue", "Wed"], *([row[0], *[row[1] * 3 / 310] * 3] for row in TABLE[1:])]
    assert rows_of(read({"Vol": factors, "Plan": TABLE})) == morning("")
