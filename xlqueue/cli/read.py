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
    """Return the lines that show how one table of a file was read: a title, a body and a blank line.

    The body gives each column's place, header, role, unit and the evidence for its role. For a table that is
    left out, the title says why and the body only lists the headers. `learnt` has the units and roles that
    were found from the cells.
    """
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
    """Split a table's columns, in order, into the groups that are each shown on one line.

    Neighbouring columns that are each one day of a grid, with the same role and evidence, form one group. Any
    other column is alone.
    """
    groups = groupby(table.columns, lambda column: (column.role, column.evidence) if column.day else column)
    return [list(group) for _, group in groups]


def _column_row(group: list[ColumnRole], learnt: UnitsAndRoles) -> tuple[str, str, str, str, str]:
    """Return the place, header, role, unit and evidence for the role, as text, of a group of like columns.

    Several columns show as a range, such as "B:H" and "Mon to Sun". A column with no role is "not used".
    `learnt` has the units and roles that were found from the cells.
    """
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
    """Return the unit of a column with this role, such as "minutes", "agents", "share" or "seconds".

    Return "" for a role with no unit, and for "aht", whose cells decide.
    """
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
    """Return the TOML lines of the settings that differ from the defaults, after a comment on saving them.

    The list is empty if none differs.
    """
    defaults = Settings().toml_lines()
    pins = [line for line in settings.toml_lines() if line not in defaults]
    if not pins:
        return []
    return ["# Settings that pin this reading. Save them as FILE.toml, for --settings.", *pins]


def _first_rows(intervals: Intervals) -> list[str]:
    """Return the lines of an aligned table of the first `_FIRST_ROWS` intervals: queue, start and inputs."""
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
    """Return a name, a count of intervals, the calls and their mean handle time, such as "240 s", as text.

    `work_seconds` is the sum of the calls' handle times. If it is 0, the mean is "".
    """
    calls_text = f"{calls:,.10g}" if calls % 1 == 0 else f"{calls:,.1f}"
    aht_text = f"{work_seconds / calls:,.0f} s" if work_seconds else ""
    return name, f"{interval_count:,}", calls_text, aht_text


def _indented(lines: Sequence[AnyMessage]) -> list[str]:
    """Return the first `_MOST_LINES` messages as indented text, and then "and N more" if any are left."""
    texts = COMMAND_LINE_WORDING.word_all(lines[:_MOST_LINES])
    if len(lines) > _MOST_LINES:
        texts.append(f"and {len(lines) - _MOST_LINES:,} more")
    return [f"  {text}" for text in texts]


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Return rows of cells, of which the first is the header, as lines with left-aligned columns.

    A column that is empty below its header is dropped, and a cell is cut to `_WIDEST_CELL` characters.
    """
    columns = []
    for column in zip(*rows, strict=True):
        if any(column[1:]):
            cells = [cell[:_WIDEST_CELL] for cell in column]
            width = max(map(len, cells))
            columns.append([cell.ljust(width) for cell in cells])
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
