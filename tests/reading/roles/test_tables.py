"""Check how one table is read, where the layout is unusual."""

from xlqueue.reading.formats.sheet import Sheet
from xlqueue.reading.hints import Hints
from xlqueue.reading.roles.selection import find_reading


def test_a_handle_time_above_the_table_may_stand_to_the_left_of_it():
    rows = [["AHT: 300"], ["", "Time", "Calls"], ["", "08:00", 100], ["", "08:30", 120]]
    reading = find_reading([Sheet.of("", rows)], Hints())
    assert reading.blocks[0].fields["aht"][0].cells.cells() == ["300", "300"]
    roles = [(column.place, column.role) for column in reading.tables[0].columns]
    assert roles == [("B", "start"), ("C", "calls")]
