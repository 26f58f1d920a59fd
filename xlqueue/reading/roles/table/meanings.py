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
    """In a profile, take a column such as "Share" as the calls, but not one such as "Abandoned %"."""
    if not wanted.calls_are_relative or not says(column.header, words.SHARE):
        return None
    is_result = says(column.header, words.ANSWERED, words.ABANDONED, words.SERVICE_LEVEL)
    return column.meaning if is_result or is_input(column.role) else Meaning("calls")


def _hours_as_length(column: TableColumn, table: Labels, wanted: Wanted) -> Meaning | None:
    """In a table with no starts, take "Hours" or "Minutes" as each row's length, however unusual."""
    if _has_no_starts(table) and (column.meaning == LENGTH_IN_HOURS or column.role == "minutes"):
        return Meaning("minutes")
    return None


def _service_level_as_target(column: TableColumn, table: Labels, wanted: Wanted) -> Meaning | None:
    """In a table with no starts, take a "Service level" of round values as a hint of the target."""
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
    """Return the table with each free column's meaning as it is in such a table, and for such a job."""
    free = [replace(column, meaning=_meaning_in_context(column, table, wanted)) for column in table.free]
    return replace(table, free=free)


def _meaning_in_context(column: TableColumn, table: Labels, wanted: Wanted) -> Meaning:
    """Return the first meaning that the context gives a column, or else that of its header alone."""
    for find_meaning in _MEANINGS_IN_CONTEXT:
        meaning = find_meaning(column, table, wanted)
        if meaning is not None:
            return meaning
    return column.meaning
