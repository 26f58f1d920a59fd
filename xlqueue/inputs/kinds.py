"""The kinds of input: how a value of each is read, checked and shown."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlqueue.errors import OutOfRangeError, UnreadableError
from xlqueue.inputs.durations import parse_duration, parse_minutes
from xlqueue.inputs.numbers import parse_number, parse_share, parse_switch
from xlqueue.inputs.words import quoted_value, suggest
from xlqueue.numerics.arrays import Bools, Floats

MAX_SECONDS = 1e6


@dataclass(frozen=True)
class TextKind:
    """What is not a number: a choice, a switch, a name or a distribution."""

    parse: Callable[[Any, str], Any]
    show: Callable[[Any], str] = str


def choice(*words: str) -> TextKind:
    def parse(value: object, name: str) -> str:
        word = str(value).strip().lower()
        if word not in words:
            raise UnreadableError(f"{name} is {quoted_value(value)}. {suggest(word, words)}")
        return word

    return TextKind(parse)


SWITCH = TextKind(parse_switch, lambda value: str(value).lower())
NAME = TextKind(lambda value, _: str(value))


@dataclass(frozen=True)
class Number:
    low: float
    high: float

    def read(self, value: object, name: str) -> float:
        return parse_number(value, name, self.high)

    def show(self, number: float) -> str:
        return quoted_value(float(number))

    @property
    def range_text(self) -> str:
        return f"a number from {self.low:,.10g} to {self.high:,.0f}"

    def allows(self, values: Floats) -> Bools:
        return (values >= self.low) & (values <= self.high)

    def is_plain(self, values: Floats) -> Bools:
        """Where `parse` would give a number back as it is, so that a whole range can skip it."""
        return self.allows(values)

    def complaint(self, number: float, name: str) -> str:
        return f"{name} is {self.show(number)}. Give {self.range_text}."

    def check(self, number: Any, name: str) -> float:
        if not self.allows(number):
            raise OutOfRangeError(self.complaint(number, name))
        return number

    def parse(self, value: object, name: str) -> float:
        return self.check(self.read(value, name), name)


@dataclass(frozen=True)
class Whole(Number):
    may_be_unlimited: bool = False

    def read(self, value: object, name: str) -> float:
        if self.may_be_unlimited and str(value).strip().lower() in ("unlimited", "inf"):
            return math.inf
        return super().read(value, name)

    def is_plain(self, values: Floats) -> Bools:
        return self.allows(values) & (np.floor(values) == values)

    def check(self, number: Any, name: str) -> float:
        if self.may_be_unlimited and number == math.inf:
            return math.inf
        if super().check(number, name) % 1:
            raise OutOfRangeError(f"{name} is {self.show(number)}. Give a whole number.")
        return int(number)


@dataclass(frozen=True)
class Share(Number):
    low: float = 0.0
    high: float = 1.0
    #: Bare numbers that could mean two things. By default, such as 1.2: a factor, or 1.2%.
    doubtful: tuple[float, float] = (1 + 1e-9, 2 - 1e-9)

    def read(self, value: object, name: str) -> float:
        # A sum that should be 1 may be a little over it, and is no percentage.
        if isinstance(value, float) and 1 < value < 1 + 1e-9:
            value = 1.0
        return parse_share(value, name, self.doubtful)

    def show(self, number: float) -> str:
        return f"{number * 100:g}%"

    @property
    def range_text(self) -> str:
        return f"a share from 0% to {'below ' * (0.999 < self.high < 1)}{self.high:.0%}"

    def is_plain(self, values: Floats) -> Bools:
        return self.allows(values) & (values < 1)


#: A share for which 1% and 1.5% are everyday values, so that only a bare 1 is in doubt.
SMALL_SHARE = Share(doubtful=(1, 1))
SHORT_OF_ALL = Share(high=1 - 1e-9)


@dataclass(frozen=True)
class Duration(Number):
    """In seconds."""

    low: float = 0.0
    high: float = MAX_SECONDS

    def read(self, value: object, name: str) -> float:
        return parse_duration(value, name)

    def show(self, number: float) -> str:
        return f"{super().show(number)} s"

    @property
    def range_text(self) -> str:
        return f"{self.low:g} to {self.high:,.0f} seconds"

    def is_plain(self, values: Floats) -> Bools:
        return self.allows(values) & (values >= 1)


@dataclass(frozen=True)
class Minutes(Duration):
    """An interval's length, in minutes."""

    low: float = 1e-3
    high: float = 366 * 24 * 60

    def read(self, value: object, name: str) -> float:
        return parse_minutes(value, name)

    def show(self, number: float) -> str:
        return f"{quoted_value(float(number))} min"

    @property
    def range_text(self) -> str:
        return "the interval's length in minutes: above 0, and a year at most"
