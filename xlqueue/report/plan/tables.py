"""A plan's tables. Columns are named as CSV and JSON name them, and `titled` gives a sheet's headings."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, time

import numpy as np

from xlqueue.inputs.declarations import BY_ROW
from xlqueue.inputs.distribution_text import format_distribution
from xlqueue.inputs.kinds import Share
from xlqueue.messages import Wording
from xlqueue.numerics.arrays import Floats
from xlqueue.planning.plan.plan import Plan
from xlqueue.planning.plan.totals import Totals
from xlqueue.report.columns import BLOCK_ROWS, OutputColumn
from xlqueue.report.style import HUNDREDTHS, PERCENT, TENTHS, WHOLE

SWAMPED = "The roster has too few agents to clear these calls."

_SHARES = {"service_level", "abandon", "occupancy", "p_block", "in_time"} | {
    name for name, each in BY_ROW.items() if isinstance(each.kind, Share)
}
_ALWAYS_APART = ("calls", "aht", "patience")
_TITLES = {
    "aht": "AHT (s)",
    "asa": "ASA (s)",
    "max_asa": "Max ASA (s)",
    "oldest_item": "Oldest item (s)",
    "roster_oldest_item": "Roster oldest item (s)",
    "within": "Within (s)",
    "fte": "FTE",
    "p_block": "Blocked",
    "over_under": "Over or under",
    "roster_asa": "Roster ASA (s)",
    "roster_p_block": "Roster blocked",
    "erlang_c_agents": "Erlang C agents",
    "erlang_c_agent_hours": "Erlang C agent hours",
    "erlang_c_scheduled_hours": "Erlang C scheduled hours",
    "erlang_c_fte": "Erlang C FTE",
}


def title_of(name: str) -> str:
    return _TITLES.get(name, name.replace("_", " ").capitalize())


def titled(columns: Iterable[OutputColumn]) -> list[OutputColumn]:
    return [replace(column, name=title_of(column.name)) for column in columns]


def figures(name: str, values: Floats) -> OutputColumn:
    """A column of numbers, shown with the decimals that they need."""
    if name.removeprefix("roster_") in _SHARES:
        return OutputColumn(name, values, PERCENT)
    known = values[np.isfinite(values)]
    if name.endswith(("asa", "fte", "other_work")) or "hours" in name:
        return OutputColumn(name, values, TENTHS)
    if name.endswith(("backlog", "oldest_item")) or not (known % 1).any():
        return OutputColumn(name, values, WHOLE)
    return OutputColumn(name, values, TENTHS if name in ("calls", "aht") else HUNDREDTHS)


def has_line_limit(plan: Plan) -> bool:
    return bool(plan.demand.has_line_limit.any())


def interval_columns(plan: Plan, wording: Wording, with_settings: bool = False) -> list[OutputColumn]:
    """A row for each interval of the input, in its order, without the user's other columns.

    An option has a column where the file gave it one, or `with_settings`, where it was given at all.
    """
    intervals, demand, outcome = plan.intervals, plan.demand, plan.outcome
    first = {
        "calls": intervals.calls,
        "aht": intervals.aht,
        "agents": plan.agents,
        "scheduled": plan.scheduled,
        **{name: getattr(outcome, name) for name in ("service_level", "abandon", "asa", "occupancy")},
    }
    blocking = ("p_block",) * has_line_limit(plan)
    further = {name: getattr(outcome, name) for name in blocking}
    if plan.roster:
        further |= {"rostered": intervals.rostered, "over_under": plan.over_under}
        for name in ("service_level", "abandon", "asa", *blocking):
            further[f"roster_{name}"] = getattr(plan.roster, name)
    further |= plan.further
    further |= {"erlang_c_agents": plan.erlang_c_agents, "minutes": intervals.minutes}
    further |= {name: demand[name] for name in ("target", "within", "shrinkage")}
    given = (name for name in BY_ROW if intervals.has(name).any() or (with_settings and demand.has(name)))
    further |= {name: demand[name] for name in given if name not in _ALWAYS_APART}
    return [
        OutputColumn("queue", np.array(intervals.queues, dtype=object)[intervals.queue_index]),
        OutputColumn("start", _starts(plan)),
        *map(figures, first, first.values()),
        OutputColumn("limited_by", plan.limited_by),
        OutputColumn("note", _notes(plan, wording)),
        *map(figures, further, further.values()),
        *([OutputColumn("patience", _patience_texts(plan))] if intervals.has("patience").any() else []),
    ]


def with_the_users(columns: Sequence[OutputColumn], plan: Plan) -> list[OutputColumn]:
    """These columns, then the user's others. One with the name of one of ours gets "(input)" after it."""
    taken = {_likeness(column.name) for column in columns}
    headers = {_likeness(header) for header in plan.intervals.others}
    others = []
    for header, column in plan.intervals.others.items():
        name = header
        while _likeness(name) in (taken if name == header else taken | headers):
            name += " (input)"
        taken.add(_likeness(name))
        others.append(OutputColumn(name, column.cells()))
    return [*columns, *others]


def _likeness(name: str) -> str:
    return name.strip().casefold().replace("_", " ")


def sheet_columns(plan: Plan, wording: Wording) -> list[OutputColumn]:
    """The interval table as a sheet shows it: with real dates, and without the columns that are empty."""
    columns = {column.name: column for column in interval_columns(plan, wording)}
    columns["start"] = OutputColumn("start", list(map(_real_start, columns["start"].values)))
    columns["limited_by"] = OutputColumn("limited_by", [name.replace("_", " ") for name in plan.limited_by])
    # Notes are wide, so they go after the numbers.
    columns["note"] = columns.pop("note")
    for name in ("queue", "start"):
        if not any(columns[name].values):
            del columns[name]
    return titled(columns.values())


def _starts(plan: Plan) -> list[str]:
    """A block at a time, since NumPy's own text takes several times the memory."""
    firsts = range(0, len(plan.intervals), BLOCK_ROWS)
    return [text for first in firsts for text in plan.intervals.start_texts(slice(first, first + BLOCK_ROWS))]


def _real_start(text: str) -> object:
    if not text[:1].isdigit():
        return text
    if text[2] == ":":
        return time.fromisoformat(text)
    return datetime.fromisoformat(text) if "T" in text else datetime.fromisoformat(text).date()


def _notes(plan: Plan, wording: Wording) -> list[str]:
    notes: list[str] = plan.intervals.notes.tolist()
    swamped = np.flatnonzero(np.isinf(plan.roster.asa)).tolist() if plan.roster else []
    for row, text in (*dict.fromkeys(swamped, SWAMPED).items(), *wording.word_each(plan.problems).items()):
        notes[row] = f"{text} {notes[row]}".rstrip()
    return notes


def _patience_texts(plan: Plan) -> list[str]:
    laws = plan.demand["patience"].tolist()
    texts = {
        key: format_distribution(law) if law else "" for key, law in {id(each): each for each in laws}.items()
    }
    return [texts[id(law)] for law in laws]


def total_columns(plan: Plan, totals: Totals) -> list[OutputColumn]:
    """Every total, under a sheet's headings."""
    names = (name for name in totals if has_line_limit(plan) or not name.endswith("p_block"))
    return titled(figures(name, totals[name]) for name in names)


def records(labels: Mapping[str, Sequence[object]], totals: Totals) -> list[dict[str, object]]:
    columns = {**labels, **{name: values.tolist() for name, values in totals.items()}}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
