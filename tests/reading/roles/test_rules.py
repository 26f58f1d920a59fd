"""Check that a rule of the reader needs only a function and a place in a list."""

import pytest

from tests.wording import all_printed, printed
from xlqueue.errors import FileError
from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.hints import Hints
from xlqueue.reading.interpretation import Remarks
from xlqueue.reading.roles.choice import table_rules
from xlqueue.reading.roles.choice.state import unless_range_is_given
from xlqueue.reading.roles.rules import ask, first_verdict, follow_verdict, keep, keep_with_warning, leave_out
from xlqueue.reading.roles.selection import find_reading
from xlqueue.reading.roles.values import measures

SHEETS = [
    Sheet.of("Sales", [["Time", "Calls", "AHT"], ["08:00", 100, 300], ["08:30", 120, 310]]),
    Sheet.of("Care", [["Time", "Calls", "AHT"], ["08:00", 40, 200], ["08:30", 55, 215]]),
]


def test_the_first_verdict_decides_and_later_rules_are_not_called():
    rules = [lambda header: None, lambda header: leave_out(header), lambda header: pytest.fail(header)]
    assert first_verdict(rules, "Notes") == leave_out("Notes")
    assert first_verdict(rules[:1], "Notes").is_kept


def test_the_user_sees_only_warnings_and_questions():
    remarks = Remarks()
    assert follow_verdict(keep("It fits."), remarks)
    assert follow_verdict(keep_with_warning("It may not fit."), remarks)
    assert not follow_verdict(leave_out("It does not fit."), remarks)
    assert remarks == Remarks(warnings=["It may not fit."])
    with pytest.raises(FileError, match="Does it fit"):
        follow_verdict(ask("Does it fit?"), remarks)


@pytest.fixture
def read_with_table_rule(monkeypatch):
    """Return a function that reads the two sheets with one more rule, at the head of the list."""

    def read(rule, **hints):
        monkeypatch.setattr(table_rules, "TABLE_RULES", (rule, *table_rules.TABLE_RULES))
        return find_reading(SHEETS, Hints(**hints))

    return read


def leave_out_care(choice):
    care = [table for table in choice.with_calls if table.sheet_name == "Care"]
    return choice.leave_out_unless_all(care, "It is for Care.")


def test_a_new_rule_leaves_out_a_table_with_its_reason(read_with_table_rule):
    reading = read_with_table_rule(leave_out_care)
    assert [table.left_out for table in reading.tables] == ["", "It is for Care."]
    assert "was not planned. It is for Care." in all_printed(reading.remarks.warnings)


def test_a_new_rule_can_give_way_to_a_range(read_with_table_rule):
    assert len(read_with_table_rule(unless_range_is_given(leave_out_care), range="A:C").blocks) == 2


def test_a_new_rule_can_spare_the_last_tables_of_calls(read_with_table_rule):
    reading = read_with_table_rule(lambda choice: choice.leave_out_unless_all(choice.with_calls, "Odd."))
    assert len(reading.blocks) == 2


def test_a_new_rule_asks_about_a_table(read_with_table_rule):
    reading = read_with_table_rule(lambda choice: choice.ask_about(choice.tables[1], "Is it a queue?"))
    assert printed(reading.question) == 'Sheet "Care": Is it a queue?'


def test_a_new_rule_warns_of_a_table(read_with_table_rule):
    reading = read_with_table_rule(lambda choice: {choice.tables[0]: keep_with_warning("It is short.")})
    assert (len(reading.blocks), reading.remarks.warnings) == (2, ["It is short."])


def test_a_new_rule_asks_about_a_column(monkeypatch):
    def ask_about_handle_time(column, role):
        return ask("Is it in seconds?") if role == "aht" else None

    monkeypatch.setattr(measures, "ROLE_RULES", (*measures.ROLE_RULES, ask_about_handle_time))
    assert printed(find_reading(SHEETS[:1], Hints()).question) == "Is it in seconds?"
