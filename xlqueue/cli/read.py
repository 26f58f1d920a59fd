"""xlqueue read"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import click
import numpy as np

from xlqueue.cli.flags import file_argument, reading_flags, request_from, setting_flags
from xlqueue.cli.terminal import Terminal, say
from xlqueue.cli.wording import COMMAND_LINE_WORDING
from xlqueue.inputs.declarations import INPUTS, SETTINGS
from xlqueue.inputs.kinds import Duration, Share
from xlqueue.inputs.settings import Settings
from xlqueue.inputs.words import counted
from xlqueue.jobs.read import run_read
from xlqueue.messages import AnyMessage
from xlqueue.reading.hints import Hints
from xlqueue.reading.interpretation import Interpretation
from xlqueue.reading.intervals import Intervals
from xlqueue.reading.rows.units_and_roles import UnitsAndRoles

_FIRST_ROWS = 5
_MOST_LINES = 40
_WIDEST = 40


@click.command(
    epilog="""\b
Examples:
  xlqueue read forecast.xlsx
  xlqueue read forecast.xlsx --range "Plan!A1:D97" --column "calls=Offered"

Exit status: 0 read; 1 read, but some rows cannot be planned; 2 it cannot be read as it is.""",
)
@file_argument
@reading_flags
@setting_flags(each for name, each in SETTINGS.items() if name in (*vars(Hints()), "profile"))
def command(file: Path, **flags: Any) -> None:
    """Show how plan reads FILE: its tables, columns, first rows and totals, and what is left out.

    Nothing is staffed or written. The settings at the end pin this reading.
    """
    found = run_read(request_from(file, "-", flags, ""), Terminal())
    say(_tables(found.reading, found.learnt), err=False)
    if not isinstance(intervals := found.outcome, Intervals):
        raise intervals
    problems = [problem.message for problem in intervals.problems.values()]
    for title, lines in (
        ("First rows, as understood", _first_rows(intervals)),
        ("Totals", _totals(intervals)),
        ("Understood", intervals.understood),
        ("Warnings", intervals.warnings),
        ("Rows that cannot be planned", problems),
    ):
        say([f"{title}:", *_indented(lines), ""] if lines else [], err=False)
    defaults = Settings().toml_lines()
    if pins := [line for line in found.settings.toml_lines() if line not in defaults]:
        say(["# Settings that pin this reading. Save them as FILE.toml, for --settings.", *pins], err=False)
    click.get_current_context().exit(1 if problems else 0)


def _indented(lines: Sequence[AnyMessage]) -> list[str]:
    more = [f"and {len(lines) - _MOST_LINES:,} more"] * (len(lines) > _MOST_LINES)
    return [f"  {COMMAND_LINE_WORDING.word(line)}" for line in (*lines[:_MOST_LINES], *more)]


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """A column with nothing under its header is dropped."""
    columns = [[cell[:_WIDEST] for cell in each] for each in zip(*rows, strict=True) if any(each[1:])]
    widths = [max(map(len, each)) for each in columns]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in zip(*columns, strict=True)]


def _tables(reading: Interpretation, learnt: UnitsAndRoles) -> Iterator[str]:
    for table in reading.tables:
        if table.left_out:
            yield f"Table {table.range} is left out. {COMMAND_LINE_WORDING.word(table.left_out)}"
        else:
            yield f"Table {table.range}:"
        rows = [("At", "Header", "Role", "Unit", "Known by")]
        # A grid's days are alike, and take one line.
        for _, group in groupby(table.columns, lambda each: (each.role, each.evidence) if each.day else each):
            first, *rest = group
            role = first.role or learnt.roles.get(first.header, "")
            place, header = first.place, first.header
            if rest:
                place, header = f"{place}:{rest[-1].place}", f"{header} to {rest[-1].header}"
            evidence = first.evidence or "its cells" * bool(role)
            unit = " and ".join(dict.fromkeys(learnt.units.get(first.source, []))) or _unit(role)
            rows.append((place, header, role or "not used", unit, evidence))
        headers = [f"Its columns: {', '.join(row[1] for row in rows[1:_MOST_LINES])}"]
        yield from (*_indented(headers if table.left_out else _aligned(rows)), "")


def _unit(role: str) -> str:
    kind = INPUTS[role].kind if role in INPUTS and role != "aht" else None
    if role in ("minutes", "scheduled", "calls"):
        return {"minutes": "minutes", "scheduled": "agents", "calls": "calls an interval"}[role]
    return "share" if isinstance(kind, Share) else "seconds" if isinstance(kind, Duration) else ""


def _first_rows(intervals: Intervals) -> list[str]:
    rows = [["queue", "start", *intervals.columns]]
    for row, start in enumerate(intervals.start_texts(slice(_FIRST_ROWS))):
        values = (_shown(name, column[row]) for name, column in intervals.columns.items())
        rows.append(
            [
                intervals.queues[intervals.queue_index[row]],
                start.replace("T", " ", start[:1].isdigit()),
                *values,
            ]
        )
    return _aligned(rows)


def _shown(name: str, value: Any) -> str:
    if value is None or value != value:
        return ""
    return INPUTS.get(name, INPUTS["agents"]).kind.show(
        round(value, 4) if isinstance(value, float) else value
    )


def _totals(intervals: Intervals) -> list[str]:
    calls = np.where(intervals.readable, intervals.calls, 0)
    work = np.nan_to_num(calls * intervals.aht)
    sums = [np.bincount(intervals.queue_index, each).tolist() for each in (None, calls, work)]
    totals = list(zip(intervals.queues, *sums, strict=True))
    if len(totals) > 1:
        totals.insert(0, (f"All {counted(len(totals), 'queue')}", len(intervals), calls.sum(), work.sum()))
    rows = [
        (
            name,
            f"{size:,}",
            f"{total:,.10g}" if total % 1 == 0 else f"{total:,.1f}",
            f"{seconds / total:,.0f} s" if seconds else "",
        )
        for name, size, total, seconds in totals
    ]
    return _aligned([("queue", "intervals", "calls", "aht, weighted by calls"), *rows])
