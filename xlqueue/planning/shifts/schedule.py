"""The shifts for every queue of a plan, and what they achieve."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlqueue.errors import OutOfRangeError, UnreadableError
from xlqueue.inputs.declarations import Options
from xlqueue.inputs.shift_text import EXAMPLE
from xlqueue.messages import AnyMessage, Fix, Message, with_place
from xlqueue.numerics.arrays import Bools
from xlqueue.planning.demand.outcome import outcome_of
from xlqueue.planning.demand.staffed import ROSTERED, on_the_phones
from xlqueue.planning.plan.plan import Plan
from xlqueue.planning.plan.totals import PlanTotals
from xlqueue.planning.shifts.daily import DailySearch, misses_a_limit
from xlqueue.planning.shifts.queue_hours import QueueHours, hours_of_queues
from xlqueue.planning.shifts.wording import why_no_cover
from xlqueue.planning.wording import queue_name
from xlqueue.progress import Progress
from xlqueue.rostering.roster import Budget, NoCoverError, Roster, choose_shifts
from xlqueue.rostering.shift import Shift
from xlqueue.units import SECONDS_A_DAY

#: The time limit where none is given, in seconds: at least, and for each day of each queue.
LEAST_SECONDS, SECONDS_FOR_A_DAY = 60, 2


@dataclass(frozen=True)
class Team:
    """The agents of one opening."""

    queue_hours: QueueHours
    #: The settings of its queue.
    options: Options
    roster: Roster
    #: Whether the roster is for a daily target.
    is_daily: bool
    #: The cheapest cover of every interval's own target. None where there is none.
    covering: Roster | None
    #: The intervals of days that miss their daily target, or that break its floor.
    daily_faults: Bools | bool = False

    @property
    def shifts(self) -> Sequence[Shift]:
        return self.options["shifts"]


@dataclass(frozen=True)
class Schedule:
    #: With the roster of these shifts in place of any that the file has.
    plan: Plan
    teams: list[Team]
    #: The hours of the file's own roster; NaN if it has none.
    hours_in_the_file: float

    @cached_property
    def plan_totals(self) -> PlanTotals:
        return PlanTotals(self.plan)

    @cached_property
    def faults(self) -> list[Bools]:
        """For each team, the intervals in which the roster breaks a limit."""
        assert self.plan.roster
        missed = misses_a_limit(self.plan.demand, self.plan.roster)
        return [
            np.broadcast_to(team.daily_faults, len(team.queue_hours.hours))
            if team.is_daily
            else team.queue_hours.sums(missed) > 0
            for team in self.teams
        ]


def make_schedule(plan: Plan, progress: Progress) -> Schedule:
    options, found = plan.settings.options(plan.intervals.queues), list(hours_of_queues(plan))
    for queue_hours in found:
        _check_options(plan, queue_hours, options[queue_hours.queue])
    days = sum(len(np.unique(queue_hours.hours.start // SECONDS_A_DAY)) for queue_hours in found)
    seconds = options[0].get("time_limit", max(LEAST_SECONDS, SECONDS_FOR_A_DAY * days))
    work = sum(len(each.hours) * (1 + _is_daily(plan, each, options[each.queue])) for each in found)
    with progress("Choosing shifts", work) as advance:
        budget = Budget(seconds, work, advance)
        teams = [_team(plan, queue_hours, options[queue_hours.queue], budget) for queue_hours in found]
    given = plan.intervals.rostered * plan.intervals.minutes / 60
    return Schedule(_with_roster(plan, teams), teams, np.nansum(given) if plan.roster else np.nan)


def in_queue(plan: Plan, queue: int) -> Callable[[AnyMessage], AnyMessage]:
    """Puts the queue's name before a sentence, where there are several."""
    queues = plan.intervals.queues
    return lambda message: with_place(queue_name(queues[queue]), message) if len(queues) > 1 else message


def _check_options(plan: Plan, queue_hours: QueueHours, options: Options) -> None:
    placed = in_queue(plan, queue_hours.queue)
    if "shifts" not in options:
        example = Fix("shifts", EXAMPLE.strip('"'), is_example=True)
        reason = Message(
            "No shift is given.", "Give {fix} for each kind, or shifts in the settings.", fix=example
        )
        raise UnreadableError(placed(reason))
    # A floor for the whole file is of use if any queue has a daily target.
    with_floor = (
        plan.settings.options(plan.intervals.queues) if "floor" in plan.settings.general else [options]
    )
    if "floor" in options and not any(each.get("daily") for each in with_floor):
        reason = Message(
            "floor applies only to a daily target.", "Add {fix}, or leave floor out.", fix=Fix("daily", True)
        )
        raise UnreadableError(placed(reason))
    if (plan.intervals.time[queue_hours.rows] < 0).any() and any(shift.starts for shift in options["shifts"]):
        raise UnreadableError(
            placed(
                "A shift has starts, but the file has no times of day. Add a column of them, or drop starts."
            )
        )


def _is_daily(plan: Plan, queue_hours: QueueHours, options: Options) -> bool:
    return bool(options.get("daily")) and not plan.deferred[queue_hours.rows[0]]


def _team(plan: Plan, queue_hours: QueueHours, options: Options, budget: Budget) -> Team:
    shifts, is_daily = options["shifts"], _is_daily(plan, queue_hours, options)
    try:
        try:
            covering = choose_shifts(queue_hours.hours, queue_hours.highest(plan.scheduled), shifts, budget)
            if not is_daily:
                return Team(queue_hours, options, covering, is_daily, covering)
        except NoCoverError:
            # A daily target may still be met with the shifts that are allowed.
            if not is_daily:
                raise
            covering = None
        search = DailySearch(plan, queue_hours, options.get("floor"))
        roster = search.best(shifts, budget, covering)
    except NoCoverError as error:
        reason = why_no_cover(error, queue_hours.hours, shifts, queue_hours.day_name)
        raise OutOfRangeError(in_queue(plan, queue_hours.queue)(reason)) from None
    return Team(queue_hours, options, roster, is_daily, covering, np.any(search.faults(roster.cover), axis=0))


def _with_roster(plan: Plan, teams: list[Team]) -> Plan:
    cover = np.where(plan.planned, 0.0, np.nan)
    for team in teams:
        cover[team.queue_hours.rows] = team.roster.cover[team.queue_hours.interval]
    outcome = outcome_of(plan.demand, on_the_phones(plan.demand, cover), plan.planned & ~plan.deferred)
    return replace(
        plan,
        intervals=replace(plan.intervals, columns={**plan.intervals.columns, ROSTERED: cover}),
        demand=plan.demand.with_own(**{ROSTERED: cover}),
        roster=outcome,
        further={},
    )
