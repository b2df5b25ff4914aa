import json
import sys
from dataclasses import replace
from types import SimpleNamespace

import pytest

import certsort
from certsort import BadInput, Disagreement, Instance, Rejected
from certsort.formats.formulas.dimacs import read_dimacs
from certsort.reductions import (
    NAMES,
    Promises,
    Reduction,
    generated,
    lookup,
    prove_lemmas,
    shrink,
    validate,
    validate_many,
)
from certsort.reductions.paper import tree_proof
from certsort.reductions.sources.problem import Posed
from certsort.reductions.validator import evidence
from certsort.reductions.validator.evidence import Question, ask_z3
from certsort.reductions.validator.judging import judge
from certsort.reductions.validator.validation import prepare
from tests.reductions.sources import ROOT, UNSAT, can_group, can_hit, models

PAPER = lookup("3sat-to-rspp-pl")
STAR = lookup("hitting-set-to-star")
HIT, MISS = ({"sets": [["a"], ["b"]], "budget": budget} for budget in (2, 1))


def constant(answer):
    """A would-be reduction that ignores its source."""
    commodity = {"source": "a", "destination": "b", "route": ["a", "b"]}
    return lambda source: {"problem": "md-spp", "commodities": [commodity], "target": int(answer)}


@pytest.mark.parametrize("name", ["3sat-to-rspp-pl", "3sat-to-spp"])
def test_the_unsatisfiable_case_is_preserved_with_a_certificate_that_stands_alone(name):
    found = validate(name, read_dimacs(UNSAT), z3=False)
    assert (found.source, found.reduced, found.outcome) == ("no", "no", "preserved")
    assert certsort.check(lookup(name).reduce(read_dimacs(UNSAT)), found.certificate).answer == "no"


def test_a_yes_is_carried_both_ways_and_back_from_a_solvers_plan():
    found = validate(PAPER, [[1, 10**30], [-1], [2, -2, 2]], z3=False)
    assert (found.source, found.reduced, found.outcome) == ("yes", "yes", "preserved")
    assert set(found.carried) == {"forward", "back", "back-from-solver"}


def test_a_formula_without_clauses_is_a_yes():
    assert validate(PAPER, [], z3=False).reduced == "yes"


@pytest.mark.parametrize(("answer", "clauses"), [(True, [[1], [-1]]), (False, [[1]])])
def test_a_wrong_answer_is_broken_in_either_direction(answer, clauses):
    found = validate(constant(answer), clauses, z3=False)
    assert (found.outcome, found.reduced) == ("broken", "yes" if answer else "no")


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"forward_map": lambda source, picked: []}, "forward gives no valid plan"),
        ({"forward_map": lambda source, picked: 1 / 0}, "forward raised ZeroDivisionError"),
        (
            {"forward_map": lambda source, picked: [item[:2] for item in STAR.reduce(source).commodities]},
            "needs target 4",
        ),
        ({"back_map": lambda source, lanes: ["a"]}, "which is no solution"),
        ({"forward_map": lambda source, picked: sys.exit(0)}, "forward raised SystemExit"),
        ({"back_map": lambda source, lanes: sys.exit(0)}, "back raised SystemExit"),
        ({"back_map": lambda source, lanes: None}, "back raised TypeError"),
        ({"promises": Promises(target=2)}, "the target is 3, and 2 is promised"),
        ({"promises": Promises(path_length=1)}, "the path length is 2"),
        ({"promises": Promises(degree=3)}, "'star.centre' has degree 9"),
    ],
)
def test_a_faulty_map_or_promise_is_broken_although_the_answers_agree(change, fault):
    found = validate(replace(STAR, **change), HIT, z3=False)
    assert (found.source, found.reduced, found.outcome) == ("yes", "yes", "broken")
    assert fault in found.faults[0]


def test_shapes_are_told_apart():
    tree = lookup("3partition-to-tree").reduce({"sizes": [1], "groups": 1})
    for instance, broken in [(STAR.reduce(HIT), []), (tree, ["star"]), (PAPER.reduce([[1]]), ["tree", "star"])]:
        assert [shape for shape in ("tree", "star") if Promises(shape=shape).broken_by(instance, None)] == broken


def test_a_dag_or_any_predicate_may_be_promised_and_an_unknown_shape_is_refused():
    diamond, ring = (Instance.from_routes(map(list, routes)) for routes in (["abd", "acd"], ["abc", "ca"]))
    assert Promises(shape="dag").broken_by(diamond, None) == []
    (fault,) = Promises(shape="dag").broken_by(ring, None)
    assert "not a dag" in fault and all(f"'{tail}' > '{head}'" in fault for tail, head in ("ab", "bc", "ca"))

    def has_four(instance):
        return len(instance.facilities) == 4

    assert Promises(shape=has_four).broken_by(diamond, None) == []
    assert Promises(shape=has_four).broken_by(ring, None) == ["the instance fails the promised test has_four"]
    with pytest.raises(BadInput, match="the promised shape raised AttributeError"):
        validate(replace(STAR, promises=Promises(shape=lambda instance: instance.banana)), HIT, z3=False)
    for promise in {"shape": "banana"}, {"shape": ["tree"]}, {"degree": "4"}, {"path_length": len}:
        with pytest.raises(BadInput, match="expected"):
            Promises(**promise)


def test_a_map_back_that_knows_only_the_forward_maps_plans_is_broken():
    clauses = [[1, 2, 3], [1, -2, -3], [-1, 2, -3], [-1, -2, 3]]
    known = [(PAPER.forward(clauses, model), model) for model in models(clauses)]
    naive = replace(PAPER, back_map=lambda _, lanes: next((model for plan, model in known if plan == lanes), {}))
    found = validate(naive, clauses, z3=False)
    assert "back" in found.carried and "a plan of a solver" in found.faults[0]


def test_out_of_time_is_unknown():
    found = validate("3sat-to-spp", read_dimacs(UNSAT), time_limit=0, z3=False)
    assert (found.reduced, found.outcome) == ("unknown", "unknown")


def test_a_tree_proof_that_is_too_long_names_the_limit_to_raise(monkeypatch):
    source, tree = {"sizes": [6], "groups": 2}, lookup("3partition-to-tree")
    question = Question(Posed(tree.takes, source), tree.reduce(source), None, True, None, False)
    monkeypatch.setattr(tree_proof, "limit", lambda name: 100)
    monkeypatch.setattr(evidence, "_brief_search", lambda *_: None)
    monkeypatch.setattr(evidence, "solve", lambda *_, **__: SimpleNamespace(answer="unknown", notes=()))
    found = evidence.gather(question)
    assert found["certificate"] is None and "CERTSORT_MAX_WORK" in found["notes"][0]


def test_false_evidence_is_rejected_on_arrival():
    hit, miss = validate(STAR, HIT, z3=False), validate(STAR, MISS, z3=False)
    true = {"source": hit.source_evidence, "certificate": hit.certificate, "z3": None, "notes": [], "seconds": 0}
    assert judge(STAR, prepare(STAR, "", HIT, None), true).outcome == "preserved"
    lies = [
        {"certificate": miss.certificate},
        {"source": {"answer": "no"}},
        {"source": {"answer": "yes", "solution": []}},
    ]
    for lie in [*lies, {"source": 3}]:
        with pytest.raises(Rejected):
            judge(STAR, prepare(STAR, "", HIT, None), true | lie)
    with pytest.raises(Disagreement, match="Z3"):
        judge(STAR, prepare(STAR, "", HIT, None), true | {"z3": {"answer": "no"}})
    false_proof = true | {"source": {"answer": "no", "lrat": ["2 0 1 0"]}, "certificate": None}
    with pytest.raises(Rejected):
        judge(PAPER, prepare(PAPER, "", [[1]], None), false_proof)


@pytest.mark.parametrize(("source", "answer"), [(HIT, "yes"), (MISS, "no")])
def test_z3_gives_a_second_opinion_and_its_plan_is_carried_back(source, answer):
    instance = STAR.reduce(source)
    given = {"source": {"answer": "unknown"}, "certificate": None, "z3": ask_z3(instance), "notes": [], "seconds": 0}
    found = judge(STAR, prepare(STAR, "", source, None), given)
    assert (found.z3, found.outcome) == (answer, "unknown")
    assert (found.reduced, found.carried) == (("yes", ("back-from-solver",)) if answer == "yes" else ("unknown", ()))


def test_a_changed_instance_map_does_not_borrow_the_lemmas():
    with pytest.raises(BadInput, match="no lemmas"):
        prove_lemmas(replace(PAPER, instance_map=constant(True)))


def test_a_journal_is_resumed_and_a_forged_line_is_worked_out_again(tmp_path):
    journal, sources = tmp_path / "journal", [("hit", HIT), ("miss", MISS), ("miss", MISS)]

    def run():
        return [found.reduced for found in validate_many(STAR, sources, journal=journal, z3=False, jobs=1)]

    assert run() == ["yes", "no", "no"]
    written = journal.read_text()
    assert run() == ["yes", "no", "no"] and journal.read_text() == written
    header, hit, miss, again = map(json.loads, written.splitlines())
    miss["value"] = hit["value"]
    journal.write_text("".join(json.dumps(line) + "\n" for line in (header, hit, miss, again)))
    assert run() == ["yes", "no", "no"] and len(journal.read_text().splitlines()) == 5


def test_a_cluster_needs_none_of_the_users_code(cluster):
    mine = Reduction(lambda source: STAR.reduce(source), takes="hitting-set")
    results = validate_many(mine, [("hit", HIT), ("miss", MISS)], scheduler=cluster.address, z3=False)
    assert [(found.reduced, found.outcome) for found in results] == [("yes", "preserved"), ("no", "preserved")]


def test_generated_sources_are_balanced_and_repeat_with_their_seed():
    def answer(source):
        if isinstance(source, list):
            return bool(models(source))
        return "numbers" in source or (can_hit if "sets" in source else can_group)(*source.values())

    for name in NAMES[1:]:
        sources = [source for label, source in generated(name, up_to=1, examples=12) if label.startswith("random")]
        assert [answer(source) for source in sources] == [True, False] * 6
        assert list(generated(name, seed=5)) == list(generated(name, seed=5)) != list(generated(name, seed=6))


def test_all_small_sources_are_listed_once_but_for_renaming():
    # Over two elements: no set; a, ab; and the pairs a a, a b, a ab, ab ab. Each with the budgets 0, 1 and 2.
    assert len(list(generated(STAR, up_to=2, examples=0))) == 7 * 3
    assert [source for _, source in generated(PAPER, up_to=1, examples=0)] == [[[]], [[1]]]


def test_a_broken_source_shrinks_to_its_cause():
    def forgets_long_clauses(clauses):
        return constant(bool(models([clause[:2] for clause in clauses])))(clauses)

    reduction = Reduction(forgets_long_clauses, takes="sat")
    broken = validate(reduction, [[4, 5], [1, 2, 3, 4], [-1, 6], [-6], [-2], [5, -3]], z3=False)
    small = shrink(reduction, broken, time_limit=600)
    assert small.outcome == "broken" and len(small.input) <= 4 and max(map(len, small.input)) == 3


def test_a_reduction_that_raises_or_returns_no_question_is_bad_input():
    for function, message in [
        (lambda clauses: clauses[99], "raised IndexError"),
        (lambda clauses: None, "did not return an instance"),
        (lambda clauses: {"problem": "md-spp", "commodities": []}, "without a target"),
    ]:
        with pytest.raises(BadInput, match=message):
            validate(function, [[1]])


def test_a_published_unsatisfiable_file_is_preserved():
    path = ROOT.parent / "shared" / "data" / "satlib" / "aim" / "aim-50-1_6-unsat-1.cnf"
    if not path.exists():
        pytest.skip("the SATLIB files are not here")
    found = validate("3sat-to-spp", read_dimacs(path))
    assert (found.source, found.reduced, found.outcome) == ("no", "no", "preserved")
