"""Week: a grid of times by days, staffed by one formula."""

from dataclasses import replace

from workbook.sheets import charts, example, forecast
from workbook.sheets.check import add_check
from workbook.sheets.inputs import STAFFING_ARGUMENTS, add_input
from workbook.sheets.look import (
    HEADER,
    HEADING,
    INPUT,
    LABEL,
    LABEL_HEADER,
    LABEL_TOTAL,
    NUMBER,
    TOTAL,
)
from workbook.sheets.page import WorkbookPage, blank_with
from xlqueue.report import style

_FIRST = 19
_LAST = _FIRST + forecast.INTERVALS - 1
_DAYS, _SECOND, _TOTALS = _FIRST - 3, _FIRST - 2, _FIRST - 1
_CALLS, _AGENTS = "CDEFGHI", "LMNOPQR"


def lay_out(page: WorkbookPage) -> None:
    subtitle = (
        "Paste a week's calls into the shaded grid. One formula staffs it all. Leave closed hours blank."
    )
    page.begin("Week", subtitle, [110, *[58] * 7, 24, 70, *[58] * 7, 70])
    forecast.print_filled_rows(page, _FIRST, "S")
    page.write("B3:I3", "Targets", HEADING)
    forecast.add_targets(page, "FGHI")
    _calls(page)
    _agents(page)
    forecast.add_warning(page, "B14:I14", _FIRST)
    add_check(page, "K11:S14", f"calls,{STAFFING_ARGUMENTS}", forecast.ALL_OPTIONS)
    page.sheet.repeat_rows(_DAYS - 2, _DAYS - 1)

    page.write("K3:S3", "Hours to schedule", HEADING)
    bars = charts.bars(page, "Hours", f"L{_DAYS}:R{_DAYS}", f"L{_TOTALS}:R{_TOTALS}", style.BLUE, 60)
    chart = charts.chart(page, "column", bars | {"data_labels": {"value": True, "font": {"size": 9}}})
    charts.place(
        page, chart, "K4", (544, 150), charts.axis("", "General"), charts.axis("", "0", min=0), "Hours by day"
    )
    chart.set_legend({"none": True})


def _calls(page: WorkbookPage) -> None:
    page.write(f"B{_DAYS - 1}", "Calls", replace(HEADING, rule=None))
    page.write(f"B{_DAYS}", None, LABEL_HEADER)
    page.write_row(f"C{_DAYS}", list(example.WEEK), HEADER)
    page.write(f"B{_SECOND}", "Handle time (s)", LABEL)
    page.write(f"B{_TOTALS}", "Calls", LABEL_TOTAL)
    forecast.add_starts(page, _FIRST)
    for name, area in (("aht", f"C{_SECOND}:I{_SECOND}"), ("calls", f"C{_FIRST}:I{_LAST}")):
        add_input(page, area, name, None)
        page.name(name, area)
    for column, (against_monday, open_for, aht) in zip(_CALLS, example.WEEK.values(), strict=True):
        page.write(f"{column}{_SECOND}", aht, INPUT)
        for interval in open_for:
            page.write(
                f"{column}{_FIRST + interval}", round(example.MONDAY[interval] * against_monday), INPUT
            )
        day = f"{column}{_FIRST}:{column}{_LAST}"
        page.array(f"{column}{_TOTALS}", f'=SUM(IF(TRIM({day})="",0,{day}+0))', TOTAL.showing(style.WHOLE))


def _agents(page: WorkbookPage) -> None:
    page.write(f"K{_DAYS - 1}", "Agents to schedule", replace(HEADING, rule=None))
    page.write(f"K{_DAYS}", None, LABEL_HEADER)
    page.write_row(f"L{_DAYS}", [*example.WEEK, "Week"], HEADER)
    page.write(f"K{_SECOND}", "Peak", LABEL)
    page.write(f"K{_TOTALS}", "Hours", LABEL_TOTAL)
    page.array(f"K{_FIRST}:K{_LAST}", '=IF(starts="","",starts)', LABEL.showing(style.TIME).aligned("left"))
    grid = f"L{_FIRST}:R{_LAST}"
    page.solved(
        grid,
        "=" + page.call("STAFF", f"calls,{STAFFING_ARGUMENTS}", forecast.ALL_OPTIONS),
        replace(NUMBER, rule=None),
        shown=[*map(blank_with, _CALLS)],
    )
    page.name("scheduled", grid)
    shades = {"type": "2_color_scale", "min_color": f"#{style.WHITE}", "max_color": "#7FB0DE"}
    page.sheet.conditional_format(grid, shades)
    areas = {column: f"{column}{_FIRST}:{column}{_LAST}" for column in _AGENTS} | {"S": "scheduled"}
    for column, area in areas.items():
        page.formula(f"{column}{_SECOND}", f"=MAX({area})", NUMBER)
        page.formula(f"{column}{_TOTALS}", f"=SUM({area})*minutes/60", TOTAL.showing(style.WHOLE))
