"""Read a formula's argument `options`: text such as "lines=20; balk=10%", or a table of names and values."""

from dataclasses import dataclass

from xlqueue.errors import UnreadableError
from xlqueue.excel.cells import Range, raise_if_error
from xlqueue.inputs.declarations import Options
from xlqueue.inputs.options import parse_option_text, read_options
from xlqueue.inputs.words import is_blank, quoted_value


@dataclass(frozen=True, eq=False)
class _OptionTable:
    """A range of options' names and values, which stands in one cell so that it is not broadcast."""

    names_and_values: tuple[tuple[object, object], ...]


def as_option_cells(options: object) -> Range:
    """Return the argument `options` as a range in which each cell holds a whole set of options.

    A range of two columns is a table of names and values, and becomes a single cell, unless text in its first
    column has an "=". Any other range already has a set in each cell.
    """
    argument = Range.of(options, "options")
    if argument.width != 2:
        return argument
    names = argument.cells[::2]
    values = argument.cells[1::2]
    holds_option_text = any(isinstance(name, str) and "=" in name for name in names)
    if holds_option_text:
        return argument
    table = _OptionTable(tuple(zip(names, values, strict=True)))
    return Range([table], is_bare_value=True)


def parse_option_cell(cell: object) -> Options:
    """Return options' values by name, from text such as "lines=20; balk=10%" or from an `_OptionTable`.

    Raise an UnreadableError for any other cell, such as a number.
    """
    if isinstance(cell, str):
        return parse_option_text(cell)
    if isinstance(cell, _OptionTable):
        return _parse_table(cell)
    raise UnreadableError(
        f"options is {quoted_value(cell)}. "
        'Give text such as "waiting_room=20", and check the order of the arguments.'
    )


def _parse_table(table: _OptionTable) -> Options:
    """Return options' parsed values by name, from a table of names and values. Blank rows are skipped.

    Raise for an Excel error, a value with no name, or a bad option.
    """
    named_rows = []
    for name, value in table.names_and_values:
        raise_if_error(name, "options")
        raise_if_error(value, f"The option {name}")
        if not is_blank(name):
            named_rows.append((name, value))
        elif not is_blank(value):
            raise UnreadableError(
                f"The options have the value {quoted_value(value)} with no name. Put its name on its left."
            )
    return read_options(named_rows)
