"""Define who hears of a job's messages and progress."""

from collections.abc import Iterable
from contextlib import AbstractContextManager

from xlqueue.messages import PYTHON_WORDING, AnyMessage, Wording
from xlqueue.progress import Advance, no_progress


class Listener:
    """The front door that asked for a job. This one is Python's, and is silent: the others override it."""

    #: The terms in which the job's report speaks of settings and jobs.
    wording: Wording = PYTHON_WORDING

    def tell_understood(self, messages: Iterable[AnyMessage]) -> None:
        """Do nothing. A subclass overrides this to tell the user how their file was read."""

    def warn(self, messages: Iterable[AnyMessage]) -> None:
        """Do nothing. A subclass overrides this to tell the user what was assumed or looks wrong."""

    def note(self, messages: Iterable[AnyMessage]) -> None:
        """Do nothing. A subclass overrides this to tell the user what a fit found, assumed or left out."""

    def tell_rows_left_out(self, label: str, reasons: Iterable[AnyMessage]) -> None:
        """Do nothing. A subclass overrides this to tell the user why some rows have no result.

        `label` goes before each reason, and is such as "Not planned".
        """

    def progress(self, label: str, length: int) -> AbstractContextManager[Advance]:
        """Return a context manager for a stage of work, which gives a function to call with each amount done.

        `label` names the stage, and `length` is its whole amount. Here nothing is shown: a subclass overrides
        this to show progress.
        """
        return no_progress(label, length)


SILENT = Listener()
