"""What a user says of a log, and what its reader says back."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from xlqueue.inputs.declarations import INPUTS, NONE
from xlqueue.inputs.kinds import choice
from xlqueue.messages import AnyMessage

_UNIT = choice("s", "min", "ms")


@dataclass(frozen=True)
class LogLayout:
    """The headers of a log's columns, and what its outcomes mean. Whatever is left out is found."""

    wait: str | None = None
    outcome: str | None = None
    abandoned: Sequence[str] = ()
    #: Empty where every other outcome is an answer.
    answered: Sequence[str] = ()
    #: One header, or several joined by +. Empty for none.
    handle: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    #: Empty for none.
    queue: str | None = None
    wait_unit: str | None = None
    aht_unit: str | None = None
    decimal: str | None = None
    date_order: str | None = None

    def __post_init__(self) -> None:
        # PowerShell drops an empty argument, so "none" says the same.
        for name in ("handle", "queue"):
            if (getattr(self, name) or "").strip().lower() == NONE:
                object.__setattr__(self, name, "")
        for name, kind in (
            ("wait_unit", _UNIT),
            ("aht_unit", _UNIT),
            ("decimal", INPUTS["decimal"].kind),
            ("date_order", INPUTS["date_order"].kind),
        ):
            if value := getattr(self, name):
                object.__setattr__(self, name, kind.parse(value, name))


@dataclass(frozen=True)
class Findings:
    #: Where each figure came from, as phrases such as 'waits from "Queue time"'.
    sources: list[str] = field(default_factory=list)
    #: The cells that could not be read, a sentence for each column that has any.
    problems: list[AnyMessage] = field(default_factory=list)
    warnings: list[AnyMessage] = field(default_factory=list)
    #: What was assumed or left out.
    notes: list[AnyMessage] = field(default_factory=list)
