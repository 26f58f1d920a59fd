"""Gather what a planner should beware of in a schedule."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlqueue.inputs.words import quoted_value
from xlqueue.messages import AnyMessage
from xlqueue.numerics.arrays import Bools
from xlqueue.planning.plan.warnings import plan_warnings
from xlqueue.planning.shifts.schedule import Schedule, Team, in_queue
from xlqueue.planning.shifts.wording import part_interval_warnings, periods_text
from xlqueue.planning.wording import joined_with_and, number_text
from xlqueue.units import SECONDS_A_DAY, SECONDS_A_WEEK, SECONDS_AN_HOUR

#: A stretch with no need that lasts this many seconds looks like closed hours, and a shorter gap does not.
_LOOKS_CLOSED = 2 * SECONDS_AN_HOUR


def shift_warnings(schedule: Schedule) -> list[AnyMessage]:
    """List the warnings about a schedule, without repeats.

    The plan's own come first, judged on the agents that the shifts supply. Then come those about the whole
    schedule, and those about each queue's roster.
    """
    plan = schedule.plan
    on_shift = np.where(plan.planned, plan.demand.on_the_phones(plan.demand.rostered), np.nan)
    warnings = plan_warnings(replace(plan, agents=on_shift, outcome=schedule.outcome, roster=None))
    warnings += _about_the_whole(schedule)
    for team, faults in zip(schedule.teams, schedule.faults, strict=True):
        warnings += part_interval_warnings(team.roster, team.queue_hours.hours, team.shifts)
        about_team = (
            *_about_targets(team, faults),
            *_about_unused_shifts(schedule, team),
            *_about_closed_hours(schedule, team),
            *_about_the_clock(team),
        )
        warnings += [in_queue(plan, team.queue_hours.queue, warning) for warning in about_team]
    return list(dict.fromkeys(warnings))


def _about_the_whole(schedule: Schedule) -> Iterator[str]:
    """Yield a warning for each of five things that bear on a whole schedule, where it applies.

    They are unplanned rows, a shift's break that shrinkage may count again, a roster in the file that is
    replaced, rows with no time of day, and starts that repeat in a queue.
    """
    plan = schedule.plan
    teams = schedule.teams
    if plan.problems:
        yield (
            "No agents are asked for in the rows that could not be planned, so the roster may be short there."
        )
    with_breaks = [shift for team in teams for shift in team.shifts if shift.break_length]
    if with_breaks:
        yield (
            f"The break of {quoted_value(with_breaks[0].name)} is taken out of the cover here, so it must "
            "not be in shrinkage as well, or it is counted twice."
        )
    if not math.isnan(schedule.hours_in_the_file):
        yield (
            f"The file's own roster, of {number_text(schedule.hours_in_the_file)} hours, is replaced by "
            "these shifts."
        )
    has_time = plan.intervals.timeline.has_time
    if not all(has_time[team.queue_hours.rows].all() for team in teams):
        yield "The file has no times of day, so its rows are taken to follow one another from 00:00."
    if len({team.queue_hours.queue for team in teams}) < len(teams):
        yield (
            "Some starts come more than once in a queue. Each repeat is taken as another day or team, "
            "with its own shifts."
        )


def _about_targets(team: Team, faults: Bools) -> Iterator[str]:
    """Yield a warning that names the open intervals in which a roster misses a limit, if `faults` marks any.

    Yield another if the team asked for a daily target, which does not apply because its work can wait.
    """
    if faults.any():
        yield f"The roster misses a target or a limit at {team.queue_hours.periods(faults)}."
    if team.options.get("daily") and not team.is_daily:
        yield "Deferred work has no service level to trade, so it is covered in every interval."


def _about_unused_shifts(schedule: Schedule, team: Team) -> Iterator[str]:
    """Yield one warning that names the kinds of shift that fit nowhere in the open hours of a team's queue.

    A kind with most=0 is not named. Nothing is yielded if all the others fit.
    """
    fitting: set[int] = set()
    for other in schedule.teams:
        if other.queue_hours.queue == team.queue_hours.queue:
            fitting |= other.roster.fitting
    unfit = [shift for kind, shift in enumerate(team.shifts) if shift.most and kind not in fitting]
    if unfit:
        names = joined_with_and([quoted_value(shift.name) for shift in unfit])
        yield (
            f"No use could be made of {names}: a shift must start on an interval, "
            "within its starts, and lie within open hours."
        )


def _about_closed_hours(schedule: Schedule, team: Team) -> Iterator[str]:
    """Yield a warning for short gaps that may really be open, and one for idle hours that may be closed.

    A gap is short if it is under `_LOOKS_CLOSED` seconds. Idle hours last at least that long with no agents
    needed, yet have some on shift.
    """
    queue_hours = team.queue_hours
    hours = queue_hours.hours
    gap_seconds = hours.start[1:] - hours.end[:-1]
    is_short_gap = (gap_seconds > 0) & (gap_seconds < _LOOKS_CLOSED)
    if is_short_gap.any():
        when = periods_text(hours.end[:-1][is_short_gap], hours.start[1:][is_short_gap], queue_hours.day_name)
        yield (
            f"It is closed at {when}, so no shift runs through. "
            "If agents may be on shift then, give those rows 0 calls."
        )
    # A row that could not be planned may need agents, so it is not idle.
    is_idle = queue_hours.highest(np.nan_to_num(schedule.plan.scheduled, nan=1.0)) == 0
    stretch = np.cumsum(~is_idle | np.append(True, gap_seconds > 0))
    idle_seconds = np.bincount(stretch, (hours.end - hours.start) * is_idle)[stretch]
    is_wasted = is_idle & (idle_seconds >= _LOOKS_CLOSED) & (team.roster.cover > 0)
    if is_wasted.any():
        yield (
            f"Agents are on shift with no calls at {queue_hours.periods(is_wasted)}. "
            "If the centre is closed then, leave those calls blank."
        )


def _about_the_clock(team: Team) -> Iterator[str]:
    """Yield a warning for each oddity in the times of a team's open hours.

    They are an hour that repeats as the clocks go back, an interval that the file gives twice, and an hour
    that the clocks skip. The last is for shifts that wrap from the last night to the first morning, in hours
    that span over a day but not whole weeks.
    """
    queue_hours = team.queue_hours
    hours = queue_hours.hours
    if queue_hours.comes_twice.any():
        yield (
            f"{queue_hours.periods(queue_hours.comes_twice)} comes twice, as the clocks go back. "
            "Shifts are by the clock, so those that span it last longer, and are paid for that."
        )
    given_twice = queue_hours.intervals_given_twice
    if len(given_twice):
        yield (
            f"{queue_hours.periods(given_twice)} comes twice, and is covered once, at the greater need. "
            "If the calls of both rows arrive then, add them up in one row."
        )
    is_skipped = np.bincount(queue_hours.interval) == 0
    if is_skipped.any():
        yield (
            f"{queue_hours.periods(is_skipped)} is missing, and was taken as the hour that the clocks skip. "
            "Shifts are by the clock, so those that span it are an hour shorter than is shown or paid."
        )
    span = hours.end[-1] - hours.start[0]
    wraps = (team.roster.placed.end > hours.end[-1]).any()
    if wraps and span > SECONDS_A_DAY and span % SECONDS_A_WEEK:
        yield (
            "It runs round the clock, so the last night's shifts also stand for those that cover the first "
            "morning. If the centre closes in between, end the file with a row of blank calls."
        )
