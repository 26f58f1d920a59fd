import importlib
import re
from pathlib import Path

import pytest

import xlqueue
from xlqueue.excel.buttons.settings_sheet import ROWS, in_sheet_terms

# Excel's active sheet, the selection and the report's place say these, and the columns have a row each.
WITHOUT_A_ROW = {"file", "log", "output", "as_json", "sheet", "range", "encoding", "column"}


@pytest.mark.parametrize("name", ["plan", "simulate", "fit"])
def test_every_flag_of_a_buttons_command_has_a_row(name):
    command = importlib.import_module(f"xlqueue.cli.{name}").command
    assert {each.name for each in command.params} - ROWS.keys() <= WITHOUT_A_ROW


@pytest.mark.parametrize(
    ("message", "reworded"),
    [
        ('Give --column "calls=Calls in".', 'Give the setting calls_column = "Calls in".'),
        ("Give --column aht=HEADER.", "Give the setting aht_column = HEADER."),
        ('Add --column "aht=".', "Add the setting aht_column = none."),
        ("No such column for --column calls. Its", "No such column for the setting calls_column. Its"),
        ("Say --aht-unit s, min or ms.", "Say the setting aht_unit = s, min or ms."),
        ("Consider --max-occupancy 90%.", "Consider the setting max_occupancy = 90%."),
        ("Give --minutes as a number.", "Give the setting minutes as a number."),
        ("Run again with --repair.", "Run again with the setting repair = true."),
        ("Say which with --range A1:D97.", "Say which with a selection of A1:D97."),
        ("Run `xlqueue fit` on it.", 'Run "Fit this log" on it.'),
        ('The header "--total--" is odd.', 'The header "--total--" is odd.'),
    ],
)
def test_flags_are_reworded(message, reworded):
    assert in_sheet_terms(message) == reworded


def test_the_sheet_can_answer_every_flag_that_a_message_names():
    package = Path(xlqueue.__file__).parent
    source = "".join(file.read_text("utf-8") for file in (package / "reading").rglob("*.py"))
    named = {flag.replace("-", "_") for flag in re.findall(r"(?<![\w!-])--([a-z][a-z-]+)", source)}
    assert "aht_unit" in named
    assert named - ROWS.keys() <= WITHOUT_A_ROW
