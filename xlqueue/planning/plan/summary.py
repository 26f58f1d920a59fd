"""What a plan comes to and what it assumed, in sentences for the report and the terminal."""

import math
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np

from xlqueue.inputs.declarations import INPUTS, LIMITS, OPTIONS, Options, option_value
from xlqueue.inputs.words import counted
from xlqueue.planning.plan.totals import PlanTotals
from xlqueue.planning.timeline import WORKING_DAYS
from xlqueue.planning.wording import (
    joined_with_and,
    length_of_time,
    long_day,
    number_text,
    queue_name,
    shortened,
)

MOST_VARIANTS = 3
_STATED_ELSEWHERE = ("definition", "seed", "sample")

_ERLANG_C = "Erlang C, in which every caller waits for an answer,"
_DEFINITIONS = {
    "offered": "Calls answered in time, over calls offered.",
    "answered": "Calls answered in time, over calls answered: those that abandon do not count.",
    "departed": "Calls answered or abandoned in time, over calls offered.",
    "virtual": "The share that would be answered in time if they themselves never hung up.",
}


def scope(plan_totals: PlanTotals) -> str:
    """Such as "336 intervals of 30 minutes in 2 queues, Mon 2 Mar 2026 to Sun 8 Mar 2026"."""
    intervals, rows = plan_totals.plan.intervals, plan_totals.timeline.rows
    lengths = joined_with_and([f"{minutes:.6g}" for minutes in np.unique(intervals.minutes[rows]).tolist()])
    text = f"{counted(len(rows), 'interval')} of {lengths} min"
    if len(intervals.queues) > 1:
        text += f" in {len(intervals.queues):,} queues"
    elif intervals.queues[0]:
        text += f" in {queue_name(intervals.queues[0])}"
    days = [day for day in plan_totals.timeline.day_labels() if day]
    return ", ".join((text, " to ".join(map(long_day, dict.fromkeys((days[0], days[-1])))))) if days else text


def against_erlang_c(plan_totals: PlanTotals) -> str:
    totals = plan_totals.overall
    ours, theirs = totals["agent_hours"], totals["erlang_c_agent_hours"]
    if math.isnan(theirs):
        return f"{_ERLANG_C} cannot meet these limits in every interval."
    if plan_totals.plan.deferred.all():
        rows = plan_totals.timeline.rows
        peak = plan_totals.timeline.at_once(plan_totals.plan.erlang_c_agents[rows], np.zeros_like(rows)).max()
        return (
            f"Erlang C, which staffs each interval for its own work, would peak at "
            f"{number_text(peak)} agents, against this plan's {number_text(totals['peak_agents'])}."
        )
    if math.isclose(ours, theirs, rel_tol=1e-7):
        return f"{_ERLANG_C} would ask for the same {number_text(theirs)} agent hours."
    fte = "" if math.isnan(totals["fte"]) else f" and {totals['erlang_c_fte']:,.1f} FTE"
    return (
        f"{_ERLANG_C} would ask for {number_text(theirs)} agent hours{fte}: "
        f"{number_text(abs(theirs - ours))} h ({abs(theirs / ours - 1):.1%}) "
        f"{'more' if theirs > ours else 'fewer'} than this plan."
    )


def against_the_roster(plan_totals: PlanTotals) -> list[str]:
    totals = plan_totals.overall
    if math.isnan(totals.get("rostered_hours", math.nan)):
        return []
    text = (
        f"The roster has {number_text(totals['rostered_hours'])} hours: "
        f"{number_text(totals['hours_under'])} too few where it is short, and "
        f"{number_text(totals['hours_over'])} too many elsewhere."
    )
    if not math.isnan(totals["roster_service_level"]):
        text += (
            f" It would give a service level of {totals['roster_service_level']:.1%}, "
            f"with {totals['roster_abandon']:.1%} abandoning."
        )
    return [text]


def about_other_work(plan_totals: PlanTotals) -> Iterator[str]:
    """The blended agents' jobs, and the backlog of the largest deferred queues."""
    totals, queues = plan_totals.by_queue, plan_totals.plan.intervals.queues
    if math.isfinite(jobs := plan_totals.overall.get("other_work", math.nan)):
        yield f"Between calls, the blended agents finish about {jobs:,.0f} jobs of other work."
    if "peak_backlog" not in totals:
        return
    deferred = [
        index for index in plan_totals.largest_queues(len(queues)) if totals["peak_backlog"][index] >= 0
    ]
    for index in deferred[:MOST_VARIANTS]:
        name = f"{queue_name(queues[index])}: e" if queues[index] else "E"
        backlog = _backlog(totals["peak_backlog"][index], totals["oldest_item"][index])
        yield f"{name}very item is finished in time. {backlog}"
        if "roster_in_time" in totals and not math.isnan(share := totals["roster_in_time"][index]):
            backlog = _backlog(totals["roster_peak_backlog"][index], totals["roster_oldest_item"][index])
            yield f"With the roster, {share:.1%} are in time. {backlog}"


def _backlog(peak: float, oldest: float) -> str:
    if math.isinf(peak):
        return "The backlog grows without end."
    if not peak:
        return "None is left waiting at the end of an interval."
    return (
        f"The backlog peaks at {counted(max(round(peak), 1), 'item')}, "
        f"and the oldest has waited {length_of_time(oldest)}."
    )


def fte_basis(plan_totals: PlanTotals) -> str:
    if math.isnan(plan_totals.full_time_hours):
        return "Not given, as the file does not tell how many working days it covers."
    week, days = plan_totals.plan.settings.fte_hours, int(plan_totals.timeline.length_in_days)
    return (
        f"Scheduled hours ÷ {number_text(plan_totals.full_time_hours)}, "
        f"a full-timer's hours in {counted(days, 'day')}, "
        f"at {week:g} a week or {week / WORKING_DAYS:g} a day."
    )


def assumptions(plan_totals: PlanTotals) -> dict[str, str]:
    demand, rows = plan_totals.plan.demand, plan_totals.timeline.rows

    def of_queues(describe: Callable[[Options], str], *names: str) -> str:
        """The queues' terms, and where the file's columns take their place."""
        own = [plan_totals.plan.intervals.has(name)[rows] for name in names]
        given = [name for name, has in zip(names, own, strict=True) if has.any()]
        which = f" {joined_with_and(given)}" if set(given) & {*limits, *option_names} else ""
        if own and all(each.all() for each in own):
            return f"Each row's own{which}, from the file."
        settings = _by_queue(plan_totals, describe)
        return f"A row's own{which} where the file gives it. Otherwise: {settings}" if given else settings

    limits = [name for name in LIMITS if name != "target" and demand.has(name)]
    option_names = [
        name for name in OPTIONS if name not in (*LIMITS, *_STATED_ELSEWHERE) and demand.has(name)
    ]
    found = {
        "Target": of_queues(_target, "target", "within"),
        "Other limits": of_queues(lambda options: _stated(options, limits), *limits),
        "Patience": of_queues(lambda options: _shown(options, "patience") or "nobody hangs up", "patience"),
        "Handle time": _handle_time(demand.options),
        "Shrinkage": of_queues(lambda options: _shown(options, "shrinkage"), "shrinkage"),
        "Service level": of_queues(lambda options: _DEFINITIONS[option_value(options, "definition")]),
        "Other options": of_queues(lambda options: _stated(options, option_names), *option_names),
        "FTE": fte_basis(plan_totals),
        "Averages": "Service level, abandonment and occupancy are weighted by calls, "
        "and ASA by calls answered.",
    }
    if plan_totals.is_from_totals:
        found["Profile"] = (
            f"Each total is shared among weekdays and times as in {Path(demand.options[0]['profile']).name}. "
            "A holiday counts as an ordinary day, unless the totals are by day."
        )
    if plan_totals.plan.deferred.any():
        found["Deferred work"] = (
            "Items are worked in order of arrival, and only open hours count. The file's last interval leads "
            "into its first. Items count in no service level, abandonment or ASA of the totals."
        )
    if plan_totals.plan.deferred.all():
        found |= dict.fromkeys(("Patience", "Service level", "Averages"), "none")
    return {name: text for name, text in found.items() if text != "none"}


def _by_queue(plan_totals: PlanTotals, describe: Callable[[Options], str]) -> str:
    queues: dict[str, list[str]] = {}
    for name, options in zip(plan_totals.plan.intervals.queues, plan_totals.plan.demand.options, strict=True):
        queues.setdefault(describe(options), []).append(queue_name(name))
    if len(queues) == 1:
        return next(iter(queues))
    if len(queues) > MOST_VARIANTS:
        return "Differs by queue: see the settings."
    return " ".join(f"{joined_with_and(names)}: {text.removesuffix('.')}." for text, names in queues.items())


def _target(options: Options) -> str:
    if option_value(options, "deferred"):
        return f"every item in {length_of_time(options['within'])}"
    return f"{_shown(options, 'target')} in {_shown(options, 'within')}"


def _handle_time(options: Sequence[Options]) -> str:
    given = {_shown(each, "aht") for each in options}
    if len(given) > 1:
        return "From the settings of each queue, where the file gives none."
    return f"{given.pop()}, where the file gives none" if any(given) else "none"


def _shown(options: Options, name: str) -> str:
    return shortened(INPUTS[name].kind.show(options[name]), 90) if name in options else ""


def _stated(options: Options, names: Sequence[str]) -> str:
    """Such as "abandonment at most 5%, waiting_room 20"."""
    given = (name for name in names if name in options and options[name] != INPUTS[name].unset)
    return (
        ", ".join((INPUTS[name].limit or name + " {}").format(_shown(options, name)) for name in given)
        or "none"
    )
