import pytest

from certsort.checker import BadInput
from certsort.checker.instance import Instance
from tests.checker.builders import cases, free, lists, routed


def commodity(source="a", destination="b", **more):
    return {"problem": "md-spp", "commodities": [{"source": source, "destination": destination, **more}]}


WHOLE = "expected a whole number of at least 0, not "
NAME = "a facility's name is a string or an integer, not "
PATH_LENGTH = "path_length: md-rspp-pl needs it, and no other problem takes it"
BAD = {
    "no object": ([], "expected an object, not []"),
    "no commodities": ({"problem": "md-spp"}, "the key 'commodities' is missing"),
    "an unknown key": (
        routed("", Target=1),
        "unknown key 'Target'; the keys here are problem, commodities, edges, path_length, target, capacities, "
        "required, forbidden, room",
    ),
    "an unknown problem": (
        routed("", problem="spp"),
        "problem: expected one of md-spp, md-rspp, md-rspp-pl, not 'spp'",
    ),
    "free routes without edges": (routed("", problem="md-rspp"), "the key 'edges' is missing, and md-rspp needs it"),
    "no path length": (free("", "", problem="md-rspp-pl"), PATH_LENGTH),
    "a path length with routes": (routed("", path_length=1), PATH_LENGTH),
    "a path length of null": (free("", "", path_length=None), f"path_length: {WHOLE}None"),
    "a negative target": (routed("", target=-1), f"target: {WHOLE}-1"),
    "a fractional target": (routed("", target=2.0), f"target: {WHOLE}2.0"),
    "a boolean target": (routed("", target=True), f"target: {WHOLE}True"),
    "a target too long to print": (routed("", target=-(10**5000)), f"target: {WHOLE}a huge number"),
    "edges that are no list": (routed("", edges="ab"), "edges: expected a list, not 'ab'"),
    "an edge that is a string": (routed("", edges=["ab"]), "edges[0]: expected a list of facilities, not 'ab'"),
    "an edge with one end": (free("ab c", ""), "edges[1]: expected two facilities, from and to, not ['c']"),
    "no route": (commodity(), "commodities[0]: the key 'route' is missing"),
    "a fractional name": (commodity(1.0, route=[1, "b"]), f"commodities[0]: {NAME}1.0"),
    "a boolean name": (commodity(1, route=[True, "b"]), f"commodities[0]: {NAME}True"),
    "a route where routes are free": (
        routed("ab", problem="md-rspp", edges=[]),
        "commodities[0]: unknown key 'route'; the keys here are source, destination",
    ),
    "a route that misses its source": (
        commodity(route=["x", "b"]),
        "commodities[0]: the route 'x' > 'b' must start at 'a' and end at 'b'",
    ),
    "a route of eight that misses its destination": (
        commodity(route=list("abcdefgh")),
        "commodities[0]: the route 'a' > 'b' > 'c' > 'd' > 'e' > 'f' > 'g' > 'h' must start at 'a' and end at 'b'",
    ),
    "a longer one, cut short": (
        commodity(route=list("abcdefghi")),
        "commodities[0]: the route 'a' > 'b' > 'c' > 'd' > '...' > 'g' > 'h' > 'i' must start at 'a' and end at 'b'",
    ),
    "a route that repeats a facility": (routed("ab abcbd"), "commodities[1]: the route visits 'b' twice"),
    "a route that leaves the edges": (
        routed("abc", edges=lists("ab cb")),
        "commodities[0]: the route takes 'b' > 'c', which is not among the edges",
    ),
    "a route with no edges listed": (
        routed("ab", edges=[]),
        "commodities[0]: the route takes 'a' > 'b', which is not among the edges",
    ),
    "capacities that are no object": (routed("", capacities=[]), "capacities: expected an object, not []"),
    "a negative capacity": (routed("", capacities={"a": -1}), f"capacities: 'a': {WHOLE}-1"),
    "a negative room": (routed("", room={"a": -1}), f"room: 'a': {WHOLE}-1"),
    "required lanes that are no list": (routed("", required=None), "required: expected a list, not None"),
    "a forbidden lane with three ends": (
        routed("", forbidden=lists("ab abc")),
        "forbidden[1]: expected two facilities, from and to, not ['a', 'b', 'c']",
    ),
    "a capacity under two spellings": (
        routed("", capacities={1: 1, "1": 2}),
        "capacities: a facility is listed twice, as a string and as an integer",
    ),
}


@cases(BAD)
def test_a_malformed_instance_is_refused_with_the_place_and_the_cause(case):
    data, message = case
    with pytest.raises(BadInput) as caught:
        Instance.from_dict(data)
    assert str(caught.value) == message


def test_an_integer_is_a_name_in_its_decimal_spelling():
    instance = Instance.from_dict(commodity("0", -12, route=(0, 7, "-12")) | {"capacities": {7: None}})
    assert instance.commodities == (("0", "-12", ("0", "7", "-12")),) and instance.capacities == {"7": None}


def test_the_edges_are_those_listed_or_else_those_of_the_routes():
    assert Instance.from_dict(routed("abc bc")).edges == (("a", "b"), ("b", "c"))
    assert Instance.from_dict(routed("ab", edges=lists("xy ab xy"))).edges == (("x", "y"), ("a", "b"))
