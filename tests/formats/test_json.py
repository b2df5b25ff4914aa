"""JSON instances, and `certsort convert`."""

import gzip
import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from certsort.cli import cli
from tests.formats.saving import COLUMNS, delimited

GOOD = {"problem": "md-spp", "commodities": [{"source": "Köln", "destination": 7, "route": ["Köln", 7]}]}


def changed(**changes):
    return json.dumps(GOOD | changes)


def with_route(*route):
    return changed(commodities=[*GOOD["commodities"], {"source": "a", "destination": "b", "route": route}])


@pytest.mark.parametrize(
    ("content", "place", "cause"),
    [
        ("", "line 1, column 1", "not JSON"),
        ('{\n"problem" "md-spp"}', "line 2, column 11", "not JSON"),
        ('{\n"problem": "Köln"}'.encode("cp1252"), "line 2", "not UTF-8"),
        ("[]", "", "expected an object"),
        ("[" * 100_000, "nesting", "over the limit"),
        ('{"problem": "md-spp"}', "'commodities'", "is missing"),
        ('{"target": 1, "target": 2}', "'target'", "is repeated"),
        ('{"nodes": [], "links": []}', "", "goes after --network"),
        (changed(problem="spp"), "problem", "expected one of md-spp"),
        (changed(targt=1), "'targt'", "unknown key"),
        (changed(target=1.5), "target", "expected a whole number"),
        (changed(target=True), "target", "expected a whole number"),
        (changed(target=10**200), "digits", "CERTSORT_MAX_DIGITS"),
        (changed(capacities={"a": -1}), "capacities: 'a'", "at least 0"),
        (changed(edges=[["Köln", 7], ["a"]]), "edges[1]", "expected two facilities"),
        (changed(edges=[]), "commodities[0]", "not among the edges"),
        (changed(path_length=2), "path_length", "no other problem takes it"),
        (with_route("a", "c"), "commodities[1]", "end at 'b'"),
        (with_route("a", "c", "a", "b"), "commodities[1]", "visits 'a' twice"),
        (with_route("a", None, "b"), "commodities[1]", "a string or an integer"),
        (gzip.compress(changed().encode())[:-9], "", "ended before"),
    ],
    ids=lambda value: repr(value)[:20],
)
@pytest.mark.parametrize("command", ["convert", "solve"])
def test_a_malformed_instance_exits_2_with_file_place_and_cause(folder, command, content, place, cause):
    result = CliRunner().invoke(cli, [command, folder.save("bad.json", content)])
    assert (result.exit_code, result.stdout) == (2, "")
    (line,) = result.stderr.splitlines()
    assert line.startswith("error: bad.json") and place in line and cause in line


@pytest.mark.parametrize("name", ["absent.json", "absent.csv", "absent", "."])
def test_a_file_that_cannot_be_opened_exits_2(folder, name):
    result = CliRunner().invoke(cli, ["convert", name])
    assert result.exit_code == 2 and result.stderr.startswith(f"error: {name}: ")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name", ["i.json", "i.txt"])
def test_json_is_read_as_editors_save_it(folder, name, encoding):
    assert folder.routes(json.dumps(GOOD, ensure_ascii=False).encode(encoding), name) == [("Köln", "7")]


def test_convert_shows_what_was_read_and_warns_apart_from_it(folder):
    folder.save("r.csv", delimited(COLUMNS[:3]))
    folder.save("c.csv", "facility,capacity\nNA,unlimited\nKoln,2\n")
    result = CliRunner().invoke(cli, ["convert", "r.csv", "--capacities", "c.csv", "--target", "3"])
    assert result.stderr.startswith("warning: r.csv: a capacity has no effect") and "'Koln'" in result.stderr
    assert result.stdout.splitlines() == [
        "{",
        '  "problem": "md-spp",',
        '  "target": 3,',
        '  "capacities": {"Koln": 2, "NA": null},',
        '  "commodities": [',
        '    {"source": "Köln", "destination": "New York", "route": ["Köln", "Leeds", "New York"]},',
        '    {"source": "Köln", "destination": "007", "route": ["Köln", "NA", "007"]}',
        "  ]",
        "}",
    ]
    assert CliRunner().invoke(cli, ["convert", folder.save("again.json", result.stdout)]).stdout == result.stdout


@pytest.mark.parametrize(
    ("name", "content", "unwanted"),
    [
        ("i.json", changed(), ["certsort.formats.assembly", "certsort.formats.settings"]),
        ("r.csv", "route\nA>B", ["zipfile", "xml", "decimal", "lzma", "certsort.formats.trips"]),
    ],
)
def test_reading_imports_nothing_heavy(folder, name, content, unwanted):
    code = f"import sys; from certsort.cli.inputs import read_instance; read_instance({name!r}); print(*sys.modules)"
    folder.save(name, content)
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    heavy = {"networkx", "numpy", "openpyxl", "pysat", "z3", "highspy", "hypothesis", "rich", *unwanted}
    assert "certsort.checker" in loaded and heavy.isdisjoint(loaded)


@pytest.mark.skipif(sys.platform == "win32", reason="needs /dev/stdin")
def test_a_pipe_holds_a_table_when_a_delimiter_is_given():
    command = [
        sys.executable,
        "-c",
        "from certsort.cli import main; main()",
        "convert",
        "/dev/stdin",
        "--delimiter",
        ",",
    ]
    result = subprocess.run(command, input="route\nA>B", capture_output=True, text=True, check=True)
    assert json.loads(result.stdout)["commodities"] == [{"source": "A", "destination": "B", "route": ["A", "B"]}]
