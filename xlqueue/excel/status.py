"""Keep the reasons for the latest errors and warnings, which a cell has no room for. CC_STATUS shows them."""

from collections import deque

from xlqueue.excel.wording import CELL_WORDING
from xlqueue.messages import AnyMessage
from xlqueue.version import __version__

#: How many reasons are kept.
KEPT = 10
#: The newest is first. One Python process serves every formula, so they all share this list.
_latest: deque[str] = deque(maxlen=KEPT)


def record(explanation: str) -> None:
    """Put a line of text first among the latest errors and warnings that CC_STATUS shows.

    If it is already listed, it only moves there. Only the newest `KEPT` lines are kept.
    """
    if explanation in _latest:
        _latest.remove(explanation)
    _latest.appendleft(explanation)


def warn(function: str, warning: AnyMessage) -> None:
    """Record "FUNCTION warns: ..." for CC_STATUS to show, from a worksheet function that still answers."""
    record(f"{function} warns: {CELL_WORDING.word(warning)}")


def report() -> str:
    """Return the text of CC_STATUS: a line with xlqueue's version, and then the latest errors and warnings.

    They are listed newest first, under a heading. If there are none, a line says so.
    """
    errors = ["Latest errors, newest first:", *_latest] if _latest else ["No errors so far."]
    return "\n".join([f"xlqueue {__version__}: Python answers.", *errors])
