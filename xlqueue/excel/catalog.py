"""Every worksheet function's help, from which its VBA wrapper, wizard text and reference entry derive."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

from xlqueue.errors import XlqueueError
from xlqueue.excel.cells import explain
from xlqueue.excel.times import with_times
from xlqueue.inputs.declarations import INPUTS
from xlqueue.numerics.deadline import time_limit

#: Seconds. Excel is frozen while it waits for a formula, and nothing else ends the wait.
TIME_LIMIT = 60.0

# xlwings reads type hints as converters. These ask for none, and keep a range's shape and its errors.
Cells = Annotated[Any, {"convert": None, "ndim": 2, "err_to_str": True}]
Answer = Annotated[Any, {"convert": None}]

_COMMON_HELP = {
    **{name: each.help for name, each in INPUTS.items()},
    "patience": "How long callers will wait: a mean in seconds, or text such as "
    '"lognormal(120, scv=1)". Blank: nobody hangs up, as in Erlang C.',
    "options": 'Text such as "waiting_room=20; balk=10%", or a two-column range of names and values.',
}

Function = Callable[..., Answer]


@dataclass(frozen=True)
class Argument:
    name: str
    help: str
    optional: bool


@dataclass(frozen=True)
class WorksheetFunction:
    name: str
    summary: str
    arguments: tuple[Argument, ...]
    example: str


#: Filled by importing xlqueue.excel.udfs.
FUNCTIONS: dict[str, WorksheetFunction] = {}


def worksheet_function(example: str, **help: str) -> Callable[[Function], Function]:
    """List a function in the catalog, read its times, bound its time, and make what it raises a cell's error.

    `example` is the arguments of a formula, and `help` describes those that are not the common ones.
    """

    def declare(function: Function) -> Function:
        name, described = function.__name__, _COMMON_HELP | help
        arguments = tuple(
            Argument(each.name, described[each.name], each.default is not each.empty)
            for each in inspect.signature(function).parameters.values()
        )
        names = [each.name for each in arguments]
        summary = " ".join((function.__doc__ or "").split())
        FUNCTIONS[name] = WorksheetFunction(name, summary, arguments, f"={name}({example})")

        @functools.wraps(function)
        def guarded(*args: Any, **kwargs: Any) -> Answer:
            try:
                with time_limit(TIME_LIMIT):
                    return function(*with_times(names, args), **kwargs)
            except XlqueueError as error:
                return explain(name, error)
            except Exception as error:
                return explain(
                    name, XlqueueError(f"xlqueue itself failed ({error!r}). Please report this formula.")
                )

        return guarded

    return declare
