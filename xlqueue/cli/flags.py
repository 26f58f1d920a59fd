"""What the commands that staff a file share: their flags, the job that those ask for, and their ending."""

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
from xlqueue.messages import AnyMessage
from xlqueue.reading.hints import ROLES
from xlqueue.report.columns import OutputColumn
from xlqueue.report.plain import write_csv

Command = TypeVar("Command", bound=Callable[..., Any])


class FileCommand(click.Command):
    """A command in which a switch that stands alone does not take FILE as its value."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        switches = {each.opts[0] for each in self.params if getattr(each, "flag_value", None) == "true"}
        settled = [
            f"{word}=true" if word in switches and Path(following).suffix else word
            for word, following in pairwise([*args, ""])
        ]
        return super().parse_args(ctx, settled)


def setting_flags(settings: Iterable[Input]) -> Callable[[Command], Command]:
    """A flag for each setting. One that is left out gives None."""

    def decorate(command: Command) -> Command:
        for setting in reversed(list(settings)):
            command = _flag(setting)(command)
        return command

    return decorate


def _flag(setting: Input) -> Callable[[Command], Command]:
    name = flag_of(setting.name)
    help = f"{setting.help}  [default: {setting.default}]"
    if setting.kind is not SWITCH:
        return click.option(name, metavar="VALUE", help=help)
    return click.option(name, is_flag=False, flag_value="true", metavar="[true|false]", help=help)


file_argument = click.argument("file", type=click.Path(path_type=Path, readable=False))


def file_and_output(ending: str) -> Callable[[Command], Command]:
    """The argument FILE, and -o, whose default is FILE's name with this ending."""
    help = f"A .xlsx report, a .csv or .json file, or - to print CSV.  [default: NAME-{ending}.xlsx]"
    output = click.option("-o", "--output", metavar="FILE", help=help)
    return lambda command: file_argument(output(command))


def plan_flags(command: Command) -> Command:
    """Every flag of `plan` but -o. Take them as `**flags`, and give them to `request_from`."""
    return reading_flags(setting_flags(SETTINGS.values())(command))


def reading_flags(command: Command) -> Command:
    """--settings and --column."""
    command = click.option(
        "--column",
        multiple=True,
        metavar="ROLE=HEADER",
        help=f"Which column holds what; repeat as needed. Roles: {', '.join(ROLES)}. "
        "ROLE= alone says that no column has that role, and SHEET!ROLE is for one sheet.",
    )(command)
    return click.option(
        "--settings",
        type=click.Path(path_type=Path),
        metavar="FILE.toml",
        help="A file of these same settings, with a section for any queue. A flag beats it.",
    )(command)


def request_from(file: Path, output: str | None, flags: Mapping[str, Any], ending: str) -> Request:
    """The job that the flags ask for. It has no output where that is to be printed."""
    columns: dict[str, str] = {}
    for text in flags["column"]:
        role, equals, header = (part.strip() for part in text.partition("="))
        if not equals:
            raise UnreadableError(
                f'--column is {quoted_value(text)}. Give a role and a header: --column "calls=Offered".'
            )
        if columns.setdefault(role.lower(), header) != header:
            raise UnreadableError(f"--column names two headers for {role}. Give one.")
    path = file.parent / f"{file.stem}-{ending}.xlsx" if output is None else Path(output)
    settings = {name: flags.get(name) for name in SETTINGS}
    return Request(file, None if output == "-" else path, flags["settings"], columns, settings)


def finish(
    output: Path | None,
    table: Callable[[], list[OutputColumn]],
    summary: Iterable[AnyMessage],
    is_partial: bool,
) -> None:
    """Print the table unless a file has it, then the summary. A partial result exits with 1."""
    if output is None:
        write_csv(sys.stdout.buffer, table())
        sys.stdout.flush()
        say(summary)
    else:
        say([*summary, f"Wrote {output}"], err=False)
    if is_partial:
        click.get_current_context().exit(1)
