"""xlqueue simulate"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from xlqueue.cli.flags import FileCommand, file_and_output, finish, plan_flags, request_from, setting_flags
from xlqueue.cli.terminal import Terminal
from xlqueue.cli.wording import COMMAND_LINE_WORDING
from xlqueue.jobs.simulate import run_simulation
from xlqueue.planning.simulation.simulated_plan import DAYS, SimulatedPlan
from xlqueue.planning.simulation.summary import findings, queue_totals, simulated_scope
from xlqueue.planning.wording import queue_name
from xlqueue.report.simulation.output import simulation_table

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
    check = run_simulation(request, days, repair, overtime, Terminal())
    summary = [simulated_scope(check), *_totals(check), *findings(check)]
    is_partial = bool(check.plan.problems or (check.repaired and check.repaired.missed.any()))
    finish(request.output, lambda: simulation_table(check, COMMAND_LINE_WORDING), summary, is_partial)


def _totals(check: SimulatedPlan) -> Iterator[str]:
    totals, queues = queue_totals(check), check.plan.intervals.queues
    kinds = ("promised", "simulated", *["repaired"] * bool(check.repaired))
    for index in check.plan_totals.largest_queues(MOST_QUEUES):
        name = queue_name(queues[index]) if len(queues) > 1 else ""
        yield f"  {name[:24]:<24}" + "".join(f"{kind.capitalize():>11}" for kind in kinds)
        for measure, title in (("service_level", "Service level"), ("abandon", "Abandon")):
            shares = (f"{totals[f'{kind}_{measure}'][index]:.1%}".replace("nan%", "–") for kind in kinds)
            yield f"  {title:<24}" + "".join(f"{share:>11}" for share in shares)
