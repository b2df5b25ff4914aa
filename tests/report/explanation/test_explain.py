import random
from itertools import pairwise

import pytest

import certsort
from certsort.model.instance import commodity_dict
from certsort.report.explanation import small_cores as shrinking
from certsort.report.explanation.rotation import rotations
from tests import oracle
from tests.report.samples import AWKWARD, fan, hub_and_spoke, load, plan_along_edges, routed


def explained(data, time_limit=600):
    return certsort.explain(data, certsort.solve(data), time_limit=time_limit)


def refuted_by(data, blockers):
    refutation = {"target": 2, "core": data["commodities"], "proof": {"rule": "counting", "blockers": blockers}}
    return {"version": 1, "problem": "md-spp", "target": 2, "answer": "no", "refutation": refutation}


def words(explanation):
    return " ".join(explanation.text().split())


def assert_minimal(data, explanation):
    target, core = explanation.certificate["refutation"]["target"], list(map(commodity_dict, explanation.core))
    assert explanation.minimal
    assert not oracle.has_plan(data | {"commodities": core}, target)
    for place in range(len(core)):
        assert oracle.has_plan(data | {"commodities": core[:place] + core[place + 1 :]}, target)
    assert certsort.check(data, explanation.certificate) == explanation.verdict


def test_the_count_names_the_bottleneck_and_leaves_out_what_is_beside_the_point():
    data = routed([*(("Leeds", end) for end in ("York", "Hull", "Derby")), ("Bath", "Wells"), ("Bath", "Frome")])
    explanation = explained(data)
    assert explanation.bottleneck == ("Leeds",)
    assert "Why not 2? 3 flows need 3 different lanes out of Leeds, which has 2 sort points." in words(explanation)
    assert "Bath" not in words(explanation)


def test_a_shared_hub_is_shown_as_a_table_that_adds_up():
    # A lane from a source serves one of these ten flows, and a lane from the hub two: 2 + 2 + 2·2 = 8.
    data = routed([(source, "hub", f"end{end}") for source in "ab" for end in range(5)], target=2)
    cuts = [{"commodity": index, "cut": ["ab"[index // 5], "hub"], "weight": 1} for index in range(10)]
    explanation = certsort.explain(data, refuted_by(data, cuts), time_limit=0)
    assert explanation.bottleneck == ("hub", "a", "b")
    assert "each need a lane from their source or hub to a stop after hub." in words(explanation)
    assert "hub 2 2 4 a and b 2 each 1 4 together 8 of 10" in words(explanation)


@pytest.mark.parametrize("problem", oracle.PROBLEMS)
def test_cores_are_minimal_by_brute_force_and_every_answer_can_be_drawn(problem, tmp_path):
    rng, answers = random.Random(6), set()
    for _ in range(40):
        data = oracle.random_instance(rng, problem)
        if rng.random() < 0.4:
            data["target"] = rng.randint(0, 2)
        result = certsort.solve(data)
        explanation = certsort.explain(data, result, time_limit=600)
        answers.add(explanation.verdict.answer)
        assert explanation.text(full=True).startswith("Verified: ")
        if explanation.core:
            assert_minimal(data, explanation)
        certsort.write_report(data, result, tmp_path / "page.html", time_limit=0)
    assert answers == {"yes", "no", "optimal", "infeasible"}


@pytest.mark.parametrize(
    "name", ["pair.counting", "fork.split", "fork.resolution", "cycle.resolution", "diamond.resolution"]
)
def test_every_kind_of_proof_is_explained_as_given_and_shrunk(name):
    data, certificate = load(f"checker/version1/{name.split('.')[0]}.json"), load(f"checker/version1/{name}.cert.json")
    given = certsort.explain(data, certificate, time_limit=0)
    assert given.certificate == certificate and not given.minimal and given.bottleneck
    assert {"counting": "lane", "split": "cases", "resolution": "of logic"}[name.split(".")[1]] in words(given)
    assert "shrinking stopped" in words(given)
    assert_minimal(data, certsort.explain(data, certificate, time_limit=600))


def test_heavy_weights_and_spare_flows_are_shrunk_away():
    data = fan("hub", "abcde", target=2)
    blockers = [{"commodity": index, "cut": ["hub"], "weight": 1000 + index} for index in range(5)]
    certificate = refuted_by(data, blockers)
    as_given = words(certsort.explain(data, certificate, time_limit=0))
    assert "must be worth 5,010" in as_given and "at most 2,007" in as_given
    shrunk = certsort.explain(data, certificate, time_limit=600).certificate["refutation"]
    assert [blocker["weight"] for blocker in shrunk["proof"]["blockers"]] == [1, 1, 1]


def test_a_false_proof_from_the_shrinker_is_an_error(monkeypatch):
    def one_short(function, instance, refutation, seconds, time_limit):
        return refutation | {"proof": {"rule": "counting", "blockers": refutation["proof"]["blockers"][1:]}}

    monkeypatch.setattr(shrinking, "call", one_short)
    with pytest.raises(certsort.Disagreement, match="checker rejected"):
        explained(fan("hub", "abc"))


def test_rotation_finds_a_plan_without_each_commodity_of_a_fan():
    instance = certsort.Instance.from_dict(fan("hub", "abcd", target=3))
    lanes = frozenset(("hub", end) for end in "bcd")
    found = dict(filter(None, rotations(instance, lanes, instance.commodities[0], set())))
    assert found == {
        c: frozenset(("hub", end) for end in "abcd") - set(pairwise(c.route)) for c in instance.commodities[1:]
    }


@pytest.mark.parametrize(
    ("data", "sentence"),
    [
        (fan("hub", "ab", target=5), "5 sort points at each facility are enough; even 2 are"),
        (fan("hub", "ab", target=1), "1 sort point at each facility is not enough"),
        (fan("hub", "ab", capacities={"hub": 1}), "Verified: your sort points are not enough."),
        (fan("hub", "ab", capacities={"hub": 1}), "there may be others. To find every bottleneck"),
        (fan("hub", "ab", capacities={"hub": 2}), "Verified: your sort points are enough."),
        (
            routed(["ab", "ac", "de"], capacities={"a": 1}),
            "no number of sort points at each facility without a capacity",
        ),
        (fan("hub", "ab", capacities={"hub": None}), "No facility needs a sort point beyond"),
        (routed([]), "0 sort points at each facility are enough."),
        (
            {"problem": "md-rspp-pl", "path_length": 1, "edges": [["a", "b"], ["b", "c"]]}
            | {"commodities": [{"source": "a", "destination": "c"}]},
            "The network has no path of at most 1 edge from a to c.",
        ),
    ],
)
def test_the_claim_is_put_in_words(data, sentence):
    assert sentence in words(explained(data))


def test_an_unsettled_certificate_claims_no_more_than_it_proves():
    data = fan("hub", "abc")
    only_plan = certsort.explain(data, plan_along_edges(data))
    assert "3 sort points at each facility are enough. The least number is not settled." in words(only_plan)
    assert (only_plan.bottleneck, only_plan.core, only_plan.minimal) == ((), (), False)
    empty = certsort.explain(data, {"version": 1, "problem": "md-spp", "answer": "unknown"})
    assert "the certificate proves no bound" in words(empty)


def test_even_an_unshrunk_proof_fits_one_screen():
    lines = explained(hub_and_spoke(3, 7), time_limit=0).text(width=100).splitlines()
    assert len(lines) <= 32 and max(map(len, lines)) <= 100


def test_names_cannot_reach_the_terminal_as_control_characters():
    explanation = explained(fan(AWKWARD[5], AWKWARD[:5]))
    for text in explanation.text(), explanation.text(full=True):
        assert text.replace("\n", "").isprintable() and r"line\nbreak\x1b[2J" in text


def test_a_false_certificate_and_a_bad_time_limit_are_refused():
    certificate = certsort.solve(fan("hub", "ab")).certificate
    with pytest.raises(certsort.Rejected):
        certsort.explain(fan("hub", "abc"), certificate)
    with pytest.raises(certsort.BadInput, match="time limit"):
        certsort.explain(fan("hub", "ab"), certificate, time_limit=float("nan"))
