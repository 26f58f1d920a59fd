"""Define the command `xlqueue measures`."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import click
import numpy as np

from xlqueue.cli.flags import Command, setting_flags
from xlqueue.cli.terminal import say
from xlqueue.errors import OutOfRangeError
from xlqueue.inputs.declarations import INPUTS, OPTIONS
from xlqueue.inputs.settings import read_section, values_of
from xlqueue.planning.demand import questions
from xlqueue.planning.demand.batches import solve_rows
from xlqueue.planning.demand.demand import Demand
from xlqueue.queueing.steady.solution import PLANNER_MEASURES, SHARES
from xlqueue.report.plain import json_text

_REQUIRED = ("calls", "minutes", "aht", "agents")
#: In seconds.
_DEFAULT_WITHIN = 20.0


def _required(name: str) -> Callable[[Command], Command]:
    """Return click's option for an input that must be given."""
    return click.option(f"--{name}", required=True, metavar="N", help=INPUTS[name].help)


@click.command(
    epilog="""\b
Examples:
  xlqueue measures --calls 100 --minutes 30 --aht 180 --agents 14
  xlqueue measures --calls 100 --minutes 30 --aht 3:00 --agents 12 --patience 120 --within 30
  xlqueue measures --calls 102 --minutes 1 --aht 60 --agents 100 --patience "erlang(60, k=2)" --json"""
)
@_required("calls")
@_required("minutes")
@_required("aht")
@_required("agents")
@setting_flags([INPUTS["within"], INPUTS["patience"]])
@click.option("--json", "as_json", is_flag=True, help="Print JSON, with shares as fractions.")
@setting_flags(OPTIONS.values())
def command(as_json: bool, **flags: Any) -> None:
    """Show what a number of agents achieves in one interval."""
    interval = {name: np.array([INPUTS[name].parse(flags.pop(name))]) for name in _REQUIRED}
    options = {"within": _DEFAULT_WITHIN} | values_of(read_section(flags))
    demand = Demand(interval, [options], options_index=np.zeros(1, dtype=np.intp))
    columns, problems = solve_rows(demand, questions.measures)
    if problems:
        raise OutOfRangeError(problems[0])
    measures = {name: float(values[0]) for name, values in columns.items()}
    if math.isinf(measures["asa"]):
        agents = demand["agents"][0]
        load = demand.queue.load[0]
        say([f"{agents:g} agents cannot clear {load:.6g} Erlangs, so waits have no end."], "Warning: ")
    click.echo(json_text(measures) if as_json else "\n".join(_measure_lines(measures)))


def _measure_lines(measures: dict[str, float]) -> Iterator[str]:
    """Yield a line with each measure's name and value, in order.

    After the last of `PLANNER_MEASURES` comes a heading for the rest, which are among callers who enter the
    system.
    """
    for name, value in measures.items():
        yield f"{name:<20}{_value_text(name, value)}"
        if name == PLANNER_MEASURES[-1]:
            yield "\nAmong callers who enter the system:"


def _value_text(name: str, value: float) -> str:
    """Return a measure's value to two decimals, right-aligned in 12 characters, with any unit after it.

    A share is a percentage, a wait is in "s", its variance is in "s²", and infinity is "endless".
    """
    if name in SHARES:
        return f"{value:>12.2%}"
    if math.isinf(value):
        return f"{'endless':>12}"
    unit = ""
    if name == "asa" or name.startswith("wait_"):
        unit = " s²" if name.endswith("_var") else " s"
    return f"{value:>12,.2f}{unit}"
