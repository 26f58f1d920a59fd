"""A job gives only a description of its report, and every format is written from that."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from openpyxl import load_workbook

from xlqueue.inputs.settings import Settings
from xlqueue.jobs.listener import SILENT
from xlqueue.jobs.request import Request
from xlqueue.jobs.runner import deliver, read_demand
from xlqueue.messages import PYTHON_WORDING
from xlqueue.output_columns import OUTPUT_COLUMNS, column_named
from xlqueue.report import style
from xlqueue.report.charts import Axis, Chart, ChartPoints, Trace
from xlqueue.report.columns import OutputColumn, declared_columns
from xlqueue.report.common_sheets import MOST_WARNINGS
from xlqueue.report.interval_table import for_csv, queue_and_start, row_notes
from xlqueue.report.report import Provenance, Report, WorkbookContents
from xlqueue.report.sheets import ChartRow, Headline, TableSheet
from xlqueue.report.write import write_report

TABLE = declared_columns({"start": ["08:00", "08:30"], "aht": np.array([180.0, 200.5])})
MORNING = ChartPoints(OutputColumn("Point", ["08:00", "08:30"]), TABLE[1:], "morning")
EVENING = ChartPoints(
    OutputColumn("Point", ["18:00"]), declared_columns({"calls": np.array([7.0])}), "evening"
)


def small_workbook():
    charts = [
        Chart("Handle time", MORNING, [Trace("AHT", "aht", style.NAVY)], Axis("Seconds")),
        Chart("Calls", EVENING, [Trace("Calls", "calls", style.BLUE, "bars")], Axis("Calls")),
    ]
    return WorkbookContents(
        widths=[20, 20, 20, 20],
        headlines=[Headline("Mean AHT", 190.25, style.TENTHS)],
        chart=ChartRow(charts, rows=10),
        totals=[],
        sheets=[TableSheet("Intervals", TABLE)],
        chart_points=[MORNING, EVENING],
    )


def small_report(warnings=("Only two intervals.",), workbook=small_workbook):
    return Report(
        "Handle times",
        scope="2 intervals",
        findings=["Calls grow longer."],
        warnings=list(warnings),
        assumptions={"Unit": "seconds"},
        provenance=Provenance("plan", Path("day.csv"), Settings(), ["AHT is in seconds."], {}),
        intervals=lambda: TABLE,
        json_members=lambda: {"totals": {"aht": 190.25}},
        workbook=workbook,
    )


def values_on(sheet):
    return [value for row in sheet.values for value in row if value is not None]


def test_a_workbook_has_the_common_sheets_around_the_jobs_own(tmp_path):
    write_report(tmp_path / "out.xlsx", small_report())
    book = load_workbook(tmp_path / "out.xlsx")
    assert book.sheetnames == ["Summary", "Intervals", "Settings", "Chart data"]
    assert values_on(book["Summary"]) == [
        *("Handle times", "day.csv: 2 intervals", 190.25, "Mean AHT", "Calls grow longer."),
        *("Warnings", "Only two intervals.", "What was assumed", "Unit", "seconds"),
    ]
    assert list(book["Intervals"].values) == [("Start", "AHT (s)"), ("08:00", 180), ("08:30", 200.5)]


def test_each_chart_refers_to_its_own_points_and_keeps_their_values(tmp_path):
    write_report(tmp_path / "out.xlsx", small_report())
    book = load_workbook(tmp_path / "out.xlsx")
    drawn = []
    for chart in book["Summary"]._charts:
        reference = chart.series[0].val.numRef
        cells = book["Chart data"][reference.f.partition("!")[2]]
        in_cells = [cell.value for cell in np.ravel(cells)]
        assert in_cells == [float(point.v) for point in reference.numCache.pt]
        drawn.append(in_cells)
    assert drawn == [[180, 200.5], [7]]


def test_csv_and_json_have_the_columns_names_and_never_build_the_workbook(tmp_path):
    report = small_report(workbook=lambda: pytest.fail("The workbook was built."))
    write_report(tmp_path / "out.csv", report)
    write_report(tmp_path / "out.json", report)
    lines = (tmp_path / "out.csv").read_text(encoding="utf-8").splitlines()
    assert list(csv.reader(lines)) == [["start", "aht"], ["08:00", "180"], ["08:30", "200.5"]]
    written = json.loads((tmp_path / "out.json").read_text(encoding="utf-8"))
    assert written["intervals"] == [{"start": "08:00", "aht": 180}, {"start": "08:30", "aht": 200.5}]
    assert (written["totals"], written["warnings"]) == ({"aht": 190.25}, ["Only two intervals."])


def test_summary_points_to_settings_for_the_warnings_that_it_has_no_room_for(tmp_path):
    warnings = [f"Warning {number}." for number in range(MOST_WARNINGS + 1)]
    write_report(tmp_path / "out.xlsx", small_report(warnings))
    book = load_workbook(tmp_path / "out.xlsx")
    assert warnings[-1] not in values_on(book["Summary"])
    assert f"The sheet Settings lists all {len(warnings)} warnings." in values_on(book["Summary"])
    assert set(warnings) <= set(values_on(book["Settings"]))


@pytest.mark.parametrize(
    ("name", "values", "number_format"),
    [
        ("agents", [14, np.nan], style.WHOLE),
        ("agents", [14, 14.25], style.HUNDREDTHS),
        ("calls", [99.5], style.TENTHS),
        ("paid_hours", [8], style.TENTHS),
        ("paid_hours", [7.75], style.HUNDREDTHS),
        ("max_abandon", [1], style.PERCENT),
    ],
)
def test_a_declared_column_shows_the_decimals_that_its_values_need(name, values, number_format):
    assert OutputColumn.declared(name, np.array(values, dtype=float)).number_format == number_format


def test_every_column_is_known_again_by_its_name_and_by_its_heading():
    for name, column in OUTPUT_COLUMNS.items():
        assert column_named(name) == column_named(column.heading) == name


def test_a_job_that_staffs_nothing_uses_the_same_runner_and_keeps_problems_and_other_columns(tmp_path):
    source = tmp_path / "day.csv"
    source.write_text("Start,Calls,AHT,Team\n08:00,90,200,red\n08:30,many,200,blue\n", encoding="utf-8")
    request = Request(source, tmp_path / "out.json")
    rows = read_demand(request, SILENT)
    values = {**queue_and_start(rows.intervals), "note": row_notes(rows, PYTHON_WORDING)}
    report = replace(
        small_report(),
        provenance=Provenance.of(rows, "loads", source, PYTHON_WORDING),
        intervals=lambda: for_csv(values, rows.intervals),
    )
    deliver(report, rows, request, SILENT, "Not counted")
    written = json.loads(request.output.read_text(encoding="utf-8"))
    assert [row["Team"] for row in written["intervals"]] == ["red", "blue"]
    assert written["problems"] == [{"index": 1, "reason": written["intervals"][1]["note"]}]
    assert written["intervals"][1]["note"].startswith("B3: ")
