"""One table of any layout as blocks, each a plain list of intervals whose cells are not yet parsed."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import counted, quoted_list
from xlqueue.messages import HEADER, AnyMessage, Fix, Message, as_message, join_messages
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.reading.cells.calendar import month_in
from xlqueue.reading.cells.column import Column, text_of
from xlqueue.reading.cells.kinds import Kind, among, kinds_of
from xlqueue.reading.cells.numbers import numbers_in
from xlqueue.reading.formats.sheet import column_letters
from xlqueue.reading.hints import Hints
from xlqueue.reading.interpretation import Block, ColumnRole, Field, Remarks
from xlqueue.reading.layout import words
from xlqueue.reading.layout.columns import Chosen, TableColumn, day_in, is_dated, table_columns
from xlqueue.reading.layout.meanings import Meaning, meaning_of, says
from xlqueue.reading.layout.regions import Region
from xlqueue.reading.layout.titles import Subject, settings_above, subject_of_grid
from xlqueue.reading.roles.body import Body
from xlqueue.reading.roles.labels import HOURS_LONG, Labels, find_labels
from xlqueue.reading.roles.measures import UnclearHandleTimeError, having
from xlqueue.reading.roles.series import Series, find_series, with_true_days
from xlqueue.reading.roles.unused import holds_targets, warn_of_unused
from xlqueue.reading.wanted import FORECAST_ROLES

_MOST_MEASURES = 30
#: How finely a table places its rows.
NO_STARTS, DAYS, TIMES = range(3)
_PLURALS = {role: role for role in FORECAST_ROLES} | {
    "aht": "handle times",
    "minutes": "interval lengths",
    "target": "targets",
    "within": "answer times",
    "scheduled": "scheduled agents",
    "handled": "calls handled",
}
_NAMED = "you named it"
_ASSUMED = "nothing else fits"


class Candidate:
    """What one table gives, and what there is to say if it is used."""

    def __init__(self, region: Region, hints: Hints, doubt_titles: bool = False) -> None:
        """With `doubt_titles`, a grid is taken as calls though its title speaks of something else."""
        self.region, self._hints, self._doubt_titles = region, hints, doubt_titles
        self.columns = table_columns(region)
        headers = hints.columns_on(region.sheet.name)
        texts = (*(text_of(cells[0]) for cells in region.titles), region.sheet.name)
        month = next(filter(None, map(month_in, texts)), None)
        table = find_labels(self.columns, headers, month, hints.wanted.rows_are_periods)
        table = self._with_meanings(with_true_days(table))
        #: The user's headers that it does not have, by role.
        self.lacks = {role: headers[role] for role in headers if role not in table.named | table.by_queue}
        self.has_many_times = bool(table.clock and among(table.clock.kinds, Kind.CLOCK, Kind.STAMP).sum() > 1)
        self.is_grid = any(column.day for column in table.free)
        self.detail = TIMES if table.clock else DAYS if table.has_days or self.is_grid else NO_STARTS
        self.shape = self.is_grid, region.is_turned
        #: Those that head a grid's columns.
        self.dates = {column.day for column in table.free if is_dated(column.day)}
        self._has_own_days = table.has_days
        #: Why it cannot be used as it is.
        self.refusal: AnyMessage = ""
        self.blocks: list[Block] = []
        self.remarks = Remarks()
        #: By position.
        self.roles: dict[int, ColumnRole] = {}
        try:
            try:
                self._read(table)
            except UnclearHandleTimeError as error:
                if not hints.aht:
                    raise
                self._read(replace(table, named=table.named | {"aht": []}))
                self.remarks.warn(
                    Message("The handle time that you gave was used. {reason}", reason=error.message)
                )
        except FileError as error:
            self.refusal = error.message
            self.blocks = []

    def has(self, role: str) -> bool:
        return any(role in block.fields for block in self.blocks)

    def numbers(self, role: str) -> Floats:
        """Block after block, with 0 for what is no number."""
        fields = [block.fields[role] for block in self.blocks if role in block.fields]
        sums = [np.nansum([numbers_in(each.cells) for each in parts], axis=0) for parts in fields]
        return np.clip(np.concatenate([[], *sums]), 0, 1e15)

    @cached_property
    def calls(self) -> Floats:
        return self.numbers("calls")

    @property
    def has_days(self) -> bool:
        return self._has_own_days or self.has("date") or self.has("weekday")

    @cached_property
    def is_assumed(self) -> bool:
        """Whether nothing says that its numbers are calls."""
        return any(each.role == "calls" and each.evidence == _ASSUMED for each in self.roles.values())

    def _with_meanings(self, table: Labels) -> Labels:
        """What a header means only in a table of this kind."""

        def meaning(column: TableColumn) -> Meaning:
            if self._hints.wanted.calls_are_relative and says(column.header, words.SHARE):
                is_result = says(column.header, words.ANSWERED, words.ABANDONED, words.SERVICE_LEVEL)
                return column.meaning if is_result or column.role in FORECAST_ROLES else Meaning("calls")
            if table.clock or table.has_days:
                return column.meaning
            # With no starts, the rows are queues or cases to be staffed, and not a report on the past.
            if column.meaning == HOURS_LONG or column.role == "minutes":
                return Meaning("minutes")
            is_target = column.role == "achieved" and holds_targets(column)
            return Meaning("target", 1) if is_target else column.meaning

        return replace(table, free=[replace(each, meaning=meaning(each)) for each in table.free])

    def _read(self, table: Labels) -> None:
        self.blocks, self.remarks, self.roles = [], Remarks(), {}
        for column in self.columns:
            self._record(column, "", "")
        for role, column in table.labels.items():
            by = "its header" if column.role == role else "its cells"
            for part in self.columns:
                if part.position == column.position or part.name in column.parts[1:]:
                    self._record(part, role, _NAMED if role in table.named else by)
        if measure := next(filter(_names_measures, table.free), None):
            free = [each for each in table.free if each is not measure]
            # "Value" is no longer a word for calls.
            free = [replace(each, meaning=Meaning()) if each.role == "calls" else each for each in free]
            texts = measure.cells.filled_down().map(text_of, object)
            by_rank = sorted(dict.fromkeys(texts), key=lambda text: meaning_of(text).rank)
            for role, text in {meaning_of(text).role or "": text for text in by_rank}.items():
                if role in FORECAST_ROLES:
                    self._add(replace(table, free=free), Subject(role, text), texts == text)
            return
        is_corner = table.first.position not in {each.position for each in table.free}
        subject = subject_of_grid(self.region, table.first.header if is_corner else "")
        if self._doubt_titles and subject.role != "calls" and subject.may_be_calls:
            self.remarks.warn(
                Message(
                    'The table under "{title}" was taken as calls offered, for want of another.',
                    about=[subject.title],
                    title=subject.title,
                )
            )
            subject = Subject()
        self._add(table, subject, np.ones(len(self.region.rows), dtype=bool))

    def _add(self, table: Labels, subject: Subject, rows: Bools) -> None:
        all_series = find_series(table, subject, self.remarks)
        if not all_series:
            return
        first = all_series[0].columns
        is_given = self._hints.aht and "handled" not in first
        if "calls" in first and "aht" not in first | table.named and not is_given:
            all_series = [self._with_handle_time(each, table, len(all_series) == 1) for each in all_series]
        leading = [column for series in all_series for column in next(iter(series.columns.values()))]
        calls = [column for series in all_series for column in series.columns.get("calls", [])]
        body = Body(self.region, table, calls or leading)
        rows = rows & body.intervals
        if not rows.any():
            return
        used = {column for series in all_series for chosen in series.columns.values() for column in chosen}
        unused = [each for each in table.free if each not in used and not each.day and not each.is_empty]
        # Numbers beside a grid are its totals, which belong to no one interval.
        others = [each for each in unused if len(all_series) == 1 or each.share(Kind.TEXT) > 0.5]
        if table.has_dates and "weekday" in table.labels:
            others.append(table.labels["weekday"])
        labels = _label_fields(self.region, table, body, rows)
        block = Block(
            self.region.sheet,
            self.region.place,
            self.region.rows[rows],
            labels,
            _by_name(others, rows),
            _too_wide(self.region)[rows],
            body.date_from_above[rows],
        )
        for series in all_series:
            fields = _series_fields(series, subject, rows, has_dates="date" in table.labels)
            self.blocks.append(replace(block, fields=labels | fields))
        self._describe(table, subject, all_series, body)
        warn_of_unused(unused, all_series[0].columns, table.named, self.remarks)

    def _with_handle_time(self, series: Series, table: Labels, is_alone: bool) -> Series:
        own = table.free if is_alone else [each for columns in series.columns.values() for each in columns]
        parts = {} if "aht" in series.columns else _handle_time_from_parts(own, series.columns, self.remarks)
        return replace(series, columns=(parts or _handle_time_above(self.region)) | series.columns)

    def _record(self, column: TableColumn, role: str, evidence: str, source: str = "") -> None:
        cell = self.region.place(int(self.region.rows[0]), column.position)
        place = (
            cell.lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ") if self.region.is_turned else cell.rstrip("0123456789")
        )
        self.roles[column.position] = ColumnRole(place, column.name, role, evidence, source, bool(column.day))

    def _describe(self, table: Labels, subject: Subject, all_series: list[Series], body: Body) -> None:
        sources = [_taken_from(f"{role}s", [column.name]) for role, column in table.labels.items()]
        for role, plural in _PLURALS.items():
            columns = [column for series in all_series for column in series.columns.get(role, [])]
            for column in columns:
                by = f'the title "{subject.title}"' if subject.title and role == subject.role else _ASSUMED
                by = "its header" if column.role or says(column.header, words.WORK_ITEMS) else by
                is_named = column in (table.named | table.by_queue).get(role, [])
                if self.roles[column.position].role not in table.labels:
                    source = _source(column, role, subject, all_series[0])
                    self._record(column, role, _NAMED if is_named else by, source)
            if days := {column.day for column in columns if column.day}:
                period = "period" if self._hints.wanted.rows_are_periods else "day"
                sources.append(
                    Message(
                        "{what} from a grid of {days}",
                        what=as_message(plural),
                        days=counted(len(days), period),
                    )
                )
            elif columns:
                sources.append(_taken_from(plural, [column.name for column in columns]))
        sheet = self.region.sheet.name
        where = f'Sheet "{sheet}"' if sheet else "The table"
        self.remarks.say(
            Message("{where}: {sources}.", about=[sheet], where=where, sources=join_messages(sources, ", "))
        )
        for rows, what, tell in (
            (body.totals, "totals", self.remarks.say),
            (~(body.totals | body.intervals | body.strays), "notes or headings", self.remarks.say),
            (body.strays, "numbers outside its run of times", self.remarks.warn),
        ):
            if rows.any():
                first = self.region.first_place(int(self.region.rows[rows][0]))
                tell(
                    Message(
                        "{where}: left out {rows} of {what}, the first at {first}.",
                        about=[sheet],
                        where=where,
                        rows=counted(int(rows.sum()), "row"),
                        what=as_message(what),
                        first=first,
                    )
                )


def _taken_from(what: str, headers: list[str]) -> Message:
    """Say which columns gave something, in a phrase such as 'calls from "Offered"'."""
    names = quoted_list(list(dict.fromkeys(headers)))
    return Message("{what} from {names}", what=as_message(what), names=names)


def _names_measures(column: TableColumn) -> bool:
    """Whether a column says, row by row, which measure the numbers beside it are."""
    if column.share(Kind.TEXT) < 0.9 or len(column.cells.values) > _MOST_MEASURES:
        return False
    roles = {meaning_of(text_of(cell)).role for cell in column.cells.values}
    return "calls" in roles and bool(roles & {"aht", "answered", "abandoned"})


def _handle_time_from_parts(columns: list[TableColumn], chosen: Chosen, remarks: Remarks) -> Chosen:
    """A total and the calls handled to divide it by, or else talk, hold and wrap-up to be added."""
    total, answered = (having(columns, role) for role in ("total handle", "answered"))
    # Averages are not added to totals.
    rank = max((each.meaning.rank for each in having(columns, "talk")), default=0)
    alike = [each for each in columns if each.meaning.rank == rank]
    talk, hold, wrap = (having(alike, role) for role in ("talk", "hold", "wrap"))
    handled = chosen.get("handled") or [each for each in answered if "handle" in each.header.lower()]
    if len(total) == len(handled := handled or answered) == 1:
        parts = total + handled
        chosen = {"aht": total, "handled": handled}
        how = Message('"{total}" divided by "{handled}"', total=total[0].name, handled=handled[0].name)
    elif len(talk) == len(wrap) == 1 >= len(hold):
        parts = talk + hold + wrap
        chosen = {"aht": parts}
        how = Message("the sum of {names}", names=quoted_list([column.name for column in parts]))
    else:
        return {}
    remarks.warn(
        Message(
            "No column has the average handle time, so it was taken as {how}.",
            "To use another, give {fix}.",
            about=[column.name for column in parts],
            how=how,
            fix=Fix.column("aht", HEADER),
        )
    )
    return chosen


def _handle_time_above(region: Region) -> Chosen:
    """One handle time for the whole table, from a row above it, as a column."""
    if "aht" not in (settings := settings_above(region)):
        return {}
    key, value = settings["aht"]
    cells, position = Column.repeat(value, len(region.rows)), min(region.sheet.columns)
    return {"aht": [TableColumn(position, (key,), meaning_of(key), "", cells, kinds_of(cells))]}


def _by_name(columns: list[TableColumn], rows: Bools) -> dict[str, Column]:
    named: dict[str, Column] = {}
    for column in sorted(columns, key=lambda column: column.position):
        name = f"{column.name} ({column_letters(column.position)})" if column.name in named else column.name
        named[name] = column.cells.take(rows)
    return named


def _label_fields(region: Region, table: Labels, body: Body, rows: Bools) -> dict[str, list[Field]]:
    labels = {role: cells.take(rows) for role, cells in body.labels.items()}
    if not table.has_days and "date" not in labels and (day := day_in(region.sheet.name)):
        labels["date"] = Column.repeat(day, int(rows.sum()))
    fields = {role: [Field(role.title(), cells, table.first.position)] for role, cells in labels.items()}
    return fields | {
        role: [Field(each.name, labels[role], each.position)] for role, each in table.labels.items()
    }


def _source(column: TableColumn, role: str, subject: Subject, series: Series) -> str:
    is_by_title = (
        role == subject.role and column.role != role and (series.day or series.queue or subject.title)
    )
    return (subject.title or _PLURALS[role].capitalize()) if is_by_title else column.name


def _series_fields(series: Series, subject: Subject, rows: Bools, has_dates: bool) -> dict[str, list[Field]]:
    fields = {
        role: [
            Field(_source(each, role, subject, series), each.cells.take(rows), each.position)
            for each in chosen
        ]
        for role, chosen in series.columns.items()
        if role in (*_PLURALS, "answered")
    }
    position = max(each.position for parts in fields.values() for each in parts)
    # A weekday beside a column of dates counts from the start of that date's week.
    day_role = "weekday" if has_dates and not is_dated(series.day) else "date"
    for role, label in ((day_role, series.day), ("queue", series.queue)):
        if label:
            fields[role] = [Field(role.title(), Column.repeat(label, int(rows.sum())), position)]
    return fields


def _too_wide(region: Region) -> Bools:
    wide = np.zeros(len(region.rows), dtype=bool)
    if region.sheet.widths is not None and region.header_rows:
        headers = region.sheet.widths[region.header_rows].max()
        for kinds in (kinds for at, kinds in region.kinds.items() if at >= headers):
            wide |= kinds[region.rows] > Kind.TEXT
    return wide
