"""Read and write distribution text, such as lognormal(120, scv=1).

Users keep this text in workbooks and settings files, so its meaning must never change.
"""

import math
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from xlqueue.errors import OutOfRangeError, UnreadableError, XlqueueError
from xlqueue.inputs.distribution_parameters import build_distribution
from xlqueue.inputs.durations import parse_duration, stated_seconds
from xlqueue.inputs.numbers import parse_number, parse_share
from xlqueue.inputs.words import quoted_value, suggest
from xlqueue.messages import Fix, Message
from xlqueue.queueing.distributions import Curve, Exponential, Law, Uniform


class FamilySyntax(NamedTuple):
    """How the text of one family of distributions is written."""

    #: Valid text, for messages and the reference.
    example: str
    #: The names that may stand before an equals sign. A curve has points instead.
    parameters: tuple[str, ...]


FAMILIES = {
    "exponential": FamilySyntax("exponential(120)", ("mean", "median")),
    "lognormal": FamilySyntax("lognormal(120, scv=1)", ("mean", "median", "scv", "sd")),
    "gamma": FamilySyntax("gamma(120, scv=0.5)", ("mean", "median", "scv", "sd")),
    "erlang": FamilySyntax("erlang(120, k=2)", ("mean", "median", "k", "scv", "sd")),
    "weibull": FamilySyntax("weibull(150, shape=0.6)", ("mean", "median", "shape", "scv", "sd")),
    "hyperexponential": FamilySyntax(
        "hyperexponential(120, scv=3)", ("mean", "median", "scv", "sd", "quick")
    ),
    "uniform": FamilySyntax("uniform(low=30, high=200)", ("mean", "median", "low", "high", "scv", "sd")),
    "fixed": FamilySyntax("fixed(90)", ("mean", "median")),
    "curve": FamilySyntax("curve(10:0.96, 60:0.82, 300:0.52)", ()),
}

#: The most characters that a cell of Excel holds.
_LONGEST_TEXT = 32_767
#: The parameters that are lengths of time.
_TIME_PARAMETERS = ("mean", "median", "sd", "low", "high")
#: The parameters that each set how widely a distribution is spread.
_SPREAD_PARAMETERS = ("scv", "sd", "k", "shape")
_PARAMETERS_THAT_MAY_BE_ZERO = ("low", "scv", "sd")
_FAMILIES_WITHOUT_SPREAD = ("exponential", "fixed")

_DISTRIBUTION = re.compile(
    r"""
    (?P<family> [a-z] [a-z -]* )            # lognormal or log-normal
    (?: \( (?P<arguments> .* ) \) )?        # (120, scv=1), which may be left out
    """,
    re.DOTALL | re.VERBOSE,
)
_ARGUMENT_SEPARATOR = re.compile(r"[,;]")
_SPACE_OR_HYPHEN = re.compile(r"[\s-]")


def parse_patience(value: object) -> Law:
    """Return the distribution of callers' patience from text such as "lognormal(120, scv=1)".

    A duration, such as 120 (seconds) or "2:00", is the mean of an exponential. Raise OutOfRangeError for a
    duration of 0 or an impossible parameter, and UnreadableError for a value that cannot be read.
    """
    if isinstance(value, str) and value.strip()[:1].isalpha():
        return _parse_named(value, "patience")
    mean = parse_duration(value, "patience")
    if mean == 0:
        message = Message(
            "patience is 0.",
            "Leave it out if nobody hangs up, or give {balk} if nobody waits.",
            balk=Fix("balk", 1),
        )
        raise OutOfRangeError(message)
    try:
        return Exponential(mean)
    except XlqueueError as error:
        raise _naming_the_value(error, "patience", value) from None


def parse_shape(text: object) -> Law:
    """Return a distribution of mean 1 from text that leaves the mean out, such as lognormal(scv=2).

    This is the input aht_shape. Raise UnreadableError for a value that is not text, for a curve, and for
    text that gives a mean, median or sd.
    """
    if not isinstance(text, str):
        raise UnreadableError(
            f'aht_shape is {quoted_value(text)}. Give text such as "lognormal(scv=2)" or "fixed()".'
        )
    return _parse_named(text, "aht_shape", is_shape=True)


# A column of a file or a sheet mostly repeats a few texts.
@lru_cache(maxsize=4096)
def _parse_named(text: str, name: str, is_shape: bool = False) -> Law:
    """Return the distribution that text such as "lognormal(120, scv=1)" describes, in seconds.

    With `is_shape`, the text must leave the mean out, and the result has a mean of 1. The message of any
    error starts with `name`, which is what to call the input, and the text.
    """
    try:
        family, arguments = _split_text(text)
        if is_shape:
            return _read_shape(family, arguments)
        if family == "curve":
            return _read_curve(arguments)
        return _check_and_build(family, _read_parameters(family, arguments))
    except XlqueueError as error:
        raise _naming_the_value(error, name, text) from None


def _naming_the_value(error: XlqueueError, name: str, value: object) -> XlqueueError:
    """Return an error of the same class, whose message first says which input had which value."""
    message = Message(
        "{name} is {value}. {reason}", name=name, value=quoted_value(value), reason=error.message
    )
    return type(error)(message)


def _split_text(text: str) -> tuple[str, list[str]]:
    """Split text such as "Lognormal(120, scv=1)" into family and arguments: "lognormal", ["120", "scv=1"].

    Both are in lower case. Raise UnreadableError for text of another form, or an unknown family.
    """
    found = _DISTRIBUTION.fullmatch(text.strip().lower()) if len(text) <= _LONGEST_TEXT else None
    if not found:
        raise UnreadableError('Write a distribution like this: "lognormal(120, scv=1)".')
    parts = _ARGUMENT_SEPARATOR.split(found["arguments"] or "")
    arguments = [part.strip() for part in parts if part.strip()]
    return family_named(found["family"]), arguments


def family_named(name: str) -> str:
    """Return the key of `FAMILIES` for a typed name: "lognormal" for "Log-Normal".

    Case, spaces and hyphens are ignored. Raise UnreadableError, with a suggestion, for an unknown name.
    """
    family = _SPACE_OR_HYPHEN.sub("", name.lower())
    if family not in FAMILIES:
        raise UnreadableError(
            f"{quoted_value(name.strip())} is not a distribution. {suggest(family, FAMILIES)}"
        )
    return family


def _read_shape(family: str, arguments: list[str]) -> Law:
    """Return a family's distribution of mean 1, from arguments such as ["scv=2"].

    A uniform's low and high are scaled to that mean. Raise UnreadableError for the family "curve", and for
    arguments that give a mean, median or sd.
    """
    if family == "curve":
        raise UnreadableError("A curve describes patience only. Use a family such as lognormal(scv=2).")
    parameters = _read_parameters(family, arguments)
    if parameters.keys() & {"mean", "median", "sd"}:
        raise UnreadableError(
            'Leave out the mean, which is the AHT, and give the spread as scv: "lognormal(scv=2)".'
        )
    if "high" in parameters:
        uniform = _check_and_build(family, parameters)
        return uniform.scaled(1 / uniform.mean)
    return _check_and_build(family, {"mean": 1.0, **parameters})


def _read_parameters(family: str, arguments: list[str]) -> dict[str, float]:
    """Return the numbers in arguments such as ["2 min", "scv=1"] by parameter, with times in seconds.

    The first argument may go without a name, and is then the mean. Raise UnreadableError for a later one
    with no name, a name that the family does not take, and a repeat.
    """
    known = FAMILIES[family].parameters
    parameters: dict[str, float] = {}
    for position, argument in enumerate(arguments):
        name, _, value = argument.rpartition("=")
        name = name.strip()
        if not name:
            if position > 0:
                raise UnreadableError(
                    f"Only the mean, which comes first, goes without a name. {_how_to_write(family)}"
                )
            name = "mean"
        if name not in known:
            raise UnreadableError(f"{family} takes no {quoted_value(name)}. {suggest(name, known)}")
        if name in parameters:
            raise UnreadableError(f"It gives {name} twice. Give it once.")
        read = _read_seconds if name in _TIME_PARAMETERS else _read_number
        parameters[name] = read(value.strip(), name)
    return parameters


def _how_to_write(family: str) -> str:
    """Return a sentence that shows an example of a family's text."""
    return f'Write it like "{FAMILIES[family].example}", with points for decimals.'


def _read_number(value: object, name: str) -> float:
    """Return a number from inside distribution text, where a point is always a decimal point.

    Raise UnreadableError, which calls the value `name`, if it is no number.
    """
    return parse_number(value, name, largest=0)


def _read_seconds(text: str, name: str) -> float:
    """Return the seconds in a duration inside distribution text, such as "120", "2 min" or "2:00".

    A number with no unit is always seconds, and never Excel's fraction of a day. Raise UnreadableError,
    which calls the value `name`, if it is no duration.
    """
    try:
        return _read_number(text, name)
    except UnreadableError:
        # The first takes every point for a decimal point. The second explains text that is no duration.
        return stated_seconds(text, name) or parse_duration(text, name)


def _check_and_build(family: str, parameters: Mapping[str, float]) -> Law:
    """Check a family's parameters, whose times are in seconds, and return the distribution they define.

    Raise OutOfRangeError for a parameter of 0 or less, though low, scv and sd may be 0. Raise
    UnreadableError if one is missing, or one too many is given.
    """
    for name, number in parameters.items():
        is_too_low = number < 0 if name in _PARAMETERS_THAT_MAY_BE_ZERO else number <= 0
        if is_too_low:
            raise OutOfRangeError(f"Its {name} is {number:g}. Give one above 0.")
    if not _is_complete(family, set(parameters)):
        raise UnreadableError(f"A number is missing, or one too many is given. {_how_to_write(family)}")
    return build_distribution(family, parameters)


def _is_complete(family: str, names: set[str]) -> bool:
    """Tell whether these parameters define one distribution of a family, with none to spare.

    That takes low and high alone, or else a mean or a median with exactly one of scv, sd, k and shape.
    Exponential and fixed take none of those four, and a median cannot go with sd.
    """
    if names & {"low", "high"}:
        return names == {"low", "high"}
    # A median is met by scaling the distribution, which would change its sd.
    if names >= {"median", "sd"}:
        return False
    averages = names & {"mean", "median"}
    spreads = names.intersection(_SPREAD_PARAMETERS)
    spreads_needed = 0 if family in _FAMILIES_WITHOUT_SPREAD else 1
    return len(averages) == 1 and len(spreads) == spreads_needed


def _read_curve(points: list[str]) -> Curve:
    """Return a patience curve from points such as "60:0.82": a time, and the share who would wait so long.

    A time with no unit is in seconds. Raise UnreadableError if there are no points, or one has no colon.
    """
    if not points or not all(":" in point for point in points):
        raise UnreadableError(f"Each point is seconds:share. {_how_to_write('curve')}")
    times = []
    typed_shares = []
    for point in points:
        # The time may have a colon of its own, as in 1:00:82%.
        time, _, share = point.rpartition(":")
        times.append(_read_seconds(time, "A time"))
        typed_shares.append(share)
    return build_curve(times, parse_shares(typed_shares))


def parse_shares(values: Sequence[object]) -> list[float]:
    """Return the typed shares of a patience curve, such as "96%", 96 or 0.96, as fractions in order.

    If the first is a number over 1 with no % sign, every number with no % sign is a percentage, even 0.5.
    """
    shares = [parse_share(value, "A share") for value in values]
    is_bare = [not str(value).strip().endswith("%") for value in values]
    if is_bare[0] and _read_number(values[0], "A share") > 1:
        for position, value in enumerate(values):
            if is_bare[position]:
                shares[position] = _read_number(value, "A share") / 100
    return shares


def build_curve(times: list[float], shares: list[float]) -> Curve:
    """Build a patience curve from times in seconds, and the fraction of callers who would wait each out.

    Every curve starts from 100% at 0 s, so that point may be given or left out. Raise OutOfRangeError if it
    is given with another share.
    """
    if times[0] != 0:
        return Curve(tuple(times), tuple(shares))
    if shares[0] != 1:
        message = Message(
            "A curve starts from 100% at 0 s.",
            "Give {balk} for callers who hang up at once.",
            balk=Fix("balk"),
        )
        raise OutOfRangeError(message)
    return Curve(tuple(times[1:]), tuple(shares[1:]))


def describe(family: str, mean: float, sd: float) -> str:
    """Return distribution text, such as "gamma(120, sd=60)", for a family, a mean and an sd in seconds.

    `sd` is NaN if it is not given, which only exponential and fixed allow. Raise UnreadableError for the
    family "curve" or a missing sd, and OutOfRangeError for a mean or an sd that the family cannot have.
    """
    if family == "curve":
        raise UnreadableError("A curve has points, not a mean. Use CC_CURVE.")
    if family in _FAMILIES_WITHOUT_SPREAD:
        implied_sd = mean if family == "exponential" else 0.0
        # The margin allows for rounding, and a NaN passes.
        if abs(sd - implied_sd) > 1e-9 * mean:
            raise OutOfRangeError(
                f"With this mean, {family} has an sd of {implied_sd:g}. Leave sd out, or choose gamma."
            )
        text = f"{family}({mean:.12g})"
    elif math.isnan(sd):
        raise UnreadableError(f"{family} needs a spread. Give sd, the standard deviation in seconds.")
    else:
        text = f"{family}({mean:.12g}, sd={sd:.12g})"
    # Reading the text back refuses a mean or an sd that the family cannot have.
    _parse_named(text, "The distribution")
    return text


def format_distribution(law: Law) -> str:
    """Return text that `parse_patience` reads back as this distribution, to 12 digits."""
    if isinstance(law, Curve):
        points = [f"{time:.12g}:{share:.12g}" for time, share in zip(law.times, law.shares, strict=True)]
        return f"curve({', '.join(points)})"
    # A uniform's two ends already give its mean.
    return _format_text(law, with_mean=not isinstance(law, Uniform))


def format_patience(law: Law) -> str:
    """Return patience as a report shows it, such as "lognormal(120, scv=1)".

    An exponential is put in words: "120 s on average (exponential)".
    """
    if isinstance(law, Exponential):
        return f"{law.mean:g} s on average (exponential)"
    return format_distribution(law)


def format_shape(law: Law) -> str:
    """Return text that `parse_shape` reads back as this distribution, scaled to a mean of 1."""
    return _format_text(law, with_mean=False)


def _format_text(law: Law, *, with_mean: bool) -> str:
    """Return the text of any distribution but a curve, such as "lognormal(120, scv=1)", to 12 digits.

    Without `with_mean`, the mean is left out: "lognormal(scv=1)".
    """
    arguments = [f"{law.mean:.12g}"] if with_mean else []
    for name in law.__match_args__:
        number = getattr(law, name)
        if name != "mean" and number is not None:
            arguments.append(f"{name}={number:.12g}")
    family = type(law).__name__.lower()
    return f"{family}({', '.join(arguments)})"
