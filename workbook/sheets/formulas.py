"""Compose the pieces of Excel formulas that several sheets use. A piece has no leading "="."""

from collections.abc import Mapping

#: The names of the input cells that CC_STAFF, CC_PLAN and CC_CHECK take after the calls.
STAFFING_ARGUMENTS = "minutes,aht,target,within,patience,max_abandon,max_occupancy,shrinkage"

# These are templates for the `shown_as` of `WorkbookPage.show_answers`.
AS_IT_IS = "{answer}"
#: Shows a name such as service_level as "service level".
IN_WORDS = 'SUBSTITUTE({answer},"_"," ")'
NOT_SHOWN = ""


def unless_blank(column: str, shown_as: str = AS_IT_IS) -> str:
    """Return a formula's template that gives "" in rows where `column`, such as "C", is blank.

    In other rows it gives `shown_as`, another template. `show_answers` fills in their {row} and {answer}.

    LibreOffice recalculates any formula whose saved value is "". It cannot calculate xlqueue's functions, so
    the formula tests the input cell, and not the cell that holds the function's answer.
    """
    return f'IF({column}{{row}}="","",{shown_as})'


def as_numbers(cells: str) -> str:
    """Return an array formula for a range as numbers, with 0 for a blank.

    SUM alone would skip numbers that were pasted as text, although xlqueue's functions read them.
    """
    return f'IF(TRIM({cells})="",0,{cells}+0)'


def weighted_mean(values: str, weights: str) -> str:
    """Return a formula for the weighted mean of a range, which gives "" if the weights add up to 0."""
    return f'IF(SUM({weights})>0,SUMPRODUCT({values},{weights})/SUM({weights}),"")'


def agent_hours(agents: str) -> str:
    """Return a formula for the total hours of a range of agents that has a cell for each interval.

    The intervals' length comes from the sheet's cell named `minutes`.
    """
    return f"SUM({agents})*minutes/60"


def counting_column(length: int) -> str:
    """Return an Excel array constant of 0 to `length` - 1 in one column, such as "{0;1;2}" for 3."""
    return "{" + ";".join(map(str, range(length))) + "}"


def first_that_applies(messages: Mapping[str, str], otherwise: str = "") -> str:
    """Return nested IFs that give the message of the first condition that holds, or else `otherwise`.

    `messages` has each plain text by its condition, which is formula text. The result has no leading "=".
    """
    formula = f'"{otherwise}"'
    for condition, message in reversed(list(messages.items())):
        formula = f'IF({condition},"{message}",{formula})'
    return formula


def option_text(option: str, cell_name: str) -> str:
    """Return a formula for text such as "; reserve=3000000e-6" from a named cell, or "" if that is blank.

    The number is written in millionths, so that the locale has no decimal mark to put in it.
    """
    return f'IF({cell_name}="","","; {option}="&ROUND({cell_name}*1000000,0)&"e-6")'
