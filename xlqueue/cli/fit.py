"""Define the command `xlqueue fit`."""

from pathlib import Path
from typing import Any

import click

from xlqueue.cli.terminal import Terminal, say
from xlqueue.cli.wording import COMMAND_LINE_WORDING
from xlqueue.inputs.declarations import INPUTS
from xlqueue.jobs.fit import run_fit
from xlqueue.reading.cells.calendar import DATE_ORDERS
from xlqueue.reading.logs.call_log import LogLayout
from xlqueue.report.fit.text import fit_json, fit_lines

_UNITS = click.Choice(["s", "min", "ms"])


@click.command(
    epilog="""\b
Examples:
  xlqueue fit calls.csv
  xlqueue fit calls.xlsx --handle "Talk+Hold+Wrap" -o fit.xlsx
  xlqueue fit calls.csv --wait "Queue time" --outcome Result --abandoned Lost --answered Answered --json

Exit status: 0 done; 1 fitted, but some cells could not be read; 2 nothing could be done."""
)
@click.argument("log", type=click.Path(path_type=Path, readable=False))
@click.option("--wait", metavar="HEADER", help="The column of each call's time in the queue.")
@click.option("--outcome", metavar="HEADER", help="The column that says how each call ended.")
@click.option(
    "--abandoned",
    multiple=True,
    metavar="VALUE",
    help="The outcome of a call that hung up. Repeat it for several.",
)
@click.option(
    "--answered",
    multiple=True,
    metavar="VALUE",
    help="The outcome of an answered call; any others are left out.  [default: all but --abandoned]",
)
@click.option(
    "--handle", metavar="HEADER", help="The column of handle times, or several to add, as Talk+Wrap; or none."
)
@click.option("--queue", metavar="HEADER", help="The column of queues, each to be fitted apart; or none.")
@click.option("--wait-unit", type=_UNITS, help="Unit of bare numbers in the waits.")
@click.option("--aht-unit", type=_UNITS, help="Unit of bare numbers in the handle times.")
@click.option("--decimal", type=click.Choice(["point", "comma"]), help=INPUTS["decimal"].help)
@click.option("--date-order", type=click.Choice(DATE_ORDERS), help=INPUTS["date_order"].help)
@click.option("--sheet", metavar="NAME", help="The sheet to read.  [default: the first with a log]")
@click.option("--encoding", metavar="NAME", help="Encoding of a text file, such as cp1252.")
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path, readable=False),
    metavar="FILE",
    help="A .xlsx report with charts.",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def command(log: Path, output: Path | None, as_json: bool, **layout: Any) -> None:
    """Estimate callers' patience from LOG, a spreadsheet or CSV with a row for each call.

    It finds its own columns where they are clear, and the flags override it.
    """
    fit = run_fit(log, LogLayout(**layout), output, Terminal())
    say([fit_json(fit, COMMAND_LINE_WORDING)] if as_json else fit_lines(fit), err=False)
    if output:
        say([f"Wrote {output}"])
    if not fit.is_whole:
        click.get_current_context().exit(1)
