"""The sheet of settings that the ribbon adds to a workbook: a row for each flag of the commands."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from xlqueue.errors import UnreadableError, XlqueueError
from xlqueue.inputs.declarations import FROM_THE_FILE, NONE, OPTIONS, SETTINGS, Input, Scope
from xlqueue.inputs.kinds import NAME, SWITCH, choice
from xlqueue.inputs.settings import read_section
from xlqueue.inputs.words import is_blank, quoted_value, suggest, words_of
from xlqueue.messages import with_place
from xlqueue.planning.simulation.effort import DAYS
from xlqueue.reading.cells.column import text_of
from xlqueue.reading.formats.files import SETTINGS_SHEET
from xlqueue.reading.hints import ROLES

SHEET_NAME = SETTINGS_SHEET
SETTINGS_FILE = "settings"
COLUMN = "_column"

# The active sheet and the selection say these.
_SAID_BY_EXCEL = ("sheet", "range", "encoding")
_HEADER = ("Setting", "Value", "What it means")
_FOUND = "found in the sheet"


def _text(name: str, help: str, default: str = _FOUND) -> Input:
    return Input(name, NAME, Scope.FILE, help, default)


def _declared(scope: Scope) -> list[Input]:
    return [each for each in SETTINGS.values() if each.scope is scope and each.name not in _SAID_BY_EXCEL]


_SECTIONS = {
    "Targets and callers": _declared(Scope.SETTING),
    "The whole sheet": [
        *_declared(Scope.FILE),
        _text(SETTINGS_FILE, "A settings file, with a section for any queue. This sheet beats it.", NONE),
    ],
    "Options": list(OPTIONS.values()),
    "Columns": [
        _text(role + COLUMN, f"The header of the column for {role}, or {NONE} if no column is that.")
        for role in ROLES
    ],
    "Simulate": [
        DAYS,
        Input("repair", SWITCH, Scope.FILE, "true: add agents where the targets are missed.", "false"),
        Input("overtime", SWITCH, Scope.FILE, "true: agents finish their last call in overtime.", "false"),
    ],
    "Fit this log": [
        _text("wait", "The header of the column of each call's time in the queue."),
        _text("outcome", "The header of the column that says how each call ended."),
        _text("abandoned", "The outcome of a call that hung up. Put ; between several."),
        _text("answered", "The outcome of an answered call. Put ; between several."),
        _text(
            "handle", "The header of the column of handle times, or several to add, as Talk+Wrap; or none."
        ),
        _text("queue", "The header of the column of queues, each to be fitted apart; or none."),
        Input("wait_unit", choice("s", "min", "ms"), Scope.FILE, "Unit of bare waits: s, min or ms.", _FOUND),
    ],
}
ROWS = {each.name: each for section in _SECTIONS.values() for each in section}


def new_sheet() -> Iterator[tuple[str, str, str]]:
    """Each row's label, value and meaning. A heading has only a label."""
    yield _HEADER
    for heading, section in _SECTIONS.items():
        yield heading, "", ""
        for each in section:
            yield each.name, "", f"{each.help} Blank: {each.default.replace(FROM_THE_FILE, _FOUND)}."


@dataclass(frozen=True)
class SheetSettings:
    #: By name, as typed. A blank row is left out.
    given: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def read(cls, rows: Iterable[Sequence[Any]], check: Callable[[Any, str], None]) -> Self:
        """From columns A and B, starting at row 1. `check` raises for a cell with no value to use."""
        settings = cls()
        for number, (label, value) in enumerate(rows, 1):
            if not is_blank(value) and (label, value) != _HEADER[:2]:
                try:
                    check(value, str(label))
                    settings._add(label, value)
                except XlqueueError as error:
                    place = f'In row {number} of "{SHEET_NAME}"'
                    raise UnreadableError(with_place(place, error.message)) from None
        return settings

    def _add(self, label: object, value: Any) -> None:
        name = words_of(str(label).lower()).replace(" ", "_")
        if is_blank(label):
            raise UnreadableError(f"The value {quoted_value(value)} has no name. Move it beside its setting.")
        if name not in ROWS:
            raise UnreadableError(f"There is no setting {quoted_value(label)}. {suggest(name, ROWS)}")
        if name in self.given:
            raise UnreadableError(f"{name} is given twice. Give it once.")
        # Messages show text in quotes, and Explorer's "Copy as path" adds them.
        if isinstance(value, str) and (quoted := re.fullmatch(r'\s*"([^"]+)"\s*', value)):
            value = quoted[1]
        # Checked here, where the row is known.
        if name in SETTINGS:
            read_section({name: value})
        else:
            ROWS[name].parse(value)
        self.given[name] = text_of(value) if ROWS[name].kind is NAME else value

    @property
    def flags(self) -> dict[str, Any]:
        return {name: value for name, value in self.given.items() if name in SETTINGS}

    @property
    def columns(self) -> dict[str, str]:
        """Role to header, as --column gives them."""
        headers = {role: self.given[role + COLUMN] for role in ROLES if role + COLUMN in self.given}
        return {role: "" if header.lower() == NONE else header for role, header in headers.items()}

    def several(self, name: str) -> list[str]:
        return [each.strip() for each in self.given.get(name, "").split(";") if each.strip()]
