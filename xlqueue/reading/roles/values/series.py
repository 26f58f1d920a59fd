"""Group a table's columns of values into series: one for a plain list, or one for each day or queue."""

from dataclasses import dataclass, field, replace

from xlqueue.errors import FileError
from xlqueue.inputs.words import quoted_list
from xlqueue.messages import HEADER, Fix, Message, Placeholder
from xlqueue.reading.cells.column import Cell
from xlqueue.reading.interpretation import Remarks
from xlqueue.reading.layout.columns import Chosen, TableColumn
from xlqueue.reading.layout.meanings import names_all_queues
from xlqueue.reading.layout.titles import GridContents
from xlqueue.reading.roles.labels.finding import Labels
from xlqueue.reading.roles.values.fallbacks import in_place_of_calls
from xlqueue.reading.roles.values.grids import group_by_day
from xlqueue.reading.roles.values.headers import CALL_COUNTS, is_input, unwanted_inputs
from xlqueue.reading.roles.values.measures import choose_columns
from xlqueue.reading.roles.values.period_totals import without_period_totals
from xlqueue.reading.roles.values.queue_columns import share_out_columns
from xlqueue.reading.roles.values.queue_headers import QueueHeads, find_queue_heads
from xlqueue.reading.roles.values.weekday_headers import day_columns
from xlqueue.reading.wanted import Wanted

#: One column of these cannot serve several days or queues, since its calls would count once for each.
_ROLES_NEVER_SHARED = (*CALL_COUNTS, "total handle")


@dataclass(frozen=True)
class Series:
    """The columns of one run of intervals: a whole list, a grid's day, or one of several queues."""

    columns: Chosen
    day: Cell = ""
    queue: str = ""
    #: The columns for this day or queue that hold an input which the job does not read.
    passed_along: list[TableColumn] = field(default_factory=list)

    @property
    def all_columns(self) -> list[TableColumn]:
        """List the columns of every role."""
        return [column for columns in self.columns.values() for column in columns]


def find_series(table: Labels, contents: GridContents, wanted: Wanted, remarks: Remarks) -> list[Series]:
    """Group a table's columns of values by role, in one series for a list, or one for each day or queue.

    Return [] if it has no column that the job wants. `contents` says what a column holds whose header is
    only a day or a queue. Add doubts to `remarks` as warnings, and raise FileError where the user must
    settle which column is which.
    """
    if "calls" in table.named_by_queue:
        listed = table.named_by_queue["calls"]
        listed_heads = QueueHeads("calls", {column: column.name_among(listed) for column in listed})
        return _series_of_queues(table, listed_heads, wanted, remarks)
    if "calls" in table.named:
        return _series_of_list(table, contents, wanted, remarks)
    if day_columns(table.free):
        return _series_of_grid(table, contents, wanted, remarks)
    if table.clock:
        table = replace(table, free=without_period_totals(table.free, remarks))
    may_pair = "aht" not in table.named | table.named_by_queue
    heads = find_queue_heads(table.free, contents, wanted, remarks, may_pair=may_pair)
    if heads is not None:
        return _series_of_queues(table, heads, wanted, remarks)
    return _series_of_list(table, contents, wanted, remarks)


def _series_of_list(table: Labels, contents: GridContents, wanted: Wanted, remarks: Remarks) -> list[Series]:
    """Return a list of the one series of a plain table, with its columns by role, or [] if none is wanted.

    With no column of calls, others may stand in, such as answered plus abandoned. Raise FileError if the
    user listed a column for each of several queues.
    """
    if table.named_by_queue:
        role = next(iter(table.named_by_queue))
        raise FileError(
            Message(
                "{fix} names several columns, but the table has one column of calls.", fix=Fix.column(role)
            )
        )
    chosen = choose_columns(table.free, table.named, wanted, remarks)
    if "calls" not in chosen and "calls" not in table.named:
        chosen = in_place_of_calls(table.free, contents.role, wanted, remarks) | chosen
    return [Series(chosen)] if _has_wanted_role(chosen, wanted) else []


def _series_of_grid(table: Labels, contents: GridContents, wanted: Wanted, remarks: Remarks) -> list[Series]:
    """Return a series for each day, or each day of each queue, in a table with days across the top.

    Each has its columns by role, with those that no day heads, such as a single "AHT". `contents` gives the
    role of a column that is headed only by its day. A day with nothing that the job wants is left out.
    """
    all_series = []
    for grid_day, columns in group_by_day(day_columns(table.free), wanted).items():
        chosen = _by_title(columns, contents, wanted) | choose_columns(columns, {}, wanted, remarks)
        if _has_wanted_role(chosen, wanted):
            all_series.append(Series(chosen, grid_day.day, grid_day.queue, unwanted_inputs(columns, wanted)))
    beside_grid = [column for column in table.free if not column.day and not names_all_queues(column.header)]
    return _with_shared_columns(all_series, beside_grid, table.named, wanted, remarks)


def _by_title(columns: list[TableColumn], contents: GridContents, wanted: Wanted) -> Chosen:
    """Return {`contents.role`: [column]} for the first of a day's columns whose header names no input.

    Nor may it name another role that the job reads. `contents` is what the grid's title says that it holds.
    Return {} if there is no such column.
    """
    for column in columns:
        if not is_input(column.role) and column.role not in wanted.value_roles:
            return {contents.role: [column]}
    return {}


def _series_of_queues(table: Labels, heads: QueueHeads, wanted: Wanted, remarks: Remarks) -> list[Series]:
    """Return a series for each of the side-by-side queues in `heads`, with its own and the shared columns.

    Add a warning to `remarks` that columns of calls were taken as queues, unless the user listed columns by
    queue or each has a handle time of its own.
    """
    listed = table.named_by_queue
    if heads.handle_times and "aht" in wanted.value_roles:
        listed = listed | {"aht": heads.handle_times}
    columns = share_out_columns(heads, table.free, table.named, listed, wanted, remarks)
    all_series = []
    for head, name in heads.names.items():
        passed_along = unwanted_inputs(columns.owned[head], wanted)
        all_series.append(Series(columns.chosen[head], head.day, name, passed_along))
    # A handle time for each shows that the columns are queues, and not versions of the same calls.
    are_surely_queues = table.named_by_queue or all(map(_has_own_handle_time, all_series))
    if heads.role == "calls" and not are_surely_queues:
        remarks.warn(_taken_as_queues([head.name for head in heads.names]))
    return _with_shared_columns(all_series, columns.shared, columns.named_for_all, wanted, remarks)


def _has_own_handle_time(series: Series) -> bool:
    """Tell whether a series has a column of handle times, whether or not the job reads it."""
    return "aht" in series.columns or any(column.role == "aht" for column in series.passed_along)


def _taken_as_queues(headers: list[str]) -> Message:
    """Return the warning that the columns with these headers were taken as queues, with how to undo that."""
    return Message(
        "The columns {names} were taken as queues.",
        "If they are not, give {fix}.",
        about=headers,
        names=quoted_list(headers),
        fix=Fix.column("calls", HEADER),
    )


def _roster_not_shared(header: str) -> Message:
    """Return the warning that the user's column of scheduled agents was not used for several queues.

    It says how to name a column for each queue.
    """
    return Message(
        '"{header}" was not used as the roster, since each queue has its own agents.',
        "Name a column for each queue, in their order, with {fix}.",
        about=[header],
        header=header,
        fix=Fix.column("scheduled", Placeholder("HEADER,HEADER")),
    )


def _has_wanted_role(chosen: Chosen, wanted: Wanted) -> bool:
    """Tell whether any of the chosen columns has a role that the job wants."""
    return any(role in wanted.value_roles for role in chosen)


def _with_shared_columns(
    all_series: list[Series], shared: list[TableColumn], named: Chosen, wanted: Wanted, remarks: Remarks
) -> list[Series]:
    """Return the series, each with the best `shared` columns added, such as a single "AHT" for all.

    A series' own column beats a shared one, and the user's choice in `named` beats both. Counts of calls and
    total handle times are never shared. Nor are scheduled agents among several queues, with a warning in
    `remarks` if the user named them. A series with no columns is dropped.
    """
    if not all_series:
        return []
    ruled_out: Chosen = {role: [] for role in _ROLES_NEVER_SHARED}
    if len({series.queue for series in all_series}) > 1:
        # One roster can serve every day, but not every queue.
        ruled_out["scheduled"] = []
        if named.get("scheduled"):
            remarks.warn(_roster_not_shared(named["scheduled"][0].name))
    for_all = choose_columns(shared, named | ruled_out, wanted, remarks)
    passed_along = unwanted_inputs(shared, wanted)
    settled_by_user = named.keys() - ruled_out.keys()
    completed = []
    for series in all_series:
        its_own = {role: columns for role, columns in series.columns.items() if role not in settled_by_user}
        chosen = for_all | its_own
        if chosen:
            completed.append(replace(series, columns=chosen, passed_along=series.passed_along + passed_along))
    return completed
