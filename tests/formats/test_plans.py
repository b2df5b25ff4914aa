"""The plan as a table and as GraphML."""

import csv
import os
import random
import zipfile
from dataclasses import replace
from itertools import pairwise, permutations, product

import networkx as nx
import openpyxl
import pytest

import certsort
from certsort.formats.lanes.records import PlanTables
from tests import oracle

SCALE = int(os.environ.get("CERTSORT_TEST_SCALE", "1"))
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
    certsort.write_plan(*planned(["AHFZ", "BHFZ", "CHGZ"]), tmp_path / name)
    assert rows_of(tmp_path / name)[0] == ["facility", "destination", "source", "bag for"]
    assert rows_of(tmp_path / name)[-3:] == [["G", "Z", "", "Z"], ["H", "Z", "C", "G"], ["H", "Z", "", "F"]]


def random_plan(rng, problem):
    """Any witnesses to one destination, with each commodity's other witnesses in the lanes that those take."""
    edges = [pair for pair in permutations("ABCDEZ", 2) if rng.random() < (0.6 if pair[0] < pair[1] else 0.1)]
    data = {"problem": problem, "edges": edges, "commodities": []} | ({"path_length": 3} if "pl" in problem else {})
    plan = {"witnesses": [], "base_paths": []}
    for source in "ABCD":
        if paths := [p for p in oracle.simple_paths(edges, source, "Z") if len(p) <= data.get("path_length", 9) + 1]:
            path = rng.choice(paths)
            route = {"route": path} if problem == "md-spp" else {}
            data["commodities"].append({"source": source, "destination": "Z", **route})
            plan["witnesses"].append([stop for stop in path if stop in (source, "Z") or rng.random() < 0.85])
            plan["base_paths"].append(path)
    lanes = {lane for witness in plan["witnesses"] for lane in pairwise(witness)}
    plan = {key: part for key, part in plan.items() if key == "witnesses" or "pl" in problem} | {"lanes": sorted(lanes)}
    options = [[way for way in oracle.witnesses(data, commodity) if way <= lanes] for commodity in data["commodities"]]
    return data, plan, options


@pytest.mark.parametrize("problem", oracle.PROBLEMS)
def test_rules_go_by_destination_alone_whenever_the_lanes_allow_it(problem):
    rng, mended, impossible = random.Random(problem), 0, 0
    for _ in range(300 * SCALE):
        data, plan, options = random_plan(rng, problem)
        certificate = {"version": 1, "problem": problem, "target": 9, "answer": "yes", "plan": plan}
        possible = any(len(dict(lanes := set().union(*ways))) == len(lanes) for ways in product(*options))
        rules = PlanTables(certsort.Instance.from_dict(data), certificate).rules()
        assert possible == (not any(rule[2] for rule in rules[1:])), (data, plan)
        mended += possible and len(dict(plan["lanes"])) < len(plan["lanes"])
        impossible += not possible
    assert mended > 40 and (impossible > 3 or problem != "md-spp")


def test_the_workbook_has_the_volume_of_each_lane_and_the_sort_points_of_each_facility(tmp_path):
    (tmp_path / "flows.csv").write_text("route,parcels\nA > H > X,0.1\nA > H > Y,0.2\nB > H > X,1000\n")
    instance = replace(certsort.read(tmp_path / "flows.csv"), capacities={"H": None, "B": 3}, required=(("B", "Y"),))
    certificate = planned(["AHX", "AHY", "BHX"])[1] | {"target": 1}
    certificate["plan"]["lanes"].append(["B", "Y"])
    certsort.write_plan(instance, certificate, tmp_path / "plan.xlsx")
    book = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx")}
    assert list(book) == ["plan", "lanes", "sort points"]
    assert book["lanes"] == [
        ("facility", "bag for", "flows", "volume", "locked"),
        ("A", "H", 2, 0.3, None),
        ("B", "H", 1, 1000, None),
        ("B", "Y", 0, 0, "yes"),
        ("H", "X", 2, 1000.1, None),
        ("H", "Y", 1, 0.2, None),
    ]
    assert book["sort points"][:4] == [
        ("facility", "has", "uses", "spare", "to add"),
        ("B", 3, 2, 1, 0),
        ("H", "unlimited", 2, "unlimited", 0),
        ("A", 1, 1, 0, 0),
    ]
    certsort.write_plan(instance, certificate, tmp_path / "plan.csv")
    for name in "plan.xlsx", "plan.csv":  # each holds the required lane, which no parcel takes
        assert certsort.certify(instance, tmp_path / name).answer == "yes"


@pytest.mark.parametrize("path_length", [None, 3])
def test_chosen_routes_are_listed(path_length):
    network = nx.DiGraph(["AB", "BC", "CD"])
    instance = certsort.from_networkx(network, [("A", "C"), ("A", "D")], path_length=path_length)
    assert PlanTables(instance, certsort.certify(instance, [("A", "C"), ("C", "D")])).all()["routes"] == [
        ("source", "destination", "route", "sorted at"),
        ("A", "C", "A > B > C", "A"),
        ("A", "D", "A > B > C > D", "A > C"),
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
    assert list(book["sort points"].values)[1] == ("Z", 99, 11, 88, 0)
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
