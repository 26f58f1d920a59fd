"""Say what a simulation found and what it assumed, in totals and in sentences."""

from collections.abc import Iterator

import numpy as np

from xlqueue.inputs.words import counted
from xlqueue.messages import AnyMessage, Fix, Message
from xlqueue.planning.plan.assumptions import assumptions
from xlqueue.planning.plan.summary import scope
from xlqueue.planning.plan.totals import Totals
from xlqueue.planning.simulation.simulated_plan import UNCLEAR, SimulatedPlan, SimulatedRoster
from xlqueue.planning.wording import long_day, number_text, queue_name
from xlqueue.timeline.days import clock_text, day_label

_WITH_OVERTIME = (
    "Agents whose shift ends finish their call in overtime, which the agent hours do not count, "
    "while all the others go on answering."
)
_WITHOUT_OVERTIME = Message(
    "When the number of agents falls, whoever finishes a call first leaves, and no call is answered until "
    "the new number is reached.",
    "The other choice is {fix}.",
    fix=Fix("overtime", True),
)
#: The plan's assumptions that have no bearing on a simulation.
_OF_THE_PLAN_ONLY = ("FTE", "Averages", "Deferred work")


def simulated_scope(check: SimulatedPlan) -> str:
    """Return a phrase on the intervals, queues and days of a simulation, ending as "simulated 200 times"."""
    return f"{scope(check.plan_totals)}, simulated {check.days:,} times"


def simulated_totals(check: SimulatedPlan) -> Totals:
    """Return a simulation's totals by name, each with an entry for each queue.

    They are agent hours, service level and abandonment as the formulas promise and as simulated, the share of
    days on target, and the count of missed intervals. A repair adds its extra hours, and its own service
    level, abandonment and misses.
    """
    promised = check.promised
    simulated = check.simulated
    queues = check.plan_totals.queue_groups
    hours = check.plan.intervals.hours
    totals = {
        "agent_hours": queues.sum(simulated.agents * hours),
        "promised_service_level": queues.mean(promised.service_level, promised.judged),
        "simulated_service_level": simulated.by_queue["service_level"].value,
        "promised_abandon": queues.mean(promised.abandon, promised.counted),
        "simulated_abandon": simulated.by_queue["abandon"].value,
        "days_on_target": simulated.days_met,
        "misses": queues.sum(simulated.missed.astype(float)),
    }
    if repaired := check.repaired:
        totals |= {
            "added_agent_hours": queues.sum((repaired.agents - simulated.agents) * hours),
            "added_scheduled_hours": queues.sum((repaired.scheduled - simulated.scheduled) * hours),
            "repaired_service_level": repaired.by_queue["service_level"].value,
            "repaired_abandon": repaired.by_queue["abandon"].value,
            "repaired_misses": queues.sum(repaired.missed.astype(float)),
        }
    return totals


def simulation_findings(check: SimulatedPlan) -> Iterator[AnyMessage]:
    """Yield sentences on how many intervals miss their targets, the worst one, and the days on target.

    Advice on overtime follows if misses come as agents leave. Last is what a repair added and achieved, or,
    if there are misses and no repair, advice to ask for one.
    """
    has_misses = check.simulated.missed.any()
    yield _count_verdicts(f"The {check.subject}", check.simulated)
    if has_misses:
        yield _describe_worst_miss(check)
    yield from _about_days_on_target(check)
    if not check.overtime and _has_miss_as_agents_leave(check):
        yield Message(
            "Some misses come as agents leave.",
            "If yours finish calls after their shift, give {fix}.",
            fix=Fix("overtime", True),
        )
    if check.repaired and has_misses:
        yield _describe_repair(check, check.repaired)
        yield _count_verdicts(f"On fresh random numbers, the repaired {check.subject}", check.repaired)
    elif check.repaired:
        yield "There was nothing to repair."
    elif has_misses:
        yield Message(
            "To see what it takes to meet the targets, run again with {fix}.", fix=Fix("repair", True)
        )


def _count_verdicts(subject: str, roster: SimulatedRoster) -> str:
    """Say in how many intervals a roster misses, or is short by chance. `subject` begins the sentence."""
    intervals = counted(int((roster.verdict != "").sum()), "interval")
    missed = int(roster.missed.sum())
    unclear = int((roster.verdict == UNCLEAR).sum())
    if missed:
        text = f"{subject} misses its targets in {missed:,} of {intervals}."
    else:
        text = f"{subject} has no real miss in {intervals}."
    if unclear and missed:
        text += f" In {unclear:,} more it is short by no more than chance explains."
    elif unclear:
        text += f" In {unclear:,} it is short by no more than chance explains."
    return text


def _describe_worst_miss(check: SimulatedPlan) -> str:
    """Name the missed interval that is furthest under its target, and give its service and its promise."""
    intervals = check.plan.intervals
    service_level = check.simulated.bands["service_level"].value
    below_target = check.plan.demand["target"] - service_level
    row = int(np.where(check.simulated.missed, below_target, -np.inf).argmax())

    day = long_day(day_label(intervals.date[row].item(), intervals.weekday[row]))
    time = clock_text(intervals.time[row]) if intervals.time[row] >= 0 else ""
    place = f"{day} {time}".strip() or f"interval {row + 1}"
    if len(intervals.queues) > 1:
        place += f" in {queue_name(intervals.queue_of(row))}"
    text = (
        f"The worst is {place}, with a service level of {service_level[row]:.1%} "
        f"where the formulas promise {check.promised.service_level[row]:.1%}"
    )
    if abandon := check.simulated.bands["abandon"].value[row]:
        text += f", and {abandon:.1%} abandoning where they promise {check.promised.abandon[row]:.1%}"
    return text + "."


def _about_days_on_target(check: SimulatedPlan) -> Iterator[str]:
    """Yield a sentence on the share of simulated days that meet the service-level target as a whole.

    It is for the queue that does worst. Nothing is yielded if no queue has such a share.
    """
    shares = check.simulated.days_met
    queue_count = np.count_nonzero(~np.isnan(shares))
    if not queue_count:
        return
    worst = int(np.nanargmin(shares))
    text = f"Taken as a whole, {shares[worst]:.0%} of days meet the service-level target"
    if queue_count > 1:
        text += f" in {queue_name(check.plan.intervals.queues[worst])}, the queue that does worst"
    yield text + "."


def _has_miss_as_agents_leave(check: SimulatedPlan) -> bool:
    """Tell whether any missed interval has fewer agents than the one before it."""
    for run in check.runs:
        agents_leave = np.diff(check.simulated.agents[run.rows]) < 0
        if (agents_leave & check.simulated.missed[run.rows[1:]]).any():
            return True
    return False


def _describe_repair(check: SimulatedPlan, repaired: SimulatedRoster) -> str:
    """Return a sentence on the agent hours that `repaired` adds to the roster, and in how many intervals.

    It gives the added hours to schedule too, if they differ.
    """
    before = check.simulated
    hours_before = check.hours_of(before.agents)
    added = check.hours_of(repaired.agents - before.agents)
    added_to_schedule = check.hours_of(repaired.scheduled - before.scheduled)
    share = f" ({added / hours_before:.1%})" if hours_before else ""
    intervals = counted(int((repaired.agents > before.agents).sum()), "interval")
    text = f"The repair adds {number_text(added)} agent hours{share} in {intervals}"
    if np.isclose(added_to_schedule, added):
        return f"{text}."
    return f"{text}, or {number_text(added_to_schedule)} hours to schedule."


def simulation_assumptions(check: SimulatedPlan) -> dict[str, AnyMessage]:
    """Return what the simulation assumed and then what its plan did, each under its label."""
    agents = "The file's roster, less shrinkage." if check.plan.roster else "The plan's, on the phones."
    days = (
        f"The whole file was simulated {check.days:,} times. Calls arrive at random, with each "
        "interval's volume as their mean, and count in the interval in which they arrive."
    )
    if check.plan.demand["forecast_error"].any():
        days += " Each queue's volumes are out by one random factor a day."
    of_the_plan = assumptions(check.plan_totals)
    return {
        "Agents": f"{agents} At closing time they stay to clear the queue.",
        "Shift ends": _WITH_OVERTIME if check.overtime else _WITHOUT_OVERTIME,
        "Days": days,
        "Real misses": "Service level, abandonment or ASA is further from its limit than chance explains, "
        "given how many intervals were tested.",
        **{label: text for label, text in of_the_plan.items() if label not in _OF_THE_PLAN_ONLY},
    }
