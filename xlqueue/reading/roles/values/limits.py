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
        """Tell whether the header only hints at the input, as "Reserve" does, and is not its exact name."""
        return is_hinted(self.column) and not self.has_exact_name

    @cached_property
    def looks_chosen(self) -> bool:
        """Tell whether the values are few, round or repeated, and not negative, as a planner's are.

        Round means a multiple of `ROUND_SECONDS` for a duration, and otherwise of `ROUND_NUMBER`.
        """
        is_duration = isinstance(BY_ROW[self.role].kind, Duration)
        return holds_settings(self.column, ROUND_SECONDS if is_duration else ROUND_NUMBER)

    @cached_property
    def is_in_report(self) -> bool:
        """Tell whether a column of values beside this one shows that the table reports on the past.

        It does if it is headed as actual, answered, abandoned or a wait. If this column's own header only
        hints at its input, one headed as agents, scheduled or required counts too.
        """
        signs = [words.ACTUAL, words.ANSWERED, words.ABANDONED, words.WAIT]
        if self.is_vague:
            signs += [words.AGENTS, words.SCHEDULED, words.REQUIRED]
        for neighbour in self.neighbours:
            may_be_result = neighbour.role in (*LOOK_ALIKES, "calls", "scheduled") and neighbour.holds_values
            if may_be_result and says(neighbour.header, *signs):
                return True
        return False


def _keep_empty_column(limit: PossibleLimit) -> Verdict | None:
    """Return a verdict that keeps a column whose cells are all blank, and so change nothing, or else None."""
    if limit.column.is_empty:
        return keep("It is empty.")
    return None


def _keep_in_own_report(limit: PossibleLimit) -> Verdict | None:
    """Return a verdict that keeps a column if the headers show that xlqueue wrote its table, or else None."""
    if is_our_table(neighbour.header for neighbour in limit.neighbours):
        return keep("xlqueue wrote the table.")
    return None


def _keep_stated_limit(limit: PossibleLimit) -> Verdict | None:
    """Return a verdict that keeps a column whose header has a word like "target" or "limit", or else None."""
    if says(limit.column.header, words.TARGET, words.LIMIT):
        return keep("Its header says that it is a target or a limit.")
    return None


def _leave_out_measured_values(limit: PossibleLimit) -> Verdict | None:
    """Return a verdict that leaves out a column whose values seem measured and not chosen, or else None.

    The columns beside it must report on the past, as "Abandoned" does, and its values must not be a few
    round or repeated ones.
    """
    if limit.is_in_report and not limit.looks_chosen:
        return leave_out("Its values were measured, like those beside it.")
    return None


def _leave_out_vague_header_in_report(limit: PossibleLimit) -> Verdict | None:
    """Return a verdict that leaves out a column whose header only hints at its input, or else None.

    The columns beside it must report on the past, as "Abandoned" does, and the input must not be a share.
    """
    is_share = isinstance(BY_ROW[limit.role].kind, Share)
    if limit.is_in_report and limit.is_vague and not is_share:
        return leave_out("Its header is vague, and measured counts and times are often round too.")
    return None


def _leave_out_negative_values(limit: PossibleLimit) -> Verdict | None:
    """Return a verdict that leaves out a column with a negative value in its sample, or else None.

    The rule applies only if the header merely hints at its input.
    """
    if is_hinted(limit.column) and min(sample_amounts(limit.column)) < 0:
        return leave_out("It has negative values.")
    return None


def _warn_if_in_doubt(limit: PossibleLimit) -> Verdict | None:
    """Return a verdict that keeps a column, and warns that it was applied as its input, or else None.

    There is no warning if the header is the input's exact name. Nor is there if the header is clear, the
    values look chosen by a planner, and the columns beside it do not report on the past.
    """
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
    """Return the verdict on whether a column is applied as `role`, a limit or option such as "max_asa".

    `LIMIT_RULES` keep it, with a warning if in doubt, or leave it out as something that was measured.
    `neighbours` are the columns among which it stands, itself included.
    """
    return first_verdict(LIMIT_RULES, PossibleLimit(column, role, neighbours))
