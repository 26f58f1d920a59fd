"""What a plan is asked for. Each setting is a flag, a key of the settings file and a Python argument."""

import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import time, timedelta
from difflib import get_close_matches
from pathlib import Path, PurePath
from typing import Any, NamedTuple

import numpy as np

from xlqueue.errors import FileError, UnreadableError
from xlqueue.inputs.declarations import NONE, QUEUE_SETTINGS, SETTINGS, STORED_SETTINGS, Input, Options
from xlqueue.inputs.distribution_text import format_distribution, format_shape
from xlqueue.inputs.options import check_together
from xlqueue.inputs.words import plain_text, quoted_value, suggest
from xlqueue.numerics.conversion import as_numbers
from xlqueue.queueing.distributions import Law

# Two ways to say one thing, so that giving either replaces both.
_LINE_LIMITS = ("waiting_room", "lines")

Typed = str | float | bool | Sequence[str]


class Given(NamedTuple):
    typed: Typed
    #: None where the setting was typed as "none".
    value: Any


Section = Mapping[str, Given]


def read_section(named: Mapping[str, object], known: Mapping[str, Input] = SETTINGS) -> Section:
    """Check settings as they were typed. None is a setting left out."""
    section = {}
    for name, value in named.items():
        if known is QUEUE_SETTINGS and name in STORED_SETTINGS.keys() - known:
            raise UnreadableError(f"{name} applies to the whole file. Move it above the first [section].")
        if name not in known:
            raise UnreadableError(f"There is no setting {quoted_value(name)}. {suggest(name.lower(), known)}")
        if value is not None:
            typed = _as_typed(name, value)
            unset = str(typed).strip().lower() == NONE and _may_be_none(known[name])
            section[name] = Given(typed, None if unset else known[name].parse(typed))
    check_together(values_of(section))
    return section


def _may_be_none(setting: Input) -> bool:
    return setting.default == NONE or (bool(setting.limit) and setting.name != "target")


def _as_typed(name: str, value: object) -> Typed:
    if name == "shifts" and isinstance(value, list | tuple):
        return value
    if isinstance(value, timedelta | np.timedelta64):
        seconds = float(as_numbers(name, value, 1))
        return f"{seconds:.{6 if seconds % 1 else 0}f} s"
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and math.isnan(value) and STORED_SETTINGS[name].limit:
        return NONE
    if isinstance(value, str | int | float):
        return value
    if isinstance(value, time | PurePath):
        return str(value)
    if isinstance(value, Law) and name in ("patience", "aht_shape"):
        return format_distribution(value) if name == "patience" else format_shape(value)
    raise UnreadableError(f"{name} is {quoted_value(value)}. Give one number, or text in quotes.")


def values_of(section: Section) -> dict[str, Any]:
    return {name: given.value for name, given in section.items() if given.value is not None}


def _without(section: Section, replaced: Iterable[str]) -> dict[str, Given]:
    names = set(replaced)
    if not names.isdisjoint(_LINE_LIMITS):
        names.update(_LINE_LIMITS)
    return {name: given for name, given in section.items() if name not in names}


def _over(top: Section, bottom: Section) -> Section:
    return _without(bottom, top) | dict(top)


_DEFAULTS = read_section(
    {name: SETTINGS[name].default for name in ("target", "within", "shrinkage", "fte_hours")}
)


@dataclass(frozen=True)
class Settings:
    general: Section = field(default_factory=dict)
    #: Role to header.
    columns: Mapping[str, str] = field(default_factory=dict)
    queues: Mapping[str, Section] = field(default_factory=dict)
    #: The settings file, if there is one.
    path: Path | None = None

    def overridden(self, flags: Section, columns: Mapping[str, str]) -> "Settings":
        """A flag beats the whole file, its queues' sections included."""
        queues = {name: _without(section, flags) for name, section in self.queues.items()}
        return Settings(_over(flags, self.general), {**self.columns, **columns}, queues, self.path)

    @property
    def fte_hours(self) -> float:
        return _over(self.general, _DEFAULTS)["fte_hours"].value

    def options(self, queues: Sequence[str]) -> tuple[Options, ...]:
        """The terms of each queue. Queues with no section of their own share one object."""
        own = {plain_text(name): self._options(section) for name, section in self.queues.items()}
        shared = self._options({})
        return tuple(own.get(plain_text(name), shared) for name in queues)

    def _options(self, section: Section) -> Options:
        return check_together(values_of(_over(section, _over(self.general, _DEFAULTS))))

    def given_beside(self, name: str, queue: str) -> Iterable[str]:
        """The settings of a queue that are at least as much its own as this one is."""
        own = next(
            (section for key, section in self.queues.items() if plain_text(key) == plain_text(queue)), {}
        )
        return own.keys() if name in own else own.keys() | self.general.keys()

    def check_queues(self, queues: Sequence[str]) -> list[str]:
        """Refuse a section that looks like a misspelt queue. Warn of any other that is not used."""
        present = {plain_text(name): name for name in queues if name}
        sections = {plain_text(name): name for name in self.queues}
        warnings = []
        for key, name in sections.items():
            if key in present:
                continue
            unmatched = f"The settings have a section for the queue {quoted_value(name)}, which the input does not hold."
            if nearest := get_close_matches(key, present.keys() - sections.keys(), n=1, cutoff=0.7):
                raise FileError(
                    f"{unmatched} Did you mean {quoted_value(present[nearest[0]])}? Correct it in {self.path}; "
                    "if they are different queues, give that one a section too, even an empty one."
                )
            held = ", ".join(map(quoted_value, list(present.values())[:10])) + (
                ", …" if len(present) > 10 else ""
            )
            warnings.append(f"{unmatched} It was not used. The input names {held or 'no queues'}.")
        return warnings

    def toml_lines(self) -> list[str]:
        """A settings file that gives the same plan with no flags."""
        lines = _assignments(_typed(_over(self.general, _DEFAULTS)))
        if self.columns:
            lines += ["", "[columns]", *_assignments(self.columns)]
        for name, section in self.queues.items():
            lines += ["", f"[queues.{_toml_key(name)}]", *_assignments(_typed(section))]
        return lines


def _typed(section: Section) -> dict[str, object]:
    return {name: section[name].typed for name in STORED_SETTINGS if name in section}


def _assignments(named: Mapping[str, object]) -> list[str]:
    return [f"{_toml_key(name)} = {_toml_value(value)}" for name, value in named.items()]


def _toml_key(name: str) -> str:
    return name if re.fullmatch(r"[\w-]+", name, re.ASCII) else _toml_value(name)


def _toml_value(value: object) -> str:
    return "inf" if value == math.inf else json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
