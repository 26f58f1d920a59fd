"""The plan of a file: its intervals and settings, staffed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from xlqueue.errors import XlqueueError
from xlqueue.inputs.settings import Settings
from xlqueue.messages import AnyMessage, Message
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.planning.demand.demand import Demand
from xlqueue.planning.demand.other_work import other_work_columns
from xlqueue.planning.demand.staffed import Staffed, staff_rows
from xlqueue.planning.plan.deferred import staff_deferred, suggest_deferring
from xlqueue.planning.simulation_order import file_days
from xlqueue.reading.intervals import Intervals


@dataclass(frozen=True)
class Plan(Staffed):
    intervals: Intervals
    settings: Settings
    #: What looks wrong in the file or in the settings.
    file_warnings: tuple[AnyMessage, ...]
    #: Results that only some queues have, such as a backlog, with NaN in the other rows.
    further: Mapping[str, Floats]

    @property
    def deferred(self) -> Bools:
        return self.demand["deferred"].astype(bool)

    @property
    def over_under(self) -> Floats:
        """Agents on the roster less those to schedule, both before shrinkage."""
        return self.intervals.rostered - self.scheduled


def make_plan(intervals: Intervals, settings: Settings, advance: Callable[[int], None] | None = None) -> Plan:
    """`advance` is told each time how many more rows are done. Raises if nothing can be staffed."""
    warnings = [*intervals.warnings, *settings.check_queues(intervals.queues)]
    demand = demand_of(intervals, settings)
    deferred = demand["deferred"].astype(bool)
    staffed = staff_rows(demand, intervals.readable & ~deferred, advance)
    further = other_work_columns(staffed)
    warnings += staff_deferred(staffed, intervals.readable & deferred, intervals, settings, further)
    warnings += suggest_deferring(staffed, intervals)
    unread = {row: problem.message for row, problem in intervals.problems.items()}
    problems = dict(sorted((unread | staffed.problems).items()))
    if problems and not (staffed.agents > 0).any():
        first = next(iter(problems.values()))
        raise XlqueueError(Message("No row with calls could be planned. The first: {first}", first=first))
    parts = vars(replace(staffed, problems=problems))
    return Plan(
        **parts, intervals=intervals, settings=settings, file_warnings=tuple(warnings), further=further
    )


def demand_of(intervals: Intervals, settings: Settings) -> Demand:
    options = settings.options(intervals.queues)
    demand = Demand(intervals.columns, options, intervals.queue_index, partial(file_days, intervals))
    if not (demand.has("min_agents") and intervals.blank.any()):
        return demand
    # Blank calls are closed hours, which need nobody.
    least = np.where(intervals.blank, 0.0, demand["min_agents"])
    return demand.with_own(min_agents=least)
