"""The shapes of a table of routes, and what is said where a table is unclear."""

import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

import certsort
from certsort.cli import cli
from tests.formats.saving import delimited, paths, workbook

SND_RR = Path(__file__).parents[4] / "shared/data/snd-rr"


@pytest.mark.parametrize(
    "cell",
    [
        *(mark.join(["New York", "007", "NA"]) for mark in (">", " > ", "->", " --> ", "=>", "→", "|", " ; ", "\n")),
        "New York;007;NA;",
        "New York &gt; 007 &gt; NA",
        "['New York', '007', 'NA']",
        '["New York","007","NA"]',
        "('New York', '007', 'NA')",
        "[New York, 007, NA]",
        "[‘New York’, ‘007’, ‘NA’]",
        "['New York' '007' 'NA']",
        "[np.str_('New York'), np.str_('007'), np.str_('NA')]",
    ],
)
@pytest.mark.parametrize("delimiter", ",;\t")
def test_a_route_in_one_cell(folder, cell, delimiter):
    assert folder.routes(delimited([["id", "path"], ["1", cell]], delimiter=delimiter)) == [("New York", "007", "NA")]


@pytest.mark.parametrize(
    ("cell", "route"),
    [
        ("Stoke-on-Trent->Paris, TX", ("Stoke-on-Trent", "Paris, TX")),
        ("(North) Leeds > York (South)", ("(North) Leeds", "York (South)")),
        ("""['a > b', "it's", 'K\\u00f6ln']""", ("a > b", "it's", "Köln")),
        ("[1, -2, np.int64(3)]", ("1", "-2", "3")),
    ],
)
def test_punctuation_inside_a_name_stays(folder, cell, route):
    assert folder.routes(delimited([["route"], [cell]])) == [route]


@pytest.mark.parametrize(
    "text",
    [
        "route\nA;H;G;B\nA;C",
        "A > H > G > B\nA > C",
        "origin,via,destination\nA,H > G,B\nA,-,C",
        "origin,destination,via 2,via 1\nA,B,G,H\nA,C,,",
        "Origin,Via,Via,Destination\nA,H,G,B\nA,,,C",
        "Origin,Via,Via.1,Destination\nA,H,G,B\nA,,,C",
        "Origin DC,Hub 1,Gateway,Destination DC\nA,H,G,B\nA,,,C",
        "Origin ZIP,1st sort,2nd sort,Dest ZIP\nA,H,G,B\nA,,,C",
        "Origin,Destination,Destination hub,Origin hub\nA,B,G,H\nA,C,,",
        "Origin hub,Via,Destination hub\nA,H>G,B\nA,,C",
        "OriginID,Via1,Via2,DestinationID,Start,End\nA,H,G,B,8:00,9:00\nA,,,C,8:00,9:00",
        "stop 1,stop 2,stop 3,stop 4\nA,H,G,B\nA,C",
        "Route,Origin,Via,Destination\nA > B,A,H > G,B\nA > C,A,,C",
        "Route,Origin,Hub,Destination,Order\nR1,A,H|G,B,17\nR2,A,,C,18",
        "commodity,order,facility\nk,30,G\nl,10,A\nk,10,A\nk,100,B\nl,20,C\nk,20,H",
        "commodity,order,facility\nk,1.0,A\n,2.0,H\n,3E+00,G\n,4,B\nl,1,A\n,2,C",
        "commodity,facility\nk,A\nk,H\nk,G\nk,B\nl,A\nl,C",
        "id,commodity,stop,facility\n1,k,0,A\n2,k,1,H\n3,k,2,G\n4,k,3,B\n5,l,0,A\n6,l,1,C",
        "order,seq,site\n7,1,A\n7,2,H\n7,3,G\n7,4,B\n8,1,A\n8,2,C",
        "route,seq,stop\nA>B,1,A\nA>B,2,H\nA>B,3,G\nA>B,4,B\nA>C,1,A\nA>C,2,C",
        "origin,destination,seq,facility\nA,B,1,A\nA,B,2,H\nA,B,3,G\nA,B,4,B\nA,C,1,A\nA,C,2,C",
        "origin,destination,stop\nA,B,A\nA,B,H\nA,B,G\nA,B,B\nA,C,A\nA,C,C",
        "route,leg,from,to\nk,3,G,B\nk,1,A,H\nk,2,H,G\nl,1,A,C",
        " from | via | to\n------+-----+----\n A | H>G | B\n A | | C\n",
    ],
)
def test_the_ways_to_lay_out_two_routes(folder, text):
    assert folder.routes(text) == paths("AHGB AC")


@pytest.mark.parametrize("labels", [("1.", "2."), ("-", "-"), ("north:", "south:")])
def test_a_typed_list_loses_its_labels(folder, labels):
    text = "{} A > H > B\n{} A > C\n".format(*labels)
    assert folder.routes(text, "routes.txt", warning="labels") == paths("AHB AC")


def test_a_name_that_starts_every_line_is_no_label(folder):
    assert folder.routes("1. FC > B\n1. FC > C", "routes.txt") == [("1. FC", "B"), ("1. FC", "C")]


def test_rows_with_the_same_ends_are_separate_routes(folder):
    assert folder.routes("seq,origin,hub,destination\n1,A,H,B\n2,A,G,B\n3,A,H,C") == paths("AHB AGB AHC")


def test_facilities_that_read_as_headings_are_data(folder):
    text = "A,Hub 1,Hub 2,B\nA,Hub 1,Hub 3,C\n"
    assert folder.routes(text, header=False) == [("A", "Hub 1", "Hub 2", "B"), ("A", "Hub 1", "Hub 3", "C")]
    assert "no header has" in folder.refusal("Von,Über,Dann,Nach\n" + text)
    assert folder.routes("s,a,t\nu,b,v", header=False) == paths("sat ubv")
    assert folder.routes("route\ns|a|t\nb|c") == paths("sat bc")
    assert folder.routes("from,via,to,x,y,kg\nSource,Hub 1,Sink,Order,,5") == [("Source", "Hub 1", "Sink")]
    assert folder.routes("route\nHub 1;Hub 2\nA;B") == [("Hub 1", "Hub 2"), ("A", "B")]


@pytest.mark.parametrize(
    ("text", "cause", "flags", "expected"),
    [
        ("Nr;Weg\n1;A|B", "no header has the columns", "--column route=Weg", "AB"),
        ("A,H,B\nA,C", "--no-header", "--no-header", "AHB AC"),
        ("route\nA-H-B", "row 2: the route 'A-H-B' has only one stop", "--stop-separator '-'", "AHB"),
        ('route\n"A, H, B"', "has only one stop", "--stop-separator ','", "AHB"),
        ("route\n[A H B]", "has only one stop", "--stop-separator ' '", "AHB"),
        ("origin:via:destination\nA:H:B", "--delimiter", "--delimiter :", "AHB"),
        ("route,path\nA>H>B,A>G>B", "'route', 'path' could each be the route", "--column route=route", "AHB"),
        ("from,to,path\nA,B,H>G", "starts at 'H', but 'from' says 'A'", "--column via=path", "AHGB"),
        ("route,source\nA>B,SAP", "but 'source' says 'SAP'", "--column ignore=source", "AB"),
        ("from,via,to,hub\nA,H,B,G", "the order of 'via', 'hub' is unclear", "--column via=via", "AHB"),
        ("from,via,,to\nA,H,G,B", "column 3 follows a column of stops", "--column 'ignore=#3'", "AHB"),
        ("from,to,seq,hub\nA,B,1,H\nA,B,2,G", "are 'H > G'", "--column order=seq", "AHGB"),
        ("from,to,seq,hub\nA,B,1,H\nA,B,2,G", "are 'H > G'", "--column ignore=seq", "AHB AGB"),
    ],
)
def test_an_unclear_table_names_the_cause_and_the_flag_that_settles_it(folder, text, cause, flags, expected):
    message = folder.refusal(text)
    assert message.startswith("routes.csv") and cause in message and flags.split()[0] in message
    result = CliRunner().invoke(cli, ["convert", "routes.csv", *shlex.split(flags), "-o", "read.json"])
    assert result.exit_code == 0, result.output
    assert [commodity.route for commodity in certsort.read("read.json").commodities] == paths(expected)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", ": the file is empty"),
        ("route\n", ": there are no routes under the header"),
        ("Title\n\nroute\nA>B\nA>H>A>B", ", row 5: the route visits 'A' twice"),
        ("route\nA>>B|C", ", row 2: the route 'A>>B|C' holds both"),
        ("route\nA> >B", ", row 2: the route 'A> >B' has an empty stop"),
        ("route\nA <-> B", ", row 2: a route runs one way"),
        ('route\n"[A, B, ..., Z]"', ", row 2: the list was cut short"),
        ('route\n"[(1, 2), (2, 3)]"', ", row 2: the list holds other lists"),
        ('route,kg\n"A>B,1\nA>C,2', ", row 2: a double quote is never closed"),
        ("from,via,to\nParis, TX,H,B", ", row 2: it has 4 cells under 3 headings"),
        ("from,via,to\nA,H,B\n,H,C", ", row 3: the column 'from' is empty"),
        ("from,via,to\nA,#N/A,B", ", row 2: the column 'via' holds the spreadsheet error #N/A"),
        ("from,via,to\nA,H,B\nto,via,from\nC,H,A", ", row 3: the headings come again in another order"),
        ("from,to\nA,B", ": the columns 'from', 'to' give origins and destinations but no routes; give --network"),
        ("commodity,order,facility\nk,1,A\nk,1,B", ", row 3: number 1 of 'k' is 'B' here and 'A' in row 2"),
        ("commodity,order,facility\nk,1,A\nK,2,B", ", row 2: 'k' has only one stop"),
        ("commodity,order,facility\nk,first,A", ", row 2: the column 'order' must number the stops"),
        ("commodity,facility\nk,A\nl,A\nk,B", ", row 4: the stops of 'k' are apart"),
        ("trip,leg,from,to\nk,1,A,H\nk,2,G,B", ", row 3: this leg of 'k' starts at 'G', and the one before it ends"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", ": not an xls workbook, or a damaged or password-protected one"),
        ("<html><table><tr><td>A>B", ": this is not a table that can be read"),
        ("%PDF-1.4\n<< /a >> b", ": this is not a table that can be read"),
    ],
)
def test_a_faulty_table_is_refused_with_the_file_the_row_and_the_cause(folder, content, message):
    assert folder.refusal(content).startswith("routes.csv" + message)


@pytest.mark.parametrize(
    ("text", "warning", "expected"),
    [
        ("from,via,Umschlag,to\nA,H,G,B", "'Umschlag' is not read, yet stands among the stops", "AHB"),
        ("Absender,hub 1,hub 2,to\nA,H,G,B", "'Absender' is not read", "HGB"),
        ("route,Umschlag\nA>B,H\nH>B,A", "yet holds facilities such as 'H'", "AB HB"),
        ("origin,via 1,via 2\nA,H,G", "no column is the destination", "AHG"),
        ("from,hub 1,hub 2,to\nA,A,H,B", "row 2: 'A' is written twice in a row", "AHB"),
        ("route,note\nA>B,\n,later", "row 3: skipped: there is nothing under 'route'", "AB"),
        ("Von;Nach;Weg\nA;B;A>B", "no heading is recognised", "AB"),
        ("id,order,stop\nk,1,A\nk,3,B\nl,1,A\nl,2,C\nm,1,A\nm,2,D", "have a gap in 'k'", "AB AC AD"),
    ],
)
def test_nothing_that_could_be_a_stop_is_dropped_in_silence(folder, text, warning, expected):
    assert folder.routes(text, warning=warning) == paths(expected)


def test_a_column_that_no_table_has_is_refused(folder):
    assert "no table has such a column" in folder.refusal("route\nA>B", columns={"ignore": "kg"})
    assert "the role is one of" in folder.refusal("route\nA>B", columns={"weight": "kg"})


@pytest.mark.parametrize(("limit", "most"), [("ROUTE", 2), ("NAME", 3), ("BYTES", 10)])
def test_a_table_past_a_limit_says_how_to_raise_it(folder, monkeypatch, limit, most):
    monkeypatch.setenv(f"CERTSORT_MAX_{limit}", str(most))
    message = folder.refusal("route\nA > Leeds > B")
    assert message.startswith("routes.csv") and f"limit of {most}; set CERTSORT_MAX_{limit}" in message


def test_a_route_may_be_longer_than_the_csv_modules_limit_on_a_cell(folder):
    route = tuple(f"facility {number}" for number in range(12_000))
    assert folder.routes("route\n" + " > ".join(route)) == [route]


@pytest.mark.skipif(not SND_RR.exists(), reason="needs the SND-RR data")
def test_a_researchers_untouched_file_has_the_optimum_7(folder):
    instance = folder.read((SND_RR / "commodities.csv").read_bytes())
    assert folder.notes == []
    assert certsort.read(SND_RR / "commodities.csv", network=SND_RR / "arcs.csv").commodities == instance.commodities
    result = certsort.solve(instance)
    assert (result.answer, result.upper) == ("optimal", 7)


@pytest.mark.parametrize("option", [{"stop_separator": "-"}, {"date_order": "dmy"}, {"delimiter": ";"}])
def test_an_option_that_nothing_obeys_is_refused(folder, option):
    message = f"--{next(iter(option)).replace('_', '-')} has no use"
    book = workbook(S=[["origin", "via 1", "via 2", "destination"], ["A", "H-G", "", "B"]])
    assert message in folder.refusal(book, **option)
    assert message in folder.refusal('{"problem": "md-spp", "commodities": []}', "in.json", **option)


def test_without_a_header_every_row_bears_on_the_delimiter_and_the_shape(folder):
    many = "".join(f"A,{n};H;B\n" for n in range(99))
    assert folder.read(many + "C;H;B", header=False).commodities[0].route == ("A,0", "H", "B")
    assert "only one stop" in folder.refusal("A>H>B,k\n" + "C,m\n" * 99, header=False)
