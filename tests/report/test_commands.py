import json
from pathlib import Path
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

import certsort
from certsort.cli import cli
from tests.report.samples import fan, plan_along_edges

DATA = fan("hub", "abc")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    contents = {
        "fan": DATA,
        "wider": fan("hub", "abcd"),
        "proof": certsort.solve(DATA).certificate,
        "plan": plan_along_edges(DATA),
    }
    for name, content in contents.items():
        Path(f"{name}.json").write_text(json.dumps(content))


def run(line):
    return CliRunner().invoke(cli, line.split(), catch_exceptions=False)


def test_explain_prints_json_and_writes_a_certificate_that_checks():
    result = run("explain fan.json proof.json --json -o short.json --time-limit 600")
    facts = json.loads(result.stdout)
    assert (result.exit_code, facts["answer"], facts["bottleneck"], facts["minimal"]) == (0, "optimal", ["hub"], True)
    assert sorted(facts["core"], key=str) == DATA["commodities"]
    assert run("check fan.json short.json").exit_code == 0


def test_explain_all_lists_each_need():
    assert "hub > b needs one of: hub to b" in run("explain fan.json proof.json --all").stdout


def test_a_proof_of_more_than_was_asked_says_so():
    assert "is not enough, nor are 2; 3 would be." in run("explain fan.json proof.json --target 1").stdout


def test_report_writes_the_page_or_the_picture_by_suffix():
    assert run("report fan.json proof.json -o page.html --title R&D").exit_code == 0
    assert "<title>R&amp;D</title>" in Path("page.html").read_text("utf-8")
    assert run("report fan.json proof.json -o picture.svg").exit_code == 0
    assert ElementTree.parse("picture.svg").getroot().tag.endswith("svg")


@pytest.mark.parametrize(("suffix", "mark"), [("svg", "<svg"), ("dot", "digraph"), ("tex", "tikzpicture")])
def test_a_picture_needs_no_certificate_and_claims_only_what_one_proves(suffix, mark):
    for certificate in "", "proof.json":
        assert run(f"report fan.json {certificate} -o picture.{suffix}").exit_code == 0
        picture = Path(f"picture.{suffix}").read_text("utf-8")
        assert mark in picture and ("Verified" in picture) == bool(certificate)


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("explain wider.json proof.json", 1, "rejected: proof.json: "),
        ("report wider.json proof.json -o page.html", 1, "rejected: proof.json: "),
        ("explain fan.json missing.json", 2, "missing.json"),
        ("explain fan.json proof.json -o fan.json", 2, "is an input"),
        ("report fan.json proof.json -o page.png", 2, "must end in .html"),
        ("report fan.json -o page.html", 2, "a page needs a certificate"),
        ("report fan.json proof.json -o nowhere/page.html", 2, "cannot write"),
    ],
)
def test_a_failure_says_why_and_writes_nothing(line, status, message):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    result = run(line)
    assert result.exit_code == status and message in result.stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_an_unsettled_certificate_is_shown_with_status_3():
    assert run("explain fan.json plan.json").exit_code == 3
    assert run("report fan.json plan.json -o page.html").exit_code == 3
    assert "Not settled" in Path("page.html").read_text("utf-8")


def test_the_page_shows_the_sorts_by_volume():
    Path("in.csv").write_text("route,parcels\nA > H > X,3\nA > H,1\n")
    run("solve in.csv -o proof.json")
    run("report in.csv proof.json -o page.html")
    page = Path("page.html").read_text("utf-8")
    assert "sorted 1.75 times on average, by volume" in page and "<td>2</td><td>75.0%</td>" in page
