"""Day plan: a pasted forecast, the agents that it needs, and what a roster would achieve."""

from dataclasses import replace

from workbook.sheets import charts, example, forecast
from workbook.sheets.check import add_check
from workbook.sheets.inputs import STAFFING_ARGUMENTS, add_input
from workbook.sheets.look import (
    AGENTS,
    BODY,
    FIGURE,
    HEADER,
    HEADING,
    INPUT,
    LABEL_HEADER,
    LABEL_TOTAL,
    MISSED,
    NUMBER,
    TOTAL,
)
from workbook.sheets.page import IN_WORDS, WorkbookPage, blank_with
from xlqueue.report import style

_FIRST = 21
_LAST = _FIRST + forecast.INTERVALS - 1
_TOTALS = _FIRST - 1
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
    "weight": "R",
}
_HEADERS = (
    *("Calls", "Handle\ntime (s)"),
    *("On the\nphones", "To\nschedule", "Service\nlevel", "Abandon", "ASA (s)", "Occupancy", "Limited by"),
    *("Rostered", "On the\nphones", "Over or\nshort", "Service\nlevel", "Abandon"),
)
_HOURS = '#,##0.0" h"'
_SIGNED = "+0.0;-0.0;0.0"
#: The chart has this many thin bars, shared out among the rows in use, so that it is full however many are.
_SLOTS = 2 * forecast.INTERVALS


def lay_out(page: WorkbookPage) -> None:
    subtitle = (
        "Paste a day's forecast into the shaded columns below. Rows that you leave blank stay blank. "
        "Totals are weighted by calls, and ASA by answered calls."
    )
    page.begin("Day plan", subtitle, [*[86] * 4, *[78] * 5, 90, *[76] * 5])
    page.write("B3:E3", "Targets", HEADING)
    forecast.add_targets(page, "DE")
    for name, column in _COLUMNS.items():
        page.name(name, _area(column))
    _table(page)
    _roster(page)
    _totals(page)
    _chart(page)
    unrostered = 'SUMPRODUCT(weight*(on_phones=""))*COUNTA(rostered)>0'
    forecast.add_warning(
        page, "B17:F17", _FIRST, {unrostered: "Some intervals have no roster. Its totals leave them out."}
    )
    add_check(page, "G14:P17", f"calls,{STAFFING_ARGUMENTS}", forecast.ALL_OPTIONS)
    page.sheet.set_column("R:V", None, None, {"hidden": True})
    forecast.print_filled_rows(page, _FIRST, "P")
    page.sheet.repeat_rows(_FIRST - 4, _FIRST - 3)


def _area(column: str) -> str:
    return f"{column}{_FIRST}:{column}{_LAST}"


def _table(page: WorkbookPage) -> None:
    group = replace(HEADING, rule=None)
    for column, title in (
        ("B", "Forecast"),
        ("E", "What it needs"),
        ("L", "Your roster, and what it would achieve"),
    ):
        page.write(f"{column}{_FIRST - 3}", title, group)
    page.write(f"B{_FIRST - 2}", "Start", LABEL_HEADER)
    page.write_row(f"C{_FIRST - 2}", _HEADERS, HEADER)
    page.height(_FIRST - 2, 2)

    forecast.add_starts(page, _FIRST)
    add_input(page, _area("C"), "calls", None)
    add_input(page, _area("L"), "agents", None)
    # Not validated: the functions read handle times as seconds, Excel times or text.
    page.write(_area("D"), None, INPUT)
    for column, values in (("C", example.MONDAY), ("D", example.HANDLE_TIMES), ("L", example.ROSTER)):
        for row, value in enumerate(values, _FIRST):
            page.write(f"{column}{row}", value, INPUT)

    formats = (AGENTS, AGENTS, style.PERCENT, style.PERCENT, style.TENTHS, style.PERCENT)
    looks = [*(NUMBER.showing(each) for each in formats), replace(NUMBER, colour=style.GREY, size=9)]
    shown = [*[blank_with("C")] * 6, blank_with("C", IN_WORDS)]
    plan = page.call("PLAN", f"calls,{STAFFING_ARGUMENTS}", forecast.ALL_OPTIONS)
    page.solved(f"E{_FIRST}:K{_LAST}", f"={plan}", *looks, shown=shown)


def _roster(page: WorkbookPage) -> None:
    asked = 'IF(on_phones="","",calls),minutes,aht,on_phones'
    on_phones = '=IF((TRIM(calls)="")+(TRIM(rostered)=""),"",rostered*(1-shrinkage))'
    page.array(_area("M"), on_phones, NUMBER.showing(style.TENTHS))
    page.array(_area("N"), '=IF(on_phones="","",on_phones-agents)', NUMBER.showing(_SIGNED))
    achieved = {
        "O": page.call("SL", f"{asked},within,patience", forecast.ALL_OPTIONS),
        "P": page.call("PABANDON", f"{asked},patience", forecast.ALL_OPTIONS),
    }
    for column, formula in achieved.items():
        page.solved(_area(column), f"={formula}", NUMBER.showing(style.PERCENT), shown=[blank_with("M")])
    page.highlight(_area("N"), f"=N(N{_FIRST})<-0.000001", MISSED)
    page.highlight(_area("O"), f"=AND(ISNUMBER(O{_FIRST}),O{_FIRST}<target)", MISSED)
    page.highlight(_area("P"), f'=AND(max_abandon<>"",N(P{_FIRST})>max_abandon)', MISSED)


def _totals(page: WorkbookPage) -> None:
    def mean(values: str, weights: str) -> str:
        return f'IF(SUM({weights})>0,SUMPRODUCT({values},{weights})/SUM({weights}),"")'

    # SUM would skip calls that were pasted as text, although the functions plan them.
    page.write(f"R{_TOTALS}", "Weight")
    page.array(_area("R"), '=IF(TRIM(calls)="",0,calls+0)', BODY)
    with_roster = 'weight*(on_phones<>"")'
    totals = {
        "C": ("SUM(weight)", style.WHOLE),
        "E": ("SUM(agents)*minutes/60", _HOURS),
        "F": ("SUM(scheduled)*minutes/60", _HOURS),
        "G": (mean("service_level", "weight"), style.PERCENT),
        "H": (mean("abandon", "weight"), style.PERCENT),
        "I": (mean("asa", 'IF(abandon="",0,weight*(1-abandon))'), style.TENTHS),
        "J": (mean("occupancy", "weight"), style.PERCENT),
        "L": ('SUM(IF(TRIM(rostered)="",0,rostered+0))*minutes/60', _HOURS),
        "M": ("SUM(on_phones)*minutes/60", _HOURS),
        "N": ("SUM(spare)*minutes/60", '+0.0" h";-0.0" h";0.0" h"'),
        "O": (mean("roster_level", with_roster), style.PERCENT),
        "P": (mean("roster_abandon", with_roster), style.PERCENT),
    }
    page.write(f"B{_TOTALS}:P{_TOTALS}", "Day", LABEL_TOTAL)
    for column, (formula, number_format) in totals.items():
        page.array(f"{column}{_TOTALS}", f"={formula}", TOTAL.showing(number_format))

    page.height(14, 1.7)
    page.write("B14:E14", "The day, as planned and as rostered", HEADING)
    for column, total, number_format in zip("BCDE", "FGLO", (style.WHOLE, style.PERCENT) * 2, strict=True):
        page.formula(f"{column}15", f"={total}{_TOTALS}", FIGURE.showing(number_format))
    page.captions(15, "B", ("Hours needed", "Service level", "Hours rostered", "Service level"))


def _chart(page: WorkbookPage) -> None:
    page.write("G3:P3", "Agents to schedule, against your roster", HEADING)
    top, bottom = _FIRST, _FIRST + _SLOTS - 1
    page.write_row(f"S{_TOTALS}", ("Chart: row", "Start", "To schedule", "Rostered"), BODY)
    for slot, row in enumerate(range(top, bottom + 1), 1):
        page.formula(f"S{row}", f"=ROUNDUP({slot}*({forecast.LAST_FILLED}-ROW(B{_TOTALS}))/{_SLOTS},0)", BODY)
    plotted = {
        "T": ("starts", 'IF({cell}="","",{cell})', style.TIME),
        "U": ("scheduled", "IF(ISNUMBER({cell}),{cell},0)", style.GENERAL),
        "V": ("rostered", 'IF(TRIM({cell})="",NA(),{cell}+0)', style.GENERAL),
    }
    for column, (name, shown, number_format) in plotted.items():
        for row in range(top, bottom + 1):
            formula = shown.format(cell=f"INDEX({name},S{row})")
            page.formula(f"{column}{row}", f"={formula}", BODY.showing(number_format))
    times = f"T{top}:T{bottom}"
    chart = charts.chart(
        page, "column", charts.bars(page, "To schedule", times, f"U{top}:U{bottom}", style.PALE_BLUE, 0)
    )
    chart.combine(
        charts.chart(page, "line", charts.line(page, "Rostered", times, f"V{top}:V{bottom}", style.NAVY))
    )
    across = charts.axis("", style.TIME, text_axis=True, interval_unit=_SLOTS // 12)
    charts.place(
        page, chart, "G4", (780, 218), across, charts.axis("Agents", "0", min=0), "Agents needed and rostered"
    )
