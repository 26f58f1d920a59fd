"""Run the job shifts: choose the cheapest shifts that cover a planner's file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from numpy.typing import NDArray

from xlqueue.inputs.declarations import SHIFT_SETTINGS
from xlqueue.inputs.settings import read_section
from xlqueue.jobs.listener import SILENT, Listener
from xlqueue.jobs.request import AnyPath, FileOrTable, Request
from xlqueue.jobs.runner import deliver, staff_file
from xlqueue.planning.shifts.schedule import Schedule, make_schedule
from xlqueue.planning.shifts.totals import overall_totals
from xlqueue.report.columns import as_arrays
from xlqueue.report.report import Report
from xlqueue.report.shifts.describe import describe_shifts, shift_table


@dataclass(frozen=True)
class ShiftsResult:
    """The shifts for a file and what they achieve, as `xlqueue.plan_shifts` returns them."""

    #: The columns of the CSV output, by name: a row for each shift used.
    shifts: dict[str, NDArray[Any]]
    #: A row for each interval, with the roster as "scheduled". `simulate_plan` takes it as it is.
    intervals: dict[str, NDArray[Any]]
    #: "cost" is the least possible where it equals "bound".
    totals: dict[str, float]
    #: Why each row that could not be planned could not, by its place in `intervals`.
    problems: dict[int, str]
    understood: list[str]
    warnings: list[str]


def plan_shifts(
    file: FileOrTable,
    output: AnyPath | None = None,
    *,
    shifts: str | Sequence[str] | None = None,
    daily: bool | None = None,
    floor: float | str | None = None,
    time_limit: float | str | None = None,
    settings: AnyPath | None = None,
    columns: Mapping[str, str] | None = None,
    **flags: object,
) -> ShiftsResult:
    """Choose the cheapest shifts for a file's plan, as `xlqueue shifts` does.

    Parameters
    ----------
    file, output, settings, columns, flags
        As for `plan`.
    shifts
        The text of each kind of shift, unless the settings file has them.
    daily
        Whether to meet the target over each day as a whole, and not in every interval.
    floor
        With `daily`, the lowest service level of any interval: 0.6, or the target if that is lower.
    time_limit
        Seconds after which the search settles for its best roster so far.

    Returns
    -------
    The shifts, the intervals and the totals, in hours and fractions. Hours that no shift can cover raise
    OutOfRangeError.

    Examples
    --------
    >>> day = {"start": ["08:00", "09:00", "10:00", "11:00"], "calls": [60, 200, 200, 60], "aht": 180}
    >>> result = plan_shifts(day, shifts=["4h", "2h"])
    >>> result.shifts["start"].tolist(), result.shifts["agents"].tolist()
    (['08:00', '09:00'], [5.0, 9.0])
    >>> result.totals["paid_hours"], result.totals["bound"]
    (38.0, 38.0)
    """
    shift_flags = {"shifts": shifts, "daily": daily, "floor": floor, "time_limit": time_limit}
    schedule, report = run_shifts(Request.from_python(file, output, settings, columns, flags), shift_flags)
    return ShiftsResult(
        shifts=as_arrays(shift_table(schedule)),
        intervals=as_arrays(report.intervals()),
        totals=overall_totals(schedule),
        problems=report.provenance.problems,
        understood=report.provenance.understood,
        warnings=report.warnings,
    )


def run_shifts(
    request: Request,
    shift_flags: Mapping[str, object],
    listener: Listener = SILENT,
    *,
    csv_by_interval: bool = False,
) -> tuple[Schedule, Report]:
    """Staff a request's file, choose the cheapest shifts, and return that schedule and its report.

    The report is written to the request's output file, if it names one. `shift_flags` are the settings that
    only this job takes, as typed, and they beat the settings file. `csv_by_interval` gives CSV a row for each
    interval, and not for each shift. `listener` is told of progress and warnings.
    """
    shift_settings = read_section(shift_flags, SHIFT_SETTINGS)
    plan = staff_file(request, listener)
    plan = replace(plan, settings=plan.settings.overridden(shift_settings, {}))
    schedule = make_schedule(plan, listener.progress)
    report = describe_shifts(schedule, request.file, listener.wording, csv_by_interval=csv_by_interval)
    deliver(report, plan, request, listener, "Not planned")
    return schedule, report
