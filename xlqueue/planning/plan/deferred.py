"""The queues of a plan that are marked `deferred`: their agents, their backlog and their oldest item."""

from collections.abc import Iterator, MutableMapping

import numpy as np

from xlqueue.inputs.settings import Settings
from xlqueue.messages import AnyMessage, Fix, Message
from xlqueue.numerics.arrays import Bools, Floats, Ints
from xlqueue.numerics.groups import split_by
from xlqueue.planning.demand import back_office
from xlqueue.planning.demand.demand import Demand
from xlqueue.planning.demand.outcome import Outcome
from xlqueue.planning.demand.staffed import ROSTERED, Staffed, on_the_phones
from xlqueue.planning.wording import joined_with_and, length_of_time, queue_name
from xlqueue.queueing.back_office import Workload
from xlqueue.queueing.model import Queue
from xlqueue.queueing.staffing import staff
from xlqueue.reading.intervals import Intervals
from xlqueue.units import SECONDS_A_DAY

_HIGH_OCCUPANCY = 0.95


def staff_deferred(
    staffed: Staffed,
    wanted: Bools,
    intervals: Intervals,
    settings: Settings,
    further: MutableMapping[str, Floats],
) -> list[AnyMessage]:
    """Fill in the wanted rows of `staffed`, and their `further` columns. Gives the warnings."""
    warnings: list[AnyMessage] = []
    for rows in split_by(np.flatnonzero(wanted), intervals.queue_index[wanted]):
        name = intervals.queues[intervals.queue_index[rows[0]]]
        unused = back_office.inputs_for_calls(staffed.demand.take(rows))
        beside = settings.given_beside("deferred", name)
        back_office.refuse_inputs_for_calls(
            [each for each in unused if each in beside],
            "Leave it out, or give deferred = true to one queue alone, in its section of a settings file.",
        )
        # Blank rows are closed hours.
        staffed.agents[rows] = staffed.scheduled[rows] = 0.0
        staffed.erlang_c_agents[rows] = staffed.erlang_c_scheduled[rows] = 0.0
        rows = _in_order(intervals, rows[~intervals.blank[rows]])
        if len(rows):
            _fill(staffed, rows, further)
            has_target = "target" in beside or bool(staffed.demand.has_own("target")[rows].any())
            subject = queue_name(name) if name else "The work"
            warnings += _warnings(subject, staffed, rows, intervals, unused, has_target)
    return warnings


def _starts(intervals: Intervals, rows: Ints) -> Ints:
    return intervals.day_numbers(rows) * SECONDS_A_DAY + intervals.time[rows]


def _in_order(intervals: Intervals, rows: Ints) -> Ints:
    """By time, unless times repeat with no dates to tell them apart."""
    starts = _starts(intervals, rows)
    is_unclear = np.isnat(intervals.date[rows]).any() and len(np.unique(starts)) < len(rows)
    return rows if is_unclear else rows[np.argsort(starts, kind="stable")]


def _fill(staffed: Staffed, rows: Ints, further: MutableMapping[str, Floats]) -> None:
    demand = staffed.demand.take(rows)
    load, (agents, scheduled) = back_office.workload_of(demand), back_office.level_staffing(demand)
    staffed.agents[rows], staffed.scheduled[rows] = agents, scheduled
    staffed.limited_by[rows] = back_office.DEFERRED
    if demand.has("min_agents"):
        raised = agents > back_office.level_staffing(demand.with_own(min_agents=np.zeros(len(rows))))[0]
        staffed.limited_by[rows[raised]] = "min_agents"
    columns = _play(load, demand, agents, staffed.outcome, rows)
    if staffed.roster and demand.has_own(ROSTERED).any():
        at_work = on_the_phones(demand, np.nan_to_num(demand.own[ROSTERED]))
        found = _play(load, demand, at_work, staffed.roster, rows)
        columns |= {f"roster_{name}": values for name, values in found.items()}
    for name, values in columns.items():
        further.setdefault(name, np.full(len(staffed.agents), np.nan))[rows] = values
    as_calls = Queue.of(load.items / load.seconds, np.nan_to_num(load.aht, nan=1.0), load.within)
    limits = {name: demand[name] for name in ("target", "max_occupancy", "min_agents")}
    erlang_c = staff(as_calls, limits, demand["shrinkage"], demand.shared("fractional"))
    staffed.erlang_c_agents[rows], staffed.erlang_c_scheduled[rows] = erlang_c.agents, erlang_c.scheduled


def _play(load: Workload, demand: Demand, agents: Floats, outcome: Outcome, rows: Ints) -> dict[str, Floats]:
    """The outcome gets no weights, so that items in time never flatter the calls' service level."""
    share = back_office.productive_share(demand)
    left = load.steady_work_left(agents * share)
    outcome.abandon[rows] = 0.0
    if np.isinf(left).any():
        outcome.service_level[rows], outcome.occupancy[rows] = 0.0, share
        return {"backlog": left, "oldest_item": left}
    outcome.service_level[rows] = load.share_in_time(left)
    outcome.occupancy[rows] = load.busy_share(agents * share, left) * share
    return dict(zip(("backlog", "oldest_item"), load.waiting(left), strict=True))


def _warnings(
    subject: str, staffed: Staffed, rows: Ints, intervals: Intervals, unused: list[str], has_target: bool
) -> Iterator[AnyMessage]:
    """Yield the warnings about one deferred queue's rows. `subject` is what they call that queue."""
    demand = staffed.demand.take(rows)
    if unused:
        yield f"{subject} is deferred, so these inputs for calls did not apply to it: {', '.join(unused)}."
    if has_target and (demand["target"] < 1).any():
        yield (
            f"{subject} is deferred, so every item is finished in time, and the target does not apply to it."
        )
    if not intervals.readable[intervals.queue_index == intervals.queue_index[rows[0]]].all():
        yield (
            f"{subject} is deferred, so its rows that could not be read affect the others too. "
            "They were taken as closed hours."
        )
    seconds, within = 60 * demand["minutes"], demand["within"]
    if (within < seconds).all():
        example: Fix | Message = Fix("within", "24 h", is_example=True)
        if not staffed.demand["deferred"].all():
            # A setting given directly beats every queue's section, and so would give callers a day too.
            example = Message(
                'within = "24 h" in its section of the settings file, and leave out {fix}', fix=Fix("within")
            )
        yield Message(
            "{subject} is deferred, but its answer time of {within} is under one interval, "
            "so no work can be put off.",
            "Give the time that an item may take, as in {example}.",
            subject=subject,
            within=length_of_time(within.max()),
            example=example,
        )
    elif len(rows) > 1 and (intervals.time[rows] >= 0).all():
        starts = _starts(intervals, rows)
        open_hours = seconds.sum() / len(np.unique(starts // SECONDS_A_DAY))
        if open_hours < 0.99 * SECONDS_A_DAY and within.max() > open_hours:
            yield (
                f"{subject} is deferred, and its answer time counts open hours only. "
                f"At {length_of_time(open_hours)} a day, "
                f"{length_of_time(within.max())} is {within.max() / open_hours:.1f} working days. "
                f"For one working day, give an answer time of {length_of_time(open_hours)}."
            )
    if np.isnan(demand["max_occupancy"]).all() and staffed.outcome.occupancy[rows].mean() > _HIGH_OCCUPANCY:
        yield Message(
            "{subject} is deferred, and keeps its agents busy nearly all the time.",
            "For some slack, give {fix}.",
            subject=subject,
            fix=Fix("max_occupancy", "90%"),
        )


def suggest_deferring(staffed: Staffed, intervals: Intervals) -> Iterator[Message]:
    demand = staffed.demand
    can_wait = (
        (demand["within"] > 60 * demand["minutes"]) & (demand["calls"] > 0) & ~demand["deferred"].astype(bool)
    )
    if len(queues := np.unique(intervals.queue_index[can_wait]).tolist()):
        names = [queue_name(intervals.queues[index]) for index in queues]
        is_all = len(queues) == len(intervals.queues)
        cure: AnyMessage = "put deferred = true in its section of a settings file"
        if is_all:
            cure = Message("give {fix}", fix=Fix("deferred", True))
        if unused := back_office.inputs_for_calls(demand.take(np.flatnonzero(can_wait))):
            cure = Message("{cure}, and leave out its {unused}", cure=cure, unused=joined_with_and(unused))
        yield Message(
            "The answer time is longer than the interval{where}, "
            "yet each interval was staffed for its own work.",
            "If that work can wait, as email can, {cure}.",
            where="" if is_all else f" in {joined_with_and(names)}",
            cure=cure,
        )
