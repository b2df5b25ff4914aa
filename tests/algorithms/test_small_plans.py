import random
from collections import Counter
from itertools import pairwise

import pytest

import certsort
from certsort.proofs.certificates import certify
from tests import oracle
from tests.algorithms.questions import free, routed


def lanes_out(lanes):
    return Counter(tail for tail, _ in lanes)


@pytest.mark.parametrize("problem", oracle.PROBLEMS)
def test_a_shrunk_plan_is_small_serves_everything_and_adds_no_lane_anywhere(problem):
    rng = random.Random(problem)
    for _ in range(150):
        count = rng.randint(1, 4)
        stretches = [[f"{stretch}.{at}" for at in range(rng.randint(1, 9))] for stretch in range(6)]
        routes = [
            [name for stretch in rng.sample(stretches, rng.randint(2, 6)) for name in stretch[:: rng.choice([1, -1])]]
            for _ in range(count)
        ]
        lanes = sorted({lane for route in routes for lane in pairwise(route)})
        data = routed(routes)
        if problem != "md-spp":
            data = free(lanes, [(route[0], route[-1]) for route in routes])
            data |= {"problem": problem, "path_length": 60} if problem == "md-rspp-pl" else {}
        shrunk = certsort.shrink_plan(data, lanes)
        assert len({end for lane in shrunk for end in lane}) <= 2**count + count
        assert lanes_out(shrunk) <= lanes_out(lanes)
        assert certify(certsort.Instance.from_dict(data), shrunk)[1].upper <= max(lanes_out(lanes).values())


def test_a_long_shared_stretch_shrinks_to_the_facility_that_sorts():
    stretch = [f"v{at}" for at in range(3000)]
    routes = [["s", *stretch, "a"], ["s", *stretch, "b"]]
    lanes = [lane for route in routes for lane in pairwise(route)]
    assert certsort.shrink_plan(routed(routes), lanes) == [("s", "v2999"), ("v2999", "a"), ("v2999", "b")]


@pytest.mark.parametrize(
    ("data", "lanes", "message"),
    [
        (routed(["abc"]), [("a", "b")], "does not serve the commodity 'a' > 'b' > 'c'"),
        (routed(["abcd"]), [("a", "c"), ("c", "b"), ("b", "d")], "does not serve"),
        (free(["ab", "bc"], ["ac"], path_length=1), [("a", "c")], "does not serve"),
        (free(["ab", "cb"], ["ab"]), [("a", "c"), ("c", "b")], "'a' > 'c' does not follow any path"),
        (routed(["abc"]), [("a", "b", "c")], r"lanes\[0\]: expected two facilities"),
    ],
)
def test_what_is_no_plan_is_refused(data, lanes, message):
    with pytest.raises(certsort.BadInput, match=message):
        certsort.shrink_plan(data, lanes)
