"""Record each column's role with the evidence for it, and tell the user what was read from a table."""

from string import ascii_uppercase, digits

from xlqueue.inputs.words import counted, quoted_list
from xlqueue.messages import Message, as_message, join_messages
from xlqueue.numerics.arrays import Bools
from xlqueue.reading.interpretation import ColumnRole, Remarks
from xlqueue.reading.layout import words
from xlqueue.reading.layout.columns import TableColumn
from xlqueue.reading.layout.meanings import says
from xlqueue.reading.layout.regions import Region
from xlqueue.reading.layout.titles import GridContents
from xlqueue.reading.roles.labels.finding import Labels
from xlqueue.reading.roles.labels.named import roles_with_values
from xlqueue.reading.roles.table.body import Body
from xlqueue.reading.roles.values.series import Series
from xlqueue.reading.wanted import Wanted

#: The kinds of evidence for a column's role, as `xlqueue read` prints them under "Known by".
_NAMED = "you named it"
_BY_HEADER = "its header"
_BY_CELLS = "its cells"
ASSUMED = "nothing else fits"

#: What messages call the values of a role, where that is not the role's own name.
_PLURALS = {
    "aht": "handle times",
    "minutes": "interval lengths",
    "target": "targets",
    "within": "answer times",
    "scheduled": "scheduled agents",
    "handled": "calls handled",
    "answered": "calls answered",
    "abandoned": "calls abandoned",
}


def _plural_of(role: str) -> str:
    """Return what messages call the values of a role, such as "handle times"."""
    return _PLURALS.get(role, role)


def name_in_messages(column: TableColumn, role: str, contents: GridContents, series: Series) -> str:
    """Return what messages call a column that is used as `role`: usually its header.

    If the role came from `contents`, what the table as a whole holds, and not from the header, return the
    title that says so. With no title, the column of a day or a queue gets a plural such as "Calls".
    """
    has_role_of_subject = role == contents.role and column.role != role
    if has_role_of_subject and contents.title:
        return contents.title
    if has_role_of_subject and (series.day or series.queue):
        return _plural_of(role).capitalize()
    return column.name


class TableDescription:
    """Gathers the role of each of a table's columns, and adds what was read to the table's remarks."""

    def __init__(self, region: Region, columns: list[TableColumn], wanted: Wanted, remarks: Remarks) -> None:
        """Record every column as having no role yet, and keep `remarks` to add messages to later."""
        self._region = region
        self._columns = columns
        self._wanted = wanted
        self._remarks = remarks
        self._role_by_position: dict[int, ColumnRole] = {}
        for column in columns:
            self._record(column, role="", evidence="")

    @property
    def column_roles(self) -> list[ColumnRole]:
        """List a record of each column, from left to right, with its role so far, or "", and the evidence."""
        return list(self._role_by_position.values())

    def record_labels(self, table: Labels) -> None:
        """Record the role of the table's start, end, date, weekday and queue columns, with the evidence.

        That is the user's choice, or else the header, or else the cells. A date or time that was joined from
        several columns gives its role to them all.
        """
        for role, label in table.by_role.items():
            if role in table.named:
                evidence = _NAMED
            elif label.role == role:
                evidence = _BY_HEADER
            else:
                evidence = _BY_CELLS
            for column in self._columns:
                if column.position == label.position or column.name in label.parts[1:]:
                    self._record(column, role, evidence)

    def describe_series(self, table: Labels, contents: GridContents, all_series: list[Series]) -> None:
        """Record the role of each column of values, and add a remark on where everything came from.

        The remark is one sentence, such as 'The table: starts from "Time", calls from "Offered".'
        """
        sources = [_taken_from(f"{role}s", [column]) for role, column in table.by_role.items()]
        for role in roles_with_values(self._wanted):
            columns = [column for series in all_series for column in series.columns.get(role, [])]
            for column in columns:
                # A handle time from above the table borrows the position of the sheet's first column,
                # which may hold a label, or be no part of the table.
                recorded = self._role_by_position.get(column.position)
                if recorded is not None and recorded.role not in table.by_role:
                    source = name_in_messages(column, role, contents, all_series[0])
                    self._record(column, role, _evidence_for(column, role, table, contents), source)
            if columns:
                sources.append(self._source_of_values(role, columns))
        self._remarks.say(
            Message(
                "{where}: {sources}.",
                about=[self._region.sheet.name],
                where=self._where,
                sources=join_messages(sources, ", "),
            )
        )

    def describe_rows_left_out(self, body: Body) -> None:
        """Add remarks on the rows left out as totals and as notes, and a warning on those of stray numbers.

        Each gives the count and the first cell, and is added only if there are such rows.
        """
        notes = ~(body.totals | body.intervals | body.strays)
        if body.totals.any():
            self._remarks.say(self._rows_left_out(body.totals, "totals"))
        if notes.any():
            self._remarks.say(self._rows_left_out(notes, "notes or headings"))
        if body.strays.any():
            self._remarks.warn(self._rows_left_out(body.strays, "numbers outside its run of times"))

    @property
    def _where(self) -> str:
        """Return 'Sheet "NAME"', or "The table" if its sheet has no name, to start a message."""
        sheet_name = self._region.sheet.name
        return f'Sheet "{sheet_name}"' if sheet_name else "The table"

    def _record(self, column: TableColumn, role: str, evidence: str, source: str = "") -> None:
        """Store a column's role and the evidence for it, in place of any earlier record of that column.

        The record has its letter, or its row's number if the times run across. `source` is what messages
        call its values.
        """
        first_cell = self._region.place(int(self._region.rows[0]), column.position)
        place = first_cell.lstrip(ascii_uppercase) if self._region.is_turned else first_cell.rstrip(digits)
        self._role_by_position[column.position] = ColumnRole(
            place, column.name, role, evidence, source, day=bool(column.day)
        )

    def _source_of_values(self, role: str, columns: list[TableColumn]) -> Message:
        """Return a phrase that says where a role's values came from, such as 'calls from "Offered"'.

        Columns headed by days give "calls from a grid of 7 days", or "periods" if the job reads totals by
        period.
        """
        days = {column.day for column in columns if column.day}
        if not days:
            return _taken_from(_plural_of(role), columns)
        noun = "period" if self._wanted.rows_are_periods else "day"
        return Message(
            "{what} from a grid of {days}", what=as_message(_plural_of(role)), days=counted(len(days), noun)
        )

    def _rows_left_out(self, rows: Bools, what: str) -> Message:
        """Return the message that the marked rows were left out, with their count and first cell.

        `what` says what they are, such as "totals". At least one row must be marked.
        """
        return Message(
            "{where}: left out {rows} of {what}, the first at {first}.",
            about=[self._region.sheet.name],
            where=self._where,
            rows=counted(int(rows.sum()), "row"),
            what=as_message(what),
            first=self._region.first_place(int(self._region.rows[rows][0])),
        )


def _evidence_for(column: TableColumn, role: str, table: Labels, contents: GridContents) -> str:
    """Return the strongest evidence that a column of values has its role, as a phrase for the user.

    In order, that is "you named it", "its header", 'the title "…"' or "nothing else fits".
    """
    if column in table.named.get(role, []) or column in table.named_by_queue.get(role, []):
        return _NAMED
    if column.role or says(column.header, words.WORK_ITEMS):
        return _BY_HEADER
    if contents.title and role == contents.role:
        return f'the title "{contents.title}"'
    return ASSUMED


def _taken_from(what: str, columns: list[TableColumn]) -> Message:
    """Return a phrase such as 'calls from "Offered"', of `what` and the columns' different headers."""
    headers = list(dict.fromkeys(column.name for column in columns))
    return Message("{what} from {names}", what=as_message(what), names=quoted_list(headers))
