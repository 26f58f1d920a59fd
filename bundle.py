"""Write one zip from which install.ps1 installs xlqueue with no network. `make bundle` runs this."""

import argparse
import hashlib
import re
import shutil
import subprocess
import sys
import tempfile
import urllib.request
import zipfile
from collections.abc import Iterable
from http.client import HTTPException
from importlib.metadata import PathDistribution
from pathlib import Path

from packaging.requirements import Requirement

from xlqueue.errors import XlqueueError
from xlqueue.excel.setup.places import NO_MACROS, shipped
from xlqueue.report.files import whole_file
from xlqueue.version import __version__

ROOT = Path(__file__).resolve().parent

#: The files and folders of the checkout that go into the bundle unchanged.
_COPIED = ("install.ps1", "README.md", "LICENSE", "docs", "examples")
_FETCH_TIMEOUT_SECONDS = 60
_PIP_TIMEOUT_SECONDS = 600
_BYTES_A_MEGABYTE = 1e6


def pinned(name: str) -> str:
    """Return the text that install.ps1 assigns to the variable `name`, such as PythonVersion.

    Only that script says which Python to use.
    """
    script = (ROOT / "install.ps1").read_text("ascii")
    return re.findall(rf"^\${name} = '(.*)'$", script, re.MULTILINE)[0]


def python_version() -> str:
    """Return the major and minor version of the Python that install.ps1 installs, such as "3.13"."""
    return pinned("PythonVersion").rpartition(".")[0]


def write_bundle(destination: Path, python: bytes | None) -> None:
    """Write the zip: the installer, the documents, and Windows wheels of xlqueue and all that it needs.

    `python` is the bytes of a package of Python itself, which is stored as python.zip. With None, the
    computer on which the bundle is installed must already have the right version of Python.
    """
    with tempfile.TemporaryDirectory() as temporary:
        wheel_folder = Path(temporary)
        _pip("wheel", "--no-deps", "--wheel-dir", wheel_folder, ROOT)
        requirements = _windows_requirements(wheel_folder.glob("*.whl"))
        download_for_windows(requirements, wheel_folder)

        destination.parent.mkdir(parents=True, exist_ok=True)
        with whole_file(destination) as stream, zipfile.ZipFile(stream, "w") as bundle:
            for name in _COPIED:
                path = ROOT / name
                for file in (path, *sorted(path.rglob("*"))):
                    bundle.write(file, file.relative_to(ROOT))
            # This workbook needs no install, so it lies at the top as well as in xlqueue's wheel.
            bundle.write(shipped(NO_MACROS), NO_MACROS)
            for wheel in sorted(wheel_folder.iterdir()):
                bundle.write(wheel, f"wheels/{wheel.name}")
            if python:
                bundle.writestr("python.zip", python)


def download_for_windows(requirements: Iterable[str], folder: Path) -> None:
    """Put the Windows wheels of the requirements, and of all that they need, in the folder.

    pip would judge conditions such as `sys_platform == "win32"` by this computer, and so leave out
    pywin32. Dependencies are therefore followed here, a level at a time.
    """
    for_windows = ("--only-binary", ":all:", "--platform", "win_amd64", "--python-version", python_version())
    wanted = set(requirements)
    with tempfile.TemporaryDirectory() as temporary:
        _pip("download", "--no-deps", *for_windows, "--dest", temporary, *sorted(wanted))
        also_needed = _windows_requirements(Path(temporary).iterdir()) - wanted
        if also_needed:
            # All are downloaded afresh, because a new requirement may rule out a version just chosen.
            download_for_windows(wanted | also_needed, folder)
        else:
            shutil.copytree(temporary, folder, dirs_exist_ok=True)


def _windows_requirements(wheels: Iterable[Path]) -> set[str]:
    """Return what the wheels directly need on Windows, such as "numpy>=2", leaving out their extras."""
    windows = {
        "os_name": "nt",
        "sys_platform": "win32",
        "platform_system": "Windows",
        "platform_machine": "AMD64",
        "python_version": python_version(),
        "python_full_version": pinned("PythonVersion"),
        "extra": "",
    }
    needed = set()
    for wheel in wheels:
        for requirement in _declared_requirements(wheel):
            if requirement.marker is None or requirement.marker.evaluate(windows):
                needed.add(f"{requirement.name}{requirement.specifier}")
    return needed


def _declared_requirements(wheel: Path) -> list[Requirement]:
    """Return the requirements in a wheel's metadata, for every platform and extra."""
    with zipfile.ZipFile(wheel) as archive:
        [metadata_folder] = [path for path in zipfile.Path(archive).iterdir() if path.suffix == ".dist-info"]
        lines = PathDistribution(metadata_folder).requires or []
    return [Requirement(line) for line in lines]


def python_package(source: str) -> bytes | None:
    """Return the bytes of the Windows package of Python itself, or None if it is unwanted or the fetch fails.

    `source` is the path of a file, "" to download the package, or "none" to do without it. Raise XlqueueError
    if its SHA-256 is not the one in install.ps1.
    """
    if source == "none":
        return None
    package = Path(source).read_bytes() if source else _fetch_python()
    if package is None:
        return None
    if hashlib.sha256(package).hexdigest().upper() != pinned("PythonSha256"):
        raise XlqueueError(
            f"{source or 'The download'} is not the package whose checksum install.ps1 holds. "
            f"{_how_to_add_python()} To do without it, give PYTHON_PACKAGE=none."
        )
    return package


def _fetch_python() -> bytes | None:
    """Download and return the package of Python that install.ps1 names, or print why not and return None."""
    try:
        with urllib.request.urlopen(_python_address(), timeout=_FETCH_TIMEOUT_SECONDS) as response:
            return response.read()
    except (OSError, HTTPException) as error:
        print(f"Python could not be fetched ({error}).", file=sys.stderr)
        return None


def _how_to_add_python() -> str:
    """Return the sentence that says how to make a bundle with a Python that was downloaded by hand."""
    return f"Save {_python_address()} as a file, and run: make bundle PYTHON_PACKAGE=FILE."


def _python_address() -> str:
    """Return the URL of the package of the Python that install.ps1 installs."""
    return pinned("PythonPackages") + pinned("PythonVersion")


def _pip(*arguments: str | Path) -> None:
    """Run this Python's pip quietly, and raise an error if it fails."""
    command = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments]
    subprocess.run(command, check=True, timeout=_PIP_TIMEOUT_SECONDS)


def main(arguments: list[str] | None = None) -> None:
    """Write the zip that installs xlqueue on Windows with no network, and print its path and size.

    `arguments`, or with None the command line, may give --python and --output. A note is printed if the zip
    holds no Python. On failure, exit with the reason.
    """
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--python", default="", help="the file of Python's package, or none; by default, fetched"
    )
    parser.add_argument("--output", type=Path, default=ROOT / "dist" / f"xlqueue-{__version__}-windows.zip")
    options = parser.parse_args(arguments)
    try:
        python = python_package(options.python)
        write_bundle(options.output, python)
    except (XlqueueError, OSError, subprocess.SubprocessError) as error:
        sys.exit(f"No bundle was written. {error}")
    megabytes = options.output.stat().st_size / _BYTES_A_MEGABYTE
    print(f"Wrote {options.output} ({megabytes:.0f} MB).")
    if python is None:
        print(f"It holds no Python, so it needs Python {python_version()} (64-bit). {_how_to_add_python()}")


if __name__ == "__main__":
    main()
