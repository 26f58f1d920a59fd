"""Which of a file's tables are planned. Each is weighed against its own numbers and against the others."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.words import quoted_list
from xlqueue.messages import (
    HEADER,
    AnyMessage,
    Fix,
    Message,
    Placeholder,
    as_message,
    join_messages,
    with_place,
)
from xlqueue.reading.cells.calendar import month_in
from xlqueue.reading.cells.column import text_of
from xlqueue.reading.cells.durations import unit_in
from xlqueue.reading.cells.moments import split_moments
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.hints import Hints
from xlqueue.reading.interpretation import Interpretation, Remarks, Table
from xlqueue.reading.layout import words
from xlqueue.reading.layout.columns import day_in
from xlqueue.reading.layout.meanings import meaning_of, names_a_part, names_all_queues, says
from xlqueue.reading.layout.regions import find_regions
from xlqueue.reading.layout.versions import by_products_among, names_no_queue
from xlqueue.reading.roles.evidence import FEWEST, are_factors, is_flat, track, whole_of_shares
from xlqueue.reading.roles.tables import DAYS, NO_STARTS, TIMES, Candidate
from xlqueue.reading.roles.unused import settings_not_read

_REPEATS = "It seems to be a total, a copy or a summary of the others."
_SHARES = "Its numbers add up to 100%, so they are shares of the calls, and not calls."
#: Tables are compared in pairs only where there are no more than this.
_MOST_COMPARED = 60


def find_reading(sheets: list[Sheet], hints: Hints) -> Interpretation:
    if {"Summary", "Intervals", "Settings"} <= {sheet.name for sheet in sheets} and not hints.range:
        # In a report of ours, the other sheets are made from this one.
        own = find_reading([sheet for sheet in sheets if sheet.name == "Intervals"], hints)
        if own.blocks:
            return own
    choice = _Choice(_candidates(sheets, hints), hints, len(sheets) > 1)
    try:
        choice.settle()
        question: AnyMessage = ""
    except FileError as error:
        question = error.message
    remarks, tables, used = Remarks(), [], set()
    for table in choice.tables:
        region, why = table.region, choice.left_out.get(table, "")
        tables.append(Table(region.sheet.name, region.range, list(table.roles.values()), table.blocks, why))
        if not why:
            used.add(region.sheet.name)
            remarks.say(*table.remarks.understood)
            remarks.warn(*table.remarks.warnings, *region.sheet.assumed)
        elif table.has_many_times or (len(region.rows) > 1 and (table.has("calls") or table.has("aht"))):
            tell = remarks.say if table.is_assumed and not table.has_many_times else remarks.warn
            tell(_not_planned(table, as_message(why)))
    remarks.warn(*choice.doubts, *settings_not_read(sheets, Interpretation(tables, remarks).blocks))
    for hidden, what in ((False, "Sheets"), (True, "Hidden sheets")):
        if names := [each.name for each in sheets if each.name not in used and each.hidden == hidden]:
            remarks.say(
                Message(
                    "{what} not used: {names}.",
                    "To plan one, give {fix}.",
                    what=as_message(what),
                    names=quoted_list(names),
                    fix=Fix("sheet"),
                )
            )
    return Interpretation(tables, remarks, question)


def _not_planned(table: Candidate, why: Message) -> Message:
    """Say where a table that was left out stands, and why it was left out."""
    sheet = table.region.sheet.name
    first = table.region.first_place(int(table.region.rows[0]))
    if not sheet:
        return Message("The table at {first} was not planned. {why}", first=first, why=why)
    return Message(
        'The table on sheet "{sheet}" at {first} was not planned. {why}',
        about=[sheet],
        sheet=sheet,
        first=first,
        why=why,
    )


def _for_one_sheet(fix: Fix, sheet: str) -> Fix:
    """Limit a fix that names a column's header to one sheet. Return any other fix as it is."""
    if fix.is_column and isinstance(fix.value, str):
        return replace(fix, setting=f"{sheet}!{fix.setting}")
    return fix


def _candidates(sheets: list[Sheet], hints: Hints) -> list[Candidate]:
    """Hidden sheets, and grids whose titles do not speak of calls, are tried only if nothing else serves."""
    tables: list[Candidate] = []
    wanted = DAYS if hints.wanted.rows_are_periods else TIMES
    for hidden in (False, True):
        is_due = [sheet for sheet in sheets if (sheet.hidden and not hints.range) == hidden]
        regions = [region for sheet in is_due for region in find_regions(sheet)]
        tables += [Candidate(region, hints) for region in regions if len(region.rows)]
        if any(table.has("calls") or table.refusal for table in tables if table.detail == wanted):
            return tables
    doubted = [Candidate(each.region, hints, True) if each.detail == wanted else each for each in tables]
    return doubted if sum(each.has("calls") for each in doubted if each.detail == wanted) == 1 else tables


class _Choice:
    def __init__(self, tables: list[Candidate], hints: Hints, has_sheets: bool) -> None:
        self.tables, self._hints, self._has_sheets = tables, hints, has_sheets
        #: Why each table that is not used is not.
        self.left_out: dict[Candidate, AnyMessage] = {}
        self.doubts: list[AnyMessage] = []
        self._unclear: list[Candidate] = []

    @property
    def _with_calls(self) -> list[Candidate]:
        return [each for each in self.tables if each.has("calls") and each not in self.left_out]

    def _leave_out(
        self, why: Callable[[Candidate], AnyMessage | Literal[False]], even_all: bool = False
    ) -> None:
        """Those with calls for which there is a reason, unless that would leave none."""
        tables = self._with_calls
        reasons = {each: reason for each in tables if (reason := why(each))}
        if even_all or len(reasons) < len(tables):
            self.left_out |= reasons

    def settle(self) -> None:
        """Raises FileError with the question that the user must answer."""
        self._follow_named_columns()
        self._set_aside_what_is_not_calls()
        self._keep_one_detail()
        if not self._hints.range:
            self._leave_out(lambda each: names_all_queues(each.region.sheet.name) and _REPEATS)
            by_products = by_products_among({each.region.sheet.name for each in self._with_calls})
            self._leave_out(lambda each: each.region.sheet.name in by_products and _REPEATS)
            if 1 < len(self._with_calls) <= _MOST_COMPARED:
                self._leave_out(self._why_a_copy)
            dayless = [each for each in self._with_calls if not each.has_days]
            beside = {each.region.sheet.name for each in self._with_calls if each.has_days}
            self._leave_out(lambda each: each in dayless and _name_of(each) in beside and _REPEATS)
            if len(self._with_calls) > 1:
                self._leave_out(_why_factors)
                self._leave_out(self._why_no_calls)
        for table in self.tables:
            if table not in self.left_out and not table.has("calls") and (why := self._why_no_use(table)):
                self.left_out[table] = why
        if self._unclear:
            raise self._ask_for_ranges()

    def _ask_for_ranges(self) -> FileError:
        unclear = self._unclear[len(self._unclear) == len(self._with_calls) :]
        sure = [each for each in self.tables if each not in self.left_out and each not in unclear]
        ranges = [", ".join(each.region.range for each in group) for group in (sure, unclear)]
        totals = [sum(each.calls.sum() for each in group) for group in (sure, unclear)]
        return FileError(
            Message(
                "Nothing says what the numbers at {unclear} are.",
                "To leave out their {unclear_total:,.0f} and plan {calls:,.0f} calls, give {fix}. If they "
                "are calls too, put the title Calls above them, or add their range after a comma.",
                unclear=ranges[1],
                unclear_total=totals[1],
                calls=totals[0],
                fix=Fix("range", ranges[0]),
            )
        )

    def _ask(self, table: Candidate, question: AnyMessage) -> FileError:
        if self._has_sheets:
            return FileError(with_place(f'Sheet "{table.region.sheet.name}"', question))
        return FileError(question)

    def _follow_named_columns(self) -> None:
        for key, header in self._hints.columns.items():
            sheet, _, role = key.rpartition("!")
            named = ((each, self._hints.columns_on(each.region.sheet.name)) for each in self.tables)
            meant = [each for each, headers in named if headers.get(role) == header]
            if self.tables and not meant and sheet:
                raise FileError(
                    Message(
                        'It has no table on a sheet "{sheet}", which {fix} names.',
                        sheet=sheet,
                        fix=Fix.column(key),
                    )
                )
            if meant and all(role in each.lacks for each in meant):
                table = max(meant, key=_weight)
                names = quoted_list([each.name for each in table.columns], 40)
                raise self._ask(
                    table,
                    Message(
                        'It has no column "{header}" for {fix}. Its columns are {names}.',
                        header=header,
                        fix=Fix.column(role),
                        names=names,
                    ),
                )
        for table in self.tables:
            if "calls" in table.lacks and (table.has("calls") or table.refusal):
                self.left_out[table] = Message('It has no column "{header}".', header=table.lacks["calls"])

    def _set_aside_what_is_not_calls(self) -> None:
        wholes = {table: _whole_of_shares(table) for table in self._with_calls}
        if self._hints.wanted.calls_are_relative:
            self._leave_out(lambda each: not wholes[each] and "Another table has the shares of a profile.")
            return
        for table, whole in wholes.items():
            is_named = self._hints.range or "calls" in self._hints.columns_on(table.region.sheet.name)
            if whole and not is_named and (whole == 1 or table.is_assumed or not all(wholes.values())):
                self.left_out[table] = _SHARES
            elif whole:
                self.doubts.append(
                    Message(
                        "The calls at {cells} add up to {whole}.",
                        "Check that they are not shares.",
                        cells=table.region.range,
                        whole=whole,
                    )
                )
        if 1 < len(self.tables) <= _MOST_COMPARED and not self._hints.range:
            self._leave_out(self._why_another_measure, even_all=True)

    def _why_another_measure(self, table: Candidate) -> AnyMessage:
        """A grid with no title may gather a column, such as "Agents", from the other tables."""
        if not table.is_assumed or len(table.calls) < FEWEST:
            return ""
        totals: dict[str, float] = {}
        for column in (each for other in self.tables if other is not table for each in other.columns):
            if column.role not in (None, "calls", "start", "date") and not column.day:
                totals[column.name] = totals.get(column.name, 0) + np.nansum(column.numbers)
        same = [name for name, total in totals.items() if total and np.isclose(total, table.calls.sum())]
        if not same:
            return ""
        return Message('It has the numbers of "{header}", which are not calls.', header=same[0])

    def _keep_one_detail(self) -> None:
        details = {each.detail for each in self._with_calls}
        detail = (
            DAYS
            if self._hints.wanted.rows_are_periods and DAYS in details
            else max(details, default=NO_STARTS)
        )
        # A table that needs a setting is never passed over for one that is no finer.
        refused = [each for each in self.tables if each.refusal and each not in self.left_out]
        if table := max((each for each in refused if each.detail >= detail), key=_weight, default=None):
            name = table.region.sheet.name
            refusal = as_message(table.refusal)
            if self._with_calls and name:
                # The fix for one sheet must not cost the others their calls.
                refusal = refusal.with_fixes_changed(lambda fix: _for_one_sheet(fix, name))
            raise self._ask(table, refusal)
        if not details:
            raise self._no_calls()
        self._leave_out(
            lambda each: each.detail != detail and "Another table places its calls better in time."
        )
        if detail == NO_STARTS:
            largest = max(self._with_calls, key=_weight)
            self._leave_out(lambda each: each is not largest and "It has no starts, and another is larger.")

    def _why_a_copy(self, table: Candidate) -> str:
        """The same calls in another shape: a grid of a list, hours of half-hours, or a sum of the sheets."""
        others = [each for each in self._with_calls if each is not table]
        alike = [[each for each in others if each.is_grid == is_grid] for is_grid in (True, False)]
        for group in (*([each] for each in others), *alike):
            size = sum(len(each.calls) for each in group)
            if min(size, 2 * len(table.calls)) < FEWEST or size % len(table.calls) or not table.calls.any():
                continue
            is_same = abs(table.calls.sum() - sum(each.calls.sum() for each in group)) < 0.01
            if is_same and size == len(table.calls):
                is_same = group[0].is_grid != table.is_grid and _merit(table) < _merit(group[0])
            # A queue may have the calls of two others by chance, but not in another shape too.
            if is_same and (len(group) == 1 or group[0].is_grid != table.is_grid):
                return "" if says(table.region.sheet.name, words.QUEUE_NAME) else _REPEATS
        return ""

    def _why_no_calls(self, table: Candidate) -> AnyMessage:
        """A header or a title that says "calls" beats a table that was only assumed to hold them."""
        if not table.is_assumed or not table.calls.any():
            return ""
        # Grids of other dates are more of the same, and no rivals.
        others = [each for each in self._with_calls if each is not table]
        rivals = [
            each for each in others if not (each.dates and table.dates and each.dates.isdisjoint(table.dates))
        ]
        stated, name = [each for each in rivals if not each.is_assumed], _name_of(table)
        is_beside = any(each.region.sheet.name == table.region.sheet.name for each in stated)
        has_name = not (is_beside and name == table.region.sheet.name)
        is_known = (
            says(name, words.QUEUE_NAME, words.VERSION, words.LONG_PERIOD) or day_in(name) or month_in(name)
        )
        if not rivals or (has_name and is_known):
            return ""
        series = [each.calls for each in (stated[:_MOST_COMPARED] or rivals[:FEWEST])]
        are_agents = any(track(table.calls, each) for each in (*series, np.concatenate(series)))
        is_unlike = bool(stated) and all(each.shape != table.shape for each in stated)
        is_vague = not has_name or names_no_queue(name) or names_a_part(name)
        if stated and (
            is_flat(table.calls) or (is_unlike and is_beside) or (are_agents and (is_unlike or is_vague))
        ):
            cause = (
                "they rise and fall with the calls, as agents do" if are_agents else "another table has calls"
            )
            return Message(
                "Nothing says that its numbers are calls, and {cause}.",
                "To plan it, name it with {fix}.",
                cause=as_message(cause),
                fix=Fix("range"),
            )
        # Beside a table that is named "Calls" or "Forecast", the others are named for their measures too.
        by_measure = any(map(_is_named_for_calls, rivals))
        if is_vague + are_agents + bool(stated) > 1 or (by_measure and not is_vague):
            self._unclear.append(table)
        elif are_agents or is_unlike:
            self.doubts.append(
                Message(
                    '"{name}" was planned as calls, though nothing says so.',
                    "If its numbers are something else, such as agents, name the other tables with {fix}.",
                    about=[name],
                    name=name,
                    fix=Fix("range"),
                )
            )
        return ""

    def _why_no_use(self, table: Candidate) -> AnyMessage:
        """A table with no calls is used if it gives what some table of calls lacks."""
        if not table.blocks or table.detail != TIMES:
            return table.refusal or "It has no calls offered."
        if not table.has("aht"):
            return ""
        header = next(block.fields["aht"][0].header for block in table.blocks if "aht" in block.fields)
        if are_factors(table.numbers("aht")) and not (
            unit_in(header) or self._hints.aht_unit or self._hints.aht_units
        ):
            return "Its numbers lie about 1, so they are factors, and not handle times."
        own = [block.fields.get("aht") for each in self._with_calls for block in each.blocks]
        is_needed = table.has("scheduled") or not all(parts and parts[0].cells.filled.all() for parts in own)
        return "" if is_needed else "It has no calls, and they have handle times of their own."

    def _no_calls(self) -> FileError:
        if not self.tables:
            return FileError(
                "It has no rows of data. Give a row of headers, then a time and calls on each row."
            )
        rest = [each for each in self.tables if each not in self.left_out and not each.blocks]
        if (shares := [each for each, why in self.left_out.items() if why == _SHARES]) and not rest:
            return self._ask(
                shares[0],
                Message(
                    "The table at {cells} cannot be planned. {why}",
                    "Multiply them by each day's calls, "
                    "or give this file as {fix} for a file of daily totals.",
                    cells=shares[0].region.range,
                    why=_SHARES,
                    fix=Fix("profile"),
                ),
            )
        table = max(rest or self.tables, key=_weight)
        headers = [each.name for each in table.columns]
        message = Message(
            "No column was recognised as the calls offered. The columns are {names}.",
            "Name it with {one}, or a column for each queue with {several}.",
            names=quoted_list(headers, 40),
            one=Fix.column("calls", HEADER),
            several=Fix.column("calls", Placeholder("ONE,OTHER")),
        )
        if sum(header.isdecimal() and int(header) <= 24 for header in headers) > 2:
            # They might as well number weeks or half-hours.
            if_hours = "If the numbers across the top are hours, type them as times, such as 08:00."
            message = join_messages([message, if_hours])
        if self._has_sheets:
            message = Message(
                "{message}", "For another sheet, give {fix}.", message=message, fix=Fix("sheet")
            )
        return self._ask(table, message)


def _weight(table: Candidate) -> tuple[int, int]:
    return table.detail, len(table.region.rows)


def _merit(table: Candidate) -> tuple[bool, ...]:
    """Of two tables with the same calls, the one that says more is planned."""
    return table.has("aht"), not table.is_assumed, not table.is_grid


def _titles_of(table: Candidate) -> list[str]:
    return [text_of(cells[0]) for cells in table.region.titles if len(cells) == 1]


def _name_of(table: Candidate) -> str:
    return next((each for each in _titles_of(table) if not meaning_of(each).role), table.region.sheet.name)


def _is_named_for_calls(table: Candidate) -> bool:
    """Whether a title or its sheet is called "Calls", "Forecast" or "Data", and not after a queue."""
    name = next(iter(_titles_of(table)), table.region.sheet.name)
    return says(name, words.SOURCE, words.MAYBE_CALLS, words.OFFERED) and names_no_queue(name)


def _why_factors(table: Candidate) -> str:
    """A queue with about one call an interval does not come this close to 1."""
    are_fractions = np.count_nonzero(table.calls % 1) > max(FEWEST, len(table.calls) / 2)
    is_about_one = are_fractions and abs(table.calls[table.calls > 0].mean() - 1) < 0.005
    return "Its numbers average 1, so they are factors, and not calls." * bool(is_about_one)


def _whole_of_shares(table: Candidate) -> int:
    blocks = [block for block in table.blocks if "calls" in block.fields]
    cells = [cell for block in blocks[:7] for cell in block.fields["calls"][0].cells.sample(9)]
    if 2 * sum(text_of(cell).endswith("%") for cell in cells) > len(cells):
        return 1
    # Whole numbers add up to 100 by design only if they do so day after day, with nothing to call them calls.
    may_be = np.count_nonzero(table.calls % 1) > FEWEST / 2 or (table.is_assumed and len(blocks) > 2)
    if table.calls.max() >= 100 or not may_be:
        return 0
    days = []
    for number, block in enumerate(blocks):
        labels = [
            block.fields[role][0].cells for role in ("date", "weekday", "queue") if role in block.fields
        ]
        labels += [split_moments(each.cells)[0] for each in block.fields.get("start", [])]
        day = np.full(len(block.rows), number)
        for label in labels:
            day = day * 1_000_003 + label.codes
        days.append(day)
    return whole_of_shares(table.calls, np.unique(np.concatenate(days), return_inverse=True)[1])
