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
        """Return a fix that asks the user to say which column has a role, such as "calls".

        `header` is the header to suggest: None names the role alone, and "" says that no column has it.
        `is_example` means that the header only shows the form.
        """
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
        """Make a message from templates for its text and its cure (the advice), and a value for each field.

        `code` lets other code recognise the message, and `about` lists the headers, queues or sheets that it
        tells of, so no `{field}` may have those names. Pass a user's text as a value and never in a template,
        since it may hold braces.
        """
        # A frozen dataclass refuses plain assignment.
        vars(self).update(text=text, cure=cure, code=code, about=tuple(about), values=values)

    def __hash__(self) -> int:
        """Hash by the sentences and their values, so that a repeated message can be dropped."""
        return hash((self.text, self.cure, self.code, frozenset(self.values.items())))

    def __str__(self) -> str:
        """Return the finished text and advice, with each setting to give worded as a Python argument."""
        return PYTHON_WORDING.word(self)

    def __format__(self, format_spec: str) -> str:
        """Raise TypeError always, since an f-string would word the advice for Python, whoever reads it."""
        raise TypeError("Give a Message as a value of another Message, or word it with a Wording.")

    @property
    def quoted(self) -> list["Message"]:
        """List the messages nested directly in this one, as values of its `{fields}`."""
        return [value for value in self.values.values() if isinstance(value, Message)]

    @property
    def fixes(self) -> list[Fix]:
        """List each `Fix`, a setting for the user to give, in this message and in those nested in it."""
        return fixes_in(self.values.values())

    @property
    def fixes_in_cure(self) -> list[Fix]:
        """List each `Fix` that the fields of this message's advice hold, directly or in a nested message."""
        return fixes_in(self.values[name] for name in field_names(self.cure))

    def has_code(self, code: str) -> bool:
        """Tell whether this message, or one nested in it at any depth, has the given identifying code."""
        return self.code == code or any(message.has_code(code) for message in self.quoted)

    def without_cure(self) -> "Message":
        """Return a copy that says only what happened, with its advice and that of nested messages dropped."""
        return self._without_own_cure()._with_quoted(Message.without_cure)

    def without_cures_that_need(self, is_unusable: Callable[[Fix], bool]) -> "Message":
        """Return a copy without each cure (the advice) that offers a fix for which `is_unusable` is true.

        Nested messages are treated alike, and what happened is always kept.
        """
        kept = self._without_own_cure() if any(map(is_unusable, self.fixes_in_cure)) else self
        return kept._with_quoted(lambda message: message.without_cures_that_need(is_unusable))

    def with_fixes_changed(self, change: Callable[[Fix], Fix]) -> "Message":
        """Return a copy in which each `Fix` is replaced by `change(fix)`, in nested messages too."""
        values = {
            name: change(value) if isinstance(value, Fix) else value for name, value in self.values.items()
        }
        changed = self._rebuilt(self.cure, values)
        return changed._with_quoted(lambda message: message.with_fixes_changed(change))

    def _without_own_cure(self) -> "Message":
        """Return a copy without its advice or the values that only it needs. Nested messages keep theirs."""
        return self._rebuilt("", {name: self.values[name] for name in field_names(self.text)})

    def _with_quoted(self, change: Callable[["Message"], "Message"]) -> "Message":
        """Return a copy in which each value that is itself a `Message` is replaced by `change(value)`."""
        values = {
            name: change(value) if isinstance(value, Message) else value
            for name, value in self.values.items()
        }
        return self._rebuilt(self.cure, values)

    def _rebuilt(self, cure: str, values: Mapping[str, object]) -> "Message":
        """Return a copy with `cure` as the template of its advice, and `values` as its only values."""
        return Message(self.text, cure, code=self.code, about=self.about, **values)


#: Plain text will do for a message that offers no fix, and that no code needs to recognise.
AnyMessage = Message | str


@lru_cache(maxsize=1024)
def _pieces(template: str) -> tuple[tuple[str, str | None, str], ...]:
    """Split a `str.format` template into tuples of literal text, the next field's name and its format.

    The name is None where no field follows the text, and the format is "" where there is none.
    """
    return tuple((words, name, spec or "") for words, name, spec, _ in Formatter().parse(template))


def field_names(template: str) -> list[str]:
    """List the names of the `{fields}` in a message's text or cure."""
    return [name for _, name, _ in _pieces(template) if name is not None]


def fixes_in(values: Iterable[object]) -> list[Fix]:
    """List, in order, each value that is a `Fix`, and each `Fix` nested in a value that is a `Message`."""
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
    """Return the message "place: message", where the place is such as a cell or a queue's name."""
    return Message("{place}: {message}", place=place, message=message)


class Wording(ABC):
    """The terms in which one front door speaks of settings and jobs."""

    @abstractmethod
    def word_fix(self, fix: Fix) -> str:
        """Return what a user of this interface types or sets for a fix, as a phrase to follow "Give"."""

    @abstractmethod
    def word_job(self, job: JobName) -> str:
        """Return what a user of this interface runs for a job, such as "fit", as a phrase to follow "Use"."""

    def lacks(self, fix: Fix) -> bool:
        """Tell whether this interface has no way to give a fix's setting. Unless overridden, return False."""
        return False

    def word(self, message: AnyMessage) -> str:
        """Return a message as finished text: what happened, then any advice, in this interface's terms.

        The advice is left out if it needs a setting that this interface lacks. A plain string comes back as
        it is.
        """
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
        """Return a template with each `{field}` replaced by its entry of `values`, as text.

        A fix, a job or a nested message is put in this interface's terms, and any other value is formatted as
        by `str.format`.
        """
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
    """Capitalise a phrase's first word if it is "the", "a" or "an", and return any other phrase as it is."""
    if phrase.startswith(("the ", "a ", "an ")):
        return phrase[0].upper() + phrase[1:]
    return phrase


#: A number, a percentage or a lower-case word, which a shell passes on unchanged and a reader can make out.
_NEEDS_NO_QUOTES = re.compile(r"\d+(\.\d+)?%?|[a-z][a-z\d.-]*", re.ASCII)


def value_as_typed(value: str | float | Placeholder) -> str:
    """Return a value as the user types it after a flag or in a cell, or a placeholder's bare name.

    Text gets double quotes unless it is a number, a percentage or one lower-case word.
    """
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
        """Return a fix as a keyword argument, such as `aht=300` or `columns={"calls": "Offered"}`.

        A fix with no value is only named, as "the argument aht" or `columns["calls"]`.
        """
        if fix.is_column:
            return _python_column(fix.setting, fix.value)
        if fix.value is None:
            return f"the argument {fix.setting}"
        if fix.setting == "shifts":
            # A keyword cannot be repeated as a flag can, so the kinds of shift go in a list.
            return f"shifts=[{_python_value(fix.value)}]"
        return f"{fix.setting}={_python_value(fix.value)}"

    def lacks(self, fix: Fix) -> bool:
        """Tell whether a fix's setting is for the command `xlqueue fit` alone, so Python lacks it."""
        return not fix.is_column and fix.setting in _SETTINGS_OF_FIT

    def word_job(self, job: JobName) -> str:
        """Return the job's function, such as `xlqueue.plan`, or its command where it has none."""
        if job.command in _PYTHON_FUNCTIONS:
            return f"xlqueue.{_PYTHON_FUNCTIONS[job.command]}"
        return f"the command xlqueue {job.command}"


def _python_column(role: str, header: str | float | Placeholder | None) -> str:
    """Return text such as `columns={"calls": "Offered"}`, or `columns["calls"]` if `header` is None."""
    if header is None:
        return f"columns[{_python_value(role)}]"
    # A header is always text, so its placeholder stands in quotes too.
    text = header.name if isinstance(header, Placeholder) else header
    return f"columns={{{_python_value(role)}: {_python_value(text)}}}"


def _python_value(value: str | float | bool | Placeholder) -> str:
    """Return a value as Python source, with text in double quotes, or a placeholder's bare name."""
    if isinstance(value, Placeholder):
        return value.name
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    return str(value)


PYTHON_WORDING = PythonWording()
