"""A generous path length: there are too many base paths to list, and the bounds must come without them."""

import random
from itertools import islice, product

import pytest

import certsort
from certsort.engines.methods import auto, sat
from certsort.engines.progress import Bounds
from certsort.model.outcomes import Plan, Refutation
from certsort.proofs.certificates import certify


def grid(side, flows, length, **more):
    cells = list(product(range(side), repeat=2))
    edges = [[str(a), str(b)] for a in cells for b in cells if abs(a[0] - b[0]) + abs(a[1] - b[1]) == 1]
    commodities = [{"source": str(source), "destination": str(destination)} for source, destination in flows]
    data = {"problem": "md-rspp-pl", "path_length": length, "edges": edges, "commodities": commodities}
    return certsort.Instance.from_dict(data | more)


def verdict_after(pauses, instance, searches):
    """What the checker makes of the best findings, within its work limit. No search may stop."""
    bounds, best, chosen = Bounds(None), {}, [search for search in auto.SEARCHES if search.name in searches]
    for event in islice(auto.side_by_side(instance, bounds, chosen), pauses):
        assert "stopped" not in str(event if isinstance(event, str) else "")
        if bounds.record(instance, event):
            best[type(event)] = event
        if bounds.settled:
            break
    return certify(instance, best[Plan].lanes, best[Refutation])[1]


@pytest.mark.parametrize("seed", range(2))
def test_39_flows_on_a_grid_at_length_14_get_bounds_at_most_one_apart(seed):
    rng, cells = random.Random(seed), list(product(range(8), repeat=2))
    pairs = [(source, cell) for source in rng.sample(cells, 3) for cell in cells if cell != source]
    instance = grid(8, rng.sample(pairs, 39), 14)
    assert not sat.is_affordable(instance)
    verdict = verdict_after(60, instance, ["fans", "descent", "column-generation", "sat"])
    assert verdict.lower >= 1 and verdict.upper - verdict.lower <= 1


def test_distances_alone_refute_a_target_where_only_the_source_can_sort():
    """Each of the 39 destinations then needs a lane of its own, whatever the paths."""
    cells = list(product(range(8), repeat=2))
    source, *ends = random.Random(0).sample(cells, 40)
    instance = grid(8, [(source, end) for end in ends], 14, capacities={str(c): 0 for c in cells if c != source})
    verdict = verdict_after(300, instance, ["descent"])
    assert (verdict.lower, verdict.upper) == (39, 39)
