"""Define how a long calculation reports its progress, without knowing who shows it."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

#: A function that a calculation calls with each further amount of work that it has done.
Advance = Callable[[int], None]
#: A function that takes a stage's label and its total amount of work, and opens that stage.
Progress = Callable[[str, int], AbstractContextManager[Advance]]


def ignore_advance(amount: int) -> None:
    """Do nothing with an amount of work done, for a caller who shows no progress."""


def no_progress(label: str, total: int) -> AbstractContextManager[Advance]:
    """Return a context manager that shows no progress, and gives a callback that does nothing."""
    return nullcontext(ignore_advance)
