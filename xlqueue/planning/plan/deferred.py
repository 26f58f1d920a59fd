"""Staff the queues of a file that are marked `deferred`, and follow their backlog and their oldest item."""

from collections.abc import Iterator, MutableMapping

import numpy as np

from xlqueue.messages import AnyMessage, Fix, Message
from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.numerics.groups import split_by
from xlqueue.planning.demand import back_office
from xlqueue.planning.demand.demand import ROSTERED, Demand
from xlqueue.planning.demand.file_demand import FileDemand
from xlqueue.planning.demand.outcome import Outcome
from xlqueue.planning.demand.staffed import Staffed
from xlqueue.planning.wording import joined_with_and, length_of_time, queue_name
from xlqueue.queueing.model import Queue
from xlqueue.queueing.staffing import staff
from xlqueue.units import SECONDS_A_DAY

#: Agents who are busy for more than this share of their time have no slack.
_HIGH_OCCUPANCY = 0.95
#: A queue that is open for fewer seconds a day than this closes at night.
_NEARLY_ALL_DAY = 0.99 * SECONDS_A_DAY


def staff_deferred(
    file: FileDemand, staffed: Staffed, columns: MutableMapping[str, Floats]
) -> list[AnyMessage]:
    """Staff a file's deferred queues, whose work can wait as email can, and return the warnings about them.

    Their rows of `staffed` are filled in place. `columns` gains "backlog" in items and "oldest_item" in
    seconds, and the same for any roster. Raise UnreadableError if such a queue is itself given a setting that
    only calls can have.
    """
    intervals = file.intervals
    deferred_rows = np.flatnonzero(intervals.readable & file.demand.is_deferred)
    warnings: list[AnyMessage] = []
    for rows in split_by(deferred_rows, intervals.queue_index[deferred_rows]):
        name = intervals.queue_of(rows[0])
        unused = back_office.inputs_for_calls(file.demand.take(rows))
        # An input for calls that holds for the whole file may be meant for the other queues.
        given_to_this_queue = file.settings.given_beside("deferred", name)
        back_office.refuse_inputs_for_calls(
            [setting for setting in unused if setting in given_to_this_queue],
            "Leave it out, or give deferred = true to one queue alone, in its section of a settings file.",
        )
        # Blank rows are closed hours, and keep these zeros.
        for agents in (
            staffed.agents,
            staffed.scheduled,
            staffed.erlang_c_agents,
            staffed.erlang_c_scheduled,
        ):
            agents[rows] = 0.0
        open_rows = rows[~intervals.blank[rows]]
        if not len(open_rows):
            continue
        open_rows = open_rows[intervals.timeline.take(open_rows).in_order()]
        _staff_queue(staffed, open_rows, columns)

        subject = queue_name(name) if name else "The work"
        has_target = "target" in given_to_this_queue or file.demand.has_own("target")[open_rows].any()
        warnings += _about_inputs(subject, file, open_rows, unused, bool(has_target))
        warnings += _about_answer_time(subject, file, open_rows)
        warnings += _about_occupancy(subject, staffed, open_rows)
    return warnings


def _staff_queue(staffed: Staffed, rows: Ints, columns: MutableMapping[str, Floats]) -> None:
    """Staff one queue of work that can wait as evenly as it allows, and write the results in place.

    `rows` are its open rows in order of time. `staffed` gets their agents, binding limit, outcome and Erlang
    C's agents. `columns` gets "backlog" in items and "oldest_item" in seconds, and for any roster
    "roster_backlog" and "roster_oldest_item".
    """
    demand = staffed.demand.take(rows)
    agents, scheduled = back_office.level_staffing(demand)
    staffed.agents[rows] = agents
    staffed.scheduled[rows] = scheduled
    staffed.limited_by[rows] = back_office.DEFERRED
    if demand.has("min_agents"):
        with_no_minimum, _ = back_office.level_staffing(demand.with_own(min_agents=np.zeros(len(rows))))
        staffed.limited_by[rows[agents > with_no_minimum]] = "min_agents"

    found = {}
    found["backlog"], found["oldest_item"] = _follow_backlog(demand, agents, staffed.outcome, rows)
    if staffed.roster and demand.has_own(ROSTERED).any():
        at_work = demand.on_the_phones(np.nan_to_num(demand.rostered))
        backlog_and_age = _follow_backlog(demand, at_work, staffed.roster, rows)
        found["roster_backlog"], found["roster_oldest_item"] = backlog_and_age
    for name, values in found.items():
        columns.setdefault(name, np.full(len(staffed.agents), np.nan))[rows] = values

    staffed.erlang_c_agents[rows], staffed.erlang_c_scheduled[rows] = _staff_as_calls(demand)


def _follow_backlog(demand: Demand, agents: Floats, outcome: Outcome, rows: Ints) -> tuple[Floats, Floats]:
    """Return the items waiting at the end of each row, and the oldest one's age in seconds, given `agents`.

    Both are inf if the agents cannot keep up. `demand` has only one queue's open rows, and `rows` are their
    places in `outcome`, which gets the share of items in time, the occupancy and an abandonment of 0. Its
    counts of calls stay NaN, so that items in time never flatter the calls' service level in a total.
    """
    workload = back_office.workload_of(demand)
    share = back_office.productive_share(demand)
    work_left = workload.steady_work_left(agents * share)
    outcome.abandon[rows] = 0.0
    if np.isinf(work_left).any():
        outcome.service_level[rows] = 0.0
        outcome.occupancy[rows] = share
        return work_left, work_left
    outcome.service_level[rows] = workload.share_in_time(work_left)
    outcome.occupancy[rows] = workload.busy_share(agents * share, work_left) * share
    return workload.waiting(work_left)


def _staff_as_calls(demand: Demand) -> tuple[Floats, Floats]:
    """Return the agents, and those to schedule, that Erlang C would ask for if the items were calls."""
    workload = back_office.workload_of(demand)
    aht = np.nan_to_num(workload.aht, nan=1.0)
    queue = Queue.of(workload.items / workload.seconds, aht, workload.within)
    limits = {name: demand[name] for name in ("target", "max_occupancy", "min_agents")}
    found = staff(queue, limits, demand["shrinkage"], demand.shared("fractional"))
    return found.agents, found.scheduled


def _about_inputs(
    subject: str, file: FileDemand, rows: Ints, unused: list[str], has_target: bool
) -> Iterator[str]:
    """Yield up to three warnings about the inputs of a queue whose work can wait.

    They are for its `unused` inputs, which only calls can have; for a target under 100%, if `has_target` says
    that the queue was given its own; and for rows that could not be read. `subject` is what the warnings call
    the queue, and `rows` are its open rows.
    """
    if unused:
        yield f"{subject} is deferred, so these inputs for calls did not apply to it: {', '.join(unused)}."
    if has_target and (file.demand["target"][rows] < 1).any():
        yield (
            f"{subject} is deferred, so every item is finished in time, and the target does not apply to it."
        )
    queue_index = file.intervals.queue_index
    if not file.intervals.readable[queue_index == queue_index[rows[0]]].all():
        yield (
            f"{subject} is deferred, so its rows that could not be read affect the others too. "
            "They were taken as closed hours."
        )


def _about_answer_time(subject: str, file: FileDemand, rows: Ints) -> Iterator[AnyMessage]:
    """Yield at most one warning about the answer time of a queue whose work can wait.

    It is for a time that is shorter than the interval in every row, or else longer than a day's open hours in
    a queue that closes at night. `subject` is what it calls the queue, and `rows` are its open rows.
    """
    timeline = file.intervals.timeline.take(rows)
    within = file.demand["within"][rows]
    longest = within.max()
    if (within < timeline.seconds).all():
        example: Fix | Message = Fix("within", "24 h", is_example=True)
        if not file.demand.is_deferred.all():
            # A setting given directly beats every queue's section, and so would give callers a day too.
            example = Message(
                'within = "24 h" in its section of the settings file, and leave out {fix}', fix=Fix("within")
            )
        yield Message(
            "{subject} is deferred, but its answer time of {within} is under one interval, "
            "so no work can be put off.",
            "Give the time that an item may take, as in {example}.",
            subject=subject,
            within=length_of_time(longest),
            example=example,
        )
    elif len(rows) > 1 and timeline.has_time.all():
        open_seconds = timeline.seconds.sum() / len(timeline.days)
        if open_seconds < _NEARLY_ALL_DAY and longest > open_seconds:
            yield (
                f"{subject} is deferred, and its answer time counts open hours only. "
                f"At {length_of_time(open_seconds)} a day, "
                f"{length_of_time(longest)} is {longest / open_seconds:.1f} working days. "
                f"For one working day, give an answer time of {length_of_time(open_seconds)}."
            )


def _about_occupancy(subject: str, staffed: Staffed, rows: Ints) -> Iterator[Message]:
    """Yield a warning if a queue whose work can wait has a mean occupancy above `_HIGH_OCCUPANCY`.

    There is none if the queue has a max_occupancy. `subject` is what the warning calls the queue, and `rows`
    are its open rows.
    """
    has_no_limit = np.isnan(staffed.demand["max_occupancy"][rows]).all()
    if has_no_limit and staffed.outcome.occupancy[rows].mean() > _HIGH_OCCUPANCY:
        yield Message(
            "{subject} is deferred, and keeps its agents busy nearly all the time.",
            "For some slack, give {fix}.",
            subject=subject,
            fix=Fix("max_occupancy", "90%"),
        )


def suggest_deferring(file: FileDemand) -> Iterator[Message]:
    """Yield one warning if any row with calls has an answer time longer than itself, yet is not deferred.

    It suggests the setting deferred, which is for work that can wait, such as email.
    """
    demand = file.demand
    could_wait = (demand["within"] > demand.seconds) & (demand["calls"] > 0) & ~demand.is_deferred
    queues = np.unique(file.intervals.queue_index[could_wait]).tolist()
    if not queues:
        return
    how_to_defer: AnyMessage
    if len(queues) == len(file.intervals.queues):
        where = ""
        how_to_defer = Message("give {fix}", fix=Fix("deferred", True))
    else:
        where = " in " + joined_with_and([queue_name(file.intervals.queues[index]) for index in queues])
        how_to_defer = "put deferred = true in its section of a settings file"
    if unused := back_office.inputs_for_calls(demand.take(np.flatnonzero(could_wait))):
        how_to_defer = Message(
            "{defer}, and leave out its {unused}", defer=how_to_defer, unused=joined_with_and(unused)
        )
    yield Message(
        "The answer time is longer than the interval{where}, yet each interval was staffed for its own work.",
        "If that work can wait, as email can, {how_to_defer}.",
        where=where,
        how_to_defer=how_to_defer,
    )
