"""Describe a schedule of shifts as a report."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from xlqueue.messages import Wording
from xlqueue.output_columns import INTERVALS_SHEET
from xlqueue.planning.plan.summary import scope
from xlqueue.planning.shifts.schedule import Schedule
from xlqueue.planning.shifts.summary import shift_assumptions, shift_findings
from xlqueue.planning.shifts.totals import overall_totals, queue_totals
from xlqueue.planning.shifts.warnings import shift_warnings
from xlqueue.report.columns import Columns, OutputColumn, as_records, declared_columns, labelled_records
from xlqueue.report.interval_table import for_sheet
from xlqueue.report.plan.sheets import labelled_by_queue_and_day
from xlqueue.report.queue_table import QueueTable
from xlqueue.report.report import Provenance, Report, WorkbookContents
from xlqueue.report.sheets import ChartRow, Headline, PageSheet, TableSheet
from xlqueue.report.shifts.charts import roster_days, timeline_page
from xlqueue.report.shifts.tables import cover_values, shift_values, shift_values_as_text

_CAPTIONS = {
    "paid_hours": "Paid hours",
    "efficiency": "Efficiency",
    "service_level": "Service level",
    "shifts_worked": "Shifts worked",
    "hours_saved": "Hours saved by the daily target",
}
_ORDER_ON_SHEET = (
    "queue",
    "shift",
    "start",
    "end",
    "break_start",
    "break_end",
    "agents",
    "paid_hours",
    "cost",
)


def describe_shifts(schedule: Schedule, source: Path, wording: Wording, *, csv_by_interval: bool) -> Report:
    """Return the report of the shifts that were chosen for the file `source`.

    A workbook and JSON hold both the shifts and the intervals. CSV holds the shifts, or with
    `csv_by_interval` the intervals.
    """
    findings = wording.word_all(shift_findings(schedule))
    return Report(
        "Shifts",
        scope=scope(schedule.plan_totals),
        findings=findings,
        warnings=wording.word_all(shift_warnings(schedule)),
        assumptions=shift_assumptions(schedule),
        provenance=Provenance.of(schedule.plan, "shifts", source, wording),
        intervals=lambda: declared_columns(cover_values(schedule, wording)),
        json_members=lambda: {"findings": findings, **_json_totals(schedule)},
        workbook=lambda: _workbook(schedule, wording),
        csv_in_place_of_intervals=None if csv_by_interval else lambda: shift_table(schedule),
    )


def shift_table(schedule: Schedule) -> Columns:
    """Return the table with a row for each shift used, for CSV, JSON and Python.

    It has the queue, the shift's name, its start, end and break as text, its agents, and their paid hours and
    cost.
    """
    return declared_columns(shift_values_as_text(schedule))


def _json_totals(schedule: Schedule) -> dict[str, object]:
    """Return a schedule's members for JSON: "totals", "queues" and "shifts".

    "totals" has the overall totals by name. The others list a dictionary for each queue's totals, and for
    each shift used.
    """
    return {
        "totals": overall_totals(schedule),
        "queues": labelled_records("queue", schedule.plan.intervals.queues, queue_totals(schedule)),
        "shifts": as_records(shift_table(schedule)),
    }


def _workbook(schedule: Schedule, wording: Wording) -> WorkbookContents:
    """Return what the workbook of a schedule of shifts shows, besides the text that every report has.

    Summary gets headline figures, a chart of agents on shift against need on the busiest day, and totals by
    queue. The other sheets are Shifts, Timeline, By queue if queues are many, By day if days are several, and
    Intervals.
    """
    queue_table = QueueTable("By queue", schedule.plan.intervals.queues, queue_totals(schedule))
    days = roster_days(schedule)
    busiest = max(days, key=lambda day: day.intervals["Cover"].sum(), default=None)
    labels, results = for_sheet(cover_values(schedule, wording))
    return WorkbookContents(
        widths=queue_table.widths,
        headlines=list(_headlines(schedule)),
        chart=ChartRow([busiest.cover()], rows=18) if busiest else None,
        totals=queue_table.on_summary(),
        sheets=[
            _shift_sheet(schedule),
            PageSheet("Timeline", queue_table.widths, list(timeline_page(days))),
            *queue_table.own_sheets(),
            *_day_sheets(schedule),
            TableSheet(INTERVALS_SHEET, [*labels, *results], frozen_columns=len(labels)),
        ],
        chart_points=[points for day in days for points in (day.intervals, day.shifts)],
    )


def _headlines(schedule: Schedule) -> Iterator[Headline]:
    """Yield the large figures for the top of a schedule's Summary sheet, except any that is missing or NaN.

    They are paid hours, efficiency, service level, shifts worked, and the hours saved by a daily target.
    """
    totals = overall_totals(schedule)
    for name, caption in _CAPTIONS.items():
        value = totals.get(name, math.nan)
        if not math.isnan(value):
            yield Headline(caption, value, OutputColumn.declared(name, [value]).number_format)


def _shift_sheet(schedule: Schedule) -> TableSheet:
    """Return the sheet Shifts, with the queue, name, times, agents, hours and cost of each shift used.

    A column that is blank or zero in every row is left out, except for the shift's name.
    """
    values = shift_values(schedule)
    columns = []
    for name in _ORDER_ON_SHEET:
        column = OutputColumn.declared(name, values[name])
        if name == "agents":
            # Headed "Agents", this column would be read by `simulate` as a second roster.
            column = replace(column, sheet_heading="Agents needed")
        if name == "shift" or any(column.values):
            columns.append(column)
    return TableSheet("Shifts", columns)


def _day_sheets(schedule: Schedule) -> Iterator[TableSheet]:
    """Yield the sheet By day, with a row for each day of each queue, or nothing if there is only one day.

    It has the hours required, the hours on shift, and the service level and abandonment that the shifts give.
    The column of queues is left out if none has a name.
    """
    if len(schedule.plan_totals.timeline.days) == 1:
        return
    values, totals = labelled_by_queue_and_day(schedule.plan_totals)
    if not any(schedule.plan.intervals.queues):
        del values["queue"]
    values["required_hours"] = totals["scheduled_hours"]
    values["hours_on_shift"] = totals["rostered_hours"]
    values["service_level"] = totals["roster_service_level"]
    values["abandon"] = totals["roster_abandon"]
    yield TableSheet("By day", declared_columns(values), frozen_columns=1)
