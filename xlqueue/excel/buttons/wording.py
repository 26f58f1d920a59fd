"""Word messages for the ribbon, where a setting is a row of the settings sheet and a job is a button."""

from xlqueue.excel.buttons.settings_sheet import COLUMN_SUFFIX, ROWS
from xlqueue.inputs.declarations import NONE
from xlqueue.messages import Fix, JobName, Wording, value_as_typed

#: The label of each job's button, by its command's name.
_BUTTONS = {"plan": "Staff this sheet", "simulate": "Simulate", "fit": "Fit this log"}


def _row_name(fix: Fix) -> str:
    """Return the label of the settings sheet's row for the setting that a message asks the user to give.

    It is the setting's own name, or for a column's header its role and a suffix, such as calls_column.
    """
    if not fix.is_column:
        return fix.setting
    # A button reads only one sheet, so a role needs no sheet's name before it.
    _, _, role = fix.setting.rpartition("!")
    return role + COLUMN_SUFFIX


def has_row(fix: Fix) -> bool:
    """Tell whether the settings sheet has a row for the setting that a message asks the user to give."""
    return _row_name(fix) in ROWS


class RibbonWording(Wording):
    """Speaks of the settings sheet, the selection and the buttons."""

    def word_fix(self, fix: Fix) -> str:
        """Return a phrase that asks for a setting, such as "the setting aht = 300".

        With no value it is "the setting aht". True is worded as true, and "" as none. The setting `range`
        becomes "a selection of A1:D97", or "a selection" if it has no address.
        """
        if fix.setting == "range":
            return f"a selection of {fix.value}" if isinstance(fix.value, str) else "a selection"
        setting = f"the setting {_row_name(fix)}"
        if fix.value is None:
            return setting
        if fix.value is True:
            return f"{setting} = true"
        if fix.value == "":
            return f"{setting} = {NONE}"
        return f"{setting} = {value_as_typed(fix.value)}"

    def word_job(self, job: JobName) -> str:
        """Return the label of the job's button in quotes, or "the command xlqueue NAME" if it has none."""
        if job.command in _BUTTONS:
            return f'"{_BUTTONS[job.command]}"'
        return f"the command xlqueue {job.command}"

    def lacks(self, fix: Fix) -> bool:
        """Tell whether a user of the ribbon has no way to give the setting that a message asks for.

        That is so if the settings sheet has no row for it, unless it is `range`, which the selection gives.
        """
        return not has_row(fix) and fix.setting != "range"


RIBBON_WORDING = RibbonWording()
