"""Hold a file's tables, and what the rules have decided about them so far."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import wraps

from xlqueue.messages import AnyMessage, with_place
from xlqueue.reading.hints import Hints
from xlqueue.reading.roles.rules import Verdict, ask, leave_out
from xlqueue.reading.roles.table.candidate import Candidate

#: The work of comparing tables in pairs grows with the square of their number, so it stops at this many.
MOST_COMPARED = 60

#: A rule's verdict on each table of which it has something to say.
TableVerdicts = dict[Candidate, Verdict]


@dataclass
class TableChoice:
    """A file's tables, part of the way through the rules or after them."""

    tables: list[Candidate]
    hints: Hints
    has_several_sheets: bool
    #: The reason for each table that is left out.
    left_out: dict[Candidate, AnyMessage] = field(default_factory=dict)
    #: Warnings about tables that were kept.
    warnings: list[AnyMessage] = field(default_factory=list)
    #: Tables that may or may not hold calls. One question covers them all, once the rest is settled.
    unclear: list[Candidate] = field(default_factory=list)
    #: What the user must answer before any row is read. It is "" if there is nothing.
    question: AnyMessage = ""

    @property
    def remaining(self) -> list[Candidate]:
        """List the tables that have not been left out."""
        return [table for table in self.tables if table not in self.left_out]

    @property
    def with_calls(self) -> list[Candidate]:
        """List the tables that have calls, and have not been left out."""
        return [table for table in self.remaining if table.has("calls")]

    def leave_out_unless_all(self, tables: Iterable[Candidate], reason: AnyMessage) -> TableVerdicts:
        """Return a verdict for each of `tables` that leaves it out for `reason`.

        They must be among the remaining tables of calls. Return {} if they are all of those.
        """
        verdicts = dict.fromkeys(tables, leave_out(reason))
        return verdicts if len(verdicts) < len(self.with_calls) else {}

    def ask_about(self, table: Candidate, question: AnyMessage) -> TableVerdicts:
        """Return {table: a verdict that asks `question`}, naming its sheet if the file has several."""
        if self.has_several_sheets:
            question = with_place(f'Sheet "{table.sheet_name}"', question)
        return {table: ask(question)}

    def ask_about_file(self, question: AnyMessage) -> TableVerdicts:
        """Return one verdict that asks `question` for every table of the file, even those left out."""
        return dict.fromkeys(self.tables, ask(question))


#: A rule for tables sees them all at once. Its verdicts take effect together, after it has returned.
TableRule = Callable[[TableChoice], TableVerdicts]


def unless_range_is_given(rule: TableRule) -> TableRule:
    """Wrap a rule so that it returns no verdicts if the user has given a range of cells to read."""

    @wraps(rule)
    def rule_without_range(choice: TableChoice) -> TableVerdicts:
        """Return {} if the user has given a range of cells, and otherwise the wrapped rule's verdicts."""
        return {} if choice.hints.range else rule(choice)

    return rule_without_range


def likeliest_table(tables: Iterable[Candidate]) -> Candidate:
    """Return the table that the user most likely means.

    One with times of day beats one with only days, which beats one with neither. Then the most rows win.
    """
    return max(tables, key=lambda table: (table.detail, len(table.region.rows)))
