"""Distribution text, such as lognormal(120, scv=1). Users store it, so its meaning must never change."""

import math
import re
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import special

from xlqueue.errors import OutOfRangeError, UnreadableError, XlqueueError
from xlqueue.inputs.durations import parse_duration, stated_seconds
from xlqueue.inputs.numbers import parse_number, parse_share
from xlqueue.inputs.words import quoted_value, suggest
from xlqueue.messages import Message
from xlqueue.queueing.distributions import (
    WEIBULL_SHAPE_RANGE,
    Curve,
    Exponential,
    Fixed,
    Gamma,
    Hyperexponential,
    Law,
    Lognormal,
    Uniform,
    Weibull,
)

#: What a cell holds.
MAX_LENGTH = 32_767
#: Each family's example, and the names that it takes.
FAMILIES = {
    "exponential": ("exponential(120)", ("mean", "median")),
    "lognormal": ("lognormal(120, scv=1)", ("mean", "median", "scv", "sd")),
    "gamma": ("gamma(120, scv=0.5)", ("mean", "median", "scv", "sd")),
    "erlang": ("erlang(120, k=2)", ("mean", "median", "k", "scv", "sd")),
    "weibull": ("weibull(150, shape=0.6)", ("mean", "median", "shape", "scv", "sd")),
    "hyperexponential": ("hyperexponential(120, scv=3)", ("mean", "median", "scv", "sd", "quick")),
    "uniform": ("uniform(low=30, high=200)", ("mean", "median", "low", "high", "scv", "sd")),
    "fixed": ("fixed(90)", ("mean", "median")),
    "curve": ("curve(10:0.96, 60:0.82, 300:0.52)", ()),
}
_CALL = re.compile(r"([a-z][a-z -]*)(?:\((.*)\))?", re.DOTALL)
_TIMES = ("mean", "median", "sd", "low", "high")
_SPREADS = ("scv", "sd", "k", "shape")


def parse_patience(value: object) -> Law:
    """Distribution text, or a bare duration, which is an exponential mean."""
    if isinstance(value, str) and value.strip()[:1].isalpha():
        return _parse(value, "patience")
    mean = parse_duration(value, "patience")
    if mean == 0:
        raise OutOfRangeError(
            "patience is 0. Leave it out if nobody hangs up, or use the option balk=100% if nobody waits."
        )
    return _explained(lambda: Exponential(mean), "patience", value)


def parse_shape(text: object) -> Law:
    """Distribution text with its mean left out, such as lognormal(scv=2), as a law of mean 1."""
    if not isinstance(text, str):
        raise UnreadableError(
            f'aht_shape is {quoted_value(text)}. Give text such as "lognormal(scv=2)" or "fixed()".'
        )
    return _parse(text, "aht_shape")


def _explained(build: Callable[[], Law], name: str, value: object) -> Law:
    try:
        return build()
    except XlqueueError as error:
        message = Message(
            "{name} is {value}. {reason}", name=name, value=quoted_value(value), reason=error.message
        )
        raise type(error)(message) from None


@lru_cache(maxsize=4096)
def _parse(text: str, name: str) -> Law:
    return _explained(lambda: _read(text, shape_only=name == "aht_shape"), name, text)


def family_named(name: str) -> str:
    family = re.sub(r"[\s-]", "", name.lower())
    if family not in FAMILIES:
        raise UnreadableError(
            f"{quoted_value(name.strip())} is not a distribution. {suggest(family, FAMILIES)}"
        )
    return family


def _read(text: str, shape_only: bool) -> Law:
    call = _CALL.fullmatch(text.strip().lower()) if len(text) <= MAX_LENGTH else None
    if not call:
        raise UnreadableError('Write a distribution like this: "lognormal(120, scv=1)".')
    family = family_named(call[1])
    parts = [part.strip() for part in re.split(r"[,;]", call[2] or "") if part.strip()]
    if family == "curve":
        if shape_only:
            raise UnreadableError("A curve describes patience only. Use a family such as lognormal(scv=2).")
        return _read_curve(parts)
    numbers = _read_numbers(family, parts)
    if not shape_only:
        return build(family, numbers)
    if numbers.keys() & {"mean", "median", "sd"}:
        raise UnreadableError(
            'Leave out the mean, which is the AHT, and give the spread as scv: "lognormal(scv=2)".'
        )
    if "high" in numbers:
        uniform = build(family, numbers)
        return uniform.scaled(1 / uniform.mean)
    return build(family, {"mean": 1.0, **numbers})


def _like(family: str) -> str:
    return f'Write it like "{FAMILIES[family][0]}", with points for decimals.'


def _read_numbers(family: str, parts: list[str]) -> dict[str, float]:
    numbers: dict[str, float] = {}
    for position, part in enumerate(parts):
        name, _, value = (piece.strip() for piece in part.rpartition("="))
        if not name and position:
            raise UnreadableError(f"Only the mean, which comes first, goes without a name. {_like(family)}")
        name = name or "mean"
        if name not in FAMILIES[family][1]:
            raise UnreadableError(
                f"{family} takes no {quoted_value(name)}. {suggest(name, FAMILIES[family][1])}"
            )
        if name in numbers:
            raise UnreadableError(f"It gives {name} twice. Give it once.")
        numbers[name] = _seconds(value, name) if name in _TIMES else _number(value, name)
    return numbers


def _number(value: object, name: str) -> float:
    """Inside the text a point is always a decimal point."""
    return parse_number(value, name, largest=0)


def _seconds(text: str, name: str) -> float:
    """Inside the text a bare number is always seconds: no Excel time can get there."""
    try:
        return _number(text, name)
    except UnreadableError:
        return stated_seconds(text, name) or parse_duration(text, name)


def _read_curve(parts: list[str]) -> Curve:
    if not parts or not all(":" in part for part in parts):
        raise UnreadableError(f"Each point is seconds:share. {_like('curve')}")
    points = [part.rpartition(":") for part in parts]
    times = [_seconds(time, "A time") for time, _, _ in points]
    return build_curve(times, parse_shares([share for _, _, share in points]))


def parse_shares(values: list[object] | list[str]) -> list[float]:
    """A curve's shares. When the first is a bare percentage, so are the small ones that follow."""
    shares = [parse_share(value, "A share") for value in values]
    bare = [not str(value).strip().endswith("%") for value in values]
    if bare[0] and _number(values[0], "A share") > 1:
        return [_number(v, "A share") / 100 if b else s for v, b, s in zip(values, bare, shares, strict=True)]
    return shares


def build_curve(times: list[float], shares: list[float]) -> Curve:
    if times[0] == 0:
        if shares[0] != 1:
            raise OutOfRangeError(
                "A curve starts from 100% at 0 s. For callers who hang up at once, use balk."
            )
        times, shares = times[1:], shares[1:]
    return Curve(tuple(times), tuple(shares))


def build(family: str, numbers: dict[str, float]) -> Law:
    """The law of a family other than curve, from named numbers that the family takes."""
    for name, number in numbers.items():
        if number < 0 or (number == 0 and name not in ("low", "scv", "sd")):
            raise OutOfRangeError(f"Its {name} is {number:g}. Give one above 0.")
    if numbers.keys() == {"low", "high"}:
        return Uniform(numbers["low"], numbers["high"])
    spreads = [name for name in _SPREADS if name in numbers]
    if (
        len(numbers.keys() & {"mean", "median"}) != 1
        or len(spreads) != (family not in ("exponential", "fixed"))
        or numbers.keys() & {"low", "high"}
        or numbers.keys() >= {"median", "sd"}
    ):
        raise UnreadableError(f"A number is missing, or one too many is given. {_like(family)}")
    if family == "exponential":
        return Exponential(numbers.get("mean") or numbers["median"] / math.log(2))
    if "median" in numbers:
        spread = {name: number for name, number in numbers.items() if name != "median"}
        law = build(family, {"mean": 1.0, **spread})
        return law.scaled(numbers["median"] / _median(law))
    mean = numbers["mean"]
    if "shape" in numbers:
        return Weibull(mean, numbers["shape"])
    if "k" in numbers:
        if numbers["k"] % 1:
            raise OutOfRangeError("k must be a whole number. For any other spread, use gamma with scv = 1/k.")
        return Gamma(mean, 1 / numbers["k"])
    variation = min(numbers.get("sd", 0.0) / mean, 1e100)
    return _from_scv(family, mean, numbers.get("scv", variation**2), numbers.get("quick"))


def _from_scv(family: str, mean: float, scv: float, quick: float | None) -> Law:
    if family == "hyperexponential":
        return Hyperexponential(mean, scv, quick)
    if scv == 0:
        return Fixed(mean)
    if family == "weibull":
        return Weibull(mean, _weibull_shape(scv))
    if family == "uniform":
        if scv > 1 / 3 + 1e-9:
            raise OutOfRangeError(
                f"So wide a uniform would start below 0. Give an sd of {mean / 3**0.5:.4g} at most."
            )
        reach = mean * min(math.sqrt(3 * scv), 1.0)
        return Uniform(mean - reach, mean + reach)
    if family == "erlang" and abs(scv * round(min(1 / scv, 1e9)) - 1) > 1e-3:
        raise OutOfRangeError("An Erlang's scv is 1/k for a whole k. For any other spread, use gamma.")
    return Lognormal(mean, scv) if family == "lognormal" else Gamma(mean, scv)


def _bisect(is_too_low: Callable[[float], bool], low: float, high: float) -> float:
    """On a logarithmic scale, and to 14 digits, so that a round answer comes out round."""
    for _ in range(64):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if is_too_low(middle) else (low, middle)
    return float(f"{high:.14g}")


# A column of texts often has one shape and many medians.
@lru_cache(maxsize=256)
def _median(law: Law) -> float:
    return _bisect(lambda seconds: law.survival(np.array([seconds]))[0] > 0.5, 1e-100, 1e100)


def _weibull_shape(scv: float) -> float:
    """The scv falls as the shape rises."""

    def is_too_wide(shape: float) -> bool:
        return special.gammaln(1 + 2 / shape) - 2 * special.gammaln(1 + 1 / shape) > math.log1p(scv)

    return _bisect(is_too_wide, WEIBULL_SHAPE_RANGE[0] / 2, WEIBULL_SHAPE_RANGE[1] * 2)


def describe(family: str, mean: float, sd: float) -> str:
    """Checked text for a family with this mean and standard deviation, which is NaN if not given."""
    own_sd = {"exponential": mean, "fixed": 0.0}.get(family)
    if family == "curve":
        raise UnreadableError("A curve has points, not a mean. Use CC_CURVE.")
    if own_sd is None and math.isnan(sd):
        raise UnreadableError(f"{family} needs a spread. Give sd, the standard deviation in seconds.")
    if own_sd is not None and abs(sd - own_sd) > 1e-9 * mean:
        raise OutOfRangeError(
            f"With this mean, {family} has an sd of {own_sd:g}. Leave sd out, or choose gamma."
        )
    text = f"{family}({mean:.12g}, sd={sd:.12g})" if own_sd is None else f"{family}({mean:.12g})"
    _parse(text, "The distribution")
    return text


def format_distribution(law: Law) -> str:
    """Text that `parse_patience` reads back as this law, to 12 digits."""
    if isinstance(law, Curve):
        points = zip(law.times, law.shares, strict=True)
        return f"curve({', '.join(f'{time:.12g}:{share:.12g}' for time, share in points)})"
    return _format(law, [] if isinstance(law, Uniform) else [f"{law.mean:.12g}"])


def format_patience(law: Law) -> str:
    return (
        f"{law.mean:g} s on average (exponential)"
        if isinstance(law, Exponential)
        else format_distribution(law)
    )


def format_shape(law: Law) -> str:
    """Text that `parse_shape` reads back as this law's shape."""
    return _format(law, [])


def _format(law: Law, parts: list[str]) -> str:
    named = {name: getattr(law, name) for name in law.__match_args__ if name != "mean"}
    parts += [f"{name}={number:.12g}" for name, number in named.items() if number is not None]
    return f"{type(law).__name__.lower()}({', '.join(parts)})"
