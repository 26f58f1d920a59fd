import doctest
import inspect
import pydoc
import re
import subprocess
import sys
from dataclasses import asdict

import numpy as np
import pytest

import xlqueue
from xlqueue.excel import udfs

EXPORTED = [getattr(xlqueue, name) for name in xlqueue.__all__]
API_FUNCTIONS = [
    item for item in EXPORTED if inspect.isfunction(item) and item.__module__.startswith("xlqueue.api.")
]


def test_every_exported_name_loads():
    assert all(getattr(xlqueue, name) for name in xlqueue.__all__)
    assert not hasattr(xlqueue, "Queue")


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, xlqueue; print('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"


@pytest.mark.parametrize("function", API_FUNCTIONS, ids=lambda function: function.__name__)
def test_help_shows_a_short_signature_every_parameter_and_an_example(function):
    page = pydoc.plaintext.document(function)
    # Newer Pythons spread a signature over several lines, so it ends where the docstring starts.
    summary = inspect.getdoc(function).splitlines()[0]
    signature, _, description = page.partition(summary)
    assert signature.startswith(f"{function.__name__}(")
    assert len(signature) < 500

    headings = [line.strip().lstrip("*") for line in description.splitlines()]
    assert [name for name in inspect.signature(function).parameters if name not in headings] == []
    assert re.search(rf">>> .*\b{function.__name__}\(", description)


def test_help_on_the_package_names_every_function():
    assert xlqueue.staff in API_FUNCTIONS
    first_words = [line.split()[0] for line in xlqueue.__doc__.splitlines() if line.strip()]
    functions = [item.__name__ for item in EXPORTED if inspect.isfunction(item)]
    assert [name for name in functions if name not in first_words] == []


def test_the_example_in_the_help_on_the_package_is_right():
    example = doctest.DocTestParser().get_doctest(xlqueue.__doc__, {}, "xlqueue", None, 0)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted > 0
    assert outcome.failed == 0


def test_it_agrees_with_the_formulas():
    interval, patience, options = (72, 30, 300, 10), "lognormal(120, scv=1.5)", {"balk": 0.15, "retry": 0.2}
    text = "balk=0.15; retry=0.2"
    found = asdict(xlqueue.measures(*interval, 20, patience, **options))
    assert found == dict(udfs.CC_MEASURES(*interval, 20, patience, text))
    assert xlqueue.wait_quantile(*interval, 0.9, patience, **options) == udfs.CC_WAIT(
        *interval, 0.9, patience, text
    )
    assert xlqueue.fewest_lines(*interval, 0.01, patience, **options) == udfs.CC_LINES(
        *interval, 0.01, patience, text
    )
    assert xlqueue.capacity(10, 30, 300, 0.8, 20, patience) == udfs.CC_CAPACITY(
        10, 30, 300, 0.8, 20, patience
    )


def test_arrays_broadcast_and_each_interval_may_have_its_own_patience():
    found = xlqueue.staff(
        [[600], [0]], 30, [[300], [np.nan]], patience=[None, 120, "exponential(120)"], shrinkage=0.5
    )
    assert found.agents.tolist() == [[108, 98, 98], [0, 0, 0]]
    assert found.scheduled[0].tolist() == [216, 196, 196]
    assert found.limited_by[:, 0].tolist() == ["service_level", ""]
    assert xlqueue.staff([], 30, 300).agents.shape == (0,)


@pytest.mark.parametrize(("name", "value"), [("reserve", 1), ("concurrency", 2), ("forecast_error", 0.3)])
def test_an_option_that_is_missing_in_a_row_takes_its_default_there(name, value):
    plain, changed = xlqueue.staff(360, 30, 240).agents, xlqueue.staff(360, 30, 240, **{name: value}).agents
    assert plain != changed
    assert xlqueue.staff(360, 30, 240, **{name: [None, value, np.nan]}).agents.tolist() == [
        plain,
        changed,
        plain,
    ]


def test_chat_times_may_be_an_array_of_timedeltas():
    found = xlqueue.measures(360, 30, 240, 17, chat_times=np.array([3, 3.5, 4]) * np.timedelta64(60, "s"))
    assert found == xlqueue.measures(360, 30, 240, 17, chat_times="180/210/240")


def test_with_no_calls_the_handle_time_may_be_a_division_by_zero():
    with np.errstate(all="raise"):
        assert xlqueue.staff([0, 0], 30, [np.inf, np.nan]).agents.tolist() == [0, 0]


def test_numbers_are_never_taken_for_excel_times():
    tiny = xlqueue.measures(102, 0.01, 0.6, 100, 0.06, 0.6, short_abandon=0.01)
    in_seconds = xlqueue.measures(102, 1, 60, 100, 6, 60, short_abandon=1)
    assert tiny.service_level == pytest.approx(in_seconds.service_level)


@pytest.mark.parametrize(
    ("arguments", "kind", "words"),
    [
        ({"target": 80}, xlqueue.OutOfRangeError, "target is 8000%"),
        ({"target": [0.8, 1]}, xlqueue.OutOfRangeError, r"At \[1\]: No number of agents"),
        ({"calls": [1, np.nan]}, xlqueue.OutOfRangeError, r"At \[1\]: calls is nan"),
        ({"calls": 1e8}, xlqueue.OutOfRangeError, "Erlangs"),
        ({"patience": [60, 0]}, xlqueue.OutOfRangeError, "patience is 0"),
        ({"balk": 15}, xlqueue.OutOfRangeError, "balk is 1500%"),
        ({"aht": "5:00"}, xlqueue.UnreadableError, "plain seconds"),
        ({"calls": [1, 2], "aht": [1, 2, 3]}, xlqueue.UnreadableError, "do not broadcast"),
        ({"max_asa": 5, "Max_ASA": 50}, xlqueue.UnreadableError, "twice"),
        ({"waitingroom": 3}, xlqueue.UnreadableError, "waiting_room"),
    ],
)
def test_bad_arguments_raise(arguments, kind, words):
    with pytest.raises(kind, match=words):
        xlqueue.staff(**{"calls": 100, "minutes": 30, "aht": 180} | arguments)
