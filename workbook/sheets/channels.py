"""Lay out the sheet Chat and email: chats at once, calls blended with other work, and work that can wait."""

from collections.abc import Sequence
from typing import NamedTuple

from workbook.sheets import example
from workbook.sheets.areas import Rows
from workbook.sheets.cell_styles import AGENTS_FORMAT, FIGURE, HEADER, HEADING, INPUT, NUMBER, WRAPPED_NOTE
from workbook.sheets.check import add_check
from workbook.sheets.formulas import STAFFING_ARGUMENTS, as_numbers, option_text, unless_blank
from workbook.sheets.inputs import add_input, add_labelled_inputs
from workbook.sheets.page import WorkbookPage
from xlqueue.report import style


class _Figure(NamedTuple):
    """One headline figure at the top of a calculator."""

    caption: str
    #: Without the leading "=".
    formula: str
    number_format: str


_FIGURES_ROW = 4
_CAPTIONS_ROW = 5
_FIRST_INPUT_ROW = 7

_EMAIL_HEADER_ROW = 17
_EMAIL_INTERVALS = Rows(first=18, count=24)
_ITEMS_COLUMN = "J"
_SCHEDULED_COLUMN = "K"
_AGENTS_COLUMN = "L"
_BACKLOG_COLUMN = "M"
_EMAIL_HEADERS = (
    "Items that\narrive",
    "Agents to\nschedule",
    "Your agents\nat work",
    "Your backlog\nat its end",
)

_CHAT_INPUTS = {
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
_BLENDING_INPUTS = {
    "calls": 120,
    "minutes": 30,
    "aht": 180,
    "agents": 16,
    "reserve": 3,
    "within": 20,
    "patience": 180,
}
_EMAIL_INPUTS = {
    "minutes": 60,
    "aht": 360,
    "deadline": 4,
    "max_occupancy": 0.9,
    "shrinkage": 0.3,
    "opening": 0,
}


def lay_out(page: WorkbookPage) -> None:
    """Write the sheet Chat and email, with three calculators side by side: chat, blended calls and email."""
    subtitle = "Three calculators for work other than plain calls. Each stands alone."
    page.begin("Chat and email", subtitle, column_pixels=[*[104] * 3, 24, *[104] * 3, 24, *[98] * 4])
    page.print_on_one_page(f"A1:M{_EMAIL_INTERVALS.last}")
    _add_chat(page)
    _add_blending(page)
    _add_email_inputs(page)
    _add_email_results(page)


def _add_figures(page: WorkbookPage, columns: str, figures: Sequence[_Figure]) -> None:
    """Add a calculator's headline formulas, one in each of `columns`, such as "BCD", with captions below."""
    for column, figure in zip(columns, figures, strict=True):
        figure_style = FIGURE.showing(figure.number_format)
        page.show_answers(f"{column}{_FIGURES_ROW}", f"={figure.formula}", figure_style)
    page.write_captions(f"{columns[0]}{_CAPTIONS_ROW}", [figure.caption for figure in figures])


def _add_chat(page: WorkbookPage) -> None:
    """Add the calculator of the agents needed where each takes several chats at once.

    It has its inputs, a check of them, and three figures: agents on chat, agents to schedule and service
    level.
    """
    page.write("B3:D3", "Chat", HEADING)
    add_labelled_inputs(page, _CHAT_INPUTS, first_row=_FIRST_INPUT_ROW, value_columns="D")
    arguments = f"chats,{STAFFING_ARGUMENTS}"
    options = option_text("concurrency", cell_name="concurrency")
    plan = page.function_call("PLAN", arguments, options)
    figures = [
        _Figure("On chat", f"INDEX({plan},1,1)", AGENTS_FORMAT),
        _Figure("To schedule", f"INDEX({plan},1,2)", AGENTS_FORMAT),
        _Figure("Service level", f"INDEX({plan},1,3)", style.PERCENT),
    ]
    _add_figures(page, "BCD", figures)
    note = "Handle time is the length of one chat when an agent has that many at once."
    page.write_paragraph("B17:D18", note, WRAPPED_NOTE)
    add_check(page, "B19:D27", arguments, options)


def _add_blending(page: WorkbookPage) -> None:
    """Add the calculator of what a given number of agents achieves if they do other work between calls.

    It has its inputs, named blend_..., and three figures: service level, abandonment and other jobs done.
    """
    page.write("F3:H3", "Calls blended with other work", HEADING)
    add_labelled_inputs(
        page,
        _BLENDING_INPUTS,
        first_row=_FIRST_INPUT_ROW,
        label_column="F",
        value_columns="H",
        name_prefix="blend_",
    )
    interval = "blend_calls,blend_minutes,blend_aht,blend_agents"
    options = option_text("reserve", cell_name="blend_reserve")
    service_level = page.function_call("SL", f"{interval},blend_within,blend_patience", options)
    abandon = page.function_call("PABANDON", f"{interval},blend_patience", options)
    other_work = page.function_call("OTHER_WORK", f"{interval},blend_patience", options)
    figures = [
        _Figure("Service level", service_level, style.PERCENT),
        _Figure("Abandon", abandon, style.PERCENT),
        _Figure("Other jobs done", other_work, style.TENTHS),
    ]
    _add_figures(page, "FGH", figures)
    note = (
        "Idle agents beyond those kept free start other work, which takes the same handle time and is not "
        "interrupted. Keep more free to raise the service level, or fewer to get more done."
    )
    page.write_paragraph("F14:H17", note, WRAPPED_NOTE)


def _add_email_inputs(page: WorkbookPage) -> None:
    """Add the email calculator's heading and inputs, named email_..., filled in with an example.

    They include a table with a row for each interval, in which the planner types the items that arrive and
    the agents at work.
    """
    page.write("J3:M3", "Email and back office", HEADING)
    add_labelled_inputs(
        page,
        _EMAIL_INPUTS,
        first_row=_FIRST_INPUT_ROW,
        label_column="J",
        value_columns="M",
        name_prefix="email_",
    )
    note = "A row for each open interval of a day that repeats. Add your own agents to see their backlog."
    page.write_paragraph("J15:M16", note, WRAPPED_NOTE)
    page.write_row(f"{_ITEMS_COLUMN}{_EMAIL_HEADER_ROW}", _EMAIL_HEADERS, HEADER)
    page.set_row_height(_EMAIL_HEADER_ROW, lines=2)
    _add_email_column(page, _ITEMS_COLUMN, "items", example.EMAILS)
    _add_email_column(page, _AGENTS_COLUMN, "agents", example.EMAIL_AGENTS)


def _add_email_column(page: WorkbookPage, column: str, name: str, values: Sequence[int]) -> None:
    """Make a lettered column of the email table an input, and write `values` in its first rows.

    `name` is "items" or "agents". It picks the validation, and the column is named email_<name>.
    """
    area = _EMAIL_INTERVALS.area(column)
    add_input(page, area, name)
    page.define_name(f"email_{name}", area)
    page.write_column(_EMAIL_INTERVALS.top(column), values, INPUT)


def _add_email_results(page: WorkbookPage) -> None:
    """Add the email calculator's results: two columns of its table, and four headline figures.

    The columns are the agents to schedule, and the backlog that the planner's own agents leave. The figures
    are the total items, the most agents, the hours to schedule and the largest backlog.
    """
    scheduled_area = _EMAIL_INTERVALS.area(_SCHEDULED_COLUMN)
    backlog_area = _EMAIL_INTERVALS.area(_BACKLOG_COLUMN)
    shown_as = [unless_blank(_ITEMS_COLUMN)]
    work = "email_items,email_minutes,email_aht"
    scheduled = f"=CC_BACKOFFICE({work},email_deadline*3600,email_max_occupancy,email_shrinkage)"
    page.show_answers(scheduled_area, scheduled, NUMBER, shown_as=shown_as)
    backlog = f'=IF(COUNTA(email_agents)=0,"",CC_BACKLOG({work},email_agents,email_opening))'
    page.show_answers(backlog_area, backlog, NUMBER.showing(style.WHOLE), shown_as=shown_as)
    figures = [
        _Figure("Items", f"SUM({as_numbers('email_items')})", style.WHOLE),
        _Figure("Most agents", f"MAX({scheduled_area})", AGENTS_FORMAT),
        _Figure("Hours to schedule", f"SUM({scheduled_area})*email_minutes/60", style.WHOLE),
        _Figure("Largest backlog", f'IF(COUNTA(email_agents)=0,"",MAX({backlog_area}))', style.WHOLE),
    ]
    _add_figures(page, "JKLM", figures)
