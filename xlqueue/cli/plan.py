"""Define the command `xlqueue plan`."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from xlqueue.cli.flags import FileCommand, file_and_output, finish, plan_flags, request_from
from xlqueue.cli.terminal import Terminal
from xlqueue.jobs.plan import run_plan
from xlqueue.output_columns import OUTPUT_COLUMNS
from xlqueue.planning.plan.assumptions import fte_basis
from xlqueue.planning.plan.over_time import period_labels
from xlqueue.planning.plan.totals import PlanTotals

#: The totals to print, each with its format.
_FORMATS = {
    "calls": ",.0f",
    "agent_hours": ",.1f",
    "scheduled_hours": ",.1f",
    "fte": ",.1f",
    "peak_agents": ",.6g",
    "service_level": ".1%",
    "abandon": ".1%",
    "asa": ",.1f",
    "occupancy": ".1%",
    "p_block": ".1%",
}


@click.command(
    cls=FileCommand,
    epilog="""\b
Examples:
  xlqueue plan forecast.xlsx
  xlqueue plan forecast.xlsx --target 90% --within 15 --patience 120 --shrinkage 30%
  xlqueue plan volumes.csv --aht 4:00 --patience "lognormal(200, scv=1.5)" --max-abandon 3%
  xlqueue plan export.csv --column "calls=Offered" --aht-unit ms -o plan.csv
  xlqueue plan forecast.xlsx --settings centre.toml -o -

Exit status: 0 done; 1 written, but some rows could not be planned; 2 nothing could be done.""",
)
@file_and_output("staffing")
@plan_flags
def command(file: Path, output: str | None, **flags: Any) -> None:
    """Staff every interval of FILE, a spreadsheet or CSV of call volumes, and write a report beside it.

    A column of FILE beats a flag for its row, and a flag beats the settings file.
    """
    request = request_from(file, output, flags, "staffing")
    plan_totals, report = run_plan(request, Terminal())
    finish(request, report, _figure_lines(plan_totals), is_partial=bool(plan_totals.plan.problems))


def _figure_lines(plan_totals: PlanTotals) -> Iterator[str]:
    """Yield a line for each finite total in `_FORMATS`, such as calls, and one on how FTE was worked out.

    Blocking is shown only where lines are limited. If the file held dated totals that were spread over
    intervals, a line with each month's FTE follows.
    """
    for name, number_format in _FORMATS.items():
        value = plan_totals.overall[name]
        applies = name != "p_block" or plan_totals.plan.has_line_limit
        if applies and math.isfinite(value):
            yield f"  {OUTPUT_COLUMNS[name].heading:<16}{value:>14{number_format}}"
    yield f"FTE: {fte_basis(plan_totals)}"
    if plan_totals.is_from_totals and plan_totals.has_months:
        months = period_labels(plan_totals.timeline.days, "month")
        for month, fte in zip(months, plan_totals.by_period("month")["fte"], strict=True):
            yield f"  {month:<16}{fte:>14,.1f}"
