"""Why patience matters: the staffing example of Whitt's paper, with its time unit set to five minutes."""

from dataclasses import replace

from workbook.sheets import charts
from workbook.sheets.check import add_check
from workbook.sheets.inputs import add_input, add_inputs
from workbook.sheets.look import (
    FIGURE,
    HEADER,
    HEADING,
    LABEL,
    LABEL_HEADER,
    LABEL_TOTAL,
    MISSED,
    NOTE,
    NUMBER,
    PARAGRAPH,
)
from workbook.sheets.page import WorkbookPage
from xlqueue.report import style

_EXAMPLE = {
    "calls": 600,
    "minutes": 30,
    "aht": 300,
    "target": 0.8,
    "within": 30,
    "max_abandon": 0.05,
    "options": "definition=answered",
}
_MODELS = {
    "Erlang C": ("Nobody hangs up", None, style.GREY),
    "Erlang A": ("Some hang up\nalmost at once", 300, style.ORANGE),
    "General patience": ("The same mean, but\nfew hang up early", "erlang(300, k=2)", style.BLUE),
}
_VERDICT = (
    '="Erlang A asks for "&D7&" agents and promises "&TEXT(D8,"0%")&". If callers are as in '
    'the last column, those agents reach "&TEXT(D11,"0%")&", and it takes "&E7&". Erlang C asks for "&C7&"."'
)
_SOURCE = (
    "These figures start as the staffing example of Ward Whitt, Engineering Solution of a Basic "
    "Call-Center Model, which finds 104 agents against 99. CC_FIT estimates your own callers' patience."
)
_TRIALS = 17


def lay_out(page: WorkbookPage) -> None:
    subtitle = "The same calls and the same targets, with three views of how long callers will wait."
    page.begin("Why patience matters", subtitle, [220, 150, 150, 150, 24, *[125] * 4])
    page.printed(f"A1:J{16 + _TRIALS}", one_page=True)
    _side_by_side(page)
    page.write("B16:E16", "The interval", HEADING)
    add_inputs(page, 17, _EXAMPLE, columns="E")
    page.paragraph("B25:E27", _SOURCE, replace(NOTE, wrap=True, vertical="top"))
    add_check(page, "B28:E32", "calls,minutes,aht,target,within,E6,max_abandon,,")
    _by_agents(page)


def _side_by_side(page: WorkbookPage) -> None:
    page.write("B3:E3", "Side by side", HEADING)
    page.write("B4", None, LABEL_HEADER)
    page.write_row("C4", list(_MODELS), HEADER)
    page.write("B5", "Callers", LABEL)
    page.write_row("C5", [callers for callers, _, _ in _MODELS.values()], replace(NUMBER, wrap=True, size=9))
    page.height(5, 2)
    page.write("B6", "Patience (s)", LABEL)
    for column, (_, patience, _) in zip("CDE", _MODELS.values(), strict=True):
        add_input(page, f"{column}6", "patience", patience)
    page.name("patience", "C6:E6")
    page.write("B7", "Agents it asks for", LABEL_TOTAL)
    staffing = "=CC_STAFF(calls,minutes,aht,target,within,patience,max_abandon,,,options)"
    page.solved("C7:E7", staffing, replace(FIGURE, align="right", rule=style.RULE))
    page.height(7, 1.6)
    page.name("agents", "C7:E7")
    page.write("B10:E10", "What those agents achieve if callers are as in the last column", LABEL_TOTAL)
    for row, believed, ending in ((8, "patience", " it promises"), (11, "E6", "")):
        page.write(f"B{row}", f"Service level{ending}", LABEL)
        page.write(f"B{row + 1}", f"Abandonment{ending}", LABEL)
        share = NUMBER.showing(style.PERCENT)
        page.solved(f"C{row}:E{row}", f"=CC_SL(calls,minutes,aht,agents,within,{believed},options)", share)
        page.solved(
            f"C{row + 1}:E{row + 1}", f"=CC_PABANDON(calls,minutes,aht,agents,{believed},options)", share
        )
    page.highlight("C11:E11", "=C11<target", MISSED)
    page.highlight("C12:E12", '=AND(max_abandon<>"",C12>max_abandon)', MISSED)
    verdict = replace(PARAGRAPH, colour=style.NAVY, size=11, bold=True)
    page.paragraph("B13:E15", "", verdict)
    page.formula("B13", _VERDICT, verdict)


def _by_agents(page: WorkbookPage) -> None:
    first, last = 17, 16 + _TRIALS
    page.write("G3:J3", "Service level that each view promises", HEADING)
    page.write_row(f"G{first - 1}", ["Agents", *_MODELS], HEADER)
    steps = ";".join(map(str, range(_TRIALS)))
    step = f"ROUNDUP((MAX(agents)-MIN(agents)+4)/{_TRIALS - 1},0)"
    agents = f"G{first}:G{last}"
    page.array(agents, f"=MAX(1,ROUNDUP(MIN(agents),0)-3)+{{{steps}}}*{step}", NUMBER)
    grid = f"H{first}:J{last}"
    page.solved(
        grid, f"=CC_SL(calls,minutes,aht,{agents},within,patience,options)", NUMBER.showing(style.PERCENT)
    )
    page.highlight(grid, f"=H{first}<target", {"font_color": f"#{style.RED}"})
    lines = [
        charts.line(page, name, agents, f"{column}{first}:{column}{last}", colour)
        for column, (name, (_, _, colour)) in zip("HIJ", _MODELS.items(), strict=True)
    ]
    across, up = charts.axis("Agents", "0"), charts.axis("", "0%", min=0, max=1)
    chart = charts.chart(page, "line", *lines)
    charts.place(
        page, chart, "G4", (498, 286), across, up, "Service level by agents, under each view of patience"
    )
