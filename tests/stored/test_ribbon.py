"""The buttons of the released add-in, and the settings sheet that they added to a workbook."""

from pathlib import Path

import pytest

from tests.stored.samples import ADDIN_2, VERSION_2, close_to, json_of
from tests.workbook.vba_host import Host
from workbook.calculation import read

SETTINGS_SHEET = "xlqueue settings"


@pytest.fixture
def host(server):
    return Host(ADDIN_2, server)


def report_from(host, workbook, button):
    """Press a button with the workbook open, and give the path of the report that Excel then shows."""
    host.excel.open_workbook(workbook)
    messages = host.press(button)
    report = Path(host.run("ActiveWorkbook.FullName"))
    assert report.name == f"{workbook.stem}-{button}.xlsx", messages
    return report


def test_a_filled_settings_sheet_gives_the_same_plan(host, copy_of_version_2):
    report = report_from(host, copy_of_version_2 / "ribbon-forecast.xlsx", "staffing")
    columns = {header: cells for header, *cells in read(report)["Intervals"].iter_cols(values_only=True)}
    for header, saved in json_of(VERSION_2 / "answers" / "ribbon-forecast.json").items():
        assert columns[header] == close_to(saved), header


@pytest.mark.parametrize(
    ("workbook", "button"), [("ribbon-forecast.xlsx", "simulation"), ("ribbon-log.xlsx", "fit")]
)
def test_the_other_buttons_still_write_their_reports(host, copy_of_version_2, workbook, button):
    assert report_from(host, copy_of_version_2 / workbook, button).exists()


def test_a_new_settings_sheet_has_every_row_of_the_stored_one(host):
    stored_sheet = read(VERSION_2 / "ribbon-forecast.xlsx")[SETTINGS_SHEET]
    # A heading has no meaning beside it, and may be reworded.
    stored_names = {
        name for name, _, meaning in stored_sheet.iter_rows(min_row=2, values_only=True) if meaning
    }
    host.press("settings")
    assert stored_names <= {row[0] for row in host.excel.sheet(SETTINGS_SHEET).rows()}
