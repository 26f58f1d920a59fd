"""List the headers by which a file's columns for limits and options are recognised.

Each pattern must match all the words of a header as `words.words_of` gives them: in lower case, with no
accents or punctuation. The words are English, French, Spanish, Portuguese and German.
"""

_MAXIMUM = "max|maximum|maximal[e]?|maximo|maxima|target"
#: The "of" in "máximo de abandono" and "maximum d'abandon", if there is one.
_OF = "(de |d )?"


def _any_of(*patterns: str) -> str:
    """Return a pattern that matches whatever one of the given patterns matches."""
    return "|".join(patterns)


def _upper_limit_on(measure: str) -> str:
    """Return a regular expression for headers such as "max asa" and "asa limit", in lower case.

    `measure` is a regular expression for the names of what is limited, such as "asa".
    """
    return _any_of(
        f"({_MAXIMUM}) {_OF}({measure})",
        f"({measure}) (cap|limit|target|{_MAXIMUM})",
    )


#: Such as "max abandonment" or "abandon rate target".
MAX_ABANDON = _upper_limit_on(r"aban\w*( rate)?")
#: Such as "occupancy cap" or "maximale Auslastung".
MAX_OCCUPANCY = _upper_limit_on("occupancy|occ|ocupacion|ocupacao|occupation|auslastung")
#: Such as "target ASA".
MAX_ASA = _upper_limit_on("asa")
#: Such as "blocking limit".
MAX_BLOCK = _upper_limit_on("block|blocked|blocking")
#: Such as "minimum staff" or "mínimo de agentes".
MIN_AGENTS = _any_of(
    f"(min|minimum|minimo) {_OF}(agents?|agentes|agenten|staff|staffing)",
    "mindestbesetzung",
)
FORECAST_ERROR = "forecast (sd|uncertainty)"
CONCURRENCY = _any_of(
    "((chat|max|maximum) )?concurrency",
    "(max )?(concurrent|simultaneous) (chats|sessions)",
    "(chats|sessions) (per agent|at once)",
    "concurrencia|concorrencia|simultaneidade?|simultaneite",
    # Such as "chats simultáneos" or "conversations simultanées".
    r"(chats|conversaciones|conversas|conversations) simultane\w+",
    "parallelitat|gleichzeitigkeit",
    "(parallele|gleichzeitige) chats",
    "chats (por|pro|par) (agente?|operador)",
    "concurrence",
)
RESERVE = _any_of("reserve agents", "blending reserve")
