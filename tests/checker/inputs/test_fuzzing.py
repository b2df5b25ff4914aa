"""Whatever the parsers are given, they give a result or their own refusal."""

import gzip
import json
import os
import random
from collections import Counter
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certsort import Instance
from certsort.checker import BadInput, Rejected, check
from certsort.checker.__main__ import main
from certsort.checker.limits import Meter
from certsort.checker.lrat import check_lrat
from tests import oracle
from tests.checker import test_version1, test_version2
from tests.checker.damage import KEYS, WORDS, damage_line, require_true, slots

EXAMPLES = int(os.environ.get("CERTSORT_TEST_EXAMPLES", "200"))
VERSIONS = {name: version for version in (test_version1, test_version2) for name in version.NAMES}
NAMES = list(VERSIONS)
INSTANCE, CERTIFICATE = 0, 1  # in what `sample` returns
fuzz = settings(max_examples=EXAMPLES, derandomize=True, deadline=None, database=None)
texts = st.sampled_from([*KEYS, *WORDS, "a", "b", "h", "\ud800"]) | st.text(max_size=5)
values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | texts,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(texts, inner, max_size=3),
    max_leaves=6,
)


def sample(name):
    return VERSIONS[name].sample(name)


def is_accepted(data, certificate):
    """If so, all that the verdict says holds by brute force."""
    try:
        instance = Instance.from_dict(data)
    except BadInput:
        return False
    try:
        verdict = check(instance, certificate)
    except Rejected:
        return False
    data = instance.to_dict()
    require_true(data, oracle.least_target(data), certificate, verdict)
    return True


@settings(fuzz, max_examples=2 * EXAMPLES)
@given(st.sampled_from(NAMES), st.sampled_from([INSTANCE, CERTIFICATE]), st.data(), values)
def test_any_value_in_any_place_gives_a_verdict_or_a_refusal(name, part, draws, value):
    documents = sample(name)
    places = list(slots(documents[part]))
    parent, key = places[draws.draw(st.integers(0, len(places) - 1))]
    parent[key] = value
    is_accepted(*documents)


@pytest.mark.parametrize("part", [INSTANCE, CERTIFICATE], ids=["instance", "certificate"])
def test_whatever_is_accepted_with_a_near_value_in_any_place_is_true(part):
    """Wild values are nearly always refused, so it takes near ones to reach a verdict."""
    accepted = 0
    for name in NAMES:
        documents = sample(name)
        places = list(slots(documents[part]))
        words = sorted({parent[key] for parent, key in places if isinstance(parent[key], str)})
        for parent, key in places:
            old, near = parent[key], []
            if isinstance(old, list):
                near = [old[::-1], old[1:], old[:-1], old + old[:1]]
            elif isinstance(old, int):
                near = [old - 1, old + 1, None]
            elif isinstance(old, str):
                near = words
            for value in near:
                parent[key] = value
                accepted += value != old and is_accepted(*documents)
            parent[key] = old
    assert accepted >= 25


@fuzz
@given(st.sampled_from(NAMES), st.booleans(), st.integers(0, 2000), st.integers(0, 3), st.binary(max_size=3))
def test_any_bytes_in_any_place_of_a_file(tmp_path_factory, name, packed, place, dropped, added):
    content = json.dumps(sample(name)[1]).encode()
    content = gzip.compress(content, mtime=0) if packed else content
    place %= len(content)
    path = tmp_path_factory.getbasetemp() / "fuzzed"
    path.write_bytes(content[:place] + added + content[place + dropped :])
    status, line = main([str(VERSIONS[name].SAMPLES / f"{name.split('.')[0]}.json"), str(path)])
    assert line.startswith(("verified", "rejected", "error")[status]) and "\n" not in line


LITERALS = [1, -1, 2, -2, 3, -3, 4, -4]


def has_model(formula):
    models = product(*zip(LITERALS[::2], LITERALS[1::2]))
    return any(all(set(model) & set(clause) for clause in formula) for model in models)


def refutation_of(formula):
    """LRAT for a formula without a model: guess, propagate, and learn that the guesses cannot all hold."""
    clauses, lines = list(formula), []

    def refute(guesses):
        true, hints = set(guesses), []
        while not hints or not all(-literal in true for literal in clauses[hints[-1] - 1]):
            for number, clause in enumerate(clauses, 1):
                left = {literal for literal in clause if -literal not in true}
                if len(left) <= 1 and not left & true:
                    true |= left
                    hints.append(number)
                    break
            else:
                free = (literal for clause in clauses for literal in clause if not {literal, -literal} & true)
                refute([*guesses, next(free)])
        clauses.append([-guess for guess in guesses])
        lines.append(" ".join(map(str, [len(clauses), *clauses[-1], 0, *hints, 0])))

    refute([])
    return lines


def test_lrat_refutes_no_formula_that_has_a_model():
    """Random lines prove nothing. So take a true proof, and change its formula or its lines a little."""
    rng, reached = random.Random(0), Counter()
    for _ in range(10 * EXAMPLES):
        formula = []
        while has_model(formula):
            formula.append([rng.choice([1, -1]) * name for name in rng.sample(range(1, 5), rng.choice([1, 2, 2, 3]))])
        lines = refutation_of(formula)
        check_lrat(formula, lines, Meter())

        clause = rng.choice([formula[-1], rng.choice(formula)])  # the last is always needed
        place = rng.randrange(len(clause) + 1)
        clause[place : place + 1] = [rng.choice(LITERALS)]
        for _ in range(rng.choice([0, 0, 1, 2])):
            place = rng.randrange(len(lines))
            noise = "".join(rng.choices("0123456789- d\t_+٣x", k=rng.randrange(12)))
            lines[place] = damage_line(rng, lines[place]) if rng.random() < 0.8 else f"{lines[place]} {noise}"
        if rng.random() < 0.2:
            del lines[rng.randrange(len(lines)) :]

        try:
            check_lrat(formula, lines, Meter())
        except Rejected:
            reached["rejected, with a model"] += has_model(formula)
        else:
            assert not has_model(formula), (formula, lines)
            reached["accepted"] += 1
    assert min(reached["accepted"], reached["rejected, with a model"]) >= EXAMPLES, reached
