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
        """Return column widths in characters that let this table fill a page.

        The first, for the queues' names, is `_NAME_WIDTH`. The totals' columns share `_TOTALS_WIDTH` equally.
        """
        count = len(self.totals)
        return [_NAME_WIDTH] + [_TOTALS_WIDTH / count] * count

    def on_summary(self) -> list[PagePart]:
        """Return what the sheet Summary shows of this table: its heading, and then the table itself.

        With more than `MOST_QUEUES` queues, a sentence that points to the sheet By queue replaces the table.
        """
        if len(self.queues) > MOST_QUEUES:
            return [SectionHeading(self.heading), Paragraphs(["See the sheet By queue."])]
        return [SectionHeading(self.heading), ShortTable(self._columns())]

    def own_sheets(self) -> list[TableSheet]:
        """List this table as the sheet By queue if it has over `MOST_QUEUES` queues, or else return []."""
        if len(self.queues) > MOST_QUEUES:
            return [TableSheet("By queue", self._columns(), frozen_columns=1)]
        return []

    def _columns(self) -> Columns:
        """Return a table with a row for each queue: its name, and then a column for each total.

        Where no queue has a name, the one row is labelled "All calls".
        """
        names = [queue_name(queue) for queue in self.queues] if any(self.queues) else ["All calls"]
        return declared_columns({"queue": names, **self.totals})
