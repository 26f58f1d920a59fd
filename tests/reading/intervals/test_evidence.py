"""What the numbers and the neighbours of a column say of it."""

import numpy as np
import pytest

import xlqueue
from tests.reading.intervals.reading import said, warned
from tests.wording import printed, raises_printed
from xlqueue.errors import FileError

TIMES = ["08:00", "08:30", "09:00", "09:30", "10:00", "10:30", "11:00", "11:30"]
CALLS = [22, 35, 48, 61, 57, 44, 39, 30]


def table(**columns):
    """CSV text. A single value stands for every row, and a double underscore for a space."""
    columns = {"Time": TIMES, "Calls": CALLS, "AHT": 300} | columns
    columns = {name.replace("__", " "): cells for name, cells in columns.items() if cells is not None}
    cells = (each if isinstance(each, list) else [each] * len(columns["Time"]) for each in columns.values())
    return "\n".join(",".join(map(str, row)) for row in [columns, *zip(*cells, strict=True)])


def test_languages_are_not_weekdays(read):
    assert read(table(Calls=None, FR__calls=CALLS, DE__calls=CALLS[::-1])).queues == ("FR", "DE")


def test_calls_that_never_vary_are_questioned_with_each_total(read):
    with raises_printed(
        FileError, match=r'"calls=Estimate" \(336 in all\) or --column "calls=Calls" \(41,600'
    ):
        read(table(Calls=5200, Estimate=CALLS))
    assert read(table(Calls=5200, Estimate=CALLS), columns={"calls": "Calls"}).calls[0] == 5200


def test_shares_alone_are_refused_unless_named(read):
    text = table(Calls=[round(each / 336, 4) for each in CALLS])
    with raises_printed(FileError, match=r"shares of the calls.*--profile"):
        read(text)
    assert "not shares" in warned(read(text, range="A:C"))


def test_queues_in_proportion_are_not_taken_for_a_total(read):
    columns = {
        f"{name}__calls": [k * each for each in CALLS] for k, name in enumerate(("Ayr", "Ely", "Rye"), 1)
    }
    assert len(read(table(Calls=None, **columns)).queues) == 3


def test_two_columns_of_codes_name_the_queues_together(read):
    text = table(Time=TIMES * 4, Calls=CALLS * 4, SiteID=[1] * 16 + [2] * 16, AppID=([5] * 8 + [6] * 8) * 2)
    assert read(text).queues == ("1 (5)", "1 (6)", "2 (5)", "2 (6)")


def test_a_second_week_needs_no_title(read):
    def week(day, more):
        days = [f"2026-03-{day + each:02}" for each in range(3)]
        return [
            ["Time", *days],
            *([time, *[calls + more] * 3] for time, calls in zip(TIMES, CALLS, strict=True)),
        ]

    assert len(read({"Sheet1": [["Calls"], *week(2, 9), [], *week(9, 0)]}, aht=300)) == 48


@pytest.mark.parametrize(
    "columns",
    [
        {"AHT": 5},
        {"AHT": [each * 300 + 7 for each in CALLS]},
        {"AHT": "long"},
        {"AHT": None, "Fcst__AHT": 310, "Budget__AHT": 320},
    ],
)
def test_a_given_handle_time_gets_past_a_doubtful_column(read, columns):
    with pytest.raises(FileError):
        read(table(**columns))
    intervals = read(table(**columns), aht=240)
    assert (set(intervals.aht), intervals.problems) == ({240}, {})
    assert "that you gave was used" in warned(intervals)


def test_a_unit_for_one_queue_does_not_spread(read):
    text = table(Time=TIMES * 2, Calls=CALLS * 2, AHT=[300] * 8 + [7] * 8, Queue=["Sales"] * 8 + ["Care"] * 8)
    with raises_printed(FileError, match=r'"Sales" 18,000 s.*--aht-unit "Care=min"'):
        read(text, aht_unit="min")
    assert read(text, aht_units={"care": "min"}).aht.tolist() == [300] * 8 + [420] * 8
    with pytest.raises(FileError, match="no queue, sheet or column"):
        read(text, aht_units={"Cair": "min"})


def test_a_column_for_one_queue_does_not_spread(read):
    columns = {"Calls": None, "AHT": None, "Sales__calls": CALLS, "Care__calls": CALLS[::-1], "X_Sales": 200}
    assert read(table(**columns), columns={"aht": "X_Sales"}, aht=500).aht.tolist() == [200] * 8 + [500] * 8
    assert read(table(**columns, X_Care=600), columns={"aht": "X_Sales"}).aht[-1] == 600
    assert read(table(**columns, Y=600), columns={"aht": "X_Sales,Y"}).aht[-1] == 600


def test_a_column_for_one_sheet_does_not_cost_the_others(read):
    def sheet(*headers):
        return [["Time", *headers], *([time, *range(10, 10 + len(headers))] for time in TIMES[:2])]

    book = {"Sales": sheet("Forecast calls", "Actual calls"), "Care": sheet("Calls")}
    with raises_printed(FileError, match='--column "Sales!calls=Actual calls"'):
        read(book, aht=300)
    assert read(book, aht=300, columns={"Sales!calls": "Actual calls"}).calls.tolist() == [11, 11, 10, 10]


@pytest.mark.parametrize(
    ("role", "header", "cell", "value"),
    [
        ("max_abandon", "Max abandon rate", "3%", 0.03),
        ("max_occupancy", "max_occupancy", 85, 0.85),
        ("max_asa", "Max ASA (s)", 30, 30),
        ("max_block", "Blocking limit", "1%", 0.01),
        ("min_agents", "Mindestbesetzung", 2, 2),
        ("forecast_error", "forecast_error", 0.1, 0.1),
        ("concurrency", "Chats simultáneos", 2.5, 2.5),
        ("reserve", "Reserve agents", 3, 3),
    ],
)
def test_declared_inputs_are_columns(read, role, header, cell, value):
    intervals = read(table(**{header: cell}))
    assert (intervals.columns[role].tolist(), intervals.warnings) == ([value] * 8, ())


@pytest.mark.parametrize(
    ("role", "columns"),
    [
        ("max_asa", {"ASA": 12, "Max__ASA": [41, 63, 122, 77, 18, 93, 31, 55]}),
        ("forecast_error", {"Forecast__error": [2, -3, 4, 1, 0, -2, 5, 3]}),
        ("forecast_error", {"Actual": CALLS[::-1], "Forecast__error": [8, 4, 4, 14, 3, 7, 11, 6]}),
        ("reserve", {"Scheduled": 12, "Reserve": 2}),
    ],
)
def test_their_look_alikes_are_left_with_a_warning(read, role, columns):
    intervals = read(table(**columns))
    assert not intervals.has(role).any()
    assert f"not taken as the {role} column" in warned(intervals)


def test_a_vague_header_is_applied_with_a_warning(read):
    assert '--column "reserve="' in warned(read(table(Reserve=2)))


def test_voice_chat_and_email_in_one_file(read):
    intervals = read(
        table(
            Time=TIMES * 3,
            Calls=CALLS * 3,
            Queue=["Voice"] * 8 + ["Chat"] * 8 + ["Email"] * 8,
            AHT=[120] * 8 + [600] * 8 + [1500] * 8,
            Within=[20] * 8 + [60] * 8 + ["24 h"] * 8,
            Concurrency=[""] * 8 + [2] * 8 + [""] * 8,
        )
    )
    np.testing.assert_equal(intervals.columns["concurrency"][::8], [np.nan, 2, np.nan])
    assert (intervals.columns["within"][::8].tolist(), intervals.warnings) == ([20, 60, 86_400], ())


def test_a_target_is_never_passed_over_in_silence(read):
    assert "Target is 1.05" in printed(read(table(Target=[0.8] * 7 + [1.05])).problems[7].message)
    assert '"Target" was not taken' in warned(read(table(Target=450)))


@pytest.mark.parametrize("header", ["AHT", "Within", "Patience"])
@pytest.mark.parametrize("usual", [300, "5:00", 0.003472])
def test_a_stray_fraction_is_a_time_only_if_its_neighbours_agree(read, header, usual):
    intervals = read(table(**{header: [0.003472, 0.03, 300, *[usual] * 5]}))
    first = intervals.columns[header.lower()][0]
    assert (first.mean if header == "Patience" else first) == pytest.approx(300, abs=0.05)
    assert list(intervals.problems) == [1]


def test_skipped_starts_are_told_once(read):
    times = [time for time in TIMES if time != "09:30"]
    intervals = read(table(Time=times * 12, Calls=9, Queue=[f"Q{each}" for each in range(12) for _ in times]))
    assert (said(intervals) + warned(intervals)).count("skip 12 intervals") == 1


def test_a_daily_file_is_not_asked_for_its_handle_time(read):
    with raises_printed(FileError, match=r"days but no times.*--profile FILE"):
        read("Date,Calls\n2026-03-17,900\n2026-03-18,800\n")


def test_ruling_out_handle_times_rules_out_their_grid(read):
    def grid(number):
        return [["Time", "Mon", "Tue"], *([time, number, number] for time in TIMES[:2])]

    assert set(read({"Calls": grid(9), "AHT": grid(200)}, columns={"aht": ""}, aht=300).aht) == {300}


def test_a_report_is_read_from_its_intervals_alone(tmp_path):
    first = xlqueue.plan("examples/week.csv", tmp_path / "report.xlsx")
    again = xlqueue.plan(tmp_path / "report.xlsx")
    assert again.intervals["agents"].tolist() == first.intervals["agents"].tolist()
    assert not any("was not planned" in warning for warning in again.warnings)


@pytest.mark.parametrize("has_blank", [False, True])
def test_agents_under_a_second_set_of_weekdays_are_not_taken_as_another_week(read, has_blank):
    weekdays = ["Mon", "Tue", "Wed", "Thu", "Fri"]
    rows = [["Time", *weekdays, *weekdays]]
    for hour, volume in enumerate([40, 90, 160, 200, 150, 110, 70, 30], 8):
        calls = [volume + 7 * day for day in range(5)]
        rows.append([f"{hour:02}:00", *calls, *(6 + count // 12 for count in calls)])
    if has_blank:
        rows[3][8] = None
    with pytest.raises(FileError, match="Its days come round again"):
        read({"Plan": rows}, aht=300)
