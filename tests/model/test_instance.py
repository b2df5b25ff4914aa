import pickle

import pytest

from certsort import BadInput, Instance
from certsort.formats.provenance import with_provenance
from certsort.model.instance import restricted
from tests import oracle
from tests.checker.builders import cases, free, lists, routed

KEYS = {"capacities": {"a": 1}, "required": lists("ab"), "forbidden": lists("ac xy"), "room": {"a": 0, "h": 2}}
DATA = routed("ahb ahc", target=1, **KEYS)


def test_every_copy_keeps_the_lanes_and_the_room():
    instance = Instance.from_dict(DATA)
    assert instance.to_dict() == pickle.loads(pickle.dumps(instance)).to_dict() == DATA
    part = restricted(instance, instance.commodities[1:]).with_target(None)
    assert KEYS.items() <= Instance.from_dict(part.to_dict()).to_dict().items()


def test_equal_instances_are_one_key_and_others_are_not():
    instance = Instance.from_dict(DATA)
    reordered = Instance.from_dict(DATA | {"room": {"h": 2, "a": 0}, "required": lists("ab ab")})
    assert len({instance, reordered, with_provenance(instance, {}, "a table")}) == 1
    others = [Instance.from_dict({key: DATA[key] for key in DATA if key != gone}) for gone in KEYS]
    assert len({instance, *others}) == 5


def test_routes_make_an_instance():
    assert Instance.from_routes(map(tuple, ["ahb", "ahc"]), target=1, **KEYS).to_dict() == DATA
    assert Instance.from_routes([[1, 2]]).to_dict() == routed("12")
    with pytest.raises(BadInput, match=r"routes\[1\]: expected a list of facilities, not 'a hub c'"):
        Instance.from_routes([["a", "b"], "a hub c"])


BOTH, OUTSIDE = "is both required and forbidden", "does not follow any path of the network"
IMPOSSIBLE = {
    "both": (routed("ahb", required=lists("ah ab"), forbidden=lists("ab")), f"[1]: the lane 'a' > 'b' {BOTH}"),
    "backwards": (routed("ahb", required=lists("ab ba")), f"[1]: the required lane 'b' > 'a' {OUTSIDE}"),
    "a loop": (free("ab ba", "", required=lists("aa")), f"[0]: the required lane 'a' > 'a' {OUTSIDE}"),
    "a stranger": (routed("ab", required=lists("ax")), f"[0]: the required lane 'a' > 'x' {OUTSIDE}"),
}


@cases(IMPOSSIBLE)
def test_a_required_lane_that_no_plan_can_hold_is_bad_input(case):
    data, message = case
    with pytest.raises(BadInput) as caught:
        Instance.from_dict(data)
    assert str(caught.value) == f"required{message}"


@pytest.mark.parametrize(
    ("keys", "target", "extra"),
    [
        ({}, 2, 1),  # a or h needs two lanes
        ({"required": lists("ah ab ac")}, 3, 2),
        ({"forbidden": lists("hb ab")}, None, None),
        ({"room": {"a": 0, "h": 0}}, 2, None),
        ({"capacities": {"h": 0}, "forbidden": lists("ab ac")}, None, 2),
    ],
)
def test_the_brute_force_on_a_fork(keys, target, extra):
    data = routed("ahb ahc", **keys)
    assert (oracle.least_target(data), oracle.least_extra(data, 1)) == (target, extra)
