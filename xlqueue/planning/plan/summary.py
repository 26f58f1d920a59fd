"""Say what a plan comes to, in sentences for the report and the terminal."""

import math
from collections.abc import Iterator

import numpy as np

from xlqueue.inputs.words import counted
from xlqueue.planning.plan.totals import PlanTotals
from xlqueue.planning.wording import joined_with_and, length_of_time, long_day, number_text, queue_name

#: Only this many deferred queues get a sentence on their backlog.
MOST_BACKLOGS = 3

_ERLANG_C = "Erlang C, in which every caller waits for an answer,"


def scope(plan_totals: PlanTotals) -> str:
    """Say what was planned, as "336 intervals of 30 min in 2 queues, Mon 2 Mar 2026 to Sun 8 Mar 2026"."""
    intervals = plan_totals.plan.intervals
    timeline = plan_totals.timeline
    lengths = [f"{minutes:.6g}" for minutes in np.unique(intervals.minutes[timeline.rows]).tolist()]
    text = f"{counted(len(timeline), 'interval')} of {joined_with_and(lengths)} min"
    if len(intervals.queues) > 1:
        text += f" in {len(intervals.queues):,} queues"
    elif intervals.queues[0]:
        text += f" in {queue_name(intervals.queues[0])}"
    days = [day for day in timeline.days.labels() if day]
    if days:
        text += f", {long_day(days[0])}"
    if len(days) > 1:
        text += f" to {long_day(days[-1])}"
    return text


def findings(plan_totals: PlanTotals) -> list[str]:
    """Return sentences that compare the plan with Erlang C and with any roster, and sum up other work.

    Other work is the jobs that agents finish between calls, and the backlogs of work that can wait.
    """
    return [
        against_erlang_c(plan_totals),
        *_against_the_roster(plan_totals),
        *_about_blended_work(plan_totals),
        *_about_deferred_work(plan_totals),
    ]


def against_erlang_c(plan_totals: PlanTotals) -> str:
    """Return a sentence that compares the agent hours that Erlang C would ask for with the plan's.

    If all the work can wait, it compares peak agents instead. If Erlang C cannot meet the limits in some
    interval, it says only that.
    """
    plan = plan_totals.plan
    totals = plan_totals.overall
    ours = totals["agent_hours"]
    theirs = totals["erlang_c_agent_hours"]
    if math.isnan(theirs):
        return f"{_ERLANG_C} cannot meet these limits in every interval."
    if plan.demand.is_deferred.all():
        timeline = plan_totals.timeline
        peak = timeline.slots.sum_under_way(plan.erlang_c_agents[timeline.rows]).max()
        return (
            "Erlang C, which staffs each interval for its own work, would peak at "
            f"{number_text(peak)} agents, against this plan's {number_text(totals['peak_agents'])}."
        )
    if math.isclose(ours, theirs, rel_tol=1e-7):
        return f"{_ERLANG_C} would ask for the same {number_text(theirs)} agent hours."
    fte = "" if math.isnan(totals["fte"]) else f" and {totals['erlang_c_fte']:,.1f} FTE"
    more_or_fewer = "more" if theirs > ours else "fewer"
    return (
        f"{_ERLANG_C} would ask for {number_text(theirs)} agent hours{fte}: "
        f"{number_text(abs(theirs - ours))} h ({abs(theirs / ours - 1):.1%}) {more_or_fewer} than this plan."
    )


def _against_the_roster(plan_totals: PlanTotals) -> Iterator[str]:
    """Say by how many hours the file's roster is short and over, and what it achieves, if there is one."""
    totals = plan_totals.overall
    if math.isnan(totals.get("rostered_hours", math.nan)):
        return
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
    yield text


def _about_blended_work(plan_totals: PlanTotals) -> Iterator[str]:
    """Yield a sentence on how many jobs of other work agents finish between calls, if they have any."""
    jobs = plan_totals.overall.get("other_work", math.nan)
    if math.isfinite(jobs):
        yield f"Between calls, the blended agents finish about {jobs:,.0f} jobs of other work."


def _about_deferred_work(plan_totals: PlanTotals) -> Iterator[str]:
    """Yield sentences on the peak backlog and oldest item of any queues whose work can wait.

    Only the `MOST_BACKLOGS` with the most agent hours are described, each under the plan and then under any
    roster.
    """
    if "peak_backlog" not in plan_totals.overall:
        return
    totals = plan_totals.by_queue
    queues = plan_totals.plan.intervals.queues
    largest = plan_totals.largest_queues(len(queues))
    deferred = [index for index in largest if totals["peak_backlog"][index] >= 0]
    for index in deferred[:MOST_BACKLOGS]:
        backlog = _backlog_sentence(totals["peak_backlog"][index], totals["oldest_item"][index])
        if queues[index]:
            yield f"{queue_name(queues[index])}: every item is finished in time. {backlog}"
        else:
            yield f"Every item is finished in time. {backlog}"
        if "roster_in_time" in totals and not math.isnan(totals["roster_in_time"][index]):
            peak = totals["roster_peak_backlog"][index]
            backlog = _backlog_sentence(peak, totals["roster_oldest_item"][index])
            yield f"With the roster, {totals['roster_in_time'][index]:.1%} are in time. {backlog}"


def _backlog_sentence(peak_items: float, oldest_seconds: float) -> str:
    """Return a sentence on a backlog's peak and its oldest item's wait.

    If `peak_items` is inf or 0, it says only that the backlog grows without end, or that nothing waits.
    """
    if math.isinf(peak_items):
        return "The backlog grows without end."
    if not peak_items:
        return "None is left waiting at the end of an interval."
    return (
        f"The backlog peaks at {counted(max(round(peak_items), 1), 'item')}, "
        f"and the oldest has waited {length_of_time(oldest_seconds)}."
    )
