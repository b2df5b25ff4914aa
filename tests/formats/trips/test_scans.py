"""Scan logs: one row a stop, in the order of their times."""

import random
import re
from datetime import date, datetime, timedelta

import pytest

from certsort.formats.provenance import how_read, volumes_of
from tests.formats.saving import delimited, paths, workbook

START = datetime(2023, 12, 31, 9, 5)
SCANS = [
    (name, START + timedelta(hours=hours), stop)
    for name, route in (("S1", "AAHGB"), ("S2", "AHHCC"))
    for hours, stop in zip((0, 3, 5, 15, 40), route)
]
SPELLINGS = [
    *("%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S.000Z", "%Y/%m/%d %H:%M:%S", "%Y-%m-%d %H:%M:%S+01:00", "%Y%m%dT%H%M%SZ"),
    *("%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%m/%d/%y %I:%M:%S%p", "%d.%m.%Y %H:%M", "%d.%m.%y, %H:%M Uhr"),
    *("%d-%b-%y %H:%M", "%b %d, %Y at %I:%M %p", "%A, %d %B %Y %H:%M", "%a %b %d %H:%M:%S %Y", "%d%b%Y:%H:%M:%S"),
    *("%a, %d %b %Y %H:%M:%S GMT", "%H:%M %d/%m/%Y", "%Y年%m月%d日 %H:%M", "%Y%m%d%H%M", "%d/%m/%Y %H.%M"),
    *("%H:%M %b %d %Y", "%H:%M %d-%m-%Y", "%a %b %d %H:%M:%S UTC %Y"),
    *("%d-%b-%y %I.%M.%S.%f %p", "%Y-%m-%d-%H.%M.%S.%f", "%Y-%m-%d %H:%M:%S +0000 UTC"),
    *("%Y-%m-%dT%H:%M+01:00[Europe/Paris]", "%a %b %d %Y %H:%M:%S GMT+0100 (Central European Standard Time)"),
]


def arrangements(rows):
    return rows, rows[::-1], random.Random(1).sample(rows, len(rows))


def trusting(*headings):
    return {"columns": {"order": headings}}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_times_in_each_spelling_give_the_order(folder, spelling):
    for rows in arrangements([[name, time.strftime(spelling), stop] for name, time, stop in SCANS]):
        text = delimited([["Tracking number", "Scan time", "Scan location"], *rows])
        assert sorted(folder.routes(text, **trusting("Scan time"))) == paths("AHC AHGB")


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        (["Zeitpunkt"], lambda time: [time]),
        (["processed at"], lambda time: [time]),
        (["date", "time"], lambda time: [time.date(), time.time()]),
        (["time", "date"], lambda time: [f"{time:%I:%M %p}", f"{time:%m/%d/%Y}"]),
        (["scan date", "scan time"], lambda time: [int(f"{time:%Y%m%d}"), int(f"{time:%H%M}")]),
        (["timestamp"], lambda time: [(time - datetime(1970, 1, 1)).total_seconds()]),
        (["scanned at"], lambda time: [(time - datetime(1899, 12, 30)) / timedelta(days=1)]),
        (["shipped", "when", "dwell time"], lambda time: [START, time, f"{23 - time.hour}:00"]),
    ],
)
def test_the_columns_of_times_are_found_in_text_and_in_a_workbook(folder, headings, cells):
    for rows in arrangements([[name, stop, *cells(time)] for name, time, stop in SCANS]):
        rows = [["shipment", "facility", *headings], *rows]
        for content in delimited(rows), workbook(S=rows):
            instance = folder.read(content, **(trusting(*headings) if "scan date" in headings else {}))
            assert sorted(item.route for item in instance.commodities) == paths("AHC AHGB")
            assert all("2 of 2 parcels are reordered" in note for note in folder.notes)


def log(*rows, header="shipment,time,facility"):
    return "\n".join([header, *(f"S,{row}" for row in rows)])


def test_an_unclear_date_is_refused_only_if_the_order_depends_on_it(folder):
    assert folder.routes(log("02/03/2024,B", "01/03/2024,A")) == paths("AB")
    text = log("01/02/2024,A", "02/01/2024,B")
    assert "row 2: in dates such as '01/02/2024' the day and the month are unclear" in folder.refusal(text)
    assert folder.routes(text, date_order="dmy") == folder.routes(text.replace("/", ".")) == paths("BA")
    assert folder.routes(text, date_order="mdy") == folder.routes(text + "\nS,02/13/2024,B") == paths("AB")
    assert "'13/02/2024' is not in the order mdy" in folder.refusal(log("02/13/2024,A", "13/02/2024,B"))


@pytest.mark.parametrize(
    "text",
    [
        log("2024-03-01 09:00-05:00,B", "2024-03-01 10:00Z,A"),
        log("2024-03-01 10:00 EST,A", "2024-03-01 09:00 PST,B"),
        log("2024-03-01 09:00,-0800,B", "2024-03-01 10:00,-0500,A", header="shipment,time,time zone,facility"),
        log("2024-03-01 12:10 PM,B", "2024-03-01 12:20 AM,A"),
        log("2024-03-01 12:00,,B", ",2024-03-01 08:00,A", header="trip,arrival,departure,stop"),
        log("23:00,A", "25:10,B"),
        log("2024-03-01 09:00,A,A,B", "2024-03-01 08:00,A,A,B", "2024-03-01 10:00,B,A,B", header="id,t,site,from,to"),
    ],
)
def test_zones_halves_of_the_day_and_gaps(folder, text):
    assert folder.routes(text) == paths("AB")


@pytest.mark.parametrize(
    ("text", "warning", "expected"),
    [
        (log("22:00,A", "02:00,B"), "passing midnight", "AB"),
        (log("2024-03-02,B", "2024-03-01,H", "2024-03-01,A"), "taken from the order of the rows", "AHB"),
        (log("2024-03-01,A", ",H", "2024-03-02,B"), "row 3: 'time' leaves the place of this stop open", "AHB"),
        (log("2024-03-01,", "2024-03-02,A", "2024-03-03,B"), "row 2: skipped, for it names no facility", "AB"),
        (log("2024-03-02,A", "2024-03-03,B") + "\nT,2024-03-03,A", "only one facility: 'T'", "AB"),
        (log("1,2024-03-02,B", "2,2024-03-01,A", header="id,seq,time,site"), "row 3 comes before row 2", "BA"),
    ],
)
def test_what_the_times_leave_open_gets_a_warning(folder, text, warning, expected):
    assert folder.routes(text, warning=warning) == paths(expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (log("09:00,C", "22:00,H", "10:00,A"), "row 4: 'time' runs against the rows"),
        (log("7,C", "3,A"), "'time' runs against the rows"),
        (log("2024-03-01,22:00,A", "2024-03-01,02:00,B", header="trip,date,time,stop"), "runs against the rows"),
        (log("Tuesday,B", "Monday,A"), "row 2: the column 'time' could give the order of the stops"),
        (log("2024-03-02,B", "2024-03-01,A", "2024-03-03,C", "2024-03-02,H"), "the rows are in no order"),
        (log("2024-03-01 09:00 IST,B", "2024-03-01 10:00 EST,A"), "row 2: the column 'time' could give the order"),
        (log("2024-03-01,2024-03-04,A", "2024-03-02,2024-03-03,B", header="id,seen,sent,site"), "different orders"),
        (log("2024-03-01,A", "2024-03-02,H", "2024-03-03,A"), "visits 'A' twice"),
    ],
)
def test_an_order_that_cannot_be_known_is_refused(folder, text, message):
    assert message in folder.refusal(text)


def test_a_chosen_column_settles_the_order_and_is_in_the_account(folder):
    text = log("14:00,0,B", "10:00,4,A", header="shipment,time,parcels,facility")
    assert folder.routes(text, columns={"ignore": "time"}) == paths("BA")
    instance = folder.read(text, columns={"order": "time"}, drop_zero_volume=True)
    assert {item.route: volume for item, volume in volumes_of(instance).items()} == {("A", "B"): 4}
    assert "as one row a stop, using 'shipment', 'time', 'parcels', 'facility'; by 'time', the" in how_read(instance)


@pytest.mark.parametrize(
    ("heading", "cells", "warning"),
    [
        ("Folge", "2 3 1", "its numbers run against them"),
        ("elapsed", "30 10.5 0", "its numbers run against them"),
        ("created", "1709330500 1709330600 1709330400", "its numbers run against them"),
        ("Stempel", "2.3.,09:00 1.3.,11:00 1.3.,10:00", "it seems to hold times"),
        ("event", "Delivered Sorted Collected", "a route starts with its delivery"),
        ("Folge", "1 2 3", None),
        ("dwell", "30 45 0", None),
        ("dock", "2 1 1", None),
        ("event", "Collected Sorted Delivered", None),
    ],
)
def test_an_unread_column_that_speaks_against_the_rows_is_named(folder, heading, cells, warning):
    text = delimited([["shipment", heading, "facility"], *zip("SSS", cells.split(), "HBA")])
    assert folder.routes(text, warning=warning) == folder.routes(text, columns={"ignore": heading}) == paths("HBA")


def test_the_remedy_for_such_a_column_orders_the_stops(folder):
    text = log("1709330500,H", "1709330600,B", "1709330400,A", header="shipment,created,facility")
    assert folder.routes(text, columns={"order": "created"}) == paths("AHB")


def three_scans(times, header="time"):
    """The second row is the first scan. Another parcel is in order, so the file is no plain reverse."""
    rows = [f"S,{time},{stop}" for time, stop in zip(times, "HAB")] + [f"T,{times[1]},A", f"T,{times[2]},C"]
    return "\n".join([f"shipment,{header},facility", *rows])


def on_three_days(spelling):
    return [spelling.format(day) for day in (21, 20, 22)]


def test_times_beyond_doubt_reorder_rows_and_say_so(folder):
    said = "row 2: by 'time', the rows of 1 of 2 parcels are reordered: rows 3, 2, 4 give 'A > H > B'"
    for spelling in "2024-03-{} 09:00", "2024-03-{} 09:00 UTC", "2024-03-{}", "17093305{}", "45352.{}":
        assert folder.routes(three_scans(on_three_days(spelling)), warning=said) == paths("AHB AC")


@pytest.mark.parametrize(
    ("header", "times", "doubt"),
    [
        ("time", on_three_days("2024-03-{} 09:00 CET"), "in row 2 has an abbreviation"),
        ("time,tz", on_three_days("2024-03-{} 09:00,CET"), "'CET' in row 2 is an abbreviation"),
        ("time", ["2024-03-21 09:00", "2024-03-20", "2024-03-22 09:00"], "in row 3 is a date alone"),
        ("time", ["2024-03-21 09:00Z", "2024-03-20 09:00Z", "2024-03-22 09:00"], "in row 4 has no time zone"),
        ("date", ["01022024", "31012024", "2022024"], "'01022024' in row 2 is a date in bare digits"),
        ("date,time", on_three_days("202403{},905"), "bare digits"),
        ("timestamp", ["01022024080000", "31012024220000", "02022024080000"], "bare digits"),
        ("time", ["01/01/00 03:00", "31/12/99 22:00", "02/01/00 03:00"], "a year of two digits"),
        ("time,area", on_three_days("2024-03-{} 09:00,Europe/Rome"), "'area' may hold time zones"),
        ("time,utc offset", on_three_days("2024-03-{} 09:00,-300"), "'utc offset' may hold time zones"),
        ("utc time,zone", on_three_days("2024-03-{} 09:00,+01:00"), "'zone' may hold time zones, and is not applied"),
        ("time,area", on_three_days("2024-03-{} 09:00,Africa/Cairo"), "'area' may hold time zones"),
        ("time,area", on_three_days("2024-03-{} 09:00,China Standard Time"), "'area' may hold time zones"),
        ("time,x", ["2024-03-21 09:00,PT", "2024-03-20 09:00,ET", "2024-03-22 09:00,?"], "'x' may hold time zones"),
        ("time,UTC", on_three_days("2024-03-{} 09:00,8"), "'UTC' may hold time zones"),
        ("time", ["1700000000000", "1700003600", "1700007200000"], "counts time in several units"),
        ("Ortszeit", on_three_days("2024-03-{} 09:00"), "may be in several time zones"),
        ("localTime", on_three_days("2024-03-{} 09:00"), "may be in several time zones"),
    ],
)
def test_doubtful_times_reorder_nothing_until_an_option_settles_it(folder, header, times, doubt):
    message = folder.refusal(text := three_scans(times, header))
    assert doubt in message and "rows 3, 2, 4" in message
    for role, routes in ("order", "AHB AC"), ("ignore", "HAB AC"):
        headings = [quoted or bare for quoted, bare in re.findall(rf"'{role}=(.+?)'|{role}=(\S+)", message)]
        assert folder.routes(text, columns={role: headings}) == paths(routes)


def test_a_workbooks_date_without_a_time_is_a_doubt(folder):
    times = [datetime(2024, 3, 21, 9), date(2024, 3, 20), datetime(2024, 3, 22, 9)]
    content = workbook(S=[["shipment", "time", "facility"], *zip("SSS", times, "HAB")])
    assert "'2024-03-20' in row 3 is a date alone" in folder.refusal(content)


def test_ignoring_the_times_lets_the_rows_of_parcels_be_mixed(folder):
    text = "id,time,site\nS,2024-03-02,A\nT,2024-03-02,A\nS,2024-03-01,B\nT,2024-03-03,C"
    assert folder.routes(text, columns={"ignore": "time"}) == paths("AB AC")


def test_the_last_row_of_a_long_log_counts_too(folder):
    rows = [f"P{n},2024-03-0{day},{stop}" for n in range(200) for day, stop in ((1, "A"), (2, "B"))]
    text = "\n".join(["id,time,site", *rows, "Q,2024-03-01 09:00,A", "Q,2024-03-01,C"])
    assert "is a date alone among times" in folder.refusal(text)
