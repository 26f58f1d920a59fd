"""Define the regular expressions for times of day. They match plain text: lower case, with single spaces.

The parts are kept as text, in the form that `re.VERBOSE` takes, so that the patterns can share them.
"""

import re

_AM_OR_PM = r"""
    (?: [ap] \.? [ ]? m \b \.?                      # am, p.m. or a. m.
      | (?<=\d) [ap] \b                             # the a of 8a
    )
"""
#: One time of day. A bare number is none, since it might be anything.
_TIME = rf"""
    \d\d?                                           # the hour, and then one of:
    (?: :\d\d (?: :\d\d (?:[.,]\d+)? )?             #   8:30, 8:30:15 or 8:30:15.250
      | \.\d\d (?:\.\d\d)? (?![./\d])               #   8.30 or 8.30.15, but not the start of 8.03.2026
      | [ ]? h [ ]? \d\d \b                         #   8h30
      | (?= [ ]? (?: {_AM_OR_PM} | h\b | uhr ) )    #   nothing, as in 8 am, 8h or 8 uhr
    )
    (?: [ ]? (?: {_AM_OR_PM} | h\b | hrs?\b | hs\b | uhr ) )?
"""
#: An offset from UTC. A negative one looks like the end of a range, so it needs some further sign.
_OFFSET = r"""
    (?: [ ]? \+ \d\d (?: :?\d\d )?                  # +01, +0100 or +01:00
      | [ ]? - [01]\d [03]0 \b                      # -0500, which has no colon
      | (?: (?<= :\d\d:\d\d ) | (?<= \.\d{3} ) )    # after seconds or milliseconds,
        [ ]? - \d\d (?: :\d\d )? (?![:\d])          #   -05 or -05:00, with no seconds of its own
    )
"""
_ZONE_NAME = r"""
    (?: z \b                                        # ISO 8601's letter for UTC
      | (?:utc|gmt) (?: [ ]? [-+] \d\d? (?: :?\d\d )? )?        # utc, gmt+1 or utc -05:00
      | (?: [ecmpb][sd]?                            # North America and Britain: et, cst, pdt, bst
          | [cwem]es?                               # Europe: cet, west
          | ae[sd] | is | br                        # Australia, India and Brazil: aest, ist, brt
        ) t \b
      | mes?z \b                                    # German: mez, mesz
    )
"""
#: Whatever gives the time zone after a time. It matches empty text too.
_ZONE = rf"""
    {_OFFSET}?
    (?: [ ]? \(? {_ZONE_NAME} \)? )?                # a name, perhaps in brackets
    (?: \[ [\w/]+ \] )?                             # [europe/paris]
"""
#: What stands between the start and the end of a range: a dash, a slash, or "to" in some language.
_TO = r"[ ]? (?: - | – | — | ~ | to | a | bis | ate | as | / ) [ ]?"
#: A time, or a range of times.
_TIMES = rf"""
    (?P<start> {_TIME} ) (?P<zone> {_ZONE} )
    (?:
        {_TO}
        (?: \d{{1,4}} [-/.] \d\d? [-/.] \d{{1,4}} [ t] )?       # The end may have a date of its own.
        (?P<end> {_TIME} ) {_ZONE}
    )?
"""

AM_OR_PM = re.compile(_AM_OR_PM, re.VERBOSE)
TIMES = re.compile(_TIMES, re.VERBOSE)
#: The same, to search for beside a date. It does not start within a number, or within 17.03.26.
TIMES_BESIDE_DATE = re.compile(rf"(?<![\d./]) {_TIMES}", re.VERBOSE)
#: A range with no colons, such as 8-9, 0830-0900 or 8 to 9 am.
BARE_RANGE = re.compile(
    rf"""
    (?P<start_hour> \d\d? ) (?P<start_minute> \d\d )?
    {_TO}
    (?P<end_hour> \d\d? ) (?P<end_minute> \d\d )?
    (?P<suffix> [ ]? (?: {_AM_OR_PM} | h | uhr ) )?
    """,
    re.VERBOSE,
)
#: A date and a time run together, such as 20260317t083000z or 202603170830.
COMPACT_MOMENT = re.compile(
    r"""
    (?P<date> (?:19|20) \d{6} )
    [t _]?
    (?P<hour> \d\d ) (?P<minute> \d\d )
    (?:\d\d)? z?                                    # Seconds and the letter for UTC are ignored.
    """,
    re.VERBOSE,
)
NOON_OR_MIDNIGHT = re.compile(r"\b(?:12 )?(?P<word>noon|midnight)\b")
#: The start of a length of time in ISO 8601. OpenDocument writes 24:00 as PT24H00M00S.
ISO_DURATION_START = re.compile(r"pt\d")
#: The "7t08:00" of "2026-03-17t08:00-05:00", where the last part is an offset and not the end of a range.
ISO_TIME_BEFORE_OFFSET = re.compile(r"\dt\d\d:\d\d(?=-\d\d:\d\d$)")
#: Excel's day zero, which programs write before a time that has no date.
EXCEL_DAY_ZERO = re.compile(
    r"""
      1899                      # 30 or 31 December 1899, in any order
    | ^ 1900-01-0               # 1900-01-00, or one of the next days
    | ^ 0?1 / 0?0 / 1900        # 1/0/1900
    """,
    re.VERBOSE,
)
