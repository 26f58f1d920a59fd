"""Check that `find_reading` reads the value roles that a job wants, and passes the other columns along."""

import pytest

from tests.wording import all_printed, printed
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.hints import Hints
from xlqueue.reading.roles.selection import find_reading
from xlqueue.reading.wanted import FORECAST_ROLES, Wanted

TIMES = ["08:00", "08:30", "09:00"]
CALLS = [100, 120, 90]
AHT = [300, 310, 290]
ANSWERED = [95, 111, 88]
ABANDONED = [5, 9, 2]
OTHER_CALLS = [40, 55, 31]
OTHER_AHT = [200, 215, 190]
OTHER_ABANDONED = [3, 7, 4]

ONLY_CALLS = ("calls",)
WITH_ABANDONED = (*FORECAST_ROLES, "abandoned")


def sheet(columns, name="", above=()):
    """Return a sheet with three half-hours, these columns by header, and any rows above them."""
    rows = zip(TIMES, *columns.values(), strict=True)
    return Sheet.of(name, [*above, ["Time", *columns], *rows])


def read(sheets, value_roles, **hints):
    return find_reading(sheets, Hints(wanted=Wanted(value_roles), **hints))


def blocks_of(cells_by_header, value_roles, **hints):
    reading = read([sheet(cells_by_header)], value_roles, **hints)
    assert not reading.question
    return reading.blocks


def values(block):
    """Return the cells of each of a block's roles but its labels. Each must have a single field."""
    cells = {}
    for role, fields in block.fields.items():
        if role not in ("start", "date", "queue", "title"):
            (field,) = fields
            cells[role] = field.cells.cells()
    return cells


def passed_along(block):
    return {header: column.cells() for header, column in block.others.items()}


def test_a_forecast_reads_the_handle_time_and_passes_results_along():
    (block,) = blocks_of({"Calls": CALLS, "AHT": AHT, "Abandoned": ABANDONED}, FORECAST_ROLES)
    assert values(block) == {"calls": CALLS, "aht": AHT}
    assert passed_along(block) == {"Abandoned": ABANDONED}


def test_unwanted_inputs_are_passed_along_without_a_warning():
    others = {"AHT": AHT, "Shrinkage": [0.3] * 3, "Service level": ["80%"] * 3, "Scheduled": [20, 24, 19]}
    reading = read([sheet({"Calls": CALLS} | others, above=[["Patience: 120"]])], ONLY_CALLS)
    (block,) = reading.blocks
    assert values(block) == {"calls": CALLS}
    assert passed_along(block) == others
    assert reading.remarks.warnings == []
    assert [column.role for column in reading.tables[0].columns] == ["start", "calls", "", "", "", ""]


@pytest.mark.parametrize(
    "others",
    [
        {"Avg talk": AHT, "Avg wrap": [30, 31, 29]},
        {"Total handle time": [28_500, 34_410, 25_520], "Answered": ANSWERED},
    ],
)
def test_no_handle_time_is_worked_out_unless_it_is_wanted(others):
    columns = {"Calls": CALLS} | others
    assert "aht" in blocks_of(columns, FORECAST_ROLES)[0].fields
    (block,) = blocks_of(columns, ONLY_CALLS)
    assert values(block) == {"calls": CALLS}
    assert passed_along(block) == others


def test_a_handle_time_above_the_table_is_not_read_unless_it_is_wanted():
    sheets = [sheet({"Calls": CALLS}, above=[["AHT: 300"]])]
    assert "aht" in read(sheets, FORECAST_ROLES).blocks[0].fields
    assert "aht" not in read(sheets, ONLY_CALLS).blocks[0].fields


def test_a_job_is_not_asked_about_a_role_that_it_does_not_want():
    sheets = [sheet({"Calls": CALLS, "Forecast AHT": AHT, "Actual AHT": OTHER_AHT})]
    assert "could each be the aht column" in printed(read(sheets, FORECAST_ROLES).question)
    assert not read(sheets, ONLY_CALLS).question


@pytest.mark.parametrize("header", ["Seconds each", "No such column"])
def test_naming_a_column_for_an_unwanted_role_changes_nothing(header):
    (block,) = blocks_of({"Calls": CALLS, "Seconds each": AHT}, ONLY_CALLS, columns={"aht": header})
    assert values(block) == {"calls": CALLS}
    assert passed_along(block) == {"Seconds each": AHT}


def test_each_queue_has_its_own_unwanted_columns_passed_along():
    columns = {"Sales calls": CALLS, "Sales AHT": AHT, "Care calls": OTHER_CALLS, "Care AHT": OTHER_AHT}
    reading = read([sheet(columns | {"Shrinkage": [0.3] * 3})], ONLY_CALLS)
    sales, care = reading.blocks
    assert (values(sales), values(care)) == ({"calls": CALLS}, {"calls": OTHER_CALLS})
    assert passed_along(sales) == {"Sales AHT": AHT, "Shrinkage": [0.3] * 3}
    assert passed_along(care) == {"Care AHT": OTHER_AHT, "Shrinkage": [0.3] * 3}
    assert reading.remarks.warnings == []


def test_an_unwanted_handle_time_in_a_grid_is_not_taken_as_calls():
    columns = {"Mon AHT": AHT, "Mon": CALLS, "Tue AHT": OTHER_AHT, "Tue": OTHER_CALLS}
    monday, tuesday = blocks_of(columns, ONLY_CALLS)
    assert (values(monday), values(tuesday)) == ({"calls": CALLS}, {"calls": OTHER_CALLS})
    assert (passed_along(monday), passed_along(tuesday)) == ({"Mon AHT": AHT}, {"Tue AHT": OTHER_AHT})


def test_a_sheet_of_unwanted_handle_times_is_left_out():
    sheets = [sheet({"Mon": CALLS, "Tue": OTHER_CALLS}, "Calls"), sheet({"Mon": AHT, "Tue": AHT}, "AHT")]
    blocks = read(sheets, ONLY_CALLS).blocks
    assert list(map(values, blocks)) == [{"calls": CALLS}, {"calls": OTHER_CALLS}]


def test_an_unwanted_share_is_not_taken_as_a_profile():
    sheets = [sheet({"Calls": CALLS, "Shrinkage %": [30, 31, 29]})]
    (block,) = find_reading(sheets, Hints(wanted=Wanted(ONLY_CALLS, calls_are_relative=True))).blocks
    assert values(block) == {"calls": CALLS}
    assert list(block.others) == ["Shrinkage %"]


def test_answered_and_abandoned_calls_are_read_if_they_are_wanted():
    columns = {"Offered": CALLS, "Answered": ANSWERED, "Lost": ABANDONED, "AHT": AHT}
    reading = read([sheet(columns)], ("calls", "answered", "abandoned"))
    (block,) = reading.blocks
    assert values(block) == {"calls": CALLS, "answered": ANSWERED, "abandoned": ABANDONED}
    assert passed_along(block) == {"AHT": AHT}
    assert 'calls abandoned from "Lost"' in all_printed(reading.remarks.understood)
    roles = [column.role for column in reading.tables[0].columns]
    assert roles == ["start", "calls", "answered", "abandoned", ""]


def test_wanted_abandoned_calls_still_add_up_to_the_calls_offered():
    (block,) = blocks_of({"Answered": ANSWERED, "Abandoned": ABANDONED}, WITH_ABANDONED)
    assert [field.header for field in block.fields["calls"]] == ["Answered", "Abandoned"]
    assert block.fields["abandoned"][0].cells.cells() == ABANDONED


def test_a_column_of_text_is_not_taken_as_abandoned_calls():
    (block,) = blocks_of({"Calls": CALLS, "Abandoned": ["few", "many", "few"]}, WITH_ABANDONED)
    assert values(block) == {"calls": CALLS}


def test_a_wanted_role_is_asked_about_and_can_be_named():
    columns = {"Calls": CALLS, "Lost": ABANDONED, "Missed": OTHER_ABANDONED}
    assert '--column "abandoned=Missed"' in printed(read([sheet(columns)], WITH_ABANDONED).question)
    (block,) = blocks_of(columns, WITH_ABANDONED, columns={"abandoned": "Missed"})
    assert values(block) == {"calls": CALLS, "abandoned": OTHER_ABANDONED}


@pytest.mark.parametrize(
    "headers",
    [
        [["Time", "Sales calls", "Sales abandoned", "Care calls", "Care abandoned"]],
        [["", "Mon", "", "Tue"], ["Time", "Calls", "Abandoned", "Calls", "Abandoned"]],
    ],
)
def test_each_queue_or_day_has_its_own_abandoned_calls(headers):
    rows = zip(TIMES, CALLS, ABANDONED, OTHER_CALLS, OTHER_ABANDONED, strict=True)
    blocks = read([Sheet.of("", [*headers, *rows])], WITH_ABANDONED).blocks
    assert list(map(values, blocks)) == [
        {"calls": CALLS, "abandoned": ABANDONED},
        {"calls": OTHER_CALLS, "abandoned": OTHER_ABANDONED},
    ]


def test_one_column_of_abandoned_calls_is_not_counted_for_every_queue():
    columns = {"Sales calls": CALLS, "Care calls": OTHER_CALLS, "Abandoned": ABANDONED}
    reading = read([sheet(columns)], WITH_ABANDONED)
    assert list(map(values, reading.blocks)) == [{"calls": CALLS}, {"calls": OTHER_CALLS}]
    assert '"Abandoned" was not taken as the abandoned column.' in all_printed(reading.remarks.warnings)


def test_a_sheet_of_wanted_abandoned_calls_adds_blocks_of_its_own():
    calls = sheet({"Mon": CALLS, "Tue": OTHER_CALLS}, "Calls")
    abandoned = sheet({"Mon": ABANDONED, "Tue": OTHER_ABANDONED}, "Abandoned")
    blocks = read([calls, abandoned], WITH_ABANDONED).blocks
    assert list(map(values, blocks[2:])) == [{"abandoned": ABANDONED}, {"abandoned": OTHER_ABANDONED}]


def test_only_the_wanted_measures_are_read_from_a_row_for_each():
    rows = [["Time", "Measure", "Value"]]
    for time, calls, aht, abandoned in zip(TIMES, CALLS, AHT, ABANDONED, strict=True):
        rows += [[time, "Calls", calls], [time, "AHT", aht], [time, "Abandoned", abandoned]]
    blocks = read([Sheet.of("", rows)], ("calls", "abandoned")).blocks
    assert list(map(values, blocks)) == [{"calls": CALLS}, {"abandoned": ABANDONED}]


def test_the_order_of_the_wanted_roles_does_not_change_the_choice():
    columns = {"Forecast calls": CALLS, "Actual AHT": OTHER_AHT, "Forecast AHT": AHT}
    (block,) = blocks_of(columns, ("aht", "calls"))
    assert values(block) == {"calls": CALLS, "aht": AHT}


def test_a_job_must_want_calls():
    with pytest.raises(ValueError, match="must want"):
        read([sheet({"Calls": CALLS, "AHT": AHT})], ("aht",))
