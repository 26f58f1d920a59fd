"""Say what a plan assumed: its targets, patience, shrinkage and the rest, as text under short labels."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from xlqueue.inputs.declarations import INPUTS, LIMITS, OPTIONS, Options, option_value
from xlqueue.inputs.words import counted
from xlqueue.planning.plan.plan import Plan
from xlqueue.planning.plan.totals import PlanTotals
from xlqueue.planning.wording import joined_with_and, length_of_time, number_text, queue_name, shortened
from xlqueue.timeline.days import WORKING_DAYS

#: Where the queues have more different values of one assumption than this, they are not listed.
MOST_VARIANTS = 3
#: A setting's value is cut to this many characters.
_LONGEST_VALUE = 90
#: The text of an assumption that no queue makes, and that is therefore left out.
_NONE = "none"
_STATED_ELSEWHERE = ("definition", "seed", "sample")
_DEFINITIONS = {
    "offered": "Calls answered in time, over calls offered.",
    "answered": "Calls answered in time, over calls answered: those that abandon do not count.",
    "departed": "Calls answered or abandoned in time, over calls offered.",
    "virtual": "The share that would be answered in time if they themselves never hung up.",
}

#: A function that puts into words one assumption of a queue, given the queue's settings.
_Describe = Callable[[Options], str]


def assumptions(plan_totals: PlanTotals) -> dict[str, str]:
    """Return each assumption that applies to the plan, under its label, such as "Target" or "Patience"."""
    plan = plan_totals.plan
    demand = plan.demand
    limits = [name for name in LIMITS if name != "target" and demand.has(name)]
    options = [name for name in OPTIONS if name not in (*LIMITS, *_STATED_ELSEWHERE) and demand.has(name)]
    texts = {
        "Target": _from_file_or_settings(plan, _target, ["target", "within"]),
        "Other limits": _from_file_or_settings(plan, partial(_listed, limits), limits, name_them=True),
        "Patience": _from_file_or_settings(plan, _patience, ["patience"]),
        "Handle time": _handle_time(demand.options),
        "Shrinkage": _from_file_or_settings(plan, partial(_value_text, "shrinkage"), ["shrinkage"]),
        "Service level": _by_queue(plan, _definition),
        "Other options": _from_file_or_settings(plan, partial(_listed, options), options, name_them=True),
        "FTE": fte_basis(plan_totals),
        "Averages": "Service level, abandonment and occupancy are weighted by calls, "
        "and ASA by calls answered.",
    }
    if plan_totals.is_from_totals:
        texts["Profile"] = (
            f"Each total is shared among weekdays and times as in {Path(demand.options[0]['profile']).name}. "
            "A holiday counts as an ordinary day, unless the totals are by day."
        )
    if demand.is_deferred.any():
        texts["Deferred work"] = (
            "Items are worked in order of arrival, and only open hours count. The file's last interval leads "
            "into its first. Items count in no service level, abandonment or ASA of the totals."
        )
    if demand.is_deferred.all():
        del texts["Patience"], texts["Service level"], texts["Averages"]
    return {label: text for label, text in texts.items() if text != _NONE}


def fte_basis(plan_totals: PlanTotals) -> str:
    """Return a sentence on the paid hours by which scheduled hours were divided to give the FTE.

    If the file does not tell how many days it covers, the sentence says that there is no FTE.
    """
    if math.isnan(plan_totals.full_time_hours):
        return "Not given, as the file does not tell how many working days it covers."
    hours_a_week = plan_totals.plan.settings.fte_hours
    days = int(plan_totals.timeline.length_in_days)
    return (
        f"Scheduled hours ÷ {number_text(plan_totals.full_time_hours)}, "
        f"a full-timer's hours in {counted(days, 'day')}, "
        f"at {hours_a_week:g} a week or {hours_a_week / WORKING_DAYS:g} a day."
    )


def _from_file_or_settings(
    plan: Plan, describe: _Describe, names: Sequence[str], name_them: bool = False
) -> str:
    """Return text that says what values the inputs `names` had, or that they came from the file's columns.

    If the file gives none of them, it is what `describe` makes of each queue's settings. If it gives all in
    every planned row, it is "Each row's own, from the file." Otherwise it says both. With `name_them`, the
    text lists the inputs that the file gives.
    """
    has_own = {name: plan.intervals.has(name)[plan.planned] for name in names}
    in_file = [name for name in names if has_own[name].any()]
    if not in_file:
        return _by_queue(plan, describe)
    which = f" {joined_with_and(in_file)}" if name_them else ""
    if all(rows.all() for rows in has_own.values()):
        return f"Each row's own{which}, from the file."
    return f"A row's own{which} where the file gives it. Otherwise: {_by_queue(plan, describe)}"


def _by_queue(plan: Plan, describe: _Describe) -> str:
    """Return the text that `describe` makes of the queues' settings, just once if it is the same for all.

    Otherwise each distinct text follows its queues' names, as "A and B: text." With more than `MOST_VARIANTS`
    texts, say only that it differs by queue.
    """
    queues_by_text: dict[str, list[str]] = {}
    for name, options in zip(plan.intervals.queues, plan.demand.options, strict=True):
        queues_by_text.setdefault(describe(options), []).append(queue_name(name))
    if len(queues_by_text) == 1:
        return next(iter(queues_by_text))
    if len(queues_by_text) > MOST_VARIANTS:
        return "Differs by queue: see the settings."
    sentences = (
        f"{joined_with_and(names)}: {text.removesuffix('.')}." for text, names in queues_by_text.items()
    )
    return " ".join(sentences)


def _target(options: Options) -> str:
    """Describe a queue's target, as "80% in 20 s", or for deferred work as "every item in 24 h"."""
    if option_value(options, "deferred"):
        return f"every item in {length_of_time(options['within'])}"
    return f"{_value_text('target', options)} in {_value_text('within', options)}"


def _patience(options: Options) -> str:
    """Return a queue's setting of patience as text, or "nobody hangs up" if it has none."""
    return _value_text("patience", options) or "nobody hangs up"


def _definition(options: Options) -> str:
    """Return a sentence on which calls a queue's service level counts, by its option "definition"."""
    return _DEFINITIONS[option_value(options, "definition")]


def _handle_time(options_by_queue: Sequence[Options]) -> str:
    """Return text on the handle time that the settings give to rows without one, or "none" if they give none.

    It has the value if all queues share it, and otherwise only refers to each queue's settings.
    """
    texts = {_value_text("aht", options) for options in options_by_queue}
    if len(texts) > 1:
        return "From the settings of each queue, where the file gives none."
    text = texts.pop()
    return f"{text}, where the file gives none" if text else _NONE


def _listed(names: Sequence[str], options: Options) -> str:
    """Join those named settings that a queue has set, as "abandonment at most 5%, waiting_room 20".

    Settings at their defaults are left out. Return "none" if that leaves nothing.
    """
    phrases = []
    for name in names:
        if name in options and options[name] != INPUTS[name].unset:
            template = INPUTS[name].limit or name + " {}"
            phrases.append(template.format(_value_text(name, options)))
    return ", ".join(phrases) or _NONE


def _value_text(name: str, options: Options) -> str:
    """Return a queue's value of a setting, with its unit, or "" if it has none."""
    if name not in options:
        return ""
    return shortened(INPUTS[name].kind.show(options[name]), _LONGEST_VALUE)
