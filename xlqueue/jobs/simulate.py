"""The whole job: a planner's file in, a simulation's results out."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from xlqueue.inputs.numbers import parse_switch
from xlqueue.jobs.listener import SILENT, Listener
from xlqueue.jobs.request import AnyPath, FileOrTable, Request, staff_file
from xlqueue.messages import PYTHON_WORDING
from xlqueue.planning.plan.warnings import first_problems
from xlqueue.planning.simulation.simulated_plan import DAYS, SimulatedPlan, check_plan
from xlqueue.planning.simulation.summary import queue_totals, warnings_about
from xlqueue.report.columns import as_arrays
from xlqueue.report.simulation.output import simulation_table, write_simulation


@dataclass(frozen=True)
class SimulationResult:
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
    check = run_simulation(
        Request.from_python(file, output, settings, columns, flags), days, repair, overtime
    )
    plan, totals = check.plan, queue_totals(check)
    queues = {
        queue: {name: float(values[index]) for name, values in totals.items()}
        for index, queue in enumerate(plan.intervals.queues)
    }
    return SimulationResult(
        intervals=as_arrays(simulation_table(check, PYTHON_WORDING)),
        queues=queues,
        days=check.days,
        problems=PYTHON_WORDING.word_each(plan.problems),
        understood=PYTHON_WORDING.word_all(plan.intervals.understood),
        warnings=PYTHON_WORDING.word_all(warnings_about(check)),
    )


def run_simulation(
    request: Request, days: object, repair: object, overtime: object, listener: Listener = SILENT
) -> SimulatedPlan:
    days_asked = None if days is None else DAYS.parse(days)
    switches = parse_switch(repair or False, "repair"), parse_switch(overtime or False, "overtime")
    check = check_plan(staff_file(request, listener), days_asked, *switches, listener.progress)
    listener.warn(warnings_about(check))
    listener.tell_rows_not_simulated(first_problems(check.plan))
    if request.output:
        write_simulation(request.output, request.file, check, listener.wording)
    return check
