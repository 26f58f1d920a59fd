"""Run the `xlqueue` command. Each subcommand is `command` in the module of its name, imported when run."""

import atexit
import errno
import gc
import io
import os
import signal
import sys
import threading
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path

import click

from xlqueue.cli.terminal import say
from xlqueue.errors import XlqueueError
from xlqueue.messages import AnyMessage
from xlqueue.version import __version__

FAILED = 2
#: A shell reports this plus the signal's number for a program that a signal has ended.
_ENDED_BY_SIGNAL = 128
#: What it reports after Ctrl-C, and after a closed pipe.
INTERRUPTED = 130
PIPE_CLOSED = 141
#: How a scheduler, a closed terminal or Ctrl-Break asks a program to end. Each system has only some.
_ENDING_SIGNALS = [
    getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
]

COMMANDS = {
    "plan": "Staff every interval of a file, and write a report.",
    "read": "Show how a file is understood, and what is left out.",
    "shifts": "Choose the cheapest shifts that cover a plan.",
    "measures": "Show what a number of agents achieves in one interval.",
    "fit": "Estimate callers' patience from a call log.",
    "simulate": "Check a plan by simulating whole days.",
    "excel": "Install, remove or check the Excel add-in.",
}


class _Terminated(KeyboardInterrupt):
    """Unwinds a job as Ctrl-C does, so that its unfinished files are removed. Its argument is the signal."""


class _LazyGroup(click.Group):
    """The group of subcommands. It imports only the one that is run, so that --help is quick."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        """List the subcommands' names."""
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        """Import and return the named subcommand, or fail with a list of those that exist."""
        if cmd_name not in COMMANDS:
            ctx.fail(
                f"There is no command {cmd_name!r}. Use one of: {', '.join(COMMANDS)}.\n"
                "To staff a file, type: xlqueue plan FILE"
            )
        return import_module(f"{__name__}.{cmd_name}").command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Add a line on each subcommand to the help, without importing any."""
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))


@click.group(
    cls=_LazyGroup,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="""\b
Examples:
  xlqueue plan forecast.xlsx --patience 120 --shrinkage 30%
  xlqueue measures --calls 100 --minutes 30 --aht 180 --agents 14
  xlqueue plan --help

Exit status: 0 done; 1 written, but some rows could not be planned; 2 nothing could be done.""",
)
@click.version_option(__version__, message="xlqueue %(version)s")
def _group() -> None:
    """Call-centre staffing for callers who hang up."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command in `arguments`, or else in `sys.argv`, and return its exit status.

    That is 0 for success, 1 for a partial result, 2 for a failure, and 128 plus the signal's number after an
    interruption or a closed pipe. An error is printed as a message, never as a traceback.
    """
    _use_utf8()
    if arguments is None:
        arguments = sys.argv[1:]
        # A library's half-written files fail again as they are cleared away, after the cause has been told.
        sys.unraisablehook = lambda _: None
    try:
        with _signals_as_errors():
            status = _run(list(arguments))
        sys.stdout.flush()
        return status
    except click.ClickException as error:
        error.show()
        return FAILED
    except (KeyboardInterrupt, click.Abort) as stop:
        # Closes openpyxl's half-written sheet before openpyxl deletes it, since Windows deletes no open file.
        atexit.register(gc.collect)
        with suppress(OSError):
            click.echo("\nStopped.", err=True)
        return _ENDED_BY_SIGNAL + stop.args[0] if isinstance(stop, _Terminated) else INTERRUPTED
    except OSError as error:
        _discard_output()
        if _is_closed_pipe(error):
            return PIPE_CLOSED
        return _fail(f"{error.filename or 'The output'} could not be used: {error.strerror or error}.")
    except XlqueueError as error:
        return _fail(error.message)
    except MemoryError:
        return _fail("This computer ran out of memory. Close other programs, or split the file.")
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        return _fail(
            f"xlqueue {__version__} has a fault of its own: {type(error).__name__}: {error} "
            f"({Path(place.filename).name}, line {place.lineno}). Please report it, with what you typed."
        )


@contextmanager
def _signals_as_errors() -> Iterator[None]:
    """Make SIGTERM, SIGHUP and SIGBREAK raise `_Terminated`, a KeyboardInterrupt, during the block.

    A signal that is already handled or ignored is left alone, as are all outside the main thread.
    """

    def stop(received: int, _: object) -> None:
        """Raise `_Terminated` with the signal's number, and ignore later signals so that clean-up can end."""
        for number in caught:
            signal.signal(number, signal.SIG_IGN)
        raise _Terminated(received)

    # Only the main thread may catch signals, and one that is ignored, as under nohup, stays so.
    is_main = threading.current_thread() is threading.main_thread()
    caught = [number for number in _ENDING_SIGNALS if is_main and signal.getsignal(number) == signal.SIG_DFL]
    try:
        for number in caught:
            signal.signal(number, stop)
        yield
    finally:
        for number in caught:
            signal.signal(number, signal.SIG_DFL)


def _run(arguments: list[str]) -> int:
    """Have click parse and run a command, and return its exit status. Errors are left to the caller."""
    # click's own `main` exits with 1 on Ctrl-C and on a closed pipe, but 1 means that a plan was written.
    try:
        with _group.make_context("xlqueue", arguments) as context:
            _group.invoke(context)
    except click.exceptions.Exit as done:
        return done.exit_code
    return 0


def _fail(message: AnyMessage) -> int:
    """Print "Error: " and a message to the error stream, if it still works, and return the exit status 2."""
    with suppress(OSError):
        say([message], prefix="Error: ")
    return FAILED


def _use_utf8() -> None:
    """Make both output streams exist and write UTF-8.

    Windows gives a redirected stream the local code page, and gives pythonw.exe no streams at all.
    """
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.TextIOWrapper(io.BytesIO(), encoding="utf-8", errors="replace"))
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")


def _is_closed_pipe(error: OSError) -> bool:
    """Tell whether an error means that whatever was reading the output has stopped."""
    on_windows = os.name == "nt" and error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or on_windows


def _discard_output() -> None:
    """Point any broken output stream at nothing, or Python would fail again in flushing it as it exits."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
