import math
import re
from datetime import datetime, time
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pytest
from openpyxl import load_workbook

from tests.planning.plans import intervals_of, plan_of, undated
from xlqueue.cli.wording import COMMAND_LINE_WORDING
from xlqueue.inputs.settings_file import read_settings
from xlqueue.planning.demand.file_demand import FileDemand
from xlqueue.planning.plan.plan import make_plan
from xlqueue.planning.plan.totals import PlanTotals
from xlqueue.reading.cells.column import Column
from xlqueue.reading.intervals import RowProblem
from xlqueue.report.plan.describe import describe_plan
from xlqueue.report.write import write_report

NAN = math.nan
STARTS = ["2026-03-02T08:00", "2026-03-02T08:30", "2026-03-03T08:00", "2026-03-03T08:30"]


def report(plan, folder):
    write_report(
        folder / "report.xlsx", describe_plan(PlanTotals(plan), Path("=week.csv"), COMMAND_LINE_WORDING)
    )
    return load_workbook(folder / "report.xlsx")


def rows_of(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def filled(sheet):
    return [[value for value in row if value is not None] for row in sheet.values]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("report")


@pytest.fixture(scope="module")
def plan():
    intervals = intervals_of(
        [100, 100, 100, 0, 100, NAN, 100, 100],
        queue=["=Sales"] * 4 + ["Sup\x07port"] * 4,
        start=STARTS * 2,
        rostered=[30, 28, 10, 2, 28, 28, 28, 28],
        problems={5: RowProblem("Week", "C7", "not a number")},
        others={"Agents": Column.of(["00123", "=1+1"] * 4)},
    )
    return plan_of(intervals, {"=Sales": {"within": "0:20"}}, shrinkage="50%")


@pytest.fixture(scope="module")
def book(plan, folder):
    return report(plan, folder)


def test_the_summary_has_the_totals_and_fits_one_page(book):
    rows = filled(book["Summary"])
    # Six half-hours of 14 agents, over two days of 8 paid hours.
    assert rows[2][:4] == [42, 84, 84 / 16, 28]
    assert rows[3][:4] == ["Agent hours", "Scheduled hours", "FTE", "Peak agents"]
    starts = [row[:4] for row in rows]
    assert ["=Sales", 300, 21, 42] in starts
    assert [datetime(2026, 3, 3), 300, 21, 42] in starts
    assert ["Total", 84, 77, 9] in starts
    text = " ".join(str(value) for row in rows for value in row)
    for expected in ("Erlang C", "No patience was given", "could not be planned", "80% in 20 s", "÷ 16"):
        assert expected in text
    assert (book.active.title, book.active.page_setup.fitToHeight) == ("Summary", 1)


def test_intervals_are_real_numbers_and_dates_beside_the_users_text(book):
    sheet = book["Intervals"]
    first, _, swamped, *_ = rows_of(sheet)
    assert (first["Start"], first["Agents"], first["Agents (input)"]) == (
        datetime(2026, 3, 2, 8),
        14,
        "00123",
    )
    assert (first["Over or under"], first["Service level"]) == (2, pytest.approx(0.8884, abs=1e-4))
    assert (swamped["Roster service level"], swamped["Roster ASA (s)"]) == (0, None)
    assert (sheet["G2"].number_format, sheet.freeze_panes) == ("0.0%", "C2")


def test_no_cell_is_a_formula_an_error_or_infinite(book):
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"n", "s", "d"}
    assert [cell.value for cell in cells if re.search(r"\b(nan|inf)\b", str(cell.value))] == []


def test_problems_point_at_their_rows(book):
    (problem,) = rows_of(book["Problems"])
    assert problem["Why it was not planned"] == "Week!C7: not a number"
    assert rows_of(book["Intervals"])[problem["Row of Intervals"] - 2]["Note"] == "Week!C7: not a number"


def test_heat_maps_add_the_queues_and_then_show_each(book):
    monday, tuesday = datetime(2026, 3, 2), datetime(2026, 3, 3)
    rows = filled(book["Heat map"])
    assert rows[2:5] == [
        ["Queue", "Day", "08:00", "08:30"],
        ["All queues", monday, 28, 14],
        ["All queues", tuesday, 28, 14],
    ]
    assert rows[7] == ["=Sales", tuesday, 14, 0]
    assert [str(each.sqref) for each in book["Heat map"].conditional_formatting] == [
        "C4:D6",
        "C7:D9",
        "C10:D12",
    ]
    assert filled(book["Over and under"])[7] == ["=Sales", tuesday, -18, 2]


def test_charts_point_at_their_own_numbers(book):
    def plotted(chart):
        series = [each for plot in chart._charts for each in plot.series]
        cells = {each.tx.v: book["Chart data"][each.val.numRef.f.partition("!")[2]] for each in series}
        return {name: [cell.value for (cell,) in column] for name, column in cells.items()}

    assert plotted(book["Summary"]._charts[0]) == {
        "Calls": [200, 100, 200, 100],
        "Agents to schedule": [56, 28, 56, 28],
        "On the roster": [58, 28, 38, 30],
    }
    assert plotted(book["Charts"]._charts[4])["Calls"] == [100, 100, 100, 0]
    assert plotted(book["Charts"]._charts[5])["Target"] == pytest.approx([0.8, 0.8, 0.8, None])


def test_charts_state_what_excel_would_otherwise_get_wrong(book, folder):
    with ZipFile(folder / "report.xlsx") as parts:
        xml = parts.read("xl/charts/chart1.xml").decode().replace(" />", "/>")
    assert (xml.count('<delete val="0"/>'), xml.count('<delete val="1"/>')) == (3, 1)
    assert xml.count('<overlay val="0"/>') == xml.count("<title>") + 1
    assert xml.count('<smooth val="0"/>') == 2


def test_the_settings_sheet_repeats_the_run(book, plan, tmp_path):
    lines = [row[0] if row else "" for row in filled(book["Settings"])]
    (tmp_path / "settings.toml").write_text("\n".join(lines[lines.index("To repeat this run") + 2 :]))
    again = make_plan(FileDemand.of(plan.intervals, read_settings(tmp_path / "settings.toml", {}, {})))
    assert again.scheduled == pytest.approx(plan.scheduled, nan_ok=True)
    assert list(again.settings.queues) == ["=Sales"]


NO_TIMES = {"time": np.full(2, -1, dtype=np.int32)}
WEEKDAYS = undated(2) | {"weekday": np.array([0, 1], dtype=np.int8)}


@pytest.mark.parametrize(
    ("fields", "start", "has_heat_map"),
    [
        (undated(2), time(8), True),
        (WEEKDAYS, "Mon 08:00", True),
        (NO_TIMES | {"start": STARTS[::2], "minutes": 1440}, datetime(2026, 3, 2), False),
        (NO_TIMES | undated(2), None, False),
    ],
    ids=["times", "weekdays", "dates", "nothing"],
)
@pytest.mark.parametrize("calls", [100, 0])
def test_a_report_is_made_from_whatever_is_known_of_the_starts(tmp_path, fields, start, has_heat_map, calls):
    book = report(plan_of(intervals_of([calls, calls], rostered=[3, NAN], **fields), patience=60), tmp_path)
    assert rows_of(book["Intervals"])[0].get("Start") == start
    assert ("Heat map" in book) == has_heat_map
    assert "Problems" not in book


def test_many_queues_leave_the_summary_short_and_get_a_sheet_of_their_own(tmp_path):
    names = [f"Queue {number}" for number in range(1, 61)]
    book = report(plan_of(intervals_of(range(10, 610, 10), queue=names, start=STARTS[:1] * 60)), tmp_path)
    assert [row["Queue"] for row in rows_of(book["By queue"])] == names
    shown = [row[0] for row in book["Summary"].values if row[0] in names]
    assert shown == names[:-9:-1]
