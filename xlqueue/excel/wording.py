"""Word messages for a worksheet formula, where a setting is an argument or an option."""

from xlqueue.inputs.declarations import BY_ROW, OPTIONS
from xlqueue.messages import Fix, JobName, Placeholder, Wording

#: The jobs that a worksheet function does, by their commands' names.
_WORKSHEET_FUNCTIONS = {"fit": "CC_FIT"}


class CellWording(Wording):
    """Speaks of a formula's arguments and options, and of worksheet functions."""

    def word_fix(self, fix: Fix) -> str:
        """Return a phrase that asks for a setting: "the option lines=20", or "a max_abandon of 5%".

        The second form is for anything but an option. The value is left out if it is None.
        """
        if fix.setting in OPTIONS:
            if fix.value is None:
                return f"the option {fix.setting}"
            return f"the option {fix.setting}={_value_text(fix.value)}"
        article = "an" if fix.setting[0] in "aeiou" else "a"
        if fix.value is None:
            return f"{article} {fix.setting}"
        return f"{article} {fix.setting} of {_value_text(fix.value)}"

    def word_job(self, job: JobName) -> str:
        """Return "CC_FIT" for the job fit, and "the command xlqueue NAME" for a job with no such function."""
        return _WORKSHEET_FUNCTIONS.get(job.command, f"the command xlqueue {job.command}")

    def lacks(self, fix: Fix) -> bool:
        """Tell whether a formula has no way to give the setting that a message asks for.

        That is so for a column's header, and for a setting that is neither an option nor an interval's input.
        """
        return fix.is_column or not (fix.setting in OPTIONS or fix.setting in BY_ROW)


def _value_text(value: str | float | bool | Placeholder) -> str:
    """Return a setting's value as text with no quotes: a placeholder's name, "true" for True, or its str."""
    if isinstance(value, Placeholder):
        return value.name
    return "true" if value is True else str(value)


CELL_WORDING = CellWording()
