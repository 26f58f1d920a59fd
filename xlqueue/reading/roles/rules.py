"""Define what a rule of the reader gives: keep, leave out or ask, with a reason.

A rule is a function that looks at a table or a column, and returns a `Verdict`, or None if it has nothing
to say. Rules stand in ordered lists, and the first verdict decides. A rule on a file's tables differs: it
sees them all, and returns a verdict for each that it has a view on (`choice/state.py`).

>>> def leave_out_blank(header):
...     return None if header else leave_out("It has no header.")
>>> first_verdict([leave_out_blank], "").reason
'It has no header.'
>>> first_verdict([leave_out_blank], "Calls").is_kept
True
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum, auto
from typing import ParamSpec

from xlqueue.errors import FileError
from xlqueue.messages import AnyMessage
from xlqueue.reading.interpretation import Remarks

RuleArguments = ParamSpec("RuleArguments")


class Decision(Enum):
    """What a rule does with a table or a column."""

    KEEP = auto()
    LEAVE_OUT = auto()
    ASK = auto()


@dataclass(frozen=True)
class Verdict:
    """A rule's decision, and its reason."""

    decision: Decision
    #: The user sees a question, a warning, and why a table is left out. Other reasons are for programmers.
    reason: AnyMessage
    #: Whether the user is given the reason as a warning.
    is_warning: bool = False

    @property
    def is_kept(self) -> bool:
        """Tell whether the decision is to keep, with or without a warning."""
        return self.decision is Decision.KEEP


def keep(reason: str) -> Verdict:
    """Return the verdict that keeps a table or a column, and tells the user nothing."""
    return Verdict(Decision.KEEP, reason)


def keep_with_warning(warning: AnyMessage) -> Verdict:
    """Return the verdict that keeps a table or a column, and warns the user that this may be wrong."""
    return Verdict(Decision.KEEP, warning, is_warning=True)


def leave_out(reason: AnyMessage) -> Verdict:
    """Return the verdict that leaves out a table or a column."""
    return Verdict(Decision.LEAVE_OUT, reason)


def ask(question: AnyMessage) -> Verdict:
    """Return the verdict that stops the reading until the user has answered a question."""
    return Verdict(Decision.ASK, question)


def first_verdict(
    rules: Iterable[Callable[RuleArguments, Verdict | None]],
    *args: RuleArguments.args,
    **kwargs: RuleArguments.kwargs,
) -> Verdict:
    """Call each rule in turn with the same arguments, and return the first result that is not None.

    If every rule returns None, return a verdict that keeps.
    """
    for rule in rules:
        verdict = rule(*args, **kwargs)
        if verdict is not None:
            return verdict
    return keep("No rule speaks against it.")


def follow_verdict(verdict: Verdict, remarks: Remarks) -> bool:
    """Add a verdict's warning to `remarks`, and tell whether it keeps. Raise its question as a FileError."""
    if verdict.decision is Decision.ASK:
        raise FileError(verdict.reason)
    if verdict.is_warning:
        remarks.warn(verdict.reason)
    return verdict.is_kept
