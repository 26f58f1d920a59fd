"""Add what the Day plan and the Week share: their inputs, the start times of a day, and warnings."""

from collections.abc import Mapping
from dataclasses import replace

from workbook.sheets import example
from workbook.sheets.areas import Rows, first_cell
from workbook.sheets.cell_styles import INPUT, NOTE, WARNING
from workbook.sheets.formulas import first_that_applies, option_text
from workbook.sheets.inputs import add_labelled_inputs
from workbook.sheets.page import WorkbookPage
from xlqueue.report import style
from xlqueue.units import MINUTES_A_DAY

#: The rows that a sheet has for intervals: a whole day of quarter-hours.
INTERVAL_COUNT = 96
#: The name of the cell that joins the text of Options to the options that have a cell of their own.
ALL_OPTIONS = "all_options"
#: The cell in the workings that has the number of the last row with calls.
LAST_FILLED_ROW_CELL = "AC5"

_ALL_OPTIONS_CELL = "AC4"
#: How far below the table to look for a paste that was too long.
_ROWS_SEARCHED_BELOW = 200
_WARNING_BOX = replace(WARNING, wrap=True, size=9)


def add_targets(page: WorkbookPage, value_columns: str) -> None:
    """Add the Day plan's or the Week's inputs that apply to every interval, with labels, from row 4 down.

    They are the interval's minutes, the targets, patience and shrinkage. With macros there are also options,
    forecast error and carry-over, which a cell named `ALL_OPTIONS` joins into one text. `value_columns` has
    the letters of the columns that are merged for each value, such as "DE".
    """
    values = {
        "minutes": example.INTERVAL_MINUTES,
        **example.TARGETS,
        "forecast_error": None,
        "carry_over": "No",
    }
    add_labelled_inputs(page, values, first_row=4, value_columns=value_columns)
    if page.has_macros:
        forecast_error = option_text("forecast_error", cell_name="forecast_error")
        carry_over = 'IF(OR(carry_over="",carry_over="No"),"","; carry_over="&carry_over)'
        page.write("AB4", "All options", NOTE)
        page.write_formula(_ALL_OPTIONS_CELL, f"=options&{forecast_error}&{carry_over}", NOTE)
        page.define_name(ALL_OPTIONS, _ALL_OPTIONS_CELL)


def print_filled_rows(page: WorkbookPage, intervals: Rows, last_column: str) -> None:
    """Set the sheet to print on one page, from A1 to `last_column` and the last row whose calls are filled.

    This writes a formula for that row's number in `LAST_FILLED_ROW_CELL`. It gives at least the first row of
    `intervals`.
    """
    last_filled_row = f'=MAX({intervals.first},IF(IFERROR(calls<>"",TRUE),ROW(calls),0))'
    page.write("AB5", "Last filled row", NOTE)
    page.write_array(LAST_FILLED_ROW_CELL, last_filled_row, NOTE)
    page.print_down_to(LAST_FILLED_ROW_CELL, last_column)


def add_start_times(page: WorkbookPage, intervals: Rows) -> None:
    """Make column B the input of the intervals' start times, named `starts`, and fill in the example's."""
    time_style = INPUT.showing(style.TIME).aligned("left")
    page.write(intervals.area("B"), None, time_style)
    page.write_column(intervals.top("B"), example.start_times(), time_style)
    page.define_name("starts", intervals.area("B"))


def add_warning(
    page: WorkbookPage, area: str, intervals: Rows, more_warnings: Mapping[str, str] | None = None
) -> None:
    """Merge `area` into a box, named `warning`, that shows the first warning that applies, or nothing.

    It warns of an error among the agents to schedule, of first two start times that are not one interval
    apart, and of data below the rows of `intervals`. `more_warnings` has further messages by their Excel
    conditions, which are tried last.
    """
    first_start = intervals.top("B")
    second_start = f"B{intervals.first + 1}"
    minutes_apart = f"ROUND(MOD({second_start}-{first_start},1)*{MINUTES_A_DAY},1)"
    is_wrongly_spaced = f'IFERROR(AND({first_start}<>"",{second_start}<>"",{minutes_apart}<>minutes),FALSE)'
    cells_below = f"B{intervals.below}:C{intervals.below + _ROWS_SEARCHED_BELOW}"
    warnings = {
        "ISERROR(SUM(scheduled))": "Some intervals have an error. Read the check, on the right.",
        is_wrongly_spaced: "The start times are not one interval apart. Check Interval (minutes).",
        f"COUNTA({cells_below})>0": f"Only the {intervals.count} shaded rows count. More lies below.",
    }
    if more_warnings:
        warnings.update(more_warnings)
    cell = first_cell(area)
    page.write_paragraph(area, "", _WARNING_BOX)
    page.show_answers(cell, f"={first_that_applies(warnings)}", _WARNING_BOX)
    page.define_name("warning", cell)
