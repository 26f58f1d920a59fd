"""Hold what xlqueue tells a user as data, so that each front door can word the cure in its own terms.

The code that finds a problem does not know who is asking. It names the cure as a `Fix`, and a `Wording`
turns that into `--aht 300` on the command line, `aht=300` in Python, or a row of the settings sheet.

>>> message = Message("{file} has no handle time.", "Give {fix}.", file="week.csv", fix=Fix("aht", 300))
>>> PYTHON_WORDING.word(message)
'week.csv has no handle time. Give aht=300.'
"""

import json
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import lru_cache
from string import Formatter
from typing import Self, TypeVar

Key = TypeVar("Key")


@dataclass(frozen=True)
class Placeholder:
    """Stands for a value that only the user knows, such as HEADER in `--column calls=HEADER`."""

    name: str


HEADER = Placeholder("HEADER")


@dataclass(frozen=True)
class Fix:
    """A setting that a message asks the user to give, with the value to give it."""

    #: The setting's name as a settings file has it, such as "aht_unit". For a column, it is the role,
    #: or SHEET!role where the header is for one sheet only.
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
    #: The headers, queues or sheets that it tells of, the chief one first, where other code needs them.
    about: tuple[str, ...]
    #: By name: numbers, the user's own text, a `Fix`, a `JobName` or another `Message`.
    values: Mapping[str, object]

    def __init__(
        self, text: str, cure: str = "", /, *, code: str = "", about: Iterable[str] = (), **values: object
    ) -> None:
        """Make a message from templates for its text and its cure, and a keyword for each `{field}`.

        Pass a user's text as a value and never in a template, since it may hold braces. No field may be
        named `code` or `about`.
        """
        # A frozen dataclass refuses plain assignment.
        vars(self).update(text=text, cure=cure, code=code, about=tuple(about), values=values)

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
    def quoted(self) -> list["Message"]:
        """List the messages that are among this message's values."""
        return [value for value in self.values.values() if isinstance(value, Message)]

    @property
    def fixes(self) -> list[Fix]:
        """List the fixes that this message offers, those of the messages that it quotes included."""
        return fixes_in(self.values.values())

    @property
    def fixes_in_cure(self) -> list[Fix]:
        """List the fixes that stand in this message's own cure."""
        return fixes_in(self.values[name] for name in field_names(self.cure))

    def has_code(self, code: str) -> bool:
        """Tell whether this message, or one that it quotes, has the given code."""
        return self.code == code or any(message.has_code(code) for message in self.quoted)

    def without_cure(self) -> "Message":
        """Return only what happened, for a place where the cure would not work."""
        return self._without_own_cure()._with_quoted(Message.without_cure)

    def without_cures_that_need(self, is_unusable: Callable[[Fix], bool]) -> "Message":
        """Drop each cure, of this message or of one that it quotes, that has an unusable fix."""
        kept = self._without_own_cure() if any(map(is_unusable, self.fixes_in_cure)) else self
        return kept._with_quoted(lambda message: message.without_cures_that_need(is_unusable))

    def with_fixes_changed(self, change: Callable[[Fix], Fix]) -> "Message":
        """Return this message with `change` applied to each fix, in the messages that it quotes too."""
        values = {
            name: change(value) if isinstance(value, Fix) else value for name, value in self.values.items()
        }
        changed = self._rebuilt(self.cure, values)
        return changed._with_quoted(lambda message: message.with_fixes_changed(change))

    def _without_own_cure(self) -> "Message":
        """Drop the cure and the values that only it needs. Quoted messages keep their cures."""
        return self._rebuilt("", {name: self.values[name] for name in field_names(self.text)})

    def _with_quoted(self, change: Callable[["Message"], "Message"]) -> "Message":
        """Return this message with `change` applied to each message that it quotes."""
        values = {
            name: change(value) if isinstance(value, Message) else value
            for name, value in self.values.items()
        }
        return self._rebuilt(self.cure, values)

    def _rebuilt(self, cure: str, values: Mapping[str, object]) -> "Message":
        """Return this message with another cure and other values."""
        return Message(self.text, cure, code=self.code, about=self.about, **values)


#: Plain text will do for a message that offers no fix, and that no code needs to recognise.
AnyMessage = Message | str


@lru_cache(maxsize=1024)
def _pieces(template: str) -> tuple[tuple[str, str | None, str], ...]:
    """Split a text or a cure into runs of words, each with the name and format of the field after it."""
    return tuple((words, name, spec or "") for words, name, spec, _ in Formatter().parse(template))


def field_names(template: str) -> list[str]:
    """List the names of the `{fields}` in a message's text or cure."""
    return [name for _, name, _ in _pieces(template) if name is not None]


def fixes_in(values: Iterable[object]) -> list[Fix]:
    """List the fixes among some values, and those that any messages among them offer."""
    fixes = []
    for value in values:
        if isinstance(value, Fix):
            fixes.append(value)
        elif isinstance(value, Message):
            fixes += value.fixes
    return fixes


def as_message(message: AnyMessage) -> Message:
    """Return a `Message` as it is, or plain text as a `Message` with no cure and no values."""
    if isinstance(message, Message):
        return message
    return Message(message.replace("{", "{{").replace("}", "}}"))


def join_messages(messages: Iterable[AnyMessage], separator: str = " ") -> Message:
    """Join messages into one, with `separator` between each and the next. Empty text is left out."""
    parts = {f"part_{number}": as_message(message) for number, message in enumerate(messages) if message}
    text = separator.join("{" + name + "}" for name in parts)
    return Message(text, code="", about=(), **parts)


def with_place(place: str, message: AnyMessage) -> Message:
    """Put a place, such as a cell or a queue, and a colon before a message."""
    return Message("{place}: {message}", place=place, message=message)


class Wording(ABC):
    """The terms in which one front door speaks of settings and jobs."""

    @abstractmethod
    def word_fix(self, fix: Fix) -> str:
        """Return what this door's user types or sets for a fix, as a phrase that can follow "Give"."""

    @abstractmethod
    def word_job(self, job: JobName) -> str:
        """Return what this door's user runs for a job, as a phrase that can follow "Use"."""

    def lacks(self, fix: Fix) -> bool:
        """Tell whether this door's user has no way to give a fix."""
        return False

    def word(self, message: AnyMessage) -> str:
        """Return a message as finished text: what happened, then the cure if this door has its fixes."""
        if isinstance(message, str):
            return message
        text = self._fill_in(message.text, message.values)
        if not message.cure or any(map(self.lacks, message.fixes_in_cure)):
            return text
        return f"{text} {self._fill_in(message.cure, message.values)}"

    def word_all(self, messages: Iterable[AnyMessage]) -> list[str]:
        """Return each of some messages as finished text."""
        return [self.word(message) for message in messages]

    def word_each(self, messages: Mapping[Key, AnyMessage]) -> dict[Key, str]:
        """Return each message of a mapping as finished text, under the same key."""
        return {key: self.word(message) for key, message in messages.items()}

    def _fill_in(self, template: str, values: Mapping[str, object]) -> str:
        """Return a message's text or cure with each `{field}` replaced by its worded value."""
        text = ""
        for words, name, format_spec in _pieces(template):
            text += words
            if name is None:
                continue
            value = values[name]
            if isinstance(value, Fix | JobName):
                phrase = self.word_fix(value) if isinstance(value, Fix) else self.word_job(value)
                starts_sentence = not text or text.endswith(". ")
                text += _with_capital_article(phrase) if starts_sentence else phrase
            elif isinstance(value, Message):
                text += self.word(value)
            else:
                text += format(value, format_spec)
        return text


def _with_capital_article(phrase: str) -> str:
    """Capitalise a phrase such as "the setting aht", but not one that is typed, such as aht=300."""
    if phrase.startswith(("the ", "a ", "an ")):
        return phrase[0].upper() + phrase[1:]
    return phrase


#: A number, a percentage or a lower-case word, which a shell passes on unchanged and a reader can make out.
_NEEDS_NO_QUOTES = re.compile(r"\d+(\.\d+)?%?|[a-z][a-z\d.-]*", re.ASCII)


def value_as_typed(value: str | float | Placeholder) -> str:
    """Return a fix's value as it is typed after a flag or in a cell, in quotes where it needs them."""
    if isinstance(value, Placeholder):
        return value.name
    if isinstance(value, str) and not _NEEDS_NO_QUOTES.fullmatch(value):
        return f'"{value}"'
    return str(value)


#: The jobs that Python has a function for, by their commands' names.
_PYTHON_FUNCTIONS = {"plan": "plan", "shifts": "plan_shifts", "simulate": "simulate_plan"}
#: The settings that only the job fit takes. Python has no function for that job.
_SETTINGS_OF_FIT = ("wait", "outcome", "abandoned", "answered", "handle", "queue", "wait_unit")


class PythonWording(Wording):
    """Speaks of keyword arguments and functions. It stands here because `str(error)` needs it."""

    def word_fix(self, fix: Fix) -> str:
        """Return a keyword argument, such as `aht=300` or `columns={"calls": "Offered"}`."""
        if fix.is_column:
            return _python_column(fix.setting, fix.value)
        if fix.value is None:
            return f"the argument {fix.setting}"
        if fix.setting == "shifts":
            # A keyword cannot be repeated as a flag can, so the kinds of shift go in a list.
            return f"shifts=[{_python_value(fix.value)}]"
        return f"{fix.setting}={_python_value(fix.value)}"

    def lacks(self, fix: Fix) -> bool:
        """Tell whether a fix is for the job fit alone, and so is no keyword of any function."""
        return not fix.is_column and fix.setting in _SETTINGS_OF_FIT

    def word_job(self, job: JobName) -> str:
        """Return the job's function, such as `xlqueue.plan`, or its command where it has none."""
        if job.command in _PYTHON_FUNCTIONS:
            return f"xlqueue.{_PYTHON_FUNCTIONS[job.command]}"
        return f"the command xlqueue {job.command}"


def _python_column(role: str, header: str | float | Placeholder | None) -> str:
    """Return the argument `columns` with one role's header, or only that role's entry if there is none."""
    if header is None:
        return f"columns[{_python_value(role)}]"
    # A header is always text, so its placeholder stands in quotes too.
    text = header.name if isinstance(header, Placeholder) else header
    return f"columns={{{_python_value(role)}: {_python_value(text)}}}"


def _python_value(value: str | float | bool | Placeholder) -> str:
    """Return a fix's value as Python source."""
    if isinstance(value, Placeholder):
        return value.name
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    return str(value)


PYTHON_WORDING = PythonWording()
