"""The tests of files and of the command line, run on Windows Python against the installed wheel."""

import re
import shutil

from bundle import download_for_windows
from tests.install_script import ROOT, array

FOLDERS = ("tests/cli", "tests/excel/buttons", "tests/inputs", "tests/jobs", "tests/reading", "tests/report")
TOOLS = ("pytest", "hypothesis", "mpmath", "pandas", "xlsxwriter")


def test_they_pass(computer, installed, shared):
    # All but the package itself, which must come from the wheel.
    project = computer.empty_folder(computer.drive / "checkout") / "project"
    for name in ("tests", "benchmarks", "docs", "examples", "workbook"):
        shutil.copytree(ROOT / name, project / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, project)
    project.with_name(shared.name).symlink_to(shared)

    wheels = project.with_name("wheels")
    download_for_windows(TOOLS, wheels)
    installed.run_python("-m", "pip", "install", "--no-compile", *array("offline", Wheels=wheels), *TOOLS)
    output = installed.run_python(
        *("-m", "pytest", "-q", "--tb=short", *FOLDERS),
        folder=project,
        variables={"XLQUEUE_NO_SKIPS": "1"},
        timeout=900,
    )
    print(output)
    assert int(re.findall(r"(\d+) passed", output)[-1]) > 700
