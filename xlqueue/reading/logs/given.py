"""Hold what a user says about a call log that is to be fitted."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlqueue.inputs.declarations import INPUTS, NONE
from xlqueue.inputs.kinds import choice
from xlqueue.reading.hints import Hints

_UNIT = choice("s", "min", "ms")
#: The fields of `LogLayout` that must be one of a few words, with the kind of input that checks each.
_CHOICES = {
    "wait_unit": _UNIT,
    "aht_unit": _UNIT,
    "decimal": INPUTS["decimal"].kind,
    "date_order": INPUTS["date_order"].kind,
}


@dataclass(frozen=True)
class FitHints:
    """What a user can say about a log's waits and outcomes. The reader works out whatever is left out."""

    #: The header of the waits.
    wait: str | None = None
    #: "s", "min" or "ms": the unit of the bare numbers among the waits.
    wait_unit: str | None = None
    #: The header of the outcomes.
    outcome: str | None = None
    #: The outcomes that are hang-ups.
    abandoned: Sequence[str] = ()
    #: The outcomes that are answers. Empty where every outcome but the hang-ups is one.
    answered: Sequence[str] = ()


@dataclass(frozen=True)
class LogLayout:
    """The settings of a fit, by the names that its user knows. The reader works out whatever is left out.

    The reader does not use it, but its two halves: `hints` and `fit_hints`, which explain their fields.
    """

    wait: str | None = None
    outcome: str | None = None
    abandoned: Sequence[str] = ()
    answered: Sequence[str] = ()
    #: The header of the handle times, or several joined by +. Empty or "none" where there are none.
    handle: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    #: The header of the queues. Empty or "none" to take all calls as one queue.
    queue: str | None = None
    wait_unit: str | None = None
    aht_unit: str | None = None
    decimal: str | None = None
    date_order: str | None = None

    def __post_init__(self) -> None:
        """Turn "none" for `handle` or `queue` into "", and put each choice in its standard spelling.

        The choices are the two units, the decimal mark and the date order. Raise UnreadableError for one that
        does not exist.
        """
        # A frozen dataclass refuses plain assignment.
        vars(self).update(handle=header_or_empty(self.handle), queue=header_or_empty(self.queue))
        for name, kind in _CHOICES.items():
            if value := getattr(self, name):
                vars(self)[name] = kind.parse(value, name)

    @property
    def hints(self) -> Hints:
        """Return the settings that any file may have, as `Hints`.

        They are the sheet, encoding, decimal mark, date order, unit of handle time, and the headers of the
        handle times and queues.
        """
        headers = {"aht": self.handle, "queue": self.queue}
        return Hints(
            sheet=self.sheet,
            columns={role: header for role, header in headers.items() if header is not None},
            aht_unit=self.aht_unit,
            date_order=self.date_order,
            decimal=self.decimal,
            encoding=self.encoding,
        )

    @property
    def fit_hints(self) -> FitHints:
        """Return the settings that only a fit has, as `FitHints`.

        They are the header and unit of the waits, the header of the outcomes, and which outcomes are hang-ups
        and answers.
        """
        return FitHints(self.wait, self.wait_unit, self.outcome, self.abandoned, self.answered)


def header_or_empty(header: str | None) -> str | None:
    """Return a header that a user named, but "" for "none", since PowerShell drops an empty argument."""
    if header is not None and header.strip().lower() == NONE:
        return ""
    return header
