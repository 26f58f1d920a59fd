"""Report progress through a long file to whoever is listening.

The listener is kept in a context variable, so that the readers need not pass it from hand to hand.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

#: The steps of a progress bar that the whole of the reading counts for.
READING_STEPS = 100
#: The share of the reading that goes on splitting the file into cells.
SPLITTING_SHARE = 0.7

#: The function that is told the share done. With nobody listening, it does nothing.
_listener: ContextVar[Callable[[float], None]] = ContextVar("listener", default=lambda _: None)


@contextmanager
def reporting_to(advance: Callable[[int], None]) -> Iterator[None]:
    """Report the progress of reading in the `with` block, by calling `advance` with the new steps done.

    The whole reading is READING_STEPS steps. Progress never goes back, as it would at each new sheet. The
    last step is never reported, since only the caller knows when the reading is over.
    """
    steps_reported = 0

    def report(share: float) -> None:
        """Call `advance` with the steps not yet reported, given the share of the reading done, from 0 to 1.

        The count may be 0, but is never negative. The total stops one short of READING_STEPS.
        """
        nonlocal steps_reported
        steps_done = min(int(share * READING_STEPS), READING_STEPS - 1)
        new_steps = max(steps_done - steps_reported, 0)
        advance(new_steps)
        steps_reported += new_steps

    token = _listener.set(report)
    try:
        yield
    finally:
        _listener.reset(token)


def report_share_done(share: float) -> None:
    """Tell any listener what share of the reading is done, from 0 to 1."""
    listener = _listener.get()
    listener(share)
