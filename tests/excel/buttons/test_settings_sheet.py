import importlib

import pytest

from xlqueue.excel.buttons.settings_sheet import ROWS

# Excel's active sheet, the selection and the report's place say these, and the columns have a row each.
WITHOUT_A_ROW = {"file", "log", "output", "as_json", "sheet", "range", "encoding", "column"}


@pytest.mark.parametrize("name", ["plan", "simulate", "fit"])
def test_every_flag_of_a_buttons_command_has_a_row(name):
    command = importlib.import_module(f"xlqueue.cli.{name}").command
    assert {flag.name for flag in command.params} - ROWS.keys() <= WITHOUT_A_ROW
