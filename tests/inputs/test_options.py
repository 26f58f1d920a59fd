from dataclasses import fields

import pytest

from xlqueue.errors import OutOfRangeError, UnreadableError
from xlqueue.inputs.declarations import OPTIONS
from xlqueue.inputs.options import parse_option_text, read_options
from xlqueue.planning.demand.demand import model_of
from xlqueue.queueing.distributions import Hyperexponential
from xlqueue.queueing.model import Model


@pytest.mark.parametrize(
    "text",
    [
        "method=whitt; waiting_room=200; balk=0.15; aht_shape=hyperexponential(scv=3, quick=0.9)",
        " Method = WHITT, Waiting Room=200, balk=0,15, aht-shape=hyperexponential(scv=3; quick=0.9);",
        "method=whitt\nwaiting-room=200\nbalk=15%\nretry=\naht_shape=hyperexponential(scv=3,quick=0.9)",
    ],
)
def test_option_text_in_any_style(text):
    right = Model(method="whitt", waiting_room=200, balk=0.15, aht_shape=Hyperexponential(1, 3, 0.9))
    assert model_of(parse_option_text(text)) == right


def test_typed_values():
    options = read_options(
        {"max_asa": "0:30", "fractional": True, "seed": 7.0, "lines": "unlimited", "retry": None}.items()
    )
    assert options == {"max_asa": 30, "fractional": True, "seed": 7, "lines": float("inf")}


@pytest.mark.parametrize(
    ("text", "kind", "words"),
    [
        ("waitingroom=5", UnreadableError, 'Did you mean "waiting_room"'),
        ("zzz=5", UnreadableError, "Use one of: method"),
        ("shrinkage=30%", UnreadableError, "argument of its own"),
        ("method=wit", UnreadableError, 'Did you mean "whitt"'),
        ("fractional", UnreadableError, "has no value"),
        ("fractional=perhaps", UnreadableError, "true or false"),
        ("balk=0.1; balk=0.2", UnreadableError, "twice"),
        ("lines=20; waiting_room=5", UnreadableError, "Keep one"),
        ("waiting_room=2.5", OutOfRangeError, "whole"),
        ("waiting_room=-1", OutOfRangeError, "from 0"),
        ("chat_times=180,210", UnreadableError, "such as 180/210/240"),
        ("chat_times=180 210", UnreadableError, "such as 180/210/240"),
        ("balk=150%", OutOfRangeError, "150%"),
    ],
)
def test_bad_options_name_their_cure(text, kind, words):
    with pytest.raises(kind, match=words):
        parse_option_text(text)


def test_the_models_defaults_are_those_declared():
    assert {each.name: each.default for each in fields(Model)}.items() <= {
        name: option.unset for name, option in OPTIONS.items()
    }.items()
