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
        """List the file's other tables of calls that may cover the same days as this one.

        Where both tables have a column for each date, one that shares no date with this one is left out.
        """
        others = [other for other in self.tables_with_calls if other is not self.table]
        return [other for other in others if not _cover_different_dates(self.table, other)]

    @cached_property
    def stated_rivals(self) -> list[Candidate]:
        """List the other tables that a header, a title or the user labels as calls.

        Where both tables have a column for each date, one that shares no date with this one is left out.
        """
        return [rival for rival in self.rivals if not rival.is_assumed]

    @cached_property
    def shares_sheet_with_stated(self) -> bool:
        """Tell whether this table's sheet has one of `stated_rivals`: another table labelled as calls."""
        return any(rival.sheet_name == self.table.sheet_name for rival in self.stated_rivals)

    @cached_property
    def differs_in_shape(self) -> bool:
        """Tell whether other tables are labelled as calls (`stated_rivals`), and none has this one's layout.

        A layout is whether days head the columns or rows, and whether the times run across the top.
        """
        shapes = {rival.shape for rival in self.stated_rivals}
        return bool(shapes) and self.table.shape not in shapes

    @property
    def has_own_name(self) -> bool:
        """Tell whether the table's name is its own.

        It is, unless it is just the name of a sheet that also has another table labelled as calls.
        """
        return not self.shares_sheet_with_stated or self.table.name != self.table.sheet_name

    @property
    def has_vague_name(self) -> bool:
        """Tell whether the table's name cannot be a queue's, as "Data" and "Sheet3" cannot.

        Nor can the name of a sheet that it shares with another table that is labelled as calls.
        """
        return not self.has_own_name or names_no_queue(self.table.name) or names_a_part(self.table.name)

    @cached_property
    def looks_like_agents(self) -> bool:
        """Tell whether the table's numbers rise and fall with another table's calls, but less, as agents do.

        They are compared with the first few tables that are labelled as calls, or else the first few other
        tables of calls, both one by one and joined end to end.
        """
        compared = self.stated_rivals[:MOST_COMPARED] or self.rivals[:_MOST_ASSUMED_COMPARED]
        calls_of_each = [rival.calls for rival in compared]
        calls_of_all = np.concatenate(calls_of_each)
        return any(look_like_agents(self.table.calls, calls) for calls in (*calls_of_each, calls_of_all))


def _cover_different_dates(one: Candidate, other: Candidate) -> bool:
    """Tell whether two tables both have a column for each date, and have no date in common."""
    return bool(one.grid_dates and other.grid_dates) and one.grid_dates.isdisjoint(other.grid_dates)


def _keep_zeros(assumed: AssumedCalls) -> Verdict | None:
    """Return a verdict that keeps the table if it has no number above 0, and otherwise None."""
    if not assumed.table.calls.any():
        return keep("It adds no calls.")
    return None


def _keep_without_rivals(assumed: AssumedCalls) -> Verdict | None:
    """Return a verdict that keeps the table if no other table may have the same days' calls, or else None."""
    if not assumed.rivals:
        return keep("No other table has these calls.")
    return None


def _keep_known_name(assumed: AssumedCalls) -> Verdict | None:
    """Return a verdict that keeps a table named like a queue, a forecast's version, a period, day or month.

    Return None for any other name, and for that of a sheet which it shares with a table labelled as calls.
    """
    name = assumed.table.name
    has_known_words = says(name, words.QUEUE_NAME, words.VERSION, words.LONG_PERIOD)
    if assumed.has_own_name and (has_known_words or day_in(name) or month_in(name)):
        return keep("Its name is one that a table of calls would have.")
    return None


def _leave_out_flat_numbers(assumed: AssumedCalls) -> Verdict | None:
    """Return a verdict that leaves out a table whose numbers mostly repeat from row to row, or else None.

    The rule applies only if another table, which may cover the same days, is labelled as calls.
    """
    if assumed.stated_rivals and is_flat(assumed.table.calls):
        return leave_out(_why_not_calls(assumed))
    return None


def _leave_out_other_shape_on_same_sheet(assumed: AssumedCalls) -> Verdict | None:
    """Return a verdict that leaves out a table that is unlike the tables labelled as calls, or else None.

    One of them must be on its sheet, and none may have its layout: list or grid of days, times down or
    across.
    """
    if assumed.shares_sheet_with_stated and assumed.differs_in_shape:
        return leave_out(_why_not_calls(assumed))
    return None


def _leave_out_agents(assumed: AssumedCalls) -> Verdict | None:
    """Return a verdict that leaves out a table whose numbers seem to be agents, or else None.

    They must rise and fall with those of a table that is labelled as calls. The table must also be laid out
    unlike every such table, or have a name that cannot be a queue's.
    """
    has_second_sign = assumed.differs_in_shape or assumed.has_vague_name
    if assumed.stated_rivals and assumed.looks_like_agents and has_second_sign:
        return leave_out(_why_not_calls(assumed))
    return None


def _why_not_calls(assumed: AssumedCalls) -> Message:
    """Return the message that a table was left out because nothing says that its numbers are calls.

    It adds that they follow the calls as agents do, if so, or else that another table has calls. It tells
    the user to give the table's range to plan it.
    """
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
    """Return a verdict that asks the user about a table with two or more doubts against it, or else None.

    The three doubts are a name that cannot be a queue's, numbers that follow another table's as agents do,
    and another table that is labelled as calls.
    """
    doubts = [assumed.has_vague_name, assumed.looks_like_agents, bool(assumed.stated_rivals)]
    if sum(doubts) > 1:
        return ask("Two signs speak against its being calls.")
    return None


def _ask_beside_table_named_for_calls(assumed: AssumedCalls) -> Verdict | None:
    """Return a verdict that asks the user about a table whose name may be another measure's, or else None.

    It applies if the name could be a queue's, and another table of calls is named only like "Calls" or
    "Forecast".
    """
    if not assumed.has_vague_name and any(map(_is_named_for_calls, assumed.rivals)):
        return ask("Another table is named for its measure, so this one may be too.")
    return None


def _is_named_for_calls(table: Candidate) -> bool:
    """Tell whether a table's nearest title, or else its sheet's name, is like "Calls" or "Forecast".

    A name that also names a queue, such as "Sales calls", does not count.
    """
    name = table.titles[0] if table.titles else table.sheet_name
    return says(name, words.SOURCE, words.MAYBE_CALLS, words.OFFERED) and names_no_queue(name)


def _warn_on_one_doubt(assumed: AssumedCalls) -> Verdict | None:
    """Return a verdict that keeps a table but warns that its numbers may not be calls, or else None.

    It applies if they follow another table's as agents do, or if other tables are labelled as calls and none
    has this one's layout.
    """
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
    """Return a verdict, to keep or leave out, for each remaining table whose calls were only assumed.

    `ASSUMED_CALLS_RULES` decide. A table that they would ask about gets no verdict, and is appended to
    `choice.unclear`, because the question must offer the ranges of all the tables that are kept in the end.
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
    """Return verdicts that ask whether the tables in `choice.unclear` hold calls, or {} if there are none.

    Every table of the file gets the same question, which offers the range that plans only the other
    remaining tables. If all the tables of calls are unclear, the first is taken as calls.
    """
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
