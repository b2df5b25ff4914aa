"""DataFrames, open files and compressed files give what the plain file gives."""

import bz2
import gzip
import io
import json
import lzma
from datetime import datetime

import pandas as pd
import polars as pl
import pytest
from click.testing import CliRunner

import certsort
from certsort.cli import cli
from certsort.formats.provenance import volumes_of
from tests.formats.saving import ROUTES, SHAPES, delimited, paths, workbook

pytestmark = pytest.mark.filterwarnings("error::certsort.InputWarning")
libraries = pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame], ids=["pandas", "polars"])


def routes(source, **options):
    return [commodity.route for commodity in certsort.read(source, **options).commodities]


@libraries
@pytest.mark.parametrize("shape", SHAPES)
def test_a_frame_of_each_shape(frame, shape):
    columns = {heading: [cell or None for cell in cells] for heading, *cells in zip(*SHAPES[shape])}
    assert routes(frame(columns)) == ROUTES


@libraries
def test_numbers_lists_and_times_in_a_frame(frame):
    assert routes(frame({"from": [1, 1], "via": [7.0, float("nan")], "to": [2, 3]})) == paths("172 13")
    assert routes(frame({"route": [["A, a", "H"], ["A", "H", "B"]]})) == [("A, a", "H"), ("A", "H", "B")]
    times = [datetime(2024, 3, day, 9) for day in (3, 2, 1)]
    assert routes(frame({"parcel": [5, 5, 5], "time": times, "site": list("BHA")})) == paths("AHB")
    with pytest.raises(certsort.BadInput, match=r"the DataFrame of the flows, row 2: .* has lost digits"):
        certsort.read(frame({"from": [1.0, 2.0**60], "via": [4, 5], "to": [2, 3]}))


@libraries
def test_frames_for_the_network_the_capacities_and_the_plans(frame):
    edges = frame({"from": list("AHH"), "to": list("HBC")})
    instance = certsort.read(
        frame({"origin": list("AA"), "destination": list("BC"), "parcels": [1.5, 2.0]}),
        network=edges,
        capacities=frame({"facility": list("AH"), "chutes": [1, 2], "room": [0, None]}),
        forbidden=frame({"from": ["A"], "to": ["B"]}),
    )
    assert list(instance.edges) == paths("AH HB HC") and list(volumes_of(instance).values()) == [1.5, 2]
    assert (instance.capacities, instance.room, instance.forbidden) == ({"A": 1, "H": 2}, {"A": 0}, (("A", "B"),))
    assert certsort.certify(instance, edges).answer == "yes"
    plain = certsort.Instance.from_routes(paths("AHB AHC"), target=2)
    assert certsort.solve(plain, start=edges).changes.open == ()


def test_an_index_of_pandas_counts_where_it_says_something():
    flows = pd.DataFrame({"origin": list("AAB"), "destination": list("BCC"), "parcels": [1, 2, 3]})
    network, expected = pd.DataFrame({"from": list("AB"), "to": list("BC")}), {"AB": 1, "AC": 2, "BC": 3}
    pivot = flows.pivot(index="origin", columns="destination", values="parcels")
    for form in flows[::-1], flows.groupby(["origin", "destination"]).sum(), pivot:
        volumes = volumes_of(certsort.read(form, network=network))
        assert {item.source + item.destination: volume for item, volume in volumes.items()} == expected
    with pytest.warns(certsort.InputWarning, match="each row is a destination"):
        assert {c[:2] for c in certsort.read(pivot.T, network=network).commodities} == set(paths("AB AC BC"))
    assert routes(pd.DataFrame([[0, 1, 2]]), header=False) == paths("012")


@libraries
def test_labels_are_never_a_route_and_a_first_row_is_never_lost(frame):
    assert routes(frame({"x": ["A"], "y": ["H"], "z": ["B"]}), header=False) == paths("AHB")
    numbered = {"origin": "#1", "via": "#2", "destination": "#3"}
    assert routes(pd.DataFrame([list("AHB"), list("CHD")]), columns=numbered) == paths("AHB CHD")
    with pytest.raises(certsort.BadInput, match="row 1: the column 'via' holds a value of the type bytes"):
        certsort.read(frame({"from": ["A"], "via": [b"H"], "to": ["B"]}))


def test_open_files_and_compressed_files(folder):
    text = delimited(SHAPES["columns"])
    as_json = json.dumps(certsort.read(io.StringIO(text)).to_dict())
    packed = [pack(text.encode()) for pack in (gzip.compress, bz2.compress, lzma.compress)]
    for content in text.encode(), workbook(S=SHAPES["columns"]), as_json.encode(), *packed:
        assert routes(io.BytesIO(content)) == ROUTES
    assert routes(io.StringIO(as_json)) == routes(folder.save("r.csv.xz", packed[2])) == ROUTES
    assert routes(folder.save("i.json.bz2", bz2.compress(as_json.encode()))) == ROUTES
    with open(folder.save("old.csv", text.encode("cp1252")), encoding="cp1252") as file:
        assert routes(file) == ROUTES
    assert certsort.certify(certsort.read(io.StringIO("route\nA>B")), io.StringIO("from,to\nA,B")).upper == 1


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (7, "the flows: expected a file's name, an open file or a DataFrame, not int"),
        (pl.LazyFrame({"route": ["A>B"]}), "a LazyFrame cannot be read"),
        (pd.DataFrame(), "empty"),
        (io.StringIO("{"), "the open file of the flows: not JSON"),
        (io.TextIOWrapper(io.BytesIO(b"\xff"), "utf-8"), "open it with the mode 'rb'"),
        (io.BytesIO(b"\x28\xb5\x2f\xfd..."), "zstd -d"),
    ],
)
def test_what_cannot_be_read_is_bad_input(source, message):
    with pytest.raises(certsort.BadInput, match=message):
        certsort.read(source)


def test_room_comes_with_the_capacities(folder):
    def read(text):
        instance = folder.read("route\nA>H>B", capacities=folder.save("c.csv", text))
        return instance.capacities, instance.room

    assert read("site,chutes,Max extra\nA,1,0\nH,2,\nB,3,unlimited") == ({"A": 1, "H": 2, "B": 3}, {"A": 0, "B": None})
    assert folder.read(workbook(Routes=[["route"], ["A>B"]], Room=[["site", "room"], ["A", 3]])).room == {"A": 3}
    assert read("site;room\nH;4") == ({}, {"H": 4})
    assert read("site,chutes,room\nA,1,B12") == ({"A": 1}, {})
    for cell in "-1", "1.5", "none":
        with pytest.raises(certsort.BadInput, match=r"c\.csv, row 3: the room"):
            read(f"site,chutes,room\nA,1,2\nH,1,{cell}")


def test_volumes_neither_vanish_in_silence_nor_overflow(folder):
    done = CliRunner().invoke(cli, ["convert", folder.save("r.csv", "route,parcels\nA>B,3")])
    assert "r.csv: its volumes are left out" in done.stderr
    assert "row 2: the volume is too large" in folder.refusal("route,parcels\nA>B,1e308\nA>B,1e308")
    assert certsort.solve(folder.read("route,parcels\nA>B>C,1e100\nA>B,5e-324"), prefer="few-sorts").sorts == 2
