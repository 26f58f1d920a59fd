"""Read the headers whose meaning depends on the kind of table, or on what the job wants."""

from dataclasses import replace

from xlqueue.reading.layout import words
from xlqueue.reading.layout.columns import TableColumn
from xlqueue.reading.layout.meanings import Meaning, says
from xlqueue.reading.roles.labels.finding import LENGTH_IN_HOURS, Labels
from xlqueue.reading.roles.values.goals import holds_targets
from xlqueue.reading.roles.values.headers import is_input
from xlqueue.reading.wanted import Wanted


def _share_as_calls(column: TableColumn, table: Labels, wanted: Wanted) -> Meaning | None:
    """Return the meaning "calls" for a column headed like "Share", if the job wants only a pattern of calls.

    One that names a result or an input too, such as "Abandoned %", keeps its own meaning. Return None for
    any other column or job.
    """
    if not wanted.calls_are_relative or not says(column.header, words.SHARE):
        return None
    is_result = says(column.header, words.ANSWERED, words.ABANDONED, words.SERVICE_LEVEL)
    return column.meaning if is_result or is_input(column.role) else Meaning("calls")


def _hours_as_length(column: TableColumn, table: Labels, wanted: Wanted) -> Meaning | None:
    """Return the meaning "minutes", each row's length, for a column of lengths such as "Hours" or "Minutes".

    Return None for any other column, and in a table that has times or days.
    """
    if _has_no_starts(table) and (column.meaning == LENGTH_IN_HOURS or column.role == "minutes"):
        return Meaning("minutes")
    return None


def _service_level_as_target(column: TableColumn, table: Labels, wanted: Wanted) -> Meaning | None:
    """Return the meaning "target", at the lowest rank, for a "Service level" column of round values like 80%.

    Return None for any other column, and in a table that has times or days.
    """
    if _has_no_starts(table) and column.role == "achieved" and holds_targets(column):
        return Meaning("target", rank=1)
    return None


def _has_no_starts(table: Labels) -> bool:
    """Tell whether the rows lack times and days, and so are cases to staff and not a report on the past."""
    return not table.clock and not table.has_days


#: Each gives a column's meaning, or None if it has nothing to say. The first meaning holds.
_MEANINGS_IN_CONTEXT = (
    _share_as_calls,
    _hours_as_length,
    _service_level_as_target,
)


def with_meanings_in_context(table: Labels, wanted: Wanted) -> Labels:
    """Return a copy of the table whose columns with no role yet have meanings that suit it and the job.

    "Share" means calls if the job wants only a pattern of calls. In a table with no times or days, "Hours"
    or "Minutes" is each row's length, and a "Service level" of round values is the target.
    """
    free = [replace(column, meaning=_meaning_in_context(column, table, wanted)) for column in table.free]
    return replace(table, free=free)


def _meaning_in_context(column: TableColumn, table: Labels, wanted: Wanted) -> Meaning:
    """Return what a column means in this table and for this job, or else what its header alone means.

    The first of `_MEANINGS_IN_CONTEXT` that applies decides: shares as calls, hours as a row's length, or a
    service level as the target.
    """
    for find_meaning in _MEANINGS_IN_CONTEXT:
        meaning = find_meaning(column, table, wanted)
        if meaning is not None:
            return meaning
    return column.meaning
