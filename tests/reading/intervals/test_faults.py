"""No file with a known kind of fault is misread, not even by following the fixes of a message."""

from random import Random

import numpy as np
import pytest

from tests.reading.formats.writing import write_book
from tests.reading.intervals.advice import can_be_typed, outcomes
from tests.reading.intervals.faults import FAULTS
from xlqueue.errors import FileError
from xlqueue.jobs.read import run_read
from xlqueue.jobs.request import Request
from xlqueue.reading.hints import Hints


def made(fault, seed, folder):
    case = fault(Random(seed))
    return case, write_book(folder, case.book), case.hints.pop("columns", {})


def check(intervals, case):
    assert len(intervals.queues) == case.queues
    found = sorted(zip(intervals.calls.tolist(), intervals.aht.tolist(), strict=True))
    np.testing.assert_allclose(found, sorted(case.right))
    assert not any("Same queue" in note for note in intervals.notes)


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("seed", range(6))
def test_it_is_read_rightly_at_once_or_by_the_advice(fault, seed, tmp_path):
    case, path, columns = made(fault, seed, tmp_path)
    ends = list(outcomes(path, Hints(columns=columns, **case.hints)))
    assert ends
    for intervals in ends:
        check(intervals, case)


@pytest.mark.parametrize("fault", FAULTS)
def test_the_settings_that_pin_a_reading_give_it_again(fault, tmp_path):
    case, path, columns = made(fault, 0, tmp_path)
    found = run_read(Request(path, columns=columns, flags=case.hints))
    if isinstance(found.outcome, FileError):
        assert any(map(can_be_typed, found.outcome.message.fixes))
        return
    (pins := tmp_path / "pins.toml").write_text("\n".join(found.settings.toml_lines()), encoding="utf-8")
    again = run_read(Request(path, settings_file=pins)).outcome
    assert (again.calls.tolist(), again.queues) == (found.outcome.calls.tolist(), found.outcome.queues)


@pytest.mark.parametrize(
    ("name", "flags", "size", "calls", "aht"),
    [
        ("weekday-prefix.csv", {}, 8, [336], [305]),
        ("agents-grid.xlsx", {"aht": 400}, 24, [1104], [400]),
        ("total-handle.csv", {}, 10, [530], [1984]),
        ("paired-aht.csv", {}, 16, [336, 207], [185, 626]),
        ("side-summary.xlsx", {}, 24, [1032], [305]),
        ("share-grid.xlsx", {}, 8, [336], [305]),
        ("queue-rows.csv", {}, 2, [400, 120], [200, 380]),
        ("week-total.csv", {"aht": 300}, 24, [1032], [300]),
        ("shift-block.xlsx", {}, 24, [1032], [400]),
        ("index-row.xlsx", {"aht": 300}, 24, [1032], [300]),
        ("month-day.csv", {}, 24, [1488], [305]),
        ("record-end.csv", {}, 8, [221], [304]),
        ("numeric-queue.csv", {}, 16, [336, 207], [305, 305]),
    ],
)
def test_files_in_the_shapes_of_real_ones(shared, name, flags, size, calls, aht):
    columns = {"calls": "actoff", "aht": "absActHt"} if name == "total-handle.csv" else {}
    ends = list(outcomes(shared / "files" / name, Hints(columns=columns, **flags)))
    assert ends
    for each in ends:
        work = np.bincount(each.queue_index, each.calls * each.aht)
        assert (len(each), np.bincount(each.queue_index, each.calls).tolist()) == (size, calls)
        assert np.round(work / calls).tolist() == aht
