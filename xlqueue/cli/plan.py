"""xlqueue plan"""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from xlqueue.cli.flags import FileCommand, file_and_output, finish, plan_flags, request_from
from xlqueue.cli.terminal import Terminal
from xlqueue.cli.wording import COMMAND_LINE_WORDING
from xlqueue.jobs.plan import run_plan
from xlqueue.planning.plan.summary import (
    about_other_work,
    against_erlang_c,
    against_the_roster,
    fte_basis,
    scope,
)
from xlqueue.planning.plan.totals import PlanTotals
from xlqueue.planning.plan.views import period_labels
from xlqueue.report.plan.output import plan_table
from xlqueue.report.plan.tables import has_line_limit, title_of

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
    plan_totals, _ = run_plan(request, Terminal())
    finish(
        request.output,
        lambda: plan_table(plan_totals.plan, COMMAND_LINE_WORDING),
        _summary(plan_totals),
        bool(plan_totals.plan.problems),
    )


def _summary(plan_totals: PlanTotals) -> Iterator[str]:
    yield scope(plan_totals)
    for name, pattern in _FORMATS.items():
        value = plan_totals.overall[name]
        if math.isfinite(value) and (name != "p_block" or has_line_limit(plan_totals.plan)):
            yield f"  {title_of(name):<16}{value:>14{pattern}}"
    yield f"FTE: {fte_basis(plan_totals)}"
    if plan_totals.is_from_totals and plan_totals.has_months:
        for month, fte in zip(
            period_labels(plan_totals.timeline, "month"), plan_totals.by_period("month")["fte"], strict=True
        ):
            yield f"  {month:<16}{fte:>14,.1f}"
    yield against_erlang_c(plan_totals)
    yield from against_the_roster(plan_totals)
    yield from about_other_work(plan_totals)
