"""Choose the shifts for every queue of a plan, and measure what they achieve."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlqueue.errors import OutOfRangeError, UnreadableError
from xlqueue.inputs.declarations import Options
from xlqueue.inputs.shift_text import EXAMPLE
from xlqueue.inputs.words import counted
from xlqueue.messages import HEADER, AnyMessage, Fix, Message, with_place
from xlqueue.numerics.arrays import Bools
from xlqueue.planning.demand.demand import ROSTERED
from xlqueue.planning.demand.outcome import Outcome, outcome_of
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

#: With no time limit given, the search gets so many seconds for each day of each queue, and no fewer in all.
SECONDS_FOR_A_DAY = 2
LEAST_SECONDS = 60


@dataclass(frozen=True)
class Team:
    """The agents who cover one run of a queue's open hours, and their roster."""

    queue_hours: QueueHours
    #: The settings of its queue.
    options: Options
    roster: Roster
    #: The cheapest roster that meets the target in every interval. It is None where there is none.
    covering: Roster | None
    #: For a daily target, marks the intervals that break its floor or lie in a day that misses it.
    #: It is None where the roster covers every interval's own target.
    daily_faults: Bools | None = None

    @property
    def shifts(self) -> Sequence[Shift]:
        """Return the kinds of shift that this team may work."""
        return self.options["shifts"]

    @property
    def is_daily(self) -> bool:
        """Tell whether the roster was chosen to meet the target over each day."""
        return self.daily_faults is not None


@dataclass(frozen=True)
class Schedule:
    """The shifts that were chosen for a whole plan."""

    #: The plan, with the roster of these shifts in place of any that the file has.
    plan: Plan
    #: What the shifts achieve in each row.
    outcome: Outcome
    teams: list[Team]
    #: The hours of the file's own roster, or NaN if it has none.
    hours_in_the_file: float

    @cached_property
    def plan_totals(self) -> PlanTotals:
        """Return the totals of the plan, with these shifts as its roster."""
        return PlanTotals(self.plan)

    @cached_property
    def faults(self) -> list[Bools]:
        """Return a mask for each team of the open intervals in which its roster misses a target or a limit.

        Under a daily target, those are the intervals that break their floor or lie in a day that misses.
        """
        misses = misses_a_limit(self.plan.demand, self.outcome)
        return [
            team.queue_hours.sums(misses) > 0 if team.daily_faults is None else team.daily_faults
            for team in self.teams
        ]


def make_schedule(plan: Plan, progress: Progress) -> Schedule:
    """Choose the cheapest shifts found in the time limit for each queue, and measure what they achieve.

    The result's plan has these shifts as its roster. Raise UnreadableError if the settings for shifts are
    missing or do not suit the file, and OutOfRangeError if some hours cannot be covered.
    """
    options_by_queue = plan.settings.options(plan.intervals.queues)
    all_hours = list(hours_of_queues(plan))
    day_count = 0
    intervals_to_search = 0
    for queue_hours in all_hours:
        _check_options(plan, queue_hours, options_by_queue)
        day_count += len(np.unique(queue_hours.hours.start // SECONDS_A_DAY))
        search_count = 2 if _is_daily(plan, queue_hours, options_by_queue[queue_hours.queue]) else 1
        intervals_to_search += search_count * len(queue_hours.hours)

    seconds = options_by_queue[0].get("time_limit", max(LEAST_SECONDS, SECONDS_FOR_A_DAY * day_count))
    with progress("Choosing shifts", intervals_to_search) as advance:
        budget = Budget(seconds, intervals_to_search, advance)
        teams = [_choose_team(plan, hours, options_by_queue[hours.queue], budget) for hours in all_hours]

    cover = np.where(plan.planned, 0.0, np.nan)
    for team in teams:
        cover[team.queue_hours.rows] = team.roster.cover[team.queue_hours.interval]
    demand = plan.demand
    outcome = outcome_of(demand, demand.on_the_phones(cover), plan.planned & ~demand.is_deferred)
    rostered_demand = demand.with_own(**{ROSTERED: cover})
    return Schedule(
        plan=replace(plan, demand=rostered_demand, roster=outcome, back_office_columns={}),
        outcome=outcome,
        teams=teams,
        hours_in_the_file=np.nansum(demand.rostered * plan.intervals.hours) if plan.roster else np.nan,
    )


def in_queue(plan: Plan, queue: int, message: AnyMessage) -> AnyMessage:
    """Put a queue's name before a message, if the plan has several queues."""
    queues = plan.intervals.queues
    return with_place(queue_name(queues[queue]), message) if len(queues) > 1 else message


def _check_options(plan: Plan, queue_hours: QueueHours, options_by_queue: Sequence[Options]) -> None:
    """Raise UnreadableError if the settings for one queue's shifts cannot be used.

    That is so if there are no shifts, if a floor on the service level comes with no daily target, or if a
    shift limits its starts and the rows have no times of day.
    """
    options = options_by_queue[queue_hours.queue]
    # A floor for the whole file is of use if any queue has a daily target.
    sharing_the_floor = options_by_queue if "floor" in plan.settings.general else [options]
    has_times = plan.intervals.timeline.has_time[queue_hours.rows].all()
    reason: AnyMessage
    if "shifts" not in options:
        example = Fix("shifts", EXAMPLE.strip('"'), is_example=True)
        reason = Message(
            "No shift is given.", "Give each kind, as in {fix}, or list them in a settings file.", fix=example
        )
    elif "floor" in options and not any(sharer.get("daily") for sharer in sharing_the_floor):
        reason = Message(
            "floor applies only to a daily target.", "Add {fix}, or leave floor out.", fix=Fix("daily", True)
        )
    elif not has_times and any(shift.starts for shift in options["shifts"]):
        reason = "A shift has starts, but the file has no times of day. Add a column of them, or drop starts."
    else:
        return
    raise UnreadableError(in_queue(plan, queue_hours.queue, reason))


def _is_daily(plan: Plan, queue_hours: QueueHours, options: Options) -> bool:
    """Tell whether a queue's target is to hold over each day: it has the option daily and is not deferred."""
    return bool(options.get("daily")) and not plan.demand.is_deferred[queue_hours.rows[0]]


def _choose_team(plan: Plan, queue_hours: QueueHours, options: Options, budget: Budget) -> Team:
    """Return a team with the cheapest roster found for one queue's open hours.

    It covers the plan's scheduled agents in every interval, or with the option daily meets the target over
    each day. Raise OutOfRangeError if the shifts allow no roster.
    """
    need = queue_hours.highest(plan.scheduled)
    shifts = options["shifts"]
    try:
        if _is_daily(plan, queue_hours, options):
            return _choose_daily_team(plan, queue_hours, options, budget)
        roster = choose_shifts(queue_hours.hours, need, shifts, budget)
    except NoCoverError as error:
        if queue_hours.run.team:
            reason: AnyMessage = _why_repeats_have_no_cover(queue_hours)
        else:
            reason = why_no_cover(error, queue_hours.hours, shifts, queue_hours.day_name)
        raise OutOfRangeError(in_queue(plan, queue_hours.queue, reason)) from None
    return Team(queue_hours, options, roster, covering=roster)


def _choose_daily_team(plan: Plan, queue_hours: QueueHours, options: Options, budget: Budget) -> Team:
    """Return a team whose roster is chosen to meet the target over each day, and not in every interval.

    The team also has the roster that covers every interval, or None if there is none, and a mark on each
    interval in which its own roster still falls short. Raise NoCoverError if the shifts allow no roster.
    """
    shifts = options["shifts"]
    try:
        covering = choose_shifts(queue_hours.hours, queue_hours.highest(plan.scheduled), shifts, budget)
    except NoCoverError:
        # A daily target may still be met with the shifts that are allowed.
        covering = None
    search = DailySearch(plan, queue_hours, options.get("floor"))
    roster = search.best_roster(shifts, budget, covering)
    return Team(queue_hours, options, roster, covering, search.shortfalls(roster).is_at_fault)


def _why_repeats_have_no_cover(queue_hours: QueueHours) -> Message:
    """Say which rows repeat earlier starts, and that no shift fits them as a team of their own."""
    return Message(
        "The starts of {when} come again in {rows}. The repeats were taken as another team, "
        "whose hours these shifts cannot cover.",
        "If they are copies, delete them; if they are other queues, give {fix}.",
        when=queue_hours.periods(queue_hours.interval),
        rows=counted(len(queue_hours.rows), "row"),
        fix=Fix.column("queue", HEADER),
    )
