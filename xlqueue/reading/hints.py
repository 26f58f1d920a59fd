"""Hold what a user can say about a file that the file does not say itself."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Self

from xlqueue.errors import UnreadableError
from xlqueue.inputs.settings import Settings
from xlqueue.inputs.words import same_name
from xlqueue.messages import Fix, Message
from xlqueue.reading.wanted import INTERVALS, Wanted

#: What a column of a forecast can be named as, by `--column ROLE=HEADER`.
ROLES = INTERVALS.roles
#: The warning where a handle time is given, and the file has one for every row.
GIVEN_AHT_NOT_USED = Message(
    "The file's own handle times beat the one given.",
    "To use that instead, add {fix}.",
    fix=Fix.column("aht", ""),
)
#: One entry of the setting "aht_unit" where it names queues, as in "Care=min, Sales=s".
#: An entry with no name is for all the others.
_NAME_AND_UNIT = re.compile(r"([^=]*)=(\w+)(?:, )?")
_DECIMAL_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class Hints:
    """What the user has said about how to read a file. The reader works out whatever is None or empty.

    For a row's handle time and length, a column of the file beats `queue_aht` and `queue_minutes`,
    and those beat `aht` and `minutes`.
    """

    #: The name of the only sheet to read.
    sheet: str | None = None
    #: The only ranges to read, such as "A1:D97" or "Calls!A:H, AHT!A:H".
    range: str | None = None
    #: Role, or SHEET!role, to header. An empty header means that no column has that role.
    columns: Mapping[str, str] = field(default_factory=dict)
    #: The mean handle time, in seconds.
    aht: float | None = None
    #: The length of an interval.
    minutes: float | None = None
    #: The same two for single queues, by name.
    queue_aht: Mapping[str, float] = field(default_factory=dict)
    queue_minutes: Mapping[str, float] = field(default_factory=dict)
    #: "s", "min" or "ms": the unit of the bare numbers in the handle-time column.
    aht_unit: str | None = None
    #: The same for single queues, sheets or headers, by name.
    aht_units: Mapping[str, str] = field(default_factory=dict)
    #: "dmy", "mdy" or "ymd".
    date_order: str | None = None
    #: "point" or "comma".
    decimal: str | None = None
    #: The encoding of a text file, such as "cp1252".
    encoding: str | None = None
    #: Whether the user has given a patience, so that a log need not offer its own.
    has_patience: bool = False
    #: What the job wants from the file.
    wanted: Wanted = INTERVALS

    @classmethod
    def of(cls, settings: Settings, wanted: Wanted = INTERVALS) -> Self:
        """Make the hints on how to read a file from a job's settings, both general and per queue.

        `wanted` says what the job needs from the file. Raise UnreadableError if the settings name a column
        for a role, such as "calls", that is not among `wanted.roles`.
        """
        _check_roles(settings.columns, wanted.roles)
        # A general setting fills in the field of its own name.
        names = [hint.name for hint in fields(cls) if hint.name in settings.general]
        given: dict[str, Any] = {name: settings.general[name].value for name in names}
        units_by_name = dict(_NAME_AND_UNIT.findall(given.get("aht_unit") or ""))
        if units_by_name:
            given["aht_unit"] = units_by_name.pop("", None)
            given["aht_units"] = units_by_name
        sections = (settings.general, *settings.queues.values())
        return cls(
            columns=settings.columns,
            queue_aht=_by_queue(settings, "aht"),
            queue_minutes=_by_queue(settings, "minutes"),
            has_patience=any("patience" in section for section in sections),
            wanted=wanted,
            **given,
        )

    @property
    def decimal_mark(self) -> str | None:
        """Return "." or "," if the user has said which marks the decimals, and otherwise None."""
        return _DECIMAL_MARKS.get(self.decimal or "")

    def columns_on(self, sheet: str) -> dict[str, str]:
        """Return the headers that the user has named for a sheet, keyed by role, such as "calls".

        A header that is named for this sheet beats one that is named for all sheets.
        """
        for_all_sheets = {}
        for_this_sheet = {}
        for key, header in self.columns.items():
            sheet_name, mark, role = key.rpartition("!")
            if not mark:
                for_all_sheets[role] = header
            elif not sheet_name or same_name(sheet_name, sheet):
                for_this_sheet[role] = header
        return for_all_sheets | for_this_sheet

    def headers_named_as(self, role: str) -> list[str]:
        """List the headers that the user has named for a role, on whichever sheet."""
        return [header for key, header in self.columns.items() if _role_in(key) == role]


def _role_in(key: str) -> str:
    """Return what follows the last "!" of a key, or all of a key with none: "calls" for "Week 2!calls"."""
    return key.rpartition("!")[2]


def _check_roles(columns: Mapping[str, str], roles: Sequence[str]) -> None:
    """Raise UnreadableError if any column is named for a role that is not among `roles`."""
    unknown = [role for role in map(_role_in, columns) if role not in roles]
    if unknown:
        raise UnreadableError(f'The role of a column is "{unknown[0]}". Give one of {", ".join(roles)}.')


def _by_queue(settings: Settings, name: str) -> dict[str, Any]:
    """Return the value of a setting for each queue that has its own, by the queue's name."""
    return {queue: section[name].value for queue, section in settings.queues.items() if name in section}
