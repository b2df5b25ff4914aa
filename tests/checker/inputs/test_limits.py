"""Each limit at its boundary, and each kind of work on the meter. test_hostile.py has the defaults at full size."""

import gzip
import json
import tracemalloc
from itertools import pairwise, permutations

import pytest

from certsort.checker import BadInput, check
from certsort.checker.instance import Instance
from certsort.checker.limits import Meter, OverLimit, limit
from certsort.checker.reading import contents, json_price, load
from tests.checker.builders import (
    blocker,
    cases,
    counting,
    cut,
    free,
    no,
    refusal,
    resolution,
    routed,
    split,
    verdict,
    yes,
)
from tests.checker.hostile import comb, crowded, long_hints


def over(what, name, value):
    verdict = "at a limit, a claim is neither proved nor found faulty"
    return f"{what}: over the limit of {value:,}; set CERTSORT_MAX_{name} to raise it; {verdict}"


def bad_input(read, *arguments):
    with pytest.raises(BadInput) as caught:
        read(*arguments)
    return str(caught.value)


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path / "file"


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_bytes_are_counted_after_decompression(file, monkeypatch, pack):
    file.write_bytes(pack(b"[]".ljust(1000)))
    monkeypatch.setenv("CERTSORT_MAX_BYTES", "1000")
    assert load("file") == []
    monkeypatch.setenv("CERTSORT_MAX_BYTES", "999")
    assert bad_input(load, "file") == "file: " + over("bytes in the file", "BYTES", 999)


def test_reading_stops_at_the_limit_and_never_sees_the_end(file, monkeypatch):
    file.write_bytes(gzip.compress(b" " * 2**22, 1)[:-9])
    monkeypatch.setenv("CERTSORT_MAX_BYTES", "100000")
    assert bad_input(load, "file") == "file: " + over("bytes in the file", "BYTES", 100_000)


def test_expansion_is_limited_past_16_mib(file, monkeypatch):
    file.write_bytes(gzip.compress(b"[]".ljust(2**24), 4))
    assert load("file") == []
    file.write_bytes(gzip.compress(b"[]".ljust(2**24 + 1), 4))
    assert bad_input(load, "file") == "file: " + over("times that the file grows when decompressed", "EXPANSION", 200)
    monkeypatch.setenv("CERTSORT_MAX_EXPANSION", "1100")
    assert load("file") == []


def listed(item, count=5000):
    return b"[" + b",".join([item] * count) + b"]"


COSTLY = {
    "lists": listed(b"[[[[]]]]"),
    "objects": listed(b'{"":{"":{"":0}}}'),
    "repeated keys": listed(b'{"":0,"":0}'),
    "short names": listed(b'"ab"'),
    "one wide character": '"😀'.encode() + b"x" * 10**5 + b'"',
    "an escaped one": b'"\\ud83d\\ude00' + b"x" * 10**5 + b'"',
    **{f"words and {gap}": b'"' + f"ab{gap}".encode() * 10**4 + b'"' for gap in (" ", ", ", "\\t", "\\u0020", ' \\"a')},
    "words in UTF-16": json.dumps("ab\t" * 10**4).encode("utf-16"),
}


@pytest.mark.parametrize("kind", COSTLY)
def test_a_compressed_file_is_refused_if_parsing_would_build_more_than_the_limit(file, monkeypatch, kind):
    file.write_bytes(gzip.compress(COSTLY[kind]))
    tracemalloc.start()
    kept = load("file", lambda value: value.split() if isinstance(value, str) else value)
    size = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    monkeypatch.setenv("CERTSORT_MAX_PARSED", str(size))
    assert bad_input(load, "file") == "file: " + over(
        "bytes of memory that parsing the file could take", "PARSED", size
    )
    monkeypatch.setenv("CERTSORT_MAX_EXPANSION", "1000000")
    assert kept and load("file")


@pytest.mark.parametrize(
    ("text", "price"),
    [('["1 2",3]', 90 + 80 + 64 + 4 * 9), ('["\U0001f4e6"]', 90 + 9 * 8)],
    ids=["narrow", "wide"],
)
def test_parsing_is_refused_one_byte_under_its_price(file, monkeypatch, text, price):
    file.write_bytes(gzip.compress(text.encode()))
    monkeypatch.setenv("CERTSORT_MAX_EXPANSION", "0")
    monkeypatch.setenv("CERTSORT_MAX_PARSED", str(price))
    assert load("file") == json.loads(text)
    monkeypatch.setenv("CERTSORT_MAX_PARSED", str(price - 1))
    assert "CERTSORT_MAX_PARSED" in bad_input(load, "file")


def test_no_byte_is_so_dear_that_a_short_file_must_be_priced():
    assert max(json_price(bytes([byte])) for byte in range(256)) + 9 <= 250


def test_the_pieces_before_pricing_began_are_paid_for_once(file, monkeypatch):
    text = b"{" * (3 * 2**20) + "\U0001f4e6".encode()
    file.write_bytes(gzip.compress(text, 1))
    price = 200 * 3 * 2**20 + 9 * len(text)
    monkeypatch.setenv("CERTSORT_MAX_PARSED", str(price))
    assert contents("file") == text
    monkeypatch.setenv("CERTSORT_MAX_PARSED", str(price - 1))
    with pytest.raises(OverLimit, match="CERTSORT_MAX_PARSED"):
        contents("file")


def test_spaces_in_names_and_after_commas_cost_no_more_than_letters(file, monkeypatch):
    monkeypatch.setenv("CERTSORT_MAX_PARSED", str(5000 * (64 + 4 * 13) + 200))
    file.write_bytes(gzip.compress(json.dumps(["a b c d e"] * 5000).encode()))
    assert len(load("file")) == 5000


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("digits", [18, 100, 300])
def test_digits_are_limited_in_files_and_in_python(file, monkeypatch, digits, sign):
    if digits != 100:
        monkeypatch.setenv("CERTSORT_MAX_DIGITS", str(digits))
    greatest, message = sign * (10**digits - 1), over("digits in a number", "DIGITS", digits)
    file.write_text(str(greatest))
    assert load("file") == greatest and Instance.from_dict(routed([[greatest]])).commodities[0].source == str(greatest)
    file.write_text(str(greatest + sign))
    assert bad_input(load, "file") == f"file: {message}"
    assert bad_input(Instance.from_dict, routed([[greatest + sign]])) == f"commodities[0]: {message}"


def test_no_setting_lets_in_a_number_that_python_cannot_print(monkeypatch):
    monkeypatch.setenv("CERTSORT_MAX_DIGITS", "9" * 19)
    assert Instance.from_dict(routed("", target=10**2000 - 1)).target
    assert "digits in a number" in bad_input(Instance.from_dict, routed("", target=10**2000))


@pytest.mark.parametrize("longest", [200, 1000, 5000])
def test_names_are_limited(monkeypatch, longest):
    if longest != 1000:
        monkeypatch.setenv("CERTSORT_MAX_NAME", str(longest))
    assert Instance.from_dict(routed([["x" * longest]])).commodities
    message = bad_input(Instance.from_dict, routed([["x" * (longest + 1)]]))
    assert message == "commodities[0]: " + over("characters in a name", "NAME", longest)


def test_routes_are_limited(monkeypatch):
    monkeypatch.setenv("CERTSORT_MAX_ROUTE", "3")
    message = bad_input(Instance.from_dict, routed("abc abcd"))
    assert message == "commodities[1]: " + over("facilities on the route", "ROUTE", 3)


def test_splits_are_limited(monkeypatch):
    assert limit("NESTING") == 200
    monkeypatch.setenv("CERTSORT_MAX_NESTING", "3")
    assert verdict(*comb(3)).answer == "no"
    assert refusal(*comb(4)).endswith(".more: " + over("splits inside splits", "NESTING", 3))


@pytest.mark.parametrize("text", ["", "-1", "1e9", "many", "9" * 20])
def test_a_limit_that_is_no_number_is_bad_input(monkeypatch, text):
    monkeypatch.setenv("CERTSORT_MAX_WORK", text)
    assert bad_input(limit, "WORK") == f"CERTSORT_MAX_WORK must be a whole number, not {text!r}"


def test_the_meter_allows_exactly_its_limit(monkeypatch):
    monkeypatch.setenv("CERTSORT_MAX_WORK", "10")
    meter = Meter()
    meter.spend(4, "this")
    meter.spend(6, "that")
    with pytest.raises(OverLimit):
        meter.spend(1, "more")


def test_earned_steps_buy_time_but_only_a_third_more_memory(monkeypatch):
    monkeypatch.setenv("CERTSORT_MAX_WORK", "10")
    meter = Meter()
    meter.spend(-1000, "reading the instance")
    meter.spend(900, "following hints")
    meter.spend(50, "searching the network")
    meter.spend(9, "building clauses")
    with pytest.raises(OverLimit):
        meter.spend(1, "listing base paths")


def test_a_formula_of_a_million_short_clauses_fits_where_commodities_have_earned_the_time():
    meter = Meter()
    meter.spend(-1000 * 50_000, "reading the instance")
    meter.spend(25 * 1_200_000, "building clauses")
    meter.pay_for_loading([(1, 2, 3)] * 1_200_000)
    meter.spend(-(10**9), "reading the instance")
    with pytest.raises(OverLimit):
        meter.pay_for_loading([(1, 2, 3)] * 400_000)


def test_each_distinct_commodity_adds_a_thousand_steps():
    data, certificate = yes(routed("ab ac ac"), "ab ac", "ab ac")
    meter = Meter()
    check(Instance.from_dict(data), certificate, meter)
    assert meter.left == limit("WORK") + 2000


def chain(length):
    return [f"n{number:04}" for number in range(length)]


def tree(depth):
    proof = counting(cut(0, "a"), split_weights=[0] * depth)
    for _ in range(depth):
        proof = split("", 0, proof, proof)
    return no(routed("ab"), 0, proof)


NAMES = chain(100)
LINE, ENDS = list(pairwise(NAMES)), [(NAMES[0], NAMES[-1])]
STAR = [("s", name) for name in NAMES] + [(name, "t") for name in NAMES]
# Each needs far more than 10,000 steps, most of them for the task that it names.
WORK = {
    "searching the network": yes(free(LINE, ""), [(name, NAMES[-1]) for name in NAMES[:-1]], ""),
    "listing lanes": no(free(LINE, ENDS), 0, counting(blocker(0, []))),
    "listing base paths": no(free(permutations("abcdefgh", 2), "ab", path_length=10**99), 0, counting(cut(0, "a"))),
    "matching witnesses to routes": crowded(200, 12),
    "listing the lanes across cuts": no(routed([NAMES]), 0, counting(cut(0, NAMES[:50]))),
    "listing the lanes across cuts, on base paths": no(
        free(STAR, "st", path_length=2), 0, counting(*[cut(0, "s")] * 9)
    ),
    "confirming blockers": no(routed([chain(3000)]), 0, counting(blocker(0, []))),
    "confirming blockers, on base paths": no(
        free(STAR, "st", path_length=2),
        0,
        counting(*[blocker(0, ["st", *(edge for edge in STAR if edge[1] == "t")])] * 9),
    ),
    "building clauses": no(routed([NAMES]), 1, resolution(reachability=[0])),
    "building clauses, for one route again and again": no(
        routed([NAMES[:9]]), None, resolution(reachability=[0] * 400)
    ),
    "loading clauses": no(routed("ab"), 0, resolution(reachability=[0] * 300)),
    "adding up loads": comb(3, list(pairwise(chain(1000)))),
    "following splits": tree(100),
}


@pytest.mark.parametrize("task", WORK)
def test_work_that_outgrows_the_input_is_metered(monkeypatch, task):
    monkeypatch.setenv("CERTSORT_MAX_WORK", "10000")
    with pytest.raises(OverLimit) as caught:
        verdict(*WORK[task])
    assert str(caught.value).endswith(": " + over(f"steps of work in {task.partition(',')[0]}", "WORK", 10000))


def test_the_lanes_of_a_cut_on_free_routes_are_metered(monkeypatch):
    monkeypatch.setenv("CERTSORT_MAX_WORK", "10000")
    assert "steps of work in listing" in refusal(*no(free(STAR, "st"), 0, counting(*[cut(0, "s")] * 15)))


def test_hints_to_long_clauses_are_metered(monkeypatch):
    monkeypatch.setenv("CERTSORT_MAX_WORK", "20000")
    assert refusal(*long_hints(300, 400)).endswith(over("steps of work in following hints", "WORK", 20000))


def ring(size):
    """A plan that goes round a ring backwards, so that each lane passes nearly every facility."""
    edges = list(pairwise([*chain(size), "n0000"]))
    return yes(
        free([("a", "n0000"), *edges], ""), [("a", "n0000"), *(edge[::-1] for edge in edges), ("n0000", "n0005")], ""
    )


ROUTE = list("abcdefghij")
PAID = {
    "cuts on a short route": no(routed([ROUTE]), 0, counting(*[cut(0, ROUTE[:5])] * 500)),
    "lanes on a short route": no(routed([ROUTE]), 0, counting(*[blocker(0, [("a", to) for to in ROUTE[1:]])] * 500)),
    "short hints": no(routed("ab ac"), 1, resolution(*(f"{number} 0 2 1 4 3 5 6 0" for number in range(9, 3000)))),
    "many short routes between two facilities": crowded(1000, 4),
    "a strongly connected network": ring(200),
    "lanes to near facilities": yes(free(LINE, ""), LINE, ""),
}


@cases(PAID)
def test_work_in_step_with_the_input_needs_no_higher_limit(monkeypatch, case):
    monkeypatch.setenv("CERTSORT_MAX_WORK", "5000")
    assert verdict(*json.loads(json.dumps(case))).answer == case[1]["answer"]


def test_padding_buys_no_steps():
    data, certificate = no(routed("ab ac"), 1, resolution("9 0 2 1 4 3 5 6 0" + " " * 10**5))
    meters = Meter(), Meter()
    check(Instance.from_dict(data), certificate, meters[0])
    check(Instance.from_dict(data), no(data, 1, counting(*[cut(0, "a"), cut(1, "a")] * 100))[1], meters[1])
    assert all(meter.left <= limit("WORK") + 2000 for meter in meters)
