"""Reading the rows leaves the interpretation as it was, and hands back what the cells showed."""

from copy import deepcopy

import pytest

from tests.reading.formats.writing import write_text
from xlqueue.errors import FileError
from xlqueue.reading.hints import Hints
from xlqueue.reading.read import opened, understand
from xlqueue.reading.rows.assemble import intervals_of, read_rows

#: Only the repeated starts show that "Colour" names the queues.
TWO_QUEUES = """Start,Colour,Calls,AHT (min)
08:00,Red,100,5
08:30,Red,120,5.5
08:00,Blue,40,4
08:30,Blue,50,4.5
"""


def interpret(folder, text):
    with opened(write_text(folder, text), Hints()) as sheets:
        return understand(sheets, Hints())


def test_the_interpretation_is_left_unchanged(tmp_path):
    interpretation = interpret(tmp_path, TWO_QUEUES)
    remarks_before = deepcopy(interpretation.remarks)
    intervals = intervals_of(interpretation, Hints())
    assert interpretation.remarks == remarks_before
    assert remarks_before.understood[0] in intervals.understood
    assert len(intervals.warnings) > len(remarks_before.warnings)


def test_one_reading_leaves_no_trace_in_the_next(tmp_path):
    interpretation = interpret(tmp_path, TWO_QUEUES)
    first = intervals_of(interpretation, Hints())
    intervals_of(interpretation, Hints(aht=300, minutes=15))
    again = intervals_of(interpretation, Hints())
    assert again.understood == first.understood
    assert again.warnings == first.warnings


def test_units_and_late_roles_come_back_with_the_intervals(tmp_path):
    result = read_rows(interpret(tmp_path, TWO_QUEUES), Hints())
    assert result.intervals_or_raise().queues == ("Red", "Blue")
    assert result.learnt.units == {"AHT (min)": ["minutes"]}
    assert result.learnt.roles == {"Colour": "queue"}


def test_what_was_learnt_before_an_error_comes_back_too(tmp_path):
    interpretation = interpret(tmp_path, TWO_QUEUES.replace("AHT (min)", "AHT"))
    result = read_rows(interpretation, Hints())
    assert isinstance(result.outcome, FileError)
    assert result.learnt.roles == {"Colour": "queue"}
    with pytest.raises(FileError, match="seems wrong"):
        intervals_of(interpretation, Hints())
