"""Check that a column's handle times are plausible in their unit, and suggest another unit if not."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.durations import SECONDS_IN
from xlqueue.messages import HEADER, Fix, Message, Placeholder, as_message, join_messages
from xlqueue.numerics.groups import split_by
from xlqueue.reading.cells.column import text_of
from xlqueue.reading.cells.durations import names_dotted_minutes, unit_in
from xlqueue.reading.hints import Hints
from xlqueue.reading.roles.evidence import are_factors
from xlqueue.reading.rows.handle_times.group import HandleTimeGroup
from xlqueue.reading.rows.handle_times.plausible import (
    PLAUSIBLE,
    PLAUSIBLE_IF_UNIT_IS_NAMED,
    HandleTimeRange,
    likely_unit,
    typical_of,
)
from xlqueue.reading.rows.handle_times.totals import names_an_average
from xlqueue.reading.rows.parsing_context import ParsingContext
from xlqueue.reading.rows.records import Records, RoleCells

_UNIT_NAMES = {"s": "seconds", "min": "minutes", "ms": "milliseconds", "h": "hours"}
#: A unit that the user gave is believed even if it makes calls very short, so long as they last a second.
_PLAUSIBLE_IF_UNIT_IS_GIVEN = HandleTimeRange(shortest=1.0, longest=PLAUSIBLE.longest)


class _QueueHandleTimes(NamedTuple):
    """A summary of one queue's handle times in one column."""

    #: What the setting aht_unit knows them by: the header if they are all the cells under it, or the queue.
    name: str
    source: RoleCells
    typical_seconds: float
    #: The typical number as it is written, in no unit.
    typical_number: float


def check_unit(context: ParsingContext, group: HandleTimeGroup, all_groups: list[HandleTimeGroup]) -> None:
    """Raise `FileError` if a column's median handle time is implausible, or else remark on its unit.

    A unit that the user gave is believed, unless it was given for all and spoils one queue while it suits
    others. If they gave a handle time, also raise if most cells are unreadable. `all_groups` has every column
    of handle times, since a suggested unit must not spoil the others.
    """
    if context.hints.aht:
        _check_mostly_readable(group)
    typical = typical_of(group.seconds)
    if math.isnan(typical):
        return
    # The cell that is nearest to the median stands for the whole column.
    example = int(np.nanargmin(np.abs(group.seconds - typical)))
    # A unit that was given for just these cells is believed, whatever it makes of them.
    if not group.source.unit:
        if context.hints.aht_unit:
            _check_unit_given_for_all(context, context.hints.aht_unit, group, all_groups)
        elif typical not in _plausible_range(group, example):
            raise FileError(_seems_wrong(context, group, all_groups, typical, example))
    _tell_unit(context.records, group, typical, example)


def _check_mostly_readable(group: HandleTimeGroup) -> None:
    """Raise `FileError`, with the first bad cell's reason, if over half of the filled cells are bad."""
    is_bad = group.parsed.is_unreadable
    if is_bad.sum() > group.source.cells.filled.sum() / 2:
        raise FileError(group.parsed.reason(int(is_bad.argmax())))


def _plausible_range(group: HandleTimeGroup, example: int) -> HandleTimeRange:
    """Return the range of seconds in which a column's median handle time is believable.

    It is `PLAUSIBLE` if no unit is known and the cell at position `example` is a bare number. Otherwise it is
    the wider `PLAUSIBLE_IF_UNIT_IS_NAMED`.
    """
    is_bare_number = not math.isnan(group.bare_numbers[example])
    if group.unit is None and is_bare_number:
        return PLAUSIBLE
    return PLAUSIBLE_IF_UNIT_IS_NAMED


def _tell_unit(records: Records, group: HandleTimeGroup, typical: float, example: int) -> None:
    """Note in the remarks, and in `records.learnt.units`, in which unit a column of handle times was read.

    The remark also gives `typical`, their median in seconds. The cell at position `example` shows whether
    they are numbers or are written as times.
    """
    unit_name = _UNIT_NAMES[group.unit or "s"]
    form = "lengths of time" if _is_written_as_time(group, example) else unit_name
    records.remarks.say(
        Message(
            'Handle times in "{header}" are {form}, typically {typical:,.0f} s.',
            about=[group.header],
            header=group.header,
            form=as_message(form),
            typical=typical,
        )
    )
    records.learnt.units.setdefault(group.header, []).append(form)


def _is_written_as_time(group: HandleTimeGroup, position: int) -> bool:
    """Tell whether a cell needs no unit: it is 5:30, Excel's fraction of a day, or 5.30 under "mm.ss"."""
    number = group.bare_numbers[position]
    if math.isnan(number):
        return True
    if group.unit:
        return False
    return number < 1 or names_dotted_minutes(group.header)


def _seems_wrong(
    context: ParsingContext,
    group: HandleTimeGroup,
    all_groups: list[HandleTimeGroup],
    typical: float,
    example: int,
) -> Message:
    """Say that a group's typical seconds are not plausible, quoting the cell at position `example`."""
    return Message(
        'The handle times in "{header}" are about "{example}", which '
        "is {typical:,.6g} seconds and seems wrong.",
        "{cure}",
        header=group.header,
        example=text_of(group.parsed.column[example]),
        typical=typical,
        cure=_suggest_cure(context, group, all_groups, group.bare_numbers[example]),
    )


def _suggest_cure(
    context: ParsingContext, group: HandleTimeGroup, all_groups: list[HandleTimeGroup], number: float
) -> Message:
    """Return advice for a column of implausible handle times, whose typical cell is the bare `number`.

    It names the unit that would make that plausible, and for milliseconds may add that they could be totals.
    If no unit would, or they may be factors near 1, it says to retype them, give a handle time or confirm
    their unit.
    """
    # Factors near 1 would pass for minutes, and give a wrong plan.
    may_be_factors = group.unit is None and are_factors(group.bare_numbers)
    unit = None if may_be_factors else likely_unit(number)
    if not unit:
        return Message(
            "Retype them as seconds, or give one for all rows with {aht}. "
            "If they are right as they are, confirm their unit with {unit}: s, min or ms.",
            aht=Fix("aht", Placeholder("SECONDS")),
            unit=Fix("aht_unit", Placeholder("UNIT")),
        )
    cure = Message(
        "Say what the numbers are in: most likely {fix}, which makes them {seconds:,.0f} s.",
        fix=_fix_that_suits_every_queue(context, all_groups, unit),
        seconds=number * SECONDS_IN[unit],
    )
    # Numbers that are large enough for milliseconds are also large enough for totals in seconds.
    may_be_totals = unit == "ms" and not names_an_average(group.header) and not context.records.has("handled")
    if not may_be_totals:
        return cure
    if_totals = Message(
        "If they are totals of each interval instead, give {fix}.", fix=Fix.column("handled", HEADER)
    )
    return join_messages([cure, if_totals])


def _fix_that_suits_every_queue(context: ParsingContext, all_groups: list[HandleTimeGroup], unit: str) -> Fix:
    """Return the setting of `aht_unit` to suggest, which must not spoil any plausible handle times.

    It is plain `unit` if every queue needs that and no unit was given by name. Otherwise it is such as
    "Sales=min", with the likely unit of each implausible queue or header, and those already given.
    """
    needed_units: dict[str, str | None] = {}
    for times in _summarise_by_queue(context, all_groups):
        if times.typical_seconds in PLAUSIBLE:
            needed_units[times.name] = None
        else:
            needed_units[times.name] = likely_unit(times.typical_number) or unit
    suits_all = all(needed == unit for needed in needed_units.values())
    if suits_all and not context.hints.aht_units:
        return Fix("aht_unit", unit)
    return _fix_by_name(context.hints, {name: needed for name, needed in needed_units.items() if needed})


def _check_unit_given_for_all(
    context: ParsingContext, unit: str, group: HandleTimeGroup, all_groups: list[HandleTimeGroup]
) -> None:
    """Raise `FileError` if a unit given for all handle times spoils a queue of this group but not all others.

    It spoils handle times that would be plausible without it and are not with it. It was then most likely
    given for the sake of those others alone.
    """
    suited_names = []
    spoilt = []
    for times in _summarise_by_queue(context, all_groups):
        if not _is_spoilt_by_given_unit(times):
            suited_names.append(times.name)
        elif times.source is group.source:
            spoilt.append(times)
    if spoilt and suited_names:
        raise FileError(
            Message(
                'The unit {unit} would make the handle times of "{name}" {seconds:,.6g} s.',
                "Give it only where it is meant: {fix}.",
                unit=unit,
                name=spoilt[0].name,
                seconds=spoilt[0].typical_seconds,
                fix=_fix_by_name(context.hints, dict.fromkeys(suited_names, unit)),
            )
        )


def _is_spoilt_by_given_unit(times: _QueueHandleTimes) -> bool:
    """Tell whether handle times would be plausible with no unit given, and are not in the given one."""
    unit_otherwise = unit_in(times.source.header) or "s"
    is_plausible_otherwise = times.typical_number * SECONDS_IN[unit_otherwise] in PLAUSIBLE
    return is_plausible_otherwise and times.typical_seconds not in _PLAUSIBLE_IF_UNIT_IS_GIVEN


def _summarise_by_queue(
    context: ParsingContext, all_groups: list[HandleTimeGroup]
) -> Iterator[_QueueHandleTimes]:
    """Yield two medians for each queue and column: of all its times in seconds, and of its bare numbers.

    Each comes with its cells' source, and a name: the header if the queue has that column to itself, or else
    the queue's. Skipped are queues with no bare numbers, columns for which the user named a unit, and those
    that are added to another, such as hold time.
    """
    for group in all_groups:
        if group.source.is_added_part or group.source.unit:
            continue
        queue_of_cell = context.queues.index[group.source.rows]
        positions_by_queue = split_by(np.arange(len(queue_of_cell)), queue_of_cell)
        is_known_by_header = len(positions_by_queue) == 1 and _has_header_to_itself(group, all_groups)
        for positions in positions_by_queue:
            numbers = group.bare_numbers[positions]
            if not (numbers > 0).any():
                continue
            queue_name = context.queues.names[queue_of_cell[positions[0]]]
            yield _QueueHandleTimes(
                name=group.header if is_known_by_header else queue_name,
                source=group.source,
                typical_seconds=typical_of(group.seconds[positions]),
                typical_number=typical_of(numbers),
            )


def _has_header_to_itself(group: HandleTimeGroup, all_groups: list[HandleTimeGroup]) -> bool:
    """Tell whether a group is the only one with its header."""
    return sum(other.header == group.header for other in all_groups) == 1


def _fix_by_name(hints: Hints, units_by_name: dict[str, str]) -> Fix:
    """Return a setting of `aht_unit` such as "Sales=min, Care=s", with these units and those already given.

    The names are those of queues or headers. `units_by_name` overrides the units in `hints`.
    """
    all_units = dict(hints.aht_units) | units_by_name
    return Fix("aht_unit", ", ".join(f"{name}={unit}" for name, unit in all_units.items()))
