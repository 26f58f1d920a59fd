"""What a user can say about a file that the file does not say itself."""

import re
from collections.abc import Mapping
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


@dataclass(frozen=True)
class Hints:
    """A column beats `queue_aht` and `queue_minutes` for its row, and those beat `aht` and `minutes`."""

    sheet: str | None = None
    range: str | None = None
    #: Role, or SHEET!role, to header. An empty header means that no column has that role.
    columns: Mapping[str, str] = field(default_factory=dict)
    #: Seconds.
    aht: float | None = None
    minutes: float | None = None
    queue_aht: Mapping[str, float] = field(default_factory=dict)
    queue_minutes: Mapping[str, float] = field(default_factory=dict)
    #: "s", "min" or "ms": the unit of the bare numbers in the handle-time column.
    aht_unit: str | None = None
    #: The same for single queues, sheets or headers, by name.
    aht_units: Mapping[str, str] = field(default_factory=dict)
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    has_patience: bool = False
    #: What the job wants from the file.
    wanted: Wanted = INTERVALS

    @classmethod
    def of(cls, settings: Settings) -> Self:
        for role in {key.rpartition("!")[2] for key in settings.columns} - set(ROLES):
            raise UnreadableError(f'The role of a column is "{role}". Give one of {", ".join(ROLES)}.')
        given: dict[str, Any] = {
            each.name: settings.general[each.name].value
            for each in fields(cls)
            if each.name in settings.general
        }
        for name in ("aht", "minutes"):
            sections = settings.queues.items()
            given[f"queue_{name}"] = {queue: own[name].value for queue, own in sections if name in own}
        if units := dict(re.findall(r"([^=]*)=(\w+)(?:, )?", given.get("aht_unit") or "")):
            given |= {"aht_unit": units.pop("", None), "aht_units": units}
        has_patience = any("patience" in each for each in (settings.general, *settings.queues.values()))
        return cls(columns=settings.columns, has_patience=has_patience, **given)

    def columns_on(self, sheet: str) -> dict[str, str]:
        """Role to header. One that is named for this sheet beats one that is named for all."""
        keys = sorted((key.rpartition("!") for key in self.columns), key=lambda key: key[1])
        return {key[2]: self.columns["".join(key)] for key in keys if not key[0] or same_name(key[0], sheet)}
