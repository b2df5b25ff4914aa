"""Small files of kinds that people really have, each with its right result."""

import json
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from certsort.cli import cli

CASES = Path(__file__).parents[1] / "cases"
ONE_EDGE = "--network net.csv --both-ways --path-length 1"


def run(monkeypatch, folder, command):
    monkeypatch.chdir(CASES / "files" / folder)
    return CliRunner().invoke(cli, shlex.split(command))


@pytest.mark.parametrize(
    ("folder", "arguments", "least", "commodities", "warning"),
    [
        ("one-way", "od.csv --network floats.csv --path-length 3", 1, 2, None),
        ("one-way", "od.csv --network osm.csv --path-length 3", 1, 2, None),
        ("one-way", "od.csv --network direction.csv --path-length 3 --column oneway=direction", 1, 2, None),
        ("gexf", "od.csv --network net.gexf --path-length 3", 1, 2, None),
        ("scans", "scans.csv", 2, 2, None),
        ("scans", "scans.csv --column order='scan time'", 2, 2, None),
        ("legs", "legs.csv", 2, 3, None),
        ("matrix", "matrix.csv --network net.csv --path-length 2", 1, 6, None),
        ("no-volume", "od.csv --network net.csv --path-length 1", 2, 2, "--drop-zero-volume"),
        ("no-volume", "od.csv --network net.csv --path-length 1 --drop-zero-volume", 1, 1, None),
        ("throughput", "book.xlsx", 2, 3, "seems to measure throughput"),
        ("node-names", "od.csv --network net.graphml", 1, 2, None),
        ("no-header", "od.csv --network routes.dat --network-columns 3,5", 1, 2, None),
        ("tntp", "trips.tntp --network net.tntp", 1, 2, None),
        ("workbooks", "empty-fill.xlsx", 2, 3, None),
        ("workbooks", "strict.xlsx", 2, 3, None),
        ("lists", "routes.csv", 1, 2, None),
        ("utc-shifted-twice", "scans.csv", 2, 2, None),
        ("offset-ignored", "scans.csv", 2, 2, None),
        ("ambiguous-zone", "scans.csv --column ignore=time", 2, 2, None),
        ("local-times", "scans.csv --column 'ignore=local time'", 2, 2, None),
        ("scan-without-time", "scans.csv --column ignore=time", 2, 2, None),
        ("one-time-without-zone", "scans.csv", 1, 1, "in row 4 has no time zone"),
        ("matrix-turned", f"matrix.csv {ONE_EDGE} --column origin=columns", 2, 2, None),
        ("matrix-margins", f"matrix.csv {ONE_EDGE}", 2, 4, "'Exits', 'Entries' is skipped as a total"),
        ("closed-links", "book.xlsx --path-length 2 --network Roads", 1, 1, None),
        ("number-format", "routes.xlsx", 2, 2, None),
        ("number-spelled-twice", "routes.csv", 1, 2, "'4210.10', '4210.1' differ only by"),
    ],
)
def test_the_least_target(monkeypatch, tmp_path, folder, arguments, least, commodities, warning):
    result = run(monkeypatch, folder, f"solve {arguments} --method exhaustive -o '{tmp_path / 'answer.json'}'")
    assert result.stdout.startswith(f"verified optimal: the least target is {least};"), result.output
    assert f"with {commodities} commodit" in result.stdout and f"read {arguments.split()[0]}" in result.stdout
    assert warning in result.stderr if warning else result.stderr == ""


@pytest.mark.parametrize(
    ("folder", "arguments", "message"),
    [
        ("one-way", "od.csv --network direction.csv", "direction.csv, row 2: the direction '1' under 'direction'"),
        ("workbooks", "prefixed-formula.xlsx", "row 3: the column 'via' holds a formula that was never computed"),
        ("no-header", "od.csv --network routes.dat --no-header", "routes.dat: the commodities' facilities stand in"),
        ("ambiguous-zone", "scans.csv", "CST' in row 2 has an abbreviation"),
        ("local-times", "scans.csv", "'local time' may be in several time zones"),
        ("scan-without-time", "scans.csv", "in row 3 is a date alone among times"),
        ("matrix-turned", f"matrix.csv {ONE_EDGE}", "may say which way the matrix runs"),
        ("closed-links", "book.xlsx --path-length 2", "it could hold the network, and so could 'Closed links'"),
        ("locked-ods", "routes.ods", "routes.ods: the workbook has a password"),
    ],
)
def test_a_refusal(monkeypatch, folder, arguments, message):
    result = run(monkeypatch, folder, f"convert {arguments}")
    assert result.exit_code == 2 and message in result.stderr


@pytest.mark.parametrize(
    ("folder", "name", "routes"),
    [
        ("zone-column", "scans.csv", ["A B C"]),
        ("digit-dates", "scans.csv", ["A B C"]),
        ("digit-dates", "century.csv", ["A B"]),
        ("spelling", "dur4.xlsx", ["A B C"]),
        ("spelling", "esc.xlsx", ["Köln Łódź A_x0041_", "Köln Łódź A"]),
        ("spelling", "ruby.ods", ["東京 H B", "東京 H C"]),
        ("spelling", "strval.ods", ["A H B"]),
    ],
)
def test_the_routes(monkeypatch, folder, name, routes):
    result = run(monkeypatch, folder, f"convert {name}")
    assert [" ".join(item["route"]) for item in json.loads(result.stdout)["commodities"]] == routes
    assert result.stderr == ""


def test_entities_in_gml_and_a_graphml_key_for_all(monkeypatch, tmp_path):
    (pairs := tmp_path / "od.csv").write_text("from,to\nA,B")
    gml, graphml = (
        run(monkeypatch, "spelling", f"convert '{pairs}' --network {n}") for n in ("amp.gml", "keyall.graphml")
    )
    assert json.loads(gml.stdout)["edges"][1] == ["B", "R&notes;x – q &copyx;"]
    assert "an edge has 'true' as its 'closed'" in graphml.stderr


def test_the_summary_shows_a_flow_with_its_rows(monkeypatch):
    lines = run(monkeypatch, "one-time-without-zone", "solve scans.csv --method exhaustive").stdout.splitlines()
    assert "for example, rows 2, 3, 4: 'Akron' > 'Dayton' > 'Boise'" in lines


def test_a_formula_in_bzip2(monkeypatch):
    result = run(monkeypatch, "formula", "validate 3sat-to-rspp-pl f.cnf.bz2")
    assert result.exit_code == 0 and "preserved" in result.stdout


def test_a_plan_has_no_spare_lane(monkeypatch, tmp_path):
    answer = tmp_path / "answer.json"
    result = run(monkeypatch, "spare-lanes", f"solve od.csv --network net.csv --path-length 2 -o '{answer}'")
    assert "the least target is 1;" in result.stdout and len(json.loads(answer.read_text())["plan"]["lanes"]) == 2


def test_info_warns_that_treewidth_fits_a_crowded_tree_only_in_name():
    lines = CliRunner().invoke(cli, ["info", str(CASES / "tree20.json")]).stdout.splitlines()
    assert "treewidth      fits; may be very slow or give up, since 51 commodities can pass 'v4'" in lines
