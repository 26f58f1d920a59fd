"""List the words that headers, titles and sheets' names use, in five languages.

The languages are English, Spanish, Portuguese, German and French, mostly in that order. Each constant is
a pattern for one idea. It matches whole words as `words_of` gives them: in lower case, with no accents or
punctuation, and with digits apart from letters. `meanings.says` tests a header against these patterns.

To teach xlqueue a header, add its word here and the header to tests/reading/intervals/test_columns.py.
"""

import re

from xlqueue.inputs.durations import UNIT_WORDS


def any_of(*choices: str | re.Pattern[str]) -> re.Pattern[str]:
    """Compile a pattern that matches any of some regular expressions, but only as whole words.

    >>> bool(any_of("calls?|volume").search("total calls")), bool(any_of("calls?").search("recalls"))
    (True, False)
    """
    patterns = (choice if isinstance(choice, str) else choice.pattern for choice in choices)
    return re.compile(rf"(?<!\S)(?:{'|'.join(patterns)})(?!\S)")


# Counts of calls.

#: All the calls that reached a queue, answered or not. NCO is "number of calls offered".
OFFERED = any_of(
    r"offered|offers?|offd|nco|presented|received|recd|rcvd|contacts queued",
    r"(recibid|recebid|ofrecid|oferecid|ofertad|presentad)[oa]s|angeboten\w*|recus|presentes|offerts",
)
#: Calls that came in: most likely the calls offered, though the header does not say so.
INCOMING = any_of(
    r"incoming|inbound|arrivals|arrived|entered|entrantes|entrants|eingehend\w*|eingegangen\w*",
)
#: Calls or other contacts, with nothing to say whether they were offered or answered.
CALLS = any_of(
    r"n?calls|volumes?|vol|cv|contacts|interactions|conversations|chats",
    r"llamadas|llamados|volumen|contactos|interacciones|chamadas|ligacoes|contatos|interacoes",
    r"\w*anrufe|(anruf|call|kontakt)(volumen|aufkommen|anzahl|zahl|menge|eingang)|kontakte",
    r"appels|volumetrie",
)
#: A call in the singular. It is a count only as a whole header, since "Call type" is none.
ONE_CALL = any_of(r"(total )?(call|contact|llamada|chamada|anruf|appel)( count| forecast)?")
#: Words such as "Forecast" and "Count", which head calls as often as anything else.
MAYBE_CALLS = any_of(
    r"forecast(ed)?|fcst|fcast|fc|actuals?|expected|predicted|demand|queued|count|qty|quantity|value",
    r"prevision|previs[ao]o|previst[oa]s?|pronostico|prognose|prevus|anzahl|cantidad|quantidade|qtde?",
)
#: Work other than calls. Such a column is taken for the calls only where no other is.
WORK_ITEMS = any_of(r"transactions?|tickets|e ?mails|cases|items|messages|requests|transacciones|transacoes")
#: Calls that an agent took. NCH is "number of calls handled", and Avaya says "ACD calls".
ANSWERED = any_of(
    r"answered|answer|ans|answ|handled|nch|acd|served|accepted|connected|taken",
    r"(atendid|contestad|respondid|gestionad)[oa]s|angenommen\w*|beantwortet\w*|bearbeitet\w*",
    r"repondus|traites|decroches|servis|pris",
)
#: Calls whose callers hung up before they were answered.
ABANDONED = any_of(
    r"aban\w*|abn\w*|abd|lost|missed|unanswered|dropped|perdid[oa]s|(no|nao) atendid[oa]s",
    r"verloren\w*|abgebrochen\w*|aufgelegt\w*|aufleger|verpasst\w*|perdus|manques",
)

# Figures that are worked out from others, or are not about calls.

#: A percentage.
PERCENT = any_of(r"%|pct|percent(age)?|porcentaje|percentual|prozent|pourcentage")
#: One figure set against another, such as a forecast's error or whether a target was met.
COMPARISON = any_of(
    r"var|variance|variation|diff|difference|delta|error|accuracy|deviation|vs|gap|met|achieved",
    r"abweichung|ecart|desvio|desviacion",
)
#: Words that make a header a rate, an extreme or some other count, as in "Outbound calls".
OTHER_MEASURE = any_of(
    COMPARISON,
    r"rate|ratio|share|tasa|taxa|taux|\w*quote|anteil|cph|cost|occupancy|occ|erlangs?|workload",
    r"max|maximum|minimum|longest|peak|sd|std|std?dev|cumulative|running|ytd|mtd|id|ids|short",
    # Anywhere but before a handle time, "min" may mean minutes.
    r"min(?= (handl|aht))",
    r"out|outbound|outgoing|extn|internal|salientes|sortants|ausgehend\w*|transfer\w*|xfer\w*|overflow\w*",
    r"flow|held|waiting|blocked|busy|repeat|voicemail|callbacks?|dequeued|rejected|ivr",
    r"in queue|en cola|en espera|em fila",
    r"(per|por|pro|par) (agent\w*|pos\w*|head|fte|hour|hr|min\w*|sec\w*|stunde)",
)
#: What stands beside queues in a planner's own table, and is never a queue itself.
NEVER_A_QUEUE = any_of(
    r"(capaci|utili[sz]a|seasonal|adheren|productivi|efficien)\w+|kapazitat|auslastung|ocupa\w+",
    r"coverage|cobertura|couverture|over under|surplus|seats|positions|trunks|logged in",
    r"factors?|fa[ck]tor(en|es)?|index|temperat\w+|weather|holiday|festivo|feriado|feiertag|weekend|flag",
)
#: A mean.
AVERAGE = any_of(
    r"avg|ave|average|mean|medi[oa]|promedio|prom|moy|moyen(ne)?|durchschn\w*|mittlere|mittelwert|ø",
)
#: A total or a subtotal.
TOTAL = any_of(r"(sub|grand|sous)?tota(l|ls|le|les|is|ux)|tot|sum|suma|soma|somme|\w*summe|\w*gesamt\w*")
#: Words other than TOTAL which show that a length of time is added up over the calls.
SUMMED = any_of(r"abs|cum|acum\w*|workload")
#: The largest, the smallest or the median, as a row under a table may be labelled.
EXTREME = any_of(r"max|maximum|maximo|min|minimum|minimo|peak|median|mediana")
#: All queues or all rows together.
EVERYTHING = any_of(
    r"all|todas|todos|alle|tous|toutes|overall|combined|summary|resumen|resumo|zusammenfassung|synthese",
)

# Lengths of time.

#: Abbreviations of average handle time, which say by themselves that it is a mean.
AHT = any_of(r"aht|tmo|tma|dmt|tmt")
#: Handle time in full words, which may be a mean or a total.
HANDLE = any_of(
    # Nachbearbeitung and "tempo pós atendimento" are wrap-up, so "nach" and "pos" are ruled out.
    r"handle|handling|handled time|(?!nach)\w*bearbeitungs(zeit|dauer)|bearb (zeit|dauer)",
    r"(tiempo|tempo|duree|temps)( (?!pos)\w+)* "
    r"(operacion|operacao|atencion|atendimento|gestion|manejo|tratamento|traitement)",
)
#: The length of a call, which may or may not include wrap-up.
MAYBE_HANDLE = any_of(
    r"duration|call length|service time|(avg|average) call time|duracion|duracao|duree|anrufdauer|dauer",
    r"(tiempo|tempo) medio (de|por) (llamada|chamada|ligacao)",
)
#: Talk time, the first part of handle time. ATT is "average talk time".
TALK = any_of(
    r"talk|att|acd time|interaction time|conversacion|conversacao|conversation|falado|dmc|gesprachs\w*",
)
#: Wrap-up, the part of handle time that follows the call. ACW is "after-call work".
WRAP = any_of(
    r"wrap(up)?|acw|after (call|contact) work|nachbearbeitung\w*|nbz",
    r"post? (call|appel|llamada|atendimento|traitement)",
)
#: Time on hold, the part of handle time in which the agent keeps the caller waiting.
HOLD = any_of(r"hold|haltezeit|retencion|mise en (attente|garde)")
#: The wait before a call is answered. ASA is "average speed of answer".
WAIT = any_of(
    # The French "file d'attente" is a queue, and no wait.
    r"asa|art|wait|speed|delay|ring|alert|queue (answer )?time|espera|tme|(?<!file d )attente|dma",
    r"\w*wartezeit",
)
#: The length of anything: an interval, a call or a shift.
LENGTH = any_of(r"length|duration|size|len|duracion|duracao|\w*lange|\w*dauer|duree")
#: The unit minutes.
MINUTES = any_of(r"minutes?|mins?|minutos?|minuten")
#: The unit seconds.
SECONDS = any_of(UNIT_WORDS["s"])
#: Any word which shows that a column holds lengths of time, and not counts.
ELAPSED = any_of(LENGTH, MINUTES, SECONDS, r"time|hours|tiempo|tempo|temps|\w*zeit")

# Goals and agents.

#: A figure to aim for, as against one that was measured.
TARGET = any_of(r"target|tgt|goal|objective|desired|objetivo|meta|ziel\w*|\w+ziel|soll\w*|objectif|cible")
#: A figure that must not be passed.
LIMIT = any_of(r"limit|cap|allowed|limite|grenze")
#: Service level. TSF is "telephone service factor".
SERVICE_LEVEL = any_of(
    r"(service|svc|serv) ?(level|lvl)\w*|sl|sla|svl|tsf|gos|grade of service|ns|nds|qs|servicegrad",
    r"(nivel|niveau|qualite) (de )?servi(cio|co|ce)",
)
#: The 20 seconds of an 80/20 service level. AWT is "acceptable waiting time".
ANSWER_TIME = any_of(
    r"within|threshold|ans(wer)? (time|in|secs?|seconds)|tta|awt|acceptable wait\w*",
    r"umbral|seuil|\w*schwelle\w*|\w*antwortzeit",
    r"(tiempo|tempo|temps|delai) (de )?(respuesta|resposta|reponse)|zielzeit",
)
#: ART is the acceptable response time to some planners, and the average response time to others.
MAYBE_ANSWER_TIME = any_of(r"art")
#: Words which show that a header about service level tells what happened, as in "Calls within SLA".
OUTCOME = any_of(COMPARISON, r"actual|calls|contacts|within (target|goal|sla?|service level)")
#: How long callers will wait before they hang up.
PATIENCE = any_of(r"patience|paciencia|\w*geduld\w*")
#: The share of scheduled time that is lost to breaks, training and absence.
SHRINKAGE = any_of(r"shrinkage|shrink|reductor(es)?|redutor(es)?|merma|encolhimento|schwund|ausfallquote")
#: Agents on the schedule.
SCHEDULED = any_of(
    r"scheduled|sched|schedule|rostered|roster|rota|on shift|(programad|planificad|escalad)[oa]s|escala",
    r"eingeplant\w*|dienstplan|besetzung|planifies?",
)
#: Words that mean scheduled only beside a word for agents, as in "Planned staff".
PLANNED = any_of(r"planned|staffed|available|geplant\w*|prevus|previstos")
#: Agents, or a count of them.
AGENTS = any_of(
    r"agents?|staff|staffing|staffed|heads|headcount|hc|fte|agentes|operadores|agenten|mitarbeiter",
    r"conseillers|effectifs?",
)
#: Shifts, breaks and seats. In Brazil, PAs are "posições de atendimento" and HCs are headcounts.
SHIFTS = any_of(r"shifts?|breaks?|turnos?|schicht(en)?|pausas?|pausen?|seats|pas|hcs?")
#: Agents that are needed, which is the result of someone's plan and no input to ours.
REQUIRED = any_of(
    r"required|req|reqd|requirements?|needed|(necesari|necessari|requerid)[oa]s|bedarf|benotigt\w*|requis|net"
)

# Labels: queues, times and dates.

#: Words for a queue itself. CSQ is Cisco's "contact service queue", and a split is Avaya's queue.
QUEUE = any_of(
    r"queues?|skills?|skill ?(set|group)|split|csq|campaign|lob|line of business|workgroup",
    r"(hunt|planning) group|contact type|ct|cola|campana|fila|campanha|warteschlange|warteschleife",
    r"file d attente|^file$|competence|campagne",
)
#: What queues are often called. One such name shows that the columns beside it are queues too.
QUEUE_NAME = any_of(
    QUEUE,
    r"sales|support|service|services|care|billing|tech|technical|retention|claims|orders|helpdesk|desk|team",
    r"complaints|collections|bookings|reservations|enquiries|inquiries|payments|accounts|general|vip|retail",
    r"business|line|north|south|east|west|english|spanish|french|german|q \d+",
    r"ventas|soporte|atencion|facturacion|vendas|suporte|sac|vertrieb|verkauf|technik|\w+service|hotline",
    r"ventes?|sav|assistance|facturation|commercial",
    r"voice|phones?|chat|e ?mail|web",
)
#: A name, as in "Queue name".
NAME = any_of(r"name|nombre|nome|nom")
#: A number that identifies, as in "Queue ID".
NUMBER = any_of(r"id|no|nr|num|number|code")
#: The end of an interval. Short words such as "to" count only as a whole header.
END = any_of(r"end|ending|until|fin|final|fim|termino|hasta|ende|endzeit|^(to|bis|ate)$")
#: The start of an interval.
BEGINNING = any_of(r"start\w*|begin\w*|from|inicio|inicial|desde|von|debut")
#: An hour, or a time of day.
HOUR = any_of(r"hours?|hr|hora|stunde|heure|time|uhrzeit|zeit|horario")
#: A time of day, or an interval.
TIME = any_of(
    HOUR,
    r"times|interval|intvl|period|timestamp|datetime|slot|timeslot|intervalo|franja|tramo|faixa|periodo",
    r"intervall|zeit(raum|fenster|stempel)|intervalle|tranche|creneau|plage|horaire|periode",
)
#: A week. WC is "week commencing", and KW is the German "Kalenderwoche".
WEEK = any_of(r"week|wk|wc|w c|semana|woche|kw|semaine")
#: A year.
YEAR = any_of(r"year|yr|ano|jahr|annee")
#: A month.
MONTH = any_of(r"months?|mes|monat|mois")
#: A date or a weekday.
DATE = any_of(r"dates?|days?|weekday|dow|fecha|dia|data|datum|tag|wochentag|jour")
#: Words which show that calls are counted or averaged over more than an interval.
LONG_PERIOD = any_of(
    WEEK,
    r"weekly|daily|monthly|yearly|annual|month|(per|in|of|por|pro|par) (day|dia|tag|jour)|mes|monat|mois",
    r"rolling|moving|lag|ma \d+|semanal|mensual|mensal|diari[oa]s?",
    r"wochentlich|taglich|monatlich|hebdo\w*|mensuels?",
)
#: A rate for an hour. CPH is "calls per hour".
HOURLY = any_of(r"cph|(per|por|pro|par) (hour|hr|hora|stunde|heure)")

# Names of sheets, and of sets of figures.

#: What happened, as against what was forecast.
ACTUAL = any_of(r"actuals?|act|real(es)?|realizado|ist|reel|realise|observed")
#: Shares of a total, such as a profile of the day.
SHARE = any_of(PERCENT, r"shares?|weights?|profile|pattern|distribution|curv[ea]|fraction|proportion|anteil")
#: One part of data that is split by time or by page, as in "Week 2" or "Sheet3".
PART = any_of(WEEK, MONTH, r"year|page|sheet|hoja|planilha|tabelle|feuil|part|w|\d+")
#: One of several sets of figures for the same calls, such as "Budget", "v2" or "Hourly".
VERSION = any_of(
    r"forecast(s|ed)?|fcst|fcast|reforecast|actuals?|budget|plan|draft|original|revised|adjusted|final|latest",
    r"(base|best|worst) case|base(line)?|high|low|scenario( \w)?|v ?\d+|version( \d+)?|output|results?",
    r"history|historic(al)?|(last|this|previous|prior) year|prevision(es|s)?|previs[ao]o|previsto|pronostico",
    r"real|realizado|historico|prognose|ist|reel|realise|historique",
    r"(half |quarter )?hourly|(half|quarter) hours?|\d+ ?min(ute)?s?",
)
#: A sheet that is made from the others, or is left over from them.
BY_PRODUCT = any_of(
    r"pivot( ?table)?( ?\d+)?|charts?|graphs?|dashboard|overview|heat ?map|calcs?|calculations?|workings",
    r"distribution|profile|pattern|curv[ea]s?|average|over and under|by (queue|day|hour)( and day)?",
    r"examples?|sample|old|backup|copy|tab[el]+a dinamica|tcd|graficos?|graphiques?|diagramme?|ubersicht",
    r"ejemplo|exemplo|exemple|beispiel|copia|copie|kopie|alt",
)
#: What any sheet of calls may be called, whichever queue it holds.
SOURCE = any_of(
    r"data|raw|export|inputs?|calls|volumes?|datos|dados|(roh)?daten|donnees|llamadas|chamadas|anrufe|appels"
)
#: The words before a report's own date, as in "Printed 3 March".
PRINTED = any_of(r"generated|printed|exported|created|run|generado|gerado|erstellt|gedruckt|genere|imprime")

# Words to drop or to split before a header is judged.

#: The end of a header such as "Calls offered, including abandoned", which would mislead.
ASIDE = any_of(r"(?<= )((in|ex)[ck]l|(in|ex)clu[dy]\w+|(in|ex)klusive|without|ohne|sin|sem|hors) .*")
#: Words that say nothing of which queue is meant: measures, units, and kinds of forecast.
NEUTRAL = any_of(
    OFFERED,
    INCOMING,
    CALLS,
    MAYBE_CALLS,
    AVERAGE,
    AHT,
    HANDLE,
    ELAPSED,
    TIME,
    DATE,
    PERCENT,
    SCHEDULED,
    TARGET,
    SERVICE_LEVEL,
    SHRINKAGE,
    PATIENCE,
    r"call|contact|agents|ms|mm|ss|hh|half|number|no|nb|of|per|by|in|for|de|d|por|pro|par",
    r"estimated|pred|prediction|smoothed|gross|net|raw|clean(ed)?|s?arimax?|prophet|lstm|xgb(oost)?|naive",
    r"operacion|atendimento|traitement|within|threshold",
    r"budget|original|revised|adjusted|planned|base|final|low|lower|high|upper|last|this|previous|prior|year",
)
#: Words that database exports run together, as in CALLSOFFERED. The first that fits is taken, so
#: "calls" must stand before "call".
STEMS = (
    "calls|call|offered|answered|handled|handle|handling|abandoned|abn|acd|acw|avg|average|total|num|talk|"
    "ans|hold|time|start|end|interval|queue|name|volume|count|service|level|target|date|received"
)
