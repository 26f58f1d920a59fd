"""Lay out the sheet Day plan: a pasted forecast, the agents that it needs, and what a roster achieves."""

from dataclasses import replace

from workbook.sheets import charts, example, forecast
from workbook.sheets.areas import Rows
from workbook.sheets.cell_styles import (
    AGENTS_FORMAT,
    BODY,
    FIGURE,
    HEADER,
    HEADING,
    INPUT,
    LABEL_HEADER,
    LABEL_TOTAL,
    MISSED,
    NUMBER,
    TABLE_HEADING,
    TOTAL,
)
from workbook.sheets.check import add_check
from workbook.sheets.formulas import (
    IN_WORDS,
    STAFFING_ARGUMENTS,
    agent_hours,
    as_numbers,
    unless_blank,
    weighted_mean,
)
from workbook.sheets.inputs import add_input
from workbook.sheets.page import WorkbookPage
from xlqueue.report import style

_TABLE_HEADING_ROW = 18
_HEADER_ROW = 19
_TOTALS_ROW = 20
_INTERVALS = Rows(first=21, count=forecast.INTERVAL_COUNT)

#: The table's columns, by the name that formulas use for their intervals.
_COLUMNS = {
    "calls": "C",
    "aht": "D",
    "agents": "E",
    "scheduled": "F",
    "service_level": "G",
    "abandon": "H",
    "asa": "I",
    "occupancy": "J",
    "rostered": "L",
    "on_phones": "M",
    "spare": "N",
    "roster_level": "O",
    "roster_abandon": "P",
    # This hidden column has the calls as numbers, by which the totals are weighted.
    "weight": "R",
}
_LIMITED_BY_COLUMN = "K"
_FORECAST_HEADERS = ("Calls", "Handle\ntime (s)")
_PLAN_HEADERS = (
    "On the\nphones",
    "To\nschedule",
    "Service\nlevel",
    "Abandon",
    "ASA (s)",
    "Occupancy",
    "Limited by",
)
_ROSTER_HEADERS = ("Rostered", "On the\nphones", "Over or\nshort", "Service\nlevel", "Abandon")

_HOURS_FORMAT = '#,##0.0" h"'
_SIGNED_FORMAT = "+0.0;-0.0;0.0"
_SIGNED_HOURS_FORMAT = '+0.0" h";-0.0" h";0.0" h"'

#: The hidden rows that the chart plots, one for each thin bar. The bars are shared out among the intervals
#: in use, so that the chart is full however many those are.
_BARS = Rows(first=_INTERVALS.first, count=2 * forecast.INTERVAL_COUNT)
_BAR_INTERVAL_COLUMN = "S"
_BAR_START_COLUMN = "T"
_BAR_SCHEDULED_COLUMN = "U"
_BAR_ROSTERED_COLUMN = "V"
_HIDDEN_COLUMNS = "R:V"
_TIMES_ON_AXIS = 12


def lay_out(page: WorkbookPage) -> None:
    """Write the sheet Day plan, which staffs a pasted forecast and shows what a roster would achieve.

    It has the targets, a table with a row for each interval, the day's totals, a chart, warnings and a check
    of the inputs. It is also set up to print.
    """
    subtitle = (
        "Paste a day's forecast into the shaded columns below. Rows that you leave blank stay blank. "
        "Totals are weighted by calls, and ASA by answered calls."
    )
    page.begin("Day plan", subtitle, column_pixels=[*[86] * 4, *[78] * 5, 90, *[76] * 5])
    page.write("B3:E3", "Targets", HEADING)
    forecast.add_targets(page, value_columns="DE")
    for name in _COLUMNS:
        page.define_name(name, _area(name))

    _add_headers(page)
    _add_inputs(page)
    _add_plan(page)
    _add_roster_results(page)
    _add_totals(page)
    _add_headline_figures(page)
    page.write("G3:P3", "Agents to schedule, against your roster", HEADING)
    _add_chart_data(page)
    _add_chart(page)

    has_gaps_in_roster = 'SUMPRODUCT(weight*(on_phones=""))*COUNTA(rostered)>0'
    roster_warning = {has_gaps_in_roster: "Some intervals have no roster. Its totals leave them out."}
    forecast.add_warning(page, "B17:F17", _INTERVALS, roster_warning)
    add_check(page, "G14:P17", f"calls,{STAFFING_ARGUMENTS}", forecast.ALL_OPTIONS)
    page.sheet.set_column(_HIDDEN_COLUMNS, None, None, {"hidden": True})
    forecast.print_filled_rows(page, _INTERVALS, last_column="P")
    page.repeat_on_every_page(_TABLE_HEADING_ROW, _HEADER_ROW)


def _area(name: str) -> str:
    """Return the address of all the intervals in a Day plan column, such as "C21:C116" for "calls"."""
    return _INTERVALS.area(_COLUMNS[name])


def _top(name: str) -> str:
    """Return the address of the first interval in a Day plan column, such as "C21" for "calls"."""
    return _INTERVALS.top(_COLUMNS[name])


def _total_cell(name: str) -> str:
    """Return the address of the day's total in a Day plan column, such as "C20" for "calls"."""
    return f"{_COLUMNS[name]}{_TOTALS_ROW}"


def _add_headers(page: WorkbookPage) -> None:
    """Add the Day plan's column headers, under headings for the forecast, what it needs and the roster."""
    page.write(f"B{_TABLE_HEADING_ROW}", "Forecast", TABLE_HEADING)
    page.write(f"E{_TABLE_HEADING_ROW}", "What it needs", TABLE_HEADING)
    page.write(f"L{_TABLE_HEADING_ROW}", "Your roster, and what it would achieve", TABLE_HEADING)
    page.write(f"B{_HEADER_ROW}", "Start", LABEL_HEADER)
    page.write_row(f"C{_HEADER_ROW}", _FORECAST_HEADERS, HEADER)
    page.write_row(f"E{_HEADER_ROW}", _PLAN_HEADERS, HEADER)
    page.write_row(f"L{_HEADER_ROW}", _ROSTER_HEADERS, HEADER)
    page.set_row_height(_HEADER_ROW, lines=2)


def _add_inputs(page: WorkbookPage) -> None:
    """Add the Day plan's input columns, filled in with the example's Monday.

    They are each interval's start time, calls, handle time and agents rostered.
    """
    forecast.add_start_times(page, _INTERVALS)
    add_input(page, _area("calls"), "calls")
    add_input(page, _area("rostered"), "agents")
    # Handle times are not validated, because the functions read them as seconds, Excel times or text.
    page.write(_area("aht"), None, INPUT)
    page.write_column(_top("calls"), example.MONDAY_CALLS, INPUT)
    page.write_column(_top("aht"), example.HANDLE_TIMES, INPUT)
    page.write_column(_top("rostered"), example.ROSTER, INPUT)


def _add_plan(page: WorkbookPage) -> None:
    """Add the Day plan's columns of what each interval needs, from one call of CC_PLAN or XQ_PLAN.

    They are the agents on the phones and to schedule, service level, abandonment, ASA, occupancy and the
    limit that binds. A row whose calls are blank stays blank.
    """
    number_styles = {
        "agents": NUMBER.showing(AGENTS_FORMAT),
        "scheduled": NUMBER.showing(AGENTS_FORMAT),
        "service_level": NUMBER.showing(style.PERCENT),
        "abandon": NUMBER.showing(style.PERCENT),
        "asa": NUMBER.showing(style.TENTHS),
        "occupancy": NUMBER.showing(style.PERCENT),
    }
    # The last column is text: the name of the limit that binds.
    styles = [*number_styles.values(), replace(NUMBER, colour=style.GREY, size=9)]
    as_number = unless_blank(_COLUMNS["calls"])
    in_words = unless_blank(_COLUMNS["calls"], IN_WORDS)
    shown_as = [as_number] * len(number_styles) + [in_words]
    plan = page.function_call("PLAN", f"calls,{STAFFING_ARGUMENTS}", forecast.ALL_OPTIONS)
    area = _INTERVALS.area(_COLUMNS["agents"], _LIMITED_BY_COLUMN)
    page.show_answers(area, f"={plan}", *styles, shown_as=shown_as)


def _add_roster_results(page: WorkbookPage) -> None:
    """Add the Day plan's columns of what the planner's roster achieves in each interval.

    They are the agents on the phones after shrinkage, how many over or short that is, service level and
    abandonment. A shortage or a missed target is red.
    """
    on_phones = '=IF((TRIM(calls)="")+(TRIM(rostered)=""),"",rostered*(1-shrinkage))'
    page.write_array(_area("on_phones"), on_phones, NUMBER.showing(style.TENTHS))
    page.write_array(_area("spare"), '=IF(on_phones="","",on_phones-agents)', NUMBER.showing(_SIGNED_FORMAT))

    interval = 'IF(on_phones="","",calls),minutes,aht,on_phones'
    service_level = page.function_call("SL", f"{interval},within,patience", forecast.ALL_OPTIONS)
    abandon = page.function_call("PABANDON", f"{interval},patience", forecast.ALL_OPTIONS)
    share_style = NUMBER.showing(style.PERCENT)
    shown_as = [unless_blank(_COLUMNS["on_phones"])]
    page.show_answers(_area("roster_level"), f"={service_level}", share_style, shown_as=shown_as)
    page.show_answers(_area("roster_abandon"), f"={abandon}", share_style, shown_as=shown_as)

    # A roster that is short only by a rounding error is not marked.
    is_short = f"=N({_top('spare')})<-0.000001"
    is_below_target = f"=AND(ISNUMBER({_top('roster_level')}),{_top('roster_level')}<target)"
    is_over_limit = f'=AND(max_abandon<>"",N({_top("roster_abandon")})>max_abandon)'
    page.highlight(_area("spare"), is_short, MISSED)
    page.highlight(_area("roster_level"), is_below_target, MISSED)
    page.highlight(_area("roster_abandon"), is_over_limit, MISSED)


def _add_totals(page: WorkbookPage) -> None:
    """Add the Day plan's row of totals, and a column of the calls as numbers by which to weight them.

    Calls are summed, and agents are summed as hours. Shares are means weighted by calls, and ASA by answered
    calls. The roster's shares leave out intervals that have no roster.
    """
    page.write(_total_cell("weight"), "Weight")
    page.write_array(_area("weight"), f"={as_numbers('calls')}", BODY)
    answered_calls = 'IF(abandon="",0,weight*(1-abandon))'
    calls_with_roster = 'weight*(on_phones<>"")'
    totals = {
        "calls": ("SUM(weight)", style.WHOLE),
        "agents": (agent_hours("agents"), _HOURS_FORMAT),
        "scheduled": (agent_hours("scheduled"), _HOURS_FORMAT),
        "service_level": (weighted_mean("service_level", "weight"), style.PERCENT),
        "abandon": (weighted_mean("abandon", "weight"), style.PERCENT),
        "asa": (weighted_mean("asa", answered_calls), style.TENTHS),
        "occupancy": (weighted_mean("occupancy", "weight"), style.PERCENT),
        "rostered": (agent_hours(as_numbers("rostered")), _HOURS_FORMAT),
        "on_phones": (agent_hours("on_phones"), _HOURS_FORMAT),
        "spare": (agent_hours("spare"), _SIGNED_HOURS_FORMAT),
        "roster_level": (weighted_mean("roster_level", calls_with_roster), style.PERCENT),
        "roster_abandon": (weighted_mean("roster_abandon", calls_with_roster), style.PERCENT),
    }
    page.write(f"B{_TOTALS_ROW}:P{_TOTALS_ROW}", "Day", LABEL_TOTAL)
    for name, (formula, number_format) in totals.items():
        page.write_array(_total_cell(name), f"={formula}", TOTAL.showing(number_format))


def _add_headline_figures(page: WorkbookPage) -> None:
    """Repeat the day's hours and service level above the table, as planned and as rostered."""
    page.set_row_height(14, lines=1.7)
    page.write("B14:E14", "The day, as planned and as rostered", HEADING)
    page.write_formula("B15", f"={_total_cell('scheduled')}", FIGURE.showing(style.WHOLE))
    page.write_formula("C15", f"={_total_cell('service_level')}", FIGURE.showing(style.PERCENT))
    page.write_formula("D15", f"={_total_cell('rostered')}", FIGURE.showing(style.WHOLE))
    page.write_formula("E15", f"={_total_cell('roster_level')}", FIGURE.showing(style.PERCENT))
    page.write_captions("B16", ("Hours needed", "Service level", "Hours rostered", "Service level"))


def _add_chart_data(page: WorkbookPage) -> None:
    """Add the formulas that the Day plan's chart plots, with a row for each of its bars.

    The bars are a fixed number, shared out evenly among the intervals down to the last with calls. A row has
    its interval's number, start time, agents to schedule (or 0) and agents rostered (or #N/A).
    """
    headers = ("Chart: row", "Start", "To schedule", "Rostered")
    page.write_row(f"{_BAR_INTERVAL_COLUMN}{_TOTALS_ROW}", headers, BODY)
    intervals_in_use = f"({forecast.LAST_FILLED_ROW_CELL}-ROW(B{_TOTALS_ROW}))"
    for bar_number, row in enumerate(_BARS.numbers, 1):
        interval_cell = f"{_BAR_INTERVAL_COLUMN}{row}"
        page.write_formula(interval_cell, f"=ROUNDUP({bar_number}*{intervals_in_use}/{_BARS.count},0)", BODY)

        start = f"INDEX(starts,{interval_cell})"
        scheduled = f"INDEX(scheduled,{interval_cell})"
        rostered = f"INDEX(rostered,{interval_cell})"
        page.write_formula(
            f"{_BAR_START_COLUMN}{row}", f'=IF({start}="","",{start})', BODY.showing(style.TIME)
        )
        page.write_formula(f"{_BAR_SCHEDULED_COLUMN}{row}", f"=IF(ISNUMBER({scheduled}),{scheduled},0)", BODY)
        # A line chart plots no point for #N/A, where it would plot "" as 0.
        page.write_formula(
            f"{_BAR_ROSTERED_COLUMN}{row}", f'=IF(TRIM({rostered})="",NA(),{rostered}+0)', BODY
        )


def _add_chart(page: WorkbookPage) -> None:
    """Add the Day plan's chart by time of day: the agents to schedule as bars, and the roster as a line."""
    times = _BARS.area(_BAR_START_COLUMN)
    scheduled = charts.bars(
        page,
        "To schedule",
        categories=times,
        values=_BARS.area(_BAR_SCHEDULED_COLUMN),
        colour=style.PALE_BLUE,
        gap=0,
    )
    rostered = charts.line(
        page, "Rostered", categories=times, values=_BARS.area(_BAR_ROSTERED_COLUMN), colour=style.NAVY
    )
    chart = charts.new_chart(page, "column", scheduled)
    chart.combine(charts.new_chart(page, "line", rostered))
    charts.place(
        page,
        chart,
        "G4",
        width=780,
        height=218,
        x_axis=charts.axis("", style.TIME, text_axis=True, interval_unit=_BARS.count // _TIMES_ON_AXIS),
        y_axis=charts.axis("Agents", "0", min=0),
        description="Agents needed and rostered",
    )
