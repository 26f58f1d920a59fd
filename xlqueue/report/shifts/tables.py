"""Build a schedule's two tables: one of the shifts, and one of the intervals that they cover."""

from collections.abc import Iterator
from datetime import datetime

import numpy as np

from xlqueue.messages import Wording
from xlqueue.planning.shifts.schedule import Schedule, Team
from xlqueue.report.columns import Values
from xlqueue.report.plan.tables import interval_values

_SHIFT_COLUMNS = (
    "queue",
    "shift",
    "start",
    "end",
    "break_start",
    "agents",
    "paid_hours",
    "cost",
    "break_end",
)
_NUMBER_COLUMNS = ("agents", "paid_hours", "cost")
#: The plan's own results, which the table of intervals leaves out in favour of the roster's.
_OF_THE_PLAN = ("agents", "service_level", "abandon", "asa", "occupancy", "p_block", "erlang_c_agents")
#: `simulate` and `plan` read the column "scheduled" as a roster, so that name goes to the shifts' cover.
_RENAMED = {"scheduled": "required", "rostered": "scheduled"}


def shift_values(schedule: Schedule) -> dict[str, Values]:
    """Return by name the columns of a table with a row for each shift used.

    They are the queue, the shift's name, its start and end, its break's start and end ("" with no break), its
    agents, and the paid hours and cost of them all. Times are datetimes where the input has dates, and
    otherwise text such as "Tue 08:00".
    """
    queues = schedule.plan.intervals.queues
    rows = [row for team in schedule.teams for row in _shift_rows(team, queues[team.queue_hours.queue])]
    values: dict[str, Values] = {name: [row[name] for row in rows] for name in _SHIFT_COLUMNS}
    for name in _NUMBER_COLUMNS:
        values[name] = np.array(values[name], dtype=float)
    return values


def shift_values_as_text(schedule: Schedule) -> dict[str, Values]:
    """Return by name the columns of a table with a row for each shift used, with its times as text.

    They are the queue, the shift's name, its times and its break's, its agents, and their paid hours and
    cost. A time is in ISO form where the input has dates, and otherwise such as "Tue 08:00".
    """
    values = shift_values(schedule)
    for name in ("start", "end", "break_start", "break_end"):
        values[name] = [time.isoformat() if isinstance(time, datetime) else time for time in values[name]]
    return values


def _shift_rows(team: Team, queue: str) -> Iterator[dict[str, object]]:
    """Yield a dictionary for each kind of shift, at each start and break time, that one queue's roster uses.

    It has "queue", "shift" (the name), "start", "end", "break_start" and "break_end" ("" with no break),
    "agents", and the "paid_hours" and "cost" of all those agents. Times are datetimes, or text if undated.
    """
    roster = team.roster
    placed = roster.placed
    moment = team.queue_hours.moment
    for index, agents in enumerate(roster.agents):
        shift = team.shifts[placed.kind[index]]
        paid_hours = agents * roster.hours_an_agent[index]
        yield {
            "queue": queue,
            "shift": shift.name,
            "start": moment(placed.start[index]),
            "end": moment(placed.end[index]),
            "break_start": moment(placed.break_start[index]) if shift.break_length else "",
            "break_end": moment(placed.break_end[index]) if shift.break_length else "",
            "agents": agents,
            "paid_hours": paid_hours,
            "cost": paid_hours * shift.cost,
        }


def cover_values(schedule: Schedule, wording: Wording) -> dict[str, Values]:
    """Return by name the columns of a schedule's table of intervals, which `xlqueue simulate` can read back.

    "required" is the plan's agents to schedule, "scheduled" is the agents on shift, and the measures of
    service are those that the shifts achieve. The inputs are repeated, even if given only as settings, except
    for a patience given so. Calls are NaN where the input left them blank.
    """
    intervals = schedule.plan.intervals
    of_the_plan = interval_values(schedule.plan, wording, with_settings=True)
    values = {
        _RENAMED.get(name, name.removeprefix("roster_")): column
        for name, column in of_the_plan.items()
        if name not in _OF_THE_PLAN
    }
    # Closed hours stay blank.
    values["calls"] = np.where(intervals.blank, np.nan, intervals.calls)
    # The columns of text go last.
    for name in ("limited_by", "note"):
        values[name] = values.pop(name)
    return values
