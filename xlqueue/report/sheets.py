"""Describe the sheets of a report's workbook: pages to read, tables to filter, and heat maps."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import NamedTuple

from xlqueue.numerics.arrays import Floats
from xlqueue.report import style
from xlqueue.report.charts import Chart, ChartPoints
from xlqueue.report.columns import Columns
from xlqueue.report.style import Style


@dataclass(frozen=True)
class PageTitle:
    """A page's title, with a grey line under it. Together they take two rows."""

    text: str
    subtitle: str


@dataclass(frozen=True)
class SectionHeading:
    """The heading of a part of a page."""

    text: str


@dataclass(frozen=True)
class Paragraphs:
    """Texts that each run across the page, in a row of their own."""

    texts: Sequence[str]
    look: Style = style.PARAGRAPH


@dataclass(frozen=True)
class LabelledValues:
    """Labels in the first column, each with its value across the other columns."""

    values_by_label: Mapping[str, object]


class Headline(NamedTuple):
    """A large figure with its caption."""

    caption: str
    value: object
    number_format: str


@dataclass(frozen=True)
class HeadlineBand:
    """Large figures side by side across the page."""

    headlines: Sequence[Headline]


@dataclass(frozen=True)
class ShortTable:
    """A table on a page. It has no more columns than the page."""

    columns: Columns
    _: KW_ONLY
    ends_with_total: bool = False


@dataclass(frozen=True)
class ChartRow:
    """Charts side by side across the page."""

    charts: Sequence[Chart]
    #: Their height, in rows of the sheet.
    rows: int


@dataclass(frozen=True)
class BlankRow:
    """An empty row, whose height is in points."""

    height: float = style.ROW_HEIGHT


@dataclass(frozen=True)
class PageBreak:
    """The place at which a new printed page starts."""


PagePart = (
    PageTitle
    | SectionHeading
    | Paragraphs
    | LabelledValues
    | HeadlineBand
    | ShortTable
    | ChartRow
    | BlankRow
    | PageBreak
)


@dataclass(frozen=True)
class PageSheet:
    """A sheet to be read from top to bottom."""

    name: str
    #: The columns' widths in characters.
    widths: Sequence[float]
    parts: Sequence[PagePart]
    _: KW_ONLY
    prints_on_one_page: bool = False


@dataclass(frozen=True)
class Highlight:
    """A rule that colours the rows of a table in which one column has a certain text."""

    #: The name of the column to test.
    column: str
    #: None stands for a blank.
    text: str | None
    text_colour: str
    fill_colour: str
    _: KW_ONLY
    #: How many columns from the left to colour. None colours only the one that is tested.
    column_count: int | None = None


@dataclass(frozen=True)
class TableSheet:
    """A sheet that is one table of any length. Its header is in row 1, frozen and with a filter."""

    name: str
    columns: Columns
    _: KW_ONLY
    #: How many columns stay in view as the sheet scrolls sideways.
    frozen_columns: int = 0
    highlights: Sequence[Highlight] = ()
    #: Widths in characters, by the column's name, for those that should not be fitted to their values.
    widths: Mapping[str, float] = field(default_factory=dict)
    tab_colour: str | None = None


@dataclass(frozen=True)
class HeatMapSheet:
    """A grid of coloured numbers, in blocks one above another. Each block has its own scale of colour."""

    name: str
    title: str
    #: A line under the title, or "".
    note: str
    #: The columns to the left of the grid, with a row for each row of all the blocks.
    row_labels: Columns
    column_labels: Sequence[str]
    #: Each is a 2-D array, with NaN for a blank.
    blocks: Sequence[Floats]
    #: Whether the numbers are differences, with red under zero and blue over it.
    is_signed: bool


@dataclass(frozen=True)
class ChartDataSheet:
    """The points of some charts, one set under another. Excel draws a chart only from cells."""

    name: str
    point_sets: Sequence[ChartPoints]


ReportSheet = PageSheet | TableSheet | HeatMapSheet | ChartDataSheet
