"""Add the box beside a sheet's results that says what looks wrong, since a formula's cell cannot warn."""

from workbook.sheets.areas import first_cell
from workbook.sheets.cell_styles import MISSED, WRAPPED_NOTE
from workbook.sheets.formulas import first_that_applies
from workbook.sheets.page import WorkbookPage
from xlqueue.planning.demand.advice import LEAST_USUAL_PATIENCE, USUAL_AHT
from xlqueue.report import style

_BOX = WRAPPED_NOTE.aligned("left")
_ALL_WELL = "Check: OK"
_ALL_WELL_FORMAT = {"font_color": f"#{style.GREEN}", "bold": True}
_PROBLEM_FORMAT = MISSED | {"bold": False, "bg_color": f"#{style.MIST}"}

_LEAST_USUAL_AHT = USUAL_AHT[0]
#: The commonest mistakes, for the workbook that has no CC_CHECK: a message for each condition on named cells.
_COMMON_MISTAKES = {
    "ISERROR(SUM(scheduled))": "An input is blank, unclear or out of range. See the Start sheet.",
    f"SUM(IFERROR((aht>=1)*(aht<{_LEAST_USUAL_AHT:g}),0))>0": (
        f"A handle time is under {_LEAST_USUAL_AHT:g} seconds. If you meant minutes, multiply it by 60."
    ),
    f"AND(N(patience)>=1,N(patience)<{LEAST_USUAL_PATIENCE})": (
        f"Patience is under {LEAST_USUAL_PATIENCE} seconds. If you meant minutes, multiply it by 60."
    ),
    'AND(max_abandon<>"",patience="")': (
        "With no patience nobody hangs up, so Highest abandonment has no effect."
    ),
}


def add_check(page: WorkbookPage, area: str, arguments: str, options: str = "options") -> None:
    """Merge `area` into a box, named `check`, that shows "Check: OK" in green or else a warning in red.

    With macros it calls CC_CHECK with `arguments` and `options`, which are formula text as for CC_STAFF.
    Without macros it ignores both, and shows the first that applies of the fixed list `_COMMON_MISTAKES`.
    """
    if page.has_macros:
        verdict = page.function_call("CHECK", arguments, options)
    else:
        verdict = first_that_applies(_COMMON_MISTAKES, otherwise="OK")
    cell = first_cell(area)
    page.write_paragraph(area, "", _BOX)
    page.show_answers(cell, f"={verdict}", _BOX, shown_as=['IF({answer}="","","Check: "&{answer})'])
    page.define_name("check", cell)
    page.highlight(cell, f'={cell}="{_ALL_WELL}"', _ALL_WELL_FORMAT)
    page.highlight(cell, f'={cell}<>"{_ALL_WELL}"', _PROBLEM_FORMAT)
