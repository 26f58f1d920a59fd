"""Judge whether a column such as "Max ASA" is a limit or an option to apply, or something that was measured.

Exports measure things of the same names as these inputs. So the header, the values and the neighbouring
columns are all weighed.
"""

from dataclasses import dataclass
from functools import cached_property

from xlqueue.inputs.declarations import BY_ROW
from xlqueue.inputs.kinds import Duration, Share
from xlqueue.messages import Fix, Message
from xlqueue.output_columns import is_our_table
from xlqueue.reading.layout import words
from xlqueue.reading.layout.columns import TableColumn
from xlqueue.reading.layout.meanings import LOOK_ALIKES, says
from xlqueue.reading.roles.rules import Verdict, first_verdict, keep, keep_with_warning, leave_out
from xlqueue.reading.roles.values.goals import ROUND_NUMBER, ROUND_SECONDS, holds_settings, sample_amounts
from xlqueue.reading.roles.values.headers import is_hinted

#: The inputs that are judged here: those whose declarations give their header words.
DECLARED_ROLES = [name for name, declaration in BY_ROW.items() if declaration.headers]


@dataclass(frozen=True)
class PossibleLimit:
    """A column whose header names one of `DECLARED_ROLES`, with what the rules need to know of it."""

    column: TableColumn
    role: str
    #: The columns among which it stands, itself included.
    neighbours: list[TableColumn]

    @property
    def has_exact_name(self) -> bool:
        """Tell whether the header is the input's name, letter for letter, such as "max_asa"."""
        return self.column.header == self.role

    @property
    def is_vague(self) -> bool:
        """Tell whether the header could well mean something else, as "Reserve" could."""
        return is_hinted(self.column) and not self.has_exact_name

    @cached_property
    def looks_chosen(self) -> bool:
        """Tell whether the values are few or round, as those are that a planner chooses."""
        is_duration = isinstance(BY_ROW[self.role].kind, Duration)
        return holds_settings(self.column, ROUND_SECONDS if is_duration else ROUND_NUMBER)

    @cached_property
    def is_in_report(self) -> bool:
        """Tell whether a neighbour shows that the table reports on the past, as "Abandoned" does."""
        signs = [words.ACTUAL, words.ANSWERED, words.ABANDONED, words.WAIT]
        if self.is_vague:
            signs += [words.AGENTS, words.SCHEDULED, words.REQUIRED]
        for neighbour in self.neighbours:
            may_be_result = neighbour.role in (*LOOK_ALIKES, "calls", "scheduled") and neighbour.holds_values
            if may_be_result and says(neighbour.header, *signs):
                return True
        return False


def _keep_empty_column(limit: PossibleLimit) -> Verdict | None:
    """Keep a column with no cells, since each blank takes the setting and so changes nothing."""
    if limit.column.is_empty:
        return keep("It is empty.")
    return None


def _keep_in_own_report(limit: PossibleLimit) -> Verdict | None:
    """Keep a column of a table that xlqueue wrote."""
    if is_our_table(neighbour.header for neighbour in limit.neighbours):
        return keep("xlqueue wrote the table.")
    return None


def _keep_stated_limit(limit: PossibleLimit) -> Verdict | None:
    """Keep a column whose header has a word such as "target" or "limit"."""
    if says(limit.column.header, words.TARGET, words.LIMIT):
        return keep("Its header says that it is a target or a limit.")
    return None


def _leave_out_measured_values(limit: PossibleLimit) -> Verdict | None:
    """Leave out a column of a report on the past whose values are neither few nor round."""
    if limit.is_in_report and not limit.looks_chosen:
        return leave_out("Its values were measured, like those beside it.")
    return None


def _leave_out_vague_header_in_report(limit: PossibleLimit) -> Verdict | None:
    """Leave out a column of a report on the past whose header is vague, unless it names a share."""
    is_share = isinstance(BY_ROW[limit.role].kind, Share)
    if limit.is_in_report and limit.is_vague and not is_share:
        return leave_out("Its header is vague, and measured counts and times are often round too.")
    return None


def _leave_out_negative_values(limit: PossibleLimit) -> Verdict | None:
    """Leave out a column whose header only hints, and which has negative values, as residuals do."""
    if is_hinted(limit.column) and min(sample_amounts(limit.column)) < 0:
        return leave_out("It has negative values.")
    return None


def _warn_if_in_doubt(limit: PossibleLimit) -> Verdict | None:
    """Keep a column with a warning if its header, its neighbours or its values leave some doubt."""
    if limit.has_exact_name:
        return None
    if limit.looks_chosen and not limit.is_vague and not limit.is_in_report:
        return None
    return keep_with_warning(
        Message(
            '"{name}" was applied as {role}. {help}',
            "If the column is something else, such as what was measured, give {fix}.",
            about=[limit.column.name],
            name=limit.column.name,
            role=limit.role,
            help=BY_ROW[limit.role].help,
            fix=Fix.column(limit.role, ""),
        )
    )


#: Whether a column is applied as the input that its header names.
LIMIT_RULES = (
    _keep_empty_column,
    _keep_in_own_report,
    _keep_stated_limit,
    _leave_out_measured_values,
    _leave_out_vague_header_in_report,
    _leave_out_negative_values,
    _warn_if_in_doubt,
)


def judge_limit(column: TableColumn, role: str, neighbours: list[TableColumn]) -> Verdict:
    """Decide whether a column is applied as `role`, which is one of `DECLARED_ROLES`."""
    return first_verdict(LIMIT_RULES, PossibleLimit(column, role, neighbours))
