"""Print messages and progress bars."""

import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from time import monotonic

import click

from xlqueue.cli.wording import COMMAND_LINE_WORDING
from xlqueue.jobs.listener import Listener
from xlqueue.messages import AnyMessage
from xlqueue.progress import Advance

#: A job that ends sooner than this many seconds shows no bar.
QUICK = 1.0

#: Every control character but the line feed.
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def say(lines: Iterable[AnyMessage], prefix: str = "", *, err: bool = True) -> None:
    """Print each line after a prefix, to the error stream unless `err` is false.

    A line may quote a user's file, so characters that a terminal would obey become spaces.
    """
    for line in lines:
        click.echo(prefix + _CONTROL.sub(" ", COMMAND_LINE_WORDING.word(line)), err=err)


@contextmanager
def progress(label: str, length: int) -> Iterator[Advance]:
    """Open a stage of work, and give a function to call with each further amount done, out of `length`.

    A bar appears only on a terminal, and only once the stage proves slow.
    """
    started = monotonic()
    done = 0
    bar = None
    with ExitStack() as stack:

        def advance(amount: int) -> None:
            """Count a further amount as done, and open or move the bar."""
            nonlocal done, bar
            done += amount
            if bar is None and done < length and monotonic() - started >= QUICK and sys.stderr.isatty():
                bar = stack.enter_context(click.progressbar(length=length, label=label, file=sys.stderr))
            if bar is not None:
                bar.update(done - bar.pos)

        yield advance
        advance(length - done)


class Terminal(Listener):
    """The listener of a command, which prints each message to the error stream as it comes."""

    wording = COMMAND_LINE_WORDING
    progress = staticmethod(progress)

    def tell_understood(self, messages: Iterable[AnyMessage]) -> None:
        """Print how the file was read."""
        say(messages)

    def warn(self, messages: Iterable[AnyMessage]) -> None:
        """Print warnings."""
        say(messages, "Warning: ")

    def note(self, messages: Iterable[AnyMessage]) -> None:
        """Print a fit's notes."""
        say(messages, "Note: ")

    def tell_rows_left_out(self, label: str, reasons: Iterable[AnyMessage]) -> None:
        """Print why some rows have no result, each after a label."""
        say(reasons, f"{label}: ")
