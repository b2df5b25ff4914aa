"""Certifying a plan, and the audit of a bad one."""

import json
import random
from collections import Counter
from itertools import permutations
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import certsort
from tests import oracle
from tests.exchange.helpers import chosen, routed, run, save, solvable

HUB = routed("AHX", "AHY", "BHGZ")


def audit_of(data, plan):
    with pytest.raises(certsort.Rejected) as caught:
        certsort.certify(data, plan)
    return caught.value.audit, str(caught.value)


def table(text):
    Path("plan.csv").write_text("facility,destination,source,bag for\n" + text.replace(" ", "\n"))
    return "plan.csv"


@pytest.mark.parametrize("problem", oracle.PROBLEMS)
def test_any_set_of_lanes_is_judged_as_brute_force_judges_it(problem):
    rng, seen = random.Random(1), Counter()
    for data, _ in solvable(problem, 120):
        names = certsort.Instance.from_dict(data).facilities
        allowed = {pair for pair in permutations(names, 2) if oracle.simple_paths(data["edges"], *pair)}
        lanes = {pair for pair in permutations(names, 2) if rng.random() < (0.75 if pair in allowed else 0.02)}
        ways = {
            (c["source"], c["destination"], *c.get("route", ())): oracle.witnesses(data, c) for c in data["commodities"]
        }
        unserved = {key for key in ways if not any(way <= lanes for way in ways[key])}
        used, capacities = Counter(tail for tail, _ in lanes), data.get("capacities", {})
        over = {name for name, most in capacities.items() if most is not None and used[name] > most}
        seen[bad := bool(unserved or over or lanes - allowed)] += 1
        if bad:
            audit, _ = audit_of(data, lanes)
            assert {(c["source"], c["destination"], *c.get("route", ())) for c in audit["unserved"]} == unserved
            assert {tuple(fault["lane"]) for fault in audit["forbidden"]} == lanes - allowed
            assert {fault["facility"] for fault in audit["over"]} == over
        else:
            result = certsort.certify(data, lanes)
            met = max((used[name] for name in used if name not in capacities), default=0)
            assert (result.answer, result.upper, result.target) == ("yes", met, met)
            assert certsort.check(data, result.certificate).answer == "yes"
            assert set(map(tuple, result.certificate["plan"]["lanes"])) == lanes
    assert min(seen[True], seen[False]) > 15


def test_every_fault_is_named_with_its_place():
    _, message = audit_of(HUB | {"target": 2}, [*map(tuple, ["AH", "HX", "BH", "HG", "HB", "GG"]), ("g", "Z")])
    assert message.splitlines() == [
        "2 flows are not served; 3 lanes are not allowed; 1 facility is over its limit",
        "flows that are not served (2):",
        "  A > H > Y: stuck at H, which has no lane for Y",
        "  B > H > G > Z: stuck at G, which has no lane for Z",
        "lanes that the network does not allow (3):",
        "  G > G: a facility does not bag for itself",
        "  H > B: no path of the network leads there",
        "  g > Z: the instance has no facility 'g' (there is a 'G')",
        "facilities over their limit (1):",
        "  H has 3 lanes, and its limit is 2",
    ]


def test_a_parcel_with_a_free_route_is_stuck_nearest_to_its_destination():
    edges = ["AB", "BC", "CD", "AE", "EF", "FG", "GD"]
    audit, _ = audit_of(chosen(edges, ["AD", "DA"]), map(tuple, ["AE", "AC"]))
    assert [(flow["way"], flow["cause"]) for flow in audit["unserved"]] == [
        (["A", "C"], "no lane"),
        (["D"], "out of reach"),
    ]
    _, message = audit_of(chosen(edges, ["AD"], 3), map(tuple, ["AE", "ED"]))
    assert "stuck at A, which has no lane that brings it nearer within the path length of 3" in message


def test_a_good_plan_shows_its_busiest_facilities_and_idle_lanes():
    result = certsort.certify(HUB, map(tuple, ["AH", "HX", "HY", "BZ", "HG"]))
    assert (result.upper, result.sorts) == (3, pytest.approx(5 / 3))
    assert result.notes == (
        "the plan has 5 lanes; the busiest: H 3, A 1, B 1",
        "idle lanes, which no parcel needs (1):",
        "  H > G",
    )


@pytest.mark.parametrize(
    ("data", "rows", "cause", "row"),
    [
        (routed("AHX", "AHY"), "A,X,,H H,X,,X H,Y,,Y", "no row", None),
        (routed("AHX", "AHY"), "A,X,,H A,Y,,H H,X,,X H,Y,A,X H,Y,,Y", "off route", 5),
        (routed("AHX", "AGX", "AG", "GX"), "A,X,,H A,G,,G H,X,,X G,X,,X", "off route", 2),
        (chosen(["AB", "BA", "BC"], ["AC", "BA"]), "A,C,,B B,C,,A B,A,,A B,C,,C", "circle", 3),
        (chosen(["AB", "BC", "AC"], ["AC"], 1), "A,C,,B B,C,,C A,B,,C", "too long", None),
    ],
)
def test_a_table_can_misroute_a_parcel_though_its_lanes_are_fine(data, rows, cause, row):
    audit, message = audit_of(data, table(rows))
    assert [(flow["cause"], flow["row"]) for flow in audit["misrouted"]] == [(cause, row)]
    assert message.startswith("1 flow is misrouted\n")
    assert certsort.certify(data, [(line[0], line[-1]) for line in rows.split()]).answer == "yes"


def test_a_tables_own_ways_are_the_witnesses_and_an_empty_destination_fits_any():
    result = certsort.certify(routed("AHX", "AHY"), table("A,Y,,H A,,,H A,X,,X H,X,,X H,Y,,Y"))
    assert sorted(map("".join, result.certificate["plan"]["witnesses"])) == ["AHX", "AHY"]
    assert result.notes[-1] == "  A > X"


def test_plans_in_pythons_own_forms():
    data = routed((1, 2, 3), (1, 2))
    pairs = [(1, 2), (2, 3)]
    result = certsort.certify(data, pairs)
    forms = [np.array(pairs), nx.DiGraph(pairs), nx.DiGraph(pairs).edges, {1: [2], 2: {3}}, result, result.certificate]
    assert all(certsort.certify(data, form).certificate == result.certificate for form in forms)
    for wrong in (None, 7, ["12"], [(1, 2, 3)], {1: 2}, data):
        with pytest.raises(certsort.BadInput):
            certsort.certify(data, wrong)


def test_the_command_writes_a_certificate_only_for_a_good_plan():
    save(HUB)
    save([list(lane) for lane in ["AH", "HX", "HY", "BZ"]], "lanes.json")
    done = run("certify in.json lanes.json -o good.json --json")
    assert (done.exit_code, json.loads(done.stdout)["upper"]) == (0, 2)
    assert run("check in.json good.json").exit_code == 0
    done = run("certify in.json lanes.json -o bad.json --json --target 1")
    assert (done.exit_code, json.loads(done.stdout)["answer"]) == (1, "rejected") and not Path("bad.json").exists()
    assert json.loads(done.stdout)["audit"]["over"] == [{"facility": "H", "lanes": 2, "limit": 1}]
    assert run("certify in.json lanes.json -o lanes.json").exit_code == 2


def test_long_lists_are_cut_unless_all_is_asked_for():
    save(routed(*(("s", f"t{number}") for number in range(30))))
    save([], "lanes.json")
    assert "and 20 more" in run("certify in.json lanes.json").stderr
    assert run("certify in.json lanes.json --all").stderr.count("stuck at s") == 30
