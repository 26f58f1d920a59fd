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
    """List all the sheets of a report's workbook, in order."""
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
    """Yield the first page: headlines, findings, warnings, a chart, totals and assumptions."""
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
    """Shorten the warnings to fit Summary, and say where the rest are if some are left out."""
    texts = [shortened(text, _LONGEST_WARNING) for text in warnings[:MOST_WARNINGS]]
    if len(warnings) > MOST_WARNINGS:
        texts.append(f"The sheet Settings lists all {len(warnings)} warnings.")
    return texts


def _settings_parts(report: Report) -> Iterator[PagePart]:
    """Yield the page that says what was read, lists every warning, and shows how to repeat the run."""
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
