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
    """Return the report of a simulation of the file `source`."""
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
    """Return the command that repeats a simulation, with the flags that a settings file cannot hold."""
    command = f"simulate --days {check.days}"
    if check.repaired:
        command += " --repair"
    if check.overtime:
        command += " --overtime"
    return command


def _queue_records(check: SimulatedPlan) -> list[dict[str, object]]:
    """Return each queue's name and totals, as JSON has them."""
    return labelled_records("queue", check.plan.intervals.queues, simulated_totals(check))


def _workbook(check: SimulatedPlan, wording: Wording) -> WorkbookContents:
    """Return the figures, charts and sheets of a simulation's workbook."""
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
    """Yield the intervals judged, the real misses and the hours, and what any repair changes."""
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
    """Describe the sheet Intervals, on which a missed verdict is red and an unclear one is cream."""
    labels, results = for_sheet(simulation_values(check, wording))
    ours = [*labels, *results]
    highlights = []
    for verdict in ["verdict", "repaired_verdict"] if check.repaired else ["verdict"]:
        highlights.append(Highlight(verdict, MISSED, style.WHITE, style.RED))
        highlights.append(Highlight(verdict, UNCLEAR, style.INK, style.CREAM))
    columns = [*ours, *users_columns(check.plan.intervals, [column.heading for column in ours])]
    return TableSheet(INTERVALS_SHEET, columns, frozen_columns=len(labels), highlights=highlights)
