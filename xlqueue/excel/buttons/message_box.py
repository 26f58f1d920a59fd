"""Gather what a job says while it runs, for the one message box that a button shows at the end."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from xlqueue.excel.buttons.wording import RIBBON_WORDING
from xlqueue.jobs.listener import Listener
from xlqueue.messages import AnyMessage

#: The most characters of what was understood, and again of the warnings. The report has them all.
_LONGEST_PARAGRAPH = 700


@dataclass
class MessageBox(Listener):
    """The listener of a button, which keeps the job's messages as lines of finished text."""

    wording = RIBBON_WORDING
    understood: list[str] = field(default_factory=list)
    #: Rows that were left out come first, since they matter most and the box has little room.
    warnings: list[str] = field(default_factory=list)

    def tell_understood(self, messages: Iterable[AnyMessage]) -> None:
        """Keep how the sheet was read."""
        self.understood += self.wording.word_all(messages)

    def warn(self, messages: Iterable[AnyMessage]) -> None:
        """Keep warnings."""
        self.warnings += self._labelled("Warning", messages)

    def note(self, messages: Iterable[AnyMessage]) -> None:
        """Keep a fit's notes, among the warnings."""
        self.warnings += self._labelled("Note", messages)

    def tell_rows_left_out(self, label: str, reasons: Iterable[AnyMessage]) -> None:
        """Keep why some rows have no result, ahead of the warnings."""
        self.warnings = self._labelled(label, reasons) + self.warnings

    def paragraphs(self) -> list[str]:
        """Return a paragraph of what was understood and one of warnings, leaving out any that is empty."""
        paragraphs = (_lines_that_fit(self.understood), _lines_that_fit(self.warnings))
        return [paragraph for paragraph in paragraphs if paragraph]

    def _labelled(self, label: str, messages: Iterable[AnyMessage]) -> list[str]:
        """Word messages, each with a label before it."""
        return [f"{label}: {text}" for text in self.wording.word_all(messages)]


def _lines_that_fit(lines: Sequence[str]) -> str:
    """Join as many lines as a paragraph has room for, and count the rest. The first is kept however long."""
    kept: list[str] = []
    for line in lines:
        if kept and len("\n".join([*kept, line])) > _LONGEST_PARAGRAPH:
            return "\n".join([*kept, f"The report has {len(lines) - len(kept):,} more."])
        kept.append(line)
    return "\n".join(kept)
