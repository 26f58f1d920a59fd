"""Parse the cells of handle times as seconds, in the unit that the user, the header or the export gives."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from xlqueue.errors import FileError
from xlqueue.inputs.words import plain_text, words_of
from xlqueue.messages import Fix, Message
from xlqueue.numerics.arrays import Floats
from xlqueue.reading.cells.column import text_of
from xlqueue.reading.cells.durations import names_hours_and_minutes, read_typed_durations, unit_in
from xlqueue.reading.cells.numbers import numbers_in, read_numbers, without_words
from xlqueue.reading.rows.handle_times.group import HandleTimeGroup
from xlqueue.reading.rows.handle_times.plausible import PLAUSIBLE, typical_of
from xlqueue.reading.rows.handle_times.totals import names_a_total
from xlqueue.reading.rows.parsing_context import ParsingContext
from xlqueue.reading.rows.records import Records, RoleCells
from xlqueue.units import MINUTES_AN_HOUR, SECONDS_A_MINUTE

#: What exports put for the handle time of an interval with no calls.
_WORDS_FOR_MISSING = ("n/a", "na", "n.a.", "nan", "n/d", "k.a.")
_GENESYS_HANDLE_TIME_HEADERS = ("avg handle", "total handle")
_MILLISECONDS_A_SECOND = 1000
#: NumPy's type for text that is long enough for any unit, of which "min" is the longest.
_UNIT_DTYPE = "U3"


def parse_handle_times(context: ParsingContext) -> list[HandleTimeGroup]:
    """Return all the file's handle times in seconds, in a group for each header and each unit given.

    They are divided by the column of calls handled, if there is one. Raise `FileError` if the user gave a
    unit for a name that is no queue, sheet or header.
    """
    sources = list(context.records.cells_by_header("aht"))
    units_by_name = {plain_text(name): unit for name, unit in context.hints.aht_units.items()}
    if units_by_name:
        _check_names_exist(context, sources, list(units_by_name))
        sources = _split_by_given_unit(context, sources, units_by_name)
    return [_parse_group(context, source) for source in sources]


def _check_names_exist(context: ParsingContext, sources: list[RoleCells], plain_names: list[str]) -> None:
    """Raise `FileError` if any of `plain_names` is no queue, no sheet and no header of `sources`.

    They are the names for which the user gave a unit of handle time, as `plain_text`.
    """
    headers = [source.header for source in sources]
    names_in_file = (*context.queues.names, *context.records.sheets.values, *headers)
    known_names = {plain_text(text_of(name)) for name in names_in_file}
    unknown_names = [name for name in plain_names if name not in known_names]
    if unknown_names:
        raise FileError(
            Message(
                '{fix} names "{name}", which is no queue, sheet or column of handle times.',
                fix=Fix("aht_unit"),
                name=unknown_names[0],
            )
        )


def _split_by_given_unit(
    context: ParsingContext, sources: list[RoleCells], units_by_name: dict[str, str]
) -> list[RoleCells]:
    """Split each header's cells by the unit that the user gave for them, and set that unit on each part.

    A queue's unit beats its sheet's, which beats the header's. It is None where none was given.
    `units_by_name` is keyed by `plain_text`.
    """
    unit_of_row = _units_of_queues_and_sheets(context, units_by_name)
    parts = []
    for source in sources:
        unit_of_header = units_by_name.get(plain_text(source.header))
        unit_of_cell = unit_of_row[source.rows]
        for unit in np.unique(unit_of_cell).tolist():
            has_unit = unit_of_cell == unit
            rows = source.rows[has_unit]
            cells = source.cells.take(has_unit)
            parts.append(replace(source, rows=rows, cells=cells, unit=unit or unit_of_header))
    return parts


def _units_of_queues_and_sheets(context: ParsingContext, units_by_name: dict[str, str]) -> NDArray[np.str_]:
    """Return for each row the unit that was given for its queue, or else for its sheet, or else ""."""

    def unit_for(name: object) -> str:
        """Return the unit that was given for a name, or ""."""
        return units_by_name.get(plain_text(str(name)), "")

    queues = context.queues
    by_queue = np.array([unit_for(name) for name in queues.names])[queues.index]
    by_sheet = context.records.sheets.map(unit_for, _UNIT_DTYPE)
    return np.where(by_queue == "", by_sheet, by_queue)


def _parse_group(context: ParsingContext, source: RoleCells) -> HandleTimeGroup:
    """Return one header's handle times in seconds, with their unit and the numbers as they are written.

    The unit is the user's, or else the header's, or milliseconds for Genesys Cloud's export. The times are
    divided by the column of calls handled, if there is one. Otherwise times such as 5:30 that Excel has made
    hours are taken as minutes and seconds, with a warning, unless the user gave seconds.
    """
    records = context.records
    cells = without_words(source.cells, _WORDS_FOR_MISSING)
    bare_numbers = numbers_in(cells)
    given_unit = source.unit or context.hints.aht_unit
    unit = given_unit or unit_in(source.header)
    if not unit and _are_genesys_milliseconds(records, source, bare_numbers):
        records.remarks.say("The columns are those of Genesys Cloud, which gives milliseconds.")
        unit = "ms"
    parsed = read_typed_durations(cells, source.header, unit, context.decimals)
    group = HandleTimeGroup(source, parsed, unit, bare_numbers)

    handled_cells = records.column("handled").take(source.rows)
    if handled_cells.filled.any():
        calls_handled = read_numbers(handled_cells, records.header("handled"), context.decimals)
        return group.divided_by(calls_handled.values)
    if given_unit == "s":
        return group
    return _with_hours_as_minutes(records, group)


def _are_genesys_milliseconds(records: Records, source: RoleCells, bare_numbers: Floats) -> bool:
    """Tell whether a column has the headers of Genesys Cloud's export, and numbers too large for seconds.

    That export gives milliseconds, but somebody may have turned them into seconds since.
    """
    headers = {words_of(records.header(role)) for role in ("calls", "start", "queue")}
    is_genesys = "offer" in headers or {"interval start", "queue name"} <= headers
    if not is_genesys or words_of(source.header) not in _GENESYS_HANDLE_TIME_HEADERS:
        return False
    seconds = read_typed_durations(source.cells, source.header, "ms").values
    typical_number = typical_of(seconds[~np.isnan(bare_numbers)]) * _MILLISECONDS_A_SECOND
    return typical_number > PLAUSIBLE.longest


def _with_hours_as_minutes(records: Records, group: HandleTimeGroup) -> HandleTimeGroup:
    """Return a column's handle times with those such as 5:30 divided by 60, if Excel has made them hours.

    It has if they are all whole minutes and typically an hour or more, and the header names neither hours and
    minutes nor a total. A warning is then added. Otherwise the group is returned as it is.
    """
    is_clock_time = np.isnan(group.bare_numbers)
    clock_seconds = group.seconds[is_clock_time & (group.seconds > 0)]
    if not _were_typed_as_minutes(group.header, clock_seconds):
        return group
    hours, minutes = divmod(int(clock_seconds[0] // SECONDS_A_MINUTE), MINUTES_AN_HOUR)
    records.remarks.warn(
        Message(
            '"{header}" has times such as {hours}:{minutes:02}, which Excel keeps as hours and minutes. '
            "They were taken as minutes and seconds.",
            "If they really are hours, retype them as seconds.",
            about=[group.header],
            header=group.header,
            hours=hours,
            minutes=minutes,
        )
    )
    return group.with_seconds(np.where(is_clock_time, group.seconds / MINUTES_AN_HOUR, group.seconds))


def _were_typed_as_minutes(header: str, clock_seconds: Floats) -> bool:
    """Tell whether handle times such as 5:30 were meant as minutes and seconds, but kept as hours.

    They were if `clock_seconds` are all whole minutes with a median of at least `PLAUSIBLE.longest`, unless
    the header names hours and minutes, or a total.
    """
    if names_hours_and_minutes(header) or names_a_total(header):
        return False
    are_whole_minutes = not (clock_seconds % SECONDS_A_MINUTE).any()
    return are_whole_minutes and typical_of(clock_seconds) >= PLAUSIBLE.longest
