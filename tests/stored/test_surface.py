"""A later release may add to the public surface of version 2, but nothing may go or move."""

import pytest

from tests.stored import surface
from tests.stored.samples import VERSION_2, json_of

RECORDED = json_of(VERSION_2 / "surface.json")


@pytest.mark.parametrize("name", RECORDED["signatures"])
def test_every_call_that_worked_still_binds_the_same_parameters(name):
    today = [text.split() for text in surface.signatures()[name]]
    recorded = [text.split() for text in RECORDED["signatures"][name]]
    assert {parameter for parameter, _, _ in recorded} <= {parameter for parameter, _, _ in today}

    positional = [parameter for parameter, kind, _ in today if kind == "positional"]
    recorded_positional = [parameter for parameter, kind, _ in recorded if kind == "positional"]
    assert positional[: len(recorded_positional)] == recorded_positional

    required = {parameter for parameter, _, need in today if need == "required"}
    assert required <= {parameter for parameter, _, need in recorded if need == "required"}


def test_no_documented_attribute_of_a_result_has_gone(copy_of_version_2):
    results = surface.results()
    for function, attributes in RECORDED["attributes"].items():
        assert [name for name in attributes if not hasattr(results[function], name)] == [], function


@pytest.mark.parametrize("part", ["flags", "json_keys"])
def test_no_flag_or_json_key_has_gone(part, copy_of_version_2):
    today = getattr(surface, part)()
    for command, names in RECORDED[part].items():
        assert set(names) - set(today[command]) == set(), command


def test_no_csv_column_has_gone_or_changed_order(copy_of_version_2):
    today = surface.csv_columns()
    for command, columns in RECORDED["csv_columns"].items():
        assert [column for column in today[command] if column in columns] == columns, command
