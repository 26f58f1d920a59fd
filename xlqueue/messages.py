"""Hold what xlqueue tells a user as data, so that each front door can word the cure in its own terms.

The code that finds a problem does not know who is asking. It names the cure as a `Fix`, and a `Wording`
turns that into `--aht 300` on the command line, `aht=300` in Python, or a row of the settings sheet.

>>> message = Message("{file} has no handle time.", "Give {fix}.", file="week.csv", fix=Fix("aht", 300))
>>> PYTHON_WORDING.word(message)
'week.csv has no handle time. Give aht=300.'
"""

import json
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Self


@dataclass(frozen=True)
class Placeholder:
    """Stands for a value that only the user knows, such as HEADER in `--column calls=HEADER`."""

    name: str


@dataclass(frozen=True)
class Fix:
    """A setting that a message asks the user to give, with the value to give it."""

    #: The setting's name as a settings file has it, such as "aht_unit". For a column, it is the role.
    setting: str
    #: As the user would type it. None names the setting alone, and True turns a switch on.
    value: str | float | bool | Placeholder | None = None
    _: KW_ONLY
    #: Whether this names a column's header. The value "" then says that no column has the role.
    is_column: bool = False
    #: Whether the value only shows the form, so that the user must put in their own.
    is_example: bool = False

    @classmethod
    def column(cls, role: str, header: str | Placeholder | None = None, *, is_example: bool = False) -> Self:
        """Ask the user to name the column that has a role, such as "calls", by its header."""
        return cls(role, header, is_column=True, is_example=is_example)


@dataclass(frozen=True)
class JobName:
    """A job that a message sends the user to, by its command's name, such as "fit"."""

    command: str


@dataclass(frozen=True, init=False)
class Message:
    """Something to tell the user, whose sentences are kept apart from the values that they quote."""

    #: What happened and where: whole sentences, with `{name}` for each value, as in `str.format`.
    text: str
    #: What to do about it, in the same form. It is "" where there is nothing to do.
    cure: str
    #: What other code recognises this message by. It is "" where no code needs to.
    code: str
    #: By name: numbers, the user's own text, a `Fix`, a `JobName` or another `Message`.
    values: Mapping[str, object]

    def __init__(self, text: str, cure: str = "", /, *, code: str = "", **values: object) -> None:
        """Make a message. `text` and `cure` must be literals, since a user's text may hold braces."""
        vars(self).update(text=text, cure=cure, code=code, values=values)

    def __hash__(self) -> int:
        """Hash by the sentences and their values, so that a repeated message can be dropped."""
        return hash((self.text, self.cure, self.code, frozenset(self.values.items())))

    def __str__(self) -> str:
        """Word the message for a Python caller."""
        return PYTHON_WORDING.word(self)

    def __format__(self, format_spec: str) -> str:
        """Refuse to be put in an f-string, which would word the fixes for the wrong front door."""
        raise TypeError("Give a Message as a value of another Message, or word it with a Wording.")

    @property
    def fixes(self) -> list[Fix]:
        """List the fixes that this message offers, those of the messages that it quotes included."""
        fixes = []
        for value in self.values.values():
            if isinstance(value, Fix):
                fixes.append(value)
            elif isinstance(value, Message):
                fixes += value.fixes
        return fixes

    def has_code(self, code: str) -> bool:
        """Tell whether this message, or one that it quotes, has the given code."""
        quoted = [value for value in self.values.values() if isinstance(value, Message)]
        return self.code == code or any(message.has_code(code) for message in quoted)

    def without_cure(self) -> "Message":
        """Return only what happened, for a place where the cure would not work."""
        values = {}
        for name, value in self.values.items():
            if "{" + name + "}" in self.cure and "{" + name + "}" not in self.text:
                continue
            values[name] = value.without_cure() if isinstance(value, Message) else value
        return Message(self.text, code=self.code, **values)


#: Plain text will do for a message that offers no fix, and that no code needs to recognise.
AnyMessage = Message | str


def as_message(message: AnyMessage) -> Message:
    """Return a `Message` as it is, or plain text as a `Message` with no cure."""
    return message if isinstance(message, Message) else Message("{text}", text=message)


def join_messages(messages: Iterable[AnyMessage]) -> Message:
    """Join messages into one, with a space between each and the next. Empty text is left out."""
    parts = {f"part_{number}": message for number, message in enumerate(messages) if message}
    text = " ".join("{" + name + "}" for name in parts)
    return Message(text, code="", **parts)


class Wording(ABC):
    """The terms in which one front door speaks of settings and jobs."""

    @abstractmethod
    def word_fix(self, fix: Fix) -> str:
        """Return what this door's user types or sets for a fix, as a phrase that can follow "Give"."""

    @abstractmethod
    def word_job(self, job: JobName) -> str:
        """Return what this door's user runs for a job, as a phrase that can follow "Use"."""

    def word(self, message: AnyMessage) -> str:
        """Return a message as finished text: what happened, and then the cure."""
        if isinstance(message, str):
            return message
        values = {name: self._word_value(value) for name, value in message.values.items()}
        text = message.text.format_map(values)
        if not message.cure:
            return text
        return f"{text} {message.cure.format_map(values)}"

    def word_all(self, messages: Iterable[AnyMessage]) -> list[str]:
        """Return each of some messages as finished text."""
        return [self.word(message) for message in messages]

    def _word_value(self, value: object) -> object:
        """Word a fix, a job or a quoted message, and return any other value as it is."""
        if isinstance(value, Fix):
            return self.word_fix(value)
        if isinstance(value, JobName):
            return self.word_job(value)
        if isinstance(value, Message):
            return self.word(value)
        return value


#: The jobs that Python has a function for, by their commands' names.
_PYTHON_FUNCTIONS = {"plan": "plan", "shifts": "plan_shifts", "simulate": "simulate_plan"}


class PythonWording(Wording):
    """Speaks of keyword arguments and functions. It stands here because `str(error)` needs it."""

    def word_fix(self, fix: Fix) -> str:
        """Return a keyword argument, such as `aht=300` or `columns={"calls": "Offered"}`."""
        value = _python_value(fix.value)
        if fix.is_column:
            return f'columns={{"{fix.setting}": {value}}}'
        return f"{fix.setting}={value}"

    def word_job(self, job: JobName) -> str:
        """Return the job's function, such as `xlqueue.plan`, or its command where it has none."""
        if job.command in _PYTHON_FUNCTIONS:
            return f"xlqueue.{_PYTHON_FUNCTIONS[job.command]}"
        return f"the command xlqueue {job.command}"


def _python_value(value: str | float | bool | Placeholder | None) -> str:
    """Return a fix's value as Python source, with "…" where it has none."""
    if value is None:
        return "…"
    if isinstance(value, Placeholder):
        return value.name
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    return str(value)


PYTHON_WORDING = PythonWording()
