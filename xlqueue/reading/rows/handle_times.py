"""Columns of handle times: their units, whether they are totals, and whether they are plausible."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlqueue.errors import FileError
from xlqueue.inputs.durations import SECONDS_IN
from xlqueue.inputs.words import plain_text, words_of
from xlqueue.messages import HEADER, Fix, Message, Placeholder, as_message, join_messages
from xlqueue.numerics.arrays import Floats, Ints
from xlqueue.reading.cells.column import text_of
from xlqueue.reading.cells.durations import (
    names_dotted_minutes,
    names_hours_and_minutes,
    read_typed_durations,
    unit_in,
)
from xlqueue.reading.cells.numbers import Decimals, numbers_in, read_numbers, without_words
from xlqueue.reading.cells.parsed import Parsed
from xlqueue.reading.hints import Hints
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import says
from xlqueue.reading.roles.evidence import are_factors
from xlqueue.reading.rows.records import Records, RoleCells, RowQueues
from xlqueue.reading.rows.total_times import (
    PLAUSIBLE,
    PLAUSIBLE_IF_NAMED,
    HandleTimeGroup,
    divisor_of,
    says_total,
    typical_of,
)

_UNIT_NAMES = {"s": "seconds", "min": "minutes", "ms": "milliseconds", "h": "hours"}
_MISSING = ("n/a", "na", "n.a.", "nan", "n/d", "k.a.")


def likely_unit(number: float) -> str | None:
    fitting = (
        unit for unit in ("s", "min", "ms") if PLAUSIBLE[0] <= number * SECONDS_IN[unit] <= PLAUSIBLE[1]
    )
    return next(fitting, None)


class HandleTimes:
    def __init__(
        self, records: Records, calls: Floats, queues: RowQueues, hints: Hints, decimals: Decimals
    ) -> None:
        self._records, self._calls, self._queues = records, calls, queues
        self._hints, self._decimals = hints, decimals
        self._given = queues.by_name(hints.queue_aht, hints.aht)

    def read(self) -> Iterator[tuple[RoleCells, Parsed]]:
        """A column that is in doubt is refused, unless a handle time was given to use instead."""
        records, found = self._records, [self._parse(each) for each in self._sources()]
        refused = np.zeros(records.size, dtype=bool)
        for times in found:
            try:
                # Hold and wrap-up, which are added to talk time, may be of any length.
                if not times.source.part:
                    times = self._checked(self._averaged(times, found), found)
            except FileError as error:
                rows = times.source.rows
                if np.isnan(self._given[rows]).any() and not self._hints.wanted.calls_are_relative:
                    raise
                refused[rows] = True
                records.remarks.warn(
                    Message(
                        "The handle time that you gave was used, and not the column. {reason}",
                        about=[times.source.header],
                        reason=error.message,
                    )
                )
            if not refused[times.source.rows].any():
                yield times.source, times.parsed

    def _sources(self) -> list[RoleCells]:
        """Each header's cells, split where the user gave some of them a unit of their own."""
        records, units = (
            self._records,
            {plain_text(name): unit for name, unit in self._hints.aht_units.items()},
        )
        sources = list(records.gather("aht"))
        names = (*self._queues.names, *records.sheets.values, *(each.header for each in sources))
        for name in units.keys() - {plain_text(text_of(each)) for each in names}:
            raise FileError(
                Message(
                    '{fix} names "{name}", which is no queue, sheet or column of handle times.',
                    fix=Fix("aht_unit"),
                    name=name,
                )
            )
        if not units:
            return sources
        own = np.array([units.get(plain_text(name), "") for name in self._queues.names])[self._queues.index]
        own = np.where(
            own == "", records.sheets.map(lambda name: units.get(plain_text(str(name)), ""), "U3"), own
        )
        split = []
        for source in sources:
            for unit in np.unique(own[source.rows]).tolist():
                rows, unit = own[source.rows] == unit, unit or units.get(plain_text(source.header))
                split.append(
                    replace(source, rows=source.rows[rows], cells=source.cells.take(rows), unit=unit)
                )
        return split

    def _parse(self, source: RoleCells) -> HandleTimeGroup:
        records, cells = self._records, without_words(source.cells, _MISSING)
        bare, given = numbers_in(cells), source.unit or self._hints.aht_unit
        unit = given or unit_in(source.header) or self._unit_of_genesys(source, bare)
        times = HandleTimeGroup(
            source, read_typed_durations(cells, source.header, unit, self._decimals), unit, bare
        )
        if (handled := records.column("handled").take(source.rows)).filled.any():
            return times.divided(read_numbers(handled, records.header("handled"), self._decimals).values)
        return times if given == "s" else self._undo_hours(times)

    def _unit_of_genesys(self, source: RoleCells, bare: Floats) -> str | None:
        """Milliseconds, under Genesys Cloud's headers, unless somebody has turned them into seconds."""
        headers = {words_of(self._records.header(role)) for role in ("calls", "start", "queue")}
        is_genesys = "offer" in headers or {"interval start", "queue name"} <= headers
        if not is_genesys or words_of(source.header) not in ("avg handle", "total handle"):
            return None
        seconds = read_typed_durations(source.cells, source.header, "ms").values[~np.isnan(bare)]
        if not typical_of(seconds) * 1000 > PLAUSIBLE[1]:
            return None
        self._records.remarks.say("The columns are those of Genesys Cloud, which gives milliseconds.")
        return "ms"

    def _undo_hours(self, times: HandleTimeGroup) -> HandleTimeGroup:
        """Excel keeps a typed 5:30 as five and a half hours."""
        header, values, is_clock = times.source.header, times.parsed.values, np.isnan(times.bare)
        clocks = values[is_clock & (values > 0)]
        are_hours = names_hours_and_minutes(header) or says_total(header)
        if are_hours or not typical_of(clocks) >= PLAUSIBLE[1] or (clocks % 60).any():
            return times
        hours, minutes = divmod(int(clocks[0] // 60), 60)
        self._records.remarks.warn(
            Message(
                '"{header}" has times such as {hours}:{minutes:02}, which Excel keeps as hours and minutes. '
                "They were taken as minutes and seconds.",
                "If they really are hours, retype them as seconds.",
                about=[header],
                header=header,
                hours=hours,
                minutes=minutes,
            )
        )
        return replace(times, parsed=replace(times.parsed, values=np.where(is_clock, values / 60, values)))

    def _averaged(self, times: HandleTimeGroup, found: list[HandleTimeGroup]) -> HandleTimeGroup:
        rows, is_unit_given = times.source.rows, bool(times.source.unit or self._hints.aht_unit)
        counts = divisor_of(self._records, times, self._calls[rows], self._queues.index[rows], is_unit_given)
        if counts is None:
            return times
        # The parts that are added to a total are totals too.
        for at, each in enumerate(found):
            if each.source.part and np.array_equal(each.source.rows, rows):
                found[at] = each.divided(counts)
        return times.divided(counts)

    def _checked(self, times: HandleTimeGroup, found: list[HandleTimeGroup]) -> HandleTimeGroup:
        source, seconds = times.source, times.parsed.values
        if self._hints.aht and times.parsed.bad.sum() > times.source.cells.filled.sum() / 2:
            raise FileError(times.parsed.reason(int(times.parsed.bad.argmax())))
        if math.isnan(typical := typical_of(seconds)):
            return times
        at = int(np.nanargmin(np.abs(seconds - typical)))
        is_bare, example = not math.isnan(times.bare[at]), text_of(times.parsed.column[at])
        low, high = PLAUSIBLE if times.unit is None and is_bare else PLAUSIBLE_IF_NAMED
        if self._hints.aht_unit and not source.unit:
            self._check_shared_unit(times, found)
        elif not source.unit and not low <= typical <= high:
            raise FileError(
                Message(
                    'The handle times in "{header}" are about "{example}", which '
                    "is {typical:,.6g} seconds and seems wrong.",
                    "{cure}",
                    header=source.header,
                    example=example,
                    typical=typical,
                    cure=self._cure(times, found, times.bare[at]),
                )
            )
        is_time = not is_bare or (
            not times.unit and (times.bare[at] < 1 or names_dotted_minutes(source.header))
        )
        form = "lengths of time" if is_time else _UNIT_NAMES[times.unit or "s"]
        self._records.remarks.say(
            Message(
                'Handle times in "{header}" are {form}, typically {typical:,.0f} s.',
                about=[source.header],
                header=source.header,
                form=as_message(form),
                typical=typical,
            )
        )
        self._records.learnt.units.setdefault(source.header, []).append(form)
        return times

    def _by_queue(self, found: list[HandleTimeGroup]) -> Iterator[tuple[str, HandleTimeGroup, Ints]]:
        """Each queue's rows of each column, under the name that `--aht-unit` would know them by."""
        for times in found:
            index = self._queues.index[times.source.rows]
            order = np.argsort(index, kind="stable")
            for rows in np.split(order, np.flatnonzero(np.diff(index[order])) + 1):
                is_whole = (
                    len(rows) == len(index)
                    and sum(each.source.header == times.source.header for each in found) == 1
                )
                if not times.source.part and not times.source.unit and (times.bare[rows] > 0).any():
                    yield times.source.header if is_whole else self._queues.names[index[rows[0]]], times, rows

    def _fix_for_units(self, units: dict[str, str]) -> Fix:
        """Return the fix that gives these units, by queue or header, and keeps those already given."""
        pairs = (f"{name}={unit}" for name, unit in (dict(self._hints.aht_units) | units).items())
        return Fix("aht_unit", ", ".join(pairs))

    def _cure(self, times: HandleTimeGroup, found: list[HandleTimeGroup], number: float) -> Message:
        """Advice that is safe to follow: a unit is offered for all only if it suits all."""
        unit = None if times.unit is None and are_factors(times.bare) else likely_unit(number)
        if not unit:
            return Message(
                "Retype them as seconds, or give one for all rows with {aht}. "
                "If they are right as they are, confirm their unit with {unit}: s, min or ms.",
                aht=Fix("aht", Placeholder("SECONDS")),
                unit=Fix("aht_unit", Placeholder("UNIT")),
            )
        units = {}
        for name, each, rows in self._by_queue(found):
            is_right = PLAUSIBLE[0] <= typical_of(each.parsed.values[rows]) <= PLAUSIBLE[1]
            units[name] = "" if is_right else likely_unit(typical_of(each.bare[rows])) or unit
        fix = Fix("aht_unit", unit)
        if set(units.values()) - {unit} or self._hints.aht_units:
            fix = self._fix_for_units({name: each for name, each in units.items() if each})
        seconds = number * SECONDS_IN[unit]
        cure = Message(
            "Say what the numbers are in: most likely {fix}, which makes them {seconds:,.0f} s.",
            fix=fix,
            seconds=seconds,
        )
        if (
            unit == "ms"
            and not says(times.source.header, words.AVERAGE, words.AHT)
            and not self._records.has("handled")
        ):
            if_totals = Message(
                "If they are totals of each interval instead, give {fix}.", fix=Fix.column("handled", HEADER)
            )
            return join_messages([cure, if_totals])
        return cure

    def _check_shared_unit(self, times: HandleTimeGroup, found: list[HandleTimeGroup]) -> None:
        """A unit that was given for the sake of one queue or table must not spread to another."""
        units, spoilt = {}, []
        for name, each, rows in self._by_queue(found):
            seconds, own = typical_of(each.parsed.values[rows]), unit_in(each.source.header) or "s"
            is_right_alone = PLAUSIBLE[0] <= typical_of(each.bare[rows]) * SECONDS_IN[own] <= PLAUSIBLE[1]
            if is_right_alone and not 1 <= seconds <= PLAUSIBLE[1]:
                spoilt += [(name, seconds)] * (each.source is times.source)
            else:
                units[name] = self._hints.aht_unit or ""
        if spoilt and units:
            name, seconds = spoilt[0]
            raise FileError(
                Message(
                    'The unit {unit} would make the handle times of "{name}" {seconds:,.6g} s.',
                    "Give it only where it is meant: {fix}.",
                    unit=self._hints.aht_unit,
                    name=name,
                    seconds=seconds,
                    fix=self._fix_for_units(units),
                )
            )
