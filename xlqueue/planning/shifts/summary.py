"""What a roster comes to, what it assumed and what to beware of."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlqueue.inputs.words import counted, quoted_value
from xlqueue.messages import AnyMessage, Fix, Message
from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.numerics.groups import sum_by
from xlqueue.planning.demand.staffed import on_the_phones
from xlqueue.planning.plan.summary import assumptions
from xlqueue.planning.plan.totals import Groups, Totals
from xlqueue.planning.plan.warnings import warnings_about
from xlqueue.planning.shifts.daily import DEFAULT_FLOOR
from xlqueue.planning.shifts.schedule import Schedule, Team, in_queue
from xlqueue.planning.shifts.wording import distance_from_best, part_intervals, periods_text
from xlqueue.planning.wording import joined_with_and, number_text
from xlqueue.rostering.search import NEAR_ENOUGH
from xlqueue.rostering.shift import Shift
from xlqueue.units import SECONDS_A_DAY, SECONDS_A_WEEK

NOT_PEOPLE = "These are shifts, not named people: who works which, days off and rest are left to you."
#: A stretch with no need that lasts this many seconds looks like closed hours.
_LOOKS_CLOSED = 2 * 3600


def queue_totals(schedule: Schedule) -> Totals:
    return _totals(schedule, np.arange(len(schedule.plan.intervals.queues)), schedule.plan_totals.by_queue)


def overall_totals(schedule: Schedule) -> dict[str, float]:
    of_the_plan = {name: np.array([value]) for name, value in schedule.plan_totals.overall.items()}
    totals = _totals(schedule, np.zeros(len(schedule.plan.intervals.queues), dtype=np.intp), of_the_plan)
    return {name: float(values[0]) for name, values in totals.items()}


def _totals(schedule: Schedule, group_of_queue: Ints, of_the_plan: Totals) -> Totals:
    plan, teams, rows = schedule.plan, schedule.teams, schedule.plan_totals.timeline.rows
    assert plan.roster
    count, group = group_of_queue.max() + 1, group_of_queue[[team.queue_hours.queue for team in teams]]

    def total(values: list[float]) -> Floats:
        return sum_by(group, values, count)

    paid, required = total([team.roster.paid_hours for team in teams]), of_the_plan["scheduled_hours"]
    service = np.where(plan.intervals.calls > 0, plan.roster.service_level, np.nan)[rows]
    totals = {
        "paid_hours": paid,
        "cost": total([team.roster.cost for team in teams]),
        "bound": total([team.roster.bound for team in teams]),
        "required_hours": required,
        "efficiency": (required - of_the_plan["hours_under"]) / np.where(paid > 0, paid, np.nan),
        "shifts_worked": total([team.roster.agents.sum() for team in teams]),
        "service_level": of_the_plan["roster_service_level"],
        "lowest_service_level": -Groups(
            rows, group_of_queue[schedule.plan_totals.queue_index], count
        ).highest(-service),
        "abandon": of_the_plan["roster_abandon"],
    }
    if any(team.is_daily for team in teams):
        covering = total([team.covering.paid_hours if team.covering else math.nan for team in teams])
        totals |= {"covering_hours": covering, "hours_saved": covering - paid}
    return totals


def findings(schedule: Schedule) -> Iterator[AnyMessage]:
    totals = overall_totals(schedule)
    if not (paid := totals["paid_hours"]):
        yield "No agents are needed, so there are no shifts."
        return
    yield (
        f"{counted(int(totals['shifts_worked']), 'shift')}: {_exactly(paid)} paid hours, where the plan "
        f"requires {_exactly(totals['required_hours'])}. The efficiency is {totals['efficiency']:.1%}, "
        "and the rest is spare cover."
    )
    yield _against_the_bound(schedule, totals["cost"], totals["bound"])
    if not math.isnan(totals["service_level"]):
        yield (
            f"The roster gives a service level of {totals['service_level']:.1%}, "
            f"with {totals['abandon']:.1%} abandoning. "
            f"Its lowest interval has {totals['lowest_service_level']:.1%}."
        )
    if "hours_saved" in totals:
        yield _against_covering(totals["covering_hours"], totals["hours_saved"])
    yield NOT_PEOPLE


def _exactly(hours: float) -> str:
    return f"{hours:,.2f}".rstrip("0").removesuffix(".")


def _against_the_bound(schedule: Schedule, cost: float, bound: float) -> AnyMessage:
    carries_over = schedule.plan.demand.carries_over
    if any(team.is_daily and carries_over[team.queue_hours.rows[0]] for team in schedule.teams):
        return (
            f"The cost is {_exactly(cost)}, and the bound is {_exactly(bound)}. With carry_over each "
            "interval depends on the one before, so a daily target's bound is close, but not proven."
        )
    costs = f"The cost is {_exactly(cost)}, and the proven bound is {_exactly(bound)}"
    if bound == cost:
        return f"{costs}: no roster of these shifts costs less."
    unproven = (
        f"{costs}. The search stopped short of a proof, so a roster may exist that costs up to "
        f"{distance_from_best(cost, bound)} less."
    )
    if cost > bound * (1 + NEAR_ENOUGH):
        return Message(
            "{unproven}",
            "A longer search, with {fix}, may narrow that.",
            unproven=unproven,
            fix=Fix("time_limit"),
        )
    return unproven


def _against_covering(covering: float, saved: float) -> str:
    if math.isnan(covering):
        return "The target is met over each day. These shifts could not meet it in every interval."
    hours = f"{_exactly(abs(saved))} paid hours ({abs(saved) / max(covering, 1e-9):.1%})"
    return (
        f"Meeting the target over each day {'saves' if saved >= 0 else 'adds'} {hours} "
        f"against the {_exactly(covering)} of covering every interval."
    )


def what_was_assumed(schedule: Schedule) -> dict[str, str]:
    shifts = dict.fromkeys(shift for team in schedule.teams for shift in team.shifts)
    found = {
        "Shifts": "\n".join(map(_described, shifts)),
        "Cover": "Each queue has its own agents. An agent counts in the intervals worked in full. "
        "Gaps and blank calls are closed hours.",
        "Cost": "Paid hours, each times its shift's cost. Breaks are unpaid.",
        "Efficiency": "The share of paid hours that the plan requires. The rest is spare cover.",
    }
    if floors := {team.options.get("floor") for team in schedule.teams if team.is_daily}:
        texts = (
            f"{DEFAULT_FLOOR:.0%} or a lower target" if each is None else f"{100 * each:g}%"
            for each in floors
        )
        found["Daily target"] = (
            f"The target holds over each day's calls. No interval is under {joined_with_and(sorted(texts))}, "
            "and any other limits hold in each."
        )
    return found | {name: text for name, text in assumptions(schedule.plan_totals).items() if name != "FTE"}


def _described(shift: Shift) -> str:
    text = f"{shift.name}: {_exactly(shift.paid_hours)} paid hours"
    if not shift.break_length:
        return text
    window = " to ".join(dict.fromkeys(f"{each // 3600}:{each // 60 % 60:02}" for each in shift.after))
    return f"{text}, with a break that starts {window} hours in"


def shift_warnings(schedule: Schedule) -> list[AnyMessage]:
    plan = schedule.plan
    assert plan.roster
    # The plan's own warnings are given for what these shifts achieve.
    agents = np.where(plan.planned, on_the_phones(plan.demand, plan.intervals.rostered), np.nan)
    found = warnings_about(replace(plan, agents=agents, outcome=plan.roster, roster=None))
    found += _about_the_whole(schedule)
    for team, faults in zip(schedule.teams, schedule.faults, strict=True):
        found += part_intervals(team.roster, team.queue_hours.hours, team.shifts)
        missed = (
            [f"The roster misses a target or a limit at {team.queue_hours.periods(faults)}."]
            if faults.any()
            else []
        )
        found += map(in_queue(plan, team.queue_hours.queue), [*missed, *_about_a_team(schedule, team)])
    return list(dict.fromkeys(found))


def _about_the_whole(schedule: Schedule) -> Iterator[str]:
    plan, teams = schedule.plan, schedule.teams
    if plan.problems:
        yield (
            "No agents are asked for in the rows that could not be planned, so the roster may be short there."
        )
    if breaks := [shift for team in teams for shift in team.shifts if shift.break_length]:
        yield (
            f"The break of {quoted_value(breaks[0].name)} is taken out of the cover here, so it must not "
            "be in shrinkage as well, or it is counted twice."
        )
    if not math.isnan(schedule.hours_in_the_file):
        yield (
            f"The file's own roster, of {number_text(schedule.hours_in_the_file)} hours, is replaced by "
            "these shifts."
        )
    if any((plan.intervals.time[team.queue_hours.rows] < 0).any() for team in teams):
        yield "The file has no times of day, so its rows are taken to follow one another from 00:00."
    if len({team.queue_hours.queue for team in teams}) < len(teams):
        yield (
            "Some starts come more than once in a queue. Each repeat is taken as another day or team, "
            "with its own shifts."
        )


def _about_a_team(schedule: Schedule, team: Team) -> Iterator[str]:
    queue_hours, hours = team.queue_hours, team.queue_hours.hours
    if team.options.get("daily") and not team.is_daily:
        yield "Deferred work has no service level to trade, so it is covered in every interval."
    fitting = {
        kind
        for other in schedule.teams
        if other.queue_hours.queue == queue_hours.queue
        for kind in other.roster.fitting
    }
    if unfit := [
        quoted_value(each.name) for kind, each in enumerate(team.shifts) if each.most and kind not in fitting
    ]:
        yield (
            f"No use could be made of {joined_with_and(unfit)}: a shift must start on an interval, "
            "within its starts, and lie within open hours."
        )
    gap = hours.start[1:] - hours.end[:-1]
    if (inside := (gap > 0) & (gap < _LOOKS_CLOSED)).any():
        yield (
            "It is closed at "
            f"{periods_text(hours.end[:-1][inside], hours.start[1:][inside], queue_hours.day_name)}, "
            "so no shift runs through. If agents may be on shift then, give those rows 0 calls."
        )
    idle = queue_hours.highest(np.nan_to_num(schedule.plan.scheduled, nan=1.0)) == 0
    stretch, seconds = np.cumsum(~idle | np.append(True, gap > 0)), hours.end - hours.start
    idle &= (np.bincount(stretch, seconds * idle)[stretch] >= _LOOKS_CLOSED) & (team.roster.cover > 0)
    if idle.any():
        yield (
            f"Agents are on shift with no calls at {queue_hours.periods(idle)}. "
            "If the centre is closed then, leave those calls blank."
        )
    if (twice := np.bincount(queue_hours.interval) > 1).any():
        yield (
            f"{queue_hours.periods(twice)} comes twice, as when the clocks go back, and is covered once. "
            "Shifts are by the clock, so those that span it last longer than is shown or paid."
        )
    if (skipped := np.bincount(queue_hours.interval) == 0).any():
        yield (
            f"{queue_hours.periods(skipped)} is missing, and was taken as the hour that the clocks skip. "
            "Shifts are by the clock, so those that span it are an hour shorter than is shown or paid."
        )
    span = hours.end[-1] - hours.start[0]
    if (team.roster.placed.end > hours.end[-1]).any() and span > SECONDS_A_DAY and span % SECONDS_A_WEEK:
        yield (
            "It runs round the clock, so the last night's shifts also stand for those that cover the first "
            "morning. If the centre closes in between, end the file with a row of blank calls."
        )
