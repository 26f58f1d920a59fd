"""Let each job say what it wants from a file: which roles to look for, and what one row stands for.

A role is what a column is for, such as "calls" or "start". `--column ROLE=HEADER` names one.
"""

from dataclasses import dataclass

from xlqueue.inputs.declarations import BY_ROW

#: The roles of the columns that hold each row's values in a forecast. "scheduled" is the roster.
FORECAST_ROLES = (*dict.fromkeys(("calls", "aht", "minutes", *BY_ROW)), "scheduled")
#: The roles that the reader looks for whatever the job. A total handle time is divided by "handled".
_COMMON_ROLES = ("handled", "start", "date", "end", "queue")


@dataclass(frozen=True)
class Wanted:
    """What a job wants from a file. The defaults ask for a forecast by interval."""

    #: The roles whose cells are read as each row's values. A column for any other input is passed along.
    value_roles: tuple[str, ...] = FORECAST_ROLES
    #: Whether each row is a day, a week or a month, and not an interval within a day.
    rows_are_periods: bool = False
    #: Whether the calls only give a shape, so that they may be percentages.
    calls_are_relative: bool = False
    #: Whether every row with calls must end up with a handle time.
    needs_aht: bool = True

    @property
    def roles(self) -> tuple[str, ...]:
        """List the roles that a user may give a column: `value_roles`, then those of every job.

        A role is what a column is for. Those of every job are "handled", "start", "date", "end" and "queue".
        """
        return (*self.value_roles, *_COMMON_ROLES)


#: Calls by interval, to be staffed.
INTERVALS = Wanted()
#: Calls by day, week or month. A profile may supply the handle times.
TOTALS = Wanted(rows_are_periods=True, needs_aht=False)
#: The shape by which totals are spread over intervals.
PROFILE = Wanted(calls_are_relative=True, needs_aht=False)
