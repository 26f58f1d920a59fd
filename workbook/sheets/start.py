"""Start: what this is, three steps, and the status or the self-check."""

from dataclasses import replace

from workbook.calculation import evaluate
from workbook.sheets.check import first_that_applies
from workbook.sheets.look import (
    HEADING,
    INPUT,
    LABEL,
    MISSED,
    NOTE,
    PARAGRAPH,
)
from workbook.sheets.page import WorkbookPage
from workbook.vba import STATUS_FUNCTION
from xlqueue.excel.setup.trial import STATUS
from xlqueue.report import style

# Without macros the function is unknown, and the second text shows. That is also the one that is saved.
_STATUS_FORMULA = (
    f'=IFERROR({STATUS_FUNCTION}(),"Macros are off, so these are the figures that were saved with '
    'the workbook. To work out new ones, choose Enable Content and press F9.")'
)

_BOX = replace(PARAGRAPH, fill=style.MIST, vertical="top")

_ABOUT = (
    "This workbook tells you how many agents meet your service level. Most staffing tools use Erlang C, "
    "in which no caller ever hangs up. Here their patience runs out, so you also see how many you lose."
)
_STEPS = (
    ("Try one interval", "On Calculator, type your calls, handle time, targets and callers' patience."),
    (
        "Paste your forecast",
        "On Day plan or Week, set that sheet's targets and paste your calls, with Paste Special > Values.",
    ),
)
_SWITCH_ON = "Run install.ps1 once; it needs no administrator. Then choose Enable Content in Excel."
_NOTHING_TO_INSTALL = "There is nothing to install. Choose Enable Editing if Excel asks."
_SHEETS = {
    "Calculator": "One interval: the agents it needs, what they achieve, and what more or fewer would do.",
    "Day plan": "A day's forecast staffed interval by interval, beside what your roster would achieve.",
    "Week": "Agents to schedule for every interval of a week, from one formula.",
}
_WITH_MACROS = {
    "Budget": "Twelve months of calls in, and the full-timers that each month needs out.",
    "Chat and email": "Several chats at once, calls blended with other work, and email with a deadline.",
    "Why patience matters": "The same calls under Erlang C, Erlang A and callers as they really are.",
}

#: Between them, these use every kind of patience, text and times, a range, and the search for agents.
_SELF_CHECKS = (
    "XQ_SL(100,30,180,14,20)",
    'XQ_PABANDON(360,30,"4:00",45.5,"exponential(median=120.5)")',
    'XQ_ASA(36000,30,240,4700,"lognormal(180, scv=1.5)")',
    'XQ_OCCUPANCY(360,30,240,50,"curve(10:0.96, 60:0.82, 300:0.52)")',
    'SUM(XQ_STAFF({0;12;360},30,{240,300},"80%",20,180,0.05,0.9,0.3))',
    "SUM(XQ_PLAN({12;360},30,240,0.8,20,180))",
)
_NOT_CHECKED = "Not checked yet: these are the figures that were saved. Choose Enable Editing, or press F9."
_TOO_OLD = (
    "This program is too old for these formulas: they need Microsoft 365, Excel 2024 or Excel for the web. "
    "The figures shown are those that were saved, and cannot be worked out anew."
)
_RIGHT = "This Excel computes the formulas rightly: all its test answers match xlqueue's solver."
_WRONG = "Do not use these figures: this program's test answers differ from those of xlqueue's solver."
_NOTES_WITHOUT_MACROS = {
    "In your own workbook": "Open both workbooks in desktop Excel. Right-click the Functions tab here, "
    "choose Move or Copy, pick your workbook and tick Create a copy. The XQ_ functions go with the sheet, "
    "and stay if you delete it.",
    "If a cell shows an error": "#VALUE! is an input that is blank or unclear, such as 5:00 (five hours to "
    "Excel; type 300) or a patience that is not listed on Functions. #NUM! is one out of range, a target "
    "of 100%, or a queue that grows without end.",
    "What needs the add-in": "Other kinds of patience, limited lines, retries, chat, email, forecast error, "
    "fitting a call log and simulation. They are in Staffing.xlsm, for Windows.",
}


def lay_out(page: WorkbookPage) -> None:
    page.begin(
        "Call-centre staffing",
        "From xlqueue, for callers who hang up. The figures in the shaded cells are only an example.",
        [170, 640],
    )
    page.paragraph("B3:C3", _ABOUT)
    page.height(3, 2.5)

    page.write("B5:C5", "Three steps", HEADING)
    first_step = ("Switch it on", _SWITCH_ON if page.has_macros else _NOTHING_TO_INSTALL)
    for number, (step, how) in enumerate((first_step, *_STEPS), 1):
        page.write(f"B{5 + number}", f"{number}.  {step}", replace(LABEL, bold=True))
        page.write(f"C{5 + number}", how, LABEL)
    page.write("B9", "Cells like this", INPUT.aligned("left"))
    page.write(
        "C9",
        " are yours to change. The rest is locked against slips; Review > Unprotect Sheet needs no password.",
        LABEL,
    )

    page.write("B11:C11", "Sheets", HEADING)
    sheets = _SHEETS | (_WITH_MACROS if page.has_macros else {})
    sheets["Functions"] = "Every function with a live example, for use in workbooks of your own."
    for row, (title, purpose) in enumerate(sheets.items(), 12):
        page.sheet.write_url(f"B{row}", f"internal:'{title}'!A1")
        page.write(f"B{row}", title, replace(LABEL, bold=True, colour=style.BLUE))
        page.write(f"C{row}", purpose, LABEL)

    last = (_status if page.has_macros else _self_check)(page, row + 2)
    page.printed(f"A1:C{last}", one_page=True)


def _status(page: WorkbookPage, top: int) -> int:
    """Write from row `top` on, and give the last row."""
    page.write(f"B{top}:C{top}", "Status", HEADING)
    row = top + 1
    advice = "When a cell shows an error, press F9 and read the reason here."
    page.write(f"B{row}", advice, replace(_BOX, colour=style.GREY))
    page.formula(f"C{row}", _STATUS_FORMULA, _BOX)
    page.height(row, 9)
    page.name(STATUS, f"C{row}", whole_book=True)
    return row


def _self_check(page: WorkbookPage, top: int) -> int:
    page.write(f"B{top}:C{top}", "Self-check", HEADING)
    matches = ",".join(f"ABS({call}-{evaluate(call)[0][0]:.6f})<0.00001" for call in _SELF_CHECKS)
    page.write_row(f"AB{top}", ("Has LAMBDA", "Answers match"), NOTE)
    has_lambda, all_match = f"AB{top + 1}", f"AC{top + 1}"
    # NOW makes every Excel that opens the file give a verdict of its own.
    page.array(has_lambda, "=XQ_SL(0,30,1,1,0*NOW())", NOTE)
    page.array(all_match, f"=IF(AND({matches}),1,0)", NOTE)
    verdict = first_that_applies(
        {f"ISERROR({has_lambda}+NOW())": _TOO_OLD, f"IFERROR({all_match},0)=1": _RIGHT}, _WRONG
    )
    cell, look = f"B{top + 1}", replace(_BOX, bold=True, vertical="center")
    page.paragraph(f"{cell}:C{top + 1}", "", look)
    page.formula(cell, f"={verdict}", look, saved=_NOT_CHECKED)
    page.height(top + 1, 2)
    page.name("Self_check", cell)
    page.highlight(cell, f'={cell}="{_RIGHT}"', {"font_color": f"#{style.GREEN}"})
    page.highlight(cell, f'={cell}<>"{_NOT_CHECKED}"', MISSED)

    page.write(f"B{top + 3}:C{top + 3}", "Good to know", HEADING)
    for row, (subject, note) in enumerate(_NOTES_WITHOUT_MACROS.items(), top + 4):
        page.write(f"B{row}", subject, replace(LABEL, bold=True))
        page.write(f"C{row}", note, replace(LABEL, wrap=True))
        page.height(row, 2.6)
    return row
