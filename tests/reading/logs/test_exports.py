"""Every export gives back the calls that it was made from."""

import shlex
from collections import Counter

import numpy as np
import pytest

from tests.reading.formats.writing import write_book
from tests.reading.logs.exports import EXPORTS, invent, rows_of, write_rows
from tests.wording import printed
from xlqueue.fitting import fit_patience
from xlqueue.inputs.distribution_text import parse_patience
from xlqueue.reading.logs.call_log import LogLayout, read_call_log
from xlqueue.reading.read import read_intervals

CALLS = invent()
IN_A_WORKBOOK = ["plain", "date and time apart, Y or N"]


@pytest.fixture(params=[*EXPORTS, *(f"{export}.xlsx" for export in IN_A_WORKBOOK)])
def path(request, tmp_path):
    rows = rows_of(request.param.removesuffix(".xlsx"), CALLS)
    return write_book(tmp_path, {"Calls": rows}) if ".xlsx" in request.param else write_rows(tmp_path, rows)


def test_fit_finds_each_calls_wait_outcome_handle_time_and_queue(path):
    log = read_call_log(path, LogLayout())
    assert log.abandoned.tolist() == [call.lost for call in CALLS]
    assert log.waits.tolist() == [call.wait for call in CALLS]
    assert log.handle_times[~log.abandoned].tolist() == [
        c.talk + c.hold + c.wrap for c in CALLS if not c.lost
    ]
    assert [log.queues[index] for index in log.queue_index] == [call.queue for call in CALLS]
    assert not log.problems


def test_plan_counts_the_half_hours_and_gives_the_patience(path):
    intervals = read_intervals(path)
    queues = [intervals.queues[index] for index in intervals.queue_index]
    counts = dict(zip(zip(queues, intervals.start_texts(), strict=True), intervals.calls, strict=True))
    starts = (call.start.replace(minute=call.start.minute // 30 * 30, second=0).isoformat() for call in CALLS)
    assert counts == Counter(zip((call.queue for call in CALLS), starts, strict=True))
    sales = np.mean([c.talk + c.hold + c.wrap for c in CALLS if c.queue == "Sales" and not c.lost])
    assert intervals.aht[queues.index("Sales")] == pytest.approx(sales)
    warnings = [printed(warning) for warning in intervals.warnings]
    [advice] = (warning for warning in warnings if "--patience" in warning)
    _, text = shlex.split(advice[advice.index("--patience") :])
    assert parse_patience(text) == fit_patience([c.wait for c in CALLS], [c.lost for c in CALLS]).curve
    assert not any("wrap-up" in warning for warning in warnings)
