"""List the rows of the settings sheet that the ribbon adds to a workbook, and read what is typed there.

The sheet has a row for each flag of the commands: its name in column A, its value in B and its help in C.
Users keep these sheets in their workbooks, so a row's name must never change.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from xlqueue.errors import UnreadableError, XlqueueError
from xlqueue.excel.cells import input_named_by, raise_if_error
from xlqueue.inputs.declarations import FROM_THE_FILE, NONE, OPTIONS, SETTINGS, Input, Scope
from xlqueue.inputs.kinds import NAME, SWITCH, choice
from xlqueue.inputs.settings import read_section
from xlqueue.inputs.words import is_blank, quoted_value, suggest
from xlqueue.messages import with_place
from xlqueue.planning.simulation.effort import DAYS
from xlqueue.reading.cells.column import text_of
from xlqueue.reading.formats.files import SETTINGS_SHEET
from xlqueue.reading.hints import ROLES

SHEET_NAME = SETTINGS_SHEET
#: The name of the row that gives a settings file.
SETTINGS_FILE = "settings"
#: After a role, this names the row that gives that role's header, as in calls_column.
COLUMN_SUFFIX = "_column"

#: These flags have no row. The active sheet and the selection give the first two, and cells need no decoding.
_FLAGS_WITH_NO_ROW = ("sheet", "range", "encoding")
_HEADER_ROW = ("Setting", "Value", "What it means")
#: What a row's help gives as its default, where xlqueue works the value out from the data.
_FOUND = "found in the sheet"
_IN_QUOTES = re.compile(r'\s*"([^"]+)"\s*')


def _text_row(name: str, help: str, default: str = _FOUND) -> Input:
    """Declare a row of the settings sheet whose value is any text, such as a header or a file's name.

    `default` is what the row's help says that a blank means.
    """
    return Input(name, NAME, Scope.FILE, help, default)


def _declared_rows(scope: Scope) -> list[Input]:
    """List the declared settings of a scope, except sheet, range and encoding, which need no row."""
    return [
        setting
        for setting in SETTINGS.values()
        if setting.scope is scope and setting.name not in _FLAGS_WITH_NO_ROW
    ]


#: The sheet's rows under their headings, from top to bottom.
_SECTIONS = {
    "Targets and callers": _declared_rows(Scope.SETTING),
    "The whole sheet": [
        *_declared_rows(Scope.FILE),
        _text_row(SETTINGS_FILE, "A settings file, with a section for any queue. This sheet beats it.", NONE),
    ],
    "Options": list(OPTIONS.values()),
    "Columns": [
        _text_row(
            role + COLUMN_SUFFIX, f"The header of the column for {role}, or {NONE} if no column is that."
        )
        for role in ROLES
    ],
    "Simulate": [
        DAYS,
        Input("repair", SWITCH, Scope.FILE, "true: add agents where the targets are missed.", "false"),
        Input("overtime", SWITCH, Scope.FILE, "true: agents finish their last call in overtime.", "false"),
    ],
    "Fit this log": [
        _text_row("wait", "The header of the column of each call's time in the queue."),
        _text_row("outcome", "The header of the column that says how each call ended."),
        _text_row("abandoned", "The outcome of a call that hung up. Put ; between several."),
        _text_row("answered", "The outcome of an answered call. Put ; between several."),
        _text_row(
            "handle", "The header of the column of handle times, or several to add, as Talk+Wrap; or none."
        ),
        _text_row("queue", "The header of the column of queues, each to be fitted apart; or none."),
        Input("wait_unit", choice("s", "min", "ms"), Scope.FILE, "Unit of bare waits: s, min or ms.", _FOUND),
    ],
}
#: The declaration of every row, by its name.
ROWS = {row.name: row for section in _SECTIONS.values() for row in section}


def new_sheet() -> Iterator[tuple[str, str, str]]:
    """Yield each row of a blank settings sheet: a setting's name, "" for its value, and its help.

    The column headers come first. A section's heading fills only the first cell of its row.
    """
    yield _HEADER_ROW
    for heading, section in _SECTIONS.items():
        yield heading, "", ""
        for row in section:
            default = row.default.replace(FROM_THE_FILE, _FOUND)
            yield row.name, "", f"{row.help} Blank: {default}."


@dataclass(frozen=True)
class SheetSettings:
    """What the user has typed on the settings sheet."""

    #: Each value by its row's name: checked, but still as typed. A row with no value is left out.
    given: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def read(cls, rows: Iterable[Sequence[Any]]) -> Self:
        """Return the settings in the settings sheet's pairs of name and value, given from row 1 down.

        The headers and rows with no value are skipped. Raise an UnreadableError with the row's number for the
        first name that is missing, unknown or repeated, or value that is bad.
        """
        settings = cls()
        for number, (label, value) in enumerate(rows, 1):
            is_header_row = (label, value) == _HEADER_ROW[:2]
            if is_blank(value) or is_header_row:
                continue
            try:
                settings._add(label, value)
            except XlqueueError as error:
                place = f'In row {number} of "{SHEET_NAME}"'
                raise UnreadableError(with_place(place, error.message)) from None
        return settings

    def _add(self, label: object, value: Any) -> None:
        """Store one row's value in `given`, without quotes, under the setting that `label` spells loosely.

        Raise if the label is blank, unknown or already given, or if the value is an Excel error or is not
        valid for that setting.
        """
        raise_if_error(value, str(label))
        if is_blank(label):
            raise UnreadableError(f"The value {quoted_value(value)} has no name. Move it beside its setting.")
        name = input_named_by(label)
        if name not in ROWS:
            raise UnreadableError(f"There is no setting {quoted_value(label)}. {suggest(name, ROWS)}")
        if name in self.given:
            raise UnreadableError(f"{name} is given twice. Give it once.")
        value = _without_quotes(value)
        _check_value(name, value)
        # A header such as 2026 may arrive as a number.
        self.given[name] = text_of(value) if ROWS[name].kind is NAME else value

    @property
    def flags(self) -> dict[str, Any]:
        """Return the values that a settings file could give too, by name, as a `Request` takes them."""
        return {name: value for name, value in self.given.items() if name in SETTINGS}

    @property
    def columns(self) -> dict[str, str]:
        """Return the header that the user has named for each role of a column, such as "calls".

        It is "" where they typed "none", so that no column has that role. A role left blank is left out.
        """
        headers = {}
        for role in ROLES:
            header = self.given.get(role + COLUMN_SUFFIX)
            if header is not None:
                headers[role] = "" if header.lower() == NONE else header
        return headers

    def listed(self, name: str) -> list[str]:
        """Split the value of the setting `name` at semicolons, and return the items that are not blank.

        They are stripped of spaces. A setting that is not given has none.
        """
        items = self.given.get(name, "").split(";")
        return [item.strip() for item in items if item.strip()]


def _without_quotes(value: Any) -> Any:
    """Return the text inside a pair of double quotes that enclose a whole value, or else the value as it is.

    Messages show text in quotes, and so does Explorer's Copy as path.
    """
    quoted = _IN_QUOTES.fullmatch(value) if isinstance(value, str) else None
    return quoted[1] if quoted else value


def _check_value(name: str, value: Any) -> None:
    """Raise an XlqueueError if a value cannot be parsed as the setting `name`, or is out of its range.

    The job parses it again, but could not say which row it is in.
    """
    if name in SETTINGS:
        read_section({name: value})
    else:
        ROWS[name].parse(value)
