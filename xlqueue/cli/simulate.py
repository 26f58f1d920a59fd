"""Define the command `xlqueue simulate`."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from xlqueue.cli.flags import FileCommand, file_and_output, finish, plan_flags, request_from, setting_flags
from xlqueue.cli.terminal import Terminal
from xlqueue.jobs.simulate import run_simulation
from xlqueue.output_columns import OUTPUT_COLUMNS
from xlqueue.planning.simulation.effort import DAYS
from xlqueue.planning.simulation.simulated_plan import SimulatedPlan
from xlqueue.planning.simulation.summary import simulated_totals
from xlqueue.planning.wording import queue_name

MOST_QUEUES = 8


@click.command(
    cls=FileCommand,
    epilog="""\b
Examples:
  xlqueue simulate forecast.xlsx --patience 120
  xlqueue simulate forecast.xlsx --patience 120 --repair
  xlqueue simulate roster.csv --settings centre.toml --days 500 -o results.csv

Exit status: 0 done, with or without misses; 1 written, but some rows could not be simulated or repaired;
2 nothing could be done.""",
)
@file_and_output("simulation")
@setting_flags([DAYS])
@click.option(
    "--repair", is_flag=True, help="Add agents where the targets are missed, and say what that costs."
)
@click.option(
    "--overtime",
    is_flag=True,
    help="Agents whose shift ends finish their call in overtime, while all the others go on answering. "
    "Without it, whoever finishes first leaves.",
)
@plan_flags
def command(
    file: Path, output: str | None, days: str | None, repair: bool, overtime: bool, **flags: Any
) -> None:
    """Play FILE through many times, call by call, and mark the intervals that miss their targets.

    The formulas take each interval alone. Here the queue and the calls in progress carry over. The agents
    are those of FILE's roster if it has one, and otherwise those that xlqueue plan would give.
    """
    request = request_from(file, output, flags, "simulation")
    check, report = run_simulation(request, days, repair, overtime, Terminal())
    is_left_short = check.repaired is not None and check.repaired.missed.any()
    finish(request, report, _figure_lines(check), is_partial=bool(check.plan.problems or is_left_short))


def _figure_lines(check: SimulatedPlan) -> Iterator[str]:
    """Yield three lines of a table for each of the `MOST_QUEUES` queues with the most agent hours.

    They are a heading, the service level and the abandonment. The columns are what the formulas promise, what
    was simulated and, if agents were added in a repair, what was simulated then.
    """
    totals = simulated_totals(check)
    queues = check.plan.intervals.queues
    stages = ["promised", "simulated", "repaired"] if check.repaired else ["promised", "simulated"]
    for index in check.plan_totals.largest_queues(MOST_QUEUES):
        name = queue_name(queues[index]) if len(queues) > 1 else ""
        yield _table_line(name, [stage.capitalize() for stage in stages])
        for measure in ("service_level", "abandon"):
            shares = [totals[f"{stage}_{measure}"][index] for stage in stages]
            texts = ["–" if math.isnan(share) else f"{share:.1%}" for share in shares]
            yield _table_line(OUTPUT_COLUMNS[measure].heading, texts)


def _table_line(label: str, cells: list[str]) -> str:
    """Return a line of a table: a label, cut or padded to 24 characters, and cells aligned to the right."""
    return f"  {label:<24.24}" + "".join(f"{cell:>11}" for cell in cells)
