"""Run the job simulate: check a file's plan or roster by simulating its days."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from xlqueue.inputs.numbers import parse_switch
from xlqueue.jobs.listener import SILENT, Listener
from xlqueue.jobs.request import AnyPath, FileOrTable, Request
from xlqueue.jobs.runner import deliver, staff_file
from xlqueue.planning.simulation.effort import DAYS
from xlqueue.planning.simulation.simulated_plan import SimulatedPlan, check_plan
from xlqueue.planning.simulation.summary import simulated_totals
from xlqueue.report.columns import as_arrays
from xlqueue.report.report import Report
from xlqueue.report.simulation.describe import describe_simulation


@dataclass(frozen=True)
class SimulationResult:
    """What a file's plan or roster achieved in simulation, as `xlqueue.simulate_plan` returns it."""

    #: The columns of the CSV output, by name. Numbers are NaN in a row that has none.
    intervals: dict[str, NDArray[Any]]
    #: Each queue's totals, by its name, which is "" where the file names none.
    queues: dict[str, dict[str, float]]
    days: int
    #: Why each row that could not be simulated could not, by its place in `intervals`.
    problems: dict[int, str]
    understood: list[str]
    warnings: list[str]


def simulate_plan(
    file: FileOrTable,
    output: AnyPath | None = None,
    *,
    days: int | None = None,
    repair: bool = False,
    overtime: bool = False,
    settings: AnyPath | None = None,
    columns: Mapping[str, str] | None = None,
    **flags: object,
) -> SimulationResult:
    """Simulate a file's plan or roster, as `xlqueue simulate` does. Nothing is printed.

    Parameters
    ----------
    file, output, settings, columns, flags
        As for `plan`.
    days
        How many times to simulate the whole file; by default, enough for a few seconds.
    repair
        Whether to add agents where the targets are missed.
    overtime
        Whether agents whose shift ends finish their call on top of the roster's number.

    Returns
    -------
    The columns and each queue's totals, in seconds and fractions.

    Examples
    --------
    >>> result = simulate_plan("examples/morning-ramp.csv", patience=180, days=50)
    >>> round(result.queues[""]["promised_service_level"], 2)
    0.81
    """
    request = Request.from_python(file, output, settings, columns, flags)
    check, report = run_simulation(request, days, repair, overtime)
    totals = simulated_totals(check)
    queues = {
        queue: {name: float(values[index]) for name, values in totals.items()}
        for index, queue in enumerate(check.plan.intervals.queues)
    }
    return SimulationResult(
        intervals=as_arrays(report.intervals()),
        queues=queues,
        days=check.days,
        problems=report.provenance.problems,
        understood=report.provenance.understood,
        warnings=report.warnings,
    )


def run_simulation(
    request: Request, days: object, repair: object, overtime: object, listener: Listener = SILENT
) -> tuple[SimulatedPlan, Report]:
    """Simulate the roster in a request's file, or else its plan, and return the results and their report.

    The report is written to the request's output file, if it names one. `days` is how many times to simulate
    the file, or None for the default. `repair` adds agents where targets are missed, and `overtime` lets
    agents whose shift ends finish their calls on top of the roster. All three are parsed from what the user
    typed.
    """
    day_count = None if days is None else DAYS.parse(days)
    with_repair = parse_switch(repair or False, "repair")
    with_overtime = parse_switch(overtime or False, "overtime")
    plan = staff_file(request, listener)
    check = check_plan(plan, day_count, with_repair, with_overtime, listener.progress)
    report = describe_simulation(check, request.file, listener.wording)
    deliver(report, check.plan, request, listener, "Not simulated")
    return check, report
