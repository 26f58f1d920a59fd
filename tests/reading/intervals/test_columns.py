import numpy as np
import pytest

from tests.reading.intervals.reading import said, warned
from tests.wording import raises_printed
from xlqueue.errors import FileError, UnreadableError
from xlqueue.inputs.settings import Settings
from xlqueue.queueing.distributions import Exponential
from xlqueue.reading.hints import Hints
from xlqueue.reading.layout.meanings import meaning_of
from xlqueue.reading.wanted import Wanted

HEADERS = {
    "calls": (
        "Calls offered (incl. abandoned)|Calls (answered + abandoned)|Anrufeingang|"
        "Calls Offered|Offer|Volume|Contacts queued|recibidos|Anrufe|call_volume|CallsOffered|"
        "NCO|# Calls|No. of calls|Total Calls|Forecast|Calls per 30 min|Calls per half hour|"
        "Inbound calls|Llamadas entrantes|Ligações recebidas|Anrufvolumen|Anzahl Anrufe|Nb d'appels|"
        "Appels présentés|ACD Calls Offered|callsoffered|Incoming calls per interval|Calls in|"
        "Expected Contacts|Avg calls|Offered (#)|Volumen de llamadas|Call count"
    ),
    "aht": (
        "AHT (excl. transfers)|Ø Bearb.-Zeit|Tiempo medio de llamada|"
        "AHT|Avg Handle|TMO|TMA|DMT|AHT (s)|Average Handling Time (min)|aht_seconds|HandleTime|"
        "avghandletime|Tiempo medio de operación|Tempo médio de atendimento|"
        "Durée moyenne de traitement|Bearbeitungszeit|Avg. call duration|A.H.T.|AHT (incl. wrap)|"
        "AHT (talk + hold + ACW)|Interval AHT|AHT per call|Avg Handled Time"
    ),
    "target": (
        "Target|SL Target|Service Level Target %|Target SL (%)|SLA goal|Objetivo NS|Meta NS|"
        "Servicelevel-Ziel|Objectif QS|Required service level|Target %|target_service_level|"
        "Target % answered"
    ),
    "within": (
        "Within|Answer time|Target answer time (s)|SL threshold|Service Level (sec)|Target time|"
        "Answer within (s)|Tiempo objetivo|Target seconds|within_sec"
    ),
    "patience": ("Patience|Avg patience (s)|Paciencia"),
    "shrinkage": ("Shrinkage|Shrinkage %|Shrink"),
    "scheduled": (
        "Scheduled|Scheduled Agents|Agents rostered|Staff|Agentes programados|Planned staff|Agents on shift"
    ),
    "queue": ("Queue|Queue Name|Skill|Split/Skill|Cola|Fila|Warteschlange|File d'attente|Campaign"),
    "minutes": ("Interval length|Interval (min)|Minutes|interval_minutes|Period length"),
    "start": ("Time|Interval Start|Hora|Uhrzeit|Time of day|Half hour|Timestamp|Call time"),
    "end": ("Interval End|End time|To|Bis|Hora fin|Interval ending"),
}
LOOK_ALIKES = (
    "Calls Answered|Avg Talk|Calls Handled|Abandoned Calls|Calls per agent|Calls per hour|"
    "Outbound calls|Transferred calls|% Offered|Handle|Total Handle Time|Max Handle Time|"
    "AHT variance|ASA|Avg Speed of Answer|Service Level|Service Level %|SL|"
    "Service level 20 seconds|Answered within target|Calls within SL|Target ASA|Target occupancy|"
    "Abandon target|Average queue answer time|Required agents|Scheduled hours|Llamadas atendidas|"
    "Chamadas abandonadas|Angenommene Anrufe|Appels traités|Gesprächsdauer|Nachbearbeitungszeit|"
    "Forecast accuracy|Calls in queue|Call ID|art|Calls on hold|Total call minutes|SL vs target"
)


@pytest.mark.parametrize("role", HEADERS)
def test_headers_are_known(role):
    assert [header for header in HEADERS[role].split("|") if meaning_of(header).role != role] == []


def test_look_alikes_are_no_input():
    assert [header for header in LOOK_ALIKES.split("|") if meaning_of(header).role in HEADERS] == []


def test_answered_calls_alone_are_refused(read):
    text = "Time,Calls Answered,Avg Talk\n08:00,95,250\n08:30,90,260\n"
    with raises_printed(FileError, match=r'"Calls Answered".*--column "calls=HEADER"'):
        read(text, aht=300)
    with raises_printed(FileError, match=r'--aht 300.*"Avg Talk"'):
        read(text, columns={"calls": "calls answered"})


def test_equal_rivals_are_refused_until_one_is_named(read):
    text = "Time,Forecast calls,Actual calls,Actual AHT,Forecast AHT\n"
    text += "08:00,100,90,310,300\n08:30,120,80,320,305\n"
    with pytest.raises(FileError, match='"Forecast calls" and "Actual calls" could each be'):
        read(text)
    intervals = read(text, columns={"calls": "Forecast calls"})
    assert (intervals.calls.tolist(), intervals.aht.tolist()) == ([100, 120], [300, 305])


def test_a_lesser_rival_is_named(read):
    intervals = read("Time,Forecast,Calls offered\n08:00,1,2\n08:30,3,4\n", aht=300)
    assert intervals.calls.tolist() == [2, 4]
    assert 'not "Forecast"' in warned(intervals)


def test_columns_can_be_added_up_or_ruled_out(read):
    text = "Time,In,Lost,AHT\n08:00,100,5,200\n08:30,120,,200\n"
    intervals = read(text, columns={"calls": "In + Lost", "aht": ""}, aht=300)
    assert (intervals.calls.tolist(), intervals.aht.tolist()) == ([105, 120], [300, 300])


def test_a_wrong_header_or_role_is_refused(read):
    with pytest.raises(FileError, match=r'no column "Cals".*"Time" and "Calls"'):
        read("Time,Calls\n08:00,1\n08:30,2\n", columns={"calls": "Cals"})
    with pytest.raises(UnreadableError, match="Give one of calls, aht"):
        Hints.of(Settings(columns={"volume": "Calls"}))


def test_a_rows_own_goals(read):
    intervals = read("""
        Time;Calls;AHT;SL target;Answer time;Patience;Shrinkage %;Scheduled agents
        08:00;1;300;76%;20;120;30;12,5
        08:30;1;300;0,9;0:30;lognormal(200, scv=1.5);12,5 %;0
        09:00;1;300;80/15;;2:00;0,25;
        09:30;1;300;;;;;7
    """)
    np.testing.assert_equal(intervals.columns["target"], [0.76, 0.9, 0.8, np.nan])
    np.testing.assert_equal(intervals.columns["within"], [20, 30, 15, np.nan])
    np.testing.assert_equal(intervals.columns["shrinkage"], [0.3, 0.125, 0.25, np.nan])
    np.testing.assert_equal(intervals.columns["scheduled"], [12.5, 0, np.nan, 7])
    assert intervals.columns["patience"][[0, 2, 3]].tolist() == [Exponential(120), Exponential(120), None]
    assert intervals.columns["patience"][1].scv == 1.5


def test_an_answer_time_in_the_targets_header(read):
    assert read("Time,Calls,Target SL (30s)\n08:00,1,90\n08:30,1,90\n", aht=300).columns[
        "within"
    ].tolist() == [30, 30]


def test_what_was_achieved_is_not_aimed_at(read):
    intervals = read(
        "Time,Calls,Service Level,Answer time,Target\n08:00,1,76%,12.4,450\n08:30,1,91%,7.9,500\n", aht=300
    )
    assert not (intervals.has("target") | intervals.has("within")).any()
    assert '--column "target=Service Level"' in said(intervals)


def test_a_doubtful_answer_time_is_pointed_out(read):
    text = "Time,Calls,ART\n08:00,1,30\n08:30,1,30\n"
    assert np.isnan(read(text, aht=300).columns["within"]).all()
    assert '--column "within=ART"' in warned(read(text, aht=300))


def test_bare_numbers_across_a_grid_are_not_taken_for_hours(read):
    with pytest.raises(FileError, match="are hours, type them as times"):
        read("Day,8,9,10\nMon,100,110,120\nTue,130,140,150\n", aht=300)


def test_a_grid_of_rostered_agents(read):
    calls = [["Time", "Mon", "Tue"], ["08:00", 1, 2], ["08:30", 3, 4]]
    roster = [["Time", "Tue", "Mon"], ["08:30", 8, 6], ["08:00", 7, 5]]
    assert read({"Calls": calls, "Roster": roster}, aht=300).columns["scheduled"].tolist() == [5, 6, 7, 8]


def test_one_roster_that_is_named_for_several_queues_is_not_dropped_in_silence(read):
    text = "Time,Sales calls,Care calls,Heads in\n08:00,100,40,20\n08:30,120,70,22\n09:00,90,55,21"
    intervals = read(text, aht=200, columns={"scheduled": "Heads in"})
    assert not intervals.has("scheduled").any()
    assert '"Heads in" was not used as the roster' in warned(intervals)


def test_a_column_can_be_named_only_for_a_role_that_the_job_wants():
    settings = Settings(columns={"abandoned": "Lost"})
    assert Hints.of(settings, Wanted(("calls", "abandoned"))).columns == {"abandoned": "Lost"}
    with raises_printed(UnreadableError, 'The role of a column is "abandoned"'):
        Hints.of(settings)
