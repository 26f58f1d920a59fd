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
    """Give the block a function to call with each further amount of work done, out of `length` in all.

    A progress bar with `label` appears on the error stream only if that is a terminal, and only once the work
    has taken `QUICK` seconds.
    """
    started = monotonic()
    done = 0
    bar = None
    with ExitStack() as stack:

        def advance(amount: int) -> None:
            """Add `amount` to the work done, and move the progress bar.

            The bar first opens once unfinished work has taken `QUICK` seconds, and only on a terminal.
            """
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
        """Print each remark on how the file was read to the error stream."""
        say(messages)

    def warn(self, messages: Iterable[AnyMessage]) -> None:
        """Print each message to the error stream, after "Warning: "."""
        say(messages, "Warning: ")

    def note(self, messages: Iterable[AnyMessage]) -> None:
        """Print each message to the error stream, after "Note: "."""
        say(messages, "Note: ")

    def tell_rows_left_out(self, label: str, reasons: Iterable[AnyMessage]) -> None:
        """Print each reason why a row has no result to the error stream, after `label` and a colon."""
        say(reasons, f"{label}: ")
