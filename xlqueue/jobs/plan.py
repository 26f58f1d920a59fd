"""Run the job plan: staff every interval of a planner's file."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from xlqueue.jobs.listener import SILENT, Listener
from xlqueue.jobs.request import AnyPath, FileOrTable, Request
from xlqueue.jobs.runner import deliver, staff_file
from xlqueue.planning.plan.totals import PlanTotals
from xlqueue.report.columns import as_arrays
from xlqueue.report.plan.describe import describe_plan
from xlqueue.report.report import Report


@dataclass(frozen=True)
class PlanResult:
    """A staffed file, as `xlqueue.plan` returns it."""

    #: The columns of the CSV output, by name. Numbers are NaN in a row that could not be planned.
    intervals: dict[str, NDArray[Any]]
    totals: dict[str, float]
    #: Why each row that could not be planned could not, by its place in `intervals`.
    problems: dict[int, str]
    understood: list[str]
    warnings: list[str]


def plan(
    file: FileOrTable,
    output: AnyPath | None = None,
    *,
    settings: AnyPath | None = None,
    columns: Mapping[str, str] | None = None,
    **flags: object,
) -> PlanResult:
    """Staff every interval of a file, as `xlqueue plan` does. Nothing is printed.

    Parameters
    ----------
    file
        A spreadsheet or CSV of call volumes, or a pandas DataFrame or a mapping of columns. These are read as
        a file is, by their headers, and a DataFrame's index may hold the starts.
    output
        A .xlsx, .csv or .json file to write, if any.
    settings
        A settings file.
    columns
        The header of each role, where it is not found by itself: `{"calls": "Offered"}`.
    flags
        The command's flags, with underscores, read as it reads them: `max_abandon="5%"` or `0.05`.

    Returns
    -------
    The columns and the totals, in seconds and fractions. Where the command would exit with 2, this raises
    XlqueueError; where with 1, `problems` is not empty.

    Examples
    --------
    >>> plan("examples/morning-ramp.csv", patience=180).totals["agent_hours"]
    378.75
    >>> table = {"start": ["08:00", "08:30"], "calls": [100, 120], "aht": 180}
    >>> plan(table).intervals["agents"].tolist()
    [14.0, 16.0]
    """
    plan_totals, report = run_plan(Request.from_python(file, output, settings, columns, flags))
    return PlanResult(
        intervals=as_arrays(report.intervals()),
        totals=plan_totals.overall,
        problems=report.provenance.problems,
        understood=report.provenance.understood,
        warnings=report.warnings,
    )


def run_plan(request: Request, listener: Listener = SILENT) -> tuple[PlanTotals, Report]:
    """Staff every interval of a request's file, and return the plan with its totals, and its report.

    The report is written to the request's output file, if it names one. `listener` is told of progress, of
    warnings and of rows that could not be planned.
    """
    plan_totals = PlanTotals(staff_file(request, listener))
    report = describe_plan(plan_totals, request.file, listener.wording)
    deliver(report, plan_totals.plan, request, listener, "Not planned")
    return plan_totals, report
