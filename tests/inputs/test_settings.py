import codecs
import math
import tomllib
from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlqueue.errors import XlqueueError
from xlqueue.inputs.declarations import OPTIONS, QUEUE_SETTINGS, STORED_SETTINGS, option_value
from xlqueue.inputs.settings import Settings, read_section
from xlqueue.inputs.settings_file import read_settings
from xlqueue.queueing.distributions import Exponential, Lognormal
from xlqueue.reading.hints import Hints

# Files like this one are in users' hands: every later release must read it the same way.
FIRST_RELEASE = """
target = "85%"
within = 30
patience = "lognormal(200, scv=1.5)"
max_abandon = 0.05
max_occupancy = 90
shrinkage = "30%"
fte_hours = 37.5
aht = 00:05:00
minutes = 15
sheet = "Forecast"
aht_unit = "ms"
date_order = "dmy"
decimal = "comma"
encoding = "cp1252"
waiting_room = 20
fractional = true

[columns]
calls = "Offered"

[queues."Ventes été"]
target = "90%"
patience = 90
max_abandon = "none"
aht = 200
lines = 60
"""


@pytest.fixture
def load(tmp_path):
    def load(content, **flags):
        path = tmp_path / "centre.toml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_settings(path, flags, {})

    return load


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_first_releases_file_keeps_its_meaning(load, encoding):
    settings = load(FIRST_RELEASE.replace("\n", "\r\n").encode(encoding))
    other, sales = settings.options(["Support", " VENTES ÉTÉ"])
    assert (
        option_value(other, "target"),
        option_value(other, "within"),
        option_value(other, "max_abandon"),
        option_value(other, "max_occupancy"),
    ) == (0.85, 30, 0.05, 0.9)
    assert (option_value(other, "patience"), option_value(other, "waiting_room")) == (Lognormal(200, 1.5), 20)
    assert (
        option_value(sales, "target"),
        option_value(sales, "within"),
        option_value(sales, "patience"),
        option_value(sales, "shrinkage"),
    ) == (0.9, 30, Exponential(90), 0.3)
    assert "max_abandon" not in sales
    assert (option_value(sales, "lines"), option_value(sales, "waiting_room")) == (60, math.inf)
    assert (option_value(sales, "fractional"), settings.fte_hours) == (True, 37.5)
    hints = Hints.of(settings)
    assert (hints.aht, hints.minutes, hints.queue_aht) == (300, 15, {"Ventes été": 200})
    assert (hints.sheet, hints.aht_unit, hints.columns) == ("Forecast", "ms", {"calls": "Offered"})
    assert (hints.date_order, hints.decimal, hints.encoding) == ("dmy", "comma", "cp1252")


def test_defaults_are_80_in_20_with_nobody_hanging_up():
    (options,) = Settings().options([""])
    assert (
        option_value(options, "target"),
        option_value(options, "within"),
        option_value(options, "shrinkage"),
        option_value(options, "patience"),
    ) == (0.8, 20, 0, None)


def test_a_flag_beats_the_file_and_its_queues_sections(load):
    settings = load(FIRST_RELEASE, target="70%", patience="none", aht="4:00", waiting_room="5", within=None)
    (sales,) = settings.options(["Ventes été"])
    assert (
        option_value(sales, "target"),
        option_value(sales, "patience"),
        option_value(sales, "within"),
    ) == (0.7, None, 30)
    assert (option_value(sales, "waiting_room"), option_value(sales, "lines")) == (5, math.inf)
    assert (Hints.of(settings).aht, Hints.of(settings).queue_aht) == (240, {})


def test_every_option_is_a_setting_for_the_file_and_for_a_queue():
    assert OPTIONS.keys() <= QUEUE_SETTINGS.keys() <= STORED_SETTINGS.keys()


def test_written_settings_read_back_the_same(load):
    first = load(FIRST_RELEASE, within=timedelta(seconds=45), patience=Lognormal(100, 2))
    again = load("\n".join(first.toml_lines()))
    assert (again.general, again.queues, again.columns) == (first.general, first.queues, first.columns)
    assert again.options([""])[0]["within"] == 45


@given(st.text())
def test_any_name_survives_being_written(name):
    settings = Settings(read_section({"sheet": name}), {"calls": name}, {name: {}})
    document = tomllib.loads("\n".join(settings.toml_lines()))
    assert (document["sheet"], document["columns"], document["queues"]) == (name, {"calls": name}, {name: {}})


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('shrinkge = "30%"', 'Did you mean "shrinkage"'),
        ('max-abandon = "3%"', 'Did you mean "max_abandon"'),
        (
            "[queues.Sales]\npatiense = 5",
            'queue "Sales": There is no setting "patiense". Did you mean "patience"',
        ),
        ('[queues.Sales]\nsheet = "A"', "sheet applies to the whole file"),
        ("[queue.Sales]\ntarget = 90", "[queues.NAME]"),
        ("[Sales]\ntarget = 90", "no section [Sales]"),
        ("[[queues]]\ntarget = 90", "single brackets"),
        ("[queues]\ntarget = 90", '[queues."NAME"]'),
        ("[queues.uk.sales]\ntarget = 90", '[queues."NAME"]'),
        ("[queues.Sales]\n[queues.sales]", "two sections"),
        ("[columns]\nwithin = 20", "move it above"),
        ("within = 20\ntarget = 80%\n", '"target = 80%"'),
        ("target = “80%”", "straight quotes"),
        ("within =\xa020", "within =<no-break space>20"),
        ("target = 180", "target is 180%"),
        ('target = "none"', "not a share"),
        ("target = [80, 20]", "Give one number"),
        ("within = nan", "ordinary number"),
        ("within = true", "not a duration"),
        ("lines = 5\nwaiting_room = 5", "Keep one"),
        ('aht_unit = "hours"', "s, min, ms"),
        ("a = " + "[" * 5000, "not valid TOML"),
        ('sheet = "é"'.encode("cp1252"), "choose UTF-8"),
        (codecs.BOM_UTF8 + b"#" * 1_000_000, "too long"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_mistake_names_the_file_and_the_cure(load, content, expected):
    with pytest.raises(XlqueueError) as raised:
        load(content)
    assert "centre.toml" in str(raised.value)
    assert expected in str(raised.value)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(XlqueueError, match=r"settings file .*absent\.toml"):
        read_settings(tmp_path / "absent.toml", {}, {})


def test_a_misspelt_queue_is_refused_and_an_absent_one_is_a_warning(load):
    with pytest.raises(XlqueueError, match='Did you mean "Sales"'):
        load("[queues.Slaes]").check_queues(["Sales", "Support"])
    (warning,) = load("[queues.Slaes]\n[queues.sales]").check_queues(["Sales", "Support"])
    assert '"Slaes"' in warning
    assert '"Sales", "Support"' in warning
