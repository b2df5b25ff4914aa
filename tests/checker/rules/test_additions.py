"""The rules of version 3: the fewest sort points to add, and the lanes that are required or forbidden."""

import random
from collections import Counter
from itertools import combinations

from certsort.checker import Rejected
from certsort.checker.refutation import check_counting
from tests import oracle
from tests.checker import provers, shortcuts
from tests.checker.builders import (
    BYPASS,
    blocker,
    cases,
    claim,
    counting,
    cut,
    free,
    no,
    refusal,
    resolution,
    routed,
    split,
    ties,
    verdict,
    yes,
)

PAIR, TRIPLE, TWO_PAIRS = routed("ab ac"), routed("ab ac ad"), routed("ab ac xb xc")  # at target 1 they lack 1, 2 and 2
LINE, FORK = routed("abc"), routed("ahb ac")
TIED = free("sh ha hb", "sa sb")  # at target 1 it lacks 1


def sources(data, *weights):
    """Every commodity must leave its source."""
    weighted = zip(data["commodities"], weights or [1] * 9)
    return counting(*(cut(number, item["source"], weight) for number, (item, weight) in enumerate(weighted)))


def direct(data):
    """The plan in which every commodity has a lane of its own."""
    lanes = [[item["source"], item["destination"]] for item in data["commodities"]]
    return {"plan": {"lanes": lanes, "witnesses": lanes}}


def short(data, target, extra, proof=None, **changes):
    """The refutation that says: even with so many sort points more, there is no plan."""
    return {"refutation": no(data, target, proof or sources(data), extra=extra, **changes)[1]["refutation"]}


def adding(data, answer, target, **parts):
    return data, claim(data, answer, target, minimize="extra", version=3) | parts


def lacking(data, extra, proof=None, target=1, **changes):
    answer = "infeasible" if extra is None else "unknown"
    return adding(data, answer, target, **short(data, target, extra, proof, **changes))


def no3(data, target, proof, version=3, **changes):
    return data, no(data, target, proof, **changes)[1] | {"version": version}


def fixed(*blockers, **more):
    return counting(*blockers, fixed=True, **more)


def having(data, **keys):
    lanes = {key: [list(lane) for lane in value.split()] for key, value in keys.items() if isinstance(value, str)}
    return data | keys | lanes


CRAMPED = PAIR | {"room": {"a": 0}}
NO_EXTRA = {"refutation": no(PAIR, 1, sources(PAIR))[1]["refutation"]}
HELD, CLOSED = having(LINE, required="ab ac"), having(LINE, forbidden="ab ac")
# The certificate, and its verdict.
GOOD = {
    "one to add": (adding(PAIR, "optimal", 1, **direct(PAIR), **short(PAIR, 1, 0)), ("optimal", 1, 1, 1)),
    "an extra that is left out is 0": (adding(PAIR, "unknown", 1, **NO_EXTRA), ("unknown", 1, None, 1)),
    "none to add": (adding(PAIR, "optimal", 3, **direct(PAIR)), ("optimal", 0, 0, 3)),
    "no target and no capacity": (adding(PAIR, "optimal", None, **direct(PAIR)), ("optimal", 0, 0, None)),
    "a plan alone": (adding(TWO_PAIRS, "unknown", 1, **direct(TWO_PAIRS)), ("unknown", 0, 2, 1)),
    "a plan that fills its room": (
        adding(TRIPLE | {"room": {"a": 2}}, "unknown", 1, **direct(TRIPLE)),
        ("unknown", 0, 2, 1),
    ),
    "spare sort points make up for none elsewhere": (
        adding(TWO_PAIRS | {"capacities": {"a": 9, "x": 0}}, "unknown", None, **direct(TWO_PAIRS)),
        ("unknown", 0, 2, None),
    ),
    "a flexible facility adds none": (
        adding(TWO_PAIRS | {"capacities": {"a": None}, "target": 1}, "unknown", 1, **direct(TWO_PAIRS)),
        ("unknown", 0, 1, 1),
    ),
    "one pool for two facilities": (lacking(TWO_PAIRS, 1), ("unknown", 2, None, 1)),
    "no room": (lacking(CRAMPED, None), ("infeasible", 0, None, 1)),
    "too little room": (lacking(TRIPLE | {"room": {"a": 1}}, None), ("infeasible", 0, None, 1)),
    "a refutation of a greater target": (adding(TRIPLE, "unknown", 1, **short(TRIPLE, 2, 0)), ("unknown", 1, None, 1)),
    "a refutation of every target": (
        adding(PAIR | {"capacities": {"a": 1}}, "unknown", 1, **short(PAIR, None, 0)),
        ("unknown", 1, None, 1),
    ),
    "steps, with no pool": (lacking(routed("ahb ahc"), 0, steps=[BYPASS]), ("unknown", 1, None, 1)),
    "no steps, with a pool": (lacking(TRIPLE, 1, steps=[]), ("unknown", 2, None, 1)),
    "ties, with no pool": (lacking(TIED, 0, ties("asb")), ("unknown", 1, None, 1)),
    "resolution with a pool": (lacking(TWO_PAIRS, 1, provers.resolution(TWO_PAIRS, 1, 1)), ("unknown", 2, None, 1)),
    "resolution with no room": (
        lacking(CRAMPED, None, provers.resolution(CRAMPED, 1, None)),
        ("infeasible", 0, None, 1),
    ),
    "a required lane that is not used": (yes(HELD, "ab ac", "ac", target=2), ("yes", 0, 2, 2)),
    "required lanes that do not fit": (no3(HELD, 1, fixed()), ("no", 2, None, 1)),
    "a required lane that takes the only sort point": (
        no3(having(PAIR, required="ab"), 1, fixed(cut(1, "a", 5))),
        ("no", 2, None, 1),
    ),
    "required lanes beyond the pool": (
        lacking(having(TRIPLE, required="ab ac ad"), 1, fixed()),
        ("unknown", 2, None, 1),
    ),
    "every way is forbidden": (no3(CLOSED, None, fixed(cut(0, "a", 3))), ("infeasible", 0, None, None)),
    "a split that denies a required lane": (
        no3(
            having(PAIR, required="ab"),
            1,
            split("ab", 0, fixed(split_weights=[7]), counting(cut(1, "a"), split_weights=[1])),
        ),
        ("no", 2, None, 1),
    ),
    "resolution with required lanes": (no3(HELD, 1, provers.resolution(HELD, 1)), ("no", 2, None, 1)),
    "resolution with forbidden lanes": (
        no3(CLOSED, None, provers.resolution(CLOSED, None)),
        ("infeasible", 0, None, None),
    ),
    "a proof of version 1 that ignores the fixed lanes": (
        no(having(PAIR, required="ab"), 1, sources(PAIR)),
        ("no", 2, None, 1),
    ),
}
SUPPLY = "refutation: proof: the blockers demand {}, and the sort points can supply {}"
NONE_FIXED = "refutation: proof: fixed: no lane is required or forbidden, or a step has come first and dropped them"
BELOW = "refutation: its target, {}, is below the one that the extra is counted from"
ANOTHER = "the certificate is for another question: it does not count the extra from target {}"
CLAIMS = "the certificate claims {!r}, and what it proves is {}"
BAD = {
    "the extra in version 2": (
        adding(PAIR, "unknown", 1, version=2),
        "the key 'minimize' needs version 3, and the certificate has version 2",
    ),
    "another thing to minimize": (
        adding(PAIR, "unknown", 1, minimize="target"),
        "minimize: expected 'extra', not 'target'",
    ),
    "an instance with another target": (adding(PAIR | {"target": 1}, "optimal", 2, **direct(PAIR)), ANOTHER.format(1)),
    "an instance with a target, and a certificate with none": (
        adding(PAIR | {"target": 2}, "optimal", None, **direct(PAIR)),
        ANOTHER.format(2),
    ),
    "a YES for the extra": (
        adding(PAIR, "yes", 2, **direct(PAIR)),
        CLAIMS.format(
            "yes",
            "optimal: the fewest sort points to add at target 2 is 0; a plan adds 0, and no plan adds fewer than 0",
        ),
    ),
    "optimal without a refutation": (
        adding(PAIR, "optimal", 1, **direct(PAIR)),
        CLAIMS.format(
            "optimal",
            "unknown: the fewest sort points to add at target 1 is not settled; "
            "a plan adds 1, and no plan adds fewer than 0",
        ),
    ),
    "infeasible, where only a pool of 0 is refuted": (
        adding(PAIR | {"capacities": {"a": 1}}, "infeasible", None, **short(PAIR, None, 0)),
        CLAIMS.format(
            "infeasible",
            "unknown: the fewest sort points to add to the capacities is not settled; "
            "no plan is known, and no plan adds fewer than 1",
        ),
    ),
    "unknown, where every pool is refuted": (
        adding(CRAMPED, "unknown", 1, **short(CRAMPED, 1, None)),
        CLAIMS.format(
            "unknown", "infeasible: no plan serves every commodity, whatever is added at target 1 within the room"
        ),
    ),
    "a plan that passes its room": (
        adding(TRIPLE | {"room": {"a": 1}}, "unknown", 1, **direct(TRIPLE)),
        "plan: it adds 2 sort points at 'a', which has room for 1",
    ),
    "a plan that adds, where the question is a target": (
        yes(PAIR | {"capacities": {"a": 1}, "room": {"a": 5}}, "ab ac", "ab ac"),
        "plan: 2 lanes leave 'a', whose capacity is 1",
    ),
    "a plan for the extra without a required lane": (
        adding(having(PAIR, required="bc"), "unknown", 1, **direct(PAIR)),
        "plan: the plan lacks the required lane 'b' > 'c'",
    ),
    "a plan without a required lane": (yes(HELD, "ac", "ac"), "plan: the plan lacks the required lane 'a' > 'b'"),
    "a plan with a forbidden lane": (
        yes(having(LINE, forbidden="ab"), "ab ac", "ac"),
        "plan: the plan holds the forbidden lane 'a' > 'b'",
    ),
    "a required lane outside the closure": (
        yes(having(LINE, required="ca"), "ac ca", "ac"),
        "plan: the lane 'c' > 'a' does not follow any path of the network",
    ),
    "a refutation of a lower target": (adding(PAIR, "unknown", 2, **short(PAIR, 1, 0)), BELOW.format(1)),
    "a refutation of a target, where there is none": (
        adding(PAIR, "unknown", None, **short(PAIR, 1, 0)),
        BELOW.format(1),
    ),
    "a pool, where the question is a target": (
        no3(PAIR, 1, sources(PAIR), extra=0),
        "refutation: unknown key 'extra'; the keys here are target, core, proof, steps",
    ),
    "a negative pool": (lacking(PAIR, -1), "refutation: extra: expected a whole number of at least 0, not -1"),
    "a pool that is enough": (lacking(TWO_PAIRS, 2), SUPPLY.format(4, 4)),
    "a pool that takes the heaviest lanes": (lacking(FORK, 2, sources(FORK, 1, 5), target=0), SUPPLY.format(6, 6)),
    "a pool that is true": (lacking(PAIR, True), "refutation: extra: expected a whole number of at least 0, not True"),
    "any pool, with room": (lacking(TRIPLE | {"room": {"a": 2}}, None), SUPPLY.format(3, 3)),
    "any pool, with room at another facility": (lacking(PAIR | {"room": {"b": 0}}, None), SUPPLY.format(2, 2)),
    "steps with a pool": (
        lacking(routed("ahb ahc ahd"), 1, steps=[BYPASS]),
        "refutation: steps do not hold where sort points may be added",
    ),
    "steps with any pool": (
        lacking(CRAMPED, None, steps=[BYPASS]),
        "refutation: steps do not hold where sort points may be added",
    ),
    "ties with a pool": (
        lacking(TIED, 1, ties("asb")),
        "refutation: proof: ties do not hold where sort points may be added",
    ),
    "ties with any pool": (
        lacking(TIED, None, ties("asb")),
        "refutation: proof: ties do not hold where sort points may be added",
    ),
    "resolution that forgets the pool": (
        lacking(PAIR, None, resolution("9 0 2 1 4 3 5 6 0")),
        "refutation: proof: lrat[0]: the hint '5' names no clause: it is deleted, later or missing",
    ),
    "fixed lanes in version 2": (
        no3(HELD, 1, fixed(), version=2),
        "refutation: proof: the key 'fixed' needs version 3, and the certificate has version 2",
    ),
    "fixed lanes in version 2, after a step": (
        no3(HELD, 1, fixed(), version=2, steps=[BYPASS]),
        "refutation: proof: the key 'fixed' needs version 3, and the certificate has version 2",
    ),
    "fixed lanes that are false": (
        no3(HELD, 1, counting(fixed=False)),
        "refutation: proof: fixed: expected true, not False",
    ),
    "fixed lanes that are 1": (no3(HELD, 1, counting(fixed=1)), "refutation: proof: fixed: expected true, not 1"),
    "fixed lanes where there are none": (no3(PAIR, 1, sources(PAIR) | {"fixed": True}), NONE_FIXED),
    "a forbidden lane after a step, which lost the only plan": (
        no3(having(LINE, forbidden="ac"), 1, fixed(cut(0, "a")), steps=[BYPASS]),
        NONE_FIXED,
    ),
    "required lanes after a step": (
        no3(HELD, 1, resolution(reachability=[0]) | {"fixed": True}, steps=[BYPASS]),
        NONE_FIXED,
    ),
    "fixed lanes that the proof does not claim": (no3(HELD, 1, counting()), SUPPLY.format(0, 0)),
    "required lanes that fit": (no3(HELD, 2, fixed()), SUPPLY.format(0, 0)),
    "a required lane that is listed twice": (no3(having(LINE, required="ab ab"), 1, fixed()), SUPPLY.format(0, 0)),
    "a required lane that serves": (no3(having(LINE, required="ac"), 1, fixed(cut(0, "a", 3))), SUPPLY.format(3, 3)),
    "a way that is not forbidden": (no3(having(LINE, forbidden="ac"), 1, fixed(cut(0, "a"))), SUPPLY.format(1, 1)),
    "a blocker that leaves out a forbidden lane": (
        no3(having(LINE, forbidden="ac"), 0, fixed(blocker(0, "ab"))),
        "refutation: proof: blockers[0]: the lanes do not block the commodity "
        "'a' > 'b' > 'c': it can be served without them",
    ),
}


@cases(GOOD)
def test_a_certificate_proves_bounds_that_brute_force_confirms(case):
    (data, certificate), expected = case
    found, on_extra = verdict(data, certificate), "minimize" in certificate
    assert found == expected and found.minimize == ("extra" if on_extra else "target")
    assert found._asdict() == dict(zip(found._fields, expected)) | ({"minimize": "extra"} if on_extra else {})
    least = oracle.least_extra(data, found.target) if on_extra else oracle.least_target(data)
    assert found.answer == "infeasible" if least is None else found.lower <= least <= (found.upper or least)


@cases(BAD)
def test_a_faulty_certificate_is_rejected_for_its_fault(case):
    certificate, message = case
    assert refusal(*certificate) == message


def test_counting_holds_just_when_no_allowed_set_of_lanes_carries_the_demand():
    rng, seen, lanes = random.Random(0), Counter(), [(tail, head) for tail in "ab" for head in "xyz"]
    subsets = [set(subset) for size in range(7) for subset in combinations(lanes, size)]
    for _ in range(300):
        rng.shuffle(lanes)
        required, forbidden = set(lanes[: rng.randrange(3)]), set(lanes[3 : rng.randint(3, 5)])
        data = routed("", required=sorted(required), forbidden=sorted(forbidden))
        data |= {key: {rng.choice("ab"): rng.choice([None, 0, 1, 2])} for key in ("capacities", "room")}
        target, extra = rng.choice([None, 0, 0, 1, 1]), rng.choice([None, 0, 1, 2])
        load = {lane: rng.randint(-9, 9) for lane in lanes}
        fitting = [held for held in subsets if not provers.overloaded(data, target, held, extra)]
        carried = [sum(map(load.get, held)) for held in fitting if required <= held and not forbidden & held]
        for demand in (max(carried), max(carried) + 1) if carried else (-99,):
            facts = [*(({lane}, amount, 0) for lane, amount in load.items()), (set(), 1, demand)]
            proof = counting(split_weights=[1] * 7, **provers.fixed(data))
            try:
                check_counting((shortcuts.network_of(data), (), target, extra), facts, proof)
                holds = True
            except Rejected:
                holds = False
            assert holds == all(amount < demand for amount in carried), (data, target, extra, load, demand)
            seen[holds, bool(carried)] += 1
    assert len(seen) == 3 and min(seen.values()) > 20
