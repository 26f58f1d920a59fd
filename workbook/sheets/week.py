"""Lay out the sheet Week: a grid of calls by time and day, and beside it the agents, from one formula."""

from dataclasses import replace

from workbook.sheets import charts, example, forecast
from workbook.sheets.areas import Rows
from workbook.sheets.cell_styles import (
    HEADER,
    HEADING,
    INPUT,
    LABEL,
    LABEL_HEADER,
    LABEL_TOTAL,
    NUMBER,
    TABLE_HEADING,
    TOTAL,
)
from workbook.sheets.check import add_check
from workbook.sheets.formulas import STAFFING_ARGUMENTS, agent_hours, as_numbers, unless_blank
from workbook.sheets.inputs import add_input
from workbook.sheets.page import WorkbookPage
from xlqueue.report import style

_TABLE_HEADING_ROW = 15
_DAYS_ROW = 16
# Below the days, the grid of calls has each day's handle time, and the grid of agents each day's peak.
_HANDLE_TIME_ROW = 17
_PEAK_ROW = 17
_TOTALS_ROW = 18
_INTERVALS = Rows(first=19, count=forecast.INTERVAL_COUNT)

# Each grid has a column for each day, from Monday to Sunday.
_CALLS_COLUMNS = "CDEFGHI"
_AGENTS_COLUMNS = "LMNOPQR"
_WHOLE_WEEK_COLUMN = "S"
_CALLS_GRID = _INTERVALS.area("C", "I")
_AGENTS_GRID = _INTERVALS.area("L", "R")

#: Shades each interval by its agents, from white for the fewest to blue for the most.
_HEAT_MAP = {"type": "2_color_scale", "min_color": f"#{style.WHITE}", "max_color": "#7FB0DE"}


def lay_out(page: WorkbookPage) -> None:
    """Write the sheet Week: a grid of calls by time and day, and beside it the grid of agents to schedule.

    Above them are the targets, a chart of each day's hours, warnings and a check of the inputs. The sheet is
    also set up to print.
    """
    subtitle = (
        "Paste a week's calls into the shaded grid. One formula staffs it all. Leave closed hours blank."
    )
    page.begin("Week", subtitle, column_pixels=[110, *[58] * 7, 24, 70, *[58] * 7, 70])
    forecast.print_filled_rows(page, _INTERVALS, last_column=_WHOLE_WEEK_COLUMN)
    page.write("B3:I3", "Targets", HEADING)
    forecast.add_targets(page, value_columns="FGHI")
    _add_calls(page)
    _add_agents(page)
    forecast.add_warning(page, "B14:I14", _INTERVALS)
    add_check(page, "K11:S14", f"calls,{STAFFING_ARGUMENTS}", forecast.ALL_OPTIONS)
    page.repeat_on_every_page(_TABLE_HEADING_ROW, _DAYS_ROW)
    _add_chart(page)


def _add_calls(page: WorkbookPage) -> None:
    """Add the Week's input grid of calls by time and day, filled in with the example's week.

    It has a column of start times, and for each day an input of the handle time and a total of the calls.
    """
    page.write(f"B{_TABLE_HEADING_ROW}", "Calls", TABLE_HEADING)
    page.write(f"B{_DAYS_ROW}", None, LABEL_HEADER)
    page.write_row(f"C{_DAYS_ROW}", list(example.WEEK), HEADER)
    page.write(f"B{_HANDLE_TIME_ROW}", "Handle time (s)", LABEL)
    page.write(f"B{_TOTALS_ROW}", "Calls", LABEL_TOTAL)
    forecast.add_start_times(page, _INTERVALS)

    handle_times = f"C{_HANDLE_TIME_ROW}:I{_HANDLE_TIME_ROW}"
    add_input(page, handle_times, "aht")
    page.define_name("aht", handle_times)
    add_input(page, _CALLS_GRID, "calls")
    page.define_name("calls", _CALLS_GRID)

    for column, day in zip(_CALLS_COLUMNS, example.WEEK.values(), strict=True):
        page.write(f"{column}{_HANDLE_TIME_ROW}", day.aht, INPUT)
        for interval in day.open_intervals:
            row = _INTERVALS.numbers[interval]
            calls = round(example.MONDAY_CALLS[interval] * day.share_of_monday)
            page.write(f"{column}{row}", calls, INPUT)
        total = f"=SUM({as_numbers(_INTERVALS.area(column))})"
        page.write_array(f"{column}{_TOTALS_ROW}", total, TOTAL.showing(style.WHOLE))


def _add_agents(page: WorkbookPage) -> None:
    """Add the Week's grid of agents to schedule, from one call of CC_STAFF or XQ_STAFF, as a heat map.

    Above the grid go the peak and the hours of each day and of the week.
    """
    page.write(f"K{_TABLE_HEADING_ROW}", "Agents to schedule", TABLE_HEADING)
    page.write(f"K{_DAYS_ROW}", None, LABEL_HEADER)
    page.write_row(f"L{_DAYS_ROW}", [*example.WEEK, "Week"], HEADER)
    page.write(f"K{_PEAK_ROW}", "Peak", LABEL)
    page.write(f"K{_TOTALS_ROW}", "Hours", LABEL_TOTAL)
    time_style = LABEL.showing(style.TIME).aligned("left")
    page.write_array(_INTERVALS.area("K"), '=IF(starts="","",starts)', time_style)

    staffing = page.function_call("STAFF", f"calls,{STAFFING_ARGUMENTS}", forecast.ALL_OPTIONS)
    shown_as = [unless_blank(column) for column in _CALLS_COLUMNS]
    page.show_answers(_AGENTS_GRID, f"={staffing}", replace(NUMBER, rule=None), shown_as=shown_as)
    page.define_name("scheduled", _AGENTS_GRID)
    page.sheet.conditional_format(_AGENTS_GRID, _HEAT_MAP)

    for column in _AGENTS_COLUMNS:
        _add_peak_and_hours(page, column, agents=_INTERVALS.area(column))
    _add_peak_and_hours(page, _WHOLE_WEEK_COLUMN, agents="scheduled")


def _add_peak_and_hours(page: WorkbookPage, column: str, agents: str) -> None:
    """Write two formulas in a lettered column: the peak of the range `agents`, and its total agent-hours."""
    page.write_formula(f"{column}{_PEAK_ROW}", f"=MAX({agents})", NUMBER)
    page.write_formula(f"{column}{_TOTALS_ROW}", f"={agent_hours(agents)}", TOTAL.showing(style.WHOLE))


def _add_chart(page: WorkbookPage) -> None:
    """Add to the Week sheet a column chart of the hours to schedule on each day, with its heading."""
    page.write("K3:S3", "Hours to schedule", HEADING)
    bars = charts.bars(
        page,
        "Hours",
        categories=f"L{_DAYS_ROW}:R{_DAYS_ROW}",
        values=f"L{_TOTALS_ROW}:R{_TOTALS_ROW}",
        colour=style.BLUE,
        gap=60,
    )
    bars["data_labels"] = {"value": True, "font": {"size": 9}}
    charts.place(
        page,
        charts.new_chart(page, "column", bars),
        "K4",
        width=544,
        height=150,
        x_axis=charts.axis("", style.GENERAL),
        y_axis=charts.axis("", "0", min=0),
        description="Hours by day",
        has_legend=False,
    )
