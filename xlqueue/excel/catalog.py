"""Declare the worksheet functions, and list them with their help.

The workbooks' VBA wrappers, the text in Excel's function wizard and docs/functions.md are all built from
`FUNCTIONS`. After a change to a function's name, arguments, docstring or example, run `make workbook`.
"""

import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from xlqueue.errors import XlqueueError
from xlqueue.excel.cells import explain
from xlqueue.excel.times import with_times
from xlqueue.inputs.declarations import INPUTS
from xlqueue.numerics.deadline import time_limit

#: The most seconds that a formula may take. Excel is frozen while it waits, and nothing else ends the wait.
TIME_LIMIT = 60.0

#: The type of every argument. xlwings takes a type hint as an order to convert. This one asks for no
#: conversion, for a list of rows even from one cell, and for each error as its text.
Cells = Annotated[Any, {"convert": None, "ndim": 2, "err_to_str": True}]
#: The type of every result: a value or a list of rows, which xlwings passes on unconverted.
Answer = Annotated[Any, {"convert": None}]

#: The help for each argument that means the same in every function.
_COMMON_HELP = {
    **{name: declaration.help for name, declaration in INPUTS.items()},
    "patience": "How long callers will wait: a mean in seconds, or text such as "
    '"lognormal(120, scv=1)". Blank: nobody hangs up, as in Erlang C.',
    "options": 'Text such as "waiting_room=20; balk=10%", or a two-column range of names and values.',
}

Function = Callable[..., Answer]


@dataclass(frozen=True)
class Argument:
    """One argument of a worksheet function, as the wizard and the reference show it."""

    name: str
    help: str
    optional: bool


@dataclass(frozen=True)
class WorksheetFunction:
    """A worksheet function, as the wizard and the reference show it."""

    name: str
    #: The function's docstring, on one line.
    summary: str
    arguments: tuple[Argument, ...]
    #: A whole formula, such as "=CC_PATIENCE(0.05, 12)".
    example: str


#: Every worksheet function by name. It is complete once `xlqueue.excel.udfs` has been imported.
FUNCTIONS: dict[str, WorksheetFunction] = {}


def worksheet_function(example: str, **argument_help: str) -> Callable[[Function], Function]:
    """Return a decorator that lists a function in `FUNCTIONS`, and makes it safe for Excel to call.

    The function then has a time limit, and returns an Excel error in place of raising. `example` is what
    stands between the brackets of an example formula. Each keyword gives the help for an argument that is no
    declared input, or that means something else in this function.
    """

    def declare(function: Function) -> Function:
        """Add the function's help and example to `FUNCTIONS`, and return the function wrapped for Excel.

        The wrapper reads cells that are formatted as times, sets a time limit, and turns exceptions into
        Excel errors.
        """
        entry = _catalog_entry(function, example, _COMMON_HELP | argument_help)
        FUNCTIONS[entry.name] = entry
        return _guarded(function, entry)

    return declare


def _catalog_entry(function: Function, example: str, help_by_name: Mapping[str, str]) -> WorksheetFunction:
    """Return a worksheet function's name, docstring on one line, arguments with their help, and example.

    An argument is optional if it has a default. `example` is what stands between the brackets of the example
    formula.
    """
    arguments = []
    for name, parameter in inspect.signature(function).parameters.items():
        has_default = parameter.default is not parameter.empty
        arguments.append(Argument(name, help_by_name[name], optional=has_default))
    return WorksheetFunction(
        name=function.__name__,
        summary=" ".join((function.__doc__ or "").split()),
        arguments=tuple(arguments),
        example=f"={function.__name__}({example})",
    )


def _guarded(function: Function, entry: WorksheetFunction) -> Function:
    """Return a wrapper of a worksheet function that stops it after `TIME_LIMIT` seconds, and never raises.

    Cells that are formatted as times reach the function as lengths of time. Any exception is returned as an
    Excel error such as "#VALUE!", whose reason is recorded for CC_STATUS. `entry` gives the names of the
    function and its arguments.
    """
    argument_names = [argument.name for argument in entry.arguments]

    @functools.wraps(function)
    def guarded(*args: Any, **kwargs: Any) -> Answer:
        """Call the worksheet function within `TIME_LIMIT` seconds, and return its answer.

        Cells that are formatted as times are first converted to lengths of time. If the function raises,
        record the reason for CC_STATUS, and return an Excel error such as "#VALUE!".
        """
        try:
            with time_limit(TIME_LIMIT):
                return function(*with_times(argument_names, args), **kwargs)
        except XlqueueError as error:
            return explain(entry.name, error)
        except Exception as error:
            our_fault = XlqueueError(f"xlqueue itself failed ({error!r}). Please report this formula.")
            return explain(entry.name, our_fault)

    return guarded
