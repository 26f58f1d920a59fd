"""Each row's calls, handle time, length and goals, parsed and checked."""

import math
import re
from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from xlqueue.errors import XlqueueError
from xlqueue.inputs.declarations import BY_ROW, INPUTS
from xlqueue.inputs.distribution_text import parse_patience
from xlqueue.inputs.durations import SECONDS_IN, parse_minutes
from xlqueue.inputs.kinds import Duration, Number, Share
from xlqueue.inputs.numbers import number_in
from xlqueue.inputs.words import counted, plain_text, words_of
from xlqueue.messages import AnyMessage
from xlqueue.numerics.arrays import Bools, Floats
from xlqueue.reading.cells.column import Cell, Column, text_of
from xlqueue.reading.cells.durations import read_typed_durations, unit_in
from xlqueue.reading.cells.kinds import Kind, kind_of
from xlqueue.reading.cells.numbers import Decimals, evident_decimal, is_nothing, read_numbers, without_words
from xlqueue.reading.cells.parsed import Parsed, unreadable
from xlqueue.reading.hints import Hints
from xlqueue.reading.rows.handle_times import HandleTimes
from xlqueue.reading.rows.records import Records, RoleCells, RowQueues

_CLOSED = ("closed", "cerrado", "fechado", "geschlossen", "ferme")
#: A target and its answer time together, such as 80/20.
_PAIR = re.compile(r"(\d[\d.,]*) ?%? ?(?:/|in|within|en|em) ?(\d+) ?(?:s|secs?|seconds)?")
_MARKS = {"point": ".", "comma": ","}


class Numbers:
    """Arrays by role, with NaN where a row has no value. A bad cell gives its row a problem."""

    def __init__(self, records: Records, hints: Hints) -> None:
        self.records, self._hints = records, hints
        samples = (
            cell
            for role in ("calls", "aht", "target", "shrinkage")
            for each in records.gather(role)
            for cell in each.cells.sample()
        )
        self.decimals = Decimals(
            _MARKS.get(hints.decimal or ""),
            evident_decimal(samples),
            records.blocks[0].sheet.usual_decimal,
        )
        self.matters: Bools = np.ones(records.size, dtype=bool)
        self.calls = self._calls()
        # What else a row holds makes no difference where there are no calls.
        self.matters = self.calls != 0

    def goals_and_lengths(self) -> dict[str, Floats]:
        by_role = {
            "calls": self.calls,
            "minutes": self._read("minutes", _parse_minutes),
            "within": self._within(),
            "scheduled": self._read("scheduled", self._parse_counts),
        }
        for role, declared in BY_ROW.items():
            if role not in (*by_role, "aht", "patience") and self.records.has(role):
                by_role[role] = self._read(role, partial(self._parse_as, declared.number))
        return by_role

    def handle_times(self, queues: RowQueues) -> Floats:
        return self._checked(
            "aht", HandleTimes(self.records, self.calls, queues, self._hints, self.decimals).read()
        )

    def _parse_as(self, kind: Number, source: RoleCells) -> Parsed:
        if isinstance(kind, Share):
            return _parse_shares(kind, source)
        if isinstance(kind, Duration):
            return read_typed_durations(source.cells, source.header, None, self.decimals)
        return self._parse_counts(source)

    def _read(self, role: str, parse: Callable[[RoleCells], Parsed]) -> Floats:
        return self._checked(role, ((source, parse(source)) for source in self.records.gather(role)))

    def _checked(self, role: str, columns: Iterable[tuple[RoleCells, Parsed]]) -> Floats:
        records = self.records
        values = np.full(records.size, math.nan)
        for source, parsed in columns:
            before = values[source.rows]
            records.refuse_unparsed(parsed, role, source.rows, self.matters[source.rows], source.part)
            values[source.rows] = np.where(
                np.isnan(before), parsed.values, before + np.nan_to_num(parsed.values)
            )
        if role == "aht":
            values[values == 0] = math.nan  # Exports give 0 where no call was handled.
        declared = INPUTS["agents" if role == "scheduled" else role]
        wrong = ~np.isnan(values) & ~declared.number.allows(values)
        for row in np.flatnonzero(wrong & self.matters).tolist():
            records.refuse(row, role, declared.number.complaint(values[row], declared.name))
        values[wrong] = math.nan
        return values

    def _parse_counts(self, source: RoleCells) -> Parsed:
        cells = without_words(source.cells, _CLOSED)
        if self._hints.wanted.calls_are_relative:
            cells = cells.converted(lambda cell: cell.rstrip(" %") if isinstance(cell, str) else cell)
        return read_numbers(cells, source.header, self.decimals)

    def _calls(self) -> Floats:
        records = self.records
        calls = self._read("calls", self._parse_counts)
        self.blank = blank = np.isnan(calls) & records.is_sound
        if blank.any():
            calls[blank] = 0.0
            records.remarks.say(f"Blank calls were taken as zero in {counted(int(blank.sum()), 'row')}.")
        if not records.problems and not (calls > 0).any():
            records.remarks.warn(
                f'"{records.header("calls")}" has no calls at all. Check that it is the right column.'
            )
        return calls

    def _within(self) -> Floats:
        within = self._read("within", partial(self._parse_as, INPUTS["within"].number))
        for source in self.records.gather("target"):
            in_header = re.search(r"\b(\d+) (s|secs?|seconds|seg|sek)\b", words_of(source.header))
            default = float(in_header[1]) if in_header else math.nan
            paired = source.cells.map(
                lambda cell: float(pair[2]) if (pair := _pair(cell)) else math.nan, float
            )
            own = within[source.rows]
            within[source.rows] = np.where(np.isnan(own), np.where(np.isnan(paired), default, paired), own)
        return within

    def patience(self) -> NDArray[np.object_]:
        laws = np.full(self.records.size, None, dtype=object)
        for source in self.records.gather("patience"):
            seconds = read_typed_durations(source.cells, source.header, None, self.decimals)
            self.records.remarks.warn(*seconds.assumed)
            laws[source.rows] = self._laws(source, seconds)
        return laws

    def _laws(self, source: RoleCells, seconds: Parsed) -> NDArray[np.object_]:
        cells: Column = source.cells
        mean = np.zeros(len(cells.values))
        mean[cells.codes] = seconds.values
        laws = np.full(len(cells.values), None, dtype=object)
        reasons: dict[int, AnyMessage] = {}
        for code, cell in enumerate(cells.values):
            try:
                if code in seconds.reasons and number_in(cell) is not None:
                    reasons[code] = seconds.reasons[code]
                elif not is_nothing(cell):
                    laws[code] = parse_patience(cell if math.isnan(mean[code]) else float(mean[code]))
            except XlqueueError as error:
                is_error = kind_of(cell) == Kind.ERROR
                cause = unreadable(source.header, cell, "a patience") if is_error else error
                reasons[code] = cause.message
        self.records.refuse_unparsed(
            Parsed(cells, seconds.values, reasons), "patience", source.rows, self.matters[source.rows]
        )
        return laws[cells.codes]


def _pair(cell: Cell) -> re.Match[str] | None:
    return _PAIR.fullmatch(plain_text(cell)) if isinstance(cell, str) else None


def _parse_shares(kind: Share, source: RoleCells) -> Parsed:
    def parse(cell: Cell) -> float:
        if is_nothing(cell):
            return math.nan
        text = pair[1] if (pair := _pair(cell)) else plain_text(text_of(cell))
        number = number_in(text.rstrip(" %"), "," if "," in text else ".")
        if number is None:
            raise unreadable(source.header, cell, "a share such as 80%")
        return number / 100 if text.endswith("%") else kind.read(number, source.header)

    return Parsed.of(source.cells, parse)


def _parse_minutes(source: RoleCells) -> Parsed:
    unit = unit_in(source.header)

    def parse(cell: Cell) -> float:
        if is_nothing(cell):
            return math.nan
        number = number_in(cell)
        # Without a unit, 900 and 1800 are seconds: no interval is that many minutes long.
        if number is not None and (unit in ("s", "h") or (number in (900, 1800, 3600) and not unit)):
            return number * SECONDS_IN[unit or "s"] / 60
        return parse_minutes(cell, source.header)

    return Parsed.of(source.cells, parse)
