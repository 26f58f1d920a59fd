"""A simulation as an xlsx report."""

from pathlib import Path

import numpy as np
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from xlqueue.messages import Wording
from xlqueue.planning.simulation.simulated_plan import MISSED, UNCLEAR, SimulatedPlan
from xlqueue.planning.simulation.summary import (
    findings,
    hours,
    queue_totals,
    simulated_scope,
    subject,
    warnings_about,
    what_was_assumed,
)
from xlqueue.report import style
from xlqueue.report.plan.book import add_settings
from xlqueue.report.plan.tables import sheet_columns, with_the_users
from xlqueue.report.simulation.charts import ChartedDay, add_chart_data
from xlqueue.report.simulation.tables import column, headed, simulation_columns
from xlqueue.report.xlsx.book import Book
from xlqueue.report.xlsx.findings_page import FindingsPage
from xlqueue.report.xlsx.page import Page


def simulation_book(check: SimulatedPlan, source: Path, wording: Wording) -> Book:
    plan, warnings = check.plan, warnings_about(check)
    book = Book("Simulation")
    totals = [headed(column(name, values)) for name, values in queue_totals(check).items()]
    summary = FindingsPage(book, plan.intervals.queues, totals)
    charts = Page(book, "Charts", summary.widths)
    _add_intervals(book, check, wording)
    summary.add_sheet_if_needed()
    switches = " --repair" * bool(check.repaired) + " --overtime" * check.overtime
    add_settings(book, plan, source, warnings, wording, f"simulate --days {check.days}{switches}")
    charted = add_chart_data(book, check)

    summary.title(f"Does the {subject(check)} hold?", f"{source.name}: {simulated_scope(check)}")
    summary.figures(_headlines(check))
    summary.findings(
        wording.word_all(findings(check)),
        wording.word_all(warnings),
        charted[0].charts()[0] if charted else None,
    )
    summary.totals("Over all calls", wording.word_each(what_was_assumed(check)))
    _fill_charts(charts, charted)
    return book


def _headlines(check: SimulatedPlan) -> list[tuple[str, object, str]]:
    simulated, repaired = check.simulated, check.repaired
    headlines: list[tuple[str, object, str]] = [
        ("Intervals with calls", np.count_nonzero(simulated.verdict), style.WHOLE),
        ("Real misses", np.count_nonzero(simulated.missed), style.WHOLE),
        ("Agent hours", hours(check, simulated.agents), style.TENTHS),
    ]
    if repaired:
        headlines += [
            ("Hours added by repair", hours(check, repaired.agents - simulated.agents), style.TENTHS),
            ("Real misses after repair", np.count_nonzero(repaired.missed), style.WHOLE),
        ]
    return headlines


def _add_intervals(book: Book, check: SimulatedPlan, wording: Wording) -> None:
    labels = [each for each in sheet_columns(check.plan, wording) if each.name in ("Queue", "Start")]
    ours = [
        *labels,
        *(headed(each) for each in simulation_columns(check, wording) if each.name not in ("queue", "start")),
    ]
    sheet = book.add_table("Intervals", with_the_users(ours, check.plan), len(labels))
    for number, each in enumerate(ours, 1):
        if each.name.lower().endswith("verdict"):
            letter = get_column_letter(number)
            for verdict, ink, paper in ((MISSED, style.WHITE, style.RED), (UNCLEAR, style.INK, style.CREAM)):
                fill = PatternFill("solid", bgColor=paper)
                rule = CellIsRule("equal", [f'"{verdict}"'], font=Font(color=ink), fill=fill)
                sheet.conditional_formatting.add(f"{letter}2:{letter}{len(each.values) + 1}", rule)


def _fill_charts(page: Page, charted: list[ChartedDay]) -> None:
    note = "The queues with most misses come first. " if len(charted) > 1 else ""
    page.title("Charts", f"{note}Intervals without calls are left out. The sheet Intervals has every result.")
    for number, each in enumerate(charted):
        if number:
            page.new_printed_page()
        for chart in each.charts():
            page.charts([chart], rows=18)
