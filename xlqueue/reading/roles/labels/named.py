"""Find the columns that the user has named, as with `--column ROLE=HEADER`."""

from collections.abc import Mapping

from xlqueue.inputs.words import same_name
from xlqueue.reading.formats.sheet import column_letters
from xlqueue.reading.layout.columns import Chosen, TableColumn
from xlqueue.reading.wanted import Wanted

#: The roles for which "A+B" names a sum of columns.
_ROLES_THAT_ADD_UP = ("calls", "aht")


def roles_with_values(wanted: Wanted) -> tuple[str, ...]:
    """List the roles whose values a job reads, such as "calls", and "handled" if it is not among them.

    "handled" is the count of calls by which a total handle time is divided.
    """
    return tuple(dict.fromkeys((*wanted.value_roles, "handled")))


def find_named_columns(
    columns: list[TableColumn], headers: Mapping[str, str], wanted: Wanted
) -> tuple[Chosen, Chosen]:
    """Find the columns for the user's header of each role, and return two mappings by role.

    The first has a single column, or the columns of "A+B", or none for a blank header. The second has the
    columns of "A,B", which are one for each queue. A role whose columns the table lacks is in neither.
    """
    named: Chosen = {}
    by_queue: Chosen = {}
    for role, header in headers.items():
        if not header.strip():
            named[role] = []
        elif single := _columns_called(columns, [header]):
            named[role] = single
        elif role in _ROLES_THAT_ADD_UP and (terms := _columns_called(columns, header.split("+"))):
            named[role] = terms
        elif role in roles_with_values(wanted) and (queues := _columns_called(columns, header.split(","))):
            by_queue[role] = queues
    return named, by_queue


def _columns_called(columns: list[TableColumn], names: list[str]) -> list[TableColumn]:
    """Return the column for each name, which is a header or a letter, or [] if any name has none."""
    matches = []
    for name in names:
        column = _column_called(columns, name)
        if column is None:
            return []
        matches.append(column)
    return matches


def _column_called(columns: list[TableColumn], name: str) -> TableColumn | None:
    """Return the first column that has `name` as its header, or None if no column goes by that name.

    Case, accents and spacing are ignored. Failing a whole header, one row of a header will do, and failing
    that the column's letter in the sheet, such as "C".
    """
    for column in columns:
        if same_name(column.name, name):
            return column
    for column in columns:
        if column.is_called(name):
            return column
    for column in columns:
        if column_letters(column.position) == name.strip():
            return column
    return None
