import pytest

from tests.checker.builders import cases, claim, counting, cut, free, no, refusal, routed, verdict, yes

PAIR = routed("ab ac")  # the least target is 2
BOTH = counting(cut(0, "a"), cut(1, "a"))
PLAN = {"plan": yes(PAIR, "ab ac", "ab ac")[1]["plan"]}
NOT_0, NOT_1, NEVER = ({"refutation": no(PAIR, target, BOTH)[1]["refutation"]} for target in (0, 1, None))
TIGHT = PAIR | {"capacities": {"a": 1}}


@pytest.mark.parametrize(
    ("data", "parts", "expected", "words"),
    [
        (PAIR, PLAN, ("yes", 0, 2, 2), "a plan serves every commodity within target 2"),
        (PAIR, PLAN | NOT_1, ("yes", 2, 2, 10**99), f"a plan serves every commodity within target {10**99}"),
        (PAIR, NOT_1, ("no", 2, None, 1), "no plan serves every commodity within target 1"),
        (PAIR, PLAN | NOT_1, ("no", 2, 2, 0), "no plan serves every commodity within target 0"),
        (TIGHT, NEVER, ("no", 8, None, 7), "no plan serves every commodity within target 7"),
        (TIGHT, NEVER, ("infeasible", 0, None, None), "no plan serves every commodity, whatever the target"),
        (
            PAIR,
            PLAN | NOT_1,
            ("optimal", 2, 2, None),
            "the least target is 2; a plan meets target 2, and no plan meets target 1",
        ),
        (
            PAIR,
            PLAN | NOT_0,
            ("unknown", 1, 2, None),
            "the least target is not settled; a plan meets target 2, and no plan meets target 0",
        ),
        (
            PAIR,
            PLAN | NOT_0,
            ("unknown", 1, 2, 1),
            "target 1 is not settled; a plan meets target 2, and no plan meets target 0",
        ),
        (PAIR, {}, ("unknown", 0, None, 0), "target 0 is not settled; no plan is known, and no target is below 0"),
        (
            routed(""),
            {"plan": {"lanes": [], "witnesses": []}},
            ("optimal", 0, 0, None),
            "the least target is 0; a plan meets target 0, and no target is below 0",
        ),
    ],
)
def test_a_certificate_must_claim_exactly_what_it_proves(data, parts, expected, words):
    answer, _, _, target = expected
    found = verdict(data, claim(data, answer, target, **parts))
    assert found == expected and str(found) == f"{answer}: {words}"
    for other in {"yes", "no", "optimal", "infeasible", "unknown"} - {answer}:
        message = refusal(data, claim(data, other, target, **parts))
        assert message == f"the certificate claims {other!r}, and what it proves is {answer}: {words}"


@pytest.mark.parametrize(("target", "answer"), [(0, "no"), (1, "no"), (2, "yes"), (3, "yes")])
def test_the_instances_target_is_the_question(target, answer):
    assert verdict(PAIR | {"target": target}, claim(PAIR, "optimal", **PLAN, **NOT_1)) == (answer, 2, 2, target)


ANOTHER = "the certificate is for another question; here its answer is unknown: target {} is not settled; {}"
BAD = {
    "a NO for a lower target": (
        (PAIR | {"target": 2}, claim(PAIR, "no", 1, **NOT_1)),
        ANOTHER.format(2, "no plan is known, and no plan meets target 1"),
    ),
    "a YES for a higher target": (
        (PAIR | {"target": 1}, claim(PAIR, "yes", 2, **PLAN)),
        ANOTHER.format(1, "a plan meets target 2, and no target is below 0"),
    ),
    "an answer that is none, to another question": (
        (PAIR | {"target": 3}, claim(PAIR, [], 2, **PLAN)),
        "the certificate claims [], and what it proves is yes: a plan serves every commodity within target 3",
    ),
    "a proof for another problem": (
        (free("ab ac", "ab ac"), claim(PAIR, "yes", 2, **PLAN)),
        "the certificate is for 'md-spp', and the instance is md-rspp",
    ),
    "another version": ((PAIR, claim(PAIR, "unknown") | {"version": 4}), "this checker reads versions 1 to 3, not 4"),
    "a version of true": (
        (PAIR, claim(PAIR, "unknown") | {"version": True}),
        "version: expected a whole number of at least 0, not True",
    ),
    "a fractional target": (
        (PAIR, claim(PAIR, "yes", 2.5, **PLAN)),
        "target: expected a whole number of at least 0, not 2.5",
    ),
    "bounds of its own": (
        (PAIR, claim(PAIR, "unknown", lower=5)),
        "unknown key 'lower'; the keys here are version, problem, answer, minimize, target, plan, refutation",
    ),
    "no answer": ((PAIR, {"version": 1, "problem": "md-spp"}), "the key 'answer' is missing"),
    "a plan of null": ((PAIR, claim(PAIR, "unknown", plan=None)), "plan: expected an object, not None"),
    "no object": ((PAIR, "yes"), "expected an object, not 'yes'"),
}


@cases(BAD)
def test_a_faulty_certificate_is_rejected_for_its_fault(case):
    certificate, message = case
    assert refusal(*certificate) == message
