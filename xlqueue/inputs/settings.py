"""Check and combine a job's settings, each of which is a flag, a key of a settings file and a keyword.

Flags override a queue's own section of the file, which overrides the top of the file, and then the defaults.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import time, timedelta
from difflib import get_close_matches
from pathlib import Path, PurePath
from typing import Any, NamedTuple

import numpy as np

from xlqueue.errors import FileError, UnreadableError
from xlqueue.inputs.declarations import QUEUE_SETTINGS, SETTINGS, STORED_SETTINGS, Options
from xlqueue.inputs.distribution_text import format_distribution, format_shape
from xlqueue.inputs.input import NONE, Input
from xlqueue.inputs.options import refuse_contradictions
from xlqueue.inputs.toml_text import toml_assignments, toml_key
from xlqueue.inputs.words import plain_text, quoted_value, suggest
from xlqueue.numerics.conversion import as_numbers
from xlqueue.queueing.distributions import Law

#: Two ways to say one thing, so that giving either overrides both.
_LINE_LIMITS = ("waiting_room", "lines")
#: How like a queue's name a section's must be to pass for a misspelling, on difflib's scale from 0 to 1.
_MISSPELLING_SIMILARITY = 0.7
#: The most queues that a warning names.
_MOST_QUEUES_LISTED = 10

#: A value that a settings file can hold.
Typed = str | float | bool | Sequence[str]


class Given(NamedTuple):
    """The value of one setting, both as it was given and as it is used."""

    #: As it was typed, so that it can be written to a settings file again.
    typed: Typed
    #: Parsed and checked. It is None where the setting was typed as "none".
    value: Any


#: Settings by name that were given in one place: as flags, at the top of a file, or for one queue.
Section = Mapping[str, Given]


def read_section(named: Mapping[str, object], known: Mapping[str, Input] = SETTINGS) -> Section:
    """Return settings by name, each both as it was typed and as it is parsed and checked.

    A value of None is left out. Raise UnreadableError for a name that is not in `known`, and for settings
    that contradict each other.
    """
    section = {}
    for name, value in named.items():
        if name not in known:
            if known is QUEUE_SETTINGS and name in STORED_SETTINGS:
                raise UnreadableError(f"{name} applies to the whole file. Move it above the first [section].")
            raise UnreadableError(f"There is no setting {quoted_value(name)}. {suggest(name.lower(), known)}")
        if value is not None:
            section[name] = _read_setting(known[name], value)
    refuse_contradictions(values_of(section))
    return section


def _read_setting(setting: Input, value: object) -> Given:
    """Return one setting's value both as a settings file would hold it, and parsed and checked.

    The parsed value is None for the text "none", if the setting allows that.
    """
    typed = _as_typed(setting, value)
    if str(typed).strip().lower() == NONE and _may_be_none(setting):
        return Given(typed, value=None)
    return Given(typed, value=setting.parse(typed))


def _may_be_none(setting: Input) -> bool:
    """Tell whether a setting takes "none": those with no default do, as does every limit but the target."""
    if setting.default == NONE:
        return True
    return bool(setting.limit) and setting.name != "target"


def _as_typed(setting: Input, value: object) -> Typed:
    """Return a Python value of a setting as a settings file would hold it.

    A timedelta becomes text such as "20 s", a time, path or distribution its text, and NaN for a staffing
    limit "none". Text, numbers and a list of shifts stay as they are. Raise UnreadableError for anything
    else.
    """
    name = setting.name
    if name == "shifts" and isinstance(value, list | tuple):
        return value
    if isinstance(value, timedelta | np.timedelta64):
        seconds = float(as_numbers(name, value, seconds_in_unit=1))
        return f"{seconds:.6f} s" if seconds % 1 else f"{seconds:.0f} s"
    if isinstance(value, np.generic):
        value = value.item()
    if setting.limit and isinstance(value, float) and math.isnan(value):
        return NONE
    if isinstance(value, str | int | float):
        return value
    if isinstance(value, time | PurePath):
        return str(value)
    if name == "patience" and isinstance(value, Law):
        return format_distribution(value)
    if name == "aht_shape" and isinstance(value, Law):
        return format_shape(value)
    raise UnreadableError(f"{name} is {quoted_value(value)}. Give one number, or text in quotes.")


def values_of(section: Section) -> dict[str, Any]:
    """Return a section's checked values by name, without the settings that were typed as "none"."""
    return {name: given.value for name, given in section.items() if given.value is not None}


def _without_overridden(section: Section, overrides: Section) -> dict[str, Given]:
    """Return the settings of a section that `overrides` does not replace.

    waiting_room and lines count as one setting, so that giving either replaces both.
    """
    replaced = set(overrides)
    if replaced.intersection(_LINE_LIMITS):
        replaced.update(_LINE_LIMITS)
    return {name: given for name, given in section.items() if name not in replaced}


def _override(section: Section, overrides: Section) -> Section:
    """Return the settings of both sections, with those of `overrides` wherever the two clash.

    waiting_room and lines count as one setting, so that giving either replaces both.
    """
    return _without_overridden(section, overrides) | dict(overrides)


#: The settings that a job has even where nobody gives them.
_DEFAULTS = read_section(
    {name: SETTINGS[name].default for name in ("target", "within", "shrinkage", "fte_hours")}
)


@dataclass(frozen=True)
class Settings:
    """All the settings of one run of a job. Queues' names are matched without case or accents."""

    #: The settings for every queue: the flags, and the top of the settings file.
    general: Section = field(default_factory=dict)
    #: The header that the user named for each role, such as {"calls": "Offered"}.
    columns: Mapping[str, str] = field(default_factory=dict)
    #: The section of each queue that has one, by the queue's name as the settings file spells it.
    queues: Mapping[str, Section] = field(default_factory=dict)
    #: The settings file, if there is one.
    path: Path | None = None

    def overridden(self, flags: Section, columns: Mapping[str, str]) -> "Settings":
        """Return a copy of these settings in which `flags` and `columns` replace what they clash with.

        `flags` has the settings that were given directly, which beat a queue's own too. `columns` has the
        user's header for each role, such as {"calls": "Offered"}.
        """
        return Settings(
            general=_override(self.general, flags),
            columns={**self.columns, **columns},
            queues={name: _without_overridden(section, flags) for name, section in self.queues.items()},
            path=self.path,
        )

    @property
    def _general_with_defaults(self) -> Section:
        """Return the settings that all queues share, with `_DEFAULTS` for those that were not given."""
        return _override(_DEFAULTS, self.general)

    @property
    def fte_hours(self) -> float:
        """Return the paid hours in a full-time week."""
        return self._general_with_defaults["fte_hours"].value

    def options(self, queues: Sequence[str]) -> tuple[Options, ...]:
        """Return each named queue's checked values by setting, in the order of `queues`.

        A queue's own section of the settings file beats the general settings, which beat the defaults.
        Queues with no section share one object.
        """
        own = {plain_text(name): self._options_with(section) for name, section in self.queues.items()}
        shared = self._options_with({})
        return tuple(own.get(plain_text(name), shared) for name in queues)

    def _options_with(self, section: Section) -> Options:
        """Return checked values by name: a queue's own `section` over the general settings and defaults.

        Settings typed as "none" are left out. Raise UnreadableError if two of the rest contradict each
        other.
        """
        options = values_of(_override(self._general_with_defaults, section))
        refuse_contradictions(options)
        return options

    def given_beside(self, name: str, queue: str) -> Iterable[str]:
        """Return the names of the settings that were given for a queue at least as specifically as `name`.

        If the queue's own section gives `name`, they are that section's. If not, general ones count too.
        """
        own = self._section_of(queue)
        if name in own:
            return own.keys()
        return own.keys() | self.general.keys()

    def _section_of(self, queue: str) -> Section:
        """Return the settings given for this queue alone, or {}. Case and accents in its name are ignored."""
        for name, section in self.queues.items():
            if plain_text(name) == plain_text(queue):
                return section
        return {}

    def check_queues(self, queues: Sequence[str]) -> list[str]:
        """Return a warning for each queue's section of the settings file that is for none of `queues`.

        Raise FileError instead if its name is close to that of a queue with no section, and so seems
        misspelt.
        """
        queue_names = {plain_text(name): name for name in queues if name}
        section_names = {plain_text(name): name for name in self.queues}
        without_section = queue_names.keys() - section_names.keys()
        warnings = []
        for key, name in section_names.items():
            if key in queue_names:
                continue
            problem = (
                f"The settings have a section for the queue {quoted_value(name)}, "
                "which the input does not hold."
            )
            nearest = get_close_matches(key, without_section, n=1, cutoff=_MISSPELLING_SIMILARITY)
            if nearest:
                likely_name = quoted_value(queue_names[nearest[0]])
                raise FileError(
                    f"{problem} Did you mean {likely_name}? Correct it in {self.path}; "
                    "if they are different queues, give that one a section too, even an empty one."
                )
            listed = _list_queues(list(queue_names.values()))
            warnings.append(f"{problem} It was not used. The input names {listed}.")
        return warnings

    def toml_lines(self) -> list[str]:
        """Return the lines of a TOML settings file that holds all these settings, as they were typed.

        The general settings come first, with their defaults, then [columns], then each [queues.NAME].
        """
        lines = toml_assignments(_typed_values(self._general_with_defaults))
        if self.columns:
            lines += ["", "[columns]"]
            lines += toml_assignments(self.columns)
        for name, section in self.queues.items():
            lines += ["", f"[queues.{toml_key(name)}]"]
            lines += toml_assignments(_typed_values(section))
        return lines


def _list_queues(names: list[str]) -> str:
    """Return names in quotes with commas between them, or "no queues" if there are none.

    Those after the first `_MOST_QUEUES_LISTED` are replaced by "…".
    """
    if not names:
        return "no queues"
    items = [quoted_value(name) for name in names[:_MOST_QUEUES_LISTED]]
    if len(names) > _MOST_QUEUES_LISTED:
        items.append("…")
    return ", ".join(items)


def _typed_values(section: Section) -> dict[str, Typed]:
    """Return a section's values as they were typed, by name, in the order of their declarations."""
    return {name: section[name].typed for name in STORED_SETTINGS if name in section}
