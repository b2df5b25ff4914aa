"""Whatever the parsers are given, they give a result or their own refusal."""

import gzip
import json
import os
from contextlib import suppress
from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from certsort.checker import BadInput, Rejected, check
from certsort.checker.__main__ import main
from certsort.checker.instance import Instance
from certsort.checker.limits import Meter
from certsort.checker.lrat import check_lrat
from tests.checker.damage import KEYS, WORDS, slots
from tests.checker.test_version1 import NAMES, SAMPLES, sample

EXAMPLES = int(os.environ.get("CERTSORT_TEST_EXAMPLES", "200"))
fuzz = settings(max_examples=EXAMPLES, derandomize=True, deadline=None, database=None)
texts = st.sampled_from([*KEYS, *WORDS, "a", "b", "h", "\ud800"]) | st.text(max_size=5)
values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | texts,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(texts, inner, max_size=3),
    max_leaves=6,
)


@fuzz
@given(st.sampled_from(NAMES), st.data(), values)
def test_any_value_in_any_place_of_a_certificate(name, draws, value):
    data, certificate = sample(name)
    places = list(slots(certificate))
    parent, key = places[draws.draw(st.integers(0, len(places) - 1))]
    parent[key] = value
    with suppress(Rejected):
        verdict = check(Instance.from_dict(data), certificate)
        assert verdict.lower <= 2 and (verdict.upper is None or verdict.upper >= 2)


@fuzz
@given(st.sampled_from(NAMES), st.data(), values)
def test_any_value_in_any_place_of_an_instance(name, draws, value):
    data, certificate = sample(name)
    places = list(slots(data))
    parent, key = places[draws.draw(st.integers(0, len(places) - 1))]
    parent[key] = value
    with suppress(BadInput, Rejected):
        verdict = check(Instance.from_dict(data), certificate)
        assert verdict.upper is None or verdict.lower <= verdict.upper


@fuzz
@given(st.sampled_from(NAMES), st.booleans(), st.integers(0, 2000), st.integers(0, 3), st.binary(max_size=3))
def test_any_bytes_in_any_place_of_a_file(tmp_path_factory, name, packed, place, dropped, added):
    content = json.dumps(sample(name)[1]).encode()
    content = gzip.compress(content, mtime=0) if packed else content
    place %= len(content)
    path = tmp_path_factory.getbasetemp() / "fuzzed"
    path.write_bytes(content[:place] + added + content[place + dropped :])
    status, line = main([str(SAMPLES / f"{name.split('.')[0]}.json"), str(path)])
    assert line.startswith(("verified", "rejected", "error")[status]) and "\n" not in line


literals = st.sampled_from([1, -1, 2, -2, 3, -3])
lemmas = st.tuples(st.lists(literals, max_size=2), st.lists(st.integers(1, 8), max_size=4))
noise = st.text("0123456789- d\t_+٣x", max_size=12)


@fuzz
@given(st.lists(st.lists(literals, min_size=1, max_size=2), max_size=6), st.lists(lemmas | noise, max_size=3))
def test_lrat_refutes_no_formula_that_has_a_model(formula, steps):
    lines = [
        step if isinstance(step, str) else " ".join(map(str, [number, *step[0], 0, *step[1], 0]))
        for number, step in enumerate(steps, len(formula) + 1)
    ]
    with suppress(Rejected):
        check_lrat(formula, lines, Meter())
        assert not any(
            all(set(model) & set(clause) for clause in formula) for model in product([1, -1], [2, -2], [3, -3])
        )
