"""Write a sheet that is read from top to bottom: headings, figures, paragraphs, short tables and charts."""

import textwrap
from collections.abc import Mapping
from dataclasses import replace
from functools import singledispatchmethod
from itertools import pairwise
from typing import Any

import numpy as np
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.worksheet.pagebreak import Break

from xlqueue.report import style
from xlqueue.report.charts import ChartPoints
from xlqueue.report.columns import row_count
from xlqueue.report.sheets import (
    BlankRow,
    ChartRow,
    HeadlineBand,
    LabelledValues,
    PageBreak,
    PageSheet,
    PageTitle,
    Paragraphs,
    SectionHeading,
    ShortTable,
)
from xlqueue.report.style import Style
from xlqueue.report.xlsx.cells import column_style, write_cell
from xlqueue.report.xlsx.chart_data import PointCells
from xlqueue.report.xlsx.charts import draw_chart

#: Heights of rows, in points. The last is the most that Excel allows.
_HEADING_HEIGHT = 27
_FIGURE_HEIGHT = 34
_CAPTION_HEIGHT = 20
_MAX_ROW_HEIGHT = 409
#: At this size of font, a column holds about as many characters of prose as its width.
_FONT_SIZE_OF_WIDTHS = 11.5
#: More characters than this overflow even the tallest row.
_LONGEST_MEASURED = 5000


def fill_page(sheet: Any, page: PageSheet, cells_of_points: Mapping[ChartPoints, PointCells]) -> None:
    """Write a page's headings, text, tables and charts down an empty openpyxl sheet, and hide its gridlines.

    The sheet is fitted to one printed page if `page` asks for that. `cells_of_points` says where the points
    of each chart stand in the workbook.
    """
    sheet.sheet_view.showGridLines = False
    if page.prints_on_one_page:
        sheet.page_setup.fitToHeight = 1
    writer = _PageWriter(sheet, page, cells_of_points)
    for part in page.parts:
        writer.write(part)


class _PageWriter:
    """Writes each part of a page below the one before. Spans of columns count from 0, and omit their end."""

    def __init__(
        self, sheet: Any, page: PageSheet, cells_of_points: Mapping[ChartPoints, PointCells]
    ) -> None:
        """Prepare to write a page's parts from row 1 of an empty openpyxl sheet. Nothing is written yet.

        `page` gives the columns' widths, and `cells_of_points` says where each chart's points stand.
        """
        self._sheet = sheet
        self._widths = page.widths
        self._cells_of_points = cells_of_points
        #: The next free row, counted from 1.
        self._row = 1

    @singledispatchmethod
    def write(self, part: object) -> None:
        """Write one part of a page, such as a heading or a table, at the next free row, and move past it.

        The method that is registered for the part's type does that. Any other type raises TypeError.
        """
        raise TypeError(f"A page cannot hold a {type(part).__name__}.")

    @write.register
    def _write_title(self, title: PageTitle) -> None:
        """Write the page's title, and its subtitle under it."""
        self._write_paragraphs(Paragraphs([title.text], style.TITLE))
        self._write_paragraphs(Paragraphs([title.subtitle], style.SUBTITLE))

    @write.register
    def _write_heading(self, heading: SectionHeading) -> None:
        """Write a heading with a rule under it, across the page."""
        self._write_across(heading.text, style.HEADING, 0, len(self._widths))
        self._end_row(_HEADING_HEIGHT)

    @write.register
    def _write_paragraphs(self, paragraphs: Paragraphs) -> None:
        """Write each paragraph across the page, in a row that is tall enough for it."""
        for text in paragraphs.texts:
            self._write_across(text, paragraphs.look, 0, len(self._widths))
            self._end_row(_text_height(text, paragraphs.look, sum(self._widths)))

    @write.register
    def _write_labelled_values(self, labelled: LabelledValues) -> None:
        """Write a row for each label, with its value across the rest of the page."""
        look = replace(style.PARAGRAPH, rule=style.RULE)
        for label, value in labelled.values_by_label.items():
            self._write_across(label, replace(look, colour=style.GREY), 0, 1)
            self._write_across(value, look, 1, len(self._widths))
            label_height = _text_height(label, look, self._widths[0])
            value_height = _text_height(str(value), look, sum(self._widths[1:]))
            self._end_row(max(label_height, value_height))

    @write.register
    def _write_headlines(self, band: HeadlineBand) -> None:
        """Write a row of large figures, and a row of their captions."""
        spans = self._equal_spans(len(band.headlines))
        for headline, span in zip(band.headlines, spans, strict=True):
            self._write_across(headline.value, style.FIGURE.showing(headline.number_format), *span)
        self._end_row(_FIGURE_HEIGHT)
        for headline, span in zip(band.headlines, spans, strict=True):
            self._write_across(headline.caption, style.CAPTION, *span)
        self._end_row(_CAPTION_HEIGHT)

    @write.register
    def _write_table(self, table: ShortTable) -> None:
        """Write a table's header and rows at the next free row, and move past them.

        The last row is bold and shaded if the table ends with a total. Heights allow for wrapped headers and
        labels.
        """
        header = replace(style.HEADER, size=9)
        last = row_count(table.columns)
        for number, column in enumerate(table.columns, 1):
            header_look = column_style(column, header).showing(style.GENERAL)
            body_look = column_style(column, style.ROW)
            last_look = column_style(column, style.TOTAL) if table.ends_with_total else body_look
            write_cell(self._sheet, self._row, number, column.heading, header_look)
            for row, value in enumerate(column.cells(), 1):
                write_cell(
                    self._sheet, self._row + row, number, value, last_look if row == last else body_look
                )

        columns_and_widths = zip(table.columns, self._widths, strict=False)
        self._end_row(
            max(_text_height(column.heading, header, width) for column, width in columns_and_widths)
        )
        # Only the labels in the first column can be long enough to wrap. Their indent takes a character.
        for label in table.columns[0].cells():
            text = label if isinstance(label, str) else ""
            self._end_row(_text_height(text, style.ROW, self._widths[0] - 1))

    @write.register
    def _write_charts(self, row: ChartRow) -> None:
        """Place charts side by side at about equal widths over the next `row.rows` rows, and move on."""
        top = self._row - 1
        for chart, (first, stop) in zip(row.charts, self._equal_spans(len(row.charts)), strict=True):
            drawn = draw_chart(chart, self._cells_of_points[chart.points])
            top_left = AnchorMarker(first, row=top)
            bottom_right = AnchorMarker(stop, row=top + row.rows)
            drawn.anchor = TwoCellAnchor(_from=top_left, to=bottom_right)
            self._sheet.add_chart(drawn)
        for _ in range(row.rows):
            self._end_row(style.ROW_HEIGHT)

    @write.register
    def _write_blank_row(self, blank: BlankRow) -> None:
        """Leave the next free row empty, at the height in points that `blank` gives, and move past it."""
        self._end_row(blank.height)

    @write.register
    def _write_page_break(self, _: PageBreak) -> None:
        """Start a new printed page at the next row."""
        self._sheet.row_breaks.append(Break(self._row - 1))

    def _end_row(self, height: float) -> None:
        """Give the current row its height in points, up to `_MAX_ROW_HEIGHT`, and move to the next."""
        self._sheet.row_dimensions[self._row].height = min(height, _MAX_ROW_HEIGHT)
        self._row += 1

    def _write_across(self, value: object, look: Style, first: int, stop: int) -> None:
        """Write a value in the current row, in one cell merged from column `first` to just before `stop`.

        Columns count from 0, and `look` is the cell's style. The current row does not advance.
        """
        write_cell(self._sheet, self._row, first + 1, value, look)
        if stop > first + 1:
            self._sheet.merge_cells(None, self._row, first + 1, self._row, stop)

    def _equal_spans(self, count: int) -> list[tuple[int, int]]:
        """Split the page's columns into `count` spans of about equal width, and list them from the left.

        Each is (first, stop), the columns counted from 0 and `stop` excluded.
        """
        edges = np.cumsum([0, *self._widths])
        ideal_cuts = [edges[-1] * part / count for part in range(count + 1)]
        nearest_edges = [int(np.abs(edges - cut).argmin()) for cut in ideal_cuts]
        return list(pairwise(nearest_edges))


def _text_height(text: str, look: Style, width: float) -> float:
    """Estimate the height in points that text needs in a cell `width` characters wide.

    Excel does not fit a row's height to merged cells.
    """
    line_count = 1
    if look.wrap:
        characters_a_line = max(int(width * _FONT_SIZE_OF_WIDTHS / look.size), 1)
        paragraphs = text[:_LONGEST_MEASURED].split("\n")
        line_count = sum(len(textwrap.wrap(paragraph, characters_a_line)) or 1 for paragraph in paragraphs)
    line_spacing = 1.3
    padding = 3
    return line_count * look.size * line_spacing + padding
