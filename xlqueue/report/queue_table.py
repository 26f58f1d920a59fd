"""Put a job's totals for each queue on the sheet Summary, or on a sheet of their own if they are many."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xlqueue.planning.wording import queue_name
from xlqueue.report.columns import Columns, Values, declared_columns
from xlqueue.report.sheets import PagePart, Paragraphs, SectionHeading, ShortTable, TableSheet

MOST_QUEUES = 12
#: In characters: the column of names, and all the others together.
_NAME_WIDTH = 20
_TOTALS_WIDTH = 115


@dataclass(frozen=True)
class QueueTable:
    """A table with a row for each queue."""

    heading: str
    queues: Sequence[str]
    #: By the name of a declared column, a value for each queue.
    totals: Mapping[str, Values]

    @property
    def widths(self) -> list[float]:
        """Return the widths of a page's columns, in characters, that let this table fill it."""
        count = len(self.totals)
        return [_NAME_WIDTH] + [_TOTALS_WIDTH / count] * count

    def on_summary(self) -> list[PagePart]:
        """Return the heading with the table, or with a pointer to its sheet if the page has no room."""
        if len(self.queues) > MOST_QUEUES:
            return [SectionHeading(self.heading), Paragraphs(["See the sheet By queue."])]
        return [SectionHeading(self.heading), ShortTable(self._columns())]

    def own_sheets(self) -> list[TableSheet]:
        """Return the sheet By queue if Summary has no room for the table, and otherwise no sheet."""
        if len(self.queues) > MOST_QUEUES:
            return [TableSheet("By queue", self._columns(), frozen_columns=1)]
        return []

    def _columns(self) -> Columns:
        """Return the queues' names and their totals."""
        names = [queue_name(queue) for queue in self.queues] if any(self.queues) else ["All calls"]
        return declared_columns({"queue": names, **self.totals})
