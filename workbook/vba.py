"""Compose the VBA that Staffing.xlsm and xlqueue.xlam share.

A cell calls a wrapper in the module xlqueue_functions. The wrapper hands its arguments to the module
xlqueue_bridge, which calls Python through the module xlwings.
"""

import re
from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path

from pyopenvba.vba import VBAProject

from xlqueue.excel import udfs
from xlqueue.excel.catalog import FUNCTIONS, WorksheetFunction
from xlqueue.excel.cells import MAX_CELLS
from xlqueue.excel.times import FORMATS_MARK, needs_formats
from xlqueue.version import __version__

STATUS_FUNCTION = "CC_STATUS"

#: The most characters of help that Excel's Function Wizard shows.
_LONGEST_WIZARD_TEXT = 255
#: The number of the Function Wizard's category "User Defined".
_USER_DEFINED_CATEGORY = 14
#: By function, an argument that may be left out although a later one may not.
_SKIPPABLE_ARGUMENTS = {"CC_LINES": "agents"}


def shared_modules() -> dict[str, str]:
    """Return the source of each VBA module that Staffing.xlsm and xlqueue.xlam both have, by its name.

    They are xlwings, which starts Python, xlqueue_bridge, which calls it, and xlqueue_functions, which has
    the functions that cells call.
    """
    return {
        "xlwings": _xlwings_module(),
        "xlqueue_bridge": _bridge_module(),
        "xlqueue_functions": _functions_module(),
    }


def add_modules(project: VBAProject, sources: Mapping[str, str]) -> None:
    """Add modules to a VBA project, given their sources by name, with Windows' line endings."""
    for name, source in sources.items():
        project.add_module(name, "".join(line + "\r\n" for line in source.splitlines()))


def read_source(name: str) -> str:
    """Return the text of a file beside this module, which must be ASCII."""
    return Path(__file__).with_name(name).read_text("ascii")


def wizard_text(text: str) -> str:
    """Return help unchanged, or raise a ValueError unless it has 1 to `_LONGEST_WIZARD_TEXT` characters.

    That is as many as Excel's Function Wizard shows.
    """
    if not 0 < len(text) <= _LONGEST_WIZARD_TEXT:
        raise ValueError(f"Help must have 1 to {_LONGEST_WIZARD_TEXT} characters, not {len(text)}: {text}")
    return text


def replace_once(text: str, old: str, new: str) -> str:
    """Replace `old` in a text with `new`, or raise a ValueError unless it occurs exactly once."""
    if text.count(old) != 1:
        raise ValueError(f"Expected {old!r} once, and found it {text.count(old)} times.")
    return text.replace(old, new)


def _xlwings_module() -> str:
    """Return the source of xlwings' own VBA module, with its licence notice, changed for xlqueue.

    It reads xlqueue.conf, ignores any settings file beside the workbook, starts Python by the code in
    start_python.bas, and is private.
    """
    source = files("xlwings").joinpath("xlwings.bas").read_text("ascii")
    # This makes it read xlqueue.conf in place of xlwings.conf.
    source = replace_once(source, 'PROJECT_NAME As String = "xlwings"', 'PROJECT_NAME As String = "xlqueue"')
    # A settings file beside the workbook could name any program as the interpreter, so none is read.
    source = replace_once(source, 'If source = "" Or source = "directory" Then', "If False Then")
    for name in ("XLPyCommand", "XLPy"):
        [definition] = re.findall(rf"(?ms)^Function {name}\(\).*?^End Function\n", source)
        source = replace_once(source, definition, "")
    source += "\n" + read_source("start_python.bas")
    # A private module keeps its helpers out of every workbook's lists of functions and macros.
    header = 'Attribute VB_Name = "xlwings"\n'
    return replace_once(source, header, header + "Option Private Module\n")


def _bridge_module() -> str:
    """Return the source of the VBA module that passes a formula's arguments to Python.

    It is bridge.bas, with xlqueue's version, the Python module's name and `FORMATS_MARK` in its {fields}.
    """
    template = read_source("bridge.bas")
    return template.format(version=__version__, module=udfs.__name__, formats_mark=FORMATS_MARK)


def _functions_module() -> str:
    """Return the source of the VBA module xlqueue_functions, with a wrapper for each worksheet function."""
    header = (
        'Attribute VB_Name = "xlqueue_functions"\n'
        f"' Generated from {udfs.__name__} by python -m workbook.build.\n"
        "Option Explicit\n"
    )
    wrappers = [_wrapper(function) for function in FUNCTIONS.values()]
    return "\n".join([header, *wrappers])


def _wrapper(function: WorksheetFunction) -> str:
    """Return the source of the VBA function that a cell calls, which hands its arguments on to Python.

    It carries the description and the category that Excel's Function Wizard shows.
    """
    name = function.name
    description = wizard_text(function.summary).replace('"', '""')
    lines = [
        f"Public Function {name}({_wrapper_parameters(function)}) As Variant",
        f'Attribute {name}.VB_Description = "{description}"',
        f'Attribute {name}.VB_ProcData.VB_Invoke_Func = " \\n{_USER_DEFINED_CATEGORY}"',
    ]
    for statement in _wrapper_statements(function):
        lines.append(f"    {statement}")
    lines.append("End Function")
    return "\n".join(lines) + "\n"


def _wrapper_parameters(function: WorksheetFunction) -> str:
    """Return a VBA function's parameters, such as "calls As Variant, Optional options As Variant".

    All are optional from the first that is optional in Python, or that `_SKIPPABLE_ARGUMENTS` names.
    """
    parameters = []
    is_optional = False
    for argument in function.arguments:
        # In VBA, every parameter after an optional one must be optional too.
        if argument.optional or argument.name == _SKIPPABLE_ARGUMENTS.get(function.name):
            is_optional = True
        if is_optional:
            parameters.append(f"Optional {argument.name} As Variant")
        else:
            parameters.append(f"{argument.name} As Variant")
    return ", ".join(parameters)


def _wrapper_statements(function: WorksheetFunction) -> list[str]:
    """Return the lines of the body of a worksheet function's VBA wrapper.

    There is one, which gives `CallPython` the arguments, the limit on cells and the positions of the
    arguments that may hold times. CC_STATUS is instead marked volatile, and calls `StatusText`.
    """
    name = function.name
    if name == STATUS_FUNCTION:
        return ["Application.Volatile", f'{name} = StatusText("{name}")']
    arguments = ", ".join(f"Given({argument.name})" for argument in function.arguments)
    # These arguments may be lengths of time, so Python needs their cells' number formats.
    timed_positions = ", ".join(
        str(position) for position, argument in enumerate(function.arguments) if needs_formats(argument.name)
    )
    return [f'{name} = CallPython("{name}", {MAX_CELLS}, Array({timed_positions}), Array({arguments}))']
