"""Chat and email: chats at once, calls blended with other work, and work that can wait."""

from collections.abc import Sequence
from dataclasses import replace

from workbook.sheets import example
from workbook.sheets.check import add_check
from workbook.sheets.inputs import STAFFING_ARGUMENTS, add_input, add_inputs, as_option
from workbook.sheets.look import AGENTS, FIGURE, HEADER, HEADING, INPUT, NOTE, NUMBER
from workbook.sheets.page import WorkbookPage, blank_with
from xlqueue.report import style

_CHAT = {
    "chats": 120,
    "minutes": 30,
    "aht": 600,
    "concurrency": 2.5,
    "target": 0.8,
    "within": 45,
    "patience": 240,
    "max_abandon": 0.05,
    "max_occupancy": 0.9,
    "shrinkage": 0.3,
}
_BLENDING = {
    "calls": 120,
    "minutes": 30,
    "aht": 180,
    "agents": 16,
    "reserve": 3,
    "within": 20,
    "patience": 180,
}
_EMAIL = {"minutes": 60, "aht": 360, "deadline": 4, "max_occupancy": 0.9, "shrinkage": 0.3, "opening": 0}
_NOTE = replace(NOTE, wrap=True, vertical="top")
_FIRST, _LAST = 18, 41


def lay_out(page: WorkbookPage) -> None:
    subtitle = "Three calculators for work other than plain calls. Each stands alone."
    page.begin("Chat and email", subtitle, [*[104] * 3, 24, *[104] * 3, 24, *[98] * 4])
    page.printed(f"A1:M{_LAST}", one_page=True)
    _chat(page)
    _blending(page)
    _email(page)


def _figures(page: WorkbookPage, columns: str, figures: Sequence[tuple[str, str, str]]) -> None:
    """Headline figures, each from its caption, its formula and its number format."""
    for column, (_, formula, number_format) in zip(columns, figures, strict=True):
        page.solved(f"{column}4", f"={formula}", FIGURE.showing(number_format))
    page.captions(4, columns[0], [caption for caption, _, _ in figures])


def _chat(page: WorkbookPage) -> None:
    page.write("B3:D3", "Chat", HEADING)
    add_inputs(page, 7, _CHAT, columns="D")
    arguments, options = f"chats,{STAFFING_ARGUMENTS}", as_option("concurrency")
    plan = page.call("PLAN", arguments, options)
    figures = (("On chat", AGENTS), ("To schedule", AGENTS), ("Service level", style.PERCENT))
    _figures(
        page,
        "BCD",
        [(caption, f"INDEX({plan},1,{n})", shown) for n, (caption, shown) in enumerate(figures, 1)],
    )
    about = "Handle time is the length of one chat when an agent has that many at once."
    page.paragraph("B17:D18", about, _NOTE)
    add_check(page, "B19:D27", arguments, options)


def _blending(page: WorkbookPage) -> None:
    page.write("F3:H3", "Calls blended with other work", HEADING)
    add_inputs(page, 7, _BLENDING, columns="H", labels="F", prefix="blend_")
    asked, options = "blend_calls,blend_minutes,blend_aht,blend_agents", as_option("reserve", "blend_")
    figures = (
        ("Service level", page.call("SL", f"{asked},blend_within,blend_patience", options), style.PERCENT),
        ("Abandon", page.call("PABANDON", f"{asked},blend_patience", options), style.PERCENT),
        ("Other jobs done", page.call("OTHER_WORK", f"{asked},blend_patience", options), style.TENTHS),
    )
    _figures(page, "FGH", figures)
    about = (
        "Idle agents beyond those kept free start other work, which takes the same handle time and is not "
        "interrupted. Keep more free to raise the service level, or fewer to get more done."
    )
    page.paragraph("F14:H17", about, _NOTE)


def _email(page: WorkbookPage) -> None:
    page.write("J3:M3", "Email and back office", HEADING)
    add_inputs(page, 7, _EMAIL, columns="M", labels="J", prefix="email_")
    about = "A row for each open interval of a day that repeats. Add your own agents to see their backlog."
    page.paragraph("J15:M16", about, _NOTE)
    headers = (
        "Items that\narrive",
        "Agents to\nschedule",
        "Your agents\nat work",
        "Your backlog\nat its end",
    )
    page.write_row(f"J{_FIRST - 1}", headers, HEADER)
    page.height(_FIRST - 1, 2)
    items, needed, agents, backlog = (f"{column}{_FIRST}:{column}{_LAST}" for column in "JKLM")
    for area, name, values in ((items, "items", example.EMAILS), (agents, "agents", example.EMAIL_AGENTS)):
        add_input(page, area, name, None)
        page.name(f"email_{name}", area)
        for row, value in enumerate(values, _FIRST):
            page.write(f"{area[0]}{row}", value, INPUT)
    work = "email_items,email_minutes,email_aht"
    staffing = f"=CC_BACKOFFICE({work},email_deadline*3600,email_max_occupancy,email_shrinkage)"
    page.solved(needed, staffing, NUMBER, shown=[blank_with("J")])
    waiting = f'=IF(COUNTA(email_agents)=0,"",CC_BACKLOG({work},email_agents,email_opening))'
    page.solved(backlog, waiting, NUMBER.showing(style.WHOLE), shown=[blank_with("J")])
    figures = (
        ("Items", 'SUM(IF(TRIM(email_items)="",0,email_items+0))', style.WHOLE),
        ("Most agents", f"MAX({needed})", AGENTS),
        ("Hours to schedule", f"SUM({needed})*email_minutes/60", style.WHOLE),
        ("Largest backlog", f'IF(COUNTA(email_agents)=0,"",MAX({backlog}))', style.WHOLE),
    )
    _figures(page, "JKLM", figures)
