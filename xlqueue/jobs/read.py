"""The whole job: a planner's file in; how it is read, and the settings that pin that, out."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.settings import Settings, read_section, values_of
from xlqueue.inputs.settings_file import read_settings
from xlqueue.jobs.listener import SILENT, Listener
from xlqueue.jobs.request import Request
from xlqueue.messages import fixes_in
from xlqueue.reading.formats.progress import READING_STEPS, reporting_to
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.hints import ROLES, Hints
from xlqueue.reading.interpretation import Interpretation, Remarks, Table
from xlqueue.reading.intervals import Intervals
from xlqueue.reading.layout.areas import cut_to
from xlqueue.reading.read import opened, understand
from xlqueue.reading.rows.assemble import intervals_of, read_rows
from xlqueue.reading.rows.units_and_roles import UnitsAndRoles
from xlqueue.reading.wanted import INTERVALS, TOTALS

_UNITS = {"seconds": "s", "minutes": "min", "milliseconds": "ms"}
#: What a warning may have had to assume, with the choices.
_ASSUMED = {"date_order": ("dmy", "mdy", "ymd"), "decimal": ("point", "comma")}


@dataclass(frozen=True)
class Inspection:
    #: It has no tables where the file is a call log.
    reading: Interpretation
    #: What the cells showed about the columns, up to any error.
    learnt: UnitsAndRoles
    #: The question that the user must answer, where there are no intervals.
    outcome: Intervals | FileError
    #: Those that were given, and those that pin the reading.
    settings: Settings


def run_read(request: Request, listener: Listener = SILENT) -> Inspection:
    settings = read_settings(request.settings_file, request.flags, request.columns)
    hints, reading = _hints_of(settings), Interpretation([], Remarks())
    learnt = UnitsAndRoles()
    try:
        with (
            listener.progress("Reading", READING_STEPS) as advance,
            reporting_to(advance),
            opened(request.source, hints) as sheets,
        ):
            found = understand(sheets, hints)
            if isinstance(found, Intervals):
                return Inspection(reading, learnt, found, settings)
            reading = found
            rows = read_rows(reading, hints)
            learnt = rows.learnt
            intervals = rows.intervals_or_raise()
    except FileError as error:
        return Inspection(reading, learnt, error, settings)
    return Inspection(reading, learnt, intervals, _pinned(sheets, reading, learnt, intervals, settings))


def _hints_of(settings: Settings) -> Hints:
    """A file that is given a profile holds totals."""
    return replace(
        Hints.of(settings), wanted=TOTALS if values_of(settings.general).get("profile") else INTERVALS
    )


def _pinned(
    sheets: list[Sheet],
    reading: Interpretation,
    learnt: UnitsAndRoles,
    intervals: Intervals,
    settings: Settings,
) -> Settings:
    """Every pin is tried, and is kept only if the file then gives the same intervals."""
    is_cut = "range" in settings.general

    def holds(trial: Settings) -> bool:
        hints = _hints_of(trial)
        with suppress(FileError):
            again = understand(sheets if is_cut or not hints.range else cut_to(sheets, hints.range), hints)
            return isinstance(again, Interpretation) and _are_same(intervals, intervals_of(again, hints))
        return False

    def with_pin(base: Settings, name: str, value: str) -> Settings:
        is_column = name.rpartition("!")[2] in ROLES
        return base.overridden(
            read_section({} if is_column else {name: value}), {name: value} if is_column else {}
        )

    given = {*settings.general, *settings.columns}
    pins = {name: values for name, values in _pins(reading, learnt, intervals) if name not in given}
    at_once = settings
    for name, values in pins.items():
        at_once = with_pin(at_once, name, values[0])
    if holds(at_once):
        return at_once
    for name, values in pins.items():
        settings = next(filter(holds, (with_pin(settings, name, each) for each in values)), settings)
    return settings


def _pins(
    reading: Interpretation, learnt: UnitsAndRoles, intervals: Intervals
) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Each setting or role, with the values to try."""
    used = [table for table in reading.tables if not table.left_out]
    if len(used) < len(reading.tables):
        ranges = ", ".join(table.range for table in used)
        # With no last row, a range still holds when the table grows.
        yield "range", (re.sub(r"(:[A-Z]+)\d+", r"\1", ranges), ranges)
    by_sheet: dict[str, dict[str, str]] = {}
    for table in used:
        own = dict(_headers(table))
        by_sheet[table.sheet] = dict(
            each for each in own.items() if each in by_sheet.get(table.sheet, own).items()
        )
    for sheet, headers in by_sheet.items():
        for role, header in headers.items():
            is_general = all(each.get(role) == header for each in by_sheet.values())
            yield role if is_general else f"{sheet}!{role}", (header,)
    for header, role in learnt.roles.items():
        yield role, (header,)
    units = {name: _UNITS[forms[0]] for name, forms in learnt.units.items() if forms[0] in _UNITS}
    # Seconds are left unpinned, so that they are still checked.
    if set(units.values()) - {"s"}:
        each_own = ", ".join(f"{name}={unit}" for name, unit in units.items())
        yield "aht_unit", (*units.values(), each_own) if len(set(units.values())) == 1 else (each_own,)
    in_doubt = {fix.setting for fix in fixes_in(intervals.warnings)}
    for name, choices in _ASSUMED.items():
        if name in in_doubt:
            yield name, choices


def _headers(table: Table) -> Iterator[tuple[str, str]]:
    """As `--column` takes them. A grid's columns have no role of their own to name."""
    known = {column.header for column in table.columns}
    for role in ROLES:
        parts = [
            [each.header for each in block.fields[role]] for block in table.blocks if role in block.fields
        ]
        if parts and all(known.issuperset(each) for each in parts):
            yield role, ",".join(dict.fromkeys("+".join(each) for each in parts))


def _are_same(first: Intervals, second: Intervals) -> bool:
    def parts(each: Intervals) -> list[np.ndarray]:
        numbers = [values for values in each.columns.values() if values.dtype != object]
        return [each.queue_index, each.date, each.weekday, each.time, each.readable, *numbers]

    return (first.queues, list(first.columns)) == (second.queues, list(second.columns)) and all(
        np.array_equal(one, other, equal_nan=True)
        for one, other in zip(parts(first), parts(second), strict=True)
    )
