"""The forms in which a plan comes."""

import gzip
import json
import os
import random
import warnings
from itertools import pairwise

import networkx as nx
import openpyxl
import pytest

import certsort
from certsort.formats.lanes.given import given_plan
from tests import oracle
from tests.exchange.helpers import routed, solvable
from tests.formats.test_plans import NAMES

HUB = certsort.Instance.from_dict(routed(("Ayr", "Hub", "Ely"), ("Ayr", "Hub", "Rye")))
LANES = {("Ayr", "Hub"), ("Hub", "Ely"), ("Hub", "Rye")}


def read(tmp_path, text, name="plan.csv"):
    (tmp_path / name).write_bytes(text.replace("/", "\n").encode() if isinstance(text, str) else text)
    notes = []
    return given_plan(HUB, tmp_path / name, notes.append).lanes, " ".join(notes)


@pytest.mark.parametrize(
    "text",
    [
        "from,to/Ayr,Hub/Hub,Ely/Hub,Rye/Hub,Rye",
        "Ayr,Hub/Hub,Ely/Hub,Rye",
        "Ayr Hub/Hub Ely/Hub Rye",
        "Ayr Hub {}/Hub Ely {'weight': 2}/Hub Rye {}",
        "to from/Hub Ayr/Ely Hub/Rye Hub",
        "Ayr -> Hub/Hub -> Ely/Hub > Rye",
        "To;From;Parcels/Hub;Ayr;12,5/Ely;Hub;7/Rye;Hub;3",
        "Sort plan, spring//Facility\tBag for/Ayr\tHub/Hub\tEly/Hub\tRye/",
        'facility,bags for/Ayr,Hub/Hub,"Ely, Rye"/Ely,',
        ",i,j,value/0,Ayr,Hub,0.99999999/1,Ayr,Ely,-0.0/2,Hub,Ely,1.0/3,Hub,Rye,1/4,Ayr,Rye,1e-9",
        "origin,destination,closed/Ayr,Hub,no/Ayr,Ely,yes/Hub,Ely,/Hub,Rye,no",
        ",Ayr,Hub,Ely,Rye/Ayr,,x,,/Hub,0,0,1,1",
        "facility,Hub,Ely,Rye,/Ayr,1,-,-,/Hub,-,1,1,",
        "facility,region,Hub,Ely,Rye,Total/Ayr,north,1,0,0,1/Hub,south,0,1,1,2",
        "facility,destination,bag for/Ayr,*,Hub/Hub,Ely,Ely/Hub,Rye,Rye",
    ],
)
def test_tables_as_people_save_them(tmp_path, text):
    assert read(tmp_path, text) == (LANES, "")


@pytest.mark.parametrize(
    "value",
    [
        sorted(LANES),
        {"lanes": sorted(LANES)},
        {"Ayr": ["Hub"], "Hub": ["Ely", "Rye"]},
        [{"from": tail, "to": head} for tail, head in sorted(LANES)],
        [{"i": tail, "j": head, "value": float((tail, head) in LANES)} for tail, head in [*LANES, ("Ayr", "Ely")]],
        [{"from": tail, "to": head, "closed": (tail, head) not in LANES} for tail, head in [*LANES, ("Ayr", "Ely")]],
        nx.node_link_data(nx.DiGraph(sorted(LANES)), edges="links"),
    ],
)
def test_json(tmp_path, value):
    assert read(tmp_path, gzip.compress(json.dumps(value).encode()), "plan.json.gz") == (LANES, "")


def test_pairs_as_python_prints_them(tmp_path):
    assert read(tmp_path, f"{LANES}", "plan.txt") == read(tmp_path, f"{sorted(LANES)}/", "plan.txt") == (LANES, "")


def test_a_mips_values_by_pair(tmp_path):
    values = dict.fromkeys(LANES, 0.9999999) | {("Ayr", "Ely"): -0.0}
    assert given_plan(HUB, values, print).lanes == read(tmp_path, f"{values}", "plan.txt")[0] == LANES
    with pytest.raises(certsort.BadInput, match=r"Ayr.*Rye.*'0\.5' is neither 1 nor 0"):
        given_plan(HUB, values | {("Ayr", "Rye"): 0.5}, print)


def test_a_misspelt_column_of_a_matrix_keeps_its_lanes_for_the_audit(tmp_path):
    assert read(tmp_path, ",Hub,Ely,Rie/Ayr,1,,/Hub,,1,1")[0] == {("Ayr", "Hub"), ("Hub", "Ely"), ("Hub", "Rie")}


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (",Hub,Ely,Rye/Ayr,1,0,0/Hub,0,1,1/Total,1,1,1", "'Total' starts a total"),
        ("von,nach/Ayr,Hub/Hub,Ely/Hub,Rye", "from 'von' to 'nach'"),
        ("facility,destination,source/Ayr,Hub,/Hub,Ely,Ayr/Hub,Rye,", "from 'facility' to 'destination'"),
        ("Ayr,Hub,1/Ayr,Ely,0/Hub,Ely,1/Hub,Rye,1", "is taken to say which lanes are open"),
        ("from,to,night/Ayr,Hub,1/Hub,Ely,0/Hub,Rye,1", "if 'night' says which are open"),
    ],
)
def test_a_guess_is_named(tmp_path, text, note):
    lanes, notes = read(tmp_path, text)
    assert lanes == LANES and note in notes


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        ("", "plan.csv", "empty"),
        ("a,b/1,2", "plan.csv", "no two columns hold the instance's facilities"),
        ("from,to/Ayr,Hub/Hub,", "plan.csv", "row 3"),
        ("from,to,value/Ayr,Hub,0.5", "plan.csv", "row 2: '0.5' under 'value' is neither 1 nor 0"),
        (",Hub,Ely,Rye/Ayr,1,0,0/Hub,0,0.5,1", "plan.csv", "row 3: '0.5' under 'Ely' is neither 1 nor 0"),
        ('[{"from": "Ayr", "to": "Hub", "open": 0.5}]', "plan.json", r"lanes\[0\].*open.*neither 1 nor 0"),
        ("facility,change,bag for/Ayr,open,Hub", "plan.csv", "changes, not a whole plan"),
        ('[["Ayr", "Hub"],', "plan.json", "line 1, column 17"),
        ('[["Ayr"]]', "plan.json", r"lanes\[0\]"),
        (json.dumps(HUB.to_dict()), "plan.json", "this is an instance"),
    ],
)
def test_what_is_no_plan_is_refused_with_its_place(tmp_path, text, name, cause):
    with pytest.raises(certsort.BadInput, match=f"{name}.*{cause}"):
        read(tmp_path, text, name)


def test_of_several_sheets_the_one_called_plan_is_read(tmp_path):
    book = openpyxl.Workbook()
    for sheet, lanes in ((book.active, [("Ayr", "Ely")]), (book.create_sheet("May"), sorted(LANES))):
        for row in [("from", "to"), *lanes]:
            sheet.append(row)
    book.save(path := tmp_path / "plan.xlsx")
    with pytest.raises(certsort.BadInput, match="could each hold the plan"):
        given_plan(HUB, path, print)
    book["May"].title = "Plan for May"
    book.save(path)
    assert given_plan(HUB, path, print).lanes == LANES


@pytest.mark.parametrize("problem", oracle.PROBLEMS)
def test_every_plan_file_that_we_write_certifies_again_whatever_the_names(tmp_path, problem):
    rng = random.Random(0)
    for data, target in solvable(problem, 12):
        text = json.dumps(data)
        for number, name in enumerate(rng.sample([*NAMES, "Total", "to", "0", "1", "a > b", "any", "# 3"], 6)):
            text = text.replace(f'"v{number}"', json.dumps(name))
        data = json.loads(text)
        result = certsort.solve(data, "exhaustive")
        for suffix in ("csv", "xlsx", "graphml", "csv.gz"):
            certsort.write_plan(data, result, path := tmp_path / f"plan.{suffix}")
            with warnings.catch_warnings(action="error", category=certsort.InputWarning):
                again = certsort.certify(data, path)
            assert again.upper == target and again.notes[-1] == "no lane is idle"
            assert again.certificate["plan"]["lanes"] == result.certificate["plan"]["lanes"]


PIECES = [
    *"aB0179 _'\"=-+@#>|;,.\\\t\n\r\0\x1f\x85\xa0\u200b\u2028\ufeff\ud800é東📦",
    "e\u0301",
    "_x0041_",
    "_x005F",
    "&amp;",
]
PIECES += ["", "--", "```", "sep=", '="', "#N/A", "total", "any", "*", "facility", "bag for", "TRUE", "1e5", " > "]


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "graphml"])
def test_any_name_that_we_write_is_read_back_the_same(tmp_path, suffix):
    rng, path, same = random.Random(suffix), tmp_path / f"plan.{suffix}", 0
    for _ in range(int(os.environ.get("ROUNDS", 30))):
        names = list(dict.fromkeys("".join(rng.choices(PIECES, k=rng.randint(1, 3))) for _ in range(7)))
        if len(names) < 5:
            continue
        source, left, right, *ends = names  # parcels for the first end part by their routes
        routes = [[source, left, ends[0]], [source, right, ends[0]], *([left, right, end] for end in ends[1:])]
        instance = certsort.Instance.from_routes(routes)
        lanes = {lane for route in routes for lane in pairwise(route)}
        try:
            certsort.write_plan(instance, certsort.certify(instance, lanes), path)
        except certsort.BadInput as error:
            assert "cannot be told" in str(error)
            continue
        plan = given_plan(instance, path, pytest.fail)
        assert plan.lanes == lanes, ascii(names)
        if plan.rules:  # each parcel takes the first rule that fits it
            for route in routes:
                ways = ("", " > ".join(route))
                fit = (r for r in plan.rules.values() if r[:2] == (route[0], route[-1]) and r.route in ways)
                assert next(fit).bag_for == route[1], ascii(names)
        same += 1
    assert same >= 10
