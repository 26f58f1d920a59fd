"""Word messages for the ribbon, where a setting is a row of the settings sheet and a job is a button."""

from xlqueue.excel.buttons.settings_sheet import COLUMN_SUFFIX, ROWS
from xlqueue.inputs.declarations import NONE
from xlqueue.messages import Fix, JobName, Wording, value_as_typed

#: The label of each job's button, by its command's name.
_BUTTONS = {"plan": "Staff this sheet", "simulate": "Simulate", "fit": "Fit this log"}


def _row_name(fix: Fix) -> str:
    """Return the label that a fix's row would have on the settings sheet, such as calls_column."""
    if not fix.is_column:
        return fix.setting
    # A button reads only one sheet, so a role needs no sheet's name before it.
    _, _, role = fix.setting.rpartition("!")
    return role + COLUMN_SUFFIX


def has_row(fix: Fix) -> bool:
    """Tell whether the settings sheet has a row in which to give a fix."""
    return _row_name(fix) in ROWS


class RibbonWording(Wording):
    """Speaks of the settings sheet, the selection and the buttons."""

    def word_fix(self, fix: Fix) -> str:
        """Return a phrase such as "the setting aht = 300", or "a selection of A1:D97" for a range."""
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
        """Return the label of the job's button in quotes, or the job's command where it has none."""
        if job.command in _BUTTONS:
            return f'"{_BUTTONS[job.command]}"'
        return f"the command xlqueue {job.command}"

    def lacks(self, fix: Fix) -> bool:
        """Tell whether neither a row of the settings sheet nor the selection can give a fix."""
        return not has_row(fix) and fix.setting != "range"


RIBBON_WORDING = RibbonWording()
