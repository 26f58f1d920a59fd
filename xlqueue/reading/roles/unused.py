"""Nothing that looks like calls, a handle time or a goal is left out in silence."""

from collections.abc import Iterator

from xlqueue.inputs.numbers import number_in
from xlqueue.messages import HEADER, Fix, Message, as_message
from xlqueue.reading.cells.column import text_of
from xlqueue.reading.cells.durations import unit_in
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.interpretation import Block, Remarks
from xlqueue.reading.layout import words
from xlqueue.reading.layout.columns import Chosen, TableColumn
from xlqueue.reading.layout.meanings import names_all_queues, says
from xlqueue.reading.layout.titles import is_target, settings_on
from xlqueue.reading.roles.measures import holds_settings
from xlqueue.reading.wanted import FORECAST_ROLES


def warn_of_unused(unused: list[TableColumn], chosen: Chosen, named: Chosen, remarks: Remarks) -> None:
    told_of: set[str] = set()
    for warning in remarks.warnings:
        told_of.update(as_message(warning).about)
    for column in unused:
        name, role = column.name, column.role or ""
        if role == "achieved" or says(column.header, words.MAYBE_ANSWER_TIME):
            role, what = ("target", "a target") if role == "achieved" else ("within", "the answer time")
            is_goal = holds_targets(column) if role == "target" else holds_settings(column, 5)
            if role not in chosen | named:
                tell = remarks.warn if is_goal else remarks.say
                tell(
                    Message(
                        '"{name}" was not taken as {what} to aim for.',
                        "If it is, give {fix}.",
                        about=[name],
                        name=name,
                        what=what,
                        fix=Fix.column(role, name),
                    )
                )
        elif role in FORECAST_ROLES and role not in (*named, "minutes") and name not in told_of:
            is_missed = role not in chosen or (role == "calls" and column.meaning.rank > 1)
            if is_missed and column.holds_values and not names_all_queues(name):
                remarks.warn(
                    Message(
                        '"{name}" was not taken as the {role} column.',
                        "If it is, give {fix}.",
                        about=[name],
                        name=name,
                        role=role,
                        fix=Fix.column(role, HEADER),
                    )
                )


def settings_not_read(sheets: list[Sheet], blocks: list[Block]) -> Iterator[Message]:
    """A warning for each setting that stands above a table, beside it, or on a sheet of its own."""
    for sheet in (sheet for sheet in sheets if not sheet.hidden):
        for role, (key, value, place) in settings_on(sheet).items():
            if not any(role in block.fields for block in blocks):
                # A bare 5 under "AHT (min)" would be seconds on the command line.
                unit = unit_in(key) if role in ("aht", "within", "patience") and number_in(value) else None
                text = f"{text_of(value)} {unit or ''}".strip()
                yield Message(
                    '"{key}" at {place} is not read.',
                    "To use its value, give {fix}.",
                    about=[key],
                    key=key,
                    place=place,
                    fix=Fix(role, text),
                )


def holds_targets(column: TableColumn) -> bool:
    return all(map(is_target, column.cells.values[1:]))
