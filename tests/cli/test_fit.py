import json
import shlex
from contextlib import nullcontext

import numpy as np
import pytest
from openpyxl import load_workbook
from scipy import stats

from benchmarks.bank_patience import validate
from tests.reading.logs.exports import invent, rows_of, write_rows
from xlqueue.cli import main
from xlqueue.inputs.distribution_text import parse_patience
from xlqueue.inputs.settings_file import read_settings
from xlqueue.jobs.fit import run_fit
from xlqueue.jobs.listener import Listener
from xlqueue.reading.logs.call_log import LogLayout

FLAGS = ["--wait", "wait", "--outcome", "outcome", "--abandoned", "lost"]


@pytest.fixture
def log(tmp_path):
    rng = np.random.default_rng(1)
    calls = zip(rng.exponential(120, 4000), rng.exponential(60, 4000), rng.gamma(2, 150, 4000), strict=True)
    rows = [
        f"{min(limit, wait):.1f},{'lost' if limit < wait else 'ok'},{talk:.0f}" for limit, wait, talk in calls
    ]
    path = tmp_path / "log.csv"
    path.write_text("\n".join(["wait,outcome,talk", *rows, ""]))
    return path


def test_the_printed_flags_are_taken_by_another_command(log, capsys):
    assert main(["fit", str(log), *FLAGS, "--handle", "talk"]) == 0
    flags = shlex.split(" ".join(line for line in capsys.readouterr().out.splitlines() if "--" in line))
    assert flags[::2] == ["--patience", "--aht", "--aht-shape"]
    assert main(["measures", "--calls", "60", "--minutes", "30", "--agents", "11", *flags]) == 0


def test_json_stands_alone_on_standard_output(log, capsys):
    assert (
        main(["fit", str(log), *FLAGS, "--handle", "talk", "--json", "-o", str(log.with_name("a.xlsx"))]) == 0
    )
    found = json.loads(capsys.readouterr().out)
    assert (found["calls"], found["fits"][0]["kind"], len(found["fits"])) == (4000, "exponential", 5)
    assert parse_patience(found["fits"][0]["patience"]).mean == pytest.approx(120, rel=0.06)
    assert found["aht"] == pytest.approx(300, rel=0.04)
    assert found["aht_shape"].startswith("gamma(scv=0.")


def test_the_report_charts_survival_and_hazard_against_the_fits(log):
    assert main(["fit", str(log), *FLAGS, "-o", str(log.with_name("fit.xlsx"))]) == 0
    workbook = load_workbook(log.with_name("fit.xlsx"))
    assert [len(chart.series) for chart in workbook["Summary"]._charts] == [6, 6]
    survival, hazard = (
        np.array(list(workbook[name].values)[1:], dtype=float) for name in ("Survival", "Hazard")
    )
    waits, outcomes, _ = np.loadtxt(log, str, delimiter=",", skiprows=1).T
    waits, queued = waits.astype(float), waits != "0.0"
    estimate = stats.ecdf(stats.CensoredData.right_censored(waits[queued], outcomes[queued] == "ok"))
    assert survival[:, 1] == pytest.approx(estimate.sf.evaluate(survival[:, 0]))
    assert hazard[:10, 1:].mean(axis=0) == pytest.approx(0.5, rel=0.08)


def test_a_log_of_one_call_still_gives_a_report_with_its_warnings(log, capsys):
    log.write_text("wait,outcome\n5,lost\n")
    assert main(["fit", str(log), *FLAGS, "-o", str(log.with_name("fit.xlsx"))]) == 0
    assert "Warning: Only 1 of the calls" in capsys.readouterr().err
    assert any("Only 1" in str(row[0]) for row in load_workbook(log.with_name("fit.xlsx"))["Summary"].values)


def test_an_unreadable_cell_gives_status_1(log, capsys):
    log.write_text(log.read_text() + "soon,ok,5\n")
    assert main(["fit", str(log), *FLAGS]) == 1
    assert "A4002" in capsys.readouterr().err


def test_the_log_is_never_overwritten(log, capsys):
    before = log.read_bytes()
    assert main(["fit", str(log), *FLAGS, "-o", str(log)]) == 2
    assert "overwrite" in capsys.readouterr().err
    assert log.read_bytes() == before


def fitted(capsys, path, *flags):
    assert main(["fit", str(path), "--json", *flags]) == 0
    return json.loads(capsys.readouterr().out)


def exponential_mean(found):
    [text] = (fit["patience"] for fit in found["fits"] if fit["kind"] == "exponential")
    return parse_patience(text).mean


def test_each_queue_is_fitted_apart_and_all_together(tmp_path, capsys):
    calls = [
        call._replace(queue="=VIP [1]") if call.wait < 9 and not call.lost else call for call in invent(900)
    ]
    path = write_rows(tmp_path, rows_of("plain", calls))
    found = fitted(capsys, path, "-o", str(tmp_path / "fit.xlsx"))
    *busy, vip = found["queues"]
    assert ([each["queue"] for each in busy], vip["patience"]) == (["Sales", "Support"], None)
    for each in found, *busy:
        own = [call for call in calls if call.queue == each.get("queue", call.queue)]
        waited, lost = sum(call.wait for call in own), sum(call.lost for call in own)
        assert exponential_mean(each) == pytest.approx(waited / lost, rel=1e-4)
        assert each["aht"] == pytest.approx(np.mean([c.talk + c.hold + c.wrap for c in own if not c.lost]))
    workbook = load_workbook(tmp_path / "fit.xlsx")
    assert workbook.sheetnames[:4] == ["Queues", "Summary", "1 Sales", "2 Support"]
    assert [cell.data_type for cell in workbook["Queues"]["A"] if cell.value == "=VIP [1]"] == ["s"]
    assert fitted(capsys, path, "--queue", "none")["queues"] == []


def test_the_printed_settings_give_each_queue_its_patience(tmp_path, capsys):
    path = write_rows(tmp_path, rows_of("plain", invent(600)))
    found = fitted(capsys, path)
    assert main(["fit", str(path)]) == 0
    (tmp_path / "fit.toml").write_text(capsys.readouterr().out.partition("--settings fit.toml.")[2])
    terms = read_settings(tmp_path / "fit.toml", {}, {}).options(["Sales", "Support"])
    assert [each["patience"] for each in terms] == [
        parse_patience(each["patience"]) for each in found["queues"]
    ]


def test_handle_adds_the_columns_named(tmp_path, capsys):
    path = write_rows(tmp_path, rows_of("plain", calls := invent()))
    found = fitted(capsys, path, "--handle", "talk time+Wrap-up time", "--queue", "none")
    assert found["aht"] == pytest.approx(np.mean([call.talk + call.wrap for call in calls if not call.lost]))


def test_a_long_log_shows_progress_as_it_is_read_and_fitted(tmp_path):
    steps = {}

    class Recorder(Listener):
        def progress(self, label, length):
            return nullcontext(steps.setdefault((label, length), []).append)

    run_fit(write_rows(tmp_path, rows_of("plain", invent(2000))), LogLayout(), None, Recorder())
    assert np.count_nonzero(steps["Reading", 100]) >= 4
    assert (60 < sum(steps["Reading", 100]) < 100, steps["Fitting", 2]) == (True, [1, 1])


def test_the_shared_logs(shared, capsys):
    spike = fitted(capsys, shared / "files" / "timeout-spike.csv")
    assert spike["warnings"][0].startswith("128 of 137 hang-ups fall at exactly 30 s")
    assert exponential_mean(fitted(capsys, shared / "files" / "log-five-waits-of-0.03.csv")) == 140.48
    assert main(["fit", str(shared / "files" / "blank-wait.csv")]) == 2
    assert "All 15 hang-ups have a blank wait" in capsys.readouterr().err


@pytest.mark.parametrize("flags", ["", "--wait q_time --outcome outcome --abandoned HANG --answered AGENT"])
def test_the_banks_january_gives_its_known_figures(shared, capsys, flags):
    found = fitted(capsys, shared / "data" / "bank-calls-january.txt", *flags.split())
    assert not any("time-out" in warning for warning in found["warnings"])
    assert (found["queued"], found["abandoned"]) == (16_665, 3080)
    shares = parse_patience(found["patience"]).survival(np.array([10.0, 20, 60, 120, 300]))
    assert shares == pytest.approx([0.9691, 0.9361, 0.8307, 0.7261, 0.5158])
    assert exponential_mean(found) == pytest.approx(368.9, abs=0.05)


def test_januarys_patience_predicts_februarys_busy_hours_better_than_their_own_mean(shared):
    hours, predictions = validate(shared / "data")
    spread = np.abs(hours.abandon - hours.abandon.mean()).mean()
    for shares in predictions.values():
        assert np.abs(shares - hours.abandon).mean() < spread
