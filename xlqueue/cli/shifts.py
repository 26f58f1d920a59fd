"""Define the command `xlqueue shifts`."""

from pathlib import Path
from typing import Any

import click

from xlqueue.cli.flags import FileCommand, file_and_output, finish, plan_flags, request_from, setting_flags
from xlqueue.cli.terminal import Terminal
from xlqueue.inputs.declarations import SHIFT_SETTINGS
from xlqueue.jobs.shifts import run_shifts


@click.command(
    cls=FileCommand,
    epilog="""\b
A shift is a length, then any of these, with ; between them:
  break=30min         unpaid, so leave it out of shrinkage
  after=3h-5h         when the break may start  [default: the middle third]
  starts=07:00-12:00  when the shift may start; or a list, such as 06:00,14:00
  most=10             how many may start in one day
  cost=1.1            what each of its paid hours costs  [default: 1]
  name=Early          what to call it

\b
Examples:
  xlqueue shifts forecast.xlsx --patience 120 --shift "8.5h; break=30min" --shift "4h; most=10"
  xlqueue shifts forecast.xlsx --settings centre.toml --daily --floor 70%

Exit status: 0 done; 1 written, but some rows could not be planned or miss a limit;
2 nothing could be done.""",
)
@file_and_output("shifts")
@click.option("--shift", "shifts", multiple=True, metavar="TEXT", help="A kind of shift; repeat as needed.")
@setting_flags(setting for setting in SHIFT_SETTINGS.values() if setting.name != "shifts")
@click.option(
    "--intervals",
    is_flag=True,
    help="Give CSV a row for each interval, for xlqueue simulate, and not a row for each shift.",
)
@plan_flags
def command(file: Path, output: str | None, intervals: bool, **flags: Any) -> None:
    """Choose the cheapest shifts that cover the agents that xlqueue plan would schedule for FILE.

    Each queue has its own agents. These are shifts, not named people.
    """
    request = request_from(file, output, flags, "shifts")
    shift_flags = {name: flags[name] for name in SHIFT_SETTINGS}
    # A flag that can be repeated gives an empty tuple when it is left out.
    shift_flags["shifts"] = flags["shifts"] or None
    schedule, report = run_shifts(request, shift_flags, Terminal(), csv_by_interval=intervals)
    misses_a_limit = any(faults.any() for faults in schedule.faults)
    finish(request, report, is_partial=bool(schedule.plan.problems) or misses_a_limit)
