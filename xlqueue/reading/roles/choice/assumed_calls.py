"""Hold the rules for a table whose numbers were only assumed to be calls, beside other tables of calls.

Such a table is often a grid of agents. A header or a title that says "calls" beats it.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlqueue.messages import Fix, Message
from xlqueue.reading.cells.calendar import month_in
from xlqueue.reading.layout import words
from xlqueue.reading.layout.columns import day_in
from xlqueue.reading.layout.meanings import names_a_part, says
from xlqueue.reading.layout.versions import names_no_queue
from xlqueue.reading.roles.choice.state import (
    MOST_COMPARED,
    TableChoice,
    TableVerdicts,
    unless_range_is_given,
)
from xlqueue.reading.roles.evidence import is_flat, look_like_agents
from xlqueue.reading.roles.rules import (
    Decision,
    Verdict,
    ask,
    first_verdict,
    keep,
    keep_with_warning,
    leave_out,
)
from xlqueue.reading.roles.table.candidate import Candidate

#: Where no rival is stated to hold calls, the numbers are compared with those of this many rivals.
_MOST_ASSUMED_COMPARED = 6


@dataclass(frozen=True)
class AssumedCalls:
    """A table whose numbers were only assumed to be calls, with what the rules need to know of it."""

    table: Candidate
    #: All the file's remaining tables of calls, this one included.
    tables_with_calls: list[Candidate]

    @cached_property
    def rivals(self) -> list[Candidate]:
        """List the other tables of calls, without grids of other dates, which are more of the same."""
        others = [other for other in self.tables_with_calls if other is not self.table]
        return [other for other in others if not _cover_different_dates(self.table, other)]

    @cached_property
    def stated_rivals(self) -> list[Candidate]:
        """List the rivals of which a header, a title or the user says that they hold calls."""
        return [rival for rival in self.rivals if not rival.is_assumed]

    @cached_property
    def shares_sheet_with_stated(self) -> bool:
        """Tell whether a stated rival stands on the same sheet."""
        return any(rival.sheet_name == self.table.sheet_name for rival in self.stated_rivals)

    @cached_property
    def differs_in_shape(self) -> bool:
        """Tell whether there are stated rivals, and none is laid out as this table is."""
        shapes = {rival.shape for rival in self.stated_rivals}
        return bool(shapes) and self.table.shape not in shapes

    @property
    def has_own_name(self) -> bool:
        """Tell whether it has a name, other than that of a sheet which it shares with a stated rival."""
        return not self.shares_sheet_with_stated or self.table.name != self.table.sheet_name

    @property
    def has_vague_name(self) -> bool:
        """Tell whether it has no name of its own, or one like "Data" or "Sheet3" that cannot be a queue's."""
        return not self.has_own_name or names_no_queue(self.table.name) or names_a_part(self.table.name)

    @cached_property
    def looks_like_agents(self) -> bool:
        """Tell whether its numbers follow the calls of a rival, or of the rivals end to end, as agents do."""
        compared = self.stated_rivals[:MOST_COMPARED] or self.rivals[:_MOST_ASSUMED_COMPARED]
        calls_of_each = [rival.calls for rival in compared]
        calls_of_all = np.concatenate(calls_of_each)
        return any(look_like_agents(self.table.calls, calls) for calls in (*calls_of_each, calls_of_all))


def _cover_different_dates(one: Candidate, other: Candidate) -> bool:
    """Tell whether two tables are both grids of dates, and have no date in common."""
    return bool(one.grid_dates and other.grid_dates) and one.grid_dates.isdisjoint(other.grid_dates)


def _keep_zeros(assumed: AssumedCalls) -> Verdict | None:
    """Keep a table with no number above 0, which adds no calls whatever it holds."""
    if not assumed.table.calls.any():
        return keep("It adds no calls.")
    return None


def _keep_without_rivals(assumed: AssumedCalls) -> Verdict | None:
    """Keep a table if no other may have the calls of the same days."""
    if not assumed.rivals:
        return keep("No other table has these calls.")
    return None


def _keep_known_name(assumed: AssumedCalls) -> Verdict | None:
    """Keep a table that is named like a queue, a version of a forecast, a period, a day or a month."""
    name = assumed.table.name
    has_known_words = says(name, words.QUEUE_NAME, words.VERSION, words.LONG_PERIOD)
    if assumed.has_own_name and (has_known_words or day_in(name) or month_in(name)):
        return keep("Its name is one that a table of calls would have.")
    return None


def _leave_out_flat_numbers(assumed: AssumedCalls) -> Verdict | None:
    """Leave out a table whose numbers hardly change from row to row, if it has a stated rival."""
    if assumed.stated_rivals and is_flat(assumed.table.calls):
        return leave_out(_why_not_calls(assumed))
    return None


def _leave_out_other_shape_on_same_sheet(assumed: AssumedCalls) -> Verdict | None:
    """Leave out a table that shares its sheet with a stated rival, and is laid out as none of them is."""
    if assumed.shares_sheet_with_stated and assumed.differs_in_shape:
        return leave_out(_why_not_calls(assumed))
    return None


def _leave_out_agents(assumed: AssumedCalls) -> Verdict | None:
    """Leave out a table that follows stated calls as agents do, if its shape or its name is in doubt too."""
    has_second_sign = assumed.differs_in_shape or assumed.has_vague_name
    if assumed.stated_rivals and assumed.looks_like_agents and has_second_sign:
        return leave_out(_why_not_calls(assumed))
    return None


def _why_not_calls(assumed: AssumedCalls) -> Message:
    """Say why a table was not taken as calls, and how to plan it even so."""
    if assumed.looks_like_agents:
        return Message(
            "Nothing says that its numbers are calls, and they rise and fall with the calls, as agents do.",
            "To plan it, name it with {fix}.",
            fix=Fix("range"),
        )
    return Message(
        "Nothing says that its numbers are calls, and another table has calls.",
        "To plan it, name it with {fix}.",
        fix=Fix("range"),
    )


def _ask_on_two_doubts(assumed: AssumedCalls) -> Verdict | None:
    """Ask about a table with two of these: a vague name, numbers like agents, and a stated rival."""
    doubts = [assumed.has_vague_name, assumed.looks_like_agents, bool(assumed.stated_rivals)]
    if sum(doubts) > 1:
        return ask("Two signs speak against its being calls.")
    return None


def _ask_beside_table_named_for_calls(assumed: AssumedCalls) -> Verdict | None:
    """Ask about a table with an unknown name, beside one that is named like "Calls" or "Forecast"."""
    if not assumed.has_vague_name and any(map(_is_named_for_calls, assumed.rivals)):
        return ask("Another table is named for its measure, so this one may be too.")
    return None


def _is_named_for_calls(table: Candidate) -> bool:
    """Tell whether a table's nearest title, or else its sheet, is like "Calls" or "Data", with no queue."""
    name = table.titles[0] if table.titles else table.sheet_name
    return says(name, words.SOURCE, words.MAYBE_CALLS, words.OFFERED) and names_no_queue(name)


def _warn_on_one_doubt(assumed: AssumedCalls) -> Verdict | None:
    """Keep a table with a warning if its numbers are like agents, or its shape is unlike stated calls."""
    if not assumed.looks_like_agents and not assumed.differs_in_shape:
        return None
    return keep_with_warning(
        Message(
            '"{name}" was planned as calls, though nothing says so.',
            "If its numbers are something else, such as agents, name the other tables with {fix}.",
            about=[assumed.table.name],
            name=assumed.table.name,
            fix=Fix("range"),
        )
    )


#: Whether a table is planned, though nothing says that it holds calls. Every rule that asks leads to the
#: one question of `ask_about_unclear_tables`, so the user does not see its reason.
ASSUMED_CALLS_RULES = (
    _keep_zeros,
    _keep_without_rivals,
    _keep_known_name,
    _leave_out_flat_numbers,
    _leave_out_other_shape_on_same_sheet,
    _leave_out_agents,
    _ask_on_two_doubts,
    _ask_beside_table_named_for_calls,
    _warn_on_one_doubt,
)


@unless_range_is_given
def weigh_assumed_calls(choice: TableChoice) -> TableVerdicts:
    """Judge each table of assumed calls by `ASSUMED_CALLS_RULES`. Add those to ask about to `choice.unclear`.

    The question must wait, because it offers the ranges of all the tables that are kept in the end.
    """
    tables = choice.with_calls
    verdicts = {}
    for table in tables:
        if not table.is_assumed:
            continue
        verdict = first_verdict(ASSUMED_CALLS_RULES, AssumedCalls(table, tables))
        if verdict.decision is Decision.ASK:
            choice.unclear.append(table)
        else:
            verdicts[table] = verdict
    return verdicts


def ask_about_unclear_tables(choice: TableChoice) -> TableVerdicts:
    """Ask whether the unclear tables hold calls, and offer the range that plans only the others."""
    unclear = choice.unclear
    if not unclear:
        return {}
    if len(unclear) == len(choice.with_calls):
        # The range that is offered must have some calls, and the first table is the likeliest to.
        unclear = unclear[1:]
    sure = [table for table in choice.remaining if table not in unclear]
    return choice.ask_about_file(
        Message(
            "Nothing says what the numbers at {unclear} are.",
            "To leave out their {unclear_total:,.0f} and plan {calls:,.0f} calls, give {fix}. If they "
            "are calls too, put the title Calls above them, or add their range after a comma.",
            unclear=_ranges_of(unclear),
            unclear_total=sum(table.calls.sum() for table in unclear),
            calls=sum(table.calls.sum() for table in sure),
            fix=Fix("range", _ranges_of(sure)),
        )
    )


def _ranges_of(tables: list[Candidate]) -> str:
    """Return the ranges of some tables as one setting, such as "A1:D9, F1:I9"."""
    return ", ".join(table.region.range for table in tables)
