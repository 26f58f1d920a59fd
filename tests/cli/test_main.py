import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from xlqueue.cli import COMMANDS, main, measures
from xlqueue.version import __version__

MEASURES = ["measures", "--calls", "100", "--minutes", "30", "--aht", "180", "--agents", "14"]


def process(*arguments, **options):
    command = [sys.executable, "-m", "xlqueue", *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options)


def test_version(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"xlqueue {__version__}\n"


@pytest.mark.parametrize("command", COMMANDS)
def test_every_listed_command_loads(capsys, command):
    assert main([command, "-h"]) == 0
    assert capsys.readouterr().out.startswith(f"Usage: xlqueue {command} ")


@pytest.mark.parametrize("command", [[], ["plan"], ["measures"]], ids=str)
def test_help_shows_examples(capsys, command):
    assert main([*command, "--help"]) == 0
    assert " ".join(["xlqueue", *command]) in capsys.readouterr().out.partition("Example")[2]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ([], "Commands:"),
        (["week.csv"], "xlqueue plan FILE"),
        (["plan", "a.csv", "--shrinkge", "1"], "--shrinkage"),
    ],
)
def test_a_mistyped_command_exits_with_2_and_help(capsys, arguments, expected):
    assert main(arguments) == 2
    assert expected in capsys.readouterr().err


@pytest.mark.parametrize(
    ("error", "status", "expected"),
    [
        (KeyboardInterrupt(), 130, "Stopped."),
        (MemoryError(), 2, "out of memory"),
        (OSError(errno.ENOSPC, "No space left on device"), 2, "No space left"),
        (ZeroDivisionError("oops"), 2, "fault of its own: ZeroDivisionError: oops (test_main.py"),
    ],
)
def test_nothing_ends_in_a_traceback(capsys, monkeypatch, error, status, expected):
    def fail(*_):
        raise error

    monkeypatch.setattr(measures, "solve_rows", fail)
    assert main(MEASURES) == status
    assert expected in capsys.readouterr().err


def test_a_run_with_no_console_still_succeeds(monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert main(MEASURES) == 0


def test_a_reader_that_stops_early_ends_the_run_quietly():
    with process(*MEASURES) as run:
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", 141)


def test_a_disk_that_fills_up_gives_one_message_and_no_file(tmp_path):
    # openpyxl's stream fails a second time as it is cleared away, as it does on a real full disk.
    script = """
import errno, sys
from openpyxl.worksheet._writer import WorksheetWriter
from xlqueue.cli import main
def get_stream(self):
    try:
        yield
    finally:
        raise OSError(errno.ENOSPC, "No space left on device")
def write(self):
    raise OSError(errno.ENOSPC, "No space left on device")
WorksheetWriter.get_stream, WorksheetWriter.write = get_stream, write
sys.exit(main())
"""
    week = Path(__file__).parents[2] / "examples" / "week.csv"
    command = [sys.executable, "-c", script, "plan", week, "-o", tmp_path / "out.xlsx"]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert run.returncode == 2
    assert run.stderr.endswith("the disk is full. Free some space, or write to another disk.\n")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("writer", ["os.fsync", "openpyxl.worksheet._writer.WorksheetWriter.write_tail"])
def test_sigterm_leaves_the_old_report_and_no_temporary_file(tmp_path, writer):
    # openpyxl keeps each sheet in the system's temporary folder while it writes it.
    script = f"""
import os, signal, sys, openpyxl.worksheet._writer
from xlqueue.cli import main
{writer} = lambda *_: signal.raise_signal(signal.SIGTERM)
sys.exit(main())
"""
    report, ramp = tmp_path / "out.xlsx", Path(__file__).parents[2] / "examples" / "morning-ramp.csv"
    report.write_text("old")
    command = [sys.executable, "-c", script, "plan", ramp, "-o", report]
    run = subprocess.run(
        command, capture_output=True, env=os.environ | {"TMPDIR": str(tmp_path)}, check=False
    )
    assert (run.returncode, run.stderr.split()[-1]) == (143, b"Stopped.")
    assert (list(tmp_path.iterdir()), report.read_text()) == ([report], "old")


def test_output_is_utf8_whatever_the_code_page(tmp_path):
    file = tmp_path / "in.csv"
    file.write_text("Queue,Start,Calls,AHT\n東京,2026-03-02 08:00,100,180\n", encoding="utf-8")
    with process(
        "plan", file, "--minutes", 30, "-o", "-", env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    ) as run:
        out, err = run.communicate()
    assert run.returncode == 0
    assert out.decode().splitlines()[1].startswith("東京,")
    assert "in 東京" in err.decode()
