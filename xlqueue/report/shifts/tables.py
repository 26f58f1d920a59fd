"""A roster's tables. Columns are named as CSV and JSON name them."""

from dataclasses import replace
from datetime import datetime

import numpy as np

from xlqueue.messages import Wording
from xlqueue.numerics.arrays import Floats
from xlqueue.planning.shifts.schedule import Schedule
from xlqueue.report.columns import OutputColumn
from xlqueue.report.plan.tables import figures, interval_columns
from xlqueue.report.style import HUNDREDTHS, PERCENT

#: The plan's columns that are left out, and those that the roster's take the name of.
_OF_THE_PLAN = ("agents", "service_level", "abandon", "asa", "occupancy", "p_block", "erlang_c_agents")
_RENAMED = {"scheduled": "required", "rostered": "scheduled"}


def column(name: str, values: Floats) -> OutputColumn:
    if name in ("paid_hours", "cost", "bound", "covering_hours", "hours_saved") and (values % 1).any():
        return OutputColumn(name, values, HUNDREDTHS)
    return (
        OutputColumn(name, values, PERCENT)
        if name in ("efficiency", "lowest_service_level")
        else figures(name, values)
    )


def shift_table(schedule: Schedule, as_text: bool = True) -> list[OutputColumn]:
    """A row for each shift used. Its paid hours and its cost are those of all its agents."""
    names = ("queue", "shift", "start", "end", "break_start", "agents", "paid_hours", "cost", "break_end")
    rows = []
    for team in schedule.teams:
        queue, placed = schedule.plan.intervals.queues[team.queue_hours.queue], team.roster.placed
        for kind, *seconds, agents in zip(*placed, team.roster.agents, strict=True):
            shift, moments = team.shifts[kind], map(team.queue_hours.moment, seconds)
            start, *pause, end = (
                each.isoformat() if as_text and isinstance(each, datetime) else each for each in moments
            )
            break_start, break_end = pause if shift.break_length else ("", "")
            paid = agents * shift.paid_hours
            rows.append(
                (queue, shift.name, start, end, break_start, agents, paid, paid * shift.cost, break_end)
            )
    cells = {name: [row[index] for row in rows] for index, name in enumerate(names)}
    return [
        column(name, np.array(values, dtype=float)) if name in names[5:8] else OutputColumn(name, values)
        for name, values in cells.items()
    ]


def cover_table(schedule: Schedule, wording: Wording) -> list[OutputColumn]:
    """A row for each interval of the input, with all that `simulate` needs to play the roster."""
    plan, columns = schedule.plan, []
    for each in interval_columns(plan, wording, with_settings=True):
        if each.name == "calls":
            # Closed hours stay blank.
            each = replace(each, values=np.where(plan.intervals.blank, np.nan, plan.intervals.calls))
        if each.name not in _OF_THE_PLAN:
            columns.append(replace(each, name=_RENAMED.get(each.name, each.name.removeprefix("roster_"))))
    return sorted(columns, key=lambda each: each.name in ("limited_by", "note"))
