"""Define the commands `xlqueue excel install`, `uninstall` and `doctor`."""

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

import click

from xlqueue.errors import XlqueueError
from xlqueue.excel.setup import doctor, windows
from xlqueue.excel.setup.finding import Finding
from xlqueue.excel.setup.install import install, uninstall
from xlqueue.excel.setup.places import NO_MACROS, Profile, current_profile


@click.group(
    "excel",
    epilog="""\b
Examples:
  xlqueue excel install
  xlqueue excel doctor""",
)
def command() -> None:
    """Install, remove or check the Excel add-in. No administrator is needed."""


@command.command("install")
# install.ps1 has more to do afterwards, and shows this file as its own last line.
@click.option("--verdict", "verdict_file", type=click.Path(path_type=Path), hidden=True)
def _install(verdict_file: Path | None) -> None:
    """Give Excel the CC_ functions of this Python.

    Also puts the workbooks in Documents\\xlqueue. One that you have changed is never overwritten.

    Exit status: 0 installed; 1 installed, but a problem was found; 2 nothing was changed.
    """
    profile = _windows_profile()
    python = Path(sys.executable)
    if problems := _problems(doctor.check_python(python)):
        raise XlqueueError(
            f"Nothing was changed, because Excel could not use this Python.\n{_lines(problems)}"
        )
    click.echo("\n".join(install(profile, python)))
    if verdict_file:
        # From here on, whatever happens, install.ps1 must keep this Python.
        verdict_file.touch()
    if problems := _problems(_check_surroundings(profile, python)):
        click.echo(_lines(problems), err=True)
    if verdict_file:
        verdict_file.write_text(_verdict(problems, profile), "utf-8")
    else:
        click.echo(_verdict(problems, profile))
    if problems:
        click.get_current_context().exit(1)


@command.command("uninstall")
def _uninstall() -> None:
    """Take the add-in out of Excel.

    Workbooks that you have changed stay, and so does the command line.
    """
    click.echo("\n".join(uninstall(_windows_profile())))


@command.command("doctor")
def _doctor() -> None:
    """Find out why the formulas do not work, and what to do.

    Ends by recalculating a copy of Staffing.xlsm in Excel. Exit status: 0 all is well; 1 a problem was found.
    """
    profile = current_profile()
    findings = []
    for finding in _examine(profile, Path(sys.executable)):
        click.echo(finding)
        findings.append(finding)
    problems = _problems(findings)
    if profile and any(problem.blocks_addin for problem in problems):
        click.echo(_without_macros(profile), err=True)
    if not windows.is_windows():
        click.echo(windows.NEEDS_WINDOWS)
    if problems:
        click.get_current_context().exit(1)


def _examine(profile: Profile | None, python: Path) -> Iterator[Finding]:
    """Yield the results of checking this Python, then the add-in's files, then Windows and Excel.

    With no `profile`, the user's folders, only Python is checked. If Python is sound and both Excel and the
    add-in are installed, the last check opens Excel and recalculates a workbook.
    """
    about_python = list(doctor.check_python(python))
    yield from about_python
    if profile is None:
        return
    yield from _check_surroundings(profile, python)
    has_excel = windows.is_windows() and doctor.excel_path()
    if has_excel and profile.addin.is_file() and not _problems(about_python):
        # This is imported late since it needs xlwings, which may be the very thing that is broken.
        from xlqueue.excel.setup.trial import check_in_excel

        click.echo("Opening Excel, which may take a minute...", err=True)
        yield from check_in_excel(profile)


def _check_surroundings(profile: Profile, python: Path) -> Iterator[Finding]:
    """Yield the results of checking the add-in's files, and on Windows also Excel and its policies."""
    yield from doctor.check_files(profile, python)
    if windows.is_windows():
        yield from doctor.check_windows(profile, python)


def _windows_profile() -> Profile:
    """Return the current Windows user's folders. Raise XlqueueError if there are none."""
    profile = current_profile()
    if profile is None:
        raise XlqueueError(windows.NEEDS_WINDOWS)
    return profile


def _verdict(problems: list[Finding], profile: Profile) -> str:
    """Return the last line of an install: whether the add-in will work, and what to do next."""
    if any(problem.blocks_addin for problem in problems):
        return f"xlqueue is installed, but a policy blocks its add-in. {_without_macros(profile)}"
    if problems:
        return "xlqueue is installed, but see PROBLEM above. Once that is mended, run: xlqueue excel doctor"
    return "xlqueue is installed. Start Excel and type =CC_STAFF(. If that fails, run: xlqueue excel doctor"


def _without_macros(profile: Profile) -> str:
    """Return a sentence that tells a user whose add-in is blocked where the workbook without macros is."""
    return f"Until IT allows the add-in, use {NO_MACROS} in {profile.workbooks}, which needs no macros."


def _problems(findings: Iterable[Finding]) -> list[Finding]:
    """Keep only the findings that are problems."""
    return [finding for finding in findings if finding.problem]


def _lines(findings: Iterable[Finding]) -> str:
    """Join findings as text, one to a line."""
    return "\n".join(map(str, findings))
