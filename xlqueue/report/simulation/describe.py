"""Describe a simulated plan as a report."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from xlqueue.messages import Wording
from xlqueue.output_columns import INTERVALS_SHEET
from xlqueue.planning.simulation.simulated_plan import MISSED, UNCLEAR, SimulatedPlan
from xlqueue.planning.simulation.summary import (
    simulated_scope,
    simulated_totals,
    simulation_assumptions,
    simulation_findings,
)
from xlqueue.planning.simulation.warnings import simulation_warnings
from xlqueue.report import style
from xlqueue.report.columns import labelled_records
from xlqueue.report.interval_table import for_csv, for_sheet, users_columns
from xlqueue.report.queue_table import QueueTable
from xlqueue.report.report import Provenance, Report, WorkbookContents
from xlqueue.report.sheets import ChartRow, Headline, Highlight, PageSheet, TableSheet
from xlqueue.report.simulation.charts import chart_page, service_level_chart, worst_day_points
from xlqueue.report.simulation.tables import simulation_values


def describe_simulation(check: SimulatedPlan, source: Path, wording: Wording) -> Report:
    """Return the report of a simulation of the file `source`, which is ready to write but not yet written.

    It has findings, warnings and assumptions, put into text by `wording`, and functions that build the table
    of intervals, the totals for JSON and the workbook.
    """
    findings = wording.word_all(simulation_findings(check))
    return Report(
        "Simulation",
        summary_heading=f"Does the {check.subject} hold?",
        scope=simulated_scope(check),
        findings=findings,
        warnings=wording.word_all(simulation_warnings(check)),
        assumptions=wording.word_each(simulation_assumptions(check)),
        provenance=Provenance.of(check.plan, _command(check), source, wording),
        intervals=lambda: for_csv(simulation_values(check, wording), check.plan.intervals),
        json_members=lambda: {"days": check.days, "findings": findings, "queues": _queue_records(check)},
        workbook=lambda: _workbook(check, wording),
    )


def _command(check: SimulatedPlan) -> str:
    """Return the words after `xlqueue` that repeat a simulation, such as "simulate --days 50 --repair".

    The days are always given, and --repair and --overtime if they were used. A settings file cannot hold
    these.
    """
    command = f"simulate --days {check.days}"
    if check.repaired:
        command += " --repair"
    if check.overtime:
        command += " --overtime"
    return command


def _queue_records(check: SimulatedPlan) -> list[dict[str, object]]:
    """Return a dictionary for each queue: its name under "queue", and then its simulated totals by name."""
    return labelled_records("queue", check.plan.intervals.queues, simulated_totals(check))


def _workbook(check: SimulatedPlan, wording: Wording) -> WorkbookContents:
    """Return what a simulation's workbook shows, besides the text that every report has.

    Summary gets headline figures, a chart of the worst day's service level, and totals by queue. The other
    sheets are Charts, Intervals and, if the queues are too many for Summary, By queue.
    """
    queue_table = QueueTable("Over all calls", check.plan.intervals.queues, simulated_totals(check))
    days = worst_day_points(check)
    return WorkbookContents(
        widths=queue_table.widths,
        headlines=list(_headlines(check)),
        chart=ChartRow([service_level_chart(days[0])], rows=18) if days else None,
        totals=queue_table.on_summary(),
        sheets=[
            PageSheet("Charts", queue_table.widths, list(chart_page(days))),
            _interval_sheet(check, wording),
            *queue_table.own_sheets(),
        ],
        chart_points=days,
    )


def _headlines(check: SimulatedPlan) -> Iterator[Headline]:
    """Yield the large figures for the top of a simulation's Summary sheet.

    They are the intervals with calls, those that miss a limit by more than chance explains, and the agent
    hours. If the plan was repaired, the agent hours added and the misses that remain follow.
    """
    simulated = check.simulated
    yield Headline("Intervals with calls", np.count_nonzero(simulated.verdict), style.WHOLE)
    yield Headline("Real misses", np.count_nonzero(simulated.missed), style.WHOLE)
    yield Headline("Agent hours", check.hours_of(simulated.agents), style.TENTHS)
    if repaired := check.repaired:
        yield Headline(
            "Hours added by repair", check.hours_of(repaired.agents - simulated.agents), style.TENTHS
        )
        yield Headline("Real misses after repair", np.count_nonzero(repaired.missed), style.WHOLE)


def _interval_sheet(check: SimulatedPlan, wording: Wording) -> TableSheet:
    """Return the sheet Intervals: each row's simulated results, and then the input's unused columns.

    Its queue and start stay in view. A verdict, before or after any repair, is red if "missed" and cream if
    "unclear".
    """
    labels, results = for_sheet(simulation_values(check, wording))
    ours = [*labels, *results]
    highlights = []
    for verdict in ["verdict", "repaired_verdict"] if check.repaired else ["verdict"]:
        highlights.append(Highlight(verdict, MISSED, style.WHITE, style.RED))
        highlights.append(Highlight(verdict, UNCLEAR, style.INK, style.CREAM))
    columns = [*ours, *users_columns(check.plan.intervals, [column.heading for column in ours])]
    return TableSheet(INTERVALS_SHEET, columns, frozen_columns=len(labels), highlights=highlights)
