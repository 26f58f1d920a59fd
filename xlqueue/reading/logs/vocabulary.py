"""List the words of a log's headers and outcomes, in English, Spanish, Portuguese, German and French.

These add a single call's words to those of interval reports, in `layout/words.py`. As there, a pattern
matches whole words, in lower case and with no accents or punctuation.
"""

from xlqueue.reading.layout import words
from xlqueue.reading.layout.words import any_of

#: What databases run on to a word, as in HOLDTIME.
_RUN_ON = r"(time|secs?|seconds|dur|duration|date|stamp)"

# Headers that name a call's reference.
CALL = any_of(
    r"call|contact|interaction|conversation|session|chat|llamada|contacto|chamada|ligacao|anruf|gesprach|appel"
)
REFERENCE = any_of(words.NUMBER, r"ref|reference|key|sid|uuid|guid|n|numero|nummer|identifiant|codigo")
OF = any_of(r"de|d|da|la|l|o|du")
CALL_ID = any_of(r"(call|contact|anruf|unique|linked)id|unique id|ucid|protocolo")

# Headers that name a step of a call, or how long it took.
QUEUEING = any_of(words.QUEUE, rf"q|(en)?queued?{_RUN_ON}?|file")
#: The voice menu, which comes before the queue.
MENU = any_of(r"ivr|vru|ura|svi|menu|sprachmenu|self ?service")
ARRIVAL = any_of(
    words.BEGINNING,
    r"arriv\w+|offered|received|initiat\w+|created|originat\w+|entry|enter(ed)?|llegada|entrada|chegada",
    r"\w*eingang\w*|ankunft\w*|anruf(beginn|zeit\w*)|horodatage|entree",
)
#: The start of the whole call, though "conversation" alone would be the talk.
CALL_START = any_of(r"conversation start")
LEAVING = any_of(
    words.END,
    rf"end{_RUN_ON}|ended|exit|left|stop|finish(ed)?|complet\w+|closed|disconnect\w*|hang ?up|release[d]?",
    r"terminat\w+|salida|saida|finalizacion|encerramento|\w+ende|sortie|raccroch\w+",
)
ANSWER = any_of(
    words.ANSWERED,
    rf"answer{_RUN_ON}|connect|pick(ed)? ?up|(atendid|contestad|respondid)[oa]|respuesta|resposta",
    r"\w*annahme\w*|repondu|reponse|decroche|traite",
)
HANG_UP = any_of(words.ABANDONED, r"perdid[oa]|perdu|manque|\w*abbruch|auflege\w+")
SERVICE = any_of(rf"ser|serv|service{_RUN_ON}?|servicio|(?<!pos )atendimento|atencion")
CONNECTED = any_of("connected")
TALK = any_of(words.TALK, rf"talk{_RUN_ON}|talking|bill ?secs?|hablado|conversa|communication|sprech\w+")
HOLD = any_of(words.HOLD, rf"hold{_RUN_ON}|halte(n|dauer)|retencao|retenida|garde")
WRAP = any_of(
    words.WRAP, rf"(wrap(up)?|acw){_RUN_ON}|after call|^work time$|nacharbeit\w*|tipificacion|tabulacao"
)
HANDLE = any_of(words.HANDLE, words.AHT, f"handle{_RUN_ON}")
WAIT = any_of(rf"wait(ing|ed)?{_RUN_ON}?|espera|attente|warte(zeit|dauer)")
RING = any_of(rf"ring(ing)?{_RUN_ON}?|alert(ing)?|timbre|timbrado|toque|klingel\w+|sonnerie")
#: Words that make a header a length of time, as in "Queue time".
LENGTH = any_of(words.ELAPSED, words.TOTAL, rf"\w+{_RUN_ON}|dur|ms|delai")
#: Words that show that a header is none, as in "Hold count".
NOT_A_LENGTH = any_of(
    words.PERCENT,
    words.TARGET,
    words.SERVICE_LEVEL,
    REFERENCE,
    r"count|times|position|rate|rating|score|reason|max|maximum|longest|estimated|expected|threshold|within",
    r"cantidad|quantidade|anzahl|nombre|nb",
)
INTERVAL = any_of(r"interval\w*")
#: Words that make a header a time of day, as in "Answered at".
TIME_OF_DAY = any_of("at|timestamp|hora|uhrzeit|heure")
#: Times of day that mark none of the steps that are read.
OTHER_MOMENT = any_of(HOLD, r"scheduled|callback|updated?|modified|birth|due|shift|login|transfer\w*|survey")

# Headers of labels, and the cells under them.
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
#: As in the header "Answered (Y/N)".
YES_OR_NO = any_of(r"[ysjo] n|yes no|si no|sim nao|ja nein|oui non")
#: These two are whole cells, as plain text.
YES = frozenset(("y", "yes", "true", "t", "1", "x", "si", "s", "sim", "ja", "j", "oui", "o"))
YES |= {"verdadero", "verdadeiro", "wahr", "vrai"}
NO = frozenset(("n", "no", "false", "f", "0", "nao", "nein", "non", "falso", "falsch", "faux"))

# Headers of queues.
#: Words that show that a header with "queue" in it names none, as in "Queue position".
NOT_A_QUEUE = any_of(
    words.ELAPSED, LEAVING, HANG_UP, OUTCOME, r"position|size|depth|count|calls|wait\w*|total|in|priority"
)
#: These name the queue only if no other column does.
WIDER_THAN_A_QUEUE = any_of(r"campa\w+|lob|line of business|contact type")
#: Groups of calls that may have agents of their own, or may not.
MAYBE_QUEUE = any_of(
    r"type|topic|department|dept|team|group|service|product|channel|tipo|departamento|servicio|equipo|grupo",
    r"abteilung|gruppe|thema|equipe|canal|kanal",
)

# Outcomes.
#: A call that was never meant for an agent.
NOT_OFFERED = any_of(MENU, OUTBOUND, r"phantom|ghost|test|spam|fantasma|fantome")
ABANDONED = any_of(r"\w*aband\w*|aban|abn\w*|abd|desist\w+|aufgegeben")
DIVERTED = any_of(
    r"voice ?mail|vm|overflow\w*|\w*time ?out|timed out|busy|blocked|rejected|failed|call ?back",
    r"after hours|redirected|forwarded|buzon|desbord\w+",
    r"ocupad[oa]|caixa postal|transbord\w+|mailbox|besetzt",
    r"anrufbeantworter|uberlauf|messagerie|repondeur|occupe|dissuade|debord\w+",
)
MISSED = any_of(r"missed|unanswered|noanswer|verpasst\w*|unbeantwortet|manques?")
#: Putting the phone down, which a caller may do in the queue or after a conversation.
RINGING_OFF = any_of(r"hang( ?up)?|hung ?up|colg\w+|deslig\w+|raccroch\w+|aufgelegt")
#: Looser words for a hang-up than those of ABANDONED.
GAVE_UP = any_of(HANG_UP, RINGING_OFF, r"drop|cancell?ed|gave up")
ANSWERED = any_of(ANSWER, AGENT, r"complete\w*|ok|success\w*|resolved|transfer\w*|verbunden|weitergeleitet")
NOT = any_of(r"no|not|non|nao|nicht|sin|sem|sans|pas|keine?")
