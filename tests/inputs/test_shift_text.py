import pytest

from xlqueue.errors import XlqueueError
from xlqueue.inputs.shift_text import parse_shift, parse_shifts
from xlqueue.rostering.shift import Shift

HOUR = 3600


def test_every_part():
    text = "8.5h; break=30min; after=3h-5h; starts=07:00-12:00; most=10; cost=1.1"
    assert parse_shift(text) == Shift(
        text, 30_600, 1800, (3 * HOUR, 5 * HOUR), ((7 * HOUR, 12 * HOUR),), 10, 1.1
    )


@pytest.mark.parametrize("text", ["8.5h", "8,5 h", "8:30", "8h30", "8 h 30 min", "510min", " 8.5 Hours; "])
def test_ways_to_write_a_length(text):
    assert parse_shift(text).length == 30_600


@pytest.mark.parametrize(
    ("part", "field", "value"),
    [
        ("break=1h; after=3-5h", "after", (3 * HOUR, 5 * HOUR)),
        ("Break = 1:00, After = 3:00 to 4:30", "after", (3 * HOUR, 4.5 * HOUR)),
        ("break=1h; after=4h", "after", (4 * HOUR, 4 * HOUR)),
        ("break=1h; after=4h-12h", "after", (4 * HOUR, 9 * HOUR)),
        ("break=1h", "after", (3 * HOUR, 6 * HOUR)),
        ("starts=22:00–02:00", "starts", ((22 * HOUR, 2 * HOUR),)),
        ("starts=6am, 12pm-2:30 PM", "starts", ((6 * HOUR, 6 * HOUR), (12 * HOUR, 14.5 * HOUR))),
        ("cost=1,25", "cost", 1.25),
        ("name=Früh", "name", "Früh"),
    ],
)
def test_ways_to_write_a_part(part, field, value):
    assert getattr(parse_shift(f"10h; {part}"), field) == value


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("8", "with a unit"),
        (8.0, "with units"),
        ("", "with units"),
        ("25h", "to 24 hours"),
        ("-8h", "to 24 hours"),
        ("1e999h", "ordinary number"),
        ("break=30min", "its length"),
        ("8h; 4h", "each shift apart"),
        ("8h; break=30", "with a unit"),
        ("8h; break=30:00", "less than the shift"),
        ("8h; brake=30min", 'Did you mean "break"'),
        ("8h; break=30min; break=15min", "others in shrinkage"),
        ("8h; after=3h", "there is none"),
        ("8h; break=1h; after=5h-3h", "earliest and then the latest"),
        ("8h; break=1h; after=7.5h", "end within the shift"),
        ("8h; starts=9-5", "not a time of day"),
        ("8h; starts=25:00", "not a time of day"),
        ("8h; most=1.5", "whole number"),
        ("8h; cost=0", "from 0.01"),
        (["8h", "8H"], "given twice"),
        ([], "Give 1 to"),
    ],
)
def test_what_is_refused(text, words):
    with pytest.raises(XlqueueError, match=words):
        parse_shifts(text)
