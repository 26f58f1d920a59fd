"""The ribbon's buttons, from the add-in's macros through xlwings' server to the reports."""

import csv
import datetime as dt
import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from pyopenvba import ExcelFile

import xlqueue
from xlqueue.excel.buttons.settings_sheet import SHEET_NAME
from xlqueue.excel.setup.places import ADDIN, WORKBOOK, shipped
from xlqueue.inputs.distribution_text import format_distribution

YES, NO, CANCEL = 6, 7, 2
CSV_FORMAT = 6
HEADER = ["Start", "Calls", "AHT"]
# The textbook Erlang C case needs 14 agents, and twice its calls need 24.
FORECAST = [
    HEADER,
    [dt.datetime(2026, 3, 2, 9), 100, dt.time(0, 3)],
    [dt.datetime(2026, 3, 2, 9, 30), 200, dt.time(0, 3)],
    [dt.datetime(2026, 3, 2, 10), 100, dt.time(0, 3)],
]
AGENTS = [14, 24, 14]


def opened(host, folder, rows=FORECAST, settings=None):
    book = openpyxl.Workbook()
    book.active.title = "Monday"
    for row in rows:
        book.active.append(row)
    if settings is not None:
        sheet = book.create_sheet(SHEET_NAME)
        for row in settings:
            sheet.append(row)
    book.save(folder / "calls.xlsx")
    return host.excel.open_workbook(folder / "calls.xlsx")


def open_report(host):
    return Path(host.run("ActiveWorkbook.FullName"))


def column_of(report, header):
    columns = openpyxl.load_workbook(report)["Intervals"].iter_cols(values_only=True)
    return next(list(column[1:]) for column in columns if column[0] == header)


def give(host, name, value):
    row = host.run(f'Application.Match("{name}", Worksheets("{SHEET_NAME}").Range("A1:A200"), 0)')
    host.excel.sheet(SHEET_NAME).set_value(f"B{row:.0f}", value)


def test_the_sheet_is_staffed_as_it_stands_and_left_as_it_was(host, tmp_path):
    book = opened(host, tmp_path)
    saved = (tmp_path / "calls.xlsx").read_bytes()
    host.excel.sheet().set_value("B4", 0)
    before = host.excel.sheet().rows()
    offer, said = host.press("staffing", NO)
    assert "80% of calls answered within 20 s" in offer
    assert open_report(host) == tmp_path / "calls-staffing.xlsx"
    assert column_of(open_report(host), "Agents") == [*AGENTS[:2], 0]
    assert column_of(open_report(host), "Start") == [row[0] for row in FORECAST[1:]]
    assert [each for each in (str(open_report(host)), '"Calls"', '"AHT"') if each not in said] == []
    host.excel.activate_workbook(book)
    assert (host.excel.sheet().rows(), host.run("Sheets.Count")) == (before, 1)
    assert (tmp_path / "calls.xlsx").read_bytes() == saved
    assert (host.run("Application.DisplayAlerts"), host.run("Application.StatusBar")) == (True, False)


def test_a_report_is_never_replaced(host, tmp_path):
    opened(host, tmp_path, settings=[])
    (tmp_path / "calls-staffing.xlsx").write_text("Mine")
    host.press("staffing")
    assert open_report(host).name == "calls-staffing-2.xlsx"
    assert (tmp_path / "calls-staffing.xlsx").read_text() == "Mine"


def test_first_use_offers_a_settings_sheet_whose_values_then_count(host, tmp_path):
    book = opened(host, tmp_path)
    assert len(host.press("staffing", CANCEL)) == host.run("Sheets.Count") == 1
    assert "Fill in the settings" in host.press("staffing", YES)[1]
    assert host.run("ActiveSheet.Name") == SHEET_NAME
    assert "Go to the sheet with your data" in host.press("staffing")[0]
    assert [each.name for each in tmp_path.iterdir()] == ["calls.xlsx"]

    give(host, "shrinkage", "50%")
    give(host, "within", "0:20")
    host.run('Worksheets("Monday").Activate')
    host.press("staffing")
    assert column_of(open_report(host), "Scheduled") == [2 * each for each in AGENTS]
    host.excel.activate_workbook(book)
    assert (host.press("settings"), host.run("ActiveSheet.Name")) == ([], SHEET_NAME)


def test_the_command_does_not_take_the_settings_sheet_for_data(host, tmp_path):
    opened(host, tmp_path)
    host.press("settings")
    for row in range(3, 50):
        host.excel.sheet(SHEET_NAME).set_value(f"B{row}", 20 + row)
    assert xlqueue.plan(host.excel.save(tmp_path / "with.xlsx")).intervals["agents"].tolist() == AGENTS


def test_a_csv_file_gets_its_settings_in_a_copy_since_saving_would_keep_only_them(host, tmp_path):
    book = opened(host, tmp_path)
    book.file_format = CSV_FORMAT
    assert "a copy in a new workbook" in host.press("settings")[0]
    assert [each.name for each in host.excel.sheets()] == ["Monday", SHEET_NAME]
    host.excel.activate_workbook(book)
    assert host.run("Sheets.Count") == 1


def test_a_question_is_asked_in_the_sheets_terms_and_the_sheet_answers_it(host, tmp_path):
    opened(host, tmp_path, [["Start", "Calls", "Xyz"], *([*row[:2], 3] for row in FORECAST[1:])])
    host.press("settings")
    host.run('Worksheets("Monday").Activate')
    for setting, value in (("aht_column", '"Xyz"'), ("aht_unit", "min")):
        (question,) = host.press("staffing")
        assert f"the setting {setting}" in question
        assert "--" not in question
        assert [each.name for each in tmp_path.iterdir()] == ["calls.xlsx"]
        give(host, setting, value)
    host.press("staffing")
    assert column_of(open_report(host), "Agents") == AGENTS


@pytest.mark.parametrize(
    ("row", "complaint"),
    [
        (["aht", dt.timedelta(hours=25)], '"25 min"'),
        (["target", "#N/A"], "target holds #N/A"),
        (["Max abandon", "few"], 'max_abandon is "few"'),
        (["patients", 120], 'Did you mean "patience"'),
        ([None, 120], "has no name"),
        (["within", 30], "given twice"),
    ],
)
def test_a_bad_setting_is_named_with_its_row(host, tmp_path, row, complaint):
    opened(host, tmp_path, settings=[["within", 20], row])
    (said,) = host.press("staffing")
    assert said.startswith(f'In row 2 of "{SHEET_NAME}"')
    assert complaint in said


def test_a_settings_file_beside_the_workbook_counts_under_the_sheet(host, tmp_path):
    (tmp_path / "centre.toml").write_text('shrinkage = "50%"\nwithin = 5')
    opened(host, tmp_path, settings=[["settings", "centre.toml"], ["within", 20]])
    host.press("staffing")
    assert column_of(open_report(host), "Scheduled") == [2 * each for each in AGENTS]


def test_a_profile_beside_the_workbook_spreads_daily_totals(host, tmp_path):
    (tmp_path / "day.csv").write_text("Start,Calls\n9:00,1\n9:30,2\n10:00,1\n")
    days = [[dt.date(2026, 3, day), 400, 180] for day in (2, 3)]
    opened(host, tmp_path, [["Date", "Calls", "AHT"], *days], [["profile", "day.csv"]])
    host.press("staffing")
    assert column_of(open_report(host), "Agents") == AGENTS * 2


def test_lines_that_excel_left_in_one_column_are_split(host, tmp_path):
    lines = ["Start;Calls;AHT", "9:00;100;180", "9:30;200;180", "10:00;100;180"]
    opened(host, tmp_path, [[line] for line in lines], settings=[])
    host.run('SelectCells("A:A")')
    host.press("staffing")
    assert column_of(open_report(host), "Agents") == AGENTS


def test_an_empty_sheet_is_said_to_be_so(host, tmp_path):
    opened(host, tmp_path, [], settings=[])
    assert "It is empty" in host.press("staffing")[0]


def test_a_filter_is_said_not_to_count(host, tmp_path):
    opened(host, tmp_path, settings=[])
    host.run('Range("A1:C4").AutoFilter(2, "200")')
    assert "the filter hides were read too" in "".join(host.press("staffing"))
    assert column_of(open_report(host), "Agents") == AGENTS


def test_a_selection_is_staffed_alone_and_its_cells_keep_their_addresses(host, tmp_path):
    rows = [[*row, None, *row] for row in FORECAST]
    rows[1][5], rows[2][5] = 200, "#DIV/0!"
    opened(host, tmp_path, [["Notes"], *rows], settings=[])
    host.run('SelectCells("E2:G100")')
    said = "".join(host.press("staffing"))
    assert 'the selection E2:G5 of "Monday"' in said
    assert re.search("\n\nNot planned: .*F4", said)
    assert column_of(open_report(host), "Agents") == [24, None, 14]


@pytest.mark.parametrize(
    ("address", "complaint"),
    [("H9:J12", "is empty"), ("A1:A4,C1:C4", "several parts"), ("A1:B1", "select only one cell")],
)
def test_a_selection_that_is_no_table_is_explained(host, tmp_path, address, complaint):
    opened(host, tmp_path, settings=[])
    host.run(f'SelectCells("{address}")')
    assert complaint in host.press("staffing")[0]


def test_a_sheet_too_large_to_send_is_refused_without_python(host, tmp_path):
    opened(host, tmp_path, settings=[])
    host.excel.sheet().set_value("Z50000", 1)
    assert "more than 1,048,576 cells" in host.press("staffing")[0]
    assert host.starts == 0


@pytest.mark.parametrize("folder", ["", "https://example.sharepoint.com/Documents"])
def test_a_workbook_with_no_local_folder_reports_to_excels_default(host, tmp_path, folder):
    opened(host, tmp_path, settings=[]).path = folder
    assert "no folder for the report" in host.press("staffing")[0]
    (tmp_path / "Documents").mkdir()
    host.excel.application.default_folder = str(tmp_path / "Documents")
    host.press("staffing")
    assert open_report(host) == tmp_path / "Documents" / "calls-staffing.xlsx"


def test_dates_counted_from_1904_keep_their_day(host, tmp_path):
    opened(host, tmp_path, settings=[]).is_1904 = True
    host.press("staffing")
    assert column_of(open_report(host), "Start")[0] == FORECAST[1][0] + dt.timedelta(1462)


def test_an_example_gives_what_the_command_gives(host, tmp_path):
    example = Path(__file__).parents[2] / "examples" / "morning-ramp.csv"
    with example.open() as file:
        for letter, cells in zip("ABCDEFG", zip(*csv.reader(file), strict=True), strict=False):
            host.fill(letter, cells)
    host.excel.application.default_folder = str(tmp_path)
    host.press("staffing", NO)
    assert column_of(open_report(host), "Agents") == xlqueue.plan(example).intervals["agents"].tolist()


def test_simulate_takes_its_own_settings(host, tmp_path):
    opened(host, tmp_path, settings=[["days", "40"], ["repair", "yes"], ["patience", 120]])
    host.press("simulation")
    cells = [cell for row in openpyxl.load_workbook(open_report(host))["Settings"].values for cell in row]
    assert open_report(host).name == "calls-simulation.xlsx"
    assert any("--days 40 --repair" in str(cell) for cell in cells)


def test_a_log_is_fitted(host, tmp_path):
    offered, patience = np.random.default_rng(1).exponential([[40], [100]], (2, 200))
    calls = zip(np.minimum(offered, patience).round().tolist(), patience < offered, strict=True)
    rows = [["Q", "End"], *([dt.timedelta(seconds=wait), "X" if gone else "Y"] for wait, gone in calls)]
    opened(host, tmp_path, rows, [["wait", "Q"], ["outcome", "End"], ["abandoned", "X; Z"]])
    host.press("fit")
    report = openpyxl.load_workbook(open_report(host))
    expected = xlqueue.fit_patience(np.minimum(offered, patience).round(), patience < offered)
    text = format_distribution(expected.curve)
    assert open_report(host).name == "calls-fit.xlsx"
    assert text in [cell for sheet in report for row in sheet.values for cell in row]


def test_a_long_status_takes_several_boxes_and_loses_nothing(host):
    for number in range(10):
        host.run(f'CC_SL(100, 30, "{"soon " * 10}{number}", 14, 20)')
    boxes = host.press("status")
    assert len(boxes) > 1
    assert max(map(len, boxes)) < 1000
    assert "".join(boxes).replace("(continued)", "") == host.run("CC_STATUS()")


def test_a_button_says_why_python_did_not_start_and_tries_again_at_once(host, tmp_path):
    opened(host, tmp_path, settings=[])
    host.start_error = "Access is denied"
    assert "Access is denied" in host.press("staffing")[0]
    assert host.run("Application.DisplayAlerts")
    host.start_error = None
    assert "Python answers" in host.press("status")[0]


def test_with_no_workbook_a_button_says_what_to_do(host):
    host.run("ActiveWorkbook.Close(False)")
    assert "Go to a sheet" in host.press("staffing")[0]


# From Microsoft's customui14.xsd: for each element that the tab may use, its child and its attributes.
NAMESPACE = "{http://schemas.microsoft.com/office/2009/07/customui}"
TEXT, NAME = r".{1,1024}", r"[A-Za-z_][\w.-]{0,1023}"
SCHEMA = {
    "customUI": ("ribbon", {}),
    "ribbon": ("tabs", {}),
    "tabs": ("tab", {}),
    "tab": ("group", {"id": NAME, "label": TEXT}),
    "group": ("button", {"id": NAME, "label": TEXT}),
    "button": (
        None,
        {"id": NAME, "imageMso": NAME, "size": "normal|large"}
        | dict.fromkeys(("tag", "label", "onAction", "supertip"), TEXT),
    ),
}


def ribbon_in(name):
    with zipfile.ZipFile(shipped(name)) as file:
        for link in ElementTree.fromstring(file.read("_rels/.rels")):
            if link.get("Type") == "http://schemas.microsoft.com/office/2007/relationships/ui/extensibility":
                return ElementTree.fromstring(file.read(link.get("Target")))
    return None


def test_the_tab_follows_its_schema():
    ribbon = ribbon_in(ADDIN)
    assert ribbon.tag == NAMESPACE + "customUI"
    for element in ribbon.iter():
        child, attributes = SCHEMA[element.tag.removeprefix(NAMESPACE)]
        assert all(each.tag == f"{NAMESPACE}{child}" for each in element)
        assert all(re.fullmatch(attributes[name], value) for name, value in element.items())
        assert ("id" in element.attrib) == ("id" in attributes)
    ids = [each.get("id") for each in ribbon.iterfind(".//*[@id]")]
    assert len(set(ids)) == len(ids)


def test_every_button_calls_the_macro_with_a_tag_that_it_knows():
    buttons = {each.get("tag"): each.get("onAction") for each in ribbon_in(ADDIN).iter(NAMESPACE + "button")}
    assert buttons == dict.fromkeys(("staffing", "simulation", "fit", "settings", "status"), "XlqueueButton")


def test_the_workbook_has_no_second_tab():
    assert ribbon_in(WORKBOOK) is None
    with ExcelFile(shipped(WORKBOOK)) as book:
        assert "xlqueue_ribbon" not in book.module_names()
