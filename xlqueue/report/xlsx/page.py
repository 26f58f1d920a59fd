"""A sheet to be read from top to bottom: headings, figures, paragraphs, short tables and charts."""

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.worksheet.pagebreak import Break

from xlqueue.report import style
from xlqueue.report.columns import OutputColumn, row_count
from xlqueue.report.style import Style
from xlqueue.report.xlsx.book import Book, look_of
from xlqueue.report.xlsx.cells import put

ROW_HEIGHT = 15
MAX_ROW_HEIGHT = 409


class Page:
    """Each method writes below what is there already. `widths` are the columns' widths in characters."""

    def __init__(self, book: Book, title: str, widths: Sequence[float], *, one_page: bool = False) -> None:
        self.sheet = book.add_sheet(title, widths)
        self.sheet.sheet_view.showGridLines = False
        self.sheet.page_setup.fitToHeight = int(one_page)
        self.widths = widths
        #: The next free row.
        self.row = 1

    def title(self, text: str, subtitle: str) -> None:
        self.paragraphs([text], style.TITLE)
        self.paragraphs([subtitle], style.SUBTITLE)

    def heading(self, text: str) -> None:
        self._span(text, style.HEADING, 0, len(self.widths))
        self._next_row(27)

    def paragraphs(self, texts: Iterable[str], look: Style = style.PARAGRAPH) -> None:
        for text in texts:
            self._span(text, look, 0, len(self.widths))
            self._next_row(_height(text, look, sum(self.widths)))

    def pairs(self, pairs: Iterable[tuple[str, object]]) -> None:
        """Names in the first column, and their values across the others."""
        look = replace(style.PARAGRAPH, rule=style.RULE)
        for name, value in pairs:
            self._span(name, replace(look, colour=style.GREY), 0, 1)
            self._span(value, look, 1, len(self.widths))
            heights = _height(name, look, self.widths[0]), _height(str(value), look, sum(self.widths[1:]))
            self._next_row(max(heights))

    def figures(self, figures: Sequence[tuple[str, object, str]]) -> None:
        """A band of large figures, each given as its caption, value and number format."""
        spans = self._shares(len(figures))
        for (_, value, number_format), span in zip(figures, spans, strict=True):
            self._span(value, style.FIGURE.showing(number_format), *span)
        self._next_row(34)
        for (caption, _, _), span in zip(figures, spans, strict=True):
            self._span(caption, style.CAPTION, *span)
        self._next_row(20)

    def table(self, columns: Sequence[OutputColumn], *, total: bool = False) -> None:
        """A short table, whose last row is bold if it is a `total`."""
        top, count, header = self.row, row_count(columns), replace(style.HEADER, size=9)
        for index, column in enumerate(columns, 1):
            put(self.sheet, top, index, column.name, look_of(column, header).showing(style.GENERAL))
            body, last = look_of(column, style.ROW), look_of(column, style.TOTAL if total else style.ROW)
            for row, value in enumerate(column.cells(), 1):
                put(self.sheet, top + row, index, value, last if row == count else body)
        names = zip((column.name for column in columns), self.widths, strict=False)
        self._next_row(max(_height(name, header, width) for name, width in names))
        for label in columns[0].cells():
            self._next_row(_height(label if isinstance(label, str) else "", style.ROW, self.widths[0] - 1))

    def charts(self, charts: Sequence[Any], rows: int = 15) -> None:
        """Charts side by side, across the page."""
        for chart, (first, last) in zip(charts, self._shares(len(charts)), strict=True):
            top, bottom = self.row - 1, self.row - 1 + rows
            chart.anchor = TwoCellAnchor(
                _from=AnchorMarker(first, row=top), to=AnchorMarker(last, row=bottom)
            )
            self.sheet.add_chart(chart)
        self.skip(rows)

    def skip(self, rows: int = 1, height: float = ROW_HEIGHT) -> None:
        for _ in range(rows):
            self._next_row(height)

    def new_printed_page(self) -> None:
        self.sheet.row_breaks.append(Break(self.row - 1))

    def _next_row(self, height: float) -> None:
        self.sheet.row_dimensions[self.row].height = min(height, MAX_ROW_HEIGHT)
        self.row += 1

    def _span(self, value: object, look: Style, first: int, last: int) -> None:
        put(self.sheet, self.row, first + 1, value, look)
        if last > first + 1:
            self.sheet.merge_cells(None, self.row, first + 1, self.row, last)

    def _shares(self, count: int) -> list[tuple[int, int]]:
        """The columns, split into runs of about equal width."""
        edges = np.cumsum([0, *self.widths])
        cuts = [int(np.abs(edges - edges[-1] * part / count).argmin()) for part in range(count + 1)]
        return list(pairwise(cuts))


def _height(text: str, look: Style, width: float) -> float:
    """Excel does not fit a row's height to merged cells, so the lines are counted here."""
    characters = max(int(width * 11.5 / look.size), 1)
    lines = sum(len(textwrap.wrap(line, characters)) or 1 for line in text[:5000].split("\n"))
    return (lines if look.wrap else 1) * look.size * 1.3 + 3
