"""Budget: twelve months of calls, and the full-timers that each needs."""

from dataclasses import replace

from workbook.sheets import charts, example
from workbook.sheets.check import add_check
from workbook.sheets.inputs import POLICY, add_input, add_inputs
from workbook.sheets.look import HEADER, HEADING, INPUT, LABEL_HEADER, LABEL_TOTAL, NOTE, NUMBER, TOTAL
from workbook.sheets.page import WorkbookPage, blank_with
from xlqueue.report import style

_FIRST = 16
_LAST = _FIRST + len(example.YEAR) - 1
_TOTALS = _LAST + 1
_PAID_HOURS_A_DAY = 37.5 / 7
#: As many of the Week's rows as make a day.
_WEEK = "INDEX(Week!calls,1,1):INDEX(Week!calls,MIN(ROWS(Week!calls),1440/minutes),7)"
_FLAT_DAY = "open_hours*60/minutes"
_LIMITS = "patience,max_abandon,max_occupancy,shrinkage"
_HEADERS = ("Calls", "Open\ndays", "Handle\ntime (s)", "Paid hours\nof one FTE", "FTE")
_SHAPED = (
    "Each month's calls are spread over days and hours as those on the Week sheet are, and "
    "every interval is staffed. Add a margin for shifts that cannot follow the calls."
)
_FLAT = (
    "The calls are spread evenly over the open hours, so take this figure as a floor: real days have peaks, "
    "and shifts cannot follow them exactly. Clear the hours to use the shape of the Week sheet."
)


def lay_out(page: WorkbookPage) -> None:
    subtitle = "How many full-timers does each month need? Paste a typical week on the Week sheet first."
    page.begin("Budget", subtitle, [110, *[92] * 5, 24, *[130] * 4])
    page.printed(f"A1:L{_TOTALS + 2}", one_page=True)
    page.write("B3:G3", "Targets", HEADING)
    add_inputs(page, 4, POLICY | {"open_hours": None}, columns="FG")
    _months(page)
    basis = replace(NOTE, wrap=True)
    page.paragraph(f"B{_TOTALS + 1}:G{_TOTALS + 2}", "", basis)
    page.formula(f"B{_TOTALS + 1}", f'=IF(open_hours="","{_SHAPED}","{_FLAT}")', basis)
    page.name("basis", f"B{_TOTALS + 1}")

    page.write("I3:L3", "Full-timers by month", HEADING)
    chart = charts.chart(page, "column", charts.bars(page, "FTE", _area("B"), _area("G"), style.BLUE, 60))
    up = charts.axis("FTE", "0", min=0)
    charts.place(page, chart, "I4", (518, 330), charts.axis("", "General"), up, "Full-timers by month")
    chart.set_legend({"none": True})
    intervals_a_day = f'IF(open_hours="",COUNTA(Week!calls)/7,{_FLAT_DAY})'
    average = f'IF(TRIM(calls)="","",calls/days/{intervals_a_day})'
    add_check(page, f"I{_LAST - 7}:L{_TOTALS}", f"{average},minutes,aht,target,within,{_LIMITS}")


def _area(column: str) -> str:
    return f"{column}{_FIRST}:{column}{_LAST}"


def _months(page: WorkbookPage) -> None:
    page.write("B12:F12", "Interval (minutes), from the Week sheet", NUMBER.aligned("left"))
    page.formula("G12", "=Week!minutes", NUMBER)
    page.name("minutes", "G12")
    page.write(f"B{_FIRST - 2}", "The year", replace(HEADING, rule=None))
    page.write(f"B{_FIRST - 1}", "Month", LABEL_HEADER)
    page.write_row(f"C{_FIRST - 1}", _HEADERS, HEADER)
    page.height(_FIRST - 1, 2)
    for column, name in zip("CDEF", ("calls", "days", "aht", "paid_hours"), strict=True):
        add_input(page, _area(column), name, None)
        page.name(name, _area(column))
    for row, (month, (calls, days)) in enumerate(example.YEAR.items(), _FIRST):
        page.write(f"B{row}", month, INPUT.aligned("left"))
        page.write(f"C{row}", calls, INPUT.showing(style.WHOLE))
        page.write_row(f"D{row}", (days, 295, round(days * _PAID_HOURS_A_DAY)), INPUT)

    page.write(f"B{_TOTALS}:G{_TOTALS}", "Year", LABEL_TOTAL)
    page.array(f"C{_TOTALS}", '=SUM(IF(TRIM(calls)="",0,calls+0))', TOTAL.showing(style.WHOLE))
    paid = 'IF(TRIM(calls)="",0,paid_hours+0)'
    profile = f'IF(open_hours="",{_WEEK},{_FLAT_DAY})'
    formula = page.call("FTE", f"calls,days,{profile},minutes,aht,target,within,paid_hours,{_LIMITS}")
    look = replace(NUMBER, bold=True).showing(style.TENTHS)
    page.solved(_area("G"), f"={formula}", look, shown=[blank_with("C")])
    page.name("full_timers", _area("G"))
    mean = f'=IF(SUM({paid})>0,SUMPRODUCT(full_timers,{paid})/SUM({paid}),"")'
    page.array(f"G{_TOTALS}", mean, TOTAL.showing(style.TENTHS))
