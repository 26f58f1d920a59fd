"""Declare the flags that the commands on a file share, turn them into a request, and end such a command."""

import sys
from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar

import click

from xlqueue.cli.terminal import say
from xlqueue.cli.wording import flag_of
from xlqueue.errors import UnreadableError
from xlqueue.inputs.declarations import SETTINGS, Input
from xlqueue.inputs.kinds import SWITCH
from xlqueue.inputs.words import quoted_value
from xlqueue.jobs.request import Request
from xlqueue.reading.hints import ROLES
from xlqueue.report.plain import write_csv
from xlqueue.report.report import Report

Command = TypeVar("Command", bound=Callable[..., Any])

#: The output that stands for printing CSV.
PRINTED = "-"


class FileCommand(click.Command):
    """A command in which a switch that stands alone does not take FILE as its value."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Parse the arguments as click does, but keep an on/off flag from taking a file's name as its value.

        Such a flag becomes `--flag=true` if the next word has a file extension.
        """
        switches = {flag.opts[0] for flag in self.params if getattr(flag, "flag_value", None) == "true"}
        settled = []
        for word, following in pairwise([*args, ""]):
            is_switch_before_file = word in switches and Path(following).suffix
            settled.append(f"{word}=true" if is_switch_before_file else word)
        return super().parse_args(ctx, settled)


def setting_flags(settings: Iterable[Input]) -> Callable[[Command], Command]:
    """Return a decorator that gives a command a flag for each setting. One that is left out gives None."""

    def decorate(command: Command) -> Command:
        """Return the command with a click option for each setting, listed in the help in the given order."""
        for setting in reversed(list(settings)):
            command = _flag(setting)(command)
        return command

    return decorate


def _flag(setting: Input) -> Callable[[Command], Command]:
    """Return click's option for a setting. It passes on the text as typed, for the setting's own parser."""
    name = flag_of(setting.name)
    help = f"{setting.help}  [default: {setting.default}]"
    if setting.kind is SWITCH:
        return click.option(name, is_flag=False, flag_value="true", metavar="[true|false]", help=help)
    return click.option(name, metavar="VALUE", help=help)


file_argument = click.argument("file", type=click.Path(path_type=Path, readable=False))


def file_and_output(ending: str) -> Callable[[Command], Command]:
    """Return a decorator that adds the argument FILE and the flag -o, whose default is NAME-ENDING.xlsx."""
    help = f"A .xlsx report, a .csv or .json file, or - to print CSV.  [default: NAME-{ending}.xlsx]"
    output = click.option("-o", "--output", metavar="FILE", help=help)
    return lambda command: file_argument(output(command))


def plan_flags(command: Command) -> Command:
    """Return a command with a click option added for each setting of a plan, --settings and --column.

    The command takes them as `**flags`, for `request_from`.
    """
    return reading_flags(setting_flags(SETTINGS.values())(command))


def reading_flags(command: Command) -> Command:
    """Give a command the flags --settings and --column."""
    column = click.option(
        "--column",
        multiple=True,
        metavar="ROLE=HEADER",
        help=f"Which column holds what; repeat as needed. Roles: {', '.join(ROLES)}. "
        "ROLE= alone says that no column has that role, and SHEET!ROLE is for one sheet.",
    )
    settings = click.option(
        "--settings",
        type=click.Path(path_type=Path),
        metavar="FILE.toml",
        help="A file of these same settings, with a section for any queue. A flag beats it.",
    )
    return settings(column(command))


def request_from(file: Path, output: str | None, flags: Mapping[str, Any], ending: str) -> Request:
    """Return a job's request: its input file, output path, settings file, column headers and settings.

    With no `output`, the path is NAME-ENDING.xlsx beside the file. With "-", which asks for printed CSV, it
    is None.
    """
    path = file.parent / f"{file.stem}-{ending}.xlsx" if output is None else Path(output)
    return Request(
        file,
        output=None if output == PRINTED else path,
        settings_file=flags["settings"],
        columns=_headers_by_role(flags["column"]),
        flags={name: flags.get(name) for name in SETTINGS},
    )


def _headers_by_role(column_flags: Iterable[str]) -> dict[str, str]:
    """Return the headers by lower-case role, from the ROLE=HEADER texts given to --column.

    Raise UnreadableError if a text has no "=", or one role gets two different headers.
    """
    headers: dict[str, str] = {}
    for text in column_flags:
        role, equals, header = (part.strip() for part in text.partition("="))
        if not equals:
            raise UnreadableError(
                f'--column is {quoted_value(text)}. Give a role and a header: --column "calls=Offered".'
            )
        if headers.setdefault(role.lower(), header) != header:
            raise UnreadableError(f"--column names two headers for {role}. Give one.")
    return headers


def finish(request: Request, report: Report, figures: Iterable[str] = (), *, is_partial: bool) -> None:
    """Print the end of a command's output, and exit with the status 1 if `is_partial`.

    The summary is the report's scope, the lines `figures` and the report's findings. If the request has an
    output file, the summary and "Wrote FILE" go to standard output. Otherwise the report's table goes there
    as CSV, and the summary goes to the error stream.
    """
    summary = [report.scope, *figures, *report.findings]
    if request.output is None:
        write_csv(sys.stdout.buffer, report.csv_table())
        sys.stdout.flush()
        say(summary)
    else:
        say([*summary, f"Wrote {request.output}"], err=False)
    if is_partial:
        click.get_current_context().exit(1)
