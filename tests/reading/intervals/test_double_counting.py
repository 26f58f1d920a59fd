"""The same calls must not be counted twice."""

import pytest

from tests.reading.intervals.reading import warned
from tests.wording import raises_printed
from xlqueue.errors import FileError


def day(calls, date="2026-03-17"):
    return [["Start", "Calls", "AHT"], [f"{date} 08:00", calls, 300], [f"{date} 08:30", calls, 300]]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Forecast", "Actuals"),
        ("Sheet1", "Sheet1 (2)"),
        ("Sales budget", "Sales v2"),
        ("Base", "High"),
        ("Data", "Output"),
        ("15 min", "Hourly"),
        ("Previsión", "Real"),
    ],
)
def test_two_versions_are_refused_until_one_is_chosen(read, first, second):
    book = {first: day(10), second: day(20)}
    with raises_printed(FileError, match=f'two versions.*--sheet "{first}"'):
        read(book)
    assert read(book, sheet=second).calls.tolist() == [20, 20]
    assert read(book, hidden=[second]).calls.tolist() == [10, 10]


def test_versions_with_no_dates_are_refused(read):
    grid = [["Time", "Mon", "Tue"], ["08:00", 1, 2], ["08:30", 3, 4]]
    with pytest.raises(FileError, match="two versions"):
        read({"Forecast": grid, "Actual": day(20)}, aht=300)


def test_versions_for_different_dates_are_both_planned(read):
    intervals = read({"Actual": day(10), "Forecast": day(20, "2026-03-18")})
    assert intervals.calls.tolist() == [10, 10, 20, 20]
    assert "--sheet" in warned(intervals)


@pytest.mark.parametrize(
    "other", ["Pivot", "Chart data", "Sales old", "Copy of Sales", "Average day", "Example"]
)
def test_what_is_made_from_a_sheet_is_left_out(read, other):
    intervals = read({other: day(20), "Sales": day(10)})
    assert intervals.calls.tolist() == [10, 10]
    assert f'sheet "{other}" at A2 was not planned' in warned(intervals)


def test_it_is_planned_if_there_is_nothing_else(read):
    assert read({"Pivot": day(10)}).calls.tolist() == [10, 10]
    assert "--sheet" in warned(read({"Pivot": day(10), "Example": day(20)}))


@pytest.mark.parametrize(
    "names",
    [
        ("Old Town", "Harbour"),
        ("Sales forecast", "Support forecast"),
        ("New Business", "Business"),
        ("High value", "Low cost"),
    ],
)
def test_queues_are_not_mistaken_for_versions(read, names):
    assert read({name: day(10) for name in names}).queues == names


def test_versions_in_a_column_of_queues_are_pointed_out(read):
    rows = (f"{name},{time},10" for name in ("Forecast", "Actual") for time in ("08:00", "08:30"))
    assert "both count in the totals" in warned(read("\n".join(["Queue,Time,Calls", *rows]), aht=300))


def test_a_column_that_was_taken_for_queues_is_pointed_out(read):
    text = "Agent,Time,Calls\nA,08:00,4\nB,08:00,5\nA,08:30,5\nB,08:30,3\n"
    assert 'told apart by "Agent"' in warned(read(text, aht=300))


@pytest.mark.parametrize(
    "spans",
    [
        ["08:00,08:30", "08:30,09:00", "08:00,09:00"],
        [
            "2026-03-17 08:00,2026-03-17 08:30",
            "2026-03-17 08:30,2026-03-17 09:00",
            "2026-03-17,2026-03-18 00:00",
        ],
    ],
)
def test_a_row_that_adds_up_those_within_it_is_not_planned(read, spans):
    def read_with(total):
        rows = (f"{span},{calls}" for span, calls in zip(spans, (10, 20, total), strict=True))
        return read("\n".join(["Start,End,Calls", *rows]), aht=300)

    assert list(read_with(30).problems) == [2]
    assert read_with(30).minutes[:2].tolist() == [30, 30]
    assert not read_with(31).problems
    assert "delete" in warned(read_with(31))


@pytest.mark.parametrize(("last", "is_total"), [((30, 32), True), ((31, 31), False)])
def test_a_queue_that_adds_up_the_others_is_pointed_out(read, last, is_total):
    text = f"Time,Sales,Care,Centre\n08:00,10,20,{last[0]}\n08:30,11,21,{last[1]}\n"
    assert ('calls of "Centre" are those of the other' in warned(read(text, aht=300))) == is_total


def test_a_queue_is_one_however_it_is_spelt(read):
    intervals = read("Queue,Time,Calls\nAtención,08:00,1\nATENCION,08:30,2\natención ,09:00,3\n", aht=300)
    assert (intervals.queues, set(intervals.minutes)) == (("Atención",), {30})
    assert read("Queue,Time,Calls\nit,08:00,1\nIT,08:00,2\nit,08:30,3\n", aht=300).queues == ("it", "IT")
