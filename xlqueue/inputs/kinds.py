"""Define the kinds of input, each of which says how its values are read, checked and shown."""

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
from xlqueue.units import MINUTES_A_DAY

#: The longest duration that any input may have: about 11.6 days.
MAX_SECONDS = 1e6
#: Ranges include their ends. An end that is moved in by this much is left out, with its rounding errors.
END_MARGIN = 1e-9

_MINUTES_A_LEAP_YEAR = 366 * MINUTES_A_DAY


@dataclass(frozen=True)
class TextKind:
    """A kind of input that is not one number: a choice, a switch, a name, a list or a distribution."""

    #: Takes a typed value and the input's name, and returns the checked value.
    parse: Callable[[Any, str], Any]
    #: Takes a checked value, and returns it as a report shows it.
    show: Callable[[Any], str] = str


def choice(*words: str) -> TextKind:
    """Make the kind of input whose value is one of some lower-case words, typed in any case."""

    def parse(value: object, name: str) -> str:
        """Return a value stripped and in lower case, if it is then one of the allowed words.

        Otherwise raise UnreadableError, which calls the value `name` and suggests what to type.
        """
        word = str(value).strip().lower()
        if word not in words:
            raise UnreadableError(f"{name} is {quoted_value(value)}. {suggest(word, words)}")
        return word

    return TextKind(parse)


#: True or false.
SWITCH = TextKind(parse=parse_switch, show=lambda is_on: str(is_on).lower())
#: Any text, such as the name of a sheet or a file.
NAME = TextKind(parse=lambda value, name: str(value))


@dataclass(frozen=True)
class Number:
    """A kind of input that is one number within a range."""

    #: The least value allowed.
    low: float
    #: The greatest value allowed.
    high: float

    def parse(self, value: object, name: str) -> float:
        """Return the number in a value that a user gave, in the unit in which this kind of input is kept.

        Raise UnreadableError or OutOfRangeError, which calls the value `name`, if it cannot be read or is
        not allowed.
        """
        return self.check(self.read(value, name), name)

    def read(self, value: object, name: str) -> float:
        """Return the number in a typed value, without checking its range.

        Raise UnreadableError, which calls the value `name`, if it is no number or is ambiguous, as "1,200"
        is.
        """
        return parse_number(value, name, largest=self.high)

    def check(self, number: Any, name: str) -> float:
        """Return one number as it is, if it lies from `low` to `high`, ends included.

        Otherwise raise OutOfRangeError, which calls the value `name`.
        """
        if not self.allows(number):
            raise OutOfRangeError(self.complaint(number, name))
        return number

    def allows(self, values: Floats) -> Bools:
        """Tell which values lie from `low` to `high`, ends included. NaN does not."""
        return (values >= self.low) & (values <= self.high)

    def is_plain(self, values: Floats) -> Bools:
        """Tell which numbers are in range, and so need no parsing: `parse` would return them unchanged."""
        return self.allows(values)

    def show(self, number: float) -> str:
        """Return a number as a message or a report shows it, to 10 digits, such as "1,200.5"."""
        return quoted_value(float(number))

    @property
    def range_text(self) -> str:
        """Return the allowed range as a phrase for a message, such as "a number from 1 to 168"."""
        return f"a number from {self.low:,.10g} to {self.high:,.0f}"

    def complaint(self, number: float, name: str) -> str:
        """Return the message for a number out of range, such as "days is 0. Give a number from …"."""
        return f"{name} is {self.show(number)}. Give {self.range_text}."


@dataclass(frozen=True)
class Whole(Number):
    """A kind of input that is a whole number within a range."""

    #: Whether "unlimited" or "inf" may be given too. Either is read as infinity.
    may_be_unlimited: bool = False

    def read(self, value: object, name: str) -> float:
        """Return the number in a typed value, or infinity for "unlimited" where that is allowed."""
        if self.may_be_unlimited and str(value).strip().lower() in ("unlimited", "inf"):
            return math.inf
        return super().read(value, name)

    def check(self, number: Any, name: str) -> float:
        """Return one number as an int, or infinity as it is if the input `may_be_unlimited`.

        Raise OutOfRangeError, which calls the value `name`, if it is out of range or not whole.
        """
        if self.may_be_unlimited and number == math.inf:
            return math.inf
        super().check(number, name)
        if number % 1:
            raise OutOfRangeError(f"{name} is {self.show(number)}. Give a whole number.")
        return int(number)

    def is_plain(self, values: Floats) -> Bools:
        """Tell which numbers are in range and whole, and so need no parsing."""
        return self.allows(values) & (np.floor(values) == values)


@dataclass(frozen=True)
class Share(Number):
    """A kind of input that is typed as a percentage or a fraction, and kept as a fraction."""

    low: float = 0.0
    high: float = 1.0
    #: The range of bare numbers that are refused because they could mean two things. By default it is
    #: those strictly between 1 and 2, since 1.2 could be a factor or 1.2%.
    doubtful: tuple[float, float] = (1 + END_MARGIN, 2 - END_MARGIN)

    def read(self, value: object, name: str) -> float:
        """Return a share such as 0.8, 80 or "80%" as a fraction, without checking its range.

        Raise UnreadableError, which calls the value `name`, if it is no number, or has no % sign and lies in
        `doubtful`, the range of numbers that could be either a percentage or a fraction.
        """
        # A sum that should be 1 may be a little over it, and is no percentage.
        if isinstance(value, float) and 1 < value < 1 + END_MARGIN:
            value = 1.0
        return parse_share(value, name, self.doubtful)

    def is_plain(self, values: Floats) -> Bools:
        """Tell which numbers are in range and under 1, and so are surely fractions."""
        return self.allows(values) & (values < 1)

    def show(self, number: float) -> str:
        """Return a fraction as a percentage, such as "80%"."""
        return f"{number * 100:g}%"

    @property
    def range_text(self) -> str:
        """Return the allowed range as a phrase for a message, such as "a share from 0% to below 100%"."""
        stops_short_of_all = 0.999 < self.high < 1
        if stops_short_of_all:
            return "a share from 0% to below 100%"
        return f"a share from 0% to {self.high:.0%}"


#: A share for which 1% and 1.5% are everyday values, so that only a bare 1 is in doubt.
SMALL_SHARE = Share(doubtful=(1, 1))
#: A share that must be less than 100%.
SHORT_OF_ALL = Share(high=1 - END_MARGIN)


@dataclass(frozen=True)
class Duration(Number):
    """A kind of input that is a length of time, kept in seconds."""

    low: float = 0.0
    high: float = MAX_SECONDS

    def read(self, value: object, name: str) -> float:
        """Return a typed duration in seconds, without checking its range."""
        return parse_duration(value, name)

    def is_plain(self, values: Floats) -> Bools:
        """Tell which numbers are in range and at least 1, and so are surely not Excel times."""
        return self.allows(values) & (values >= 1)

    def show(self, number: float) -> str:
        """Return seconds with their unit, such as "20 s"."""
        return f"{super().show(number)} s"

    @property
    def range_text(self) -> str:
        """Return the allowed range as a phrase for a message, such as "0 to 1,000,000 seconds"."""
        return f"{self.low:g} to {self.high:,.0f} seconds"


@dataclass(frozen=True)
class Minutes(Duration):
    """The kind of input that is an interval's length, kept in minutes."""

    low: float = 1e-3
    high: float = _MINUTES_A_LEAP_YEAR

    def read(self, value: object, name: str) -> float:
        """Return a typed length of interval in minutes, without checking its range."""
        return parse_minutes(value, name)

    def show(self, number: float) -> str:
        """Return minutes with their unit, such as "30 min"."""
        return f"{quoted_value(float(number))} min"

    @property
    def range_text(self) -> str:
        """Return the fixed phrase by which a message asks for minutes above 0, and a year at most."""
        return "the interval's length in minutes: above 0, and a year at most"
