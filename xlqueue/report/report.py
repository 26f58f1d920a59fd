"""Hold a job's report as a value, which any format's writer and any front door can take.

Its text is already worded for the front door that asked. The parts that can be long are functions, so that
each format builds only what it writes.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import Self

from xlqueue.inputs.settings import Settings
from xlqueue.messages import Wording
from xlqueue.planning.demand.file_rows import FileRows
from xlqueue.report.charts import ChartPoints
from xlqueue.report.columns import Columns
from xlqueue.report.sheets import ChartRow, Headline, PagePart, ReportSheet


@dataclass(frozen=True)
class Provenance:
    """What a job read, and all that is needed to run it again."""

    #: The words after `xlqueue` that repeat the job, without its file or settings, such as "plan".
    command: str
    source: Path
    settings: Settings
    #: Sentences on how the file was read.
    understood: list[str]
    #: Why each row that has no result has none, by its place among the report's intervals.
    problems: dict[int, str]

    @classmethod
    def of(cls, rows: FileRows, command: str, source: Path, wording: Wording) -> Self:
        """Return a record of a job's command, input file and settings, and of how that file was read.

        `rows` is what was read from `source`, and `command` is the words after `xlqueue`, such as "plan".
        `wording` turns into text both what was understood and why any rows have no result.
        """
        understood = wording.word_all(rows.intervals.understood)
        return cls(command, source, rows.settings, understood, wording.word_each(rows.problems))


@dataclass(frozen=True)
class WorkbookContents:
    """What a report's workbook shows, and CSV and JSON do not."""

    #: The widths of Summary's columns, in characters.
    widths: Sequence[float]
    #: The large figures at the top of Summary.
    headlines: Sequence[Headline]
    #: Summary's chart, under the findings and warnings.
    chart: ChartRow | None
    #: Summary's short tables, with their headings.
    totals: Sequence[PagePart]
    #: The sheets between Summary and Settings.
    sheets: Sequence[ReportSheet]
    #: The points of every chart, which go on the last sheet.
    chart_points: Sequence[ChartPoints]


@dataclass(frozen=True)
class Report:
    """What a job found, what to beware of, what it assumed, and its tables and charts."""

    #: What kind of report it is, such as "Staffing plan".
    title: str
    _: KW_ONLY
    #: What the job covered, such as "336 intervals of 30 min".
    scope: str
    findings: list[str]
    warnings: list[str]
    #: By a short label, such as "Target".
    assumptions: dict[str, str]
    provenance: Provenance
    #: Builds the table with a row for each interval.
    intervals: Callable[[], Columns]
    #: Builds the members of the JSON object that are this job's own, such as "totals".
    json_members: Callable[[], Mapping[str, object]]
    workbook: Callable[[], WorkbookContents]
    #: Builds the table for a CSV file. With None, that file holds the intervals.
    csv_in_place_of_intervals: Callable[[], Columns] | None = None
    #: What the sheet Summary is headed. With "", it is headed by the title.
    summary_heading: str = ""

    def csv_table(self) -> Columns:
        """Build the table for a CSV file: the intervals, or any that replaces them, such as the shifts."""
        return (self.csv_in_place_of_intervals or self.intervals)()
