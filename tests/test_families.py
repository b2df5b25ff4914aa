import pytest

from certsort import BadInput, Instance, families
from certsort.engines.methods import sat
from certsort.model.outcomes import Plan

PLANTED = {
    "rings": lambda answer, seed: families.rings(20, answer, seed=seed),
    "circular orders": lambda answer, seed: families.circular_orders(4, 9, answer, seed=seed),
    "corridors": lambda answer, seed: families.corridors(5, answer, True, seed=seed),
    "three fans": lambda answer, seed: families.fans(3, 20, answer, seed=seed),
    "four fans": lambda answer, seed: families.fans(4, 30, answer, seed=seed),
    "routed strip": lambda answer, seed: families.strip("md-spp", 20, answer, seed=seed),
    "free strip": lambda answer, seed: families.strip("md-rspp-pl", 20, answer, seed=seed),
}


def has_plan(data):
    return isinstance(sat.attempt(Instance.from_dict(data), data["target"]), Plan)


@pytest.mark.parametrize("name", PLANTED)
@pytest.mark.parametrize("answer", [True, False])
def test_a_solver_finds_the_planted_answer_and_the_seed_chooses_the_instance(name, answer):
    made = [PLANTED[name](answer, seed) for seed in (1, 2, 1)]
    assert made[0] == made[2] != made[1]
    assert [has_plan(data) for data in made[:2]] == [answer, answer]


def test_one_layer_serves_four_destinations_and_not_five():
    assert [has_plan(families.layers(count, 1, 10)) for count in (4, 5)] == [True, False]


@pytest.mark.parametrize("commodities", [1, 7, 500])
def test_a_parcel_network_has_the_commodities_asked_for(commodities):
    assert len(set(Instance.from_dict(families.parcel_network(commodities, seed=3)).commodities)) == commodities


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: families.parcel_network(1e4), "commodities: expected a whole number"),
        (lambda: families.rings(3, True), "size: expected a whole number of at least 20, not 3"),
        (lambda: families.fans(5, 100, True), "count: expected 3 or 4"),
        (lambda: families.strip("md-rspp", 100, True), "problem: expected md-spp or md-rspp-pl"),
    ],
)
def test_a_size_at_which_the_construction_fails_is_refused(call, message):
    with pytest.raises(BadInput, match=message):
        call()
