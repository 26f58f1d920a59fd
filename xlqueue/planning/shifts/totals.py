"""Add up a schedule's paid hours, cost, efficiency and service, by queue or as a whole."""

import math

import numpy as np

from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.numerics.groups import sum_by
from xlqueue.planning.plan.totals import RowGroups, Totals
from xlqueue.planning.shifts.schedule import Schedule


def queue_totals(schedule: Schedule) -> Totals:
    """Return the shifts' totals by name, such as paid hours, cost and service level, as arrays by queue."""
    queue_count = len(schedule.plan.intervals.queues)
    return _add_up(schedule, np.arange(queue_count), schedule.plan_totals.by_queue)


def overall_totals(schedule: Schedule) -> dict[str, float]:
    """Return the shifts' totals over all queues by name, such as "paid_hours", "cost" and "service_level"."""
    queue_count = len(schedule.plan.intervals.queues)
    of_the_plan = {name: np.array([value]) for name, value in schedule.plan_totals.overall.items()}
    totals = _add_up(schedule, np.zeros(queue_count, dtype=np.intp), of_the_plan)
    return {name: float(values[0]) for name, values in totals.items()}


def _add_up(schedule: Schedule, group_of_queue: Ints, of_the_plan: Totals) -> Totals:
    """Return the shifts' totals by name, with an entry for each group of queues.

    They are paid and required hours, cost and its lower bound, efficiency (the share of paid hours that is
    required), shifts worked, mean and lowest service level, and abandonment. A daily target adds the hours of
    covering every interval, and those saved. `group_of_queue` numbers each queue's group, and `of_the_plan`
    has the plan's totals for the same groups.
    """
    teams = schedule.teams
    group_count = group_of_queue.max() + 1
    group_of_team = group_of_queue[[team.queue_hours.queue for team in teams]]

    def sum_of_teams(values: list[float]) -> Floats:
        """Return the sum for each group of queues, given a value for each of the schedule's teams."""
        return sum_by(group_of_team, values, group_count)

    timeline = schedule.plan_totals.timeline
    row_groups = RowGroups(timeline, group_of_queue[timeline.queue], group_count)
    service_level = np.where(schedule.plan.intervals.calls > 0, schedule.outcome.service_level, np.nan)
    paid_hours = sum_of_teams([team.roster.paid_hours for team in teams])
    plan = schedule.plan
    required_and_on_shift = np.minimum(plan.scheduled, plan.demand.rostered)
    hours = plan.intervals.hours
    hours_of_use = sum_of_teams(
        [team.queue_hours.agent_hours(required_and_on_shift, hours) for team in teams]
    )
    efficiency = hours_of_use / np.where(paid_hours > 0, paid_hours, np.nan)
    totals = {
        "paid_hours": paid_hours,
        "cost": sum_of_teams([team.roster.cost for team in teams]),
        "bound": sum_of_teams([team.roster.bound for team in teams]),
        "required_hours": of_the_plan["scheduled_hours"],
        # Thirds of an hour are inexact, and could otherwise take a perfect fit past 100%.
        "efficiency": np.where(np.abs(efficiency - 1) < 1e-12, 1.0, efficiency),
        "shifts_worked": sum_of_teams([team.roster.agents.sum() for team in teams]),
        "service_level": of_the_plan["roster_service_level"],
        "lowest_service_level": -row_groups.highest(-service_level),
        "abandon": of_the_plan["roster_abandon"],
    }
    if any(team.is_daily for team in teams):
        covering_hours = [team.covering.paid_hours if team.covering else math.nan for team in teams]
        totals["covering_hours"] = sum_of_teams(covering_hours)
        totals["hours_saved"] = totals["covering_hours"] - paid_hours
    return totals
