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
        """Append messages about how the sheet was read to `understood`, each as a line of finished text."""
        self.understood += self.wording.word_all(messages)

    def warn(self, messages: Iterable[AnyMessage]) -> None:
        """Append messages to `warnings`, each as a line of finished text after "Warning: "."""
        self.warnings += self._labelled("Warning", messages)

    def note(self, messages: Iterable[AnyMessage]) -> None:
        """Append a fit's notes to `warnings`, each as a line of finished text after "Note: "."""
        self.warnings += self._labelled("Note", messages)

    def tell_rows_left_out(self, label: str, reasons: Iterable[AnyMessage]) -> None:
        """Put the reasons why some rows have no result at the front of `warnings`, each after "label: "."""
        self.warnings = self._labelled(label, reasons) + self.warnings

    def paragraphs(self) -> list[str]:
        """Return a paragraph on how the sheet was read and one of warnings, leaving out any that is empty.

        A long one is cut to about `_LONGEST_PARAGRAPH` characters, and says how many more lines the report
        has.
        """
        paragraphs = (_lines_that_fit(self.understood), _lines_that_fit(self.warnings))
        return [paragraph for paragraph in paragraphs if paragraph]

    def _labelled(self, label: str, messages: Iterable[AnyMessage]) -> list[str]:
        """Return each message as finished text for a user of the ribbon, in the form "label: text"."""
        return [f"{label}: {text}" for text in self.wording.word_all(messages)]


def _lines_that_fit(lines: Sequence[str]) -> str:
    """Join with newlines as many of the first lines as fit in `_LONGEST_PARAGRAPH` characters.

    The first is kept however long. If any are left out, a last line says "The report has N more".
    """
    kept: list[str] = []
    for line in lines:
        if kept and len("\n".join([*kept, line])) > _LONGEST_PARAGRAPH:
            return "\n".join([*kept, f"The report has {len(lines) - len(kept):,} more."])
        kept.append(line)
    return "\n".join(kept)
