"""The whole job: a planner's file in, a plan out."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from xlqueue.jobs.listener import SILENT, Listener
from xlqueue.jobs.request import AnyPath, FileOrTable, Request, staff_file
from xlqueue.messages import PYTHON_WORDING, AnyMessage
from xlqueue.planning.plan.totals import PlanTotals
from xlqueue.planning.plan.warnings import first_problems, warnings_about
from xlqueue.report.columns import as_arrays
from xlqueue.report.plan.output import plan_table, write_plan


@dataclass(frozen=True)
class PlanResult:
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
    plan_totals, warnings = run_plan(Request.from_python(file, output, settings, columns, flags))
    made = plan_totals.plan
    return PlanResult(
        intervals=as_arrays(plan_table(made, PYTHON_WORDING)),
        totals=plan_totals.overall,
        problems=PYTHON_WORDING.word_each(made.problems),
        understood=PYTHON_WORDING.word_all(made.intervals.understood),
        warnings=PYTHON_WORDING.word_all(warnings),
    )


def run_plan(request: Request, listener: Listener = SILENT) -> tuple[PlanTotals, list[AnyMessage]]:
    """The plan with its totals, and its warnings."""
    made = staff_file(request, listener)
    plan_totals, warnings = PlanTotals(made), warnings_about(made)
    listener.warn(warnings)
    listener.tell_rows_not_planned(first_problems(made))
    if request.output:
        with listener.progress("Writing", len(made.intervals)) as advance:
            write_plan(request.output, request.file, plan_totals, warnings, listener.wording, advance)
    return plan_totals, warnings
