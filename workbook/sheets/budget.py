"""Lay out the sheet Budget: twelve months of calls, and the full-timers (FTE) that each needs."""

from dataclasses import replace

from workbook.sheets import charts, example
from workbook.sheets.areas import Rows, first_cell
from workbook.sheets.cell_styles import (
    HEADER,
    HEADING,
    INPUT,
    LABEL_HEADER,
    LABEL_TOTAL,
    NOTE,
    NUMBER,
    TABLE_HEADING,
    TOTAL,
)
from workbook.sheets.check import add_check
from workbook.sheets.formulas import STAFFING_ARGUMENTS, as_numbers, unless_blank, weighted_mean
from workbook.sheets.inputs import add_input, add_labelled_inputs
from workbook.sheets.page import WorkbookPage
from xlqueue.report import style
from xlqueue.units import DAYS_A_WEEK

_TABLE_HEADING_ROW = 14
_HEADER_ROW = 15
_MONTHS = Rows(first=16, count=len(example.YEAR))
_TOTALS_ROW = 28
#: The note that says how the calls were spread.
_BASIS_AREA = "B29:G30"
_CHECK_AREA = "I20:L28"

_MONTH_COLUMN = "B"
_INPUT_COLUMNS = {"calls": "C", "days": "D", "aht": "E", "paid_hours": "F"}
_FTE_COLUMN = "G"
_HEADERS = ("Calls", "Open\ndays", "Handle\ntime (s)", "Paid hours\nof one FTE", "FTE")

#: The calls on the Week sheet, cut to as many rows as make a day.
_WEEK_OF_CALLS = "INDEX(Week!calls,1,1):INDEX(Week!calls,MIN(ROWS(Week!calls),1440/minutes),7)"
_INTERVALS_IN_FLAT_DAY = "open_hours*60/minutes"

_WEEK_BASIS = (
    "Each month's calls are spread over days and hours as those on the Week sheet are, and "
    "every interval is staffed. Add a margin for shifts that cannot follow the calls."
)
_FLAT_DAY_BASIS = (
    "The calls are spread evenly over the open hours, so take this figure as a floor: real days have peaks, "
    "and shifts cannot follow them exactly. Clear the hours to use the shape of the Week sheet."
)


def lay_out(page: WorkbookPage) -> None:
    """Write the sheet Budget, which turns twelve months of calls into the full-timers that each needs.

    It has the targets, a table of the months, a note on how the calls are spread, a chart and a check of the
    inputs.
    """
    subtitle = "How many full-timers does each month need? Paste a typical week on the Week sheet first."
    page.begin("Budget", subtitle, column_pixels=[110, *[92] * 5, 24, *[130] * 4])
    page.print_on_one_page("A1:L30")
    _add_targets(page)
    _add_months(page)
    _add_full_timers(page)
    _add_basis(page)
    _add_chart(page)
    _add_check(page)


def _add_targets(page: WorkbookPage) -> None:
    """Add the Budget sheet's inputs for all months: the service targets, and a flat day's open hours.

    Below them goes a cell named `minutes`, which repeats the interval's length from the Week sheet.
    """
    page.write("B3:G3", "Targets", HEADING)
    add_labelled_inputs(page, example.TARGETS | {"open_hours": None}, first_row=4, value_columns="FG")
    page.write("B12:F12", "Interval (minutes), from the Week sheet", NUMBER.aligned("left"))
    page.write_formula("G12", "=Week!minutes", NUMBER)
    page.define_name("minutes", "G12")


def _add_months(page: WorkbookPage) -> None:
    """Add the Budget sheet's table of months, with its headers and the year's total of calls.

    Each month has inputs for its calls, open days, handle time and paid hours, filled in with the example's.
    The columns get names for formulas to use.
    """
    page.write(f"B{_TABLE_HEADING_ROW}", "The year", TABLE_HEADING)
    page.write(f"B{_HEADER_ROW}", "Month", LABEL_HEADER)
    page.write_row(f"C{_HEADER_ROW}", _HEADERS, HEADER)
    page.set_row_height(_HEADER_ROW, lines=2)
    for name, column in _INPUT_COLUMNS.items():
        add_input(page, _MONTHS.area(column), name)
        page.define_name(name, _MONTHS.area(column))

    paid_hours_a_day = example.FULL_TIME_HOURS_A_WEEK / DAYS_A_WEEK
    for row, (month_name, month) in enumerate(example.YEAR.items(), _MONTHS.first):
        paid_hours = round(month.open_days * paid_hours_a_day)
        page.write(f"{_MONTH_COLUMN}{row}", month_name, INPUT.aligned("left"))
        page.write(f"C{row}", month.calls, INPUT.showing(style.WHOLE))
        page.write_row(f"D{row}", (month.open_days, example.YEAR_AHT, paid_hours), INPUT)

    page.write(f"B{_TOTALS_ROW}:G{_TOTALS_ROW}", "Year", LABEL_TOTAL)
    page.write_array(f"C{_TOTALS_ROW}", f"=SUM({as_numbers('calls')})", TOTAL.showing(style.WHOLE))


def _add_full_timers(page: WorkbookPage) -> None:
    """Add the Budget sheet's column of CC_FTE: each month's full-timers, and their mean for the year.

    The calls are spread as on the Week sheet, or evenly if open hours are given. The mean is weighted by paid
    hours, and leaves out months whose calls are blank.
    """
    profile = f'IF(open_hours="",{_WEEK_OF_CALLS},{_INTERVALS_IN_FLAT_DAY})'
    limits = "patience,max_abandon,max_occupancy,shrinkage"
    arguments = f"calls,days,{profile},minutes,aht,target,within,paid_hours,{limits}"
    page.show_answers(
        _MONTHS.area(_FTE_COLUMN),
        "=" + page.function_call("FTE", arguments),
        replace(NUMBER, bold=True).showing(style.TENTHS),
        shown_as=[unless_blank(_INPUT_COLUMNS["calls"])],
    )
    page.define_name("full_timers", _MONTHS.area(_FTE_COLUMN))

    mean = weighted_mean("full_timers", weights='IF(TRIM(calls)="",0,paid_hours+0)')
    page.write_array(f"{_FTE_COLUMN}{_TOTALS_ROW}", f"={mean}", TOTAL.showing(style.TENTHS))


def _add_basis(page: WorkbookPage) -> None:
    """Add the Budget sheet's note on how calls are spread, in a cell named `basis`.

    It says that they follow the Week sheet if `open_hours` is blank, and a flat day if not.
    """
    note_style = replace(NOTE, wrap=True)
    cell = first_cell(_BASIS_AREA)
    page.write_paragraph(_BASIS_AREA, "", note_style)
    page.write_formula(cell, f'=IF(open_hours="","{_WEEK_BASIS}","{_FLAT_DAY_BASIS}")', note_style)
    page.define_name("basis", cell)


def _add_chart(page: WorkbookPage) -> None:
    """Add to the Budget sheet a column chart of the full-timers by month, with its heading."""
    page.write("I3:L3", "Full-timers by month", HEADING)
    bars = charts.bars(
        page,
        "FTE",
        categories=_MONTHS.area(_MONTH_COLUMN),
        values=_MONTHS.area(_FTE_COLUMN),
        colour=style.BLUE,
        gap=60,
    )
    charts.place(
        page,
        charts.new_chart(page, "column", bars),
        "I4",
        width=518,
        height=330,
        x_axis=charts.axis("", style.GENERAL),
        y_axis=charts.axis("FTE", "0", min=0),
        description="Full-timers by month",
        has_legend=False,
    )


def _add_check(page: WorkbookPage) -> None:
    """Add the Budget sheet's box of warnings about its inputs: CC_CHECK on each month's average interval."""
    intervals_a_day = f'IF(open_hours="",COUNTA(Week!calls)/7,{_INTERVALS_IN_FLAT_DAY})'
    calls_an_interval = f'IF(TRIM(calls)="","",calls/days/{intervals_a_day})'
    add_check(page, _CHECK_AREA, f"{calls_an_interval},{STAFFING_ARGUMENTS}")
