"""The sheets as a planner uses them: change some cells, and read what the formulas give."""

import datetime
from xml.etree import ElementTree

import numpy as np
import pytest
from openpyxl.utils import coordinate_to_tuple, rows_from_range

from workbook.calculation import Calculation, read
from workbook.measures import MEANINGS
from workbook.package import unzipped
from workbook.sheets import example
from xlqueue.excel.catalog import FUNCTIONS
from xlqueue.excel.cells import EXCEL_ERRORS
from xlqueue.excel.setup.places import WORKBOOK, shipped
from xlqueue.excel.udfs import CC_BACKOFFICE, CC_FTE, CC_OTHER_WORK, CC_PLAN, CC_SL, CC_STAFF
from xlqueue.queueing.steady.solution import MEASURES

POLICY = (0.8, 20, "lognormal(180, scv=1.5)", 0.05, 0.9, 0.3)


class Sheet:
    def __init__(self, book, title):
        self.sheet, self.before, self.calculation = book[title], {}, None

    def cells(self, where):
        name = self.sheet.defined_names.get(where)
        area = next(name.destinations)[1].replace("$", "") if name else where
        return [self.sheet[cell] for row in rows_from_range(area) for cell in row]

    def paste(self, **columns):
        """Fill each name or area from its top, and clear the rest of it."""
        for where, values in columns.items():
            for index, cell in enumerate(self.cells(where)):
                self.before.setdefault(cell, cell.value)
                cell.value = values[index] if index < len(values) else None
        self.calculation = None

    def __getitem__(self, where):
        self.calculation = self.calculation or Calculation(self.sheet.parent)
        values = [
            self.calculation.value(self.sheet.title, cell.row, cell.column) for cell in self.cells(where)
        ]
        return values if len(values) > 1 else values[0]


@pytest.fixture(scope="module")
def book():
    return read(shipped(WORKBOOK))


@pytest.fixture(scope="module")
def saved():
    return read(shipped(WORKBOOK), data_only=True)


@pytest.fixture
def open_sheet(book):
    opened = []
    yield lambda title: opened.append(Sheet(book, title)) or opened[-1]
    for sheet in opened:
        for cell, value in sheet.before.items():
            cell.value = value


@pytest.fixture
def day(open_sheet):
    return open_sheet("Day plan")


def test_it_opens_on_its_eight_sheets_with_no_error_saved(saved):
    assert saved.sheetnames == [
        "Start",
        "Calculator",
        "Day plan",
        "Week",
        "Budget",
        "Chat and email",
        "Why patience matters",
        "Functions",
    ]
    assert not {cell for sheet in saved for row in sheet.values for cell in row} & EXCEL_ERRORS


def test_the_saved_status_does_not_claim_that_python_answers(saved):
    assert saved["Start"]["C21"].value.startswith("Macros are off")


def test_patience_shows_the_papers_104_against_99(saved):
    assert [cell.value for cell in saved["Why patience matters"]["C7:E7"][0]] == [107, 99, 104]


def test_every_function_has_a_live_example(book):
    cells = [cell for row in book["Functions"].iter_rows() for cell in row if cell.data_type == "f"]
    formulas = " ".join(getattr(cell.value, "text", cell.value) for cell in cells)
    assert [name for name in FUNCTIONS if f"{name}(" not in formulas] == []


def test_every_measure_has_a_meaning():
    assert tuple(MEANINGS) == MEASURES


def test_every_input_of_the_calculator_is_validated(book):
    sheet = book["Calculator"]
    checked = {cell for rule in sheet.data_validations.dataValidation for cell in str(rule.sqref).split()}
    assert {f"C{row}" for row in (*range(4, 14), 16)} <= checked


def test_inputs_are_unlocked_and_formulas_are_not(book):
    for sheet in book:
        assert sheet.protection.sheet
        assert not sheet.protection.password
        assert all(
            cell.protection.locked for row in sheet.iter_rows() for cell in row if cell.data_type == "f"
        )
    day = Sheet(book, "Day plan")
    inputs = [cell for name in ("starts", "calls", "aht", "rostered", "D4:E11") for cell in day.cells(name)]
    assert not any(cell.protection.locked for cell in inputs)


def test_the_calculator_gives_the_textbook_erlang_c_case(open_sheet):
    sheet = open_sheet("Calculator")
    sheet.paste(calls=[100], aht=[180], patience=[], max_abandon=[], max_occupancy=[])
    assert sheet["F4:H4"] == [14, 20, pytest.approx(0.8884, abs=5e-5)]
    assert sheet["trials"] == list(range(8, 21))
    sheet.paste(agents=[13])
    assert sheet["B17:C17"] == ["Service level", pytest.approx(0.7956, abs=5e-5)]


@pytest.mark.parametrize("calls", [1, 20, 600, 50_000])
def test_the_table_of_agents_holds_the_answer_at_any_size(open_sheet, calls):
    sheet = open_sheet("Calculator")
    sheet.paste(calls=[calls])
    assert sheet["needed"] in sheet["trials"]
    assert min(sheet["trials"]) >= 1


def test_the_table_of_agents_is_not_taken_for_a_day(open_sheet):
    sheet = open_sheet("Calculator")
    sheet.paste(options=["carry_over=true"])
    assert sheet["G34"] == pytest.approx(CC_SL(240, 30, 300, sheet["F34"], 20, POLICY[2], "carry_over=true"))


def test_the_days_totals_are_weighted(day):
    calls = np.array(example.MONDAY_CALLS)
    plan = CC_PLAN(calls[:, None], 30, np.array(example.HANDLE_TIMES)[:, None], *POLICY)
    agents, scheduled, level, abandon, asa, occupancy = np.array([row[:6] for row in plan]).T
    expected = [
        agents.sum() / 2,
        scheduled.sum() / 2,
        np.average(level, weights=calls),
        np.average(abandon, weights=calls),
        np.average(asa, weights=calls * (1 - abandon)),
        np.average(occupancy, weights=calls),
    ]
    assert day["E20:J20"] == pytest.approx(expected)
    assert day["warning"] == ""


def test_blank_rows_stay_blank_and_out_of_the_totals(day):
    day.paste(
        calls=[100, None, 0, " ", 100],
        aht=[180, 180, None, None, 180],
        rostered=[20, 20, 0, None, 20],
        patience=[],
    )
    for row in (22, 24, 26, 116):
        assert day[f"E{row}:K{row}"] + day[f"M{row}:P{row}"] == [""] * 11
    assert day["E23:H23"] == [0, 0, 1, 0]
    assert [day["C20"], day["E20"], day["G20"], day["O20"]] == pytest.approx(
        [200, 14, 0.8884, 0.8884], abs=5e-5
    )
    assert day["warning"] == ""


def test_an_empty_day_has_no_errors(day):
    day.paste(starts=[], calls=[], aht=[], rostered=[])
    assert set(day["C20:P116"]) <= {"", None, 0}


def test_numbers_pasted_as_text_and_times_count_as_they_are_planned(day):
    day.paste(calls=[100, 200], aht=[180, 240], rostered=[20, 40])
    expected = day["C20:P20"]
    day.paste(calls=["100", 200], aht=[datetime.time(0, 3), "4:00"], rostered=["20", 40])
    assert day["C20:P20"] == pytest.approx(expected)


def test_the_roster_is_judged_after_shrinkage(day):
    day.paste(calls=[240], aht=[300], rostered=[60])
    assert day["M21"] == pytest.approx(42)
    assert day["O21"] == day["O20"] == pytest.approx(CC_SL(240, 30, 300, 42, 20, POLICY[2]))


def test_a_partial_roster_is_totalled_alone_with_a_warning(day):
    day.paste(calls=[240, 500], aht=[300, 300], rostered=[60])
    assert day["O20"] == pytest.approx(day["O21"])
    assert "no roster" in day["warning"]
    day.paste(rostered=[])
    assert [day["warning"], day["O20"]] == ["", ""]


def test_a_bad_row_spoils_the_totals_and_no_other_row(day):
    day.paste(calls=[100, -5, 100], aht=[180] * 3)
    assert day["E21:E23"] == [day["E21"], "#NUM!", day["E21"]]
    assert set(day["E20:J20"]) <= EXCEL_ERRORS
    assert "error" in day["warning"]


@pytest.mark.parametrize("title", ["Day plan", "Week"])
def test_quarter_hours_pasted_under_a_setting_of_30_are_noticed(open_sheet, title):
    sheet = open_sheet(title)
    sheet.paste(starts=[datetime.time(8), datetime.time(8, 15)])
    assert "not one interval apart" in sheet["warning"]
    sheet.paste(minutes=[15])
    assert sheet["warning"] == ""


def test_a_paste_that_overruns_the_table_is_noticed(day):
    day.paste(C117=[50])
    assert "Only the 96" in day["warning"]


@pytest.mark.parametrize("count", [1, 13, 96])
def test_the_chart_is_filled_by_the_rows_in_use(day, count):
    day.paste(calls=[20 * (row + 1) for row in range(count)], aht=[300] * count)
    assert list(dict.fromkeys(day["U21:U212"])) == day["scheduled"][:count]


def test_the_week_is_one_formula_with_each_days_own_handle_time(book, open_sheet):
    formulas = [getattr(cell, "text", cell) for row in book["Week"].values for cell in row]
    assert sum("CC_STAFF" in str(formula) for formula in formulas) == 1
    week = open_sheet("Week")
    assert week["Q21"] == CC_STAFF(week["H21"], 30, example.WEEK["Sat"].aht, *POLICY)
    assert week["R19"] == ""
    assert week["S18"] == sum(filter(None, week["scheduled"])) / 2


@pytest.mark.parametrize("title", ["Calculator", "Day plan", "Week", "Budget", "Chat and email"])
def test_the_check_notices_a_handle_time_in_minutes(open_sheet, title):
    sheet = open_sheet(title)
    assert sheet["check"] == "Check: OK"
    sheet.paste(aht=[5] * len(sheet.cells("aht")))
    assert "minutes" in sheet["check"]


def test_the_calculators_measures_stay_in_their_cells_under_plain_labels(open_sheet):
    sheet = open_sheet("Calculator")
    assert sheet["AB17:AB34"] == list(MEASURES)
    assert sheet["C17:C34"] == sheet["AC17:AC34"]
    assert not any("_" in label for label in sheet["B17:B34"])


@pytest.mark.parametrize(("title", "first_day"), [("Day plan", "F21:F44"), ("Week", "L19:L42")])
@pytest.mark.parametrize(
    ("inputs", "options"),
    [
        ({"forecast_error": [0.125]}, "forecast_error=12.5%"),
        ({"carry_over": ["Yes"]}, "carry_over=true"),
        ({"forecast_error": [0.1], "options": ["min_agents=30"]}, "forecast_error=10%; min_agents=30"),
    ],
)
def test_forecast_error_and_carry_over_join_the_options(open_sheet, title, first_day, inputs, options):
    sheet = open_sheet(title)
    sheet.paste(aht=[300] * len(sheet.cells("aht")))
    plain = sheet[first_day]
    assert sheet["all_options"] == ""
    sheet.paste(**inputs)
    expected = CC_STAFF([[calls] for calls in example.MONDAY_CALLS], 30, 300, *POLICY, options)
    assert sheet[first_day] == [agents for [agents] in expected] != plain
    assert not set(sheet["all_options"]) & set(".,")


@pytest.mark.parametrize(("title", "corner", "cell"), [("Day plan", "P44", "C90"), ("Week", "S42", "I90")])
def test_printing_stops_at_the_last_row_with_calls(open_sheet, title, corner, cell):
    names = ElementTree.fromstring(unzipped(shipped(WORKBOOK).read_bytes())["xl/workbook.xml"]).find(
        "{*}definedNames"
    )
    [area] = [each.text for each in names if each.get("name") == "_xlnm.Print_Area" and title in each.text]
    sheet = open_sheet(title)
    sheet.paste(AZ1=[f"=ROWS({area})"], AZ2=[f"=COLUMNS({area})"])
    assert tuple(sheet["AZ1:AZ2"]) == coordinate_to_tuple(corner)
    sheet.paste(**{cell: [5]})
    assert sheet["AZ1"] == 90


def test_the_budget_follows_the_week_or_says_that_a_flat_day_is_a_floor(open_sheet):
    sheet, week = open_sheet("Budget"), np.array(open_sheet("Week")["C19:I42"]).reshape(24, 7).tolist()
    assert sheet["G16"] == pytest.approx(CC_FTE(118_000, 31, week, 30, 295, 0.8, 20, 166, *POLICY[2:]))
    assert "floor" not in sheet["basis"]
    sheet.paste(calls=[27_355], days=[21], aht=[302.3], paid_hours=[147], open_hours=[12])
    sheet.paste(patience=[], max_abandon=[], max_occupancy=[])
    assert sheet["G16:G17"] == [pytest.approx(32.57, abs=0.005), ""]
    assert sheet["G28"] == pytest.approx(sheet["G16"])
    assert "floor" in sheet["basis"]


def test_chat_blending_and_email_each_take_their_own_inputs(open_sheet):
    sheet = open_sheet("Chat and email")
    sheet.paste(
        concurrency=[1.5], blend_reserve=[2], email_deadline=[2], email_items=[90, 10], email_agents=[5, 5]
    )
    chat = CC_PLAN(120, 30, 600, 0.8, 45, 240, 0.05, 0.9, 0.3, "concurrency=1.5")
    assert sheet["B4:D4"] == pytest.approx(chat[0][:3])
    assert sheet["H4"] == pytest.approx(CC_OTHER_WORK(120, 30, 180, 16, 180, "reserve=2"))
    assert sheet["K18:K20"] == [*np.ravel(CC_BACKOFFICE([[90], [10]], 60, 360, "2 h", 0.9, 0.3)), ""]
    # Five agents clear 50 items an hour.
    assert sheet["M18:M20"] == [pytest.approx(40), 0, ""]
