"""The rows are read for the roles that the job wants, each by its parser in the table."""

from dataclasses import replace

import numpy as np
import pytest

from tests.reading.formats.writing import write_text
from xlqueue.reading.hints import Hints
from xlqueue.reading.interpretation import Field
from xlqueue.reading.read import opened, understand
from xlqueue.reading.rows.assemble import intervals_of
from xlqueue.reading.rows.values.roles import COUNTS, ROLE_PARSERS
from xlqueue.reading.wanted import INTERVALS, PROFILE, TOTALS, Wanted

FORECAST = """Start,Calls,AHT,Shrinkage,Abandoned
08:00,100,300,30%,4
08:30,120,310,30%,
09:00,90,290,lots,2
09:30,80,280,30%,-1
"""


@pytest.fixture
def interpretation(tmp_path):
    with opened(write_text(tmp_path, FORECAST), Hints()) as sheets:
        return understand(sheets, Hints())


def with_role(interpretation, role, header, position):
    """Give a role to an unused column of an interpretation's only block."""
    (table,) = interpretation.tables
    (block,) = table.blocks
    fields = block.fields | {role: [Field(header, block.others[header], position)]}
    table = replace(table, blocks=[replace(block, fields=fields)])
    return replace(interpretation, tables=[table])


@pytest.mark.parametrize("wanted", [INTERVALS, TOTALS, PROFILE])
def test_every_role_that_a_job_wants_has_a_parser(wanted):
    assert set(wanted.value_roles) <= set(ROLE_PARSERS)


def test_a_forecast_has_its_columns_in_order(interpretation):
    intervals = intervals_of(interpretation, Hints())
    assert list(intervals.columns) == [
        "calls",
        "minutes",
        "within",
        "scheduled",
        "shrinkage",
        "aht",
        "patience",
    ]
    assert list(intervals.problems) == [2]


def test_a_role_that_is_not_wanted_is_neither_read_nor_checked(interpretation):
    wanted = Wanted(value_roles=("calls",), needs_aht=False)
    intervals = intervals_of(interpretation, Hints(wanted=wanted))
    assert list(intervals.columns) == ["calls", "minutes", "aht"]
    assert intervals.minutes.tolist() == [30] * 4
    assert np.isnan(intervals.aht).all()
    assert not intervals.problems


def test_one_entry_in_the_table_adds_a_role_of_counts(interpretation, monkeypatch):
    monkeypatch.setitem(ROLE_PARSERS, "abandoned", COUNTS)
    interpretation = with_role(interpretation, "abandoned", "Abandoned", position=4)
    wanted = Wanted(value_roles=("calls", "aht", "abandoned"))
    intervals = intervals_of(interpretation, Hints(wanted=wanted))
    np.testing.assert_array_equal(intervals.columns["abandoned"], [4, np.nan, 2, np.nan])
    assert list(intervals.problems) == [3]
    assert str(intervals.problems[3].message).startswith("E5: abandoned is -1.")


def test_a_wanted_role_with_no_parser_is_not_passed_over(interpretation):
    with pytest.raises(LookupError, match="no parser for transfers"):
        intervals_of(interpretation, Hints(wanted=Wanted(value_roles=("calls", "transfers"))))
