"""Define the styles of the workbooks' cells, in the colours that the reports use."""

from dataclasses import dataclass, replace

from xlqueue.report.style import CREAM, GREY, MIST, NAVY, PALE_BLUE, RED, RULE, WHITE, Style


@dataclass(frozen=True)
class Unlocked(Style):
    """The style of a cell that can be changed on a protected sheet."""


BODY = Style()
TITLE = Style(size=20, bold=True, colour=NAVY, vertical="bottom")
SUBTITLE = Style(colour=GREY, vertical="top")
HEADING = Style(size=12, bold=True, colour=NAVY, rule=NAVY, vertical="bottom")
#: A heading that stands right above a table's headers, and so needs no line under it.
TABLE_HEADING = replace(HEADING, rule=None)
PARAGRAPH = Style(wrap=True, align="left")
NOTE = Style(size=9, colour=GREY)
WRAPPED_NOTE = Style(size=9, colour=GREY, wrap=True, vertical="top")
WARNING = Style(bold=True, colour=RED)
FIGURE = Style(size=16, bold=True, colour=NAVY, fill=MIST, align="center")
CAPTION = Style(size=9, colour=GREY, fill=MIST, align="center", vertical="top")
INPUT = Unlocked(colour="0000C0", fill=CREAM, rule=RULE, align="right")

# These are for a table's first column, which holds its labels.
LABEL_HEADER = Style(bold=True, colour=WHITE, fill=NAVY, wrap=True)
LABEL = Style(rule=RULE)
LABEL_TOTAL = Style(bold=True, fill=MIST, rule=RULE)

# These are for a table's columns of numbers.
HEADER = LABEL_HEADER.aligned("right")
NUMBER = LABEL.aligned("right")
TOTAL = LABEL_TOTAL.aligned("right")

# These are conditional formats, in XlsxWriter's terms: a target that is missed, and the row of the answer.
MISSED = {"font_color": f"#{RED}", "bold": True}
CHOSEN = {"bg_color": f"#{PALE_BLUE}", "bold": True}

#: The number format that shows whole agents without a decimal point, and fractional ones with their decimals.
AGENTS_FORMAT = "General"
