"""The box beside a sheet's results that says what looks wrong, since a cell cannot warn."""

from collections.abc import Mapping
from dataclasses import replace

from workbook.sheets.look import MISSED, NOTE
from workbook.sheets.page import WorkbookPage
from xlqueue.planning.demand.advice import LEAST_USUAL_PATIENCE, USUAL_AHT
from xlqueue.report import style

_LOOK = replace(NOTE, wrap=True, vertical="top", align="left")
_ALL_WELL = "Check: OK"
#: The commonest slips, for the workbook that has no CC_CHECK. They read the sheet's named cells.
_SLIPS = {
    "ISERROR(SUM(scheduled))": "An input is blank, unclear or out of range. See the Start sheet.",
    f"SUM(IFERROR((aht>=1)*(aht<{USUAL_AHT[0]:g}),0))>0": (
        f"A handle time is under {USUAL_AHT[0]:g} seconds. If you meant minutes, multiply it by 60."
    ),
    f"AND(N(patience)>=1,N(patience)<{LEAST_USUAL_PATIENCE})": (
        f"Patience is under {LEAST_USUAL_PATIENCE} seconds. If you meant minutes, multiply it by 60."
    ),
    'AND(max_abandon<>"",patience="")': (
        "With no patience nobody hangs up, so Highest abandonment has no effect."
    ),
}


def first_that_applies(messages: Mapping[str, str], otherwise: str = "") -> str:
    """A formula for the message of the first condition that holds."""
    formula = f'"{otherwise}"'
    for condition, message in reversed(list(messages.items())):
        formula = f'IF({condition},"{message}",{formula})'
    return formula


def add_check(page: WorkbookPage, area: str, arguments: str, options: str = "options") -> None:
    """`arguments` are those of CC_STAFF. The box is red unless all is well."""
    cell = area.partition(":")[0]
    formula = page.call("CHECK", arguments, options) if page.has_macros else first_that_applies(_SLIPS, "OK")
    page.paragraph(area, "", _LOOK)
    page.solved(cell, f"={formula}", _LOOK, shown=['IF({answer}="","","Check: "&{answer})'])
    page.name("check", cell)
    page.highlight(cell, f'={cell}="{_ALL_WELL}"', {"font_color": f"#{style.GREEN}", "bold": True})
    page.highlight(cell, f'={cell}<>"{_ALL_WELL}"', MISSED | {"bold": False, "bg_color": f"#{style.MIST}"})
