"""The whole job: a planner's file in, shifts out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from numpy.typing import NDArray

from xlqueue.inputs.declarations import SHIFT_SETTINGS
from xlqueue.inputs.settings import read_section
from xlqueue.jobs.listener import SILENT, Listener
from xlqueue.jobs.request import AnyPath, FileOrTable, Request, staff_file
from xlqueue.messages import PYTHON_WORDING, AnyMessage
from xlqueue.planning.plan.warnings import first_problems
from xlqueue.planning.shifts.schedule import Schedule, make_schedule
from xlqueue.planning.shifts.summary import overall_totals, shift_warnings
from xlqueue.report.columns import as_arrays
from xlqueue.report.shifts.output import write_shifts
from xlqueue.report.shifts.tables import cover_table, shift_table


@dataclass(frozen=True)
class ShiftsResult:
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
    own = {"shifts": shifts, "daily": daily, "floor": floor, "time_limit": time_limit}
    schedule, warnings = run_shifts(Request.from_python(file, output, settings, columns, flags), own)
    return ShiftsResult(
        shifts=as_arrays(shift_table(schedule)),
        intervals=as_arrays(cover_table(schedule, PYTHON_WORDING)),
        totals=overall_totals(schedule),
        problems=PYTHON_WORDING.word_each(schedule.plan.problems),
        understood=PYTHON_WORDING.word_all(schedule.plan.intervals.understood),
        warnings=PYTHON_WORDING.word_all(warnings),
    )


def run_shifts(
    request: Request, own_flags: Mapping[str, object], listener: Listener = SILENT, by_interval: bool = False
) -> tuple[Schedule, list[AnyMessage]]:
    """The schedule and its warnings. `by_interval` gives a CSV file the intervals, and not the shifts."""
    section = read_section(own_flags, SHIFT_SETTINGS)
    plan = staff_file(request, listener)
    schedule = make_schedule(replace(plan, settings=plan.settings.overridden(section, {})), listener.progress)
    warnings = shift_warnings(schedule)
    listener.warn(warnings)
    listener.tell_rows_not_planned(first_problems(plan))
    if request.output:
        write_shifts(request.output, request.file, schedule, warnings, listener.wording, by_interval)
    return schedule, warnings
