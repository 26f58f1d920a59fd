"""What a simulation found, in totals and in sentences for the report and the terminal."""

from collections.abc import Iterator

import numpy as np

from xlqueue.inputs.numbers import number_in
from xlqueue.inputs.words import counted, plain_text
from xlqueue.messages import AnyMessage, Fix, JobName, Message
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.planning.demand.advice import HIGH_BLOCKING
from xlqueue.planning.plan.summary import assumptions, scope
from xlqueue.planning.plan.totals import Groups, Totals
from xlqueue.planning.simulation.simulated_plan import UNCLEAR, Simulated, SimulatedPlan
from xlqueue.planning.wording import clock_text, long_day, number_text, queue_name
from xlqueue.reading.intervals import day_of

#: A band wider than this to each side can hide a miss that matters.
WIDE_BAND = 0.05
#: A service level that moves by this much is not one that was merely rounded.
_OTHER_SETTINGS = 0.01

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


def subject(check: SimulatedPlan) -> str:
    return "roster" if check.plan.roster else "plan"


def simulated_scope(check: SimulatedPlan) -> str:
    return f"{scope(check.plan_totals)}, simulated {check.days:,} times"


def hours(check: SimulatedPlan, agents: Floats) -> float:
    return float(np.nansum(agents * check.plan.intervals.minutes) / 60)


def queue_totals(check: SimulatedPlan) -> Totals:
    """For each queue, over all its calls."""
    plan, promised, simulated = check.plan, check.promised, check.simulated
    rows = np.flatnonzero(plan.planned)
    groups = Groups(rows, plan.intervals.queue_index[rows], len(plan.intervals.queues))
    length = plan.intervals.minutes / 60
    totals = {
        "agent_hours": groups.sum(simulated.agents * length),
        "promised_service_level": groups.mean(promised.service_level, promised.judged),
        "simulated_service_level": simulated.by_queue["service_level"].value,
        "promised_abandon": groups.mean(promised.abandon, promised.counted),
        "simulated_abandon": simulated.by_queue["abandon"].value,
        "days_on_target": simulated.days_met,
        "misses": groups.sum(simulated.missed.astype(float)),
    }
    if repaired := check.repaired:
        totals |= {
            "added_agent_hours": groups.sum((repaired.agents - simulated.agents) * length),
            "added_scheduled_hours": groups.sum((repaired.scheduled - simulated.scheduled) * length),
            "repaired_service_level": repaired.by_queue["service_level"].value,
            "repaired_abandon": repaired.by_queue["abandon"].value,
            "repaired_misses": groups.sum(repaired.missed.astype(float)),
        }
    return totals


def findings(check: SimulatedPlan) -> Iterator[AnyMessage]:
    simulated = check.simulated
    yield f"The {subject(check)} {_verdicts(simulated)}"
    if simulated.missed.any():
        yield _worst(check)
    yield from _days_on_target(check)
    if not check.overtime and _missed_as_agents_leave(check):
        yield Message(
            "Some misses come as agents leave.",
            "If yours finish calls after their shift, give {fix}.",
            fix=Fix("overtime", True),
        )
    if check.repaired is None:
        if simulated.missed.any():
            yield Message(
                "To see what it takes to meet the targets, run again with {fix}.", fix=Fix("repair", True)
            )
    elif simulated.missed.any():
        yield _cost(check, check.repaired)
        yield f"On fresh random numbers, the repaired {subject(check)} {_verdicts(check.repaired)}"
    else:
        yield "There was nothing to repair."


def _days_on_target(check: SimulatedPlan) -> Iterator[str]:
    shares, queues = check.simulated.days_met, check.plan.intervals.queues
    if not np.isnan(shares).all():
        worst = int(np.nanargmin(shares))
        where = (
            f" in {queue_name(queues[worst])}, the queue that does worst" if (shares >= 0).sum() > 1 else ""
        )
        yield f"Taken as a whole, {shares[worst]:.0%} of days meet the service-level target{where}."


def _missed_as_agents_leave(check: SimulatedPlan) -> bool:
    agents, missed = check.simulated.agents, check.simulated.missed
    return any((missed[rows[1:]] & (np.diff(agents[rows]) < 0)).any() for rows in check.sequences)


def _verdicts(result: Simulated) -> str:
    judged, missed = counted(int((result.verdict != "").sum()), "interval"), int(result.missed.sum())
    text = f"misses its targets in {missed:,} of {judged}." if missed else f"has no real miss in {judged}."
    if unclear := int((result.verdict == UNCLEAR).sum()):
        text += f" In {unclear:,}{' more' * bool(missed)} it is short by no more than chance explains."
    return text


def _worst(check: SimulatedPlan) -> str:
    intervals, bands = check.plan.intervals, check.simulated.bands
    below_target = check.plan.demand["target"] - bands["service_level"].value
    row = int(np.where(check.simulated.missed, below_target, -np.inf).argmax())
    when = [long_day(day_of(intervals.date[row].tolist(), intervals.weekday[row]))]
    when += [clock_text(intervals.time[row])] if intervals.time[row] >= 0 else []
    place = " ".join(when).strip() or f"interval {row + 1}"
    if len(intervals.queues) > 1:
        place += f" in {queue_name(intervals.queues[intervals.queue_index[row]])}"
    text = (
        f"The worst is {place}, with a service level of {bands['service_level'].value[row]:.1%} "
        f"where the formulas promise {check.promised.service_level[row]:.1%}"
    )
    if abandon := bands["abandon"].value[row]:
        text += f", and {abandon:.1%} abandoning where they promise {check.promised.abandon[row]:.1%}"
    return text + "."


def _cost(check: SimulatedPlan, repaired: Simulated) -> str:
    before = check.simulated
    added, had = hours(check, repaired.agents - before.agents), hours(check, before.agents)
    text = f"The repair adds {number_text(added)} agent hours" + (f" ({added / had:.1%})" if had else "")
    text += f" in {counted(int((repaired.agents > before.agents).sum()), 'interval')}"
    scheduled = hours(check, repaired.scheduled - before.scheduled)
    return text + (
        "." if np.isclose(scheduled, added) else f", or {number_text(scheduled)} hours to schedule."
    )


def warnings_about(check: SimulatedPlan) -> list[AnyMessage]:
    """All of them, the file's own included."""
    return [
        *check.plan.file_warnings,
        *_about_the_rows(check),
        *_about_the_settings(check),
        *_about_the_results(check),
    ]


def _about_the_settings(check: SimulatedPlan) -> Iterator[str]:
    """The intervals of `shifts` hold what their roster promised, but not every setting behind that."""
    intervals = check.plan.intervals
    others = {plain_text(header).replace("_", " "): column for header, column in intervals.others.items()}
    if not (check.plan.roster and {"required", "limited by", "service level"} <= others.keys()):
        return
    stated = others["service level"].map(number_in, float)
    is_alike = np.abs(stated - check.promised.service_level) < _OTHER_SETTINGS
    if (differs := check.plan.planned & (intervals.calls > 0) & ~is_alike).any():
        yield (
            f"In {_intervals(differs)}, the formulas no longer give the service level that the file has. "
            "Unless you changed something on purpose, give the settings "
            "that the shifts were chosen with."
        )


def _about_the_rows(check: SimulatedPlan) -> Iterator[AnyMessage]:
    plan = check.plan
    if plan.problems:
        yield (
            f"{counted(len(plan.problems), 'row')} of {len(plan.intervals):,} could not be simulated. "
            "Leaving out their calls flatters the next interval. Each is in the output with its reason."
        )
    if plan.deferred.any():
        yield Message(
            "Deferred work was not simulated, in {intervals}.",
            "{plan} covers it.",
            intervals=_intervals(plan.deferred),
            plan=JobName("plan"),
        )
    if len(check.sequences) > len(np.unique(plan.intervals.queue_index[plan.planned])):
        yield (
            "Some starts come more than once in a queue. The repeats were simulated apart, as another day or "
            "team. If they are neither, give each start one row."
        )
    busy = plan.planned & (plan.intervals.calls > 0)
    if plan.roster and (blank := busy & np.isnan(plan.intervals.rostered)).any():
        yield f"The roster is blank in {_intervals(blank)} with calls, so the plan's agents stand in there."
    if (patient := busy & np.isnan(plan.demand.mean_patience)).any():
        yield (
            Message(
                "No patience was given for {intervals}, so callers wait for ever "
                "and a backlog can last for hours.",
                "Give {fix}; {fit} estimates it from a call log.",
                intervals=_intervals(patient),
                fix=Fix("patience"),
                fit=JobName("fit"),
            )
        )


def _about_the_results(check: SimulatedPlan) -> Iterator[AnyMessage]:
    band = check.simulated.bands["service_level"]
    widths = np.maximum(band.high - band.value, band.value - band.low)[check.simulated.verdict != ""]
    if len(widths) and (typical := np.median(widths)) > WIDE_BAND:
        yield (
            Message(
                "A typical interval's service level is known only to ±{points:.0f} points, "
                "so smaller misses go unmarked.",
                "{fix} would halve that.",
                points=100 * typical,
                fix=Fix("days", 4 * check.days),
            )
        )
    if (blocked := check.simulated.bands["p_block"].value > HIGH_BLOCKING).any():
        yield (
            f"More than {HIGH_BLOCKING:.0%} of calls find every line busy in {_intervals(blocked)}. Service "
            "level and abandonment leave these calls out, so service is worse than they show."
        )
    if check.repaired and check.repaired.missed.any():
        yield Message(
            "The repair left {intervals} short.",
            "Run it again with more days, by {fix}.",
            intervals=_intervals(check.repaired.missed),
            fix=Fix("days"),
        )


def _intervals(rows: Bools) -> str:
    return counted(int(rows.sum()), "interval")


def what_was_assumed(check: SimulatedPlan) -> dict[str, AnyMessage]:
    agents = "The file's roster, less shrinkage." if check.plan.roster else "The plan's, on the phones."
    is_uncertain = bool(check.plan.demand["forecast_error"].any())
    factor = " Each queue's volumes are out by one random factor a day." * is_uncertain
    of_the_plan = {
        name: text
        for name, text in assumptions(check.plan_totals).items()
        if name not in ("FTE", "Averages", "Deferred work")
    }
    return {
        "Agents": f"{agents} At closing time they stay to clear the queue.",
        "Shift ends": _WITH_OVERTIME if check.overtime else _WITHOUT_OVERTIME,
        "Days": f"The whole file was simulated {check.days:,} times. Calls arrive at random, with each "
        "interval's volume as their mean, and count in the interval in which they arrive." + factor,
        "Real misses": "Service level, abandonment or ASA is further from its limit than chance explains, "
        "given how many intervals were tested.",
        **of_the_plan,
    }
