"""What a log's headers and outcomes mean, in English, Spanish, Portuguese, German and French.

These add a single call's words to those of interval reports.
"""

from enum import IntEnum

from xlqueue.inputs.words import words_of
from xlqueue.reading.layout import words
from xlqueue.reading.layout.meanings import says, says_only
from xlqueue.reading.layout.words import any_of

#: A role, and how surely a header has it. Of two columns with one role, the higher rank is used.
Role = tuple[str, float]

# What databases run on to a word, as in HOLDTIME.
_RUN_ON = r"(time|secs?|seconds|dur|duration|date|stamp)"
_CALL = any_of(
    r"call|contact|interaction|conversation|session|chat|llamada|contacto|chamada|ligacao|anruf|gesprach|appel"
)
_REFERENCE = any_of(words.NUMBER, r"ref|reference|key|sid|uuid|guid|n|numero|nummer|identifiant|codigo")
_CONNECTED = any_of("connected")
_OF = any_of(r"de|d|da|la|l|o|du")
_CALL_START = any_of(r"conversation start")
_YES_OR_NO = any_of(r"[ysjo] n|yes no|si no|sim nao|ja nein|oui non")
_CALL_ID = any_of(r"(call|contact|anruf|unique|linked)id|unique id|ucid|protocolo")
_QUEUEING = any_of(words.QUEUE, rf"q|(en)?queued?{_RUN_ON}?|file")
_MENU = any_of(r"ivr|vru|ura|svi|menu|sprachmenu|self ?service")
_ARRIVAL = any_of(
    words.BEGINNING,
    r"arriv\w+|offered|received|initiat\w+|created|originat\w+|entry|enter(ed)?|llegada|entrada|chegada",
    r"\w*eingang\w*|ankunft\w*|anruf(beginn|zeit\w*)|horodatage|entree",
)
_LEAVING = any_of(
    words.END,
    rf"end{_RUN_ON}|ended|exit|left|stop|finish(ed)?|complet\w+|closed|disconnect\w*|hang ?up|release[d]?",
    r"terminat\w+|salida|saida|finalizacion|encerramento|\w+ende|sortie|raccroch\w+",
)
_ANSWER = any_of(
    words.ANSWERED,
    rf"answer{_RUN_ON}|connect|pick(ed)? ?up|(atendid|contestad|respondid)[oa]|respuesta|resposta",
    r"\w*annahme\w*|repondu|reponse|decroche|traite",
)
_HANG_UP = any_of(words.ABANDONED, r"perdid[oa]|perdu|manque|\w*abbruch|auflege\w+")
_SERVICE = any_of(rf"ser|serv|service{_RUN_ON}?|servicio|(?<!pos )atendimento|atencion")
_TALK = any_of(words.TALK, rf"talk{_RUN_ON}|talking|bill ?secs?|hablado|conversa|communication|sprech\w+")
_HOLD = any_of(words.HOLD, rf"hold{_RUN_ON}|halte(n|dauer)|retencao|retenida|garde")
_WRAP = any_of(
    words.WRAP, rf"(wrap(up)?|acw){_RUN_ON}|after call|^work time$|nacharbeit\w*|tipificacion|tabulacao"
)
_WAIT = any_of(rf"wait(ing|ed)?{_RUN_ON}?|espera|attente|warte(zeit|dauer)")
_RING = any_of(rf"ring(ing)?{_RUN_ON}?|alert(ing)?|timbre|timbrado|toque|klingel\w+|sonnerie")
_LENGTH = any_of(words.ELAPSED, words.TOTAL, rf"\w+{_RUN_ON}|dur|ms|delai")
_NO_LENGTH = any_of(
    words.PERCENT,
    words.TARGET,
    words.SERVICE_LEVEL,
    _REFERENCE,
    r"count|times|position|rate|rating|score|reason|max|maximum|longest|estimated|expected|threshold|within",
    r"cantidad|quantidade|anzahl|nombre|nb",
)
_OTHER_MOMENT = any_of(
    _HOLD, r"scheduled|callback|updated?|modified|birth|due|shift|login|transfer\w*|survey"
)
AGENT = any_of(r"agent[e]?|operator|operador|server|rep|advisor|atendente|mitarbeiter|conseiller")
OUTCOME = any_of(
    r"outcome|result\w*|status|state|disposition|estado|situacao|desfecho|ergebnis|statut|etat|issue"
)
DIRECTION = any_of(r"direction|dir|type|direccion|direcao|sentido|tipo|richtung|typ|art|sens")
INBOUND = any_of(words.INCOMING, r"entrante?|entrada|receptiv[oa]|recibida|recebida|eingang")
OUTBOUND = any_of(
    r"outbound|outgoing|outdial|salientes?|salida|saida|sainte|ativ[oa]|efetuada|realizada|ausgehend\w*|ausgang",
    r"sortants?|internal|intern[aeo]?",
)
YES = frozenset(("y", "yes", "true", "t", "1", "x", "si", "s", "sim", "ja", "j", "oui", "o"))
YES |= {"verdadero", "verdadeiro", "wahr", "vrai"}
NO = frozenset(("n", "no", "false", "f", "0", "nao", "nein", "non", "falso", "falsch", "faux"))


def is_call_id(header: str) -> bool:
    if says(header, _CALL_ID):
        return True
    return says(header, _CALL) and says(header, _REFERENCE) and says_only(header, _CALL, _REFERENCE, _OF)


def moment_role(header: str) -> Role | None:
    """The step of a call that a column of times of day marks."""
    leaves = says(header, _LEAVING) and not says(header, words.BEGINNING)
    if says(header, _WRAP):
        return "wrapped" if leaves else "wrapping", 2
    if says(header, _OTHER_MOMENT, _RING) or (leaves and says(header, _MENU)):
        return None
    if says(header, _HANG_UP) or "dequeue" in words_of(header):
        return "dequeued", 2
    if says(header, _QUEUEING, _WAIT):
        return "dequeued" if leaves else "queued", 2
    if leaves:
        return "ended", 2
    if says(header, _ANSWER, _SERVICE, _TALK, AGENT) and not says(header, _CALL_START):
        return "answered", 2
    return "start", 1 + says(header, _ARRIVAL, words.TIME, words.DATE) + says(header, _ARRIVAL)


def duration_role(header: str) -> Role | None:
    """The part of a call that a column of lengths of time measures."""
    if says(header, _NO_LENGTH, _MENU) or says_only(header, words.QUEUE, words.NAME):
        return None
    is_timed = says(header, _LENGTH)
    # "Talk + hold" and "Handle time (talk and wrap-up)" are sums.
    if says(header, _TALK) and says(header, _WRAP):
        return "handle", 2
    for role, rank, found in (
        ("wrap", 2, says(header, _WRAP)),
        ("talk", 2, says(header, _TALK)),
        ("hold", 2, says(header, _HOLD)),
        ("abandon wait", 2, is_timed and says(header, _HANG_UP)),
        ("wait", 3, says(header, _WAIT) or (is_timed and says(header, _QUEUEING))),
        ("wait", 1, says(header, _RING)),
        ("talk", 1, is_timed and says(header, _SERVICE, _CONNECTED)),
        ("handle", 2, says(header, words.HANDLE, words.AHT, any_of(f"handle{_RUN_ON}"))),
        ("wait", 2, says(header, words.WAIT) or (is_timed and says(header, _ANSWER))),
        ("length", 2, says(header, words.LENGTH) and not says(header, any_of(r"interval\w*"))),
        ("length", 1, says(header, _CALL) and says(header, words.SECONDS, words.MINUTES)),
    ):
        if found:
            return role, rank
    return None


def names_a_moment(header: str) -> bool:
    """Whether a header is plainly that of a time of day, and not of a length of time."""
    return says(header, _ARRIVAL, _LEAVING, any_of("at|timestamp|hora|uhrzeit|heure")) and not says(
        header, words.LENGTH, words.SECONDS
    )


def may_be_serial(header: str) -> bool:
    """Whether large numbers under this header may be dates or times."""
    return says(header, words.DATE, words.TIME, _ANSWER, _QUEUEING) or names_a_moment(header)


def names_a_queue(header: str) -> int:
    """How surely, or 0."""
    if says(header, _NO_QUEUE) and not says_only(header, words.QUEUE, words.NAME):
        return 0
    if says(header, words.QUEUE):
        return 4 + says(header, words.NAME) - says(header, _REFERENCE) - says(header, _WIDER_THAN_A_QUEUE)
    return int(says(header, _MAYBE_QUEUE))


_NO_QUEUE = any_of(
    words.ELAPSED, _LEAVING, _HANG_UP, OUTCOME, r"position|size|depth|count|calls|wait\w*|total|in|priority"
)
_WIDER_THAN_A_QUEUE = any_of(r"campa\w+|lob|line of business|contact type")
_MAYBE_QUEUE = any_of(
    r"type|topic|department|dept|team|group|service|product|channel|tipo|departamento|servicio|equipo|grupo",
    r"abteilung|gruppe|thema|equipe|canal|kanal",
)


class CallOutcome(IntEnum):
    UNKNOWN = 0
    ANSWERED = 1
    ABANDONED = 2
    #: Not answered. That is a hang-up, unless the log has a word of its own for those.
    MISSED = 3
    #: Taken out of the queue through no choice of the caller's.
    DIVERTED = 4
    #: No call for an agent at all.
    IGNORED = 5


_RINGING_OFF = any_of(r"hang( ?up)?|hung ?up|colg\w+|deslig\w+|raccroch\w+|aufgelegt")
_NOT = any_of(r"no|not|non|nao|nicht|sin|sem|sans|pas|keine?")
_OUTCOME_WORDS = (
    (CallOutcome.IGNORED, any_of(_MENU, OUTBOUND, r"phantom|ghost|test|spam|fantasma|fantome")),
    (CallOutcome.ABANDONED, any_of(r"\w*aband\w*|aban|abn\w*|abd|desist\w+|aufgegeben")),
    (
        CallOutcome.DIVERTED,
        any_of(
            r"voice ?mail|vm|overflow\w*|\w*time ?out|timed out|busy|blocked|rejected|failed|call ?back",
            r"after hours|redirected|forwarded|buzon|desbord\w+",
            r"ocupad[oa]|caixa postal|transbord\w+|mailbox|besetzt",
            r"anrufbeantworter|uberlauf|messagerie|repondeur|occupe|dissuade|debord\w+",
        ),
    ),
    (CallOutcome.MISSED, any_of(r"missed|unanswered|noanswer|verpasst\w*|unbeantwortet|manques?")),
    (
        CallOutcome.ABANDONED,
        any_of(_HANG_UP, _RINGING_OFF, r"drop|cancell?ed|gave up"),
    ),
    (
        CallOutcome.ANSWERED,
        any_of(_ANSWER, AGENT, r"complete\w*|ok|success\w*|resolved|transfer\w*|verbunden|weitergeleitet"),
    ),
)


def outcome_of(text: str) -> CallOutcome:
    outcome = next((outcome for outcome, words in _OUTCOME_WORDS if says(text, words)), CallOutcome.UNKNOWN)
    # `says` drops whatever follows "sin" or "sem".
    if not _NOT.search(words_of(text[:200])):
        return outcome
    opposites = {CallOutcome.ABANDONED: CallOutcome.ANSWERED, CallOutcome.ANSWERED: CallOutcome.MISSED}
    if outcome == CallOutcome.ABANDONED and says(text, _ANSWER):
        return CallOutcome.MISSED
    return opposites.get(outcome, outcome)


def may_follow_an_answer(text: str) -> bool:
    """Whether a word for a hang-up may only say who ended a conversation."""
    return says(text, _RINGING_OFF)


def flagged_by(header: str) -> CallOutcome:
    """The outcome that yes stands for under this header."""
    if says(header, _NO_LENGTH, words.ELAPSED, words.OTHER_MEASURE) and not says(header, _YES_OR_NO):
        return CallOutcome.UNKNOWN
    return (
        outcome_of(_YES_OR_NO.sub("", words_of(header)))
        if says(header, _ANSWER, _HANG_UP)
        else CallOutcome.UNKNOWN
    )
