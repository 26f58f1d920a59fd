"""Lay out the sheets that every report's workbook has: Summary first, then Settings and Chart data last."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from xlqueue.output_columns import SETTINGS_SHEET, SUMMARY_SHEET
from xlqueue.planning.wording import shortened
from xlqueue.report import style
from xlqueue.report.report import Report, WorkbookContents
from xlqueue.report.sheets import (
    BlankRow,
    ChartDataSheet,
    HeadlineBand,
    LabelledValues,
    PagePart,
    PageSheet,
    PageTitle,
    Paragraphs,
    ReportSheet,
    SectionHeading,
)
from xlqueue.version import __version__

#: Summary prints on one page, so it has only so many warnings, each of only so many characters.
MOST_WARNINGS = 8
_LONGEST_WARNING = 500

_SETTINGS_WIDTHS = (22, 100)
_THIN_ROW = BlankRow(height=6)


def workbook_sheets(report: Report) -> list[ReportSheet]:
    """List descriptions of all the sheets of a report's workbook, in order.

    They are Summary, the job's own sheets, Settings and, if there are points to chart, Chart data.
    """
    contents = report.workbook()
    summary_parts = list(_summary_parts(report, contents))
    sheets = [
        PageSheet(SUMMARY_SHEET, contents.widths, summary_parts, prints_on_one_page=True),
        *contents.sheets,
        PageSheet(SETTINGS_SHEET, _SETTINGS_WIDTHS, list(_settings_parts(report))),
    ]
    if contents.chart_points:
        sheets.append(ChartDataSheet("Chart data", contents.chart_points))
    return sheets


def _summary_parts(report: Report, contents: WorkbookContents) -> Iterator[PagePart]:
    """Yield the parts of the sheet Summary, from the top.

    They are the title, large headline figures, findings, the first warnings, a chart, tables of totals and
    assumptions. The warnings, the chart and the assumptions are left out if there are none.
    """
    subtitle = f"{report.provenance.source.name}: {report.scope}"
    yield PageTitle(report.summary_heading or report.title, subtitle)
    yield HeadlineBand(contents.headlines)
    yield _THIN_ROW
    yield Paragraphs(report.findings, replace(style.PARAGRAPH, size=11))
    if report.warnings:
        yield SectionHeading("Warnings")
        yield Paragraphs(_first_warnings(report.warnings), style.WARNING)
    if contents.chart:
        yield _THIN_ROW
        yield contents.chart
    yield from contents.totals
    if report.assumptions:
        yield SectionHeading("What was assumed")
        yield LabelledValues(report.assumptions)


def _first_warnings(warnings: Sequence[str]) -> list[str]:
    """Return the first `MOST_WARNINGS` warnings, each shortened to `_LONGEST_WARNING` characters at most.

    If there are more, a last sentence says that the sheet Settings lists them all.
    """
    texts = [shortened(text, _LONGEST_WARNING) for text in warnings[:MOST_WARNINGS]]
    if len(warnings) > MOST_WARNINGS:
        texts.append(f"The sheet Settings lists all {len(warnings)} warnings.")
    return texts


def _settings_parts(report: Report) -> Iterator[PagePart]:
    """Yield the parts of the sheet Settings, from the top.

    They are the title, the version, the present time and the files' names, how the input was understood,
    every warning, and the command and the TOML settings that repeat the job.
    """
    provenance = report.provenance
    settings = provenance.settings
    origin = {
        "Made by": f"xlqueue {__version__}",
        "Made on": datetime.now().replace(microsecond=0),
        "Input": provenance.source.name,
    }
    if settings.path:
        origin["Settings file"] = settings.path.name
    yield PageTitle("Settings", "What was read, and all that is needed to make this plan again.")
    yield LabelledValues(origin)
    yield SectionHeading("What was understood")
    yield Paragraphs(provenance.understood)
    if report.warnings:
        yield SectionHeading("Warnings")
        yield Paragraphs(report.warnings, style.WARNING)
    command = f'xlqueue {provenance.command} "{provenance.source.name}" --settings settings.toml'
    yield SectionHeading("To repeat this run")
    yield Paragraphs([f"Copy the shaded lines into a text file named settings.toml, and run: {command}"])
    yield Paragraphs(settings.toml_lines(), replace(style.PARAGRAPH, fill=style.MIST))
