"""Reading files, and `python -m checker` as a function."""

import gzip
import json
import runpy
import sys
from pathlib import Path

import pytest

from certsort.checker import BadInput
from certsort.checker import __main__ as standalone
from certsort.checker.reading import load, show
from tests.checker.builders import cases, claim, routed

SAMPLES = Path(__file__).parents[1] / "version1"
PACKED = gzip.compress(b'["a"]')
BAD = {
    "empty": (b"", "line 1, column 1: not JSON: Expecting value"),
    "cut off": (b'{\n "a": [1,', "line 2, column 10: not JSON: Expecting value"),
    "two values": (b"{} {}", "line 1, column 4: not JSON: Extra data"),
    "Latin-1": (b'["K\xf6ln"]', "'utf-8' codec can't decode byte 0xf6 in position 3: invalid start byte"),
    "gzip cut off": (PACKED[:-9], "Compressed file ended before the end-of-stream marker was reached"),
    "gzip damaged": (PACKED[:10] + b"\xff" * 20, "Error -3 while decompressing data: invalid block type"),
    "gzip with more behind it": (PACKED + b"xx", "Not a gzipped file (b'xx')"),
    "gzip in gzip": (gzip.compress(PACKED), "'utf-8' codec can't decode byte 0x8b in position 1: invalid start byte"),
    "deep": (
        b"[" * 10**6,
        "nesting: over the limit of the JSON parser; at a limit, a claim is neither proved nor found faulty",
    ),
}


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(name, content):
        Path(name).write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        return name

    return write


@cases(BAD)
def test_an_unreadable_file_is_refused_with_its_name_and_the_cause(write, case):
    with pytest.raises(BadInput) as caught:
        load(write("file", case[0]))
    assert str(caught.value) == f"file: {case[1]}"


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_is_read_by_its_content_whatever_its_name(write, encoding, pack):
    assert load(write("file.json", pack('{"Köln": [-7,\r\n1.5]}'.encode(encoding)))) == {"Köln": [-7, 1.5]}


def test_a_file_of_many_pieces_is_read_whole(write):
    assert load(write("file", b"[1," + b" " * 2**22 + b"2]")) == [1, 2]


def test_a_repeated_key_is_refused_with_its_place(write):
    text = b'{"problem": "md-rspp", "edges": [], "commodities": [{"destination": "b", "source": "a", "source": "c"}]}'
    outcome = standalone.main([write("net", text), "proof"])
    assert outcome == (2, "error: net: commodities[0]: the key 'source' is repeated")


def test_an_object_with_a_repeated_key_does_not_pass_for_a_list(write):
    text = json.dumps(routed("a")).replace('["a"]', '{"a": 1, "a": 2}')
    status, line = standalone.main([write("net", text.encode()), "proof"])
    assert status == 2 and "expected a list of facilities" in line


def test_a_message_shows_little_of_a_large_value():
    value = "x" * 100
    for _ in range(6):
        value = [value] * 6
    assert len(show(value)) == 200


def test_each_outcome_has_its_status_and_its_line(write):
    net = write("net", routed(""))
    assert standalone.main([net]) == (2, f"usage: {standalone.__doc__}")
    assert standalone.main([net, "missing"]) == (2, "error: missing: No such file or directory")
    assert standalone.main([net, write("proof", [])]) == (1, "rejected: proof: expected an object, not []")
    status, line = standalone.main([net, write("proof", claim(routed(""), "unknown"))])
    assert status == 3 and line.startswith("verified unknown: ")
    status, line = standalone.main([str(SAMPLES / "pair.json"), str(SAMPLES / "pair.counting.cert.json")])
    assert status == 0 and line.startswith("verified no: ")


@pytest.mark.parametrize("stop", [MemoryError, KeyboardInterrupt])
def test_being_stopped_is_no_verdict(monkeypatch, stop):
    def interrupted(*_):
        raise stop

    monkeypatch.setattr(standalone, "load", interrupted)
    assert standalone.main(["net", "proof"]) == (3, f"stopped: {stop.__name__}")


@pytest.mark.parametrize(("proof", "status"), [("pair.counting.cert.json", 0), ("pair.json", 1)])
def test_only_a_verdict_goes_to_standard_output(monkeypatch, capfd, proof, status):
    monkeypatch.setattr(sys, "argv", ["checker", str(SAMPLES / "pair.json"), str(SAMPLES / proof)])
    monkeypatch.setattr("gc.disable", lambda: None)
    monkeypatch.delitem(sys.modules, standalone.__name__)
    with pytest.raises(SystemExit) as caught:
        runpy.run_module("certsort.checker", run_name="__main__")
    out, error = capfd.readouterr()
    assert (caught.value.code, bool(out), bool(error)) == (status, not status, bool(status))
