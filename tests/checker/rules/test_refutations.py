from itertools import permutations

from tests.checker.builders import blocker, cases, counting, cut, free, no, refusal, resolution, routed, split, verdict

PAIR = routed("ab ac")  # the least target is 2
LINE = routed("abc")  # 1
BOTH = counting(cut(0, "a"), cut(1, "a"))
FREE = free("ab ba bc bd", "ac ad")  # 2
DIAMOND = free("ab bd ac cd bc", "ad", path_length=2)  # 1


def under(*weights, blockers=()):
    return counting(*blockers, split_weights=list(weights))


def weighing(weight):
    return no(PAIR, 1, counting(cut(0, "a"), cut(1, "a", weight)))


def lrat(*lines, target=1):
    """At target 1 the clauses of PAIR are, from id 1: -1 2, 1, -3 4, 3, -2 5, -4 -5, -4 6, -5 6."""
    return no(PAIR, target, resolution(*lines))


AT_MOST_ONE = under(1, blockers=BOTH["blockers"])
GOOD = {
    "two cuts": no(PAIR, 1, BOTH),
    "two sets of lanes": no(PAIR, 1, counting(blocker(0, "ab", 3), blocker(1, "ac", 2))),
    "the same blocker twice": no(LINE, 0, counting(cut(0, "a"), cut(0, "a"))),
    "a weight of 100 digits": weighing(10**100 - 1),
    "a capacity that no target mends": no(routed("ab ac", capacities={"a": 1}), None, BOTH),
    "a destination out of reach": no(free("ab", "ba"), None, counting(cut(0, "b"))),
    "the same by an empty blocker": no(free("ab", "ba"), None, counting(blocker(0, ""))),
    "a destination too far": no(free("ab bc", "ac", path_length=1), None, counting(cut(0, "a"))),
    "any destination at path length 0": no(free("ab", "ab", path_length=0), None, counting(cut(0, "a"))),
    "lanes that block every base path": no(DIAMOND, 0, counting(blocker(0, "ad ab cd"))),
    "every lane out of the source, with too many base paths to list": no(
        free(permutations("abcdefghijklmnop", 2), "ab", path_length=15),
        0,
        counting(blocker(0, [("a", head) for head in "bcdefghijklmnop"])),
    ),
    "lanes that block free routes": no(FREE, 0, counting(blocker(0, "ac bc"))),
    "a cut with facilities off the way": no(free("ab xb", "ab", capacities={"x": 9}), 0, counting(cut(0, "axy"))),
    "a split on a count": no(PAIR, 1, split("ab ac", 1, AT_MOST_ONE, under(1))),
    "a split that is not used": no(PAIR, 1, split("xy", 0, *[under(0, blockers=BOTH["blockers"])] * 2)),
    "resolution under a split": no(PAIR, 1, split("ab ac", 1, resolution("9 0 2 1 4 3 5 6 0"), under(1))),
    "one lemma": lrat("9 0 2 1 4 3 5 6 0"),
    "lemmas and deletions": lrat("9 2 0 2 1 0", "9 d 1 2 0", "9 d 0", " 20  4 0 4 3 0 ", "21 0 9 20 5 6 0", "21 d 9 0"),
    "a hint that is true already": lrat("9 0 2 2 1 4 3 5 6 0"),
    "the greatest id": lrat(f"{10**18 - 1} 0 2 1 4 3 5 6 0"),
    "an empty clause in the formula": no(
        free("ab", "ba", path_length=1), None, resolution("2 0 1 0", reachability=[0])
    ),
    "blockers as clauses": no(
        LINE, 0, resolution("4 0 2 3 1 0", reachability=[], blockers=[{"commodity": 0, "cut": ["a"]}])
    ),
}
WEIGHT = "proof: blockers[1]: weight: expected a whole number of at least 1, not "
SERVED = "proof: blockers[0]: the lanes do not block the commodity {}: it can be served without them"
CUT = "proof: blockers[0]: the cut must hold the source of the commodity {} and not its destination"
SUPPLY = "proof{}: the blockers demand {}, and the sort points can supply {}"
VARIABLE = "proof: lrat[0]: the lemma repeats a variable, or has one that is not in the formula"
HINT = "proof: lrat[{}]: the hint {!r} names no clause: it is deleted, later or missing"
NOT_LRAT = "proof: lrat[0]: not a line of LRAT, from an id of at most 18 digits to a closing 0: "
BAD = {
    "a core commodity that is not in the instance": (
        no(routed("ab"), 1, BOTH, core=PAIR["commodities"]),
        "core: the commodity 'a' > 'c' is not in the instance",
    ),
    "a core commodity on another route": (
        no(routed("ab abc"), 1, BOTH, core=PAIR["commodities"]),
        "core: the commodity 'a' > 'c' is not in the instance",
    ),
    "a core that is no list": (no(PAIR, 1, BOTH, core=None), "core: expected a list, not None"),
    "a negative target": (
        (PAIR, no(PAIR, -1, BOTH)[1] | {"target": 0}),
        "target: expected a whole number of at least 0, not -1",
    ),
    "an unknown rule": (
        no(PAIR, 1, {"rule": "trust"}),
        "proof: the rule is counting, split, resolution or ties, not 'trust'",
    ),
    "a proof that is no object": (no(PAIR, 1, []), "proof: expected an object, not []"),
    # Counting
    "a proof for another target": (no(PAIR, 2, BOTH), SUPPLY.format("", 2, 2)),
    "a proof for one target, claimed for all": (no(PAIR, None, BOTH), SUPPLY.format("", 2, 2)),
    "no blockers": (no(PAIR, 0, counting()), SUPPLY.format("", 0, 0)),
    "a flexible facility": (no(routed("ab ac", capacities={"a": None}), 1, BOTH), SUPPLY.format("", 2, 2)),
    "a capacity above the target": (no(routed("ab ac", capacities={"a": 2}), 1, BOTH), SUPPLY.format("", 2, 2)),
    "one lane that meets two blockers": (no(routed("ab abc"), 1, BOTH), SUPPLY.format("", 2, 2)),
    "the heaviest lane": (no(routed("ab abc"), 1, counting(cut(0, "a", 5), cut(1, "a", 2))), SUPPLY.format("", 7, 7)),
    "two facilities": (no(routed("ab cd"), 1, counting(cut(0, "a"), cut(1, "c"))), SUPPLY.format("", 2, 2)),
    "a negative weight": (weighing(-1), WEIGHT + "-1"),
    "a weight of zero": (weighing(0), WEIGHT + "0"),
    "a fractional weight": (weighing(1.5), WEIGHT + "1.5"),
    "a boolean weight": (weighing(True), WEIGHT + "True"),
    "a NaN weight": (weighing(float("nan")), WEIGHT + "nan"),
    "an infinite weight": (weighing(float("inf")), WEIGHT + "inf"),
    "a weight in quotes": (weighing("1"), WEIGHT + "'1'"),
    "a lane counted twice in one blocker": (
        no(LINE, 0, counting(blocker(0, "ab ac ac"))),
        "proof: blockers[0]: the lane 'a' > 'c' is listed twice",
    ),
    "a commodity past the core": (
        no(LINE, 0, counting(cut(1, "a"))),
        "proof: blockers[0]: commodity: the core has no commodity 1",
    ),
    "a commodity counted from the end": (
        no(LINE, 0, counting(cut(-1, "a"))),
        "proof: blockers[0]: commodity: expected a whole number of at least 0, not -1",
    ),
    "both a cut and lanes": (
        no(LINE, 0, counting(cut(0, "a") | blocker(0, "ab ac"))),
        "proof: blockers[0]: a blocker has either a cut or lanes or arrivals",
    ),
    "neither a cut nor lanes": (
        no(LINE, 0, counting({"commodity": 0, "weight": 1})),
        "proof: blockers[0]: a blocker has either a cut or lanes or arrivals",
    ),
    "an empty cut": (
        no(LINE, 0, counting(cut(0, ""))),
        "proof: blockers[0]: cut: expected a list of facilities, not []",
    ),
    "a cut without the source": (no(LINE, 1, counting(cut(0, "x"))), CUT.format("'a' > 'b' > 'c'")),
    "a cut with the destination": (no(LINE, 1, counting(cut(0, "abc"))), CUT.format("'a' > 'b' > 'c'")),
    "a cut for a commodity that stays": (no(routed("a"), 0, counting(cut(0, "a"))), CUT.format("'a'")),
    "a blocker for a commodity that stays": (no(routed("a"), 0, counting(blocker(0, ""))), SERVED.format("'a'")),
    "a blocker that misses the direct lane": (
        no(LINE, 0, counting(blocker(0, "ab"))),
        SERVED.format("'a' > 'b' > 'c'"),
    ),
    "a blocker that misses a detour": (no(LINE, 0, counting(blocker(0, "ac"))), SERVED.format("'a' > 'b' > 'c'")),
    "a blocker that misses a base path": (no(DIAMOND, 0, counting(blocker(0, "ad ab"))), SERVED.format("'a' > 'd'")),
    "the edges out of the source, without the lane that skips a stop": (
        no(DIAMOND, 0, counting(blocker(0, "ab ac"))),
        SERVED.format("'a' > 'd'"),
    ),
    "every lane out of a source that is its destination": (
        no(free("ab", "aa", path_length=1), 0, counting(blocker(0, "ab"))),
        SERVED.format("'a' > 'a'"),
    ),
    "a blocker that misses a free route": (no(FREE, 0, counting(blocker(0, "ac"))), SERVED.format("'a' > 'c'")),
    # Splits
    "a split with a branch missing": (
        no(PAIR, 2, {"rule": "split", "lanes": [["a", "b"], ["a", "c"]], "count": 1, "at_most": AT_MOST_ONE}),
        "proof: the key 'more' is missing",
    ),
    "a split whose second branch fails": (
        no(PAIR, 2, split("ab ac", 1, AT_MOST_ONE, under(1))),
        SUPPLY.format(".more", 2, 2),
    ),
    "a split whose first branch fails": (
        no(PAIR, 2, split("ab ac", 2, AT_MOST_ONE, under(1))),
        SUPPLY.format(".at_most", 0, 0),
    ),
    "a bound on a count that a plan meets exactly": (
        no(PAIR, 2, split("ab ac", 2, under(1, blockers=[cut(0, "a", 2), cut(1, "a", 2)]), under(1))),
        SUPPLY.format(".at_most", 2, 2),
    ),
    "a branch that uses its sibling's assumption": (
        no(PAIR, 1, split("ab ac", 1, under(1), under(1))),
        SUPPLY.format(".at_most", -1, 0),
    ),
    "a fault two splits down": (
        no(PAIR, 1, split("ab ac", 1, AT_MOST_ONE, split("ab", 0, under(1, 0), under(0, 3)))),
        SUPPLY.format(".more.more", 3, 3),
    ),
    "a fractional count": (
        no(PAIR, 1, split("ab ac", 1.5, AT_MOST_ONE, under(1))),
        "proof: count: expected a whole number of at least 0, not 1.5",
    ),
    "a lane counted twice in a split": (
        no(PAIR, 1, split("ab ab", 1, AT_MOST_ONE, under(1))),
        "proof: the lane 'a' > 'b' is listed twice",
    ),
    "a negative split weight": (
        no(PAIR, 2, split("ab", 5, under(-1), under(1))),
        "proof.at_most: split_weights[0]: expected a whole number of at least 0, not -1",
    ),
    "too few split weights": (
        no(PAIR, 1, split("ab", 0, BOTH, BOTH)),
        "proof.at_most: there are 0 split weights under 1 splits",
    ),
    "too many split weights": (no(PAIR, 1, AT_MOST_ONE), "proof: there are 1 split weights under 0 splits"),
    # Resolution
    "no lines": (lrat(), "proof: the proof never reaches the empty clause"),
    "a proof that never reaches the empty clause": (
        lrat("9 2 0 2 1 0", "9 d 1 0"),
        "proof: the proof never reaches the empty clause",
    ),
    "the empty clause with no hints": (lrat("9 0 0"), "proof: lrat[0]: the hints end before any conflict"),
    "hints that stop short": (lrat("9 0 2 1 4 3 5 0"), "proof: lrat[0]: the hints end before any conflict"),
    "a lemma of the wrong sign": (lrat("9 -2 0 2 1 0"), "proof: lrat[0]: the hints end before any conflict"),
    "a hint that is not unit": (
        lrat("9 0 1 2 4 3 5 6 0"),
        "proof: lrat[0]: the hint 1 forces nothing: 2 of its literals are not false",
    ),
    "a hint to a deleted clause": (lrat("8 d 6 0", "9 0 2 1 4 3 5 6 0"), HINT.format(1, "6")),
    "a hint to a later clause": (lrat("9 0 10 0", "10 0 2 1 4 3 5 6 0"), HINT.format(0, "10")),
    "a hint to the lemma itself": (lrat("9 0 9 0"), HINT.format(0, "9")),
    "a hint to a missing clause": (lrat("10 2 0 2 1 0", "11 0 9 0"), HINT.format(1, "9")),
    "a hint to a clause of another target": (lrat("9 0 2 1 4 3 5 6 0", target=2), HINT.format(0, "5")),
    "a negative hint, as in RAT": (lrat("9 0 -1 0"), HINT.format(0, "-1")),
    "the id of a clause of the formula": (lrat("8 2 0 2 1 0"), "proof: lrat[0]: the id 8 is not above the last id, 8"),
    "a reused id": (
        lrat("9 2 0 2 1 0", "9 d 9 0", "9 4 0 4 3 0"),
        "proof: lrat[2]: the id 9 is not above the last id, 9",
    ),
    "a huge id": (lrat(f"{10**18} 0 1 0"), NOT_LRAT + "'1000000000000000000 0 1 0'"),
    "a negative id": (lrat("-9 0 1 0"), NOT_LRAT + "'-9 0 1 0'"),
    "a huge variable": (lrat(f"9 2 {'9' * 5000} 0 2 1 0"), VARIABLE),
    "a variable just past the formula": (lrat("9 2 7 0 2 1 0"), VARIABLE),
    "a repeated literal": (lrat("9 2 2 0 2 1 0"), VARIABLE),
    "a tautology": (lrat("9 1 -1 0 2 0"), VARIABLE),
    "an id in other digits": (lrat("９ 0 0"), NOT_LRAT + "'９ 0 0'"),
    "a literal with a plus sign": (lrat("9 +2 0 2 1 0"), VARIABLE),
    "a clause deleted twice": (lrat("8 d 1 1 0"), "proof: lrat[0]: it deletes clause '1', which is not there"),
    "a line that is cut off": (lrat("9 0 2 1 4 3 5 6"), NOT_LRAT + "'9 0 2 1 4 3 5 6'"),
    "a line without an id": (lrat("0"), NOT_LRAT + "'0'"),
    "a line that is no string": (lrat([9, 0, 0]), NOT_LRAT + "[9, 0, 0]"),
    "a lemma without its first 0": (lrat("9 0"), "proof: lrat[0]: a lemma is an id, literals, 0, hints and 0"),
    "two lemmas on a line": (lrat("9 2 0 2 1 0 10 0 0"), "proof: lrat[0]: a lemma is an id, literals, 0, hints and 0"),
    "a bad line after the empty clause": (lrat("9 0 2 1 4 3 5 6 0", ""), NOT_LRAT.replace("[0]", "[1]") + "''"),
    "clauses of the prover's own": (
        no(PAIR, 2, resolution("1 0 0") | {"clauses": [[]]}),
        "proof: unknown key 'clauses'; the keys here are rule, reachability, blockers, lrat, order, fixed",
    ),
    "reachability past the core": (
        no(PAIR, 1, resolution(reachability=[2])),
        "proof: reachability[0]: the core has no commodity 2",
    ),
    "a clause from a blocker that does not block": (
        no(LINE, 1, resolution("2 0 1 0", reachability=[], blockers=[{"commodity": 0, "lanes": []}])),
        SERVED.format("'a' > 'b' > 'c'"),
    ),
}


@cases(GOOD)
def test_a_refutation_is_verified(case):
    assert verdict(*case).answer == case[1]["answer"]


@cases(BAD)
def test_a_faulty_refutation_is_rejected_for_its_fault(case):
    refutation, message = case
    assert refusal(*refutation) == f"refutation: {message}"
