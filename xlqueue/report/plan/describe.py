"""Describe a plan as a report."""

from pathlib import Path

from xlqueue.messages import Wording
from xlqueue.planning.plan.assumptions import assumptions
from xlqueue.planning.plan.over_time import period_labels
from xlqueue.planning.plan.summary import findings, scope
from xlqueue.planning.plan.totals import PlanTotals
from xlqueue.planning.plan.warnings import plan_warnings
from xlqueue.report.columns import labelled_records
from xlqueue.report.interval_table import for_csv
from xlqueue.report.plan.charts import chart_page, charted_parts
from xlqueue.report.plan.heat_maps import heat_map_sheets
from xlqueue.report.plan.sheets import interval_sheets, total_sheets
from xlqueue.report.plan.summary import WIDTHS, headlines, summary_tables
from xlqueue.report.plan.tables import interval_values
from xlqueue.report.report import Provenance, Report, WorkbookContents
from xlqueue.report.sheets import ChartRow, PageSheet


def describe_plan(plan_totals: PlanTotals, source: Path, wording: Wording) -> Report:
    """Return the report of a plan made from the file `source`, which is ready to write but not yet written.

    It has findings, warnings and assumptions, and functions that build the table of intervals, the totals for
    JSON and the workbook. `wording` turns messages into text.
    """
    plan = plan_totals.plan
    return Report(
        "Staffing plan",
        scope=scope(plan_totals),
        findings=findings(plan_totals),
        warnings=wording.word_all(plan_warnings(plan)),
        assumptions=assumptions(plan_totals),
        provenance=Provenance.of(plan, "plan", source, wording),
        intervals=lambda: for_csv(interval_values(plan, wording), plan.intervals),
        json_members=lambda: _json_members(plan_totals),
        workbook=lambda: _workbook(plan_totals, wording),
    )


def _json_members(plan_totals: PlanTotals) -> dict[str, object]:
    """Return a plan's totals for JSON: overall under "totals", and as lists in "queues", "days" and "months".

    Each entry of a list is a dictionary of a label and its totals. "months" is empty unless the plan has real
    dates, and either spans several months or was spread from totals.
    """
    days = plan_totals.timeline.days
    months = []
    if plan_totals.has_months:
        months = labelled_records("month", period_labels(days, "month"), plan_totals.by_period("month"))
    return {
        "totals": plan_totals.overall,
        "queues": labelled_records("queue", plan_totals.plan.intervals.queues, plan_totals.by_queue),
        "days": labelled_records("day", days.labels(), plan_totals.by_period("day")),
        "months": months,
    }


def _workbook(plan_totals: PlanTotals, wording: Wording) -> WorkbookContents:
    """Return what a plan's workbook shows, besides the text that every report has.

    Summary gets headline figures, a chart of calls and agents, and short tables of totals. The other sheets
    are Charts, any heat maps, any totals by queue, month and day, Intervals, and Problems if there are some.
    """
    plan = plan_totals.plan
    parts = charted_parts(plan_totals)
    whole_plan = parts[0]
    return WorkbookContents(
        widths=WIDTHS,
        headlines=headlines(plan_totals),
        chart=ChartRow([whole_plan.calls_and_agents()], rows=16),
        totals=list(summary_tables(plan_totals)),
        sheets=[
            PageSheet("Charts", WIDTHS, list(chart_page(parts, len(plan.intervals.queues)))),
            *heat_map_sheets(plan_totals),
            *total_sheets(plan_totals),
            *interval_sheets(plan, wording),
        ],
        chart_points=[part.points for part in parts],
    )
