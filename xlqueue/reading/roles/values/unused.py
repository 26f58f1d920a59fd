"""Tell the user of each column or setting that looks like something the job wants, and is not read."""

from collections.abc import Iterator

from xlqueue.inputs.numbers import number_in
from xlqueue.messages import HEADER, Fix, Message, as_message
from xlqueue.reading.cells.column import Cell, text_of
from xlqueue.reading.cells.durations import unit_in
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.interpretation import Block, Remarks
from xlqueue.reading.layout import words
from xlqueue.reading.layout.columns import Chosen, TableColumn
from xlqueue.reading.layout.meanings import names_all_queues, says
from xlqueue.reading.layout.titles import settings_on
from xlqueue.reading.roles.values.goals import ROUND_SECONDS, holds_settings, holds_targets
from xlqueue.reading.roles.values.headers import is_hinted
from xlqueue.reading.wanted import Wanted

#: The settings of a sheet that are lengths of time.
_DURATION_ROLES = ("aht", "within", "patience")


def warn_of_unused(
    unused: list[TableColumn], chosen: Chosen, named: Chosen, wanted: Wanted, remarks: Remarks
) -> None:
    """Add a warning to `remarks` for each `unused` column whose header names a role that the job wants.

    The role must have no column in `chosen`, unless the header plainly says calls. Roles that the user
    `named`, and columns already warned of, are skipped. A column such as "Service level", which might have
    been a goal, gets a warning only if its values look chosen, and otherwise a remark.
    """
    open_roles = set(wanted.value_roles) - named.keys()
    unfilled_roles = open_roles - chosen.keys()
    already_told_of: set[str] = set()
    for warning in remarks.warnings:
        already_told_of.update(as_message(warning).about)
    for column in unused:
        if column.role == "achieved" or says(column.header, words.MAYBE_ANSWER_TIME):
            _remark_on_possible_goal(column, unfilled_roles, remarks)
        elif column.role in open_roles and column.name not in already_told_of and _is_missed(column, chosen):
            remarks.warn(
                Message(
                    '"{name}" was not taken as the {role} column.',
                    "If it is, give {fix}.",
                    about=[column.name],
                    name=column.name,
                    role=column.role,
                    fix=Fix.column(column.role, HEADER),
                )
            )


def _remark_on_possible_goal(column: TableColumn, unfilled_roles: set[str], remarks: Remarks) -> None:
    """Add to `remarks` that a column such as "Service level" was not taken as the target or answer time.

    It is a warning if the values look chosen by a planner, and otherwise a remark. Nothing is added unless
    that role, "target" or "within", is in `unfilled_roles`.
    """
    if column.role == "achieved":
        role = "target"
        goal = "a target"
        looks_chosen = holds_targets(column)
    else:
        role = "within"
        goal = "the answer time"
        looks_chosen = holds_settings(column, ROUND_SECONDS)
    if role not in unfilled_roles:
        return
    remark = Message(
        '"{name}" was not taken as {what} to aim for.',
        "If it is, give {fix}.",
        about=[column.name],
        name=column.name,
        what=goal,
        fix=Fix.column(role, column.name),
    )
    if looks_chosen:
        remarks.warn(remark)
    else:
        remarks.say(remark)


def _is_missed(column: TableColumn, chosen: Chosen) -> bool:
    """Tell whether an unused column has values for a role that `chosen` lacks, or is plainly headed as calls.

    A column of interval lengths, or a total over all queues, gives False.
    """
    if column.role == "minutes" or not column.holds_values or names_all_queues(column.name):
        return False
    return column.role not in chosen or (column.role == "calls" and not is_hinted(column))


def settings_not_read(sheets: list[Sheet], blocks: list[Block], wanted: Wanted) -> Iterator[Message]:
    """Yield a warning for each setting on a visible sheet, such as "Shrinkage: 30%", that no block has.

    Only settings that the job wants count. Each warning names the cell, and says how to give its value.
    """
    unfilled_roles = set(wanted.value_roles)
    for block in blocks:
        unfilled_roles -= block.fields.keys()
    for sheet in sheets:
        if sheet.hidden:
            continue
        for role, (key, value, place) in settings_on(sheet).items():
            if role in unfilled_roles:
                yield Message(
                    '"{key}" at {place} is not read.',
                    "To use its value, give {fix}.",
                    about=[key],
                    key=key,
                    place=place,
                    fix=Fix(role, _value_to_type(role, key, value)),
                )


def _value_to_type(role: str, key: str, value: Cell) -> str:
    """Return a value from a sheet as the text that a user would give for the setting `role`.

    A plain number for a duration gets any unit in its label `key`, so 5 beside "AHT (min)" gives "5 min".
    """
    # A bare 5 under "AHT (min)" would be taken as seconds.
    unit = unit_in(key) if role in _DURATION_ROLES and number_in(value) else None
    return f"{text_of(value)} {unit}" if unit else text_of(value)
