import pytest
import xlsxwriter

from tests.wording import printed
from xlqueue.errors import FileError
from xlqueue.reading.read import read_intervals


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("2026-03-17,08:30,about 120,310,80%", 'C3: Calls is "about 120", which is not a number.'),
        ("2026-03-17,08:30,NaN,310,80%", 'C3: Calls is "NaN"'),
        ("2026-03-17,08:30,-5,310,80%", "C3: calls is -5."),
        ("2026-03-17,08:30,#REF!,310,80%", "C3: Calls is the error #REF!."),
        ("2026-03-17,08:30,120,long,80%", 'D3: AHT is "long"'),
        ("2026-03-17,08:30,120,-310,80%", "D3: aht is -310 s."),
        ("2026-03-17,08:30,120,310,180%", "E3: target is 180%."),
        ("2026-03-17,25:30,120,310,80%", 'B3: Time is "25:30"'),
        ("2026-03-17,soon,120,310,80%", 'B3: Time is "soon"'),
        ("2026-03-17,,120,310,80%", "B3: Time is blank."),
        ("2026-02-30,08:30,120,310,80%", 'A3: Date is "2026-02-30"'),
        ("2026-03-17,08:30,1,200,310,80%", "C3: The row has more cells than there are headers"),
        ("what,is,this,row,then", 'B3: Time is "is"'),
    ],
)
def test_a_bad_row_stays_with_its_cell_and_reason(read, row, problem):
    lines = ["Date,Time,Calls,AHT,Target", "2026-03-17,08:00,100,300,80%", row]
    intervals = read("\n".join([*lines, "2026-03-17,09:00,90,290,80%", "2026-03-17,09:30,95,290,80%"]))
    assert list(intervals.problems) == [1]
    assert printed(intervals.problems[1].message).startswith(problem)
    assert intervals.calls[intervals.readable].tolist() == [100, 90, 95]
    assert set(intervals.minutes[intervals.readable]) == {30}


@pytest.mark.parametrize(
    ("rows", "place"),
    [
        ([["Time", "Mon", "Tue"], ["08:00", 1, 2], ["08:30", "#N/A", 4]], "Week!B3"),
        ([["Day", "08:00", "08:30"], ["Mon", 1, "#N/A"], ["Tue", 2, 4]], "Week!C2"),
    ],
)
def test_a_grids_bad_cell_is_placed(read, rows, place):
    assert {row: each.place for row, each in read({"Week": rows}, aht=300).problems.items()} == {1: place}


def test_a_bad_cell_in_a_grid_of_handle_times(read):
    calls = [["Time", "Mon", "Tue"], ["08:00", 1, 2], ["08:30", 3, 4]]
    aht = [["Time", "Mon", "Tue"], ["08:00", 300, "x"], ["08:30", 300, 300]]
    assert {row: each.place for row, each in read({"Calls": calls, "AHT": aht}).problems.items()} == {
        2: "AHT!C2"
    }


def test_a_formula_with_no_saved_value_is_not_blank(read):
    rows = [["Time", "Calls", "AHT"], ["08:00", 100, 300], ["08:30", "=B2*2", 300], ["Total", "=SUM(B2:B3)"]]
    (problem,) = read({"Data": rows}).problems.values()
    assert printed(problem.message).startswith("Data!B3: Calls is a formula with no saved value")


def test_formulas_that_were_saved_as_zero_are_refused(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "made.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(
            [["Time", "Calls", "AHT"], ["08:00", "=50*2", 300], ["08:30", "=B2", 300]]
        ):
            sheet.write_row(number, 0, row)
    with pytest.raises(FileError, match=r"^made\.xlsx: .*B2: Calls is a formula with no saved value"):
        read_intervals(tmp_path / "made.xlsx")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Time,Calls,AHT\n", "no rows of data"),
        ("Dear all,\nthe forecast follows tomorrow.\n", "no rows of data"),
        ("Time,Calls,AHT\n08:00,many,300\n08:30,few,300\n", "No row can be planned.*B2"),
    ],
)
def test_a_file_with_nothing_to_plan(read, text, cause):
    with pytest.raises(FileError, match=cause):
        read(text)


def test_times_that_are_formulas_with_no_saved_value(read):
    with pytest.raises(FileError, match="formulas with no saved value"):
        read({"Data": [["Time", "Calls"], ["08:00", 100], ["=A2+1/48", 120], ["=A3+1/48", 90]]}, aht=300)
