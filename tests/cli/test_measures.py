import json

import pytest

from xlqueue.cli import main
from xlqueue.queueing.steady.solution import MEASURES

INTERVAL = ["measures", "--calls", "100", "--minutes", "30", "--aht", "3:00"]


def test_textbook_erlang_c_case_as_text(capsys):
    assert main([*INTERVAL, "--agents", "14"]) == 0
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert ["service_level", "88.84%"] in lines
    assert ["p_wait", "17.41%"] in lines
    assert ["asa", "7.84", "s"] in lines


def test_the_papers_base_case_as_json(capsys):
    case = (
        "measures --calls 102 --minutes 1 --aht 60 --agents 100 --within 6 --method whitt --waiting-room 200"
    )
    assert main([*case.split(), "--patience", "erlang(60, k=2)", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert list(found) == list(MEASURES)
    assert found["p_abandon"] == pytest.approx(0.0381, abs=1e-4)


def test_an_endless_queue_has_a_null_asa_and_a_warning(capsys):
    assert main([*INTERVAL, "--agents", "10", "--json"]) == 0
    out, err = capsys.readouterr()
    found = json.loads(out, parse_constant=pytest.fail)
    assert (found["service_level"], found["asa"]) == (0, None)
    assert "waits have no end" in err


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ([], "--agents"),
        (["--agents", "-1"], "agents is -1"),
        (["--agents", "14", "--lines", "10"], "fewer than the 14 agents"),
        (["--agents", "14", "--patience", "lognormal(120)"], "scv"),
        (["--agents", "14", "--calls", "1e8"], "Erlangs"),
    ],
)
def test_bad_input_is_named(capsys, flags, expected):
    assert main([*INTERVAL, *flags]) == 2
    out, err = capsys.readouterr()
    assert out == ""
    assert expected in err
