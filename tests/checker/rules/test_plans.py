from itertools import combinations, pairwise

from tests.checker.builders import cases, free, lists, refusal, routed, verdict, yes

LINE = routed("abc")
RING = free("ab bc ca", "ac")
SHORT = free("ab ba bc cd", "ac", path_length=2)
# Eight routes between the same two facilities, so that witnesses are looked up instead of tried in turn.
FAN = ["s" + middle + "t" for middle in "abcdefgh"]
FAN_LANES = [step for route in FAN for step in pairwise(route)]

GOOD = {
    "no commodities": (yes(routed(""), "", "", target=0), 0),
    "a source that is its destination": (yes(routed("a"), "", "a", target=0), 0),
    "the same, outside the network": (yes(free("", "aa", path_length=0), "", "a", "a"), 0),
    "a repeated commodity": (yes(routed("abc abc"), "ac", "ac"), 1),
    "witnesses in any order": (yes(routed("abd acd"), "ab bd ac cd", "acd abd"), 2),
    "many routes with the same ends": (yes(routed(FAN), FAN_LANES, FAN), 8),
    "the direct one among them": (yes(routed([*FAN, "sxt"]), [*FAN_LANES, "st"], [*FAN, "st"]), 9),
    "a longer one among them": (yes(routed([*FAN, "sxat"]), FAN_LANES, FAN), 8),
    "a spare lane along two routes": (yes(routed("ab bc"), "ab bc ac", "ab bc"), 2),
    "a spare lane along a listed edge": (yes(routed("ab", edges=lists("ab bc")), "ab bc", "ab"), 1),
    "a lane that goes round a cycle": (yes(RING, "ac cb ba", "ac"), 1),
    "lanes far from the hub": (yes(free("ab ba xy yz zw", "ab"), "ab xz xw", "ab"), 2),
    "a base path of the greatest length": (yes(SHORT, "ac", "ac", "abc"), 1),
    "a capacity that is met exactly": (yes(routed("ab ac", capacities={"a": 2}), "ab ac", "ab ac", target=0), 0),
    "a flexible facility": (yes(routed("ab ac bc", capacities={"a": None}), "ab ac bc", "ab ac bc"), 1),
    "no sort points where none are needed": (yes(routed("abc", capacities={"b": 0}), "ac", "ac"), 1),
}
OUTSIDE = "the lane {!r} > {!r} does not follow any path of the network"
BAD = {
    "a commodity without a witness": (yes(LINE, "ab", "ab"), "no witness serves the commodity 'a' > 'b' > 'c'"),
    "the same with free routes": (yes(RING, "ab", "ab"), "no witness serves the commodity 'a' > 'c'"),
    "a witness off the lanes": (
        yes(LINE, "ab", "abc"),
        "the witness 'a' > 'b' > 'c' takes 'b' > 'c', which is not a lane of the plan",
    ),
    "a witness that runs against its route": (
        yes(routed("abcd", edges=lists("ab bc cd cb")), "ac cb bd", "acbd"),
        "no witness serves the commodity 'a' > 'b' > 'c' > 'd'",
    ),
    "a witness that leaves its route": (
        yes(routed("abd acd"), "ab bd", "abd"),
        "no witness serves the commodity 'a' > 'c' > 'd'",
    ),
    "the same among many": (
        yes(routed([*FAN, "sxt"]), FAN_LANES, FAN),
        "no witness serves the commodity 's' > 'x' > 't'",
    ),
    "a lane outside the closure": (yes(free("ab", "ba"), "ba", "ba"), OUTSIDE.format("b", "a")),
    "the same on a witness that nothing needs": (yes(LINE, "ac ca", "ac ca"), OUTSIDE.format("c", "a")),
    "a lane to an unknown facility": (yes(RING, "ac ax", "ac"), OUTSIDE.format("a", "x")),
    "a lane from an unknown facility": (yes(RING, "ac xa", "ac"), OUTSIDE.format("x", "a")),
    "a lane between two that the hub reaches": (yes(free("xh yh ha hb", ""), "ha ab", ""), OUTSIDE.format("a", "b")),
    "a lane between two that reach the hub": (yes(free("xh yh ha", ""), "ha xy", ""), OUTSIDE.format("x", "y")),
    "a lane that ends where it starts": (yes(RING, "ac aa", "ac"), OUTSIDE.format("a", "a")),
    "a lane listed twice": (yes(LINE, "ab ac ac", "ac"), "the lane 'a' > 'c' is listed twice"),
    "a lane of three": (
        yes(LINE, "abc", "ac"),
        "lanes[0]: expected two facilities, from and to, not ['a', 'b', 'c']",
    ),
    "an empty witness": (yes(LINE, "ac", ["ac", ""]), "witnesses[1]: expected a list of facilities, not []"),
    "a capacity exceeded": (
        yes(routed("ab ac", capacities={"a": 1}), "ab ac", "ab ac"),
        "2 lanes leave 'a', whose capacity is 1",
    ),
    "base paths where there are routes": (
        yes(LINE, "ac", "ac", "abc"),
        "unknown key 'base_paths'; the keys here are lanes, witnesses",
    ),
    "no base paths": (yes(SHORT, "ac", "ac"), "the key 'base_paths' is missing"),
    "too few base paths": (yes(SHORT, "ac", "ac", ""), "there are 1 witnesses and 0 base paths"),
    "an empty base path": (yes(SHORT, "ac", "ac", [""]), "base_paths[0]: expected a list of facilities, not []"),
    "a base path off the edges": (
        yes(SHORT, "ac", "ac", "ac"),
        "the base path 'a' > 'c' is not a simple path of the network",
    ),
    "a base path that repeats a facility": (
        yes(SHORT | {"path_length": 9}, "ac", "ac", "ababc"),
        "the base path 'a' > 'b' > 'a' > 'b' > 'c' is not a simple path of the network",
    ),
    "a base path that is too long": (
        yes(SHORT | {"path_length": 1}, "ac", "ac", "abc"),
        "the base path 'a' > 'b' > 'c' has more than 1 edges",
    ),
    "any edge at path length 0": (
        yes(free("ab", "ab", path_length=0), "ab", "ab", "ab"),
        "the base path 'a' > 'b' has more than 0 edges",
    ),
    "a base path that starts earlier": (
        yes(SHORT, "ac bc", "ac bc", "abc abc"),
        "the witness 'b' > 'c' does not follow its base path 'a' > 'b' > 'c'",
    ),
    "a base path that ends later": (
        yes(SHORT, "ac ab", "ac ab", "abc abc"),
        "the witness 'a' > 'b' does not follow its base path 'a' > 'b' > 'c'",
    ),
    "a witness that leaves its base path": (
        yes(SHORT, "ad dc", "adc", "abc"),
        "the witness 'a' > 'd' > 'c' does not follow its base path 'a' > 'b' > 'c'",
    ),
}


@cases(GOOD)
def test_a_plan_proves_the_target_that_it_meets(case):
    plan, upper = case
    assert verdict(*plan)[:3] == ("yes", 0, upper)


@cases(BAD)
def test_a_faulty_plan_is_rejected_for_its_fault(case):
    plan, message = case
    assert refusal(*plan) == f"plan: {message}"


def test_every_subsequence_of_a_route_is_a_witness_however_many_others_there_are():
    others = [("s", f"x{number}", "t") for number in range(32)]
    lanes = [step for route in others for step in pairwise(route)]
    for stops in (stops for size in range(4) for stops in combinations("abc", size)):
        witness = ("s", *stops, "t")
        plan = yes(routed(["sabct", *others]), [*lanes, *pairwise(witness)], [*others, witness], target=33)
        assert verdict(*plan).answer == "yes"
