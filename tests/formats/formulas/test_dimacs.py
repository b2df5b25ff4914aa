import bz2
import gzip
import lzma

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certsort import BadInput
from certsort.formats.formulas.dimacs import dimacs_text, parse_dimacs, read_dimacs

PLAIN = b"p cnf 3 2\n1 -2 0\n2 3 -1 0\n"
QUICK = settings(max_examples=150, derandomize=True, deadline=None, database=None)
formulas = st.lists(st.lists(st.integers(-9, 9).filter(bool), max_size=5), max_size=6)


def read(tmp_path, data):
    (tmp_path / "f.cnf").write_bytes(data)
    return read_dimacs(tmp_path / "f.cnf")


@pytest.mark.parametrize(
    "data",
    [
        PLAIN,
        PLAIN.rstrip(),
        PLAIN.replace(b"\n", b"\r\n"),
        PLAIN.replace(b"\n", b"\r"),
        PLAIN.replace(b" ", b"\t "),
        PLAIN + b"%\n0\n\n",
        PLAIN + b"0\n",
        PLAIN + b"\x1a",
        b"c caf\xe9\nc\n\n" + PLAIN + b"c the end\n",
        b"p cnf 9 2\n1\n-2 0 2\nc between\n3 -1 0 c after\n",
        PLAIN.decode().encode("utf-8-sig"),
        PLAIN.decode().encode("utf-16"),
        gzip.compress(PLAIN, mtime=0),
        lzma.compress(PLAIN, preset=0),
        lzma.compress(PLAIN, lzma.FORMAT_ALONE, preset=0),
        bz2.compress(PLAIN),
    ],
)
def test_the_habits_of_published_files_do_not_change_the_clauses(tmp_path, data):
    assert read(tmp_path, data) == [[1, -2], [2, 3, -1]]


def test_empty_clauses_repeats_and_tautologies_are_kept_as_written():
    assert parse_dimacs("p cnf 2 3\n1 1 0\n0\n2 -2 0\n") == [[1, 1], [], [2, -2]]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "line 1: not DIMACS"),
        (b"c hello\n1 2 0\n", "line 2: not DIMACS"),
        (b"p wcnf 2 1\n1 2 0\n", "line 1: not DIMACS"),
        (b"p cnf 2 3\n1 0\n2 0\n", "line 3: the file ends after 2 clauses, and its header declares 3"),
        (b"p cnf 2 2\n1 0\n%\n0\n", "line 3: the file ends after 1 clauses"),
        (b"p cnf 2 2\n1 0\n1 2", "line 3: clause 2 has no closing 0"),
        (b"p cnf 2 1\n1 0\n2 0\n", "line 3: there are more clauses than the 1"),
        (b"p cnf 2 1\n1 -3 0\n", "line 2: the literal -3 is beyond"),
        (b"p cnf 2 1\n1 1_0 0\n", "line 2: expected a literal or 0, and found '1_0'"),
        (b"p cnf 2 1\np cnf 2 1\n", "line 2: a second header"),
        (b"p cnf 2 1\n" + b"1" * 5000 + b" 0\n", "line 2: digits in a number.*CERTSORT_MAX_DIGITS"),
        (gzip.compress(PLAIN, mtime=0)[:-9], "ended before"),
        (lzma.compress(PLAIN, preset=0)[:-9], "ended before"),
        (bz2.compress(PLAIN)[:-9], "ended before"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_name_its_line_and_the_cause(tmp_path, data, message):
    with pytest.raises(BadInput, match=rf"f\.cnf: .*{message}"):
        read(tmp_path, data)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lambda data: lzma.compress(data, preset=0)])
def test_the_limit_on_bytes_holds_after_decompression(tmp_path, monkeypatch, pack):
    monkeypatch.setenv("CERTSORT_MAX_BYTES", "1000")
    with pytest.raises(BadInput, match="CERTSORT_MAX_BYTES"):
        read(tmp_path, pack(PLAIN + b" " * 1000))


def test_a_small_file_may_not_expand_without_bound(tmp_path):
    with pytest.raises(BadInput, match="CERTSORT_MAX_EXPANSION"):
        read(tmp_path, lzma.compress(PLAIN + b" " * (2**24 + 1), preset=0))


def test_the_clauses_of_a_compressed_file_are_priced_before_they_are_built(tmp_path, monkeypatch):
    monkeypatch.setenv("CERTSORT_MAX_PARSED", "1000000")
    with pytest.raises(BadInput, match="CERTSORT_MAX_PARSED"):
        read(tmp_path, bz2.compress(b"p cnf 1 20000\n" + b"1 0\n" * 20_000))


def test_huge_counts_in_the_header_cost_nothing():
    assert parse_dimacs(f"p cnf {10**50} 1\n{10**50} 0") == [[10**50]]


@QUICK
@given(formulas, st.data())
def test_any_layout_of_a_formula_reads_back(clauses, data):
    gaps = st.sampled_from([" ", "\t", "\n", "\r\n", "  \n\n", "\nc 1 0\n"])
    words = [str(number) for clause in clauses for number in (*clause, 0)]
    assert parse_dimacs(f"p cnf 9 {len(clauses)}\n" + "".join(word + data.draw(gaps) for word in words)) == clauses
    assert parse_dimacs(dimacs_text(clauses)) == clauses


@QUICK
@given(
    st.sampled_from([PLAIN, gzip.compress(PLAIN, mtime=0), lzma.compress(PLAIN, preset=0)]),
    st.integers(0, 80),
    st.integers(0, 3),
    st.binary(max_size=4) | st.text("pc%-+0123 \n٣²", max_size=6).map(str.encode),
)
def test_a_damaged_file_is_read_or_refused_and_nothing_else(tmp_path_factory, whole, start, width, junk):
    try:
        clauses = read(tmp_path_factory.getbasetemp(), whole[:start] + junk + whole[start + width :])
    except BadInput as error:
        assert "f.cnf: " in str(error)
    else:
        assert all(type(literal) is int and literal for clause in clauses for literal in clause)
