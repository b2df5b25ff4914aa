"""The plan as a table and as GraphML."""

import csv
import random
import zipfile
from itertools import pairwise

import networkx as nx
import openpyxl
import pytest

import certsort

NAMES = ["=A1", "+1+1", "-2+3", "@SUM(A1)", "'=B2", "#N/A", "007", "-5", "'s-Hertogenbosch", 'Köln; <"&">']


def planned(witnesses, routes=None):
    """An instance, and a certificate whose plan has just these witnesses."""
    commodities = [{"source": r[0], "destination": r[-1], "route": list(r)} for r in routes or witnesses]
    lanes = sorted({lane for witness in witnesses for lane in pairwise(witness)})
    plan = {"lanes": list(map(list, lanes)), "witnesses": list(map(list, witnesses))}
    certificate = {"version": 1, "problem": "md-spp", "target": 99, "answer": "yes", "plan": plan}
    return {"problem": "md-spp", "commodities": commodities}, certificate


def rows_of(path):
    if path.suffix == ".xlsx":
        return [[cell or "" for cell in row] for row in openpyxl.load_workbook(path)["plan"].values]
    with open(path, newline="", encoding="utf-8-sig") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_the_source_is_given_only_where_it_matters(tmp_path, name):
    certsort.write_plan(*planned(["AHZ", "BHZ", "CHGZ"], ["AHGZ", "BHZ", "CHGZ"]), tmp_path / name)
    assert rows_of(tmp_path / name) == [
        ["facility", "destination", "source", "bag for"],
        ["A", "Z", "", "H"],
        ["B", "Z", "", "H"],
        ["C", "Z", "", "H"],
        ["G", "Z", "", "Z"],
        ["H", "Z", "C", "G"],
        ["H", "Z", "", "Z"],
    ]


@pytest.mark.parametrize("seed", range(30))
def test_a_parcel_that_follows_the_table_arrives_along_its_route(tmp_path, seed):
    rng = random.Random(seed)
    routes = sorted({"".join(rng.sample("ABCDE", rng.randint(1, 5))) for _ in range(25)})
    witnesses = ["".join(stop for stop in r if stop in (r[0], r[-1]) or rng.random() < 0.8) for r in routes]
    certsort.write_plan(*planned(witnesses, routes), tmp_path / "plan.csv")
    header, *rows = rows_of(tmp_path / "plan.csv")
    rules = [dict(zip(header, row)) for row in rows]
    for route in routes:
        here = route[0]
        while here != route[-1]:
            parcel = {"facility": here, "destination": route[-1], "source": route[0], "route": " > ".join(route)}
            rule = next(rule for rule in rules if all(rule.get(key, "") in ("", parcel[key]) for key in parcel))
            assert route.index(rule["bag for"]) > route.index(here)
            assert any(here + rule["bag for"] in witness for witness in witnesses)
            here = rule["bag for"]


@pytest.mark.parametrize("path_length", [None, 3])
def test_a_solved_plan_with_chosen_routes_is_written(tmp_path, path_length):
    instance = certsort.from_networkx(
        nx.DiGraph(["AB", "BC"]), [("A", "B"), ("A", "C"), ("C", "C")], path_length=path_length
    )
    certsort.write_plan(instance, certsort.solve(instance, "exhaustive"), tmp_path / "plan.csv")
    assert rows_of(tmp_path / "plan.csv")[1:] == [["A", "B", "", "B"], ["A", "C", "", "B"], ["B", "C", "", "C"]]


def test_a_name_like_a_formula_is_marked_as_text_in_csv(tmp_path):
    certsort.write_plan(*planned([(name, "Z") for name in NAMES]), tmp_path / "plan.csv")
    assert {row[0] for row in rows_of(tmp_path / "plan.csv")[1:]} == {*("'" + name for name in NAMES[:5]), *NAMES[5:]}
    assert (tmp_path / "plan.csv").read_bytes().startswith(b'\xef\xbb\xbf"facility"')


def test_every_name_is_a_text_cell_in_xlsx(tmp_path):
    certsort.write_plan(*planned([("Z", name) for name in [*NAMES, "bell\a"]]), tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert {(c.value, c.data_type) for c in book["plan"]["D"][1:]} == {(name, "s") for name in [*NAMES, "bell\\x07"]}
    assert list(book["sort points"].values)[1] == ("Z", 11)
    with zipfile.ZipFile(tmp_path / "plan.xlsx") as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


def test_networkx_reads_the_graphml_back(tmp_path):
    certsort.write_plan(*planned([("A", "Z", name) for name in NAMES]), tmp_path / "plan.graphml")
    graph = nx.read_graphml(tmp_path / "plan.graphml")
    assert graph.is_directed() and set(graph.edges) == {("A", "Z"), *(("Z", name) for name in NAMES)}
    assert (graph.nodes["Z"]["sort_points"], graph.edges["A", "Z"]["commodities"]) == (10, 10)


def test_only_a_verified_plan_is_written(tmp_path):
    instance, certificate = planned(["AHZ"])
    with pytest.raises(certsort.BadInput, match=r"must end in \.csv"):
        certsort.write_plan(instance, certificate, tmp_path / "plan.pdf")
    with pytest.raises(certsort.BadInput, match="there is no plan"):
        certsort.write_plan(instance, {"answer": "no"}, tmp_path / "plan.csv")
    with pytest.raises(certsort.Rejected):
        certsort.write_plan(instance | {"capacities": {"H": 0}}, certificate, tmp_path / "plan.csv")
    assert list(tmp_path.iterdir()) == []
