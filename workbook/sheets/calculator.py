"""Calculator: one interval."""

from dataclasses import replace

from workbook.measures import MEANINGS
from workbook.sheets import charts
from workbook.sheets.check import add_check
from workbook.sheets.inputs import POLICY, STAFFING_ARGUMENTS, add_input, add_inputs
from workbook.sheets.look import (
    AGENTS,
    CHOSEN,
    FIGURE,
    HEADER,
    HEADING,
    LABEL,
    MISSED,
    NOTE,
    NUMBER,
)
from workbook.sheets.page import AS_IT_IS, IN_WORDS, WorkbookPage
from xlqueue.queueing.steady.solution import MEASURES, SHARES
from xlqueue.report import style

_HINTS = {
    "calls": "Offered in the interval",
    "minutes": "",
    "aht": "Talk and wrap-up",
    "target": "The 80 of 80/20",
    "within": "The 20 of 80/20",
    "patience": "Mean, or a distribution. Blank: nobody hangs up",
    "max_abandon": "Blank: no limit",
    "max_occupancy": "Blank: no limit",
    "shrinkage": "Breaks, training and absence",
    "options": "Listed on the Functions sheet",
}
_HINT = replace(NOTE, rule=style.RULE, indent=1, align="left")
_REACH = 6
#: The measures for planning, in planners' words.
_FOR_PLANNERS = {
    "service_level": "Service level",
    "abandon": "Abandon",
    "asa": "ASA (s)",
    "occupancy": "Occupancy",
    "p_wait": "Must wait",
    "p_block": "Get a busy signal",
    "p_balk": "Hang up at once",
}
_OF_THE_PAPER = {
    "p_no_wait": "Answered at once",
    "p_abandon": "Leave the queue",
    "queue_mean": "Callers in queue",
    "queue_var": "  its variance",
    "system_mean": "Waiting or talking",
    "wait_served_mean": "Wait if answered (s)",
    "wait_served_var": "  its variance",
    "wait_abandoned_mean": "Wait if lost (s)",
    "wait_abandoned_var": "  its variance",
    "served_within": "Answered in time",
    "abandoned_within": "Gone by that time",
}
#: The functions that both workbooks have, by their measure.
_IN_BOTH = {"service_level": "SL", "abandon": "PABANDON", "asa": "ASA", "occupancy": "OCCUPANCY"}


def lay_out(page: WorkbookPage) -> None:
    page.begin("Calculator", "How many agents does one interval need?", [150, 160, 290, 24, *[92] * 7])
    page.printed("A1:L35", one_page=True)
    _inputs(page)
    _answer(page)
    add_check(page, "F6:L9", f"calls,{STAFFING_ARGUMENTS}")
    _by_agents(page)
    _measures(page)


def _inputs(page: WorkbookPage) -> None:
    page.write("B3:D3", "Your interval", HEADING)
    values = {"calls": 240, "minutes": 30, "aht": 300} | POLICY
    add_inputs(page, 4, values)
    for row, name in enumerate(values, 4):
        if name != "options" or page.has_macros:
            page.write(f"D{row}", _HINTS[name] or None, _HINT)


def _answer(page: WorkbookPage) -> None:
    page.write("F3:L3", "The fewest agents that meet every target", HEADING)
    formats = (AGENTS, AGENTS, style.PERCENT, style.PERCENT, '0.0" s"', style.PERCENT)
    looks = [*(FIGURE.showing(each) for each in formats), replace(FIGURE, size=10)]
    plan = page.call("PLAN", f"calls,{STAFFING_ARGUMENTS}")
    page.solved("F4:L4", f"={plan}", *looks, shown=[*[AS_IT_IS] * 6, IN_WORDS])
    page.name("needed", "F4")
    page.name("scheduled", "G4")
    captions = ("On the phones", "To schedule", "Service level", "Abandon", "ASA", "Occupancy", "Limited by")
    page.captions(4, "F", captions)


def _by_agents(page: WorkbookPage) -> None:
    first, last = 22, 22 + 2 * _REACH
    page.write("F21", "Agents", HEADER)
    # Steps grow with the square root of the centre's size, as the margin of safety does.
    step = "MAX(1,ROUND(SQRT(N(needed))/6,0))"
    steps = ";".join(map(str, range(2 * _REACH + 1)))
    page.array(
        f"F{first}:F{last}", f"=MAX(1,ROUNDUP(N(needed),0)-{_REACH}*{step})+{{{steps}}}*{step}", NUMBER
    )
    page.name("trials", f"F{first}:F{last}")
    columns = [(_FOR_PLANNERS[name], function, name in SHARES) for name, function in _IN_BOTH.items()]
    if page.has_macros:
        columns += [("Must wait", "PWAIT", True), ("In queue", "QUEUE", False)]
    for column, (header, function, is_share) in zip("GHIJKL", columns, strict=False):
        page.write(f"{column}{first - 1}", header, HEADER)
        look = NUMBER.showing(style.PERCENT if is_share else style.TENTHS)
        # Across a row, because carry_over would take a column for intervals that follow one another.
        in_a_row = _measured(page, function, "TRANSPOSE(trials)")
        page.solved(f"{column}{first}:{column}{last}", f"=TRANSPOSE({in_a_row})", look)
    page.write(f"F20:{column}20", "With more or fewer agents", HEADING)
    page.highlight(f"F{first}:{column}{last}", f"=$F{first}=ROUNDUP(needed,0)", CHOSEN)
    page.highlight(f"G{first}:G{last}", f"=G{first}<target", MISSED)
    for column, limit in (("H", "max_abandon"), ("J", "max_occupancy")):
        page.highlight(
            f"{column}{first}:{column}{last}", f'=AND({limit}<>"",{column}{first}>{limit})', MISSED
        )
    page.write(
        f"F{last + 1}",
        "The shaded row is the answer. Red misses a target. #NUM! is a queue that grows without end.",
        NOTE,
    )

    agents = f"F{first}:F{last}"
    chart = charts.chart(
        page,
        "line",
        charts.line(page, "Service level", agents, f"G{first}:G{last}", style.BLUE),
        charts.line(page, "Abandon (right axis)", agents, f"H{first}:H{last}", style.ORANGE)
        | {"y2_axis": True},
    )
    chart.set_y2_axis(charts.axis("Abandon", "0%", min=0, line={"none": True}))
    across, up = charts.axis("Agents on the phones", "0"), charts.axis("Service level", "0%", min=0, max=1)
    charts.place(
        page, chart, "F10", (640, 216), across, up, "Service level and abandonment by number of agents"
    )


def _measured(page: WorkbookPage, function: str, agents: str) -> str:
    return page.call(function, f"calls,minutes,aht,{agents},{'within,' * (function == 'SL')}patience")


def _measures(page: WorkbookPage) -> None:
    page.write("B15:D15", "What a number of agents achieves", HEADING)
    page.write("B16", "Agents to try", LABEL)
    add_input(page, "C16", "agents", None)
    page.name("agents", "C16")
    page.write("D16", "On the phones. Blank: the fewest that meet every target", _HINT)
    agents, labels = 'IF(agents="",needed,agents)', _FOR_PLANNERS | _OF_THE_PAPER
    looks = []
    for row, name in enumerate(MEASURES if page.has_macros else _IN_BOTH, 17):
        label = replace(LABEL, size=9, colour=style.GREY) if name in _OF_THE_PAPER else LABEL
        if name == list(_FOR_PLANNERS)[-1]:
            label = replace(label, rule=style.NAVY)
        number = label.aligned("right").showing(style.PERCENT if name in SHARES else style.HUNDREDTHS)
        looks += [label, number]
        page.write(f"B{row}", labels[name], label)
        page.write(f"D{row}", MEANINGS[name], replace(_HINT, rule=label.rule))
        if not page.has_macros:
            page.solved(f"C{row}", "=" + _measured(page, _IN_BOTH[name], agents), number)
    if page.has_macros:
        formula = page.call("MEASURES", f"calls,minutes,aht,{agents},within,patience")
        page.solved(f"B17:C{row}", f"={formula}", *looks, shown=["", AS_IT_IS])
        page.write(
            f"B{row + 1}", "Below the line, in grey: the measures of Whitt's paper, for analysts.", NOTE
        )
