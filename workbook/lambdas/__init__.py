"""Read the .lambda files beside this one, which define the XQ_ functions as a workbook's named LAMBDAs.

A definition is `/** comment */ NAME = LAMBDA(...);`. The comment goes into the workbook, where Excel allows
it 255 characters. A line that starts with `//` is a remark, which stays in the source and may be longer.
Functions and names are in upper case, and parameters and LET variables in lower case. A name that starts
with _ is a helper.

Start reading at functions.lambda, which has the functions that planners type.
"""

import re
from dataclasses import dataclass
from pathlib import Path

#: The functions that a file marks as newer than Excel 2007, with the first Excel that has each.
NEWER_FUNCTIONS = {
    "NORM.S.DIST": 2010,
    "NORM.S.INV": 2010,
    "NUMBERVALUE": 2013,
    "UNICHAR": 2013,
    "FILTER": 2021,
    "LET": 2021,
    "SEQUENCE": 2021,
    "SORT": 2021,
    "UNIQUE": 2021,
    "CHOOSECOLS": 2024,
    "CHOOSEROWS": 2024,
    "DROP": 2024,
    "HSTACK": 2024,
    "LAMBDA": 2024,
    "MAP": 2024,
    "REDUCE": 2024,
    "SCAN": 2024,
    "TAKE": 2024,
    "TEXTAFTER": 2024,
    "TEXTBEFORE": 2024,
    "TEXTSPLIT": 2024,
    "TOCOL": 2024,
    "VSTACK": 2024,
    "WRAPCOLS": 2024,
}
#: The newer functions that a file also marks as being for worksheets only.
_WORKSHEET_ONLY = ("FILTER", "SORT")

#: Matches a definition. Its groups are the comment, the name and the formula.
_DEFINITION = re.compile(r"/\*\*(.*?)\*/\s*(\w+) = (.*?);$", re.DOTALL | re.MULTILINE)
_REMARK = re.compile(r"^\s*//.*$", re.MULTILINE)
_TOKEN = re.compile(
    r"""
      "[^"]*"                # text
    | \#[A-Z]+!              # an error, such as #NUM!
    | [\d.]+(?:E[-+]\d+)?    # a number
    | \[\w+\]                # an optional parameter
    | [A-Za-z_][\w.]*        # a function, a name or a variable
    | \S                     # a sign or a bracket
    """,
    re.VERBOSE,
)


@dataclass(frozen=True)
class Definition:
    """One named LAMBDA."""

    #: What Excel shows as the name's tooltip.
    comment: str
    #: The formula, without its leading "=" and the spaces between tokens.
    tokens: tuple[str, ...]

    @property
    def stored(self) -> str:
        """Return the formula's text as an .xlsx file holds it, without the leading "=".

        Functions newer than Excel 2007, parameters and LET variables get their prefixes, such as _xlfn.
        """
        return "".join(map(_stored_token, self.tokens))


def _stored_token(token: str) -> str:
    """Return one token of a formula, with any prefix that an .xlsx file gives to its kind.

    A function newer than Excel 2007 gets _xlfn, and FILTER and SORT get _xlws too. An [optional] parameter
    gets _xlop and loses its brackets. A token in lower case is a variable, and gets _xlpm.
    """
    if token in _WORKSHEET_ONLY:
        return f"_xlfn._xlws.{token}"
    if token in NEWER_FUNCTIONS:
        return f"_xlfn.{token}"
    if token.startswith("["):
        return f"_xlop.{token[1:-1]}"
    if token[0].islower():
        return f"_xlpm.{token}"
    return token


def parse(source: str) -> dict[str, Definition]:
    """Return each `/** comment */ NAME = formula;` in the text of a .lambda file, by its name.

    Lines that start with // are skipped, and any other text raises a ValueError. Where a name starts with _,
    its comment gains a first sentence that says it is a part of the XQ_ functions.
    """
    source = _REMARK.sub("", source)
    stray_text = _DEFINITION.sub("", source).strip()
    if stray_text:
        raise ValueError(f"This is not a commented definition: {stray_text[:80]}")
    definitions = {}
    for comment_lines, name, formula in _DEFINITION.findall(source):
        comment = " ".join(comment_lines.split())
        if _is_helper(name):
            comment = f"A part of xlqueue's XQ_ functions. {comment}"
        definitions[name] = Definition(comment=comment, tokens=tuple(_TOKEN.findall(formula)))
    return definitions


def _is_helper(name: str) -> bool:
    """Tell whether a name starts with _, which marks a LAMBDA for other LAMBDAs and not for planners."""
    return name.startswith("_")


def _read_sources() -> str:
    """Return the text of all the .lambda files beside this module, joined in the order of their names."""
    files = sorted(Path(__file__).parent.glob("*.lambda"))
    return "\n".join(file.read_text("utf-8") for file in files)


DEFINITIONS = parse(_read_sources())
#: Each XQ_ function's twin: the CC_ function that gives the same answers.
TWINS = {name: name.replace("XQ_", "CC_") for name in DEFINITIONS if not _is_helper(name)}
