"""Build a plan's table of intervals, and the parts of it that other jobs' tables repeat."""

from collections.abc import Iterable
from datetime import datetime, time

import numpy as np

from xlqueue.inputs.declarations import BY_ROW
from xlqueue.inputs.distribution_text import format_distribution
from xlqueue.messages import Wording
from xlqueue.planning.demand.outcome import Outcome
from xlqueue.planning.plan.plan import Plan
from xlqueue.report.columns import BLOCK_ROWS, Columns, OutputColumn, Values, declared_columns

SWAMPED = "The roster has too few agents to clear these calls."

#: These inputs have their own places among the columns.
_PLACED_INPUTS = ("calls", "aht", "patience")


def interval_values(plan: Plan, wording: Wording, *, with_settings: bool = False) -> dict[str, Values]:
    """Return each of a plan's own columns by name, in order, with a value for every row of the file.

    An optional input has a column if the file gave it one, or `with_settings` if it was given at all.
    """
    intervals = plan.intervals
    outcome = plan.outcome
    values = {
        **queue_and_start(plan),
        "calls": intervals.calls,
        "aht": intervals.aht,
        "agents": plan.agents,
        "scheduled": plan.scheduled,
        "service_level": outcome.service_level,
        "abandon": outcome.abandon,
        "asa": outcome.asa,
        "occupancy": outcome.occupancy,
        "limited_by": plan.limited_by,
        "note": row_notes(plan, wording),
    }
    if plan.has_line_limit:
        values["p_block"] = outcome.p_block
    if plan.roster:
        values |= _roster_values(plan, plan.roster)
    values |= plan.back_office_columns
    values["erlang_c_agents"] = plan.erlang_c_agents
    return values | _input_values(plan, with_settings)


def _roster_values(plan: Plan, achieved: Outcome) -> dict[str, Values]:
    """Return the columns that give a plan's roster, how far it is over or under, and what it achieves."""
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
    """Return the columns that repeat each row's length, target, shrinkage and any other inputs."""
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


def queue_and_start(plan: Plan) -> dict[str, Values]:
    """Return the columns "queue" and "start" as text, with "" for what the file does not give."""
    intervals = plan.intervals
    starts = []
    # NumPy's own text takes several times the memory, so only a block is held that way.
    for first in range(0, len(intervals), BLOCK_ROWS):
        starts += intervals.start_texts(slice(first, first + BLOCK_ROWS))
    return {"queue": np.array(intervals.queues, dtype=object)[intervals.queue_index], "start": starts}


def row_notes(plan: Plan, wording: Wording) -> list[str]:
    """Return each row's note: why it was not planned or why its roster fails, then the reader's remarks."""
    notes: list[str] = plan.intervals.notes.tolist()
    if plan.roster:
        for row in np.flatnonzero(np.isinf(plan.roster.asa)).tolist():
            notes[row] = f"{SWAMPED} {notes[row]}".rstrip()
    for row, reason in wording.word_each(plan.problems).items():
        notes[row] = f"{reason} {notes[row]}".rstrip()
    return notes


def for_csv(values: dict[str, Values], plan: Plan) -> list[OutputColumn]:
    """Return a table of intervals as CSV, JSON and Python have it: our columns, then the file's others."""
    return [*declared_columns(values), *users_columns(plan, values)]


def for_sheet(values: dict[str, Values]) -> tuple[Columns, Columns]:
    """Return a table of intervals as a sheet shows it: the columns that label its rows, and the rest.

    The labels are the queue and the start, where the file gives them. Starts are real dates and times.
    """
    labels = {"queue": values["queue"], "start": [_as_date_or_time(text) for text in values["start"]]}
    rest = {name: column for name, column in values.items() if name not in labels}
    given_labels = {name: column for name, column in labels.items() if any(column)}
    return declared_columns(given_labels), declared_columns(rest)


def _as_date_or_time(start: str) -> object:
    """Parse a start in ISO form as a date, a time or both. Other text, such as "Tue 08:00", is kept."""
    if not start[:1].isdigit():
        return start
    if start[2] == ":":
        return time.fromisoformat(start)
    moment = datetime.fromisoformat(start)
    return moment if "T" in start else moment.date()


def users_columns(plan: Plan, our_headers: Iterable[str]) -> list[OutputColumn]:
    """Return the file's columns that have no role. One that is headed like one of ours gets "(input)"."""
    taken = {_likeness(header) for header in our_headers}
    users_headers = {_likeness(header) for header in plan.intervals.others}
    columns = []
    for header, cells in plan.intervals.others.items():
        name = header
        if _likeness(name) in taken:
            # The new name must not be that of another of the user's columns either.
            while _likeness(name) in taken or _likeness(name) in users_headers:
                name += " (input)"
        taken.add(_likeness(name))
        columns.append(OutputColumn(name, cells.cells()))
    return columns


def _likeness(header: str) -> str:
    """Reduce a header to what a reader would take it for, ignoring case and underscores."""
    return header.strip().casefold().replace("_", " ")
