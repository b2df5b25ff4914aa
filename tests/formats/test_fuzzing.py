"""Any bytes give a valid instance or BadInput, and any routes that are saved come back."""

import json
import os

import networkx as nx
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import certsort
from tests.formats.saving import SHAPES, delimited, repacked, workbook

TIMES = int(os.environ.get("CERTSORT_TEST_FUZZ_TIMES", "1"))


def examples(count):
    return settings(
        max_examples=count * TIMES,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


HEADINGS = "origin,to,from,route,via,via 2,hub,origin hub,stop,id,commodity,order,seq,leg,facility,capacity,type,s,t,,x"
CELLS = "A,B,H,Hub 1,1,2,3,²,,,-,A>B,A>H>B,A|B;H,[A],[],['A' 'B'],(A),['\\x'],#N/A,Total,# x,a b,\",\n,--,é,\0,from"
TABLES = st.builds(
    lambda top, header, rows: [*top, header, *(row[: len(header)] for row in rows)],
    st.lists(st.lists(st.sampled_from((HEADINGS + CELLS).split(",")), max_size=3), max_size=1),
    st.lists(st.sampled_from(HEADINGS.split(",")), min_size=1, max_size=5),
    st.lists(
        st.lists(st.sampled_from(CELLS.split(",")[:7]) | st.sampled_from(CELLS.split(",")), min_size=5), max_size=4
    ),
)
ROLES = st.sampled_from(["origin", "destination", "route", "via", "commodity", "order", "facility", "ignore"])
OPTIONS = st.just({}) | st.fixed_dictionaries(
    {},
    optional={
        "header": st.just(False),
        "delimiter": st.sampled_from([",", ";", "space", "none", "", '"']),
        "stop_separator": st.sampled_from([" ", ",", ">"]),
        "encoding": st.sampled_from(["utf-16", "cp1251", "hex", "idna"]),
        "columns": st.dictionaries(ROLES, st.sampled_from(["#1", "#2", "#9", "x", "hub", "to"]), max_size=3),
        "network": st.just(nx.complete_graph("ABH123")),
    },
)
PIECES = [*(mark.encode() for mark in [*'",;\t\r\n>[]{}<&\\0 ', "sep=", "é", "null", "1e999"]), b"\xff", b"\0", b""]
EDITS = st.lists(st.tuples(st.integers(0, 9999), st.integers(0, 4), st.sampled_from(PIECES)), min_size=1, max_size=4)
GRAPH = nx.DiGraph([("A", "H"), ("H", "B")])
BOOK = workbook(lambda sheet: sheet.merge_cells("A2:A3"), S=[*SHAPES["columns"], [1, 2.5, True, "B", "=A1"]])


def damaged(data, edits):
    for place, length, piece in edits:
        place %= len(data) + 1
        data = data[:place] + piece + data[place + length :]
    return data


def require_valid_or_refused(folder, content, **options):
    try:
        instance = folder.read(content, **options)
    except certsort.BadInput as error:
        assert str(error).startswith(("routes.csv", "part", "--")) and "\n" not in str(error)
    else:
        assert certsort.Instance.from_dict(json.loads(json.dumps(instance.to_dict()))) == instance
        assert all(instance.facilities)


@examples(500)
@given(rows=TABLES, delimiter=st.sampled_from(",;\t"), options=OPTIONS)
def test_any_table_is_read_or_refused(folder, rows, delimiter, options):
    require_valid_or_refused(folder, delimited(rows, delimiter=delimiter), **options)


@examples(150)
@given(rows=TABLES, part=st.sampled_from(["network", "capacities"]), header=st.booleans())
def test_any_table_of_edges_or_capacities_is_read_or_refused(folder, rows, part, header):
    require_valid_or_refused(folder, "route\nA>B", header=header, **{part: folder.save("part", delimited(rows))})


@examples(250)
@given(shape=st.sampled_from(list(SHAPES)), encoding=st.sampled_from(["utf-8", "utf-16", "cp1252"]), edits=EDITS)
def test_a_damaged_text_file_is_read_or_refused(folder, shape, encoding, edits):
    require_valid_or_refused(folder, damaged(delimited(SHAPES[shape]).encode(encoding), edits))


@examples(100)
@given(content=st.binary(), options=OPTIONS)
def test_any_bytes_are_read_or_refused(folder, content, options):
    require_valid_or_refused(folder, content, **options)


@examples(80)
@given(part=st.sampled_from([None, "xl/worksheets/sheet1.xml", "xl/workbook.xml"]), edits=EDITS)
def test_a_damaged_workbook_is_read_or_refused(folder, part, edits):
    require_valid_or_refused(
        folder, repacked(BOOK, lambda xml: damaged(xml, edits), part) if part else damaged(BOOK, edits)
    )


NETWORKS = [
    *("\n".join(write(GRAPH)) for write in (nx.generate_graphml, nx.generate_gml)),
    '<gexf><graph defaultedgetype="directed"><node id="A" label="A"/><edge source="A" target="B"/></graph></gexf>',
    json.dumps(nx.node_link_data(GRAPH, edges="links")),
    "<NUMBER OF LINKS> 2\n<END OF METADATA>\n~ from to\n1 2 5 ;\n2 3 5 ;",
    ",A,H,B\nA,0,1,0\nH,0,0,1\nB,0,0,0",
]
FLOWS = [
    "shipment,time,facility\nk,02/03/2024 9:00 PM,B\nk,01/03/2024 22:00,H\nk,01/03/2024 10:00,A",
    "shipment,made,event,city,state\nk,3,Delivered,B,OR\nk,2,Sorted,H,TN\nj,1,x,A,MA\nj,2,y,H,TX",
    "trip,from,to,date,time\nk,H,B,2024-03-02,01:30\nk,A,H,2024-03-01,21:00",
    ",A,h,B,Note,Total\nA,0,5.5,7,x,12.5\nH,4,0,2,,6\nB,3,6,0,,9",
    "B,H,A,\n7,5,0,A\n2,0,4,H\n0,6,3,B",
    "<TOTAL OD FLOW> 9\n<END OF METADATA>\nOrigin 1\n 2 : 4.0; 3 : 5.0;",
]


@examples(250)
@given(text=st.sampled_from(FLOWS), edits=EDITS)
def test_a_damaged_log_or_matrix_is_read_or_refused(folder, text, edits):
    require_valid_or_refused(folder, damaged(text.encode(), edits), network=nx.complete_graph("ABH123"))


@examples(250)
@given(text=st.sampled_from(NETWORKS), edits=EDITS)
def test_a_damaged_graph_is_read_or_refused(folder, text, edits):
    require_valid_or_refused(folder, "from,to\nA,B", network=folder.save("part", damaged(text.encode(), edits)))


NAMES = st.sampled_from(["NA", "007", "7", "Hub 1", "s", "t", "=A1", "null", "source"]) | st.from_regex(
    r"[A-Za-z0-9ö東]([A-Za-z0-9ö東 ,.'\"/&:-]{0,6}[A-Za-z0-9.])?", fullmatch=True
)


@examples(150)
@given(
    routes=st.lists(
        st.lists(NAMES, min_size=2, max_size=4, unique=True).map(tuple), min_size=1, max_size=4, unique=True
    ),
    shape=st.sampled_from([" > ", "->", "→", "|", ";", "list", "columns", "rows"]),
    delimiter=st.sampled_from(",;\t"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_saved_routes_come_back_as_typed(folder, routes, shape, delimiter, encoding):
    if shape == "columns":
        rows = [["origin", "via 1", "via 2", "destination"], *([*r[:-1], *[""] * (4 - len(r)), r[-1]] for r in routes)]
    elif shape == "rows":
        rows = [["commodity", "order", "facility"]]
        rows += [[k, order, stop] for k, route in enumerate(routes) for order, stop in enumerate(route)]
    else:
        rows = [["route", "kg"], *([repr(list(r)) if shape == "list" else shape.join(r), 1] for r in routes)]
    instance = folder.read(delimited(rows, delimiter=delimiter).encode(encoding))
    assert [commodity.route for commodity in instance.commodities] == routes
