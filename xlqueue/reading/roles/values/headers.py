"""Sort columns by what their headers are known to mean, and by whether the job wants that."""

from xlqueue.inputs.declarations import BY_ROW
from xlqueue.reading.cells.kinds import Kind
from xlqueue.reading.layout import words
from xlqueue.reading.layout.columns import TableColumn
from xlqueue.reading.layout.meanings import HINT_RANK, says_only
from xlqueue.reading.wanted import Wanted

#: The roles that count calls.
CALL_COUNTS = ("calls", "answered", "abandoned")

#: How a column that only numbers the rows begins.
_ROW_NUMBERINGS = ([0, 1, 2, 3, 4], [1, 2, 3, 4, 5])


def is_hinted(column: TableColumn) -> bool:
    """Tell whether a column's header only hints at its role, as "Forecast" does at calls."""
    return column.meaning.rank == HINT_RANK


def is_input(role: str | None) -> bool:
    """Tell whether a role is an input that may vary by row, such as "calls" or "aht", or is "scheduled"."""
    return role in BY_ROW or role == "scheduled"


def is_unwanted_input(role: str | None, wanted: Wanted) -> bool:
    """Tell whether a role is that of an input which the job does not read."""
    return is_input(role) and role not in wanted.value_roles


def unwanted_inputs(columns: list[TableColumn], wanted: Wanted) -> list[TableColumn]:
    """Return the columns that have cells, and whose headers name an input which the job does not read."""
    return [column for column in columns if is_unwanted_input(column.role, wanted) and not column.is_empty]


def columns_with_role(columns: list[TableColumn], role: str) -> list[TableColumn]:
    """Return the columns whose headers name `role`, and that have a number or duration, or are blank."""
    return [column for column in columns if column.role == role and column.holds_values]


def unknown_columns(columns: list[TableColumn]) -> list[TableColumn]:
    """Return the columns, mostly of numbers or times, whose headers mean nothing or name only a queue.

    Those that only number the rows, or are headed like "Week" or "Page", are left out.
    """
    unknown = []
    for column in columns:
        # A header such as "Sales queue" names a queue, and does not say what its numbers are.
        names_no_measure = column.role in (None, "queue")
        if names_no_measure and column.share(Kind.NUMBER, Kind.CLOCK) > 0.5 and not _is_numbering(column):
            unknown.append(column)
    return unknown


def _is_numbering(column: TableColumn) -> bool:
    """Tell whether a column starts 0, 1, 2, 3, 4 or 1, 2, 3, 4, 5, or is headed like "Week" or "Page"."""
    first_numbers = column.numbers[: len(_ROW_NUMBERINGS[0])].tolist()
    if first_numbers in _ROW_NUMBERINGS:
        return True
    return bool(column.header) and says_only(column.header, words.PART)
