"""Say what a schedule comes to, and what it assumed."""

import math
from collections.abc import Iterator

from xlqueue.inputs.words import counted
from xlqueue.messages import AnyMessage, Fix, Message
from xlqueue.planning.plan.assumptions import assumptions
from xlqueue.planning.shifts.daily import DEFAULT_FLOOR
from xlqueue.planning.shifts.schedule import Schedule
from xlqueue.planning.shifts.totals import overall_totals
from xlqueue.planning.shifts.wording import distance_from_best
from xlqueue.planning.wording import joined_with_and
from xlqueue.rostering.search import NEAR_ENOUGH
from xlqueue.rostering.shift import Shift
from xlqueue.timeline.days import clock_text

NOT_PEOPLE = "These are shifts, not named people: who works which, days off and rest are left to you."


def shift_findings(schedule: Schedule) -> Iterator[AnyMessage]:
    """Yield sentences on the shifts' hours, how near their cost is to the least, and their service."""
    totals = overall_totals(schedule)
    if not totals["paid_hours"]:
        yield "No agents are needed, so there are no shifts."
        return
    yield (
        f"{counted(int(totals['shifts_worked']), 'shift')}: {_amount(totals['paid_hours'])} paid hours, "
        f"where the plan requires {_amount(totals['required_hours'])}. "
        f"The efficiency is {totals['efficiency']:.1%}, and the rest is spare cover."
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


def _amount(number: float) -> str:
    """Write hours or a cost with up to two decimals, as "1,234.25" or "8"."""
    return f"{number:,.2f}".rstrip("0").removesuffix(".")


def _against_the_bound(schedule: Schedule, cost: float, bound: float) -> AnyMessage:
    """Return sentences that compare a roster's cost with `bound`, the least that any roster could cost.

    They say that it is proven cheapest, or how much cheaper another might be, with advice to search longer if
    the gap is over the share `NEAR_ENOUGH`. For a daily target with carry_over, they say only that the bound
    is not proven.
    """
    carries_over = schedule.plan.demand.carries_over
    if any(team.is_daily and carries_over[team.queue_hours.rows[0]] for team in schedule.teams):
        return (
            f"The cost is {_amount(cost)}, and the bound is {_amount(bound)}. With carry_over each "
            "interval depends on the one before, so a daily target's bound is close, but not proven."
        )
    costs = f"The cost is {_amount(cost)}, and the proven bound is {_amount(bound)}"
    if bound == cost:
        return f"{costs}: no roster of these shifts costs less."
    unproven = (
        f"{costs}. The search stopped short of a proof, so a roster may exist that costs up to "
        f"{distance_from_best(cost, bound)} less."
    )
    if cost <= bound * (1 + NEAR_ENOUGH):
        return unproven
    return Message(
        "{unproven}",
        "A longer search, with {fix}, may narrow that.",
        unproven=unproven,
        fix=Fix("time_limit"),
    )


def _against_covering(covering_hours: float, hours_saved: float) -> str:
    """Return a sentence on the paid hours that a daily target saves, or adds if `hours_saved` is negative.

    `covering_hours` are those of meeting the target in every interval. If they are NaN, the text says that
    the shifts could not do so.
    """
    if math.isnan(covering_hours):
        return "The target is met over each day. These shifts could not meet it in every interval."
    saves_or_adds = "saves" if hours_saved >= 0 else "adds"
    share = abs(hours_saved) / max(covering_hours, 1e-9)
    return (
        f"Meeting the target over each day {saves_or_adds} {_amount(abs(hours_saved))} paid hours "
        f"({share:.1%}) against the {_amount(covering_hours)} of covering every interval."
    )


def shift_assumptions(schedule: Schedule) -> dict[str, str]:
    """Return what the shifts assumed and then what their plan did, each under its label."""
    shifts = dict.fromkeys(shift for team in schedule.teams for shift in team.shifts)
    texts = {
        "Shifts": "\n".join(map(_describe_shift, shifts)),
        "Cover": "Each queue has its own agents. An agent counts in the intervals worked in full. "
        "Gaps and blank calls are closed hours.",
        "Cost": "Paid hours, each times its shift's cost. Breaks are unpaid.",
        "Efficiency": "The share of paid hours that the plan requires. The rest is spare cover.",
    }
    floors = {_describe_floor(team.options.get("floor")) for team in schedule.teams if team.is_daily}
    if floors:
        texts["Daily target"] = (
            "The target holds over each day's calls. "
            f"No interval is under {joined_with_and(sorted(floors))}, and any other limits hold in each."
        )
    texts |= assumptions(schedule.plan_totals)
    del texts["FTE"]
    return texts


def _describe_floor(floor: float | None) -> str:
    """Write the lowest service level allowed in an interval under a daily target, as "70%".

    None gives `DEFAULT_FLOOR` as a percentage, followed by "or a lower target".
    """
    return f"{DEFAULT_FLOOR:.0%} or a lower target" if floor is None else f"{100 * floor:g}%"


def _describe_shift(shift: Shift) -> str:
    """Give a kind of shift's name and paid hours, and say when any break may start."""
    text = f"{shift.name}: {_amount(shift.paid_hours)} paid hours"
    if not shift.break_length:
        return text
    earliest, latest = (clock_text(seconds).removeprefix("0") for seconds in shift.after)
    window = earliest if earliest == latest else f"{earliest} to {latest}"
    return f"{text}, with a break that starts {window} hours in"
