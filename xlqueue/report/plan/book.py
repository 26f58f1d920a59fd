"""A plan as an xlsx report."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from xlqueue.messages import AnyMessage, Wording
from xlqueue.planning.plan.plan import Plan
from xlqueue.planning.plan.totals import PlanTotals
from xlqueue.planning.plan.views import period_labels
from xlqueue.report import style
from xlqueue.report.columns import OutputColumn
from xlqueue.report.plan.charts import add_chart_data, fill_charts
from xlqueue.report.plan.heat_map import add_heat_maps
from xlqueue.report.plan.summary import MOST_QUEUES, WIDTHS, fill_summary
from xlqueue.report.plan.tables import sheet_columns, total_columns, with_the_users
from xlqueue.report.xlsx.book import Book
from xlqueue.report.xlsx.page import Page
from xlqueue.version import __version__


def plan_book(
    plan_totals: PlanTotals, source: Path, warnings: Sequence[AnyMessage], wording: Wording
) -> Book:
    plan = plan_totals.plan
    book = Book("Staffing plan")
    summary, charts = Page(book, "Summary", WIDTHS, one_page=True), Page(book, "Charts", WIDTHS)
    add_heat_maps(book, plan_totals)
    _add_totals(book, plan_totals)
    _add_intervals(book, plan, wording)
    add_settings(book, plan, source, warnings, wording)
    charted = add_chart_data(book, plan_totals)
    fill_summary(summary, plan_totals, source, wording.word_all(warnings), charted[0].calls_and_agents())
    fill_charts(charts, plan_totals, charted)
    return book


def _add_totals(book: Book, plan_totals: PlanTotals) -> None:
    """The tables of which the summary may have room for only a part."""
    queues, days = plan_totals.plan.intervals.queues, plan_totals.timeline.day_labels()
    if len(queues) > MOST_QUEUES:
        book.add_table(
            "By queue",
            [OutputColumn("Queue", queues), *total_columns(plan_totals.plan, plan_totals.by_queue)],
            1,
        )
    if plan_totals.has_months:
        months = OutputColumn("Month", period_labels(plan_totals.timeline, "month"))
        book.add_table(
            "By month", [months, *total_columns(plan_totals.plan, plan_totals.by_period("month"))], 1
        )
    if len(days) > 1:
        book.add_table(
            "By day",
            [OutputColumn("Day", days), *total_columns(plan_totals.plan, plan_totals.by_period("day"))],
            1,
        )
    if len(days) > 1 and len(queues) > 1:
        queue, day, totals = plan_totals.by_queue_and_day()
        labels = (
            OutputColumn("Queue", [queues[each] for each in queue]),
            OutputColumn("Day", [days[each] for each in day]),
        )
        book.add_table("By queue and day", [*labels, *total_columns(plan_totals.plan, totals)], 2)


def _add_intervals(book: Book, plan: Plan, wording: Wording) -> None:
    ours = sheet_columns(plan, wording)
    names = [column.name for column in ours]
    labels = ours[: names.index("Calls")]
    sheet = book.add_table("Intervals", with_the_users(ours, plan), len(labels))
    if not plan.problems:
        return
    rows = list(plan.problems)
    unplanned = FormulaRule(
        [f"ISBLANK(${get_column_letter(names.index('Agents') + 1)}2)"],
        font=Font(color=style.RED),
        fill=PatternFill("solid", bgColor=style.CREAM),
    )
    sheet.conditional_formatting.add(f"A2:{get_column_letter(len(ours))}{len(plan.intervals) + 1}", unplanned)
    columns = [
        OutputColumn("Row of Intervals", [row + 2 for row in rows]),
        *(replace(column, values=[column.values[row] for row in rows]) for column in labels),
        OutputColumn("Why it was not planned", wording.word_all(plan.problems.values())),
    ]
    problems = book.add_table("Problems", columns)
    problems.column_dimensions[get_column_letter(len(columns))].width = 150
    problems.sheet_properties.tabColor = style.RED


def add_settings(
    book: Book,
    plan: Plan,
    source: Path,
    warnings: Sequence[AnyMessage],
    wording: Wording,
    command: str = "plan",
) -> None:
    page = Page(book, "Settings", (22, 100))
    page.title("Settings", "What was read, and all that is needed to make this plan again.")
    settings = plan.settings
    page.pairs(
        [
            ("Made by", f"xlqueue {__version__}"),
            ("Made on", datetime.now().replace(microsecond=0)),
            ("Input", source.name),
            *([("Settings file", settings.path.name)] if settings.path else []),
        ]
    )
    page.heading("What was understood")
    page.paragraphs(wording.word_all(plan.intervals.understood))
    if warnings:
        page.heading("Warnings")
        page.paragraphs(wording.word_all(warnings), style.WARNING)
    page.heading("To repeat this run")
    typed = f'xlqueue {command} "{source.name}" --settings settings.toml'
    page.paragraphs([f"Copy the shaded lines into a text file named settings.toml, and run: {typed}"])
    page.paragraphs(settings.toml_lines(), replace(style.PARAGRAPH, fill=style.MIST))
