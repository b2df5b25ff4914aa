"""The price of each kind of work, worked out on paper. A higher price would refuse stored certificates that verified
before, and a lower one would let a hostile file buy more."""

from collections import Counter
from contextlib import suppress
from itertools import combinations, pairwise

from certsort.checker import Rejected, check
from certsort.checker.instance import Instance
from certsort.checker.limits import Meter
from tests.checker.builders import (
    BYPASS,
    arrivals,
    blocker,
    cases,
    counting,
    cut,
    free,
    no,
    no2,
    pool,
    resolution,
    routed,
    split,
    ties,
    yes,
)
from tests.checker.hostile import chain, long_hints


class Bill(Meter):
    def __init__(self):
        super().__init__()
        self.steps = Counter()

    def spend(self, steps, task):
        self.steps[task] += steps


FORK = no(free("ab bc xb", "ac"), 0, counting(cut(0, "a")))
DETOUR = no(free("ab bc ac ax xy yc", "ac", path_length=2), 0, counting(cut(0, "a")))
WAYS = [["s", *(f"{way}{stop}" for stop in range(20)), "t"] for way in "abc"]  # three base paths of 22 facilities
THREE = free([edge for way in WAYS for edge in pairwise(way)], "st", path_length=21)
LAST_LANES = sorted({(stop, "t") for way in WAYS for stop in way[:-1]})  # 61 of them
LINE = no(routed("abc"), None, resolution(reachability=[0]))  # 5 clauses with 10 literals
SPLIT = no(routed("ab"), 0, split("ab ac", 1, *[counting(cut(0, "a"), split_weights=[0])] * 2))
FIXED = no(routed("abc", required=[("a", "b"), ("a", "c")], forbidden=[("b", "c")]), 1, counting(fixed=True))
TWINS = no2(free("sx sy xa xb ya yb sa", "sa sb"), 1, counting(), pool("x y"))


def fan(count, *route):
    """A plan with so many witnesses from s to t, of which only the last serves the one commodity."""
    others = [("s", f"x{number}", "t") for number in range(count - 1)]
    witnesses = [*others, ("s", *route, "t")]
    return yes(routed(witnesses[-1:]), {step for witness in witnesses for step in pairwise(witness)}, witnesses)


# The certificate, the task, and its steps. A blocker's own text pays for 500, shared among its base paths.
PRICES = {
    "a commodity, which earns steps": (FORK, "reading the instance", -1000),
    "facilities and edges searched": (FORK, "searching the network", (3 * 5 + 2) + (4 * 5 + 3)),
    "free lanes": (FORK, "listing lanes", 10 + 4 * 3),
    "free lanes across a cut": (FORK, "listing the lanes across cuts", 6 * 2),
    "base paths, with no step that is too far": (DETOUR, "listing base paths", (10 + 3 + 2 * 6) + (10 + 1 + 7)),
    "a cut through a short route": (SPLIT, "listing the lanes across cuts", 0),
    "a cut through a long route": (
        no(routed([chain(30)]), 0, counting(cut(0, chain(10)))),
        "listing the lanes across cuts",
        10 + 30 + 10 * (30 + 8 * 20) - 500,
    ),
    "a cut through three base paths": (
        no(THREE, 0, counting(cut(0, "s"))),
        "listing the lanes across cuts",
        3 * (10 + 22 + (22 + 8 * 21) - 166),
    ),
    "lanes on a short route": (no(routed("ab"), 0, counting(blocker(0, "ab"))), "confirming blockers", 0),
    "lanes on three base paths": (
        no(THREE, 0, counting(blocker(0, LAST_LANES))),
        "confirming blockers",
        3 * (5 * 22 + 61 - 166),
    ),
    "more lanes than a route has": (
        no(routed([chain(21)]), 0, counting(blocker(0, combinations(chain(40), 2)))),
        "confirming blockers",
        5 * 21 + 21 * 21 - 500,
    ),
    "clauses built": (LINE, "building clauses", 5 * 3 + 10 * 5 + 5 * 10),
    "clauses loaded": (LINE, "loading clauses", 40 * 5 + 6 * 10),
    "hints beyond what a line of 805 characters pays": (long_hints(301, 400), "following hints", 40133 - 8050),
    "three fixed lanes": (
        (FIXED[0], FIXED[1] | {"version": 3}),
        "following fixed lanes",
        15 * 3,
    ),
    "rules": (SPLIT, "following splits", 3 * 100),
    "the lanes of a split at two leaves": (SPLIT, "adding up loads", 2 * 6 * 2),
    "three facilities that reach the goal, and two ties": (
        no2(free("sh ha hb", "sa sb"), 1, ties("asb")),
        "following ties",
        3 * 3 + 3 * 2,
    ),
    "arrivals at two facilities": (
        no2(free("sx sy xy xt yt", "st", path_length=2), 0, counting(arrivals(0, x=1, s=0))),
        "listing the lanes in time",
        (2 * 4 + 5 * 4) + (2 * 3 + 5 * 2),
    ),
    "a step on routes": (
        no2(routed("sha shb", capacities={"a": 1}), 1, counting(), BYPASS),
        "shrinking the instance",
        100 + 10 * (1 + 2 * (2 + 3)),
    ),
    "a step on edges": (TWINS, "shrinking the instance", 100 + 10 * (7 + 2 * 2)),
    "a block with three edges": (TWINS, "copying blocks", 15 * 3),
    "witnesses tried in turn": (fan(3, "a"), "matching witnesses to routes", 2 * (5 + 3 + 3)),
    "subsequences tried in turn": (fan(4, "a"), "matching witnesses to routes", 5 + 3 + 2),
    "witnesses for a route of one edge": (fan(4), "matching witnesses to routes", 3 * (5 + 2 + 3)),
}


@cases(PRICES)
def test_the_price_of(case):
    (data, certificate), task, steps = case
    bill = Bill()
    with suppress(Rejected):
        check(Instance.from_dict(data), certificate, bill)
    assert bill.steps[task] == steps and type(bill.steps[task]) is int


def test_loaded_clauses_take_room_by_their_size(monkeypatch):
    monkeypatch.setenv("CERTSORT_MAX_WORK", "1000")
    meter = Meter()
    meter.pay_for_loading([range(4), range(5)])
    assert meter.room == 1333 - 26 - (26 + 8 * 5)
