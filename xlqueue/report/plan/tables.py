"""Build a plan's table of intervals."""

import numpy as np

from xlqueue.inputs.declarations import BY_ROW
from xlqueue.inputs.distribution_text import format_distribution
from xlqueue.messages import Wording
from xlqueue.planning.demand.outcome import Outcome
from xlqueue.planning.plan.plan import Plan
from xlqueue.report.columns import Values
from xlqueue.report.interval_table import queue_and_start, row_notes

SWAMPED = "The roster has too few agents to clear these calls."

#: These inputs have their own places among the columns.
_PLACED_INPUTS = ("calls", "aht", "patience")


def interval_values(plan: Plan, wording: Wording, *, with_settings: bool = False) -> dict[str, Values]:
    """Return a plan's columns by name, in order, each with a value for every row of the input file.

    They are the queue, start, calls, aht, agents, service measures and note; any for blocking, a roster and
    back-office work; the Erlang C agents; and the other inputs. An optional input has a column if the file
    gave it one. `with_settings` adds those that were given only as settings, except for patience.
    """
    intervals = plan.intervals
    outcome = plan.outcome
    values = {
        **queue_and_start(intervals),
        "calls": intervals.calls,
        "aht": intervals.aht,
        "agents": plan.agents,
        "scheduled": plan.scheduled,
        "service_level": outcome.service_level,
        "abandon": outcome.abandon,
        "asa": outcome.asa,
        "occupancy": outcome.occupancy,
        "limited_by": plan.limited_by,
        "note": plan_notes(plan, wording),
    }
    if plan.has_line_limit:
        values["p_block"] = outcome.p_block
    if plan.roster:
        values |= _roster_values(plan, plan.roster)
    values |= plan.back_office_columns
    values["erlang_c_agents"] = plan.erlang_c_agents
    return values | _input_values(plan, with_settings)


def _roster_values(plan: Plan, achieved: Outcome) -> dict[str, Values]:
    """Return by name the columns of a plan's roster, each with a value for every row of the input file.

    They are its agents, those less the agents to schedule, and the service level, abandonment and ASA from
    `achieved`. Blocking is added if lines are limited.
    """
    values: dict[str, Values] = {
        "rostered": plan.demand.rostered,
        "over_under": plan.over_under,
        "roster_service_level": achieved.service_level,
        "roster_abandon": achieved.abandon,
        "roster_asa": achieved.asa,
    }
    if plan.has_line_limit:
        values["roster_p_block"] = achieved.p_block
    return values


def _input_values(plan: Plan, with_settings: bool) -> dict[str, Values]:
    """Return by name the columns that repeat each row's inputs, other than its calls and handle time.

    "minutes", "target", "within" and "shrinkage" are always there. Any other is there if the file gave it a
    column. `with_settings` adds those that were given only as settings, except for patience.
    """
    demand = plan.demand
    values: dict[str, Values] = {"minutes": plan.intervals.minutes}
    for name in ("target", "within", "shrinkage"):
        values[name] = demand[name]
    for name in BY_ROW:
        is_given = plan.intervals.has(name).any() or (with_settings and demand.has(name))
        if is_given and name not in _PLACED_INPUTS:
            values[name] = demand[name]
    if plan.intervals.has("patience").any():
        values["patience"] = _patience_texts(plan)
    return values


def _patience_texts(plan: Plan) -> list[str]:
    """Return each row's patience as text that can be read back, or "" where nobody hangs up."""
    laws = plan.demand["patience"].tolist()
    # Most rows share a few laws, so each is formatted once.
    distinct_laws = {id(law): law for law in laws}
    texts = {key: format_distribution(law) if law else "" for key, law in distinct_laws.items()}
    return [texts[id(law)] for law in laws]


def plan_notes(plan: Plan, wording: Wording) -> list[str]:
    """Return a note for each row of the input file, or "" where there is nothing to say.

    It says if the roster has too few agents to clear the calls (an infinite ASA), or why the row was not
    planned, and then gives any remarks on how the row was read.
    """
    notes = row_notes(plan, wording)
    if plan.roster:
        for row in np.flatnonzero(np.isinf(plan.roster.asa)).tolist():
            notes[row] = f"{SWAMPED} {notes[row]}".rstrip()
    return notes
