"""Staff every row of a file: its calls interval by interval, and its deferred work as a whole."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from xlqueue.errors import XlqueueError
from xlqueue.inputs.settings import Settings
from xlqueue.messages import AnyMessage, Message
from xlqueue.numerics.arrays import Floats
from xlqueue.planning.demand.file_demand import FileDemand
from xlqueue.planning.demand.other_work import other_work_columns
from xlqueue.planning.demand.staffed import Staffed, staff_rows
from xlqueue.planning.plan.deferred import staff_deferred, suggest_deferring
from xlqueue.progress import Advance
from xlqueue.reading.intervals import Intervals


@dataclass(frozen=True)
class Plan(Staffed):
    """The staffed rows of a file. Its roster is `demand.rostered`, which a job may replace."""

    #: The file as it was read.
    intervals: Intervals
    settings: Settings
    #: What looks wrong in the file or in the settings.
    file_warnings: tuple[AnyMessage, ...]
    #: The results that only blended or deferred queues have, such as a backlog, with NaN in other rows.
    back_office_columns: Mapping[str, Floats]

    @property
    def over_under(self) -> Floats:
        """Return the agents on the roster less those to schedule, both before shrinkage."""
        return self.demand.rostered - self.scheduled

    @property
    def has_line_limit(self) -> bool:
        """Tell whether a call can be blocked in any row, so that blocking is worth showing."""
        return bool(self.demand.has_line_limit.any())


def make_plan(file: FileDemand, advance: Advance | None = None) -> Plan:
    """Staff a file's rows. `advance` is told each time how many more are done.

    A row that cannot be read or solved gets a reason in `problems`. Raise XlqueueError if that leaves no
    row that needs agents.
    """
    intervals = file.intervals
    staffed = staff_rows(file.demand, intervals.readable & ~file.demand.is_deferred, advance)
    back_office_columns = other_work_columns(staffed)
    deferred_warnings = staff_deferred(file, staffed, back_office_columns)

    problems = dict(sorted((file.problems | staffed.problems).items()))
    if problems and not (staffed.agents > 0).any():
        first = next(iter(problems.values()))
        raise XlqueueError(Message("No row with calls could be planned. The first: {first}", first=first))
    return Plan(
        **vars(replace(staffed, problems=problems)),
        intervals=intervals,
        settings=file.settings,
        file_warnings=(*file.warnings, *deferred_warnings, *suggest_deferring(file)),
        back_office_columns=back_office_columns,
    )
