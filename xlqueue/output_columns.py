"""Declare every column that a job writes: its name in CSV and JSON, its heading on a sheet, and its decimals.

The reader uses this table too, to recognise a report of ours that is given back as input.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto

from xlqueue.inputs.declarations import BY_ROW
from xlqueue.inputs.kinds import Share
from xlqueue.inputs.words import plain_text

SUMMARY_SHEET = "Summary"
INTERVALS_SHEET = "Intervals"
SETTINGS_SHEET = "Settings"


class ShownAs(Enum):
    """How a sheet shows a column's values. CSV and JSON always have them in full."""

    #: Text, or dates and times, which bring their own format.
    TEXT = auto()
    TIME_OF_DAY = auto()
    PERCENT = auto()
    WHOLE = auto()
    TENTHS = auto()
    #: These three take the shorter form where every value of the column is whole.
    WHOLE_OR_TENTHS = auto()
    WHOLE_OR_HUNDREDTHS = auto()
    TENTHS_OR_HUNDREDTHS = auto()


@dataclass(frozen=True)
class DeclaredColumn:
    """How a sheet heads and shows one of our columns."""

    heading: str
    shown_as: ShownAs


def _alike(shown_as: ShownAs, *names: str, **headings: str) -> dict[str, DeclaredColumn]:
    """Return, by name, a declaration of the heading and format of columns that all share `shown_as`.

    Each of `names` is headed by its name in words, as "agent_hours" is by "Agent hours". `headings` gives
    further names, each with its own heading, and wins where a name is in both.
    """
    own_names = {name: name.replace("_", " ").capitalize() for name in names}
    return {name: DeclaredColumn(heading, shown_as) for name, heading in (own_names | headings).items()}


def _service_measures(prefix: str) -> dict[str, DeclaredColumn]:
    """Return, by name, the heading and format of four columns after a prefix such as "roster".

    PREFIX_service_level, PREFIX_abandon and PREFIX_p_block show as percentages, and PREFIX_asa as seconds to
    one decimal.
    """
    whose = prefix.capitalize()
    return {
        **_alike(ShownAs.PERCENT, f"{prefix}_service_level", f"{prefix}_abandon"),
        f"{prefix}_p_block": DeclaredColumn(f"{whose} blocked", ShownAs.PERCENT),
        f"{prefix}_asa": DeclaredColumn(f"{whose} ASA (s)", ShownAs.TENTHS),
    }


def _bands(prefix: str) -> dict[str, DeclaredColumn]:
    """Return, by name, the heading and percent format of the four columns for the ends of two 95% bands.

    They are PREFIX_service_level_low and _high, and PREFIX_abandon_low and _high. The prefix is such as
    "simulated".
    """
    names = [f"{prefix}_{name}_{end}" for name in ("service_level", "abandon") for end in ("low", "high")]
    return _alike(ShownAs.PERCENT, *names)


#: Any input that a file can give by row is written back. A later entry replaces an earlier one.
_INPUTS = {
    **_alike(ShownAs.WHOLE_OR_HUNDREDTHS, *BY_ROW, within="Within (s)"),
    **_alike(ShownAs.PERCENT, *(name for name in BY_ROW if isinstance(BY_ROW[name].kind, Share))),
    **_alike(ShownAs.WHOLE_OR_TENTHS, "calls", aht="AHT (s)"),
    **_alike(ShownAs.TENTHS, max_asa="Max ASA (s)"),
    **_alike(ShownAs.TEXT, "queue", "start", "day", "week", "month", "year", "patience"),
}
_OF_PLAN = {
    **_alike(ShownAs.TEXT, "limited_by", "note"),
    **_alike(ShownAs.WHOLE_OR_HUNDREDTHS, "agents", "scheduled", "peak_agents", "peak_scheduled"),
    **_alike(ShownAs.TENTHS, "agent_hours", "scheduled_hours", fte="FTE", asa="ASA (s)"),
    **_alike(ShownAs.PERCENT, "service_level", "abandon", "occupancy", p_block="Blocked"),
    **_alike(ShownAs.WHOLE_OR_HUNDREDTHS, erlang_c_agents="Erlang C agents"),
    **_alike(
        ShownAs.TENTHS,
        erlang_c_agent_hours="Erlang C agent hours",
        erlang_c_scheduled_hours="Erlang C scheduled hours",
        erlang_c_fte="Erlang C FTE",
    ),
}
_OF_ROSTER = {
    **_alike(ShownAs.WHOLE_OR_HUNDREDTHS, "rostered", over_under="Over or under"),
    **_alike(ShownAs.TENTHS, "rostered_hours", "hours_over", "hours_under"),
    **_service_measures("roster"),
}
_OF_BACK_OFFICE = {
    **_alike(ShownAs.TENTHS, "other_work", "roster_other_work", "oldest_hours"),
    **_alike(ShownAs.WHOLE, "backlog", "peak_backlog", "roster_backlog", "roster_peak_backlog"),
    **_alike(ShownAs.WHOLE, oldest_item="Oldest item (s)", roster_oldest_item="Roster oldest item (s)"),
    **_alike(ShownAs.PERCENT, "roster_in_time"),
}
_OF_SHIFTS = {
    **_alike(ShownAs.TEXT, "shift"),
    **_alike(ShownAs.TIME_OF_DAY, "end", "break_start", "break_end"),
    **_alike(ShownAs.WHOLE_OR_HUNDREDTHS, "required", "shifts_worked", "cost", "bound"),
    **_alike(ShownAs.TENTHS_OR_HUNDREDTHS, "paid_hours", "covering_hours", "hours_saved"),
    **_alike(ShownAs.TENTHS, "required_hours", "hours_on_shift"),
    **_alike(ShownAs.PERCENT, "efficiency", "lowest_service_level"),
}
_OF_SIMULATE = {
    **_alike(ShownAs.TEXT, "verdict", "repaired_verdict"),
    **_service_measures("promised"),
    **_service_measures("simulated"),
    **_service_measures("repaired"),
    **_bands("simulated"),
    **_bands("repaired"),
    **_alike(ShownAs.WHOLE_OR_HUNDREDTHS, "added_agents", "repaired_agents", "repaired_scheduled"),
    **_alike(ShownAs.WHOLE_OR_HUNDREDTHS, "misses", "repaired_misses"),
    **_alike(ShownAs.TENTHS, "simulated_other_work", "added_agent_hours", "added_scheduled_hours"),
    **_alike(ShownAs.PERCENT, "days_on_target"),
}

#: By its name in CSV and JSON. A name that has been released must stay.
OUTPUT_COLUMNS = _INPUTS | _OF_PLAN | _OF_ROSTER | _OF_BACK_OFFICE | _OF_SHIFTS | _OF_SIMULATE


def spelling_of(header: str) -> str:
    """Return a header stripped and in lower case, with no accents and with spaces for underscores.

    "limited_by" and "Limited by" thus compare equal.
    """
    return plain_text(header).replace("_", " ")


_NAME_BY_SPELLING = {
    spelling_of(text): name for name, column in OUTPUT_COLUMNS.items() for text in (column.heading, name)
}


def column_named(header: str) -> str | None:
    """Return the key in `OUTPUT_COLUMNS` of the column that has this name or heading, or None if none has.

    Case, accents and underscores are ignored, so "Limited by" gives "limited_by".
    """
    return _NAME_BY_SPELLING.get(spelling_of(header))


def is_our_workbook(sheet_names: Iterable[str]) -> bool:
    """Tell whether the sheets include Summary, Intervals and Settings, as xlqueue's own reports do."""
    return {SUMMARY_SHEET, INTERVALS_SHEET, SETTINGS_SHEET} <= set(sheet_names)


def is_our_table(headers: Iterable[str]) -> bool:
    """Tell whether some headers include "limited_by", which only `plan` and `shifts` write."""
    return "limited_by" in map(column_named, headers)


def is_table_of_shifts(headers: Iterable[str]) -> bool:
    """Tell whether headers include "limited_by", "required" and "service_level", by name or sheet heading.

    Together those mark the table of intervals that `xlqueue shifts` writes.
    """
    return {"limited_by", "required", "service_level"} <= set(map(column_named, headers))
