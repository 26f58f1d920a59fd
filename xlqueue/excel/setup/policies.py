"""Check the registry for the settings with which a company stops macros, add-ins and new programs.

A function whose name ends in `_problem` returns what is wrong and what to do, or "" if all is well.
"""

from collections.abc import Iterator
from pathlib import Path

from xlqueue.excel.setup import windows
from xlqueue.excel.setup.finding import Finding

# A company's policy beats the user's own choice, so the first of these to hold a value counts.
# Every Office since 2016 is version 16.0.
_OFFICE_KEYS = (
    r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Cloud\Office\16.0",
    r"HKEY_LOCAL_MACHINE\Software\Policies\Microsoft\Office\16.0",
    r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Office\16.0",
    r"HKEY_LOCAL_MACHINE\Software\Microsoft\Office\16.0",
    r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0",
)
#: The switches that stop an unsigned add-in even in a trusted location, by their subkey and name.
_ADDIN_BANS = {
    (r"Common", "VBAOff"): "VBA is turned off",
    (r"Excel\Security", "DisableAllAddins"): "all add-ins are turned off",
    (r"Excel\Security", "RequireAddinSig"): "add-ins must be signed",
    (r"Common\Security", "RequireAlwaysOnMacroSig"): "macros that load at start must be signed",
}
_SWITCHED_ON = "1"
# These are values of Excel's setting VBAWarnings.
_ALL_MACROS_RUN = "1"
_ONLY_SIGNED_OR_NO_MACROS_RUN = ("3", "4")

_DEFENDER_POLICY_KEY = r"HKEY_LOCAL_MACHINE\Software\Policies\Microsoft\Windows Defender"
_DEFENDER_OWN_KEY = r"HKEY_LOCAL_MACHINE\Software\Microsoft\Windows Defender"
#: The titles of Defender's attack surface reduction (ASR) rules that stop Excel starting Python, by id.
_RULES_AGAINST_OFFICE = {
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a": "Block all Office applications from creating child processes",
    "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b": "Block Win32 API calls from Office macros",
}
_RULE_AGAINST_NEW_PROGRAMS = "01443614-cd74-433a-b99e-2ecdc07bfc25"
#: The states in which a rule stops a program: block, and warn.
_ENFORCED_STATES = ("1", "6")

_SYSTEM_POLICY_KEY = r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Windows\System"
#: The values of DisableCMD that turn the command prompt off.
_COMMAND_PROMPT_OFF = ("1", "2")


def check_policies(python: Path) -> Iterator[Finding]:
    """Yield a finding, passed or not, for each kind of company policy that can stop xlqueue.

    They are Office's macro settings, Defender's rules against Office, a ban on the command prompt, and
    Defender's blocking of the xlqueue.exe installed with `python`.
    """
    yield _check_macro_settings()
    yield Finding("Microsoft Defender", _defender_problem(), blocks_addin=True)
    yield Finding("Command prompt", _command_prompt_problem(), blocks_addin=True)
    yield Finding("The xlqueue command", _launcher_problem(python))


def _check_macro_settings() -> Finding:
    """Return a finding on whether Office's settings let the unsigned macros of xlqueue's files run.

    It has `blocks_addin` if VBA or unsigned add-ins are banned, or if trusted locations and unsigned macros
    are both off. It has a milder problem if Excel will ask about the add-in, or if only the workbook's macros
    are stopped. Otherwise it has none.
    """
    subject = "Macro settings"
    macro_setting = _office_setting(r"Excel\Security", "VBAWarnings")
    unsigned_are_off = macro_setting in _ONLY_SIGNED_OR_NO_MACROS_RUN
    locations_are_off = _is_switched_on(r"Excel\Security\Trusted Locations", "AllLocationsDisabled")

    bans = [f"{ban} ({name})" for (subkey, name), ban in _ADDIN_BANS.items() if _is_switched_on(subkey, name)]
    if locations_are_off and unsigned_are_off:
        bans.append("unsigned macros and trusted locations are both turned off (AllLocationsDisabled)")
    if bans:
        return Finding(subject, f"{'; '.join(bans)}. Ask IT to allow xlqueue.xlam.", blocks_addin=True)
    if locations_are_off and macro_setting != _ALL_MACROS_RUN:
        return Finding(
            subject,
            "trusted locations are turned off (AllLocationsDisabled), so Excel will ask about xlqueue.xlam "
            "when it starts. Choose Enable Macros.",
        )
    if unsigned_are_off:
        return Finding(
            subject,
            "unsigned macros run only from trusted locations. The add-in is in one, but Staffing.xlsm is "
            "not: add its folder under File > Options > Trust Center, or ask IT to.",
        )
    return Finding(subject)


def _office_setting(subkey: str, name: str) -> str:
    """Return an Office setting from the registry as text, or "" if it is set nowhere.

    `subkey` is below Office's own key. A company's policy beats the user's own choice.
    """
    return windows.first_registry_value([rf"{key}\{subkey}" for key in _OFFICE_KEYS], name)


def _is_switched_on(subkey: str, name: str) -> bool:
    """Tell whether the Office setting in force under this registry subkey and name is 1."""
    return _office_setting(subkey, name) == _SWITCHED_ON


def _defender_problem() -> str:
    """Return a complaint that names Defender's enforced rules that stop Excel starting Python, or else ""."""
    rules = [f'"{title}" ({rule})' for rule, title in _RULES_AGAINST_OFFICE.items() if _is_enforced(rule)]
    if rules:
        return f"these rules stop Excel from starting Python: {', '.join(rules)}. Only IT can lift them."
    return ""


def _launcher_problem(python: Path) -> str:
    """Return a complaint and a way round if Defender's rule against new programs blocks xlqueue.exe.

    Return "" if the rule is not enforced, or if the xlqueue.exe of `python` runs when it is tried. pip makes
    that file afresh at each install, so Defender has never seen it. python.exe is signed.
    """
    if not _is_enforced(_RULE_AGAINST_NEW_PROGRAMS):
        return ""
    # xlqueue.exe is beside a virtual environment's python.exe, and under Scripts for any other Python.
    for launcher in (python.with_name("xlqueue.exe"), python.parent / "Scripts" / "xlqueue.exe"):
        if not windows.failure_to_run([launcher, "--version"]):
            return ""
    return (
        f"Microsoft Defender's rule against new programs ({_RULE_AGAINST_NEW_PROGRAMS}) blocks xlqueue.exe. "
        f'Ask IT to allow it. Meanwhile, in PowerShell, type this for xlqueue: & "{python}" -I -m xlqueue'
    )


def _is_enforced(rule: str) -> bool:
    """Tell whether Intune, Group Policy or Defender itself sets the rule with this id to block or to warn."""
    # Intune keeps one list of all the rules, as "id=1|id=2".
    intune_list = windows.registry_value(_DEFENDER_POLICY_KEY + r"\Policy Manager", "ASRRules")
    intune_entries = intune_list.lower().split("|")
    # Group Policy and Defender itself keep a value for each rule.
    states = [
        windows.registry_value(key + r"\Windows Defender Exploit Guard\ASR\Rules", rule)
        for key in (_DEFENDER_POLICY_KEY, _DEFENDER_OWN_KEY)
    ]
    return any(state in states or f"{rule}={state}" in intune_entries for state in _ENFORCED_STATES)


def _command_prompt_problem() -> str:
    """Return a complaint and its cure if a policy turns off cmd.exe, which Excel needs, or else ""."""
    if windows.registry_value(_SYSTEM_POLICY_KEY, "DisableCMD") in _COMMAND_PROMPT_OFF:
        return "a policy turns it off, and Excel starts Python through it. Ask IT to allow cmd.exe."
    return ""
