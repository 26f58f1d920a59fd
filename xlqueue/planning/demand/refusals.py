"""Find the rows whose inputs are each in range, but cannot be solved together."""

import numpy as np

from xlqueue.messages import AnyMessage, JobName, Message
from xlqueue.numerics.arrays import Bools, Ints
from xlqueue.planning.demand.demand import Demand
from xlqueue.queueing.model import MAX_LOAD
from xlqueue.queueing.staffing.limits import Problems

#: Callers who call again more surely than this are in a queue that never clears.
_MOST_RETRY = 0.9999
#: A value passes a limit only if it is this many times as large, so that rounding cannot.
_PAST_ROUNDING = 1 + 1e-12

_RETRY_SNOWBALLS = (
    "With forecast_error or carry_over, a retry of 100% snowballs whenever the agents fall behind. "
    "Give a lower one."
)
_CARRY_OVER_WITH_RESERVE = Message(
    "carry_over does not combine with reserve: other work fills the agents' time whatever came before.",
    "Leave carry_over out, and check the plan with {simulate}.",
    simulate=JobName("simulate"),
)
_CARRY_OVER_OF_ONE_INTERVAL = (
    "carry_over needs a day's intervals, one under another, and this is a single one. Give the whole "
    "day in one range or array, turned to run down a column, or leave carry_over out."
)
_CARRY_OVER_FOR_CAPACITY = (
    "carry_over does not apply to capacity, since what carries over depends on the calls that are "
    "being found. Leave it out here."
)


def refusals(demand: Demand, wanted: Bools) -> Problems:
    """Return a message, by row number, for each wanted row whose inputs cannot be solved together.

    The checks are for too few lines, too much load, a concurrency that contradicts chat_times, and options
    that conflict. A row that fails several gets the message of the last.
    """
    return (
        _too_few_lines(demand, wanted)
        | _too_much_load(demand, wanted)
        | _two_concurrencies(demand, wanted)
        | _conflicting_options(demand, wanted)
    )


def _too_few_lines(demand: Demand, wanted: Bools) -> Problems:
    """Return a message, by row, for each wanted row whose agents can hold more calls or chats than its lines.

    The result is empty unless the demand has a column of agents, has lines, and has no shrinkage.
    """
    # Agents who come with a shrinkage are those scheduled, who need not all have a line.
    if "agents" not in demand.own or demand.has("shrinkage") or not demand.has("lines"):
        return {}
    agents = demand["agents"]
    lines = demand["lines"]
    chat_time_count = _chat_time_count(demand)
    places = agents * np.where(chat_time_count, chat_time_count, demand["concurrency"])
    problems: Problems = {}
    for row in np.flatnonzero(wanted & (places > lines * _PAST_ROUNDING)).tolist():
        need = f"{agents[row]:g} agents"
        if places[row] > agents[row]:
            need = f"{places[row]:g} chats of the {need}"
        problems[row] = (
            f"lines is {lines[row]:g}, fewer than the {need}. Lines count the "
            "agents' own as well; for places to wait alone, use waiting_room."
        )
    return problems


def _too_much_load(demand: Demand, wanted: Bools) -> Problems:
    """Return a message, by row, for each wanted row whose offered load is over `MAX_LOAD` Erlangs."""
    load = demand.arrival_rate * demand.usable_aht
    problems: Problems = {}
    for row in (wanted & (load > MAX_LOAD * _PAST_ROUNDING)).nonzero()[0].tolist():
        problems[row] = (
            f"The load is {load[row]:,.0f} Erlangs (calls × AHT ÷ interval), and the limit is "
            f"{MAX_LOAD:,.0f}. Check that AHT is in seconds and the interval in minutes."
        )
    return problems


def _two_concurrencies(demand: Demand, wanted: Bools) -> Problems:
    """Return a message, by row, for each wanted row that gives two different numbers of chats at once.

    One is in its column "concurrency", and the other is how many times its option chat_times lists.
    """
    if "concurrency" not in demand.own or not demand.has("chat_times"):
        return {}
    given = demand.own["concurrency"]
    timed = _chat_time_count(demand)
    problems: Problems = {}
    for row in np.flatnonzero(wanted & (timed > 0) & (np.abs(given - timed) > 0)).tolist():
        problems[row] = (
            f"concurrency is {given[row]:g}, but chat_times has the times of {timed[row]} chats at "
            "once. Make them agree, or give only one of the two."
        )
    return problems


def _conflicting_options(demand: Demand, wanted: Bools) -> Problems:
    """Return a message, by row, for each wanted row in which carry_over or forecast_error cannot apply.

    Neither combines with a retry above `_MOST_RETRY`, which is nearly 100%. carry_over is also refused with a
    reserve, for rows with no order in time, and where the calls are what is being found.
    """
    if not (demand.has("carry_over") or demand.has("forecast_error")):
        return {}
    carries_over = demand.carries_over
    load_varies = carries_over | (demand["forecast_error"] > 0)
    rows_by_reason: dict[AnyMessage, Bools] = {
        _RETRY_SNOWBALLS: load_varies & (demand["retry"] > _MOST_RETRY),
        _CARRY_OVER_WITH_RESERVE: carries_over & ~np.isnan(demand["reserve"]),
        _CARRY_OVER_OF_ONE_INTERVAL: carries_over & (not demand.has_order),
        _CARRY_OVER_FOR_CAPACITY: carries_over & ("calls" not in demand.own),
    }
    problems: Problems = {}
    for reason, applies in rows_by_reason.items():
        problems |= dict.fromkeys(np.flatnonzero(wanted & applies).tolist(), reason)
    return problems


def _chat_time_count(demand: Demand) -> Ints:
    """Count the times in each row's option chat_times, with 0 where it has none."""
    counts = [len(options.get("chat_times") or ()) for options in demand.options]
    return np.array(counts)[demand.options_index]
