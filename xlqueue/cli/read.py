"""Define the command `xlqueue read`."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import click
import numpy as np

from xlqueue.cli.flags import PRINTED, file_argument, reading_flags, request_from, setting_flags
from xlqueue.cli.terminal import Terminal, say
from xlqueue.cli.wording import COMMAND_LINE_WORDING
from xlqueue.inputs.declarations import INPUTS, SETTINGS
from xlqueue.inputs.kinds import Duration, Share
from xlqueue.inputs.settings import Settings
from xlqueue.inputs.words import counted
from xlqueue.jobs.read import run_read
from xlqueue.messages import AnyMessage
from xlqueue.reading.hints import Hints
from xlqueue.reading.interpretation import ColumnRole, Table
from xlqueue.reading.intervals import Intervals
from xlqueue.reading.rows.units_and_roles import UnitsAndRoles

_FIRST_ROWS = 5
_MOST_LINES = 40
#: In characters.
_WIDEST_CELL = 40
#: The settings that bear on how a file is read.
_READING_SETTINGS = [setting for name, setting in SETTINGS.items() if name in (*vars(Hints()), "profile")]
_UNIT_OF_ROLE = {"minutes": "minutes", "scheduled": "agents", "calls": "calls an interval"}


@click.command(
    epilog="""\b
Examples:
  xlqueue read forecast.xlsx
  xlqueue read forecast.xlsx --range "Plan!A1:D97" --column "calls=Offered"

Exit status: 0 read; 1 read, but some rows cannot be planned; 2 it cannot be read as it is.""",
)
@file_argument
@reading_flags
@setting_flags(_READING_SETTINGS)
def command(file: Path, **flags: Any) -> None:
    """Show how plan reads FILE: its tables, columns, first rows and totals, and what is left out.

    Nothing is staffed or written. The settings at the end pin this reading.
    """
    inspection = run_read(request_from(file, PRINTED, flags, ending=""), Terminal())
    for table in inspection.interpretation.tables:
        say(_table_lines(table, inspection.learnt), err=False)
    if not isinstance(inspection.outcome, Intervals):
        raise inspection.outcome
    intervals = inspection.outcome
    say(_interval_lines(intervals), err=False)
    say(_pin_lines(inspection.settings), err=False)
    click.get_current_context().exit(1 if intervals.problems else 0)


def _table_lines(table: Table, learnt: UnitsAndRoles) -> list[str]:
    """List the lines that show a table: each column's role, or why it is left out and its headers."""
    rows = [_column_row(group, learnt) for group in _column_groups(table)]
    if table.left_out:
        title = f"Table {table.range} is left out. {COMMAND_LINE_WORDING.word(table.left_out)}"
        headers = [header for _, header, *_ in rows[: _MOST_LINES - 1]]
        body = [f"Its columns: {', '.join(headers)}"]
    else:
        title = f"Table {table.range}:"
        body = _aligned([("At", "Header", "Role", "Unit", "Known by"), *rows])
    return [title, *_indented(body), ""]


def _column_groups(table: Table) -> list[list[ColumnRole]]:
    """Group a table's columns by the line that shows them. A grid's days are alike, and take one line."""
    groups = groupby(table.columns, lambda column: (column.role, column.evidence) if column.day else column)
    return [list(group) for _, group in groups]


def _column_row(group: list[ColumnRole], learnt: UnitsAndRoles) -> tuple[str, str, str, str, str]:
    """Return the place, header, role, unit and evidence of one column, or of a grid's days together."""
    first = group[0]
    place = first.place
    header = first.header
    if len(group) > 1:
        place += f":{group[-1].place}"
        header += f" to {group[-1].header}"
    role = first.role or learnt.roles.get(first.header, "")
    evidence = first.evidence or ("its cells" if role else "")
    units_of_cells = dict.fromkeys(learnt.units.get(first.source, []))
    unit = " and ".join(units_of_cells) or _usual_unit(role)
    return place, header, role or "not used", unit, evidence


def _usual_unit(role: str) -> str:
    """Return the unit in which a role's numbers are taken, or "" if it has none or its cells decide."""
    if role in _UNIT_OF_ROLE:
        return _UNIT_OF_ROLE[role]
    if role not in INPUTS or role == "aht":
        return ""
    if isinstance(INPUTS[role].kind, Share):
        return "share"
    return "seconds" if isinstance(INPUTS[role].kind, Duration) else ""


def _interval_lines(intervals: Intervals) -> Iterator[str]:
    """Yield the sections on what was read: first rows, totals, remarks, warnings and problems."""
    sections: dict[str, Sequence[AnyMessage]] = {
        "First rows, as understood": _first_rows(intervals),
        "Totals": _totals(intervals),
        "Understood": intervals.understood,
        "Warnings": intervals.warnings,
        "Rows that cannot be planned": [problem.message for problem in intervals.problems.values()],
    }
    for title, lines in sections.items():
        if lines:
            yield f"{title}:"
            yield from _indented(lines)
            yield ""


def _pin_lines(settings: Settings) -> list[str]:
    """List the lines of a settings file that are not defaults, under a comment, or nothing if all are."""
    defaults = Settings().toml_lines()
    pins = [line for line in settings.toml_lines() if line not in defaults]
    if not pins:
        return []
    return ["# Settings that pin this reading. Save them as FILE.toml, for --settings.", *pins]


def _first_rows(intervals: Intervals) -> list[str]:
    """Return the first few intervals as an aligned table, with a unit on each value."""
    rows = [["queue", "start", *intervals.columns]]
    for row, start in enumerate(intervals.start_texts(slice(_FIRST_ROWS))):
        # The T of an ISO date and time becomes a space, but that of "Tue" stays.
        readable_start = start.replace("T", " ") if start[:1].isdigit() else start
        values = [_value_text(name, column[row]) for name, column in intervals.columns.items()]
        rows.append([intervals.queue_of(row), readable_start, *values])
    return _aligned(rows)


def _value_text(role: str, value: Any) -> str:
    """Write one value of a role with its unit, to at most four decimals, or "" if it is missing."""
    if value is None:
        return ""
    if isinstance(value, float):
        if math.isnan(value):
            return ""
        value = round(value, 4)
    # The roster is no input of the formulas, and is shown as agents are.
    return INPUTS.get(role, INPUTS["agents"]).kind.show(value)


def _totals(intervals: Intervals) -> list[str]:
    """Return an aligned table of each queue's intervals, calls and mean handle time, and of all together."""
    calls = np.where(intervals.readable, intervals.calls, 0)
    work_seconds = np.nan_to_num(calls * intervals.aht)
    rows = [("queue", "intervals", "calls", "aht, weighted by calls")]
    if len(intervals.queues) > 1:
        name = f"All {counted(len(intervals.queues), 'queue')}"
        rows.append(_total_row(name, len(intervals), calls.sum(), work_seconds.sum()))
    sums = [np.bincount(intervals.queue_index, amounts).tolist() for amounts in (None, calls, work_seconds)]
    rows += [_total_row(*totals) for totals in zip(intervals.queues, *sums, strict=True)]
    return _aligned(rows)


def _total_row(
    name: str, interval_count: int, calls: float, work_seconds: float
) -> tuple[str, str, str, str]:
    """Return a queue's name, intervals, calls and mean handle time as text."""
    calls_text = f"{calls:,.10g}" if calls % 1 == 0 else f"{calls:,.1f}"
    aht_text = f"{work_seconds / calls:,.0f} s" if work_seconds else ""
    return name, f"{interval_count:,}", calls_text, aht_text


def _indented(lines: Sequence[AnyMessage]) -> list[str]:
    """Word and indent the first few lines, and count any that are left out."""
    texts = COMMAND_LINE_WORDING.word_all(lines[:_MOST_LINES])
    if len(lines) > _MOST_LINES:
        texts.append(f"and {len(lines) - _MOST_LINES:,} more")
    return [f"  {text}" for text in texts]


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Lay out a header and rows as lines of padded cells. An empty column is dropped."""
    columns = []
    for column in zip(*rows, strict=True):
        if any(column[1:]):
            cells = [cell[:_WIDEST_CELL] for cell in column]
            width = max(map(len, cells))
            columns.append([cell.ljust(width) for cell in cells])
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
