"""Seeded damage to sound input. Every parser must give a value or a message, and nothing else.

Set XLQUEUE_FUZZ_ROUNDS for a longer run.
"""

import io
import os
import random
import warnings
import zipfile
from contextlib import suppress

import pytest

from tests.reading.formats.writing import write_book, write_ods, write_xls, write_xlsb
from tests.reading.logs.exports import EXPORTS, invent, rows_of, write_rows
from xlqueue.errors import XlqueueError
from xlqueue.fitting import fit_patience
from xlqueue.inputs.declarations import INPUTS
from xlqueue.inputs.options import parse_option_text
from xlqueue.inputs.settings_file import read_settings
from xlqueue.reading.cells.column import Column
from xlqueue.reading.cells.durations import read_durations
from xlqueue.reading.cells.kinds import kinds_of
from xlqueue.reading.cells.numbers import read_numbers
from xlqueue.reading.formats.files import read_sheets
from xlqueue.reading.logs.call_log import LogLayout, read_call_log
from xlqueue.reading.logs.moments import read_moments
from xlqueue.reading.read import read_intervals

ROUNDS = int(os.environ.get("XLQUEUE_FUZZ_ROUNDS", "30"))
VALUES = [
    *(
        "300",
        "1,234.5",
        "1.234,5",
        "80%",
        "5:00",
        "0:05:00",
        "4 min 30 s",
        "PT5M",
        "180/210/240",
        "true",
        "0.003",
    ),
    *(
        "2026-03-17T08:00:00.5-05:00",
        "17/03/26 8:30 PM",
        "Tue 17 Mar",
        "08:00-08:30",
        "46098.35",
        "1773734400",
    ),
    *(
        "lognormal(200, scv=1.5)",
        "curve(10:0.97, 60:0.8)",
        "hyperexponential(200, scv=3, quick=0.2)",
        "260317",
    ),
    *("lines=40; balk=5%; aht_shape=gamma(scv=2)", "weibull(2 min; shape=0,8)", "uniform(10, 50)"),
]
PIECES = [
    *[
        "0",
        "9",
        "-",
        "+",
        ".",
        ",",
        ":",
        ";",
        "=",
        "(",
        ")",
        "[",
        "]",
        '"',
        "'",
        "<",
        ">",
        "/",
        "\\",
        "%",
        "e",
        "T",
        "Z",
        "²",
        "٣",
        "½",
        "ß",
        "İ",
        "\x00",
        "\t",
        "\n",
        "\r",
        "\xa0",
        "\ufeff",
    ],
    *(
        " ",
        "",
        "nan",
        "inf",
        "1e308",
        "1e-320",
        "-1",
        "24:00",
        "0000",
        "9" * 25,
        "9" * 400,
        "<![",
        "&#",
        "<!--",
    ),
]
ROWS = [["Time", "Calls", "AHT"], ["08:00", "40", "300"], ["08:30", "50", "5:00"]]
CELLS = {(row, at): cell for row, cells in enumerate(ROWS) for at, cell in enumerate(cells)}
SETTINGS = 'target = "80%"\npatience = 120\n[columns]\ncalls = "Offered"\n[queues.Sales]\nwithin = 00:00:20\n'
TEXTS = [
    'Time;Calls;AHT\r\n08:00;"40,5";300\r\n08:30;50;5:00\r\n',
    "<table><tr><th colspan=2>Time<th>Calls</tr><tr><td rowspan='2'>08:00<td>1<br>2<td>40</table>",
    '<Worksheet ss:Name="A"><Table><Row ss:Index="2"><Cell ss:Index="3"><Data '
    'ss:Type="Number">4</Data></Cell></Row>',
]


def damaged(text, rng):
    for _ in range(rng.choice((1, 1, 2, 4))):
        start = rng.randrange(len(text) + 1)
        piece = rng.choice(
            (rng.choice(PIECES), rng.choice(PIECES), text[rng.randrange(start + 1) : start][:40])
        )
        text = text[:start] + piece + text[start + rng.choice((0, 0, 1, 2, 9)) :]
    return text


def damaged_bytes(data, rng):
    return damaged(data.decode("latin-1"), rng).encode("latin-1", "replace")


def typed_values(rng, _):
    for text in (damaged(rng.choice(VALUES), rng) for _ in range(5)):
        yield text, lambda text=text: parse_option_text(text)
        for each in INPUTS.values():
            yield (each.name, text), lambda text=text, each=each: each.parse(text)


def columns_of_cells(rng, _):
    value = rng.choice(VALUES)
    column = Column.of(rng.choice((value, damaged(value, rng), rng.lognormvariate(0, 20))) for _ in range(4))
    name = rng.choice(("Time", "Date", "Wait (ms)", "AHT mm.ss"))
    yield column.values, lambda: kinds_of(column)
    for parse in read_numbers, read_durations, read_moments:
        yield (name, column.values), lambda parse=parse: parse(column, name)


def settings_files(rng, folder):
    (folder / "a.toml").write_text(text := damaged(SETTINGS, rng), encoding="utf-8")
    yield text, lambda: read_settings(folder / "a.toml", {}, {})


def text_files(rng, folder):
    data = damaged(rng.choice(TEXTS), rng).encode(rng.choice(("utf-8", "utf-16", "cp1252")), "replace")
    (folder / "a").write_bytes(data := rng.choice((data, damaged_bytes(data, rng))))
    yield data, lambda: read_sheets(folder / "a")


def workbooks(rng, folder):
    path = folder / rng.choice(("calls.xlsx", "a.ods", "a.xlsb", "a.xls"))
    if not (folder / "a.xls").exists():
        write_book(folder, {"Data": ROWS})
        write_ods(folder / "a.ods", ROWS)
        write_xlsb(folder / "a.xlsb", CELLS)
        write_xls(folder / "a.xls", CELLS)
    copy = io.BytesIO()
    if path.suffix == ".xls" or rng.random() < 0.1:
        copy.write(damaged_bytes(path.read_bytes(), rng))
    else:
        with zipfile.ZipFile(path) as package, zipfile.ZipFile(copy, "w") as target:
            for name in package.namelist():
                is_hit = "sheet1" in name or "content" in name or rng.random() < 0.1
                target.writestr(
                    name, damaged_bytes(package.read(name), rng) if is_hit else package.read(name)
                )
    (folder / "b").write_bytes(copy.getvalue())
    yield path.name, lambda: read_sheets(folder / "b")


def call_logs(rng, folder):
    rows = rows_of(rng.choice(list(EXPORTS)), invent(rng.choice((1, 3, 12)), rng.randrange(99)))
    for _ in range(rng.choice((1, 3, 9))):
        at, other = rng.randrange(len(rows[0])), rng.choice(("", "0", *VALUES))
        for row in rng.choice(([rng.choice(rows)], [rng.choice(rows)], rows[1:])):
            row[at] = rng.choice((damaged(str(row[at]), rng), other, other))
    path = write_rows(folder, rows)
    yield rows, lambda: read_intervals(path)
    yield rows, lambda: read_call_log(path, LogLayout())


def fitted_waits(rng, _):
    waits = [
        rng.choice((0, 0.03, 1, 30, 30.04, 31, 1e6, rng.expovariate(0.03))) for _ in range(rng.choice((2, 9)))
    ]
    waits = rng.choices(waits, k=rng.choice((3, 300)))
    abandoned = [wait in waits[:2] or rng.random() < 0.02 for wait in waits]
    yield (waits, abandoned), lambda: fit_patience(waits, abandoned).curve


@pytest.mark.parametrize(
    "cases", [typed_values, columns_of_cells, settings_files, text_files, workbooks, call_logs, fitted_waits]
)
def test_damaged_input_gives_a_value_or_a_message(cases, tmp_path):
    faults = {}
    for seed in range(ROUNDS):
        for given, parse in cases(random.Random(seed), tmp_path):
            try:
                with suppress(XlqueueError), warnings.catch_warnings(action="error"):
                    parse()
            except Exception as error:
                place = pytest.ExceptionInfo.from_current().traceback.filter(
                    lambda each: "xlqueue" in str(each.path)
                )
                faults.setdefault(f"{place[-1].path.name}:{place[-1].lineno + 1}", (error, seed, given))
    assert not faults, "\n".join(f"{place}: {fault!r:.300}" for place, fault in faults.items())
