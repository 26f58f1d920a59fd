"""Find the settings that pin a file's reading, so that next week's export of it is read the same way.

A pin is a setting, or a role's header, that states what the reader had to work out.
"""

import re
from collections.abc import Iterator

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.settings import Settings, read_section, values_of
from xlqueue.messages import fixes_in
from xlqueue.reading.cells.calendar import DATE_ORDERS
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.hints import ROLES, Hints
from xlqueue.reading.interpretation import Interpretation, Table
from xlqueue.reading.intervals import Intervals
from xlqueue.reading.layout.areas import cut_to
from xlqueue.reading.read import understand
from xlqueue.reading.rows.assemble import intervals_of
from xlqueue.reading.rows.units_and_roles import UnitsAndRoles
from xlqueue.reading.wanted import INTERVALS, TOTALS

#: A setting's name, a role or SHEET!role, with the values to try for it in turn.
_Pin = tuple[str, tuple[str, ...]]

_SHORT_UNITS = {"seconds": "s", "minutes": "min", "milliseconds": "ms"}
#: What a warning may have had to assume, with the choices.
_CHOICES_IF_ASSUMED = {"date_order": DATE_ORDERS, "decimal": ("point", "comma")}


def hints_of(settings: Settings) -> Hints:
    """Return what the settings say about how to read a file, such as its sheet, columns and units.

    The file is to hold totals by day, week or month if the setting `profile` is given, and else intervals.
    """
    has_profile = values_of(settings.general).get("profile")
    return Hints.of(settings, TOTALS if has_profile else INTERVALS)


def pinned_settings(
    settings: Settings,
    sheets: list[Sheet],
    interpretation: Interpretation,
    learnt: UnitsAndRoles,
    intervals: Intervals,
) -> Settings:
    """Return the settings with additions that state what the reader worked out from the sheets.

    They may give the range, the columns' headers, the unit of handle time, the order of dates and the decimal
    mark. They are kept only as far as reading `sheets` again with them still gives `intervals`, and none
    replaces a given setting. `interpretation` and `learnt` are the tables and the units first found.
    """
    already_given = {*settings.general, *settings.columns}
    all_pins = dict(_possible_pins(interpretation, learnt, intervals))
    pins = {name: values for name, values in all_pins.items() if name not in already_given}
    are_cut_to_range = "range" in settings.general

    def reads_the_same(trial: Settings) -> bool:
        """Tell whether reading the sheets again with the settings `trial` gives the intervals first read.

        The answer is False if that raises FileError, or takes the sheets for a call log.
        """
        hints = hints_of(trial)
        try:
            chosen = cut_to(sheets, hints.range) if hints.range and not are_cut_to_range else sheets
            again = understand(chosen, hints)
            return isinstance(again, Interpretation) and _are_same(intervals, intervals_of(again, hints))
        except FileError:
            return False

    # Each trial reads the whole file, so the first value of every pin is tried at once.
    with_all = settings
    for name, values in pins.items():
        with_all = _with_pin(with_all, name, values[0])
    if reads_the_same(with_all):
        return with_all
    for name, values in pins.items():
        trials = (_with_pin(settings, name, value) for value in values)
        settings = next(filter(reads_the_same, trials), settings)
    return settings


def _with_pin(settings: Settings, name: str, value: str) -> Settings:
    """Return a copy of the settings in which `name` is set to `value`.

    If `name` is a column's role, such as "calls" or "SHEET!calls", `value` is that column's header. Otherwise
    `name` is a general setting, and `value` is parsed as its text.
    """
    _, _, role = name.rpartition("!")
    if role in ROLES:
        return settings.overridden({}, {name: value})
    return settings.overridden(read_section({name: value}), {})


def _possible_pins(
    interpretation: Interpretation, learnt: UnitsAndRoles, intervals: Intervals
) -> Iterator[_Pin]:
    """Yield settings that could state how a file was read, each as its name and the values to try in turn.

    They are "range" if some table was left out, the header of each column's role (such as "calls"),
    "aht_unit" unless it is seconds, and "date_order" and "decimal" if a warning says that they were assumed.
    """
    used = [table for table in interpretation.tables if not table.left_out]
    if len(used) < len(interpretation.tables):
        ranges = ", ".join(table.range for table in used)
        # With no last row, a range still holds when the table grows.
        open_ended = re.sub(r"(:[A-Z]+)\d+", r"\1", ranges)
        yield "range", (open_ended, ranges)
    yield from _header_pins(used)
    for header, role in learnt.roles.items():
        yield role, (header,)
    yield from _unit_pins(learnt)
    in_doubt = {fix.setting for fix in fixes_in(intervals.warnings)}
    for name, choices in _CHOICES_IF_ASSUMED.items():
        if name in in_doubt:
            yield name, choices


def _header_pins(tables: list[Table]) -> Iterator[_Pin]:
    """Yield (role, (header,)) for each role, such as "calls", that has one header in all of a sheet's tables.

    It is yielded once for each sheet. The role is written SHEET!role unless every sheet has that same header.
    """
    headers_by_sheet: dict[str, dict[str, str]] = {}
    for table in tables:
        headers = dict(_headers_by_role(table))
        so_far = headers_by_sheet.get(table.sheet, headers)
        agreed = {role: header for role, header in headers.items() if so_far.get(role) == header}
        headers_by_sheet[table.sheet] = agreed
    for sheet, headers in headers_by_sheet.items():
        for role, header in headers.items():
            is_on_every_sheet = all(others.get(role) == header for others in headers_by_sheet.values())
            yield role if is_on_every_sheet else f"{sheet}!{role}", (header,)


def _headers_by_role(table: Table) -> Iterator[tuple[str, str]]:
    """Yield (role, header) for each role that a table's columns have, such as ("calls", "Offered").

    The header is as `--column` takes it: "Talk+Wrap" for columns that are added up, and "Sales,Care" for
    those side by side. A role is left out unless all its values come from columns under their own headers, as
    they do not in a grid of days by times.
    """
    real_headers = {column.header for column in table.columns}
    for role in ROLES:
        blocks = [block for block in table.blocks if role in block.fields]
        headers_by_block = [[field.header for field in block.fields[role]] for block in blocks]
        if blocks and all(real_headers.issuperset(headers) for headers in headers_by_block):
            sums = dict.fromkeys("+".join(headers) for headers in headers_by_block)
            yield role, ",".join(sums)


def _unit_pins(learnt: UnitsAndRoles) -> Iterator[_Pin]:
    """Yield ("aht_unit", values to try in turn) once, if some handle times were read as minutes or ms.

    The last value gives each column's unit, such as "Talk=min, Wrap=s". Where all the columns have the same
    unit, that unit alone comes first.
    """
    unit_by_header = {
        header: _SHORT_UNITS[units[0]] for header, units in learnt.units.items() if units[0] in _SHORT_UNITS
    }
    distinct_units = set(unit_by_header.values())
    # Seconds are left unpinned, so that they are still checked.
    if not distinct_units - {"s"}:
        return
    by_column = ", ".join(f"{header}={unit}" for header, unit in unit_by_header.items())
    yield "aht_unit", (*distinct_units, by_column) if len(distinct_units) == 1 else (by_column,)


def _are_same(first: Intervals, second: Intervals) -> bool:
    """Tell whether two readings of a file have the same queues, starts, problems and numbers."""
    if first.queues != second.queues or list(first.columns) != list(second.columns):
        return False
    pairs = zip(_compared_arrays(first), _compared_arrays(second), strict=True)
    return all(np.array_equal(one, other, equal_nan=True) for one, other in pairs)


def _compared_arrays(intervals: Intervals) -> list[np.ndarray]:
    """List the arrays by which two readings of a file are compared, each with an entry for each row.

    They are the queue's index, the date, the weekday, the time, whether the row could be read, and then every
    column of numbers.
    """
    numbers = [values for values in intervals.columns.values() if values.dtype != object]
    starts = [intervals.date, intervals.weekday, intervals.time]
    return [intervals.queue_index, *starts, intervals.readable, *numbers]
