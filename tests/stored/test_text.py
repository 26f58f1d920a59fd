"""Distribution text, options text and shift text, as users keep them in cells and files."""

import pytest

import xlqueue
from tests.stored.samples import VERSION_1, VERSION_2, close_to, flat, json_of, rows_of
from xlqueue.excel import udfs

DISTRIBUTIONS = rows_of(VERSION_1 / "distributions.csv") + rows_of(VERSION_2 / "distributions.csv")


@pytest.mark.parametrize("row", DISTRIBUTIONS, ids=lambda row: row["patience"])
def test_distribution_text_gives_the_same_answer(row):
    measures = xlqueue.measures(360, 30, 240, 46, patience=row["patience"])
    assert measures.abandon == close_to(float(row["abandon"]))


@pytest.mark.parametrize("sample", json_of(VERSION_2 / "options.json"), ids=lambda sample: sample["options"])
def test_options_text_gives_the_same_answer(sample):
    answer = getattr(udfs, sample["function"])(*sample["arguments"], sample["options"])
    assert flat(answer) == close_to(sample["answer"])


@pytest.mark.parametrize("row", rows_of(VERSION_2 / "shift-text.csv"), ids=lambda row: row["shift"])
def test_shift_text_gives_the_same_cost(row):
    # The dear short shift covers whatever the one under test cannot.
    totals = xlqueue.plan_shifts(VERSION_2 / "day.csv", shifts=[row["shift"], "1h; cost=3"]).totals
    assert totals["cost"] == close_to(float(row["cost"]))
