"""Files in the shapes that phone systems export. All are made up."""

# An export's lines are as long as they come.
# ruff: noqa: E501

import pytest

from tests.reading.intervals.reading import morning, rows_of, said, warned
from xlqueue.reading.hints import Hints
from xlqueue.reading.read import read_intervals


def test_genesys_cloud_gives_milliseconds_and_blanks(read):
    intervals = read("""
        "Interval Start","Interval End","Interval Complete","Filters","Media Type","Queue Id","Queue Name","Offer","Answer","Answer %","Abandon","ASA","Service Level %","Avg Wait","Handle","Total Handle","Avg Handle","Avg Talk"
        "3/17/26 01:00 AM","3/17/26 01:30 AM","TRUE","a; b","voice","9f-1","Sales","10","9","0.9","1","4000","0.71","5000","9","2700000","300000.5","250000"
        "3/17/26 01:30 AM","3/17/26 02:00 AM","TRUE","a; b","voice","9f-1","Sales","","","","","","","","","","",""
        "3/17/26 02:00 AM","3/17/26 02:30 AM","TRUE","a; b","voice","9f-1","Sales","12","12","1","0","3000","0.93","3000","12","3720000","310000","260000"
    """)
    assert [row[:4] for row in rows_of(intervals)] == [
        ("Sales", "2026-03-17T01:00", 30, 10),
        ("Sales", "2026-03-17T01:30", 30, 0),
        ("Sales", "2026-03-17T02:00", 30, 12),
    ]
    assert intervals.aht[[0, 2]] == pytest.approx([300.0005, 310])
    assert "milliseconds" in said(intervals)
    assert "zero in 1 row" in said(intervals)
    assert not intervals.warnings


@pytest.mark.parametrize(
    "aht",
    [("300", "310", "290"), ("00:05:00.000", "00:05:10.000", "00:04:50.000"), ("5m 0s", "5m 10s", "4m 50s")],
)
def test_genesys_headers_over_other_units(read, aht):
    rows = [
        f"2026-03-17 {time},Sales,{calls},{each}"
        for time, calls, each in zip(("08:00", "08:30", "09:00"), (100, 120, 90), aht, strict=True)
    ]
    assert rows_of(read("\n".join(["Interval Start,Queue Name,Offer,Avg Handle", *rows]))) == morning(
        queue="Sales"
    )


def test_unnamed_rows_that_add_up_the_queues_are_totals(read):
    intervals = read("""
        Interval Start,Queue Name,Offer,Avg Handle
        3/17/26 08:00 AM,,110,300000
        3/17/26 08:00 AM,Sales,100,300000
        3/17/26 08:00 AM,Care,10,300000
        3/17/26 08:30 AM,,140,300000
        3/17/26 08:30 AM,Sales,120,300000
        3/17/26 08:30 AM,Care,20,300000
    """)
    assert intervals.queues == ("Sales", "Care")
    assert intervals.calls.tolist() == [100, 10, 120, 20]


def test_amazon_connect(read):
    intervals = read("""
        Queue,StartInterval,EndInterval,Contacts handled,Contacts incoming,Contacts queued,Average agent interaction time,Average handle time,Average queue answer time,Service level 20 seconds
        Sales,2026-03-17T08:00:00.000-05:00,2026-03-17T08:30:00.000-05:00,95,104,100,250,300,12,81.5%
        Sales,2026-03-17T08:30:00.000-05:00,2026-03-17T09:00:00.000-05:00,115,124,120,250,310,12,75%
        Sales,2026-03-17T09:00:00.000-05:00,2026-03-17T09:30:00.000-05:00,85,94,90,250,290,12,90%
    """)
    assert rows_of(intervals) == morning(queue="Sales")
    assert not intervals.has("target").any()
    assert not (intervals.columns["within"] > 0).any()


def test_avaya_cms_has_only_the_parts_of_calls_and_handle_time(read):
    intervals = read("""
        Split/Skill Summary Interval
        Date:,3/17/2026
        Split/Skill:,Sales
        Time,,,Avg Speed Ans,Avg Aban Time,ACD Calls,Avg ACD Time,Avg ACW Time,Aban Calls,Max Delay,Flow In,Extn Out Calls,% ACD Time,% Ans Calls,Avg Pos Staff,Calls Per Pos
        Totals,,,:12,:30,295,4:20,:40,15,2:10,0,3,80.1,95.2,20.5,14
        11:30,-,12:00PM,:12,:30,95,4:20,:40,5,2:10,0,1,80.1,95,20.5,5
        12:00,-,12:30PM,:10,:31,110,4:25,:45,10,1:10,0,1,80.1,91,20.5,5
        12:30,-,1:00PM,:14,:00,90,4:15,:35,0,:50,0,1,80.1,100,20.5,5
        1:00,-,1:30PM,:00,:00,0,:00,:00,0,:00,0,0,0,0,20.5,0
    """)
    assert rows_of(intervals) == [
        ("Sales", "2026-03-17T11:30", 30, 100, 300),
        ("Sales", "2026-03-17T12:00", 30, 120, 310),
        ("Sales", "2026-03-17T12:30", 30, 90, 290),
        ("Sales", "2026-03-17T13:00", 30, 0, None),
    ]
    assert '"ACD Calls" plus "Aban Calls"' in warned(intervals)
    assert '"Avg ACD Time" and "Avg ACW Time"' in warned(intervals)


FILES = {
    "five9": """
        SKILL,DATE,HALF HOUR,CALLS,ABANDONED (count),SERVICE LEVEL (%rec),TALK TIME (Average),HANDLE TIME (Average)
        Sales,2026/03/17,08:00,100,4,81.00%,00:04:10,00:05:00
        Sales,2026/03/17,08:30,120,4,71.00%,00:04:10,00:05:10
        Sales,2026/03/17,09:00,90,4,85.00%,00:04:10,00:04:50
        ,,,310,12,79.00%,00:04:10,00:05:01
    """,
    "cisco": """
        Contact Service Queue Activity Report by Interval
        CSQ Name,Interval Start Time,Interval End Time,Service Level (sec),Calls,,,Avg Handle Time,Max Handle Time
        ,,,,Presented,Handled,Abandoned,,
        Sales,3/17/26 8:00:00 AM,3/17/26 8:30:00 AM,20,100,95,5,00:05:00,00:15:00
        ,3/17/26 8:30:00 AM,3/17/26 9:00:00 AM,20,120,110,10,00:05:10,00:15:00
        ,3/17/26 9:00:00 AM,3/17/26 9:30:00 AM,20,90,90,0,00:04:50,00:15:00
        Summary,,,,310,295,15,00:05:01,00:15:00

        Generated on,3/18/26 9:12:44 AM
    """,
    "nice": """
        Intraday report
        CT: Sales
        Date: 17/03/2026

        Time,Fcst Contacts Received,Fcst AHT,Act AHT,Fcst SL %,Req Agents
        08:00,100,300,333,80,21
        08:30,120,310,333,80,24
        09:00,90,290,333,80,19
    """,
    "sql": """
        row_date|starttime|intrvl|split|callsoffered|acdcalls|avg_handle_time
        2026-03-17 00:00:00|800|30|Sales|100|95|300
        2026-03-17 00:00:00|830|30|Sales|120|115|310
        2026-03-17 00:00:00|900|30|Sales|90|85|290

        (3 rows affected)
    """,
    "genesys history": """
        Interval Start UTC Date,Queue,Media Type,Skill Set,Offered,Interactions Handled,Total Handle Time (Seconds)
        2026-03-17T08:00:00Z,Sales,Voice,a|||b,100,90,27000
        2026-03-17T08:30:00Z,Sales,Voice,a,120,100,31000
        2026-03-17T09:00:00Z,Sales,Voice,b,90,80,23200
    """,
    "genesys totals": """
        Interval Start,Queue Name,Offer,Answer,Handle,Total Handle
        3/17/26 08:00 AM,Sales,100,88,90,27000000
        3/17/26 08:30 AM,Sales,120,99,100,31000000
        3/17/26 09:00 AM,Sales,90,81,80,23200000
    """,
    "pandas": """
        ,queue,ds,calls,aht
        0,Sales,2026-03-17 08:00:00+01:00,100.0,0 days 00:05:00
        1,Sales,2026-03-17 08:30:00+01:00,120.0,0 days 00:05:10
        2,Sales,2026-03-17 09:00:00+01:00,90.0,0 days 00:04:50
    """,
    "spanish": """
        Informe de llamadas;;;;;
        Cola;Fecha;Franja;Atendidas;Llamadas recibidas;TMO (seg);Nivel de servicio
        Sales;17/03/2026;08:00-08:30;95;100,0;300,0;81,5%
        Sales;17/03/2026;08:30-09:00;95;120,0;310,0;76%
        Sales;17/03/2026;09:00-09:30;85;90,0;290,0;90%
        Total general;;;275;310;300,6;82%
    """,
    "portuguese": """
        Fila;Data;Horário;Chamadas atendidas;Chamadas recebidas;TME;TMA
        Sales;terça-feira, 17 de março de 2026;08h00;95;100;00:00:12;00:05:00
        Sales;terça-feira, 17 de março de 2026;08h30;95;120;00:00:12;00:05:10
        Sales;terça-feira, 17 de março de 2026;09h00;85;90;00:00:12;00:04:50
    """,
    "german": """
        Warteschlange;Datum;Von;Bis;Anrufe;Angenommene Anrufe;Ø Gesprächszeit;Ø Bearbeitungszeit (Sek.)
        Sales;Di, 17.03.2026;08.00 Uhr;08.30 Uhr;100;95;250;300
        Sales;Di, 17.03.2026;08.30 Uhr;09.00 Uhr;120;95;250;310
        Sales;Di, 17.03.2026;09.00 Uhr;09.30 Uhr;90;85;250;290
        Gesamtergebnis;;;;310;275;250;300
    """,
    "french": """
        File d'attente;Jour;Tranche horaire;Appels traités;Appels reçus;DMC;DMT
        Sales;mardi 17 mars 2026;8h-8h30;95;100;4:10;5:00
        Sales;mardi 17 mars 2026;8h30-9h;95;120;4:10;5:10
        Sales;mardi 17 mars 2026;9h-9h30;85;90;4:10;4:50
    """,
}


@pytest.mark.parametrize("name", FILES)
def test_gives_the_clean_files_intervals(read, name):
    assert rows_of(read(FILES[name])) == morning(queue="Sales")


def test_achieved_service_level_is_a_target_only_when_named(shared):
    path = shared / "data" / "month-15min.csv"
    intervals = read_intervals(path)
    assert rows_of(intervals)[0] == ("", "2022-12-01T00:00", 15, 15, 203.25)
    assert (len(intervals), list(intervals.others)) == (2976, ["service_level", "art"])
    assert not intervals.has("target").any()
    named = read_intervals(path, Hints(columns={"target": "service_level", "within": "art"}))
    assert (set(named.columns["target"]), set(named.columns["within"])) == ({0.8}, {30})


def test_a_banks_five_minutes(shared):
    intervals = read_intervals(shared / "data" / "bank-5min.csv", Hints(aht=240))
    assert (len(intervals), set(intervals.minutes), intervals.warnings) == (27_716, {5}, ())
