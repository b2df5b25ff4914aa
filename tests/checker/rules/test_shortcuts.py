"""The rules of version 2, on cases that are worked out on paper."""

import pytest

from tests import oracle
from tests.checker.builders import (
    ANY_LENGTH,
    BYPASS,
    arrivals,
    cases,
    counting,
    cut,
    free,
    lists,
    merge,
    no,
    no2,
    pool,
    refusal,
    resolution,
    routed,
    split,
    ties,
    verdict,
)
from tests.checker.provers import formula
from tests.checker.shortcuts import after


def fork(**capacities):
    """Its least target is 2."""
    return free("sh ha hb", "sa sb", capacities=capacities)


def by_arrivals(data, *blockers, target=1):
    return no2(data, target, counting(*blockers))


BOTH = counting(cut(0, "s"), cut(1, "s"))
ASB = ties("asb")
# To t, s has time for one of x and y, and not for both.
HURRY = free("sx sy xy xt yt", "st", path_length=2)
# With no lane from s to t or y, a parcel gets to y only through x: one edge too late to go on through z.
LATE = free("sx xy sy yz zt yt", "st", path_length=3, capacities={"y": 0, "x": 0, "z": 0})
TWINS = free("sx sy sz xa xb ya yb za zb", "sa sb")
PAIR = routed("ab ac")

GOOD = {
    "parcels that cannot part": no2(fork(), 1, ASB),
    "ties on given routes": no2(routed("sha shb"), 1, ASB),
    "ties with a path length": no2(fork() | {"problem": "md-rspp-pl", "path_length": 2}, 1, ASB),
    "ties with any limit at the goal, and off its way": no2(fork(a=None, b=5), 1, ASB),
    "ties by capacities alone": no2(fork(s=1, h=0), None, ASB),
    "ties past a goal with no sort point": no2(free("sa ab", "sa sb", capacities={"a": 0}), 1, ASB),
    "ties to a dead end": no2(free("sb ba", "sa sb", capacities={"b": 0}), 1, ASB),
    "ties past the goal at target 0": no2(free("sa ab", "sa sb"), 0, ASB),
    "ties to a dead end at target 0": no2(free("sb ba", "sa sb"), 0, ASB),
    "ties once a step has dropped the edges off the routes": no2(
        PAIR | {"edges": lists("ab ac bc")}, 1, ties("bac"), BYPASS
    ),
    "ties in a circle": no2(free("st ts ta", "sa st ts"), 1, ties("asts")),
    "ties through several flows": no2(free("sa sm tm ma tb", "sa sm tm tb"), 1, ties("asmtb")),
    "a tie that no path follows": no2(free("ab", "ba"), None, ties("ab")),
    "ties under a split": no2(fork(), 1, split("sh", 0, ASB, ASB)),
    "arrivals at the source alone": by_arrivals(HURRY, arrivals(0, s=0), target=0),
    "arrivals too far from the destination": by_arrivals(free("ab bc", "ac", path_length=1), arrivals(0, a=0)),
    "arrivals under a split": no2(
        HURRY, 0, split("st", 0, *[counting(arrivals(0, s=0, x=1), split_weights=[0])] * 2), BYPASS
    ),
    "a bypass": no2(fork(), 1, BOTH, BYPASS),
    "a bypass on routes": no2(routed("sha shb"), 1, BOTH, BYPASS),
    "any length, and a bypass": no2(fork() | {"problem": "md-rspp-pl", "path_length": 2}, 1, BOTH, ANY_LENGTH, BYPASS),
    "a merge": no2(free("sa sb sx sy", "sa sb"), 1, BOTH, merge("xy")),
    "a pool, and a bypass": no2(TWINS, 1, BOTH, pool("x y z"), BYPASS),
    "a pool where a capacity equals the target": no2(TWINS | {"capacities": {"z": 1}}, 1, BOTH, pool("x y z"), BYPASS),
    "steps before a split": no2(fork(), 1, split("sh", 0, ASB, BOTH | {"split_weights": [0]}), BYPASS),
    "steps that change nothing": no2(free("sa sb", "sa sb"), 1, BOTH, merge(""), pool("")),
    "an order of lanes": no2(PAIR, 1, resolution("9 0 2 1 4 3 5 6 0") | {"order": lists("ac xy ac")}),
}
ARRIVALS = "proof: blockers[0]: the arrivals must give 0 for the source of the commodity 's' > 't', and leave out its "
SUPPLY = "proof: the blockers demand {}, and the sort points can supply {}"
LEADS = "proof: the chain ends at {!r}, which a plan may lead to the goal"
WIDE = "proof: {!r} reaches the goal, and has more than one sort point"
UNLIKE = "steps[0]: the blocks differ in their sizes or their sort points"
OLD = "{} needs version 2, and the certificate has version 1"
BAD = {
    "ties at target 2": (no2(fork(), 2, ASB), WIDE.format("h")),
    "ties through a capacity of 2": (no2(fork(h=2), 1, ASB), WIDE.format("h")),
    "ties from a flexible source": (no2(fork(s=None), 1, ASB), WIDE.format("s")),
    "a tie without a commodity": (no2(free("sa sb", "sa"), 1, ASB), "proof: no commodity ties 's' > 'b'"),
    "a tie to a facility past the goal": (no2(free("sa ab", "sa sb"), 1, ASB), "proof: no commodity ties 's' > 'b'"),
    "a tie to the goal, which has no sort point": (
        no2(free("sa", "sa", capacities={"a": 0}), 1, ties("asa")),
        "proof: no commodity ties 's' > 'a'",
    ),
    "ties to a facility on the way": (no2(free("sb ba", "sa sb"), 1, ASB), LEADS.format("b")),
    "ties there and back": (no2(free("st ta", "sa st"), 1, ties("asts")), LEADS.format("s")),
    "a tie that stays": (no2(free("sa", "sa ss"), 1, ties("ass")), LEADS.format("s")),
    "a goal alone": (no2(free("sa", "sa", capacities={"a": 0}), 1, ties("a")), LEADS.format("a")),
    "no chain": (no2(fork(), 1, ties("")), "proof: chain: expected a list of facilities, not []"),
    "a key beside the chain": (no2(fork(), 1, ASB | {"x": 1}), "proof: unknown key 'x'; the keys here are rule, chain"),
    "arrivals with no path length": (
        by_arrivals(fork(), arrivals(0, s=0)),
        "proof: blockers[0]: arrivals need a path length",
    ),
    "arrivals after any length": (
        no2(HURRY, 0, counting(arrivals(0, s=0)), ANY_LENGTH),
        "proof: blockers[0]: arrivals need a path length",
    ),
    "arrivals without the source": (by_arrivals(HURRY, arrivals(0, x=0)), ARRIVALS + "destination"),
    "arrivals that start late": (by_arrivals(HURRY, arrivals(0, s=1)), ARRIVALS + "destination"),
    "arrivals with the destination": (by_arrivals(HURRY, arrivals(0, s=0, t=0)), ARRIVALS + "destination"),
    "an arrival before the start": (
        by_arrivals(HURRY, arrivals(0, s=0, x=-1)),
        "proof: blockers[0]: arrivals: 'x': expected a whole number of at least 0, not -1",
    ),
    "arrivals that a parcel can beat": (
        by_arrivals(HURRY, arrivals(0, s=0, x=2, y=2), target=None),
        SUPPLY.format(1, 3),
    ),
    "arrivals beside a cut": (
        by_arrivals(HURRY, arrivals(0, s=0) | {"cut": ["s"]}),
        "proof: blockers[0]: a blocker has either a cut or lanes or arrivals",
    ),
    "a bypass at target 2": (no2(fork(s=1), 2, BOTH, BYPASS), SUPPLY.format(2, 2)),
    "a bypass of a flexible facility": (no2(fork(h=None), 1, BOTH, BYPASS), SUPPLY.format(2, 2)),
    "a bypass of a destination": (no2(free("sa ab", "sa sb"), 1, BOTH, BYPASS), SUPPLY.format(2, 2)),
    "any length on routes": (no2(PAIR, 1, BOTH, ANY_LENGTH), "steps[0]: there is no step 'any_length' for md-spp"),
    "a merge with a path length": (
        no2(HURRY, 0, BOTH, merge("xy")),
        "steps[0]: there is no step 'merge' for md-rspp-pl",
    ),
    "a pool with a path length": (no2(HURRY, 0, BOTH, pool("x y")), "steps[0]: there is no step 'pool' for md-rspp-pl"),
    "a pool on routes": (no2(PAIR, 1, BOTH, pool("x y")), "steps[0]: there is no step 'pool' for md-spp"),
    "a merge of a source": (no2(TWINS, 1, BOTH, merge("xs")), "steps[0]: groups: 's' is a source or a destination"),
    "a pool of destinations": (no2(TWINS, 1, BOTH, pool("a b")), "steps[0]: blocks: 'a' is a source or a destination"),
    "a facility in two groups": (no2(TWINS, 1, BOTH, merge("xy zy")), "steps[0]: groups: 'y' is listed twice"),
    "an empty block": (
        no2(TWINS, 1, BOTH, pool([""])),
        "steps[0]: blocks[0]: expected a list of facilities, not []",
    ),
    "a bypass of what was merged": (no2(TWINS, 1, BOTH, merge("xyz"), BYPASS), SUPPLY.format(2, 2)),
    "blocks of two sizes": (no2(TWINS, 1, BOTH, pool("x yz")), UNLIKE),
    "blocks of two capacities": (no2(TWINS | {"capacities": {"z": 2}}, 1, BOTH, pool("x y z")), UNLIKE),
    "one block after another": (
        no2(free("sx xm my ya", "sa"), 1, BOTH, pool("x y")),
        "steps[0]: a path leaves a block, and then comes to 'y'",
    ),
    "a way back into a block": (
        no2(free("sx xm mx sy xa", "sa"), 1, BOTH, pool("x y")),
        "steps[0]: a path leaves a block, and then comes to 'x'",
    ),
    "an edge between blocks": (
        no2(free("sx xy ya", "sa"), 1, BOTH, pool("x y")),
        "steps[0]: a path leaves a block, and then comes to 'y'",
    ),
    "steps under a split": (
        no2(fork(), 1, split("sh", 0, BOTH | {"steps": [BYPASS]}, ASB)),
        "proof.at_most: unknown key 'steps'; the keys here are rule, blockers, split_weights, fixed",
    ),
    "a bypass with a list": (
        no2(fork(), 1, BOTH, BYPASS | {"groups": []}),
        "steps[0]: unknown key 'groups'; the keys here are rule",
    ),
    "any length with a number": (
        no2(HURRY, 1, BOTH, ANY_LENGTH | {"x": 1}),
        "steps[0]: unknown key 'x'; the keys here are rule",
    ),
    "an order that is no list of lanes": (
        no2(PAIR, 1, resolution() | {"order": [["a"]]}),
        "proof: order[0]: expected two facilities, from and to, not ['a']",
    ),
    "ties in version 1": (no(fork(), 1, ASB), "proof: " + OLD.format("the rule ties")),
    "steps in version 1": (no(fork(), 1, BOTH, steps=[]), OLD.format("a list of steps")),
    "an order in version 1": (no(PAIR, 1, resolution() | {"order": []}), "proof: " + OLD.format("an order of lanes")),
    "arrivals in version 1": (
        no(HURRY, 0, counting(arrivals(0, s=0))),
        "proof: blockers[0]: " + OLD.format("a blocker with arrivals"),
    ),
}


@cases(GOOD)
def test_it_accepts(case):
    data, certificate = case
    assert not oracle.has_plan(data, certificate["target"])
    assert verdict(data, certificate).answer == certificate["answer"]


@cases(BAD)
def test_it_rejects(case):
    assert refusal(*case[0]) == "refutation: " + case[1]


# The instance, the target and a step; then the edges or routes that it leaves, and the capacities.
STEPS = {
    "a bypass joins the edges round it": (free("sx xy yx ya xb", "sa sb"), 1, BYPASS, "sa sb", {}),
    "a bypass stops at what stays": (
        free("sx xh hy ya", "sa", capacities={"h": 2, "y": 0}),
        1,
        BYPASS,
        "sh ha",
        {"h": 2, "y": 0},
    ),
    "a bypass shortens routes": (routed("sxbya sxb"), 1, BYPASS, "sba sb", {}),
    "a bypass keeps base paths": (
        free("sx xh ha", "sa", path_length=3, capacities={"h": 2}),
        1,
        BYPASS,
        "sx xh ha",
        {"h": 2, "x": 0},
    ),
    "any length keeps the edges": (HURRY, 1, ANY_LENGTH, "sx sy xy xt yt", {}),
    "a merge joins edges": (
        free("sx xa ty yb", "sa tb", capacities={"x": 0, "s": 3}),
        1,
        merge("xy"),
        "sx xa tx xb",
        {"x": None, "s": 3},
    ),
    "a merge takes the last place on a route": (routed("sxmya tyb"), 1, merge("xy"), "smxa txb", {"x": None}),
    "a pool keeps a block for each commodity": (
        free("sx xa sy yb tz za", "sa sb"),
        1,
        pool("x y z"),
        "sx xa xb tx sy ya yb ty",
        {},
    ),
    "a pool keeps the edges inside its blocks": (
        free("sx xy ya sp qa sa pq qp", "sa"),
        1,
        pool("xy pq"),
        "sx xy yx ya sa",
        {},
    ),
}


@cases(STEPS)
def test_a_step_leaves(case):
    data, target, step, words, capacities = case
    left = after(data, target, [step])
    if data["problem"] == "md-spp":
        assert [commodity["route"] for commodity in left["commodities"]] == lists(words)
    else:
        assert sorted(left["edges"]) == sorted(lists(words))
    assert left["capacities"] == capacities
    assert left["problem"] == ("md-rspp" if step == ANY_LENGTH else data["problem"])


@pytest.mark.parametrize(
    ("early", "lanes"),
    [
        ({"s": 0}, "sx sy sz st"),
        ({"s": 0, "x": 1}, "sy sz st xy xt"),  # from x, z is too late
        ({"s": 0, "y": 1}, "sx sz st yz yt"),
        ({"s": 0, "y": 2}, "sx sy sz st yt"),  # s > y gets there ahead of its arrival
        ({"s": 0, "x": 1, "y": 2}, "sy sz st xt yt"),
        ({"s": 0, "y": 3, "elsewhere": 0}, "sx sy sz st"),
    ],
)
def test_the_lanes_of_arrivals(early, lanes):
    built = formula(LATE, None, {"reachability": [], "blockers": [{"commodity": 0, "arrivals": early}]})
    assert sorted(map(list, built.lanes)) == sorted(lists(lanes))


def test_an_order_turns_the_counter_round():
    def counter(order):
        return formula(PAIR, 1, {"reachability": [0, 1], "blockers": [], "order": lists(order)}).clauses[4:]

    assert counter("") == counter("ab") == [[-2, 5], [-4, -5], [-4, 6], [-5, 6]]  # a > b is 2, and a > c is 4
    assert counter("ac") == counter("xy ac ac ab") == [[-4, 5], [-2, -5], [-2, 6], [-5, 6]]
