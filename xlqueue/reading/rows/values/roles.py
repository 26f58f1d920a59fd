"""Say how the cells of each role are parsed, and read the roles that the job wants."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlqueue.inputs.declarations import BY_ROW
from xlqueue.inputs.words import counted
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.reading.rows.parsing_context import ParsingContext
from xlqueue.reading.rows.values.numbers import (
    read_answer_times,
    read_counts,
    read_declared_input,
    read_handle_times,
    read_roster,
    read_stated_minutes,
)
from xlqueue.reading.rows.values.patience import read_patience


@dataclass(frozen=True)
class RoleParser:
    """How the cells of one role become a column of `Intervals`."""

    #: Takes the context and the role, refuses the rows with bad cells, and returns a value for every row.
    read: Callable[[ParsingContext, str], NDArray[Any]]
    _: KW_ONLY
    #: Whether a job that wants the role gets a column for it, if only of blanks, when the file has none.
    always_gives_column: bool = False
    #: Whether it is read only once the rows' lengths are known.
    follows_lengths: bool = False
    #: Whether a table that names no queue may supply every queue. Counts may not, as they would count twice.
    can_be_shared: bool = True


#: For any role that counts contacts. A line such as `"abandoned": COUNTS` in the table below adds one.
COUNTS = RoleParser(read_counts, can_be_shared=False)

#: The parser of each role that a job may want. Roles are read, and become columns, in this order,
#: except that those that follow the lengths come last.
ROLE_PARSERS = {
    "calls": COUNTS,
    "minutes": RoleParser(read_stated_minutes, always_gives_column=True),
    "within": RoleParser(read_answer_times, always_gives_column=True),
    "scheduled": RoleParser(read_roster, always_gives_column=True, can_be_shared=False),
    "aht": RoleParser(read_handle_times, always_gives_column=True, follows_lengths=True),
    "patience": RoleParser(read_patience, always_gives_column=True, follows_lengths=True),
}
# Any other input that may differ from row to row is parsed as its declaration says.
ROLE_PARSERS |= {role: RoleParser(read_declared_input) for role in BY_ROW if role not in ROLE_PARSERS}


def read_calls(context: ParsingContext) -> tuple[Floats, Bools]:
    """Return each row's calls, and mark the rows where they were blank or "closed" and are taken as zero.

    A row whose cell is unreadable or out of range gets NaN and a problem. Warn if the file has no calls at
    all and no problems.
    """
    records = context.records
    calls = ROLE_PARSERS["calls"].read(context, "calls")
    is_blank = np.isnan(calls) & records.is_usable
    if is_blank.any():
        calls[is_blank] = 0.0
        records.remarks.say(f"Blank calls were taken as zero in {counted(int(is_blank.sum()), 'row')}.")
    if not records.problems and not (calls > 0).any():
        header = records.header("calls")
        records.remarks.warn(f'"{header}" has no calls at all. Check that it is the right column.')
    return calls, is_blank


def read_roles_before_lengths(context: ParsingContext) -> dict[str, NDArray[Any]]:
    """Return an array of the rows' values for each wanted role that is read before the intervals' lengths.

    Those are all but the calls, the handle time and the patience; for example "minutes" and "target". A role
    that the file lacks may be left out. Rows with bad cells get a problem.
    """
    parsers = _parsers_to_run(context)
    return {role: parser.read(context, role) for role, parser in parsers if not parser.follows_lengths}


def read_roles_after_lengths(context: ParsingContext) -> dict[str, NDArray[Any]]:
    """Return an array of the rows' values for each wanted role that is read after the intervals' lengths.

    Those are "aht", in seconds, and "patience". Rows with bad cells get a problem.
    """
    parsers = _parsers_to_run(context)
    return {role: parser.read(context, role) for role, parser in parsers if parser.follows_lengths}


def _parsers_to_run(context: ParsingContext) -> list[tuple[str, RoleParser]]:
    """List each role that the job wants, but for the calls, with its parser, in `ROLE_PARSERS`' order.

    A role that the file has no column for is left out, unless its parser `always_gives_column`. Raise
    `LookupError` if the job wants a role that has no parser, which is a mistake in the code.
    """
    wanted_roles = set(context.hints.wanted.value_roles) - {"calls"}
    unknown_roles = wanted_roles - ROLE_PARSERS.keys()
    if unknown_roles:
        raise LookupError(f"ROLE_PARSERS has no parser for {', '.join(sorted(unknown_roles))}.")
    return [
        (role, parser)
        for role, parser in ROLE_PARSERS.items()
        if role in wanted_roles and (parser.always_gives_column or context.records.has(role))
    ]
