"""Lay out the sheet Start: what the workbook is, three steps, and the status or the self-check."""

from dataclasses import replace

from workbook.calculation import evaluate
from workbook.sheets.areas import ROWS_TO_NEXT_SECTION, Rows
from workbook.sheets.cell_styles import HEADING, INPUT, LABEL, MISSED, NOTE, PARAGRAPH
from workbook.sheets.formulas import first_that_applies
from workbook.sheets.page import WorkbookPage
from workbook.vba import STATUS_FUNCTION
from xlqueue.excel.setup.trial import STATUS
from xlqueue.report import style

_FIRST_STEP_ROW = 6
_FIRST_LINK_ROW = 12

_BOX = replace(PARAGRAPH, fill=style.MIST, vertical="top")
_BOLD_LABEL = replace(LABEL, bold=True)

# Without macros the function is unknown, so the text shows. The text is also the value that is saved.
_STATUS_FORMULA = (
    f'=IFERROR({STATUS_FUNCTION}(),"Macros are off, so these are the figures that were saved with '
    'the workbook. To work out new ones, choose Enable Content and press F9.")'
)

_ABOUT = (
    "This workbook tells you how many agents meet your service level. Most staffing tools use Erlang C, "
    "in which no caller ever hangs up. Here their patience runs out, so you also see how many you lose."
)
#: The second and third steps, each with how to take it. The first depends on the workbook.
_LATER_STEPS = (
    ("Try one interval", "On Calculator, type your calls, handle time, targets and callers' patience."),
    (
        "Paste your forecast",
        "On Day plan or Week, set that sheet's targets and paste your calls, with Paste Special > Values.",
    ),
)
_SWITCH_ON = "Run install.ps1 once; it needs no administrator. Then choose Enable Content in Excel."
_NOTHING_TO_INSTALL = "There is nothing to install. Choose Enable Editing if Excel asks."
_SHEETS_IN_BOTH = {
    "Calculator": "One interval: the agents it needs, what they achieve, and what more or fewer would do.",
    "Day plan": "A day's forecast staffed interval by interval, beside what your roster would achieve.",
    "Week": "Agents to schedule for every interval of a week, from one formula.",
}
_SHEETS_WITH_MACROS = {
    "Budget": "Twelve months of calls in, and the full-timers that each month needs out.",
    "Chat and email": "Several chats at once, calls blended with other work, and email with a deadline.",
    "Why patience matters": "The same calls under Erlang C, Erlang A and callers as they really are.",
}

#: The formulas whose answers the reader's Excel must match. Between them, they use every kind of patience,
#: text and times, a range, and the search for agents.
_SELF_CHECKS = (
    "XQ_SL(100,30,180,14,20)",
    'XQ_PABANDON(360,30,"4:00",45.5,"exponential(median=120.5)")',
    'XQ_ASA(36000,30,240,4700,"lognormal(180, scv=1.5)")',
    'XQ_OCCUPANCY(360,30,240,50,"curve(10:0.96, 60:0.82, 300:0.52)")',
    'SUM(XQ_STAFF({0;12;360},30,{240,300},"80%",20,180,0.05,0.9,0.3))',
    "SUM(XQ_PLAN({12;360},30,240,0.8,20,180))",
)
_SELF_CHECK_TOLERANCE = "0.00001"
_NOT_CHECKED = "Not checked yet: these are the figures that were saved. Choose Enable Editing, or press F9."
_TOO_OLD = (
    "This program is too old for these formulas: they need Microsoft 365, Excel 2024 or Excel for the web. "
    "The figures shown are those that were saved, and cannot be worked out anew."
)
_ANSWERS_MATCH = "This Excel computes the formulas rightly: all its test answers match xlqueue's solver."
_ANSWERS_DIFFER = (
    "Do not use these figures: this program's test answers differ from those of xlqueue's solver."
)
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
    """Write the sheet Start: what the workbook is for, three steps to begin, and links to the other sheets.

    With macros it ends with the box of CC_STATUS(). Without, it ends with a check that the reader's Excel
    computes the formulas rightly, and some notes.
    """
    subtitle = "From xlqueue, for callers who hang up. The figures in the shaded cells are only an example."
    page.begin("Call-centre staffing", subtitle, column_pixels=[170, 640])
    page.write_paragraph("B3:C3", _ABOUT)
    page.set_row_height(3, lines=2.5)
    _add_steps(page)
    last_row = _add_links_to_sheets(page)
    if page.has_macros:
        last_row = _add_status(page, last_row + ROWS_TO_NEXT_SECTION)
    else:
        last_row = _add_self_check(page, last_row + ROWS_TO_NEXT_SECTION)
        last_row = _add_notes(page, last_row + ROWS_TO_NEXT_SECTION)
    page.print_on_one_page(f"A1:C{last_row}")


def _add_steps(page: WorkbookPage) -> None:
    """Add the Start sheet's three numbered steps for a new user, and a sample of an input cell.

    The first step says how to install the add-in, or without macros that there is nothing to install.
    """
    page.write("B5:C5", "Three steps", HEADING)
    how_to_switch_on = _SWITCH_ON if page.has_macros else _NOTHING_TO_INSTALL
    steps = [("Switch it on", how_to_switch_on), *_LATER_STEPS]
    row = _FIRST_STEP_ROW
    for number, (step, how) in enumerate(steps, 1):
        page.write(f"B{row}", f"{number}.  {step}", _BOLD_LABEL)
        page.write(f"C{row}", how, LABEL)
        row += 1
    page.write("B9", "Cells like this", INPUT.aligned("left"))
    page.write(
        "C9",
        " are yours to change. The rest is locked against slips; Review > Unprotect Sheet needs no password.",
        LABEL,
    )


def _add_links_to_sheets(page: WorkbookPage) -> int:
    """Add a link to each other sheet, with what that sheet is for. Return the last row used."""
    page.write("B11:C11", "Sheets", HEADING)
    purposes = dict(_SHEETS_IN_BOTH)
    if page.has_macros:
        purposes.update(_SHEETS_WITH_MACROS)
    purposes["Functions"] = "Every function with a live example, for use in workbooks of your own."
    rows = Rows(first=_FIRST_LINK_ROW, count=len(purposes))
    for row, (title, purpose) in enumerate(purposes.items(), rows.first):
        page.sheet.write_url(f"B{row}", f"internal:'{title}'!A1")
        page.write(f"B{row}", title, replace(_BOLD_LABEL, colour=style.BLUE))
        page.write(f"C{row}", purpose, LABEL)
    return rows.last


def _add_status(page: WorkbookPage, heading_row: int) -> int:
    """Add the heading Status, and under it a tip and a box named `STATUS` that shows CC_STATUS().

    Where that fails, the box says that macros are off. Return the number of the box's row.
    """
    row = heading_row + 1
    page.write(f"B{heading_row}:C{heading_row}", "Status", HEADING)
    advice = "When a cell shows an error, press F9 and read the reason here."
    page.write(f"B{row}", advice, replace(_BOX, colour=style.GREY))
    page.write_formula(f"C{row}", _STATUS_FORMULA, _BOX)
    page.set_row_height(row, lines=9)
    page.define_name(STATUS, f"C{row}", whole_book=True)
    return row


def _add_self_check(page: WorkbookPage, heading_row: int) -> int:
    """Add a heading, and under it a box that says whether the reader's Excel computes the LAMBDAs rightly.

    The box says that this Excel is too old, or that its answers to `_SELF_CHECKS` match the Python solver's
    or differ. It is saved as "Not checked yet". Return the number of its row.
    """
    row = heading_row + 1
    page.write(f"B{heading_row}:C{heading_row}", "Self-check", HEADING)

    has_lambda_cell = f"AB{row}"
    answers_match_cell = f"AC{row}"
    page.write_row(f"AB{heading_row}", ("Has LAMBDA", "Answers match"), NOTE)
    # NOW makes every Excel that opens the file give a verdict of its own.
    page.write_array(has_lambda_cell, "=XQ_SL(0,30,1,1,0*NOW())", NOTE)
    conditions = ",".join(_matches_solver(formula) for formula in _SELF_CHECKS)
    page.write_array(answers_match_cell, f"=IF(AND({conditions}),1,0)", NOTE)

    verdicts = {
        f"ISERROR({has_lambda_cell}+NOW())": _TOO_OLD,
        f"IFERROR({answers_match_cell},0)=1": _ANSWERS_MATCH,
    }
    verdict = first_that_applies(verdicts, otherwise=_ANSWERS_DIFFER)
    cell = f"B{row}"
    verdict_style = replace(_BOX, bold=True, vertical="center")
    page.write_paragraph(f"{cell}:C{row}", "", verdict_style)
    page.write_formula(cell, f"={verdict}", verdict_style, saved_text=_NOT_CHECKED)
    page.set_row_height(row, lines=2)
    page.define_name("Self_check", cell)
    # The first rule that applies sets the colour, so red is left for the two bad verdicts.
    page.highlight(cell, f'={cell}="{_ANSWERS_MATCH}"', {"font_color": f"#{style.GREEN}"})
    page.highlight(cell, f'={cell}<>"{_NOT_CHECKED}"', MISSED)
    return row


def _matches_solver(formula: str) -> str:
    """Return an Excel condition that is true where a formula gives the number that the Python solver gives.

    The solver's number is worked out now, and the two must differ by less than `_SELF_CHECK_TOLERANCE`.
    """
    [[solver_answer]] = evaluate(formula)
    return f"ABS({formula}-{solver_answer:.6f})<{_SELF_CHECK_TOLERANCE}"


def _add_notes(page: WorkbookPage, heading_row: int) -> int:
    """Add a heading, and under it the Start sheet's notes on using the workbook that has no macros.

    They cover copying its functions, its errors, and what needs the add-in. Return the number of the last row
    used.
    """
    page.write(f"B{heading_row}:C{heading_row}", "Good to know", HEADING)
    rows = Rows(first=heading_row + 1, count=len(_NOTES_WITHOUT_MACROS))
    for row, (subject, note) in enumerate(_NOTES_WITHOUT_MACROS.items(), rows.first):
        page.write(f"B{row}", subject, _BOLD_LABEL)
        page.write(f"C{row}", note, replace(LABEL, wrap=True))
        page.set_row_height(row, lines=2.6)
    return rows.last
