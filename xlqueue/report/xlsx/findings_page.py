"""The first page of a roster's or a simulation's report: what was found, and each queue's totals."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from xlqueue.planning.wording import queue_name, shortened
from xlqueue.report import style
from xlqueue.report.columns import OutputColumn
from xlqueue.report.xlsx.book import Book
from xlqueue.report.xlsx.page import Page

MOST_QUEUES = 12
_PAGE_WIDTH = 115


class FindingsPage(Page):
    def __init__(self, book: Book, queues: Sequence[str], totals: Sequence[OutputColumn]) -> None:
        super().__init__(book, "Summary", (20, *[_PAGE_WIDTH / len(totals)] * len(totals)), one_page=True)
        names = OutputColumn("Queue", list(map(queue_name, queues)) if any(queues) else ["All calls"])
        self._book, self._totals, self._has_room = book, [names, *totals], len(queues) <= MOST_QUEUES

    def findings(self, findings: Iterable[str], warnings: Sequence[str], chart: Any | None) -> None:
        self.skip(height=6)
        self.paragraphs(findings, replace(style.PARAGRAPH, size=11))
        if warnings:
            self.heading("Warnings")
            self.paragraphs((shortened(text, 500) for text in warnings), style.WARNING)
        if chart is not None:
            self.skip(height=6)
            self.charts([chart], rows=18)

    def totals(self, heading: str, assumptions: Mapping[str, str]) -> None:
        self.heading(heading)
        if self._has_room:
            self.table(self._totals)
        else:
            self.paragraphs(["See the sheet By queue."])
        self.heading("What was assumed")
        self.pairs(assumptions.items())

    def add_sheet_if_needed(self) -> None:
        """For the totals, where this page has no room for them."""
        if not self._has_room:
            self._book.add_table("By queue", self._totals, 1)
