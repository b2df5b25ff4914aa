import random
from collections import Counter
from dataclasses import replace

import pytest

from certsort import BadInput, Instance, MethodDoesNotFit, check
from certsort.formats.formulas.dimacs import read_dimacs
from certsort.reductions import Reduction, lookup, prove_lemmas, validate
from tests.algorithms.questions import routed
from tests.oracle import has_plan
from tests.reductions import slips
from tests.reductions.sources import UNSAT, renamed

NO = [("no", read_dimacs(UNSAT))]
BOTH = [("yes", [[1, 2, 3], [1, -2, -3], [-1, 2, -3], [-1, -2, 3]]), *NO]
BUILDS = {"5.3": slips.RSPP_PL, "5.5": slips.SPP}


def wiring(reduction, sources=NO):
    *_, last = prove_lemmas(reduction, sources)
    assert last.name == "wiring"
    return last


@pytest.mark.parametrize(("theorem", "share"), [("5.3", "a sort point"), ("5.5", "2 sort points")])
def test_a_users_gadgets_get_their_contracts_whatever_their_names_and_order(theorem, share):
    *contracts, last = prove_lemmas(lambda clauses: renamed(BUILDS[theorem](clauses), random.Random(2)), NO)
    assert last.holds and all(lemma.holds for lemma in contracts)
    needs = [lemma.statement.partition(f"needs {share} at one of ")[2] for lemma in contracts]
    assert any(len(facilities.split(", ")) == 3 for facilities in needs)
    for lemma in contracts:
        assert check(lemma.instance, lemma.certificate).answer == ("yes" if "served" in lemma.name else "no")
        assert theorem == "5.5" or has_plan(lemma.instance.to_dict(), 2) == ("served" in lemma.name)


@pytest.mark.parametrize("theorem", BUILDS)
def test_wiring_that_ignores_the_signs_is_false(theorem):
    assert wiring(lambda clauses: BUILDS[theorem]([list(map(abs, clause)) for clause in clauses])).holds is False


@pytest.mark.parametrize("name", [name for name in slips.SLIPS if name.startswith("5.")])
def test_no_planted_slip_passes_the_wiring_check(name):
    assert wiring(slips.SLIPS[name][1]).holds is False


def test_two_literals_that_change_places_are_found_although_the_counts_are_right():
    def swapped(clauses):
        clauses[0][0], clauses[-1][0] = clauses[-1][0], clauses[0][0]
        return slips.RSPP_PL(clauses)

    found = wiring(swapped)
    assert found.holds is False and "no gadget serves clauses" in found.statement


def test_a_variable_whose_sign_is_turned_everywhere_is_still_wired_rightly():
    assert wiring(lambda clauses: slips.RSPP_PL([[-n if abs(n) == 3 else n for n in c] for c in clauses])).holds


def test_wiring_that_passes_keeps_the_answer_after_any_damage():
    rng, outcomes = random.Random(0), Counter()
    for _ in range(12):
        clauses = NO[0][1]
        routes = [list(commodity.route) for commodity in slips.SPP(clauses).commodities]
        route = rng.choice([route for route in routes if len(route) > 2])
        route.pop(rng.randrange(1, len(route) - 1)) if rng.random() < 0.5 else routes.remove(route)
        damaged = Reduction(lambda _, routes=routes: routed(routes, 4))
        outcomes[wiring(damaged).holds, validate(damaged, clauses, z3=False).outcome] += 1
    assert not outcomes[True, "broken"] and outcomes[True, "preserved"] >= 2 and outcomes[False, "broken"] >= 2


def test_a_user_may_name_the_gadgets():
    named = Reduction(slips.RSPP_PL, gadget_of=lambda commodity: "box of " + commodity.source.partition(".")[0])
    lemmas = prove_lemmas(named, NO)
    assert {"box-of-clause-needs-1", "box-of-var-needs-1"} < {lemma.name for lemma in lemmas if lemma.holds}
    assert validate(named, NO[0][1], z3=False).outcome == "preserved"
    with pytest.raises(BadInput, match="gadget_of of the reduction raised AttributeError"):
        prove_lemmas(replace(named, gadget_of=lambda commodity: commodity.gadget), NO)


def test_gadgets_that_could_use_the_same_lane_say_so():
    lemmas = prove_lemmas(lookup("hitting-set-to-star"), [("sets", {"sets": [["a"], ["b"], ["c"]], "budget": 1})])
    assert [lemma.holds for lemma in lemmas] == [True, True]
    assert lemmas[0].statement.endswith("needs 2 sort points at star.centre, for lanes that other gadgets may use too")


def test_a_reduction_that_declines_every_source_has_no_lemmas():
    def declines(clauses):
        raise MethodDoesNotFit("too long")

    with pytest.raises(BadInput, match="it took no source"):
        prove_lemmas(declines, NO)


def fan(name, ports):
    """At target 2, its source has three sinks, so one of the ports must take the two that lie behind them all."""
    return [[f"{name}.source", f"{name}.own"], *([f"{name}.source", *ports, f"{name}.sink{n}"] for n in (1, 2))]


def lemmas_of(routes, target=2, **capacities):
    instance = Instance.from_routes(routes, target=target, capacities=capacities)
    return prove_lemmas(Reduction(lambda _: instance, takes="hitting-set"), [("it", {"sets": [], "budget": 0})])


def test_gadgets_with_their_parts_in_another_order_share_their_lemmas():
    """The place of a private stop makes three shapes. While it has no sort point, either port is needed."""
    routes = [*fan("a", ["a_stop", "x", "y"]), *fan("b", ["y", "b_stop", "z"]), *fan("c", ["z", "x", "c_stop"])]
    found = lemmas_of(routes, a_stop=0, b_stop=0, c_stop=0)
    assert [lemma.name for lemma in found] == ["a-source-needs-1", "a-source-served-1", "a-source-served-2"]
    assert all(lemma.holds and "likewise for 2 more" in lemma.statement for lemma in found)
    *found, last = lemmas_of(routes, a_stop=0, b_stop=0)  # now c needs nothing, so it must not be counted with them
    assert all("likewise for 1 more" in lemma.statement for lemma in found)
    assert last.statement.endswith("c.source is served with no shared sort point")


def wide(count):
    """Two gadgets of so many shared facilities."""
    return [[f"{name}.source", f"port{n}", f"{name}.sink{n}"] for name in "ab" for n in range(count)]


def test_a_gadget_may_have_nine_shared_facilities():
    """Its source has 18 sinks and 17 sort points, so a port must take two."""
    routes = [[f"{g}.source", f"port{n}", f"{g}.sink{n}{side}"] for g in "ab" for n in range(9) for side in "lr"]
    needs, *served = lemmas_of(routes, 17)
    assert needs.holds and "needs 2 sort points at one of" in needs.statement and needs.statement.count("port") == 9
    assert len(served) == 9 and all(lemma.holds for lemma in served)


@pytest.mark.parametrize(
    ("routes", "message"),
    [
        (wide(13), "the gadget of a.source has 13 shared facilities, and the limit is 12"),
        (wide(49), "the gadget of a.source has more than the limit of 48 commodities"),
        (fan("a", "bcdefgh"), "the commodity from a.source to a.sink1 has a way of 9 stops, and the limit is 8"),
        (fan("a", "b"), "no gadgets share a facility"),
    ],
)
def test_the_gadget_and_the_limit_that_it_passes_are_named(routes, message):
    with pytest.raises(BadInput, match=f"has no lemmas: in it, {message}"):
        lemmas_of(routes)
    assert (
        f"no: {message}"
        in wiring(lambda clauses: routed(routes, 2) if len(clauses) > 4 else slips.SPP(clauses), BOTH).statement
    )


def test_a_lane_that_another_gadget_pays_for_costs_a_gadget_nothing():
    """Each source has one lane, so the hub sorts its two parcels. It has a lane to `common` anyway."""
    routes = [[f"s{n}", "hub", end] for n in range(3) for end in ("common", f"t{n}")] + [["hub", "common"]]
    paid = Reduction(lambda _: routed(routes, 1) | {"capacities": {"hub": 4}})
    own = [lemma for lemma in prove_lemmas(paid, NO) if lemma.name.startswith("s-")]
    assert [lemma.statement.partition("of s0 ")[2] for lemma in own] == [
        "needs a sort point at hub",
        "is served with a sort point at hub",
    ]
    assert [check(lemma.instance, lemma.certificate).answer for lemma in own] == ["no", "yes"]
