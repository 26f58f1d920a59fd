"""Work out the calls or the handle time from other columns, where no header names them."""

from xlqueue.inputs.words import quoted_list
from xlqueue.messages import HEADER, Fix, Message, as_message
from xlqueue.reading.cells.column import Column
from xlqueue.reading.cells.kinds import Kind, kinds_of
from xlqueue.reading.interpretation import Remarks
from xlqueue.reading.layout import words
from xlqueue.reading.layout.columns import Chosen, TableColumn
from xlqueue.reading.layout.meanings import LOOK_ALIKES, meaning_of, says
from xlqueue.reading.layout.regions import Region
from xlqueue.reading.layout.titles import settings_above
from xlqueue.reading.roles.values.headers import columns_with_role, is_unwanted_input, unknown_columns
from xlqueue.reading.wanted import Wanted

_NAME_THE_CALLS = Fix.column("calls", HEADER)


def in_place_of_calls(
    columns: list[TableColumn], role_by_title: str, wanted: Wanted, remarks: Remarks
) -> Chosen:
    """Return the columns that stand in where no column of calls was found, by role, or {} if none can.

    "calls" is answered plus abandoned, or else a column headed as calls that holds text, or else one like
    "Tickets". Failing those, a lone column of numbers with an unknown header takes `role_by_title`, the role
    that the table's title gives. All but the column of text add a warning to `remarks`.
    """
    for find in (_answered_plus_abandoned, _calls_without_numbers, _work_items):
        calls = find(columns, remarks)
        if calls:
            return {"calls": calls}
    unknown = unknown_columns(columns)
    # Beside results such as "Abandoned", an unknown column is likely to be one more result.
    has_results = any(column.role in LOOK_ALIKES for column in columns)
    if len(unknown) != 1 or has_results or is_unwanted_input(role_by_title, wanted):
        return {}
    remarks.warn(_taken_as(unknown[0], role_by_title))
    return {role_by_title: unknown}


def _answered_plus_abandoned(columns: list[TableColumn], remarks: Remarks) -> list[TableColumn]:
    """Return the columns of answered and of abandoned calls, to be added up, and warn of that in `remarks`.

    Return [] unless there is exactly one of each.
    """
    answered = columns_with_role(columns, "answered")
    abandoned = columns_with_role(columns, "abandoned")
    if len(answered) != 1 or len(abandoned) != 1:
        return []
    remarks.warn(
        Message(
            'No column has the calls offered, so they were taken as "{answered}" plus "{abandoned}".',
            "To use another, give {fix}.",
            about=[answered[0].name, abandoned[0].name],
            answered=answered[0].name,
            abandoned=abandoned[0].name,
            fix=_NAME_THE_CALLS,
        )
    )
    return answered + abandoned


def _calls_without_numbers(columns: list[TableColumn], remarks: Remarks) -> list[TableColumn]:
    """Return a list of the first column headed as calls that has any text, or [] if there is none.

    Taking it lets messages name its bad cells. `remarks` is not used.
    """
    with_text = [column for column in columns if column.role == "calls" and column.share(Kind.TEXT)]
    return with_text[:1]


def _work_items(columns: list[TableColumn], remarks: Remarks) -> list[TableColumn]:
    """Return a list of the one column of numbers headed like "Tickets" or "Emails", to be taken as calls.

    Warn of that in `remarks`. Return [] if there is no such column, or several.
    """
    items = [column for column in unknown_columns(columns) if says(column.header, words.WORK_ITEMS)]
    if len(items) != 1:
        return []
    remarks.warn(_taken_as(items[0], "calls"))
    return items


def _taken_as(column: TableColumn, role: str) -> Message:
    """Return the warning that a column was taken as `role`, with how to name the column of calls instead."""
    return Message(
        '"{name}" was taken as the {role} column.',
        "If it is not, give {fix}.",
        about=[column.name],
        name=column.name,
        role=as_message(role),
        fix=_NAME_THE_CALLS,
    )


def in_place_of_handle_time(
    columns: list[TableColumn], named_handled: list[TableColumn], region: Region, remarks: Remarks
) -> Chosen:
    """Return the columns that give a handle time where none is headed so, by role, or {} if none can.

    The first choice is a total as "aht" with its divisor as "handled", and the second is talk, hold and
    wrap-up as "aht", to be added up. Both add a warning to `remarks`. The last is a value above the table.
    `named_handled` has the column of calls handled, if the user named one.
    """
    return (
        _total_over_calls_handled(columns, named_handled, remarks)
        or _talk_hold_and_wrap_up(columns, remarks)
        or _handle_time_above(region)
    )


def _total_over_calls_handled(
    columns: list[TableColumn], named_handled: list[TableColumn], remarks: Remarks
) -> Chosen:
    """Return a total handle time as "aht" and its divisor as "handled", and warn of that in `remarks`.

    The divisor is the user's `named_handled`, or else a column headed as handled, or else as answered.
    Return {} unless there is exactly one total and one divisor.
    """
    totals = columns_with_role(columns, "total handle")
    answered = columns_with_role(columns, "answered")
    headed_as_handled = [column for column in answered if "handle" in column.header.lower()]
    handled = named_handled or headed_as_handled or answered
    if len(totals) != 1 or len(handled) != 1:
        return {}
    how = Message('"{total}" divided by "{handled}"', total=totals[0].name, handled=handled[0].name)
    remarks.warn(_handle_time_taken_as(how, totals + handled))
    return {"aht": totals, "handled": handled}


def _talk_hold_and_wrap_up(columns: list[TableColumn], remarks: Remarks) -> Chosen:
    """Return the columns of talk, any hold and wrap-up as "aht", to be added up, and warn in `remarks`.

    Averages are preferred to totals, and never mixed with them. Return {} unless there is one column of
    talk, one of wrap-up and at most one of hold.
    """
    # A header that says "average" has the higher rank. Averages must not be added to totals.
    rank = max((column.meaning.rank for column in columns_with_role(columns, "talk")), default=0)
    alike = [column for column in columns if column.meaning.rank == rank]
    talk = columns_with_role(alike, "talk")
    hold = columns_with_role(alike, "hold")
    wrap_up = columns_with_role(alike, "wrap")
    if len(talk) != 1 or len(wrap_up) != 1 or len(hold) > 1:
        return {}
    parts = talk + hold + wrap_up
    how = Message("the sum of {names}", names=quoted_list([column.name for column in parts]))
    remarks.warn(_handle_time_taken_as(how, parts))
    return {"aht": parts}


def _handle_time_taken_as(how: Message, parts: list[TableColumn]) -> Message:
    """Return the warning that the handle time was taken as `how`, such as a sum, of the columns `parts`.

    It also says how to name another column.
    """
    return Message(
        "No column has the average handle time, so it was taken as {how}.",
        "To use another, give {fix}.",
        about=[column.name for column in parts],
        how=how,
        fix=Fix.column("aht", HEADER),
    )


def _handle_time_above(region: Region) -> Chosen:
    """Return, as "aht", a new column that repeats a handle time from above the table, such as "AHT: 300".

    Return {} if there is none.
    """
    settings = settings_above(region)
    if "aht" not in settings:
        return {}
    header, value = settings["aht"]
    cells = Column.repeat(value, len(region.rows))
    position = min(region.sheet.columns)
    return {"aht": [TableColumn(position, (header,), meaning_of(header), "", cells, kinds_of(cells))]}
