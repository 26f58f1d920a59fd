"""Define the colours, number formats and styles of cell that every report shares."""

from dataclasses import dataclass, replace

NAVY = "1F3A5F"
BLUE = "2E75B6"
PALE_BLUE = "BDD7EE"
MIST = "EEF3F9"
ORANGE = "D9730D"
CREAM = "FFF4E0"
GREEN = "2E8B57"
RED = "B3261E"
INK = "222222"
GREY = "666666"
RULE = "D5DAE1"
WHITE = "FFFFFF"

GENERAL = "General"
WHOLE = "#,##0"
TENTHS = "#,##0.0"
HUNDREDTHS = "#,##0.00"
PERCENT = "0.0%"
DATE = "ddd d mmm yyyy"
TIME = "hh:mm"
DATE_TIME = "ddd d mmm yyyy hh:mm"
DURATION = "[h]:mm:ss"

#: An ordinary row's height in points.
ROW_HEIGHT = 15


@dataclass(frozen=True)
class Style:
    """The look of a cell. Colours are RGB in hexadecimal, and `size` is in points."""

    number_format: str = GENERAL
    size: float = 10
    bold: bool = False
    colour: str = INK
    fill: str | None = None
    align: str | None = None
    vertical: str = "center"
    wrap: bool = False
    indent: int = 0
    #: The colour of a line under the cell.
    rule: str | None = None

    def showing(self, number_format: str) -> "Style":
        """Return this style with another number format."""
        return replace(self, number_format=number_format)

    def aligned(self, align: str, indent: int = 0) -> "Style":
        """Return this style with its text to the "left", "center" or "right", and with an indent."""
        return replace(self, align=align, indent=indent)


BODY = Style()
TITLE = Style(size=20, bold=True, colour=NAVY)
SUBTITLE = Style(colour=GREY, wrap=True, vertical="top")
HEADING = Style(size=12, bold=True, colour=NAVY, rule=NAVY, vertical="bottom")
HEADER = Style(bold=True, colour=WHITE, fill=NAVY, wrap=True)
ROW = Style(rule=RULE, wrap=True)
TOTAL = Style(bold=True, fill=MIST, rule=RULE)
PARAGRAPH = Style(wrap=True, align="left")
WARNING = Style(wrap=True, align="left", fill=CREAM, rule=WHITE)
FIGURE = Style(size=18, bold=True, colour=NAVY, fill=MIST, align="center")
CAPTION = Style(size=9, colour=GREY, fill=MIST, align="center", vertical="top", wrap=True)
